"""A batch at a glance: summary.csv for a spreadsheet, and index.html for a reader. Each has a row for each sample."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..files.analysis import Analysis
from ..report.states import WATER, OperatingPoint, state_table
from ..running.quoting import csv_text
from .index import index_page
from .plan import INDEX, SUMMARY, Plan

STATE = ["sample", "model", "T_K", "P_Pa", "phase", "vapor_fraction", "Z", "density_kg_m3"]
# Programs may read summary.csv by position. So only these answers stand before `notes`, and any other at the end.
BEFORE_NOTES = {
    "": "best_model density_error_pct reference dew_point_K condenses_in_window best_for_phases water_dew_point_K"
    " phases_by saturation_pressure_Pa report",
    "camisea": "rule_picks rule_picks_of_cubics reference_picks reference_pick_error_pct report",
    "ch4_co2": "SRK_Z SRK_outside_range Z_returns_to_1_Pa measurements_pick measured_error_pct report",
    "low_temperature": "closest_equation polynomials worst_fit_error_pct pressure_error_pct report",
}


def write_summary(plan: Plan) -> None:
    """A sample with no report, and no answer at its state, is added to the plan's `errors`."""
    c = plan.conditions
    cases = [OperatingPoint(analysis, c.T, c.P, kij) for analysis, kij in zip(plan.analyses, plan.kij)]
    states = state_table(cases, plan.model, stand_ins=True)
    for folder, error in zip(plan.folders.values(), states["error"]):
        if folder not in plan.finished:
            plan.errors[folder] = plan.errors[folder] or error
    answers = pd.DataFrame([_answer(plan, folder) for folder in plan.folders.values()], states.index)
    shares = pd.DataFrame(map(_mole_percent, plan.analyses))
    shares = shares.fillna(0).where(shares.any(axis=1), axis=0)  # a sample that could not be read has none
    first = [key for key in answers if key in BEFORE_NOTES[plan.paper].split()]
    parts = [
        states[STATE],
        answers[first],
        states[["notes"]].assign(error=list(plan.errors.values())),
        answers.drop(columns=first).filter(["density_error_pct"]),
        states[WATER],
        answers.drop(columns=[*first, "density_error_pct"], errors="ignore"),
    ]
    table = pd.concat(parts, axis=1)
    saved = csv_text(table.assign(notes=table["notes"].map(" ".join)).join(shares.add_suffix("_mole_pct")))
    page = index_page(table, shares, plan.paper, c)
    plan.write_index({SUMMARY: saved.encode("utf-8-sig"), INDEX: page.encode()})


def _answer(plan: Plan, folder: Path) -> dict[str, Any]:
    if folder not in plan.finished:
        return {}
    link = (folder / "report.html").relative_to(plan.out).as_posix()
    return pd.read_csv(folder / "answer.csv").iloc[0].to_dict() | {"report": link}


def _mole_percent(analysis: Analysis) -> dict[str, float]:
    """A lump such as C7+ stays whole, so that all samples share its column."""
    moles = {} if analysis.error else dict(analysis.amounts)
    for label in moles if analysis.basis == "mass" else ():
        moles[label] /= sum(share * part.molar_mass for part, share in analysis.blend(label).parts)
    total = sum(moles.values())
    return {label: 100 * amount / total for label, amount in moles.items()}
