"""What a lesson calls: `check` for an exercise, `use` for the student's functions, `agree` for a derivation."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import beyond_range, unknown
from .checker.catalog import PROBLEMS
from .checker.feedback import Feedback
from .checker.judging import require
from .checker.keys import KEYS
from .checker.numeric import judge_number
from .checker.student_file import best, check_and_save

__all__ = ["Feedback", "agree", "beyond_range", "check", "require", "use"]


def check(exercise: str, answer: Any, *state: Any) -> Feedback:
    """Feedback on a function or a number. An exercise on the student's own gas also takes that gas and its state."""
    if exercise not in (known := [*PROBLEMS, *KEYS]):
        raise unknown("exercise", exercise, known, "A problem of your own belongs in a problem set.")
    if exercise in KEYS:
        with beyond_range():
            return judge_number(answer, lambda: KEYS[exercise](*state))
    return check_and_save(exercise, answer)


def use(*names: str) -> Any:
    """The student's functions of these names. Where one is not yet right, say so and give ours."""
    functions = best(names)
    return functions[names[0]] if len(names) == 1 else tuple(functions[name] for name in names)


def agree(label: str, here: ArrayLike, library: ArrayLike, tolerance: float = 1e-3) -> None:
    """Print a value worked out in a lesson beside the library's."""
    shown = [", ".join(f"{number:.5g}" for number in np.ravel(values)) for values in (here, library)]
    agrees = np.allclose(here, library, tolerance, 0)
    print(
        f"{label} = {shown[0]}   {'✓ agrees with' if agrees else '✗ DIFFERS from'} the library's {shown[1]}"
    )
    if not agrees:
        print("  If you have changed a variable or run cells out of order, choose Run → Run All Cells.")
