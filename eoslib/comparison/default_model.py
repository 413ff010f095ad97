"""The model to use when the user names none: the most accurate one that we have for the gas."""

import numpy as np

from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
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


def trusted_reference(gas: Mixture) -> Model | None:
    """GERG-2008 for this gas, if its density is the best that we have."""
    reference = attempt(lambda: reference_model(gas)[0]).answer
    return reference if reference and density_uncertainty(dried(gas)) <= WORST_DENSITY else None


def is_weak_in_splits(gas: Mixture) -> bool:
    """If so, the reference gives way to the fallback wherever the two of them show that the fluid `changes_phase`."""
    return phase_judge(dried(gas)).name != REFERENCE


def fluid_phase(f: Flash) -> Array:
    """The flash's `phase`, flat. Free water is no split of the fluid, and one fluid beside it has no name."""
    single = np.where(f.water_fraction.filled(0) > 0, "", f.phase.filled(""))
    return np.where(f.fluid_splits(), "two-phase", single.ravel())


def changes_phase(*phases: str) -> bool:
    """Whether these names show a dew or bubble point."""
    return "two-phase" in phases or {"liquid", "vapor"} <= set(phases)


def default_model(gas: Mixture, T: Array, P: Array, kij: Kij = None) -> Model:
    """One model for all these states."""
    reference, fallback = trusted_reference(gas), with_kij(FALLBACK, gas, kij)
    if reference and is_weak_in_splits(gas):
        with beyond_range():
            phases = [fluid_phase(flash(model, T, P, errors="mask")) for model in (reference, fallback)]
        if any(map(changes_phase, *phases)):
            return fallback
    return reference or fallback
