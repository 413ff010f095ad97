"""The problem sets. Their text, numbers and solutions are all in their notebooks, whose originals this file reads.

A problem is three cells:
- its statement, which marks each given number as <span data-draw="NAME LOW HIGH STEP">NUMBER</span>;
- the answer cell, which ends in check("NAME", answer);
- the folded solution. The first line of its code sets the givens. A comment after it sets `key`, for the check.
"""

import json
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ..errors import check_choice
from ..running import originals
from . import program
from .checker import student_file
from .checker.feedback import Feedback
from .checker.numeric import Key, judge_number

__all__ = ["check", "find_my_eos", "require"]

GIVEN = re.compile(r'<span data-draw="(\w+) (\S+) (\S+) (\S+)">(.*?)</span>')


@dataclass(frozen=True)
class SetProblem:
    set_up: str  # the cell that imports from my_eos
    statement: str
    solution: str

    @property
    def givens(self) -> dict[str, float]:
        return {name: float(number) for name, *_, number in GIVEN.findall(self.statement)}

    def draw(self, rng: np.random.Generator) -> dict[str, float]:
        """Other givens, from the ranges that the statement allows."""
        givens = {}
        for name, *limits, _ in GIVEN.findall(self.statement):
            low, high, step = map(float, limits)
            givens[name] = round(low + step * int(rng.integers(round((high - low) / step) + 1)), 6)
        return givens

    def variant(self, rng: np.random.Generator) -> tuple[dict[str, float], Key]:
        """Other givens and their key, which the answer that is printed in the problem set does not fit."""
        printed = self.key(self.givens).right
        while True:
            key = self.key(givens := self.draw(rng))
            if all(abs(printed / right - 1) > 2 * key.tolerance for right in (key.right, *key.also)):
                return givens, key

    def text(self, givens: Mapping[str, float]) -> str:
        return GIVEN.sub(lambda given: f"{givens[given[1]]:g}", self.statement)

    def code(self, givens: Mapping[str, float]) -> str:
        working = self.solution.split("```")[1].removeprefix("python\n").partition("\n")[2]
        return f"{', '.join(givens)} = {', '.join(f'{value:g}' for value in givens.values())}\n{working}"

    def key(self, givens: Mapping[str, float]) -> Key:
        """Run the solution, on our functions so that a student's fault cannot move the answer."""
        namespace: dict[str, Any] = {"Key": Key}
        exec(self.set_up.replace("from my_eos ", f"from {program.__name__} "), namespace)
        exec(self.code(givens), namespace)
        exec(self.solution.partition("<!--")[2].partition("-->")[0], namespace)
        return namespace["key"]


@cache
def problems_of(lesson: str) -> dict[str, SetProblem]:
    notebook = json.loads(originals.original(f"problems/{lesson}.ipynb"))  # nbformat is slow to import
    cells = ["".join(cell["source"]) for cell in notebook["cells"]]
    set_up = next(cell for cell in cells if re.search("(?m)^from my_eos import", cell))
    return {
        answer.split('"')[1]: SetProblem(set_up, statement, solution)
        for statement, answer, solution in zip(cells, cells[1:], cells[2:])
        if answer.startswith("answer = None")
    }


def all_problems() -> dict[str, SetProblem]:
    sets = (problems_of(Path(name).stem) for name in originals.names("problems/*"))
    return {name: problem for problems in sets for name, problem in problems.items()}


def check(name: str, answer: Any) -> Feedback:
    """Feedback on the answer to a problem."""
    problems = all_problems()
    check_choice("problem", name, problems)
    return judge_number(answer, lambda: problems[name].key(problems[name].givens))


def require(answer: Any, *key: Any) -> None:
    """For an assignment: fail, with the hint that `check` would give, unless the answer fits the fields of a Key."""
    if (feedback := judge_number(answer, lambda: Key(*key))).status != "right":
        raise AssertionError(feedback.message)


def find_my_eos(*names: str) -> None:
    """Let the notebook import the student's my_eos.py, with ours lent for any of these that is not yet right."""
    here, beside_the_lessons = Path("my_eos.py"), Path("..", "my_eos.py")
    student_file.FILE = here if here.exists() else beside_the_lessons
    sys.path.insert(0, str(student_file.FILE.parent.resolve()))
    module = sys.modules["my_eos"] = ModuleType("my_eos")  # a new one, as the file may have grown since
    try:
        exec(compile(student_file.read(), student_file.FILE, "exec"), vars(module))
    except Exception as error:
        print(f"{student_file.FILE} cannot be imported ({error}). Mend it, and run this cell again.")
    vars(module).update(student_file.best(names))
