"""Polynomials in T and P over a window, with their own sets for liquid, boiling and vapour."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import groupby, repeat, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..equilibrium.flash import flash
from ..equilibrium.phase_kind import for_equilibrium
from ..errors import InputError, NoSolutionError, check_choice, check_errors
from ..models.base import Model
from ..numerics.arrays import Array, finite, in_blocks, name_states, restore, states
from .obstacles import Obstacle, Span, check_answered, landmarks, windows_beside
from .patches import NAMES, POWERS, Patch, fit_patch
from .pieces import COLUMNS, NO_NATURAL_ZERO, PROPERTIES, check_tolerance, cut_until_within, flash_table
from .regions import EDGE_DEGREE, Region, horner, regions
from .workbook import METRIC, workbook

LIMITS = {"T_range": (1, 2000, "K", "(120, 260)"), "P_range": (1, 1e9, "Pa", "(1e5, 8e5)")}


@dataclass(frozen=True, repr=False)
class Window:
    """What `fit_window` returns. At any one pressure, its `pieces` come in order of temperature."""

    model: Model
    T_range: Span
    P_range: Span
    regions: list[Region]  # before any was cut, so that their curved edges are the phase boundaries
    pieces: list[Patch]

    def __call__(self, name: str, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Any:
        """A fitted property at T (K) and P (Pa), which may be arrays.

        `name` is "Z", "density" (kg/m³), "enthalpy" (J/kg), "entropy" or "cp" (J/(kg K)), or "speed_of_sound" (m/s).
        Two phases have no cp or speed of sound. With errors="mask", such a state is masked and not refused,
        and so is one outside the window.
        """
        check_choice("property", name, PROPERTIES)
        shape, T, P = self._states(T, P, errors)
        fitted, values = "Z" if name == "density" else name, np.full(T.size, np.nan)
        for piece, k in self.located(T, P):
            if fitted in piece.coefficients:
                values[k] = in_blocks(partial(piece, fitted), T[k], P[k])
        if name == "density":
            values = P / (values * self.gas_constant * T)
        if errors == "raise" and np.isnan(values).any():
            where = name_states(T, P, np.isnan(values))
            raise NoSolutionError(
                f"There are two phases at {where}, so no {name}; errors='mask' keeps the rest."
            )
        return restore(values, shape, np.isnan(values) if errors == "mask" else None)

    def phase(self, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Any:
        """The flash's name for the phase. Where no boundary parts two names, it has both, as in "dense or vapor"."""
        shape, T, P = self._states(T, P, errors)
        names = np.full(T.size, "", object)
        for piece, k in self.located(T, P):
            names[k] = piece.phase
        return restore(names, shape, names == "" if errors == "mask" else None)

    def _states(self, T: ArrayLike, P: ArrayLike, errors: str) -> tuple[tuple[int, ...], Array, Array]:
        """The shape of the input, and T and P as flat arrays. T is NaN outside the window, allowing for rounding."""
        check_errors(errors)
        shape, (T, P) = states(T, P)
        inside = np.ones(T.size, bool)
        for values, (low, high) in ((T, self.T_range), (P, self.P_range)):
            inside &= (values >= low * (1 - 1e-12)) & (values <= high * (1 + 1e-12))
        if errors == "raise" and not inside.all():
            raise InputError(
                f"The polynomials hold for {self._extent}, but not at {name_states(T, P, ~inside)}."
                " Fit a wider window, or pass errors='mask'."
            )
        return shape, np.where(inside, T.clip(*self.T_range), np.nan), P.clip(*self.P_range)

    def located(self, T: Array, P: Array) -> Iterator[tuple[Patch, Array]]:
        """Each piece, with the states that lie in it. At one pressure, the pieces are tried from the coldest up."""
        left = np.ones(T.size, bool)
        for (low, high), pieces in groupby(
            self.pieces, lambda piece: (piece.region.P_low, piece.region.P_high)
        ):
            k = np.flatnonzero(left & (low <= P) & (high >= P))
            for piece in pieces:
                warm = piece.region.warm
                own = T[k] <= (horner(warm, piece.region.y(P[k])) if len(warm) > 1 else warm[0])
                yield piece, (taken := k[own])
                left[taken], k = False, k[~own]

    @property
    def gas_constant(self) -> float:
        """R over the molar mass, in J/(kg K)."""
        return self.model.R / self.model.mixture.molar_mass

    @property
    def worst_errors(self) -> dict[str, float]:
        """Of each property, as a fraction. For enthalpy and entropy it is of their change over the window."""
        found = pd.DataFrame([piece.errors for piece in self.pieces]).max().to_dict()
        found["density"] = found["Z"] / (1 - found["Z"])
        return {name: found[name] for name in PROPERTIES if name in found}

    def to_frame(self) -> pd.DataFrame:
        """The coefficients, in a row for each property and piece. The manual gives the formula that uses them.

        For cp and the speed of sound, they are NaN where there are two phases.
        """
        return pd.DataFrame(
            self._row(name, number, piece) for name in NAMES for number, piece in enumerate(self.pieces, 1)
        )

    def to_workbook(self, path: str | Path) -> None:
        """Write an .xlsx file in which to type T (K) and P (bar), and read the properties."""
        Path(path).write_bytes(workbook(" + ".join(self.model.mixture.names), METRIC, self))

    def _row(self, name: str, number: int, piece: Patch) -> dict[str, Any]:
        region = piece.region
        return {
            "piece": number,
            "property": COLUMNS[name],
            "phase": piece.phase,
            "R_J_kgK": self.gas_constant,
            "T_min_K": self.T_range[0],
            "T_max_K": self.T_range[1],
            "P_from_Pa": region.P_low,
            "P_to_Pa": region.P_high,
            **{f"a{k}": c for k, c in zip_longest(range(EDGE_DEGREE + 1), region.cold, fillvalue=0.0)},
            **{f"b{k}": c for k, c in zip_longest(range(EDGE_DEGREE + 1), region.warm, fillvalue=0.0)},
            **{f"c{i}{j}": c for (i, j), c in zip(POWERS, piece.coefficients.get(name, repeat(np.nan)))},
            "worst_error_pct": float(f"{100 * piece.errors.get(name, np.nan):.3g}"),
            "fitted_to": self.model.name,
            "outside_range": piece.outside_range,
            "caution": "; ".join(piece.cautions),
        }

    @property
    def _extent(self) -> str:
        return "{:g} to {:g} K and {:g} to {:g} Pa".format(*self.T_range, *self.P_range)

    def __repr__(self) -> str:
        error = f"density within {100 * self.worst_errors['density']:.2g} %"
        return f"<polynomials fitted to {self.model.name} for {self._extent}: {len(self.pieces)} piece(s), {error}>"


