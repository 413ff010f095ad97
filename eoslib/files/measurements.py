"""Measured densities or compressibility factors, from every table in a file, as one set."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from math import floor, log
from pathlib import Path
from statistics import median

import numpy as np

from ..errors import InputError, option, unknown
from ..fluids.ideal_gas import R
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array
from .labels import holds_value, is_lump, is_nothing, loose_number, substance_of
from .measured_tables import Block, Column, blocks_of_sheet, column_of
from .numbers import Cell, decimal_mark
from .sheet import COMMAS, Sheet, check_count
from .tables import read_sheets
from .units import GAUGE_NOTE, find_unit, read_heading, read_quantity, to_si
from .words import pattern, without, words

DENSEST = 2e5  # mol/m³: several times liquid water's
_REMEDY = "Use headings with known units, such as 'T (K)', 'P (bar)', and 'density (kg/m3)' or 'Z'."
Measurement = dict[str, float]  # one row in SI: T, P, density or Z, any components, and the uncertainty in %


@dataclass(frozen=True, eq=False)
class Measurements:
    """T (K), P (Pa), and one of density (kg/m³) and Z; the other is None."""

    T: Array
    P: Array
    density: Array | None
    Z: Array | None
    uncertainty_pct: float | None  # the median of the file's uncertainty column, if it has one
    composition: dict[str, Array]  # any columns headed by a component, as they stand
    notes: tuple[str, ...]

    def mass_density(self, molar_mass: float) -> Array:
        """In kg/m³, whichever of the two was measured."""
        if self.density is not None:
            return self.density
        return self.P * molar_mass / (np.asarray(self.Z) * R * self.T)

    def rows_of(self, gas: Mixture) -> Array:
        """Which measurements are of this gas, judged by the file's composition columns if it has any."""
        fractions, rows = dict(zip(gas.names, gas.fractions)), np.ones(self.T.size, bool)
        for name, values in self.composition.items():
            if not is_lump(name):
                gaps = (np.abs(values / whole - fractions.get(name, 0)) for whole in (1, 100))
                rows &= np.minimum(*gaps) < 0.005
        if not rows.any():
            raise InputError(
                "No measurement is of this gas: the file's composition columns differ from it by over 0.5 mol %."
            )
        return rows


def read_measurements(
    path: str | Path, *, sheet: str | None = None, column: str | None = None, sample: str | None = None
) -> Measurements:
    """Read measured densities or Z, with their temperatures and pressures.

    Args:
        path: of a CSV, TSV, xlsx or xls file whose headings give the units, as in "P (bar)".
        sheet, column: the one sheet to read, and the heading or the letter of the density or Z.
        sample: which gas to read, if the file has several.

    Returns:
        Measurements. They have the arrays `T` (K), `P` (Pa), and `density` (kg/m³) or `Z`; the other is None.

    >>> from eoslib.paths import DATA
    >>> data = read_measurements(DATA / "examples" / "measured.csv")
    >>> data.P[:2], data.density[:2]
    (array([4192000., 7624000.]), array([34.275, 66.394]))
    """
    sheets = read_sheets(path, lambda text: column_of(text).kind, sheet)
    notes = [note for each in sheets for note in each.notes]
    blocks = [block for each in sheets for block in blocks_of_sheet(each, path, len(sheets) > 1)]
    if not blocks:
        raise InputError(f"{path} has no table of measurements. {_REMEDY}")
    check_count(sum(len(block.rows) for block in blocks), "measurements")
    # A table with neither density nor Z holds something else, unless it is the only one.
    measured = [block for block in blocks if any(c.kind in ("density", "Z") for c in block.columns(column))]
    notes += [f"Not read, for want of density or Z: {b.place()}." for b in blocks if b not in measured]
    blocks = _of_one_sample(measured or blocks, sample, path)
    if len(blocks) > 1:
        notes.append(f"The measurements are those of {len(blocks)} tables together.")
    return _pooled({block: dict(_read(block, column, sheets[0], notes)) for block in blocks}, notes)


