"""The regions of a window: liquid, boiling and vapour. Each lies between two edges, which are polynomials in ln P.

The window is first cut at each pressure where a phase boundary enters or leaves it. Within such a band of
pressures, every isobar meets the same phases in the same order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial, polynomial

from ..models.base import Model
from ..numerics.arrays import Array
from .obstacles import Obstacle
from .phase_changes import along_isobars, along_isotherms
from .pieces import INSET, Span, least_squares, nodes, rounded

EDGE_DEGREE, DIGITS = 10, 12
NODES = nodes(25)
FITTED, CHECKED = slice(1, None, 2), slice(0, None, 2)  # of the nodes; the checked ones include both ends
ALONG_ISOBAR, ALONG_ISOTHERM = 16, 100  # points at which a change of phase is looked for
BESIDE = 1e-7  # in ln P: this far inside a band, a boundary that enters at its corner is inside the window
NARROWEST = 0.02  # in ln P: a boundary that cannot be followed over a band this narrow is given up

Edge = tuple[float, ...]  # the coefficients of T (K) in y, lowest power first


def horner(coefficients: Sequence[Any] | Array, x: Array) -> Array:
    """A polynomial, lowest power first. It works in place, which makes it several times as fast as polyval."""
    total = np.full(x.shape, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= x
        total += coefficient
    return total


@dataclass(frozen=True)
class Region:
    """The states from P_low to P_high, and from a cold edge to a warm one.

    Inside it, y runs from -1 to 1 with ln P, and x runs from -1 to 1 with T.
    """

    P_low: float
    P_high: float
    cold: Edge
    warm: Edge

    def y(self, P: Array) -> Array:
        return np.log(P / self.P_low) * (2 / np.log(self.P_high / self.P_low)) - 1

    def x(self, T: Array, y: Array) -> Array:
        return 2 * (T - horner(self.cold, y)) / self.width(y) - 1

    def width(self, y: Array) -> Array:
        return horner(self.warm, y) - horner(self.cold, y)

    def states(self, x: Array, y: Array) -> tuple[Array, Array]:
        """T and P at points of the region. They keep clear of its edges, where the phase is in doubt."""
        half = self.width(y) / 2
        T = horner(self.cold, y) + half + x * np.maximum(half - INSET, 0)
        return T, self.P_low * (self.P_high / self.P_low) ** ((y + 1) / 2)

    def middle(self) -> tuple[float, float]:
        return (self.cold[0] + self.warm[0]) / 2, (self.P_low * self.P_high) ** 0.5

    def cut_in_T(self) -> list["Region"]:
        between = rounded(polynomial.polyadd(self.cold, self.warm) / 2, DIGITS)
        return [replace(self, warm=between), replace(self, cold=between)]

    def cut_in_P(self) -> list["Region"]:
        (between,) = rounded([self.middle()[1]], DIGITS)
        return [
            Region(low, high, _half_of(self.cold, centre), _half_of(self.warm, centre))
            for low, high, centre in ((self.P_low, between, -0.5), (between, self.P_high, 0.5))
        ]


def _half_of(edge: Edge, centre: float) -> Edge:
    """The half of an edge that has its centre at this y, as a polynomial in that half's own y."""
    return rounded(Polynomial(edge)(Polynomial([centre, 0.5])).coef, DIGITS) if len(edge) > 1 else edge


def regions(model: Model, T_range: Span, P_range: Span) -> list[Region]:
    """In order of pressure, and then of temperature."""
    low, high = P_range
    on_the_sides = along_isotherms(model, T_range, np.geomspace(low, high, ALONG_ISOTHERM))
    cuts = [low]
    for P in sorted(rounded(sum(on_the_sides, []), DIGITS)):
        if min(P / cuts[-1], high / P) > 1 + 2 * BESIDE:
            cuts.append(P)
    return [region for band in pairwise([*cuts, high]) for region in _regions_of_band(model, T_range, *band)]


def _regions_of_band(model: Model, T_range: Span, low: float, high: float) -> list[Region]:
    """Fit its phase boundaries. If a polynomial cannot follow one, each half of the band gets its own."""
    P = (low * (high / low) ** NODES).clip(low * (1 + BESIDE), high * (1 - BESIDE))
    found = along_isobars(model, P, np.linspace(*T_range, ALONG_ISOBAR))
    for k, pair in enumerate(pairwise(found)):
        fewer, more = sorted(pair, key=len)
        if len(fewer) < len(more):
            lost = max(more, key=lambda T: min((abs(T - other) for other in fewer), default=0))
            raise Obstacle("a phase boundary ends", lost, P[k])
    T, terms = np.array(found), polynomial.polyvander(Region(low, high, (), ()).y(P), EDGE_DEGREE)
    boundaries = [least_squares(terms[FITTED], line[FITTED], 1.0, DIGITS) for line in T.T]
    errors = np.abs(terms @ np.reshape(boundaries, (-1, EDGE_DEGREE + 1)).T - T)
    if (errors <= INSET / 3).all():
        edges = [T_range[:1], *boundaries, T_range[1:]]
        return [Region(low, high, cold, warm) for cold, warm in pairwise(edges)]
    if np.log(high / low) < NARROWEST:
        node, line = np.unravel_index(errors.argmax(), errors.shape)
        raise Obstacle("a phase boundary bends too sharply", float(T[node, line]), float(P[node]))
    (middle,) = rounded([(low * high) ** 0.5], DIGITS)
    return _regions_of_band(model, T_range, low, middle) + _regions_of_band(model, T_range, middle, high)
