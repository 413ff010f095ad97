"""The polynomials of one piece of a window: each property is the sum of c_ij x^i y^j, for i + j up to 8."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..models.base import Model
from ..numerics.arrays import Array
from ..properties.one_phase import is_split
from .obstacles import Obstacle, check_answered
from .pieces import COLUMNS, INSET, ONE_PHASE_ONLY, flash_table, least_squares
from .regions import CHECKED, DIGITS, FITTED, NODES, Region, horner

DEGREE = 8
POWERS = np.array([(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)])  # of x and of y
NAMES = "Z", "enthalpy", "entropy", *ONE_PHASE_ONLY  # density follows from Z, which is far smoother
MARGIN = 0.8  # of the tolerance: the error between the checked points may be a little larger
NARROWEST_T, NARROWEST_LN_P = 1e-4, 1e-3  # a piece that misses the tolerance at this size is given up


@dataclass(frozen=True)
class Patch:
    """A region with its rounded coefficients, in the order of POWERS, and the worst error of each property."""

    region: Region
    coefficients: dict[str, tuple[float, ...]]
    errors: dict[str, float]
    phase: str
    outside_range: bool
    cautions: list[str]

    def __call__(self, name: str, T: Array, P: Array) -> Array:
        y = self.region.y(P)
        rows = np.split(self.coefficients[name], np.flatnonzero(POWERS[:, 1] == 0)[1:])  # one for each i
        return horner([horner(row, y) for row in rows], self.region.x(T, y))

    @property
    def worst_error(self) -> float:
        return max(self.errors.values())

    def halves(self) -> list[Region]:
        """It is cut across the variable that its worst polynomial's highest terms depend on most."""
        region, worst = self.region, max(self.errors, key=self.errors.__getitem__)
        highest = np.abs(self.coefficients[worst]) * (POWERS.sum(axis=1) >= DEGREE - 1)
        in_x, in_y = highest @ POWERS
        if in_x >= in_y and region.warm[0] - region.cold[0] > NARROWEST_T:
            return region.cut_in_T()
        if in_x < in_y and np.log(region.P_high / region.P_low) > NARROWEST_LN_P:
            return region.cut_in_P()
        raise Obstacle("the properties change too abruptly", *region.middle())

    def one_too_many(self) -> Obstacle:
        return Obstacle("the fit runs out of pieces", *self.region.middle())


def fit_patch(model: Model, region: Region, scales: Mapping[str, float]) -> Patch:
    """Fitted on one grid, and checked on another that lies between its points and along the edges.

    An error is a share of the property's entry in `scales`, or else of its own value.
    """
    grids = [np.reshape(np.meshgrid(part, part), (2, -1)) for part in (NODES[FITTED], NODES[CHECKED])]
    x, y = 2 * np.hstack(grids) - 1
    wide = region.width(y) > 2 * INSET  # a region may end in a point
    (T, P), fitted = region.states(x[wide], y[wide]), (np.arange(x.size) < grids[0].shape[1])[wide]
    if fitted.all() or not fitted.any():
        raise Obstacle("the fluid boils within a few millionths of a kelvin", *region.middle())
    table = flash_table(model, T, P, NAMES)
    split = is_split(table["phase"])
    names = [name for name in NAMES if not (name in ONE_PHASE_ONLY and split.any())]
    check_answered(model, table[["T_K", "P_Pa", *map(COLUMNS.get, names)]])
    if (odd := split != (split.mean() > 0.5)).any():
        raise Obstacle("a second phase comes and goes", T[odd][0], P[odd][0])

    y = region.y(P)
    terms = region.x(T, y)[:, None] ** POWERS[:, 0] * y[:, None] ** POWERS[:, 1]
    coefficients, errors = {}, {}
    for name in names:
        true = table[COLUMNS[name]].to_numpy()
        sizes = np.abs(np.full(T.size, scales.get(name, true)))
        coefficients[name] = least_squares(terms[fitted], true[fitted], sizes[fitted], DIGITS)
        errors[name] = float((np.abs(terms @ coefficients[name] - true) / sizes)[~fitted].max()) / MARGIN
    phase, cautions = " or ".join(sorted(set(table["phase"]))), sorted(set().union(*table["cautions"]))
    return Patch(region, coefficients, errors, phase, bool(table["outside_range"].any()), cautions)
