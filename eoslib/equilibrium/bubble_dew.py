"""Where does the first bubble or the first drop form? There Σ z_i K_i = 1, or Σ z_i / K_i = 1.

The whole boundary is traced once for each model. An answer is a crossing of that curve, polished by Newton's
method, so it is never the trivial solution. The flash then confirms it, and looks for any that comes before it.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ConvergenceError, NoSolutionError, attempt, check_choice, check_errors
from ..numerics.arrays import Array, finite, restore
from ..properties import display
from ..properties.contract import OnePhase
from ..properties.one_phase import reduced_density
from .boundary.continuation import LEAP, Curve
from .boundary.equations import Boundary
from .boundary.find_curves import AT_THE_END, P_START, trace
from .envelope import FREEZES, envelope
from .flash_edges import LN_P, LN_T, P_MIN, Lines, Points
from .missing_phases import CAUTIONS, DISSOLVED, FLAGS, ICE, NO_VAPOR, SOLID, refusal, warn_of_phases
from .phase_kind import for_equilibrium, is_liquid, own_roots, water_in
from .phase_state import Phase
from .solids import LARGELY, frozen_share
from .water import solver_of

STRAY = 0.3  # of the phases' separation: a polished point that moved further may be the trivial solution
TOP_MARGIN = 1e-3  # relative: how well an open envelope's cricondenbar is known
FROZEN = "its liquid would be largely frozen solid"
TWO_POINTS = 1e-7  # in ln T or ln P: closer crossings are one point, found on two curves


class Saturation:
    """Saturation points: T, P, the compositions x and y, and the `liquid` and `vapor` states."""

    def __init__(self, model: OnePhase, points: Points, shape: tuple[int, ...], mask: bool) -> None:
        def on_each_line(values: Array) -> Array:
            spread = np.full((*values.shape[:-1], int(np.prod(shape))), np.nan)
            spread[..., points.line] = values
            return spread

        (T, P), (Z_vapor, Z_liquid) = np.exp(on_each_line(points.at)), on_each_line(points.Z)
        y, x = on_each_line(points.x).swapaxes(0, 1)
        failed = np.isnan(T) if mask else None
        self.T, self.P, self.x, self.y = (restore(values, shape, failed) for values in (T, P, x, y))
        water = on_each_line(points.of_water) == 1, on_each_line(points.flagged[ICE]) == 1
        self.liquid = Phase(model, T, P, x, Z_liquid, shape, mask).known_as("liquid").with_water(*water)
        self.vapor = Phase(model, T, P, y, Z_vapor, shape, mask).known_as("vapor")
        T, P = np.exp(points.at)
        points.flagged[NO_VAPOR] = ~points.dew & ~_is_bubble(model, points)
        self._model = model
        self._cautions = [
            f"Take care: {text}" for text, where in zip(CAUTIONS, points.flagged) if where.any()
        ]
        warn_of_phases(model, T, P, points.flagged)
        model.warn_of_limits(T, P, np.where(points.dew, *points.Z))

    def to_frame(self) -> Any:
        """A DataFrame in SI units with a row for each point: T, P, both densities, and each x and y."""
        import pandas as pd

        return pd.DataFrame({column: values for (column, _), values in self._columns().items()})

    def _columns(self) -> dict[tuple[str, str], Array]:
        """By their names in a file and in a table. A point that is masked is NaN."""
        columns = {
            ("T_K", "T (K)"): self.T,
            ("P_Pa", "P (Pa)"): self.P,
            ("liquid_density_kg_m3", "liquid's density (kg/m³)"): self.liquid.density,
            ("vapor_density_kg_m3", "vapour's density (kg/m³)"): self.vapor.density,
        }
        for letter, phase, fractions in (("x", "liquid", self.x), ("y", "vapour", self.y)):
            for k, name in enumerate(self._model.mixture.names):
                columns[f"{letter}_{name}", f"{name} in the {phase} (mol/mol)"] = fractions[..., k]
        return {names: np.ravel(np.ma.filled(values, np.nan)) for names, values in columns.items()}

    def _repr_html_(self) -> str:
        count, caption = np.size(self.T), f"Saturation, calculated with {self._model.name}"
        columns = {
            heading: values[display.ends(count)].tolist() for (_, heading), values in self._columns().items()
        }
        return display.columns_table(". ".join([caption, *self._cautions]), columns, count)

    def __repr__(self) -> str:
        return f"<saturation: T = {np.round(self.T, 3)} K, P = {np.round(self.P, 3)} Pa>"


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


def crossings(curve: Curve, row: int, targets: Array) -> tuple[Array, Array, Array, Array]:
    """Where a row of the curve takes target values: which target, the point, dP/dT > 0, and if it converged."""
    values, order = curve.Y[row], np.argsort(targets)
    low, high = np.searchsorted(targets[order], np.sort([values[:-1], values[1:]], axis=0))
    segment = np.arange(low.size).repeat(high - low)
    which = order[np.concatenate([np.arange(a, b) for a, b in zip(low, high)])]
    guess, slope = curve.at(segment, curve.locate(segment, lambda Y, _, k: Y[row] - targets[which[k]]))
    guess[row] = targets[which]
    Y, _, converged = curve.boundary.correct(guess, np.eye(len(guess))[:, [row] * which.size])
    separation = curve.boundary.separation(guess)
    converged &= np.abs(Y - guess)[:-3].max(axis=0, initial=0) < STRAY * separation
    critical = ~converged & (separation < LEAP / 2)  # too close to a critical point for Newton's method
    if critical.any():
        Y[:, critical] = curve.boundary.project(guess[:, critical], row)
    converged |= critical
    return which, np.where(converged, Y, guess), slope[LN_T] * slope[LN_P] > 0, converged


def _traced_points(lines: Lines) -> Points:
    """The stable crossings, and the bubble points of a liquid that would split, which are given with a warning."""
    boundary = Boundary(solver_of(lines.model))
    none = np.zeros(0, int), np.zeros((len(lines.model.own_fractions) + 3, 0)), *np.zeros((2, 0), bool)
    # Isobars above 1 bar need only the curves that an envelope has, and a report asks for both.
    is_high = lines.given == LN_P and lines.targets.min(initial=np.inf) > np.log(AT_THE_END * P_START)
    traced = trace(lines.model, P_START if is_high else P_MIN)
    found = [crossings(curve, lines.given, lines.targets) for curve, _, _ in traced]
    line, Y, rising, converged = (np.concatenate(part, axis=-1) for part in zip(none, *found))
    stable, flagged, _ = boundary.examine(Y)
    dew, (_, _, z, Z, w, Z_new) = boundary.is_dew(Y), boundary.unpack(Y)
    x, Z = np.where(dew, np.stack([z, w], 1), np.stack([w, z], 1)), np.where(dew, [Z, Z_new], [Z_new, Z])
    # Of the normal points, only a liquid's may be met the wrong way first: helium leaves it on cooling.
    retrograde = ~rising & (not lines.dew) & (lines.sought == LN_T)
    if boundary.model is not lines.model:
        Z = own_roots(lines.model, np.exp(Y[LN_T]), np.exp(Y[LN_P]), x, Z)
    points = Points(line, Y[-2:], x, Z, flagged, np.zeros(dew.size, bool), dew, stable, retrograde, converged)
    return points.only(stable | (~dew & (not lines.dew) & ~boundary.sheds_water(Y)))


def _has_vapor(model: OnePhase, points: Points) -> Array:
    T, P = np.exp(points.at)
    return ~is_liquid(model, T, P, points.x[:, 0], points.Z[0])


def _is_bubble(model: OnePhase, points: Points) -> Array:
    return ~points.dew & _has_vapor(model, points)


def _is_dew(lines: Lines, points: Points) -> Array:
    """Free water's first drop counts in any fluid. Another liquid's counts only in a vapour, below its cricondenbar."""
    T, P = np.exp(points.at)
    # Only a dense fluid can be above it, and tracing an envelope for the others would take time.
    is_dense = reduced_density(lines.model, T, P, points.x[:, 0], points.Z[0]) > 1
    env = attempt(lambda: envelope(lines.model)).answer if (points.dew & is_dense).any() else None
    above = P > (1 + TOP_MARGIN) * env.cricondenbar.P if env and env.cricondenbar else False
    return points.of_water | (points.dew & _has_vapor(lines.model, points) & ~np.array(above))


def _normal_and_retrograde(lines: Lines, points: Points) -> tuple[Array, Array]:
    """Each line's two points of the kind sought, or -1. The normal one is met first, from the feed's own side."""
    if lines.dew:
        wanted = _is_dew(lines, points)
    else:  # the first drop of a lighter liquid counts only on a line that has no true bubble
        bubble = _is_bubble(lines.model, points)
        wanted = bubble | (~points.dew & points.stable & ~np.isin(points.line, points.line[bubble]))
    position = lines.way * points.at[lines.sought]
    ranked = np.lexsort((position, points.retrograde, points.line))
    ranked = ranked[wanted[ranked]]
    first, last = np.full((2, lines.targets.size), -1)
    first[points.line[ranked[::-1]]], last[points.line[ranked]] = ranked[::-1], ranked
    position, retrograde = np.append(position, np.nan), np.append(points.retrograde, False)
    has_second = retrograde[last] | (np.abs(position[last] - position[first]) > TWO_POINTS)
    return first, np.where(has_second, last, -1)


def _checked_points(lines: Lines, branch: str) -> Points:
    points = _traced_points(lines)
    if lines.model.own_fractions.max() == 1:  # the flash of a pure fluid only compares the same two roots
        return points
    limit = np.full(lines.targets.size, np.inf)
    if branch == "normal":  # nothing beyond the first stable point can change the answer
        sure = points.only(
            points.stable & ~points.retrograde & (points.dew | _is_bubble(lines.model, points))
        )
        first = _normal_and_retrograde(lines, sure)[0]
        limit[first >= 0] = lines.way * sure.at[lines.sought, first[first >= 0]]
    return lines.checked(points, limit)


def _saturation(
    model: OnePhase, dew: bool, given: int, values: Array, branch: str, errors: str
) -> Saturation:
    check_choice("branch", branch, ("normal", "retrograde"))
    check_errors(errors)
    kind = "dew point" if dew else "bubble point"
    lines = Lines(for_equilibrium(model, f"a {kind}"), given, np.log(values.ravel()), dew)
    with np.errstate(all="ignore"):
        points = _checked_points(lines, branch)
        first, last = _normal_and_retrograde(lines, points)
        if not dew and _is_mostly_water(model):  # its gas would come out of solution, and not boil beside ice
            points.flagged[DISSOLVED] |= points.flagged[ICE]
        drop = frozen_share(model, np.exp(points.at[LN_T]), points.x[:, 1])
        points.flagged[SOLID] |= points.dew & ~points.of_water & (drop > LARGELY)
    chosen = first if branch == "normal" else last
    refused = np.append(refusal(points.flagged), 0)[chosen]
    failed = ~np.append(points.converged, False)[chosen] | (refused > 0)

    if failed.any() and errors == "raise":
        k = int(np.argmax(failed))
        at = _text(given, values.flat[k])
        if refused[k]:
            cause = FROZEN if refused[k] == SOLID else FLAGS[refused[k]]
            raise NoSolutionError(f"{model.name} gives this mixture no {kind} at {at}: {cause}.")
        if chosen[k] >= 0:
            raise ConvergenceError(f"The {model.name} {kind} at {at} did not converge; try a value close by.")
        cause = "it has a single one there" if first[k] >= 0 else _why_none(model, dew, given, values.flat[k])
        kind = kind if branch == "normal" else f"retrograde {kind}"
        raise NoSolutionError(f"{model.name} gives this mixture no {kind} at {at}: {cause}.")
    return Saturation(model, points.only(chosen[~failed]), values.shape, errors == "mask")


def _is_mostly_water(model: OnePhase) -> bool:
    return bool(0.5 < water_in(model, model.own_fractions).item() < 1)


def _text(given: int, value: float) -> str:
    return f"{value:.6g} K" if given == LN_T else f"{value / 1e5:.5g} bar"


def _why_none(model: OnePhase, dew: bool, given: int, value: float) -> str:
    if not dew and _is_mostly_water(model):
        return FLAGS[DISSOLVED]
    if given == LN_T and frozen_share(model, np.array([value]), model.own_fractions) > LARGELY:
        return FROZEN
    try:
        env = envelope(model)
    except ConvergenceError:
        return "the flash finds none, and no envelope could be traced"
    name = "T" if given == LN_T else "P"
    landmark = "cricondentherm" if given == LN_T else "cricondenbar"
    top, along = getattr(env, landmark), getattr(env, name)
    if top is not None and value >= getattr(top, name):
        landmark = "critical point" if model.own_fractions.max() == 1 else landmark
        return f"that is above the {landmark}, {_text(given, getattr(top, name))}"
    if env.critical is not None and getattr(env.critical, name) <= value <= along.max():
        other = "bubble" if dew else "dew"
        return f"beyond the critical point, {_text(given, getattr(env.critical, name))}, it has only {other} points"
    if FREEZES in env.loose_ends.values() and value < along.min():
        return FROZEN
    if env.complete or value < along.min():
        floor = f"no stable one was found between {P_MIN:g} Pa and the envelope's top"
        return floor if env.complete else f"{floor}. {env.note[:-1]}"
    return f"its envelope does not reach there. {env.note[:-1]}"
