"""Where along an isobar or an isotherm does the flash change phase?

Asking the flash itself means that a polynomial is never fitted across a change that its own values make.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..equilibrium.water import MELTS
from ..errors import beyond_range
from ..models.base import Model
from ..numerics.arrays import Array

STEPS, FEWEST_STEPS = 32, 4  # into which brackets are cut. Many lines share them, as each step is a flash.
PRECISION = 1e-11  # relative
SAME = 3e-9  # relative: changes that are closer together than this are one
JUMP = 1e-4  # in ln density. A fluid that only changes its name, above its critical point, makes none.


def along_isobars(model: Model, pressures: Sequence[float] | Array, T: Array) -> list[list[float]]:
    """The bubble, dew and boiling temperatures at each pressure, sought along a rising grid of T."""
    return _changes(lambda P, T: flash(model, T, P, errors="mask"), np.array(pressures), T)


def along_isotherms(model: Model, temperatures: Sequence[float], P: Array) -> list[list[float]]:
    """The bubble, dew and boiling pressures at each temperature, sought along a rising grid of P."""
    return _changes(lambda T, P: flash(model, T, P, errors="mask"), np.array(temperatures), P)


def _changes(flash_at: Callable[[Array, Array], Flash], fixed: Array, grid: Array) -> list[list[float]]:
    """Each step of a grid that holds a change becomes a finer grid, until it is too narrow to matter."""
    found: list[list[float]] = [[] for _ in fixed]
    line, grids = np.arange(fixed.size), np.tile(grid, (fixed.size, 1))
    steps, first_round = max(STEPS // fixed.size, FEWEST_STEPS), True
    while line.size:
        with beyond_range():
            changed = _changed(flash_at(fixed[line, None], grids))
        if not first_round:  # a narrow two-phase band has two ends, and any more changes are rounding noise
            count = changed.cumsum(axis=1)
            changed &= (count == 1) | (count == count[:, -1:])
        row, step = np.nonzero(changed)
        line, low, high = line[row], grids[row, step], grids[row, step + 1]
        wide = high - low > PRECISION * high
        for k, value in zip(line[~wide], low[~wide].tolist()):
            if all(abs(value - other) >= SAME * value for other in found[k]):
                found[k].append(value)
        line, grids, first_round = line[wide], np.linspace(low[wide], high[wide], steps + 1, axis=1), False
    return [sorted(values) for values in found]


def _changed(f: Flash) -> Array:
    """The steps over which a phase comes or goes, ice melts, or the phase changes in name and in density.

    One phase may take another's place. That shows in the caution, in the liquid's main component, or in whether
    the lighter phase is a gas.
    """
    is_gas = f.vapor.Z.filled(0) > 0.3  # type: ignore[union-attr]
    names = f.phase.filled(""), f.caution, f.x.filled(0).argmax(axis=-1), is_gas
    renamed = np.any([name[:, :-1] != name[:, 1:] for name in names], axis=0)
    jumps = np.abs(np.diff(np.log(f.density.filled(np.nan)))) > JUMP
    has_water = f.water_fraction.filled(0) > 0
    present = [f.fluid_splits().reshape(has_water.shape), has_water, has_water & (f.T.data < MELTS)]
    return (renamed & jumps) | np.diff(present).any(axis=0)
