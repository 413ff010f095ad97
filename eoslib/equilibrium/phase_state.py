"""A phase that is known to exist: one of an equilibrium, or a state that has been tested."""

from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, take
from ..properties.state import State, quantity
from .phase_kind import for_equilibrium, own_root
from .water import free_water, solver_of

STEP = 1e-5  # in ln T, for free water's enthalpy


class Phase(State):
    """`role` is "vapor" or "liquid", whatever the density suggests, or "" for a fluid on its own."""

    role = ""
    notes: dict[str, Array] = {}  # each caution, with the states that it applies to
    is_free_water = frozen = np.zeros(1, bool)

    def known_as(self, role: str, notes: dict[str, Array] | None = None) -> "Phase":
        self.role, self.notes = role, notes or {}
        return self

    def with_water(self, where: Array, frozen: Array) -> "Phase":
        """This phase, of which some states are free water, and some of those ice."""
        self.is_free_water, self.frozen = where, frozen
        return self

    @cached_property
    def _residuals(self) -> Array:
        """Free water has g and h alone, from its fugacity: h/RT = -dln φ/dln T."""
        if not self.is_free_water.any():
            return super()._residuals
        colder, g, warmer = (
            free_water(self._model, self._T * np.exp(step), self._P, self.frozen)[1]
            for step in (-STEP, 0, STEP)
        )
        water = np.vstack([g, (colder - warmer) / (2 * STEP), np.full((3, g.size), np.nan)])
        return np.where(self.is_free_water, water, np.nan if self.is_free_water.all() else super()._residuals)

    @quantity
    def fugacity_coefficients(self) -> Array:
        """One for each component, on the last axis. Free water holds no other component, so it has none."""
        if not self.role:
            return np.exp(self._ln_phi(self._model, self._Z))
        solver = solver_of(for_equilibrium(self._model, "a flash", ideal=True))
        Z = self._Z if solver is self._model else own_root(solver, self._T, self._P, self._x, self._Z)
        return np.where(self.is_free_water, np.nan, np.exp(self._ln_phi(solver, Z)))

    def _only(self, k: Array | slice) -> "Phase":
        T = self._T[k]
        part = Phase(self._model, T, self._P[k], take(self._x, k), self._Z[k], T.shape, mask=True)
        water = (np.broadcast_to(flags, self._T.shape)[k] for flags in (self.is_free_water, self.frozen))
        return part.known_as(self.role, {text: where[k] for text, where in self.notes.items()}).with_water(
            *water
        )

    def _phase_names(self) -> Array:
        own = super()._phase_names()
        named = np.where((own == "vapor") | (own == "liquid"), self.role or own, own)
        return np.where(self.is_free_water, np.where(self.frozen, "ice", "water"), named)

    def _cautions(self) -> dict[str, Array]:
        unexplained = np.isnan(self._Z) & ~np.any([*self.notes.values()], axis=0)
        return super()._cautions() | {"no answer": unexplained} | self.notes

    def _repr_html_(self) -> str:
        what = "One phase of an equilibrium" if self.role else "One stable phase"
        return self._table(f"{what}, calculated with {self._model.name}")
