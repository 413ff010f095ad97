"""A report's first section: the one model to select, with its errors, and how far the reference is trusted."""

import numpy as np
import pandas as pd

from ..comparison.ranking import Comparison
from ..comparison.reference import USUAL_UNCERTAINTY, line_uncertainty, weaknesses
from ..models import REFERENCE
from ..models.shift import SHIFTED, unshifted
from . import splitting
from .choice import ON_THE_LINE, best_for_phases, measured_pair, none_is_good, selected
from .page import Section
from .study import Study
from .wording import listed, percent


def answer(study: Study) -> Section:
    section, name = Section("The answer", "answer"), selected(study)
    saturation_leads = study.is_reservoir_fluid and not none_is_good(study, name)
    if saturation_leads:
        splitting.saturation_first(section, study)
    _unused_measurements(section, study)
    _model(section, study, name)
    if not saturation_leads:
        (splitting.saturation_first if study.is_reservoir_fluid else splitting.phases)(section, study)
    splitting.water(section, study)
    if remarks := [*splitting.cautions(study), *_doubts(study)]:
        section.bullets(remarks)
    section.tables["answer"] = pd.DataFrame([_row(study, name)])
    return section


def _row(study: Study, name: str) -> dict[str, object]:
    table = study.deciding.table if study.deciding else pd.DataFrame(columns=["density_error_pct"])
    name = REFERENCE if none_is_good(study, name) else name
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
        section.text(
            "Each one that would suit this fluid is outside its range, or fails, on much of the window. Narrow it"
            " with --T-range and --P-range.",
            "No model can be recommended for this window.",
        )
        return
    if study.deciding and none_is_good(study, name):
        lead = f"No simpler equation is good here: use {REFERENCE}."
        sentences = [
            f"If your program lacks it, the nearest is {name}.",
            *_in_density(study, study.deciding, name),
        ]
    elif study.deciding:
        lead, sentences = f"Use {name}.", _in_density(study, study.deciding, name)
    else:
        lead = f"Use {name}, and check it against measurements."
        sentences = [
            f"Its error in density is unknown here. {study.why_not_ranked}",
            "Measured densities (--measured) would rank the models.",
        ]
    if study.near_splitting and name != REFERENCE:
        sentences += _in_phases(study, name)
    on_reference = study.deciding and study.deciding is study.against_reference
    is_sound = study.judge.name == REFERENCE and not (study.water or weaknesses(study.dry))
    if on_reference and is_sound and not none_is_good(study, name):
        sentences.append(f"If your program has {REFERENCE} itself, prefer it for density.")
    section.text(" ".join(sentences), lead)


def liquid_share(comparison: Comparison) -> str:
    """How many of the states are liquid, if only some are. A model's error in a liquid is quite another."""
    count = int((comparison.used & (comparison.phase == "liquid")).sum())
    return (
        f", of which {count} {'are' if count > 1 else 'is'} liquid"
        if 0 < count < comparison.used.sum()
        else ""
    )


def _in_density(study: Study, comparison: Comparison, name: str) -> list[str]:
    row, about = comparison.table.loc[name], comparison.table.attrs
    errors = (
        f"{percent(row['density_error_pct'])} on average and {percent(row['density_worst_pct'])} at worst"
    )
    apart = []
    if own := study.in_own_phase(comparison):
        phase, mean, worst = own
        role = "the main phase" if study.flash.two_phase else "the phase"
        apart = [
            f"In the {phase} alone, which is {role} at the operating point, it is {percent(mean[name])} on average and"
            f" {percent(worst[name])} at worst."
        ]
    if about["reference"] != REFERENCE:
        measured = f"your {about['points']} measurements{liquid_share(comparison)}{',' if apart else ''}"
        return [
            f"Its density differs from {measured} by {errors}.",
            *apart,
        ]
    sentences = [
        f"Its density differs from that of {REFERENCE} by {errors}, on {about['points']} one-phase states over"
        f" {study.conditions.window}{liquid_share(comparison)}.",
        *apart,
    ]
    if about["beyond_reference"]:
        sentences.append(
            f"At {about['beyond_reference']} more, the reference is out of its range and cannot check it."
        )
    if about["uncertainty_pct"] > USUAL_UNCERTAINTY:
        sentences.append(
            f"That reference may itself be {percent(about['uncertainty_pct'])} off for this fluid."
        )
    if name in SHIFTED.values():  # the table's densities are with the shifts
        sentences += _against_measured(study, unshifted(name), "density")
    return sentences


def _in_phases(study: Study, name: str) -> list[str]:
    c, judge, cubic, sentences = study.conditions, study.judge.name, unshifted(name), []
    # A reservoir fluid's line lies flat, and its saturation pressures have been set side by side.
    if cubic != judge and not study.is_reservoir_fluid and np.isfinite(gap := study.line_error(cubic)):
        text = f"Its {study.line} line lies {c.interval(gap)} on average from that of {judge}"
        if judge == REFERENCE and (own := line_uncertainty(study.dry)):
            text += f", which may itself be {c.interval(own)} off"
        sentences.append(f"{text}.")
    if study.deciding and (wrong := study.deciding.table.loc[name, "wrong_phase"]):
        about = study.deciding.table.attrs
        sentences.append(
            f"Its phase differs from {about['phases_by']}'s at {wrong} of the {about['points']} states."
        )
    if judge == REFERENCE and sentences:
        return sentences
    unknown = [f"We have no measurements to check its {study.line} points for this fluid."]
    return sentences + (_against_measured(study, cubic, *ON_THE_LINE[study.line]) or unknown)


def _against_measured(study: Study, cubic: str, *quantities: str) -> list[str]:
    pair = measured_pair(study, *quantities)
    if not (pair and (row := pair.known)):
        return []
    size = study.conditions.interval(row.mean[cubic]) if row.unit == "K" else percent(row.mean[cubic])
    return [f"It is {size} on average from the measured {row.quantity} of {row.measured_on}."]


def _doubts(study: Study) -> list[str]:
    remarks = []
    if study.against_reference:
        if weak := weaknesses(study.dry):
            reasons = f"{REFERENCE} {'; and it '.join(weak)}"
            if study.judge.name == REFERENCE:
                remarks.append(f"The reference is less sure than usual for this fluid: {reasons}.")
            else:
                remarks.append(f"The reference is weak for this fluid, so PR decides the phases. {reasons}.")
        if study.water:
            remarks.append(f"{REFERENCE} is weak for water, so the ranking against it is for the dry gas.")
    if pairs := study.missing_kij:
        remarks.append(f"The cubics have no kij for {listed(pairs)}, and take zero. Set one with --kij.")
    return remarks
