"""What does a flash leave out, and does that matter?

It has no solid but ice, no third fluid phase, and no gas in its water. Where one of those would take more than a few
per cent of the fluid, the state is refused. Less than that gets a caution, as does a risk of hydrates.
"""

import numpy as np

from ..numerics.arrays import Array, dot
from ..properties.contract import OnePhase
from .hydrates import hydrate_risk
from .phase_kind import TRACE, is_among, is_aqueous, is_water
from .phases import Phases
from .reasons import (
    DISSOLVED,
    DRY_ICE,
    FLAGS,
    HYDRATES,
    ICE,
    MAYBE_HYDRATES,
    NO_VAPOR,
    ROWS,
    SECOND_LIQUID,
    SOLID,
    SOME_SOLID,
    THIRD,
)
from .solids import LARGELY, NEAR_SATURATION, solid_share, supersaturation
from .water import CRITICAL, MISCIBLE, keeps_apart

REFUSALS = FLAGS[THIRD:]
LEFT_OUT = 0.03  # the most of the fluid that a missing phase may take; LNG has less CO2 than this
NOTICEABLE = 0.001  # the least solid that gets a caution. CO2 blocks pipes long before that.
MOST_DISSOLVED = 0.05  # the share of the fluid that may in truth be dissolved in its free water
HOT_WATER = 0.9 * CRITICAL  # K. Above this, water dissolves far more than its Henry's constants at 25 °C say.


@np.errstate(all="ignore")
def flags(model: OnePhase, T: Array, P: Array, phases: Phases) -> Array:
    """A row for each of FLAGS: whether it applies to each state. Where the flash failed, only its failure does."""
    found = np.zeros((len(FLAGS), T.size), bool)
    found[SECOND_LIQUID], found[THIRD] = phases.third
    found[NO_VAPOR] = phases.two_liquids
    if (k := np.flatnonzero(model.mixture.melting[0].max() > T)).size and model.has_liquid:
        found[[DRY_ICE, SOME_SOLID, SOLID], k[:, None]] = _solids(model, T[k], P[k], phases.only(k)).T
    if "water" in model.mixture.substances and model.has_liquid:
        found[ICE], found[DISSOLVED] = phases.water[1] > 0, _dissolves(model, T, P, phases)
        found[HYDRATES], found[MAYBE_HYDRATES] = hydrate_risk(model, T, P, phases)
    return np.where(phases.failure == 0, found, phases.failure == ROWS)


def _solids(model: OnePhase, T: Array, P: Array, phases: Phases) -> Array:
    """The rows DRY_ICE, SOME_SOLID and SOLID."""
    is_ice = is_water(model) & keeps_apart(model, T, phases.x[:, 0])  # the flash has seen to that
    supersaturated = supersaturation(model, T, P, phases.fugacity * ~is_ice)
    shares = solid_share(phases.x, supersaturated[:, None])
    solid = (phases.amount * shares).sum(axis=1)
    false_liquid = (shares[:, 1].sum(axis=0) > LARGELY) & (phases.amount[1] > TRACE)
    is_CO2 = is_among(model, "carbon dioxide")
    dry_ice = dot(is_CO2, supersaturated) > NEAR_SATURATION
    return np.array(
        [dry_ice, dot(~is_CO2, solid) > NOTICEABLE, false_liquid | (solid.sum(axis=0) > LEFT_OUT)]
    )


def _dissolves(model: OnePhase, T: Array, P: Array, phases: Phases) -> Array:
    """Where liquid water is too far from pure: by Henry's law, x = f/H, or as it has methanol or ammonia in it."""
    henry = np.array([c.tabulated("henry_Pa", np.inf) for c in model.mixture.components])
    liquid_water = phases.water[0]
    others = (1 - phases.free_water) * dot(~is_among(model, "water", *MISCIBLE), phases.fluid)
    dissolved = liquid_water * P * (1 / henry @ phases.fugacity)
    own = is_aqueous(model, T, P, phases.x[:, 1], phases.Z[1]) & (T < CRITICAL) & (others > 0)
    return own | (dissolved > MOST_DISSOLVED * others) | ((liquid_water > 0) & (T > HOT_WATER))
