"""At which temperature does the fluid have this enthalpy (after a valve) or entropy (after an ideal compressor)?

At constant P both rise with T, as dH = T dS = cp dT. So we bracket T, and close in on it with the ordinary flash.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import NoSolutionError, check_errors
from ..numerics.arrays import Array, finite, flatten
from ..numerics.roots import bracketed_root
from ..properties.contract import OnePhase, TwoPhase
from .flash import find_phases
from .flash_result import Flash, total
from .phase_kind import for_equilibrium
from .phases import Phases
from .reasons import OUT_OF_REACH, THIRD

COLDEST, HOTTEST = 0.2, 2000  # the search runs from this share of Kay's Tc up to this many kelvin
FIRST_GUESS, STRIDE = 300.0, 0.4  # K, and the longest step in ln T
CLOSE_ENOUGH = 1e-9  # in H/RT or S/R, to end the search
ON_TARGET = 1e-6  # in H/RT or S/R; every result is checked against it
NUDGE = 1e-10  # relative, in T: past the last bracket and the flash's rounding, to either side of a jump
SAME_PHASE = 1e-4  # mole fractions on the two sides of a jump that differ by more belong to different phases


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
    T, phases = Search(model, P, target, name).solve()
    if errors == "raise" and (beyond := phases.failure == OUT_OF_REACH).any():
        first = np.argmax(beyond)
        raise NoSolutionError(
            f"{model.name} has no state with {name} {target[first]:.6g} at P = {P[first]:.6g} Pa between "
            f"{_coldest(model):.0f} and {HOTTEST} K. Take the value from the same model, per mole."
        )
    found = Flash(model, T, P, model.own_fractions, phases, shape, errors == "mask").warned()
    T[np.ravel(found.reason) != ""] = np.nan  # here T is an answer, so the result masks it with the rest
    return found


def _coldest(model: OnePhase) -> float:
    return COLDEST * model.kay_constants(model.own_fractions)[0].item()


class Search:
    """The search for T at N pressures. It keeps each one's latest flash, and how far that is from the target."""

    def __init__(self, model: TwoPhase, P: Array, target: Array, name: str) -> None:
        self.model, self.P, self.target, self.name = model, P, target, name
        self.T, self.miss = np.full((2, P.size), np.nan)
        self.phases = Phases.blank(len(model.own_fractions), P.size)

    @np.errstate(all="ignore")
    def solve(self) -> tuple[Array, Phases]:
        bracketed_root(self.excess, *self.bracket())
        if (k := np.flatnonzero((np.abs(self.miss) > ON_TARGET) & (self.phases.failure == 0))).size:
            bridge = _bridge_jump(self.model, self.T[k], self.P[k], self.name, self.target[k])
            self.phases.put(k, bridge)
        return self.T, self.phases

    def excess(self, T: Array, k: Array) -> Array:
        """The flash's property less the target, and zero where that is close enough."""
        phases = find_phases(self.model, T, self.P[k], self.model.own_fractions)
        excess = total(self.model, T, self.P[k], phases, self.name) - self.target[k]
        excess[np.isnan(excess)] = -np.inf  # a flash fails where it is too cold
        self.T[k], self.miss[k] = T, excess / _scale(self.model, T, self.name)
        self.phases.put(k, phases)
        return np.where(np.abs(self.miss[k]) < CLOSE_ENOUGH, 0, excess)

    def bracket(self) -> tuple[Array, Array, Array, Array]:
        """Walk in growing steps until the excess changes sign: both ends, and the excess at each."""
        model, a = self.model, np.full(self.P.size, FIRST_GUESS)
        fa = self.excess(a, np.arange(a.size))
        b, fb = a.copy(), fa.copy()
        step = -self.miss * model.R / model.ideal_gas_terms(a, model.own_fractions)[0]  # in ln T
        while (k := np.flatnonzero((fa * fb > 0) & (self.phases.failure != OUT_OF_REACH))).size:
            a[k], fa[k] = b[k], fb[k]
            b[k] = np.clip(a[k] * np.exp(step[k].clip(-STRIDE, STRIDE)), _coldest(model), HOTTEST)
            fb[k], step = self.excess(b[k], k), 2 * step
            self.phases.failure[k[a[k] == b[k]]] = OUT_OF_REACH
        return a, b, np.where(fb == 0, np.nan, fa), fb


def _scale(model: OnePhase, T: Array, name: str) -> Array | float:
    return model.R * T if name == "enthalpy" else model.R


def _bridge_jump(model: TwoPhase, T: Array, P: Array, name: str, target: Array) -> Phases:
    """Ice melts, and a pure or nearly pure fluid boils, within the last digits of T. There the property jumps.

    The lever rule blends the flashes from either side.
    """
    hot, cold = (find_phases(model, T * side, P, model.own_fractions) for side in (1 + NUDGE, 1 - NUDGE))
    above, below = total(model, T * (1 + NUDGE), P, hot, name), total(model, T * (1 - NUDGE), P, cold, name)
    share = (target - below) / (above - below)
    boils = ~cold.two_phase & (cold.Z[0] < (1 - SAME_PHASE) * hot.Z[0])
    cold.amount[:, boils] = [[0], [1]]  # alone, the colder phase is the liquid
    from_hot, from_cold = share * hot.in_feed, (1 - share) * cold.in_feed
    same = (np.abs(hot.x - cold.x).max(axis=0) < SAME_PHASE) | (from_hot * from_cold == 0)

    moles = from_hot + from_cold
    blend = replace(
        hot,
        amount=moles / moles.sum(axis=0),
        x=np.where(moles > 0, (from_hot * hot.x + from_cold * cold.x) / moles, hot.x),
        Z=np.array([hot.Z[0], cold.Z[1]]),
        water=share * hot.water + (1 - share) * cold.water,
        two_phase=moles[1] > 0,
    )
    on_target = np.abs(total(model, T, P, blend, name) - target) <= ON_TARGET * _scale(model, T, name)
    blend.failure[~(same.all(axis=0) & (share >= 0) & (share <= 1) & on_target)] = THIRD
    blend.failure[cold.failure > 0] = OUT_OF_REACH
    return blend
