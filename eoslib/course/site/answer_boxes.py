"""A page checks a number with no Python, so every verdict on it is worked out in advance."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from IPython.display import display

from ...errors import beyond_range
from ..checker.numeric import CLOSE, Key, judge_number
from .set_up import code_for, given_names

ANSWER_MIME = "application/vnd.eoslib.answer+json"


def verdicts(key: Key) -> list[tuple[float | None, str, str]]:
    """The number line, cut wherever the verdict can change: each stretch's upper end, status and message."""
    near = CLOSE * abs(key.right - key.start)
    edges = {key.right - near, key.right + near}
    for value in (key.right, *key.also, *(value for value, _ in key.mistakes)):
        edges |= {value * (1 - key.tolerance), value / (1 - key.tolerance)}
    ends = sorted(map(float, edges))
    inside = [ends[0] - 1, *((low + high) / 2 for low, high in pairwise(ends)), ends[-1] + 1]
    replies = [judge_number(value, lambda: key) for value in inside]
    return [(end, reply.status, reply.message) for end, reply in zip([*ends, None], replies)]


def show_box(untried: Any, names: list[str], notebook: Mapping[str, Any]) -> None:
    """Put in the cell's output all that its box needs. `untried` is the Feedback on an answer of None."""
    with beyond_range():
        key = untried.solve()
    box = {"text": f"{key.right:.5g}", "setUp": code_for(names, notebook), "verdicts": verdicts(key)}
    display({ANSWER_MIME: box}, raw=True)


def add_boxes(cells: list[Any]) -> None:
    """Make each answer cell of a notebook end in `show_box`."""
    for statement, cell, solution in zip(cells, cells[1:], cells[2:]):
        if cell.source.startswith("answer = None"):
            call, names = cell.source.splitlines()[-1], given_names(statement.source, solution.source)
            cell.source += f"\nfrom {__name__} import show_box\nshow_box({call}, {names}, globals())"
