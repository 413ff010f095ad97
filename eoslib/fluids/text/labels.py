"""What one cell of a gas analysis says: an amount, a component, a unit, or something else."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..components import Blend, Component, component, find, lookup, table
from ..plus_fraction import CARBON_NUMBERS
from .numbers import is_plain, read_number
from .words import means, mentions, pattern, without, words

ALKANES = {n: component(f"C{n}") for n in range(1, 13)}
# The first that a heading mentions holds, so "mole fraction, %" is percent.
SCALES = {"percent": 1e-2, "ppm": 1e-6, "ppb": 1e-9, "per mille": 1e-3, "fraction": 1.0}
BASES = "mole", "mass", "volume", None, "unclear", "other"  # best first
SPLIT = re.compile(r"\d+(?:[.,]\d+)?(?: ?/ ?\d+(?:[.,]\d+)?){1,5}")  # an analyser's 47/35/17
DATUM = re.compile(r"(?i)\b(mw|m(?!3\b)|sg)[ =:]*(\d+(?:[.,]\d+)?|\.\d+)(?: ?k?g/mol)?")  # a lump's "MW 153"
ERROR = re.compile(r"#[A-Z/0_ÀÁÄÍЁА-Я¡¿]{2,}[!?]?|Err:\d+|#{3,}")  # a spreadsheet's error, in any language
CUT = re.compile(r"(C\d\d?) (MW [\d.]+ SG [\d.]+)")  # one carbon number with data of its own
_AMOUNT = re.compile(
    r"([<≤]? ?[-+−]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?)(?:\(\d+\))?(.*?)(?:(?:±|\+/?-) ?[\d.,]+(.*?))?\**"
)
_UNIT_WORDS = ",".join([*SCALES, "mole,mass,volume,subject,filler,normalised"])
_FLOW = re.compile(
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
    if flow := _FLOW.search(rest):
        return Unit(None, "mole" if flow[1] else "mass" if flow[2] or flow[3] else "volume", flow[0])
    scale = next((value for meaning, value in SCALES.items() if mentions(meaning, rest)), None)
    bases = [basis for basis in ("mole", "mass", "volume") if mentions(basis, rest)]
    if "mass" in bases and len(bases) > 1:
        return Unit(scale, "unclear", source=text)
    return Unit(scale, bases[0] if bases else None)


@lru_cache(maxsize=4096)
def own_words(text: str) -> str:
    """The words of a text that are no part of a unit."""
    return without(_UNIT_WORDS, _FLOW.sub(" ", _OTHER_UNIT.sub(" ", words(text))))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else."""
    return bool(unit_of(text)) and (unit_of(text).basis == "other" or not own_words(text))


def split_amount(text: str) -> tuple[str, str]:
    """The number, if there is one, and its unit, in a cell such as "25 ppm" or "92.0 ± 0.1"."""
    match = _AMOUNT.fullmatch(text) if len(text) < 100 else None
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
    return not cell.strip("-–—.?") or cell[0] in "<≤" or means("nothing", cell)


def _substance(text: str) -> Component | Blend | str | None:
    """A component, a lump as "C6+", or a cut too heavy for the table as "C13"."""
    plus = next((match for match in pattern("plus").finditer(text) if match.end() == len(text)), None)
    base = text[: plus.start()].strip() if plus else text
    if re.search("[+/−-]", base):
        return None
    found = lookup(base) or (find(base[:-1]) if _is_plural(base) else None)
    carbons = next((n for n, alkane in ALKANES.items() if alkane == found), None)
    if not found and (heavy := re.fullmatch(r"n? ?c ?(\d\d)", base)) and int(heavy[1]) in CARBON_NUMBERS:
        return f"C{heavy[1]}+" if plus else f"C{heavy[1]}"
    return found if not plus else f"C{carbons}+" if carbons else None


def _is_plural(text: str) -> bool:
    return re.search(r"([ae]nes|[ae]nos|аны|c\d+ ?s)$", text) is not None


def _two_names(first: str, second: str) -> Component | str | None:
    """The substance that both parts of a label name, as in "Isobutane (C4H10)" or "Hexanes plus (C6)"."""
    one, other = _substance(first), _substance(second)
    for general, text, specific in ((one, first, other), (other, second, one)):
        if isinstance(specific, str) and general in (specific, find(specific.rstrip("+"))) and general:
            return specific
        if isinstance(general, Component) and isinstance(specific, Component):
            isomers = table()[general]["formula"] == table()[specific]["formula"]
            if general == specific or isomers and re.fullmatch(r"c\d+ ?(h\d+|=)?", text):
                return specific
    return None


@lru_cache(maxsize=4096)
def substance_of(label: str) -> str | None:
    """The component's name, or a lump's as "C6+", in a label such as "x_CH4 (mol %)" or "Hexanes plus"."""
    if CUT.fullmatch(label):
        return label
    if len(label) > 100 or mentions("molar mass", DATUM.sub(" ", label)):
        return None
    text = re.sub(r"\(\d\)$|[*†¹]+$", "", label)  # footnote marks
    text = re.sub(r"(?<=[(\[])[^\W\d]+-(?=%)", "", text)  # "(Mooli-%)" is a unit in a language we lack
    lump = _substance(own_words(DATUM.sub(" ", SPLIT.sub(" ", text))))
    if isinstance(lump, str) and is_lump(lump):
        return lump
    rest = without("total", own_words(text))
    found = _substance(rest) or _substance(_without_unit(text))  # "gás carbônico" needs its "gas"
    parts = rest.split()
    for cut in range(1, len(parts)):
        found = found or _two_names(" ".join(parts[:cut]), " ".join(parts[cut:]))
    return found if found is None or isinstance(found, str) else found.name


@lru_cache(maxsize=4096)
def is_lump(substance: str | None) -> bool:
    return re.fullmatch(r"C\d+\+", substance or "") is not None


@lru_cache(maxsize=4096)
def is_group(label: str) -> bool:
    """Whether a component's label, such as "Total C4" or "Butanes", may cover others in the list."""
    return is_lump(substance_of(label)) or mentions("total", label) or _is_plural(own_words(label))


@lru_cache(maxsize=4096)
def lump_in(label: str) -> str | None:
    """The lump or the cut that a longer label speaks of, as in "Density of heptanes plus" or "C7 MW"."""
    if not mentions("plus", label):
        cut = re.search(r"(?<!\bn )\bc([7-9]|\d\d)\b", words(label))
        return substance_of(cut[0]) if cut else None
    parts = words(label).split()[:12]
    found = (_substance(" ".join(parts[k : k + n])) for k in range(len(parts)) for n in (2, 3))
    return next((lump for lump in found if isinstance(lump, str) and is_lump(lump)), None)


def lump_property(label: str) -> str:
    """Which of the two properties that describe a lump the label names, if either."""
    return next((meaning for meaning in ("molar mass", "gravity") if mentions(meaning, label)), "")


def _without_unit(label: str) -> str:
    return without("percent,ppm,ppb,fraction,mole,mass,volume", _FLOW.sub(" ", words(label)))
