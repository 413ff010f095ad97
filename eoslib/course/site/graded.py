"""A graded set's page. It is made from the statements alone, so it can hold no solution, hint or answer."""

import re
from typing import Any

from nbformat.v4 import new_markdown_cell

from ..at_hand import IMPORTS
from ..folder import Course, for_students
from ..problems.givens import GIVEN
from ..problems.problem import SetProblem
from ..problems.solving import own_statements

AT_HAND = set(re.findall(r"\w+", IMPORTS))


def _cell(problem: SetProblem) -> Any:
    """graded.js fills in each student's numbers."""
    statement = GIVEN.sub(r'<span data-given="\1"></span>', for_students(problem.statement))
    set_up = [line for line in own_statements(problem.set_up) if set(re.findall(r"\w+", line)) - AT_HAND]
    ranges = {name: (given.low, given.step, given.stops) for name, given in problem.ranges.items()}
    about = {"name": problem.name, "unit": problem.unit, "ranges": ranges, "setUp": "\n".join(set_up)}
    return new_markdown_cell(statement, metadata={"graded": about})


def graded_cells(course: Course, name: str) -> list[Any]:
    introduction = [new_markdown_cell(for_students(text)) for text in course.introduction(name)]
    return [*introduction, *map(_cell, course.graded[name].values())]
