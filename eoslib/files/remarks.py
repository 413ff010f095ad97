"""Could the text outside a table change the answer?

A remark that is only a statement, such as "All values in wt %" or "Pressures are gauge", is obeyed. Any other that
speaks of mass, of another unit or of gauge pressure is quoted in a question, if the table leaves that matter open.
"""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ..fluids.text.cells import Unit, holds_value, is_unit, own_words, unit_of
from ..fluids.text.words import mentions, without

# In "45 wt% amine" and "filled to 2000 psig", the unit is that number's and not the table's.
_QUANTITY = re.compile(
    r"(?i)(?<![\w#])\d[\d.,]* ?(?:(?:%|ppm\w*|percent|(?:wt|mol|vol|gew|mass)[ .-]*%)"
    r"(?: ?(?:by )?(?:w/w|wt|weight|mass))?"
    r"|(?:bar|psi|[km]pa) ?\(?g\b|(?:[mk]?g|lb|t|k?mol|[ns]?m3)(?:/\w+|\b))"
)
_METHOD = re.compile(r"\b((as )?per |according to )?(ASTM|ISO|GPA|DIN|EN|UOP)[ -]?[A-Z]?\d[\d:-]*")


def remark_in(cells: list[str], normalize: bool) -> str:
    """A line's words, less those that belong to a number, as in "duty, 1200, kg/h".

    Amounts that are to be scaled could be in any such unit, so for them no word is left out.
    """
    cells = ["", *filter(None, cells), ""]
    kept = [
        text
        for before, text, after in zip(cells, cells[1:], cells[2:])
        if not holds_value(text)
        and (
            normalize
            or mentions("analysis", text)
            or not (holds_value(after) or holds_value(before) and is_unit(text))
        )
    ]
    return ", ".join(dict.fromkeys(kept))


def _gist(remark: str) -> str:
    return _METHOD.sub(" ", _QUANTITY.sub(" ", remark))


@lru_cache(maxsize=4096)
def unit_in(remark: str) -> Unit:
    """The unit that a remark states for the amounts. Its basis is "unclear" if the remark only may do so."""
    text = _gist(remark)
    unit = unit_of(text)
    is_title = mentions("analysis", text) and is_unit(re.split(r"[(\[,:]| in ", text.strip(" ."))[-1])
    is_mixed = mentions("percent", text) and mentions("ppm,ppb", text)
    if (is_title or not own_words(text)) and not is_mixed:
        return unit
    if unit.basis in ("mass", "unclear"):
        return Unit(None, "unclear", source=remark)
    return (
        Unit(None, "volume") if unit.basis == "volume" and unit.scale else Unit()
    )  # for a gas, that is by mole


def stated_unit(remarks: Iterable[str]) -> Unit:
    """The unit that all the remarks together state. Two that disagree leave the basis unclear."""
    stated = Unit()
    for remark in remarks:
        unit = unit_in(remark)
        if (
            stated.basis
            and unit.basis not in (None, stated.basis)
            and {"mass", "unclear"} & {stated.basis, unit.basis}
        ):
            return Unit(None, "unclear", source=stated.source or remark)
        stated |= unit
    return stated


def about_other_units(remarks: Iterable[str]) -> list[str]:
    """The remarks, such as "H2S is in ppm", that may put an amount in a unit other than % or a fraction."""
    texts = {remark: _gist(remark) for remark in remarks if not unit_in(remark).scale}
    return [
        remark
        for remark, text in texts.items()
        if unit_of(text).basis == "other" or mentions("ppm,ppb", text)
    ][:20]


def says_gauge(remark: str) -> bool:
    """Whether a remark says that the pressures are gauge, and nothing else. "Pressure gauge" is an instrument."""
    rest = without("gauge remark,pressure remark,link", own_words(remark))
    return not re.sub(r"[\d ]", "", rest) and not re.match(r"(?i)\W*(pressure )?gau?ges?\W*\d*$", remark)


def about_gauge(remarks: Sequence[str]) -> str:
    """A remark that may mean that the pressures are gauge, or "". One that is in doubt comes first."""
    found = [
        remark
        for remark in remarks
        if mentions("gauge remark", text := _gist(remark))
        or mentions("atmosphere", text)
        and mentions("pressure remark", text)
    ]
    return min(found, key=says_gauge, default="")
