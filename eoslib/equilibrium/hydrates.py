"""Roughly where hydrates melt in free water. It is enough for a caution, and not for a design.

The estimate is Towler and Mokhatab's (2005) fit to the gas-gravity chart, which was drawn for sweet natural gas.
We chose the other numbers here so that the estimate and its margin stay above NeqSim's hydrate model.
"""

import numpy as np

from ..fluids.ideal_gas import AIR, PSI, R
from ..numerics.arrays import Array
from ..properties.contract import OnePhase
from .phase_kind import share_of, water_in
from .phases import Phases
from .solids import NEAR_SATURATION, ideal_solubility
from .water import saturation_fugacity

HYDROCARBONS = "methane", "ethane", "ethylene", "propane", "propylene", "isobutane", "n-butane"
STRONG = "hydrogen sulfide", "sulfur dioxide", "carbonyl sulfide", "cyclopentane", "neopentane"
WEAK, WEAK_SHARE = ("nitrogen", "oxygen", "argon", "carbon monoxide"), 0.2  # these count as a little methane
MOST_CO2 = 45e5  # Pa. It counts as methane until it condenses, and then its hydrate gets hardly warmer.
LEAST_P, GRAVITIES = 0.9e5, (0.555, 1.0)  # the correlation is held to these
MARGIN, SOUR_MARGIN, SOUR = 8.0, 20.0, 0.002  # K, and the mole fraction of STRONG that calls for the second
HEAT = 9000.0  # J to melt a hydrate, for a mole of its water


def hydrate_risk(model: OnePhase, T: Array, P: Array, phases: Phases) -> tuple[Array, Array]:
    """Whether they are likely, and whether they are only possible. In the cold they need less than free water."""
    over_liquid = saturation_fugacity(model, T, P) / water_in(model, ideal_solubility(model, T).clip(max=1))
    activity = water_in(model, phases.fugacity) / over_liquid
    melts = _melting_points(model, P * phases.fluid)
    likely, possible = (melts > T) & (activity > NEAR_SATURATION * np.exp(HEAT / R * (1 / melts - 1 / T)))
    return likely, possible & ~likely


def _melting_points(model: OnePhase, p: Array) -> Array:
    """Below the first temperature hydrates are likely, and below the second they cannot be ruled out.

    p is each component's partial pressure.
    """
    gravities = model.mixture.molar_masses[:, None] / AIR
    CO2 = np.minimum(share_of(model, p, "carbon dioxide"), MOST_CO2)
    like_methane = CO2 + WEAK_SHARE * share_of(model, p, *WEAK)
    total = share_of(model, p, *HYDROCARBONS, *STRONG) + like_methane + 1e-300
    gravity = (share_of(model, p * gravities, *HYDROCARBONS, *STRONG) + GRAVITIES[0] * like_methane) / total
    ln_P, ln_gravity = np.log(total / PSI), np.log(np.clip(gravity, *GRAVITIES))
    fahrenheit = 13.47 * ln_P + 34.27 * ln_gravity - 1.675 * ln_P * ln_gravity - 20.35
    likely = np.where(total > LEAST_P, (fahrenheit + 459.67) / 1.8, 1.0)
    return np.array(
        [likely, likely + np.where(share_of(model, p, *STRONG) > SOUR * total, SOUR_MARGIN, MARGIN)]
    )
