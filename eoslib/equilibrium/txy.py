"""Which liquid and vapour of a binary coexist at each temperature? The boundary, traced in composition at one P.

A curve starts where a pure component boils. Above both critical pressures neither does, so it starts from a P-x-y
curve that reaches this pressure, and is followed both ways.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import dataclass
from functools import partial
from itertools import chain, starmap
from typing import Any, cast

import numpy as np

from ..errors import InputError, NoSolutionError, attempt
from ..numerics.arrays import Array, finite
from ..properties.contract import OnePhase, TwoPhase
from .boundary.continuation import Curve, crossings, follow
from .boundary.equations import LN_P, Isobar, Isotherm
from .boundary.find_curves import COLDEST_K, COLDEST_TR
from .drawn import slices_of
from .phase_kind import for_equilibrium, is_liquid
from .pxy import Binary, boiling_solvent, isotherm_curves, refuse_free_water, rows_of, up_to_its_end
from .reasons import SOLID
from .water import MELTS

BOILS_BETWEEN = 1.1, 0.15  # of Tc
ISOTHERMS = np.linspace(0.02, 0.98, 17)  # shares of the way from the higher critical temperature to the lower
RICHER = np.eye(5)[:, [-2]]  # the heading away from the solvent

Stretch = tuple[Isobar, Array, bool]  # with its points, and whether it ends as a whole curve does


@dataclass(frozen=True, eq=False, repr=False)
class Txy(Binary):
    """T against the first component's mole fraction in the liquid (x) and in the vapour (y).

    `complete` says that each of `pieces` has a pure component or a critical point at both ends, and was not cut short
    by a second liquid or a solid. Each piece ends at a higher x than it starts.
    """

    def _diagram(self) -> Any:
        from ..plots.diagrams import of_txy

        return of_txy(self)

    def __repr__(self) -> str:
        return f"<{self.model_name} T-x-y diagram of {' + '.join(self.names)} at {self.P / 1e5:g} bar>"


def txy(model: OnePhase, P: float) -> Txy:
    """Trace the liquid and the vapour of two components that coexist at each temperature.

    Args:
        model: from `eoslib.model`, for two components in any amounts.
        P: one absolute pressure (Pa).

    Returns:
        A Txy. It has the arrays `T` (K), and `x` and `y`, which are the first component's mole fractions in the
        liquid and in the vapour; and the methods `plot` and `to_frame`.

    >>> import eoslib
    >>> diagram = txy(eoslib.model("PR", eoslib.Mixture("C3=50,nC5=50"), kij=0), 10e5)
    >>> round(float(np.interp(0.6648, diagram.x, diagram.T)), 1)
    318.3
    """
    model = for_equilibrium(model, "a T-x-y diagram")
    if len(model.own_fractions) != 2 or finite(P, "P", "Pa (absolute)").ndim:
        raise InputError("A T-x-y diagram needs a mixture of two components and one pressure.")
    refuse_free_water(model, MELTS)
    stretches = _from_pure_components(model, float(P)) or [_from_within(model, float(P))]
    parts, whole = zip(*starmap(_stable_parts, stretches))
    pieces = list(chain(*parts))
    if not pieces:
        raise NoSolutionError(
            f"Every liquid of these two would freeze before it boiled at {P / 1e5:.5g} bar; choose a higher pressure."
        )
    T, _, x, y = np.hstack(pieces)
    return Txy(T, float(P), slices_of(pieces), all(whole), model.name, x, y, model.mixture.names)


def _stable_parts(boundary: Isobar, Y: Array, has_ends: bool) -> tuple[list[Array], bool]:
    """The rows T, P, x and y of each run that has one liquid and a vapour; and whether that is a whole curve."""
    stable, flagged, _ = boundary.examine(Y)
    T, P, _, _, y, Z = boundary.unpack(Y)
    two_liquids = is_liquid(boundary.model, T, P, y, Z)
    kept = np.flatnonzero(stable & ~flagged[SOLID] & ~two_liquids)
    rows = rows_of(boundary, Y[:, kept], flagged[:, kept])
    runs = np.split(rows, np.flatnonzero(np.diff(kept) > 1) + 1, axis=1)
    runs = [run for run in runs if run.shape[1] > 1]  # a lone point may be the pure end of an unstable curve
    rising = [run if run[2, 0] <= run[2, -1] else run[:, ::-1] for run in runs]
    return rising, has_ends and kept.size == stable.size


@np.errstate(all="ignore")
def _from_pure_components(model: TwoPhase, P: float) -> list[Stretch]:
    """The bubble curve from each pure component that is below its critical pressure."""
    stretches = []
    for solvent in np.argsort(-model.mixture.Tc):
        boundary = Isobar(model, np.nan, solvent, P)
        ends = np.log(model.mixture.Tc[solvent] * np.array(BOILS_BETWEEN))
        if (start := boiling_solvent(boundary, lambda ln_T: (np.exp(ln_T), P), *ends)) is not None:
            Y, has_end = up_to_its_end(_curve(boundary, start, RICHER))
            # A curve that is stable as it nears the other component covers that one's own curve.
            if np.isclose(Y[-2, -1], 1, rtol=1e-12) and boundary.examine(Y[:, -2:])[0].all():
                return [(boundary, Y, has_end)]
            stretches.append((boundary, Y, has_end))
    return stretches


@np.errstate(all="ignore")
def _from_within(model: TwoPhase, P: float) -> Stretch:
    """The curve through the bubble point on the warmest isotherm that has one at this pressure."""
    Tc = model.mixture.Tc
    for T in Tc.max() - np.ptp(Tc) * ISOTHERMS:
        for isotherm in attempt(partial(isotherm_curves, model, T)).answer or []:
            boundary = Isobar(model, np.nan, cast(Isotherm, isotherm.boundary).solvent, P)
            Y = crossings(isotherm, LN_P, np.log([P]))[1][:, :1]
            Y[-1] = np.log(T)
            Y, _, converged = boundary.correct(Y, RICHER)
            if Y.size and converged.all() and not boundary.is_dew(Y).all():
                (back, has_start), (on, has_end) = (
                    up_to_its_end(_curve(boundary, Y, way)) for way in (-RICHER, RICHER)
                )
                return boundary, np.hstack([back[:, :0:-1], on]), has_start and has_end
    raise NoSolutionError(
        f"Neither component boils at {P / 1e5:.5g} bar, and no mixture of them was found that does; "
        "choose a lower pressure."
    )


def _curve(boundary: Isobar, start: Array, heading: Array) -> Curve:
    ln_T_min = np.log(min(COLDEST_K, COLDEST_TR * boundary.model.mixture.Tc[boundary.solvent]))

    def is_finished(Y: Array) -> bool:
        return not (0 <= Y[-2, 0] <= 1 and Y[-1, 0] > ln_T_min) or bool(boundary.is_dew(Y).all())

    # Twice, as the spacing follows the liquid, and the vapour may change far faster.
    return follow(boundary, start, heading, is_finished).refined(1e-30, np.inf).refined(1e-30, np.inf)
