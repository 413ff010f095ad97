"""Finding the analyses on a sheet, whichever way round it is.

A sheet with its components in rows is turned on its side. After that, every sheet has *fields*
(components, and metadata such as a date) and *records* (the samples).
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..errors import InputError
from .labels import Unit, is_metadata, is_name, is_total, is_unit, unit_of
from .tables import HEAD, Cell, Sheet

Identify = Callable[[str], str | None]


@dataclass
class Field:
    index: int
    label: str
    place: str
    substance: str | None
    unit: Unit


@dataclass
class Record:
    name: str
    place: str
    cells: list[Cell]
    unit: Unit
    overflow: bool = False  # it has cells under no heading


@dataclass
class Table:
    fields: list[Field]
    records: list[Record]
    tall: bool
    workbook: bool
    notes: list[str] = field(default_factory=list)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def starts_numeric(cell: Cell) -> bool:
    return (
        isinstance(cell, float)
        or re.fullmatch(r"[-+<≤~]? ?[.,]?\d[\d.,' eE+-]*(%|ppm\w?|mol ?%|wt ?%)?\*?", cell) is not None
    )


def _column(index: int) -> str:
    return (_column(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _substances(labels: list[Cell], identify: Identify) -> list[str | None]:
    """Each label's substance. A tag that several share, as in GC1_methane and GC1_ethane, is ignored."""
    found = [identify(label) if isinstance(label, str) and label else None for label in labels]
    tagged = {}
    for k, label in enumerate(labels):
        match = None if found[k] else re.fullmatch(r"(.{2,40})[_.:]([^_.:]+)", as_text(label))
        if match and (substance := identify(match[2])) and not is_metadata(match[1]):
            tagged[k] = match[1], substance
    counts = Counter(tag for tag, _ in tagged.values())
    plain_ones = sum(substance is not None for substance in found)
    for k, (tag, substance) in tagged.items():
        if counts[tag] > max(1, plain_ones):
            found[k] = substance
    return found


def find_table(sheet: Sheet, identify: Identify) -> Table | None:
    """The sheet's table of analyses, or None if no component is named on it."""
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in sheet.rows]

    def best_line(lines: list[list[Cell]]) -> tuple[int, int]:
        counts = [len(set(_substances(line, identify)) - {None}) for line in lines]
        return max(counts, default=0), counts.index(max(counts)) if counts else 0

    across, header = best_line([row[:500] for row in rows[:HEAD]])
    down, column = best_line([[row[k] for row in rows[:HEAD]] for k in range(min(width, 50))])
    if not (across or down):
        return None
    tall = down > across or down == across and any(map(starts_numeric, rows[header]))
    if tall:
        lines, at = [list(line) for line in zip(*rows)], column
    else:
        lines, at = rows, header
    field_place, record_place = (lambda k: f"row {k + 1}"), (lambda k: f"column {_column(k)}")
    if not tall:
        field_place, record_place = record_place, field_place

    labels = [as_text(cell) for cell in lines[at]]
    substances = _substances(lines[at], identify)
    fields = [
        Field(k, label, field_place(k), substances[k], unit_of(label)) for k, label in enumerate(labels)
    ]
    amounts = [f for f in fields if f.substance]
    table = Table(fields, [], tall, sheet.workbook, list(sheet.notes))
    (_columns_as_records if tall else _rows_as_records)(table, amounts, lines, at, record_place)
    return table


def _stated_unit(lines: list[list[Cell]]) -> Unit:
    """The unit that titles or footnotes state."""
    unit = Unit()
    for line in lines:
        if not any(map(starts_numeric, line[1:])):
            unit |= unit_of(" ".join(map(as_text, line)), prose=True)
    return unit


def _take_units(amounts: list[Field], fields: list[Field], line: list[Cell]) -> bool:
    """If this line holds each component's unit, give the units to the fields."""
    texts = [as_text(line[f.index]) for f in amounts if line[f.index] != ""]
    if not texts or not all(map(is_unit, texts)):
        return False
    for f in fields:
        if is_unit(text := as_text(line[f.index])):
            f.unit = unit_of(text) | f.unit
    return True


