"""What a heading in a gas analysis means: a component, a unit, or something else.

Words are matched in English, Spanish, Portuguese and Russian, without case or accents.
"""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from ..components import Component, component, find, table

ALKANES = {n: component(f"C{n}") for n in range(1, 11)}
SCALES = {
    r"%|percent(age)?|pct|porcent\w*|процент\w*": 1e-2,
    r"ppm[vwm]?|[μu]mol/mol|mg/kg|млн ?1": 1e-6,
    r"ppb[vw]?": 1e-9,
    r"frac\w*|fra[cç]ao|mol/mol|kg/kg": 1.0,
}
_MASS = r"wt|weight|mass|masa|massa|peso|mas+ic[oa]|масс\w*|мас|вес\w*|w/w|m/m|p/p|ppmw|mg/kg|kg/kg"
_MOLE = r"mol|moles?|molar|mol/mol|[μu]mol/mol|мол\w*"
_VOLUME = r"vol|volume|volumen|volumetric[oa]?|v/v|ppmv|об|объем\w*"
_FILLER = (
    r"fluid|gas|comp|composition|component|conc|concentration|content|amount|value|result|normali[sz]ed"
    r"|by|in|en|em|por|x|y|z|xi|yi|zi|доля|содержание|концентрация"
)
_UNIT_WORD = re.compile("|".join([*SCALES, _MASS, _MOLE, _VOLUME, _FILLER]))
_OTHER_UNIT = re.compile(r"\b([mμu]?g|gr|grains?|lb|lbs|мг|г)/\w*(m3|м3|l|scf)\b|\bgpm\b|\blv\b|\bliq")
_PLUS = re.compile(
    r"\s*(\+\s*(высшие|выше|высш)?|plus|(and|&) (the )?(higher|heavier)"
    r"|[ye] (superiores|ma[si]+s? pesados)|и выше|и высшие)$"
)
_TOTAL = re.compile(
    r"(grand |sub ?)?(totals?|totales|sum|suma|soma|итого|сумма|всего|σ)\b.*"
    r"|average|mean|promedio|media|среднее"
)
_NAME = re.compile(
    r"(sample|muestra|amostra|образец|проба|name|nombre|nome|название|id|time ?stamp|stream)"
    r"( (id|name|no|number))?"
)
_METADATA = re.compile(
    r"\b(id|no|nr|num|number|index|rows?|unnamed|date|time\w*|year|depth|btu|[ghnl][hc]v|wobbe|heating"
    r"|calorific|gravity|sg|density|mw|molecular|molar mass|temp\w*|press\w*|flow|rate|lat\w*|lon\w*|api"
    r"|uncertainty|error|std|sd|rsd|retention|rt|area|tc|pc|omega|acentric|factor|ratio|dew|limit|min|max"
    r"|lod|cas|well|field|state|county|notes?|comments?"
    r"|fecha|hora|data|presion|pressao|densidad\w*|poder|masa molar|massa molar|incert\w*"
    r"|дата|время|температур\w*|давлени\w*|плотност\w*|теплот\w*|молярная масса|погрешност\w*|номер)\b"
    r"|^(t|p|z|m|u|n|#)$"
)
_CHEMICAL = re.compile(
    r"\b\w{2,}(ane|ene|yne|anol|eno|ano|ide|uro|thiol|mercaptan|glycol|ан|ен|илен|ол|ид)s?\b"
    r"|^(i|n|neo)? ?c\d+(h\d+)?\b"
    r"|^(cos|cs2|so2|nh3|n2o|no2|nox|ne|neon|kr|krypton|xe|xenon|air|ammonia|btex|others?|unknowns?|inerts?)$"
)


def plain(text: str) -> str:
    """Lower case, with no accents and with subscripts as digits."""
    letters = unicodedata.normalize("NFKD", text.replace("№", "#")).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).strip()


def _words(text: str) -> list[str]:
    text = re.sub(r"\b(mole?|wt|mass|vol)(pct|percent|frac\w*)", r"\1 \2", text.replace("_", " "))
    return re.findall(r"%|\+|&|\w+(?:/\w+)?", text)


