"""The one model that a report names. docs/reports.md gives the rules in words."""

import numpy as np
import pandas as pd

from ..comparison.default_model import trusted_reference
from ..comparison.envelopes import mean_gap
from ..comparison.ranking import recommendable
from ..comparison.reference import ComponentPair, line_uncertainty, weak_pairs
from ..models import REFERENCE
from ..models.shift import SHIFTED
from .study import CUBICS, Study

PER_KELVIN = 2.0  # %: about what a kelvin does to a vapour pressure near room temperature
POOR_MEAN, POOR_WORST = 3.0, 7.0  # %, in density: beyond either, no one would design with the model
IN_BULK = 0.05  # x_i x_j: measurements on a pair speak for a fluid that has this much of it
ON_THE_LINE = {  # the measured quantities that test each line
    "dew": ("dew point", "saturation pressure"),
    "bubble": ("bubble point", "bubble pressure", "saturation pressure"),
}


def tied_for_best(errors: pd.Series, uncertainty: float | None) -> list[str]:
    """The models that the reference cannot tell from the one with the least error."""
    return list(errors.index[errors <= errors.min() + (uncertainty or 0)])


def measured_pair(study: Study, *quantities: str) -> ComponentPair | None:
    """Of the pairs on which the reference is weak, the largest that has measurements of one of these quantities."""
    pairs = weak_pairs(study.dry)
    return next((pair for pair in pairs if pair.known and pair.known.quantity in quantities), None)


def _settled_by_measurements(study: Study) -> str:
    """The cubic that was nearer to the measured boundaries of such a fluid, or "" if there are none."""
    pair = measured_pair(study, *ON_THE_LINE[study.line])
    if not (pair and pair.known and pair.weight > IN_BULK):
        return ""
    # If they were made on a similar pair and not on this one, they are too little evidence to prefer PR.
    return min(CUBICS, key=pair.known.mean.__getitem__) if set(pair.names) == set(pair.known.pair) else "SRK"


def best_for_phases(study: Study) -> str:
    """SRK, which is the nearer to most measured dew points, unless there is evidence for PR."""
    if study.judge.name != REFERENCE:
        return _settled_by_measurements(study) or "SRK"
    lead = study.line_error("SRK") - study.line_error("PR")
    return "PR" if lead > line_uncertainty(study.dry) else "SRK"


def selected(study: Study) -> str:
    """The model that the report tells the user to select, or "" if every model is ruled out."""
    comparison, near_splitting = study.deciding, study.near_splitting
    cubic = best_for_phases(study)  # last, as it waits for the envelopes that another process is tracing
    if comparison is None:  # of the cubics, PR-Peneloux mostly has the best density
        return SHIFTED[cubic if near_splitting else "PR"]
    fit = recommendable(comparison.table)
    if near_splitting:
        cost = fit["density_error_pct"] + _phase_costs(study, cubic)
    else:
        cost = fit["density_error_pct"][fit["wrong_phase"] == fit["wrong_phase"].min()]
    tied = tied_for_best(cost, comparison.table.attrs["uncertainty_pct"])
    # Of those, take the one that suits the most purposes.
    order = REFERENCE, SHIFTED[cubic], cubic, SHIFTED["SRK"], SHIFTED["PR"], *CUBICS, *tied
    return next((name for name in order if name in tied), "")


def none_is_good(study: Study, name: str) -> bool:
    """Whether even the `selected` model is far from a reference whose density is trusted for this fluid."""
    if not (
        name and study.deciding and study.deciding is study.against_reference and trusted_reference(study.dry)
    ):
        return False
    row = study.deciding.table.loc[name]
    return bool(row["density_error_pct"] > POOR_MEAN or row["density_worst_pct"] > POOR_WORST)


def _phase_costs(study: Study, best: str) -> pd.Series:
    """The most that each candidate can lose against the best on phases, as % in density."""
    gap, lines = np.nan, study.envelopes
    if set(CUBICS) <= set(lines) and not _settled_by_measurements(study):
        gap = mean_gap(lines["PR"], lines["SRK"], study.conditions.P_range, study.line == "dew")
    costs = {
        name: 0.0 if cubic == best else PER_KELVIN * gap
        for cubic in CUBICS
        for name in (cubic, SHIFTED[cubic])
    }
    if study.judge.name == REFERENCE:
        costs[REFERENCE] = 0.0
    return pd.Series(costs)