def _of_one_sample(blocks: list[Block], sample: str | None, path: str | Path) -> list[Block]:
    """The blocks without their averages, and without the rows of other samples."""
    owners = [block.owners() for block in blocks]
    names = list(dict.fromkeys(name for owner in owners for name in owner.values()))
    spellings = [words(sample), without("sample,number", sample), substance_of(sample)] if sample else []
    chosen = next((name for spelt in spellings for name in names if spelt and words(name) == spelt), None)
    # Columns of composition tell the gases apart, and a report goes by those.
    if len(names) > 1 and chosen is None and not all(block.components for block in blocks):
        if sample:
            raise unknown(f"sample in {path}:", sample, names)
        raise InputError(
            f"{path} has measurements of {len(names)} samples ({', '.join(names[:5]):.200}); choose one with"
            " --sample (sample=)."
        )
    for block, owner in zip(blocks, owners):
        block.rows = {line: block.rows[line] for line, name in owner.items() if chosen in (None, name)}
    return [block for block in blocks if block.rows] or blocks[:1]


def _columns(block: Block, chosen: str | None, notes: list[str]) -> list[Column]:
    """The columns of the temperature, of the pressure, and of the density or else of Z."""
    found, columns = block.columns(chosen), []
    for needed in (["temperature"], ["pressure"], ["density", "Z"]):
        if not (fitting := [c for c in found if c.kind in needed]):
            lack = f"a column of {' or '.join(needed)}"
            other = f" Or point to it with {option('column')} (column=)." if len(needed) > 1 else ""
            raise block.error(f"this is no table of measurements without {lack}. {_REMEDY}{other}")
        best, heading = fitting[0], block.headings[fitting[0].at]
        if any(c.rank == best.rank for c in fitting[1:]):
            remedy = (
                f"point to it with {option('column')}" if len(needed) > 1 else "put one table under the other"
            )
            raise block.error(f"there are two columns of {best.kind}; keep one, or {remedy}.")
        if best.kind == "Z" and not find_unit("Z", best.unit):
            raise block.error(f"{heading!r} is in {best.unit}, so it is not Z, which has no unit.")
        if best.doubt or len(fitting) > 1:
            notes.append(f"The {best.kind} is read from the column headed {heading!r:.80}.")
        columns.append(best)
    return columns


def _complete_rows(block: Block, columns: list[Column], notes: list[str]) -> dict[int, list[Cell]]:
    for c in columns[:2]:
        if _fill_down(list(block.rows.values()), c.at):
            notes.append(f"A {c.kind} that is given once is taken to hold for the rows under it.")
    rows = {line: row for line, row in block.rows.items() if not any(is_nothing(row[c.at]) for c in columns)}
    if not rows:
        raise block.error("there is no complete measurement under these headings.")
    if blank := sorted(block.rows.keys() - rows):
        place = f"{block.line_word} {blank[0]}"
        notes.append(f"{len(blank)} measurements with a blank cell were left out, from {place} on.")
    return rows


def _fill_down(rows: list[list[Cell]], j: int) -> bool:
    """Fill a column that gives each value once, at the head of its rows. A stray blank stays blank."""
    given = [row[j] for row in rows if row[j] != ""]
    if len(rows) < 2 * len(given) or not given or rows[0][j] == "" or any(a == b for a, b in pairwise(given)):
        return False
    for above, row in pairwise(rows):
        row[j] = above[j] if row[j] == "" else row[j]
    return True


