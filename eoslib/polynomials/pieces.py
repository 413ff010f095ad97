"""What an isobar and a window share: the values to fit, the fit itself, and the cutting of a piece that misses."""

from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..errors import InputError, beyond_range
from ..models.base import Model
from ..numerics.arrays import Array, finite
from ..properties.quantities import QUANTITIES

MAX_PIECES = 200
INSET = 1.5e-6  # K: this far inside its ends, a piece is surely on its own side of a phase change
# Each property's entry in QUANTITIES. They are per kilogram, as in the paper's Table 4.
PROPERTIES = {
    "Z": "Z",
    "density": "density",
    "enthalpy": "enthalpy_per_kg",
    "entropy": "entropy_per_kg",
    "cp": "cp_per_kg",
    "speed_of_sound": "speed_of_sound",
}
COLUMNS = {name: QUANTITIES[quantity].column for name, quantity in PROPERTIES.items()}
ONE_PHASE_ONLY = "cp", "speed_of_sound"
NO_NATURAL_ZERO = "enthalpy", "entropy"  # so an error in these is a share of their change, not of their value


Span = tuple[float, float]  # its low and high ends


def cut_until_within(tolerance: float, spans: Iterable[Any], fit: Callable[[Any], Any]) -> list[Any]:
    """Fit each span, and replace one that misses the tolerance by its halves. The pieces keep the spans' order.

    A piece has a `worst_error`, and its `halves()` are the spans to fit in its place, or none if that cannot help.
    Its `one_too_many()` is the error to raise if there is no room for those.
    """
    waiting, pieces = list(spans), []
    while waiting:
        piece = fit(waiting.pop(0))
        if halves := piece.halves() if piece.worst_error > tolerance else ():
            waiting[:0] = halves
        else:
            pieces.append(piece)
        if len(waiting) + len(pieces) > MAX_PIECES:
            raise piece.one_too_many()
    return pieces


def nodes(count: int) -> Array:
    """Points from 0 to 1. They crowd towards the ends, where a polynomial would otherwise stray."""
    return (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def least_squares(terms: Array, values: Array, sizes: Array | float, digits: int) -> tuple[float, ...]:
    """The coefficient of each column of `terms`, rounded. Each point's error counts as a share of its size."""
    weights = np.ones(len(values)) / sizes
    return rounded(np.linalg.lstsq(terms * weights[:, None], values * weights)[0], digits)


def rounded(numbers: Iterable[float], digits: int) -> tuple[float, ...]:
    return tuple(float(f"{number:.{digits}G}") for number in numbers)


def check_tolerance(tolerance: float) -> None:
    value = finite(tolerance, "tolerance", "parts of 1")
    if value.ndim or not 1e-5 <= value <= 0.1:
        raise InputError(f"tolerance must be from 0.00001 to 0.1; got {tolerance}. For 0.5 %, give 0.005.")


def flash_table(model: Model, T: Array, P: Array | float, names: Iterable[str]) -> pd.DataFrame:
    """The flash at each state, with these of PROPERTIES. They are NaN where it fails."""
    with beyond_range():  # the table says it instead
        f = flash(model, T, P, errors="mask")
    cautions = f.cautions()
    return pd.DataFrame(
        {
            "T_K": T,
            "P_Pa": P,
            **{COLUMNS[name]: _value(f, name, model.mixture.molar_mass) for name in names},
            "vapor_fraction": f.vapor_fraction.filled(np.nan),
            "phase": f.phase.filled("no answer"),
            "outside_range": model.range.excludes(T, np.full(T.size, P), f.Z.filled(np.nan)),
            "caution": f.caution,
            "cautions": [[*compress(cautions, row)] for row in np.transpose([*cautions.values()]).tolist()],
        }
    )


def _value(f: Flash, name: str, molar_mass: float) -> Array:
    if name in ONE_PHASE_ONLY:
        vapor, liquid = (getattr(phase, name).filled(np.nan) for phase in (f.vapor, f.liquid))
        values = np.where(f.two_phase.filled(True), np.nan, np.fmax(vapor, liquid))
    else:
        values = getattr(f, name).filled(np.nan)
    return values / molar_mass if PROPERTIES[name].endswith("_per_kg") else values
