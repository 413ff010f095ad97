"""One problem of a set, with its key for any givens."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError
from ..checker.numeric import Key
from .givens import GIVEN, Given, marked_in, repeated_in, with_givens, written
from .solving import solve

CODE = re.compile(r"(?s)```\w* *\n(.*?)```")
COMMENT = re.compile(r"(?s)<!--(.*?)-->")
PRIME = 2**61 - 1
MAX_DRAWS = 100  # in search of a variant that has another answer


@dataclass
class SetProblem:
    """A cell's number counts all the notebook's cells, from 1."""

    name: str
    notebook: str
    set_up: str  # the cell that imports `check`
    statement: str
    statement_cell: int
    answer_cell: int
    unit: str
    solutions: dict[int, str] = field(default_factory=dict)  # by cell; there should be one

    def fault(self, cell: int, text: str) -> InputError:
        return InputError(f"{self.notebook}, cell {cell}, problem {self.name}: {text}")

    @contextmanager
    def _blaming(self, cell: int, circumstances: str = "") -> Iterator[None]:
        try:
            yield
        except SyntaxError as error:
            raise self.fault(cell, f"{error.msg}, in `{(error.text or '').strip()}`.") from None
        except (TypeError, ValueError) as error:
            raise self.fault(cell, f"{error}{circumstances}") from None

    @property
    def solution_cell(self) -> int:
        if not self.solutions:
            raise self.fault(
                self.answer_cell,
                "no worked solution follows. Add a Markdown cell that has <details>, and inside that a ```python"
                " block that sets `answer`. Then save the notebook.",
            )
        if len(set(self.solutions.values())) > 1:
            also = f"cell {min(self.solutions)} solves a problem of this name too. Give each its own name."
            raise self.fault(max(self.solutions), also)
        return min(self.solutions)

    @property
    def solution(self) -> str:
        return self.solutions[self.solution_cell]

    @property
    def working(self) -> str:
        return "".join(map(textwrap.dedent, CODE.findall(self.solution)))

    @property
    def ranges(self) -> dict[str, Given]:
        with self._blaming(self.statement_cell):
            return marked_in(self.statement)

    @property
    def givens(self) -> dict[str, float]:
        return {name: given.printed for name, given in self.ranges.items()}

    def draw(self, rng: np.random.Generator) -> dict[str, float]:
        """Other givens, from the ranges that the statement allows."""
        return {name: given.at(int(rng.integers(given.stops))) for name, given in self.ranges.items()}

    def numbers_for(self, student: str) -> dict[str, float]:
        """A student's own givens on the site. student.js draws the same, with no secret and no Python.

        The problem's name plays no part, so a number that a later problem repeats keeps its value.
        """
        givens = {}
        for name, given in self.ranges.items():
            seed = int.from_bytes(f"{student} {name} {given.stops}".encode())
            givens[name] = given.at(pow(seed, 3, PRIME) % given.stops)  # cubing scatters names that are alike
        return givens

    def variant(self, rng: np.random.Generator, kept: dict[str, float]) -> tuple[dict[str, float], Key]:
        """Other givens and their key. If the ranges allow it, the problem set's printed answer does not fit."""
        printed = self.key(self.givens).right
        for _ in range(MAX_DRAWS if self.givens.keys() - kept else 1):
            key = self.key(givens := self.draw(rng) | kept)
            if all(abs(printed / right - 1) > 2 * key.tolerance for right in (key.right, *key.also)):
                break
        return givens, key

    def text(self, givens: Mapping[str, float]) -> str:
        return GIVEN.sub(lambda given: written(givens[given[1]]), self.statement)

    def code(self, givens: Mapping[str, float]) -> str:
        printed = self.givens
        with self._blaming(self.solution_cell):
            return with_givens(self.working, repeated_in(self.working, printed), givens)

    def key(self, givens: Mapping[str, float]) -> Key:
        """Run the solution, and then the comment that has its hints."""
        hints = [textwrap.dedent(text) for text in COMMENT.findall(self.solution) if "Key(" in text]
        code = "\n".join([self.code(givens), *(hints or ["key = Key(answer)"])])
        numbers = ", ".join(f"{name} = {written(value)}" for name, value in givens.items())
        with self._blaming(self.solution_cell, f" The givens were {numbers}." if givens else ""):
            return solve(self.set_up, code)
