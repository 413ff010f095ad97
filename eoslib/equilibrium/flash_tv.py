"""At which pressure does the fluid fill this volume, as in a closed vessel?

At constant T the volume of a stable fluid falls as P rises, so there is one answer.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import numpy as np
from numpy.typing import ArrayLike

from ..errors import NoSolutionError, check_errors
from ..numerics.arrays import Array, finite, flatten
from ..properties.contract import OnePhase
from .boundary.equations import LN_T
from .flash_result import Flash, total
from .phase_kind import for_equilibrium
from .phases import Phases
from .reasons import NO_SUCH_STATE
from .search import Search

LIMITS = 1e-12, 1e9  # Pa
STRIDE = 2.0  # the longest step in ln P


def flash_tv(model: OnePhase, T: ArrayLike, molar_volume: ArrayLike, *, errors: str = "raise") -> Flash:
    """Find the pressure and the phases at a temperature and a volume, as in a closed vessel.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T: temperature (K), as a number or an array.
        molar_volume: of the whole fluid (m³/mol).
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash, as from `flash`. Its `P` (Pa) is the answer.

    >>> import eoslib
    >>> f = flash_tv(eoslib.model("PR", eoslib.Mixture("C3=80,nC5=20"), kij=0), 320, 0.001)
    >>> round(f.P / 1e5, 2), round(f.vapor_fraction, 3)
    (10.65, 0.459)
    """
    check_errors(errors)
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (T, volume) = flatten(finite(T, "T", "K"), finite(molar_volume, "molar_volume", "m³/mol"))
    search = VolumeSearch(model, LN_T, T, volume)
    search.walk(np.clip(model.R * T / volume, *LIMITS), -1, STRIDE, LIMITS)  # from the ideal gas
    if errors == "raise" and (beyond := search.phases.failure == NO_SUCH_STATE).any():
        first = np.argmax(beyond)
        raise NoSolutionError(
            f"{model.name} has no state with molar volume {volume[first]:.6g} m³/mol at T = {T[first]:.6g} K "
            f"between {LIMITS[0]:g} and {LIMITS[1]:g} Pa. Check the unit: a liquid takes about 0.0001 m³/mol."
        )
    return search.result(shape, errors)


class VolumeSearch(Search):
    close_enough = 1e-12  # a liquid's volume says little about its pressure
    none = NO_SUCH_STATE

    def measure(self, T: Array, P: Array, phases: Phases) -> Array:
        return total(self.model, T, P, phases, "molar_volume")

    def scale(self, T: Array, k: Array) -> Array:
        return self.target[k]
