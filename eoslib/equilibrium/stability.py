"""Is this phase stable? Could a drop or bubble of another composition lower the Gibbs energy?

This is the tangent-plane test (Michelsen, Fluid Phase Equilib. 9:1, 1982). From several first guesses of a
trial phase w, it minimises the distance

    D(w) = Σ w_i [ln w_i + ln φ_i(w) - ln z_i - ln φ_i(z)]

and the feed z is unstable if any D is negative. Lesson 5 derives it. A trial is held as u = ln(w/z), so a zero
fraction needs no special care.

Wilson's K gives quick guesses of a liquid, but it knows nothing of how the components mix, and is far off for
helium. So the other trials come from the model's own fugacities: an ideal gas, and a nearly pure phase of each
component that fits in poorly.

Free water is not this test's business, so a trial that turns into liquid water is dropped.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..numerics.arrays import Array, dot, take
from ..properties.contract import LIQUID, STABLE, VAPOR, TwoPhase
from ..properties.one_phase import reduced_density
from .newton import minimise
from .phase_kind import TRACE, activities, is_among, is_aqueous, is_water, share_of, water_in, wilson
from .water import keeps_apart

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
DRIER = 10.0  # in ln(w/z): how far below the rest a trial liquid's water starts
OVERSHOOT = 4.5  # in ln(w/z). A heavier liquid that goes as far is tried halfway too.
CRITICAL_POWERS = -1 / 10, -1 / 20, 1 / 12  # near a lean gas's critical point, shallow minima lie this close
CRITICAL_T, CRITICAL_P = (0.9, 1.1), (0.8, 1.8)  # where that point may lie, over Kay's Tc and Pc
BLENDS = -2, 0.3  # ln(denser / lighter) of trial liquids that lie between two phases
LIQUID_BELOW, THIRD_LIQUID_BELOW = 1.1, 1.2  # T over Kay's Tc, up to which a phase could be a liquid
THIN = 0.4  # a reduced density below which no lighter phase can leave a gas
SUPERCRITICAL = 1.2  # T over the highest Tc, from which nothing can condense

# When a component gets a nearly pure trial.
DENSE, SOLVENT = 0.8, 0.75  # a reduced density, and a mole fraction in such a phase
HIGH_ACTIVITY = 0.3  # a phase that is rich in it needs at least this
NEARLY_DEW = 0.6  # and a thin gas this, as Wilson's K finds a first drop that is less pure
SLIGHT = 0.15  # an activity by Raoult's law that is too small for the true one to matter
UNLIKE = 1.5  # A in ln γ = A (1 - x)². A regular solution splits only from A = 2.
LIGHTEST = 50.0  # K, in Tc. A cold liquid hardly dissolves helium, hydrogen or neon, so they always get one.
PURITY = 1e3  # moles of it, in that trial, for each mole of the feed

# A trial phase: the states that it applies to, its u in each, and the root that it takes at first.
Start = tuple[Array, Array, Array | int]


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
    # u of each phase that touches the plane. By default that is the feed alone.
    known: list[Array] = field(default_factory=lambda: [np.zeros((1, 1))])

    def __post_init__(self) -> None:
        self.activity = np.zeros_like(self.plane)  # each test fills it in where the known phases may stand
        self.is_wet = "water" in self.model.mixture.substances
        self.water_apart: Any = self.is_wet and is_water(self.model) & keeps_apart(self.model, self.T, self.z)

    def everywhere(self, Z: Array, among: Array) -> tuple[Array, Array, Array]:
        """Test a feed that has this Z. The nearly pure trials are needed only where the quick ones find no split."""
        density = reduced_density(self.model, self.T, self.P, self.z, Z)
        distance, trial, sure = self.search(self._quick_starts(density, among))
        if (k := np.flatnonzero(distance >= UNSTABLE)).size:
            self._find_activities(k, density[k] > DENSE)
            wanted = self._misfits() & ((density > THIN) | (self.activity > NEARLY_DEW))
            wanted |= self._is_awkward(density) & (self.z > TRACE)
            if (wanted := wanted & among & (distance >= UNSTABLE)).any():
                other, better, also_sure = self.search([self._nearly_pure(wanted)])
                return np.fmin(distance, other), np.where(other < distance, better, trial), sure & also_sure
        return distance, trial, sure

    def _find_activities(self, k: Array, dense: Array | bool) -> None:
        """In states k, of each component that might form a phase of its own."""
        model, T, z = self.model, self.T[k], take(self.z, k)
        # A dense phase may be rid of any component but its solvent, and a gas only of one that can condense.
        is_solute = z * np.exp(take(self.known[-1], k)) < SOLVENT
        wanted = np.where(dense, is_solute, SUPERCRITICAL * model.Tc > T)
        fugacity = z * np.exp(self.plane[:, k])
        wanted &= fugacity > SLIGHT * np.exp(np.minimum(wilson(model, T, self.P[k]), 0))
        # These two defy Raoult's law.
        wanted |= is_among(model, "water", "carbon dioxide") & (z > 0) & (model.Tc > T)
        if self.is_wet:
            wanted &= ~self.water_apart[:, k]
        self.activity[:, k] = activities(model, T, self.P[k], fugacity, wanted)

    def _quick_starts(self, density: Array, among: Array) -> list[Start]:
        """An ideal gas that has the feed's fugacities, and several liquids from Wilson's K."""
        k = np.flatnonzero(among & (SUPERCRITICAL * self._highest_Tc() > self.T))
        T, P, z = self.T[k], self.P[k], take(self.z, k)
        ln_K, could_boil = wilson(self.model, T, P), k[density[k] > THIN]
        starts: list[Start] = [(could_boil, self.plane[:, could_boil], VAPOR), (k, -ln_K, LIQUID)]
        for u in (power * ln_K for power in LIQUID_POWERS):
            cold = LIQUID_BELOW * self.model.mixture.Tc @ normalised(u, z)[1] > T
            starts.append((k[cold], u[:, cold], LIQUID))
        far = (LIQUID_POWERS[0] * ln_K * (z > 0)).max(axis=0, initial=0) > OVERSHOOT
        starts.append((k[far], LIQUID_POWERS[0] / 2 * ln_K[:, far], LIQUID))
        Tc, Pc, _ = self.model.kay_constants(z)
        near = (np.digitize(T / Tc, CRITICAL_T) == 1) & (np.digitize(P / Pc, CRITICAL_P) == 1)
        return starts + [(k[near], power * ln_K[:, near], STABLE) for power in CRITICAL_POWERS]

    def _highest_Tc(self) -> Array:
        """Of the components that are present, and that could form a liquid other than free water."""
        return (self.model.Tc * np.where(self.water_apart, 0, self.z > 0)).max(axis=0)

    def beside_split(self) -> tuple[Array, Array]:
        """Test two phases for a third: a liquid between them, one beyond each, or an immiscible one."""
        y = normalised(self.known[0], self.z)[1]
        Tc = self.model.mixture.Tc
        condensable = Tc > LIGHTEST  # a bubble of helium says nothing of the liquid under it
        k = np.flatnonzero(THIRD_LIQUID_BELOW * (Tc * condensable) @ y > self.T * (condensable @ y))
        lighter, denser = (phase[:, k] for phase in self.known)
        ln_K = wilson(self.model, self.T[k], self.P[k])
        starts: list[Start] = [(k, np.logaddexp(lighter, denser + blend), LIQUID) for blend in BLENDS]
        starts += [(k, lighter + ln_K, VAPOR), (k, denser - ln_K, LIQUID)]
        self._find_activities(np.arange(self.T.size), dense=True)
        return self.search([*starts, self._nearly_pure(self._misfits())])[:2]

    def for_vapor(self) -> tuple[Array, Array]:
        """Test a liquid for a bubble alone."""
        start = np.arange(self.T.size), self.plane, VAPOR
        return self.search([start, self._nearly_pure(self._misfits())])[:2]

    def _is_awkward(self, density: Array) -> Array:
        """Helium, and water in a dense fluid, can part from a blend in which no one activity is high."""
        helium = share_of(self.model, self.z, "helium")
        water = water_in(self.model, np.where(self.water_apart, 0, self.z))
        return (helium > TRACE) | ((water > TRACE) & (density > DENSE))

    def _misfits(self) -> Array:
        """For each component and state, whether it fits poorly into the known phases."""
        most = self.z * np.exp(np.maximum(self.known[0], self.known[-1]))  # its largest fraction in them
        found = self.activity > np.maximum(HIGH_ACTIVITY, most * np.exp(UNLIKE * (1 - most) ** 2))
        if (light := self.model.Tc < LIGHTEST).any():
            found |= light & (self.z > 0) & (THIRD_LIQUID_BELOW * self.model.mixture.Tc @ self.z > self.T)
        return found

    def _nearly_pure(self, wanted: Array) -> Start:
        i, k = np.nonzero(wanted)
        u = np.zeros((len(self.z), k.size))
        u[i, np.arange(k.size)] = np.log(PURITY / np.broadcast_to(self.z, wanted.shape)[i, k])
        return k, u, np.where(self.model.mixture.Tc[i] < LIGHTEST, VAPOR, LIQUID)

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
        self._dropped, u = np.zeros(self._state.size, bool), np.hstack([u for _, u, _ in starts])
        if self.is_wet:  # Wilson's K would make every liquid water
            u = np.where(self.water_apart[:, self._state] & (self._root != VAPOR), u.min(axis=0) - DRIER, u)
        u, distance, converged = minimise(self.evaluate, u, substitutions=SUBSTITUTIONS)
        distance[self._dropped] = 1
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
        Z, gradient, jacobian = self.model.phase_fugacity(self.T[k], self.P[k], w, root, hessian)
        gradient += u
        gradient -= self.plane.take(k, axis=1)
        distance = dot(w, gradient)
        gradient -= distance
        size = dot(gradient, gradient)

        if self.is_wet:
            self._dropped[index] = self.water_apart.any(axis=0)[k] & is_aqueous(
                self.model, self.T[k], self.P[k], w, Z
            )
        dropped = self._dropped[index]
        self._unstable[k[(distance < CLEARLY_UNSTABLE) & (size < FAIR_GUESS) & ~dropped]] = True
        settled = self._unstable[k] | (size < HIGH_MINIMUM * distance) | dropped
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
