"""Is this phase a vapour or a liquid, and which components would rather be in each?"""

from typing import cast

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array, dot, take
from ..properties.contract import OnePhase, TwoPhase
from ..properties.one_phase import reduced_density

WILSON = 5.373  # (7/3) ln 10, which follows from the definition of the acentric factor
CLEARLY_LIQUID = 1.4  # a reduced density that no vapour below its pseudo-critical temperature reaches
TRACE = 0.005  # a mole fraction too small to matter much, until it forms a phase of its own
FROZEN = 0.4  # of Tc. Below it, GERG-2008 may have no pure liquid, and Wilson's K stands in for its φ.


def for_equilibrium(model: OnePhase, task: str, ideal: bool = False) -> TwoPhase:
    """The model, if it can give phase equilibrium. With `ideal`, the ideal gas counts: it never splits."""
    if not hasattr(model, "can_flash"):
        raise InputError(
            f"{task} needs a model, such as eoslib.model('PR', gas); got {type(model).__name__}."
        )
    if model.can_flash or (ideal and model.is_ideal):
        return cast(TwoPhase, model)
    raise InputError(
        f"{model.name} cannot give {task}, only one-phase states; use a cubic such as PR, or GERG-2008."
    )


def wilson(model: OnePhase, T: Array, P: Array) -> Array:
    """Wilson's estimate of ln K = ln(y/x), from critical constants alone."""
    return np.log(model.Pc) - np.log(P) + WILSON * (1 + model.omega) * (1 - model.Tc / T)


def is_liquid(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """Whether the lighter of two phases is a liquid too. The test is strict, as the gas over an oil may be as dense."""
    return (reduced_density(model, T, P, x, Z) > CLEARLY_LIQUID) & (model.kay_constants(x)[0] > T)


def own_root(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """The model's root of the same kind as Z, which came from an equation that is nearly the same."""
    found, is_dense = np.full(Z.size, np.nan), reduced_density(model, T, P, x, Z) > 1
    for phase, states in (("liquid", is_dense), ("vapor", ~is_dense & (Z > 0))):
        if (k := np.flatnonzero(states)).size:
            found[k] = model.z_factor(T[k], P[k], take(x, k), phase)
    return found


def own_roots(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """Likewise for a pair of phases."""
    return own_root(model, np.tile(T, 2), np.tile(P, 2), x.reshape(len(x), -1), Z.ravel()).reshape(Z.shape)


def activities(model: OnePhase, T: Array, P: Array, fugacity: Array, wanted: Array) -> Array:
    """Each component's fugacity over its own when pure and as dense as it can be, or zero where not `wanted`."""
    found, (i, k) = np.zeros_like(fugacity), np.nonzero(wanted)
    if i.size:
        T, P, pure = T[k], P[k], np.eye(len(fugacity)).take(i, axis=1)
        Z = model.z_factor(T, P, pure, "liquid")
        ln_phi = model.gibbs_departure(T, P, pure, Z)
        if (lost := ~(reduced_density(model, T, P, pure, Z) > 1) & (FROZEN * model.mixture.Tc[i] > T)).any():
            ln_phi[lost] = dot(pure, wilson(model, T, P))[lost]
        found[i, k] = fugacity[i, k] * np.exp(-ln_phi)
    return found


def is_among(model: OnePhase, *names: str) -> Array:
    """A column, with a row for each component."""
    return np.array([[substance in names] for substance in model.mixture.substances])


def is_water(model: OnePhase) -> Array:
    return is_among(model, "water")


def share_of(model: OnePhase, z: Array, *names: str) -> Array:
    """The sum of z over these substances."""
    return is_among(model, *names)[:, 0] @ z


def water_in(model: OnePhase, z: Array) -> Array:
    """The mole fraction of water."""
    return share_of(model, z, "water")


def is_aqueous(model: OnePhase, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """Whether a phase is a liquid that is mostly water."""
    return (water_in(model, x) > 0.5) & (reduced_density(model, T, P, x, Z) > 1)
