"""What a problem set's notebook calls. The check reads that notebook, so it follows a teacher's edits."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import InputError, unknown
from ..running import originals
from .checker.feedback import Feedback
from .checker.numeric import Key, judge_number
from .checker.student_file import find_my_eos
from .problems.finding import problems_in
from .problems.problem import SetProblem

__all__ = ["check", "find_my_eos", "require"]

# A kernel starts in its notebook's folder. Under papermill it starts where the command was typed.
NEARBY = (
    "*.ipynb",
    "problems/*.ipynb",
    "graded/*.ipynb",
    "notebooks/problems/*.ipynb",
    "notebooks/graded/*.ipynb",
)
OWN_PROBLEM = (
    "If it is your own, put its statement in a Markdown cell before this one, save the notebook, and run it from"
    " its own folder."
)


@cache
def problems_of(lesson: str) -> dict[str, SetProblem]:
    """Those of one of our own sets, as it was shipped."""
    name = f"problems/{lesson}.ipynb"
    return problems_in(name, json.loads(originals.original(name))["cells"])


def all_problems() -> dict[str, SetProblem]:
    sets = (problems_of(Path(name).stem) for name in originals.names("problems/*"))
    return {name: problem for problems in sets for name, problem in problems.items()}


def _saved_in(paths: Iterable[Path], name: str) -> list[SetProblem]:
    found = []
    for path in sorted(paths):
        with suppress(OSError, ValueError, KeyError, TypeError):  # it is no notebook, or has no such problem
            found.append(problems_in(str(path), json.loads(path.read_bytes())["cells"])[name])
    return found


def _problem(name: str) -> SetProblem:
    """From the notebook that Jupyter says is running, or else from those nearby, or else our own."""
    running = _saved_in([Path(os.environ.get("JPY_SESSION_NAME", ""))], name)
    nearby = _saved_in((path for pattern in NEARBY for path in Path().glob(pattern)), name)
    solved = [each for each in running if each.solutions] or [each for each in nearby if each.solutions]
    if len({(str(each.givens), each.solution) for each in solved}) > 1:
        places = " and ".join(f"{each.notebook}, cell {each.answer_cell}" for each in solved)
        raise InputError(f"Problem {name} differs between {places}. Rename one, or move its notebook away.")
    if solved:
        return solved[0]
    ours = all_problems().get(name)
    for unsolved in running or nearby:
        if not ours or unsolved.givens not in ({}, ours.givens):  # else only the solution was deleted
            return unsolved
    if not ours:
        raise unknown("problem", name, all_problems(), OWN_PROBLEM)
    return ours


def check(name: str, answer: Any) -> Feedback:
    """Feedback on the answer to a problem. A faulty problem is an InputError, even before it is tried."""
    problem = _problem(name)
    key = problem.key(problem.givens)
    return judge_number(answer, lambda: key)


def require(answer: Any, *key: Any) -> None:
    """For an assignment: fail, with the hint that `check` would give, unless the answer fits the fields of a Key."""
    if (feedback := judge_number(answer, lambda: Key(*key))).status != "right":
        raise AssertionError(feedback.message)
