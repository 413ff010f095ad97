"""Is one phase, on its own, more like a vapour or a liquid?"""

from typing import Any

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


def phase_word(phase: str) -> str:
    """A phase's name as a reader sees it. Code and files keep the American spelling."""
    return "vapour" if phase == "vapor" else phase


def is_split(phase: Any) -> Any:
    """Whether a name, or each of an array of them, is that of more than one phase."""
    return np.isin(phase, ("two-phase", "three-phase"))


def phases_agree(one: Any, other: Any) -> Any:
    """Whether two names, or arrays of them, could mean the same phase. A dense fluid passes for vapour or liquid."""
    is_dense = (one == "dense") | (other == "dense")
    return (one == other) | (is_dense & ~is_split(one) & ~is_split(other))
