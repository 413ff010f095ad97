"""The saturation points that a report quotes. Each is NaN if there is none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..equilibrium.bubble_dew import bubble_pressure, dew_pressure, dew_temperature
from ..equilibrium.flash import flash
from ..equilibrium.water_content import water_content
from ..errors import attempt
from ..models.base import Model

WATER_DEW_POINTS = np.arange(150.0, 640.0, 2.0)  # K


class SaturationPressure(NamedTuple):
    kind: str  # "bubble", "dew" or "upper dew"; or "vapour", for a pure fluid
    P: float


def _or_nan(solve: Callable[[], Any]) -> Any:
    return np.nan if (found := attempt(solve).answer) is None else found


def saturation_pressure(equation: Model, T: float, P: float) -> SaturationPressure:
    """The upper pressure at which there are two phases at T; or the lower, if P is below that."""

    def solved(find: Callable[..., Any], branch: str = "normal") -> float:
        return _or_nan(lambda: find(equation, [T], branch=branch, errors="mask").P.filled(np.nan).item())

    if equation.mixture.fractions.max() == 1:
        return SaturationPressure("vapour", solved(bubble_pressure))
    if (lower := solved(dew_pressure)) > P:
        return SaturationPressure("dew", lower)
    if np.isfinite(upper := solved(bubble_pressure)):
        return SaturationPressure("bubble", upper)
    upper = solved(dew_pressure, "retrograde")
    return SaturationPressure("upper dew", upper) if np.isfinite(upper) else SaturationPressure("dew", lower)


def dew_point(equation: Model, P: float) -> float:
    """The dew point at this pressure. A second liquid that appears inside a liquid does not count as one."""

    def solve() -> float:
        T = dew_temperature(equation, P).T
        return np.nan if flash(equation, 0.999 * T, P).light_liquid_fraction else T

    return _or_nan(solve)


def water_dew_point(equation: Model, water: float, P: float) -> float:
    """Over liquid water, for a gas that has this mole fraction of it."""
    content = _or_nan(lambda: water_content(equation, WATER_DEW_POINTS, P, errors="mask").filled(1))
    excess = np.log(np.atleast_1d(content) / water)
    if not (rises := np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))).size:
        return np.nan
    pair = slice(rises[-1], rises[-1] + 2)
    return 1 / np.interp(0, excess[pair], 1 / WATER_DEW_POINTS[pair])
