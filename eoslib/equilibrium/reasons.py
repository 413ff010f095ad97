"""Why does a state get a caution, or no answer? One table of FLAGS serves every call.

An array `flagged` has a row for each of them, and a column for each state.
"""

from collections.abc import Mapping

import numpy as np

from ..errors import ConvergenceError, NoSolutionError, PhaseWarning, warn
from ..numerics.arrays import Array, name_states
from ..properties.contract import OnePhase

CAUTIONS = (
    "the free water is ice",
    "hydrates are likely",
    "hydrates cannot be ruled out",
    "solid CO2 is likely",
    "a trace of solid is likely",
    "a little of a second liquid is likely",
    "there are two liquids and no vapour",
)
FLAGS = (
    *CAUTIONS,
    "the equation has no root",
    "the stability test did not converge",
    "the phase split did not converge",
    "no temperature in the range searched gives this enthalpy or entropy",
    "no state was found with this volume or vapour fraction",
    "three fluid phases coexist, and only two are modelled",
    "its water would dissolve much of the rest, which is not modelled",
    "much of it would be frozen solid, which is not modelled",
)
ICE, HYDRATES, MAYBE_HYDRATES, DRY_ICE, SOME_SOLID, SECOND_LIQUID, NO_VAPOR = range(len(CAUTIONS))
NO_ROOT, TEST_FAILED, SPLIT_FAILED, OUT_OF_REACH, NO_SUCH_STATE, THIRD, DISSOLVED, SOLID = range(
    len(CAUTIONS), len(FLAGS)
)
ROWS = np.arange(len(FLAGS), dtype=np.int8)[:, None]
REMEDIES = {
    FLAGS[THIRD]: "try a warmer state",
    FLAGS[DISSOLVED]: "use less water, and no methanol or ammonia",
    FLAGS[
        SOLID
    ]: "try a warmer state, or ask for the supercooled fluid with model.state(T, P, phase='single')",
}


def refusals(flagged: Array) -> dict[str, Array]:
    """Each reason for giving no answer, with the states that it applies to. Of several, the last counts."""
    last = (flagged * ROWS).max(axis=0)
    return dict(zip(FLAGS[NO_ROOT:], last == ROWS[NO_ROOT:]))


def refuse(
    verdict: str,
    T: Array,
    P: Array,
    causes: Mapping[str, Array],
    mask: bool,
    remedies: Mapping[str, str],
    otherwise: str,
) -> Array:
    """The states to mask. Without `mask`, the first one is an error, with its cause and that cause's remedy."""
    failed = np.any([*causes.values()], axis=0)
    if failed.any() and not mask:
        cause = next(text for text, where in causes.items() if where[failed.argmax()])
        error = ConvergenceError if cause in FLAGS[NO_ROOT:THIRD] else NoSolutionError
        raise error(f"{verdict} at {name_states(T, P, failed)}: {cause}", remedies.get(cause, otherwise))
    return failed


def warn_of_phases(model: OnePhase, T: Array, P: Array, flagged: Array) -> None:
    if found := [f"{text} at {name_states(T, P, row)}" for text, row in zip(CAUTIONS, flagged) if row.any()]:
        warn(PhaseWarning(f"By {model.name}, {'; '.join(found)}."))
