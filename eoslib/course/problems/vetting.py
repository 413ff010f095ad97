"""Trying all of a teacher's problems before anything is built from them."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any

from numpy.random import default_rng

from ...errors import InputError
from ..checker.catalog import PROBLEMS
from ..checker.keys import KEYS
from .finding import SOLUTION, problems_in
from .problem import SetProblem

NAME = re.compile("[A-Za-z][A-Za-z0-9_]{0,49}")
DRAWS = 20  # of each graded problem, besides the two ends of its ranges


def _vet_name(problem: SetProblem, earlier: dict[str, SetProblem]) -> None:
    """The site stores a student's answers by these names."""
    if not NAME.fullmatch(problem.name):
        raise problem.fault(problem.answer_cell, "give it a short name of plain letters, digits and _ only.")
    if problem.name in (*earlier, *PROBLEMS, *KEYS, "capstone_report", "student"):
        other = earlier[problem.name].notebook if problem.name in earlier else "the course"
        raise problem.fault(problem.answer_cell, f"{other} uses this name too. Give each problem its own.")


def _vet_graded(problem: SetProblem, public: list[SetProblem]) -> None:
    """Any student may draw any of its numbers, and none may find its solution on the site."""
    for other in public:
        if other.givens.keys() == problem.givens.keys() and other.code(other.givens) == problem.code(
            other.givens
        ):
            raise problem.fault(problem.solution_cell, f"{other.notebook} would show students this solution.")
    problem.key({name: given.at(0) for name, given in problem.ranges.items()})
    problem.key({name: given.at(given.stops - 1) for name, given in problem.ranges.items()})
    for seed in range(DRAWS):
        problem.key(problem.draw(default_rng(seed)))


def _vet_cells(path: Path, cells: list[Any], problems: list[SetProblem]) -> None:
    """No problem may be missed, and in a graded set no remark on a solution may pass for the next statement."""
    solutions = {number for problem in problems for number in problem.solutions}
    texts = {k: cell.source.strip() for k, cell in enumerate(cells, 1) if cell.cell_type == "markdown"}
    for before, number in pairwise([0, *filter(texts.get, texts)]):
        if number not in solutions and SOLUTION.match(texts[number]):
            raise InputError(
                f"{path}, cell {number}: this solves no problem. Before it go a Markdown cell with the statement,"
                ' and then a code cell that ends in check("a_new_name", answer).'
            )
        if path.parent.name == "graded" and before in solutions and not texts[number].startswith("#"):
            raise InputError(
                f"{path}, cell {number}: students would see this. If it starts a problem, give it a heading."
                " If it is part of the last solution, move it into that cell."
            )
    if not problems:
        raise InputError(f"{path} has no problem in it. Write one, or move it out of the course.")


def _vet_lesson(path: Path, cells: list[Any], ours: list[Any]) -> None:
    """The keys of a lesson's own exercises are in the package, so they cannot follow a change of numbers."""
    shipped = problems_in("", ours)
    for name, exercise in problems_in(str(path), cells).items():
        if name in shipped and exercise.solutions and shipped[name].solutions:
            theirs, usual = (
                set(re.findall(r"\b\d[\d.]*", each.working)) for each in (exercise, shipped[name])
            )
            if theirs != usual:
                remedy = (
                    "a lesson's exercise keeps our numbers. Put them back, and set yours in a problem set."
                )
                raise exercise.fault(exercise.solution_cell, remedy)


def vet(
    notebooks: dict[str, Any], sets: dict[str, dict[str, SetProblem]], ours: dict[str, Any], folder: Path
) -> None:
    """Raise an InputError at the first fault. The graded sets come after those that students can read."""
    earlier, public = dict[str, SetProblem](), list[SetProblem]()
    for name in notebooks.keys() & ours.keys() - sets.keys():
        _vet_lesson(folder / name, notebooks[name].cells, ours[name].cells)
    for name, problems in sets.items():
        for problem in problems.values():
            problem.key(problem.givens)
            _vet_name(problem, earlier)
            earlier[problem.name] = problem
            if name.startswith("graded/"):
                _vet_graded(problem, public)
            else:
                public.append(problem)
        _vet_cells(folder / name, notebooks[name].cells, [*problems.values()])
