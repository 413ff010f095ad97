"""A phase that is known to exist: one of an equilibrium, or a state that has been tested."""

from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arrays import Array, take
from ..properties.state import State, quantity
from .phase_kind import for_equilibrium, own_root
from .water import free_water, solver_of

STEP = 1e-5  # in ln T, for free water's enthalpy


class Phase(State):
    """A state, with what the solver knows of it.

    Args:
        role: "vapor" or "liquid", whatever the density suggests, or "" for a fluid on its own.
        notes: each caution, with the states that it applies to.
        water: for each state, whether this phase is liquid free water, and in a second row whether it is ice.
    """

    def __init__(
        self, *state: Any, role: str = "", notes: dict[str, Array] | None = None, water: Array | None = None
    ) -> None:
        super().__init__(*state)
        self._role, self._notes = role, notes or {}
        self._water = np.zeros((2, self._T.size), bool) if water is None else water

    @cached_property
    def _residuals(self) -> Array:
        """Free water has g and h alone, from its fugacity: h/RT = -dln φ/dln T."""
        residuals = super()._residuals
        if (k := np.flatnonzero(self._water.any(axis=0))).size:
            T, P, frozen = self._T[k], self._P[k], self._water[1, k]
            colder, g, warmer = (
                free_water(self._model, T * np.exp(s), P, frozen)[1] for s in (-STEP, 0, STEP)
            )
            residuals[:, k] = np.vstack([g, (colder - warmer) / (2 * STEP), np.full((3, k.size), np.nan)])
        return residuals

    @quantity
    def fugacity_coefficients(self) -> Array:
        """One for each component, on the last axis. Free water holds no other component, so it has none."""
        if not self._role:
            return np.exp(self._ln_phi(self._model, self._Z))
        solver = solver_of(for_equilibrium(self._model, "a flash", ideal=True))
        Z = self._Z if solver is self._model else own_root(solver, self._T, self._P, self._x, self._Z)
        return np.where(self._water.any(axis=0), np.nan, np.exp(self._ln_phi(solver, Z)))

    def _only(self, k: Array | slice) -> "Phase":
        state = self._model, self._T[k], self._P[k], take(self._x, k), self._Z[k], self._T[k].shape, True
        notes = {text: where[k] for text, where in self._notes.items()}
        return Phase(*state, role=self._role, notes=notes, water=self._water[:, k])

    def _phase_names(self) -> Array:
        own = super()._phase_names()
        named = np.where((own == "vapor") | (own == "liquid"), self._role or own, own)
        return np.select(self._water, ["water", "ice"], named)

    def _cautions(self) -> dict[str, Array]:
        unexplained = np.isnan(self._Z) & ~np.any([*self._notes.values()], axis=0)
        return super()._cautions() | {"no answer": unexplained} | self._notes

    def _repr_html_(self) -> str:
        what = "One phase of an equilibrium" if self._role else "One stable phase"
        return self._table(f"{what}, calculated with {self._model.name}")
