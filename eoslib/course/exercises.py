"""Checking an answer at once: not yet tried, right, a usual mistake, close, or wrong."""

import math
import warnings
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..errors import RangeWarning, check_choice
from .answers import KEYS

RIGHT, CLOSE = 0.002, 0.05  # relative differences


@dataclass(frozen=True)
class Feedback:
    status: str
    message: str

    def __repr__(self) -> str:
        return self.message


def check(exercise: str, answer: Any, *state: Any) -> Feedback:
    """Feedback on an answer. An exercise on the student's own gas also takes that gas and its state."""
    check_choice("exercise", exercise, KEYS)
    if answer is None or answer is ...:
        return Feedback("untried", "Not tried yet: replace None with your answer, and run the cell again.")
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if not isinstance(answer, Real) or not math.isfinite(answer):
        return Feedback("wrong", f"✗ The answer should be one finite number; this is {answer!r:.60}.")
    with warnings.catch_warnings(action="ignore", category=RangeWarning):
        right, mistakes = KEYS[exercise](*state)
    if math.isclose(answer, right, rel_tol=RIGHT):
        return Feedback("right", "✓ Right.")
    for value, hint in mistakes:
        if math.isclose(answer, value, rel_tol=RIGHT):
            return Feedback("mistake", f"✗ Not yet. {hint}")
    if math.isclose(answer, right, rel_tol=CLOSE):
        return Feedback(
            "close", "≈ Close, within 5 %. Check the constants and the model, and keep four digits."
        )
    return Feedback("wrong", "✗ Not yet. Check the units at each step, or open the solution below.")
