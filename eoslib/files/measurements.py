"""Measured densities or compressibility factors, from every table in a file, as one set."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Iterator
from dataclasses import dataclass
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
from .measured_table import REMEDY, MeasuredTable, Point, column_of, find_table
from .sheet import check_count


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
    sheets = read_sheets(path, lambda text: column_of(text).kind, sheet)
    notes = [note for each in sheets for note in each.notes]
    tables = [table for each in sheets if (table := find_table(each, path, len(sheets) > 1, column))]
    if not tables:
        raise InputError(f"{path} has no table of measurements. {REMEDY}")
    check_count(sum(len(table.rows) for table in tables), "measurements")
    # A table with neither density nor Z holds something else, unless it is the only one.
    measured = [table for table in tables if any(c.kind in ("density", "Z") for c in table.known)] or tables
    notes += [f"Not read, for want of density or Z: {t.place()}." for t in tables if t not in measured]
    tables = _of_one_sample(measured, sample, path)
    if len(tables) > 1:
        notes.append(f"The measurements are those of {len(tables)} tables together.")
    return _pooled({table: dict(table.points(notes)) for table in tables}, notes)


def _of_one_sample(tables: list[MeasuredTable], sample: str | None, path: str | Path) -> list[MeasuredTable]:
    """The tables without the rows of other samples."""
    owners = {table: table.owners() for table in tables}
    names = list(dict.fromkeys(name for owner in owners.values() for name in owner.values()))
    spellings = [words(sample), without("sample,number", sample), substance_of(sample)] if sample else []
    chosen = next(
        (
            name
            for spelt in spellings
            for name in names
            if spelt and spelt in (words(name), without("sample,number", name), substance_of(name))
        ),
        None,
    )
    # Columns of composition may tell the samples apart, and then a report goes by those.
    gases = {(name, t.gas_in(line)) for t, owner in owners.items() for line, name in owner.items()}
    if (
        len(names) > 1
        and chosen is None
        and (len(gases) > len({gas for _, gas in gases}) or not all(t.components for t in tables))
    ):
        raise InputError(
            f"{path} has measurements of {len(names)} samples ({', '.join(names[:5]):.200}); choose one with"
            " --sample (sample=)."
        )
    for table, owner in owners.items():
        table.rows = {line: table.rows[line] for line, name in owner.items() if chosen in (None, name)}
    return [table for table in tables if table.rows] or tables[:1]


def _states(point: Point, components: list[str]) -> Iterator[tuple[float, ...]]:
    """Keys for finding repeated states: the point's cell in each of four offset grids.

    Two points within 0.05 K and 0.05 % in P share at least one key.
    """
    T, P, gas = 10 * point["T"], 1000 * log(point["P"]), [point[name] for name in components]
    for dT, dP in product((0.25, 0.75), repeat=2):
        yield floor(T + dT) - dT, floor(P + dP) - dP, *gas


def _pooled(parts: dict[MeasuredTable, dict[int, Point]], notes: list[str]) -> Measurements:
    """All the rows as one set, if they can be of one gas."""
    points = [point for part in parts.values() for point in part.values()]
    components = list(next(iter(parts)).components)
    seen: dict[tuple[float, ...], tuple[float, float]] = {}  # the least and the greatest value at each state
    remedy = (
        f"Give each its own file, or a column headed 'sample', or choose one with {option('sheet')} (sheet=)."
    )
    for table, part in parts.items():
        for line, point in part.items():
            if point.keys() != points[0].keys():
                raise table.error(f"this table does not have the first one's quantities. {remedy}")
            for state in _states(point, components):
                values = point.get("density") or point["Z"], *seen.get(state, ())
                seen[state] = min(values), max(values)
                if max(values) > 1.02 * min(values):
                    fault = (
                        "this and an earlier value at the same T and P differ by over 2 %, as two gases do"
                    )
                    raise table.error(f"{fault}. {remedy}", line)
    arrays = {name: np.array([point[name] for point in points]) for name in points[0]}
    known = [point["uncertainty"] for point in points if point["uncertainty"]]
    measured = arrays["T"], arrays["P"], arrays.get("density"), arrays.get("Z")
    composition, uncertainty = {name: arrays[name] for name in components}, median(known) if known else None
    return Measurements(*measured, uncertainty, composition, tuple(dict.fromkeys(notes)))
