"""Where does the boundary go from here?

Continuation: step along the tangent, Y + s dY/ds, and correct that guess with Newton's method while one
combination of the unknowns is held. It is Michelsen's way of tracing an envelope, which CoolProp's documentation
sets out, but with densities for the unknowns.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Array, dot
from ...numerics.roots import bracketed_root
from .equations import LN_P, LN_T, Boundary

MAX_STEPS = 400
LEAP = 0.06  # the separation of the phases from which one step clears a critical point

# The length of a step.
FIRST_STEP, LEAST_STEP = 0.5, 1e-5
MOST_LN_T, MOST_LN_P = 0.1, 1.5  # in one step, so that no turn of the curve is stepped over
AIMED_ERROR, WORST_ERROR = 0.04, 0.25  # the correction over the step. A larger one may have changed curves.
LEAST_COSINE = 0.8  # between one tangent and the next, for the same reason
GROWTH = 0.7, 2.0  # the least and the most that a step is multiplied by after a success
AFTER_MISS, AFTER_LEAP = 2.5, 4  # and what it is divided by after a failure

# Nearing a critical point. The separations here are squared.
HEAD_ON = 0.7  # the squared cosine at which the curve is heading for u = 0
APPROACH = 0.65  # the share of the way there that one step may go
HOLD_U_AHEAD, HOLD_U_ALWAYS = 0.25, 0.01  # separations below which the corrector holds u, to rule out u = 0
FAR, FAR_TOLERANCE, NEAR_TOLERANCE = 0.1, 3e-5, 1e-7  # the corrector needs more digits as the phases merge

# Filling in points.
PLOT_SPACING, PARTS = 0.025, (4, 24)  # of a plot's size; and the fewest and most parts of one step
SAME_POINT = 1e-6  # along a segment
STRAY = 0.3  # of the phases' separation: a polished point that moved further may be the trivial solution
LOW_MARGIN, HIGH_MARGIN = 2e-3, 2e-2  # in ln P, by which a solved end point may miss its pressure limit


def _hermite(a: Array, b: Array, da: Array, db: Array, s: Array | float) -> tuple[Array, Array]:
    """The cubic from a (s = 0) to b (s = 1) with slopes da and db there, and its slope."""
    c2, c3 = 3 * (b - a) - 2 * da - db, 2 * (a - b) + da + db
    return a + s * (da + s * (c2 + s * c3)), da + s * (2 * c2 + 3 * s * c3)


@dataclass
class Curve:
    """Points Y = (X, ln P) along a boundary, as columns, with their unit tangents."""

    boundary: Boundary
    Y: Array
    tangent: Array

    def length(self, vector: Array) -> Array:
        return np.sqrt(dot(self.boundary.metric(self.Y[:, :1]), vector**2))

    def at(self, segment: Array, s: Array) -> tuple[Array, Array]:
        """Interpolate within segments: the points, and their slopes by s."""
        a, b = self.Y[:, segment], self.Y[:, segment + 1]
        chord = self.length(b - a)
        return _hermite(a, b, chord * self.tangent[:, segment], chord * self.tangent[:, segment + 1], s)

    def locate(self, segment: Array, excess: Callable[[Array, Array, Array], Array]) -> Array:
        """Where in each segment `excess(points, slopes, which segments)` passes through zero."""

        def residual(s: Array, k: Array) -> Array:
            return excess(*self.at(segment[k], s - 1), k)  # from 1 to 2, as the tolerance is relative

        every, one = np.arange(segment.size), np.ones(segment.size)
        ends = residual(one, every), residual(2 * one, every)
        return bracketed_root(residual, one, 2 * one, *ends, 1e-11) - 1

    def with_points(self, segment: Array, s: Array) -> "Curve":
        """The curve with more points, solved for all at once. Those at a critical point are interpolated."""
        Y, slope = self.at(segment, s)
        solved, solved_slope, good = self.boundary.correct(Y, slope * self.boundary.metric(self.Y[:, :1]))
        separation = self.boundary.separation(Y)
        critical = (separation < LEAP / 4) & np.isin(segment, self.critical_segments())
        # A point that moved by half the separation may have slid towards the trivial solution.
        good &= ~critical & (np.abs(solved - Y).max(axis=0) < 0.5 * separation)
        Y, slope = np.where(good, solved, Y), np.where(good, solved_slope, slope)
        keep = (good | critical) & (s > SAME_POINT) & (s < 1 - SAME_POINT)
        order = np.argsort(np.concatenate([np.arange(self.Y.shape[1]), (segment + s)[keep]]))
        Y = np.hstack([self.Y, Y[:, keep]])
        tangent = np.hstack([self.tangent, (slope / self.length(slope))[:, keep]])
        return Curve(self.boundary, Y[:, order], tangent[:, order])

    def refined(self, P_min: float, P_max: float) -> "Curve":
        """Enough points to draw it smoothly, and one at every turning point of T and of P, cut at two pressures."""
        if self.Y.shape[1] < 2:
            return self
        P = np.minimum(np.exp(self.Y[-1]), P_max)
        span = np.hypot(np.diff(self.Y[-2]), np.diff(P) / P.max())  # as it looks on a plot
        parts = np.clip(np.ceil(span / PLOT_SPACING), *PARTS).astype(int)
        fine = self.with_points(
            np.arange(parts.size).repeat(parts - 1), np.concatenate([np.arange(1, n) / n for n in parts])
        )
        row, segment = np.nonzero(fine.tangent[-2:, :-1] * fine.tangent[-2:, 1:] < 0)
        s = fine.locate(segment, lambda _, slope, k: slope[row[k] - 2, np.arange(k.size)])
        limits = np.log([P_min, P_max])
        which, cut = np.nonzero(np.diff(fine.Y[-1] > limits[:, None]))
        segment = np.append(segment, cut)
        s = np.append(s, fine.locate(cut, lambda Y, _, k: Y[-1] - limits[which[k]]))
        distinct = np.diff(segment + s, prepend=-1) ** 2 > SAME_POINT**2  # a pure fluid turns in both at once
        fine = fine.with_points(segment[distinct], s[distinct])
        inside = (fine.Y[-1] > limits[0] - LOW_MARGIN) & (fine.Y[-1] < limits[1] + HIGH_MARGIN)
        return Curve(self.boundary, fine.Y[:, inside], fine.tangent[:, inside])

    def critical_segments(self) -> Array:
        u = self.Y[:-3]
        reverses = dot(self.boundary.weights(self.Y[:, 1:]), u[:, :-1] * u[:, 1:]) <= 0
        return np.flatnonzero(reverses & (self.boundary.separation(self.Y[:, 1:]) < 4 * LEAP))

    def critical_points(self) -> tuple[Array, Array]:
        """The segments that hold a critical point, and the points."""
        segment = self.critical_segments()
        chord = (self.Y[:-3, segment + 1] - self.Y[:-3, segment]) * self.boundary.weights(self.Y[:, segment])
        return segment, self.at(segment, self.locate(segment, lambda Y, _, k: dot(Y[:-3], chord[:, k])))[0]

    def passes(self, point: Array) -> bool:
        """Whether the point lies on the curve, to within the spacing of the curve's own points."""
        distance = self.length(self.Y - point)
        return bool((distance[:-1] + distance[1:] < 1.1 * self.length(np.diff(self.Y))).any())

    def after(self, tail: "Curve") -> "Curve":
        """This curve, preceded by one that left its first point the other way."""
        Y = np.hstack([tail.Y[:, :0:-1], self.Y])
        return Curve(self.boundary, Y, np.hstack([-tail.tangent[:, :0:-1], self.tangent]))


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


