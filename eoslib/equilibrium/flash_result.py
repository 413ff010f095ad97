"""What a flash returns."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from ..numerics.arrays import Array, dot, restore, take
from ..properties import display
from ..properties.contract import OnePhase
from ..properties.one_phase import label
from ..properties.state import Result, State, joined, quantity
from .missing_phases import flags
from .phase_kind import is_water
from .phase_state import Phase
from .phases import Phases
from .reasons import CAUTIONS, REMEDIES, refusals, refuse, warn_of_phases
from .water import free_water

MASK = "errors='mask' keeps the other states"


class Flash(Result):
    """A vapour, a liquid and free water, or some of them. Z, volume, density, enthalpy and entropy are of the whole.

    Unless there are both a vapour and a liquid, x and y are equal. Free water is pure, and is never the `liquid`.
    Two other liquids have no vapour: x is then the denser `liquid`, and y is the `light_liquid`.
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
        self._phases, self._flags = phases, flags(model, T, P, phases)
        self._causes = refusals(self._flags)
        remedies = {cause: f"{remedy}; {MASK}" for cause, remedy in REMEDIES.items()}
        self._failed = refuse(
            f"The {model.name} flash has no answer", T, P, self._causes, mask, remedies, MASK
        )
        self._flags &= ~self._failed
        Z = total(model, T, P, phases, "Z") if phases.water.any() else dot(phases.amount, phases.Z)
        super().__init__(model, T, P, z, self._solved(Z), shape, mask)

    def warned(self) -> Self:
        warn_of_phases(self._model, self._T, self._P, self._flags)
        return super().warned()

    def _masked(self, values: Array) -> Any:
        return restore(values, self._shape, self._failed if self._mask else None)

    def _solved(self, values: Array) -> Array:
        return np.where(self._failed, np.nan, values)

    @cached_property
    @np.errstate(all="ignore")
    def _labels(self) -> Array:
        """Of the fluid, apart from any free water."""
        single = label(self._model, self._T, self._P, self._phases.x[:, 0], self._phases.Z[0])
        return np.where(self._phases.two_phase, "two-phase", single)

    @property
    def _has_vapor(self) -> Array:
        return (self._labels != "liquid") & ~self._phases.two_liquids

    @cached_property
    def two_phase(self) -> Any:
        """Whether there is more than one phase. Free water counts as one."""
        return self._masked(self._phases.count > 1)

    @cached_property
    def phase(self) -> Any:
        """Its name: vapor, liquid, dense (above the pseudo-critical T and density), two-phase or three-phase."""
        return self._masked(np.choose(self._phases.count - 1, [self._labels, "two-phase", "three-phase"]))

    @cached_property
    def reason(self) -> Any:
        """Why a state is masked, or ""."""
        which = np.argmax([~self._failed, *self._causes.values()], axis=0)
        return restore(np.array(["", *self._causes], object)[which], self._shape)

    def fluid_splits(self) -> Array:
        """Where there are two phases besides any free water, flat."""
        return self._phases.two_phase & ~self._failed

    def missing_phases(self) -> dict[str, Array]:
        """Each of CAUTIONS, with the states that it applies to, flat."""
        return dict(zip(CAUTIONS, self._flags))

    def cautions(self) -> dict[str, Array]:
        """The parts of `caution`, each with the states that it applies to, flat."""
        return self.missing_phases() | self._kij_caution()

    @cached_property
    def caution(self) -> Any:
        """Whether ice, hydrates or a trace of another phase is likely, and whether a polar pair lacks a kij; or ""."""
        return restore(joined(self.cautions()), self._shape)

    @quantity
    def vapor_fraction(self) -> Array:
        """Moles of vapour, or of one dense phase, in a mole of feed."""
        return self._solved(self._phases.in_feed[0] * self._has_vapor)

    @quantity
    def liquid_fraction(self) -> Array:
        """Moles of the `liquid` in a mole of feed."""
        return self._solved(self._phases.in_feed[1] + self._phases.in_feed[0] * (self._labels == "liquid"))

    @quantity
    def light_liquid_fraction(self) -> Array:
        """It is zero unless there are two liquids, other than free water."""
        return self._solved(self._phases.in_feed[0] * self._phases.two_liquids)

    @quantity
    def water_fraction(self) -> Array:
        """Moles of free water, or below freezing of ice, in a mole of feed."""
        return self._solved(self._phases.free_water)

    @quantity
    def y(self) -> Array:
        """The vapour's mole fractions, on the last axis."""
        return self._solved(self._phases.x[:, 0])

    @quantity
    def x(self) -> Array:
        """The liquid's mole fractions, on the last axis."""
        return self._solved(self._phases.x[:, 1])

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
        notes = {"no such phase at this state": ~present}
        return Phase(
            self._model, T, P, x, Z, self._shape, self._mask or bool(self._shape), role=role, notes=notes
        )

    @quantity
    def enthalpy(self) -> Array:
        return self._solved(total(self._model, self._T, self._P, self._phases, "enthalpy"))

    @quantity
    def entropy(self) -> Array:
        return self._solved(total(self._model, self._T, self._P, self._phases, "entropy"))

    def _only(self, k: Array | slice) -> "Flash":
        T, phases = self._T[k], self._phases.only(k)
        return Flash(self._model, T, self._P[k], take(self._x, k), phases, T.shape, mask=True)

    def _columns(self) -> dict[str, Array]:
        columns = super()._columns()
        if "water" not in self._model.mixture.substances:
            del columns["water_fraction"]
        return columns

    def _phase_names(self) -> Array:
        return names_for_reader(self.phase.filled(""), self._has_vapor, self.water_fraction.filled(0))

    def _cautions(self) -> dict[str, Array]:
        return super()._cautions() | self.missing_phases() | self._causes

    def to_frame(self) -> Any:
        """As for a state, with each component's mole fraction x in the liquid and y in the vapour."""
        frame, names = super().to_frame(), self._model.mixture.names
        for letter, fractions in zip("xy", self._solved(self._phases.x).swapaxes(0, 1)[::-1]):
            frame = frame.assign(**{f"{letter}_{name}": values for name, values in zip(names, fractions)})
        return frame

    def _repr_html_(self) -> str:
        text = self._table(f"A flash, calculated with {self._model.name}")
        if self._T.size == 1 and self._phases.count[0] > 1 and not self._failed[0]:
            lighter = "lighter liquid" if self._phases.two_liquids[0] else "vapour"
            headings = [lighter, "liquid"] if self._phases.two_phase[0] else ["without its free water"]
            rows = zip(self._model.mixture.names, self._x[:, 0], *self._phases.x[:, : len(headings), 0].T)
            text += display.table("Mole fractions", ["component", "feed", *headings], rows)
        return text

    def __repr__(self) -> str:
        if self._shape:
            split = (self._phases.count > 1) & ~self._failed
            return f"<{self._model.name} flash: {self._T.size} states, {split.sum()} two-phase>"
        phase = "two liquids" if self._phases.two_liquids.all() else self.phase
        water = f", water_fraction = {self.water_fraction:.5g}" if self.water_fraction else ""
        return (
            f"<{self._model.name} flash: {phase}, vapor_fraction = {np.round(self.vapor_fraction, 5)}{water}>"
        )