def _read(
    block: Block, chosen: str | None, sheet: Sheet, notes: list[str]
) -> Iterator[tuple[int, Measurement]]:
    columns = _columns(block, chosen, notes)
    rows, measured = _complete_rows(block, columns, notes), columns[2].kind
    mark = decimal_mark(cell for row in list(rows.values())[:1000] for cell in row)
    width = max(j for j, text in enumerate(block.headings) if text) + 1
    uncertainty = _uncertainty_column(block, measured)
    for line, row in rows.items():
        if not sheet.workbook and any(map(holds_value, row[width:])):
            raise block.error(f"more cells than headings. {COMMAS}", line)
        try:
            cells = [
                read_quantity(c.kind, row[c.at], block.headings[c.at], mark, c.unit, block.gauge)
                for c in columns
            ]
        except InputError as error:
            raise block.error(error, line) from None
        (T, _), (P, pressure_unit), (value, unit) = cells
        if pressure_unit.gauge and GAUGE_NOTE not in notes:
            notes.append(GAUGE_NOTE)
        if measured == "Z" and P / (value * R * T) > DENSEST:
            raise block.error("no fluid has so small a Z here; is this a compressibility in 1/psi?", line)
        point = {"T": T, "P": P} | {name: loose_number(row[j]) for name, j in block.components.items()}
        point |= {"Z": P / (value * R * T)} if unit.name.startswith("mol") else {measured: value}
        u = loose_number(row[uncertainty.at]) if uncertainty else 0
        if uncertainty and uncertainty.unit != "%":
            u = 100 * to_si(u, uncertainty.unit) / value
        yield line, point | {"uncertainty": u}


def _uncertainty_column(block: Block, kind: str) -> Column | None:
    """A column such as 'U_rho_kg_m3', 'u(Z)' or 'uncertainty (%)'."""
    for j, heading in enumerate(block.headings):
        rest = without("uncertainty,percent", heading)
        of, unit = read_heading(rest) or (rest or kind, "")
        found = ("%", False) if "%" in heading else find_unit(kind, unit)
        if pattern("uncertainty").match(words(heading)) and of == kind and found:
            return Column(kind, found[0], 0, j)
    return None


def _states(point: Measurement, components: list[str]) -> Iterator[tuple[float, ...]]:
    """Keys for finding repeated states: the point's cell in each of four offset grids.

    Two points within 0.05 K and 0.05 % in P share at least one key.
    """
    T, P, gas = 10 * point["T"], 1000 * log(point["P"]), [point[name] for name in components]
    for dT, dP in product((0.25, 0.75), repeat=2):
        yield floor(T + dT) - dT, floor(P + dP) - dP, *gas


def _pooled(parts: dict[Block, dict[int, Measurement]], notes: list[str]) -> Measurements:
    """All the rows as one set, if they can be of one gas."""
    points = [point for part in parts.values() for point in part.values()]
    components = [name for name in points[0] if name not in ("T", "P", "density", "Z", "uncertainty")]
    seen: dict[tuple[float, ...], tuple[float, float]] = {}  # the least and the greatest value at each state
    remedy = (
        f"Give each its own file, or a column headed 'sample', or choose one with {option('sheet')} (sheet=)."
    )
    for block, part in parts.items():
        for line, point in part.items():
            if point.keys() != points[0].keys():
                raise block.error(f"this table does not have the first one's quantities. {remedy}")
            for state in _states(point, components):
                values = point.get("density") or point["Z"], *seen.get(state, ())
                seen[state] = min(values), max(values)
                if max(values) > 1.02 * min(values):
                    fault = (
                        "this and an earlier value at the same T and P differ by over 2 %, as two gases do"
                    )
                    raise block.error(f"{fault}. {remedy}", line)
    arrays = {name: np.array([point[name] for point in points]) for name in points[0]}
    known = [point["uncertainty"] for point in points if point["uncertainty"]]
    measured = arrays["T"], arrays["P"], arrays.get("density"), arrays.get("Z")
    composition, uncertainty = {name: arrays[name] for name in components}, median(known) if known else None
    return Measurements(*measured, uncertainty, composition, tuple(dict.fromkeys(notes)))
