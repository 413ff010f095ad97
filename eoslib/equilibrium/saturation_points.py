"""Which bubble or dew points lie on each isotherm or isobar, and which of them is the one asked for?

Each is a crossing of the traced boundary, polished by Newton's method, so it is never the trivial solution. The
flash then confirms it, and looks for any that comes before it.
"""

import numpy as np

from ..numerics.arrays import Array
from ..properties.contract import OnePhase
from ..properties.one_phase import reduced_density
from .boundary.continuation import crossings
from .boundary.equations import LN_P, LN_T, Boundary
from .boundary.find_curves import AT_THE_END, P_START, trace
from .envelope import envelope_if_any
from .flash_edges import P_MIN, Lines, Points
from .phase_kind import is_liquid, own_roots, water_in
from .reasons import DISSOLVED, ICE, NO_VAPOR, SOLID
from .solids import LARGELY, frozen_share
from .water import solver_of

TOP_MARGIN = 1e-3  # relative: how well an open envelope's cricondenbar is known
TWO_POINTS = 1e-7  # in ln T or ln P: closer crossings are one point, found on two curves


@np.errstate(all="ignore")
def find_points(lines: Lines, branch: str) -> tuple[Points, Points]:
    """Each line's normal point, and its point on this branch. Both are blank where there is none."""
    model, points = lines.model, _traced_points(lines)
    if model.own_fractions.max() < 1:  # the flash of a pure fluid only compares the same two roots
        limit = _first_sure(lines, points) if branch == "normal" else np.full(lines.targets.size, np.inf)
        points = lines.checked(points, limit)
    points.flagged[NO_VAPOR] = ~points.dew & ~_has_vapor(model, points)
    drop = frozen_share(model, np.exp(points.at[LN_T]), points.x[:, 1])
    points.flagged[SOLID] |= points.dew & ~points.of_water & (drop > LARGELY)
    points.flagged[DISSOLVED] |= points.flagged[ICE] & is_fizzy(lines)

    points = _ranked(lines, points)
    first = _first_on_each_line(lines, points)
    if branch == "normal":
        return first, first
    is_second = points.retrograde | (np.abs(points.at - first.at[:, points.line])[lines.sought] > TWO_POINTS)
    return first, _first_on_each_line(lines, points.only(np.flatnonzero(is_second)[::-1]))


def is_fizzy(lines: Lines) -> bool:
    """Whether bubbles are sought in what is mostly water. Its gas comes out of solution, which is not modelled."""
    return not lines.dew and bool(0.5 < water_in(lines.model, lines.model.own_fractions).item() < 1)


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


def _is_dew(model: OnePhase, points: Points) -> Array:
    """Free water's first drop counts in any fluid. Another liquid's counts only in a vapour, below its cricondenbar."""
    T, P = np.exp(points.at)
    # Only a dense fluid can be above it, and tracing an envelope for the others would take time.
    is_dense = reduced_density(model, T, P, points.x[:, 0], points.Z[0]) > 1
    env = envelope_if_any(model) if (points.dew & is_dense).any() else None
    top = env.cricondenbar.P if env and env.cricondenbar else np.inf
    return points.of_water | (points.dew & _has_vapor(model, points) & ((1 + TOP_MARGIN) * top >= P))


def _ranked(lines: Lines, points: Points) -> Points:
    """The points of the kind sought, as they are met from the feed's own side. The retrograde ones come last."""
    if lines.dew:
        wanted = _is_dew(lines.model, points)
    else:  # the first drop of a lighter liquid counts only on a line that has no true bubble
        bubble = ~points.dew & _has_vapor(lines.model, points)
        wanted = bubble | (~points.dew & points.stable & ~np.isin(points.line, points.line[bubble]))
    order = np.lexsort((lines.way * points.at[lines.sought], points.retrograde))
    return points.only(order[wanted[order]])


def _first_on_each_line(lines: Lines, points: Points) -> Points:
    """A point for every line, which is blank if that line has none."""
    line, k = np.unique(points.line, return_index=True)
    first = lines.blank(lines.targets.size)
    first.put(line, points.only(k))
    return first


def _first_sure(lines: Lines, points: Points) -> Array:
    """The position of each line's first stable point. Nothing beyond it can change the normal branch."""
    sure = points.only(points.stable & ~points.retrograde & (points.dew | _has_vapor(lines.model, points)))
    first = _first_on_each_line(lines, _ranked(lines, sure))
    return np.nan_to_num(lines.way * first.at[lines.sought], nan=np.inf)
