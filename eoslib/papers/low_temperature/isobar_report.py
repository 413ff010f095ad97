"""An isobar and its polynomials in T, in tables and a chart."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.default_model import default_model
from ...comparison.ranking import compare
from ...equilibrium.flash_result import Flash
from ...equilibrium.phase_kind import for_equilibrium
from ...errors import Failure, attempt, reading_parameters
from ...fluids.mixture import Mixture
from ...models import REFERENCE, model, model_name
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...plots.charts import Frame
from ...polynomials.cubics import NARROWEST, spreadsheet_csv
from ...polynomials.isobar import FITTED, Isobar, isobar_table
from ...polynomials.pieces import COLUMNS, INSET, PROPERTIES
from ...polynomials.workbook import ZEROS
from ...properties.one_phase import is_split, phase_word
from ...report.page import Footnote
from ...report.wording import listed, percent
from ...running.parameters import number
from .. import views
from ..case import OUTSIDE, Case, Step
from .report import presets
from .worked import METHANE

ALONG = {name: PROPERTIES[name] for name in FITTED}  # the properties along an isobar


@reading_parameters()
def settings(case: Case) -> tuple[str, float, float]:
    """The `model` parameter, or else the best for this fluid and window; and the two fits' tolerances."""
    c, given, tolerance = case.conditions, case.parameters["model"], case.parameters["tolerance"]
    T, P = np.meshgrid(np.linspace(*c.T_range, 12), np.append(np.geomspace(*c.P_range, 12), c.P))
    name = model_name(given) if given else default_model(case.gas, T, P, case.kij).name
    for_equilibrium(model(name, METHANE), "an isobar through its changes of phase", ideal=True)
    own = None if tolerance in ("", None) else number(tolerance, "tolerance (in %)", 0.01, 10) / 100
    return name, own or 0.005, own or 0.001


def _exactly(case: Case, T: pd.Series) -> pd.Series:
    """Temperatures with enough decimals that a row beside a change of phase stays on its own side of it."""
    return case.units.from_si("T", T).map(lambda value: f"{value:z.6f}".rstrip("0").rstrip("."))


def _bands(x: Array, y: Array, table: pd.DataFrame) -> views.Series:
    return views.bands([(x, y, table["outside_range"])], [(x, y, is_split(table["phase"]))])


def isobar(case: Case, fitted: Isobar | None, failure: Failure | None) -> Step:
    """If no polynomials could be fitted, the step gives the `failure`."""
    step, units, P = case.step("The isobar"), case.units, case.units.text("P", case.P)
    if fitted is None:
        step.text(why := failure.for_reader() if failure else "", "There is no isobar.")
        step.finds(f"There are no polynomials for {case.fluid} at {P}.", why)
        return step
    table, equation = fitted.table(), fitted.model
    values = {units.heading(key): units.from_si(key, table[COLUMNS[name]]) for name, key in ALONG.items()}
    density = values[units.heading("density")]
    shown = {
        units.heading("T"): _exactly(case, table["T_K"]),
        **values,
        units.heading("density"): density.map("{:.5g}".format),
        "vapour fraction": table["vapor_fraction"].round(4),
        "phase": table["phase"].map(phase_word),
        **({"take care": table["caution"]} if table["caution"].any() else {}),
    }
    step.text(
        f"These are calculated with {equation.label} at {P}. A change of phase has a row on each side. {ZEROS}"
    )
    step.show(pd.DataFrame(shown), 5, [case.outside(equation, table["outside_range"], values)])
    step.tables["isobar"] = table
    # Each section runs to its own ends, so a pure fluid's density drops straight down where it boils.
    sections = {s: np.linspace(s.low + INSET, s.high - INSET, 30) for s in fitted.sections["density"]}
    T = np.concatenate([*sections.values()])
    x, y = (
        units.from_si("T", T),
        units.from_si("density", np.concatenate([s(own) for s, own in sections.items()])),
    )
    series: views.Series = {
        "polynomials, fitted": Trace(x, y),
        f"points calculated with {equation.label}": Trace(
            units.from_si("T", table["T_K"]), density, "pointer", equation.name
        ),
        **_bands(x, y, isobar_table(equation, case.P, T)),
    }
    axes = Axes(
        units.heading("T"), units.heading("density"), yscale="log" if y.max() > 10 * y.min() else "linear"
    )
    step.chart(f"Density of {case.fluid} at {P}", series, axes)
    return step


