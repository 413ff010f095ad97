"""A report's first section: which model to select and whether the fluid splits, and then the numbers behind that."""

import numpy as np
import pandas as pd

from ..comparison.reference import line_uncertainty, weaknesses
from ..fluids.kij import that_matter
from ..models import REFERENCE
from . import facts
from .choice import best_for_phases, none_is_good, selected
from .page import Section
from .study import Study
from .wording import listed, percent


def answer(section: Section, study: Study) -> None:
    name = selected(study)
    _unused_measurements(section, study)
    _model(section, study, name)
    section.text(_state(study), _splitting(study))
    if study.water_dew_point > study.conditions.T:
        section.text("", "Water condenses at the operating point.")
    for table in (facts.boundaries(study, name), facts.errors(study, name), facts.cautions(study)):
        if len(table):
            section.show(table)
    section.bullets(_doubts(study))
    section.tables["answer"] = pd.DataFrame([_row(study, REFERENCE if none_is_good(study, name) else name)])


def _row(study: Study, name: str) -> dict[str, object]:
    table = study.deciding.table if study.deciding else pd.DataFrame(columns=["density_error_pct"])
    return {
        "best_model": name,
        "density_error_pct": table["density_error_pct"].get(name, np.nan),
        "reference": table.attrs.get("reference", ""),
        "dew_point_K": study.dew_point,
        "condenses_in_window": "yes" if study.condenses_in_window else "no",
        "best_for_phases": best_for_phases(study) if study.envelopes else "",
        "water_dew_point_K": study.water_dew_point,
        "phases_by": study.judge.name,
        "saturation_pressure_Pa": study.saturation_pressure,
    }


def _unused_measurements(section: Section, study: Study) -> None:
    if study.why_not_measured:
        section.text(study.why_not_measured, "Your measurements give no ranking.")
    elif study.against_measurements and study.deciding is not study.against_measurements:
        errors = study.against_measurements.table["density_error_pct"]
        name = REFERENCE if REFERENCE in errors else errors.idxmin()
        section.text(
            f"Even {name} is {percent(errors[name])} from them on average. Check the composition, and the units of"
            " T, P and density. The advice below does not use them.",
            "Your measurements cannot be of this gas in these units.",
        )


def _model(section: Section, study: Study, name: str) -> None:
    if not name:
        section.text(
            "Each is outside its range, or fails, on much of it. Narrow it with --T-range and --P-range.",
            "No model can be recommended for this window.",
        )
    elif study.deciding is None:
        section.text(
            f"Its error in density is unknown. {study.why_not_ranked} Your own (--measured) would rank the models.",
            f"Use {name}, and check it against measurements.",
        )
    elif none_is_good(study, name):
        section.text(
            f"If your program lacks it, the nearest is {name}. {_in_density(study, study.deciding.table, name)}",
            f"No candidate is good here: use {REFERENCE}.",
        )
    else:
        is_sound = study.deciding is study.against_reference and study.judge.name == REFERENCE
        advice = f" If your program has {REFERENCE} itself, prefer it for density." if is_sound else ""
        section.text(_in_density(study, study.deciding.table, name) + advice, f"Use {name}.")


def _in_density(study: Study, table: pd.DataFrame, name: str) -> str:
    mean, worst = (percent(table.loc[name, f"density_{key}_pct"]) for key in ("error", "worst"))
    against = {
        "measurements": f"your {table.attrs['points']} measurements",
        REFERENCE: f"that of {REFERENCE}, over {study.conditions.window},",
    }[table.attrs["reference"]]
    return f"Its density differs from {against} by {mean} on average and {worst} at worst."


def _splitting(study: Study) -> str:
    """Whether the fluid splits, at the operating point and in the window: the first of these verdicts that holds."""
    T, f, lumps = study.conditions.T, study.flash, study.lump_sensitivity
    is_gas = study.line == "dew"
    gas, split = ("dry gas" if study.is_wet else "gas", "condense") if is_gas else ("fluid", "boil")
    deciding = [lump for lump, dew in lumps.groupby("lump")["dew point (K)"] if (dew > T).nunique() > 1]
    is_too_near = 0 < T - study.dew_point < line_uncertainty(study.dry)
    verdicts = [
        (
            is_gas and deciding,
            f"Whether the {gas} condenses at the operating point depends on what {' or '.join(deciding)} is.",
        ),
        (f.light_liquid_fraction, "The fluid separates into two liquids at the operating point."),
        (f.water_fraction, "The fluid has free water at the operating point."),
        (f.two_phase, f"The {gas} {split}s at the operating point."),
        (
            is_gas and is_too_near,
            f"The {gas} is too near its dew point to say whether it condenses at the operating point.",
        ),
        (
            not (is_gas or study.condenses_in_window),
            "The fluid is liquid at the operating point, and does not boil in the window.",
        ),
        (
            study.condenses_in_window,
            f"The {gas} {split}s in part of the window, but not at the operating point.",
        ),
        (True, f"The {gas} does not condense in the window."),
    ]
    return next(verdict for holds, verdict in verdicts if holds)


def _state(study: Study) -> str:
    c, f = study.conditions, study.flash
    if f.light_liquid_fraction:
        state = f"two liquids, with {100 * f.light_liquid_fraction:.3g} mol % in the lighter"
    elif f.two_phase:
        state = f"{f.phase}, with {100 * (1 - f.vapor_fraction):.3g} mol % liquid"
    elif f.phase == "vapor":
        state = "a vapour"
    else:
        state = "all liquid" if study.line == "bubble" else "one dense phase"
    lumps = "".join(f", with {lump} as {makeup}" for lump, makeup in study.analysis.lumps.items())
    return f"By {study.judge.name}{lumps}, at {c.place(c.T, c.P)} it is {state}."


def _doubts(study: Study) -> list[str]:
    remarks = []
    if study.against_reference and (weak := weaknesses(study.dry)):
        how = "less sure than usual for this fluid"
        if study.judge.name != REFERENCE:
            how = "weak for this fluid, so PR decides the phases"
        remarks.append(f"The reference is {how}. {REFERENCE} {'; and it '.join(weak)}.")
    if study.is_wet:
        remarks.append("The ranking and the other boundaries are for the gas without its water.")
    if pairs := that_matter(study.gas, study.pr.missing_kij):
        remarks.append(f"The cubics have no kij for {listed(pairs)}, and take zero. Set one with --kij.")
    return remarks
