"""The student's own program: each function that passes is saved in my_eos.py, for later cells and lessons."""

import ast
import inspect
import io
import re
import textwrap
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ...errors import InputError, check_choice
from ...running.writing import publish
from .catalog import PROBLEMS
from .feedback import Feedback
from .inspection import global_names, needs, rebound
from .judging import judge, literal

FILE = Path("my_eos.py")  # beside the notebook
HEADER = '"""My equation-of-state program. The course saves a function here each time that it passes its check."""\n'
attempts: dict[str, tuple[Any, str]] = {}  # the latest in this kernel, with its status


def _import(start: str, value: Any, name: str) -> str:
    return f"{start} {name}" if name == value.__name__ else f"{start} {value.__name__} as {name}"


def _definition(name: str, value: Any, notebook: dict[str, Any]) -> str:
    """A statement that gives `name` its value, outside the notebook."""
    if isinstance(value, ModuleType):
        return _import("import", value, name)
    if getattr(value, "__globals__", None) is notebook:
        return textwrap.dedent(inspect.getsource(value)).strip()
    if callable(value):
        module = ".".join(part for part in (value.__module__ or "").split(".") if not part.startswith("_"))
        return _import(f"from {module} import", value, name)
    return f"{name} = {literal(value, 17)}"


def _defines(statement: ast.stmt) -> str:
    if isinstance(statement, ast.Import | ast.ImportFrom) and len(statement.names) == 1:
        return statement.names[0].asname or statement.names[0].name
    if isinstance(statement, ast.Assign):
        return ast.unparse(statement.targets[0])
    return getattr(statement, "name", "")


def _with(text: str, name: str, definition: str) -> str:
    """The file's text with one definition replaced or added. All else, the student's notes too, is kept."""
    lines = text.splitlines()
    for statement in ast.parse(text).body:
        if _defines(statement) == name:
            lines[statement.lineno - 1 : statement.end_lineno] = definition.splitlines()
            return "\n".join(lines) + "\n"
    return f"{text.rstrip()}\n\n\n{definition}\n"


@lru_cache(maxsize=100)
def _saved(text: str, name: str, inputs: int | None = None) -> Any:
    """The saved function of this name, if it loads and passes. It may be tried on only the first few inputs."""
    namespace: dict[str, Any] = {"__name__": FILE.stem}
    try:
        exec(compile(text, FILE, "exec"), namespace)
    except Exception:
        return None
    cases = dict(islice(PROBLEMS[name].cases.items(), inputs))
    with redirect_stdout(io.StringIO()):  # the student has seen what it prints
        is_right = name in namespace and judge(PROBLEMS[name], namespace[name], cases).status == "right"
    return namespace[name] if is_right else None


def _text() -> str:
    return FILE.read_text("utf-8-sig", "surrogateescape") if FILE.is_file() else HEADER


def _definitions(text: str, name: str, function: Any) -> dict[str, str]:
    """The source of a function and of all that it needs. A helper is renamed if the file has another of its name."""
    values, notebook = {"np": np} | needs(function) | {name: function}, function.__globals__
    taken = {_defines(statement): ast.dump(statement) for statement in ast.parse(text).body}
    names = {other: other for other in values}
    for other in values.keys() & taken.keys() - {name, "np", "R"}:
        if taken[other] != ast.dump(ast.parse(_definition(other, values[other], notebook)).body[0]):
            names[other] = f"{other}_for_{name}"
    found = {}
    for other, value in values.items():
        definition = _definition(names[other], value, notebook)
        if getattr(value, "__globals__", None) is notebook:
            definition = re.sub(r"(?<![.\w])\w+", lambda word: names.get(word[0], word[0]), definition)
        found[names[other]] = definition
    return found


def save(name: str, function: Any) -> str:
    """Add a function, and what it needs, to the file. Returns a sentence that says how that went."""
    try:
        text = _text()
        for other, definition in _definitions(text, name, function).items():
            text = _with(text, other, definition)
        if _saved(text, name, inputs=10) is None:  # it has just passed on all; this shows that it moved whole
            return f"It is not saved, as it does not pass inside {FILE}. Later lessons will use ours."
        publish(FILE.parent, {FILE.name: text.encode("utf-8", "surrogateescape")})
    except (OSError, SyntaxError, ValueError, AttributeError, InputError) as error:
        return f"It could not be saved in {FILE} ({error}). Mend that file or move it away, and run this cell again."
    unwritten = PROBLEMS.keys() - set(map(_defines, ast.parse(text).body))
    if lent := ", ".join(sorted(unwritten.intersection(global_names(function.__code__)))):
        return f"It is saved in {FILE}. The course lends it {lent}, but on its own that file needs yours too."
    return f"It is saved in {FILE}."


def check_and_save(name: str, function: Any) -> Feedback:
    feedback = judge(PROBLEMS[name], function)
    is_right = feedback.status == "right"
    # A copy, so that a helper or a constant that is redefined later cannot change what has passed.
    attempts[name] = rebound(function, {}) if is_right else None, feedback.status
    saved = f" {save(name, function)}" if is_right else ""
    return replace(feedback, message=feedback.message + saved, solution=PROBLEMS[name].solution)


def functions_in(text: str) -> dict[str, dict[str, Any]]:
    """For each function of the course: its `source` in this file, after its helpers', and whether it `passes`."""
    statements = {_defines(statement): statement for statement in ast.parse(text).body}

    def with_helpers(name: str, found: list[str]) -> list[str]:
        found.append(name)
        for node in ast.walk(statements[name]):
            if isinstance(node, ast.Name) and node.id in statements.keys() - {
                *found,
                *PROBLEMS,
                "np",
                "brentq",
            }:
                with_helpers(node.id, found)
        return found

    def described(name: str) -> dict[str, Any]:
        needed = with_helpers(name, []) if name in statements else []
        parts = [ast.get_source_segment(text, statements[each]) for each in statements if each in needed]
        return {"source": "\n\n\n".join(map(str, parts)), "passes": bool(needed and _saved(text, name))}

    return {name: described(name) for name in PROBLEMS}


def _best(name: str, ours: dict[str, str]) -> Callable[..., Any]:
    """The student's function if it is right. Otherwise ours, with the reason noted in `ours`."""
    function, status = attempts.get(name, (None, "untried"))
    if status == "untried":
        function = _saved(text := _text(), name)
        status = "right" if function else "broken" if f"def {name}(" in text else "untried"
    if status != "right" or function is None:
        reasons = {"untried": "not written yet", "broken": f"the one in {FILE} fails"}
        ours[name] = reasons.get(status, "not right yet")
        return PROBLEMS[name].ours
    earlier = list(PROBLEMS)[: list(PROBLEMS).index(name)]
    called = {other: _best(other, ours) for other in global_names(function.__code__) if other in earlier}
    return rebound(function, {other: problem.ours for other, problem in PROBLEMS.items()} | called)


def use(*names: str) -> Any:
    """The student's functions of these names. Where one is not yet right, say so and give ours."""
    ours: dict[str, str] = {}
    for name in names:
        check_choice("function", name, PROBLEMS)
    functions = [_best(name, ours) for name in names]
    if yours := [name for name in names if name not in ours]:
        print(f"Using your {', '.join(yours)}.")
    say_why(ours)
    return functions[0] if len(functions) == 1 else tuple(functions)


def say_why(ours: dict[str, str]) -> None:
    """Name the functions that are ours, with the reason for each."""
    for reason in dict.fromkeys(ours.values()):
        print(f"Using ours for {', '.join(name for name in ours if ours[name] == reason)}: {reason}.")
