"""What a flash returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import ConvergenceError, PhaseWarning, RangeWarning, warn
from ..models import display
from ..models.contract import OnePhase
from ..models.one_phase import label
from ..models.state import Result, State, joined, quantity
from ..numerics.arrays import Array, ByState, name_states, restore, take
from .missing_phases import BESIDE_LIQUIDS, CAUTIONS, FREE_WATER, LITTLE_GAS, NO_VAPOR

REASONS = (
    "",
    "the equation has no root",
    "the stability test did not converge",
    "the phase split did not converge",
    "no temperature in the range searched gives this enthalpy or entropy",
    "three phases coexist, and only two are modelled",
)
NO_ROOT, TEST_FAILED, SPLIT_FAILED, OUT_OF_REACH, THREE_PHASES = range(1, len(REASONS))


@dataclass
class Phases(ByState):
    """The solver's arrays: the last axis is the state, and the one before it vapour, then liquid."""

    amount: Array
    x: Array
    Z: Array
    two_phase: Array
    caution: Array  # a row for each of CAUTIONS
    failure: Array  # an index into REASONS

    @property
    def two_liquids(self) -> Array:
        return self.caution[NO_VAPOR] | self.caution[BESIDE_LIQUIDS]

    @classmethod
    def single(cls, feed: Array, Z: Array) -> "Phases":
        amount = np.array([np.ones(Z.size), np.zeros(Z.size)])
        flags = np.zeros(Z.size, bool), np.zeros((len(CAUTIONS), Z.size), bool), np.zeros(Z.size, np.int8)
        return cls(amount, np.stack([feed, feed], axis=1), np.array([Z, Z]), *flags)


def warn_of_phases(model: OnePhase, T: Array, P: Array, caution: Array) -> None:
    if model.kij_caution:
        warn(RangeWarning(f"{model.kij_caution}."))
    if found := [f"{text} at {name_states(T, P, row)}" for text, row in zip(CAUTIONS, caution) if row.any()]:
        text = f"{model.name} models one vapour and one liquid only, but {'; '.join(found)}."
        warn(PhaseWarning(f"{text} {LITTLE_GAS}" if caution[FREE_WATER].any() else text))