def polynomials(case: Case, fitted: Isobar | None, tolerance: float) -> Step:
    step, units = case.step("The polynomials"), case.units
    if fitted is None:
        step.text("Without an isobar there is nothing to fit.")
        return step
    table, equation = fitted.to_frame(), fitted.model
    step.text(
        f"Each row is c0 + c1 u + c2 u² + c3 u³, where u = (T − from)/(to − from), fitted to {equation.label}."
        " For density it gives the reciprocal. For enthalpy and entropy, the error is a share of the whole change."
    )
    for name, quantity in ALONG.items():
        rows, size = table[table["property"] == COLUMNS[name]], units.to_si(quantity, 1.0)
        shown = {
            "phase": rows["phase"].map(phase_word),
            **{f"{end} ({units.label('T')})": _exactly(case, rows[f"{end}_K"]) for end in ("from", "to")},
            **{
                f"c{k}": (rows[f"c{k}"] * (size if name == "density" else 1 / size)).map("{:.7g}".format)
                for k in range(4)
            },
            "worst error (%)": (np.ceil(1000 * rows["worst_error_pct"]) / 1000).map("{:.3f}".format),
        }
        text = f"It misses the tolerance, but is under {NARROWEST:.5f} K wide."
        sliver = Footnote("§", text, rows["worst_error_pct"] > 100 * tolerance, ["worst error (%)"])
        step.text("", f"{name.capitalize()} ({units.label(quantity)}).")
        step.show(pd.DataFrame(shown), 2, [case.outside(equation, rows["outside_range"], ["phase"]), sliver])
    step.files["polynomials.csv"] = spreadsheet_csv(table)

    errors = [100 * section.worst_error for sections in fitted.sections.values() for section in sections]
    low, *changes, high = (units.text("T", T) for T in fitted.breaks)
    cautions = dict.fromkeys(part for caution in table["caution"] if caution for part in caution.split("; "))
    step.finds(
        f"{len(errors)} polynomials follow {equation.label} at {units.text('P', case.P)}, from {low} to {high}.",
        f"Their worst error is {percent(max(errors))}, against a tolerance of {100 * tolerance:g} %."
        + (f" The phase changes at {listed(changes)}." if changes else "")
        + (" Part of the isobar is outside the model's range." if table["outside_range"].any() else "")
        + (f" Along part of it, {listed([*cautions])}." if cautions else ""),
        polynomials=len(errors),
        worst_fit_error_pct=max(errors),
    )
    _at_the_state(case, step, equation)
    if equation.name != REFERENCE:
        step.finds(f"{equation.label} has an error of its own.", _own_error(case, fitted))
    return step


def _at_the_state(case: Case, step: Step, equation: Model) -> None:
    own = isobar_table(equation, case.P, np.array([case.T])).iloc[0]
    step.details = {
        "polynomials_model": equation.label,
        "model_density_kg_m3": own["density_kg_m3"],
        "model_density_outside_range": own["outside_range"],
    }
    if np.isfinite(own["density_kg_m3"]):
        density = case.units.text("density", own["density_kg_m3"])
        doubt = ", outside its range" if own["outside_range"] else ""
        step.finds("The density.", f"At {case.state}, {equation.label} gives {density}{doubt}.")


def _own_error(case: Case, fitted: Isobar) -> str:
    T = np.linspace(fitted.breaks[0], fitted.breaks[-1], 17)
    if (ranking := attempt(lambda: compare(case.gas, T, case.P, models=[fitted.model])).answer) is None:
        return f"{REFERENCE} cannot judge it on this isobar, so it is unchecked, and may be far larger than the fit's."
    mean, worst = (
        percent(ranking.loc[fitted.model.name, f"density_{key}_pct"]) for key in ("error", "worst")
    )
    return f"Where the fluid is one phase, its density is {mean} from {REFERENCE}'s on average, and {worst} at worst."


def sliders(case: Case, equation: Callable[[Mixture], Model]) -> Any:
    """The isobar that the polynomials are fitted to."""
    units, grid = case.units, np.linspace(*case.conditions.T_range, 60)

    def view(gas: Mixture, T: float, P: float, _: Flash) -> Frame:
        table = isobar_table(m := equation(gas), P, np.append(grid, T))  # the last is the slider's own
        x, y = (
            units.from_si("T", table["T_K"].to_numpy()),
            units.from_si("density", table["density_kg_m3"].to_numpy()),
        )
        series: views.Series = {
            m.label: Trace(x[:-1], y[:-1], model=m.name),
            "your point": Trace(x[-1:], y[-1:], "your point"),
            **_bands(x[:-1], y[:-1], table[:-1]),
        }
        axes = Axes(units.heading("T"), units.heading("density"), (x[0], x[-2]), (0, views.limits(y)[1]))
        own, sign = table.iloc[-1], OUTSIDE if table["outside_range"].iloc[-1] else ""
        readout = {
            name: "no answer" if np.isnan(y[-1]) else units.text(key, own[COLUMNS[name]]) + sign
            for name, key in ALONG.items()
        }
        why = f"The curve breaks where {m.label} has no answer." if np.isnan(y).any() else ""
        return Frame(series, readout, [why], axes)

    return views.sliders(case, "The isobar", view, case.conditions.T_range, presets=presets(case))
