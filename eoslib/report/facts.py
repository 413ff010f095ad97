"""The small tables under a report's answer. A row that has no value is left out."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from ..comparison.reference import USUAL_UNCERTAINTY, line_uncertainty
from ..equilibrium.flash import flash
from ..equilibrium.missing_phases import REFUSALS
from ..equilibrium.water import MELTS
from ..errors import beyond_range
from ..models import REFERENCE
from ..models.shift import SHIFTED, unshifted
from .choice import ON_THE_LINE, measured_pair
from .saturation import saturation_pressure
from .study import CUBICS, Study
from .wording import percent

Fact = tuple[
    str, float, Callable[[float], str], str
]  # what it is, its value in SI, how to write that, and its source


def _table(facts: Iterable[Fact], *headings: str) -> pd.DataFrame:
    rows = [(what, write(value), source) for what, value, write, source in facts if np.isfinite(value)]
    return pd.DataFrame(rows, columns=headings)


def boundaries(study: Study, name: str) -> pd.DataFrame:
    """Where the fluid splits. A reservoir's temperature stays fixed, so its saturation pressure comes first."""
    c, judge, (kind, P) = study.conditions, study.judge.name, study.saturation
    facts: list[Fact] = [(f"{kind} pressure at {c.temperature(c.T)}", P, c.pressure, judge)]
    if study.is_reservoir_fluid and (cubic := unshifted(name)) in set(CUBICS) - {judge}:
        kind, P = saturation_pressure(study.model(cubic), c.T, c.P)
        facts.append((f"{kind} pressure at {c.temperature(c.T)}", P, c.pressure, cubic))
    here, water = f"point at {c.pressure(c.P)}", study.water_dew_point
    top, warmest = (getattr(study.envelope, key, None) for key in ("cricondenbar", "cricondentherm"))
    facts += [
        (f"dew {here}", study.dew_point, c.temperature, judge),
        (f"bubble {here}", study.bubble_point, c.temperature, judge),
        (f"water {'frost' if water < MELTS else 'dew'} {here}", water, c.temperature, "PR"),
        ("cricondenbar", top.P if top else np.nan, c.pressure, judge),
        ("cricondentherm", warmest.T if warmest else np.nan, c.temperature, judge),
    ]
    for _, row in study.lump_sensitivity.query("`used in this report` == ''").iterrows():
        what = f"dew {here}, with {row['lump']} as {row['taken as']}"
        facts.append((what, row["dew point (K)"], c.temperature, judge))
    return _table(facts, "boundary", "value", "calculated with")


def errors(study: Study, name: str) -> pd.DataFrame:
    """How far the selected model may be off, beyond its error in density over the whole window."""
    c, judge, cubic, ranking = study.conditions, study.judge.name, unshifted(name), study.deciding
    facts: list[Fact] = []
    if name and ranking:
        about = ranking.table.attrs
        if own := study.in_own_phase(ranking):
            phase, mean, worst = own
            facts.append((f"density of the {phase} alone, mean", mean[name], percent, about["reference"]))
            facts.append((f"density of the {phase} alone, worst", worst[name], percent, about["reference"]))
        wrong = ranking.table.loc[name, "wrong_phase"] or np.nan
        facts.append(
            ("states in the wrong phase", wrong, f"{{}} of {about['points']}".format, about["phases_by"])
        )
        if about["reference"] == REFERENCE and about["uncertainty_pct"] > USUAL_UNCERTAINTY:
            facts.append(
                (f"{REFERENCE}'s own, in density", about["uncertainty_pct"], percent, "measurements")
            )
    if (
        study.near_splitting and cubic != judge and not study.is_reservoir_fluid
    ):  # a reservoir's line lies flat
        facts.append((f"{study.line} line, mean", study.line_error(cubic), c.interval, judge))
        if judge == REFERENCE and (own_error := line_uncertainty(study.dry)):
            facts.append((f"{REFERENCE}'s own, in that line", own_error, c.interval, "measurements"))
    # Those densities were calculated with the volume shifts.
    for quantities in (ON_THE_LINE[study.line], ("density",) * (name in SHIFTED.values())):
        if cubic in CUBICS and (pair := measured_pair(study, *quantities)) and (row := pair.known):
            write = c.interval if row.unit == "K" else percent
            facts.append(
                (f"{row.quantity}, mean", row.mean[cubic], write, f"measurements on {row.measured_on}")
            )
    return _table(facts, f"error of {name}", "size", "against")


def cautions(study: Study) -> pd.DataFrame:
    """Each phase that the flash leaves out, and where. PR is good at water, and as good as any at the rest."""
    c = study.conditions
    T, P = (
        np.append(grid, point) for grid, point in zip(np.meshgrid(study.T_grid, study.P_grid), (c.T, c.P))
    )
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
