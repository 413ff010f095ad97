"""Following a phase boundary by continuation: predict along the curve, correct with Newton's method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, dot
from ..roots import bracketed_root
from .boundary import Boundary

MAX_STEPS = 400
LEAP = 0.06  # the separation of the phases from which one step clears a critical point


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
        return np.sqrt(dot(_metric(self.boundary, self.Y[:, :1]), vector**2))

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
        return (
            bracketed_root(residual, one, 2 * one, residual(one, every), residual(2 * one, every), 1e-11) - 1
        )

    def with_points(self, segment: Array, s: Array) -> "Curve":
        """The curve with more points, solved for all at once. Those at a critical point are interpolated."""
        Y, slope = self.at(segment, s)
        normal = slope * _metric(self.boundary, self.Y[:, :1])
        solved, solved_slope, good = self.boundary.correct(Y, normal)
        separation = self.boundary.separation(Y)
        critical = (separation < LEAP / 4) & np.isin(segment, self.critical_segments())
        good &= ~critical & (np.abs(solved - Y).max(axis=0) < 0.5 * separation)
        Y, slope = np.where(good, solved, Y), np.where(good, solved_slope, slope)
        keep = (good | critical) & (s > 1e-6) & (s < 1 - 1e-6)
        order = np.argsort(np.concatenate([np.arange(self.Y.shape[1]), (segment + s)[keep]]))
        tangent = slope / self.length(slope)
        return Curve(
            self.boundary,
            *(
                np.hstack([old, new[:, keep]])[:, order]
                for old, new in ((self.Y, Y), (self.tangent, tangent))
            ),
        )

    def refined(self, P_min: float, P_max: float) -> "Curve":
        """Enough points to draw it smoothly, and one at every turning point of T and of P, cut at two pressures."""
        P = np.minimum(np.exp(self.Y[-1]), P_max)
        span = np.hypot(np.diff(self.Y[-2]), np.diff(P) / P.max())  # as it looks on a plot
        parts = np.clip(np.ceil(span / 0.025), 4, 24).astype(int)
        fine = self.with_points(
            np.arange(parts.size).repeat(parts - 1), np.concatenate([np.arange(1, n) / n for n in parts])
        )
        row, segment = np.nonzero(fine.tangent[-2:, :-1] * fine.tangent[-2:, 1:] < 0)
        s = fine.locate(segment, lambda _, slope, k: slope[row[k] - 2, np.arange(k.size)])
        limits = np.log([P_min, P_max])
        which, cut = np.nonzero(np.diff(fine.Y[-1] > limits[:, None]))
        segment, s = (
            np.append(segment, cut),
            np.append(s, fine.locate(cut, lambda Y, _, k: Y[-1] - limits[which[k]])),
        )
        distinct = np.diff(segment + s, prepend=-1) ** 2 > 1e-12  # a pure fluid turns in both at once
        fine = fine.with_points(segment[distinct], s[distinct])
        inside = (fine.Y[-1] > limits[0] - 2e-3) & (fine.Y[-1] < limits[1] + 2e-2)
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
        return Curve(
            self.boundary,
            np.hstack([tail.Y[:, :0:-1], self.Y]),
            np.hstack([-tail.tangent[:, :0:-1], self.tangent]),
        )


def _metric(boundary: Boundary, Y: Array) -> Array:
    """Weights for lengths along a curve. Absent components do not count, nor does ln P, which follows from X."""
    return np.vstack([boundary.weights(Y) ** 0.25, [[1], [25], [0]]])


def follow(boundary: Boundary, start: Array, heading: Array, finished: Callable[[Array], bool]) -> Curve:
    """Trace the boundary from `start`, first so that `heading` · Y rises, until `finished(Y)` or stuck."""
    metric, weights = _metric(boundary, start), boundary.weights(start)

    def length(vector: Array) -> float:
        return np.sqrt(dot(metric, vector**2)).item()

    Y, slope, _ = boundary.correct(start, heading)
    points, tangents, step, leap = [Y], [slope / length(slope)], 0.5, LEAP
    for _ in range(MAX_STEPS):
        Y, tangent = points[-1], tangents[-1]
        step = min(step, 0.1 / (abs(tangent[-2, 0]) + 1e-9), 1.5 / (abs(tangent[-1, 0]) + 1e-9))

        # The equations are singular at a critical point: stop short of it, then leap across.
        u, du = Y[:-3] * weights, tangent[:-3]
        separation, closing, speed = dot(u, Y[:-3]).item(), -dot(u, du).item(), dot(weights, du**2).item()
        to_critical = closing / speed if closing > 0 and closing**2 > 0.7 * separation * speed else np.inf
        leaping = separation < leap**2 and step > to_critical / 2
        step = 2 * to_critical if leaping else min(step, 0.65 * to_critical)

        guess = Y + step * tangent
        if len(points) > 1 and (chord := length(Y - points[-2])) > step / 3:
            guess = _hermite(points[-2], Y, chord * tangents[-2], chord * tangent, 1 + step / chord)[0]
        normal = tangent * metric
        if separation < 0.25 and to_critical < np.inf or separation < 0.01:
            normal = np.vstack([u * np.sign(-closing), np.zeros((3, 1))])  # holding u rules out u = 0
        new, slope, converged = boundary.correct(guess, normal, tolerance=3e-5 if separation > 0.1 else 1e-7)
        error, slope = length(new - guess) / step, slope / length(slope)
        if converged.all() and error < 0.25 and dot(metric, slope * tangent).item() > 0.8:
            points.append(new)
            tangents.append(slope)
            if finished(new):
                break
            step *= min(2.0, max(0.7, (0.04 / (error + 1e-9)) ** (1 / 3)))
        else:
            step, leap = (step / 4, leap / 2) if leaping else (step / 2.5, leap)
            if step < 1e-5:
                break
    return Curve(boundary, np.hstack(points), np.hstack(tangents))
