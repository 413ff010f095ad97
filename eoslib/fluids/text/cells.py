"""What one cell of a gas analysis holds: an amount, nothing, or words that state a unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .numbers import is_plain, read_number
from .words import means, mentions, without, words

# The first that a heading mentions holds, so "mole fraction, %" is percent.
SCALES = {"percent": 1e-2, "ppm": 1e-6, "ppb": 1e-9, "per mille": 1e-3, "fraction": 1.0}
BASES = "mole", "mass", "volume", None, "unclear", "other"  # best first
ERROR = re.compile(r"#[A-Z/0_ÀÁÄÍЁА-Я¡¿]{2,}[!?]?|Err:\d+|#{3,}")  # a spreadsheet's error, in any language
# Only full-width forms are made plain. Done to all the text, it would turn 10³ into 103.
_FULL_WIDTH = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)}
_AMOUNT = re.compile(
    r"([<≤]? ?[-+−]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?)(?:\(\d+\))?(.*?)(?:(?:±|\+/?-) ?[\d.,]+(.*?))?\**"
)
_UNIT_WORDS = ",".join([*SCALES, "mole,mass,volume,subject,filler,normalised"])
FLOW = re.compile(
    r"\b(?:(\w*mole?)|(k?[gt]|ton|tonne|k?lbm?)s?|[ns]?m3|m*scf)(?:/| per )(?:h|hr|hour|s|sec|min|d|day|a|y|yr|year)\b"
    r"|\bm*scf[dhm]\b|\b([km]*tp[hdy]|[km]+tpa)\b"
)
_OTHER_UNIT = re.compile(
    r"\b(?:[mμu]?g|gr|grains?|lbs?|мг|г)/\w*(?:m3|м3|l|scf)\b|\bgpm\b|\blv\b|\bliq\w* ?vol\w*"
)


class Unit(NamedTuple):
    """What a heading says of the amounts under it. Each part is empty if it says nothing."""

    scale: float | None = None
    basis: str | None = None  # one of BASES; "other" is for such as mg/m³
    flow: str = ""  # such as "kg/h": these amounts have no set sum
    source: str = ""  # the words that leave the basis in doubt

    def __or__(self, other: "Unit") -> "Unit":
        if not (self and other):
            return self or other
        size, basis = self if self.scale or self.flow else other, self if self.basis else other
        return Unit(size.scale, basis.basis, size.flow, basis.source)

    def __bool__(self) -> bool:
        return bool(self.scale or self.basis)

    @property
    def rank(self) -> tuple[int, bool, float]:
        """Of two ways to give one amount, that of lower rank is read."""
        return BASES.index(self.basis), bool(self.flow), -(self.scale or 0)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    """The unit that a text's known words state."""
    rest = " ".join(without("molar mass,no unit", part) for part in re.split(r"[(\[]", text))
    if _OTHER_UNIT.search(rest):
        return Unit(None, "other")
    if flow := FLOW.search(rest):
        return Unit(None, "mole" if flow[1] else "mass" if flow[2] or flow[3] else "volume", flow[0])
    scale = next((value for meaning, value in SCALES.items() if mentions(meaning, rest)), None)
    bases = [basis for basis in ("mole", "mass", "volume") if mentions(basis, rest)]
    if "mass" in bases and len(bases) > 1:
        return Unit(scale, "unclear", source=text)
    return Unit(scale, bases[0] if bases else None)


@lru_cache(maxsize=4096)
def own_words(text: str) -> str:
    """The words of a text that are no part of a unit."""
    return without(_UNIT_WORDS, FLOW.sub(" ", _OTHER_UNIT.sub(" ", words(text))))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else."""
    return bool(unit_of(text)) and (unit_of(text).basis == "other" or not own_words(text))


def split_amount(text: str) -> tuple[str, str]:
    """The number, if there is one, and its unit, in a cell such as "25 ppm" or "92.0 ± 0.1"."""
    if is_plain(text):
        return text, ""
    match = _AMOUNT.fullmatch(text.translate(_FULL_WIDTH)) if len(text) < 100 else None
    return (match[1].strip(), match[2].strip() or (match[3] or "").strip()) if match else ("", "")


def loose_number(cell: str) -> float:
    """The number that a cell begins with, or else zero."""
    return read_number(split_amount(cell)[0], small=True) or 0


@lru_cache(maxsize=4096)
def holds_value(cell: str) -> bool:
    """Whether a cell holds a number, or stands where one should be."""
    if is_plain(cell):
        return True
    number, unit = split_amount(cell)
    if number:
        return not unit or unit[0] not in "-/:" and is_unit(unit)
    return bool(cell and (ERROR.fullmatch(cell) or means("balance", cell)))


def is_nothing(cell: str) -> bool:
    """A blank, a dash, or words for an amount too small to measure."""
    if cell[:1].isdigit() or ERROR.fullmatch(cell):
        return False
    return not cell.strip("-–—.?") or cell[0] in "<≤＜" or means("nothing", cell)
