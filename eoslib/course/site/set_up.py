"""A numeric exercise may use what its lesson has defined. A page has not run the lesson, so it gets those as code."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from ...fluids.components import Component
from ...fluids.mixture import Mixture
from ...models.base import Model
from ..checker.catalog import PROBLEMS
from ..checker.inspection import global_names, names_in_source, needs
from ..checker.literals import literal

ALWAYS_THERE = {"np", "R", "eoslib", "Mixture", "component", "model", "brentq", "quad", "answer", *PROBLEMS}


def given_names(statement: str, solution: str) -> list[str]:
    """The names that the solution reads but does not set, and the longer ones that only the statement quotes."""
    code = "".join(re.findall("(?s)```python\n(.*?)```", solution))
    as_function = compile(f"def solution():\n pass\n{textwrap.indent(code, ' ')}", "<solution>", "exec")
    quoted = re.findall(r"(?<![.\w])[a-zA-Z]\w\w+", " ".join(re.findall("`(.*?)`", statement)))
    return sorted({*global_names(as_function)} | {*quoted} - {*re.findall(r"\w+", code)})


def code_for(names: list[str], notebook: Mapping[str, Any]) -> str:
    """Statements that define these names as the notebook has them, with all that its functions need."""
    values = {name: notebook[name] for name in names if name in notebook.keys() - ALWAYS_THERE}
    for value in list(values.values()):
        if isinstance(value, FunctionType):
            values |= needs(value, names_in_source)
    values = {name: value for name, value in values.items() if name not in ALWAYS_THERE}
    constants = [
        f"{name} = {_typed(value)}"
        for name, value in values.items()
        if not (callable(value) or isinstance(value, ModuleType))
    ]
    functions = [
        inspect.getsource(value).strip() for value in values.values() if isinstance(value, FunctionType)
    ]
    return "\n\n".join(filter(None, ["\n".join(constants), *functions]))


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
        return (
            f"np.rec.fromrecords({literal(table.to_numpy().tolist(), 12)}, names={list(table)}).view(Table)"
        )
    if dataclasses.is_dataclass(value):
        names = (name for name in dir(value) if not name.startswith("_"))
        return f"SimpleNamespace({', '.join(f'{name}={_typed(getattr(value, name))}' for name in names)})"
    return literal(value, 12)
