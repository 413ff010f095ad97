"""Checking what papermill passed in. It only warns of a misspelt name, and often passes numbers as text."""

import ast
from itertools import pairwise
from typing import Any

from ..errors import InputError, check_choice
from ..numerics.arrays import finite


def _assigned(cell: str) -> list[str]:
    try:
        return [ast.unparse(s.targets[0]) for s in ast.parse(cell).body if isinstance(s, ast.Assign)]
    except SyntaxError:  # IPython's own syntax, or a cell that failed
        return []


def check_names(*known: str) -> None:
    """Raise if papermill was given a parameter that this notebook does not have.

    papermill's cell is headed "# Parameters", and runs between the cell of defaults and the first call of this.
    A student's own cell with that heading runs at another time, and so is not checked.
    """
    from IPython import get_ipython

    shell = get_ipython()
    history = shell.user_ns["In"][:-1] if shell else []
    if any("check_names(" in cell for cell in history):
        return
    for defaults, cell in pairwise(history):
        if cell.startswith("# Parameters\n") and known[0] in _assigned(defaults):
            for name in _assigned(cell):
                check_choice("parameter", name, known)


def number(value: Any, name: str, low: float, high: float) -> float:
    try:
        result = float(
            finite(float(value) if isinstance(value, str) else value, name, "its unit", positive=False)
        )
    except (TypeError, ValueError):
        raise InputError(f"{name} must be one plain number; got {value!r:.80}.") from None
    if not low <= result <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}; got {result:g}. Check its unit.")
    return result


def literal(value: Any) -> Any:
    """A dict that `-p` has passed as text."""
    if isinstance(value, str) and value.lstrip().startswith("{"):
        try:
            return ast.literal_eval(value.strip())
        except (ValueError, SyntaxError):
            raise InputError(
                f"Cannot read {value[:80]!r} as a dict; write it as {{'C1': 90, 'C2': 10}}."
            ) from None
    return value
