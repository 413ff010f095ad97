"""A stand-in for scipy.optimize.brentq, with the same arguments and the same errors."""

import math
from collections.abc import Callable
from typing import Any


def brentq(
    f: Callable[..., Any],
    a: float,
    b: float,
    args: Any = (),
    xtol: float = 2e-12,
    rtol: float = 8.9e-16,
    maxiter: int = 100,
) -> float:
    """The x between a and b at which f(x, *args) is zero.

    This is Chandrupatla's method. It interpolates through the last three points where that is safe, and else bisects.
    """

    def value(x: float) -> float:
        if math.isnan(found := float(f(x, *(args if isinstance(args, tuple) else (args,))))):
            raise ValueError(f"The function value at x={x} is NaN; solver cannot continue.")
        return found

    a, b = float(a), float(b)
    fa, fb, share = value(a), value(b), 0.5
    if fa == 0 or fb == 0:
        return a if fa == 0 else b
    if (fa > 0) == (fb > 0):
        raise ValueError("f(a) and f(b) must have different signs")
    for _ in range(maxiter):
        x = a + share * (b - a)
        fx = value(x)
        # The newest point becomes a. The root stays between a and b, and c is the point that is dropped.
        (c, fc), (b, fb) = ((a, fa), (b, fb)) if (fx > 0) == (fa > 0) else ((b, fb), (a, fa))
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        tolerance = xtol + rtol * abs(best)
        if fa == 0 or abs(b - a) < tolerance:
            return best
        in_x, in_f, share = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if in_f**2 < in_x and (1 - in_f) ** 2 < 1 - in_x:
            share = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        least = tolerance / 2 / abs(b - a)
        share = min(max(share, least), 1 - least)
    raise RuntimeError(f"Failed to converge after {maxiter} iterations.")
