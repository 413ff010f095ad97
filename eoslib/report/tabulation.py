"""Several equations at the same states, with all that must be said about each value.

PR judges the phases, because it covers every fluid and is quick enough for a slider.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..comparison.ranking import OTHER_PHASE
from ..comparison.reference import reference_model
from ..equilibrium.flash import flash
from ..errors import InputError, attempt, beyond_range
from ..fluids.ideal_gas import R
from ..fluids.kij import Kij, among
from ..fluids.mixture import Mixture
from ..models import REFERENCE, model
from ..models.base import Model
from ..models.virial import Ideal
from ..numerics.arrays import Array, flatten
from ..properties.one_phase import below_critical
from ..properties.quantities import QUANTITIES

SAME_ROOT = 1e-6  # relative, in the volume


@dataclass(frozen=True)
class Tabulation:
    """`values` has a row for each state and a column for each equation. It is NaN where one has no answer."""

    quantity: str  # a key of QUANTITIES, as each key of `states` is
    states: dict[str, Array]
    values: pd.DataFrame
    outside: pd.DataFrame  # whether each value lies outside its equation's range
    two_phase: Array
    liquid: pd.DataFrame  # whether each equation gives a liquid
    equations: Mapping[str, Model]

    def rows(self, which: Any) -> "Tabulation":
        frames = {key: getattr(self, key).iloc[which] for key in ("values", "outside", "liquid")}
        states = {key: values[which] for key, values in self.states.items()}
        return replace(self, states=states, two_phase=self.two_phase[which], **frames)

    def beside(self, label: str, density: Array) -> "Tabulation":
        """With a column of densities that no equation gave."""
        judge = next(iter(self.equations.values()))
        liquid = _is_liquid(judge, self.states["T"], judge.mixture.molar_mass / density)
        added = {"values": density, "outside": False, "liquid": liquid}
        return replace(self, **{key: getattr(self, key).assign(**{label: added[key]}) for key in added})

    def in_other_phase(self, against: str) -> pd.DataFrame:
        """Where one column has a liquid and this one a vapour, or the reverse."""
        with np.errstate(all="ignore"):
            apart = np.abs(np.log(self.values.div(self.values[against], axis=0))) > np.log(OTHER_PHASE)
        return self.liquid.ne(self.liquid[against], axis=0) & apart

    def errors(self, against: str) -> "Tabulation":
        """Each other column's signed deviation from this one, in %. It is NaN where the two are in different phases."""
        percent = 100 * (self.values.div(self.values[against], axis=0) - 1)
        values = percent.mask(self.in_other_phase(against)).drop(columns=against)
        return replace(self, quantity="error", values=values, outside=self.outside[values.columns])

    def closest(self, against: str) -> pd.Series:
        """The mean size of those deviations, least first, of each equation that is in range and never fails."""
        errors = self.errors(against)
        return errors.values.abs().mean(skipna=False)[~errors.outside.any()].dropna().sort_values()

    @cached_property
    def reference_splits(self) -> Array:
        """Where the reference finds two phases, though PR finds one."""
        found = np.zeros(self.two_phase.size, bool)
        if (
            REFERENCE in self.values
            and (k := self.values[REFERENCE].notna().to_numpy() & ~self.two_phase).any()
        ):
            P = self.states.get("P", self.values[REFERENCE].to_numpy())
            found[k] = _splits(self.equations[REFERENCE], self.states["T"][k], P[k])
        return found

    def where_reference_holds(self) -> "Tabulation":
        """The states that have one phase, and lie within the reference's range. There may be none."""
        return self.rows(~np.any(list(self._obstacles().values()), axis=0))

    def why_not_judged(self) -> str:
        """What keeps states out of `where_reference_holds`, to follow the word "as"."""
        return " or ".join(cause for cause, states in self._obstacles().items() if states.any())

    def _obstacles(self) -> dict[str, Array]:
        if REFERENCE not in self.values:
            return {
                f"{REFERENCE} does not cover this fluid, or was left out": np.full(len(self.values), True)
            }
        beyond = self.outside[REFERENCE] | self.values[REFERENCE].isna()
        return {
            "the fluid has two phases": self.two_phase,
            # At a given volume, the reference's one-phase value still serves just inside its own envelope.
            f"{REFERENCE} itself finds two phases": self.reference_splits
            if "P" in self.states
            else np.zeros_like(self.two_phase),
            f"{REFERENCE} is outside its range": beyond.to_numpy() & ~self.two_phase,
        }

    def to_frame(self) -> pd.DataFrame:
        """For a CSV file, with the marks in columns of their own."""
        states = {QUANTITIES[key].column: values for key, values in self.states.items()}
        column, names = QUANTITIES[self.quantity].column, short_labels(self.equations)
        values = {f"{names.get(label, label)}_{column}": own.to_numpy() for label, own in self.values.items()}
        outside = [
            "; ".join(map(names.__getitem__, self.outside.columns[row])) for row in self.outside.to_numpy()
        ]
        return pd.DataFrame(states | values | {"two_phase": self.two_phase, "outside_range": outside})


def labelled(*models: Model) -> dict[str, Model]:
    """Each model under its own label."""
    labels = [m.label for m in models]
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"Two models are both labelled {twice[0]}. Leave one out, or set its `name`.")
    return dict(zip(labels, models))


