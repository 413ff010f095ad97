"""Where does the first bubble or the first drop form? There Σ z_i K_i = 1, or Σ z_i / K_i = 1.

`saturation_points` finds them on the boundary, which is traced once for each model. Here a missing one is explained.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ConvergenceError, NoSolutionError, check_choice, check_errors
from ..numerics.arrays import Array, finite
from ..properties.contract import OnePhase
from .boundary.equations import LN_P, LN_T
from .envelope import FREEZES, envelope_if_any
from .flash_edges import P_MIN, Lines, Points
from .phase_kind import for_equilibrium
from .reasons import DISSOLVED, FLAGS, NO_ROOT, SOLID
from .saturation_points import find_points, is_fizzy
from .saturation_result import Saturation
from .solids import LARGELY, frozen_share

FROZEN = "its liquid would be largely frozen solid"


def bubble_pressure(
    model: OnePhase, T: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Saturation:
    """Find the pressure at which a liquid first boils. For a pure fluid, that is its vapour pressure.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T: temperature (K), as a number or an array.
        branch: "normal", or "retrograde" for the second bubble point where there are two.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Saturation. It has `T` (K), `P` (Pa), the mole fractions `x` and `y`, and the `liquid` and `vapor` as states.

    >>> import eoslib
    >>> round(bubble_pressure(eoslib.model("PR", eoslib.Mixture({"methane": 1})), 150).P / 1e5, 2)
    10.47
    """
    return _saturation(model, False, LN_T, finite(T, "T", "K"), branch, errors)


def dew_pressure(
    model: OnePhase, T: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Saturation:
    """Find the pressure at which a vapour first condenses as it is compressed.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T: temperature (K), as a number or an array.
        branch: "normal", or "retrograde" for the upper dew point where there are two.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Saturation. It has `T` (K), `P` (Pa), the mole fractions `x` and `y`, and the `liquid` and `vapor` as states.

    >>> import eoslib
    >>> lpg = eoslib.model("PR", eoslib.Mixture("C3=60,nC4=40"))
    >>> round(dew_pressure(lpg, 300).P / 1e5, 1)
    4.7
    """
    return _saturation(model, True, LN_T, finite(T, "T", "K"), branch, errors)


def bubble_temperature(
    model: OnePhase, P: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Saturation:
    """Find the temperature at which a liquid first boils as it is heated.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: absolute pressure (Pa), as a number or an array.
        branch: "normal", or "retrograde" for the second bubble point where there are two.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Saturation. It has `T` (K), `P` (Pa), the mole fractions `x` and `y`, and the `liquid` and `vapor` as states.

    >>> import eoslib
    >>> lpg = eoslib.model("PR", eoslib.Mixture("C3=60,nC4=40"))
    >>> round(bubble_temperature(lpg, 5e5).T, 1)
    288.2
    """
    return _saturation(model, False, LN_P, finite(P, "P", "Pa (absolute)"), branch, errors)


def dew_temperature(
    model: OnePhase, P: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Saturation:
    """Find the temperature at which a vapour first condenses as it is cooled.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: absolute pressure (Pa), as a number or an array.
        branch: "normal", or "retrograde" for the colder dew point where there are two.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Saturation. It has `T` (K), `P` (Pa), the mole fractions `x` and `y`, and the `liquid` and `vapor` as states.

    >>> import eoslib
    >>> lpg = eoslib.model("PR", eoslib.Mixture("C3=60,nC4=40"))
    >>> round(dew_temperature(lpg, 5e5).T)
    302
    """
    return _saturation(model, True, LN_P, finite(P, "P", "Pa (absolute)"), branch, errors)


def _saturation(
    model: OnePhase, dew: bool, given: int, values: Array, branch: str, errors: str
) -> Saturation:
    points = saturation_points(model, dew, given, values, branch, errors)
    return Saturation(model, points, values.shape, errors == "mask")


def saturation_points(
    model: OnePhase, dew: bool, given: int, values: Array, branch: str, errors: str
) -> Points:
    """A point for each value. One that is missing is an error, or else blank."""
    check_choice("branch", branch, ("normal", "retrograde"))
    check_errors(errors)
    kind = "dew point" if dew else "bubble point"
    lines = Lines(for_equilibrium(model, f"a {kind}"), given, np.log(values.ravel()), dew)
    normal, points = find_points(lines, branch)
    failed = ~points.converged | points.flagged[NO_ROOT:].any(axis=0)
    if failed.any() and errors == "raise":
        k = int(np.argmax(failed))
        at = held_text(given, values.flat[k])
        if (rows := NO_ROOT + np.flatnonzero(points.flagged[NO_ROOT:, k])).size:
            cause = FROZEN if rows[-1] == SOLID else FLAGS[rows[-1]]
        elif np.isfinite(points.at[LN_T, k]):
            raise ConvergenceError(f"The {model.name} {kind} at {at} did not converge; try a value close by.")
        elif np.isfinite(normal.at[LN_T, k]):
            cause = "it has a single one there"
        else:
            cause = why_none(lines, values.flat[k])
        kind = kind if branch == "normal" else f"retrograde {kind}"
        raise NoSolutionError(f"{model.name} gives this mixture no {kind} at {at}: {cause}.")
    points.put(np.flatnonzero(failed), lines.blank(1))
    return points


def held_text(given: int, value: float) -> str:
    return f"{value:.6g} K" if given == LN_T else f"{value / 1e5:.5g} bar"


def why_none(lines: Lines, value: float) -> str:
    model, given = lines.model, lines.given
    if is_fizzy(lines):
        return FLAGS[DISSOLVED]
    if given == LN_T and frozen_share(model, np.array([value]), model.own_fractions) > LARGELY:
        return FROZEN
    if not (env := envelope_if_any(model)):
        return "the flash finds none, and no envelope could be traced"
    landmark, along = ("cricondentherm", env.T) if given == LN_T else ("cricondenbar", env.P)
    if (top := getattr(env, landmark)) and value >= top[given]:
        landmark = "critical point" if model.own_fractions.max() == 1 else landmark
        return f"that is above the {landmark}, {held_text(given, top[given])}"
    if env.critical and env.critical[given] <= value <= along.max():
        other = "bubble" if lines.dew else "dew"
        return (
            f"beyond the critical point, {held_text(given, env.critical[given])}, it has only {other} points"
        )
    if FREEZES in env.loose_ends.values() and value < along.min():
        return FROZEN
    if env.complete or value < along.min():
        return f"no stable one was found between {P_MIN:g} Pa and the envelope's top. {env.note}".rstrip(". ")
    return f"its envelope does not reach there. {env.note[:-1]}"
