"""At which temperature or pressure is this share of the fluid a vapour?

At 0 and 1 the answer is a bubble or dew point, and a pure fluid has every share at that one point. Otherwise we scan
the isobar or isotherm, and close in wherever the share passes its target. In a retrograde region it does so twice.
"""

from __future__ import annotations  # so that help() shows each type by its short name

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, NoSolutionError, check_choice, check_errors
from ..numerics.arrays import Array, finite, flatten
from ..properties.contract import OnePhase
from ..properties.one_phase import label
from .boundary.equations import LN_P, LN_T
from .boundary.find_curves import P_MAX, lowest_temperature
from .bubble_dew import held_text, saturation_points, why_none
from .flash_edges import HOTTEST_TR, P_MIN, Lines, Points
from .flash_result import Flash
from .missing_phases import LEFT_OUT
from .phase_kind import for_equilibrium
from .phases import Phases
from .reasons import NO_SUCH_STATE, THIRD
from .saturation_points import find_points
from .search import ON_TARGET, Search

# Where the scan looks, from one known point to the next. The share changes fastest beside a dew or bubble point.
SCAN = np.array([0.002, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 0.998])
ZOOM, ZOOMS = np.arange(1, 9) / 9, 5  # likewise round a turning point of the share, and how many times
OUTSIDE = 1e-8  # relative: from a saturation point to where the feed is sure not to have split


