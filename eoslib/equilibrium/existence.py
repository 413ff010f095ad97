"""Can the mixture be one phase at this T and P? `Model.state` asks this unless it is given a `phase`."""

import numpy as np

from ..errors import ConvergenceError, NoSolutionError
from ..numerics.arrays import Array, name_states
from ..properties.contract import OnePhase
from ..properties.one_phase import reduced_density
from ..properties.state import State
from .flash import find_phases
from .missing_phases import CAUTIONS, FLAGS, LEFT_OUT, REMEDIES, SOLID, flags, refusal, warn_of_phases
from .phase_kind import TRACE, for_equilibrium
from .phase_state import Phase
from .solids import LARGELY, frozen_share

SPLITS = "it would split into more than one phase"
UNTESTED = "it could not be tested for a split"
ASK_BY_NAME = "ask for one root with phase='vapor', 'liquid' or 'single'"


def stable_state(model: OnePhase, T: Array, P: Array, Z: Array, shape: tuple[int, ...], mask: bool) -> State:
    """The state on the root Z, which is refused or masked wherever it cannot exist."""
    with np.errstate(all="ignore"):
        flagged, splits, untested = _test(model, T, P, Z)
    refusing_row = refusal(flagged)
    refused = {FLAGS[row]: refusing_row == row for row in REMEDIES}
    refused |= {SPLITS: splits & (refusing_row == 0), UNTESTED: untested}
    remedies = {FLAGS[SOLID]: REMEDIES[SOLID], SPLITS: f"use eoslib.flash(model, T, P), or {ASK_BY_NAME}"}
    for cause, where in refused.items():
        if where.any() and not mask:
            raise (ConvergenceError if cause == UNTESTED else NoSolutionError)(
                f"By {model.name}, this fluid is not one phase at {name_states(T, P, where)}: {cause}",
                remedies.get(cause, ASK_BY_NAME),
            )
    exists = ~np.any([*refused.values()], axis=0)
    flagged &= exists
    warn_of_phases(model, T, P, flagged)
    state = Phase(model, T, P, model.own_fractions, np.where(exists, Z, np.nan), shape, mask)
    return state.known_as("", dict(zip(CAUTIONS, flagged)) | refused)


def _test(model: OnePhase, T: Array, P: Array, Z: Array) -> tuple[Array, Array, Array]:
    """The rows of FLAGS, where the fluid splits, and where the flash failed."""
    z = model.own_fractions
    if not model.can_flash:  # it has no envelope, but its liquid can still freeze
        flagged = np.zeros((len(FLAGS), T.size), bool)
        is_liquid = model.has_liquid & (reduced_density(model, T, P, z, Z) > 1)
        flagged[SOLID] = is_liquid & (frozen_share(model, T, z) > LEFT_OUT)
        return flagged, np.zeros(T.size, bool), np.zeros(T.size, bool)
    phases = find_phases(for_equilibrium(model, "a flash"), T, P, z)
    liquid_water, ice = phases.water
    is_frost = (phases.amount[1] < TRACE) & (frozen_share(model, T, phases.x[:, 1]) > LARGELY)
    splits = (phases.two_phase & ~is_frost) | (liquid_water > 0) | (ice > TRACE)
    return flags(model, T, P, phases), splits, (phases.failure > 0) & ~splits & np.isfinite(Z)
