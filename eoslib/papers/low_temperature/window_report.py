"""The polynomials in T and P: a map, a table of their errors, and the workbook."""

import numpy as np
import pandas as pd

from ...errors import Failure
from ...models import REFERENCE
from ...plots.maps import window_map
from ...polynomials.isobar import Isobar
from ...polynomials.obstacles import Obstacle
from ...polynomials.pieces import COLUMNS, PROPERTIES, flash_table
from ...polynomials.window import Window
from ...polynomials.workbook import METRIC, Unit, workbook
from ...properties.one_phase import phase_word, phases_agree
from ...properties.quantities import QUANTITIES
from ...report.tabulation import reference
from ...report.wording import percent
from ..case import Case, Step

GRID = 48, 32  # the map's cells, along T and along P


def described(case: Case, window: Window | None, obstacle: Failure | None, isobar: Isobar | None) -> Step:
    """The window's errors and map, or else its `obstacle`. The workbook holds whatever could be fitted."""
    step, units = case.step("Polynomials in T and P"), case.units
    if window or isobar:
        own_units = {
            key: Unit(units.label(key), units.to_si(key, 1.0) - units.to_si(key, 0.0), units.to_si(key, 0.0))
            for key in METRIC
        }
        step.files["polynomials.xlsx"] = workbook(
            f"{case.analysis.name}: {case.fluid}".removeprefix("gas: "), own_units, window, isobar
        )
    if window is None:
        why = obstacle.for_reader() if obstacle else ""
        if isinstance(obstacle, Obstacle):
            why = obstacle.explained(units.place(obstacle.T, obstacle.P), units.extent)
        step.text(why)
        step.finds("There are no polynomials in T and P.", why)
        return step

    label, extent = window.model.label, units.extent(window.T_range, window.P_range)
    T, P = (
        np.linspace(*ends, 2 * count + 1)[1::2] for ends, count in zip((window.T_range, window.P_range), GRID)
    )
    states = np.repeat(T, P.size), np.tile(P, T.size)
    own = flash_table(window.model, *states, ["density"])
    density, text = own[COLUMNS["density"]], f"They cover {extent}."
    errors = {f"the polynomials against\n{label}": 100 * (window("density", *states) / density - 1)}
    if window.model.name != REFERENCE and (covering := reference(case.gas)):
        true = flash_table(covering[REFERENCE], *states, ["density"])
        off = 100 * (density / true[COLUMNS["density"]] - 1).where(phases_agree(own["phase"], true["phase"]))
        errors[f"{label}\nagainst {REFERENCE}"] = off
        if off.count():
            text += f" There the model is itself up to {percent(off.abs().max())} from {REFERENCE}."
    step.finds(
        f"Polynomials in T and P give the density of {label} within {_rounded_up(window.worst_errors['density'])} %.",
        text,
    )
    step.picture(
        window_map(
            f"Density of {case.fluid}",
            window,
            T,
            P,
            errors,
            own["phase"],
            (case.T, case.P),
            (units.typed["T"], units.typed["P"]),
        )
    )

    by_phase = pd.DataFrame([piece.errors for piece in window.pieces]).groupby(
        [phase_word(piece.phase) for piece in window.pieces]
    )
    headings = {name: f"{QUANTITIES[key].word} (%)" for name, key in PROPERTIES.items()} | {
        "Z": "density and Z (%)"
    }
    shown = (
        by_phase.max()
        .map(_rounded_up, na_action="ignore")
        .rename(columns=headings)
        .assign(pieces=by_phase.size())
    )
    step.text(
        "For enthalpy and entropy, each is a share of the change over the window.",
        f"The worst errors of the fit to {label}.",
    )
    step.show(shown.rename_axis("phase").reset_index(), dash="Two phases have no cp or speed of sound.")
    cautions = sorted({text for piece in window.pieces for text in piece.cautions})
    if any(piece.outside_range for piece in window.pieces):
        cautions.append(f"{label} is outside its range, {case.range_text(window.model)}")
    step.bullets([f"In part of the window, {caution}." for caution in cautions])
    step.files["window.csv"] = (
        window.to_frame().to_csv(index=False, na_rep="nan", lineterminator="\n").encode()
    )
    return step


def _rounded_up(error: float) -> str:
    """In %, with two digits. A limit must not be rounded down."""
    decimals = int(np.clip(-1 - np.floor(np.log10(error + 1e-12)), 1, 4))
    return f"{np.ceil(100 * error * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"
