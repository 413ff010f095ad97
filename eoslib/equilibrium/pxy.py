"""Which liquid and vapour of a binary coexist at each pressure? The boundary, traced in composition at one T."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, NoSolutionError
from ..numerics.arrays import Array, finite
from ..properties.contract import LIQUID, VAPOR, OnePhase, TwoPhase
from .boundary.continuation import Curve, crossings, follow
from .boundary.equations import Boundary, Isotherm
from .boundary.find_curves import P_MAX
from .drawn import Drawn, slices_of
from .phase_kind import for_equilibrium, wilson
from .reasons import SOLID, warn_of_phases
from .water import keeps_apart

BELOW_WILSON, ABOVE_WILSON = 15, 5  # in ln P: a bracket that holds even van der Waals's vapour pressure
HALVINGS = 26  # of that bracket, which leaves Newton's method six digits to start from


@dataclass(frozen=True, eq=False, repr=False)
class Binary(Drawn):
    """What a P-x-y and a T-x-y diagram share."""

    x: Array
    y: Array
    names: tuple[str, ...]

    def _columns(self) -> dict[str, Any]:
        return {"x": self.x, "y": self.y}


@dataclass(frozen=True, eq=False, repr=False)
class Pxy(Binary):
    """P against the first component's mole fraction in the liquid (x) and in the vapour (y).

    Each of `pieces` starts at a pure component. `complete` says that each ends at the other pure
    component or at a critical point, and was not cut short by a second liquid, a solid or the pressure limit.
    """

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
    refuse_free_water(model, float(T))
    parts, whole = zip(*(_stable_part(curve) for curve in isotherm_curves(model, float(T))))
    if not (pieces := [part for part in parts if part.size]):
        raise NoSolutionError(
            f"Every liquid of these two would freeze at {T:.6g} K; choose a warmer temperature."
        )
    P, x, y = np.hstack(pieces)
    return Pxy(float(T), P, slices_of(pieces), all(whole), model.name, x, y, model.mixture.names)


def refuse_free_water(model: OnePhase, T: float) -> None:
    if keeps_apart(model, np.array([T]), np.full((2, 1), 0.5)).all():
        raise NoSolutionError(
            "The diagram would show how much of the other component dissolves in water, which is not modelled",
            "for the water in a gas, use water_content",
        )


def _stable_part(curve: Curve) -> tuple[Array, bool]:
    """The rows P, x and y where the liquid has neither frozen nor split; and whether that is all the curve."""
    Y, has_end = up_to_its_end(curve)
    stable, flagged, _ = curve.boundary.examine(Y)
    liquid = ~flagged[SOLID]
    kept = np.logical_and.accumulate(stable | ~liquid) & liquid
    return rows_of(curve.boundary, Y[:, kept], flagged[:, kept])[1:], has_end and bool(kept.all())


def rows_of(boundary: Boundary, Y: Array, flagged: Array) -> Array:
    """The rows T, P, x and y of these points. It warns of whatever is flagged there."""
    T, P, x, Z, y, _ = boundary.unpack(Y)
    warn_of_phases(boundary.model, T, P, flagged)
    boundary.model.warn_of_limits(T, P, Z)
    return np.array([T, P, x[0].clip(0, 1), y[0].clip(0, 1)])


@np.errstate(all="ignore")
def up_to_its_end(curve: Curve) -> tuple[Array, bool]:
    """The points as far as a critical one or the other pure component, and whether it reaches either."""
    Y, (segments, critical) = curve.Y, curve.critical_points()
    if segments.size:
        Y = np.hstack([Y[:, : segments[0] + 1], critical[:, :1]])
    if 0 <= Y[-2, -1] <= 1:
        return Y, segments.size > 0
    end = crossings(curve, -2, np.array([float(Y[-2, -1] > 1)]))[1][:, -1:]  # the last step ran past it
    return np.hstack([Y[:, (Y[-2] > -1e-12) & (Y[-2] < 1 + 1e-12)], end]), True


@np.errstate(all="ignore")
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
    """The solvent at its vapour pressure."""
    estimate = wilson(boundary.model, np.array([boundary.T]), np.ones(1))[boundary.solvent, 0]
    ends = estimate - BELOW_WILSON, estimate + ABOVE_WILSON
    return boiling_solvent(boundary, lambda ln_P: (boundary.T, np.exp(ln_P)), *ends)


def boiling_solvent(boundary: Isotherm, state: Callable, as_vapor: float, as_liquid: float) -> Array | None:
    """The point where the pure solvent boils, by bisection on which root has the lower Gibbs energy.

    What is bisected is the point's last row, from which `state` gives T and P.
    """
    model, i = boundary.model, boundary.solvent
    pure = np.eye(2)[:, [i, i]]
    for _ in range(HALVINGS):
        middle = (as_vapor + as_liquid) / 2
        T, P = (np.full(2, value) for value in state(middle))
        Z, ln_phi, _ = model.phase_fugacity(T, P, pure, np.array([VAPOR, LIQUID]))
        rho = P / (Z * model.R * T)
        is_dense = rho[0] * model.pseudo_critical_volume(pure)[0] > 1
        liquid = ln_phi[i, 1] < ln_phi[i, 0] if Z[1] < Z[0] else is_dense
        as_vapor, as_liquid = (as_vapor, middle) if liquid else (middle, as_liquid)
    guess = np.array([*(ln_phi[:, 1] - ln_phi[:, 0] + np.log(Z[1] / Z[0])), np.log(rho[1]), 0, middle])
    Y, _, converged = boundary.correct(guess[:, None], np.eye(5)[:, [-2]])
    return Y if converged.all() else None
