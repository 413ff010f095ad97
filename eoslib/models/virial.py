"""The ideal gas, and the power series that correct it. None of these has a liquid."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..errors import InputError, check_choice
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array, finite
from ..paths import read_constants
from ..properties.contract import Range
from .base import Model
from .helmholtz import STEP, TINY, HelmholtzModel


def _series_range(model: Model, coldest: float, densest: float) -> Range:
    """From a reduced temperature, and up to a reduced density."""
    z = model.own_fractions
    Tc, volume = model.kay_constants(z)[0].item(), model.pseudo_critical_volume(z).item()
    return Range(coldest * Tc, 1500, 100e6, densest / volume)


class Ideal(HelmholtzModel):
    """Pv = RT."""

    is_ideal = True
    name = "ideal"
    has_liquid = can_flash = False

    @cached_property
    def range(self) -> Range:
        return _series_range(self, coldest=0.5, densest=0.02)

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        return 0 * rho

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        return np.ones((2, T.size))


def pitzer_coefficients(T: Array, Tc: Array, Pc: Array, omega: Array, R: float) -> tuple[Array, Array]:
    """B (m³/mol) and C (m⁶/mol²) from the generalised correlations: Manuel et al., Eqs. 20 to 23."""
    Tr, volume = T / Tc, R * Tc / Pc
    B = 0.083 - 0.422 / Tr**1.6 + omega * (0.139 - 0.172 / Tr**4.2)
    C0 = 0.01407 + 0.02432 / Tr - 0.00313 / Tr**10.5
    C1 = -0.02676 + 0.05539 / Tr**2.7 - 0.00242 / Tr**10.5
    return B * volume, (C0 + omega * C1) * volume**2


class DensityVirial(HelmholtzModel):
    """Z = 1 + Bρ + Cρ², with Kay's rule."""

    name = "virial"
    has_liquid = can_flash = False

    @cached_property
    def range(self) -> Range:
        return _series_range(self, 0.8, 0.5)

    def _coefficients(self, T: Array, x: Array) -> tuple[Array, Array]:
        return pitzer_coefficients(T, *self.kay_constants(x), self.R)

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        B, C = self._coefficients(T, x)
        return B * rho + C * rho**2 / 2


class PressureVirial(Model):
    """Z = 1 + Bp + Cp² with p = P/RT: Eq. 17 of Manuel et al.

    The density series, inverted, would have C - B² here. So the two forms part at second order.
    """

    name = "virial"
    has_liquid = False

    @cached_property
    def range(self) -> Range:
        return _series_range(self, 0.8, 0.2)

    def _terms(self, T: Array, P: Array, x: Array) -> Array:
        B, C = pitzer_coefficients(T, *self.kay_constants(x), self.R)
        p = P / (self.R * T)
        return np.array([B * p, C * p**2])

    def _roots(self, T: Array, P: Array, x: Array) -> Array:
        Z = 1 + self._terms(T, P, x).sum(axis=0)
        return np.tile(np.where((Z > 0) & (np.inf > Z), Z, np.nan), (2, 1))

    def _pressure(self, T: Array, rho: Array, x: Array) -> Array:
        B, C = pitzer_coefficients(T, *self.kay_constants(x), self.R)
        free = 1 / rho - B
        P = 2 * self.R * T / (free + np.sqrt(free**2 - 4 * C))
        return np.where(P > 0, P, np.nan)

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        def by_ln_T(T: Array) -> Array:
            return self._terms(T * (1 + 1j * TINY), P, x).imag / TINY

        integral = np.array([1, 0.5])  # g/RT is the integral of (Z - 1) dlnP
        terms, first = self._terms(T, P, x), by_ln_T(T)
        second = (by_ln_T(T * np.exp(STEP)) - by_ln_T(T * np.exp(-STEP))) / (2 * STEP)
        g, h, cp = integral @ terms, -integral @ first, -integral @ (first + second)
        return np.array([g, h, cp, first.sum(axis=0), terms[0] + 2 * terms[1]])


def build_virial(mixture: Mixture, *, form: str = "density") -> Model:
    check_choice("virial form", form, ("density", "pressure"))
    return DensityVirial(mixture) if form == "density" else PressureVirial(mixture)


class BWR(DensityVirial):
    """The short Benedict-Webb-Rubin equation of Sokolov et al. (their Eq. 2), with Kay's rule.

    Z = 1 + (a1/τ - a2/τ² - a3/τ⁴) π/Z + (a4/τ² - a5/τ³ + a6/τ⁵) π²/Z², where τ = T/Tc, π = P/Pc.
    The paper omits a1 to a6: the default `coefficients` are this project's fit.
    """

    name = "BWR"
    fitted = "a1 to a6 are our fit to GERG-2008"

    def __init__(self, mixture: Mixture, *, coefficients: Sequence[float] | None = None) -> None:
        super().__init__(mixture)
        if coefficients is None:
            coefficients = [float(row["value"]) for row in read_constants("bwr_fit.csv")]
        self.coefficients = finite(coefficients, "A BWR coefficient", "no unit", positive=False)
        if self.coefficients.shape != (6,):
            raise InputError("BWR takes six coefficients, a1 to a6.")

    @cached_property
    def range(self) -> Range:
        methane = dict(zip(self.mixture.names, self.mixture.fractions)).get("methane", 0)
        if methane < 0.85 - 1e-9:
            return Range(
                260, 400, 0, reason="it needs 85 % methane or more, so no state of this gas is in range"
            )
        return Range(260, 400, 15e6)

    def _coefficients(self, T: Array, x: Array) -> tuple[Array, Array]:
        a1, a2, a3, a4, a5, a6 = self.coefficients
        Tc, Pc, _ = self.kay_constants(x)
        tau, volume = T / Tc, self.R * Tc / Pc  # π/Z = ρ τ R Tc/Pc, so Eq. 2 is a series in density
        return (a1 - a2 / tau - a3 / tau**3) * volume, (a4 - a5 / tau + a6 / tau**3) * volume**2
