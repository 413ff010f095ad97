"""Running a worked solution to get its key. It uses our functions, so no student's fault can move the answer."""

import ast
import io
import math
import re
import traceback
from contextlib import redirect_stdout, suppress
from numbers import Real
from typing import Any

import numpy as np

from .. import program
from ..at_hand import IMPORTS
from ..checker.judging import run
from ..checker.numeric import Key

MAX_LINES = 10_000_000  # enough for about a thousand flashes
ONLY_FOR_A_NOTEBOOK = re.compile(r"(from|import) (my_eos|eoslib\.course)|find_my_eos")
UNKNOWN_NAME = (
    " Define that name in the solution, or in the cell that imports `check`. If it is a number from an earlier"
    " problem, repeat its <span> in this statement."
)


def own_statements(set_up: str) -> list[str]:
    """What a set-up cell does, apart from importing the student's program and the check."""
    with suppress(SyntaxError):
        statements = map(ast.unparse, ast.parse(re.sub(r"(?m)^[%!].*", "", set_up)).body)
        return [statement for statement in statements if not ONLY_FOR_A_NOTEBOOK.match(statement)]
    return []


def _explained(error: BaseException, code: str) -> str:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<solution>"
    ]
    advice = UNKNOWN_NAME if isinstance(error, NameError) else ""
    return (
        f"`{code.splitlines()[(lines[-1] or 1) - 1].strip()}` gives {type(error).__name__}: {error}.{advice}"
    )


def _number(value: Any, what: str) -> float:
    value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{what} must be one finite number, but it is {value!r:.60}.")
    return float(value)


def _checked(key: Any) -> Key:
    if not isinstance(key, Key):
        raise ValueError("the comment with the hints must set `key = Key(answer, [...])`.")
    if any(np.shape(np.array(pair, object)) != (2,) or not isinstance(pair[1], str) for pair in key.mistakes):
        raise ValueError('give the usual mistakes as a list of pairs: [(wrong number, "hint"), ...].')
    if _number(key.right, "`answer`") == 0 or not 0 < key.tolerance < 1:
        raise ValueError(
            "the tolerance is a share of the answer. So it must be below 1, and neither may be 0."
        )
    mistakes = [(_number(value, f"the mistake {hint!r}"), hint) for value, hint in key.mistakes]
    return Key(_number(key.right, "`answer`"), mistakes, *key[2:])


def solve(set_up: str, code: str) -> Key:
    """The `key` that the code sets. A fault in it is a ValueError or a SyntaxError."""
    namespace: dict[str, Any] = {}
    compiled = compile(code.replace("from my_eos ", f"from {program.__name__} "), "<solution>", "exec")
    with redirect_stdout(io.StringIO()):  # the solution may print its answer
        for statement in own_statements(set_up):
            with suppress(Exception):  # a student may have added it. If it is needed, the solution will fail.
                exec(statement, namespace)
        exec(f"{IMPORTS}\nfrom {program.__name__} import *\nfrom {Key.__module__} import Key", namespace)
        if error := run(eval("lambda code: exec(code, globals())", namespace), (compiled,), MAX_LINES):
            raise ValueError(_explained(error, code))
    return _checked(namespace.get("key"))
