"""Where is the nearest minimum? Newton's method, J Δu = -gradient, for many small problems at once.

The stability test and the phase split both minimise a Gibbs energy, over logarithms of amounts.
Each problem leaves the batch as soon as it has converged.
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array

TOLERANCE = 1e-10  # on differences of ln fugacity
PATIENCE, LOOSER = 40, 50  # a very cold liquid has fewer digits: after that many steps, relax by this factor
MAX_ITERATIONS = 200
MAX_STEP = 6.0  # in a logarithm: a factor of 400 is as far as a quadratic model is worth trusting
ROUNDING = 1e-12  # an energy that rises by less than this share has not risen
SHORTEN = 3  # what a step is divided by when it has gone uphill

# Given u, which of the problems those are, and whether the Jacobian is wanted, it returns the energy, the residuals,
# their Jacobian, and whether that settles the matter.
Objective = Callable[[Array, Array, bool], tuple[Array, Array, Array, Array]]


def _eliminate(matrix: Array, right: Array) -> tuple[Array, Array]:
    """Solve many small linear systems by Gaussian elimination. Also says which had only positive pivots."""
    matrix, solution = matrix.copy(), right.copy()
    for k in range(len(solution)):
        row, column = matrix[k, k + 1 :], matrix[k + 1 :, k]
        row /= matrix[k, k]
        solution[k] /= matrix[k, k]
        matrix[k + 1 :, k + 1 :] -= column[:, None] * row
        solution[k + 1 :] -= column * solution[k]
    for k in range(len(solution) - 1, 0, -1):
        solution[:k] -= matrix[:k, k] * solution[k]
    return solution, np.count_nonzero(matrix.diagonal() <= 0, axis=1) == 0


def descent_step(jacobian: Array, residual: Array) -> Array:
    """Newton's step, bent downhill where it would head for a saddle.

    The Jacobian is a Hessian with scaled rows, so its pivots are all positive only in a bowl.
    Elsewhere its eigenvalues are raised until the lowest has changed sign.
    """
    step, in_bowl = _eliminate(jacobian, -residual)
    if not in_bowl.all():
        k = np.flatnonzero(~in_bowl & np.isfinite(jacobian).all(axis=(0, 1)))
        lowest = np.linalg.eigvals(jacobian[..., k].T).real.min(axis=1)
        raised = jacobian[..., k] + np.eye(len(step))[:, :, None] * (2 * np.abs(lowest) + 1e-14)
        step[:, k] = _eliminate(raised, -residual[:, k])[0]
    return step


def minimise(
    evaluate: Objective,
    start: Array,
    move: Callable[[Array, Array], Array] = np.add,
    substitutions: int = 0,
    limit: int | None = None,
) -> tuple[Array, Array, Array]:
    """Go downhill from each column of `start`. Returns the end points, their energies and which converged.

    The first `substitutions` steps take the Jacobian as the identity: cheap, and safe far from the
    answer. A step that raises the energy is taken back and shortened. `move` says where a step from u leads.
    """
    count = start.shape[1]
    end, end_energy, converged = start.copy(), np.full(count, np.inf), np.zeros(count, bool)
    active, lowest = np.arange(count), np.full(count, np.inf)
    u, base, step = start, np.zeros_like(start), start  # so a start that has no root retreats towards zero
    for iteration in range(limit or MAX_ITERATIONS):
        newton = iteration >= substitutions
        energy, residual, jacobian, settled = evaluate(u, active, newton)
        accepted = energy <= lowest + ROUNDING * (1 + np.abs(energy))
        tolerance = TOLERANCE if iteration < PATIENCE else LOOSER * TOLERANCE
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
            step = np.where(accepted, proposal, step / SHORTEN)
        u = move(base, step)
    end[:, active], end_energy[active] = base, lowest
    return end, end_energy, converged