class Flash(Result):
    """One or two phases in equilibrium. Z, volume, density, enthalpy and entropy are of the whole.

    With one phase, x and y both equal the feed, and vapor_fraction is 0 for a liquid and otherwise 1.
    Two liquids have no vapour: x is then the denser `liquid`, and y is the `light_liquid`.
    """

    def __init__(
        self,
        model: OnePhase,
        T: Array,
        P: Array,
        z: Array,
        phases: Phases,
        shape: tuple[int, ...],
        mask: bool,
    ) -> None:
        self._phases, self._failed = phases, phases.failure > 0
        if self._failed.any() and not mask:
            reason = REASONS[phases.failure[np.argmax(self._failed)]]
            raise ConvergenceError(
                f"The {model.name} flash failed at {name_states(T, P, self._failed)}: {reason}. "
                "Pass errors='mask' to keep the other states."
            )
        for array in (phases.amount, phases.x, phases.Z):
            array[..., self._failed] = np.nan
        super().__init__(model, T, P, z, (phases.amount * phases.Z).sum(axis=0), shape, mask)

    def _warned(self) -> "Flash":
        """Warn if the model is out of range or a likely phase is not modelled, and return this result."""
        self._model.warn_outside_range(self._T, self._P, self._Z)
        warn_of_phases(self._model, self._T, self._P, self._phases.caution)
        return self

    def _masked(self, values: Array) -> Any:
        return restore(values, self._shape, self._failed if self._mask else None)

    @cached_property
    def _labels(self) -> Array:
        with np.errstate(all="ignore"):
            single = label(self._model, self._T, self._P, self._x, self._Z)
        return np.where(self._phases.two_phase, "two-phase", single)

    @property
    def _has_vapor(self) -> Array:
        return (self._labels != "liquid") & ~self._phases.two_liquids

    @cached_property
    def two_phase(self) -> Any:
        return self._masked(self._phases.two_phase)

    @cached_property
    def phase(self) -> Any:
        """One of "vapor", "liquid", "dense" (above the pseudo-critical T and density) and "two-phase"."""
        return self._masked(self._labels)

    @cached_property
    def reason(self) -> Any:
        """Why a state is masked, or ""."""
        return restore(np.array(REASONS, dtype=object)[self._phases.failure], self._shape)

    def missing_phases(self) -> dict[str, Array]:
        """Each of CAUTIONS, with the states that it applies to, flat."""
        return dict(zip(CAUTIONS, self._phases.caution & ~self._failed))

    def cautions(self) -> dict[str, Array]:
        """The parts of `caution`, each with the states that it applies to, flat."""
        return self.missing_phases() | self._kij_caution()

    @cached_property
    def caution(self) -> Any:
        """Which phases outside the model are likely, and whether a polar pair lacks a kij; or ""."""
        return restore(joined(self.cautions()), self._shape)

    @quantity
    def vapor_fraction(self) -> Array:
        """By mole."""
        return self._phases.amount[0] * self._has_vapor

    @quantity
    def light_liquid_fraction(self) -> Array:
        """By mole. It is zero unless there are two liquids."""
        return self._phases.amount[0] * self._phases.two_liquids

    @quantity
    def y(self) -> Array:
        """The vapour's mole fractions, on the last axis."""
        return self._phases.x[:, 0]

    @quantity
    def x(self) -> Array:
        """The liquid's mole fractions, on the last axis."""
        return self._phases.x[:, 1]

    @cached_property
    def vapor(self) -> State | None:
        """The vapour, or the one dense phase. None if there is none; masked there in an array."""
        return self._phase_state(0, "vapor", self._has_vapor)

    @cached_property
    def light_liquid(self) -> State | None:
        return self._phase_state(0, "liquid", self._phases.two_liquids)

    @cached_property
    def liquid(self) -> State | None:
        return self._phase_state(1, "liquid", self._phases.two_phase | (self._labels == "liquid"))

    def _phase_state(self, p: int, role: str, present: Array) -> State | None:
        present = present & ~self._failed
        if not (self._shape or present.all()):
            return None
        T, P, Z = (np.where(present, values, np.nan) for values in (self._T, self._P, self._phases.Z[p]))
        x = np.where(present, self._phases.x[:, p], self._x)
        return State(self._model, T, P, x, Z, self._shape, self._mask or bool(self._shape)).known_as(role)

    @quantity
    def enthalpy(self) -> Array:
        return total(self._model, self._T, self._P, self._phases, "enthalpy")

    @quantity
    def entropy(self) -> Array:
        return total(self._model, self._T, self._P, self._phases, "entropy")

    def _only(self, k: Array | slice) -> "Flash":
        T, phases = self._T[k], self._phases.only(k)
        return Flash(self._model, T, self._P[k], take(self._x, k), phases, T.shape, mask=True)

    def _phase_names(self) -> Array:
        return np.where(self._phases.two_liquids, "two liquids", self.phase.filled(""))

    def _cautions(self) -> dict[str, Array]:
        failures = {REASONS[k]: self._phases.failure == k for k in range(1, len(REASONS))}
        return super()._cautions() | self.missing_phases() | failures

    def to_frame(self) -> Any:
        """As for a state, with each component's mole fraction x in the liquid and y in the vapour."""
        frame, names = super().to_frame(), self._model.mixture.names
        for letter, fractions in (("x", self._phases.x[:, 1]), ("y", self._phases.x[:, 0])):
            frame = frame.assign(**{f"{letter}_{name}": values for name, values in zip(names, fractions)})
        return frame

    def _repr_html_(self) -> str:
        text = self._table(f"A flash, calculated with {self._model.name}")
        if self._T.size == 1 and self._phases.two_phase[0]:
            lighter = "lighter liquid" if self._phases.two_liquids[0] else "vapour"
            rows = zip(self._model.mixture.names, self._x[:, 0], *self._phases.x[..., 0].T)
            text += display.table("Mole fractions", ["component", "feed", lighter, "liquid"], rows)
        return text

    def __repr__(self) -> str:
        if self._shape:
            return (
                f"<{self._model.name} flash: {self._T.size} states, {self._phases.two_phase.sum()} two-phase>"
            )
        phase = "two liquids" if self._phases.two_liquids.all() else self.phase
        return f"<{self._model.name} flash: {phase}, vapor_fraction = {np.round(self.vapor_fraction, 5)}>"


def total(model: OnePhase, T: Array, P: Array, phases: Phases, name: str) -> Array:
    """A molar property summed over the phases, and NaN where the flash failed."""
    values = np.where(phases.failure > 0, np.nan, 0)
    for p, present in enumerate((True, phases.two_phase)):
        if (k := np.flatnonzero(present & (phases.failure == 0))).size:
            state = State(model, T[k], P[k], take(phases.x[:, p], k), phases.Z[p, k], k.shape, mask=True)
            values[k] += phases.amount[p, k] * getattr(state, name).filled(np.nan)
    return values
