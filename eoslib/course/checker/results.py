"""Is a student's result the right one? First its form must be right, and then its numbers."""

from typing import Any

import numpy as np

from .problem import Problem


def is_numeric(value: Any) -> bool:
    return (
        isinstance(value, int | float | complex | np.number | np.ndarray)
        and np.asarray(value).dtype.kind in "iufc"
    )


def wrong_form(got: Any, wanted: Any) -> str:
    """What is wrong with the kind of thing that was returned, whatever its value; or ""."""
    if got is None:
        return (
            "It returned nothing. End it with return; print is not enough. If the"
            " return is inside a loop, the loop ran out without converging."
        )
    if isinstance(wanted, tuple):
        if not (isinstance(got, tuple | list) and len(got) == len(wanted)):
            return f"Return {len(wanted)} values, separated by commas."
        return next(filter(None, map(wrong_form, got, wanted)), "")
    if isinstance(wanted, list):
        return "" if isinstance(got, list) else "Return a list."
    if isinstance(wanted, np.ndarray) and isinstance(got, tuple | list):
        return "Return a numpy array, not a list: np.array(...) makes one."
    if not is_numeric(got):
        return f"It returned a {type(got).__name__} where a number belongs."
    faults = [
        (
            np.iscomplexobj(got) and not np.iscomplexobj(wanted),
            "Your result is complex. Keep the real values, and take .real of them.",
        ),
        (
            np.iscomplexobj(wanted) and not np.iscomplexobj(got),
            "An imaginary part is lost. Use numpy's functions, without abs, float or math.",
        ),
        (
            np.ndim(got) and not np.ndim(wanted),
            "Return one number, not an array. If the array has just one entry, [0] takes it out.",
        ),
        (
            np.shape(got) != np.shape(wanted),
            f"The result should be an array of shape {np.shape(wanted)}, and yours has {np.shape(got)}.",
        ),
    ]
    return next((advice for is_found, advice in faults if is_found), "")


def same(got: Any, wanted: Any, problem: Problem) -> bool:
    """Whether two results agree, in their form and to the problem's tolerance."""
    if isinstance(wanted, tuple | list):
        sequence = isinstance(got, tuple | list) or (isinstance(got, np.ndarray) and got.ndim > 0)
        return sequence and len(got) == len(wanted) and all(same(g, w, problem) for g, w in zip(got, wanted))
    if isinstance(wanted, BaseException):
        return type(got) is type(wanted)
    if isinstance(wanted, str):
        return isinstance(got, str) and got == wanted
    return (
        is_numeric(wanted)
        and not wrong_form(got, wanted)
        and np.allclose(got, wanted, problem.rtol, problem.atol, equal_nan=True)
    )
