"""The small tables under a report's answer."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from ..comparison.reference import USUAL_UNCERTAINTY, line_uncertainty
from ..equilibrium.flash import flash
from ..equilibrium.missing_phases import REFUSALS
from ..equilibrium.water import MELTS
from ..errors import beyond_range
from ..models import REFERENCE
from ..models.shift import unshifted
from .choice import ON_THE_LINE, measured_pair
from .saturation import saturation_pressure
from .study import CUBICS, Study
from .wording import percent

# What it is, its value in SI, how to write that, and its source.
Fact = tuple[str, float, Callable[[float], str], str]


def _table(facts: Iterable[Fact], *headings: str) -> pd.DataFrame:
    """A fact whose value is zero or NaN has nothing to say, and is left out."""
    rows = [(what, write(value), source) for what, value, write, source in facts if value > 0]
    return pd.DataFrame(rows, columns=headings)


def boundaries(study: Study, name: str) -> pd.DataFrame:
    """Where the fluid splits. A reservoir's temperature stays fixed, so its saturation pressure comes first."""
    c, judge, water = study.conditions, study.judge.name, study.water_dew_point
    at_T, at_P = f"pressure at {c.temperature(c.T)}", f"point at {c.pressure(c.P)}"
    facts: list[Fact] = [(f"{study.saturation_kind} {at_T}", study.saturation_pressure, c.pressure, judge)]
    if study.is_reservoir_fluid and (cubic := unshifted(name)) in set(CUBICS) - {judge}:
        kind, P = saturation_pressure(study.model(cubic), c.T, c.P)
        facts.append((f"{kind} {at_T}", P, c.pressure, cubic))
    facts += [
        (f"dew {at_P}", study.dew_point, c.temperature, judge),
        (f"bubble {at_P}", study.points["bubble_point_K"], c.temperature, judge),
        (f"water {'frost' if water < MELTS else 'dew'} {at_P}", water, c.temperature, "PR"),
        ("cricondenbar", study.points["cricondenbar_Pa"], c.pressure, judge),
        ("cricondentherm", study.points["cricondentherm_K"], c.temperature, judge),
    ]
    for lump, alkane, is_used, dew, _ in study.lump_sensitivity.to_numpy():
        if not is_used:
            facts.append((f"dew {at_P}, with {lump} as {alkane}", dew, c.temperature, judge))
    return _table(facts, "boundary", "value", "calculated with")


def errors(study: Study, name: str) -> pd.DataFrame:
    """How far the selected model may be off, beyond its error in density over the whole window."""
    c, judge, cubic = study.conditions, study.judge.name, unshifted(name)
    facts = _in_ranking(study.deciding.table, name) if name and study.deciding else []
    # A reservoir fluid's line lies flat, so a gap in temperature means little.
    if study.near_splitting and cubic != judge and not study.is_reservoir_fluid:
        facts.append((f"{study.line} line, mean", study.line_error(cubic), c.interval, judge))
        if judge == REFERENCE:
            facts.append(
                (f"{REFERENCE}'s own, in that line", line_uncertainty(study.dry), c.interval, "measurements")
            )
    # The cubics' errors in the measured densities are those with the volume shift.
    for quantities in (ON_THE_LINE[study.line], ["density"] if name != cubic else []):
        if cubic in CUBICS and (pair := measured_pair(study, *quantities)) and (row := pair.known):
            write = c.interval if row.unit == "K" else percent
            facts.append(
                (f"{row.quantity}, mean", row.mean[cubic], write, f"measurements on {row.measured_on}")
            )
    return _table(facts, f"error of {name}", "size", "against")


def _in_ranking(table: pd.DataFrame, name: str) -> list[Fact]:
    row, about = table.loc[name], table.attrs
    alone, against = f"density of the {about['own_phase']} alone", about["reference"]
    is_unusual = against == REFERENCE and about["uncertainty_pct"] > USUAL_UNCERTAINTY
    return [
        (f"{alone}, mean", row.get("own_phase_error_pct", 0), percent, against),
        (f"{alone}, worst", row.get("own_phase_worst_pct", 0), percent, against),
        (
            "states in the wrong phase",
            row["wrong_phase"],
            f"{{}} of {about['points']}".format,
            about["phases_by"],
        ),
        (
            f"{REFERENCE}'s own, in density",
            about["uncertainty_pct"] if is_unusual else 0,
            percent,
            "measurements",
        ),
    ]


def cautions(study: Study) -> pd.DataFrame:
    """Each phase that the flash leaves out, and where. PR is good at water, and as good as any at the rest."""
    c = study.conditions
    T, P = map(np.append, c.states, (c.T, c.P))  # the operating point comes last
    with beyond_range():
        f = flash(study.pr, T, P, errors="mask")
    found = f.missing_phases() | {f"no answer, as {text}": f.reason == text for text in REFUSALS}
    rows = [
        (text, "yes" if where[-1] else "no", _span(T[where], c.temperature), _span(P[where], c.pressure))
        for text, where in found.items()
        if where.any()
    ]
    return pd.DataFrame(rows, columns=["caution, by PR", "at the operating point", "found at T", "and P"])


def _span(values: np.ndarray, write: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys([write(values.min()), write(values.max())]))
