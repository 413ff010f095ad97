"""The sections of a report that are pictures, in the user's units. Each saves its numbers in SI."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..comparison.ranking import recommendable
from ..comparison.reference import reference_model
from ..equilibrium.flash import flash
from ..errors import InputError, beyond_range
from ..models import MODELS, REFERENCE
from ..plots import Axes, Trace, error_maps, line_chart, model_label
from ..plots.diagrams import landmarks, pen_lifted
from .choice import selected
from .page import Section
from .study import CUBICS, Study

OPEN_TOP = 15e6  # Pa: an envelope that does not close is drawn up to here
POINTS = 80  # along each isotherm
DRAWN = 5  # envelopes; more could not be told apart


def maps(section: Section, study: Study) -> None:
    if (comparison := study.against_reference) is None:
        section.text("There are no error maps, as there is no ranking against the reference.")
        return
    c = study.conditions
    T, P = c.states
    section.picture(
        error_maps(
            f"Density error against {REFERENCE}, best model first",
            T[:, 0],
            P[0],
            {model_label(name): error for name, error in comparison.density_errors.items()},
            comparison.used,
            (c.T, c.P),
            study.envelope,
            {model_label(name): wrong for name, wrong in comparison.wrong_phase.items()},
            study.judge.name,
            (c.typed["T"], c.typed["P"]),
        )
    )
    saved = {"T_K": T, "P_Pa": P, "two_phase": comparison.phase == "two-phase"}
    saved |= {f"{name}_error_pct": error for name, error in comparison.density_errors.items()}
    section.tables["density_errors"] = pd.DataFrame({key: values.ravel() for key, values in saved.items()})


def envelopes(section: Section, study: Study) -> None:
    if study.why_no_envelope:
        section.text(study.why_no_envelope.for_reader())
    if not study.envelopes:
        return
    c = study.conditions
    on_x, on_y = partial(c.from_si, "T"), partial(c.from_si, "P")
    series: dict[str, tuple[Any, Any]] = {
        model_label(name): Trace(
            on_x(pen_lifted(env.T, env.pieces)), on_y(pen_lifted(env.P, env.pieces)), model=name
        )
        for name, env in list(study.envelopes.items())[:DRAWN]
    }
    (T_low, T_high), (P_low, P_high) = map(on_x, c.T_range), map(on_y, c.P_range)
    series["window"] = [T_low, T_high, T_high, T_low, T_low], [P_low, P_low, P_high, P_high, P_low]
    series["operating point"] = Trace([on_x(c.T)], [on_y(c.P)], "pointer")
    T_limits, P_limits = _frame(study)
    section.picture(
        line_chart(
            "Phase envelopes, calculated" + (" for the dry gas" if study.is_wet else ""),
            series,
            Axes(c.heading("T"), c.heading("P"), tuple(on_x(T_limits)), tuple(on_y(P_limits))),
        )
    )
    if env := study.envelope:
        points = "; ".join(
            f"the {name} is at {c.place(at.T, at.P)}" for name, at in landmarks(env).items() if at
        )
        section.text(
            f"By {study.judge.name}, {points or 'the envelope has no critical point or top'}. {env.note_with(c.place)}"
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
    section.tables["isotherms"] = table = _isotherms(study)
    others = [REFERENCE, *recommendable(comparison.table).index[:2]] if comparison else ["Lee-Kesler"]
    names = [name for name in (selected(study) or "PR", *others, "PR", "SRK") if f"Z_{name}" in table]

    # One entry in the legend for each model: its three isotherms are joined by gaps.
    pieces = tuple(slice(start, start + POINTS) for start in range(0, len(table), POINTS))
    lines = {key: pen_lifted(values.to_numpy(), pieces) for key, values in table.items()}
    x = c.from_si("P", lines["P_Pa"])
    series = {model_label(name): Trace(x, lines[f"Z_{name}"], model=name) for name in names}
    if table["Z_two_phase"].notna().any():
        series[f"two-phase: Z of the whole, by {study.judge.name}"] = Trace(
            x, lines["Z_two_phase"], "two-phase"
        )
    low, high = c.P_range
    picture = line_chart(
        "Z at the operating temperature and at the window's ends, calculated",
        series,
        Axes(
            c.heading("P"), "Z", xlim=(c.from_si("P", 0.9 * low), c.from_si("P", high + 0.14 * (high - low)))
        ),
    )

    # Each isotherm's temperature stands at its end.
    ends = table.iloc[POINTS - 1 :: POINTS].set_index("T_K")[[f"Z_{names[0]}", "Z_two_phase"]].max(axis=1)
    frame, height = picture.figure.axes[0], -np.inf
    for T, Z in ends.dropna().sort_values().items():
        height = max(Z, height + 0.045 * np.ptp(frame.get_ylim()))  # so that no two labels overlap
        frame.text(x[-1], height, f" {c.temperature(T)}", va="center", fontsize=9)
    section.picture(picture)


def _isotherms(study: Study) -> pd.DataFrame:
    """Each model's Z where the judge finds one phase, and elsewhere the judge's Z of the whole."""
    c = study.conditions
    P, T = map(np.ravel, np.meshgrid(np.linspace(*c.P_range, POINTS), [c.T, *c.T_range]))
    table = pd.DataFrame({"T_K": T, "P_Pa": P})
    with beyond_range():
        f = flash(study.judge, T, P, errors="mask")
        split = f.two_phase.filled(True)
        for name in MODELS:
            with suppress(InputError):  # it does not cover this gas
                equation = reference_model(study.dry)[0] if name == REFERENCE else study.model(name)
                Z = equation.state(T, P, "single", errors="mask").Z
                table[f"Z_{name}"] = np.where(split, np.nan, Z.filled(np.nan))
    return table.assign(Z_two_phase=np.where(split, f.Z.filled(np.nan), np.nan))
