"""At which temperature does the fluid have this enthalpy (after a valve) or entropy (after an ideal compressor)?

At constant P both rise with T, as dH = T dS = cp dT. So there is one answer, which `search` finds.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import NoSolutionError, check_errors
from ..numerics.arrays import Array, finite, flatten
from ..properties.contract import OnePhase
from .boundary.equations import LN_P
from .flash_result import Flash, total
from .phase_kind import for_equilibrium
from .phases import Phases
from .reasons import OUT_OF_REACH
from .search import Search

COLDEST, HOTTEST = 0.2, 2000  # the search runs from this share of Kay's Tc up to this many kelvin
FIRST_GUESS, STRIDE = 300.0, 0.4  # K, and the longest step in ln T


def flash_ph(model: OnePhase, P: ArrayLike, enthalpy: ArrayLike, *, errors: str = "raise") -> Flash:
    """Find the temperature and the phases at a pressure and an enthalpy, as after a valve.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: absolute pressure (Pa), as a number or an array.
        enthalpy: of the whole fluid (J/mol), from a state or a flash of the same model.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash, as from `flash`. Its `T` (K) is the answer.

    >>> import eoslib
    >>> pr = eoslib.model("PR", eoslib.Mixture({"methane": 1}))
    >>> round(flash_ph(pr, 1e6, pr.state(300, 10e6).enthalpy).T)
    256
    """
    return _flash_at(model, P, finite(enthalpy, "enthalpy", "J/mol", positive=False), "enthalpy", errors)


def flash_ps(model: OnePhase, P: ArrayLike, entropy: ArrayLike, *, errors: str = "raise") -> Flash:
    """Find the temperature and the phases at a pressure and an entropy, as after an ideal compressor.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: absolute pressure (Pa), as a number or an array.
        entropy: of the whole fluid (J/(mol K)), from a state or a flash of the same model.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash, as from `flash`. Its `T` (K) is the answer.

    >>> import eoslib
    >>> pr = eoslib.model("PR", eoslib.Mixture("methane"))
    >>> round(flash_ps(pr, 3e5, pr.state(300, 1e5).entropy).T)
    383
    """
    return _flash_at(model, P, finite(entropy, "entropy", "J/(mol K)", positive=False), "entropy", errors)


def _flash_at(model: OnePhase, P: ArrayLike, target: Array, name: str, errors: str) -> Flash:
    check_errors(errors)
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (P, target) = flatten(finite(P, "P", "Pa (absolute)"), target)
    search, start = HeatSearch(model, LN_P, P, target, name), np.full(P.size, FIRST_GUESS)
    cp = model.ideal_gas_terms(start, model.own_fractions)[0]
    search.walk(start, cp / model.R, STRIDE, (_coldest(model), HOTTEST))
    if errors == "raise" and (beyond := search.phases.failure == OUT_OF_REACH).any():
        first = np.argmax(beyond)
        raise NoSolutionError(
            f"{model.name} has no state with {name} {target[first]:.6g} at P = {P[first]:.6g} Pa between "
            f"{_coldest(model):.0f} and {HOTTEST} K. Take the value from the same model, per mole."
        )
    return search.result(shape, errors)


def _coldest(model: OnePhase) -> float:
    return COLDEST * model.kay_constants(model.own_fractions)[0].item()


@dataclass
class HeatSearch(Search):
    name: str  # enthalpy or entropy

    def measure(self, T: Array, P: Array, phases: Phases) -> Array:
        return total(self.model, T, P, phases, self.name)

    def scale(self, T: Array, k: Array) -> Array | float:
        return self.model.R * T if self.name == "enthalpy" else self.model.R
