"""Tables with a row for each sample: their titles, their rows of units, and the column that names them."""

from collections.abc import Iterator
from itertools import pairwise

from ..errors import InputError
from .fields import Field, Table
from .headings import carried, stated_unit, unit_after
from .labels import (
    Unit,
    holds_value,
    is_metadata,
    is_name,
    is_nothing,
    is_total,
    is_unit,
    looks_chemical,
    texts_of,
    unit_of,
)
from .layout import Listing, Stretch
from .numbers import as_text
from .sheet import COMMAS, HEAD, points_to
from .words import means, mentions


def tables_of_rows(lists: list[Listing], column: str | None, stated: Unit, workbook: bool) -> Iterator[Table]:
    for before, listing in pairwise(lists[:1] + lists):
        has_same_labels = before.lines[before.naming[0]] == listing.lines[listing.naming[0]]
        stated = _titles(listing) | (stated if has_same_labels else carried(stated))
        table = _table(listing, stated, column)
        if not workbook:
            _check_width(table)
        yield table


def _titles(listing: Listing) -> Unit:
    """The unit that the table's corner, its titles or its footnotes state."""
    titles, footnotes = listing.lines[: listing.naming[0]], listing.lines[listing.numeric[-1] + 1 :]
    for row, texts in enumerate(map(texts_of, titles), listing.start + 1):
        if len(texts) > 1 and holds_value(texts[1]) and listing.identify(texts[0]):
            raise InputError(f"row {row} has an amount of {texts[0]} outside the table; give it a column.")
    corner = next(f for f in listing.fields if f.label)
    in_corner = [[corner.label]] if is_unit(corner.label) else []
    return stated_unit([*titles[-HEAD:], *in_corner], footnotes[:HEAD])


def _table(listing: Listing, stated: Unit, column: str | None) -> Table:
    names = _names(listing, column)
    worded = [k for k in listing.worded if listing.naming[0] < k < listing.numeric[-1]]
    unit_rows = [k for k in worded if _holds_units(listing, k)]
    worded = sorted(set(worded) - set(unit_rows))
    rows = _sample_rows(listing, worded, names)
    latest = {k: tuple(j for j in reversed(unit_rows) if j < k)[:3] for k in rows}
    table = listing.table(_sections(listing, rows, names), latest, stated)
    strange = next((k for k in worded if _heads_another_table(listing, k)), len(listing.lines))
    for line in table.lines:
        line.name = names[line.index]
        line.headings = [line.name or as_text(listing.lines[line.index][0])]
        if line.index >= strange:
            line.error = (
                f"the headings in row {listing.start + strange + 1} are not components; correct them."
            )
    return table


def _sample_rows(listing: Listing, worded: list[int], names: list[str]) -> list[int]:
    """The rows that are samples. One with a name and no numbers is kept, so that it is refused and not lost."""
    empty = [k for k in worded if 0 < len(names[k]) <= 30 or len(texts_of(listing.lines[k])) > 1]
    return [k for k in sorted(listing.numeric + empty) if not _is_footnote(listing, k)]


def _sections(listing: Listing, rows: list[int], names: list[str]) -> list[Stretch]:
    """The list cut into stretches, each with its unit. A unit above the labels holds up to the next such unit."""
    units = [
        f
        for before, f in pairwise(listing.fields[:1] + listing.fields)
        if _is_unit_column(f, before, listing.numeric[0])
    ]
    said = {k: texts_of([*(f.cells[k] for f in units), unit_after(names[k])]) for k in rows}
    above = listing.naming[0] - 1
    sections = [Stretch([], Unit(), said)]
    for f in listing.fields:
        if above >= 0 and is_unit(text := as_text(f.cells[above])) and not holds_value(text):
            sections.append(Stretch([], unit_of(text), {}))
        sections[-1].fields.append(f)
    return sections


def _holds_units(listing: Listing, k: int) -> bool:
    """Whether a row gives the components' units. A title between the samples gives one unit for them all."""
    if len(texts := texts_of(listing.lines[k])) == 1 and stated_unit([texts]):
        for f in listing.fields:
            f.cells[k] = texts[0]
    texts = texts_of(f.cells[k] for f in listing.fields if f.substance)
    return any(is_unit(text) or unit_of(text).scale for text in texts)


def _is_unit_column(f: Field, before: Field, first: int) -> bool:
    """Whether a column gives each row's unit. In "duty, 1200, kg/h", the unit belongs to the 1200 and so does not."""
    is_anothers = holds_value(before.cells[first]) and not (before.substance or is_total(before.label))
    return means("unit", f.label) if f.label else is_unit(as_text(f.cells[first])) and not is_anothers


def _is_footnote(listing: Listing, k: int) -> bool:
    """A row such as "# 2 was repeated" or "Page, 1"."""
    first = as_text(listing.lines[k][0])
    is_entry = len(texts_of(listing.lines[k])) == 2 and mentions("metadata", first)
    return first.startswith("# ") or is_entry and not mentions("name,origin", first)


def _heads_another_table(listing: Listing, k: int) -> bool:
    texts = texts_of(f.cells[k] for f in listing.fields if f.substance and not is_nothing(f.cells[k]))
    is_apart = not texts_of(listing.lines[k - 1]) or any(map(looks_chemical, texts))
    return k > listing.numeric[0] and len(texts) > 1 and is_apart


def _check_width(table: Table) -> None:
    """Refuse a row that is too long because a decimal comma, as in "90,5", was taken as a separator."""
    for f in table.fields[max(f.index for f in table.fields if f.label) + 1 :]:
        for line in table.lines:
            if holds_value(f.cells[line.index]):
                line.error = f"there are more cells than headings. {COMMAS}"


def _names(listing: Listing, column: str | None) -> list[str]:
    """Each row's name, from the user's column or else from the best."""
    others = [f for f in listing.fields if not f.substance and not means("unit", f.label)]
    if not column:
        found = _naming_columns(others, listing.numeric[:1000])
    elif not (found := [f for f in others if points_to(column, f.index, [f.label])]):
        raise InputError(f"Each row is a sample, so --column gives their names; {column!r:.80} does not.")
    if not found:
        return [""] * len(listing.lines)
    if not mentions("temperature,pressure", found[0].label):
        found[0].role = "name"
    return list(map(as_text, found[0].cells))


def _naming_columns(fields: list[Field], rows: list[int]) -> list[Field]:
    """The columns that could name the samples, the best first: a sample, then a well, then a date."""
    distinct = {f: len({f.cells[k] for k in rows}) for f in fields}
    named = [f for f in fields if is_name(f.label)]
    worded = [f for f in fields if _could_name(f, rows)]
    likely = [f for f in worded if f is worded[0] or mentions("name,origin,time", f.label)]
    likely.sort(key=lambda f: (-distinct[f], not mentions("name,origin", f.label)))
    # An analyser comes round to each stream again and again, so its time is the better name.
    telling = [f for f in named if 2 * distinct[f] > len(rows) or not mentions("stream", f.label)]
    return telling + likely + named


def _could_name(f: Field, rows: list[int]) -> bool:
    first = f.cells[rows[0]]
    is_code = mentions("origin", f.label) and mentions("number", f.label)
    leads = f.index == 0 and (is_unit(f.label) or is_metadata(f.label) and not unit_of(f.label))
    is_word = first != "" and not holds_value(first) and bool(f.label or not is_unit(as_text(first)))
    return is_word or is_code or leads
