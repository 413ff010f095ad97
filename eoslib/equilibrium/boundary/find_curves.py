"""Which curves make up this mixture's boundary? One from its dew point at 1 bar, and any that it misses."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

import numpy as np

from ...numerics.arrays import Array
from ...properties.contract import STABLE, OnePhase, TwoPhase
from ..phase_kind import is_aqueous
from ..water import keeps_apart, solver_of
from .continuation import Curve, follow
from .equations import Boundary

P_START, P_MAX = 1e5, 100e6  # Pa
MAX_CURVES = 8  # hydrocarbons, H2S and CO2 may each have a dew line, and then there are the bubble lines
AT_THE_END = 1.01  # a pressure within this factor of a limit has reached it
COLDEST_WATER = 235.0  # K. Below this, the liquid water of GERG-2008 and of BWRS has no meaning.
COLDEST_K, COLDEST_TR = 60.0, 0.3  # the lower of these is below every freezing point

Traced = list[tuple[Curve, Array, Array]]
Function = TypeVar("Function")
# Tracing is slow, so the latest models keep their answers. mypy cannot see that a model is hashable.
remembered: Callable[[Function], Function] = lru_cache(maxsize=32)  # type: ignore[assignment]


def lowest_temperature(model: OnePhase) -> float:
    return min(COLDEST_K, COLDEST_TR * model.kay_constants(model.own_fractions)[0].item())


@remembered
@np.errstate(all="ignore")
def trace(model: TwoPhase, P_min: float) -> Traced:
    """Each curve, metastable stretches included, with which of its points are stable and their FLAGS."""
    boundary, ln_T_min = Boundary(solver_of(model)), np.log(lowest_temperature(model))
    rising = np.eye(len(model.own_fractions) + 3)[:, -1:]
    traced: Traced = []
    corners: list[tuple[Array, ...]] = []

    def finished(Y: Array) -> bool:
        if "water" in model.mixture.substances:  # a curve is of no use once its liquid is free water or ice
            T, P, z, Z, w, Z_new = boundary.unpack(Y)
            is_water = is_aqueous(model, T, P, w, Z_new) | is_aqueous(model, T, P, z, Z)
            if (is_water & (keeps_apart(model, T, z) | (T < COLDEST_WATER))).all():
                return True
        return not (np.log(P_min) < Y[-1, 0] < np.log(P_MAX) and Y[-2, 0] > ln_T_min)

    def add(start: Array | None) -> None:
        if start is None or start[-2, 0] < ln_T_min or any(curve.passes(start) for curve, _, _ in traced):
            return
        curve = follow(boundary, start, rising, finished)
        if start[-1, 0] > np.log(AT_THE_END * P_min):
            curve = curve.after(follow(boundary, start, -rising, finished))
        if curve.Y.shape[1] > 1:
            curve = curve.refined(P_min, P_MAX)
            stable, flagged, third = boundary.examine(curve.Y)
            traced.append((curve, stable, flagged))
            # Where another liquid cuts a dew line short, that liquid's own dew line takes over.
            for k in np.flatnonzero(stable[:-1] & ~stable[1:] & boundary.is_dew(curve.Y[:, :-1])) + 1:
                corners.append((*np.exp(curve.Y[-2:, [k]]), third[:, [k]], np.full(2, STABLE)))

    add(boundary.start(P_START, dew=True))
    if not any(curve.Y[-1, -1] < np.log(AT_THE_END * P_min) and stable[-1] for curve, stable, _ in traced):
        add(boundary.start(P_START, dew=False))
    while corners and len(traced) < MAX_CURVES:
        add(boundary.near(*corners.pop()))
    return traced
