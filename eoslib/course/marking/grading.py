"""One student's marks. The tests and their points are an assignment's, and nbgrader runs and scores them.

nbgrader's gradebook holds one set of tests for a whole class, so we give each student a notebook of their own.
"""

import re
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbgrader.preprocessors import Execute
from nbgrader.utils import determine_grade

from ...errors import InputError
from ...running.execution import started_kernel
from ..assignments import POINTS, function_tests, problem_test
from ..at_hand import IMPORTS
from ..checker.catalog import PROBLEMS
from ..folder import Course
from ..problems.problem import SetProblem
from .hand_in import HandIn

TIME_LIMIT = 60  # seconds for a cell. The checker itself stops most endless loops much sooner.
RUNS = 3  # of one student's notebook; each leaves out the cell that stopped the one before
# nbgrader takes any warning for a failure, and nobody reads what the code prints.
SET_UP = f"""{IMPORTS}
import os, sys
import eoslib.course.checker.judging
sys.stdout = sys.stderr = open(os.devnull, "w")"""
OUR_REQUIRE = "from eoslib.course.checker.judging import require\n"  # the student may have one of that name
SOLVING = threading.Lock()  # a worked solution takes over the whole program's output while it runs
STUCK = "It did not end, or it stopped Python. Look for an endless loop."


@dataclass
class Mark:
    out_of: float
    points: float | None = 0  # None if it must be marked by hand
    message: str = "Not answered."
    is_notable: bool = False  # whether the teacher should hear of it


def _problem_cells(name: str, problem: SetProblem, work: HandIn) -> list[Any] | Mark:
    """The answer and its test; or the mark, if there is nothing to test."""
    givens, out_of = problem.numbers_for(work.student), POINTS["problem"]
    if not work.answers.get(name, "").strip():
        return Mark(out_of)
    if name not in work.numbers:
        return Mark(out_of, 0, "The answer could not be read as one number.", True)
    if work.givens[name] != givens:
        cause = "The name, the ID or the problem has changed since."
        return Mark(out_of, None, f"It was answered for other numbers than this student's. {cause}", True)
    try:
        return [
            new_code_cell(f"answer = float('{work.numbers[name]}')"),
            problem_test(name, problem.key(givens)),
        ]
    except InputError as fault:
        return Mark(out_of, None, str(fault), True)


def _is_done(cell: Any) -> bool:
    return not cell.source.strip() or "shell.execute_reply" in cell.metadata.get("execution", {})


def _run(cells: list[Any]) -> None:
    """Fill in the cells' outputs. A cell that gets stuck fails, and the others are run again without it."""
    set_up = new_code_cell(SET_UP)
    for _ in range(RUNS):
        notebook = new_notebook(cells=[set_up, *cells])
        for cell in notebook.cells:
            cell.metadata.pop("execution", None)
        runner = Execute(timeout=TIME_LIMIT, interrupt_on_timeout=False)
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
            started_kernel(Path(scratch)) as kernel,
            suppress(RuntimeError, TimeoutError),  # the kernel died, or a cell did not end
        ):
            runner.preprocess(notebook, {}, km=kernel)
        stuck = next((cell for cell in notebook.cells if not _is_done(cell)), None)
        if stuck is None:
            return
        if stuck is not set_up:
            stuck.outputs = [new_output("error", ename="AssertionError", evalue=STUCK, traceback=[])]
            cells = [cell for cell in cells if cell is not stuck]


def _fault(cell: Any) -> str:
    errors = (output for output in cell.outputs if output.output_type == "error")
    return next(
        (f"{error.ename}: {error.evalue:.2000}".removeprefix("AssertionError: ") for error in errors), ""
    )


def _scored(cells: list[Any]) -> Mark:
    tests = [cell for cell in cells if "nbgrader" in cell.metadata]
    out_of = sum(cell.metadata.nbgrader.points for cell in tests)
    if not all(_is_done(cell) or _fault(cell) for cell in tests):
        return Mark(out_of, None, "It was not reached, as Python was stopped too often before it.", True)
    points = sum(determine_grade(cell)[0] for cell in tests)
    message = "✓ Right." if points == out_of else next(filter(None, map(_fault, cells)), "✗ Not yet.")
    return Mark(out_of, points, message, is_notable=bool(re.search("EndlessLoop|endless loop", message)))


def grade(work: HandIn, course: Course, secret: str) -> dict[str, Mark]:
    """A mark for each graded problem and each function, by name; and for my_eos.py itself if it does not run."""
    sets = course.graded.values()
    with SOLVING:
        items = {
            name: _problem_cells(name, each, work) for problems in sets for name, each in problems.items()
        }
    # The problems come first, so that none of the student's code has run when they are judged.
    cells = [cell for own in items.values() if isinstance(own, list) for cell in own]
    cells.append(program := new_code_cell(work.program))
    # The saved functions come before the drafts, which could change a constant that they share.
    saved = re.findall(r"(?m)^(?:def )?(\w+) *[(=]", work.program)
    for name in sorted(course.all_functions, key=lambda name: name not in saved):
        draft = [] if name in saved or name not in work.code else [new_code_cell(work.code[name])]
        tests = function_tests(PROBLEMS[name], secret) if draft or name in saved else []
        for test in tests:
            test.source = OUR_REQUIRE + test.source
        cells += [*draft, *tests]
        items[name] = [*draft, *tests] or Mark(POINTS["lesson"] + POINTS["hidden"])
    _run(cells)
    marks = {name: own if isinstance(own, Mark) else _scored(own) for name, own in items.items()}
    return marks | ({"my_eos.py": Mark(0, 0, _fault(program), True)} if _fault(program) else {})
