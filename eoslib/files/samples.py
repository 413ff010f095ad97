"""The sum decides which lines of a file are samples."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..errors import InputError
from ..fluids.components import find
from . import labels
from .accounts import named
from .amounts import Choices, Sum, add_up
from .analysis import Analysis, analyse
from .fields import Data
from .in_columns import tables_of_columns
from .in_rows import tables_of_rows
from .labels import is_summary, is_unit, lump_property, own_words, substances, unit_of
from .layout import SCAN, find_lists
from .lumps import LIGHTEST
from .numbers import Cell
from .sheet import HEAD, Sheet, check_count
from .tables import read_sheets
from .units import says_gauge
from .words import means, mentions

SIMPLE_LAYOUT = (
    "The simple layout is a heading such as 'component,mol %', and under it a line such as 'methane,90.5'"
    " for each component. --sheet and --column (sheet=, column=) point to the amounts."
)
# Outside these ranges, a line gives something else, such as each component's share of the gas's density.
PLAUSIBLE = {"molar mass": [(LIGHTEST, 1e3)], "gravity": [(0.6, 1.05), (600.0, 1050.0)]}
Sums = list[Sum]  # the lines of one table


def read_file(path: str, choices: Choices, only: str | None, column: str | None) -> list[Analysis]:
    sheets = read_sheets(path, choices.identify, only)
    found = {sheet: _add_up(sheet, choices, column, len(sheets) > 1) for sheet in sheets}
    blocks = [block for each in found.values() for block in each]
    if not blocks:
        place = f" in column {column!r:.80}" if column else ""
        raise InputError(f"{path:.300} has no gas analysis{place} that can be read. {SIMPLE_LAYOUT}")
    has_gas = any(s.sums and not _is_property(s) for block in blocks for s in block)
    chosen = {s for block in blocks for s in _samples_in(block, has_gas, column)}
    check_count(len(chosen), "samples")
    chosen = chosen or {blocks[0][0]}  # if no line sums, the first is refused with its sum
    return named({sheet: _analyses(each, chosen) for sheet, each in found.items()}, path)


def _add_up(sheet: Sheet, choices: Choices, column: str | None, several: bool) -> list[Sums]:
    """Sum every line of every list.

    The components are taken to run the way that names more of them, unless only the other way gives a right sum.
    """

    def most_names(lines: Iterable[Sequence[Cell]]) -> int:
        return max((len(set(substances(line, choices.identify)) - {""}) for line in lines), default=0)

    def read(by_rows: bool) -> list[Sums]:
        lists = find_lists(sheet, by_rows, choices.identify, min(2, max(across, down)))
        tables = list(
            tables_of_rows(lists, column, unit, sheet.workbook)
            if by_rows
            else tables_of_columns(lists, column, unit)
        )
        for table in tables:
            table.where, table.workbook = f"sheet {sheet.name}, " if several else "", sheet.workbook
            table.gauge = gauge
        return [add_up(table, choices) for table in tables if table.lines]

    unit = unit_of(sheet.name if is_unit(sheet.name) else "")  # a sheet may be called "wt %"
    gauge = says_gauge(sheet.rows)
    corner = [row[:SCAN] for row in sheet.rows[:HEAD]]
    across, down = most_names(corner), most_names(zip(*corner))
    blocks = read(by_rows=across > down)
    if column or any(s.sums for block in blocks for s in block):
        return blocks
    turned = read(by_rows=across <= down)
    return turned if not blocks or turned and all(s.sums for block in turned for s in block) else blocks


def _samples_in(block: Sums, has_gas: bool, column: str | None) -> Sums:
    """A table's samples, usable or not. `has_gas` says that the file has an ordinary line with a right sum."""
    if column and not block[0].table.by_rows:
        return block
    good, failing, properties, summaries = Sums(), Sums(), Sums(), Sums()
    for s in block:
        if _is_summary(s):
            summaries.append(s)
        elif _is_property(s):
            properties.append(s)
        else:
            (good if s.sums else failing).append(s)
    good += [s for s in properties if s.sums and _is_a_gas(s, good, has_gas)]
    good += [s for s in summaries if s.sums and _is_no_summary(s, good)]
    is_of_kij = len(block) > 1 and all(labels.substance_of(s.line.name) for s in block)
    return good + _bad_samples(failing, good, is_working=has_gas and (bool(properties) or is_of_kij))


def _is_summary(s: Sum) -> bool:
    is_sum = s.table.by_rows and s.total > 1.5 and mentions("total", s.line.name)
    return is_sum or any(map(is_summary, s.line.headings))


def _is_property(s: Sum) -> bool:
    """Whether a line's heading names a property of the components, or a unit that is not a fraction."""
    sure = [text for text in s.line.headings[:-1] if not labels.could_name_a_gas(text)]
    headings = list(filter(labels.is_property, [*sure, *s.line.headings[-1:]]))
    if s.line.unit.basis == "other":
        return not s.table.by_rows
    if s.table.by_rows and 0.75 < s.total < 1.25 and not s.unit.flow:  # rows are seldom anything but samples
        return bool(headings) and _are_molar_masses(s)
    return any(not mentions("name,origin", heading) for heading in headings)


def _are_molar_masses(s: Sum) -> bool:
    """Whether the numbers are the components' molar masses. Those of nitrogen, oxygen and argon sum to 100."""
    known = [(amount * s.whole, find(f.substance)) for f, amount in s.amounts.items()]
    return all(c and abs(number - 1000 * c.molar_mass) < 0.5 for number, c in known)


