"""What does a heading, or a label that is no component, name? The words are in data/constants/words.csv."""

import re
from difflib import get_close_matches
from functools import lru_cache

from ..fluids.components import COMPONENTS
from ..fluids.text.cells import Unit, is_unit, own_words, unit_of
from ..fluids.text.labels import substance_of
from ..fluids.text.words import means, mentions, pattern, plain, without, words

_CHEMICAL = re.compile(r"\b\w{2,}(ane|ene|yne|anol|eno|ano|ide|uro|thiol|mercaptan|glycol|ан|ен|ол|ид)s?\b")
_PROPERTIES = "property,molar mass,gravity"


@lru_cache(maxsize=4096)
def heading_unit(text: str) -> Unit:
    """The unit in a heading. It may also name a sample, as "10% H2 blend" does."""
    unit = unit_of(re.sub(r"^\d[\d.,]* ?% ?(?=\w)", "", text))
    is_bare = unit == Unit(None, "mass") and len(own_words(text)) > 1 and not mentions("by,name,origin", text)
    is_loose = is_bare or unit.basis == "mass" and text[0].isdigit()  # as in "5 wt% MEG"
    is_symbol = means("mass or mole", text) and not re.fullmatch("[A-Z]", text)  # "w", but not sample "W"
    return Unit(unit.scale, "unclear", source=text) if is_loose or is_symbol else unit


def is_total(label: str) -> bool:
    """Whether a label is that of the sum, as "Total (mol %)" is. "Total inerts" and "Total Gas North" are not."""
    return mentions("total", label) and without("total", own_words(label)) in ("", "grand", "sub")


@lru_cache(maxsize=4096)
def is_average(name: str) -> bool:
    """ "Average of 3 runs" is, but "Mean Creek" is not."""
    average = pattern("average").search(words(name))
    rest = own_words(words(name)[average.end() :]).split() if average else []
    is_plain = all(len(word) < 4 or word.isdigit() or is_metadata(word.rstrip("s")) for word in rest)
    return bool(average) and is_plain


@lru_cache(maxsize=4096)
def is_summary(name: str) -> bool:
    """Whether a line with this name is worked out from other lines, as a total, a mean or a maximum is."""
    if not mentions("total,average,extreme", name):
        return False
    return is_average(name) or is_total(name) or means("extreme", re.split(r" ?[(\[%]", name)[0])


def is_name(label: str) -> bool:
    """Whether the label stands over, or before, the samples' names."""
    return mentions("name", label) and not without("name,number", label)


@lru_cache(maxsize=4096)
def is_corner(label: str) -> bool:
    """Whether a label could stand in a table's top left corner, as "Component name", "wt %" or a blank could."""
    is_known = not label or is_unit(label) or mentions("component,name,unit", label)
    return is_known and not without("component,name,number", own_words(label))


@lru_cache(maxsize=4096)
def is_property(label: str) -> bool:
    """Whether a heading speaks of a property of each component, such as its molar mass."""
    is_symbol = re.match(r"[um]($| ?[(\[,])", plain(label)) is not None
    return (
        is_symbol
        or mentions(_PROPERTIES, label)
        or means("property or name", re.split(r" ?[(\[%]", label)[0])
    )


def is_only_a_property(heading: str) -> bool:
    """ "Area %" and "M (g/mol)" are, but "North area" and "Low BTU" may name samples."""
    rest = own_words(without(f"{_PROPERTIES},area", heading))
    return (
        mentions(f"{_PROPERTIES},area", heading)
        and len(rest) < 2
        and not re.search(r"\b[A-LN-Z\d]$", heading)
    )


@lru_cache(maxsize=4096)
def is_metadata(label: str) -> bool:
    known = mentions("name,number,origin,time,total,average,metadata,property or name", label) or is_property(
        label
    )
    letter = re.match(r"[tp]( |$)|[zn]$", words(label)) or plain(label) == "#"
    return bool(known or letter) and (mentions("total", label) or not mentions("unidentified", label))


@lru_cache(maxsize=4096)
def is_derived(label: str) -> bool:
    """Whether a label is that of a sum or a ratio of components, as "Inerts" and "C1/C2" are."""
    parts = [part for part in re.split(r"[+/:&()]| and ", label) if part.strip() and not is_unit(part)]
    return mentions("total,subtotal", label) or len(parts) > 1 and all(map(substance_of, parts))


def has_chemical_ending(label: str) -> bool:
    return _CHEMICAL.search(words(label)) is not None


@lru_cache(maxsize=4096)
def looks_chemical(label: str) -> bool:
    """Whether an unknown label is more likely a substance, or a misspelt one, than anything else."""
    text = own_words(label[:100])
    return bool(
        has_chemical_ending(text.rpartition(" ")[2])
        or re.match(r"(i|n|neo)? ?c\d+(h\d+)?\b", text)
        or mentions("unidentified", text)
        or get_close_matches(text, COMPONENTS, 1, 0.8)
    )
