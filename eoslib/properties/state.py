"""The properties of one phase, each derived once from a model's residual Gibbs energy."""

from contextlib import suppress
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np

from ..errors import InputError, NoSolutionError
from ..fluids.ideal_gas import P_ZERO
from ..numerics.arrays import Array, in_blocks, name_states, restore, take
from . import display
from .contract import OnePhase
from .one_phase import label
from .quantities import QUANTITIES


class quantity:
    """A property that is worked out when first read, has the caller's shape, and is never NaN."""

    def __init__(self, formula: Any) -> None:
        self.formula, self.__doc__ = formula, formula.__doc__

    def __get__(self, result: Any, owner: type) -> Any:
        if result is None:
            return self
        name = self.formula.__name__
        with np.errstate(all="ignore"):
            values = self.formula(result)
        failed = ~np.isfinite(values)
        failed = failed.any(axis=0) if failed.ndim == 2 else failed
        if not result._mask and failed.any():
            where = name_states(result._T, result._P, failed)
            model = result._model
            raise NoSolutionError(f"{model.name} gives no {name} at {where}. Its range is {model.range}.")
        result.__dict__[name] = restore(values, result._shape, failed if result._mask else None)
        return result.__dict__[name]


def joined(cautions: dict[str, Array]) -> Array:
    """One text for each state, with all the cautions that apply to it."""
    kinds, kind = np.unique([*cautions.values()], axis=1, return_inverse=True)
    texts = ["; ".join(compress(cautions, applies)) for applies in kinds.T]
    return np.array(texts, dtype=object)[kind.ravel()]


class Result:
    """What a state and a flash share: T, P, Z, and the volume and density that follow."""

    def __init__(
        self, model: OnePhase, T: Array, P: Array, x: Array, Z: Array, shape: tuple[int, ...], mask: bool
    ) -> None:
        self._model, self._T, self._P, self._x, self._Z = model, T, P, x, Z
        self._shape, self._mask = shape, mask

    @property
    def _v(self) -> Array:
        return self._Z * self._model.R * self._T / self._P

    @quantity
    def T(self) -> Array:
        return self._T

    @quantity
    def P(self) -> Array:
        return self._P

    @quantity
    def Z(self) -> Array:
        return self._Z

    @quantity
    def molar_volume(self) -> Array:
        """m³/mol"""
        return self._v

    @quantity
    def density(self) -> Array:
        """kg/m³"""
        return self._model.mixture.molar_masses @ self._x / self._v

    def warned(self) -> Self:
        """Warn if the model is out of its range or lacks a kij, and return this result."""
        self._model.warn_of_limits(self._T, self._P, self._Z)
        return self

    def _only(self, k: Array | slice) -> "Result":
        """Some of the states, flat, and masked where they have no answer."""
        raise NotImplementedError

    def _phase_names(self) -> Array:
        raise NotImplementedError

    def _cautions(self) -> dict[str, Array]:
        """Each caution, with the states that it applies to."""
        outside = self._model.range.excludes(self._T, self._P, self._Z) & ~np.isnan(self._Z)
        return {f"outside the range of {self._model.name}": outside} | self._kij_caution()

    def _kij_caution(self) -> dict[str, Array]:
        text = self._model.kij_caution
        return {text: ~np.isnan(self._Z)} if text else {}

    def _columns(self) -> dict[str, Array]:
        """Of a flat result. A component with no heat capacity leaves out the quantities that need one."""
        columns, words = {}, {"phase": self._phase_names(), "caution": joined(self._cautions())}
        for name in display.SHOWN:
            with suppress(InputError):
                if name in words:
                    columns[name] = words[name]
                elif hasattr(self, name):
                    columns[name] = getattr(self, name).filled(np.nan)
        return columns

    def to_frame(self) -> Any:
        """A DataFrame in SI units, with a row for each state. What has no answer is NaN, and has a caution."""
        import pandas as pd

        columns = self._only(slice(None))._columns()
        return pd.DataFrame({QUANTITIES[name].column: values for name, values in columns.items()})

    def _table(self, caption: str) -> str:
        count = self._T.size
        if count > 1:
            caption += f", at {count:,} states"
        if count > 2 * display.ENDS and (cautions := np.any([*self._cautions().values()], axis=0).sum()):
            caption += f", {cautions:,} of them with a caution; to_frame() shows all"
        return display.states_table(caption, self._only(display.ends(count))._columns(), count)


