"""A stand-in for scipy.integrate.quad."""

import math
import warnings
from collections.abc import Callable
from typing import Any

from numpy.polynomial.legendre import leggauss

COARSE, FINE = (list(zip(*(part.tolist() for part in leggauss(points)))) for points in (7, 14))


def quad(
    func: Callable[..., Any],
    a: float,
    b: float,
    args: Any = (),
    epsabs: float = 1.49e-8,
    epsrel: float = 1.49e-8,
    limit: int = 50,
) -> tuple[float, float]:
    """The integral of func(x, *args) from a to b, and an estimate of its error.

    Two Gauss-Legendre rules give each stretch its value and its error. The worst stretch is halved until all is well.
    """
    args = args if isinstance(args, tuple) else (args,)
    if math.isinf(a) or math.isinf(b):  # x = tan(t) makes the range finite
        ends = math.atan(a), math.atan(b)
        return quad(lambda t: func(math.tan(t), *args) / math.cos(t) ** 2, *ends, (), epsabs, epsrel, limit)

    def stretch(low: float, high: float) -> tuple[float, float, float, float]:
        middle, half = (low + high) / 2, (high - low) / 2
        coarse, fine = (
            half * sum(weight * float(func(middle + half * x, *args)) for x, weight in rule)
            for rule in (COARSE, FINE)
        )
        return abs(fine - coarse), fine, low, high

    stretches = [stretch(float(a), float(b))]
    for _ in range(limit):
        error, total, _, _ = map(sum, zip(*stretches))
        if not error > max(epsabs, epsrel * abs(total)):
            return total, error
        stretches.sort()
        *_, low, high = stretches.pop()
        stretches += [stretch(low, (low + high) / 2), stretch((low + high) / 2, high)]
    warnings.warn(
        f"quad did not converge; its error may be {error:.2g}. Does the integrand blow up?", stacklevel=2
    )
    return total, error
