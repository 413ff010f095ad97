"""Is one phase, on its own, more like a vapour or a liquid?"""

import numpy as np

from ..numerics.arrays import Array
from .contract import OnePhase


def reduced_density(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """Density over the pseudo-critical density. Of two phases, the liquid has the greater."""
    return P / (Z * model.R * T) * model.pseudo_critical_volume(x)


def below_critical(model: OnePhase, T: Array, x: Array) -> Array:
    """Whether T is below the volume-weighted mean of the critical temperatures."""
    volumes = model.mixture.Tc / model.mixture.Pc
    return (volumes * model.mixture.Tc) @ x / (volumes @ x) > T


def label(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """A name for one phase: "vapor", "liquid", or "dense" for a liquid-like fluid too hot to boil."""
    crowded = (reduced_density(model, T, P, x, Z) > 1) & (not model.is_ideal)
    return np.where(crowded, np.where(below_critical(model, T, x), "liquid", "dense"), "vapor")