def _rows_as_records(
    table: Table, amounts: list[Field], rows: list[list[Cell]], header: int, place: Callable[[int], str]
) -> None:
    numbered = [
        k for k in range(header + 1, len(rows)) if any(starts_numeric(rows[k][f.index]) for f in amounts)
    ]
    end = max(numbered, default=header)
    others = [f for f in table.fields if not f.substance]
    stated = _stated_unit(rows[:header][::-1] + rows[end + 1 : end + HEAD])
    units = [f for f in others if re.fullmatch("(?i)units?|basis|base|unidad(es)?|unidades?|ед.*", f.label)]
    first = rows[numbered[0]] if numbered else rows[header]
    names = [f for f in others if is_name(f.label)] + [
        f
        for f in others
        if f not in units
        and (
            first[f.index] != ""
            and not starts_numeric(first[f.index])
            or f.index == 0
            and f.label
            and not f.unit
            and is_metadata(f.label)
        )
    ]
    skipped, with_numbers = [], set(numbered)
    for k in range(header + 1, len(rows)):
        row = rows[k]
        filled = sum(cell != "" for cell in row)
        if not filled or row == rows[header] or _take_units(amounts, table.fields, row):
            continue
        name = as_text(row[names[0].index]) if names else ""
        remark = k not in with_numbers and (
            k > end or filled == 1 and (len(as_text(row[0])) > 30 or not name)
        )
        if (
            remark
            or as_text(row[0]).startswith("# ")
            or any(is_total(as_text(row[f.index])) for f in others[:1] + names[:1])
        ):
            skipped.append(k + 1)
            continue
        unit = unit_of(as_text(row[units[0].index])) if units else Unit()
        overflow = not table.workbook and any(starts_numeric(row[f.index]) for f in _unheaded(table.fields))
        table.records.append(Record(name, place(k), row, unit | stated, overflow))
    if skipped:
        listed = ", ".join(map(str, skipped[:10])) + (", ..." if len(skipped) > 10 else "")
        table.notes.append(f"Rows skipped as footnotes or totals: {listed}.")


def _unheaded(fields: list[Field]) -> Iterator[Field]:
    for f in reversed(fields):
        if f.label:
            return
        yield f


def _columns_as_records(
    table: Table, amounts: list[Field], columns: list[list[Cell]], at: int, place: Callable[[int], str]
) -> None:
    top, bottom = amounts[0].index, amounts[-1].index
    rows = [list(row) for row in zip(*columns)]
    numbered = [
        k
        for k, column in enumerate(columns)
        if k != at and any(starts_numeric(column[f.index]) for f in amounts)
    ]
    numbered = [k for k in numbered if k > at] or numbered  # numbers to the left of the names count the rows
    for k, column in enumerate(columns):
        if k != at:
            _take_units(amounts, table.fields, column)

    # Headings are the rows above the first component that have text over the numbers.
    above = [f for f in table.fields[:top] if any(columns[k][f.index] != "" for k in numbered)]
    headings = [
        f
        for f in above
        if is_name(f.label)
        or _COMPONENT.match(f.label)
        or not any(starts_numeric(columns[k][f.index]) for k in numbered)
    ]
    headings = [f for f in headings if is_name(f.label) or not is_metadata(f.label)] or [
        f for f in above if not f.label
    ]
    headings.sort(key=lambda f: (not is_name(f.label), not _COMPONENT.match(f.label), -f.index))
    stated = _stated_unit(
        [rows[k] for k in reversed(range(top)) if table.fields[k] not in headings]
        + rows[bottom + 1 : bottom + HEAD]
    )
    for f in headings:
        stated = unit_of(f.label) | stated
    table.fields = [f for f in table.fields if f not in headings]

    for k in numbered:
        texts = [text for f in headings if (text := as_text(columns[k][f.index]))]
        if texts and (is_total(texts[0]) or _PROPERTY.search(texts[0])):
            table.notes.append(f"Not read as a sample: {place(k)}, {texts[0]!r}.")
            continue
        unit = Unit()
        for text in texts:
            unit |= unit_of(text, prose=not is_unit(text))
        if headings and not texts and not table.workbook and len(numbered) > 1:
            row = next(f.place for f in amounts if columns[k][f.index] != "")
            raise InputError(
                f"{row} has a number under no heading, in {place(k)}. With decimal commas, separate cells by"
                " semicolons."
            )
        name = next((text for text in texts if not is_unit(text)), "")
        table.records.append(Record(name, place(k), columns[k], unit | stated))

    # One gas given both by mole and by mass is one sample.
    by_mole = [record for record in table.records if record.unit.basis == "mole"]
    if by_mole and len(table.records) > len(by_mole) and not any(record.name for record in table.records):
        table.notes.append("The amounts are given in several ways; those by mole were read.")
        table.records = by_mole


_COMPONENT = re.compile(r"(?i)\s*(comp|species|substance|constituent|компонент|вещество|наименование)")
_PROPERTY = re.compile(
    r"(?i)^(mw|m|tc|pc|ω|omega|rt|sd|std|min|max|lod|cas|gpm|u|±.*|\+/-.*)(\s*[(\[,].*)?$"
    r"|molecular|molar mass|mol\.? ?wt|mas+a molar|молярная"
    r" масса|uncertaint|incert|погрешн|retention|\barea\b|acentric|critical|heating|\bbtu\b"
)