@dataclass(frozen=True)
class Unit:
    """What a heading says of the amounts under it. Each part is None if it says nothing."""

    scale: float | None = None
    basis: str | None = None  # "mole", "mass", "volume", or "other" for such as mg/m³

    def __or__(self, other: "Unit") -> "Unit":
        return Unit(self.scale or other.scale, self.basis or other.basis)

    def __bool__(self) -> bool:
        return bool(self.scale or self.basis)


@lru_cache(maxsize=4096)
def unit_of(text: str, prose: bool = False) -> Unit:
    """The unit in a heading. In `prose`, such as a title, "mass" counts only next to a word like "%" or "by"."""
    text = re.sub(r"mol\w* (mass|weight|wt)|(masa|massa|peso) mol\w*|мол\w* масса", " ", plain(text[:500]))
    words = _words(text)
    scales = {value for pattern, value in SCALES.items() for word in words if re.fullmatch(pattern, word)}
    if _OTHER_UNIT.search(text) and not prose:
        return Unit(None, "other")
    if prose and not scales and not re.search(r"\b(by|basis|base|en|em|дол\w*)\b", text):
        return Unit()
    patterns = {"mole": _MOLE, "mass": _MASS, "volume": _VOLUME}
    bases = [
        basis for basis, pattern in patterns.items() if any(re.fullmatch(pattern, word) for word in words)
    ]
    scale = max(scales - {1.0}, default=1.0) if scales else None  # "mole fraction, %" is percent
    return Unit(scale, "both" if "mass" in bases and len(bases) > 1 else bases[0] if bases else None)


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else."""
    words = _words(plain(text[:100]))
    return bool(unit_of(text)) and (
        unit_of(text).basis == "other" or all(_UNIT_WORD.fullmatch(word) for word in words)
    )


def _substance(words: list[str]) -> Component | int | None:
    """A component, or the carbon number of a lump such as C6+."""
    text = " ".join(words)
    base = _PLUS.sub("", text)
    found = find(base) if "+" not in base and "/" not in base else None
    if found is None and re.search(r"(anes|anos|аны|\ds)$", base):
        found = find(base[:-1])
    if found is None or base == text:
        return found
    return next((n for n, alkane in ALKANES.items() if alkane == found), None)


@lru_cache(maxsize=4096)
def substance_of(label: str) -> str | None:
    """The component's name, or a lump's as "C6+", in a heading such as "x_CH4 (mol %)" or "Hexanes plus"."""
    if len(label) > 100:
        return None
    text = re.sub(r"\(\d\)$|[*†¹]+$", "", label)  # footnote marks
    text = _OTHER_UNIT.sub(" ", plain(text))
    words = [word for word in _words(text) if not _UNIT_WORD.fullmatch(word)]
    found = [_substance(words) or _substance(_words(text))]  # "gás carbônico" needs its "gas"
    for cut in range(1, len(words)):  # two names for one thing, as in "Methane (C1)"
        if found == [None]:
            both = [_substance(words[:cut]), _substance(words[cut:])]
            masses = {(ALKANES[part] if isinstance(part, int) else part).molar_mass for part in both if part}
            if None not in both and len(masses) == 1 and not re.search("/", text):
                found = both
    if lumps := [part for part in found if isinstance(part, int)]:
        return f"C{lumps[0]}+"
    names = {part.name for part in found if isinstance(part, Component)}
    specific = {name for name in names if not name.startswith("n-")} or names  # "Isobutane (C4H10)"
    return specific.pop() if len(specific) == 1 else None


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(" ".join(_words(plain(label)))) is not None


def is_name(label: str) -> bool:
    return _NAME.fullmatch(" ".join(_words(plain(label)))) is not None


def is_metadata(label: str) -> bool:
    text = " ".join(_words(plain(label))) or plain(label)
    return (
        is_name(label)
        or is_total(label)
        or _METADATA.search(text) is not None
        or text.split(" ")[0] in ("t", "p")
    )


def looks_chemical(label: str) -> bool:
    """Whether an unknown heading is more likely a substance, or a misspelt one, than anything else."""
    words = [word for word in _words(plain(label[:100])) if not _UNIT_WORD.fullmatch(word)]
    text = " ".join(words)
    close = get_close_matches(text, [c.name for c in table()], 1, 0.8)
    return bool(
        _CHEMICAL.search(text) or close or any(find(word) for word in words) or words and unit_of(label).scale
    )
