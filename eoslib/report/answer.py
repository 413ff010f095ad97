"""A report's first section: which model to select and whether the fluid splits, and then the numbers behind that."""

import numpy as np
import pandas as pd

from ..comparison.reference import line_uncertainty, weaknesses
from ..models import REFERENCE
from . import facts
from .choice import best_for_phases, none_is_good, selected
from .page import Section
from .study import Study
from .wording import listed, percent


def answer(study: Study) -> Section:
    section, name = Section("The answer", "answer"), selected(study)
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
    return section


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
        "saturation_pressure_Pa": study.saturation.P,
    }


def _unused_measurements(section: Section, study: Study) -> None:
    measured, failure = study.against_measurements
    if failure:
        section.text(failure.for_reader(), "Your measurements give no ranking.")
    elif measured and measured.table.attrs["implausible"]:
        error = measured.table["density_error_pct"]
        name = REFERENCE if REFERENCE in error else error.idxmin()
        section.text(
            f"Even {name} is {percent(error[name])} from them on average. Check the composition, and the units of"
            " T, P and density. The advice below does not use them.",
            "Your measurements cannot be of this gas in these units.",
        )


def _model(section: Section, study: Study, name: str) -> None:
    if not name:
        text = "Each is outside its range, or fails, on much of it. Narrow it with --T-range and --P-range."
        section.text(text, "No model can be recommended for this window.")
    elif study.deciding is None:
        text = f"Its error in density is unknown. {study.why_not_ranked} Your own (--measured) would rank the models."
        section.text(text, f"Use {name}, and check it against measurements.")
    elif none_is_good(study, name):
        text = f"If your program lacks it, the nearest is {name}. {_in_density(study, name)}"
        section.text(text, f"No candidate is good here: use {REFERENCE}.")
    else:
        is_sound = study.deciding is study.against_reference and study.judge.name == REFERENCE
        advice = f" If your program has {REFERENCE} itself, prefer it for density." if is_sound else ""
        section.text(_in_density(study, name) + advice, f"Use {name}.")


def _in_density(study: Study, name: str) -> str:
    table = study.deciding.table  # type: ignore[union-attr]
    mean, worst = (percent(table.loc[name, f"density_{key}_pct"]) for key in ("error", "worst"))
    against = f"your {table.attrs['points']} measurements"
    if table.attrs["reference"] == REFERENCE:
        against = f"that of {REFERENCE}, over {study.conditions.window},"
    return f"Its density differs from {against} by {mean} on average and {worst} at worst."


def _splitting(study: Study) -> str:
    """Whether the fluid splits, at the operating point and in the window."""
    c, f, gas = study.conditions, study.flash, "dry gas" if study.water else "gas"
    for lump, rows in study.lump_sensitivity.groupby("lump"):
        if (rows["dew point (K)"] > c.T).nunique() > 1 and study.line == "dew":
            return f"Whether the {gas} condenses at the operating point depends on what {lump} is."
    if f.light_liquid_fraction:
        return "The fluid separates into two liquids at the operating point."
    if f.water_fraction:
        return "The fluid has free water at the operating point."
    if f.two_phase:
        return (
            f"The {'fluid boils' if study.line == 'bubble' else f'{gas} condenses'} at the operating point."
        )
    if study.line == "bubble":
        boils = "boils in part of the window" if study.condenses_in_window else "does not boil in the window"
        return f"The fluid is liquid at the operating point, and {boils}."
    if 0 < c.T - study.dew_point < line_uncertainty(study.dry):
        return f"The {gas} is too near its dew point to say whether it condenses at the operating point."
    if study.condenses_in_window:
        return f"The {gas} condenses in part of the window, but not at the operating point."
    return f"The {gas} does not condense in the window."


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
    return f"By {study.judge.name}{lumps}, at {c.temperature(c.T)} and {c.pressure(c.P)} it is {state}."


def _doubts(study: Study) -> list[str]:
    remarks = []
    if study.against_reference and (weak := weaknesses(study.dry)):
        opening = "is less sure than usual for this fluid"
        if study.judge.name != REFERENCE:
            opening = "is weak for this fluid, so PR decides the phases"
        remarks.append(f"The reference {opening}. {REFERENCE} {'; and it '.join(weak)}.")
    if study.water:
        remarks.append("The ranking and the other boundaries are for the gas without its water.")
    if pairs := study.missing_kij:
        remarks.append(f"The cubics have no kij for {listed(pairs)}, and take zero. Set one with --kij.")
    return remarks
