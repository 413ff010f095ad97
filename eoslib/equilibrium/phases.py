"""Telling phases apart, and noticing those that a vapour-liquid model leaves out."""

import numpy as np

from ..arrays import Array, dot
from ..errors import InputError
from ..ideal_gas import R
from ..models.base import Model
from ..models.helmholtz import HelmholtzModel
from ..models.virial import Ideal

VAPOR, LIQUID, STABLE = 1, -1, 0  # which root `_fugacity` takes
CO2_TRIPLE_POINT, CO2_HEAT_OF_FUSION = 216.592, 9020.0  # K and J/mol
NEAR_SATURATION = 0.8  # an activity at which a cubic cannot rule a pure phase out
CAUTIONS = "free water is likely", "solid CO2 is likely", "a second liquid is likely"


def for_equilibrium(model: Model, task: str, ideal: bool = False) -> HelmholtzModel:
    if not isinstance(model, Model):
        raise InputError(
            f"{task} needs a model, such as eoslib.model('PR', gas); got {type(model).__name__}."
        )
    if isinstance(model, HelmholtzModel) and (model._can_flash or (ideal and isinstance(model, Ideal))):
        return model
    raise InputError(f"{model.name} cannot give {task}, only one-phase states; use a cubic such as PR.")


def wilson(model: Model, T: Array, P: Array) -> Array:
    """Wilson's estimate of ln K = ln(y/x), from critical constants alone."""
    return np.log(model.Pc) - np.log(P) + 5.373 * (1 + model.omega) * (1 - model.Tc / T)


def reduced_density(model: Model, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """Density over the pseudo-critical density. Of two phases, the liquid has the greater."""
    return P / (Z * model.R * T) * model._critical_volume(x)


def below_critical(model: Model, T: Array, x: Array) -> Array:
    """Whether T is below the volume-weighted mean of the critical temperatures."""
    volumes = x * (model.Tc / model.Pc)
    return dot(volumes, model.Tc) / volumes.sum(axis=0) > T


def label(model: Model, T: Array, P: Array, x: Array, Z: Array) -> Array:
    """A name for one phase: "vapor", "liquid", or "dense" for a liquid-like fluid too hot to boil."""
    crowded = reduced_density(model, T, P, x, Z) > 1
    return np.where(
        crowded & (not isinstance(model, Ideal)),
        np.where(below_critical(model, T, x), "liquid", "dense"),
        "vapor",
    )


def activities(model: HelmholtzModel, T: Array, P: Array, z: Array, plane: Array) -> dict[int, Array]:
    """Fugacity over that of the pure liquid, for the components that mix poorly with hydrocarbons.

    `plane` is ln(f_i / z_i P). An activity is zero where the pure component cannot be a liquid.
    """
    found = {}
    for i, name in enumerate(model.mixture.names):
        if name in ("water", "carbon dioxide", "hydrogen sulfide") and z[i].any():
            cold = np.flatnonzero(model.Tc[i] > T)
            found[i] = np.zeros(T.size)
            if cold.size:
                pure = np.eye(len(z))[:, [i]]
                Z = model._Z(T[cold], P[cold], pure, "liquid")
                ln_activity = plane[i, cold] - model._gibbs(T[cold], P[cold], pure, Z)
                liquid = reduced_density(model, T[cold], P[cold], pure, Z) > 1
                found[i][cold] = np.where(liquid, np.exp(ln_activity), 0)
                found[i] *= z[i]
    return found


def cautions(model: Model, T: Array, activity: dict[int, Array], second_liquid: Array) -> Array:
    """One row for each of CAUTIONS: whether it applies to each state."""
    by_name = {model.mixture.names[i]: value for i, value in activity.items()}
    water = by_name.get("water", np.zeros(T.size)) > NEAR_SATURATION
    # Below the triple point the solid's fugacity is lower than the subcooled liquid's, by this factor.
    solid = np.exp(-CO2_HEAT_OF_FUSION / R * (1 / T - 1 / CO2_TRIPLE_POINT))
    frost = (T < CO2_TRIPLE_POINT) & (by_name.get("carbon dioxide", 0) > NEAR_SATURATION * solid)
    return np.array([water, frost, second_liquid & ~water])
