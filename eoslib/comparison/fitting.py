"""Fitting a binary's kij to measurements."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from ..equilibrium.boundary.continuation import crossings
from ..equilibrium.pxy import isotherm_curves
from ..errors import ConvergenceError, InputError, NoSolutionError
from ..fluids.mixture import Mixture
from ..models import model
from ..numerics.arrays import Array, finite, flatten, name_states

LIMIT = 0.7  # the search is for |kij| below this


@dataclass(frozen=True)
class KijFit:
    """A fitted kij with its standard error. The errors are mean absolute deviations, in %."""

    kij: float
    uncertainty: float
    error_pct: float
    held_out_error_pct: float  # each point predicted by a fit that left its block out
    error_at_zero_pct: float
    points: int
    beyond_critical: int  # bubble points past the model's critical composition, compared with its critical P


def fit_kij(
    name: str,
    pair: tuple[Any, Any],
    T: ArrayLike,
    P: ArrayLike,
    x: ArrayLike,
    *,
    density: ArrayLike | None = None,
    folds: int = 3,
) -> KijFit:
    """Fit the kij of two components to measured bubble pressures, or to measured densities.

    Args:
        name: of a cubic, such as "PR".
        pair: the two components, such as ("CO2", "CH4").
        T, P: of each measurement (K and Pa). Without `density`, P is the bubble pressure.
        x: the first component's mole fraction, in the liquid if P is a bubble pressure.
        density: the measured densities (kg/m³), if those are to be fitted.
        folds: the points are sorted by T and cut into this many blocks. Each is then predicted from the others.

    Returns:
        A KijFit. It has `kij`, its standard error `uncertainty`, and the mean errors `error_pct`, `error_at_zero_pct`
        and `held_out_error_pct`. Of its `points`, `beyond_critical` lie past the model's critical composition.

    >>> import eoslib
    >>> x = [0.1, 0.2, 0.3]  # with calculated pressures in place of measurements, so that the answer is known
    >>> models = [eoslib.model("PR", eoslib.Mixture({"CH4": each, "CO2": 1 - each}), kij=0.1) for each in x]
    >>> P = [eoslib.bubble_pressure(each, 250).P for each in models]
    >>> round(fit_kij("PR", ("CH4", "CO2"), 250, P, x).kij, 3)
    0.1
    """
    if len(pair) != 2 or pair[0] == pair[1]:
        raise InputError(f"pair must name two different components; got {pair!r}.")
    gas = Mixture(dict.fromkeys(pair, 0.5))
    T, P = finite(T, "T", "K"), finite(P, "P", "Pa (absolute)")
    measured = P if density is None else finite(density, "density", "kg/m³")
    _, (T, P, x, measured) = flatten(T, P, finite(x, "x", "mole fractions", positive=False), measured)
    if ((x < 0) | (x > 1)).any():
        raise InputError("x must be mole fractions between 0 and 1, not percentages.")
    if not 2 <= folds <= T.size or T.size < 3:
        raise InputError(
            f"A fit needs 3 points or more, and from 2 folds to one a point; got {T.size} and {folds}."
        )
    beyond = np.zeros(T.size, bool)

    def errors(kij: float, k: Array) -> Array:
        candidate = model(name, gas, kij=kij)
        with np.errstate(all="ignore"):
            if density is None:
                values, beyond[k] = _bubble_pressures(candidate, T[k], x[k])
            else:
                both = np.array([x[k], 1 - x[k]])
                Z = candidate.z_factor(T[k], P[k], both)
                values = gas.molar_masses @ both * P[k] / (Z * candidate.R * T[k])
        if np.isnan(values).any():
            raise NoSolutionError(
                f"With kij = {kij:.3g}, {name} has no value for the point at "
                f"{name_states(T[k], P[k], np.isnan(values))}; check it or leave it out."
            )
        return values / measured[k] - 1

    every = np.arange(T.size)
    best = _least_squares(errors, every, 0.05)
    blocks = np.array_split(np.lexsort((x, T.round())), folds)
    held_out = [errors(_least_squares(errors, np.setdiff1d(every, k), best[0])[0], k) for k in blocks]
    at_zero, at_best = errors(0.0, every), errors(best[0], every)
    error, held_out_error, error_at_zero = (
        float(100 * np.abs(e).mean()) for e in (at_best, np.concatenate(held_out), at_zero)
    )
    return KijFit(*best, error, held_out_error, error_at_zero, T.size, int(beyond.sum()))


def _least_squares(errors: Callable[[float, Array], Array], k: Array, start: float) -> tuple[float, float]:
    """kij and its standard error."""
    # Solving for 1 + kij makes scipy's relative difference step an absolute one.
    fit = least_squares(
        lambda shifted: errors(shifted[0] - 1, k),
        [1 + start],
        bounds=(1 - LIMIT, 1 + LIMIT),
        diff_step=1e-5,
        xtol=1e-6,
        gtol=1e-14,
        max_nfev=40,
    )
    kij, information = float(fit.x[0] - 1), float((fit.jac**2).sum())
    if information < 1e-10:
        raise NoSolutionError(
            "These points do not depend on kij; add points at which both components are present."
        )
    if not fit.success or abs(kij) > 0.99 * LIMIT:
        raise ConvergenceError(
            f"No kij between {-LIMIT} and {LIMIT} fits; check the units and which component x is."
        )
    return kij, float(np.sqrt(2 * fit.cost / max(k.size - 1, 1) / information))


def _bubble_pressures(candidate: Any, T: Array, x: Array) -> tuple[Array, Array]:
    """Bubble pressures, continued past the critical composition by the critical pressure."""
    P, beyond = np.full(T.size, np.nan), np.zeros(T.size, bool)
    for temperature in np.unique(T):
        k = np.flatnonzero(temperature == T)
        critical: list[tuple[float, float]] = []
        for curve in isotherm_curves(candidate, temperature):
            starts_with_first = curve.boundary.unpack(curve.Y[:, :1])[2][0] > 0.5
            dissolved = np.where(starts_with_first, 1 - x[k], x[k])
            which, Y, _, converged = crossings(curve, -2, dissolved.clip(1e-9, 1 - 1e-9))
            bubble = converged & ~curve.boundary.is_dew(Y)
            P[k[which[bubble]]] = np.exp(Y[-1, bubble])
            _, P_critical, x_critical, *_ = curve.boundary.unpack(curve.critical_points()[1])
            critical += zip(x_critical[0], P_critical)
        for j in k[np.isnan(P[k])] if critical else ():
            P[j], beyond[j] = min(critical, key=lambda point: abs(point[0] - x[j]))[1], True
    return P, beyond
