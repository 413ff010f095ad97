"""What does a flash leave out, and does that matter?

It has no solid but ice, no third fluid phase, and no gas in its water. Where one of those would take more than a few
per cent of the fluid, the state is refused. Less than that gets a caution, as does a risk of hydrates.
"""

import numpy as np

from ..errors import PhaseWarning, warn
from ..fluids.ideal_gas import R
from ..numerics.arrays import Array, dot, name_states
from ..properties.contract import OnePhase
from .hydrates import hydrate_temperatures
from .phase_kind import TRACE, is_among, is_aqueous, is_water, water_in
from .phases import FAILURES, THREE_PHASES, Phases
from .solids import LARGELY, ideal_solubility, solid_share, supersaturation
from .water import CRITICAL, MISCIBLE, keeps_apart, saturation_fugacity

LEFT_OUT = 0.03  # the most of the fluid that a missing phase may take; LNG has less CO2 than this
NOTICEABLE = 0.001  # the least solid that gets a caution. CO2 blocks pipes long before that.
MOST_DISSOLVED = 0.05  # the share of the fluid that may in truth be dissolved in its free water
HOT_WATER = 0.9 * CRITICAL  # K. Above this, water dissolves far more than its Henry's constants at 25 °C say.
NEAR_SATURATION = 0.8  # of a solid's fugacity, from which a model cannot rule it out
HYDRATE_HEAT = 9000.0  # J to melt a hydrate, for a mole of its water

CAUTIONS = (
    "the free water is ice",
    "hydrates are likely",
    "hydrates cannot be ruled out",
    "solid CO2 is likely",
    "a trace of solid is likely",
    "a little of a second liquid is likely",
    "there are two liquids and no vapour",
)
REFUSALS = (
    FAILURES[THREE_PHASES],
    "its water would dissolve much of the rest, which is not modelled",
    "much of it would be frozen solid, which is not modelled",
)
FLAGS = CAUTIONS + REFUSALS
ICE, HYDRATES, MAYBE_HYDRATES, DRY_ICE, SOME_SOLID, SECOND_LIQUID, NO_VAPOR, THIRD, DISSOLVED, SOLID = range(
    len(FLAGS)
)
REMEDIES = {
    THIRD: "try a warmer state",
    DISSOLVED: "use less water, and no methanol or ammonia",
    SOLID: "try a warmer state, or ask for the supercooled fluid with model.state(T, P, phase='single')",
}


def flags(model: OnePhase, T: Array, P: Array, phases: Phases) -> Array:
    """A row for each of FLAGS: whether it applies to each state."""
    found = np.zeros((len(FLAGS), T.size), bool)
    with np.errstate(all="ignore"):
        found[SECOND_LIQUID], found[THIRD] = phases.third
        found[NO_VAPOR] = phases.two_liquids
        if (k := np.flatnonzero(model.mixture.melting[0].max() > T)).size and model.has_liquid:
            found[[DRY_ICE, SOME_SOLID, SOLID], k[:, None]] = _solids(model, T[k], P[k], phases.only(k)).T
        if "water" in model.mixture.substances and model.has_liquid:
            found[ICE], found[DISSOLVED] = phases.water[1] > 0, _dissolves(model, T, P, phases)
            found[HYDRATES], found[MAYBE_HYDRATES] = _hydrates(model, T, P, phases)
    return found & (phases.failure == 0)


def refusal(flagged: Array) -> Array:
    """For each state, the last row of FLAGS for which it is refused, or 0."""
    return (flagged * np.arange(len(FLAGS))[:, None])[THIRD:].max(axis=0)


def warn_of_phases(model: OnePhase, T: Array, P: Array, flagged: Array) -> None:
    if found := [f"{text} at {name_states(T, P, row)}" for text, row in zip(CAUTIONS, flagged) if row.any()]:
        warn(PhaseWarning(f"By {model.name}, {'; '.join(found)}."))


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


def _hydrates(model: OnePhase, T: Array, P: Array, phases: Phases) -> tuple[Array, Array]:
    """Whether they are likely, and whether they are only possible. In the cold they need less than free water."""
    over_liquid = saturation_fugacity(model, T, P) / water_in(model, ideal_solubility(model, T).clip(max=1))
    activity = water_in(model, phases.fugacity) / over_liquid
    likely, possible = (
        (melts > T) & (activity > NEAR_SATURATION * np.exp(HYDRATE_HEAT / R * (1 / melts - 1 / T)))
        for melts in hydrate_temperatures(model.mixture, P, phases.fluid)
    )
    return likely, possible & ~likely
