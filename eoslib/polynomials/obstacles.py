"""Why a window cannot be fitted, and which windows beside it are worth trying."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from ..equilibrium.envelope import envelope
from ..equilibrium.flash import flash
from ..errors import NoSolutionError, attempt, beyond_range
from ..models.base import Model
from .pieces import Span, rounded

MARGINS = (1.03, 1.2), (1.1, 1.6), (1.3, 3.0)  # factors in T and in P by which to keep clear of an obstacle


class Obstacle(NoSolutionError):
    """Something at T (K) and P (Pa) that no polynomial can follow.

    `instead` is a T_range and a P_range that have been fitted, if any were found.
    """

    def __init__(self, cause: str, T: float, P: float) -> None:
        super().__init__(cause)
        self.args, self.T, self.P = (cause, T, P), float(T), float(P)  # so that it can be pickled
        self.instead: tuple[Span, Span] | None = None

    def explained(self, place: str, window: Callable[[Span, Span], str]) -> str:
        """The message, with its place and its window in the caller's own units."""
        remedy = "Try a smaller window, a larger tolerance or another model."
        if self.instead:
            remedy = f"This one can: {window(*self.instead)}."
        return f"The window cannot be fitted: near {place}, {self.cause}. {remedy}"

    def __str__(self) -> str:
        arguments = "T_range=({0[0]:g}, {0[1]:g}), P_range=({1[0]:g}, {1[1]:g})".format
        return self.explained(f"{self.T:.4g} K and {self.P / 1e5:.4g} bar", arguments)


def check_answered(model: Model, table: pd.DataFrame) -> None:
    """Raise the Obstacle at the first state of a `flash_table` that lacks a value."""
    failed = table[table.isna().any(axis=1)]
    if len(failed):
        T, P = failed["T_K"].iloc[0], failed["P_Pa"].iloc[0]
        with beyond_range():
            reason = flash(model, T, P, errors="mask").reason
        raise Obstacle(f"{model.name} has no answer" + (f", as {reason}" if reason else ""), T, P)


def landmarks(model: Model) -> list[Obstacle]:
    """The obstacles that the envelope shows at once. A fit would take long to run into them."""
    found = attempt(lambda: envelope(model)).answer if model.can_flash else None
    causes = {
        "critical": "the fluid has its critical point, where liquid and vapour become alike",
        "cricondenbar": "the two-phase region has its highest pressure, where the retrograde boundary turns back",
    }
    points = {cause: getattr(found, name, None) for name, cause in causes.items()}
    return [Obstacle(cause, point.T, point.P) for cause, point in points.items() if point]


def windows_beside(obstacle: Obstacle, T_range: Span, P_range: Span) -> Iterator[tuple[Span, Span]]:
    """What is left of the window on each side of the obstacle, the largest first, and then with wider margins."""
    for T_margin, P_margin in MARGINS:
        shares = {(side, P_range): share for side, share in _sides(T_range, obstacle.T, T_margin)}
        shares |= {(T_range, side): share for side, share in _sides(P_range, obstacle.P, P_margin)}
        yield from sorted((window for window in shares if shares[window] > 0), key=shares.__getitem__)[::-1]
    # The window is too small to keep clear of it. So move it to where the fluid is warmer.
    cold, warm = rounded((1.1 * obstacle.T, 1.1 * obstacle.T + T_range[1] - T_range[0] + 1), 3)
    yield (cold, warm), P_range


def _sides(span: Span, at: float, margin: float) -> Iterator[tuple[Span, float]]:
    """The parts of a range below and above a value, each with its share of the range."""
    below, above = rounded((at / margin, at * margin), 3)
    for low, high in ((span[0], below), (above, span[1])):
        yield (low, high), float(np.log(high / low) / np.log(span[1] / span[0]))
