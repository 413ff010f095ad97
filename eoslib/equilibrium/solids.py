"""How much of the fluid would freeze? Each substance is taken to freeze on its own, as a pure solid.

Below its triple point T_t, a solid's fugacity is that of the supercooled liquid times the ideal solubility,

    x_ideal = exp[-ΔH_fusion/R (1/T - 1/T_t)]

A component whose fugacity is S times the solid's is supersaturated, and freezes out until x falls to about x/S.
"""

import numpy as np

from ..fluids.ideal_gas import R
from ..numerics.arrays import Array
from ..properties.contract import OnePhase
from .phase_kind import activities

LARGELY = 0.5  # of a liquid
NEAR_SATURATION = 0.8  # of a solid's fugacity, from which a model cannot rule it out
ROUNDING = 0.1  # K: so that a rounded triple point, or water at 0 °C, still counts as liquid


def ideal_solubility(model: OnePhase, T: Array) -> Array:
    """It is infinite above the triple point, where there is no solid."""
    triple_point, heat = model.mixture.melting
    below = np.exp(heat / R * (1 / np.maximum(triple_point, T) - 1 / T))
    return np.where(triple_point - ROUNDING > T, below, np.inf)


def supersaturation(model: OnePhase, T: Array, P: Array, fugacity: Array) -> Array:
    """Each component's fugacity over that of its solid. `fugacity` is over P."""
    solubility = ideal_solubility(model, T)
    return activities(model, T, P, fugacity, np.isfinite(solubility) & (fugacity > 0)) / solubility


def solid_share(x: Array, supersaturated: Array) -> Array:
    """The moles of each solid that a mole of the phase x would shed."""
    left = x / np.maximum(supersaturated, 1)
    return (x - left) / np.where(supersaturated > 1, 1 - left, 1)


def frozen_share(model: OnePhase, T: Array, liquid: Array) -> Array:
    """How much of a liquid would freeze if it were an ideal solution, which takes no equation of state."""
    return solid_share(liquid, liquid / ideal_solubility(model, T)).sum(axis=0)