def _is_a_gas(s: Sum, good: Sums, has_gas: bool) -> bool:
    """Whether a line with a right sum is a sample despite its heading. "North area" is, and "Area %" is not."""
    if s.unit.flow:  # any numbers would sum
        return bool(s.line.unit.flow) or labels.could_name_a_gas(s.line.headings[-1])
    is_like_the_others = not any(other.line.unit.basis or not other.line.name for other in [*good, s])
    return not has_gas or (s.line.unit.has_basis or is_like_the_others) and not _are_molar_masses(s)


def _is_no_summary(s: Sum, good: Sums) -> bool:
    """Whether a line with a heading such as "Mean" or "Max" is a sample, as its numbers do not fit the heading."""
    is_mean = len(good) > 1 and means("average", own_words(s.line.heading))
    if good and (is_mean or s.unit.flow or abs(s.total - 1) > 2e-3):
        return False
    return any(all(x > other.amounts.get(f, 0) + 1e-3 for other in good) for f, x in s.amounts.items())


def _bad_samples(failing: Sums, good: Sums, is_working: bool) -> Sums:
    """The lines that look like samples but have a wrong sum. They are refused; other such lines are not read.

    `is_working` says that the table holds constants, and perhaps what was worked out from them.
    """
    if is_working and not good:
        return list(filter(_has_a_unit, failing))
    if failing and failing[0].table.by_rows:
        return failing
    if any(map(_has_a_unit, good + failing)):
        failing = list(filter(_has_a_unit, failing))
    return [
        s
        for s in failing
        if not good or _is_headed_like(s, good[0]) or _is_sized_like(s, good[0], is_working)
    ]


def _has_a_unit(s: Sum) -> bool:
    return bool(s.line.unit.scale) or s.line.unit.has_basis


def _is_headed_like(s: Sum, good: Sum) -> bool:
    """ "Well B" is like "Well 1", but "Cumulative %" is not like "mol %"."""
    shapes = {re.sub(r"\d+|\b[A-Z]\b", "#", each.line.heading) for each in (s, good)}
    return s.line.unit.has_basis or len(shapes) == 1 or mentions("name,origin", s.line.name)


def _is_sized_like(s: Sum, good: Sum, is_working: bool) -> bool:
    if means("number,time,temperature,pressure", s.line.name):
        return False
    is_near = 0.5 < s.total * s.whole / good.whole < 1.5
    return is_near or not is_working and (s.choices.normalize or bool(s.fault and s.line.headings))


def _analyses(blocks: list[Sums], chosen: set[Sum]) -> dict[Sum, Analysis]:
    """One sheet's samples. A table with no sample of its own may hold data for the one before it."""
    found: dict[Sum, Analysis] = {}
    for block, following in pairwise([*blocks, []]):
        beside = block + following if chosen.isdisjoint(following) else block
        others = [s for s in beside if s not in chosen and any(map(lump_property, s.line.headings))]
        found |= {s: analyse(s, _lump_data(s, others)) for s in block if s in chosen}
    kept = _each_once(found)
    for before, after in pairwise(kept):
        if before.table is not after.table:
            _check_apart(before, after)
    return {s: found[s] for s in kept}


def _lump_data(s: Sum, others: Sums) -> Data:
    """What the lines of molar masses and of gravities give. The nearest one after the sample's own is best."""
    data: Data = {}
    at = s.line.index
    for other in sorted(others, key=lambda o: (o.line.index > at, -abs(o.line.index - at))):
        kind = next(filter(None, map(lump_property, other.line.headings)))
        for f in other.table.components:
            value = labels.loose_number(f.cells[other.line.index])
            if any(low <= value <= high for low, high in PLAUSIBLE[kind]):
                data.setdefault(f.substance, {})[kind] = value
    return data


def _each_once(found: dict[Sum, Analysis]) -> Sums:
    """A gas that is given again, in another unit, is one sample. It keeps the first one's T and P."""
    kept = Sums()
    places: dict[str, list[int]] = {}  # in `kept`, by name
    for s in found:
        alike = places.setdefault(own_words(s.line.name), [])
        k = next((k for k in alike[-5:] if _given_twice(kept[k], s, found)), None)
        if k is None:
            alike.append(len(kept))
            kept.append(s)
        else:
            for part in ("T", "P", "point_notes", "point_units"):
                setattr(found[s], part, getattr(found[kept[k]], part))
            kept[k] = min(kept[k], s, key=lambda s: (not s.sums, s.unit.rank, s.line.merit))
    return kept


def _given_twice(one: Sum, other: Sum, found: dict[Sum, Analysis]) -> bool:
    """Whether two lines are one gas. Within a table their headings decide, and otherwise their amounts."""
    if one.table is other.table and not one.table.by_rows:
        return one.line.is_same_sample(other.line)
    is_own_row = one.table is other.table and not is_unit(one.line.name or "%")
    if is_own_row or one.unit.rank == other.unit.rank or found[one].error or found[other].error:
        return False
    a, b = found[one].mixture(), found[other].mixture()
    return a.names == b.names and abs(a.fractions - b.fractions).max() < 1e-3


def _check_apart(before: Sum, after: Sum) -> None:
    """Refuse two lists that may be the halves of one analysis, since the larger half alone would seem right."""
    one, other = ({f.substance for f in s.table.roles["component"]} for s in (before, after))
    has_name = before.line.name and after.line.name not in ("", before.line.name)
    if not one & other and not (len(other) > 1 and (has_name or before.sums and after.sums)):
        f = after.table.components[0]
        raise after.error(
            f"{f.label} stands apart from the other components; make one list. {SIMPLE_LAYOUT}", f
        )
