"""Where along an isobar or an isotherm does a property of the flash meet its target?

We bracket the missing T or P, and close in on it with the ordinary flash. Every result is checked against its target.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import Array
from ..numerics.roots import bracketed_root
from ..properties.contract import TwoPhase
from .boundary.equations import LN_P
from .flash import find_phases
from .flash_result import Flash
from .phases import Phases
from .reasons import FLAGS, OUT_OF_REACH, THIRD

ON_TARGET = 1e-6  # of the property's scale
NUDGE = 1e-10  # relative: past the last bracket and the flash's rounding, to either side of a jump
BOILING_SLOPE = 10  # a typical d ln P / d ln T of a vapour pressure
SAME_PHASE = 1e-4  # mole fractions on the two sides of a jump that differ by more belong to different phases


@dataclass
class Search(ABC):
    """The search on N lines. It keeps each one's latest `value` and flash, and how far that is from the target."""

    model: TwoPhase
    given: int  # LN_P on isobars, LN_T on isotherms
    held: Array  # that pressure or temperature
    target: Array

    close_enough = 1e-9  # of the property's scale, to end the search
    none = OUT_OF_REACH  # the failure where no state has the target

    def __post_init__(self) -> None:
        self.value, self.miss = np.full((2, self.held.size), np.nan)
        self.phases = Phases.blank(len(self.model.own_fractions), self.held.size)

    @abstractmethod
    def measure(self, T: Array, P: Array, phases: Phases) -> Array:
        """The property, or NaN where the flash failed."""

    def scale(self, T: Array, k: Array) -> Array | float:
        """What a miss is compared with."""
        return 1.0

    def state(self, value: Array, k: Array | slice = slice(None)) -> tuple[Array, Array]:
        """T and P at these values on the lines k."""
        return (value, self.held[k]) if self.given == LN_P else (self.held[k], value)

    def flashed(self, value: Array, k: Array) -> tuple[Phases, Array]:
        """The phases there, and their property."""
        T, P = self.state(value, k)
        phases = find_phases(self.model, T, P, self.model.own_fractions)
        return phases, self.measure(T, P, phases)

    def excess(self, value: Array, k: Array) -> Array:
        """The flash's property less the target, and zero where that is close enough."""
        phases, found = self.flashed(value, k)
        excess = found - self.target[k]
        excess[np.isnan(excess)] = -np.inf  # a flash fails where it is too cold or too dense
        self.value[k], self.miss[k] = value, excess / self.scale(self.state(value, k)[0], k)
        self.phases.put(k, phases)
        return np.where(np.abs(self.miss[k]) < self.close_enough, 0, excess)

    @np.errstate(all="ignore")
    def walk(self, start: Array, slope: Array | float, stride: float, limits: tuple[float, float]) -> None:
        """Take growing steps until the excess changes sign, and then close in.

        `slope` is a guess of how the miss changes with the value's logarithm, in which `stride` is the longest step.
        """
        a, fa = start, self.excess(start, np.arange(start.size))
        b, fb, step = a.copy(), fa.copy(), -self.miss / slope
        while (k := np.flatnonzero((fa * fb > 0) & (self.phases.failure != self.none))).size:
            a[k], fa[k] = b[k], fb[k]
            b[k] = np.clip(a[k] * np.exp(step[k].clip(-stride, stride)), *limits)
            fb[k], step = self.excess(b[k], k), 2 * step
            self.phases.failure[k[a[k] == b[k]]] = self.none
        self.close_in(a, b, np.where(fb == 0, np.nan, fa), fb)

    def close_in(self, a: Array, b: Array, fa: Array, fb: Array) -> None:
        """Between a and b, where the excess is fa and fb."""
        bracketed_root(self.excess, a, b, fa, fb)
        if (k := np.flatnonzero((np.abs(self.miss) > ON_TARGET) & (self.phases.failure == 0))).size:
            self.phases.put(k, self._bridge_jump(k))

    def nudged(self, value: Array, size: Array | float) -> Array:
        """The values, moved towards the vapour: to a T that is higher by this share, or to a P that does as much."""
        return value * (1 + size if self.given == LN_P else 1 - BOILING_SLOPE * size)

    def _bridge_jump(self, k: Array) -> Phases:
        """Ice melts, and a pure or nearly pure fluid boils, within the last digits of T or P. There the property jumps.

        The lever rule blends the flashes from either side.
        """
        value, target = self.value[k], self.target[k]
        (hot, above), (cold, below) = (self.flashed(self.nudged(value, size), k) for size in (NUDGE, -NUDGE))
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
        T, P = self.state(value, k)
        on_target = np.abs(self.measure(T, P, blend) - target) <= ON_TARGET * self.scale(T, k)
        blend.failure[~(same.all(axis=0) & (share >= 0) & (share <= 1) & on_target)] = THIRD
        blend.failure[cold.failure > 0] = self.none
        return blend

    def result(self, shape: tuple[int, ...], errors: str) -> Flash:
        T, P = self.state(self.value)
        found = Flash(
            self.model, T, P, self.model.own_fractions, self.phases, shape, errors == "mask"
        ).warned()
        # The value is an answer, so it is masked with the rest. The phases keep the reason, which needed it.
        reasons = np.ravel(found.reason)
        for k in np.flatnonzero(reasons != ""):
            self.value[k], self.phases.failure[k] = np.nan, FLAGS.index(reasons[k])
        return found
