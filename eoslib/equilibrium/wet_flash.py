"""How much of its water can the fluid hold? The rest is free water.

The fluid is flashed with a trial amount of water, and that amount is adjusted until its water has free water's
fugacity. So no search for a third phase is needed.
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array, dot
from ..numerics.roots import bracketed_root
from ..properties.contract import STABLE, TwoPhase
from .phase_kind import is_water, own_roots, water_in
from .phase_split import Split, rachford_rice, shares
from .phases import Phases
from .reasons import NO_ROOT
from .water import MELTS, saturation_fugacity

SATURATED = 1e-10  # the error allowed in water's activity
ALL_WATER = 1 - 1e-9  # the fraction in a vapour that no amount would saturate
CLOSE_RATIO = 1e-6  # a relative change in β, after which Newton's method leaves only rounding
GUESSES = 10  # steps for the first guess, which gains about two digits in each
NEARBY, FEW_STEPS = 0.02, 8  # a split is carried over to a water fraction this near, in so many Newton steps

FluidFlash = Callable[[TwoPhase, Array, Array, Array], Phases]


class WetFlash:
    """The search at N states. It keeps each one's latest flash, and the mole fraction of water `held` in it."""

    def __init__(self, model: TwoPhase, T: Array, P: Array, z: Array, flash_fluid: FluidFlash) -> None:
        self.own, self.model = model, model.for_phases
        self.T, self.P, self.flash_fluid = T, P, flash_fluid
        z = np.broadcast_to(z, (len(z), T.size))
        rest = z * ~is_water(model)
        self.dry, self.supply = rest / rest.sum(axis=0), water_in(model, z)
        self.limit, self.held = saturation_fugacity(model, T, P), np.zeros(T.size)
        self.phases = Phases.blank(*z.shape)

    def solve(self) -> Phases:
        # The ends, no water and all water, are never flashed. Their values make the guess the first trial.
        guess = np.minimum(self._as_one_phase(), (1 + self.supply) / 2)
        bracketed_root(self._excess, np.ones(guess.size), np.zeros(guess.size), 1 - guess, -guess)
        free = (self.supply - self.held) / (1 - self.held)
        self.phases.water[:] = free * np.array([self.T >= MELTS, self.T < MELTS])
        if self.model is not self.own:  # its properties are still the model's own
            self.phases.Z = own_roots(self.own, self.T, self.P, self.phases.x, self.phases.Z)
            self.phases.failure[np.isnan(self.phases.Z).any(axis=0) & (self.phases.failure == 0)] = NO_ROOT
        return self.phases

    def _fluid(self, held: Array, k: Array) -> Array:
        return self.dry[:, k] * (1 - held) + is_water(self.model) * held

    def _as_one_phase(self) -> Array:
        """What the fluid could hold if it did not split: y = f/(φ P), by successive substitution."""
        capacity, k = np.zeros(self.T.size), np.arange(self.T.size)
        for _ in range(GUESSES):
            held = np.minimum(capacity[k], self.supply[k])
            fluid, root = self._fluid(held, k), np.full(k.size, STABLE)
            ln_phi = water_in(self.model, self.model.phase_fugacity(self.T[k], self.P[k], fluid, root)[1])
            capacity[k] = self.limit[k] * np.exp(-np.nan_to_num(ln_phi))
            k = k[np.abs(held / np.minimum(capacity[k], self.supply[k]) - 1) > SATURATED / 2]
            if not k.size:
                break
        return capacity

    def _excess(self, trial: Array, k: Array) -> Array:
        """The trial amount, less what would saturate the fluid. It is zero where that is settled."""
        held = np.minimum(trial, self.supply[k])
        again = k[~self._carry_over(held, k)]
        self.held[k] = held
        if again.size:
            fluid = self._fluid(self.held[again], again)
            self.phases.put(again, self.flash_fluid(self.model, self.T[again], self.P[again], fluid))
        activity = water_in(self.model, self.phases.fugacity[:, k]) / self.limit[k]
        all_held = (held == self.supply[k]) & (activity < 1)
        settled = all_held | (np.abs(activity - 1) < SATURATED) | (self.phases.failure[k] > 0)
        return np.where(settled, 0, trial - self._capacity(k, activity))

    def _capacity(self, k: Array, activity: Array) -> Array:
        """The water fraction that would saturate the latest phases, if their φ stayed as they are."""
        x = self.phases.x[..., k]
        saturated = np.minimum(water_in(self.model, x.swapaxes(0, 1)) / activity, ALL_WATER)
        loads = saturated / (1 - saturated)  # moles of water for a mole of the rest, in each phase
        load = loads[0]
        if (j := np.flatnonzero(self.phases.two_phase[k])).size:
            # Water dilutes the rest, which then shifts between the phases.
            dry, ln_K = (
                self.dry[:, k[j]],
                np.log(x[:, 0, j] / x[:, 1, j] * (1 + loads[0, j]) / (1 + loads[1, j])),
            )
            theta = rachford_rice(np.where(dry > 0, ln_K, 0), dry, CLOSE_RATIO)
            load[j] = sum(dot(dry, share) * own for share, own in zip(shares(theta), loads[:, j]))
        return load / (1 + load)

    def _carry_over(self, held: Array, k: Array) -> Array:
        """Adjust the splits of states k to this much water, which saves testing them again. Says where that worked."""
        old = self.phases
        near = old.two_phase[k] & (np.abs(held - self.held[k]) < NEARBY)
        if not (j := k[near]).size:
            return near
        moles, fluid = old.amount[:, j] * old.x[..., j], self._fluid(held[near], j)
        theta = np.nan_to_num(np.log(moles[:, 0] / moles[:, 1]))
        pair = Split(self.model, self.T[j], self.P[j], fluid).from_theta(theta, FEW_STEPS)
        old.amount[:, j], old.x[..., j], old.Z[:, j] = pair.amount, pair.x, pair.Z
        old.fugacity[:, j] = fluid * np.exp(pair.plane)
        near[near] = pair.converged
        return near
