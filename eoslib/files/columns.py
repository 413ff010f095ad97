"""What does each column of a table say?

An amount takes the nearest unit: that in its cell, in a column of units, in its label, in the headings above it, or
else in a remark. Columns that have one name and different units are one sample, which is read in the best unit.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass

from ..fluids.text.amounts import Entry
from ..fluids.text.cells import Unit, is_nothing, is_unit, own_words, unit_of
from ..fluids.text.numbers import decimal_mark
from ..fluids.text.words import means, mentions, pattern, words
from .headings import heading_unit, is_corner
from .heads import SOME, headings_above, names_across
from .remarks import remark_in, stated_unit
from .sheet import texts_of
from .table import Row, Table

EMPTY = "with no numbers"  # such a heading may speak of the amounts, but is no plain statement of their unit


@dataclass(eq=False)
class Column:
    at: int
    headings: list[str]  # the best name first
    unit: Unit  # as those state it
    entries: dict[Row, Entry]  # of every row, component or not

    @property
    def name(self) -> str:
        names = [text for text in self.headings if not (is_unit(text) or unit_of(text) and is_corner(text))]
        return min(names, key=lambda text: text.endswith("-%"), default="")  # "Mooli-%" is more likely a unit

    @property
    def key(self) -> str:
        """What the headings say besides the unit. A dry gas is not the wet one."""
        states = pattern("state").findall(words(" ".join(self.headings)))
        return " ".join(filter(None, [*map(own_words, self.headings), *states]))

    @property
    def merit(self) -> tuple[object, ...]:
        """Of one sample's columns, that which sorts first is read."""
        text = " ".join(self.headings)
        return self.unit.rank, not mentions("normalised", text) or bool(
            re.search(r"\b(un|non) ", words(text))
        )


