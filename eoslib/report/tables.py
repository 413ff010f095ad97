"""The sections of a report that are tables. The page has the user's units, and the CSV files have SI."""

import pandas as pd

from ..comparison.ranking import Comparison, recommendable
from ..comparison.reference import line_uncertainty
from ..errors import attempt
from ..files.kij_text import as_texts
from ..models import MODELS, REFERENCE
from ..plots import model_label
from .choice import tied_for_best
from .page import Section
from .states import COLUMNS, WATER, OperatingPoint, readable, rows_of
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


def assumptions(section: Section, study: Study) -> None:
    own = "; ".join(as_texts(study.kij))
    section.text("The cubics use the built-in table of kij" + (f", except for yours: {own}." if own else "."))
    if len(lumps := study.lump_sensitivity):
        section.text(
            f"A lump's makeup is unknown, and it governs the dew point. These are calculated with"
            f" {study.judge.name} at the operating pressure."
        )
        keyed = lumps.rename(
            columns={"dew point (K)": "dew_point_K", "cricondentherm (K)": "cricondentherm_K"}
        )
        section.table("lump_sensitivity", _in_typed_units(keyed, study), saved=lumps)


def _in_typed_units(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    return pd.DataFrame(dict(study.conditions.column(str(key), values) for key, values in table.items()))


def properties(section: Section, study: Study) -> None:
    c, rows = study.conditions, {}
    point = OperatingPoint(study.analysis, c.T, c.P, study.kij)
    reference = attempt(lambda: study.model(REFERENCE, study.gas)).answer  # its gas may have stand-ins
    for name in reversed(MODELS):
        gas = reference.mixture if name == REFERENCE and reference else study.gas
        rows[name] = rows_of([point], [gas], name, c)[0]
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="model"), ["phase", *COLUMNS, WATER])
    section.text(
        f"All are calculated, at {c.place(c.T, c.P)}. Enthalpy and entropy are counted from"
        f" the ideal gases at {c.temperature(298.15)} and one atmosphere. Models without a flash take their phase"
        " from PR, and give nothing for two phases."
    )
    saved = table.assign(joule_thomson_K_Pa=1e5 * table["joule_thomson_K_Pa"])[list(SAVED_PROPERTIES)]
    section.table(
        "properties",
        readable(table, c).rename(index=model_label).reset_index(),
        saved=saved.rename(columns=SAVED_PROPERTIES).reset_index(),
    )
    outside = ", ".join(name for name, row in rows.items() if row.get("outside_range"))
    errors = (row["error"] for row in rows.values())
    section.bullets([*errors, f"These are outside their range here: {outside}." if outside else ""])
    if study.flash.fluid_splits().all():
        _two_phases(section, study)


def _two_phases(section: Section, study: Study) -> None:
    f, judge = study.flash, study.judge
    section.text(f"These are the two phases{' of the dry gas' if study.is_wet else ''}, by {judge.name}.")
    saved = pd.DataFrame(
        {"component": judge.mixture.names, "vapour (mole %)": 100 * f.y, "liquid (mole %)": 100 * f.x}
    )
    lighter = "lighter liquid (mole %)" if f.light_liquid_fraction else "vapour (mole %)"
    section.table("phases", saved.rename(columns={"vapour (mole %)": lighter}), 5, saved=saved)


def winners(section: Section, study: Study) -> None:
    """The best for each single property, with every model that the reference cannot tell from it."""
    rows = []
    for word, key, comparison in (
        ("density", "density_error_pct", study.deciding),
        ("enthalpy change", "enthalpy_error_pct", study.against_reference),
        ("speed of sound", "sound_error_pct", study.against_reference),
    ):
        if comparison:
            errors, about = recommendable(comparison.table)[key].sort_values(), comparison.table.attrs
            if tied := tied_for_best(errors, about["uncertainty_pct"]):
                rows.append([word, listed(tied), percent(errors.min()), about["reference"]])
    gaps = pd.Series({name: study.line_error(name) for name in CUBICS})
    if study.judge.name == REFERENCE and (tied := tied_for_best(gaps, line_uncertainty(study.dry))):
        rows.append([f"{study.line} line", listed(tied), study.conditions.interval(gaps.min()), REFERENCE])
    if rows:
        section.text(
            "Near splitting, the answer takes an equation made for phase boundaries, even if another leads here.",
            "The best for one property alone.",
        )
        section.show(pd.DataFrame(rows, columns=["property", "best", "least mean error", "against"]))


