"""Finding the problems in a notebook, among whatever answers, notes and trials a student has added."""

import re
from typing import Any

from .problem import SetProblem

SET_UP = re.compile(r"problem_sets import [^#]*\bcheck\b")
CHECK = re.compile(r"""(?m)^[^#\n]*\bcheck\(\s*["'](?P<name>[^"'\n]+)["'](?P<usual>,\s*answer\s*\))?""")
SOLUTION = re.compile(r"(?s)<details.*```.*\banswer\b.*```")
UNIT = re.compile(r"(?m)^answer *=.*?# *(.*)")


def _checks(code: dict[int, str]) -> dict[int, str]:
    """The name that each cell checks. Beside a usual check("name", answer), any other call is a student's trial."""
    calls = [(number, call) for number, source in code.items() for call in CHECK.finditer(source)]
    usual = {call["name"] for _, call in calls if call["usual"]}
    return {
        number: call["name"] for number, call in reversed(calls) if call["usual"] or call["name"] not in usual
    }


def problems_in(notebook: str, cells: list[Any]) -> dict[str, SetProblem]:
    """Each problem by its name. Nothing is run, and a fault shows only when its own problem is used."""
    sources = {number: "".join(cell["source"]) for number, cell in enumerate(cells, 1)}
    code = {number: source for number, source in sources.items() if cells[number - 1]["cell_type"] == "code"}
    checks, problems = _checks(code), dict[str, SetProblem]()
    set_up, texts, unsolved = "", dict[int, str](), None
    for number, source in sources.items():
        if number not in code and unsolved and SOLUTION.search(source):
            unsolved.solutions[number] = source
            texts, unsolved = {}, None
        elif cells[number - 1]["cell_type"] == "markdown":
            texts[number] = source
        elif (name := checks.get(number)) in problems:  # a pasted cell, or a name that is used twice
            unsolved = unsolved or problems[name]
        elif name and texts:
            place = min((k for k, text in texts.items() if "data-draw" in text), default=max(texts))
            unit = "".join(UNIT.findall(source)[-1:]).strip()
            problems[name] = SetProblem(
                name, notebook, set_up, "\n\n".join(texts.values()), place, number, unit
            )
            texts, unsolved = {}, problems[name]
        elif not set_up and SET_UP.search(source):
            set_up, texts = source, {}
    return problems
