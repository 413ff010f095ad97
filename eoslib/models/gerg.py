"""GERG-2008, the reference equation for natural gases (Kunz and Wagner, J. Chem. Eng. Data 57:3032, 2012).

    a_res/RT = Σ x_i α_i(δ, τ) + Σ_{i<j} x_i x_j F_ij α_ij(δ, τ),   δ = ρ v_r(x),   τ = T_r(x)/T

Each α is a sum of terms n τ^t δ^d exp(-δ^c) or n τ^t δ^d exp(-η(δ - ε)² - β(δ - γ)). `residual_helmholtz` is the
whole equation. The other methods are its derivatives in closed form, for speed and for the last digits.
"""

from copy import copy
from functools import cached_property
from itertools import compress

import numpy as np

from ..errors import InputError
from ..fluids.mixture import Mixture
from ..numerics.arrays import BLOCK, Array, dot
from ..properties.contract import Range
from .base import residuals_from_helmholtz
from .density import Isotherms
from .gerg_terms import fluids, ideal_gas_terms, select
from .helmholtz import HelmholtzModel


class GERG(HelmholtzModel):
    name = "GERG-2008"
    R = 8.314472  # the equation's own value
    knows_water = True
    _block = BLOCK
    _takes_single_precision = True

    def __init__(self, mixture: Mixture) -> None:
        super().__init__(mixture)
        names = mixture.substances
        self._uncovered = np.array([name not in fluids() for name in names])
        self._check_covered(self.own_fractions)
        # Any fluid may hold the place of a component that is absent.
        self._names = tuple(name if name in fluids() else "argon" for name in names)
        self._terms, self._volume, self._temperature = select(self._names)

    def _check_covered(self, x: Array) -> None:
        if self._uncovered.any() and (missing := self._uncovered & np.nan_to_num(x).any(axis=1)).any():
            names = dict.fromkeys(c.listed_as for c in compress(self.mixture.components, missing))
            raise InputError(
                f"GERG-2008 does not cover {', '.join(names)}",
                "leave it out, or use another model such as PR",
            )

    @property
    def for_phases(self) -> HelmholtzModel:
        twin = copy(self)
        twin._terms, twin._volume, twin._temperature = select(self._names, unmixed=True)
        return twin

    @cached_property
    def range(self) -> Range:
        return Range(60, 700, 70e6, reason="its stated accuracy holds from 90 to 450 K and up to 35 MPa")

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        terms = self._terms.at(rho * self._volume(x), self._temperature(x) / T)
        return dot(self._terms.coefficients(x), terms)

    def _isotherms(self, T: Array, x: Array) -> tuple[Isotherms, Array]:
        self._check_covered(x)
        return self._terms.isotherms(self._temperature(x) / T, x), self._volume(x)

    def _value(self, T: Array, rho: Array, x: Array) -> Array:
        return self.residual_helmholtz(T, rho, x)

    def departure_terms(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        delta, tau = P / (Z * self.R * T) * self._volume(x), self._temperature(x) / T
        a, _, a_t, a_dd, a_dt, a_tt = self._terms.derivatives(delta, tau, x)[0]
        return residuals_from_helmholtz(a, -a_t, a_tt, Z, a_dd, -a_dt)

    def ideal_gas_terms(self, T: Array, x: Array) -> Array:
        total = np.sum(
            [share * ideal_gas_terms(name, T, self.R) for name, share in zip(self._names, x)], axis=0
        )
        total[2] -= self.R * dot(x, np.log(np.where(x > 0, x, 1)))
        return total

    def ln_phi_at(self, T: Array, P: Array, x: Array, Z: Array) -> Array:
        self._check_covered(np.ones_like(x))
        return super().ln_phi_at(T, P, x, Z)

    def residual_potentials(
        self, T: Array, rho: Array, x: Array, hessian: bool
    ) -> tuple[Array, Array, Array]:
        """By the chain rule. Subscripts d and t are derivatives by ln δ and ln τ, and x by the mole fractions."""
        self._check_covered(x)
        x = np.broadcast_to(x, (len(x), T.size))
        volume, v_x, v_xx = self._volume.derivatives(x, hessian)
        temperature, T_x, T_xx = self._temperature.derivatives(x, hessian)
        totals, (a_x, a_dx, a_tx), a_xx = self._terms.derivatives(rho * volume, temperature / T, x, hessian)
        a, a_d, a_t, a_dd, a_dt, a_tt = totals

        def adding(by_x: Array) -> Array:
            """n ∂/∂n_i: adding one component dilutes all the others."""
            return by_x - dot(x, by_x)

        d, t = adding(v_x) / volume, adding(T_x) / temperature
        mu = a + a_d + a_d * d + a_t * t + adding(a_x)
        if not hessian:
            return 1 + a_d, mu, np.empty(0)
        H = a_xx + v_xx * (a_d / volume) + T_xx * (a_t / temperature)
        row = np.einsum("ij...,j...->i...", H, x)
        a_dx, a_tx = adding(a_dx), adding(a_tx)
        # Each part is half of a symmetric pair.
        half = d[:, None] * ((a_dd - a_d) / 2 * d + a_dt * t + a_dx)
        half += t[:, None] * ((a_tt - a_t) / 2 * t + a_tx)
        half += a_dd * d + a_dt * t + a_dx - row + (a_d + a_dd + dot(x, row)) / 2
        H += half + half.swapaxes(0, 1)
        return 1 + a_d, mu, H
