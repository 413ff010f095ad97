"""An nbgrader course, made from the lessons, the problem sets and the planted slip. nbgrader does the grading."""

import hashlib
import re
import secrets
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..errors import InputError
from .checker.catalog import PROBLEMS
from .checker.literals import literal
from .checker.numeric import Key
from .checker.problem import Problem
from .folder import Course, for_students, read_course
from .planted_slip import STATED, draw_slip
from .problems.givens import Given

CONFIG = """c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "eoslib"
c.ClearSolutions.code_stub = {"python": "raise NotImplementedError  # replace this line with your code"}
c.ExecutePreprocessor.timeout = 300
"""
STEPS = (  # that we add to nbgrader's own
    'c.Autograde.sanitize_preprocessors.prepend(["eoslib.course.split_cells.MendSplitCells"])',
    'c.GenerateFeedback.preprocessors.prepend(["eoslib.course.hidden_tests.KeepTestsHidden"])',
)
SECRET_FILE, SECRET_BYTES = "secret.txt", 16
INTRODUCTION = """# Assignment: {title}

Write each function below. The equations and their numbers are those of the lesson. The cell after each
function tests it on the lesson's inputs; it will also be graded on others. Do not call `eoslib` in your functions.
A function may call those that come before it in the course, and is graded as if they were right."""
SET_UP = """import numpy as np
from scipy.optimize import brentq

from eoslib import R
from eoslib.course.exercises import require"""
PROBLEMS_INTRODUCTION = """This assignment has numbers of its own. Work in the cell under each problem,
set `answer`, and keep at least four digits. The cell after it checks only that you gave a number.
Put a copy of your `my_eos.py` beside this notebook, and hand that in too. Then run the next two cells."""
ONE_NUMBER = """assert {name} is not None and np.size({name}) == 1, "Set {name} to one number."
{name} = float(np.squeeze({name}))"""
FIND = re.compile(r"from eoslib.course.problem_sets import find_my_eos\s+find_my_eos")
POINTS = {"lesson": 1, "hidden": 2, "problem": 3, "name": 2, "value": 3}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def _generator(secret: str, purpose: str) -> np.random.Generator:
    """A separate random generator for each purpose, so that visible numbers reveal nothing of the hidden ones."""
    return np.random.default_rng(list(hashlib.sha256(f"{secret} {purpose}".encode()).digest()))


def _cell(cell: Any, name: str, points: int = 0, solution: bool = False) -> Any:
    cell["id"] = name
    cell.metadata["nbgrader"] = {
        "schema_version": 3,
        "grade_id": name,
        "grade": bool(points),
        "solution": solution,
        "locked": not solution,
        "task": False,
    } | ({"points": points} if points else {})
    return cell


def _text(source: str, name: str) -> Any:
    return _cell(new_markdown_cell(for_students(source)), name)


def _solution(code: str) -> str:
    return f"### BEGIN SOLUTION\n{code}### END SOLUTION"


def _test(name: str, points: int, visible: str, hidden: str) -> Any:
    source = f"{visible}\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    return _cell(new_code_cell(source), name, points)


def _notebook(cells: list[Any]) -> Any:
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def function_tests(problem: Problem, secret: str) -> list[Any]:
    """The cells that grade a function: on the lesson's inputs, and on hidden ones."""
    name, drawn = problem.name, problem.draw(_generator(secret, problem.name)).values()
    inputs = "".join(f"    {literal(arguments)},\n" for arguments in drawn)
    hidden = f'require(\n    "{name}",\n    {name},\n{inputs})'
    return [
        _cell(new_code_cell(f'require("{name}", {name})'), f"{name}-lesson", POINTS["lesson"]),
        _test(f"{name}-hidden", POINTS["hidden"], "# Graded on other inputs.", hidden),
    ]


def problem_test(name: str, key: Key) -> Any:
    """The cell that grades `answer`."""
    hidden = f"from eoslib.course.problem_sets import require\n\nrequire(answer, *{literal(tuple(key))})"
    return _test(f"{name}-test", POINTS["problem"], ONE_NUMBER.format(name="answer"), hidden)


def assignment(taught: Course, lesson: str, secret: str) -> Any:
    """The teacher's copy of a lesson's functions."""
    introduction = INTRODUCTION.format(title=taught.title(lesson))
    cells = [_text(introduction, "introduction"), _cell(new_code_cell(SET_UP), "set-up")]
    for name, (statement, stub) in taught.functions(lesson).items():
        head, body = stub.partition("    ...")[0], textwrap.dedent(PROBLEMS[name].solution.partition("\n")[2])
        cells += [
            _text(statement, f"{name}-statement"),
            _cell(new_code_cell(head + textwrap.indent(_solution(body), "    ")), name, solution=True),
            *function_tests(PROBLEMS[name], secret),
        ]
    return _notebook(cells)


