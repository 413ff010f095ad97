"""Running a student's function on a problem's inputs, and saying what went wrong."""

import copy
import inspect
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from types import FunctionType
from typing import Any

import numpy as np

from .advice import advise, is_numeric
from .catalog import PROBLEMS
from .feedback import Feedback
from .inspection import from_library, gas_constant, is_stub, rebound
from .problem import EndlessLoop, Problem

MAX_LINES = 1_000_000  # with the calls that they make; several times what the slowest worked solution needs
TELLING = 12  # the first so many inputs tell apart the mistakes that agree up to the first failure
RIGHT_RESULTS: dict[str, Any] = {}  # by the text of the call. The site brings those of the lessons with it.


def run(function: Any, arguments: tuple) -> Any:
    """The function's result, or the exception that it raised."""
    lines = 0

    def count(frame: Any, event: str, _: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines > MAX_LINES:
            raise EndlessLoop
        return count if frame.f_globals is function.__globals__ else None

    previous = sys.gettrace()
    sys.settrace(count)
    try:
        with warnings.catch_warnings(action="ignore"):
            return function(*arguments)
    except (Exception, EndlessLoop) as error:
        return error
    finally:
        sys.settrace(previous)


def right_result(problem: Problem, arguments: tuple) -> Any:
    """The worked solution's result. Its loops are bounded, so it runs without the guard against endless ones."""
    if (call := problem.name + literal(arguments, 17)) not in RIGHT_RESULTS:
        try:
            RIGHT_RESULTS[call] = problem.ours(*copy.deepcopy(arguments))
        except ValueError as no_answer:
            RIGHT_RESULTS[call] = no_answer
    return RIGHT_RESULTS[call]


def same(got: Any, wanted: Any, problem: Problem) -> bool:
    """Whether two results agree, in their form and to the problem's tolerance."""
    if isinstance(wanted, BaseException):
        return type(got) is type(wanted)
    if isinstance(wanted, str):
        return isinstance(got, str) and got == wanted
    if isinstance(wanted, tuple | list):
        sequence = isinstance(got, tuple | list) or (isinstance(got, np.ndarray) and got.ndim > 0)
        return sequence and len(got) == len(wanted) and all(same(g, w, problem) for g, w in zip(got, wanted))
    return (
        is_numeric(got)
        and is_numeric(wanted)
        and np.shape(got) == np.shape(wanted)
        and np.iscomplexobj(got) == np.iscomplexobj(wanted)
        and np.allclose(got, wanted, problem.rtol, problem.atol, equal_nan=True)
    )


def literal(value: Any, digits: int = 6) -> str:
    """A value as a student would type it."""
    if isinstance(value, np.ndarray | np.generic):
        return f"np.array({literal(value.tolist(), digits)})" if value.ndim else literal(value.item(), digits)
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {literal(item, digits)}' for key, item in value.items())}}}"
    if isinstance(value, tuple | list):
        items = ", ".join(literal(item, digits) for item in value)
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, float):
        return repr(float(f"{value:.{digits}g}"))
    return f"{value:.{digits}g}" if isinstance(value, complex) else repr(value)


def _outcome(function: Any, got: Any) -> str:
    if not isinstance(got, BaseException):
        return f"{literal(got):.400}"
    if isinstance(got, EndlessLoop):
        return "no result: it was stopped"
    frames = [
        f for f in traceback.extract_tb(got.__traceback__) if f.filename == function.__code__.co_filename
    ]
    line = f"\n          in the line: {frames[-1].line}" if frames and frames[-1].line else ""
    return f"{type(got).__name__}: {got!s:.200}{line}"


@dataclass(frozen=True)
class Trial:
    label: str
    arguments: tuple
    got: Any
    wanted: Any
    changed_arguments: bool


def trials(problem: Problem, function: Any, cases: Mapping[str, tuple]) -> Iterator[Trial]:
    """Run the function on each input. Ours replace the other functions that it calls, so no fault counts twice."""
    alone = rebound(function, {name: other.ours for name, other in PROBLEMS.items() if name != problem.name})
    for label, arguments in cases.items():
        given = copy.deepcopy(arguments)
        got, wanted = run(alone, given), right_result(problem, arguments)
        yield Trial(label, arguments, got, wanted, literal(given, 17) != literal(arguments, 17))


