"""What does each column of a table say?

An amount takes the nearest unit: that in its cell, in a column of units, in its label, in the headings above it, or
else in a remark. Columns that have one name and different units are one sample, which is read in the best unit.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError
from ..fluids.text.amounts import Entry
from ..fluids.text.labels import Unit, is_nothing, is_unit, own_words, unit_of
from ..fluids.text.words import means, mentions, pattern, words
from .headings import heading_unit, is_corner, is_metadata, is_name
from .remarks import remark_in, stated_unit
from .sheet import points_to, texts_of
from .table import Row, Table

EMPTY = "with no numbers"  # such a heading may speak of the amounts, but is no plain statement of their unit
SOME = 1000  # columns that are enough to judge a row by


@dataclass(eq=False)
class Column:
    at: int
    headings: list[str]  # the best name first
    unit: Unit  # as those state it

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
        return self.unit.rank, bool(
            not mentions("normalised", text) or re.search(r"\b(un|non) ", words(text))
        )


class Columns:
    """A table's headings, units and remarks, and the entries that they give to each column."""

    def __init__(self, table: Table, chosen: str | None, normalize: bool) -> None:
        self.table, listed = table, table.components
        self.first = next(
            (row for row in listed if any(row.cells[k] for k in table.numeric)), listed[0]
        ).index
        self.heads = self._names_across(chosen) if table.turned else self._headings_above()
        others = set(range(len(table.rows[0].cells))) - {*table.numeric, *table.naming}
        self.unit_columns = sorted(k for k in others if k < table.end and self._gives_units(k))
        self.others = sorted(others - set(self.unit_columns))
        # A row such as "Mass fractions" rules the components under it.
        top = max((row.index for row in table.rows if row.valued and row.index < self.first), default=-1)
        rows = [] if table.turned else [row for row in table.rows if top < row.index < listed[-1].index]
        self.sections = {row for row in rows if self._is_section(row)}
        self.remarks = list(filter(None, (remark_in(line, normalize) for line in self._outside())))
        self.stated = stated_unit([table.sheet.name, *self.remarks])

    def _headings_above(self) -> list[Row]:
        """The rows that head the columns, with the best names first. A title block's entries do not."""
        table, some = self.table, self.table.numeric[:SOME]
        above = [row for row in table.rows if row.index < self.first and not row.substance]
        above = [row for row in above if any(row.cells[k] not in ("", row.label) for k in some)]
        rows = [row for row in above if _is_heading(row, some, row is above[-1])]
        if not any(row.label and is_corner(row.label) for row in rows):  # the corner may be any word
            rows = [
                row
                for row in above
                if row in rows or row is above[-1] and not (row.valued or is_metadata(row.label))
            ]
        for upper in rows[:-1]:  # an upper heading covers the blanks to its right, as a merged cell does
            upper.cells = cells = list(upper.cells)
            for k in range(max(table.naming) + 2, len(cells)):
                cells[k] = cells[k] or (cells[k - 1] if rows[-1].cells[k] else "")
        return sorted(
            rows,
            key=lambda row: (-len({own_words(row.cells[k]) for k in some} - {""}), not is_name(row.label)),
        )

    def _names_across(self, chosen: str | None) -> list[Row]:
        """Where each row of the file is a sample: the file's columns of words, with the best names first."""
        some, others = self.table.numeric[:SOME], [row for row in self.table.rows if not row.substance]
        others = [row for row in others if any(row.cells[k] for k in some)]

        def order(row: Row) -> tuple[bool, bool, int, bool]:
            distinct = len({row.cells[k] for k in some} - {""})
            is_known = row is others[0] or mentions("name,origin,time", row.label)
            is_best = is_name(row.label) and 2 * distinct > len(some)
            return not is_best, not is_known, -distinct, not mentions("name,origin", row.label)

        rows = sorted((row for row in others if _could_name(row)), key=order)
        named = [row for row in others if chosen and points_to(chosen, row.index, [row.label])]
        if chosen and not named:
            raise InputError(f"Each row is a sample, so --column gives their names; {chosen!r:.80} does not.")
        return named[:1] + rows

    def _gives_units(self, k: int) -> bool:
        """Whether a column is headed "unit", or has units and stands next to the names or the amounts."""
        table = self.table
        texts = [row.cells[k] for row in table.components]
        if table.turned:  # above the names, a unit that some components lack is only a remark
            return all(map(is_unit, texts)) if k < table.naming[0] else any(map(is_unit, texts))
        is_beside = k - 1 in table.naming or table.numeric[bisect(table.numeric, k) - 1] == k - 1
        is_headed = any(means("unit", row.cells[k]) for row in self.heads)
        return is_headed or is_beside and any(map(is_unit, texts))

    def _is_section(self, row: Row) -> bool:
        is_corner_like = mentions("component", row.label) or not row.label  # as in "Trace components, ppm"
        is_new_heading = row.index > self.first and is_corner_like and any(map(unit_of, row.cells[:SOME]))
        return not (row.valued or row.substance) and (is_unit(row.label) or is_new_heading)

    def _outside(self) -> Iterator[list[str]]:
        """The cells that are no part of the table, for each line of the file."""
        table, heads, others = self.table, set(self.heads), self.others
        if table.turned:
            yield from ([row.label] for row in table.rows[:1] if is_unit(row.label))
            yield from (
                [row.label, EMPTY]
                for row in table.rows
                if texts_of(row.cells) == [row.label] and not row.substance
            )
            yield from ([row.cells[k] for row in table.rows if row.cells[k] != row.label] for k in others)
            return
        lowest = max(heads, key=lambda row: row.index, default=None)
        for row in (row for row in table.rows if row not in self.sections):
            if row is lowest:
                yield [row.label]
                empty = [
                    k for k in others if k >= table.end or not any(each.cells[k] for each in table.components)
                ]
                yield from ([row.cells[k], EMPTY] for k in empty if unit_of(row.cells[k]))
            elif row.substance:
                aside = remark_in([row.cells[k] for k in others if k < table.end], False)
                yield from ([row.label, aside] if unit_of(aside) else [], list(row.cells[table.end :]))
            elif row in heads:
                yield [row.cells[k] for k in sorted([*table.naming, *others])]
            else:
                yield (
                    [*row.cells, EMPTY]
                    if is_unit(row.label) and unit_of(row.label).flow and not row.valued
                    else list(row.cells)
                )

    def groups(self) -> list[list[Column]]:
        """Each column of numbers, with any that give the same sample in another unit. The best comes first."""
        found, by_key = list[list[Column]](), dict[str, list[Column]]()
        for column in map(self._column, sorted([*self.table.numeric, *self._empty_rows()])):
            same = (
                []
                if self.table.turned
                else by_key.get(column.key) or (found[-1] if found and not column.key else [])
            )
            fits = same and column.unit and (same[0].unit or not same[0].key)
            if fits and all(column.merit != other.merit for other in same):
                same.append(column)
            else:
                by_key[column.key] = [column]
                found.append(by_key[column.key])
        return [sorted(group, key=lambda column: column.merit) if group[1:] else group for group in found]

    def _empty_rows(self) -> list[int]:
        """Samples that have a name and no number. They are kept, so that they are refused and not lost."""
        table, first = self.table, self.table.components[0]
        if not (table.turned and self.heads):
            return []
        between = set(range(table.numeric[0], table.numeric[-1])) - {*table.numeric, *self.unit_columns}
        names = {k: self.heads[0].cells[k] for k in between if first.cells[k] != first.label}
        return [k for k, name in names.items() if 0 < len(name) <= 30 and not unit_of(name)]

    def _column(self, k: int) -> Column:
        headings, unit = texts_of(row.cells[k] for row in self.heads), Unit()
        if self.table.turned:  # words other than the name are remarks on this sample
            headings, unit = headings[:1], stated_unit(headings[1:])
        for text in sorted(headings, key=lambda text: (not is_unit(text), not unit_of(text).basis)):
            unit |= heading_unit(text)
        return Column(k, headings, unit)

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

    def entries(self, column: Column) -> dict[Row, Entry]:
        """Each row's cell in this column, with the unit that rules it."""
        table, k, found = self.table, column.at, {}
        beside, place, ruling = self.units_beside(k), table.column_place(k), column.unit | self.stated
        for row in table.rows:
            if row in self.sections:
                section = unit_of(row.cells[k]) | unit_of(row.label) | ruling
                ruling = section if row.index > self.first else column.unit | section
            elif row.cells[k]:
                own = Unit()
                for text in (row.cells[j] for j in beside if not is_nothing(row.cells[j])):
                    own |= heading_unit(text) or Unit(
                        None, "other"
                    )  # a unit that is not known is no fraction
                unit = own | unit_of(row.label) | ruling
                found[row] = Entry(row.label, row.substance, row.cells[k], unit, table.row_place(row), place)
        return found


def _could_name(row: Row) -> bool:
    """Whether a column of the file has words, or has numbers that name the samples."""
    if not row.valued:
        return bool(row.label) or row.index == 0
    is_code = mentions("origin", row.label) and mentions("number", row.label) or is_name(row.label)
    leads = is_corner(row.label) or is_metadata(row.label)
    return is_code or row.index == 0 and leads and not unit_of(row.label).flow


def _is_heading(row: Row, numeric: list[int], is_nearest: bool) -> bool:
    """Whether a row above the list heads its columns. "Flow, 850" does not, nor does "Sample, A, Date, 1 May"."""
    if (
        not is_nearest
        and is_name(row.label)
        and any(means("time,metadata,unit", text) for text in row.cells[:SOME])
    ):
        return is_corner(row.label) and any(means("unit", text) for text in row.cells[: numeric[0]])
    if not row.label:
        return is_nearest or not row.valued
    is_entry = (
        row.valued
        and is_unit(row.label)
        and not (unit_of(row.label).scale or mentions("component", row.label))
    )
    names_several = means("origin,time", row.label) and len({row.cells[k] for k in numeric} - {""}) > 1
    return is_corner(row.label) and not is_entry or is_name(row.label) or names_several
