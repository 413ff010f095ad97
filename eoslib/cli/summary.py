"""A batch at a glance: summary.csv for a spreadsheet, and index.html for a reader. Each has a row for each sample."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..comparison.reference import faithful_reference, phase_judge
from ..fluids.kij import among
from ..fluids.mixture import Mixture
from ..models import REFERENCE
from ..models.display import escape
from ..models.one_phase import phases_agree
from ..report.page import Link, Section, document
from ..report.request import Conditions
from ..report.states import WATER, OperatingPoint, mixtures_of, readable, rows_of
from ..report.study import dried
from ..running.quoting import csv_text
from .plan import INDEX, SUMMARY, Plan
from .state_table import notes_once

STATE = ["model", "T_K", "P_Pa", "phase", "vapor_fraction", "Z", "density_kg_m3"]
# These would only widen the index. Each report has them.
NOT_SHOWN = "reference", "best_for_phases", "saturation_pressure_Pa", "report"


def write_summary(plan: Plan) -> pd.DataFrame:
    c, folders = plan.conditions, list(plan.folders.values())
    cases = [OperatingPoint(analysis, c.T, c.P, kij) for analysis, kij in zip(plan.analyses, plan.kij)]
    answers = [_answer(plan, folder) for folder in folders]
    rows = []
    for case, answer, state in zip(cases, answers, _states(cases, answers, plan.paper)):
        error = plan.error(case.analysis) or state["error"]
        notes = [] if case.analysis.error else [*case.analysis.notes, *state["notes"]]
        rows.append({"sample": case.analysis.name, "T_K": c.T, "P_Pa": c.P} | state | answer)
        rows[-1] |= {"notes": notes, "error": error}
    answered = list(dict.fromkeys(key for answer in answers for key in answer))
    table = pd.DataFrame(rows, columns=["sample", *STATE, *answered, "notes", "error"])
    # For a paper this column is newer than the others, and a new column goes at the end.
    if plan.paper and "density_error_pct" in table:
        table["density_error_pct"] = table.pop("density_error_pct")
    table[WATER] = pd.Series([row.get(WATER) for row in rows], dtype=float)
    saved = csv_text(table.assign(notes=table["notes"].map(" ".join)))
    plan.write_index({SUMMARY: saved.encode("utf-8-sig"), INDEX: _index(plan, table, answered).encode()})
    return table


def _answer(plan: Plan, folder: Path) -> dict[str, Any]:
    if folder not in plan.finished:
        return {}
    link = (folder / "report.html").relative_to(plan.out).as_posix()
    return pd.read_csv(folder / "answer.csv").fillna({"best_model": ""}).iloc[0].to_dict() | {"report": link}


def _states(cases: list[OperatingPoint], answers: list[dict[str, Any]], paper: str) -> list[dict]:
    """Each sample's phase and density, from the same models as in its report.

    The model that judges phases also gives the density if there is no report yet, or if the two disagree on the phase.
    """
    gases = mixtures_of(cases)
    dry = gases if paper else [gas and dried(gas) for gas in gases]
    judges = [
        answer.get("phases_by") or (phase_judge(gas).name if gas and not paper else "PR")
        for gas, answer in zip(dry, answers)
    ]
    dry_cases = [replace(case, kij=among(case.kij, gas)) if gas else case for case, gas in zip(cases, dry)]
    judged = _by_model(dry_cases, dry, judges)
    # Only a wet gas, or one with a model to use, needs a second calculation.
    others = [
        answer.get("best_model") or ("PR" if gas is not part else "")
        for answer, gas, part in zip(answers, gases, dry)
    ]
    rows = []
    for row, other, gas, part in zip(judged, _by_model(cases, gases, others), gases, dry):
        if pd.notna(other.get("Z")) and (gas is not part or phases_agree(row.get("phase"), other["phase"])):
            row |= {key: other[key] for key in ("model", "Z", "density_kg_m3", "notes")}
        if gas is not part:
            row["notes"] = [*row["notes"], "The phase is that of the gas without its water."]
        rows.append(row)
    return rows


def _by_model(cases: list[OperatingPoint], gases: list[Mixture | None], names: list[str]) -> list[dict]:
    """A row for each case, by the model that is named for it, if any."""
    rows: list[dict] = [{} for _ in cases]
    for name in set(names) - {""}:
        chosen = [k for k, own in enumerate(names) if own == name]
        own = [
            gas and (faithful_reference(gas).mixture if name == REFERENCE else gas)
            for gas in (gases[k] for k in chosen)
        ]
        for k, row in zip(chosen, rows_of([cases[k] for k in chosen], own, name)):
            rows[k] = row | {"model": name}
    return rows


def _index(plan: Plan, table: pd.DataFrame, answered: list[str]) -> str:
    c, good, sections = plan.conditions, table[table["error"] == ""], []
    if len(good) < len(table):
        sections.append(Section(f"{len(table) - len(good):,} could not be used", "fault"))
        faults = zip(table["sample"], table["error"])
        sections[-1].bullets([f"{name}: {error}" for name, error in faults if error])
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
    shown.loc[table.get("water_dew_point_K", 0 * table["T_K"]) > c.T, "phase"] += " + water"
    shown["density by"] = table["model"]
    for key in answered:
        if key not in NOT_SHOWN and table[key].replace("", None).notna().any():
            heading, values = c.column(key, table[key])
            shown[heading] = values
    return shown
