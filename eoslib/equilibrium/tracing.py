"""Finding all the curves that make up a mixture's phase boundary."""

import numpy as np

from ..arrays import Array
from ..errors import ConvergenceError
from ..models.base import Model
from ..models.helmholtz import HelmholtzModel
from .boundary import Boundary
from .curve import Curve, follow
from .phases import STABLE

P_START, P_MAX = 1e5, 100e6  # Pa
MAX_CURVES = 6


def lowest_temperature(model: Model) -> float:
    return min(60.0, 0.3 * model._kay(model._z)[0].item())


def trace(model: HelmholtzModel, P_min: float) -> list[tuple[Curve, Array, Array]]:
    """Each curve, metastable stretches included, with which of its points are stable and their cautions."""
    boundary, ln_T_min = Boundary(model), np.log(lowest_temperature(model))
    rising = np.eye(len(model._z) + 3)[:, -1:]
    traced: list[tuple[Curve, Array, Array]] = []
    corners: list[tuple[Array, ...]] = []

    def finished(Y: Array) -> bool:
        return not (np.log(P_min) < Y[-1, 0] < np.log(P_MAX) and Y[-2, 0] > ln_T_min)

    def add(start: Array | None) -> None:
        if start is None or start[-2, 0] < ln_T_min or any(curve.passes(start) for curve, _, _ in traced):
            return
        curve = follow(boundary, start, rising, finished)
        if start[-1, 0] > np.log(1.001 * P_min):
            curve = curve.after(follow(boundary, start, -rising, finished))
        if curve.Y.shape[1] > 1:
            curve = curve.refined(P_min, P_MAX)
            stable, caution, third = boundary.examine(curve.Y)
            traced.append((curve, stable, caution))
            # Where another liquid cuts a dew line short, that liquid's own dew line takes over.
            for k in np.flatnonzero(stable[:-1] & ~stable[1:] & boundary.is_dew(curve.Y[:, :-1])) + 1:
                corners.append((*np.exp(curve.Y[-2:, [k]]), third[:, [k]], np.full(2, STABLE)))

    add(boundary.start(P_START, dew=True))
    names, present = np.array(model.mixture.names), model.mixture.fractions > 0
    if "water" in names[present] and present.sum() > 1:  # water and the heaviest of the rest condense apart
        for among in (names == "water", present & (names != "water")):
            add(boundary.start(P_START, dew=True, first=int(np.argmax(among * model.mixture.Tc))))
    if not any(curve.Y[-1, -1] < np.log(1.01 * P_min) and stable[-1] for curve, stable, _ in traced):
        add(boundary.start(P_START, dew=False))
    while corners and len(traced) < MAX_CURVES:
        add(boundary.near(*corners.pop()))
    if not traced:
        raise ConvergenceError(
            f"{model.name} has no dew or bubble point at 1 bar to start the envelope from."
        )
    return traced
