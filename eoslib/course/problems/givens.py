"""A problem's given numbers: as its statement marks them, and as its solution's code may repeat them."""

import ast
import math
import re
from collections.abc import Mapping
from typing import NamedTuple

GIVEN = re.compile(r"""<span +data-draw=["'] *(\w+) +(\S+) +(\S+) +([^\s"']+) *["'] *>(.*?)</span>""")
FORMULA_OR_CODE = re.compile(r"(?s)(?<!\\)(\$\$?|`+)(?:(?!\n\n).)+?\1")
HOW = (
    'write each given number as <span data-draw="litres 45 60 1">50</span>. In the quotes go a name of its own,'
    " its lowest and highest values, and a step. Then comes the plain number, with its unit outside."
)


class Given(NamedTuple):
    printed: float
    low: float
    step: float
    stops: int

    def at(self, stop: int) -> float:
        return float(written(round(self.low + self.step * stop, 12)))


def written(number: float) -> str:
    return f"{number:.10g}"


def marked_in(statement: str) -> dict[str, Given]:
    marks, found = GIVEN.findall(statement), dict[str, Given]()
    for name, *texts in marks:
        try:
            low, high, step, printed = (float(text.replace("−", "-")) for text in texts)
            given = Given(printed, low, step, math.floor((high - low) / step + 1e-9) + 1)
        except (ValueError, ArithmeticError):
            raise ValueError(f"for {name}, {HOW}") from None
        if step < 0 or high < low or found.setdefault(name, given) != given:
            raise ValueError(f"for {name}, {HOW}")
    if len(marks) != statement.count("data-draw"):
        raise ValueError(HOW)
    if any("data-draw" in part[0] for part in FORMULA_OR_CODE.finditer(statement)):
        raise ValueError("a <span> cannot show inside $...$ or `...`. End that before it: $T$ = <span ...>.")
    return found


def _names_read(code: ast.AST) -> set[str]:
    return {
        node.id for node in ast.walk(code) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
    }


def repeated_in(code: str, printed: Mapping[str, float]) -> dict[str, ast.expr]:
    """The numbers to which the code first sets the givens. It must agree with the statement, and use them all."""
    tree, repeated = ast.parse(code), dict[str, ast.expr]()
    for line in (line for line in tree.body if isinstance(line, ast.Assign)):
        left, right = (getattr(side, "elts", [side]) for side in (line.targets[0], line.value))
        for name, value in zip(map(ast.unparse, left), right):
            if name in printed and not _names_read(value):
                repeated.setdefault(name, value)
    for name, number in printed.items():
        if name not in _names_read(tree):
            raise ValueError(f"the statement gives {name}, but the solution never uses that name.")
        if name in repeated and eval(ast.unparse(repeated[name])) != number:
            raise ValueError(
                f"the solution sets {name} to {ast.unparse(repeated[name])}, but the statement gives"
                f" {written(number)}. Make them agree, and save the notebook."
            )
    return repeated


def with_givens(code: str, repeated: Mapping[str, ast.expr], givens: Mapping[str, float]) -> str:
    """The code with these numbers in place of those that it repeats, and with the others set before it."""
    lines = code.encode().splitlines(keepends=True)  # ast counts its columns in bytes
    for name, old in reversed([*repeated.items()]):
        line, new = lines[old.lineno - 1], written(givens[name]).encode()
        lines[old.lineno - 1] = line[: old.col_offset] + new + line[old.end_col_offset :]
    others = [f"{name} = {written(value)}\n" for name, value in givens.items() if name not in repeated]
    return "".join(others) + b"".join(lines).decode()