def follow(boundary: Boundary, start: Array, heading: Array, finished: Callable[[Array], bool]) -> Curve:
    """Trace the boundary from `start`, first so that `heading` · Y rises, until `finished(Y)` or stuck."""
    metric, weights = boundary.metric(start), boundary.weights(start)

    def length(vector: Array) -> float:
        return np.sqrt(dot(metric, vector**2)).item()

    Y, slope, _ = boundary.correct(start, heading)
    points, tangents, step, leap = [Y], [slope / length(slope)], FIRST_STEP, LEAP
    for _ in range(MAX_STEPS):
        Y, tangent = points[-1], tangents[-1]
        step = min(step, MOST_LN_T / (abs(tangent[-2, 0]) + 1e-9), MOST_LN_P / (abs(tangent[-1, 0]) + 1e-9))

        # The equations are singular at a critical point: stop short of it, then leap across.
        u, du = Y[:-3] * weights, tangent[:-3]
        separation, closing, speed = dot(u, Y[:-3]).item(), -dot(u, du).item(), dot(weights, du**2).item()
        to_critical = closing / speed if closing > 0 and closing**2 > HEAD_ON * separation * speed else np.inf
        leaping = separation < leap**2 and step > to_critical / 2
        step = 2 * to_critical if leaping else min(step, APPROACH * to_critical)

        guess = Y + step * tangent
        if len(points) > 1 and (chord := length(Y - points[-2])) > step / 3:
            guess = _hermite(points[-2], Y, chord * tangents[-2], chord * tangent, 1 + step / chord)[0]
        normal = tangent * metric
        if separation < HOLD_U_AHEAD and to_critical < np.inf or separation < HOLD_U_ALWAYS:
            normal = np.vstack([u * np.sign(-closing), np.zeros((3, 1))])
        new, slope, converged = boundary.correct(
            guess, normal, FAR_TOLERANCE if separation > FAR else NEAR_TOLERANCE
        )
        error, slope = length(new - guess) / step, slope / length(slope)
        if converged.all() and error < WORST_ERROR and dot(metric, slope * tangent).item() > LEAST_COSINE:
            points.append(new)
            tangents.append(slope)
            if finished(new):
                break
            step *= float(np.clip((AIMED_ERROR / (error + 1e-9)) ** (1 / 3), *GROWTH))
        else:
            step, leap = (step / AFTER_LEAP, leap / 2) if leaping else (step / AFTER_MISS, leap)
            if step < LEAST_STEP:
                break
    return Curve(boundary, np.hstack(points), np.hstack(tangents))
