"""Where does the flash change phase, along an isotherm or an isobar?

It is the judge of every traced saturation point, and it finds those that lie on no traced curve.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import Array, ByState
from ..properties.contract import LIQUID, TwoPhase
from ..properties.one_phase import reduced_density
from .boundary.equations import LN_P, LN_T
from .boundary.find_curves import P_MAX
from .flash import find_phases
from .missing_phases import flags
from .phase_kind import TRACE, is_liquid, is_water, water_in
from .phases import Phases
from .reasons import FLAGS, THIRD
from .stability import UNSTABLE, TangentPlane, normalised
from .water import MELTS, free_water, solver_of

P_MIN = 1e-4  # Pa
PRESSURES = np.append(np.geomspace(P_MIN, 1e4, 5), np.geomspace(1e5, P_MAX, 19))
COLDEST_K, COLDEST_TR, HOTTEST_TR, TEMPERATURES = 90.0, 0.5, 1.05, 24  # of the scan along an isobar
BESIDE = 1e-4  # in ln T or ln P: the flash must change phase within this of a stable point
BESIDE_METASTABLE = {LN_T: 0.002, LN_P: 0.02}  # and of the bubble point of a liquid that would split
SECTIONS, ROUNDS = 16, 8  # each round cuts a bracket into that many, which leaves ten digits
TOUCHES = 1e-6  # a first bubble's distance from the plane; the flash is no finer among three phases
LIGHTER = 0.99  # the most for that bubble's density, over the liquid's


@dataclass
class Points(ByState):
    """Saturation points, each on one of several lines. x and Z hold the lighter phase, then the denser."""

    line: Array
    at: Array  # ln T and ln P
    x: Array
    Z: Array
    flagged: Array  # a row for each of FLAGS
    of_water: Array  # whether the new phase is free water
    dew: Array
    stable: Array
    retrograde: Array  # whether the second phase vanishes there, on the way in which it normally appears
    converged: Array


@dataclass
class Lines:
    """Lines on which ln T or ln P is `given` as `targets`, and on which dew or bubble points are sought."""

    model: TwoPhase
    given: int
    targets: Array
    dew: bool

    @property
    def sought(self) -> int:
        return LN_T + LN_P - self.given

    @property
    def way(self) -> int:
        """The direction in which to search: +1 for a dew point in P or a bubble point in T, and otherwise -1."""
        return 1 if self.dew == (self.sought == LN_P) else -1

    def blank(self, count: int) -> Points:
        """So many points that are not there: their numbers are NaN."""
        at, Z, *x = np.full((2 + len(self.model.own_fractions), 2, count), np.nan)
        flagged, marks = np.zeros((len(FLAGS), count), bool), np.zeros((5, count), bool)
        return Points(np.arange(count), at, np.array(x), Z, flagged, *marks)

    def scanned(self) -> Points:
        """The points that the flash finds on its own."""
        return self.checked(self.blank(0), np.full(self.targets.size, np.inf))

    @np.errstate(all="ignore")
    def checked(self, traced: Points, limit: Array) -> Points:
        """The traced points that the flash confirms, and those that it meets before each line's `limit`.

        Positions along a line, such as `limit`, are ln T or ln P times `way`.
        """
        centre, grid = self.way * traced.at[self.sought], self.way * self._grid()
        width = np.where(traced.stable, BESIDE, BESIDE_METASTABLE[self.sought])
        on, step = np.nonzero(grid < limit[:, None])
        line = np.concatenate([traced.line, traced.line, on])
        position = np.concatenate([centre - width, centre + width, grid[step]])
        phases, inside = self._flash(line, self.way * position)

        # Both sides of a stable point may be outside: a nearly pure fluid splits in a narrower band than that.
        before, after = inside[: 2 * centre.size].reshape(2, -1)
        confirmed = np.where(traced.stable, ~(before & after), before != after)
        kept = replace(traced, retrograde=before).only(confirmed)

        order = np.lexsort((position, line))
        order = order[(phases.failure[order] == 0) | (order < 2 * centre.size)]
        opens = np.concatenate([1 * confirmed, -1 * confirmed, np.zeros(on.size, int)])
        a, b, explained = order[:-1], order[1:], np.cumsum(opens[order])[:-1] > 0
        missed = (line[a] == line[b]) & (inside[a] != inside[b]) & ~explained & (position[b] < limit[line[a]])
        if not missed.any():
            return kept
        a, b = a[missed], b[missed]
        outer, inner = self.way * np.where(inside[a], position[[b, a]], position[[a, b]])
        return Points.join([kept, self._edges(line[a], outer, inner)])

    def _grid(self) -> Array:
        if self.sought == LN_P:
            return np.log(PRESSURES)
        z = self.model.own_fractions
        coldest = min(COLDEST_K, COLDEST_TR * self.model.kay_constants(z)[0].item())
        return np.linspace(np.log(coldest), np.log(HOTTEST_TR * self.model.Tc[z > 0].max()), TEMPERATURES)

    def _at(self, line: Array, value: Array) -> Array:
        pair = np.array([self.targets[line], value])
        return pair if self.given == LN_T else pair[::-1]

    def _flash(self, line: Array, value: Array) -> tuple[Phases, Array]:
        """The phases, and which states are inside: past a dew point, or past a bubble point."""
        model, (T, P) = self.model, np.exp(self._at(line, value))
        phases = find_phases(model, T, P, model.own_fractions)
        if self.dew:
            return phases, (phases.count > 1) & (phases.failure == 0)
        y, Z, inside = phases.x[:, 0], phases.Z[0], phases.two_phase & (phases.failure == 0)
        if (k := np.flatnonzero(inside & phases.two_liquids)).size:  # they have yet to boil
            inside[k] = _bubble(model, T[k], P[k], y[:, k], Z[k])[2] < UNSTABLE
        if self._is_wet:  # beside free water, a pure liquid turns to vapour all at once
            inside |= ~phases.two_phase & (reduced_density(model, T, P, y, Z) < 1)
        return phases, inside

    @property
    def _is_wet(self) -> bool:
        return bool(water_in(self.model, self.model.own_fractions).any())

    def _edges(self, line: Array, outer: Array, inner: Array) -> Points:
        """Close in on the change of phase between each outer and inner value."""
        model, every = self.model, np.arange(line.size)
        for _ in range(ROUNDS):
            cuts = np.linspace(outer, inner, SECTIONS + 1)
            inside = self._flash(np.tile(line, SECTIONS - 1), cuts[1:-1].ravel())[1]
            first = np.argmax(np.vstack([inside.reshape(-1, line.size), np.ones(line.size, bool)]), axis=0)
            outer, inner = cuts[first, every], cuts[first + 1, every]
        # An end that lies on the edge itself could change sides by rounding, so each moves away from it.
        outer, inner = 2 * outer - inner, 2 * inner - outer

        before, after, at = self._flash(line, outer)[0], self._flash(line, inner)[0], self._at(line, inner)
        T, P = np.exp(at)
        # The new phase, then the old. Of two liquids, it is the lighter that counts as boiling.
        least = after.amount.argmin(axis=0)
        x = np.stack([after.x[:, least, every], before.x[:, 0]], axis=1)
        Z = np.array([after.Z[least, every], before.Z[0]])
        of_water = self.dew & (after.free_water > 0) & ~after.two_phase
        first_trace = after.two_phase & (after.amount.min(axis=0) < TRACE)
        if (k := np.flatnonzero(before.two_phase | (self._is_wet & ~first_trace & ~of_water))).size:
            x[:, 0, k], Z[0, k], distance = _bubble(model, T[k], P[k], x[:, 1, k], Z[1, k])
            Z[0, k[np.abs(distance) > TOUCHES]] = np.nan  # the phases only changed their names
        dew = reduced_density(model, T, P, x[:, 0], Z[0]) > reduced_density(model, T, P, x[:, 1], Z[1])
        if of_water.any():
            x[:, 0, of_water], dew[of_water] = is_water(model), True
            Z[0, of_water] = free_water(model, T, P, T < MELTS)[0][of_water]
        x, Z = np.where(dew, x[:, ::-1], x), np.where(dew, Z[::-1], Z)
        real = (before.failure == 0) & np.isfinite(Z).all(axis=0)
        retrograde = self.way * (inner - outer) < 0
        flagged = np.where(of_water, flags(model, T, P, after), flags(model, T, P, before))
        flagged[THIRD] = False  # the edge is right, however much of a third phase comes after it
        return Points(line, at, x, Z, flagged, of_water, dew, real, retrograde, real).only(real)


def _bubble(model: TwoPhase, T: Array, P: Array, x: Array, Z: Array) -> tuple[Array, Array, Array]:
    """The vapour that would best leave the liquid x: its composition, its Z and its tangent-plane distance."""
    solver = solver_of(model)
    plane = solver.phase_fugacity(T, P, x, np.full(T.size, LIQUID))[1]
    distance, trial = TangentPlane(solver, T, P, x, plane).for_vapor()
    y = normalised(trial, x)[1]
    Z_new = model.z_factor(T, P, y)
    lighter = reduced_density(model, T, P, y, Z_new) < LIGHTER * reduced_density(model, T, P, x, Z)
    vapor = lighter & ~is_liquid(model, T, P, y, Z_new)
    return y, Z_new, np.where(vapor, distance, np.inf)
