"""The saturation points that a report quotes. Each is NaN if there is none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..equilibrium.bubble_dew import bubble_pressure, dew_pressure, dew_temperature
from ..equilibrium.flash import flash
from ..errors import attempt, beyond_range
from ..models.base import Model

WATER_DEW_POINTS = 640.0, 150.0  # K
STEPS, ROUNDS = 50, 4  # which narrow those to a ten-thousandth of a kelvin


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
    return _or_nan(lambda: dew_temperature(equation, P).T)


def water_dew_point(equation: Model, P: float) -> float:
    """The warmest temperature at which the flash finds free water or ice, whether or not there is a condensate."""
    warm, cold = WATER_DEW_POINTS
    for _ in range(ROUNDS):
        T = np.linspace(warm, cold, STEPS)
        with beyond_range():
            is_wet = flash(equation, T, P, errors="mask").water_fraction.filled(0) > 0
        if not is_wet.any():
            return np.nan
        warm, cold = T[max(is_wet.argmax() - 1, 0)], T[is_wet.argmax()]
    return float(cold)