def short_labels(equations: Mapping[str, Model]) -> dict[str, str]:
    """For CSV files and readouts: each label cut down to the model's name, unless two models share that."""
    names = [m.short_label for m in equations.values()]
    return {label: name if names.count(name) == 1 else label for label, name in zip(equations, names)}


def reference(gas: Mixture) -> dict[str, Model]:
    """GERG-2008 under its name, or nothing if it does not cover the gas."""
    found = attempt(lambda: reference_model(gas)[0]).answer
    return {REFERENCE: found} if found else {}


def judge_of_phases(gas: Mixture, kij: Kij) -> Model:
    """PR, with those pairs of `kij` that this gas has."""
    return model("PR", gas, kij=among(kij, gas))


def true_volume(gas: Mixture, T: ArrayLike, P: ArrayLike, kij: Kij = None) -> Array:
    """The reference's molar volume. Where the fluid splits or has no reference, it is PR's for all the phases."""
    _, (T, P) = flatten(np.asarray(T, float), np.asarray(P, float))
    with beyond_range():
        pr = judge_of_phases(gas, kij)
        f = flash(pr, T, P, errors="mask")
        # A state that the flash refuses is marked in every table, so any volume will do for it.
        by_pr = np.where(f.reason == "", f.molar_volume.data, pr.state(T, P, "single").molar_volume)
        if not (covering := reference(gas)):
            return by_pr
        volume = covering[REFERENCE].state(T, P, "single", errors="mask").molar_volume
    return np.where(f.two_phase.filled(False) | volume.mask, by_pr, volume.data)


def _splits(judge: Model, T: Array, P: Array) -> Array:
    """Where the fluid is not one phase, as it splits or freezes."""
    with beyond_range():
        return flash(judge, T, P, errors="mask").two_phase.filled(True)


def _is_liquid(equation: Model, T: Array, volume: Array) -> Array:
    x = equation.own_fractions
    return below_critical(equation, T, x) & (volume < equation.pseudo_critical_volume(x))


def _outside(equation: Model, T: Array, P: Array, Z: Array) -> Array:
    """Where the model is outside its range. The ideal gas is only shown for comparison, so it is never marked."""
    return equation.range.excludes(T, P, Z) & (type(equation) is not Ideal)


class AtPressures:
    """Each equation's stable root at the given T (K) and P (Pa). Index it by a quantity to get a Tabulation."""

    def __init__(
        self, gas: Mixture, equations: Mapping[str, Model], T: ArrayLike, P: ArrayLike, kij: Kij = None
    ) -> None:
        self.equations = equations
        _, (self.T, self.P) = flatten(np.asarray(T, float), np.asarray(P, float))
        with beyond_range():
            self._states = {
                name: m.state(self.T, self.P, "single", errors="mask") for name, m in equations.items()
            }
        self._split = _splits(judge_of_phases(gas, kij), self.T, self.P)

    def __getitem__(self, quantity: str) -> Tabulation:
        values, outside, liquid = {}, {}, {}
        for name, state in self._states.items():
            equation, volume = self.equations[name], state.molar_volume.filled(np.nan)
            values[name] = getattr(state, quantity).filled(np.nan)
            outside[name] = _outside(equation, self.T, self.P, state.Z.filled(np.nan))
            liquid[name] = _is_liquid(equation, self.T, volume)
        frames = pd.DataFrame(values), pd.DataFrame(outside), self._split, pd.DataFrame(liquid)
        return Tabulation(quantity, {"T": self.T, "P": self.P}, *frames, self.equations)


def at_volumes(
    gas: Mixture, equations: Mapping[str, Model], T: ArrayLike, volume: ArrayLike, kij: Kij = None
) -> Tabulation:
    """Each equation's pressure at the given T (K) and molar volume (m³/mol)."""
    _, (T, v) = flatten(np.asarray(T, float), np.asarray(volume, float))
    judge = equations.get(REFERENCE) or judge_of_phases(gas, kij)
    with beyond_range():
        pressures = {name: m.pressure(T, v, errors="mask").filled(np.nan) for name, m in equations.items()}
        if (P := pressures.get(REFERENCE)) is None:
            P = judge.pressure(T, v, errors="mask").filled(np.nan)
        # A uniform fluid can have this volume only if it is the stable root at its own pressure.
        positive = np.where(P > 0, P, 1)
        root = judge.state(T, positive, "single", errors="mask").molar_volume.filled(np.nan)
        uniform = np.abs(root / v - 1) < SAME_ROOT
    split = ~uniform | _splits(judge_of_phases(gas, kij), T, np.where(uniform, P, 1))
    if REFERENCE in pressures:  # between its roots it swings wildly, and means nothing
        pressures[REFERENCE] = np.where(uniform, P, np.nan)
    outside = {
        name: _outside(equations[name], T, P, np.where(P == 0, 1, P * v / (R * T)))
        for name, P in pressures.items()
    }
    values = pd.DataFrame(pressures)
    alike = pd.DataFrame(False, values.index, values.columns)  # at one volume, all have one phase
    return Tabulation(
        "P", {"T": T, "molar_volume": v}, values, pd.DataFrame(outside), split, alike, equations
    )