def names_for_reader(phase: Array, vapor: Array, water: Array) -> Array:
    """Each of a flash's `phase` names, with what its two phases are if those are not a vapour and a liquid."""
    beside_water = np.where(vapor > 0, "vapour + water", "liquid + water")
    pair = np.select([water > 0, vapor == 0], [beside_water, "two liquids"], "two-phase")
    return np.where(phase == "two-phase", pair, phase)


def total(model: OnePhase, T: Array, P: Array, phases: Phases, name: str) -> Array:
    """A molar property summed over the phases, and NaN where the flash failed."""
    solved = phases.failure == 0
    values = np.where(solved, 0, np.nan)
    for p, present in enumerate((True, phases.two_phase)):
        if (k := np.flatnonzero(present & solved)).size:
            state = State(model, T[k], P[k], take(phases.x[:, p], k), phases.Z[p, k], k.shape, mask=True)
            values[k] += phases.in_feed[p, k] * getattr(state, name).filled(np.nan)
    row, k = np.nonzero(solved & (phases.water > 0))
    if k.size:
        Z = free_water(model, T[k], P[k], frozen=row == 1)[0]
        water = Phase(
            model, T[k], P[k], 1.0 * is_water(model), Z, k.shape, True, water=np.array([row == 0, row == 1])
        )
        np.add.at(values, k, phases.water[row, k] * getattr(water, name).filled(np.nan))
    return values
