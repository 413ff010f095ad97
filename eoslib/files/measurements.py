"""Measured densities or compressibility factors, from every table in a file, as one set."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import floor, log
from pathlib import Path
from statistics import median

import numpy as np

from ..errors import InputError, option
from ..fluids.ideal_gas import R
from ..fluids.mixture import Mixture
from ..fluids.text.labels import is_lump, substance_of
from ..fluids.text.words import without, words
from ..numerics.arrays import Array
from .grid import read_sheets
from .measured_table import Point, read_points
from .quantities import REMEDY, is_number, quantity_of, unit_in
from .sheet import MAX_RECORDS, check_limit, points_to, texts_of
from .table import Table, find_table


@dataclass(frozen=True, eq=False)
class Measurements:
    """T (K), P (Pa), and one of density (kg/m³) and Z; the other is None."""

    T: Array
    P: Array
    density: Array | None
    Z: Array | None
    uncertainty_pct: float | None  # the median of the file's uncertainty column, if it has one
    composition: dict[str, Array]  # any columns headed by a component, as mole fractions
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
                rows &= np.abs(values - fractions.get(name, 0)) < 0.005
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
    sheets = read_sheets(path, quantity_of, sheet)
    where = {each: f"{path}, sheet {each.name}, " if len(sheets) > 1 else f"{path}, " for each in sheets}
    found = (find_table(each, where[each], quantity_of, is_number) for each in sheets)
    tables = [_pointed_to(t, column) for t in found if t and len({row.meaning for row in t.known}) > 1]
    if not tables:
        raise InputError(f"{path} has no table of measurements. {REMEDY}")
    check_limit(sum(len(table.numeric) for table in tables), MAX_RECORDS, "measurements")
    # A table with neither density nor Z holds something else, unless it is the only one.
    measured = [t for t in tables if any(row.meaning in ("density", "Z") for row in t.known)] or tables
    notes = [note for each in sheets for note in each.notes]
    notes += [
        f"Sheet {t.sheet.name} has no density or Z, and was not read." for t in tables if t not in measured
    ]
    points = _of_one_sample(
        [point for table in measured for point in read_points(table, notes)], sample, path
    )
    _check_one_gas(points)
    values = {name: np.array([point.values[name] for point in points]) for name in points[0].values}
    composition = {name: np.array([point.gas[name] for point in points]) for name in points[0].gas}
    known = [point.uncertainty for point in points if point.uncertainty]
    arrays = values["T"], values["P"], values.get("density"), values.get("Z")
    return Measurements(*arrays, median(known) if known else None, composition, tuple(texts_of(notes)))


def _pointed_to(table: Table, column: str | None) -> Table:
    """The table with no other density or Z than the user's `column`, if that is given."""
    for row in (row for row in table.rows if column and row.meaning not in ("temperature", "pressure")):
        kind = "density" if "density" in (row.meaning, unit_in(row.label)[0]) else "Z"
        row.meaning = kind if points_to(str(column), row.index, [row.cells[k] for k in table.naming]) else ""
    return replace(table)  # which finds its known rows afresh


def _of_one_sample(points: list[Point], sample: str | None, path: str | Path) -> list[Point]:
    names = list(dict.fromkeys(point.sample for point in points))
    spellings: list[Callable[[str], object]] = [words, partial(without, "sample,number"), substance_of]
    for spelt, name in product(spellings, names):
        if sample and spelt(sample) and spelt(sample) == spelt(name):
            return [point for point in points if point.sample == name]
    # Columns of composition may tell the samples apart, and then a report goes by those.
    gases = {(tuple(point.gas.values()), point.sample) for point in points}
    if len(names) > 1 and (len(dict(gases)) < len(gases) or not all(point.gas for point in points)):
        raise InputError(
            f"{path} has measurements of {len(names)} samples ({', '.join(names[:5]):.200}); choose one with"
            " --sample (sample=)."
        )
    return points


def _check_one_gas(points: list[Point]) -> None:
    """Refuse tables of different quantities, and values at one state that are too far apart for one gas."""
    remedy = (
        f"Give each its own file, or a column headed 'sample', or choose one with {option('sheet')} (sheet=)."
    )
    seen: dict[tuple[object, ...], tuple[float, ...]] = {}  # the least and the greatest value at each state
    for place, _, values, gas, _ in points:
        if values.keys() != points[0].values.keys() or gas.keys() != points[0].gas.keys():
            raise InputError(f"{place}: this table does not have the first one's quantities. {remedy}")
        T, P, value = values.values()
        fractions = sorted(gas.items())
        # Two states within 0.05 K and 0.05 % in P share a cell in at least one of four offset grids.
        for dT, dP in product((0.25, 0.75), repeat=2):
            state = floor(10 * T + dT) - dT, floor(1000 * log(P) + dP) - dP, *fractions
            found = value, *seen.get(state, ())
            seen[state] = min(found), max(found)
            if max(found) > 1.02 * min(found):
                raise InputError(
                    f"{place}: this and an earlier value at the same T and P differ by over 2 %, as two gases do."
                    f" {remedy}"
                )
