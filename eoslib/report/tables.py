"""The sections of a report that are tables. The page has the user's units, and the CSV files have SI."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..comparison.ranking import Comparison
from ..comparison.reference import line_uncertainty
from ..errors import attempt
from ..files.kij_text import as_texts
from ..fluids.kij import Kij
from ..models import MODELS, REFERENCE
from ..plots import model_label
from .page import Section
from .states import COLUMNS, WATER, readable, states_of
from .study import CUBICS, Study
from .wording import listed, percent

RANKING_HEADINGS = {
    "density_error_pct": "density, mean (%)",
    "density_worst_pct": "density, worst (%)",
    "enthalpy_error_pct": "enthalpy change (%)",
    "sound_error_pct": "speed of sound (%)",
    "wrong_phase": "wrong phase",
    "failed": "no answer",
    "outside_range": "outside its range",
    "not_recommended": "why not recommended",
}
HOW_TO_READ = (
    "Models share a place (=) where they differ by less than the error of what they are set against.",
    "Each is scored on the true phase. “Wrong phase” counts the states where, left to itself, it would give another"
    " phase or two. A state with no answer counts as an error of at least 100 %.",
)
WINNERS = {
    "density_error_pct": "density",
    "enthalpy_error_pct": "enthalpy change",
    "sound_error_pct": "speed of sound",
}
LUMP_KEYS = {"dew point (K)": "dew_point_K", "cricondentherm (K)": "cricondentherm_K"}
SAVED_PROPERTIES = {
    "phase": "phase",
    "vapor_fraction": "vapour fraction",
    "Z": "Z",
    "density_kg_m3": "density (kg/m³)",
    "enthalpy_J_mol": "enthalpy (J/mol)",
    "cp_J_molK": "cp (J/mol·K)",
    "speed_of_sound_m_s": "speed of sound (m/s)",
    "joule_thomson_K_Pa": "Joule-Thomson (K/bar)",
    WATER: "free water fraction",
}


def kij_sentence(kij: Kij) -> str:
    own = "; ".join(as_texts(kij))
    return "The cubics use the built-in table of kij" + (f", except for yours: {own}." if own else ".")


def _in_typed_units(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    return pd.DataFrame(dict(study.conditions.column(str(key), values) for key, values in table.items()))


def assumptions(section: Section, study: Study) -> None:
    section.text(kij_sentence(study.kij))
    if len(lumps := study.lump_sensitivity):
        section.text(
            f"A lump's makeup is unknown, and it governs the dew point. These are calculated with"
            f" {study.judge.name} at the operating pressure."
        )
        section.table(
            "lump_sensitivity", _in_typed_units(lumps.rename(columns=LUMP_KEYS), study), saved=lumps
        )


def properties(section: Section, study: Study) -> None:
    c, rows = study.conditions, {}
    reference = attempt(lambda: study.model(REFERENCE, study.gas)).answer  # its gas may have stand-ins
    for name in reversed(MODELS):
        gas = reference.mixture if name == REFERENCE and reference else study.gas
        rows[name] = states_of([gas], name, np.array([c.T]), np.array([c.P]), study.kij, c)[0]
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="model"), ["phase", *COLUMNS, WATER])
    section.text(
        f"All are calculated, at {c.temperature(c.T)} and {c.pressure(c.P)}. Enthalpy and entropy are counted from"
        f" the ideal gases at {c.temperature(298.15)} and one atmosphere. Models without a flash take their phase"
        " from PR, and give nothing for two phases."
    )
    saved = table.assign(joule_thomson_K_Pa=1e5 * table["joule_thomson_K_Pa"])[list(SAVED_PROPERTIES)]
    section.table(
        "properties",
        readable(table, c).rename(index=model_label).reset_index(),
        saved=saved.rename(columns=SAVED_PROPERTIES).reset_index(),
    )
    remarks = [row["error"] for row in rows.values() if row["error"]]
    if outside := [name for name, row in rows.items() if row.get("outside_range")]:
        remarks.append(f"These are outside their range here: {', '.join(outside)}.")
    section.bullets(remarks)
    if study.flash.fluid_splits().all():
        _two_phases(section, study)


def _two_phases(section: Section, study: Study) -> None:
    f, of = study.flash, " of the dry gas" if study.water else ""
    section.text(f"These are the two phases{of}, by {study.judge.name}.")
    saved = pd.DataFrame({"component": study.judge.mixture.names, "vapour (mole %)": 100 * f.y})
    saved["liquid (mole %)"] = 100 * f.x
    lighter = "lighter liquid (mole %)" if f.light_liquid_fraction else "vapour (mole %)"
    section.table("phases", saved.rename(columns={"vapour (mole %)": lighter}), 5, saved=saved)


def ranking(section: Section, study: Study) -> None:
    c = study.conditions
    _winners(section, study)
    if study.measurements is not None and study.measured_rows is not None:
        text = "Each model's calculated density is set against your measured values."
        if study.measurements.uncertainty_pct is None:
            text += " The file gives no uncertainty, so no ties are named."
        section.text(text, "Against your measurements.")
        notes = list(study.measurements.notes)
        if others := int((~study.measured_rows).sum()):
            notes.append(f"{others} measurements of other compositions are left out.")
        _rank(section, study, "ranking_measured", study.against_measurements.answer, notes)
    if study.against_reference is None:
        section.text(f"There is no such ranking. {study.why_not_ranked}", f"Against {REFERENCE}.")
        return
    section.text(
        f"Calculated values are set against the reference's, over {c.window}. The enthalpy change is that of"
        " compression from zero pressure at constant temperature.",
        f"Against {REFERENCE}.",
    )
    stated = f"from {c.temperature(90)} to {c.temperature(450)}, and up to {c.pressure(35e6)}"
    _rank(section, study, "ranking", study.against_reference, [f"{REFERENCE} is at its best {stated}."])


def _winners(section: Section, study: Study) -> None:
    """The best for each single property, with every model that the reference cannot tell from it."""
    rows = []
    for key, word in WINNERS.items():
        comparison = study.deciding if key == "density_error_pct" else study.against_reference
        if comparison:
            table = comparison.table
            errors = table.loc[table["not_recommended"] == "", key].sort_values()
            if tied := list(errors.index[errors <= errors.min() + (table.attrs["uncertainty_pct"] or 0)]):
                rows.append([word, listed(tied), percent(errors.min()), table.attrs["reference"]])
    if study.judge.name == REFERENCE:
        gaps = pd.Series({name: study.line_error(name) for name in CUBICS}).dropna()
        if tied := list(gaps.index[gaps <= gaps.min() + line_uncertainty(study.dry)]):
            rows.append(
                [f"{study.line} line", listed(tied), study.conditions.interval(gaps.min()), REFERENCE]
            )
    if rows:
        text = "Near splitting, the answer takes an equation made for phase boundaries, even if another leads here."
        section.text(text, "The best for one property alone.")
        section.show(pd.DataFrame(rows, columns=["property", "best", "least mean error", "against"]))


def places(errors: Iterable[float], margin: float) -> list[str]:
    """Of errors in rising order. Those within the margin of a group's best share its place.

    >>> places([0.1, 0.15, 0.22, 0.25, 1], margin=0.1)
    ['1 =', '1 =', '3 =', '3 =', '5']
    """
    found, leader = list[int](), -np.inf
    for place, error in enumerate(errors, 1):
        is_behind = error >= leader + margin
        found.append(place if is_behind else found[-1])
        leader = error if is_behind else leader
    return [f"{place} =" if found.count(place) > 1 else str(place) for place in found]


def _rank(section: Section, study: Study, name: str, comparison: Comparison | None, notes: list[str]) -> None:
    if comparison is None:
        section.text("There is no such ranking; the answer says why.")
        return
    table, about, headings = comparison.table, comparison.table.attrs, dict(RANKING_HEADINGS)
    if own := study.in_own_phase(comparison):
        phase, mean, worst = own
        table = table.assign(own_phase_error_pct=mean, own_phase_worst_pct=worst)
        headings["own_phase_error_pct"] = f"{phase} only, mean (%)"
        headings["own_phase_worst_pct"] = f"{phase} only, worst (%)"
    section.tables[name], fit = table.reset_index(), table["not_recommended"] == ""
    shown = table[[key for key in headings if key in table and table[key].any()]].round(2)
    placed = places(table.loc[fit, "density_error_pct"], about["uncertainty_pct"] or 0)
    shown.insert(0, "place", pd.Series(placed, table.index[fit], object))
    shown = pd.concat([shown[fit], shown[~fit]]).rename(columns=headings, index=model_label)
    section.show(shown.reset_index(), 6)
    counted = (
        f"The models are scored on {about['points']} one-phase states, of which"
        f" {(comparison.used & (comparison.phase == 'liquid')).sum()} are liquid. Of the rest, {about['two_phase']} are"
        f" not one phase by {about['phases_by']}, and {about['beyond_reference']} are beyond the reference's range."
    )
    fitted = (f"{model}: its {text}." for model, text in table["fitted"].items() if text)
    unavailable = (error.for_reader() for error in comparison.unavailable.values())
    section.bullets([counted, *HOW_TO_READ, *notes, *fitted, *unavailable, about["assumed"]])


def phase_behaviour(section: Section, study: Study) -> None:
    if (table := study.phase_ranking).empty:
        return
    c = study.conditions
    section.text(
        f"The dew and bubble points are calculated at {c.pressure(c.P)}. A line's distance"
        f" is its mean distance from that of {study.judge.name}, over the window's pressures. Only PR and SRK are"
        " recommended for phase boundaries; another may lie nearer by chance. A volume shift moves none of them."
    )
    shown = _in_typed_units(table.dropna(axis=1, how="all"), study).rename(index=model_label)
    section.table("phase_behaviour", shown.reset_index(), saved=table.reset_index())
