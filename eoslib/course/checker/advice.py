"""What can be said of a wrong result that matches none of its exercise's usual mistakes."""

import inspect
import math
from typing import Any

import numpy as np

from ...fluids.ideal_gas import R
from .inspection import gas_constant, needs, reassigns
from .problem import EndlessLoop, Problem
from .results import is_numeric, wrong_form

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


def _suspects(function: Any, arguments: tuple) -> str:
    """Things in the code that often go with a wrong result, though they do not prove one."""
    outside = [name for name, value in needs(function).items() if name != "R" and is_numeric(value)]
    given = zip(inspect.signature(function).parameters, arguments)
    lost = [name for name, value in given if isinstance(value, np.ndarray) and reassigns(function, name)]
    questions = [
        (outside, "It reads {} from outside itself. Should that be one of its arguments?"),
        (lost, "It overwrites {}. Does a later line still need the array that was given?"),
    ]
    return " ".join(question.format(", ".join(names)) for names, question in questions if names)


def advise(problem: Problem, function: Any, arguments: tuple, got: Any, wanted: Any) -> str:
    if not math.isclose(theirs := gas_constant(function), R, rel_tol=2e-4):
        return f"Your R is {theirs:g}. Everything here is in SI units, where R is {R:.5g} J/(mol K)."
    failed = isinstance(got, BaseException)
    fault = "" if failed or isinstance(wanted, BaseException) else wrong_form(got, wanted)
    if not fault and problem.diagnose and (cause := problem.diagnose(got, wanted, arguments)):
        return cause
    if failed:
        fault = ADVICE.get(type(got), "Call it yourself on this input to see the whole error.")
    elif "nan" in repr(got):
        return "A nan comes from the logarithm or square root of a negative number, or from 0/0."
    advice = f"{fault} {_suspects(function, arguments)}".strip()
    return advice or "Compare your code with the equations term by term, brackets included."
