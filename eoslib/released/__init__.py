"""Everything that is kept only for notebooks and programs that were written against an earlier release.

Nothing new should use this folder. Its modules, and those that have moved, are imported under their old names.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {  # those that a release's notebooks or manual used
    "parameters": "running.parameters",
    "course.explorers": "released.explorers",
    "course.parameters": "course.own_gas",
    "course.running": "course.notebooks",
    "papers.polynomials": "polynomials.cubics",
    "papers.table": "report.tabulation",
    "papers.ch4_co2_figures": "released.ch4_co2_figures",
}


class OldNames:
    """Python asks this for a module that it cannot find."""

    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "eoslib" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"eoslib.{MOVED[module.__name__.partition('.')[2]]}")
