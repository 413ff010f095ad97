"""Judging an answer that is one number."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .feedback import Feedback

CLOSE = 0.05  # of the answer, or of its change from where it started
PASCAL = "That is in Pa. The question asks for bar."
IDEAL = "That is the ideal gas's answer."
SRK = "That is what SRK gives. The question asks for PR."


class Key(NamedTuple):
    right: float
    mistakes: Sequence[tuple[float, str]] = ()
    also: tuple[float, ...] = ()  # what follows from the lesson's own constants, if they are not ours
    start: float = 0  # for an answer such as an outlet temperature, "close" is judged on the change from here
    tolerance: float = 0.002
    advice: str = "Check the method, and the units at each step."


def excluding(right: float, rival: float, finest: float) -> float:
    """A tolerance narrow enough to reject another model's answer, but no narrower than `finest`."""
    return min(Key(right).tolerance, max(abs(rival - right) / 2, finest) / abs(right))


def judge_number(answer: Any, solve: Callable[[], Key]) -> Feedback:
    """Every numeric answer is judged here. `solve` is called only once there is an answer to judge."""
    if answer is None or answer is ...:
        return Feedback(
            "untried", "Not tried yet: replace None with your answer, and run the cell again.", solve=solve
        )
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, Real) or not math.isfinite(answer):
        return Feedback("wrong", f"✗ The answer should be one finite number; this is {answer!r:.60}.")
    key = solve()
    if any(math.isclose(answer, right, rel_tol=key.tolerance) for right in (key.right, *key.also)):
        return Feedback("right", "✓ Right.")
    for value, hint in key.mistakes:
        if math.isclose(answer, value, rel_tol=key.tolerance):
            return Feedback("mistake", f"✗ Not yet. {hint}")
    if abs(float(answer) - key.right) <= CLOSE * abs(key.right - key.start):
        return Feedback("close", "≈ Close. Give four digits, and check the method and the constants.")
    return Feedback("wrong", f"✗ Not yet. {key.advice}")
