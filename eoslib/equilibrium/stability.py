"""Michelsen's tangent-plane test: could a drop or bubble of another composition lower the Gibbs energy?

A trial phase w is held as u = ln(w/z), relative to the feed z. So a zero fraction needs no special care.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, dot, take
from ..models.helmholtz import HelmholtzModel
from .newton import minimise
from .phases import LIQUID, STABLE, VAPOR, activities, wilson

UNSTABLE = -1e-10  # a tangent-plane distance below this is more than rounding
SUBSTITUTIONS = 4
Start = tuple[Array, Array, int]  # the states that a trial applies to, its u there, and its first root


def normalised(u: Array, z: Array) -> tuple[Array, Array]:
    """ln(w/z) and w, with w scaled to sum to 1."""
    w = z * np.exp(np.minimum(u, 600))
    total = w.sum(axis=0)
    w /= total
    return u - np.log(total), w


@dataclass
class TangentPlane:
    """The Gibbs energy's tangent plane at phases that are already known, for N states."""

    model: HelmholtzModel
    T: Array
    P: Array
    z: Array
    plane: Array  # ln(f_i / z_i P)
    known: list[Array]  # u of each phase that touches the plane

    def search(self, starts: list[Start]) -> tuple[Array, Array, Array]:
        """Minimise the distance from each start.

        Returns, for each state, the lowest distance, its trial phase, and whether every trial converged.
        """
        lowest, best, sure = (
            np.full(self.T.size, np.inf),
            np.zeros_like(self.plane),
            np.ones(self.T.size, bool),
        )
        if not any(states.size for states, _, _ in starts):
            return lowest, best, sure
        self._state = np.concatenate([states for states, _, _ in starts])
        self._root = np.concatenate([np.full(states.size, root) for states, _, root in starts])
        self._unstable = np.zeros(self.T.size, bool)  # one such trial ends all the state's others
        u, distance, converged = minimise(self, np.hstack([u for _, u, _ in starts]), SUBSTITUTIONS)
        # Scaled so, a trial phase is also a guess of ln K that puts some of it in the split.
        u = normalised(u, take(self.z, self._state))[0] - distance
        order = np.argsort(-distance)  # the last write wins
        lowest[self._state[order]], best[:, self._state[order]] = distance[order], u[:, order]
        sure[self._state[~converged]] = False
        return lowest, best, sure

    def evaluate(self, u: Array, index: Array, hessian: bool) -> tuple[Array, Array, Array, Array]:
        k = self._state[index]
        u, w = normalised(u, take(self.z, k))
        # Forcing the root at first keeps a trial in a nearly pure fluid from falling back on the feed.
        root = np.full(k.size, STABLE) if hessian else self._root[index]
        _, residual, jacobian = self.model._fugacity(self.T[k], self.P[k], w, root, hessian)
        residual += u
        residual -= self.plane.take(k, axis=1)
        distance = dot(w, residual)
        residual -= distance
        size = dot(residual, residual)

        # Stop at a clear instability, on reaching a known phase, or at a minimum well above the plane.
        self._unstable[k[(distance < -1e-3) & (size < 0.1)]] = True
        settled = self._unstable[k] | (size < 1e-5 * distance)
        damping = np.zeros(k.size)
        for phase in self.known:
            away = u - take(phase, k)
            gap, rise = dot(w, away * away), dot(w, away * residual)
            # In that phase's own bowl the rise is twice the distance. A flat bowl may hide another minimum.
            in_bowl = np.abs(2 * distance - rise) < 0.05 * rise
            steep = rise > 0.1 * gap
            settled |= (in_bowl & steep & (gap < 3e-3)) | (gap + size < 1e-6)
            if hessian:  # on the flat, a full step could leap over that minimum
                damping = np.fmax(damping, np.where(in_bowl | steep, 0, 1.5 * np.abs(rise) / gap))
        if hessian:
            jacobian *= w
            np.einsum("ii...->i...", jacobian)[...] += 1 + damping
        return distance, residual, jacobian, settled

    def move(self, u: Array, step: Array) -> Array:
        return u + step

    def everywhere(self, activity: dict[int, Array], among: Array) -> tuple[Array, Array, Array]:
        """Test a feed: try a vapour and a liquid from Wilson's K, and the liquids that those can miss."""
        k = np.flatnonzero(among)
        ln_K = wilson(self.model, self.T[k], self.P[k])
        starts = [(k, ln_K, VAPOR), (k, -ln_K, LIQUID)]
        for u in (-ln_K / 4, ln_K / 3):  # liquids a little heavier and a little lighter than the feed
            cold = self._cold(normalised(u, take(self.z, k))[1], self.T[k], 1.1)
            starts.append((k[cold], u[:, cold], LIQUID))
        # Near a lean gas's critical point, a shallow minimum can lie between the feed and a heavy liquid.
        Tc, Pc, _ = self.model._kay(take(self.z, k))
        near = (np.abs(self.T[k] / Tc - 1) < 0.1) & (np.abs(self.P[k] / Pc - 1.3) < 0.5)
        starts += [(k[near], ln_K[:, near] / share, STABLE) for share in (-10, -20, 12)]
        return self.search(starts + self._immiscible(activity, among))

    def beside_split(self) -> tuple[Array, Array]:
        """Test two phases for a third: a liquid between them, one beyond each, or an immiscible one."""
        lighter, denser = self.known
        k = np.flatnonzero(self._cold(normalised(lighter, self.z)[1], self.T, 1.2))
        ln_K = wilson(self.model, self.T[k], self.P[k])
        starts = [
            (k, np.logaddexp(lighter[:, k], denser[:, k] - 2), LIQUID),
            (k, lighter[:, k] + ln_K, VAPOR),
            (k, np.logaddexp(lighter[:, k], denser[:, k] + 0.3), LIQUID),
            (k, denser[:, k] - ln_K, LIQUID),
        ]
        activity = activities(self.model, self.T, self.P, self.z, self.plane)
        return self.search(starts + self._immiscible(activity, np.ones(self.T.size, bool)))[:2]

    def _cold(self, x: Array, T: Array, margin: float) -> Array:
        """Where a phase of about this composition could be a liquid."""
        return margin * self.model.mixture.Tc @ x > T

    def _immiscible(self, activity: dict[int, Array], among: Array) -> list[Start]:
        """Nearly pure water, CO2 or H2S, wherever that component is anywhere near saturation."""
        starts = []
        for i, value in activity.items():
            k = np.flatnonzero(among & (value > 0.3))
            u = np.zeros((len(self.z), k.size))
            u[i] = np.log(1e3 / take(self.z, k)[i])
            starts.append((k, u, LIQUID))
        return starts
