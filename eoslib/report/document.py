"""What every report has: its notebook's parameters, read and checked, and sections to save as a page."""

import os
import platform
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__
from ..errors import reading_parameters
from ..files.compositions import read_analyses, read_assumptions
from ..files.kij_text import read_kij
from ..properties.display import escape
from ..running.parameters import literal, one_of, text
from ..running.quoting import csv_text
from ..running.writing import Output
from .page import Section, document
from .request import ANSWER, NOTEBOOK, RECORD, Conditions, choose, file_names, measurements_for
from .wording import fluid_name

TEXTS = "name", "sheet", "column", "measured", "measured_sheet", "measured_column"  # of the parameters
PATHS = "gas", "measured"


def _typed(value: Any) -> str:
    """A parameter as it would be typed on the command line."""
    if isinstance(value, dict):
        return ", ".join(f"{name}={_typed(item)}" for name, item in value.items())
    return f"{value:.8g}" if isinstance(value, float) else str(value)


class Document:
    """A report's inputs and its page, built section by section. docs/reports.md describes the parameters."""

    @reading_parameters()
    def __init__(self, **parameters: Any) -> None:
        p = parameters | {key: text(parameters[key], key) for key in TEXTS if key in parameters}
        paths = {
            key: os.path.expanduser(p[key]) for key in PATHS if isinstance(p.get(key), str | os.PathLike)
        }
        self.parameters, self.input_files = p, list(paths.values())
        self.conditions = Conditions.of(p)
        analyses = read_analyses(
            literal(paths.get("gas", p["gas"])),
            p["basis"] or None,
            p["normalize"] in (True, "true"),
            read_assumptions(literal(p["assume"])),
            **{key: p[key] for key in ("sheet", "column") if p.get(key)},
        )
        p["sample"] = one_of(p["sample"], "sample", [analysis.name for analysis in analyses])
        analysis = choose(analyses, p["sample"])
        analysis.name = p["name"] or analysis.name
        analysis.notes = analysis.notes if p["notes"] is None else list(p["notes"])
        self.analysis, self.gas = analysis, analysis.mixture()
        self.fluid = fluid_name(analysis.amounts) + " by mass" * (
            analysis.basis == "mass" and len(analysis.amounts) > 1
        )
        self.measurements = (
            measurements_for(paths["measured"], analysis.name, p) if p.get("measured") else None
        )
        self.kij = read_kij(literal(p.get("kij")), [analysis])[0]
        self.sections: dict[str, Section] = {}

    def section(self, title: str, kind: str = "") -> Section:
        """A new section. It replaces one of the same title, so that a cell can be run again."""
        self.sections[title] = Section(title, kind)
        return self.sections[title]

    def composition(self) -> Section:
        section = self.section("The composition, and what was assumed")
        analysis, used = self.analysis, dict(zip(self.gas.names, 100 * self.gas.fractions))
        rows = [
            [*((None, np.nan) if k else (label, 100 * amount)), c.name, used.pop(c.name, np.nan)]
            for label, amount in analysis.amounts.items()
            for k, (c, _) in enumerate(analysis.blend(label).parts)
        ]
        columns = ["as read", f"read ({analysis.basis} %)", "component", "used (mole %)"]
        section.table("composition", pd.DataFrame(rows, columns=columns), 6)
        molar_mass = f"The molar mass is {1000 * self.gas.molar_mass:.3f} g/mol."
        section.bullets([*analysis.notes, *self.conditions.notes, molar_mass])
        return section

    def inputs(self) -> Section:
        section = self.section("Inputs and versions")
        given = {
            key: value
            for key, value in self.parameters.items()
            if value not in (None, "", {}, [], False) and key != "notes"
        }
        given |= {"eoslib": __version__, "Python": platform.python_version(), "numpy": np.__version__}
        section.table(
            "inputs", pd.DataFrame({"item": list(given), "value": list(map(_typed, given.values()))})
        )
        return section

    @reading_parameters()
    def check_folder(self, folder: str, paper: str = "") -> None:
        """Stop now, and not after the work, if the report would overwrite a file of the user's."""
        self._output(folder).check(file_names(paper))

    def _output(self, folder: str) -> Output:
        # A report's own notebook stays, if it is run where it lies.
        return Output(text(folder, "out"), RECORD, [*self.input_files, NOTEBOOK])

    def write(self, folder: str, subject: str) -> None:
        """Write report.html and the tables, from the sections made so far. The answer comes first."""
        # Every typed gas is called "gas", which adds nothing to a title.
        named = "" if self.analysis.name == "gas" else f"{self.analysis.name}, "
        title = f"{named}{self.fluid}: {subject}"
        sections = sorted(self.sections.values(), key=lambda section: section.kind != "answer")
        body = f"<h1>{escape(title)}</h1>\n" + "".join(section.html() for section in sections)
        files: dict[str, bytes] = {}
        for section in sections:
            files |= {
                f"{name}.csv": csv_text(table).encode("utf-8-sig") for name, table in section.tables.items()
            }
            files |= section.files
            if section.kind == "answer":
                files[ANSWER] = repr(section).strip().encode()
        # Only the command line can tell that a report is up to date, so there is no fingerprint.
        self._output(folder).write(files | {"report.html": document(title, body).encode()}, fingerprint="")
