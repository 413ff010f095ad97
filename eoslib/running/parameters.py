"""Checking what papermill passed in. It only warns of a misspelt name, and `-p` guesses at each type."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ..errors import InputError, check_choice
from ..numerics.arrays import finite

ASSIGNED = re.compile(r"^(\w+) *=", re.MULTILINE)  # the names that a cell of parameters sets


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
        if cell.startswith("# Parameters\n") and known[0] in ASSIGNED.findall(defaults):
            for name in ASSIGNED.findall(cell):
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


def text(value: Any, name: str) -> str:
    """A name or a path. `-p` turns 1.10 into the number 1.1, and nothing then tells what was typed."""
    if isinstance(value, float):
        raise _ask_for_text(value, name)
    return "" if value is None else str(value)


def one_of(value: Any, name: str, choices: Iterable[str]) -> str:
    """Like `text`, but a number is matched with the choice that `-p` would turn into it, as "007" into 7."""
    if type(value) not in (int, float):
        return text(value, name)
    matches = []
    for choice in choices:
        with suppress(ValueError):
            matches += [choice] if type(value)(choice) == value else []
    if len(matches) > 1:
        raise _ask_for_text(value, name, f", which could be {' or '.join(matches[:5])}")
    return matches[0] if matches else str(value)


def _ask_for_text(value: float, name: str, doubt: str = "") -> InputError:
    return InputError(
        f"`{name}` must be text, but came as the number {value}{doubt}. Pass it to papermill with -r in place of -p,"
        " or put it in quotes in a notebook or a YAML file."
    )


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
