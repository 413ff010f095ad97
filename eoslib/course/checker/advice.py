"""What can be said of a wrong result that matches none of its exercise's usual mistakes."""

import inspect
import math
from typing import Any

import numpy as np

from ...fluids.ideal_gas import R
from .inspection import gas_constant, needs, reassigned
from .problem import EndlessLoop, Problem

NAN = "A nan comes from the logarithm or square root of a negative number, or from 0/0."
ADVICE: dict[type, str] = {
    NameError: "Check the spelling, and that the name is an argument or is defined before it is used.",
    TypeError: "Look for a missing * between factors, ^ in place of **, or math where an array needs numpy.",
    IndexError: "An array is shorter than you expected. There may be one root and not three.",
    ZeroDivisionError: "Something that you divide by is zero for this input.",
    ValueError: "Print the values that go into that line for this input; an array may have another length.",
    RecursionError: "The function keeps calling itself. Use a loop.",
    np.linalg.LinAlgError: "A nan or an infinity has reached np.roots. Print A and B, and trace it back from there.",
    EndlessLoop: "Its loop does not end. Use for _ in range(...), and check that each pass updates what you test.",
}


def _form(got: Any, wanted: Any) -> str:
    """What is wrong with the kind of thing that was returned, whatever its value."""
    if got is None:
        return (
            "It returned nothing. End it with return; print is not enough. If the"
            " return is inside a loop, the loop ran out without converging."
        )
    if isinstance(wanted, tuple):
        if not (isinstance(got, tuple | list) and len(got) == len(wanted)):
            return f"Return {len(wanted)} values, separated by commas."
        return next(filter(None, map(_form, got, wanted)), "")
    if isinstance(wanted, list):
        return "" if isinstance(got, list) else "Return a list."
    return _form_of_numbers(got, wanted)


def _form_of_numbers(got: Any, wanted: Any) -> str:
    if isinstance(wanted, np.ndarray) and isinstance(got, tuple | list):
        return "Return a numpy array, not a list: np.array(...) makes one."
    if not is_numeric(got):
        return f"It returned a {type(got).__name__} where a number belongs."
    if np.iscomplexobj(got) and not np.iscomplexobj(wanted):
        return "Your result is complex. Keep the real values, and take .real of them."
    if np.iscomplexobj(wanted) and not np.iscomplexobj(got):
        return "An imaginary part is lost. Use numpy's functions, without abs, float or math."
    if np.ndim(got) and not np.ndim(wanted):
        return "Return one number, not an array. If the array has just one entry, [0] takes it out."
    if np.shape(got) != np.shape(wanted):
        return f"The result should be an array of shape {np.shape(wanted)}, and yours has {np.shape(got)}."
    return ""


def is_numeric(value: Any) -> bool:
    return (
        isinstance(value, int | float | complex | np.number | np.ndarray)
        and np.asarray(value).dtype.kind in "iufc"
    )


def _suspects(function: Any, arguments: tuple) -> list[str]:
    """Things in the code that often go with a wrong result, though they do not prove one."""
    found = []
    outside = [name for name, value in needs(function).items() if name != "R" and is_numeric(value)]
    if outside:
        found.append(
            f"It reads {', '.join(outside)} from outside itself. Should that be one of its arguments?"
        )
    given = zip(inspect.signature(function).parameters, arguments)
    lost = [name for name, value in given if isinstance(value, np.ndarray) and name in reassigned(function)]
    if lost:
        found.append(
            f"It overwrites {', '.join(lost)}. Does a later line still need the array that was given?"
        )
    return found


def advise(problem: Problem, function: Any, arguments: tuple, got: Any, wanted: Any) -> str:
    if not math.isclose(theirs := gas_constant(function), R, rel_tol=2e-4):
        return f"Your R is {theirs:g}. Everything here is in SI units, where R is {R:.5g} J/(mol K)."
    failed, suspects = isinstance(got, BaseException), " ".join(_suspects(function, arguments))
    has_nan = not failed and "nan" in repr(got)
    if not (failed or isinstance(wanted, BaseException)) and (fault := _form(got, wanted)):
        return NAN if has_nan else f"{fault} {suspects}".strip()
    if problem.diagnose and (cause := problem.diagnose(got, wanted, arguments)):
        return cause
    if failed:
        general = ADVICE.get(type(got), "Call it yourself on this input to see the whole error.")
        return f"{general} {suspects}".strip()
    if has_nan:
        return NAN
    return suspects or "Compare your code with the equations term by term, brackets included."
