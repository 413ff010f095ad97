"""A numeric exercise may use what its lesson has defined. A page has not run the lesson, so it gets those as code."""

import ast
import dataclasses
import inspect
import re
from collections.abc import Iterator, Mapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ...fluids.components import Component
from ...fluids.mixture import Mixture
from ...models.base import Model
from ..checker.catalog import PROBLEMS
from ..checker.inspection import needs
from ..checker.judging import literal

ALWAYS_THERE = {"np", "R", "eoslib", "Mixture", "component", "model", "brentq", "quad", "answer", *PROBLEMS}


def with_set_up(cells: list[Any]) -> Iterator[Any]:
    """A notebook's cells. Each answer cell also prints the code for the names that its exercise takes as given."""
    for k, cell in enumerate(cells):
        if cell.source.startswith("answer = None"):
            names = _given_names(cells[k - 1].source, cells[k + 1].source)
            first, call = cell.source.split("\n", 1)
            cell.source = (
                f"{first}\nfrom {__name__} import code_for\nprint(code_for({names}, globals()))\n{call}"
            )
        yield cell


def _given_names(statement: str, solution: str) -> list[str]:
    """The longer names that the statement quotes, and those that the solution reads but does not set."""
    quoted = re.findall(r"(?<![.\w])[a-zA-Z]\w\w+", " ".join(re.findall("`(.*?)`", statement)))
    nodes = list(ast.walk(ast.parse("".join(re.findall("```python\n(.*?)```", solution, re.DOTALL)))))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    return sorted(({*quoted} - attributes | {node.id for node in names}) - own)


def code_for(names: list[str], notebook: Mapping[str, Any]) -> str:
    """Statements that define these names as the notebook has them, with all that its functions need."""
    values = {name: notebook[name] for name in names if name in notebook.keys() - ALWAYS_THERE}
    for value in list(values.values()):
        if isinstance(value, FunctionType):
            defaults = re.findall(r"=(\w+)", inspect.getsource(value).partition("\n")[0])
            values |= needs(value) | {name: notebook[name] for name in defaults if name in notebook}
    values = {name: value for name, value in values.items() if name not in ALWAYS_THERE}
    constants = [
        f"{name} = {_typed(value)}"
        for name, value in values.items()
        if not (callable(value) or isinstance(value, ModuleType))
    ]
    functions = [
        inspect.getsource(value).strip() for value in values.values() if isinstance(value, FunctionType)
    ]
    imports = ["from types import SimpleNamespace"] if "SimpleNamespace" in "".join(constants) else []
    return "\n\n".join(filter(None, ["\n".join(imports + constants), *functions]))


def _typed(value: Any) -> str:
    """A value as code that needs neither pandas nor the lessons' own modules."""
    if isinstance(value, Mixture):
        return f"Mixture({literal(dict(zip(value.names, value.fractions)), 12)})"
    if isinstance(value, Component):
        return f"component({value.name!r})"
    if isinstance(value, Model):
        return f"model({value.name!r}, {_typed(value.mixture)})"
    if isinstance(value, pd.DataFrame):
        table = value.select_dtypes(np.number)
        return f"np.rec.fromrecords({literal(table.to_numpy().tolist(), 12)}, names={list(table)})"
    if dataclasses.is_dataclass(value):
        names = (name for name in dir(value) if not name.startswith("_"))
        return f"SimpleNamespace({', '.join(f'{name}={_typed(getattr(value, name))}' for name in names)})"
    return literal(value, 12)
