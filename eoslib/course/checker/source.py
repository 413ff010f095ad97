"""The text of my_eos.py: putting a function into it with all that it needs, and taking one out."""

import ast
import inspect
import re
import textwrap
from types import ModuleType
from typing import Any

import numpy as np

from .catalog import PROBLEMS
from .inspection import is_helper, names_in_source, needs
from .literals import literal


def _name_set_by(statement: ast.stmt) -> str:
    if isinstance(statement, ast.Import | ast.ImportFrom) and len(statement.names) == 1:
        return statement.names[0].asname or statement.names[0].name
    if isinstance(statement, ast.Assign):
        return ast.unparse(statement.targets[0])
    return getattr(statement, "name", "")


def _statements(text: str) -> dict[str, ast.stmt]:
    """By the name that each defines. Of two with one name, the later counts, as it does in Python."""
    return {_name_set_by(statement): statement for statement in ast.parse(text).body}


def _definition(name: str, value: Any, function: Any, renamed: dict[str, str]) -> str:
    """A statement that gives `name` the value that it has in the function's notebook."""
    if is_helper(value, function):
        source = textwrap.dedent(inspect.getsource(value)).strip()
        return re.sub(r"(?<![.\w])\w+", lambda word: renamed.get(word[0], word[0]), source)
    if not (callable(value) or isinstance(value, ModuleType)):
        return f"{name} = {literal(value, 17)}"
    imported = name if name == value.__name__ else f"{value.__name__} as {name}"
    if isinstance(value, ModuleType):
        return f"import {imported}"
    module = ".".join(part for part in (value.__module__ or "").split(".") if not part.startswith("_"))
    return f"from {module} import {imported}"


def _with_definition(text: str, name: str, definition: str, before: str = "") -> str:
    """The text with one definition replaced or added. All else, the student's notes too, is kept."""
    statements, lines = _statements(text), text.splitlines()
    if old := statements.get(name):
        lines[old.lineno - 1 : old.end_lineno] = definition.splitlines()
    elif before and (user := statements.get(before)):
        lines.insert(user.lineno - 1, f"{definition}\n\n")
    else:
        return f"{text.rstrip()}\n\n\n{definition}\n"
    return "\n".join(lines) + "\n"


def _clashes(old: ast.stmt, definition: str) -> bool:
    """Whether the definition would change what other functions rely on. A rounded gas constant does not."""
    both = {ast.unparse(old), ast.unparse(ast.parse(definition))}
    return len(both) > 1 and not all(text.startswith("R = 8.314") for text in both)


def with_function(text: str, name: str, function: Any) -> str:
    """The text with a function and all that it needs. A helper is renamed if the text has another of its name."""
    needed = needs(function, names_in_source)
    # A default value must be defined before its function, so constants go first, and a helper before its callers.
    helpers = {other: needed.pop(other) for other in [*needed][::-1] if is_helper(needed[other], function)}
    values = {"np": np} | needed | helpers | {name: function}
    taken, renamed = _statements(text), {}
    for other in values.keys() & taken.keys() - {name, "np"}:
        if _clashes(taken[other], _definition(other, values[other], function, {})):
            renamed[other] = f"{other}_for_{name}"
    for other, value in values.items():
        new_name = renamed.get(other, other)
        text = _with_definition(text, new_name, _definition(new_name, value, function, renamed), before=name)
    return text


def with_the_rest(text: str, other: str) -> str:
    """The text, followed by whatever the other text defines and it does not."""
    for name, statement in _statements(other).items():
        if name and name not in _statements(text):
            text = _with_definition(text, name, str(ast.get_source_segment(other, statement)))
    return text


def function_in(text: str, name: str) -> str:
    """A function's source together with its helpers', or "" if the text has no such function."""
    statements = _statements(text)
    needed = [name] if name in statements else []
    for each in needed:  # the list grows as helpers are found
        used = {node.id for node in ast.walk(statements[each]) if isinstance(node, ast.Name)}
        needed += used & statements.keys() - {*needed, *PROBLEMS, "np", "brentq"}
    parts = [ast.get_source_segment(text, statements[each]) for each in statements if each in needed]
    return "\n\n\n".join(map(str, parts))
