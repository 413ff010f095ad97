"""The comparison of four equations and the isobar's polynomials, in words, tables and charts."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.ranking import compare
from ...equilibrium.phase_kind import for_equilibrium
from ...errors import InputError, attempt
from ...fluids.mixture import Mixture
from ...models import REFERENCE, model, model_name, with_kij
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Axes, model_label
from ...report.page import Footnote, Section
from ...report.tables import kij_sentence
from ...report.wording import listed, percent
from ...running.parameters import number
from .. import views
from ..case import OUTSIDE, Case
from ..polynomials import NARROWEST
from ..table import Table, reference
from .isobar import COLUMNS, PROPERTIES, Isobar, isobar_table
from .worked import METHANE, TABLES

COMPARED = "BWR", "RK", "PR", "RKB"
TABLE1 = {f"Table 1: {name}": Mixture(gas[gas > 0].to_dict()) for name, gas in TABLES[1].items()}


def isobar_settings(case: Case) -> tuple[str, float]:
    """The `model` parameter, and `tolerance` as a fraction."""
    name = model_name(case.parameters["model"])
    for_equilibrium(model(name, METHANE), "an isobar through its changes of phase", ideal=True)
    return name, number(case.parameters["tolerance"], "tolerance (in %)", 0.01, 10) / 100


def with_own_kij(case: Case, name: str, gas: Mixture) -> Model:
    return with_kij(name, gas, case.kij_for(gas))


def available(case: Case, gas: Mixture, names: tuple[str, ...]) -> dict[str, Model]:
    """The equations that have constants for this gas, under labels that say which are our fit."""
    found = {}
    for name in names:
        try:
            found[model_label(name)] = with_own_kij(case, name, gas)
        except InputError:
            continue
    return found


def ranges(case: Case, equations: dict[str, Model]) -> Section:
    section = case.section("The equations, and their ranges for this fluid")
    texts = {label: case.range_text(equation.range) for label, equation in equations.items()}
    missing = [model_label(name) for name in COMPARED if model_label(name) not in equations]
    texts |= dict.fromkeys(missing, "none, as we have no constants for some of this fluid's components")
    limits = [(label, equation.range) for label, equation in equations.items()]
    saved = pd.DataFrame(
        [(label, r.T_min, r.T_max, r.P_max) for label, r in limits],
        columns=["equation", "T_min_K", "T_max_K", "P_max_Pa"],
    )
    section.table("ranges", pd.DataFrame(texts.items(), columns=["equation", "range"]), saved=saved)
    section.text(kij_sentence(case.kij))
    return section


def comparison(case: Case, table2: Table, table3: Table) -> Section:
    section, units = case.section("The paper's Tables 2 and 3, for this fluid"), case.units
    covered = REFERENCE in table2.values
    source = f"{REFERENCE}'s, or PR's where the fluid splits" if covered else "PR's"
    pressures = f"Each equation's calculated {units.heading('P')}"
    tables = [
        replace(t, states=t.states | {"density": case.gas.molar_mass / t.states["molar_volume"]})
        for t in (table2, table3)
    ]
    section.text(
        f"{pressures} at the corners of {case.conditions.window}. The densities are {source}.",
        "Table 2.",
    )
    case.show(section, "table2", tables[0], "T", "density")
    section.text(f"{pressures} at the density that the fluid has at {case.state}.", "Table 3.")
    case.show(section, "table3", tables[1], "T", "density")
    if covered and table3.values[REFERENCE].notna().any():
        series = views.curves(table3.errors(REFERENCE), units.from_si("T", table3.states["T"]), np.array, 0.0)
        axes = Axes(units.heading("T"), f"error in P against {REFERENCE} (%)")
        section.picture(views.picture("Table 3's errors, calculated", series, axes))
    return section


def isobar(case: Case, fitted: Isobar | str) -> Section:
    """`fitted` is the reason, if there are no polynomials."""
    section, units = case.section("The isobar"), case.units
    if isinstance(fitted, str):
        section.text(fitted.partition(";")[0].removesuffix(".") + ".", "There is no isobar.")
        return section
    table, name = fitted.table(), fitted.model.name
    shown = {units.heading(key): units.from_si(key, table[COLUMNS[name]]) for name, key in PROPERTIES.items()}
    section.text(
        f"These are calculated with {name} at {units.text('P', case.P)}. A change of phase has two rows."
    )
    first = {units.heading("T"): units.from_si("T", table["T_K"])}
    last = {"vapour fraction": table["vapor_fraction"].round(4), "phase": _british(table["phase"])}
    section.show(pd.DataFrame(first | shown | last), 5, _outside(case, fitted, table, shown))
    section.tables["isobar"] = table
    T = np.unique([np.linspace(s.low, s.high, 30) for s in fitted.sections["density"]])
    x, y = units.from_si("T", T), units.from_si("density", fitted("density", T))
    series = {
        "polynomials, fitted": (x, y),
        f"points calculated with {name}": (first[units.heading("T")], shown[units.heading("density")]),
    } | _bands(x, y, isobar_table(fitted.model, case.P, T))
    axes = Axes(
        units.heading("T"), units.heading("density"), yscale="log" if y.max() > 10 * y.min() else "linear"
    )
    section.picture(views.picture(f"Density at {units.text('P', case.P)}", series, axes))
    return section


def _bands(x: Array, y: Array, table: pd.DataFrame) -> views.Series:
    return {
        views.OUTSIDE_BAND: views.band(x, y, table["outside_range"].to_numpy()),
        views.SPLIT_BAND: views.band(x, y, (table["phase"] == "two-phase").to_numpy()),
    }


def _british(phases: pd.Series) -> pd.Series:
    return phases.str.replace("vapor", "vapour")


def _outside(case: Case, fitted: Isobar, table: pd.DataFrame, headings: Collection[str]) -> list[Footnote]:
    return [case.outside(fitted.model.name, fitted.model.range, table["outside_range"], headings)]


def polynomials(case: Case, fitted: Isobar | str) -> Section:
    section, units = case.section("The polynomials"), case.units
    if isinstance(fitted, str):
        section.text("Without an isobar there is nothing to fit.")
        return section
    table = fitted.to_frame()
    section.text(
        "Each row is c0 + c1 u + c2 u² + c3 u³, where u = (T − from)/(to − from), with coefficients fitted to"
        f" {fitted.model.name}. The file polynomials.csv has them in SI units, as spreadsheet formulas."
    )
    for name, quantity in PROPERTIES.items():
        rows, size = table[table["property"] == COLUMNS[name]], units.to_si(quantity, 1.0)
        shown = {"phase": _british(rows["phase"])}
        for end in ("from", "to"):
            shown[f"{end} ({units.label('T')})"] = units.from_si("T", rows[f"{end}_K"]).map("{:z.10g}".format)
        for key in ("c0", "c1", "c2", "c3"):
            shown[key] = [f"{c:.7g}" for c in rows[key] * (size if name == "density" else 1 / size)]
        shown["worst error (%)"] = (np.ceil(1000 * rows["worst_error_pct"]) / 1000).map("{:.3f}".format)
        text = "The error is a share of its change over the whole range."
        if name == "density":
            text = "The polynomial gives its reciprocal."
        section.text(text, f"{name.capitalize()} ({units.label(quantity)}).")
        section.show(pd.DataFrame(shown), 2, _outside(case, fitted, rows, ["phase"]))
    # It holds nothing that a user typed, so its formulas may stay formulas.
    section.files["polynomials.csv"] = table.to_csv(index=False, lineterminator="\n").encode()
    return section


def answer(case: Case, table3: Table, fitted: Isobar | str, tolerance: float) -> Section:
    section = case.section("The answer", "answer")
    row: dict[str, Any] = {"closest_equation": ""}
    if isinstance(fitted, str):
        section.text(fitted.partition(";")[0].removesuffix(".") + ".", "There are no polynomials.")
    else:
        row |= _fit(case, section, fitted, tolerance)
        _changes(case, section, fitted)
        _model_error(case, section, fitted)
    row |= _closest(case, section, table3)
    case.add_phase(section)
    case.add_reference(section)
    section.tables["answer"] = pd.DataFrame([row])
    return section


def _fit(case: Case, section: Section, fitted: Isobar, tolerance: float) -> dict[str, Any]:
    text = partial(case.units.text, "T")
    every = [s for sections in fitted.sections.values() for s in sections]
    good = {
        name: [s.worst_error for s in found if s.worst_error <= tolerance]
        for name, found in fitted.sections.items()
    }
    worst = listed([f"{percent(100 * max(errors))} in {name}" for name, errors in good.items()])
    words = f"From {text(fitted.breaks[0])} to {text(fitted.breaks[-1])}, their worst errors are {worst}."
    words += f" The last two are shares of the whole change, and the tolerance is {100 * tolerance:g} %."
    if slivers := sorted({text(s.low) for s in every if s.worst_error > tolerance}):
        words += f" They miss only in stretches under {NARROWEST:.5f} K wide, at {listed(slivers)}."
    section.text(
        words, f"{len(every)} polynomials follow {fitted.model.name} at {case.units.text('P', case.P)}."
    )
    return {"polynomials": len(every), "worst_fit_error_pct": 100 * max(s.worst_error for s in every)}


def _changes(case: Case, section: Section, fitted: Isobar) -> None:
    edges, text = np.array(fitted.breaks), partial(case.units.text, "T")
    phases = isobar_table(fitted.model, case.P, (edges[:-1] + edges[1:]) / 2)["phase"].tolist()
    changes = []
    for T, below, above in zip(edges[1:], phases, phases[1:]):
        if below == above:
            changes.append(f"one of its two phases gives way to another at {text(T)}")
        elif "two-phase" not in (below, above):
            changes.append(f"it boils at {text(T)}")
        else:
            changes.append(
                f"it {'splits in two' if above == 'two-phase' else 'becomes one phase'} at {text(T)}"
            )
    words = f"The fluid has {'two phases' if phases[0] == 'two-phase' else 'one phase'} throughout."
    if changes:
        words = f"As the fluid warms, {listed(changes)}."
    table = fitted.table()
    for caution in dict.fromkeys(part for texts in table["caution"] for part in texts.split("; ") if part):
        T = table["T_K"][table["caution"].str.contains(caution, regex=False)]
        words += f" Take care from about {text(T.min(), 3)} to {text(T.max(), 3)}: {caution}."
    if table["outside_range"].any():
        words += f" The rows marked {OUTSIDE} are outside the range of {fitted.model.name}."
    section.text(words, "Along the isobar.")


def _model_error(case: Case, section: Section, fitted: Isobar) -> None:
    name, T = fitted.model.name, np.linspace(fitted.breaks[0], fitted.breaks[-1], 17)
    ranking = attempt(lambda: compare(case.gas, T, case.P, models=[fitted.model]))
    if name != REFERENCE and not isinstance(ranking, str):
        mean, worst = (percent(ranking.loc[name, f"density_{key}_pct"]) for key in ("error", "worst"))
        section.text(
            f"Where the fluid is one phase, its density is {mean} from {REFERENCE}'s on average, and {worst} at"
            f" worst. To fit the reference itself, set the model to {REFERENCE}.",
            f"{name} has an error of its own.",
        )


def _closest(case: Case, section: Section, table3: Table) -> dict[str, Any]:
    if REFERENCE not in table3.values:
        return {}
    judged = table3.where_reference_holds()
    errors = judged.closest(REFERENCE)
    published = errors[errors.index.isin(COMPARED)]  # the others' labels say that they are our fit
    if published.empty:
        cause = (
            "It needs a state at which the fluid is one phase and the equations are in range. There is none."
        )
        section.text(cause, "Table 3 ranks no equation.")
        return {}
    means = listed([f"{name} {percent(error)}" for name, error in errors.items()])
    words = f"Over the {len(judged.values)} states that {REFERENCE} can judge, the mean errors in pressure are {means}."
    if len(published) < len(errors):
        words += " Our fits were made to reference equations, so their agreement is no evidence for them."
    if others := [name for name in judged.values if name not in (REFERENCE, *errors.index)]:
        words += (
            f" We leave out {listed(others)}, for being out of range or without an answer at some of them."
        )
    if case.flash.phase in ("liquid", "dense"):
        words += " In so dense a fluid, a small error in density makes a large one in pressure."
    section.text(words, f"On Table 3, the closest published equation is {published.idxmin()}.")
    return {"closest_equation": published.idxmin(), "pressure_error_pct": published.min()}


def comparison_sliders(case: Case, table3: Callable[..., Table]) -> Any:
    """Table 3 moves with the sliders' T, so the chart's temperatures are shares of it."""
    shares = np.array(case.conditions.T_range) / case.T

    def view(gas: Mixture, T: float, P: float) -> views.View:
        table = table3(gas, T, P, shares * T)
        errors = table.errors(against if against in table.values else "PR")
        series = views.curves(errors, table.states["T"] / T, np.array, 0.0)
        readout = {"density": case.units.text("density", gas.molar_mass / table.states["molar_volume"][0])}
        used = errors.rows(~errors.two_phase)
        for name, error in used.values.abs().mean(skipna=False).items():
            sign = OUTSIDE if used.outside[name].any() else ""
            readout[f"{name}, mean (%)"] = f"{error:.2f}{sign}" if np.isfinite(error) else "none"
        return series, readout

    against = REFERENCE if reference(case.gas) else "PR"
    start = view(case.gas, case.T, case.P)[0]
    height = 2 * max(5, np.nanmax(np.abs(np.append(start["RK"][1], 0))))
    axes = Axes("T, over your T", f"deviation in P from {against} (%)", tuple(shares), (-height, height))
    return views.sliders(case, "Table 3, calculated", axes, view, presets=_presets(case))


def isobar_sliders(case: Case, name: str) -> Any:
    """The isobar that the polynomials are fitted to. PR stands in for a model that cannot give it."""
    name = name if available(case, case.gas, (name,)) else "PR"
    units, grid = case.units, np.linspace(*case.conditions.T_range, 40)

    def view(gas: Mixture, T: float, P: float) -> views.View:
        temperatures = np.append(grid, T)  # the last is the slider's own
        table = isobar_table(with_own_kij(case, name, gas), P, temperatures)
        x, y = units.from_si("T", temperatures), units.from_si("density", table["density_kg_m3"].to_numpy())
        series = {name: (x[:-1], y[:-1]), "your point": (x[-1:], y[-1:])} | _bands(x[:-1], y[:-1], table[:-1])
        own = table.iloc[-1]
        sign = OUTSIDE if own["outside_range"] else ""
        if own["phase"] == "no answer":
            return series, {name: "no answer"}
        return series, {word: units.text(key, own[COLUMNS[word]]) + sign for word, key in PROPERTIES.items()}

    x, y = view(case.gas, case.T, case.P)[0][name]
    axes = Axes(
        units.heading("T"), units.heading("density"), (x[0], x[-1]), (0, 1.5 * np.nanmax(np.append(y, 1)))
    )
    return views.sliders(
        case, "The isobar, calculated", axes, view, case.conditions.T_range, presets=_presets(case)
    )


def _presets(case: Case) -> dict[str, Mixture]:
    return TABLE1 if set(case.gas.names) <= set(TABLES[1].index) else {}
