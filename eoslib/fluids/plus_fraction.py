"""A plus fraction, such as C7+, as a few pseudo-components.

The method is that of Whitson and Brulé, Phase Behavior (SPE Monograph 20), chapter 5 and appendix C.
The correlations keep their published units: g/mol, °R, psia and ft³/lbmol.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import re
from dataclasses import dataclass, field
from functools import cached_property
from math import exp, log, sqrt

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array, finite
from .components import Component
from .ideal_gas import PSI

CUTS = 5
CARBON_NUMBERS = range(5, 41)
GRAVITIES = 0.6, 1.05
HEAVIEST = 0.7  # kg/mol
BTU_PER_LB_R = 4186.8  # in J/(kg K)
STANDARD_T, STANDARD_P, WATER_DENSITY = 288.706, 101325.0, 999.0  # what a specific gravity refers to


@dataclass(frozen=True)
class Cut(Component):
    """A pseudo-component of petroleum. Its `specific_gravity` is the liquid's at 60 °F."""

    specific_gravity: float = 0.0
    part_of: str = field(default="", repr=False, compare=False)  # the plus fraction, if it is one of several

    @property
    def substance(self) -> str:
        return ""  # the cut C7 is not n-heptane

    @property
    def listed_as(self) -> str:
        return self.part_of or self.name

    @property
    def is_hydrocarbon(self) -> bool:
        return True


@dataclass(frozen=True)
class PlusFraction:
    """The heavy end of an analysis, to use as a key of a Mixture. It becomes five pseudo-components.

    Args:
        name: its first carbon number, from "C5+" to "C40+".
        molar_mass: in kg/mol.
        specific_gravity: the liquid's at 60 °F, with water as 1.

    >>> heavy = PlusFraction("C7+", molar_mass=0.153, specific_gravity=0.81)
    >>> [(cut.name, round(1000 * cut.molar_mass), round(x, 3)) for cut, x in heavy.parts][:2]
    [('C7+ (1)', 96, 0.225), ('C7+ (2)', 123, 0.357)]
    """

    name: str
    molar_mass: float
    specific_gravity: float

    def __post_init__(self) -> None:
        match = re.fullmatch(r"[Cc](\d\d?)\+", str(self.name))
        if not match or int(match[1]) not in CARBON_NUMBERS:
            raise InputError(
                f"Name a plus fraction by its first carbon number, from 'C5+' to 'C40+'; got {self.name!r:.80}."
            )
        for key, unit in (("molar_mass", "kg/mol"), ("specific_gravity", "multiples of water's density")):
            value = finite(getattr(self, key), f"{key} of {self.name}", unit)
            if value.ndim:
                raise InputError(f"{key} of {self.name} must be one number.")
            object.__setattr__(self, key, float(value))
        low = (self._lightest + 2) / 1000
        if not low <= self.molar_mass <= HEAVIEST:
            raise InputError(
                f"The molar mass of {self.name} must be from {low:g} to {HEAVIEST:g} kg/mol; got"
                f" {self.molar_mass:g}. "
                + ("Give it in kg/mol (not g/mol)." if self.molar_mass > 2 else "Check it.")
            )
        if not GRAVITIES[0] <= self.specific_gravity <= GRAVITIES[1]:
            raise InputError(
                f"The specific gravity of {self.name} must be from {GRAVITIES[0]} to {GRAVITIES[1]}; got"
                f" {self.specific_gravity:g}. Give the liquid's, with water as 1 (not kg/m³, °API or air as 1)."
            )

    @property
    def _lightest(self) -> int:
        """The least molar mass in the fraction: the book's 90 for C7+, and one CH₂ more for each carbon."""
        return 90 + 14 * (int(self.name[1:-1]) - 7)

    @cached_property
    def parts(self) -> tuple[tuple[Component, float], ...]:
        """Each cut with its mole fraction. Together they have the fraction's molar mass and gravity."""
        M, x = _gamma_split(1000 * self.molar_mass, self._lightest)
        gravity = _gravities(M, x, self.specific_gravity)
        return tuple(
            (cut(f"{self.name} ({k + 1})", M[k].item() / 1000, gravity[k].item(), self.name), x[k].item())
            for k in range(CUTS)
        )


def _gamma_split(mean: float, lightest: float) -> tuple[Array, Array]:
    """Molar masses and mole fractions, by Gaussian quadrature of the gamma distribution with α = 1."""
    points, weights = np.polynomial.laguerre.laggauss(CUTS)
    # The heaviest cut has 2.5 times the mean, unless the distribution dies out before that.
    heaviest = min(2.5 * mean, 1500 * HEAVIEST)
    M = lightest + points * min((heaviest - lightest) / points[-1], mean - lightest)
    # x_k is proportional to w_k exp(tilt × point_k). The mean rises with the tilt, so bisect for it.
    low, high = -1.0, 3.0
    for _ in range(50):
        tilt = (low + high) / 2
        x = weights * np.exp(tilt * points)
        low, high = (tilt, high) if x @ M < mean * x.sum() else (low, tilt)
    return M, x / x.sum()


