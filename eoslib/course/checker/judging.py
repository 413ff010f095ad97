"""Running a student's function on a problem's inputs, and saying what went wrong."""

import copy
import inspect
import itertools
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from types import FunctionType
from typing import Any

from .advice import advise
from .catalog import PROBLEMS
from .feedback import Feedback
from .inspection import from_library, gas_constant, is_stub, jumps_on_the_spot, rebound
from .literals import literal
from .problem import EndlessLoop, Mistake, Problem
from .results import same

MAX_LINES = 1_000_000  # with the calls that they make; several times what the slowest worked solution needs
TELLING = 12  # the first so many inputs tell apart the mistakes that agree up to the first failure
RIGHT_RESULTS: dict[str, Any] = {}  # by the text of the call. The site brings those of the lessons with it.


def run(function: Any, arguments: tuple, max_lines: int = MAX_LINES) -> Any:
    """The function's result, or the exception that it raised."""
    lines = itertools.count(1)

    def count(frame: Any, event: str, _: Any) -> Any:
        if next(lines) > max_lines:
            raise EndlessLoop("it was stopped")
        if frame.f_globals is not function.__globals__:
            return None
        if event == "call":
            frame.f_trace_opcodes = jumps_on_the_spot(frame.f_code)
        return count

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


def _outcome(function: Any, got: Any) -> str:
    if not isinstance(got, BaseException):
        return f"{literal(got):.400}"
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


def _is_made(mistake: Mistake, problem: Problem, function: Any, tried: list[Trial]) -> bool:
    """Whether the solution, with this mistake in it, gives the student's results."""
    edit = problem.edited(mistake, gas_constant(function))
    for trial in tried:
        result = run(edit, copy.deepcopy(trial.arguments))
        # Many mistakes end in the same kind of error, so its words must agree too.
        is_other_error = isinstance(result, BaseException) and repr(result) != repr(trial.got)
        if is_other_error or not same(trial.got, result, problem):
            return False
    return True


def _usual_mistake(problem: Problem, function: Any, tried: list[Trial]) -> str:
    """The hint for the edit of the solution that gives the same results, if there is one."""
    made = [mistake for mistake in problem.mistakes if _is_made(mistake, problem, function, tried)]
    if len(made) > 1:
        more = list(itertools.islice(trials(problem, function, problem.cases), TELLING))
        made = [mistake for mistake in made if _is_made(mistake, problem, function, more)] or made
    return made[0][-1] if made else ""


def _not_yet(problem: Problem, function: Any, tried: list[Trial], total: int) -> Feedback:
    last, hint = tried[-1], _usual_mistake(problem, function, tried)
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
        return Feedback(
            "wrong",
            f"✗ There is no function {problem.name}. Write it with def, and keep its first line as it was.",
        )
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
            return _not_yet(problem, function, tried, len(cases))
    exact = replace(problem, rtol=problem.rtol / 1000)
    if problem.slight and _is_made(problem.slight, exact, function, tried):  # judge again, so that it shows
        strict = replace(problem, mistakes=[problem.slight], slight=None, rtol=problem.rtol / 100)
        return judge(strict, function, cases)
    return Feedback("right", f"✓ Right on all {len(tried)} inputs.")


def require(exercise: str, function: Callable[..., Any], *inputs: tuple) -> None:
    """For an assignment: fail unless the function is right on the lesson's inputs, and on any others given."""
    hidden = {f"hidden input {k}": arguments for k, arguments in enumerate(inputs, 1)}
    feedback = judge(PROBLEMS[exercise], function, PROBLEMS[exercise].cases | hidden)
    if feedback.status != "right":
        raise AssertionError(feedback.message)
    print(feedback.message)
