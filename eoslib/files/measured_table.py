"""What does a table of measurements say?

As `table` turns it, each quantity is a row and each measurement is a column. Averages and measurements with a blank
are left out. Words between the measurements are refused, since they may bring other units or another gas.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..fluids.ideal_gas import R
from ..fluids.text.cells import holds_value, is_nothing, loose_number
from ..fluids.text.numbers import decimal_mark
from ..fluids.text.words import pattern, without, words
from .headings import is_summary
from .measured_gases import owners_of, scales_of
from .quantities import is_number, surest, unit_of_row
from .remarks import about_gauge
from .sheet import listed, texts_of
from .table import Row, Table, check_commas
from .units import GAUGE_NOTE, TypedUnit, find_unit, read_heading, read_quantity, to_si

DENSEST = 2e5  # mol/m³: several times liquid water's
_HARMLESS = re.compile(r"(?i)(isotherm|t|temp\w*)?[ :=]*-?[\d.,]+ ?°?[kcf]|#.*")  # "T = 300 K", or a comment


class Point(NamedTuple):
    """One measurement."""

    place: str
    sample: str
    values: dict[str, float]  # T, P, and density or Z, in SI
    gas: dict[str, float]  # mole fractions, if the file gives any
    uncertainty: float  # in %, or 0


def read_points(table: Table, notes: list[str]) -> Iterator[Point]:
    """The table's measurements. What is assumed or left out is added to `notes`."""
    rows = [surest(table, kinds, notes) for kinds in (["temperature"], ["pressure"], ["density", "Z"])]
    if table.turned:
        check_commas(table)
    columns, remarks = _columns_and_remarks(table, notes)
    complete = _complete(table, rows, columns, notes)
    owners, scales = owners_of(table, columns, remarks), scales_of(table, columns, remarks)
    mark = decimal_mark(row.cells[k] for k in complete[:1000] for row in table.rows)
    # A remark on gauge pressure may also stand in a row that is not read, or head an empty one.
    unread = [texts_of(row.cells[k] for k in columns) or [row.label] for row in table.rows if not row.meaning]
    gauge = about_gauge(remarks + [text for texts in unread for text in texts if text[:1].isalpha()])
    units = {row: unit_of_row(row) for row in rows}
    uncertain, its_unit = _uncertainty(table, rows[2].meaning)
    for k in complete:
        try:
            (T, _), (P, pressure_unit), (value, unit) = (
                read_quantity(row.meaning, row.cells[k], own, row.label, mark, gauge)
                for row, own in units.items()
            )
        except InputError as error:
            raise table.error(error, k) from None
        notes += [GAUGE_NOTE] if pressure_unit.gauge else []
        if rows[2].meaning == "Z" and P / (value * R * T) > DENSEST:
            raise table.error("no fluid has so small a Z here; is this a compressibility in 1/psi?", k)
        measured = {"Z": P / (value * R * T)} if unit.name.startswith("mol") else {rows[2].meaning: value}
        gas = {name: scale * loose_number(row.cells[k]) for name, (row, scale) in scales.items()}
        u = loose_number(uncertain.cells[k]) if uncertain else 0
        percent = u if its_unit == "%" else 100 * to_si(u, its_unit) / value
        yield Point(table.where + table.column_place(k), owners[k], {"T": T, "P": P} | measured, gas, percent)


def _columns_and_remarks(table: Table, notes: list[str]) -> tuple[list[int], list[str]]:
    """The measurements, without their averages, and the text of the other lines."""
    lines = list(zip(*(row.cells for row in table.rows)))
    columns = [
        k
        for k in range(table.numeric[0], len(lines))
        if _is_a_measurement([row.cells[k] for row in table.known])
    ]
    headings, remarks = [lines[k] for k in table.naming], []
    for k in sorted(set(range(len(lines))) - set(columns)):
        if lines[k] not in headings and not all(is_nothing(cell) or holds_value(cell) for cell in lines[k]):
            remarks.append(text := " ".join(texts_of(lines[k])))
            if (
                columns
                and columns[0] < k < columns[-1]
                and not (_HARMLESS.fullmatch(text) or is_summary(text))
            ):
                raise table.error(
                    f"{text!r:.80} may begin a second table, or another gas. Delete it, and make one table with a"
                    " column headed 'sample' if there are several gases; or give each table its own sheet.",
                    k,
                )
    if remarks:
        notes.append(f"Not read as measurements: {listed([f'{text!r:.80}' for text in remarks], 5)}.")
    return [k for k in columns if not any(is_summary(c) for c in lines[k][:3] if not holds_value(c))], remarks


def _is_a_measurement(cells: list[str]) -> bool:
    """Whether these cells under the known labels are one. A title such as "Gas, 2" has a number too."""
    return any(map(is_number, cells)) and (is_number(cells[0]) or is_nothing(cells[0]) or all(cells))


def _complete(table: Table, rows: list[Row], columns: list[int], notes: list[str]) -> list[int]:
    """The measurements that have no blank, once a T or P that heads each group of them is filled in."""
    for row in rows[:2]:
        given = [row.cells[k] for k in columns if row.cells[k]]
        if (
            0 < 2 * len(given) <= len(columns)
            and row.cells[columns[0]]
            and all(a != b for a, b in pairwise(given))
        ):
            row.cells = cells = list(row.cells)
            for before, k in pairwise(columns):
                cells[k] = cells[k] or cells[before]
            notes.append(f"A {row.meaning} that is given once is taken to hold for the rows under it.")
    complete = [k for k in columns if not any(is_nothing(row.cells[k]) for row in rows)]
    if not complete:
        raise table.error("there is no complete measurement under these headings.")
    if blank := sorted(set(columns) - set(complete)):
        notes.append(
            f"{len(blank)} measurements with a blank cell were left out, from {table.column_place(blank[0])} on."
        )
    return complete


def _uncertainty(table: Table, kind: str) -> tuple[Row | None, str]:
    """A row such as 'U_rho_kg_m3', 'u(Z)' or 'uncertainty (%)', and its unit."""
    for row in (row for row in table.rows if pattern("uncertainty").match(words(row.label))):
        rest = without("uncertainty,percent", row.label)
        of, written = read_heading(rest)
        unit = TypedUnit("%") if "%" in row.label else find_unit(kind, written)
        if (of == kind or not rest) and unit:
            return row, unit.name
    return None, "%"
