"""All that a result or a solver may ask of a model. Nothing else about a model is theirs to use.

Every method takes flat arrays in SI units: T, P, rho and Z have an entry for each of N states, and x has a row
for each component and a column for each state. One column of x may stand for all states. A method never raises
for a bad state; it gives NaN there, and its caller says so.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..fluids.ideal_gas import R
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array

VAPOR, LIQUID, STABLE = 1, -1, 0  # which root to take where there are two; STABLE has the least Gibbs energy


@dataclass(frozen=True)
class Range:
    """Where a model is meant to be used: K, Pa and mol/m³."""

    T_min: float
    T_max: float
    P_max: float
    molar_density_max: float = np.inf
    reason: str = ""
    gap: Callable[[Array, Array], Array] | None = None  # which T and P inside the limits are left out too

    def excludes(self, T: Array, P: Array, Z: Array) -> Array:
        outside = (T < self.T_min) | (T > self.T_max) | (P > self.P_max)  # noqa: SIM300
        if self.molar_density_max < np.inf:
            outside |= ~(self.molar_density_max >= P / (Z * R * T))
        return outside | self.gap(T, P) if self.gap else outside

    def holds_at(self, T: float, P: float, Z: float) -> bool:
        return bool(np.isfinite(Z) and not self.excludes(*np.array([[T], [P], [Z]])).any())

    def __str__(self) -> str:
        if not self.P_max:
            return self.reason
        density = f" and {self.molar_density_max:.0f} mol/m³" if self.molar_density_max < np.inf else ""
        reason = f"; {self.reason}" if self.reason else ""
        return f"{self.T_min:.0f} to {self.T_max:.0f} K, up to {self.P_max / 1e6:.3g} MPa{density}{reason}"


class OnePhase(Protocol):
    """Enough for the properties of one phase. Every model meets this."""

    mixture: Mixture
    own_fractions: Array  # the mixture's, as one column
    Tc: Array  # these three are columns too
    Pc: Array
    omega: Array
    R: float
    has_liquid: bool
    is_ideal: bool
    knows_water: bool  # whether it has constants made for water
    can_flash: bool

    @property
    def name(self) -> str: ...

    @property
    def range(self) -> Range: ...

    def z_factor(self, T: Array, P: Array, x: Array, phase: str | None = None) -> Array:
        """Z on the "vapor" or the "liquid" root, or else on the stable one."""

    def gibbs_departure(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        """Residual g/RT on the root Z."""

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        """Residual g/RT, h/RT and cp/R, then dZ/dlnT at constant P and dZ/dlnP at constant T."""

    def ideal_gas_terms(self, T: Array, x: Array) -> Array:
        """cp, h and s of the ideal-gas mixture at T and P_ZERO."""

    def ln_phi_at(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        """ln φ_i on the root Z."""

    def kay_constants(self, x: Array) -> tuple[Array, Array, Array]:
        """Mole-weighted Tc, Pc and omega, for first guesses."""

    def pseudo_critical_volume(self, x: Array) -> Array:
        """The scale that tells a liquid-like density from a vapour-like one. It is linear in x."""

    def for_mixture(self, mixture: Mixture) -> "OnePhase":
        """The same equation with the same options, for another mixture."""

    def warn_of_limits(self, T: Array, P: Array, Z: Array) -> None:
        """Warn if any state is outside the range, or if a polar pair has no kij."""

    @property
    def kij_caution(self) -> str:
        """Which pairs with a polar component have no kij, or ""."""


class TwoPhase(OnePhase, Protocol):
    """What phase equilibrium needs besides. `HelmholtzModel` derives both from its one function."""

    @property
    def for_phases(self) -> "TwoPhase":
        """The equation that shares a wet fluid among its phases. It differs where the model mixes water with oil."""

    def phase_fugacity(
        self, T: Array, P: Array, x: Array, root: Array, hessian: bool = False
    ) -> tuple[Array, Array, Array]:
        """Z, ln φ_i and (if asked) n ∂ln φ_i/∂n_j at constant T and P. `root` is VAPOR, LIQUID or STABLE."""

    def residual_potentials(
        self, T: Array, rho: Array, x: Array, hessian: bool
    ) -> tuple[Array, Array, Array]:
        """Z, the residual μ_i/RT, and (if asked) ρ ∂(μ_i/RT)/∂ρ_j at constant T. There is no root to choose."""