def fit_window(
    model: Model, T_range: Sequence[float], P_range: Sequence[float], tolerance: float = 0.001
) -> Window:
    """Fit polynomials in T and P to Z, density, enthalpy, entropy, cp and the speed of sound.

    If that cannot be done, as round a critical point, a NoSolutionError says why and names a window that can.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T_range, P_range: the lowest and the highest temperature (K) and absolute pressure (Pa).
        tolerance: the largest error, as a fraction of the model's value. For enthalpy and entropy it is a
            fraction of their change over the whole range.

    Returns:
        A Window, which is called as `fitted("density", T, P)`. Its values are per kilogram. It also has
        `phase(T, P)`, `worst_errors`, `to_frame()` for the coefficients, and `to_workbook(path)`.

    >>> import eoslib
    >>> lpg = fit_window(eoslib.model("PR", eoslib.Mixture({"C3": 60, "nC4": 40})), (250, 330), (2e5, 15e5))
    >>> lpg.phase(295, 5e5), round(lpg("density", 250, 5e5))
    ('two-phase', 626)
    """
    for_equilibrium(model, "a window through its changes of phase", ideal=True)
    window = _checked("T_range", T_range), _checked("P_range", P_range)
    check_tolerance(tolerance)
    flash(model, *np.meshgrid(*window), errors="mask")  # it warns of a range or a phase that is not covered
    known = landmarks(model)
    try:
        return _fit(model, *window, tolerance, known)
    except Obstacle as obstacle:
        for smaller in windows_beside(obstacle, *window):
            with suppress(Obstacle):
                _fit(model, *smaller, tolerance, known)
                obstacle.instead = smaller
                break
        raise obstacle from None


def _checked(name: str, ends: Sequence[float]) -> Span:
    least, most, unit, example = LIMITS[name]
    values = finite(ends, f"Each end of {name}", unit)
    if values.shape != (2,) or not values[1] > (1 + 1e-5) * values[0]:
        raise InputError(f"Give {name} as a lower and then a higher value in {unit}, as in {example}.")
    low, high = values.tolist()
    if low < least or high > most:
        raise InputError(f"{name} must lie from {least:g} to {most:g} {unit}; got {low:g} to {high:g}.")
    return low, high


def _fit(model: Model, T_range: Span, P_range: Span, tolerance: float, known: list[Obstacle]) -> Window:
    for obstacle in known:
        if T_range[0] <= obstacle.T <= T_range[1] and P_range[0] <= obstacle.P <= P_range[1]:
            raise obstacle
    T, P = np.reshape(np.meshgrid(T_range, P_range), (2, -1))
    corners = flash_table(model, T, P, NO_NATURAL_ZERO)
    check_answered(model, corners)
    scales = {name: np.ptp(corners[COLUMNS[name]]) for name in NO_NATURAL_ZERO}
    found = regions(model, T_range, P_range)
    pieces = cut_until_within(tolerance, found, lambda region: fit_patch(model, region, scales))
    return Window(model, T_range, P_range, found, pieces)
