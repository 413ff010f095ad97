"""How much water can the gas hold? As much as is in equilibrium with a first drop of liquid water.

    y_w = K_w x_w,   x_w = 1 - Σ y_i/K_i over the other components,   K_i = φ_i(liquid)/φ_i(gas)

The K hardly depend on y_w, so successive substitution settles in a few steps.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, NoSolutionError, RangeWarning, check_errors, warn
from ..fluids.components import component
from ..fluids.mixture import Mixture
from ..models.contract import LIQUID, VAPOR, OnePhase, TwoPhase
from ..models.one_phase import reduced_density
from ..numerics.arrays import Array, name_states, restore, states
from .flash import find_phases
from .flash_result import warn_of_phases
from .missing_phases import FREE_WATER, cautions
from .phase_kind import for_equilibrium

CONVERGED = 1e-11  # in ln y_w
DISTINCT = 0.01  # in the water fraction; a drop that is nearer to the gas is the trivial solution
MAX_STEPS = 300


def water_content(model: OnePhase, T: ArrayLike, P: ArrayLike, *, errors: str = "raise") -> Any:
    """Find how much water a gas holds when it is saturated over liquid water.

    If the dry gas splits, this is for its vapour. Ice and hydrates leave less water in a gas; they are not
    modelled, and give a PhaseWarning.

    Args:
        model: PR or GERG-2008, from `eoslib.model`. Any water in its gas makes no difference.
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
    if not wet.knows_water:
        warn(RangeWarning(f"This {wet.name} has no constants for water; use PR as it comes, or GERG-2008."))
    w = wet.mixture.substances.index("water")
    pure = np.eye(len(wet.own_fractions))[:, [w]]
    dry = wet.own_fractions * (1 - pure)
    if not dry.any():
        raise InputError("The mixture is pure water, so there is no gas to saturate; use bubble_pressure.")

    shape, (T, P) = states(T, P)
    phases = find_phases(wet, T, P, dry / dry.sum())
    gas, Z = phases.x[:, 0], phases.Z[0]
    with np.errstate(all="ignore"):
        root = np.where(reduced_density(wet, T, P, gas, Z) > 1, LIQUID, VAPOR)
        content = np.where(phases.failure > 0, np.nan, _saturate(wet, T, P, gas, root, w))
    failed = np.isnan(content)
    if failed.any() and errors == "raise":
        raise NoSolutionError(
            f"{wet.name} has no liquid water to saturate the gas at {name_states(T, P, failed)}: water boils"
            " there, or mixes with the gas. Lower T or raise P, or pass errors='mask' to keep the other states."
        )
    wet.warn_outside_range(T, P, Z)
    solids = cautions(wet, T, P, gas, pure * ~failed, np.zeros(T.size, bool), np.zeros_like(gas))
    solids[FREE_WATER] = False  # that was the question
    warn_of_phases(wet, T, P, solids)
    return restore(content, shape, failed if errors == "mask" else None)


def _saturate(model: TwoPhase, T: Array, P: Array, gas: Array, root: Array, w: int) -> Array:
    pure = np.eye(len(gas))[:, [w]]
    x, y = pure + 0 * gas, gas
    for _ in range(MAX_STEPS):
        Z, in_water, _ = model.phase_fugacity(T, P, x, np.full(T.size, LIQUID))
        K = np.exp(in_water - model.phase_fugacity(T, P, y, root)[1])
        # With the K fixed, both phases' sums can be met at once.
        dissolved = (gas / K).sum(axis=0)
        content = np.clip(K[w] * (1 - dissolved) / (1 - K[w] * dissolved), 0, 1)
        settled = np.abs(content - y[w]) <= CONVERGED * content
        y = (1 - content) * gas + content * pure
        x = y / K / (y / K).sum(axis=0)
        if (settled | np.isnan(content)).all():
            break
    liquid = reduced_density(model, T, P, x, Z) > 1
    return np.where(settled & liquid & (x[w] > content + DISTINCT), content, np.nan)