def flash_pq(
    model: OnePhase, P: ArrayLike, vapor_fraction: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Flash:
    """Find the temperature and the phases at a pressure and a vapour fraction.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        P: absolute pressure (Pa), as a number or an array.
        vapor_fraction: moles of vapour in a mole of feed, from 0 (the bubble point) to 1 (the dew point).
        branch: "normal", or "retrograde" for the second of two answers, at which heating condenses the vapour.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash, as from `flash`. Its `T` (K) is the answer.

    >>> import eoslib
    >>> f = flash_pq(eoslib.model("PR", eoslib.Mixture("C3=80,nC5=20"), kij=0), 10e5, 0.5)
    >>> round(f.T, 2), f.y.round(3).tolist()
    (318.32, [0.935, 0.065])
    """
    return _flash_at(model, LN_P, finite(P, "P", "Pa (absolute)"), vapor_fraction, branch, errors)


def flash_tq(
    model: OnePhase, T: ArrayLike, vapor_fraction: ArrayLike, *, branch: str = "normal", errors: str = "raise"
) -> Flash:
    """Find the pressure and the phases at a temperature and a vapour fraction.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T: temperature (K), as a number or an array.
        vapor_fraction: moles of vapour in a mole of feed, from 0 (the bubble point) to 1 (the dew point).
        branch: "normal", or "retrograde" for the second of two answers, at which compression evaporates the liquid.
        errors: "raise", or "mask" to get masked arrays in which the states that fail are masked.

    Returns:
        A Flash, as from `flash`. Its `P` (Pa) is the answer.

    >>> import eoslib
    >>> f = flash_tq(eoslib.model("PR", eoslib.Mixture("propane")), 300, 0.25)
    >>> round(f.P / 1e5, 1), f.phase
    (10.0, 'two-phase')
    """
    return _flash_at(model, LN_T, finite(T, "T", "K"), vapor_fraction, branch, errors)


@np.errstate(all="ignore")
def _flash_at(model: OnePhase, given: int, held: Array, share: ArrayLike, branch: str, errors: str) -> Flash:
    check_choice("branch", branch, ("normal", "retrograde"))
    check_errors(errors)
    model = for_equilibrium(model, "a flash at a vapour fraction")
    shape, (held, share) = flatten(held, finite(share, "vapor_fraction", "mol/mol", positive=False))
    if (bad := share[(share < 0) | (share > 1)]).size:
        raise InputError(f"vapor_fraction must be from 0 to 1, and not a percentage; got {bad[0]:g}.")

    search = ShareSearch(model, given, held, share)
    search.phases.failure[:] = NO_SUCH_STATE
    is_pure = model.own_fractions.max() == 1
    for dew, wanted in ((False, share == 0), (True, (share == 1) | (is_pure & (share > 0)))):
        if (k := np.flatnonzero(wanted)).size:
            points = saturation_points(model, dew, given, held[k], branch, errors)
            search.take_points(k[points.converged], points.only(points.converged))
    if (k := np.flatnonzero((share > 0) & (share < 1) & (not is_pure))).size:
        search.take_crossings(k, branch)
    if errors == "raise" and (k := np.flatnonzero(search.phases.failure == NO_SUCH_STATE)).size:
        raise NoSolutionError(_why_not(search.only(k[:1]), branch))
    return search.result(shape, errors)


class ShareSearch(Search):
    none = NO_SUCH_STATE

    def only(self, k: Array) -> ShareSearch:
        """A new search on these lines."""
        return ShareSearch(self.model, self.given, self.held[k], self.target[k])

    def measure(self, T: Array, P: Array, phases: Phases) -> Array:
        is_liquid = label(self.model, T, P, phases.x[:, 0], phases.Z[0]) == "liquid"
        has_vapor = np.where(phases.two_phase, ~phases.two_liquids, ~is_liquid)
        return np.where(phases.failure == 0, phases.in_feed[0] * has_vapor, np.nan)

    def take_points(self, k: Array, points: Points) -> None:
        """Answer the lines k with saturation points. A flash just outside each tells of any other phase."""
        self.value[k] = np.exp(points.at[LN_T + LN_P - self.given])
        phases = self.flashed(self.nudged(self.value[k], np.where(points.dew, OUTSIDE, -OUTSIDE)), k)[0]
        phases.third |= phases.two_liquids & (phases.amount.min(axis=0) > [[0], [LEFT_OUT]])
        j, share = ~points.of_water, self.target[k]  # free water is never the flash's liquid
        phases.amount[:, j] = share[j], 1 - share[j]
        phases.x[..., j], phases.Z[:, j] = points.x[..., j], points.Z[:, j]
        phases.two_phase[j], phases.two_liquids[j] = True, False
        miss = self.measure(*self.state(self.value[k], k), phases) - share
        phases.failure[np.abs(miss) > ON_TARGET] = NO_SUCH_STATE
        self.phases.put(k, phases)

    def take_crossings(self, k: Array, branch: str) -> None:
        """Answer the lines k with a state at which the share passes its target."""
        values, shares = self.only(k).scan()
        excess = shares - self.target[k]
        step, line = np.nonzero(_passes(excess))
        each = self.only(k[line])
        each.close_in(values[step, line], values[step + 1, line], excess[step, line], excess[step + 1, line])
        # One phase that only changes its name, from liquid to dense, is no answer.
        each.phases.failure[(each.phases.failure == THIRD) & ~each.phases.two_phase] = NO_SUCH_STATE

        # The scan starts on the vapour's side, so on the normal branch the share falls. Each line takes its first.
        rises, failure = excess[step, line] < 0, each.phases.failure
        order = np.lexsort((step, rises, failure > 0))
        order = order[failure[order] != NO_SUCH_STATE]
        chosen = order[np.unique(line[order], return_index=True)[1]]
        if branch == "retrograde":
            others = order[rises[order] & ~np.isin(order, chosen)]
            chosen = others[np.unique(line[others], return_index=True)[1]]
        self.value[k[line[chosen]]] = each.value[chosen]
        self.phases.put(k[line[chosen]], each.phases.only(chosen))

    def scan(self) -> tuple[Array, Array]:
        """Values along each line, as columns, and the share at each. They include its dew and bubble points."""
        values, shares = self._saturated()
        hottest = HOTTEST_TR * self.model.Tc.max()
        limits = [hottest, lowest_temperature(self.model)] if self.given == LN_P else [P_MIN, P_MAX]
        ends = np.outer(limits, np.ones(self.held.size))
        known = np.sort(np.vstack([values, ends]), axis=0)
        between = _between(known[:-1], known[1:], SCAN)
        values, shares = self._with(values, shares, np.vstack([ends, between]))

        # A target close to a turning point of the share may be passed twice between two values.
        for _ in range(ZOOMS):
            excess = shares - self.target
            turns = (excess[:-2] / excess[1:-1] > 1) & (excess[2:] / excess[1:-1] > 1)
            nearest = np.where(turns, np.abs(excess[1:-1]), np.inf).argmin(axis=0)
            beside = np.take_along_axis(values, nearest + np.array([[0], [2]]), axis=0)
            before, after = np.where(turns.any(axis=0), beside, np.nan)
            values, shares = self._with(values, shares, _between(before, after, ZOOM))
        return values, shares

    def _saturated(self) -> tuple[Array, Array]:
        """Just outside each line's two bubble and two dew points, or NaN; and the share there."""
        values, shares = [], []
        for dew in (False, True):
            lines = Lines(self.model, self.given, np.log(self.held), dew)
            for points in find_points(lines, "retrograde"):
                T, P = np.exp(points.at)
                is_liquid = label(self.model, T, P, points.x[:, 0], points.Z[0]) == "liquid"
                values.append(self.nudged(np.exp(points.at[lines.sought]), OUTSIDE if dew else -OUTSIDE))
                shares.append(dew & ~(points.of_water & is_liquid))  # water may drop out of a liquid too
            values[-1][values[-1] == values[-2]] = np.nan  # a lone point is on both branches
        return np.array(values), np.where(np.isnan(values), np.nan, shares)

    def _with(self, values: Array, shares: Array, more: Array) -> tuple[Array, Array]:
        """The scan with more values, in order from the vapour's side. Those without a split are NaN, and last."""
        found, (row, k) = np.full(more.shape, np.nan), np.nonzero(np.isfinite(more))
        if k.size:
            phases, share = self.flashed(more[row, k], k)
            found[row, k] = np.where(phases.count > 1, share, np.nan)
        shares = np.vstack([shares, found])
        values = np.where(np.isnan(shares), np.nan, np.vstack([values, more]))
        order = np.argsort(-values if self.given == LN_P else values, axis=0)
        return np.take_along_axis(values, order, axis=0), np.take_along_axis(shares, order, axis=0)


def _between(a: Array, b: Array, parts: Array) -> Array:
    """Rows of values that lie these parts of the way from a to b, in the logarithm."""
    return np.vstack(a * (b / a) ** parts[:, None, None])


def _passes(excess: Array) -> Array:
    """Whether it changes sign between each row and the next."""
    return ((excess[:-1] < 0) != (excess[1:] < 0)) & np.isfinite(excess[1:])


def _why_not(search: ShareSearch, branch: str) -> str:
    """For a search on one line."""
    (held,), (share,), (values, shares) = search.held, search.target, search.scan()
    shares = shares[np.isfinite(values)]
    if not shares.size:
        cause = why_none(Lines(search.model, search.given, np.log(search.held), True), held)
    elif not shares.min() < share < shares.max():
        cause = f"where it splits there, the fraction runs only from {shares.min():.6g} to {shares.max():.6g}"
    elif branch == "retrograde":
        cause = "it has a single one there, on the normal branch"
    else:
        cause = "the flash finds none between its dew and bubble points; try a value close by"
    kind = "state" if branch == "normal" else "retrograde state"
    at = held_text(search.given, held)
    return (
        f"{search.model.name} gives this mixture no {kind} with vapour fraction {share:.6g} at {at}: {cause}."
    )
