"""What must the user settle before a sample in a file can be trusted?

A right sum is not enough if a decimal comma split a number, if an unknown label could be a component, if a remark
may give another unit, or if "vol %" may mean liquid volume. Each question names its cell and its remedy.
"""

import re
from collections.abc import Generator, Iterator

from ..errors import InputError
from ..fluids.text.amounts import Entry, Sum, explains, sums_to, unknown_label
from ..fluids.text.labels import holds_value, loose_number, split_amount, substance_of, unit_of
from ..fluids.text.lumps import carbon_number
from ..fluids.text.words import mentions, words
from . import headings
from .columns import Column, Columns
from .remarks import about_other_units
from .sheet import COMMAS, texts_of
from .table import Row, Table

Given = dict[str, list[tuple[Row, Entry]]]  # a sample's entries that are no components, by their role


class Questions:
    """Those about the samples of one table."""

    def __init__(self, table: Table, columns: Columns, is_alone: bool) -> None:
        self.table, self.columns, self.is_alone = table, columns, is_alone
        self.remarks = about_other_units(columns.remarks)
        self.balances = [
            row.label
            for row in table.rows
            if not row.valued and mentions("balance", row.label) and not mentions("no unit", row.label)
        ]
        self.inside = range(table.components[0].index, table.components[-1].index + 1)
        bare = [row for row in table.rows if row.index in self.inside and not (row.valued or row.substance)]
        labels = [
            " ".join(texts_of(row.cells)) for row in bare if row not in columns.sections and not table.turned
        ]
        self.subheadings = [text for text in about_other_units(labels) if not substance_of(text)]
        # The list runs on, at either end, up to a gap or a total.
        unbroken = {row.index for row in table.rows if row.valued and not headings.is_total(row.label)}
        start, stop = self.inside.start, self.inside.stop
        while start - 1 in unbroken:
            start -= 1
        while stop in unbroken:
            stop += 1
        self.adjoining = range(start, stop)
        self.last_label = max(row.index for row in table.rows if row.label)

    def about(self, s: Sum, column: Column, entries: dict[Row, Entry], given: Given) -> Iterator[InputError]:
        if spilt := self._spilt(column, entries):
            yield s.error(f"there are more cells than headings. {COMMAS}", spilt)
        if s.fault:
            yield s.fault
        own = yield from self._about_total(s, entries, given)
        for row, e in given.get("unknown", []):
            if self._could_be_a_component(s, row, e, [1 - s.total, own - s.total]):
                yield s.error(unknown_label(e.label), e, shared=not self.is_alone)
        for remark in self.remarks:
            if doubtful := _spoken_of(remark, s):
                yield s.error(
                    f"{remark!r:.200} may give the unit of {doubtful.label}; put it in the table instead.",
                    doubtful,
                )
        if self.subheadings and s.total > 1.0001:
            yield s.error(
                f"{self.subheadings[0]!r:.200} may give the unit of the amounts under it; give each its own."
            )
        if self.balances and not (s.balance or s.sums and s.whole == 100):
            yield s.error(
                f"{self.balances[0]!r:.80} may name a component; list it, with 'balance' as its amount."
            )
        if not s.choices.basis and any(e.unit.basis == "volume" for e in s.amounts) and _is_a_liquid(s):
            yield s.error(
                "this is an LPG or NGL by volume, which may mean liquid volume. If it does, convert the amounts to"
                " mole or mass; if it means gas volume, pass --basis mole (basis='mole')."
            )

    def _spilt(self, column: Column, entries: dict[Row, Entry]) -> Entry | None:
        """An entry that shows a decimal comma, as in "90,5", to have pushed digits past the last heading."""
        table, k = self.table, column.at
        if table.turned:
            pushed = [
                e for row, e in entries.items() if row.index == self.last_label + 1 and e.text.isdecimal()
            ]
        else:
            is_last = k + 1 == table.numeric[-1] and not any(row.cells[k + 1] for row in self.columns.heads)
            pairs = {
                e: e.text + row.cells[k + 1]
                for row, e in entries.items()
                if is_last and row.substance and row.cells[k + 1]
            }
            pushed = list(pairs) if column.headings and all(map(str.isdecimal, pairs.values())) else []
        return pushed[0] if pushed and not table.sheet.workbook else None

    def _about_total(
        self, s: Sum, entries: dict[Row, Entry], given: Given
    ) -> Generator[InputError, None, float]:
        """No component may lie outside the file's own total, which is returned as a fraction."""
        total, stated = next(
            ((row.index, loose_number(e.text)) for row, e in given.get("total", [])), (0, 0.0)
        )
        if not (stated and s.total):
            return 1
        wholes = [stated / scale for scale in (1, 100, 1e6, s.whole)]
        own, unit = next((whole for whole in wholes if sums_to(whole, 1)), 1), next(iter(s.amounts)).unit
        for e in (
            e for row, e in entries.items() if self.inside.start < total < row.index and e.unit == unit
        ):
            if s.total - own > 5e-4 and explains(s.amounts.get(e, 0), s.total - own):
                yield s.error(
                    f"{e.label} is not in the file's total; give its unit, or move it above the total.", e
                )
        if min(abs(whole / s.total - 1) for whole in wholes) > 5e-4:
            s.notes.append(f"The file's own total, {stated:g}, is not the sum of the components read.")
        return own

    def _could_be_a_component(self, s: Sum, row: Row, e: Entry, gaps: list[float]) -> bool:
        """Whether the sum needs an unknown label's amount, or it stands among the components and could be one."""
        is_inside, adjoins = row.index in self.inside, row.index in self.adjoining
        is_derived, is_metadata = headings.is_derived(e.label), headings.is_metadata(e.label)
        is_other = not e.label or is_metadata and not is_derived and s.sums
        if headings.is_property(e.label) or is_other and not is_inside:
            return False
        unit = unit_of(split_amount(e.text)[1]) | e.unit
        value = loose_number(e.text) * (unit.scale or 1 / s.whole) if holds_value(e.text) else 0
        if any(explains(value, gap) for gap in gaps):
            return True
        if value <= 0 or is_derived or is_metadata:
            return False
        sum_tells = s.sums and not (
            s.flow or s.balance
        )  # flows, or a list with a balance, would sum in any case
        if headings.looks_chemical(e.label) or (unit.scale or 1) < 0.01:
            return adjoins or value < max(gaps) or not sum_tells
        if sum_tells:
            return unit.basis != "other" and (value < max(gaps) or is_inside and s.total + value < 1.02)
        is_small = value < 1 and not (self.table.turned and s.choices.normalize)
        is_flow = bool(s.flow) and value > 1.02  # and so not the sum of the others
        return unit.flow == s.flow and (is_inside or adjoins and (is_small or is_flow))


def _spoken_of(remark: str, s: Sum) -> Entry | None:
    """An amount whose unit may be the remark's: one that it names, or else one whose own unit is open."""
    named = set(
        map(substance_of, [remark, *re.split(r",| in | is | are | and ", remark), *words(remark).split()])
    ) - {None}
    is_liquid = unit_of(remark).basis == "other" and mentions("volume", remark)
    for e in (e for e in s.amounts if (e.unit.scale or 1) >= 0.01 and not e.unit.flow):
        if (
            e.substance in named
            or not named
            and (not e.unit.scale or is_liquid and e.unit.basis in (None, "volume"))
        ):
            return e
    return None


def _is_a_liquid(s: Sum) -> bool:
    """Whether a sample has so little methane and light gas that it is kept, and measured, as a liquid."""
    from_c2, from_c3 = (
        sum(x for e, x in s.amounts.items() if carbon_number(e.substance) >= n) for n in (2, 3)
    )
    is_gas_flow = s.flow.startswith(("n", "s", "mm"))  # such as Nm³/h
    return len(s.amounts) > 1 and not is_gas_flow and (from_c2 > 0.8 * s.total or from_c3 > 0.5 * s.total)
