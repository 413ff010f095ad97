"""Several equations at the same states, with all that must be said about each value.

PR judges the phases, because it covers every fluid and is quick enough for a slider.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..comparison.reference import reference_model
from ..equilibrium.flash import flash
from ..errors import InputError, beyond_range
from ..fluids.ideal_gas import R
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture
from ..models import REFERENCE, model
from ..models.base import Model
from ..models.contract import Range
from ..models.quantities import QUANTITIES
from ..numerics.arrays import Array, flatten

SAME_ROOT = 1e-6  # relative, in the volume


@dataclass(frozen=True)
class Table:
    """`values` has a row for each state and a column for each equation. It is NaN where one has no answer."""

    quantity: str  # a key of QUANTITIES, as each key of `states` is
    states: dict[str, Array]
    values: pd.DataFrame
    outside: pd.DataFrame  # whether each value lies outside its equation's range
    two_phase: Array
    ranges: dict[str, Range]

    def rows(self, which: Any) -> "Table":
        return replace(
            self,
            states={key: values[which] for key, values in self.states.items()},
            values=self.values.iloc[which],
            outside=self.outside.iloc[which],
            two_phase=self.two_phase[which],
        )

    def beside(self, label: str, values: Array) -> "Table":
        """With a column of values that no equation gave."""
        return replace(
            self, values=self.values.assign(**{label: values}), outside=self.outside.assign(**{label: False})
        )

    def errors(self, against: str) -> "Table":
        """Each other column's signed deviation from this one, in %."""
        others = [name for name in self.values if name != against]
        percent = 100 * (self.values[others].to_numpy() / self.values[[against]].to_numpy() - 1)
        values = pd.DataFrame(percent, self.values.index, others)
        return replace(self, quantity="error", values=values, outside=self.outside[others])

    def mean_errors(self, against: str) -> pd.Series:
        """The mean size of those deviations, least first. It is NaN for an equation that fails at any state."""
        return self.errors(against).values.abs().mean(skipna=False).sort_values()

    def closest(self, against: str) -> pd.Series:
        """`mean_errors` of the equations that are in range, and have an answer, at every state."""
        errors = self.mean_errors(against).dropna()
        return errors[~self.outside[errors.index].any()]

    def where_reference_holds(self) -> "Table":
        """The states that have one phase, and lie within the reference's range. There may be none."""
        if REFERENCE not in self.values:
            return self.rows([])
        sound = self.values[REFERENCE].notna() & ~self.outside[REFERENCE]
        return self.rows(sound.to_numpy() & ~self.two_phase)

    def to_frame(self) -> pd.DataFrame:
        """For a CSV file, with the marks in columns of their own."""
        states = {QUANTITIES[key].column: values for key, values in self.states.items()}
        column = QUANTITIES[self.quantity].column
        values = {f"{name}_{column}": values.to_numpy() for name, values in self.values.items()}
        outside = ["; ".join(self.outside.columns[row]) for row in self.outside.to_numpy()]
        return pd.DataFrame(states | values | {"two_phase": self.two_phase, "outside_range": outside})


def reference(gas: Mixture) -> dict[str, Model]:
    """GERG-2008 under its name, or nothing if it does not cover the gas."""
    try:
        return {REFERENCE: reference_model(gas)[0]}
    except InputError:
        return {}


def true_volume(gas: Mixture, T: ArrayLike, P: ArrayLike, kij: Kij = None) -> Array:
    """The reference's molar volume. Where the fluid splits or has no reference, it is PR's for all the phases."""
    _, (T, P) = flatten(np.asarray(T, float), np.asarray(P, float))
    with beyond_range():
        f = flash(model("PR", gas, kij=kij), T, P)
        if not (covering := reference(gas)):
            return f.molar_volume
        volume = covering[REFERENCE].state(T, P, errors="mask").molar_volume
    return np.where(f.two_phase | volume.mask, f.molar_volume, volume.data)


def _splits(gas: Mixture, T: Array, P: Array, kij: Kij) -> Array:
    return flash(model("PR", gas, kij=kij), T, P, errors="mask").two_phase.filled(False)


def _table(
    quantity: str,
    states: dict[str, Array],
    equations: Mapping[str, Model],
    found: dict[str, tuple],
    split: Array,
) -> Table:
    """`found` has each equation's values, and its T, P and Z."""
    values = {name: values for name, (values, *_) in found.items()}
    outside = {name: equations[name].range.excludes(*state) for name, (_, *state) in found.items()}
    ranges = {name: equation.range for name, equation in equations.items()}
    return Table(quantity, states, pd.DataFrame(values), pd.DataFrame(outside), split, ranges)


class AtPressures:
    """Each equation's stable root at the given T (K) and P (Pa). Index it by a quantity to get a Table."""

    def __init__(
        self, gas: Mixture, equations: Mapping[str, Model], T: ArrayLike, P: ArrayLike, kij: Kij = None
    ) -> None:
        self.gas, self.equations = gas, equations
        _, (self.T, self.P) = flatten(np.asarray(T, float), np.asarray(P, float))
        with beyond_range():
            self._states = {name: m.state(self.T, self.P, errors="mask") for name, m in equations.items()}
            self._split = _splits(gas, self.T, self.P, kij)

    def __getitem__(self, quantity: str) -> Table:
        found = {}
        for name, state in self._states.items():
            values = getattr(state, quantity)
            if quantity == "density":  # the reference may have a stand-in for a trace, of another mass
                values = self.gas.molar_mass / state.molar_volume
            found[name] = values.filled(np.nan), self.T, self.P, state.Z.filled(np.nan)
        return _table(quantity, {"T": self.T, "P": self.P}, self.equations, found, self._split)


def at_volumes(
    gas: Mixture, equations: Mapping[str, Model], T: ArrayLike, volume: ArrayLike, kij: Kij = None
) -> Table:
    """Each equation's pressure at the given T (K) and molar volume (m³/mol)."""
    _, (T, v) = flatten(np.asarray(T, float), np.asarray(volume, float))
    judge = equations.get(REFERENCE) or model("PR", gas, kij=kij)
    with beyond_range():
        pressures = {name: m.pressure(T, v, errors="mask").filled(np.nan) for name, m in equations.items()}
        if (P := pressures.get(REFERENCE)) is None:
            P = judge.pressure(T, v, errors="mask").filled(np.nan)
        # A uniform fluid can have this volume only if it is the stable root at its own pressure.
        positive = np.where(P > 0, P, 1)
        root = judge.state(T, positive, errors="mask").molar_volume.filled(np.nan)
        uniform = np.abs(root / v - 1) < SAME_ROOT
        split = ~uniform | _splits(gas, T, np.where(uniform, P, 1), kij)
    if REFERENCE in pressures:  # between its roots it swings wildly, and means nothing
        pressures[REFERENCE] = np.where(uniform, P, np.nan)
    found = {name: (P, T, P, np.where(P == 0, 1, P * v / (R * T))) for name, P in pressures.items()}
    return _table("P", {"T": T, "molar_volume": v}, equations, found, split)
