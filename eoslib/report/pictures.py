"""The sections of a report that are pictures, in the user's units. Each saves its numbers in SI."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.reference import reference_model
from ..equilibrium.flash import flash
from ..errors import InputError, attempt
from ..models import MODELS, REFERENCE
from ..plots import Axes, Trace, error_maps, line_chart, model_label
from ..plots.diagrams import landmarks, pen_lifted
from .choice import selected
from .page import Section
from .study import CUBICS, Study

OPEN_TOP = 15e6  # Pa: an envelope that does not close is drawn up to here
DRAWN = 5  # envelopes; more could not be told apart


def maps(section: Section, study: Study) -> None:
    if (comparison := study.against_reference) is None:
        section.text("There are no error maps, as there is no ranking against the reference.")
        return
    picture = error_maps(
        f"Density error against {REFERENCE}, best model first",
        study.T_grid,
        study.P_grid,
        {model_label(name): error for name, error in comparison.density_errors.items()},
        comparison.used,
        (study.conditions.T, study.conditions.P),
        study.envelope,
        {model_label(name): wrong for name, wrong in comparison.wrong_phase.items()},
        study.judge.name,
        (study.conditions.typed["T"], study.conditions.typed["P"]),
    )
    section.picture(picture)
    T, P = np.meshgrid(study.T_grid, study.P_grid, indexing="ij")
    columns = {f"{name}_error_pct": error.ravel() for name, error in comparison.density_errors.items()}
    section.tables["density_errors"] = pd.DataFrame(
        {"T_K": T.ravel(), "P_Pa": P.ravel(), "two_phase": comparison.two_phase.ravel(), **columns}
    )


def envelopes(section: Section, study: Study) -> None:
    c, judge = study.conditions, study.judge.name
    env, failure = study.traced
    if failure:
        section.text(failure.for_reader())
    if not study.envelopes:
        return
    series: dict[str, tuple[Any, Any]] = {}
    on_x, on_y = partial(c.from_si, "T"), partial(c.from_si, "P")
    for name, own in list(study.envelopes.items())[:DRAWN]:
        series[model_label(name)] = Trace(
            on_x(pen_lifted(own.T, own.pieces)), on_y(pen_lifted(own.P, own.pieces)), model=name
        )
    (T_low, T_high), (P_low, P_high) = map(on_x, c.T_range), map(on_y, c.P_range)
    series["window"] = [T_low, T_high, T_high, T_low, T_low], [P_low, P_low, P_high, P_high, P_low]
    series["operating point"] = Trace([on_x(c.T)], [on_y(c.P)], "pointer")
    T_limits, P_limits = _frame(study)
    section.picture(
        line_chart(
            "Phase envelopes, calculated" + (" for the dry gas" if study.water else ""),
            series,
            Axes(c.heading("T"), c.heading("P"), tuple(on_x(T_limits)), tuple(on_y(P_limits))),
        )
    )
    if env:
        points = [f"the {name} is at {c.place(at.T, at.P)}" for name, at in landmarks(env).items() if at]
        section.text(
            f"By {judge}, {'; '.join(points) or 'the envelope has no critical point or top'}. {env.note_with(c.place)}"
        )
        section.tables["envelope"] = env.to_frame()


def _frame(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """The limits of T and P that show the window and the trusted envelopes. An open branch runs off the top."""
    c = study.conditions
    trusted = [env for name, env in study.envelopes.items() if name in (study.judge.name, *CUBICS)]
    tops = (env.cricondenbar.P if env.cricondenbar else min(env.P.max(), OPEN_TOP) for env in trusted)
    top = 1.1 * max(c.P_range[1], c.P, *tops)
    T = np.concatenate([[c.T, *c.T_range], *(env.T[top > env.P] for env in trusted)])
    return np.array([T.min(), T.max()]) + 0.05 * np.ptp(T) * np.array([-1, 1]), np.array([0, top])


def isotherms(section: Section, study: Study) -> None:
    c, comparison = study.conditions, study.against_reference
    P, on_x = np.linspace(*c.P_range, 80), partial(c.from_si, "P")
    others = ["Lee-Kesler"]
    if comparison:
        others = [REFERENCE, *comparison.table.index[comparison.table["not_recommended"] == ""][:2]]
    names = list(dict.fromkeys([selected(study) or "PR", *others, "PR", "SRK"]))
    found = (attempt(partial(_isotherm, study, T, P)).answer for T in (c.T, *c.T_range))
    if not (tables := [table for table in found if table is not None]):
        section.text("No isotherm could be calculated in this window.")
        return
    names = [name for name in names if f"Z_{name}" in tables[0]]
    # One entry in the legend for each model: its three isotherms are joined by gaps.
    joined = pd.concat([table.reindex(range(P.size + 1)) for table in tables])
    x = on_x(joined["P_Pa"])
    series = {model_label(name): Trace(x, joined[f"Z_{name}"], model=name) for name in names}
    if joined["Z_two_phase"].notna().any():
        series[f"two-phase: Z of the whole, by {study.judge.name}"] = Trace(
            x, joined["Z_two_phase"], "two-phase"
        )
    picture = line_chart(
        "Z at the operating temperature and at the window's ends, calculated",
        series,
        Axes(c.heading("P"), "Z", xlim=(on_x(0.9 * P[0]), on_x(P[-1] + 0.14 * np.ptp(P)))),
    )
    frame, height = picture.figure.axes[0], -np.inf
    ends = [
        (table.iloc[-1][[f"Z_{names[0]}", "Z_two_phase"]].max(), table["T_K"].iloc[0]) for table in tables
    ]
    for Z, T in sorted(end for end in ends if np.isfinite(end[0])):
        height = max(Z, height + 0.045 * np.ptp(frame.get_ylim()))  # so that no two labels overlap
        frame.text(on_x(P[-1]), height, f" {c.temperature(T)}", va="center", fontsize=9)
    section.picture(picture)
    section.tables["isotherms"] = pd.concat(tables)


def _isotherm(study: Study, T: float, P: np.ndarray) -> pd.DataFrame:
    f = flash(study.judge, T, P, errors="mask")
    split, table = f.two_phase.filled(True), pd.DataFrame({"T_K": T, "P_Pa": P})
    for name in MODELS:
        with suppress(InputError):  # it does not cover this gas
            equation = reference_model(study.dry)[0] if name == REFERENCE else study.model(name)
            table[f"Z_{name}"] = np.where(
                split, np.nan, equation.state(T, P, "single", errors="mask").Z.filled(np.nan)
            )
    return table.assign(Z_two_phase=np.where(split, f.Z.filled(np.nan), np.nan))
