"""What the checker knows about one exercise."""

import ast
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng

from .. import program
from .literals import literal

Cases = dict[str, tuple]  # arguments, by what is special about them
# Text of the solution, what is typed instead, and the hint. The checker runs the edit and recognises its results.
Mistake = tuple[str, str, str]

BRACKETS = "Python reads a / R * T as (a / R) * T. Put R * T in brackets."
LOG10 = "np.log", "np.log10", "The logarithm is the natural one, np.log."


class EndlessLoop(BaseException):
    """Not an Exception, so that a student's own `except Exception` cannot swallow it."""


@dataclass(frozen=True)
class Problem:
    name: str
    inputs: Callable[[Generator], Cases]  # every draw has each of the function's hard cases
    mistakes: list[Mistake]
    rtol: float = 1e-3  # allows for a rounded R or constant
    atol: float = 0
    # Advice from the result, the right result and the arguments, however the function is written; or "".
    diagnose: Callable[[Any, Any, tuple], str] | None = None
    slight: Mistake | None = None  # one that stays within the tolerance, and is known by its exact results

    def draw(self, rng: Generator) -> Cases:
        """Inputs with the six digits that a verdict or an assignment shows, so that they can be typed in again."""
        return eval(literal(self.inputs(rng)), {"np": np})

    @cached_property
    def cases(self) -> Cases:
        """The lesson's inputs."""
        return self.draw(default_rng([1, *self.name.encode()]))

    @property
    def ours(self) -> Callable[..., Any]:
        return getattr(program, self.name)

    @cached_property
    def solution(self) -> str:
        """Its source as a student would type it, without type annotations."""

        def plain(match: re.Match[str]) -> str:
            header: Any = ast.parse(f"{match[0]} ...").body[0]
            return f"def {header.name}({', '.join(argument.arg for argument in header.args.args)}):"

        return re.sub(r"def \w+\(.*?\) -> [^:]*:", plain, inspect.getsource(self.ours), flags=re.DOTALL)

    def edited(self, mistake: Mistake, R: float) -> Callable[..., Any]:
        """The solution with this mistake in it, and with the student's R."""
        namespace: dict[str, Any] = vars(program) | {"R": R}
        exec(self.solution.replace(*mistake[:2]), namespace)
        return namespace[self.name]


def exercise(*mistakes: Mistake, **options: Any) -> Callable[[Callable[[Generator], Cases]], Problem]:
    """A decorator that makes a Problem from a function that draws inputs. That function has the exercise's name."""
    return lambda inputs: Problem(inputs.__name__, inputs, list(mistakes), **options)
