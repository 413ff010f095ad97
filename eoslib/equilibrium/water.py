"""Free water: a phase of pure water or ice, whose fugacity depends only on T and P.

Real water holds a little gas. Our equations give far too little, so none is given, and `missing_phases` refuses a
state in which it would matter.
"""

import numpy as np

from ..fluids.ideal_gas import R
from ..numerics.arrays import Array
from ..properties.contract import OnePhase, TwoPhase
from .phase_kind import is_water, share_of, water_in

MELTS, CRITICAL = 273.15, 647.096  # K
MISCIBLE = "methanol", "ammonia"  # beside these, water is an ordinary component of the liquid
# Liquid water at its melting point: the vapour pressure (Pa), molar volume (m³/mol) and heat of vaporisation (J/mol).
VAPOR_PRESSURE, VOLUME, VAPORISATION = 611.2, 18.02e-6, 45050.0
FALL_OF_HEAT = 41.9  # J/(mol K): how that heat falls as the water warms
SUBLIMATION = 51100.0  # J/mol. It hardly changes with temperature.
SWELLING = 1.09  # the volume of ice over that of water


def keeps_apart(model: OnePhase, T: Array, z: Array) -> Array:
    """Whether water that condenses from the feed z is free water."""
    water = water_in(model, z)
    return (water > 0) & (water < 1) & (share_of(model, z, *MISCIBLE) == 0) & (T < CRITICAL)


def is_wet(model: OnePhase) -> bool:
    """Whether the model's own mixture can shed free water."""
    return bool(keeps_apart(model, np.array([MELTS]), model.own_fractions).all())


def solver_of(model: TwoPhase) -> TwoPhase:
    """The equation that shares the model's own mixture among its phases."""
    return model.for_phases if model.has_liquid and is_wet(model) else model


def free_water(model: OnePhase, T: Array, P: Array, frozen: Array) -> tuple[Array, Array]:
    """Z and ln φ of pure water, or of ice where it is `frozen`.

    Ice has the liquid's fugacity at the melting point, and the Clausius-Clapeyron equation gives it below that.
    """
    T_liquid = np.where(frozen, MELTS, T)
    Z, ln_phi = (_own_liquid if model.knows_water else _real_liquid)(model, T_liquid, P)
    return Z * np.where(frozen, SWELLING * MELTS / T, 1), ln_phi + SUBLIMATION / R * (1 / T_liquid - 1 / T)


def _own_liquid(model: OnePhase, T: Array, P: Array) -> tuple[Array, Array]:
    pure = 1.0 * is_water(model)
    Z = model.z_factor(T, P, pure, "liquid")
    return Z, model.gibbs_departure(T, P, pure, Z)


def _real_liquid(model: OnePhase, T: Array, P: Array) -> tuple[Array, Array]:
    """For a model with no constants for water, whose own vapour pressure may be a hundred times too high."""
    heat_at_zero = VAPORISATION + FALL_OF_HEAT * MELTS
    warming = heat_at_zero / R * (1 / MELTS - 1 / T) - FALL_OF_HEAT / R * np.log(T / MELTS)
    Z = P * VOLUME / (model.R * T)
    return Z, np.log(VAPOR_PRESSURE / P) + warming + Z  # that Z is Poynting's correction


def saturation_fugacity(model: OnePhase, T: Array, P: Array) -> Array:
    """Free water's fugacity over P. A fluid in which water has more than this sheds some."""
    return np.exp(free_water(model, T, P, T < MELTS)[1])
