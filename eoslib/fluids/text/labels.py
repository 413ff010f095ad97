"""Which component, or which lump such as C6+, does a label name?"""

import re
from functools import lru_cache

from ..components import Blend, Component, component, find, lookup, table
from ..plus_fraction import CARBON_NUMBERS
from .cells import FLOW, own_words
from .words import mentions, pattern, without, words

ALKANES = {n: component(f"C{n}") for n in range(1, 13)}
SPLIT = re.compile(r"\d+(?:[.,]\d+)?(?: ?/ ?\d+(?:[.,]\d+)?){1,5}")  # an analyser's 47/35/17
DATUM = re.compile(r"(?i)\b(mw|m(?!3\b)|sg)[ =:]*(\d+(?:[.,]\d+)?|\.\d+)(?: ?k?g/mol)?")  # a lump's "MW 153"
CUT = re.compile(r"(C\d\d?) (MW [\d.]+ SG [\d.]+)")  # one carbon number with data of its own
_NO_PART_OF_A_NAME = re.compile(
    r"\(\d\)$|[*†¹]+$"  # a footnote's mark
    r"|(?<=[(\[])[^\W\d]+-(?=%)"  # a unit in a language that we lack, as in "(Mooli-%)"
    r"|(?i:^(GC|A[EIT]+)-?\d*[_.:/ ]|\.(PV|VAL)$)"  # an analyser's tag, as in "AT101_C1.PV"
)
_PLURAL = re.compile(r"([ae]nes|[ae]nos|аны|c\d+ ?s)$")


def _substance(text: str) -> Component | Blend | str | None:
    """A component, a lump as "C6+", or a cut too heavy for the table as "C13"."""
    plus = next((match for match in pattern("plus").finditer(text) if match.end() == len(text)), None)
    base = text[: plus.start()].strip() if plus else text
    if re.search("[+/−-]", base):
        return None
    found = lookup(base) or (find(base[:-1]) if _PLURAL.search(base) else None)
    if not found and (heavy := re.fullmatch(r"n? ?c ?(\d\d)", base)) and int(heavy[1]) in CARBON_NUMBERS:
        return f"C{heavy[1]}+" if plus else f"C{heavy[1]}"
    return next((f"C{n}+" for n, alkane in ALKANES.items() if alkane == found), None) if plus else found


def _two_names(first: str, second: str) -> Component | Blend | str | None:
    """The substance that both parts of a label name, as in "Isobutane (C4H10)" or "Hexanes plus (C6)"."""
    one, other = _substance(first), _substance(second)
    for general, text, specific in ((one, first, other), (other, second, one)) if one and other else ():
        is_its_first = isinstance(specific, str) and general == find(specific.rstrip("+"))
        is_its_formula = re.fullmatch(r"c\d+ ?(h\d+|=)?", text) and _are_isomers(general, specific)
        if general == specific or is_its_first or is_its_formula:
            return specific
    return None


def _are_isomers(one: object, other: object) -> bool:
    return (
        isinstance(one, Component)
        and isinstance(other, Component)
        and table()[one]["formula"] == table()[other]["formula"]
    )


@lru_cache(maxsize=4096)
def substance_of(label: str) -> str | None:
    """The component's name, or a lump's as "C6+", in a label such as "x_CH4 (mol %)" or "Hexanes plus"."""
    if CUT.fullmatch(label):
        return label
    if len(label) > 100 or mentions("molar mass", DATUM.sub(" ", label)):
        return None
    text = _NO_PART_OF_A_NAME.sub("", label)
    lump = _substance(own_words(DATUM.sub(" ", SPLIT.sub(" ", text))))
    if isinstance(lump, str) and is_lump(lump):
        return lump
    parts = without("total", own_words(text)).split()
    with_filler = without("percent,ppm,ppb,fraction,mole,mass,volume", FLOW.sub(" ", words(text)))
    found = _substance(" ".join(parts)) or _substance(with_filler)  # "gás carbônico" needs its "gas"
    for cut in range(1, len(parts)):
        found = found or _two_names(" ".join(parts[:cut]), " ".join(parts[cut:]))
    return found if found is None or isinstance(found, str) else found.name


@lru_cache(maxsize=4096)
def is_lump(substance: str | None) -> bool:
    return re.fullmatch(r"C\d+\+", substance or "") is not None


@lru_cache(maxsize=4096)
def is_group(label: str) -> bool:
    """Whether a component's label, such as "Total C4" or "Butanes", may cover others in the list."""
    return is_lump(substance_of(label)) or mentions("total", label) or bool(_PLURAL.search(own_words(label)))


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
