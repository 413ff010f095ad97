"""How much water can the gas hold? As much as it has when it is flashed with far too much."""

from __future__ import annotations  # so that help() shows each type by its short name

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, check_errors
from ..fluids.components import component
from ..fluids.mixture import Mixture
from ..numerics.arrays import restore, states
from ..properties.contract import OnePhase
from .flash import find_phases
from .missing_phases import HOT_WATER, flags
from .phase_kind import for_equilibrium, is_among, is_water, water_in
from .reasons import DISSOLVED, ICE, refusals, refuse, warn_of_phases
from .water import MISCIBLE

FLOOD = 1 - 1e-6  # the mole fraction of water in the feed


def water_content(model: OnePhase, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Any:
    """Find how much water a gas holds when it is saturated over liquid water, or below freezing over ice.

    If the dry gas splits, this is for its vapour. Hydrates leave less water in a gas; they are not modelled, and
    give a PhaseWarning.

    Args:
        model: one that flashes; PR is the best at this. Any water in its gas makes no difference.
        T, P: temperature (K) and absolute pressure (Pa), as numbers or as arrays that broadcast.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        The mole fraction of water in the gas.

    >>> import eoslib
    >>> round(1e6 * water_content(eoslib.model("PR", eoslib.Mixture({"methane": 1})), 310, 5e6), -2)
    1500.0
    """
    check_errors(errors)
    wet = for_equilibrium(model, "a water content")
    if "water" not in wet.mixture.substances:
        amounts = dict(zip(wet.mixture.components, wet.mixture.fractions)) | {component("water"): 0.0}
        wet = for_equilibrium(wet.for_mixture(Mixture(amounts)), "a water content")
    dry = wet.own_fractions * ~is_water(wet)
    if not dry.any():
        raise InputError("The mixture is pure water, so there is no gas to saturate; use bubble_pressure.")
    if dry[is_among(wet, *MISCIBLE)].any():
        raise InputError("Water would wash the methanol or ammonia out of this gas; leave those out.")

    shape, (T, P) = states(T, P)
    phases = find_phases(wet, T, P, FLOOD * is_water(wet) + (1 - FLOOD) * dry / dry.sum())
    flagged = flags(wet, T, P, phases)
    flagged[[ICE, DISSOLVED]] = False  # the flood is ours, and not the caller's
    boils = (phases.free_water == 0) | (T > HOT_WATER)
    causes = refusals(flagged) | {"water boils there, or mixes with the gas": boils}
    remedy = "change T or P, or pass errors='mask' to keep the other states"
    failed = refuse(
        f"{wet.name} cannot saturate the gas with water", T, P, causes, errors == "mask", {}, remedy
    )
    wet.warn_of_limits(T, P, phases.Z[0])
    warn_of_phases(wet, T, P, flagged & ~failed)
    content = np.where(failed, np.nan, water_in(wet, phases.x[:, 0]))
    return restore(content, shape, failed if errors == "mask" else None)
