"""The arrays in which the solvers pass their answers, and each reason for which a state may have none."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, ByState

FAILURES = (
    "",
    "the equation has no root",
    "the stability test did not converge",
    "the phase split did not converge",
    "no temperature in the range searched gives this enthalpy or entropy",
    "three fluid phases coexist, and only two are modelled",
)
NO_ROOT, TEST_FAILED, SPLIT_FAILED, OUT_OF_REACH, THREE_PHASES = range(1, len(FAILURES))


@dataclass
class Phases(ByState):
    """A fluid of one or two phases, and any free water beside it. The last axis is the state.

    In `amount`, `x` and `Z`, the axis before it has the lighter phase and then the denser. One phase fills both.
    """

    amount: Array  # as shares of the fluid
    x: Array
    Z: Array
    fugacity: Array  # each component's, over P
    water: Array  # liquid water and then ice, as shares of the feed
    third: Array  # whether a third fluid phase would form, and whether it would be more than a little
    two_phase: Array
    two_liquids: Array
    failure: Array  # an index into FAILURES

    @classmethod
    def single(cls, x: Array, Z: Array, fugacity: Array) -> "Phases":
        amount, water = np.zeros((2, 2, Z.size))
        amount[0] = 1
        flags = *np.zeros((2, Z.size), bool), np.zeros(Z.size, np.int8)
        return cls(
            amount,
            np.stack([x, x], axis=1),
            np.array([Z, Z]),
            fugacity,
            water,
            np.zeros((2, Z.size), bool),
            *flags,
        )

    @classmethod
    def blank(cls, components: int, states: int) -> "Phases":
        """For `put` to fill."""
        return cls.single(np.zeros((components, states)), np.ones(states), np.zeros((components, states)))

    @property
    def fluid(self) -> Array:
        """The mole fractions of all but the free water."""
        return (self.amount * self.x).sum(axis=1)

    @property
    def free_water(self) -> Array:
        return self.water.sum(axis=0)

    @property
    def count(self) -> Array:
        """How many phases there are, with the free water."""
        return 1 + self.two_phase + (self.free_water > 0)
