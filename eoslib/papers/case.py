"""A paper's notebook at work on one fluid: its parameters, and the page that its steps add to."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.reference import reference_model, weaknesses
from ..equilibrium.flash_result import Flash
from ..errors import InputError, reading_parameters
from ..files.kij_text import read_kij
from ..fluids.kij import among
from ..fluids.mixture import Mixture
from ..models import REFERENCE, model, model_name
from ..models.base import Model
from ..models.cubic import CUBICS
from ..models.shift import unshifted
from ..plots.charts import Axes, Series, line_chart
from ..properties.quantities import QUANTITIES, heading
from ..report.document import Document
from ..report.page import Footnote, Link, Section
from ..report.request import OPTIONS
from ..report.study import operating_flash
from ..report.tabulation import Tabulation, short_labels
from ..report.user_units import Units
from ..running.parameters import check_names, literal

READING = "gas", "T", "P", "sample", "basis", "normalize", "assume", "sheet", "column", "name", "notes"
OUTSIDE, SPLIT, REFERENCE_SPLITS = "*", "†", "‡"
NO_ANSWER = "The equation has no one-phase answer."
SPLITS = "The fluid splits or freezes here, so a one-phase value belongs to no real state."
TRULY_SPLITS = f"{REFERENCE} itself finds two phases here. This is its one-phase value."
# For each column of a CSV file: the words that head it on the page, and the quantity whose unit it has.
HEADINGS = {quantity.column: (quantity.word, key) for key, quantity in QUANTITIES.items()} | {
    "Tc_K": ("Tc", "T"),
    "Pc_Pa": ("Pc", "P"),
    "omega": ("ω", "Z"),
    "from_ideal_pct": ("from the ideal gas", "error"),
    "from_reference_pct": (f"from {REFERENCE}", "error"),
    "Z_returns_to_1_Pa": ("Z returns to 1 at", "P"),
    "density_error_pct": ("mean deviation", "error"),
    "outlet_T_K": ("outlet T", "T"),
    "isentropic_head_J_kg": ("isentropic head", "enthalpy_per_kg"),
    "work_J_kg": ("work", "enthalpy_per_kg"),
}
PHASES = {"vapor": "a vapour", "liquid": "a liquid", "dense": "one dense phase"}


@dataclass(repr=False)
class Step(Section):
    """One step of a method: its tables and charts, and what it adds to the answer.

    Each of the `findings` is a lead and a sentence. An `obstacle` is one that goes before all the others.
    `columns` go into answer.csv, and `details` follow those of all the steps, so that no column moves.
    """

    obstacle: tuple[str, str] | None = None
    findings: list[tuple[str, str]] = field(default_factory=list)
    columns: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)

    def finds(self, lead: str, text: str = "", **columns: Any) -> None:
        self.findings.append((lead, text))
        self.columns |= columns

    def chart(self, title: str, series: Series, axes: Axes) -> None:
        """Its legend lists only what is drawn."""
        self.picture(
            line_chart(title, {label: xy for label, xy in series.items() if np.isfinite(xy[1]).any()}, axes)
        )

    def _repr_html_(self) -> str:
        """With no heading, since the notebook has its own."""
        return "\n".join(self.parts)


class Case(Document):
    """`gas`, `T` (K) and `P` (Pa) are the notebook's parameters, read and checked. `judge` decides the phases."""

    @reading_parameters()
    def __init__(self, paper: str, notebook: Mapping[str, Any]) -> None:
        names = *READING, *OPTIONS[paper]
        check_names(*names, "out", "figure_dir", *(["hwang_table"] if paper == "ch4_co2" else []))
        super().__init__(**{name: notebook[name] for name in names})
        self.T, self.P = self.conditions.T, self.conditions.P
        self.units: Units = self.conditions
        self.state = f"{self.units.text('T', self.T)} and {self.units.text('P', self.P)}"
        self.judge = model("PR", self.gas, kij=self.kij)
        self.flash = operating_flash(self.judge, self.conditions)
        self.lacking: dict[str, str] = {}  # why an equation that was asked for cannot describe this gas
        if notebook["out"]:
            self.check_folder(notebook["out"], paper)

    def step(self, title: str, kind: str = "") -> Step:
        """A new step. It replaces one of the same title, so that a cell can be run again."""
        self.sections[title] = step = Step(title, kind)
        return step

    @reading_parameters()
    def model(
        self, name: str, gas: Mixture, kij: Any = None, other_kij: float | None = None, **options: Any
    ) -> Model:
        """`eoslib.model` for your gas or a variation of it. A cubic takes `kij` in any form that the parameter does.

        The pairs that `kij` leaves out have `other_kij`, or else the table's value.
        """
        if unshifted(name := model_name(name)) in CUBICS:
            own = among(read_kij(literal(kij), [self.analysis])[0], gas)
            if other_kij is not None and isinstance(own, Mapping | None):
                own = dict.fromkeys(combinations(gas.names, 2), other_kij) | dict(own or {})
            options["kij"] = own
        return reference_model(gas)[0] if name == REFERENCE else model(name, gas, **options)

    def range_text(self, equation: Model) -> str:
        return self.units.range_text(equation.range, self.gas.molar_mass)

    def outside(self, equation: Model, rows: Any, headings: Collection[str]) -> Footnote:
        text = f"Outside the range of {equation.label}: {self.range_text(equation)}."
        return Footnote(OUTSIDE, text, rows, headings)

    def converted(self, table: Tabulation) -> Tabulation:
        """In the user's units."""
        states = {key: self.units.from_si(key, values) for key, values in table.states.items()}
        return replace(table, states=states, values=self.units.from_si(table.quantity, table.values))

    def for_page(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table of a CSV file, with words for its headings, in the user's units, and without its flags."""
        shown = {}
        for column, values in table.drop(columns=["outside_range", "two_phase"], errors="ignore").items():
            if column in HEADINGS and values.dtype == float:
                words, quantity = HEADINGS[column]
                shown[heading(words, self.units.label(quantity))] = self.units.from_si(quantity, values)
            else:
                shown[column] = values
        return pd.DataFrame(shown)

    def show_states(self, step: Step, name: str, table: Tabulation, *states: str) -> None:
        """A row for each state, with these columns of it, and each doubtful value marked. It is saved as `name`.csv."""
        own = self.converted(table)
        shown = pd.DataFrame({self.units.heading(key): own.states[key] for key in states}).join(own.values)
        notes = [
            *(self.outside(m, table.outside[label], [label]) for label, m in table.equations.items()),
            Footnote(SPLIT, SPLITS, table.two_phase, table.values),
            Footnote(REFERENCE_SPLITS, TRULY_SPLITS, table.reference_splits, [REFERENCE]),
        ]
        step.show(shown, 5, notes, NO_ANSWER)
        step.tables[name] = table.to_frame()

    def show_equations(
        self,
        step: Step,
        table: pd.DataFrame,
        equations: Mapping[str, Model],
        digits: int,
        dash: str,
        notes: Sequence[Footnote] = (),
    ) -> None:
        """A row for each label in the index. Its flags mark its numbers, and so does a note that has no headings."""
        shown = self.for_page(table.reset_index())
        numbers, outside = shown.select_dtypes(float).columns, table["outside_range"] > 0
        marks = [
            *(self.outside(m, outside & (table.index == label), numbers) for label, m in equations.items()),
            Footnote(SPLIT, SPLITS, table.get("two_phase", False), numbers),
            *(Footnote(note.sign, note.text, note.rows, note.headings or numbers) for note in notes),
        ]
        step.show(shown, digits, marks, dash)

    def answer(self, blanks: Mapping[str, Any] | None = None) -> Step:
        """What the steps found, and then the phase. `blanks` are columns that answer.csv always has."""
        answer = self.step("The answer", "answer")
        steps = [step for step in self.sections.values() if isinstance(step, Step)]
        obstacles = [step.obstacle for step in steps if step.obstacle]
        findings = [finding for step in steps for finding in step.findings]
        for lead, text in *obstacles, *findings, ("The phase.", self._phase()):
            answer.text(text, lead)
        if doubts := " ".join(_doubts_of_reference(self.gas)).strip():
            answer.text(doubts, "The reference.")
        columns = {name: value for step in steps for name, value in step.columns.items()}
        columns |= {name: value for step in steps for name, value in step.details.items()}
        columns |= {"phase_by_PR": phase_text(self.flash), "caution": " ".join(lead for lead, _ in obstacles)}
        answer.tables["answer"] = pd.DataFrame([dict(blanks or {}) | columns])
        return answer

    def _phase(self) -> str:
        f = self.flash
        text = f"At {self.state}, {self.judge.label} finds {phase_text(f)}."
        if not self.judge.range.holds_at(f.T, f.P, f.Z):
            text += f" That is outside its range, {self.range_text(self.judge)}."
        if f.water_fraction:
            text += " To run the method on the dry gas, leave the water out of the composition."
        return f"{text} Take care: {f.caution}." if f.caution else text

    def save(self, folder: str, subject: str) -> None:
        """Write the page and its tables into the folder, unless that is empty."""
        if not folder:
            return
        if links := [Link(name, name) for section in self.sections.values() for name in section.files]:
            files = Section("For a spreadsheet or a program")
            files.show(pd.DataFrame({"saved beside this page": links}))
            self.sections = {files.title: files} | self.sections | {files.title: files}
        self.composition()
        self.inputs()
        self.write(folder, subject)


def _doubts_of_reference(gas: Mixture) -> list[str]:
    """Why there is no reference, or why to trust it less than usual. Often there is nothing to say."""
    try:
        return [reference_model(gas)[1], *(f"{REFERENCE} {text}." for text in weaknesses(gas))]
    except InputError as error:
        return [f"{error.cause}, so we cannot say how far any equation is from the real fluid."]


def for_csv(table: pd.DataFrame, equations: Mapping[str, Model]) -> pd.DataFrame:
    """A table with a row for each equation, under the equations' short labels."""
    return table.rename(short_labels(equations)).reset_index()


def in_full(equations: Mapping[str, Model]) -> str:
    """For answer.csv, whose headings have only the short labels."""
    return f"The equations are: {'; '.join(equations)}."


def phase_text(f: Flash) -> str:
    if f.reason:
        return "no answer"
    if f.water_fraction:
        count = "three" if f.phase == "three-phase" else "two"
        return f"{count} phases, with {100 * f.water_fraction:.3g} mol % as free water"
    if f.two_phase:
        return f"two phases, with {100 * f.liquid_fraction:.3g} mol % in the denser one"
    return PHASES[f.phase]
