"""How does an unstable feed divide between two phases?

The answer minimises G/RT = Σ_phases Σ_i n_i ln f_i, where each component has the same fugacity in both
(Michelsen, Fluid Phase Equilib. 9:21, 1982). The unknowns are θ_i = ln(moles in the first phase / moles in the
second). Any θ closes the mass balance with positive amounts, and a trace keeps its digits in both phases.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, ByState, dot, take
from ..properties.contract import STABLE, TwoPhase
from ..properties.one_phase import reduced_density
from .newton import minimise
from .stability import LARGEST_EXPONENT

LEAST_PHASE = 1e-14  # the smallest share of a phase that 1 - β can hold
VANISHED = 1e-30  # a phase that shrinks to this share is not there
ROUGH = 0.03  # β is only a starting point, so this relative change is small enough
SAME_K, SAME_Z = 1e-4, 1e-3  # two phases this alike in ln K and in Z are one: the trivial solution
MOST_REMOVED = 0.9  # of a component's amount in a phase, by one linear step


def rachford_rice(ln_K: Array, z: Array, tolerance: float = ROUGH) -> Array:
    """θ for given K, by Σ z (K - 1)/(1 + β (K - 1)) = 0 (Rachford and Rice, J. Pet. Technol. 4(10):19, 1952)."""
    K = np.exp(np.clip(ln_K, -LARGEST_EXPONENT / 3, LARGEST_EXPONENT / 3))
    pole = 1 / (K - 1 + 1e-300)
    low, high = np.full(K.shape[1], LEAST_PHASE), np.full(K.shape[1], 1 - LEAST_PHASE)
    beta = (low + high) / 2
    for _ in range(30):
        terms = 1 / (beta + pole)
        value, slope = dot(z, terms), dot(z, terms * terms)
        low, high = np.where(value > 0, beta, low), np.where(value > 0, high, beta)
        # Newton's method on β (1 - β) times the sum, which has no poles at the ends.
        new = beta + value / (slope - value * (1 - 2 * beta) / (beta * (1 - beta)))
        halfway = 1 / (1 + np.sqrt((1 / low - 1) * (1 / high - 1)))
        previous, beta = beta, np.where((new >= low) & (new <= high), new, halfway)
        if (np.abs(beta - previous) < tolerance * beta * (1 - beta)).all():
            break
    return ln_K + np.log(beta / (1 - beta))


def shares(theta: Array) -> tuple[Array, Array]:
    """The share of each component that is in the first phase, and in the second."""
    ratio = np.exp(np.clip(theta, -LARGEST_EXPONENT, LARGEST_EXPONENT))
    second = 1 / (1 + ratio)
    return ratio * second, second


@dataclass
class PhasePair(ByState):
    """The two phases that a split found for each state, the less dense first."""

    amount: Array
    ln_ratio: Array  # ln(x/z)
    x: Array
    Z: Array
    plane: Array  # ln(f_i / z_i P)
    gibbs: Array
    converged: Array

    def improve(self, k: Array, other: "PhasePair", margin: float) -> Array:
        """Take the other's splits of states k where they are better, and say for which."""
        better = other.converged & (~self.converged[k] | (other.gibbs < self.gibbs[k] - margin))
        self.put(k[better], other.only(better))
        return k[better]


@dataclass
class Split:
    """Two phases for each of N states. Axis 1 of the arrays below tells the first phase from the second."""

    model: TwoPhase
    T: Array
    P: Array
    z: Array

    def only(self, k: Array) -> "Split":
        return Split(self.model, self.T[k], self.P[k], take(self.z, k))

    def from_K(self, ln_K: Array) -> PhasePair:
        """The split, from a guess of ln(first/second) that one successive substitution improves."""
        ln_phi = self.phases(rachford_rice(ln_K, self.z), np.arange(self.T.size))[4]
        return self.from_theta(rachford_rice(ln_phi[:, 1] - ln_phi[:, 0], self.z))

    def from_theta(self, start: Array, limit: int | None = None) -> PhasePair:
        theta, gibbs, converged = minimise(self.evaluate, start, _move, limit=limit)
        amount, ln_ratio, x, Z, ln_phi, _ = self.phases(theta, np.arange(gibbs.size))
        first, second = (reduced_density(self.model, self.T, self.P, x[:, p], Z[p]) for p in (0, 1))
        plane = ln_ratio[:, 0] + ln_phi[:, 0]
        amount, ln_ratio, x, Z = (
            np.where(first > second, a[..., ::-1, :], a) for a in (amount, ln_ratio, x, Z)
        )
        ln_K = (ln_ratio[:, 0] - ln_ratio[:, 1]) * (self.z > 0)
        trivial = (np.abs(ln_K).max(axis=0) < SAME_K) & (np.abs(Z[0] / Z[1] - 1) < SAME_Z)
        converged &= ~trivial & (amount.min(axis=0) > VANISHED)
        return PhasePair(amount, ln_ratio, x, Z, plane, gibbs, converged)

    def phases(self, theta: Array, k: Array, hessian: bool = False) -> tuple[Array, ...]:
        """Each phase's amount, ln(x/z), composition x, Z, ln φ and (if asked) the derivatives of ln φ."""
        z, n = take(self.z, k)[:, None], len(theta)
        ratio = np.stack(shares(theta), axis=1)
        amount = dot(z, ratio)
        ratio /= amount
        x = z * ratio
        both = np.concatenate([k, k])
        Z, ln_phi, slopes = self.model.phase_fugacity(
            self.T[both], self.P[both], x.reshape(n, -1), np.full(both.size, STABLE), hessian
        )
        return amount, np.log(ratio), x, Z.reshape(2, -1), ln_phi.reshape(x.shape), slopes

    def evaluate(self, theta: Array, index: Array, hessian: bool) -> tuple[Array, Array, Array, Array]:
        """G/RT, the differences in ln f, and their Jacobian by θ, for `minimise`."""
        amount, ln_ratio, x, _, ln_phi, slopes = self.phases(theta, index, hessian)
        ln_f = ln_ratio + ln_phi  # ln(f_i / z_i P)
        gibbs = dot(amount, dot(x, ln_f))
        slopes -= 1
        slopes *= amount[::-1].ravel()
        jacobian = slopes[..., : index.size] + slopes[..., index.size :]
        jacobian *= x[:, 0] * np.exp(ln_ratio[:, 1])
        np.einsum("ii...->i...", jacobian)[...] += 1
        return gibbs, ln_f[:, 0] - ln_f[:, 1], jacobian, amount.min(axis=0) <= VANISHED


def _move(theta: Array, step: Array) -> Array:
    """Take the step in moles, as Newton meant it, while that keeps both phases' amounts positive."""
    first, second = shares(theta)
    return theta + _growth(step * second) - _growth(-step * first)


def _growth(change: Array) -> Array:
    """ln(1 + change), continued in a straight line where it would run to minus infinity."""
    limited = np.maximum(change, -MOST_REMOVED)
    return np.log1p(limited) + (change - limited)
