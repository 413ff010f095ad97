"""Can the mixture be one phase at this T and P? `Model.state` asks this unless it is given a `phase`."""

import numpy as np

from ..numerics.arrays import Array
from ..properties.contract import OnePhase
from ..properties.one_phase import reduced_density
from ..properties.state import State
from .flash import find_phases
from .missing_phases import LEFT_OUT, flags
from .phase_kind import TRACE, for_equilibrium
from .phase_state import Phase
from .reasons import CAUTIONS, FLAGS, NO_ROOT, REMEDIES, ROWS, SOLID, THIRD, refusals, refuse, warn_of_phases
from .solids import LARGELY, frozen_share

SPLITS = "it would split into more than one phase"
ASK_BY_NAME = "ask for one root with phase='vapor', 'liquid' or 'single'"


def stable_state(model: OnePhase, T: Array, P: Array, Z: Array, shape: tuple[int, ...], mask: bool) -> State:
    """The state on the root Z, which is refused or masked wherever it cannot exist."""
    flagged, splits = _test(model, T, P, Z)
    causes = refusals(flagged) | {SPLITS: splits & ~flagged[THIRD:].any(axis=0)}
    remedies = {
        FLAGS[SOLID]: REMEDIES[FLAGS[SOLID]],
        SPLITS: f"use eoslib.flash(model, T, P), or {ASK_BY_NAME}",
    }
    refused = refuse(
        f"By {model.name}, this fluid is not one phase", T, P, causes, mask, remedies, ASK_BY_NAME
    )
    flagged &= ~refused
    warn_of_phases(model, T, P, flagged)
    notes = dict(zip(CAUTIONS, flagged)) | causes
    return Phase(model, T, P, model.own_fractions, np.where(refused, np.nan, Z), shape, mask, notes=notes)


@np.errstate(all="ignore")
def _test(model: OnePhase, T: Array, P: Array, Z: Array) -> tuple[Array, Array]:
    """The rows of FLAGS, and where the fluid splits."""
    z = model.own_fractions
    if not model.can_flash:  # it has no envelope, but its liquid can still freeze
        is_liquid = model.has_liquid & (reduced_density(model, T, P, z, Z) > 1)
        return (ROWS == SOLID) & is_liquid & (frozen_share(model, T, z) > LEFT_OUT), np.zeros(T.size, bool)
    phases = find_phases(for_equilibrium(model, "a flash"), T, P, z)
    liquid_water, ice = phases.water
    is_frost = (phases.amount[1] < TRACE) & (frozen_share(model, T, phases.x[:, 1]) > LARGELY)
    splits = (phases.two_phase & ~is_frost) | (liquid_water > 0) | (ice > TRACE)
    flagged = flags(model, T, P, phases)
    flagged[NO_ROOT:THIRD] &= ~splits & np.isfinite(Z)  # a failed flash matters only if nothing else is wrong
    return flagged, splits