class Columns:
    """A table's headings, units and remarks, and the entries that they give to each column."""

    def __init__(self, table: Table, chosen: str | None, normalize: bool) -> None:
        self.table = table
        self.first = min(table.known, key=lambda row: not any(row.cells[k] for k in table.numeric)).index
        self.heads = names_across(table, chosen) if table.turned else headings_above(table, self.first)
        others = set(range(len(table.rows[0].cells))) - {*table.numeric, *table.naming}
        self.unit_columns = sorted(k for k in others if k < table.end and self._gives_units(k))
        self.others = sorted(others - set(self.unit_columns))
        self.sections = set() if table.turned else set(self._sections())
        outside = self._outside_across() if table.turned else self._outside_down()
        self.remarks = texts_of(remark_in(line, normalize) for line in outside)
        self.stated = stated_unit([table.sheet.name, *self.remarks])
        self.mark = decimal_mark(row.cells[k] for k in table.numeric[:SOME] for row in table.known)
        self.all = [
            self._column(k) for k in sorted([*table.numeric, *filter(self._is_empty_sample, self.others)])
        ]

    def _gives_units(self, k: int) -> bool:
        """Whether a column has units, or is headed "unit". Before the names, a stray unit is only a remark."""
        table = self.table
        units = [is_unit(row.cells[k]) for row in table.known]
        is_headed = not table.turned and any(means("unit", row.cells[k]) for row in self.heads)
        return is_headed or (any(units) if k > table.naming[0] else table.turned and all(units))

    def _sections(self) -> Iterator[Row]:
        """Rows such as "Mass fractions" or "Trace components, ppm", which rule the components under them."""
        rows = [row for row in self.table.rows if row.index < self.table.known[-1].index and not row.meaning]
        top = max((row.index for row in rows if row.valued and row.index < self.first), default=-1)
        for row in (row for row in rows if row.index > top and not row.valued):
            is_new_heading = row.index > self.first and (mentions("component", row.label) or not row.label)
            if is_unit(row.label) or is_new_heading and any(map(unit_of, row.cells[:SOME])):
                yield row

    def _outside_across(self) -> Iterator[list[str]]:
        """The text that no sample uses, where each row of the file is a sample."""
        rows = self.table.rows
        yield [rows[0].label] if is_unit(rows[0].label) else []  # the corner
        yield from (
            [row.label, EMPTY] for row in rows if not row.meaning and texts_of(row.cells) == [row.label]
        )
        yield from ([row.cells[k] for row in rows if row.cells[k] != row.label] for k in self.others)

    def _outside_down(self) -> Iterator[list[str]]:
        """The text that no sample uses, where each column of the file is a sample."""
        table, heads = self.table, set(self.heads)
        empty = [k for k in self.others if k >= table.end or not any(row.cells[k] for row in table.known)]
        for row in (row for row in table.rows if row not in self.sections):
            if row.meaning:  # a remark on this component, and a table at the side
                aside = remark_in([row.cells[k] for k in self.others if k < table.end], False)
                yield [row.label, aside] if unit_of(aside) else []
                yield list(row.cells[table.end :])
            elif row in heads:  # the corner, and headings over empty columns
                yield [row.label]
                yield from ([row.cells[k], EMPTY] for k in empty if unit_of(row.cells[k]))
            else:  # a title, an entry or a footnote
                is_blank_flow = is_unit(row.label) and unit_of(row.label).flow and not row.valued
                yield [*row.cells, EMPTY] if is_blank_flow else list(row.cells)

    def groups(self) -> list[list[Column]]:
        """Each column of numbers, with any that give the same sample in another unit. The best comes first."""
        if self.table.turned:
            return [[column] for column in self.all]
        groups, by_key = list[list[Column]](), dict[str, list[Column]]()
        for column in self.all:
            same = by_key.get(column.key) or (groups[-1] if groups and not column.key else [])
            fits = same and column.unit and (same[0].unit or not same[0].key)
            if fits and all(column.merit != other.merit for other in same):
                same.append(column)
            else:
                by_key[column.key] = [column]
                groups.append(by_key[column.key])
        return [sorted(group, key=lambda column: column.merit) if group[1:] else group for group in groups]

    def _is_empty_sample(self, k: int) -> bool:
        """Whether a line among the samples has a name and no number. It is kept, to be refused and not lost."""
        table, name = self.table, self.heads[0].cells[k] if self.heads else ""
        is_among = table.turned and table.numeric[0] < k < table.numeric[-1]
        is_heading = table.known[0].cells[k] == table.known[0].label
        return is_among and 0 < len(name) <= 30 and not (is_heading or unit_of(name))

    def _column(self, k: int) -> Column:
        headings, unit = texts_of(row.cells[k] for row in self.heads), Unit()
        if self.table.turned:  # words other than the name are remarks on this sample
            headings, unit = headings[:1], stated_unit(headings[1:])
        for text in sorted(headings, key=lambda text: (not is_unit(text), not unit_of(text).basis)):
            unit |= heading_unit(text)
        return Column(k, headings, unit, self._entries(k, unit))

    def units_beside(self, k: int) -> list[int]:
        """The columns of units that rule a column of amounts, the nearest first."""
        n = bisect(self.unit_columns, k)
        before, after = self.unit_columns[max(n - 2, 0) : n][::-1], self.unit_columns[n : n + 1]
        if self.table.turned:
            return before
        is_own = after and (
            after[0] == k + 1 or not before and any(row.cells[after[0]] for row in self.heads)
        )
        return after if is_own else before[:1]

    def _entries(self, k: int, heading: Unit) -> dict[Row, Entry]:
        """Each row's cell in this column, with the unit that rules it."""
        table, found = self.table, {}
        beside, place, ruling = self.units_beside(k), table.column_place(k), heading | self.stated
        for row in table.rows:
            if row in self.sections:
                section = unit_of(row.cells[k]) | unit_of(row.label) | ruling
                ruling = section if row.index > self.first else heading | section
            elif row.cells[k]:
                unit = unit_of(row.label) | ruling
                for text in (row.cells[j] for j in reversed(beside) if not is_nothing(row.cells[j])):
                    # A unit that is not known is no fraction.
                    unit = (heading_unit(text) or Unit(None, "other")) | unit
                found[row] = Entry(row.label, row.meaning, row.cells[k], unit, table.row_place(row), place)
        return found
