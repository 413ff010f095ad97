"""The saturation points that a report quotes. Each is NaN if there is none."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..equilibrium.bubble_dew import bubble_pressure, dew_pressure, dew_temperature
from ..equilibrium.flash import flash
from ..errors import attempt, beyond_range
from ..models.base import Model


def saturation_pressure(equation: Model, T: float, P: float) -> tuple[str, float]:
    """The upper pressure at which there are two phases at T, or the lower if P is below that; after its kind."""

    def solved(find: Callable[..., Any], branch: str = "normal") -> float:
        found = attempt(lambda: find(equation, [T], branch=branch, errors="mask")).answer
        return np.nan if found is None else found.P.filled(np.nan).item()

    if equation.mixture.fractions.max() == 1:
        return "vapour", solved(bubble_pressure)
    if (lower := solved(dew_pressure)) > P:
        return "dew", lower
    if np.isfinite(upper := solved(bubble_pressure)):
        return "bubble", upper
    upper = solved(dew_pressure, "retrograde")
    return ("upper dew", upper) if np.isfinite(upper) else ("dew", lower)


def dew_point(equation: Model, P: float) -> float:
    return attempt(lambda: dew_temperature(equation, P).T).answer or np.nan


def water_dew_point(equation: Model, P: float) -> float:
    """The warmest temperature at which the flash finds free water or ice, whether or not there is a condensate."""
    warm, cold = 640.0, 150.0
    for _ in range(4):  # each round narrows the range 49 times, so it ends at a ten-thousandth of a kelvin
        T = np.linspace(warm, cold, 50)
        with beyond_range():
            is_wet = flash(equation, T, P, errors="mask").water_fraction.filled(0) > 0
        if not is_wet.any():
            return np.nan
        warm, cold = T[max(is_wet.argmax() - 1, 0)], T[is_wet.argmax()]
    return float(cold)