def _explains(problem: Problem, edit: Callable[..., Any], tried: Iterable[Trial]) -> bool:
    for trial in tried:
        result = run(edit, copy.deepcopy(trial.arguments))
        if isinstance(result, BaseException) and repr(result) != repr(trial.got):
            return False  # many mistakes end in the same kind of error
        if not same(trial.got, result, problem):
            return False
    return True


def _usual_mistake(problem: Problem, function: Any, tried: list[Trial]) -> str:
    """The hint for the edit of the solution that gives the same results, if there is one."""
    edits = {hint: problem.edited(old, new, gas_constant(function)) for old, new, hint in problem.mistakes}
    hints = [hint for hint, edit in edits.items() if _explains(problem, edit, tried)]
    if len(hints) > 1:
        more = list(islice(trials(problem, function, problem.cases), TELLING))
        hints = [hint for hint in hints if _explains(problem, edits[hint], more)] or hints
    return hints[0] if hints else ""


def _slight_mistake(problem: Problem, function: Any, tried: list[Trial]) -> tuple[str, list[Trial]]:
    """The hint for a known mistake that stays within the tolerance, and the trials up to the one that shows it."""
    exact = replace(problem, rtol=problem.rtol / 1000)
    for old, new, hint in problem.slight:
        if _explains(exact, problem.edited(old, new, gas_constant(function)), tried):
            for count, trial in enumerate(tried, 1):
                if not same(trial.got, trial.wanted, replace(problem, rtol=problem.rtol / 100)):
                    return hint, tried[:count]
    return "", tried


def _not_yet(problem: Problem, function: Any, tried: list[Trial], total: int, hint: str) -> Feedback:
    last = tried[-1]
    names = inspect.signature(problem.ours).parameters
    call = ", ".join(f"{name}={literal(value)}" for name, value in zip(names, last.arguments))
    return Feedback(
        "mistake" if hint else "wrong",
        f"✗ Not yet. {hint or advise(problem, function, last.arguments, last.got, last.wanted)}\n"
        f"Input {len(tried)} of {total} ({last.label}):\n  {problem.name}({call})\n"
        f"  yours:  {_outcome(function, last.got)}\n  right:  {literal(last.wanted)}",
    )


def _refusal(problem: Problem, function: Any) -> Feedback | None:
    """Why the function cannot be tried at all."""
    if not isinstance(function, FunctionType):
        return Feedback("wrong", f"✗ {problem.name} should be a function, written with def.")
    if borrowed := ", ".join(from_library(function)):
        return Feedback(
            "mistake",
            f"✗ That relies on eoslib, through {borrowed}. Use only its arguments, numpy, R and your functions.",
        )
    names = list(inspect.signature(problem.ours).parameters)
    try:
        inspect.signature(function).bind(*names)
    except TypeError:
        return Feedback("wrong", f"✗ Keep the first line as it was: def {problem.name}({', '.join(names)}):")
    return None


def judge(
    problem: Problem, function: Callable[..., Any], cases: Mapping[str, tuple] | None = None
) -> Feedback:
    """The verdict on a function, from these inputs or the lesson's."""
    if refusal := _refusal(problem, function):
        return refusal
    cases, tried = cases or problem.cases, []
    for trial in trials(problem, function, cases):
        tried.append(trial)
        if (trial.got is None and is_stub(function)) or isinstance(trial.got, NotImplementedError):
            return Feedback("untried", "Not tried yet: replace the ... with your code, and run it again.")
        if trial.changed_arguments:
            return Feedback(
                "mistake", "✗ It changes an array that it was given. Write x = x / 2, not x /= 2."
            )
        if not same(trial.got, trial.wanted, problem):
            return _not_yet(problem, function, tried, len(cases), _usual_mistake(problem, function, tried))
    hint, tried = _slight_mistake(problem, function, tried)
    if hint:
        return _not_yet(problem, function, tried, len(cases), hint)
    return Feedback("right", f"✓ Right on all {len(tried)} inputs.")