def problem_assignment(taught: Course, problem_set: str, secret: str) -> Any:
    """The teacher's copy of a problem set, with other numbers."""
    problems, (title, *advice) = taught.problems[problem_set], taught.introduction(problem_set)
    without_links = re.sub(r"(?<!!)\[(.*?)\]\(.*?\)", r"\1", title)
    find = (cell.source for cell in taught.notebooks[problem_set].cells if FIND.match(cell.source))
    set_up = re.sub("(?m)\n?^from .* import check$", "", next(iter(problems.values())).set_up)
    cells = [
        _text("\n\n".join([without_links, PROBLEMS_INTRODUCTION, *advice]), "introduction"),
        _cell(new_code_cell(next(find, "")), "find-my-eos"),
        _cell(new_code_cell(set_up), "set-up"),
    ]
    drawn: dict[tuple[str, Given], float] = {}  # so that a number keeps its value in a later problem
    for name, problem in problems.items():
        kept = {label: value for (label, given), value in drawn.items() if problem.ranges.get(label) == given}
        givens, key = problem.variant(_generator(secret, name), kept)
        drawn.update(zip(problem.ranges.items(), givens.values()))
        cells += [
            _text(problem.text(givens), f"{name}-statement"),
            _cell(new_code_cell(f"answer = None\n{_solution(problem.code(givens))}"), name, solution=True),
            problem_test(name, key),
        ]
    return _notebook(cells)


def slip_assignment(secret: str) -> Any:
    """The teacher's copy of a planted slip."""
    slip = draw_slip(_generator(secret, "slip"))
    stated = "".join(f'    "{name}": {value},\n' for name, value in STATED.items())
    rows = "".join(f"    {row},\n" for row in slip.table.tolist())
    numbers = (
        f"import numpy as np\n\nstated = {{\n{stated}}}\nx2, t, density, printed = np.array([\n{rows}]).T"
    )
    answer = _solution(f'slipped, value = "{slip.name}", {slip.value}  # {slip.kind}\n')
    named = f'assert slipped == "{slip.name}", "Another number gives the printed table."'
    valued = f'{named}\nassert abs(value - {slip.value}) <= {slip.tolerance:.3g}, "It needs another value."'
    return _notebook(
        [
            _text(slip.text, "statement"),
            _cell(new_code_cell(numbers), "numbers"),
            _cell(new_code_cell(f"slipped, value = None, None\n{answer}"), "slip", solution=True),
            _test(
                "name", POINTS["name"], 'assert slipped in stated, "Give one of the names, in quotes."', named
            ),
            _test("value", POINTS["value"], ONE_NUMBER.format(name="value"), valued),
        ]
    )


def course(secret: str, seed: int | None = None, taught: Course | None = None) -> dict[Path, Any]:
    """Each of the teacher's notebooks, by its place in nbgrader's source folder."""
    taught, ending, notebooks = taught or read_course(), "", {}
    if seed is not None:
        secret += f" {seed}"
        # Other numbers always get another name, so they cannot replace an assignment that has been handed out.
        ending = "_" + "".join(_generator(secret, "variant").choice(list("bcdfghjkmnpqrstvwxz"), 6))
        notebooks[Path(f"planted_slip{ending}", "planted_slip.ipynb")] = slip_assignment(secret)
    is_whole = seed is not None or taught.folder
    for name in taught.notebooks:
        stem = Path(name).stem
        if taught.functions(name) and (is_whole or "capstone" not in name):
            notebooks[Path(stem + ending, name)] = assignment(taught, name, secret)
        if taught.problems.get(name) and is_whole:
            kind = Path(name).parent.name  # "problems" or "graded"
            notebooks[Path(stem + ending, f"{stem}_{kind}.ipynb")] = problem_assignment(taught, name, secret)
    return notebooks


def secret_in(path: Path) -> str:
    """The folder's own, or a new one. A seed alone could be found by trying each against what is handed out."""
    secret = path.read_text("utf-8-sig").strip() if path.exists() else secrets.token_hex(SECRET_BYTES)
    if len(secret) < 2 * SECRET_BYTES:
        raise InputError(
            f"{path} is too short to be the course's secret. Restore it, or delete it to get a new one."
        )
    return secret


def course_files(folder: Path, seeds: Sequence[int | None], taught: Course) -> dict[str, bytes]:
    """All that belongs in a teacher's folder, with a variant for each seed."""
    secret = secret_in(folder / SECRET_FILE)
    texts = {SECRET_FILE: f"{secret}\n", "nbgrader_config.py": CONFIG + "\n".join(STEPS) + "\n"}
    for seed in seeds or [None]:
        for path, notebook in course(secret, seed, taught).items():
            texts[f"source/{path.as_posix()}"] = nbformat.writes(notebook)
    return {name: text.encode() for name, text in texts.items()}
