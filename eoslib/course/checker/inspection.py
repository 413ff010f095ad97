"""Looking inside a student's function: what it takes from its notebook, and running it with other helpers."""

import dis
import inspect
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

from ...fluids.ideal_gas import R
from .catalog import PROBLEMS


def global_names(code: CodeType) -> Iterator[str]:
    """The names that a function reads from outside itself, and the modules that it imports."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "IMPORT_NAME"):
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from global_names(instruction.argval)


def is_helper(value: Any, function: Any) -> bool:
    """Whether the value is a function from the same notebook."""
    return getattr(value, "__globals__", None) is function.__globals__


def names_in_body(function: Any) -> Iterable[str]:
    return global_names(function.__code__)


def names_in_source(function: Any) -> Iterable[str]:
    """With those of its first line, such as a default value's, which Python reads only when it is defined."""
    return global_names(compile(textwrap.dedent(inspect.getsource(function)), "<function>", "exec"))


def needs(function: Any, names_in: Callable[[Any], Iterable[str]] = names_in_body) -> dict[str, Any]:
    """What a function takes from its notebook, directly or through its helpers."""
    found: dict[str, Any] = {}
    waiting = [function]
    while waiting:
        for name in names_in(waiting.pop()):
            if name not in found and name not in PROBLEMS and name in function.__globals__:
                found[name] = function.__globals__[name]
                if is_helper(found[name], function):
                    waiting.append(found[name])
    return found


def rebound(function: Any, others: Mapping[str, Any]) -> FunctionType:
    """A copy that, with its helpers, calls `others` in place of its notebook's functions of those names."""
    namespace = function.__globals__ | dict(others)
    for name, f in (needs(function) | {function.__name__: function}).items():
        if is_helper(f, function):
            namespace[name] = FunctionType(f.__code__, namespace, f.__name__, f.__defaults__, f.__closure__)
            namespace[name].__kwdefaults__ = f.__kwdefaults__
    return namespace[function.__name__]


def is_stub(function: Any) -> bool:
    """Whether its body is only a docstring, ... or pass. Each Python compiles those in its own way, so we ask it."""

    def steps(f: Any) -> list[str]:
        return [step.opname for step in dis.get_instructions(f) if step.opname != "NOP"]

    return steps(function) == steps(lambda: None)


@lru_cache(maxsize=100)
def jumps_on_the_spot(code: CodeType) -> bool:
    """As `while True: pass` may, which then never reaches a new line."""
    return any("JUMP" in step.opname and step.argval == step.offset for step in dis.get_instructions(code))


def from_library(function: Any) -> list[str]:
    """The names through which a function reaches eoslib."""
    values = {function.__name__: function} | needs(function)
    modules = {name: name for name in global_names(function.__code__)}
    for name, value in values.items():
        modules[name] = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return [name for name, module in modules.items() if str(module).partition(".")[0] == "eoslib"]


def gas_constant(function: Any) -> float:
    """The R that a function sets for itself, or else the one that it takes from its notebook."""
    steps = list(dis.get_instructions(function))
    own = [
        load.argval
        for load, store in zip(steps, steps[1:])
        if load.opname == "LOAD_CONST"
        and store.opname.startswith("STORE")
        and store.argrepr.split(",")[0] == "R"
    ]
    value = own[0] if own else needs(function).get("R")
    return value if isinstance(value, int | float) else R


def reassigns(function: Any, name: str) -> bool:
    stores = [
        step
        for step in dis.get_instructions(function)
        if step.opname.startswith(("STORE_FAST", "STORE_DEREF"))
    ]
    # From Python 3.13, one instruction may store two names, or store one and load another.
    return any(name in step.argrepr.split(", ")[: step.opname.count("STORE")] for step in stores)
