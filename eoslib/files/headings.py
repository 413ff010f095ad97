"""What the words round a list of components say, and its sums cannot: the unit, and each sample's name."""

import re
from collections.abc import Sequence

from .fields import Field
from .labels import (
    Unit,
    holds_value,
    is_corner,
    is_metadata,
    is_name,
    is_nothing,
    is_unit,
    own_words,
    texts_of,
    unit_of,
)
from .numbers import Cell, as_text
from .words import means, mentions

# In "45 wt% amine", the unit is that number's and not the table's.
QUANTITY = re.compile(r"(?<![\w#])\d[\d.,]* ?(%|ppm\w*|percent|[^\W\d]+[ .-]*%)( ?(by )?[^\W\d][\w/]*)?")
_METHOD = re.compile(r"\b((as )?per |according to )?(ASTM|ISO|GPA|DIN|EN|UOP)[ -]?[A-Z]?\d[\d:-]*")


def heading_unit(texts: Sequence[str]) -> Unit:
    """The unit in a line's headings. They may also name a sample, as "10% H2 blend" does."""
    unit = Unit()
    for text in sorted(texts, key=lambda text: (not is_unit(text), not unit_of(text).basis)):
        own = unit_of(re.sub(r"^\d[\d.,]* ?% ?(?=\w)", "", text))
        is_loose = (
            own == Unit(None, "mass") and len(own_words(text)) > 1 and not mentions("name,origin,by", text)
        )
        is_symbol = means("mass or mole", text) and not re.fullmatch("[A-Z]", text)  # "w", but not sample "W"
        if is_loose or is_symbol:
            own = Unit(own.scale, "unclear", source=text)
        unit |= own
    return unit


def unit_after(name: str) -> str:
    """The unit that a sample's name is, or ends with, as "Feed (wt %)" does and "5 wt% MEG" does not."""
    tail = re.split(r"[(\[]", name)[-1]
    return tail if re.search(r"[%/]|\w \w{4}", tail) and is_unit(tail) else ""


def stated_unit(titles: Sequence[Sequence[Cell]], footnotes: Sequence[Sequence[Cell]] = ()) -> Unit:
    """The unit that the rows round a table state for its amounts. The nearest title comes first.

    A row that is only a unit counts, and so does a title. A footnote or an entry such as "Solvent, MDEA"
    does not, but if it speaks of the amounts by mass, it leaves their basis unclear.
    """
    unit, has_title = Unit(), False
    for k, texts in enumerate(map(texts_of, [*reversed(titles), *footnotes])):
        has_nearer_title = has_title
        has_title |= bool(own_words(" ".join(texts)) and len(texts) == 1)
        if any(map(holds_value, texts[1:])):  # an entry's unit is that of its own number
            continue
        text = _METHOD.sub(" ", QUANTITY.sub(" ", " ".join(texts)[:500]))
        found = unit_of(text)
        if not (found.scale or found.flow or mentions("by", text) or is_unit(text)):
            continue
        if not own_words(text) or k < len(titles) and len(texts) == 1 and found.basis != "other":
            is_remark = (
                found.flow
                and has_nearer_title
                and own_words(text)
                and not mentions("name,origin,subject", text)
            )
            unit |= Unit(None, found.basis, found.flow, text) if is_remark else found
        elif found.basis in ("mass", "unclear") and (mentions("subject", text) or is_unit(texts[-1])):
            unit |= Unit(None, "unclear", source=" ".join(texts)[:500])
    return unit


def carried(previous: Unit) -> Unit:
    """The unit that a table inherits from the one before it. After a table by mass, its own basis is in doubt."""
    doubtful = previous.basis in ("mass", "unclear")
    return Unit(None, "unclear", source="the basis of the table before") if doubtful else Unit()


def heading_rows(above: list[Field], lines: list[int]) -> list[Field]:
    """The rows of headings among those above a list, nearest first. A title block's entries are not."""
    found: list[Field] = []
    parted = False  # from the nearest headings, by a blank row
    for f in reversed(above):
        texts, over = texts_of(f.cells), texts_of(f.cells[k] for k in lines if not is_nothing(f.cells[k]))
        if found and not texts:
            parted = True
        if f.substance or not over or texts == [f.label]:
            continue
        if _is_upper_heading(f, over, parted) if found else _is_nearest_heading(f, over, f is above[-1]):
            found.append(f)
    return found


def _is_nearest_heading(f: Field, over: list[str], adjoins: bool) -> bool:
    """Whether a row is the line of headings just above the amounts. `over` are its cells in their columns.

    Samples may be named by numbers, but an entry such as "Flow, 850" is not a heading.
    """
    if all(map(holds_value, over)):
        is_named = (
            is_corner(f.label) and mentions("component,name", f.label) and not mentions("metadata", f.label)
        )
        return is_named or _names_several(f, over) or not f.label and adjoins
    if is_corner(f.label) or _names_several(f, over):
        return True
    return not f.valued and (not is_metadata(f.label) or adjoins and bool(unit_after(over[0])))


def _is_upper_heading(f: Field, over: list[str], parted: bool) -> bool:
    if any(means("name,time,metadata", text) for text in texts_of(f.cells)[1:]):  # "Sample, A, Date, 1 May"
        return False
    return is_name(f.label) or not parted and (is_corner(f.label) or _names_several(f, over))


def _names_several(f: Field, over: list[str]) -> bool:
    return len(over) > 1 and means("origin,time", f.label)


def column_headings(rows: list[Field], at: int, lines: list[int]) -> dict[int, list[str]]:
    """Each column's headings, the best name first. One in an upper row covers the blanks to its right."""
    ranked, numeric = [], set(lines)
    for f in rows:
        texts = list(map(as_text, f.cells))
        for k in range(at + 2, len(texts) if f is not rows[0] else 0):
            if not texts[k] and (rows[0].cells[k] != "" or k not in numeric):
                texts[k] = texts[k - 1]
        names = {own_words(texts[k]) for k in lines[:1000]} - {""}
        ranked.append((-len(names), not is_name(f.label), texts))
    ranked.sort(key=lambda row: row[:2])
    return {k: [texts[k] for *_, texts in ranked if texts[k]] for k in lines if rows}


def name_in(texts: Sequence[str]) -> str:
    """The sample's name among a line's headings. "Mooli-%" is more likely a unit in a language we lack."""
    names = [text for text in texts if not is_unit(text)]
    return min(names, key=lambda text: text.endswith("-%"), default="")
