"""Is a phase likely that one vapour and one liquid leave out?

A pure liquid or solid forms when a component's fugacity reaches its own. That ratio is the component's activity.
"""

import numpy as np

from ..fluids.ideal_gas import R
from ..models.contract import OnePhase
from ..models.one_phase import reduced_density
from ..numerics.arrays import Array
from .hydrates import hydrate_temperatures
from .phase_kind import is_water, water_in, wilson

NEAR_SATURATION = 0.8  # an activity at which a model cannot rule a pure phase out
TRACE = 0.005  # of water, by mole: too little to matter much until it condenses
FROZEN = 0.4  # of Tc. Below it, GERG-2008's water may have no liquid root, and Wilson's K stands in.
CAUTIONS = (
    "free water is likely",
    "solid CO2 is likely",
    "a second liquid is likely",
    "ice is likely",
    "hydrates are likely",
    "hydrates cannot be ruled out",
    "there are two liquids and no vapour",
    "a third phase is likely beside two liquids",
)
FREE_WATER, DRY_ICE, SECOND_LIQUID, ICE, HYDRATES, MAYBE_HYDRATES, NO_VAPOR, BESIDE_LIQUIDS = range(8)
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


def activities(model: OnePhase, T: Array, P: Array, z: Array, plane: Array) -> dict[int, Array]:
    """Fugacity over that of the pure liquid, for the components that mix poorly with hydrocarbons.

    `plane` is ln(f_i / z_i P). An activity is zero where the pure component cannot be a liquid.
    """
    found = {}
    for i, name in enumerate(model.mixture.substances):
        if name in ("water", "carbon dioxide", "hydrogen sulfide") and z[i].any():
            cold = np.flatnonzero(model.Tc[i] > T)
            found[i] = np.zeros(T.size)
            if cold.size:
                pure = np.eye(len(z))[:, [i]]
                Z = model.z_factor(T[cold], P[cold], pure, "liquid")
                ln_activity = plane[i, cold] - model.gibbs_departure(T[cold], P[cold], pure, Z)
                liquid = reduced_density(model, T[cold], P[cold], pure, Z) > 1
                estimate = np.exp(plane[i, cold] - wilson(model, T[cold], P[cold])[i])
                frozen = T[cold] < FROZEN * model.Tc[i]
                found[i][cold] = np.where(liquid, np.exp(ln_activity), np.where(frozen, estimate, 0))
                found[i] *= z[i]
    return found


def _freezes(activity: Array | float, T: Array, melting: Array | float, heat: float) -> Array:
    """Below its melting point, a solid's fugacity is lower than the subcooled liquid's by this factor."""
    return (melting > T) & (activity > NEAR_SATURATION * np.exp(-heat / R * np.abs(1 / T - 1 / melting)))


def cautions(
    model: OnePhase, T: Array, P: Array, z: Array, activity: dict[int, Array], second_liquid: Array
) -> Array:
    """One row for each of CAUTIONS: whether it applies to each state."""
    by_name = {model.mixture.substances[i]: value for i, value in activity.items()}
    found = np.zeros((len(CAUTIONS), T.size), bool)
    if (water := by_name.get("water")) is not None:
        found[FREE_WATER], found[ICE] = water > NEAR_SATURATION, _freezes(water, T, *ICE_MELTS)
        likely, possible = hydrate_temperatures(model.mixture, P, z)
        found[HYDRATES] = _freezes(water, T, likely, HYDRATE_HEAT)
        found[MAYBE_HYDRATES] = _freezes(water, T, possible, HYDRATE_HEAT) & ~found[HYDRATES]
    found[DRY_ICE] = _freezes(by_name.get("carbon dioxide", 0), T, *CO2_MELTS)
    found[SECOND_LIQUID] = second_liquid & ~found[FREE_WATER]
    return found


def ice_cautions(model: OnePhase, T: Array, P: Array, z: Array, plane: Array) -> Array:
    """The cautions about the water that `without_ice` takes out."""
    if (dry := without_ice(model, T, z)) is z:
        return np.zeros((len(CAUTIONS), T.size), bool)
    # The model has no liquid to compare with, so the Clausius-Clapeyron equation gives its vapour pressure.
    i, (T_0, P_0, heat) = model.mixture.substances.index("water"), WATER_BOILS
    activity = (z - dry)[i] * np.exp(plane[i]) * P / (P_0 * np.exp(heat / R * (1 / T_0 - 1 / T)))
    return cautions(model, T, P, z, {i: activity}, np.zeros(T.size, bool))
