"""What every model offers, and the few methods that each must supply."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..equilibrium.existence import stable_state
from ..errors import NoSolutionError, RangeWarning, check_choice, check_errors, warn
from ..fluids.components import ideal_gas_properties
from ..fluids.ideal_gas import R, einstein_terms
from ..fluids.kij import that_matter
from ..fluids.mixture import Mixture, check_mixture
from ..numerics.arrays import Array, dot, finite, flatten, in_blocks, name_states, restore, states, take
from ..properties.contract import LIQUID, STABLE, VAPOR, Range
from ..properties.state import State
from . import labels


class Model:
    """An equation of state for one mixture. It meets `contract.OnePhase`, which describes its flat methods.

    Tc, Pc and omega are columns, one row for each component, so that `T / self.Tc` has a row for
    each component and a column for each state.
    """

    R = R
    fitted = ""  # what this project fitted or supplied in place of published constants, if anything
    missing_kij: tuple[tuple[str, str], ...] = ()  # the pairs left at zero for want of a value
    options: Mapping[str, Any] = {}  # those that `eoslib.model` built it with
    has_liquid = True
    is_ideal = False
    can_flash = knows_water = False
    _critical_Z = 0.3
    _block = 1024

    def __init__(self, mixture: Mixture) -> None:
        check_mixture(mixture, "A model")
        self.mixture = mixture
        self.Tc, self.Pc, self.omega = mixture.Tc[:, None], mixture.Pc[:, None], mixture.omega[:, None]
        self.own_fractions = mixture.fractions[:, None]
        self._build: Callable[[Mixture], Model] = type(self)

    @cached_property
    def name(self) -> str:
        return type(self).__name__

    @property
    def short_label(self) -> str:
        return labels.short_label(self.name, self.options)

    @property
    def label(self) -> str:
        """Its name and how it was built, for a table or a legend.

        >>> import eoslib
        >>> eoslib.model("SRK", eoslib.Mixture("C1=32,CO2=68"), kij=0, alpha="Graboski-Daubert").label
        'SRK (kij = 0, Graboski-Daubert alpha)'
        """
        choices = labels.choices(self.name, self.mixture, self.options, hasattr(self, "kij"))
        return f"{self.short_label} ({', '.join(choices)})" if choices else self.short_label

    @cached_property
    def range(self) -> Range:
        return Range(0.3 * self.kay_constants(self.own_fractions)[0].item(), 1500, 100e6)

    @cached_property
    def kij_caution(self) -> str:
        pairs = ", ".join(that_matter(self.mixture, self.missing_kij, polar_only=True))
        return (
            f"{self.name} has no kij for {pairs}, and zero is a poor guess for a polar pair" if pairs else ""
        )

    def state(self, T: ArrayLike, P: ArrayLike, phase: str | None = None, *, errors: str = "raise") -> State:
        """Find the properties of the mixture as one phase. A state at which it would split or freeze is refused.

        Args:
            T, P: temperature (K) and absolute pressure (Pa), as numbers or as arrays that broadcast.
            phase: a root to take with no such test, which is far quicker: "vapor", "liquid", or "single" for the
                one of least Gibbs energy.
            errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

        Returns:
            A State. It has `Z`, `density` (kg/m³), `molar_volume` (m³/mol), `enthalpy` (J/mol), `entropy`, `cp` and
            `cv` (J/(mol K)), `speed_of_sound` (m/s), `joule_thomson` (K/Pa), `fugacity_coefficients` and residuals.

        >>> import eoslib
        >>> pr = eoslib.model("PR", eoslib.Mixture("methane"))
        >>> round(pr.state(300, 100e5).density, 1)
        77.1
        """
        check_errors(errors)
        if phase is not None:
            check_choice("phase", phase, ("vapor", "liquid", "single"))
        shape, (T, P) = states(T, P)
        Z = self.z_factor(T, P, self.own_fractions, phase)
        if errors == "raise" and np.isnan(Z).any():
            where = name_states(T, P, np.isnan(Z))
            raise NoSolutionError(f"{self.name} has no root at {where}. Its range is {self.range}.")
        if phase is None:
            return stable_state(self, T, P, Z, shape, errors == "mask").warned()
        return State(self, T, P, self.own_fractions, Z, shape, errors == "mask").warned()

    def pressure(self, T: ArrayLike, molar_volume: ArrayLike, *, errors: str = "raise") -> Any:
        """Find the pressure of the mixture as one phase.

        Args:
            T, molar_volume: in K and m³/mol, as numbers or as arrays that broadcast.
            errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

        Returns:
            The pressure (Pa).

        >>> import eoslib
        >>> pr = eoslib.model("PR", eoslib.Mixture("methane"))
        >>> round(pr.pressure(300, 1e-3) / 1e5, 1)
        23.7
        """
        check_errors(errors)
        shape, (T, v) = flatten(finite(T, "T", "K"), finite(molar_volume, "molar_volume", "m³/mol"))
        P = in_blocks(self._pressure, T, 1 / v, self.own_fractions, size=self._block)
        failed = ~np.isfinite(P)
        if errors == "raise" and failed.any():
            first = np.argmax(failed)
            raise self._no_pressure(T[first], v[first])
        self.warn_of_limits(T, P, np.where(P == 0, 1, P * v / (self.R * T)))
        return restore(P, shape, failed if errors == "mask" else None)

    def for_mixture(self, mixture: Mixture) -> Model:
        return self._build(mixture)

    def __repr__(self) -> str:
        return f"<{self.name} for {self.mixture}>"

    # Each model supplies the next three. They take flat arrays, and give NaN where they have no answer.

    def _pressure(self, T: Array, rho: Array, x: Array) -> Array:
        raise NotImplementedError

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        """Z on the vapour branch and on the liquid branch: shape (2, N)."""
        raise NotImplementedError

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        raise NotImplementedError

    def gibbs_departure(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        return self.departure_terms(T, P, x, Z)[0]

    def _choose_root(self, T: Array, P: Array, x: Array, root: Array | int) -> Array:
        """Z on the VAPOR, LIQUID or STABLE root. Where there is only one, that is all three."""
        vapor, liquid = self._roots(T, P, x)
        Z = np.fmax(vapor, liquid)
        np.fmin(vapor, liquid, out=Z, where=np.equal(root, LIQUID))
        if (k := np.flatnonzero((liquid < (1 - 1e-9) * vapor) & np.equal(root, STABLE))).size:
            both = np.concatenate([k, k])
            gibbs = self.gibbs_departure(
                T[both], P[both], take(x, both), np.concatenate([liquid[k], vapor[k]])
            )
            Z[k] = np.where(gibbs[: k.size] < gibbs[k.size :], liquid[k], vapor[k])
        return Z

    def z_factor(self, T: Array, P: Array, x: Array, phase: str | None = None) -> Array:
        root = {"vapor": VAPOR, "liquid": LIQUID}.get(phase or "single", STABLE)
        return in_blocks(partial(self._choose_root, root=root), T, P, x, size=self._block)

    def ln_phi_at(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        """ln φ_i = ∂(n g_res/RT)/∂n_i, by stepping towards each pure component on the same root."""
        g, step = self.gibbs_departure(T, P, x, Z), 1e-5

        def gibbs_at(moved: Array) -> Array:
            vapor, liquid = self._roots(T, P, moved)
            nearest = np.where(np.isnan(vapor) | (abs(liquid - Z) < abs(vapor - Z)), liquid, vapor)
            return self.gibbs_departure(T, P, moved, np.asarray(nearest))

        directions = (step * (pure[:, None] - x) for pure in np.eye(len(x)))
        return np.array(
            [g + (4 * gibbs_at(x + d) - gibbs_at(x + 2 * d) - 3 * g) / (2 * step) for d in directions]
        )

    def ideal_gas_terms(self, T: Array, x: Array) -> Array:
        total, terms = np.zeros((3, T.size)), einstein_terms(T)
        for component, fraction in zip(self.mixture.components, x):
            if fraction.any():
                total += fraction * ideal_gas_properties(component, T, terms)
        total[2] -= R * dot(x, np.log(np.where(x > 0, x, 1)))
        return total

    def kay_constants(self, x: Array) -> tuple[Array, Array, Array]:
        return self.mixture.Tc @ x, self.mixture.Pc @ x, self.mixture.omega @ x

    def pseudo_critical_volume(self, x: Array) -> Array:
        return self._critical_Z * self.R * (self.mixture.Tc / self.mixture.Pc) @ x

    def _no_pressure(self, T: float, v: float) -> Exception:
        return NoSolutionError(f"{self.name} has no one-phase state at T = {T:.6g} K, {v:.6g} m³/mol.")

    def warn_of_limits(self, T: Array, P: Array, Z: Array) -> None:
        if self.kij_caution:
            warn(RangeWarning(f"{self.kij_caution}."))
        if (outside := self.range.excludes(T, P, Z)).any():
            where = name_states(T, P, outside)
            warn(RangeWarning(f"{self.name} is outside its range ({self.range}) at {where}."))


def residuals_from_helmholtz(a: Array, a_T: Array, a_TT: Array, Z: Array, a_rr: Array, a_Tr: Array) -> Array:
    """`Model.departure_terms` from Z, a = a_res/RT and its derivatives by ln T (`_T`) and ln density (`_r`)."""
    a_r = Z - 1
    dP_dT, dP_drho = Z + a_Tr, Z + a_rr  # in units of ρR and of RT
    cp = -a_T - a_TT + dP_dT**2 / dP_drho - 1
    return np.array([a + a_r - np.log(Z), a_r - a_T, cp, Z * (dP_dT / dP_drho - 1), Z * (1 - Z / dP_drho)])
