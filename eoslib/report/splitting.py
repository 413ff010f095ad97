"""The part of a report's answer that says where the fluid splits in two, and which other phases may appear."""

import numpy as np
import pandas as pd

from ..comparison.reference import line_uncertainty
from ..equilibrium.flash import flash
from ..equilibrium.missing_phases import REFUSALS
from ..equilibrium.water import MELTS
from ..errors import beyond_range
from ..models.shift import unshifted
from .choice import selected
from .page import Section
from .saturation import saturation_pressure
from .study import CUBICS, Study

ALONG_THE_ISOBAR = 121  # temperatures at which we look for a missing phase


def phases(section: Section, study: Study) -> None:
    c, (kind, P), sentences = study.conditions, study.saturation, [_state(study), *_at_this_pressure(study)]
    if np.isfinite(P):
        sentences.append(f"Its {kind} pressure at this temperature is {c.pressure(P)}.")
    section.text(" ".join(sentences + _lump_remarks(study)), _headline(study))


def saturation_first(section: Section, study: Study) -> None:
    """The text for a condensate or an oil. It leads with the saturation pressure, as a reservoir's T stays fixed."""
    c, (kind, P) = study.conditions, study.saturation
    lead = f"At {c.temperature(c.T)} the saturation pressure is {c.pressure(P)}{_proviso(study)}."
    source = f"That is its {kind} pressure by {study.judge.name}"
    cubic = unshifted(selected(study))
    if cubic in CUBICS and cubic != study.judge.name:
        other = saturation_pressure(study.model(cubic), c.T, c.P)
        if np.isfinite(other.P):
            source += f"; {cubic} gives {c.pressure(other.P)}"
    now = _state(study) if study.flash.two_phase else _headline(study)
    sentences = [f"{source}.", now, *_at_this_pressure(study)]
    section.text(" ".join(sentences + _lump_remarks(study)), lead)


def _proviso(study: Study) -> str:
    lumps = dict.fromkeys(study.lump_sensitivity["lump"])
    return "".join(f", with {lump} as {study.analysis.lumps[lump]}" for lump in lumps)


def _headline(study: Study) -> str:
    c, f, gas = study.conditions, study.flash, "dry gas" if study.water else "gas"
    for lump, rows in study.lump_sensitivity.groupby("lump"):
        if (rows["dew point (K)"] > c.T).nunique() > 1 and study.line == "dew":
            return f"Whether the {gas} condenses at the operating point depends on what {lump} is."
    if f.light_liquid_fraction:
        return "The fluid separates into two liquids at the operating point."
    if f.water_fraction:
        return "The fluid has free water at the operating point."
    if f.two_phase:
        splits = "fluid boils" if study.line == "bubble" else f"{gas} condenses"
        return f"The {splits} at the operating point."
    if study.line == "bubble":
        boils = "boils in part of the window" if study.condenses_in_window else "does not boil in the window"
        return f"The fluid is liquid at the operating point, and {boils}."
    if 0 < c.T - study.dew_point < line_uncertainty(study.dry):
        return f"The {gas} is too near its dew point to say whether it condenses at the operating point."
    if study.condenses_in_window:
        return f"The {gas} condenses in part of the window, but not at the operating point."
    return f"The {gas} does not condense in the window{_proviso(study)}."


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
    return f"By {study.judge.name}, at {c.temperature(c.T)} and {c.pressure(c.P)} it is {state}."


def _at_this_pressure(study: Study) -> list[str]:
    """The dew or bubble point, or why there is none."""
    c, pure = study.conditions, study.dry.fractions.max() == 1
    top, warmest = (getattr(study.envelope, key, None) for key in ("cricondenbar", "cricondentherm"))
    dew, bubble = study.dew_point, study.bubble_point
    if np.isfinite(bubble) and (study.line == "bubble" or np.isnan(dew)):
        return [f"Its bubble point at this pressure is {_beside(study, bubble)}."]
    if np.isfinite(dew) and (study.line == "dew" or dew > c.T):
        of_oil = study.water and any(x.is_hydrocarbon for x in study.dry.components)
        return [f"Its {'hydrocarbon ' if of_oil else ''}dew point at this pressure is {_beside(study, dew)}."]
    sentences = []
    if top and top.P < c.P:
        limit = "critical pressure" if pure else "cricondenbar"
        sentences.append(
            f"It has no {study.line} point at this pressure, which is above its {limit}, {c.pressure(top.P)}."
        )
    elif study.line == "dew":
        sentences.append(f"The dew line of {study.judge.name} does not reach this pressure.")
    if warmest and study.line == "dew":
        limit = "critical temperature" if pure else "cricondentherm"
        sentences.append(f"At no pressure does it condense above its {limit}, {c.temperature(warmest.T)}.")
    return sentences


