"""Newton's method for many small minimisations at once.

The stability test and the phase split both minimise a Gibbs energy, over logarithms of amounts.
Each problem leaves the batch as soon as it has converged.
"""

from typing import Protocol

import numpy as np

from ..arrays import Array

TOLERANCE = 1e-10  # on differences of ln fugacity
MAX_ITERATIONS = 200
MAX_STEP = 6.0


class Problem(Protocol):
    def evaluate(self, u: Array, index: Array, hessian: bool) -> tuple[Array, Array, Array, Array]:
        """At u: the energy, the residuals, their Jacobian if asked, and whether that settles the matter."""

    def move(self, u: Array, step: Array) -> Array:
        """Where a step from u leads."""


def descent_step(jacobian: Array, residual: Array) -> Array:
    """Solve J step = -residual by Gaussian elimination, with every pivot made positive.

    J is a Hessian with scaled rows, so a negative pivot means that Newton's step heads for a saddle.
    Flipping it keeps the step downhill, and changes nothing near a minimum. J is overwritten.
    """
    step = -residual
    for k in range(len(step)):
        pivot = np.abs(jacobian[k, k]) + 1e-14
        row, column = jacobian[k, k + 1 :], jacobian[k + 1 :, k]
        row /= pivot
        step[k] /= pivot
        jacobian[k + 1 :, k + 1 :] -= column[:, None] * row
        step[k + 1 :] -= column * step[k]
    for k in range(len(step) - 1, 0, -1):
        step[:k] -= jacobian[:k, k] * step[k]
    return step


def minimise(problem: Problem, start: Array, substitutions: int = 0) -> tuple[Array, Array, Array]:
    """Go downhill from each column of `start`. Returns the end points, their energies and which converged.

    The first `substitutions` steps take the Jacobian as the identity: cheap, and safe far from the
    answer. A step that raises the energy is taken back and shortened.
    """
    count = start.shape[1]
    end, end_energy, converged = start.copy(), np.full(count, np.inf), np.zeros(count, bool)
    active, lowest = np.arange(count), np.full(count, np.inf)
    u, base, step = start, start, np.zeros_like(start)
    for iteration in range(MAX_ITERATIONS):
        if not active.size:
            break
        newton = iteration >= substitutions
        energy, residual, jacobian, settled = problem.evaluate(u, active, newton)
        accepted = energy <= lowest + 1e-12 * (1 + np.abs(energy))  # allow for rounding
        tolerance = TOLERANCE if iteration < 40 else 50 * TOLERANCE  # a very cold liquid has fewer digits
        done = accepted & (settled | (np.abs(residual).max(axis=0) < tolerance))
        if done.any():
            finished = active[done]
            end[:, finished], end_energy[finished], converged[finished] = u[:, done], energy[done], True
            going = np.flatnonzero(~done)
            if not going.size:
                return end, end_energy, converged
            active, accepted, energy, lowest = active[going], accepted[going], energy[going], lowest[going]
            u, base, step, residual = (array.take(going, axis=1) for array in (u, base, step, residual))
            jacobian = jacobian.take(going, axis=2) if newton else jacobian

        proposal = -residual
        if newton:
            proposal = descent_step(jacobian, residual)
            proposal /= np.maximum(1, np.abs(proposal).max(axis=0) / MAX_STEP)
        if accepted.all():
            base, lowest, step = u, energy, proposal
        else:
            base, lowest = np.where(accepted, u, base), np.where(accepted, energy, lowest)
            step = np.where(accepted, proposal, step / 3)
        u = problem.move(base, step)
    end[:, active], end_energy[active] = base, lowest
    return end, end_energy, converged
