"""Ranking the models on phase behaviour: how far each one's envelope lies from the reference's."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..equilibrium.envelope import Envelope
from ..numerics.arrays import Array

SAMPLES = 25  # pressures at which two envelopes are compared
BELOW_THE_TOP = 0.8  # of a line's highest pressure. Above that it lies flat, and a gap in T means little.


def temperatures(env: Envelope, P: Array, dew: bool) -> Array:
    """The warmest dew point or the coldest bubble point at each P, read off the envelope. NaN if there is none."""
    k = np.concatenate([np.arange(piece.start, piece.stop - 1) for piece in env.pieces])
    boils = (env.P[k + 1] - env.P[k]) * (env.T[k + 1] - env.T[k]) > 0  # else a gas leaves it on cooling
    k = k[((env.dew[k] == dew) | (env.dew[k + 1] == dew)) & (boils | dew), None]
    with np.errstate(all="ignore"):
        along = np.log(P / env.P[k]) / np.log(env.P[k + 1] / env.P[k])
        T = 1 / ((1 - along) / env.T[k] + along / env.T[k + 1])
    crossed = np.where((along >= 0) & (along <= 1), T, np.nan)
    return (np.fmax if dew else np.fmin).reduce(crossed, axis=0, initial=np.nan)


def mean_gap(env: Envelope, reference: Envelope, P_range: tuple[float, float], dew: bool) -> float:
    """In K, over the window's pressures; or over the whole line, if the window is clear of it."""
    line = reference.P[reference.dew == dew]
    if not line.size:
        return np.nan
    falls = np.flatnonzero(np.diff(line) < 0)  # an open dew line rises again, past its first top
    low, high = 1.01 * line.min(), BELOW_THE_TOP * (line[falls[0]] if dew and falls.size else line.max())
    if P_range[0] < high and P_range[1] > low:
        low, high = max(low, P_range[0]), min(high, P_range[1])
    P = np.linspace(low, high, SAMPLES)
    ours, theirs = temperatures(env, P, dew), temperatures(reference, P, dew)
    gaps = np.abs(ours - theirs)[np.isfinite(ours + theirs)]
    return gaps.mean() if gaps.size > np.isfinite(theirs).sum() / 2 else np.nan


def points_of(env: Envelope | None, P: float) -> dict[str, float]:
    """The dew and bubble points at P, and the envelope's extremes. Each is NaN if there is none."""
    return {
        "dew_point_K": temperatures(env, np.array([P]), True).item() if env else np.nan,
        "bubble_point_K": temperatures(env, np.array([P]), False).item() if env else np.nan,
        "cricondentherm_K": env.cricondentherm.T if env and env.cricondentherm else np.nan,
        "cricondenbar_Pa": env.cricondenbar.P if env and env.cricondenbar else np.nan,
    }


def compare_envelopes(
    envelopes: Mapping[str, Envelope], judge: str, P: float, P_range: tuple[float, float], line: str
) -> pd.DataFrame:
    """A row for each model, in K and Pa. If the judge has an envelope, they are ranked on that `line` of it."""
    table = pd.DataFrame([points_of(env, P) for env in envelopes.values()], pd.Index(envelopes, name="model"))
    if judge not in envelopes:
        return table
    for key, dew in (("dew_line_error_K", True), ("bubble_line_error_K", False)):
        table[key] = [mean_gap(env, envelopes[judge], P_range, dew) for env in envelopes.values()]
    return table.sort_values(f"{line}_line_error_K", kind="stable")
