"""The model to use when the user names none: the most accurate one that we have for the gas."""

from typing import NamedTuple

from ..equilibrium.flash import flash
from ..errors import attempt, beyond_range
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture
from ..models import REFERENCE, with_kij
from ..models.base import Model
from ..numerics.arrays import Array
from .reference import density_uncertainty, dried, phase_judge, reference_model

FALLBACK = "PR-Peneloux"  # it covers every fluid, and of such models it mostly has the best density
# %: our estimate of the reference's error in density, above which the fallback is nearer to measurements on helium.
WORST_DENSITY = 2.0


class Trust(NamedTuple):
    """`reference` is GERG-2008 for a gas, if its density is the best. Its splits may still be worse than PR's."""

    reference: Model | None
    in_splits: bool


def trust(gas: Mixture) -> Trust:
    reference = attempt(lambda: reference_model(gas)[0]).answer
    if reference is None or density_uncertainty(dried(gas)) > WORST_DENSITY:
        return Trust(None, False)
    return Trust(reference, phase_judge(dried(gas)).name == REFERENCE)


def default_model(gas: Mixture, T: Array, P: Array, kij: Kij = None) -> Model:
    """One model for all these states."""
    (reference, in_splits), fallback = trust(gas), with_kij(FALLBACK, gas, kij)
    if reference and not in_splits:
        with beyond_range():
            flashes = [flash(model, T, P, errors="mask") for model in (reference, fallback)]
        if any(f.fluid_splits().any() for f in flashes):
            return fallback
    return reference or fallback
