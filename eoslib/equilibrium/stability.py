"""Is this phase stable? Could a drop or bubble of another composition lower the Gibbs energy?

This is the tangent-plane test (Michelsen, Fluid Phase Equilib. 9:1, 1982). From several first guesses of a
trial phase w, it minimises the distance

    D(w) = Σ w_i [ln w_i + ln φ_i(w) - ln z_i - ln φ_i(z)]

and the feed z is unstable if any D is negative. Lesson 5 derives it. A trial is held as u = ln(w/z), so a zero
fraction needs no special care.
"""

from dataclasses import dataclass

import numpy as np

from ..models.contract import LIQUID, STABLE, VAPOR, TwoPhase
from ..models.one_phase import below_critical
from ..numerics.arrays import Array, dot, take
from .missing_phases import TRACE
from .newton import minimise
from .phase_kind import is_aqueous, is_water, wilson

UNSTABLE = -1e-10  # a distance below this is more than rounding
SUBSTITUTIONS = 4  # cheap steps before Newton's; most trials are settled by then
LARGEST_EXPONENT = 600  # exp() of more would overflow

# When a trial may stop early. `size` is the squared length of D's gradient.
CLEARLY_UNSTABLE = -1e-3  # no other trial can change the verdict
FAIR_GUESS = 0.1  # a size at which that trial is also good enough to start the split from
HIGH_MINIMUM = 1e-5  # size over D: so flat a spot cannot lead down to zero
FAR_ABOVE = 0.01  # a trial that stalls this high has run into compositions that have no root
# When a trial has only fallen back on a known phase. `gap` is its squared distance from that phase.
SAME_PHASE = 1e-6  # gap + size
NEAR_PHASE = 3e-3  # a gap that is enough, if the trial is in that phase's bowl and the bowl is steep
PARABOLIC = 0.05  # in a bowl, slope × distance is 2D to within this share
STEEP = 0.1  # a bowl's curvature, where an ideal gas has 1. A flatter one may hide another minimum.
CAUTIOUS = 1.5  # on the flat, the curvature added to Newton's step, so that it cannot leap over that minimum

# The first guesses. Each was added because a dense search found states that the others miss.
LIQUID_POWERS = -1 / 4, 1 / 3, 2 / 3  # of Wilson's K: liquids heavier and lighter than the feed
OVERSHOOT = 4.5  # in ln(w/z). A heavier liquid that goes as far is tried halfway too.
CRITICAL_POWERS = -1 / 10, -1 / 20, 1 / 12  # near a lean gas's critical point, shallow minima lie this close
CRITICAL_T, CRITICAL_P = (0.9, 1.1), (0.8, 1.8)  # where that point may lie, over Kay's Tc and Pc
BLENDS = -2, 0.3  # ln(denser / lighter) of trial liquids that lie between two phases
LIQUID_BELOW, THIRD_LIQUID_BELOW = 1.1, 1.2  # T over Kay's Tc, up to which a phase could be a liquid
NEAR_PURE_LIQUID = 0.3  # an activity from which water, CO2 or H2S might form a liquid of its own
SUPERCRITICAL = 1.2  # T over the highest Tc, from which nothing can condense
NEARLY_PURE = 0.999  # a mole fraction
LIGHTEST = 50.0  # K, in Tc. Wilson's K is far too small for helium, hydrogen and neon in a cold liquid.
PURITY = 1e3  # moles of it, in that trial, for each mole of the feed

Start = tuple[Array, Array, int]  # the states that a trial applies to, its u there, and its first root


def normalised(u: Array, z: Array) -> tuple[Array, Array]:
    """ln(w/z) and w, with w scaled to sum to 1."""
    w = z * np.exp(np.minimum(u, LARGEST_EXPONENT))
    total = w.sum(axis=0)
    w /= total
    return u - np.log(total), w


