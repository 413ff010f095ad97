"""A paper's notebook at work on one fluid: its parameters, and the page that its steps add to."""

from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.reference import reference_model, weaknesses
from ..equilibrium.flash_result import Flash
from ..errors import InputError, reading_parameters
from ..fluids.kij import Kij, among
from ..fluids.mixture import Mixture
from ..models import REFERENCE, model
from ..properties.contract import Range
from ..report.document import Document
from ..report.page import Footnote, Section
from ..report.request import OPTIONS
from ..report.study import operating_flash
from ..report.tabulation import Tabulation
from ..report.user_units import Units
from ..running.parameters import check_names

READING = "gas", "T", "P", "sample", "basis", "normalize", "assume", "sheet", "column", "name", "notes"
OUTSIDE, SPLIT, REFERENCE_SPLITS = "*", "†", "‡"
NO_ANSWER = "The equation has no one-phase answer."
PHASES = {"vapor": "a vapour", "liquid": "a liquid", "dense": "one dense phase"}


class Step(Section):
    """One step of a method. In the notebook it is shown with no heading, since the notebook has its own."""

    def _repr_html_(self) -> str:
        return "\n".join(self.parts)


class Case(Document):
    """`gas`, `T` (K) and `P` (Pa) are the notebook's parameters, read and checked."""

    @reading_parameters()
    def __init__(self, paper: str, notebook: Mapping[str, Any]) -> None:
        names = [name for name in (*READING, *OPTIONS[paper]) if name in notebook]  # an older copy has fewer
        for_part_2 = ("figure_dir", "hwang_table") if paper == "ch4_co2" else ("figure_dir",)
        check_names(*names, "out", *for_part_2)
        super().__init__(**{name: notebook[name] for name in names})
        self.T, self.P = self.conditions.T, self.conditions.P
        self.units: Units = self.conditions
        self.pr = model("PR", self.gas, kij=self.kij)
        self.flash = operating_flash(self.pr, self.conditions)
        self.lacking: set[str] = set()  # equations that were asked for, but have no constants for this gas
        if notebook.get("out"):
            self.check_folder(notebook["out"], paper)

    def section(self, title: str, kind: str = "") -> Section:
        self.sections[title] = Step(title, kind)
        return self.sections[title]

    @property
    def state(self) -> str:
        return f"{self.units.text('T', self.T)} and {self.units.text('P', self.P)}"

    def kij_for(self, gas: Mixture, others: float | None = None) -> Kij:
        """The `kij` parameter's pairs that are in this gas. The `others` have this value, or else the table's."""
        own = among(self.kij, gas)
        if others is None or not isinstance(own, Mapping | None):
            return own
        return dict.fromkeys(combinations(gas.names, 2), others) | dict(own or {})

    def is_at(self, gas: Mixture, T: float, P: float) -> bool:
        """Whether the parameters are this gas and state."""
        ours, theirs = (dict(zip(g.names, g.fractions.round(6))) for g in (self.gas, gas))
        return ours == theirs and np.allclose([self.T, self.P], [T, P], 1e-6)

    def range_text(self, limits: Range) -> str:
        return self.units.range_text(limits, self.gas.molar_mass)

    def show(self, section: Section, name: str, table: Tabulation, *states: str) -> None:
        """A table with these columns of its states, each doubtful value marked. It is saved as `name`.csv."""
        units = self.units
        shown = {units.heading(key): units.from_si(key, table.states[key]) for key in states}
        shown |= {
            name: units.from_si(table.quantity, values.to_numpy()) for name, values in table.values.items()
        }
        notes = [
            self.outside(name, m.range, table.outside[name], [name]) for name, m in table.equations.items()
        ]
        notes += [
            two_phase(table.two_phase, table.values),
            reference_splits(table.reference_splits, [REFERENCE]),
        ]
        section.show(pd.DataFrame(shown), 5, notes, NO_ANSWER)
        section.tables[name] = table.to_frame()

    def outside(self, name: str, limits: Range, rows: Any, headings: Collection[str]) -> Footnote:
        return Footnote(OUTSIDE, f"Outside the range of {name}: {self.range_text(limits)}.", rows, headings)

    def add_phase(self, answer: Section) -> None:
        f = self.flash
        text = f"At {self.state}, PR finds {phase_text(f)}."
        if not self.pr.range.holds_at(f.T, f.P, f.Z):
            text += f" That is outside its range, {self.range_text(self.pr.range)}."
        if f.water_fraction:
            text += " To run the method on the dry gas, leave the water out of the composition."
        if f.caution:
            text += f" Take care: {f.caution}."
        answer.text(text, "The phase.")

    def add_reference(self, answer: Section) -> None:
        """Why there is no reference, or why to trust it less than usual. Often there is nothing to say."""
        try:
            notes = [reference_model(self.gas)[1], *(f"{REFERENCE} {text}." for text in weaknesses(self.gas))]
        except InputError as error:
            notes = [f"{error.cause}, so we cannot say how far any equation is from the real fluid."]
        if any(notes):
            answer.text(" ".join(filter(None, notes)), "The reference.")

    @property
    def subject(self) -> str:
        return f"{self.fluid} at {self.state}"

    def save(self, folder: str, subject: str) -> None:
        """Write the page and its tables into the folder, unless that is empty."""
        if folder:
            composition = self.composition()
            self.sections[composition.title] = self.sections.pop(composition.title)  # it follows the results
            self.inputs()
            self.write(folder, subject)


def two_phase(rows: Any, headings: Collection[str]) -> Footnote:
    text = "The fluid splits or freezes here, so a one-phase value belongs to no real state."
    return Footnote(SPLIT, text, rows, headings)


def reference_splits(rows: Any, headings: Collection[str]) -> Footnote:
    text = f"{REFERENCE} itself finds two phases here, though PR finds one. This is its one-phase value."
    return Footnote(REFERENCE_SPLITS, text, rows, headings)


def refusal_text(f: Flash) -> str:
    return f"This state cannot be one phase: {f.reason}." if f.reason else ""


def phase_text(f: Flash) -> str:
    if f.reason:
        return "no answer"
    if f.water_fraction:
        count = "three" if f.phase == "three-phase" else "two"
        return f"{count} phases, with {100 * f.water_fraction:.3g} mol % as free water"
    if f.two_phase:
        return f"two phases, with {100 * f.liquid_fraction:.3g} mol % in the denser one"
    return PHASES[f.phase]