def rankings(section: Section, study: Study) -> None:
    c = study.conditions
    if study.against_measurements and (data := study.measurements):
        section.text(
            "Each model's calculated density is set against your measured values.",
            "Against your measurements.",
        )
        others = (~study.measured_rows).sum()
        left_out = f"{others} measurements of other compositions are left out." if others else ""
        _rank(section, "ranking_measured", study.against_measurements, [*data.notes, left_out])
    if study.against_reference:
        section.text(
            f"Calculated values are set against the reference's, over {c.window}. The enthalpy change is that of"
            " compression from zero pressure at constant temperature.",
            f"Against {REFERENCE}.",
        )
        stated = f"from {c.temperature(90)} to {c.temperature(450)}, and up to {c.pressure(35e6)}"
        _rank(section, "ranking", study.against_reference, [f"{REFERENCE} is at its best {stated}."])
    else:
        section.text(f"There is no such ranking. {study.why_not_ranked}", f"Against {REFERENCE}.")


def places(errors: pd.Series, margin: float) -> pd.Series:
    """Each model's place, behind those that beat it by more than the margin. A shared place is marked.

    >>> places(pd.Series([0.1, 0.15, 0.3, 0.32, 1]), margin=0.1).tolist()
    ['1 =', '1 =', '3 =', '3 =', '5']
    """
    place = errors.map(lambda error: 1 + (errors < error - margin).sum()).astype(str)
    return place.mask(place.duplicated(keep=False), place + " =")


def _rank(section: Section, name: str, comparison: Comparison, notes: list[str]) -> None:
    table, about = comparison.table, comparison.table.attrs
    headings = RANKING_HEADINGS | {
        "own_phase_error_pct": f"{about['own_phase']} only, mean (%)",
        "own_phase_worst_pct": f"{about['own_phase']} only, worst (%)",
    }
    shown = table[[key for key in headings if key in table and table[key].any()]].round(2)
    margin, liquid = about["uncertainty_pct"], comparison.used & (comparison.phase == "liquid")
    shown.insert(0, "place", places(recommendable(table)["density_error_pct"], margin or 0))
    recommended_first = shown.loc[table["not_recommended"].ne("").sort_values(kind="stable").index]
    section.table(
        name,
        recommended_first.rename(columns=headings, index=model_label).reset_index(),
        6,
        table.reset_index(),
    )
    section.bullets(
        [
            f"The models are scored on {about['points']} one-phase states, of which {liquid.sum()} are liquid."
            f" Of the rest, {about['two_phase']} are not one phase by {about['phases_by']}, and"
            f" {about['beyond_reference']} are beyond the reference's range.",
            f"Models that differ by less than the error of what they are set against, {percent(margin)}, are tied."
            if margin
            else "The file gives no uncertainty, so no ties are named.",
            "Each is scored on the true phase. “Wrong phase” counts the states where, left to itself, it would give"
            " another phase or two. A state with no answer counts as an error of at least 100 %.",
            *notes,
            *(f"{model}: its {text}." for model, text in table["fitted"].items() if text),
            *(error.for_reader() for error in comparison.unavailable.values()),
            about["assumed"],
        ]
    )


def phase_behaviour(section: Section, study: Study) -> None:
    if len(table := study.phase_ranking):
        section.text(
            f"The dew and bubble points are calculated at {study.conditions.pressure(study.conditions.P)}. A line's"
            f" distance is its mean distance from that of {study.judge.name}, over the window's pressures. Only PR and"
            " SRK are recommended for phase boundaries; another may lie nearer by chance. A volume shift moves none"
            " of them."
        )
        shown = _in_typed_units(table.dropna(axis=1, how="all"), study).rename(index=model_label)
        section.table("phase_behaviour", shown.reset_index(), saved=table.reset_index())