class State(Result):
    """One phase, in SI units and per mole. Residuals are from the ideal gas at equal T and P."""

    @cached_property
    def _residuals(self) -> Array:
        return self._where_solved(in_blocks(self._model.departure_terms, self._T, self._P, self._x, self._Z))

    def _where_solved(self, values: Array) -> Array:
        """Blank out the states that have no root, since a formula without Z in it would still give them a value."""
        return np.where(np.isnan(self._Z), np.nan, values)

    @cached_property
    def _ideal(self) -> Array:
        return in_blocks(self._model.ideal_gas_terms, self._T, self._x)

    @cached_property
    def _caloric(self) -> tuple[Array, Array, Array]:
        """cp, cv and the isothermal -dlnv/dlnP."""
        cp_residual, Z_T, Z_P = self._residuals[2:]
        cp = self._ideal[0] + self._model.R * cp_residual
        compressibility = np.where(Z_P < self._Z, 1 - Z_P / self._Z, np.nan)  # else it would collapse
        return cp, cp - self._model.R * (self._Z + Z_T) ** 2 / (self._Z * compressibility), compressibility

    @property
    def _RT(self) -> Array:
        return self._model.R * self._T

    @quantity
    def residual_gibbs(self) -> Array:
        return self._RT * self._residuals[0]

    @quantity
    def residual_enthalpy(self) -> Array:
        return self._RT * self._residuals[1]

    @quantity
    def residual_entropy(self) -> Array:
        return self._model.R * (self._residuals[1] - self._residuals[0])

    @quantity
    def residual_internal_energy(self) -> Array:
        return self._RT * (self._residuals[1] - (self._Z - 1))

    @quantity
    def residual_helmholtz(self) -> Array:
        return self._RT * (self._residuals[0] - (self._Z - 1))

    @quantity
    def fugacity_coefficients(self) -> Array:
        """One for each component, on the last axis."""
        return np.exp(self._ln_phi(self._model, self._Z))

    def _ln_phi(self, model: OnePhase, Z: Array) -> Array:
        return self._where_solved(in_blocks(model.ln_phi_at, self._T, self._P, self._x, Z, size=1024))

    @quantity
    def enthalpy(self) -> Array:
        """J/mol, from the pure ideal gases at 298.15 K."""
        return self._ideal[1] + self._RT * self._residuals[1]

    @quantity
    def entropy(self) -> Array:
        """J/(mol K), from the pure ideal gases at 298.15 K and 101325 Pa."""
        g, h = self._residuals[:2]
        return self._ideal[2] + self._model.R * (h - g - np.log(self._P / P_ZERO))

    @quantity
    def cp(self) -> Array:
        return self._caloric[0]

    @quantity
    def cv(self) -> Array:
        return self._caloric[1]

    @quantity
    def speed_of_sound(self) -> Array:
        """m/s"""
        cp, cv, compressibility = self._caloric
        return np.sqrt(
            cp / cv * self._Z * self._RT / (self._model.mixture.molar_masses @ self._x) / compressibility
        )

    @quantity
    def joule_thomson(self) -> Array:
        """dT/dP at constant enthalpy, K/Pa."""
        return self._RT * self._residuals[3] / (self._P * self._caloric[0])

    def _only(self, k: Array | slice) -> "State":
        T = self._T[k]
        return State(self._model, T, self._P[k], take(self._x, k), self._Z[k], T.shape, mask=True)

    def _phase_names(self) -> Array:
        with np.errstate(all="ignore"):
            return np.where(np.isnan(self._Z), "", label(self._model, self._T, self._P, self._x, self._Z))

    def _cautions(self) -> dict[str, Array]:
        return super()._cautions() | {"no answer": np.isnan(self._Z)}

    def _repr_html_(self) -> str:
        return self._table(f"Calculated with {self._model.name} as one phase, with no test for a split")

    def __repr__(self) -> str:
        return f"<{self._model.name} state: T = {self.T} K, P = {self.P} Pa, Z = {np.round(self.Z, 5)}>"
