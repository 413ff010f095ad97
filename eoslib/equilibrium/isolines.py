"""Along which states is T, P, h, s, v or the quality constant?

Along an isobar T, h, s and v all rise together. So we flash a table of isobars, and find where each passes through
the value. The flash is run again at those places, until each lies beside a state that was calculated. A line's
corners come from where the dome passes through the value, and its ends from the coldest and the warmest isotherm.

A path is an array with a column for each state, and the rows below. A column of NaN lifts the pen.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..properties.contract import TwoPhase
from ..properties.state import State
from .boundary.continuation import Curve
from .boundary.find_curves import trace
from .envelope import stable_runs
from .flash import find_phases
from .flash_result import Flash
from .missing_phases import LEFT_OUT

PRESSURE, TEMPERATURE, ENTHALPY, ENTROPY, VOLUME, QUALITY = range(6)  # in SI units, per kilogram
PEN_UP = np.full((6, 1), np.nan)
DOME_PARTS = 5  # of each step along the envelope, so that straight lines join its points well

# The table's first states. Its isobars are closer round the top of the dome.
ISOBARS_APART, FEWEST_ISOBARS = 0.18, 25  # the first is in ln P
ROUND_THE_TOP = np.array([0.002, 0.008, 0.02, 0.04, 0.07, 0.1, 0.14, 0.19, 0.25, 0.32, 0.4, 0.5])  # in ln P
TEMPERATURES, ACROSS_THE_DOME, ON_A_DRAWN_ISOBAR = 14, 5, 150  # states on an isobar
WIDEST_IN_T = 0.16  # in ln T: a wider step between them is halved
ROUND_CRITICAL = 0.3 * np.linspace(-0.7, 1, 35) ** 3  # in ln T

# Refining it. The first two are shares of T.
BESIDE = 2e-3  # a crossing that is this near to a calculated state is found
TO_THE_EDGE = 0.01  # how near a line comes to a state that does not exist
ROUNDS = 3  # of flashes at the crossings
# In ln v and in ln T. A curve is not straight along a longer step, as across the dome.
LONG_STEPS = [[0.7], [0.1]]
MARGIN = 1 + 1e-9  # so that a state on a limit counts as inside


def path_of(result: Any, molar_mass: float, quality: Any = np.nan) -> Array:
    """A state's or a flash's values, flat."""
    h, s, v = (values / molar_mass for values in (result.enthalpy, result.entropy, result.molar_volume))
    rows = (np.ma.filled(row, np.nan) for row in (result.P, result.T, h, s, v, quality))
    return np.array(np.broadcast_arrays(*rows), float).reshape(6, -1)


def joined(paths: Iterable[Array]) -> Array:
    return np.hstack([PEN_UP, *(part for path in paths for part in (path, PEN_UP))])


def crossings(path: Array, row: int, values: Array) -> tuple[Array, Array, Array]:
    """Where a row of the path passes through the values: which value, the state, and the column before it."""
    excess = path[row] - values[:, None]
    before, after = excess[:, :-1], excess[:, 1:]
    which, k = np.nonzero((before <= 0) & (after > 0) | (before > 0) & (after <= 0))
    share = before[which, k] / (before[which, k] - after[which, k])
    return which, path[:, k] + share * (path[:, k + 1] - path[:, k]), k


def crossings_of_curve(path: Array, row: int, values: Array) -> tuple[Array, Array]:
    """Likewise for a path that is no isobar. It is far straighter in the logarithms of P and v."""
    is_logged = np.isin(np.arange(6), [PRESSURE, VOLUME])[:, None]
    logs = np.log(path, out=path.copy(), where=is_logged)
    which, states, k = crossings(logs, row, np.log(values) if is_logged[row, 0] else values)
    steps = np.abs(np.log(path[[VOLUME, TEMPERATURE]][:, k + 1] / path[[VOLUME, TEMPERATURE]][:, k]))
    is_short = (steps < LONG_STEPS).all(axis=0)
    return which[is_short], np.exp(states, out=states, where=is_logged)[:, is_short]


@np.errstate(all="ignore")
def dome_of(model: TwoPhase, P_min: float) -> tuple[Array, Array]:
    """The saturated states, whose quality is 0 or 1, and the critical points among them."""

    def saturated(curve: Curve, Y: Array) -> Array:
        T, P, z, Z, _, _ = curve.boundary.unpack(Y)
        state = State(model, T, P, model.own_fractions, Z, T.shape, mask=True)
        return path_of(state, model.mixture.molar_mass, curve.boundary.is_dew(Y))

    traced, z, coldest = trace(model, P_min), model.own_fractions, 0.0
    if z.max() > 1 - LEFT_OUT:  # both its sides must end at one place, so they are cut at the triple point
        traced = [(curve, stable, np.zeros_like(flagged)) for curve, stable, flagged in traced]
        coldest = model.mixture.melting[0, z.argmax(), 0]
    pieces, critical = [], [PEN_UP[:, :0]]
    for curve, run in stable_runs(traced):
        curve = Curve(curve.boundary, curve.Y[:, run], curve.tangent[:, run])
        segments, inside = np.meshgrid(np.arange(run.size - 1), np.arange(1, DOME_PARTS) / DOME_PARTS)
        pieces.append(saturated(curve, curve.with_points(segments.ravel(), inside.ravel()).Y))
        critical.append(saturated(curve, curve.critical_points()[1]))
    return joined(_warmer_than(coldest, piece) for piece in pieces), np.hstack(critical)


def _warmer_than(T: float, path: Array) -> Array:
    _, ends, k = crossings(path, TEMPERATURE, np.array([T * MARGIN]))
    path = np.insert(path, k + 1, ends, axis=1)
    return path[:, path[TEMPERATURE] > T]


class Table:
    """The states on many isobars, each in order of enthalpy. `drawn` are the values of T and P that get lines."""

    def __init__(
        self,
        model: TwoPhase,
        dome: Array,
        critical: Array,
        limits: Mapping[int, tuple[float, float]],
        drawn: Mapping[int, Array],
    ) -> None:
        self.model, self.dome, self.critical, self.limits = model, dome, critical, limits
        (cold, warm), (low, high) = limits[TEMPERATURE], limits[PRESSURE]
        tops = np.array([np.nanmax(dome[PRESSURE], initial=low), *critical[PRESSURE]])
        round_the_top = np.outer(tops[-1:], np.exp([-ROUND_THE_TOP, ROUND_THE_TOP]))
        between_tops = np.linspace(tops[-1], 0.999 * tops[0], 8 * (tops[0] > 1.01 * tops[-1]))
        count = max(FEWEST_ISOBARS, int(np.log(high / low) / ISOBARS_APART))
        levels = np.concatenate([np.geomspace(low, high, count), round_the_top.ravel(), between_tops])
        self.levels = np.union1d(levels.clip(low, high), drawn.get(PRESSURE, []))

        which, edges = crossings_of_curve(dome, PRESSURE, self.levels)
        edges[PRESSURE], edges[QUALITY] = self.levels[which], edges[QUALITY].round()
        everywhere = np.union1d(
            drawn.get(TEMPERATURE, np.linspace(cold, warm, TEMPERATURES)), [cold, warm * MARGIN]
        )
        halfway = np.sqrt(everywhere[:-1] * everywhere[1:])[np.diff(np.log(everywhere)) > WIDEST_IN_T]
        everywhere = np.append(everywhere, halfway)
        wanted = [np.meshgrid(everywhere, self.levels)]
        wanted.append(np.meshgrid(np.linspace(cold, warm, ON_A_DRAWN_ISOBAR), drawn.get(PRESSURE, [])))
        if critical.size and model.own_fractions.max() > 1 - LEFT_OUT:  # its isobars bend sharply there
            near = np.abs(np.log(self.levels / tops[-1])) < 1
            wanted.append(np.meshgrid(critical[TEMPERATURE, -1] * np.exp(ROUND_CRITICAL), self.levels[near]))
        for k in np.unique(which):  # a glide may be far narrower than those steps
            T = edges[TEMPERATURE, which == k]
            if np.ptp(T) > BESIDE * T.max():
                wanted.append(
                    np.meshgrid(np.linspace(T.min(), T.max(), ACROSS_THE_DOME + 2)[1:-1], self.levels[k])
                )
        self.states = edges
        # These hold P and T: where the flash has no answer, and where two liquids have no quality.
        self.absent = self.two_liquids = np.empty((2, 0))
        self._add(*np.hstack([np.reshape(pair, (2, -1)) for pair in wanted]))

    @np.errstate(all="ignore")
    def _add(self, T: Array, P: Array) -> None:
        model, gas = self.model, self.model.mixture
        phases = find_phases(model, T, P, model.own_fractions)
        f = Flash(model, T, P, model.own_fractions, phases, T.shape, mask=True)
        by_mass = f.vapor_fraction * (gas.molar_masses @ phases.x[:, 0]) / gas.molar_mass
        boils = phases.two_phase & ~phases.two_liquids
        found = path_of(f, gas.molar_mass, np.where(boils, by_mass.filled(np.nan), np.nan))
        exists = np.isfinite(found[ENTHALPY])
        self.states = np.hstack([self.states, found[:, exists]])
        self.absent = np.hstack([self.absent, np.array([P, T])[:, ~exists]])
        self.two_liquids = np.hstack([self.two_liquids, np.array([P, T])[:, phases.two_liquids]])

    def inside(self, path: Array) -> Array:
        """Which states lie within the limits."""
        ends = self.limits.items()
        return np.all(
            [(low / MARGIN <= path[row]) & (path[row] <= high * MARGIN) for row, (low, high) in ends], 0
        )

    def _place(self, states: Array) -> Array:
        """A number that rises along each isobar, and from one isobar to the next."""
        return np.searchsorted(self.levels, states[PRESSURE]) + 1 - 1 / (1 + states[TEMPERATURE])

    def _isobars(self, row: int) -> Array:
        """All as one path, which is broken at each absent state. For the quality it keeps to the dome."""
        states = self.states[:, np.isfinite(self.states[row])]
        states = states[:, np.lexsort(states[[ENTHALPY, PRESSURE]])]
        ends = np.flatnonzero(np.diff(states[PRESSURE])) + 1
        lacking = np.hstack([self.absent, self.two_liquids]) if row == QUALITY else self.absent
        breaks = np.searchsorted(self._place(states), self._place(lacking))
        return np.insert(states, np.union1d(ends, breaks), np.nan, axis=1)

    def refine(self, values: Mapping[int, Array]) -> None:
        """Add states until every crossing of these values lies beside one."""
        for _ in range(ROUNDS):
            boiling = self.states[:, np.isfinite(self.states[QUALITY])]
            guesses = [self._towards(self.absent, self.states), self._towards(self.two_liquids, boiling)]
            for row in values.keys() - {PRESSURE}:
                path = self._isobars(row)
                _, guess, k = crossings(path, row, values[row])
                distance = np.abs(path[TEMPERATURE, [k, k + 1]] / guess[TEMPERATURE] - 1).min(axis=0)
                guesses.append(guess[:2, (distance > BESIDE) & self.inside(guess)])
            P, T = np.hstack(guesses)
            if not T.size:
                break
            self._add(T, P)

    def _towards(self, lacking: Array, states: Array) -> Array:
        """P and T between each of these states and a lacking one beside it, so that the lines reach that edge."""
        both = np.hstack([lacking, states[:2]])
        order = np.argsort(self._place(both))
        (P, T), is_lacking = both[:, order], order < lacking.shape[1]
        k = np.flatnonzero(np.diff(is_lacking) & (np.diff(P) == 0) & (np.diff(T) > TO_THE_EDGE * T[1:]))
        return np.array([np.tile(P[k], 3), np.linspace(T[k], T[k + 1], 5)[1:-1].ravel()])

    def isobars(self, values: Array) -> dict[float, Array]:
        path = self._isobars(PRESSURE)
        path[:, ~self.inside(path)] = np.nan
        found = (np.flatnonzero(path[PRESSURE] == P) for P in values)
        return _by_value(
            values, (path[:, k.min(initial=path.shape[1]) : k.max(initial=0) + 1] for k in found)
        )

    def qualities(self, values: Array) -> dict[float, Array]:
        path = self._isobars(QUALITY)
        which, states, k = crossings(path, QUALITY, values)
        is_falling = path[QUALITY, k + 1] < path[QUALITY, k]
        return _by_value(
            values,
            (self._of_quality(states[:, which == n], is_falling[which == n]) for n in range(values.size)),
        )

    def lines(self, row: int, values: Array, curves: Iterable[Array]) -> dict[float, Array]:
        """Of T, h, s or v. Each also gets a point where it meets the dome or one of these other `curves`."""
        which, states, _ = crossings(self._isobars(row), row, values)
        others, more = crossings_of_curve(joined([self.dome, *curves]), row, values)
        which, states = np.append(which, others), np.hstack([states, more])
        # They are ordered by P, or by v where a pure fluid boils.
        order = np.argsort(states[PRESSURE] / states[VOLUME] ** 0.02)
        return _by_value(
            values, (self._broken_at_gaps(states[:, order[which[order] == n]]) for n in range(values.size))
        )

    def _of_quality(self, states: Array, is_falling: Array) -> Array:
        """It rises to its highest pressure, and comes back to the critical point if it has passed that."""
        order = np.lexsort([np.where(is_falling, -1, 1) * states[PRESSURE], is_falling])
        return self._broken_at_gaps(np.hstack([states[:, order], self.critical[:, :1]]))

    def _broken_at_gaps(self, line: Array) -> Array:
        """The pen is lifted where the line misses an isobar, as the fluid has no such state there."""
        line = line[:, self.inside(line)]
        level = np.interp(line[PRESSURE], self.levels, np.arange(self.levels.size))
        return np.insert(line, np.flatnonzero(np.abs(np.diff(level)) > 1.99) + 1, np.nan, axis=1)


def _by_value(values: Array, lines: Iterable[Array]) -> dict[float, Array]:
    return {float(value): line for value, line in zip(values, lines) if line.shape[1] > 1}
