"""What a person waits for: a slider's move, and `eoslib state` on many samples."""

import inspect
import io
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

import eoslib
from eoslib.course import program
from eoslib.course.lessons.lesson1 import figures as lesson1
from eoslib.course.lessons.lesson2 import figures as lesson2
from eoslib.course.lessons.lesson3 import figures as lesson3
from eoslib.course.lessons.lesson4 import figures as lesson4
from eoslib.course.lessons.lesson5 import figures as lesson5
from eoslib.course.lessons.lesson6 import figures as lesson6
from eoslib.papers.reproduction import PAPERS
from eoslib.paths import DATA, NOTEBOOKS
from eoslib.plots.sliders import Explorer, Fractions

from .timing import race

# Each set of sliders in a paper's notebook: the paper, and which of its sets.
PAPER_SLIDERS = {
    "paper: isotherms": ("camisea", 0),
    "paper: calculator": ("ch4_co2", 0),
    "paper: Table 3": ("low_temperature", 0),
    "paper: isobar": ("low_temperature", 1),
}


def every_explorer() -> dict[str, Callable[[], Explorer]]:
    found: dict[str, Callable[[], Explorer]] = {
        name: f
        for lesson in (lesson1, lesson2, lesson3, lesson4, lesson5, lesson6)
        for name, f in vars(lesson).items()
        if inspect.isfunction(f) and f.__annotations__.get("return") is Explorer
    }
    found["own_model"] = partial(lesson6.own_model, lesson_model())
    return found | {name: partial(paper_explorer, name) for name in PAPER_SLIDERS}


def run_method(paper: str, edits: Mapping[str, str] | None = None, **parameters: Any) -> dict[str, Any]:
    """The variables of a paper's notebook once its method has run, in this process. `edits` replace text."""
    import nbformat

    namespace: dict[str, Any] = {"display": lambda shown: None}
    with warnings.catch_warnings():  # the notebook sets a filter
        for cell in nbformat.read(NOTEBOOKS / "papers" / f"{paper}.ipynb", 4).cells:
            tags = cell.metadata.get("tags", [])
            if cell.cell_type == "code" and "not-in-report" not in tags:
                for old, new in (edits or {}).items():
                    cell.source = cell.source.replace(old, new)
                exec(cell.source, namespace)
            if "parameters" in tags:
                namespace |= parameters
    return namespace


def paper_explorer(name: str, **parameters: Any) -> Explorer:
    import nbformat

    paper, index = PAPER_SLIDERS[name]
    cells = nbformat.read(NOTEBOOKS / "papers" / f"{paper}.ipynb", 4).cells
    calls = [cell.source for cell in cells if cell.cell_type == "code" and "sliders(" in cell.source]
    return eval(calls[index], run_method(paper, **parameters))


def lesson_model() -> Any:
    """The class that the last lesson writes, taken from the lesson itself."""
    import nbformat

    namespace = vars(program) | {"eoslib": eoslib, "Mixture": eoslib.Mixture}
    for cell in nbformat.read(NOTEBOOKS / "06_your_own_equation.ipynb", 4).cells:
        if "model" in cell.metadata.get("tags", []):
            exec(cell.source, namespace)
    return namespace["TranslatedPR"]


def _move(control: Any, values: Any) -> None:
    control.value = next(values)


def _render(explorer: Explorer) -> None:
    explorer.figure.savefig(io.BytesIO(), format="png")


def sliders() -> None:
    print(
        "\nA slider's move, each at a quarter and a half of its"
        f" range\n{'':20}{'slowest slider':>22}{'move (ms)':>11}{'render (ms)':>13}{'ratio':>7}"
    )
    for name, build in every_explorer().items():
        explorer, slowest = build(), (0.0, 0.0, 0.0, "")
        controls = [
            c
            for control in explorer.controls.values()
            for c in (control.sliders.values() if isinstance(control, Fractions) else [control])
        ]
        for control in (c for c in controls if hasattr(c, "step")):
            for share in (0.25, 0.5):
                value = control.min + share * (control.max - control.min)
                values = cycle([value, value + control.step])
                runners = {"move": partial(_move, control, values), "render": partial(_render, explorer)}
                move, render = (seconds for seconds, _ in race(dict(runners), 6).values())
                slowest = max(slowest, (move / render, move, render, control.description))
            explorer.reset()
        print(f"{name:20}{slowest[3]:>22}{1e3 * slowest[1]:11.0f}{1e3 * slowest[2]:13.0f}{slowest[0]:7.2f}")


def many_samples() -> None:
    print("\neoslib state --csv, start-up included")
    for count in (2000, 10_000, 20_000):
        amounts = np.random.default_rng(0).dirichlet([80, 7, 3, 1, 0.5, 2, 2], count) * 100
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "samples.csv")
            np.savetxt(path, amounts, "%.4f", ",", header="C1,C2,C3,nC4,C6+,N2,CO2", comments="")
            command = [
                sys.executable,
                "-m",
                "eoslib",
                "state",
                str(path),
                "-T",
                "280K",
                "-P",
                "50bar",
                "--csv",
            ]
            seconds = race(
                {"state": partial(subprocess.run, command, check=True, capture_output=True)}, 2, 20
            )["state"][0]
        print(f"{count:7,} samples: {seconds:5.1f} s, {1e3 * seconds / count:.2f} ms each")


def _report(*options: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        command = ["report", str(DATA / "examples" / "gas.csv"), "-T", "25 C", "-P", "30 atm", "--out", out]
        subprocess.run([sys.executable, "-m", "eoslib", *command, *options], check=True, capture_output=True)


def reports() -> None:
    print("\neoslib report, from start to exit")
    runners = {"the ranking": _report} | {paper: partial(_report, "--paper", paper) for paper in PAPERS}
    for name, (seconds, _) in race(dict(runners), 3, 120).items():
        print(f"{name:20}{seconds:5.1f} s")


if __name__ == "__main__":
    sliders()
    many_samples()
    reports()
