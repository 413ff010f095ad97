"""The two-phase split of least Gibbs energy.

The unknowns are θ_i = ln(moles in the first phase / moles in the second). Any θ closes the mass
balance with positive amounts, and a trace keeps its digits in both phases.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, dot, take
from ..models.helmholtz import HelmholtzModel
from .newton import minimise
from .phases import STABLE


def rachford_rice(ln_K: Array, z: Array) -> Array:
    """θ for given K, from Σ z (K - 1)/(1 + β (K - 1)) = 0. A rough β will do for a starting point."""
    K = np.exp(np.clip(ln_K, -200, 200))
    pole = 1 / (K - 1 + 1e-300)
    low, high = np.full(K.shape[1], 1e-14), np.full(K.shape[1], 1 - 1e-14)
    beta = (low + high) / 2
    for _ in range(30):
        terms = 1 / (beta + pole)
        value, slope = dot(z, terms), dot(z, terms * terms)
        low, high = np.where(value > 0, beta, low), np.where(value > 0, high, beta)
        # Newton's method on β (1 - β) times the sum, which has no poles at the ends.
        new = beta + value / (slope - value * (1 - 2 * beta) / (beta * (1 - beta)))
        halfway = 1 / (1 + np.sqrt((1 / low - 1) * (1 / high - 1)))
        previous, beta = beta, np.where((new >= low) & (new <= high), new, halfway)
        if (np.abs(beta - previous) < 0.03 * beta * (1 - beta)).all():
            break
    return ln_K + np.log(beta / (1 - beta))


def shares(theta: Array) -> tuple[Array, Array]:
    """The share of each component that is in the first phase, and in the second."""
    ratio = np.exp(np.clip(theta, -600, 600))
    second = 1 / (1 + ratio)
    return ratio * second, second


@dataclass
class Split:
    """Two phases for each of N states. Axis 1 of the arrays below tells the first phase from the second."""

    model: HelmholtzModel
    T: Array
    P: Array
    z: Array

    def only(self, k: Array) -> "Split":
        return Split(self.model, self.T[k], self.P[k], take(self.z, k))

    def solve(self, ln_K: Array) -> tuple[Array, Array, Array]:
        """From a guess of ln(first/second): θ, the Gibbs energy, and which converged."""
        every = np.arange(self.T.size)
        ln_phi = self.phases(rachford_rice(ln_K, self.z), every)[4]
        return self.solve_from(rachford_rice(ln_phi[:, 1] - ln_phi[:, 0], self.z))

    def solve_from(self, theta: Array) -> tuple[Array, Array, Array]:
        return minimise(self, theta)

    def phases(self, theta: Array, k: Array, hessian: bool = False) -> tuple[Array, ...]:
        """Each phase's amount, ln(x/z), composition x, Z, ln φ and (if asked) the derivatives of ln φ."""
        z, n = take(self.z, k)[:, None], len(theta)
        ratio = np.stack(shares(theta), axis=1)
        amount = dot(z, ratio)
        ratio /= amount
        x = z * ratio
        both = np.concatenate([k, k])
        Z, ln_phi, slopes = self.model._fugacity(
            self.T[both], self.P[both], x.reshape(n, -1), np.full(both.size, STABLE), hessian
        )
        return amount, np.log(ratio), x, Z.reshape(2, -1), ln_phi.reshape(x.shape), slopes

    def evaluate(self, theta: Array, index: Array, hessian: bool) -> tuple[Array, Array, Array, Array]:
        amount, ln_ratio, x, _, ln_phi, slopes = self.phases(theta, index, hessian)
        ln_f = ln_ratio + ln_phi  # ln(f_i / z_i P)
        gibbs = dot(amount, dot(x, ln_f))
        slopes -= 1
        slopes *= amount[::-1].ravel()
        jacobian = slopes[..., : index.size] + slopes[..., index.size :]
        jacobian *= x[:, 0] * np.exp(ln_ratio[:, 1])
        np.einsum("ii...->i...", jacobian)[...] += 1
        return gibbs, ln_f[:, 0] - ln_f[:, 1], jacobian, np.zeros(index.size, bool)

    def move(self, theta: Array, step: Array) -> Array:
        """Take the step in moles, as Newton meant it, while that keeps both phases' amounts positive."""
        first, second = shares(theta)
        return theta + _growth(step * second) - _growth(-step * first)


def _growth(change: Array) -> Array:
    """ln(1 + change), continued in a straight line where it would run to minus infinity."""
    limited = np.maximum(change, -0.9)
    return np.log1p(limited) + (change - limited)
