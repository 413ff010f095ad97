"""Péneloux's volume shift: v = v_cubic - Σ x_i c_i (Péneloux, Rauzy and Fréze, 1982).

It lowers each ln φ_i by c_i P/RT in every phase alike. So it mends a cubic's liquid density, and leaves its
dew points, bubble points and phase compositions as they were.
"""

import numpy as np

from ..fluids.components import Component
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture
from ..fluids.plus_fraction import STANDARD_P, STANDARD_T, WATER_DENSITY, Cut
from ..numerics.arrays import Array, dot
from ..paths import read_constants
from .alpha import ALPHAS, WATER_ALPHAS
from .cubic import CUBICS, QuadraticCubic, build_cubic

RACKETT_FITS = {"PR": (0.50033, 0.25969), "SRK": (0.40768, 0.29441)}  # c Pc/RTc = first × (second - Z_RA)
SHIFTED = {"PR": "PR-Peneloux", "SRK": "SRK-Peneloux"}


def unshifted(name: str) -> str:
    """The name of the cubic that a shifted model is built on. Any other name is returned as it is."""
    return next((cubic for cubic, shifted in SHIFTED.items() if shifted == name), name)


class ShiftedCubic(QuadraticCubic):
    """PR or SRK, with a constant shift for each component."""

    def __init__(self, cubic: str, mixture: Mixture, *, kij: Kij = None) -> None:
        form, alpha = CUBICS[cubic]
        super().__init__(
            mixture, kij, form, ALPHAS[alpha], None, None, self.R, water_alpha=WATER_ALPHAS[cubic]
        )
        self.name = SHIFTED[cubic]
        self._c = np.array([self._shift(cubic, c, b) for c, b in zip(mixture.components, self._b[:, 0])])

    def _shift(self, cubic: str, c: Component, b: float) -> float:
        """From the table; for a cut, from its gravity; and otherwise from Rackett's liquid volume."""
        for row in read_constants("shifts.csv"):
            if row["name"] == c.substance:
                return float(row[cubic]) * b
        if isinstance(c, Cut):
            pure = build_cubic(cubic, Mixture({c: 1}))
            Z = pure.z_factor(np.array([STANDARD_T]), np.array([STANDARD_P]), pure.own_fractions, "liquid")
            volume = Z.item() * self.R * STANDARD_T / STANDARD_P
            return volume - c.molar_mass / (WATER_DENSITY * c.specific_gravity)
        scale, neutral = RACKETT_FITS[cubic]
        return scale * (neutral - (0.29056 - 0.08775 * c.omega)) * self.R * c.Tc / c.Pc

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        swell = 1 + self._c @ x * rho  # the cubic's volume over the shifted one
        return super().residual_helmholtz(T, rho / swell, x) - np.log(swell)

    # The rest follows from that. It is written out so that the shift costs no speed.

    def pseudo_critical_volume(self, x: Array) -> Array:
        return super().pseudo_critical_volume(x) - self._c @ x

    def _choose_root(self, T: Array, P: Array, x: Array, root: Array | int) -> Array:
        return super()._choose_root(T, P, x, root) - self._c @ x * P / (self.R * T)

    def phase_fugacity(
        self, T: Array, P: Array, x: Array, root: Array, hessian: bool = False
    ) -> tuple[Array, Array, Array]:
        Z, ln_phi, H = super().phase_fugacity(T, P, x, root, hessian)
        ideal_density = P / (self.R * T)
        return Z - self._c @ x * ideal_density, ln_phi - self._c[:, None] * ideal_density, H

    def residual_potentials(
        self, T: Array, rho: Array, x: Array, hessian: bool
    ) -> tuple[Array, Array, Array]:
        swell = 1 + self._c @ x * rho
        Z, mu, H = super().residual_potentials(T, rho / swell, x, hessian)
        u = self._c[:, None] * rho / swell
        if hessian:
            dP = 1 + np.einsum("ij...,j...->i...", H, x)
            half = u[:, None] * (u * dot(x, dP) / 2 - dP)
            H += half + half.swapaxes(0, 1)
        return Z / swell, mu - u * Z - np.log(swell), H
