"""A batch at a glance: summary.csv for a spreadsheet, and index.html for a reader. Each has a row for each sample."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..properties.display import escape
from ..report.page import Link, Section, document
from ..report.request import Conditions
from ..report.states import WATER, OperatingPoint, readable, state_table
from ..running.quoting import csv_text
from .plan import INDEX, SUMMARY, Plan
from .remarks import notes_once

STATE = ["sample", "model", "T_K", "P_Pa", "phase", "vapor_fraction", "Z", "density_kg_m3"]
# These would only widen the index. Each report has them.
NOT_SHOWN = "reference", "best_for_phases", "saturation_pressure_Pa", "report"


def write_summary(plan: Plan) -> None:
    """A sample whose state has no answer is added to the plan's `errors`."""
    c = plan.conditions
    cases = [OperatingPoint(analysis, c.T, c.P, kij) for analysis, kij in zip(plan.analyses, plan.kij)]
    states = state_table(cases, "")
    for folder, error in zip(plan.folders.values(), states["error"]):
        plan.errors[folder] = plan.errors[folder] or error
    answers = pd.DataFrame([_answer(plan, folder) for folder in plan.folders.values()], states.index)
    table = states[STATE].join(answers).assign(notes=states["notes"], error=list(plan.errors.values()))
    # For a paper this column is newer than the others, and a new column goes at the end.
    if plan.paper and "density_error_pct" in table:
        table["density_error_pct"] = table.pop("density_error_pct")
    table[WATER] = states[WATER]
    saved = csv_text(table.assign(notes=table["notes"].map(" ".join)))
    plan.write_index({SUMMARY: saved.encode("utf-8-sig"), INDEX: _index(table, c, list(answers)).encode()})


def _answer(plan: Plan, folder: Path) -> dict[str, Any]:
    if folder not in plan.finished:
        return {}
    link = (folder / "report.html").relative_to(plan.out).as_posix()
    return pd.read_csv(folder / "answer.csv").fillna({"best_model": ""}).iloc[0].to_dict() | {"report": link}


def _index(table: pd.DataFrame, c: Conditions, answered: list[str]) -> str:
    good, sections = table[table["error"] == ""], []
    if len(good) < len(table):
        sections.append(Section(f"{len(table) - len(good):,} could not be used", "fault"))
        sections[-1].bullets([f"{row.sample}: {row.error}" for row in table.itertuples() if row.error])
    if len(good):
        sections += [results := Section("Results"), notes := Section("What was assumed")]
        results.text("All values are calculated. Each name that is a link opens that sample's report.")
        results.show(
            _readable(good, c, answered), dash="There is none, or the sample has no up-to-date report."
        )
        notes.bullets([*notes_once(list(good["sample"]), list(good["notes"])), *c.notes])
    title = f"{len(table):,} sample{'s' * (len(table) > 1)} at {c.temperature(c.T)} and {c.pressure(c.P)}"
    return document(title, f"<h1>{escape(title)}</h1>" + "".join(section.html() for section in sections))


def _readable(table: pd.DataFrame, c: Conditions, answered: list[str]) -> pd.DataFrame:
    shown, links = readable(table, c), table.get("report", [None] * len(table))
    shown.insert(
        0, "sample", [Link(name, to) if pd.notna(to) else name for name, to in zip(table["sample"], links)]
    )
    shown["calculated with"] = table["model"]
    for key in answered:
        if key not in NOT_SHOWN and table[key].replace("", None).notna().any():
            heading, values = c.column(key, table[key])
            shown[heading] = values
    return shown
