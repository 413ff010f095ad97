"""The densities at which an isotherm reaches a given pressure.

Only an isotherm's first and last rising stretches are fluids: between them, a multiparameter equation has
wild loops with roots of their own. The vapour's stretch is concave and the liquid's convex, so Newton's method
walks in from either end without passing the root. A walk that meets a falling isotherm first has no root.

Here δ is the density over the pseudo-critical density, and the pressure is p = δZ.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..numerics.arrays import Array

# Given δ and the indices of the states that it belongs to, return Z and dp/dδ. NaN means "below the covolume".
Isotherms = Callable[[Array, Any], tuple[Array, Array]]

LIQUID_START = 3.0  # about the density of a liquid at its triple point
DENSEST = 5.0  # above that of any liquid
CONCAVE = 0.5  # a cold vapour's slope falls all the way to here, so one that rises is on a wild loop
CONVEX = 1.4  # no vapour's stretch ends above this, and no liquid's below CONCAVE
CROSSED = np.inf  # so a walk that gets that far has met no loop, and can leave the root to its partner
# A step is this share of the way to δ = 1, where the loops are, or else the least.
STRIDE, LEAST_STRIDE = 0.35, 0.15
LAST_STEP = 1e-7  # relative. Newton's method squares the error, so this step leaves only rounding.
ROUNDING = 1e-14  # relative, in p. At a critical point the steps stall before they get small.
SLOPE_NOISE = 1e-6  # the slope may come from a finite difference
RETREAT = 0.85  # from a start that is below the covolume, in steps that stay on the liquid's stretch
MAX_STEPS = 100
ROUGH_STEPS = 3
MANY_STATES = 500  # with fewer, the time goes on calling numpy and not on arithmetic


def outer_densities(
    isotherms: Isotherms, p: Array, cold: Array, liquid: bool = True, rough: bool = False
) -> Array:
    """δ on the vapour's stretch and on the liquid's, or NaN: shape (2, N).

    An isotherm that is not `cold` has no loop, so one walk in long strides finds its only root.
    An equation with no `liquid` has only its first stretch. Pass `rough` if the isotherms also take single
    precision, and a slice for their indices.
    """
    every, second = np.arange(p.size), np.flatnonzero(cold & liquid)
    state = np.concatenate([every, second])
    from_above, paired = np.arange(state.size) >= p.size, cold[state] & liquid
    start = np.where(from_above, LIQUID_START, np.minimum(p[state], _stride(0, cold[state])))
    if rough and np.count_nonzero(~cold) > MANY_STATES:
        start[: p.size] = _rough_roots(isotherms, p, start[: p.size], ~cold)
    found = _walk(isotherms, state, p[state], start, from_above, cold[state], paired)
    delta = np.array([found[: p.size], found[: p.size]])
    delta[1, second] = found[p.size :]
    delta = np.where(delta == CROSSED, delta[::-1], delta)
    # What is left is no ordinary fluid: it has a loop when hot, or no attraction when cold.
    if liquid and (lost := np.flatnonzero(~np.isfinite(delta).any(axis=0))).size:
        yes = np.ones(lost.size, bool)
        delta[:, lost] = np.nan
        delta[1, lost] = _walk(
            isotherms, lost, p[lost], LIQUID_START * yes, liquid=yes, cold=yes, paired=~yes
        )
    return delta


def _rough_roots(isotherms: Isotherms, p: Array, start: Array, hot: Array) -> Array:
    """Better starts for the hot states, from Newton's method in single precision, which is twice as fast.

    A hot isotherm has one root, so the start cannot change the answer. A state whose steps go astray keeps its start.
    """
    delta, p = start.astype(np.float32), p.astype(np.float32)
    for _ in range(ROUGH_STEPS):
        Z, slope = isotherms(delta, slice(None))
        step = (p - delta * Z) / slope
        hot = hot & (slope > 0) & (np.abs(step) < delta)
        delta += step
    return np.where(hot, delta, start)


def _stride(delta: Array | float, cold: Array) -> Array:
    return np.where(cold, np.maximum(LEAST_STRIDE, STRIDE * np.abs(delta - 1)), LIQUID_START / 2)


def _walk(
    isotherms: Isotherms, state: Array, p: Array, delta: Array, liquid: Array, cold: Array, paired: Array
) -> Array:
    """The root of each walk that starts at `delta`. A `paired` one has a partner that comes from the other end."""
    root, active = np.full(p.size, np.nan), np.arange(p.size)
    low, high, last_slope = np.zeros(p.size), np.full(p.size, DENSEST), np.ones(p.size)
    climbing = liquid  # a very cold liquid's stretch begins above LIQUID_START
    for _ in range(MAX_STEPS):
        if not active.size:
            break
        Z, slope = isotherms(delta, state)
        excess = delta * Z - p
        step, falling = -excess / slope, slope <= 0
        wild = paired & ~liquid & (delta < CONCAVE) & (slope > last_slope + SLOPE_NOISE)
        close = (np.abs(step) < LAST_STEP * delta) & ~falling
        done = (close | (np.abs(excess) < ROUNDING * p)) & ~wild
        root[active[done]] = np.where(close, delta + step, delta)[done]

        below = falling | (excess < 0)
        low, high = np.where(below, delta, low), np.where(below, high, delta)
        crossed = (
            paired & (slope > 0) & np.where(liquid, ~below & (delta < CONCAVE), below & (delta > CONVEX))
        )
        root[active[crossed & ~done]] = CROSSED
        going = ~(done | wild | crossed | (falling & ~climbing)) & (high - low > ROUNDING * high)
        climbing = climbing & (below | np.isnan(excess))
        stride = _stride(delta, cold)
        delta = delta + np.maximum(np.minimum(step, stride), -stride)
        fallback = np.maximum((low + high) / 2, RETREAT * high * liquid * (low == 0))
        delta = np.where((low < delta) & (delta < high) & ~falling, delta, fallback)
        last_slope = np.where(below, slope, last_slope)
        if not going.all():
            k = np.flatnonzero(going)
            active, state, p, liquid, cold, paired = (a[k] for a in (active, state, p, liquid, cold, paired))
            delta, low, high, last_slope, climbing = (a[k] for a in (delta, low, high, last_slope, climbing))
    return root
