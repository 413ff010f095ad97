"""Polynomials in T for density, enthalpy and entropy along an isobar."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..equilibrium.flash import flash
from ..equilibrium.phase_kind import for_equilibrium
from ..errors import InputError, NoSolutionError, check_choice
from ..models.base import Model
from ..numerics.arrays import Array, finite
from .cubics import DECIMALS, NARROWEST, NODES, CubicSection, fit_sections, spreadsheet_row
from .obstacles import Obstacle, check_answered
from .phase_changes import along_isobars
from .pieces import COLUMNS, INSET, NO_NATURAL_ZERO, check_tolerance, flash_table

FITTED = "density", "enthalpy", "entropy"
SEARCHED = 400  # temperatures at which a change of phase is looked for


def isobar_table(model: Model, P: float, T: Array) -> pd.DataFrame:
    return flash_table(model, T, P, FITTED).drop(columns="cautions")


@dataclass(frozen=True)
class Isobar:
    """What `fit_isobar` returns. `breaks` are the two ends of the range, and each change of phase between them."""

    model: Model
    P: float
    breaks: list[float]
    sections: dict[str, list[CubicSection]] = field(repr=False)

    def __call__(self, name: str, T: ArrayLike) -> Array:
        """The fitted "density" (kg/m³), "enthalpy" (J/kg) or "entropy" (J/(kg K)) at T (K)."""
        check_choice("property", name, FITTED)
        T, sections = finite(T, "T", "K"), self.sections[name]
        if (np.clip(T, self.breaks[0] - INSET, self.breaks[-1] + INSET) != T).any():
            raise InputError(
                f"The polynomials hold from {self.breaks[0]:g} to {self.breaks[-1]:g} K; fit a wider range."
            )
        place = np.searchsorted([section.high for section in sections[:-1]], T)
        return np.piecewise(T, [place == k for k in range(len(sections))], sections)[()]

    def table(self, rows: int = 17) -> pd.DataFrame:
        """The flash's own values at even steps, and on both sides of each change of phase."""
        sides = [T + step for T in self.breaks[1:-1] for step in (-INSET, INSET)]
        return isobar_table(
            self.model, self.P, np.union1d(np.linspace(self.breaks[0], self.breaks[-1], rows), sides)
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each property and section. Saved as CSV with no index, it is a working spreadsheet."""
        listed = [(name, section) for name, sections in self.sections.items() for section in sections]
        probes = np.array([np.linspace(s.low, s.high, 21)[1:-1] for _, s in listed])
        flashed = isobar_table(self.model, self.P, np.unique(probes)).set_index("T_K")
        rows = []
        for row, ((name, section), T) in enumerate(zip(listed, probes), 2):
            inside = flashed.loc[T]
            rows.append(
                spreadsheet_row(section, row, "fitted_value")
                | {"property": COLUMNS[name], "phase": " to ".join(inside["phase"].unique())}
                | {"worst_error_pct": float(f"{100 * section.worst_error:.3g}")}
                | {"polynomial_gives": "1/value" if section.reciprocal else "value"}
                | {f"c{power}": c for power, c in enumerate(section.coefficients)}
                | {"fitted_to": self.model.name, "P_Pa": self.P, "outside_range": self._outside(section)}
                | {"caution": max(inside["caution"], key=len)}
            )
        return pd.DataFrame(rows)

    def _outside(self, section: CubicSection) -> bool:
        T = section.low + NODES * (section.high - section.low)
        Z = self.P * self.model.mixture.molar_mass / (self("density", T) * self.model.R * T)
        return bool(self.model.range.excludes(T, np.full(T.size, self.P), Z).any())


def fit_isobar(model: Model, P: float, T_range: Sequence[float], tolerance: float = 0.005) -> Isobar:
    """Fit cubics in T to density, enthalpy and entropy at one pressure, through any change of phase.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: one absolute pressure (Pa).
        T_range: the lowest and the highest temperature (K).
        tolerance: the largest error, as a fraction of the model's value. For enthalpy and entropy it is a
            fraction of their change over the whole range.

    Returns:
        An Isobar, which is called as `fitted("density", T)`. Its values are per kilogram. It has the temperatures
        of its `breaks`, and `to_frame()` gives its coefficients.

    >>> import eoslib
    >>> lpg = fit_isobar(eoslib.model("PR", eoslib.Mixture({"C3": 60, "nC4": 40})), 5e5, (250, 330))
    >>> [round(T, 2) for T in lpg.breaks], round(float(lpg("density", 250)))
    ([250.0, 288.23, 301.75, 330.0], 626)
    """
    for_equilibrium(model, "an isobar through its changes of phase", ideal=True)
    pressure, ends = finite(P, "P", "Pa (absolute)"), finite(T_range, "T_range", "K")
    if pressure.ndim or ends.shape != (2,) or not ends[1] - ends[0] > 100 * NARROWEST:
        raise InputError("Give one P, and T_range as a lower and a higher temperature, as in (250, 330).")
    check_tolerance(tolerance)
    P, (low, high) = float(pressure), ends.round(DECIMALS).tolist()

    flash(model, ends, P, errors="mask")  # it warns of a range or a phase that the model does not cover
    (changes,) = along_isobars(model, [P], np.linspace(low, high, SEARCHED))
    breaks = [low, *(round(T, DECIMALS) for T in changes if low + INSET < T < high - INSET), high]

    @cache  # the three properties try many of the same sections
    def flashed(*T: float) -> pd.DataFrame:
        table = isobar_table(model, P, np.array(T))
        check_answered(model, table)
        return table

    def fit(name: str) -> list[CubicSection]:
        scale = np.ptp(flashed(*ends)[COLUMNS[name]]) if name in NO_NATURAL_ZERO else None
        return fit_sections(lambda T: flashed(*T)[COLUMNS[name]].to_numpy(), breaks, tolerance, scale)

    try:
        return Isobar(model, P, breaks, {name: fit(name) for name in FITTED})
    except Obstacle as obstacle:
        raise NoSolutionError(
            f"At {obstacle.T:.6g} K on this isobar, {obstacle.cause}; choose another range or model."
        ) from None
