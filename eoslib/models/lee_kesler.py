"""The Lee-Kesler corresponding-states method (AIChE J. 21:510, 1975)."""

from functools import cached_property

import numpy as np

from ..equilibrium.phase_kind import WILSON
from ..fluids.components import Component
from ..fluids.ideal_gas import R
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array, dot, take
from ..numerics.roots import bracketed_root
from ..properties.contract import Range
from .base import Model
from .helmholtz import HelmholtzModel

OMEGA_REFERENCE = 0.3978
BOILING_ERROR = 0.05  # in ln P, for a nearly pure fluid
# fmt: off
#             b1         b2        b3        b4        c1         c2         c3        c4
SIMPLE    = (0.1181193, 0.265728, 0.154790, 0.030323, 0.0236744, 0.0186984, 0.0,      0.042724,
             1.55488e-5, 6.23689e-5, 0.65392, 0.060167)  # d1, d2, beta, gamma
REFERENCE = (0.2026579, 0.331511, 0.027655, 0.203488, 0.0313385, 0.0503618, 0.016901, 0.041577,
             4.8736e-5, 7.40336e-6, 1.226, 0.03754)
# fmt: on


class _ReducedFluid(HelmholtzModel):
    """One of the method's two fluids, in reduced units: T is Tr, P is Pr and rho is 1/Vr."""

    R = 1.0

    def __init__(self, constants: tuple[float, ...]) -> None:
        super().__init__(Mixture({Component("reduced", 1, 1e5, 0, 1): 1}))
        self._constants = constants

    def pseudo_critical_volume(self, x: Array) -> Array:
        return np.array([0.28])

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        b1, b2, b3, b4, c1, c2, c3, c4, d1, d2, beta, gamma = self._constants
        t, rho2 = 1 / T, rho * rho
        B, C, D = b1 - t * (b2 + t * (b3 + t * b4)), c1 - t * (c2 - c3 * t * t), d1 + d2 * t
        bell = beta + 1 - (beta + 1 + gamma * rho2) * np.exp(-gamma * rho2)
        return B * rho + C * rho2 / 2 + D * rho2 * rho2 * rho / 5 + c4 / (2 * gamma) * t * t * t * bell


class LeeKesler(Model):
    """Z = Z_simple + (ω/0.3978)(Z_reference - Z_simple), both at the mixture's Tr and Pr.

    >>> round(LeeKesler(Mixture({"methane": 1})).state(300, 10e6).Z, 3)
    0.858
    """

    name = "Lee-Kesler"
    _fluids = _ReducedFluid(SIMPLE), _ReducedFluid(REFERENCE)

    @cached_property
    def range(self) -> Range:
        Tc, Pc, _ = (value.item() for value in self._pseudo_critical(self.own_fractions))
        if self.mixture.fractions.max() == 1:
            return Range(0.3 * Tc, 4 * Tc, 10 * Pc)
        reason = "not near its own boiling line, which for a mixture is a guess, so the phase may be wrong"
        return Range(0.3 * Tc, 4 * Tc, 10 * Pc, reason=reason, gap=self._near_boiling)

    def _near_boiling(self, T: Array, P: Array) -> Array:
        """The method boils a mixture as if it were pure. The more mixed it is, the further off that can be."""
        x = self.own_fractions
        Tc, Pc, omega = self._pseudo_critical(x)
        ln_boiling = WILSON * (1 + omega) * (1 - Tc / T)
        return (Tc > T) & (
            np.abs(np.log(np.abs(P) / Pc + 1e-300) - ln_boiling) < BOILING_ERROR + 1 - dot(x, x)
        )

    def _pseudo_critical(self, x: Array) -> tuple[Array, Array, Array]:
        size = np.cbrt((0.2905 - 0.085 * self.omega) * R * self.Tc / self.Pc)
        vc_ij = (size + size.T) ** 3 / 8
        vc, omega = dot(x, vc_ij @ x), self.mixture.omega @ x
        Tc = dot(x, (vc_ij * np.sqrt(self.Tc * self.Tc.T)) @ x) / vc
        return Tc, (0.2905 - 0.085 * omega) * R * Tc / vc, omega

    def _fluid_roots(self, T: Array, P: Array, x: Array) -> tuple[tuple[Array, ...], Array, Array]:
        """The reduced state, each fluid's weight, and Z by fluid, branch and state."""
        Tc, Pc, omega = self._pseudo_critical(x)
        reduced = T / Tc, P / Pc, np.ones((1, 1))
        Z = np.array([fluid._roots(*reduced) for fluid in self._fluids])
        # Blend like with like. Just below Tc there can be no branch that both fluids have.
        unmatched = np.isnan(Z.sum(axis=0)).all(axis=0)
        Z = np.where(unmatched, np.fmax(Z[:, :1], Z[:, 1:]), Z)
        return reduced, np.array([1 - omega / OMEGA_REFERENCE, omega / OMEGA_REFERENCE]), Z

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        _, weights, Z = self._fluid_roots(T, P, x)
        blend = (weights[:, None] * Z).sum(axis=0)
        return np.where(blend > 0, blend, np.nan)

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        reduced, weights, roots = self._fluid_roots(T, P, x)
        distance = np.nan_to_num(np.abs((weights[:, None] * roots).sum(axis=0) - Z), nan=np.inf)
        chosen = np.where(distance[0] <= distance[1], roots[:, 0], roots[:, 1])
        simple, reference = (fluid.departure_terms(*reduced, z) for fluid, z in zip(self._fluids, chosen))  # type: ignore[call-arg]
        return weights[0] * simple + weights[1] * reference

    def _pressure(self, T: Array, rho: Array, x: Array) -> Array:
        """The blend is made at equal pressure, so the pressure has to be searched for."""

        def excess(P: Array, k: Array) -> Array:
            density = P / (self.z_factor(T[k], P, take(x, k)) * R * T[k])
            return np.nan_to_num(np.log(density / rho[k]), nan=np.inf)

        every = np.arange(T.size)
        low = 1e-12 * rho * R * T
        high = np.broadcast_to(40 * self._pseudo_critical(x)[1], T.shape)
        high = np.minimum(high, 20 * rho * R * T)
        P = bracketed_root(excess, low, high, excess(low, every), excess(high, every), 1e-13)
        return np.where(np.abs(excess(P, every)) < 1e-8, P, np.nan)  # else v is in the two-phase gap