def soreide_gravity(M: float | Array, factor: float = 0.29) -> Array:
    """Søreide's specific gravity for a molar mass in g/mol. The default factor is that of the book's example."""
    return 0.2855 + factor * (np.maximum(M, 70) - 66) ** 0.13  # it falls to nothing below pentane


def _gravities(M: Array, x: Array, mean: float) -> Array:
    """The cuts' gravities, with Søreide's factor chosen so that their volumes add up to the fraction's."""
    factor = 0.29
    for _ in range(20):  # nearly linear in the factor, so this gains several digits each time
        factor *= (mean - 0.2855) / (x @ M / (x @ (M / soreide_gravity(M, factor))) - 0.2855)
    return soreide_gravity(M, factor)


def cut(name: str, molar_mass: float, gravity: float, part_of: str = "") -> Cut:
    """One pseudo-component, from its molar mass in kg/mol and its specific gravity."""
    M = 1000 * molar_mass
    Tb = 1928.3 - 1.695e5 * M**-0.03522 * gravity**3.266 * exp(  # Søreide's boiling point
        -4.922e-3 * M - 4.7685 * gravity + 3.462e-3 * M * gravity
    )
    Tc, Pc = _twu(Tb, gravity)
    if not (Tb < Tc and 15 < Pc < 1000):
        raise InputError(
            f"{name} would have {M:.0f} g/mol and a gravity of {gravity:.2f}, which no petroleum cut has."
            " Check the molar mass and the gravity."
        )
    watson = Tb ** (1 / 3) / gravity
    # Kesler and Lee's ideal-gas heat capacity in Btu/(lb °R), without its small term in the acentric factor.
    cp = -0.33886 + 0.02827 * watson, -(0.9291 - 1.1543 * watson + 0.0368 * watson**2) * 1e-4, -1.6658e-7
    cp_ideal = tuple(BTU_PER_LB_R * molar_mass * c * 1.8**power for power, c in enumerate(cp))
    return Cut(
        name,
        Tc / 1.8,
        Pc * PSI,
        _acentric_factor(Tb / Tc, Pc, watson),
        molar_mass,
        cp_ideal,
        gravity,
        part_of,
    )


def _twu(Tb: float, gravity: float) -> tuple[float, float]:
    """Tc and Pc by Twu (1984): those of the normal alkane that boils at Tb, corrected for gravity."""
    Tc = Tb / (
        0.533272 + 0.191017e-3 * Tb + 0.779681e-7 * Tb**2 - 0.284376e-10 * Tb**3 + 0.959468e28 / Tb**13
    )
    a, root = max(1 - Tb / Tc, 0), sqrt(Tb)
    Pc = (3.83354 + 1.19629 * sqrt(a) + 34.8888 * a + 36.1952 * a**2 + 104.193 * a**4) ** 2
    alkane = 0.843593 - 0.128624 * a - 3.36159 * a**3 - 13749.5 * a**12

    def ratio(excess: float, first: float, second: float) -> float:
        f = (exp(excess) - 1) * (first + second * (exp(excess) - 1))
        return ((1 + 2 * f) / (1 - 2 * f)) ** 2

    for_T = ratio(5 * (alkane - gravity), -0.362456 / root, 0.0398285 - 0.948125 / root)
    for_v = ratio(4 * (alkane**2 - gravity**2), 0.466590 / root, -0.182421 + 3.01721 / root)
    for_P = ratio(
        0.5 * (alkane - gravity),
        2.53262 - 46.1955 / root - 0.00127885 * Tb,
        -11.4277 + 252.14 / root + 0.00230535 * Tb,
    )
    return Tc * for_T, Pc * for_T / for_v * for_P


def _acentric_factor(Tr: float, Pc: float, watson: float) -> float:
    """From the reduced boiling point: Lee and Kesler's vapour pressure, or their fit for heavy cuts."""
    if Tr >= 0.8:
        return -7.904 + 0.1352 * watson - 0.007465 * watson**2 + 8.359 * Tr + (1.408 - 0.01063 * watson) / Tr
    simple = 5.92714 - 6.09648 / Tr - 1.28862 * log(Tr) + 0.169347 * Tr**6
    return (log(14.696 / Pc) - simple) / (15.2518 - 15.6875 / Tr - 13.4721 * log(Tr) + 0.43577 * Tr**6)
