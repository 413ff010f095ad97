"""The Benedict-Webb-Rubin-Starling equation, with Han and Starling's correlation for its eleven constants.

    P = ρRT + (B0 RT - A0 - C0/T² + D0/T³ - E0/T⁴) ρ² + (b RT - a - d/T) ρ³ + α (a + d/T) ρ⁶
        + (c/T²) ρ³ (1 + γρ²) exp(-γρ²)

Starling, Fluid Thermodynamic Properties for Light Petroleum Systems (1973). Here A0 to E0, a, c and d are over R.

The correlation was made with its own acentric factors and critical densities, and we feed it CoolProp's. With
Starling's kij a cold rich gas splits into two liquids, so its envelope is seldom closed.
"""

from functools import cached_property

import numpy as np

from ..fluids.components import Component, component, table
from ..fluids.kij import Kij, kij_matrix
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array, dot
from ..paths import read_constants
from ..properties.contract import Range
from .helmholtz import HelmholtzModel

# Each constant is (first + second × ω) Tc^m vc^n, and its nth root mixes linearly.
# fmt: off
CORRELATION = {
    #         first      second     m  n
    "B0":    (0.443690,  0.115449,  0, 1),
    "A0":    (1.28438,   -0.920731, 1, 1),
    "C0":    (0.356306,  1.70871,   3, 1),
    "D0":    (0.0307452, 0.179433,  4, 1),
    "E0":    (0.006450,  -0.022143, 5, 1),
    "b":     (0.528629,  0.349261,  0, 2),
    "a":     (0.484011,  0.754130,  1, 2),
    "d":     (0.0732828, 0.463492,  2, 2),
    "c":     (0.504087,  1.32245,   3, 2),
    "alpha": (0.0705233, -0.044448, 0, 3),
    "gamma": (0.544979,  -0.270896, 0, 2),
}
# fmt: on
OMEGAS = 0, 1.3  # beyond these, a constant whose root is taken would be negative
ALKANES = [component(f"C{carbons}").name for carbons in range(2, 12)]
FOREIGN = 0.1  # the most hydrogen, helium or polar fluid in range; the correlation knows nothing like them
HEAVY, OILY = 0.11, 0.01  # kg/mol, as from octane on, and the most of that in range
SOUR, COLDEST_SOUR = 0.02, 270.0  # with more H2S, bubble pressures are far too low below that many K


class BWRS(HelmholtzModel):
    """The BWRS equation, for light hydrocarbons. Its constants come from each component's Tc, vc and ω.

    >>> round(BWRS(Mixture({"methane": 1})).state(300, 10e6).Z, 3)
    0.859
    """

    def __init__(self, mixture: Mixture, *, kij: Kij = None) -> None:
        super().__init__(mixture)
        self.kij, self.missing_kij = kij_matrix(mixture, kij, starling_kij)
        self.kij.flags.writeable = False
        omega = np.clip(mixture.omega, *OMEGAS)
        self._vc = np.array([critical_volume(c, self.R) for c in mixture.components])
        self._pure = {
            name: (first + second * omega * (np.exp(-3.8 * omega) if name == "E0" else 1))
            * mixture.Tc**m
            * self._vc**n
            for name, (first, second, m, n) in CORRELATION.items()
        }
        self._pairs = [
            np.sqrt(np.outer(self._pure[name], self._pure[name])) * (1 - self.kij) ** CORRELATION[name][2]
            for name in ("A0", "C0", "D0", "E0")
        ]
        self._cube_roots = np.cbrt([self._pure[name] for name in ("b", "a", "d", "c", "alpha")])

    @cached_property
    def range(self) -> Range:
        gas, z = self.mixture, self.mixture.fractions
        polar = np.isin(gas.substances, ("water", "ammonia", "methanol"))
        if z[polar | (gas.omega < -0.1)].sum() > FOREIGN:
            return Range(0, 0, 0, reason="it is not made for a gas so rich in hydrogen, helium or water")
        if z[gas.molar_masses > HEAVY].sum() > OILY and z.max() < 1:
            return Range(0, 0, 0, reason="its saturation pressures are far off for oils and condensates")
        # Colder than this, its vapour pressures are over 15 % too high.
        coldest = max(0.4, 1.2 * gas.omega @ z) * gas.Tc @ z
        if SOUR < np.equal(gas.substances, "hydrogen sulfide") @ z < 1:
            coldest = max(coldest, COLDEST_SOUR)
        return Range(coldest, 1500, 100e6, 3 / self.pseudo_critical_volume(z).item())

    def pseudo_critical_volume(self, x: Array) -> Array:
        return self._vc @ x

    def residual_helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        A0, C0, D0, E0 = (dot(x, pairs @ x) for pairs in self._pairs)
        roots = self._cube_roots @ x
        b, a, d, c, alpha = roots * roots * roots  # a complex power is far slower
        gamma, t, rho2 = (np.sqrt(self._pure["gamma"]) @ x) ** 2, 1 / T, rho * rho
        second = self._pure["B0"] @ x - t * (A0 + t * t * (C0 - t * (D0 - t * E0)))
        attraction, u = t * (a + d * t), gamma * rho2
        bell = -np.expm1(-u) - u / 2 * np.exp(-u)
        series = second * rho + (b - attraction) * rho2 / 2 + alpha * attraction * rho2 * rho2 * rho / 5
        return series + c / gamma * t * t * t * bell


def critical_volume(c: Component, R: float) -> float:
    """A built-in substance's own, or else Pitzer's estimate."""
    if c.substance:
        return float(table()[component(c.substance)]["vc_m3_mol"])
    return (0.2905 - 0.085 * min(c.omega, OMEGAS[1])) * R * c.Tc / c.Pc


def starling_kij(first: Component, second: Component) -> float | None:
    """His table's value. A hydrocarbon that it lacks counts as the normal alkane nearest in molar mass."""
    rows = {row["name"]: row for row in read_constants("bwrs_kij.csv")}
    a, b = (
        min(ALKANES, key=lambda name: abs(component(name).molar_mass - c.molar_mass))
        if c.is_hydrocarbon and c.substance not in rows
        else c.substance
        for c in (first, second)
    )
    return float(rows[a][b] or rows[b][a]) if a in rows and b in rows else None
