"""Which liquid and vapour of a binary coexist at each pressure? The boundary, traced in composition at one T."""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, NoSolutionError
from ..numerics.arrays import Array, finite
from ..properties.contract import LIQUID, VAPOR, OnePhase, TwoPhase
from .boundary.continuation import Curve, follow
from .boundary.equations import Isotherm
from .boundary.find_curves import P_MAX
from .bubble_dew import crossings
from .drawn import Drawn, numbered, slices_of
from .missing_phases import SOLID, warn_of_phases
from .phase_kind import for_equilibrium, wilson
from .water import keeps_apart

BELOW_WILSON, ABOVE_WILSON = 15, 5  # in ln P: a bracket that holds even van der Waals's vapour pressure
HALVINGS = 26  # of that bracket, which leaves Newton's method six digits to start from


@dataclass(frozen=True, eq=False, repr=False)
class Pxy(Drawn):
    """P against the first component's mole fraction in the liquid (x) and in the vapour (y).

    Each of `pieces` starts at a pure component. `complete` says that each ends at the other pure
    component or at a critical point, and was not cut short by a second liquid, a solid or the pressure limit.
    """

    T: float
    P: Array
    x: Array
    y: Array
    pieces: tuple[slice, ...]
    complete: bool
    model_name: str = ""
    names: tuple[str, ...] = ()

    def to_frame(self) -> Any:
        """A row for each point. The curves are broken between one `piece` and the next."""
        import pandas as pd

        columns = {"T_K": self.T, "P_Pa": self.P, "x": self.x, "y": self.y, "piece": numbered(self.pieces)}
        return pd.DataFrame(columns)

    def _diagram(self) -> Any:
        from ..plots.diagrams import of_pxy

        return of_pxy(self)

    def __repr__(self) -> str:
        return f"<{self.model_name} P-x-y diagram of {' + '.join(self.names)} at {self.T:g} K>"


def pxy(model: OnePhase, T: float) -> Pxy:
    """Trace the liquid and the vapour of two components that coexist at each pressure.

    Args:
        model: from `eoslib.model`, for two components in any amounts.
        T: one temperature (K).

    Returns:
        A Pxy. It has the arrays `P` (Pa), and `x` and `y`, which are the first component's mole fractions in the
        liquid and in the vapour; and the methods `plot` and `to_frame`.

    >>> import eoslib
    >>> diagram = pxy(eoslib.model("PR", eoslib.Mixture({"C1": 0.5, "C2": 0.5}), kij=0), 280)
    >>> round(float(np.interp(0.2044, diagram.x, diagram.P)) / 1e5, 1)
    51.9
    """
    model = for_equilibrium(model, "a P-x-y diagram")
    if len(model.own_fractions) != 2 or finite(T, "T", "K").ndim:
        raise InputError("A P-x-y diagram needs a mixture of two components and one temperature.")
    if keeps_apart(model, np.array([T]), np.full((2, 1), 0.5)).all():
        raise NoSolutionError(
            "The diagram would show how much of the other component dissolves in water, which is not modelled",
            "for the water in a gas, use water_content",
        )
    parts, complete = [], True
    with np.errstate(all="ignore"):
        for curve in isotherm_curves(model, float(T)):
            segments, critical = curve.critical_points()
            Y = np.hstack([curve.Y[:, : segments[0] + 1], critical[:, :1]]) if segments.size else curve.Y
            if not 0 <= Y[-2, -1] <= 1:  # the last step ran past the other pure component
                end = crossings(curve, -2, np.array([float(Y[-2, -1] > 1)]))[1][:, -1:]
                Y = np.hstack([Y[:, (Y[-2] > -1e-12) & (Y[-2] < 1 + 1e-12)], end])
            elif not segments.size:
                complete = False
            stable, flagged, _ = curve.boundary.examine(Y)
            liquid = ~flagged[SOLID]
            complete &= bool((stable & liquid).all())
            kept = np.logical_and.accumulate(stable | ~liquid) & liquid
            every_T, P, x, Z, y, _ = curve.boundary.unpack(Y)
            warn_of_phases(model, every_T, P, flagged & liquid)
            model.warn_of_limits(every_T[kept], P[kept], Z[kept])
            if kept.any():
                parts.append(np.array([P, x[0].clip(0, 1), y[0].clip(0, 1)])[:, kept])
    if not parts:
        raise NoSolutionError(
            f"Every liquid of these two would freeze at {T:.6g} K; choose a warmer temperature."
        )
    (P, x, y), pieces = np.hstack(parts), slices_of([part.shape[1] for part in parts])
    return Pxy(float(T), P, x, y, pieces, complete, model.name, model.mixture.names)


def isotherm_curves(model: TwoPhase, T: float) -> list[Curve]:
    """The bubble curve from each pure component that is below its critical temperature."""
    curves: list[Curve] = []
    for solvent in np.argsort(-model.mixture.Tc):
        if curves and not 0 <= curves[0].Y[-2, -1] <= 1:
            break
        boundary = Isotherm(model, T, solvent)
        if (start := _pure_start(boundary)) is not None:
            curve = follow(boundary, start, np.eye(5)[:, [-2]], partial(_is_finished, boundary))
            curves.append(curve.refined(1e-30, P_MAX))
    if not curves:
        raise NoSolutionError(
            f"Neither component boils at {T:.6g} K; choose a temperature below a critical one."
        )
    return curves


def _is_finished(boundary: Isotherm, Y: Array) -> bool:
    return not (0 <= Y[-2, 0] <= 1 and Y[-1, 0] < np.log(P_MAX)) or bool(boundary.is_dew(Y).all())


def _pure_start(boundary: Isotherm) -> Array | None:
    """The solvent's vapour pressure, by bisection on which root has the lower Gibbs energy."""
    model, i = boundary.model, boundary.solvent
    T, pure = np.full(2, boundary.T), np.eye(2)[:, [i, i]]
    estimate = wilson(model, T, np.ones(2))[i, 0]
    low, high = estimate - BELOW_WILSON, estimate + ABOVE_WILSON
    for _ in range(HALVINGS):
        ln_P = (low + high) / 2
        Z, ln_phi, _ = model.phase_fugacity(T, np.full(2, np.exp(ln_P)), pure, np.array([VAPOR, LIQUID]))
        rho = np.exp(ln_P) / (Z * model.R * T)
        is_dense = rho[0] * model.pseudo_critical_volume(pure)[0] > 1
        liquid = ln_phi[i, 1] < ln_phi[i, 0] if Z[1] < Z[0] else is_dense
        low, high = (low, ln_P) if liquid else (ln_P, high)
    guess = np.array([*(ln_phi[:, 1] - ln_phi[:, 0] + np.log(Z[1] / Z[0])), np.log(rho[1]), 0, ln_P])
    Y, _, converged = boundary.correct(guess[:, None], np.eye(5)[:, [-2]])
    return Y if converged.all() else None
