"""The arrays in which the solvers pass their answers."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, ByState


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
    failure: Array  # the row of FLAGS that says why there is no answer, or 0

    @classmethod
    def single(cls, x: Array, Z: Array, fugacity: Array) -> "Phases":
        return cls(
            amount=np.array([np.ones(Z.size), np.zeros(Z.size)]),
            x=np.stack([x, x], axis=1),
            Z=np.array([Z, Z]),
            fugacity=fugacity,
            water=np.zeros((2, Z.size)),
            third=np.zeros((2, Z.size), bool),
            two_phase=np.zeros(Z.size, bool),
            two_liquids=np.zeros(Z.size, bool),
            failure=np.zeros(Z.size, np.int8),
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
    def in_feed(self) -> Array:
        """Each phase's `amount`, as a share of the feed."""
        return self.amount * (1 - self.free_water)

    @property
    def count(self) -> Array:
        """How many phases there are, with the free water."""
        return 1 + self.two_phase + (self.free_water > 0)
