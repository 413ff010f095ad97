"""Is this phase a vapour or a liquid, and which components would rather be in each?"""

import numpy as np

from ..errors import InputError
from ..models.base import WILSON, Model
from ..models.contract import OnePhase, TwoPhase
from ..models.helmholtz import HelmholtzModel
from ..models.one_phase import label, reduced_density
from ..numerics.arrays import Array

CLEARLY_LIQUID = 1.4  # a reduced density that no vapour below its pseudo-critical temperature reaches


def for_equilibrium(model: OnePhase, task: str, ideal: bool = False) -> TwoPhase:
    """The model, if it can give phase equilibrium. With `ideal`, the ideal gas counts: it never splits."""
    if not isinstance(model, Model):
        raise InputError(
            f"{task} needs a model, such as eoslib.model('PR', gas); got {type(model).__name__}."
        )
    if isinstance(model, HelmholtzModel) and (model.can_flash or (ideal and model.is_ideal)):
        return model
    raise InputError(
        f"{model.name} cannot give {task}, only one-phase states; use a cubic such as PR, or GERG-2008."
    )


def wilson(model: OnePhase, T: Array, P: Array) -> Array:
    """Wilson's estimate of ln K = ln(y/x), from critical constants alone."""
    return np.log(model.Pc) - np.log(P) + WILSON * (1 + model.omega) * (1 - model.Tc / T)


def is_liquid(model: OnePhase, T: Array, P: Array, pair: Array, Z: Array) -> Array:
    """Whether the lighter of a pair of phases is a liquid too. Z is its own.

    Beside water, it keeps the name that it would have alone. Otherwise the test is stricter, as the gas over
    an oil may be as dense as a liquid.
    """
    x, beside_water = pair[:, 0], is_aqueous(model, pair[:, 1])
    clearly = (reduced_density(model, T, P, x, Z) > CLEARLY_LIQUID) & (model.kay_constants(x)[0] > T)
    if not beside_water.any():
        return clearly
    return np.where(beside_water, label(model, T, P, x, Z) == "liquid", clearly)


def is_among(model: OnePhase, *names: str) -> Array:
    """A column, with a row for each component."""
    return np.array([[substance in names] for substance in model.mixture.substances])


def is_water(model: OnePhase) -> Array:
    return is_among(model, "water")


def water_in(model: OnePhase, z: Array) -> Array:
    """The mole fraction of water."""
    return is_water(model)[:, 0] @ z


def is_aqueous(model: OnePhase, x: Array) -> Array:
    return water_in(model, x) > 0.5
