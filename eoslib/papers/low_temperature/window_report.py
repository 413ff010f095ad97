"""The polynomials in T and P, in words, tables and a map."""

import numpy as np
import pandas as pd

from ...comparison.reference import reference_model
from ...errors import Failure, InputError
from ...models import REFERENCE
from ...plots.maps import window_map
from ...polynomials.isobar import Isobar
from ...polynomials.obstacles import Obstacle
from ...polynomials.pieces import COLUMNS, PROPERTIES, flash_table
from ...polynomials.window import Window
from ...properties.one_phase import phase_word, phases_agree
from ...properties.quantities import QUANTITIES
from ...report.page import Section
from ...report.polynomial_workbook import ZEROS, workbook
from ...report.wording import listed, percent
from ..case import Case

GRID = 48, 32  # the map's cells, along T and along P


def described(case: Case, window: Window | None, obstacle: Failure | None, isobar: Isobar | None) -> Section:
    """The window's errors and map, or else its `obstacle`. The workbook holds whatever could be fitted."""
    section, units = case.section("Polynomials in T and P"), case.units
    if window or isobar:
        section.files["polynomials.xlsx"] = workbook(case.fluid, units, window, isobar)
    if window is None:
        why = obstacle.for_reader() if obstacle else ""
        if isinstance(obstacle, Obstacle):
            why = obstacle.explained(units.place(obstacle.T, obstacle.P), units.extent)
        section.text(why, "There are no polynomials in T and P.")
        return section

    name, errors = window.model.name, window.worst_errors
    T, P = (
        np.linspace(*ends, 2 * count + 1)[1::2] for ends, count in zip((window.T_range, window.P_range), GRID)
    )
    states = np.repeat(T, P.size), np.tile(P, T.size)
    own = flash_table(window.model, *states, ["density"])
    density = own[COLUMNS["density"]].to_numpy()
    maps = {f"the polynomials against {name}": 100 * (window("density", *states) / density - 1)}
    against = _against_reference(case, name, own)
    count = f"{len(window.pieces)} pieces" if len(window.pieces) > 1 else "One piece"
    section.text(
        f"{count} cover{'s' * (len(window.pieces) == 1)} {units.extent(window.T_range, window.P_range)}. The workbook"
        f" polynomials.xlsx works them out for any T and P that you type. {_model_error(name, own, against)}".strip(),
        f"Polynomials in T and P give {name}'s density within {_rounded_up(errors['density'])} %.",
    )
    if against is not None:
        maps[f"{name} against {REFERENCE}"] = against
    section.picture(
        window_map(f"Density of {case.fluid}", window, T, P, maps, own["phase"], (case.T, case.P), units)
    )
    _errors(section, window)
    section.text(
        "Each error is measured between the fitted points, with the rounded coefficients. For enthalpy and entropy"
        f" it is a share of their change over the window. {ZEROS} The file window.csv has the coefficients in SI"
        " units, for a program of your own."
    )
    section.bullets(_cautions(case, window))
    section.files["window.csv"] = (
        window.to_frame().to_csv(index=False, na_rep="nan", lineterminator="\n").encode()
    )
    return section


def _rounded_up(error: float) -> str:
    """In %, with two digits. A limit must not be rounded down."""
    decimals = int(np.clip(-1 - np.floor(np.log10(error + 1e-12)), 1, 4))
    return f"{np.ceil(100 * error * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"


def _against_reference(case: Case, name: str, own: pd.DataFrame) -> np.ndarray | None:
    """The model's error in density (%), where there is a reference. It is NaN where they differ on the phase."""
    if name == REFERENCE:
        return None
    try:
        true = flash_table(
            reference_model(case.gas)[0], own["T_K"].to_numpy(), own["P_Pa"].to_numpy(), ["density"]
        )
    except InputError:  # the answer says why there is no reference
        return None
    alike = phases_agree(own["phase"], true["phase"])
    return (100 * (own[COLUMNS["density"]] / true[COLUMNS["density"]] - 1)).where(alike).to_numpy()


def _model_error(name: str, own: pd.DataFrame, against: np.ndarray | None) -> str:
    if against is None:
        return ""
    worst = pd.Series(np.abs(against)).groupby(own["phase"]).max().dropna()
    where = {
        "liquid": "the liquid",
        "vapor": "the vapour",
        "dense": "the dense fluid",
        "two-phase": "two phases",
        "three-phase": "three phases",
    }
    sizes = listed([f"{percent(error)} in {where[phase]}" for phase, error in worst.items()])
    words = f"But {name} is itself up to this far from {REFERENCE}: {sizes}." if sizes else ""
    if share := np.isnan(against).mean():
        words += f" The two differ on the phase over {percent(100 * share)} of the window."
    return words


def _errors(section: Section, window: Window) -> None:
    """A row for each phase, with the worst of its pieces."""
    by_phase = pd.DataFrame([piece.errors for piece in window.pieces]).groupby(
        [phase_word(piece.phase) for piece in window.pieces]
    )
    shown = by_phase.max().map(_rounded_up, na_action="ignore")
    shown.columns = [
        "density and Z (%)" if name == "Z" else f"{QUANTITIES[PROPERTIES[name]].word} (%)" for name in shown
    ]
    shown.insert(0, "pieces", by_phase.size())
    section.text("", f"The worst errors of the fit to {window.model.name}.")
    section.show(shown.rename_axis("phase").reset_index(), dash="Two phases have no cp or speed of sound.")


def _cautions(case: Case, window: Window) -> list[str]:
    model = window.model
    found = {text for piece in window.pieces for text in piece.cautions}
    notes = [f"In part of the window, {caution}." for caution in sorted(found)]
    if any(piece.outside_range for piece in window.pieces):
        notes.append(
            f"Part of the window is outside the range of {model.name}: {case.range_text(model.range)}."
        )
    return notes
