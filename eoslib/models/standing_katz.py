"""The Standing-Katz chart of Z against reduced T and P, as Dranchuk and Abou-Kassem (1975) fitted it.

    Z = 1 + Bρ + Cρ² - Dρ⁵ + (A10/Tr³) ρ² (1 + A11 ρ²) exp(-A11 ρ²),   ρ = 0.27 Pr/(Z Tr)

The gas enters through its pseudo-critical T and P, which Wichert and Aziz (1972) correct for CO2 and H2S.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..errors import check_choice
from ..fluids.ideal_gas import AIR, PSI
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array
from ..properties.contract import Range
from .helmholtz import HelmholtzModel

A = 0.3265, -1.0700, -0.5339, 0.01569, -0.05165, 0.5475, -0.7361, 0.1844, 0.1056, 0.6134, 0.7210
RANKINE = 5 / 9  # in K
MOST_CO2, MOST_H2S = 0.544, 0.738  # as far as Wichert and Aziz's data went
MOST_OTHER = 0.25
GRAVITIES = 0.57, 1.68  # as far as Sutton's went


class StandingKatz(HelmholtzModel):
    """`mixing` is "Kay", or "Sutton" to take the hydrocarbons' pseudo-critical point from their gravity.

    >>> round(StandingKatz(Mixture({"C1": 90, "C2": 5, "CO2": 5})).state(300, 10e6).Z, 3)
    0.819
    """

    name = "Standing-Katz"
    has_liquid = can_flash = False
    _critical_Z = 0.27

    def __init__(self, mixture: Mixture, *, mixing: str = "Kay") -> None:
        super().__init__(mixture)
        check_choice("mixing rule", mixing, ("Kay", "Sutton"))
        substances = np.array(mixture.substances)
        self._co2 = 1.0 * (substances == "carbon dioxide")
        self._h2s = 1.0 * (substances == "hydrogen sulfide")
        self._hydrocarbon = np.array([float(c.is_hydrocarbon) for c in mixture.components])
        self._by_gravity = self._hydrocarbon * (mixing == "Sutton")

    @cached_property
    def range(self) -> Range:
        z = self.mixture.fractions
        co2, h2s, other = self._co2 @ z, self._h2s @ z, 1 - (self._co2 + self._h2s + self._hydrocarbon) @ z
        if co2 > MOST_CO2 or h2s > MOST_H2S or other > MOST_OTHER:
            return Range(0, 0, 0, reason="the chart is for natural gas, and this has too little hydrocarbon")
        if self._by_gravity.any() and not GRAVITIES[0] <= self._gravity(z) <= GRAVITIES[1]:
            return Range(0, 0, 0, reason="Sutton's rule holds for gravities of {} to {}".format(*GRAVITIES))
        Tc, Pc = (value.item() for value in self._pseudo_critical(self.own_fractions))
        return Range(1.05 * Tc, 3 * Tc, 30 * Pc)

    def _gravity(self, x: Array) -> Array:
        """Of the hydrocarbons alone."""
        return (self._hydrocarbon * self.mixture.molar_masses) @ x / (AIR * self._hydrocarbon @ x + 1e-300)

    def _pseudo_critical(self, x: Array) -> tuple[Array, Array]:
        Tc, Pc, _ = self.kay_constants((1 - self._by_gravity)[:, None] * x)
        if self._by_gravity.any():
            share, gravity = self._by_gravity @ x, self._gravity(x)
            Tc = Tc + share * RANKINE * (169.2 + 349.5 * gravity - 74.0 * gravity**2)
            Pc = Pc + share * PSI * (756.8 - 131.07 * gravity - 3.6 * gravity**2)
        # A smooth stand-in for zero: the powers below have an infinite slope there.
        sour, h2s = (self._co2 + self._h2s) @ x + 1e-20, self._h2s @ x + 1e-20
        correction = RANKINE * (120 * (sour**0.9 - sour**1.6) + 15 * (h2s**0.5 - h2s**4))
        return Tc - correction, Pc * (Tc - correction) / (Tc + h2s * (1 - h2s) * correction)

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        Tc, Pc = self._pseudo_critical(x)
        t, rho = Tc / T, rho * self._critical_Z * self.R * Tc / Pc
        B = A[0] + A[1] * t + A[2] * t**3 + A[3] * t**4 + A[4] * t**5
        cold, u = A[6] * t + A[7] * t**2, A[10] * rho**2
        bell = -np.expm1(-u) - u / 2 * np.exp(-u)
        return B * rho + (A[5] + cold) * rho**2 / 2 - A[8] * cold * rho**5 / 5 + A[9] / A[10] * t**3 * bell

    @cached_property
    def _helmholtz(self) -> Callable[[Array, Array, Array], Array]:
        return self.residual_helmholtz  # the usual check would step to a negative amount of sour gas
