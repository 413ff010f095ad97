"""The readers' vocabulary, from data/constants/words.csv. There, `*` stands for any letters."""

import re
import unicodedata
from functools import cache, lru_cache

from ...paths import read_constants

_RUN_TOGETHER = re.compile(
    r"\b((mole?|wt|weight|mass|vol)(?=pct|percent|frac|flow)|(sample|well|station)(?=(id|name|no)\b))"
)


def plain(text: str) -> str:
    """Lower case, with no accents and with subscripts as digits."""
    if text.isascii():
        return text.lower().strip()
    letters = unicodedata.normalize("NFKD", text.replace("№", "#")).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The text's words and meaningful marks, with one space between them.

    >>> words("Gew.-%"), words("x_C2= (mol/mol)"), words("%w")
    ('gew %', 'x c2 = mol/mol', '% wt')
    """
    text = plain(text[:500]).replace("_", " ").replace("+/-", "±")
    text = _RUN_TOGETHER.sub(r"\g<0> ", text)
    if "%" in text:
        for letter, word in (("w", "wt"), ("v", "vol")):
            text = re.sub(rf"% ?\(?{letter}\b(?![/-])|\b{letter}[ .-]*%", f"% {word}", text)
    return " ".join(re.findall(r"[%+&=≡<>±]|(?:(?<=\d)|(?<=\d ))[-−]$|\w+(?:/\w+)*", text))


@cache
def pattern(meanings: str) -> re.Pattern[str]:
    """Matches any whole word or phrase with one of these meanings, which are separated by commas."""
    rows = {row["meaning"]: list(row.values())[1:] for row in read_constants("words.csv")}
    phrases = {
        plain(phrase)
        for meaning in meanings.split(",")
        for phrase in "|".join(rows[meaning]).split("|")
        if phrase
    }
    longest_first = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    choices = "|".join(re.escape(phrase).replace(r"\*", r"\w*") for phrase in longest_first)
    return re.compile(rf"(?<!\S)(?:{choices})(?!\S)")


@lru_cache(maxsize=4096)
def means(meanings: str, text: str) -> bool:
    """Whether the whole text has one of the meanings."""
    return pattern(meanings).fullmatch(words(text)) is not None


@lru_cache(maxsize=4096)
def mentions(meanings: str, text: str) -> bool:
    return pattern(meanings).search(words(text)) is not None


@lru_cache(maxsize=4096)
def without(meanings: str, text: str) -> str:
    """The words that are left when those with these meanings are taken out."""
    return " ".join(pattern(meanings).sub(" ", words(text)).split())
