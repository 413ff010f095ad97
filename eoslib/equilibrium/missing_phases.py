"""Is a phase likely that one vapour and one liquid leave out?

A pure liquid or solid forms when a component's fugacity reaches its own. That ratio is the component's activity.
"""

import numpy as np

from ..fluids.ideal_gas import R
from ..models.contract import OnePhase
from ..models.one_phase import FROZEN_SOLID, is_frozen, reduced_density
from ..numerics.arrays import Array
from .hydrates import hydrate_temperatures
from .phase_kind import is_among, is_water, water_in, wilson

NEAR_SATURATION = 0.8  # an activity at which a model cannot rule a pure phase out
TRACE = 0.005  # a mole fraction too small to matter much, until it forms a phase of its own
FROZEN = 0.4  # of Tc. Below it, GERG-2008's water may have no liquid root, and Wilson's K stands in.
SLIGHT = 0.15  # an activity by Raoult's law that is too small for the true one to matter
WRONG_SHARE = 0.005  # of water and of its partner in one liquid: ten times the water that an oil really holds
CAUTIONS = (
    "free water is likely",
    "solid CO2 is likely",
    "a second liquid is likely",
    "ice is likely",
    "hydrates are likely",
    "hydrates cannot be ruled out",
    FROZEN_SOLID,
    "the liquid is wrong, as this model mixes water with heptane, nonane, isobutane or isopentane",
    "there are two liquids and no vapour",
    "a third phase is likely beside two liquids",
)
FREE_WATER, DRY_ICE, SECOND_LIQUID, ICE, HYDRATES, MAYBE_HYDRATES = range(6)
SOLID, WRONG_MIXING, NO_VAPOR, BESIDE_LIQUIDS = range(6, len(CAUTIONS))
# Where each solid melts, in K, and its heat of fusion in J/mol. A hydrate's is for a mole of its water.
CO2_MELTS, ICE_MELTS, HYDRATE_HEAT = (216.592, 9020.0), (273.15, 6010.0), 9000.0
WATER_BOILS = 273.16, 611.7, 45050.0  # its triple point in K and Pa, and its heat of vaporisation there
LITTLE_GAS = "The model dissolves far too little gas in liquid water."


def without_ice(model: OnePhase, T: Array, z: Array) -> Array:
    """The feed, less its water wherever the model is too cold to have liquid water. Ice is not modelled."""
    if not model.coldest_water or "water" not in model.mixture.substances:
        return z
    water = water_in(model, z)
    if not (icy := (model.coldest_water > T) & (water > 0) & (water < 1)).any():
        return z
    return np.where(icy, z * ~is_water(model) / (1 - water), z)


def activities(model: OnePhase, T: Array, P: Array, z: Array, plane: Array, wanted: Array) -> Array:
    """Each component's fugacity over its own when pure and as dense as it can be.

    `plane` is ln(f_i / z_i P). To save time, an activity is left at zero if it is small or not `wanted`. Those of
    water and CO2 are always found, as their solids form from a small one.
    """
    fugacity = z * np.exp(plane)
    rough = fugacity * np.exp(-np.minimum(wilson(model, T, P), 0))  # by Raoult's law
    freezes = is_among(model, "water", "carbon dioxide")
    i, k = np.nonzero((wanted & (rough > SLIGHT)) | (freezes & (z > 0) & (model.Tc > T)))
    found = np.zeros_like(fugacity)
    if i.size:
        pure = np.eye(len(z)).take(i, axis=1)
        Z = model.z_factor(T[k], P[k], pure, "liquid")
        own = fugacity[i, k] * np.exp(-model.gibbs_departure(T[k], P[k], pure, Z))
        no_liquid = ~(reduced_density(model, T[k], P[k], pure, Z) > 1)
        found[i, k] = np.where(no_liquid & (T[k] < FROZEN * model.mixture.Tc[i]), rough[i, k], own)
    return found


def _freezes(activity: Array | float, T: Array, melting: Array | float, heat: float) -> Array:
    """Below its melting point, a solid's fugacity is lower than the subcooled liquid's by this factor."""
    return (melting > T) & (activity > NEAR_SATURATION * np.exp(-heat / R * np.abs(1 / T - 1 / melting)))


def cautions(
    model: OnePhase, T: Array, P: Array, z: Array, activity: Array, second_liquid: Array, liquid: Array
) -> Array:
    """One row for each of CAUTIONS: whether it applies to each state. `liquid` is its composition, or zeros."""
    by_name = dict(zip(model.mixture.substances, activity))
    found = np.zeros((len(CAUTIONS), T.size), bool)
    if (water := by_name.get("water")) is not None:
        partners = is_among(model, *model.wrongly_mixes_with_water)[:, 0] @ liquid
        found[WRONG_MIXING] = np.minimum(water_in(model, liquid), partners) > WRONG_SHARE
        if found[WRONG_MIXING].any():  # that liquid may have soaked up the water, so try Raoult's law too
            unmixed = water_in(model, z * np.exp(-wilson(model, T, P)))
            water = np.where(found[WRONG_MIXING], np.maximum(water, np.minimum(unmixed, 1)), water)
        found[FREE_WATER], found[ICE] = water > NEAR_SATURATION, _freezes(water, T, *ICE_MELTS)
        likely, possible = hydrate_temperatures(model.mixture, P, z)
        found[HYDRATES] = _freezes(water, T, likely, HYDRATE_HEAT)
        found[MAYBE_HYDRATES] = _freezes(water, T, possible, HYDRATE_HEAT) & ~found[HYDRATES]
    if "carbon dioxide" in by_name:
        found[DRY_ICE] = _freezes(by_name["carbon dioxide"], T, *CO2_MELTS)
    found[SOLID] = is_frozen(model, T, z, liquid) & ~(found[ICE] | found[DRY_ICE])
    found[SECOND_LIQUID] = second_liquid & ~found[FREE_WATER]
    return found


def ice_cautions(model: OnePhase, T: Array, P: Array, z: Array, plane: Array) -> Array:
    """The cautions about the water that `without_ice` takes out."""
    if (dry := without_ice(model, T, z)) is z:
        return np.zeros((len(CAUTIONS), T.size), bool)
    # The model has no liquid to compare with, so the Clausius-Clapeyron equation gives its vapour pressure.
    T_0, P_0, heat = WATER_BOILS
    activity = (z - dry) * is_water(model) * np.exp(plane) * P / (P_0 * np.exp(heat / R * (1 / T_0 - 1 / T)))
    return cautions(model, T, P, z, activity, np.zeros(T.size, bool), np.zeros_like(activity))
