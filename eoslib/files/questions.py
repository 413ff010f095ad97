"""What must the user settle before a sample in a file can be trusted?

A right sum is not enough if an unknown label could be a component, if a remark may give another unit, or if "vol %"
may mean liquid volume. Each question names its cell and its remedy.
"""

import re
from collections.abc import Iterator

from ..errors import InputError
from ..fluids.text.amounts import Entry, Sum, explains, sums_to
from ..fluids.text.cells import holds_value, loose_number, split_amount, unit_of
from ..fluids.text.labels import substance_of
from ..fluids.text.lumps import carbon_number
from ..fluids.text.reading import unknown_label
from ..fluids.text.words import mentions, words
from .columns import Columns
from .headings import is_derived, is_metadata, is_property, is_total, looks_chemical
from .remarks import about_other_units
from .table import Row


class Questions:
    """Those about the samples of one table. `others` are its rows of numbers that are no component."""

    def __init__(self, columns: Columns, others: list[Row], is_alone: bool) -> None:
        table, self.is_alone = columns.table, is_alone
        self.remarks = about_other_units(columns.remarks)
        self.inside = range(table.known[0].index, table.known[-1].index)
        self.totals = [row for row in others if row.index > columns.first and is_total(row.label)]
        self.unknown = [row for row in others if not (is_total(row.label) or is_property(row.label))]
        self.balances = [
            row.label
            for row in table.rows
            if not row.valued and mentions("balance", row.label) and not mentions("no unit", row.label)
        ]

    def about(self, s: Sum, entries: dict[Row, Entry]) -> Iterator[InputError]:
        total = next(filter(entries.get, self.totals), None)
        stated = loose_number(entries[total].text) / s.whole if total else 0
        excess = s.total - (stated if sums_to(stated, 1) else 1)
        after_total = [e for row, e in entries.items() if row.index > total.index] if total else []
        for e in after_total:
            if (
                total
                and e.unit == entries[total].unit
                and excess > 5e-4
                and explains(s.amounts.get(e, 0), excess)
            ):
                yield s.error(
                    f"{e.label} is not in the file's total; give its unit, or move it above the total.", e
                )
        for row in filter(entries.get, self.unknown):
            e, lack = entries[row], max(1 - s.total, -excess)
            is_beside = row.index >= self.inside.start - 1 and not (total and row.index > total.index)
            if _could_be_a_component(e, s, lack, row.index in self.inside, is_beside):
                yield s.error(unknown_label(e.label), e, shared=not self.is_alone)
        for remark in self.remarks:
            for e in _spoken_of(remark, s):
                yield s.error(
                    f"{remark!r:.200} may give the unit of {e.label}; put it in the table instead.", e
                )
        if self.balances and not (s.balances or s.sums and s.whole == 100):
            yield s.error(
                f"{self.balances[0]!r:.80} may name a component; list it, with 'balance' as its amount."
            )
        if not s.choices.basis and any(e.unit.basis == "volume" for e in s.amounts) and _is_a_liquid(s):
            yield s.error(
                "this is an LPG or NGL by volume, which may mean liquid volume. If it does, convert the amounts to"
                " mole or mass; if it means gas volume, pass --basis mole (basis='mole')."
            )


def _could_be_a_component(e: Entry, s: Sum, lack: float, is_inside: bool, is_beside: bool) -> bool:
    """Whether an unknown label, inside the list or beside it, may be part of a gas whose sum is short by `lack`."""
    unit = unit_of(split_amount(e.text)[1]) | e.unit
    share = loose_number(e.text) * (unit.scale or 1 / s.whole) if holds_value(e.text) else 0
    # A label such as "Inerts" or "Depth" counts only if its amount is just what the sum lacks.
    if share <= 0 or is_derived(e.label) or is_metadata(e.label) or not (e.label or is_inside):
        return explains(share, lack) and (is_inside or is_derived(e.label) or not s.sums)
    # A chemical's name, or a trace in ppm, counts whatever the sum is.
    if explains(share, lack) or is_beside and (looks_chemical(e.label) or (unit.scale or 1) < 0.01):
        return True
    # Any other counts if a right sum has room for it.
    if s.sums and not (s.flow or s.balances):
        return unit.basis != "other" and (share < lack or is_inside and s.total + share < 1.02)
    # Flows, or a list with a balance, have room for anything but their own total.
    fits = not sums_to(share, 1) if s.flow else share < 1
    return unit.flow == s.flow and (is_inside or is_beside and fits)


def _spoken_of(remark: str, s: Sum) -> Iterator[Entry]:
    """The amounts whose unit may be the remark's: those that it names, or else those whose own unit is in doubt."""
    named = set(
        map(substance_of, [remark, *re.split(r",| in | is | are | and ", remark), *words(remark).split()])
    )
    is_liquid = unit_of(remark).basis == "other" and mentions("volume", remark)
    for e in (e for e in s.amounts if (e.unit.scale or 1) >= 0.01 and not e.unit.flow):
        is_surplus = s.total > 1.0001 and s.amounts[e] < 1.2 * (s.total - 1)
        is_open = not e.unit.scale or is_surplus or is_liquid and e.unit.basis in (None, "volume")
        if e.substance in named or named == {None} and is_open:
            yield e


def _is_a_liquid(s: Sum) -> bool:
    """Whether a sample has so little methane and light gas that it is kept, and measured, as a liquid."""
    from_c2, from_c3 = (
        sum(x for e, x in s.amounts.items() if carbon_number(e.substance) >= n) for n in (2, 3)
    )
    is_gas_flow = s.flow.startswith(("n", "s", "mm"))  # such as Nm³/h
    return len(s.amounts) > 1 and not is_gas_flow and (from_c2 > 0.8 * s.total or from_c3 > 0.5 * s.total)