@dataclass
class TangentPlane:
    """The Gibbs energy's tangent plane at phases that are already known, for N states."""

    model: TwoPhase
    T: Array
    P: Array
    z: Array
    plane: Array  # ln(f_i / z_i P)
    known: list[Array]  # u of each phase that touches the plane

    def everywhere(self, activity: dict[int, Array], among: Array) -> tuple[Array, Array, Array]:
        """Test a feed: try a vapour and a liquid from Wilson's K, and the liquids that those can miss."""
        k = np.flatnonzero(among & (SUPERCRITICAL * self._highest_Tc() > self.T))
        T, z, ln_K = self.T[k], take(self.z, k), wilson(self.model, self.T[k], self.P[k])
        starts = [(k, ln_K, VAPOR), (k, -ln_K, LIQUID)]
        for u in (power * ln_K for power in LIQUID_POWERS):
            cold = LIQUID_BELOW * self.model.mixture.Tc @ normalised(u, z)[1] > T
            starts.append((k[cold], u[:, cold], LIQUID))
        far = (LIQUID_POWERS[0] * ln_K * (z > 0)).max(axis=0, initial=0) > OVERSHOOT
        starts.append((k[far], LIQUID_POWERS[0] / 2 * ln_K[:, far], LIQUID))
        Tc, Pc, _ = self.model.kay_constants(z)
        near = (np.digitize(T / Tc, CRITICAL_T) == 1) & (np.digitize(self.P[k] / Pc, CRITICAL_P) == 1)
        starts += [(k[near], power * ln_K[:, near], STABLE) for power in CRITICAL_POWERS]
        return self.search(starts + self._immiscible(activity, among))

    def _highest_Tc(self) -> Array:
        """Of the components that are present. A trace of water does not count, as it has a trial of its own."""
        least = TRACE * is_water(self.model)
        return (self.model.Tc * (self.z > least)).max(axis=0)

    def beside_split(self, activity: dict[int, Array]) -> tuple[Array, Array]:
        """Test two phases for a third: a liquid between them, one beyond each, or an immiscible one."""
        y, x = (normalised(phase, self.z)[1] for phase in self.known)
        Tc = self.model.mixture.Tc
        condensable = Tc > LIGHTEST  # a bubble of helium says nothing of the liquid under it
        k = np.flatnonzero(THIRD_LIQUID_BELOW * (Tc * condensable) @ y > self.T * (condensable @ y))
        lighter, denser = (phase[:, k] for phase in self.known)
        ln_K = wilson(self.model, self.T[k], self.P[k])
        starts = [(k, np.logaddexp(lighter, denser + blend), LIQUID) for blend in BLENDS]
        starts += [(k, lighter + ln_K, VAPOR), (k, denser - ln_K, LIQUID)]
        if (k := np.flatnonzero(is_aqueous(self.model, x))).size:
            starts += self._over_water(k, y[:, k])
        # A component that is the denser phase already needs no trial of its own.
        activity = {i: value * (x[i] < NEARLY_PURE) for i, value in activity.items()}
        return self.search(starts + self._immiscible(activity, np.ones(self.T.size, bool)))[:2]

    def for_vapor(self) -> tuple[Array, Array]:
        """Test a liquid for a bubble alone."""
        every = np.ones(self.T.size, bool)
        start = np.flatnonzero(every), wilson(self.model, self.T, self.P), VAPOR
        return self.search([start, *self._immiscible({}, every)])[:2]

    def _over_water(self, k: Array, y: Array) -> list[Start]:
        """In states k, the fluid y lies over water. It may itself condense or boil."""
        T, lighter = self.T[k], self.known[0][:, k]
        ln_K = wilson(self.model, T, self.P[k]) * ~is_water(self.model)
        cold = LIQUID_BELOW * self.model.mixture.Tc @ normalised(-ln_K, y)[1] > T
        heavy = below_critical(self.model, T, y)
        return [(k[cold], (lighter - ln_K)[:, cold], LIQUID), (k[heavy], (lighter + ln_K)[:, heavy], VAPOR)]

    def _immiscible(self, activity: dict[int, Array], among: Array) -> list[Start]:
        """Nearly pure trials: a liquid that mixes poorly, or a gas that a cold liquid hardly dissolves."""
        places = [(i, value > NEAR_PURE_LIQUID, LIQUID) for i, value in activity.items()]
        cold = THIRD_LIQUID_BELOW * self.model.mixture.Tc @ self.z > self.T
        places += [(i, cold & (self.z[i] > 0), VAPOR) for i, Tc in enumerate(self.model.Tc) if Tc < LIGHTEST]
        starts = []
        for i, applies, root in places:
            k = np.flatnonzero(among & applies)
            u = np.zeros((len(self.z), k.size))
            u[i] = np.log(PURITY / take(self.z, k)[i])
            starts.append((k, u, root))
        return starts

    def search(self, starts: list[Start]) -> tuple[Array, Array, Array]:
        """Minimise the distance from each start.

        Returns, for each state, the lowest distance, its trial phase, and whether every trial converged.
        """
        lowest, best = np.full(self.T.size, np.inf), np.zeros_like(self.plane)
        sure = np.ones(self.T.size, bool)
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
        sure[self._state[~(converged | ((distance > FAR_ABOVE) & (distance < np.inf)))]] = False
        return lowest, best, sure

    def evaluate(self, u: Array, index: Array, hessian: bool) -> tuple[Array, Array, Array, Array]:
        """D, its gradient and its Jacobian, for `minimise`; and whether each trial may stop."""
        k = self._state[index]
        u, w = normalised(u, take(self.z, k))
        # Forcing the root at first keeps a trial in a nearly pure fluid from falling back on the feed.
        root = np.full(k.size, STABLE) if hessian else self._root[index]
        _, gradient, jacobian = self.model.phase_fugacity(self.T[k], self.P[k], w, root, hessian)
        gradient += u
        gradient -= self.plane.take(k, axis=1)
        distance = dot(w, gradient)
        gradient -= distance
        size = dot(gradient, gradient)

        self._unstable[k[(distance < CLEARLY_UNSTABLE) & (size < FAIR_GUESS)]] = True
        settled = self._unstable[k] | (size < HIGH_MINIMUM * distance)
        damping = np.zeros(k.size)
        for phase in self.known:
            away = u - take(phase, k)
            weighted = w * away
            gap, rise = dot(weighted, away), dot(weighted, gradient)
            in_bowl, steep = np.abs(2 * distance - rise) < PARABOLIC * rise, rise > STEEP * gap
            settled |= (in_bowl & steep & (gap < NEAR_PHASE)) | (gap + size < SAME_PHASE)
            if hessian:
                damping = np.fmax(damping, np.where(in_bowl | steep, 0, CAUTIOUS * np.abs(rise) / gap))
        if hessian:
            jacobian *= w
            np.einsum("ii...->i...", jacobian)[...] += 1 + damping
        return distance, gradient, jacobian, settled

    def move(self, u: Array, step: Array) -> Array:
        return u + step