def _beside(study: Study, T: float) -> str:
    c = study.conditions
    return f"{c.temperature(T)}, {c.interval(abs(c.T - T))} {'below' if T < c.T else 'above'} the operating temperature"


def _lump_remarks(study: Study) -> list[str]:
    return [_lump_remark(study, str(lump), rows) for lump, rows in study.lump_sensitivity.groupby("lump")]


def _lump_remark(study: Study, lump: str, rows: pd.DataFrame) -> str:
    text, c = f"That takes {lump} as {study.analysis.lumps[lump]}.", study.conditions
    column = "dew point (K)" if rows["dew point (K)"].notna().all() else "cricondentherm (K)"
    if rows[column].notna().sum() > 1:
        text += (
            f" From {rows['taken as'].iloc[0]} to {rows['taken as'].iloc[-1]}, the {column[:-4]} moves"
            f" between {c.temperature(rows[column].min())} and {c.temperature(rows[column].max())}."
        )
    return text


def water(section: Section, study: Study) -> None:
    if not study.water:
        return
    dew = study.water_dew_point
    text = f"By PR, its water {'frost' if dew < MELTS else 'dew'} point at this pressure is {_beside(study, dew)}."
    lead = "Water condenses at the operating point." if dew > study.conditions.T else "The gas carries water."
    section.text(
        ("No water dew point was found at this pressure." if np.isnan(dew) else text)
        + " Hydrates are not modelled, and may form above the water dew point.",
        lead,
    )


def cautions(study: Study) -> list[str]:
    """A sentence for each phase that the flash leaves out, with where it is likely."""
    c = study.conditions
    here, window = _cautions_at(study, c.T, c.P), _cautions_at(study, study.T_grid[:, None], study.P_grid)
    if not (here or window):
        return []
    T = np.linspace(*c.T_range, ALONG_THE_ISOBAR)
    isobar, remarks = _cautions_at(study, T, c.P), []
    for text in here | window | isobar:
        places = ["at the operating point"] if text in here else []
        if text in isobar:
            places.append(f"{_span(study, T[isobar[text]])} at this pressure")
        elif text in window:
            cold, P = study.T_grid[window[text].any(axis=1)], study.P_grid[window[text].any(axis=0)]
            pressures = " to ".join(dict.fromkeys(map(c.pressure, P[[0, -1]])))
            places.append(f"{_span(study, cold)}, at {pressures}")
        where = ", and ".join(places)
        remarks.append(
            f"There is no answer {where}: {text}." if text in REFUSALS else f"Take care: {text} {where}."
        )
    return remarks


def _cautions_at(study: Study, T: np.ndarray | float, P: np.ndarray | float) -> dict[str, np.ndarray]:
    """Each caution, with the states that it applies to. PR is good at water, and as good as any at the rest."""
    with beyond_range():
        f = flash(study.pr, T, P, errors="mask")
    found = f.missing_phases() | {text: np.ravel(f.reason) == text for text in REFUSALS}
    return {
        text: found[text].reshape(np.broadcast(T, P).shape) for text in sorted(found) if found[text].any()
    }


def _span(study: Study, T: np.ndarray) -> str:
    low, high = study.conditions.T_range
    coldest, warmest = (study.conditions.temperature(end, 0) for end in T[[0, -1]])
    if T[0] > low:
        return f"from about {coldest} to {warmest}"
    return f"below about {warmest}" if T[-1] < high else "across the window's temperatures"
