"""Is one phase, on its own, more like a vapour, a liquid or a solid?"""

from typing import Any

import numpy as np

from ..numerics.arrays import Array
from .contract import OnePhase

FROZEN_SOLID = "the liquid is likely to be frozen solid, as it is below its triple point"
MAIN_SUBSTANCE, NEARLY_ALL = 0.1, 0.8  # mole fractions, of the feed and of the liquid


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


def phases_agree(one: Any, other: Any) -> Any:
    """Whether two names, or arrays of them, could mean the same phase. A dense fluid passes for vapour or liquid."""
    is_dense = (one == "dense") | (other == "dense")
    return (one == other) | (is_dense & (one != "two-phase") & (other != "two-phase"))


def if_liquid(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """The composition x where the phase is as dense as a liquid, and zeros elsewhere."""
    return x * (reduced_density(model, T, P, x, Z) > 1)


def is_frozen(model: OnePhase, T: Array, z: Array, liquid: Array) -> Array:
    """Whether a liquid is nearly all one of the feed's main substances, and is below that one's triple point."""
    melting = model.mixture.triple_points[:, None]
    return np.asarray(((melting > T) & (z > MAIN_SUBSTANCE) & (liquid > NEARLY_ALL)).any(axis=0))
