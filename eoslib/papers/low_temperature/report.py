"""The comparison of four equations and the isobar's polynomials, in words, tables and charts."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.default_model import default_model
from ...comparison.ranking import compare
from ...comparison.reference import reference_model
from ...equilibrium.flash import flash
from ...equilibrium.phase_kind import for_equilibrium
from ...errors import Failure, InputError, attempt, reading_parameters
from ...fluids.mixture import Mixture
from ...models import REFERENCE, model, model_name, with_kij
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Axes, Trace, model_label
from ...polynomials.cubics import NARROWEST, spreadsheet_csv
from ...polynomials.isobar import FITTED, Isobar, isobar_table
from ...polynomials.pieces import COLUMNS, INSET, PROPERTIES, flash_table
from ...properties.one_phase import is_split, phase_word
from ...properties.quantities import QUANTITIES
from ...report.page import Footnote, Section
from ...report.polynomial_workbook import ZEROS
from ...report.tables import kij_sentence
from ...report.tabulation import AtPressures, Tabulation
from ...report.wording import listed, percent
from ...running.parameters import number
from .. import views
from ..case import OUTSIDE, Case
from .worked import METHANE, TABLES

FEW = 3  # states that the reference can judge: with fewer, the densities along the isobar decide
ALONG = {name: PROPERTIES[name] for name in FITTED}  # the properties along an isobar
COUNTS = {"two-phase": "two phases", "three-phase": "three phases"}
TABLE1 = {f"Table 1: {name}": Mixture(gas[gas > 0].to_dict()) for name, gas in TABLES[1].items()}


@reading_parameters()
def isobar_settings(case: Case) -> tuple[str, float]:
    """The `model` parameter, or else the best for this fluid and window; and the isobar's tolerance as a fraction."""
    c, given = case.conditions, case.parameters["model"]
    T, P = np.meshgrid(np.linspace(*c.T_range, 12), np.append(np.geomspace(*c.P_range, 12), c.P))
    name = model_name(given) if given else default_model(case.gas, T, P, case.kij).name
    for_equilibrium(model(name, METHANE), "an isobar through its changes of phase", ideal=True)
    return name, tolerance_or(case, 0.005)


def tolerance_or(case: Case, default: float) -> float:
    """The `tolerance` parameter as a fraction, unless it was left empty."""
    given = case.parameters["tolerance"]
    return default if given in ("", None) else number(given, "tolerance (in %)", 0.01, 10) / 100


def with_own_kij(case: Case, name: str, gas: Mixture) -> Model:
    return reference_model(gas)[0] if name == REFERENCE else with_kij(name, gas, case.kij_for(gas))


@reading_parameters()
def available(case: Case, gas: Mixture, names: Iterable[str]) -> dict[str, Model]:
    """The equations that have constants for this gas, under labels that say which are our fit."""
    found = {}
    for name in map(model_name, names):
        try:
            found[model_label(name)] = with_own_kij(case, name, gas)
        except InputError:
            case.lacking |= {model_label(name)} if gas is case.gas else set()
    return found


def ranges(case: Case, equations: dict[str, Model]) -> Section:
    section = case.section("The equations, and their ranges for this fluid")
    texts = {label: case.range_text(equation.range) for label, equation in equations.items()}
    texts |= dict.fromkeys(
        sorted(case.lacking), "none, as we have no constants for some of this fluid's components"
    )
    limits = [(label, equation.range) for label, equation in equations.items()]
    saved = pd.DataFrame(
        [(label, r.T_min, r.T_max, r.P_max) for label, r in limits],
        columns=["equation", "T_min_K", "T_max_K", "P_max_Pa"],
    )
    section.table("ranges", pd.DataFrame(texts.items(), columns=["equation", "range"]), saved=saved)
    section.text(kij_sentence(case.kij))
    return section


def _along_the_isobar(case: Case, isochore: Tabulation) -> Tabulation:
    """For the notebook of release 5f481bd, which has no such table of its own."""
    return AtPressures(case.gas, isochore.equations, isochore.states["T"], case.P, case.kij)["density"]


def _deciding(phase: str, isochore: Tabulation, densities: Tabulation) -> Tabulation:
    """The table to rank on. The paper compares pressures at one density, which suits only a gas that stays a gas."""
    suits = (
        phase == "vapor"
        and not isochore.two_phase.any()
        and len(isochore.where_reference_holds().values) >= FEW
    )
    return isochore if suits else densities


def _ranked(table: Tabulation) -> tuple[Tabulation, pd.Series, str]:
    """The states that are judged, the mean errors on them, and the closest equation that is not our own fit."""
    judged = table.where_reference_holds()
    if judged.values.empty:
        return judged, pd.Series(), ""
    with_liquid = [name for name, m in table.equations.items() if m.has_liquid]
    judged = judged.rows(~judged.in_other_phase(REFERENCE)[with_liquid].any(axis=1).to_numpy())
    errors = judged.closest(REFERENCE)
    return judged, errors, next((name for name in errors.index if not table.equations[name].fitted), "")


def _error_view(table: Tabulation, x: Callable[[Array], Array], xlabel: str) -> views.View:
    """Each equation's deviation from the reference, or else from another equation, with the closest marked."""
    against = next(name for name in (REFERENCE, "PR", *table.values) if name in table.values)
    errors, (judged, means, best) = table.errors(against), _ranked(table)
    errors = replace(
        errors, values=errors.values.mask(np.tile(table.two_phase[:, None], errors.values.shape[1]))
    )
    series = views.curves(errors, x(table.states["T"]), np.array, 0.0) if errors.values.size else {}
    marked = judged.errors(against).values[best].to_numpy() if best else np.nan * judged.states["T"]
    series["the closest published equation"] = Trace(x(judged.states["T"]), marked, "choice")
    shown = errors.values.where(~errors.outside) if (~errors.outside).any(axis=None) else errors.values
    word = QUANTITIES[table.quantity].word
    low, high = views.limits(shown.clip(-100, 100))
    axes = Axes(xlabel, f"deviation in {word} from {against} (%)", ylim=(low, high))
    why = ""
    if against != REFERENCE:
        why = f"These are differences from {against}, and not errors, as {table.why_not_judged()}."
    elif table.outside[REFERENCE].any():
        why = f"{REFERENCE} is outside its range at some or all of these states, and is no sure guide there."
    if table.two_phase.any():
        why += " Nothing is drawn where the fluid has two phases."
    if table.in_other_phase(against).any(axis=None):
        why += " An equation is not drawn where it has the other phase."
    if ((errors.values < low) | (errors.values > high)).any(axis=None):
        why += " An equation that is far off runs off the chart."
    readout = {f"{name}, mean (%)": f"{error:.2f}" for name, error in means.items()}
    return views.View(series, axes, readout or {"errors": "none can be given"}, why.strip())


def comparison(
    case: Case, corners: Tabulation, isochore: Tabulation, densities: Tabulation | None = None
) -> Section:
    section, units = case.section("The equations compared"), case.units
    densities = densities or _along_the_isobar(case, isochore)
    source = f"{REFERENCE}'s, or PR's where the fluid splits" if REFERENCE in corners.values else "PR's"
    pressures = f"Each equation's calculated {units.heading('P')}"
    tables = [
        replace(t, states=t.states | {"density": case.gas.molar_mass / t.states["molar_volume"]})
        for t in (corners, isochore)
    ]
    section.text(
        f"{pressures}, over {case.conditions.window}. The densities are {source}.", "At the window's corners."
    )
    case.show(section, "table2", tables[0], "T", "density")
    if (corners.values < 0).any(axis=None):
        section.text(
            "A pressure can come out negative, as a small error in a liquid's density is a huge one in P."
        )
    section.text(f"{pressures} at the density that the fluid has at {case.state}.", "At one density.")
    case.show(section, "table3", tables[1], "T", "density")
    section.text(
        f"Each equation's calculated {units.heading('density')} at {units.text('P', case.P)}.",
        "At one pressure.",
    )
    case.show(section, "densities", densities, "T")
    deciding = _deciding(case.flash.phase, isochore, densities)
    view = _error_view(deciding, partial(units.from_si, "T"), units.heading("T"))
    kept = "one density" if deciding is isochore else units.text("P", case.P)
    if not deciding.two_phase.all() and len(deciding.equations) > 1:
        section.picture(
            views.picture(f"The equations for {case.fluid} at {kept}, calculated", view.series, view.axes)
        )
    section.text(view.why)
    return section


def isobar(case: Case, fitted: Isobar | None, failure: Failure | None = None) -> Section:
    """The section on the isobar. If no polynomials could be fitted, it gives the `failure`.

    The notebook of release 5f481bd passes that failure's text as `fitted`.
    """
    section, units = case.section("The isobar"), case.units
    if not isinstance(fitted, Isobar):
        section.text(failure.for_reader() if failure else str(fitted), "There is no isobar.")
        return section
    table, name = fitted.table(), fitted.model.name
    values = {key: units.from_si(key, table[COLUMNS[name]]) for name, key in ALONG.items()}
    shown = {units.heading(key): column for key, column in values.items()}
    shown[units.heading("density")] = values["density"].map("{:.5g}".format)
    section.text(
        f"These are calculated with {name} at {units.text('P', case.P)}. A change of phase has two rows, one on"
        f" each side of it. {ZEROS}"
    )
    first = {units.heading("T"): _exactly(case, table["T_K"])}
    last = {"vapour fraction": table["vapor_fraction"].round(4), "phase": table["phase"].map(phase_word)}
    section.show(pd.DataFrame(first | shown | last), 5, _outside(case, fitted, table, shown))
    section.tables["isobar"] = table
    # Each section runs to its own ends, so a pure fluid's density drops straight down where it boils.
    pieces = fitted.sections["density"]
    T = np.array([np.linspace(s.low + INSET, s.high - INSET, 30) for s in pieces])
    x, y = (
        units.from_si("T", T.ravel()),
        units.from_si("density", np.concatenate([s(own) for s, own in zip(pieces, T)])),
    )
    series: views.Series = {
        "polynomials, fitted": Trace(x, y),
        f"points calculated with {name}": Trace(
            units.from_si("T", table["T_K"]), values["density"], "pointer", name
        ),
    }
    series |= _bands(x, y, isobar_table(fitted.model, case.P, T.ravel()))
    axes = Axes(
        units.heading("T"), units.heading("density"), yscale="log" if y.max() > 10 * y.min() else "linear"
    )
    section.picture(views.picture(f"Density of {case.fluid} at {units.text('P', case.P)}", series, axes))
    return section


def _exactly(case: Case, T: pd.Series) -> pd.Series:
    """Temperatures with enough decimals that a row beside a change of phase stays on its own side of it."""
    return case.units.from_si("T", T).map(lambda value: f"{value:z.6f}".rstrip("0").rstrip("."))


def _bands(x: Array, y: Array, table: pd.DataFrame) -> views.Series:
    flags = table["outside_range"], pd.Series(is_split(table["phase"]))
    return views.bands(*(views.band(x, y, each.to_numpy()) for each in flags))


def _outside(case: Case, fitted: Isobar, table: pd.DataFrame, headings: Collection[str]) -> list[Footnote]:
    return [case.outside(fitted.model.name, fitted.model.range, table["outside_range"], headings)]


def polynomials(case: Case, fitted: Isobar | None) -> Section:
    section, units = case.section("The polynomials"), case.units
    if not isinstance(fitted, Isobar):
        section.text("Without an isobar there is nothing to fit.")
        return section
    table = fitted.to_frame()
    section.text(
        "Each row is c0 + c1 u + c2 u² + c3 u³, where u = (T − from)/(to − from), with coefficients fitted to"
        f" {fitted.model.name}. The workbook polynomials.xlsx works them out for any T that you type. The file"
        " polynomials.csv has them in SI units, as formulas whose warning is 1 if the T beside it is outside that row."
    )
    for name, quantity in ALONG.items():
        rows, size = table[table["property"] == COLUMNS[name]], units.to_si(quantity, 1.0)
        shown = {"phase": rows["phase"].map(phase_word)}
        for end in ("from", "to"):
            shown[f"{end} ({units.label('T')})"] = _exactly(case, rows[f"{end}_K"])
        for key in ("c0", "c1", "c2", "c3"):
            shown[key] = [f"{c:.7g}" for c in rows[key] * (size if name == "density" else 1 / size)]
        shown["worst error (%)"] = (np.ceil(1000 * rows["worst_error_pct"]) / 1000).map("{:.3f}".format)
        text = "The error is a share of its change over the whole range."
        if name == "density":
            text = "The polynomial gives its reciprocal."
        section.text(text, f"{name.capitalize()} ({units.label(quantity)}).")
        section.show(pd.DataFrame(shown), 2, _outside(case, fitted, rows, ["phase"]))
    section.files["polynomials.csv"] = spreadsheet_csv(table)
    return section


def answer(
    case: Case,
    isochore: Tabulation,
    fitted: Isobar | None,
    tolerance: float,
    densities: Tabulation | None = None,
    later_steps: Iterable[Section] = (),
) -> Section:
    """Each of the `later_steps` opens with its own answer, which is repeated here."""
    section = case.section("The answer", "answer")
    row: dict[str, Any] = {
        "closest_equation": "",
        "polynomials": 0,
        "worst_fit_error_pct": np.nan,
        "pressure_error_pct": np.nan,
    }
    if not isinstance(fitted, Isobar):
        section.text("The section on the isobar says why.", f"There are no polynomials for {case.subject}.")
    else:
        row |= _fit(case, section, fitted, tolerance)
        _changes(case, section, fitted)
        _model_error(case, section, fitted)
    row |= _closest(
        case, section, _deciding(case.flash.phase, isochore, densities or _along_the_isobar(case, isochore))
    )
    section.parts += [step.parts[0] for step in later_steps]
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
        words,
        f"{len(every)} polynomials follow {fitted.model.name} for {case.fluid} at {case.units.text('P', case.P)}.",
    )
    return {"polynomials": len(every), "worst_fit_error_pct": 100 * max(s.worst_error for s in every)}


def _changes(case: Case, section: Section, fitted: Isobar) -> None:
    edges, text = np.array(fitted.breaks), partial(case.units.text, "T")
    phases = isobar_table(fitted.model, case.P, (edges[:-1] + edges[1:]) / 2)["phase"].tolist()
    changes = []
    for T, below, above in zip(edges[1:], phases, phases[1:]):
        if below == above:
            changes.append(f"one of its phases gives way to another at {text(T)}")
        elif not is_split([below, above]).any():
            changes.append(f"it boils at {text(T)}")
        elif above == "two-phase" and not is_split(below):
            changes.append(f"it splits in two at {text(T)}")
        else:
            changes.append(f"it becomes {COUNTS.get(above, 'one phase')} at {text(T)}")
    words = f"The fluid has {COUNTS.get(phases[-1], 'one phase')} throughout."
    if changes:
        words = f"As the fluid warms, {listed(changes)}."
    table = flash_table(fitted.model, fitted.table()["T_K"].to_numpy(), case.P, [])
    for caution, T in table.explode("cautions").groupby("cautions", sort=False)["T_K"]:
        first, last = text(T.min(), 3), text(T.max(), 3)
        words += (
            f" Take care {f'near {first}' if first == last else f'from about {first} to {last}'}: {caution}."
        )
    if table["outside_range"].any():
        words += f" The rows marked {OUTSIDE} are outside the range of {fitted.model.name}."
    section.text(words, "Along the isobar.")


def _model_error(case: Case, section: Section, fitted: Isobar) -> None:
    name, T = fitted.model.name, np.linspace(fitted.breaks[0], fitted.breaks[-1], 17)
    if name == REFERENCE:
        return
    ranking = attempt(lambda: compare(case.gas, T, case.P, models=[fitted.model])).answer
    if ranking is None:
        text = (
            f"{REFERENCE} cannot judge it on this isobar, and its own error may be far larger than the fit's."
        )
        section.text(text, f"{name} itself is unchecked.")
    else:
        mean, worst = (percent(ranking.loc[name, f"density_{key}_pct"]) for key in ("error", "worst"))
        section.text(
            f"Where the fluid is one phase, its density is {mean} from {REFERENCE}'s on average, and {worst} at"
            f" worst. To fit the reference itself, set the model to {REFERENCE}.",
            f"{name} has an error of its own.",
        )


def _closest(case: Case, section: Section, table: Tabulation) -> dict[str, Any]:
    if REFERENCE not in table.values:
        return {}
    (judged, errors, best), by_density = _ranked(table), table.quantity == "density"
    if not best:
        cause = "no published equation is in range" if len(judged.values) else table.why_not_judged()
        section.text(
            f"At these temperatures {cause or 'they disagree on the phase'}.", "No equation can be ranked."
        )
        return {}
    means = listed([f"{name} {percent(error)}" for name, error in errors.items()])
    count = len(judged.values)
    quantity = "density at this pressure" if by_density else "pressure at this density"
    words = (
        f"They are judged at {count} of the {len(table.values)} temperatures, where all agree on one phase."
        * (count < len(table.values))
    )
    words += f" The mean errors in {quantity} are {means}."
    if count < FEW:
        words += " That is little to go by."
    if by_density:
        words += (
            " The paper compares pressures at one density, but that suits only a gas that does not condense."
        )
    if any(table.equations[name].fitted for name in errors.index):
        words += " Our fits were made to reference equations, so their agreement is no evidence for them."
    if others := [name for name in judged.values if name not in (REFERENCE, *errors.index)]:
        words += (
            f" We leave out {listed(others)}, for being out of range or without an answer at some of them."
        )
    section.text(words.strip(), f"The closest published equation is {best}.")
    return {"closest_equation": best, f"{'density' if by_density else 'pressure'}_error_pct": errors[best]}


def comparison_sliders(case: Case, at_one_density: Callable[..., Tabulation]) -> Any:
    """The temperatures move with the slider's, so the chart has them as shares of it."""
    shares = np.array(case.conditions.T_range) / case.T

    def view(gas: Mixture, T: float, P: float) -> views.View:
        isochore, kij = at_one_density(gas, T, P, shares * T), case.kij_for(gas)
        densities = AtPressures(gas, isochore.equations, isochore.states["T"], P, kij)["density"]
        table = _deciding(flash(model("PR", gas, kij=kij), T, P, errors="mask").phase, isochore, densities)
        found = _error_view(table, lambda kelvin: kelvin / T, "T, over your T")
        return views.View(found.series, replace(found.axes, xlim=tuple(shares)), found.readout, found.why)

    return views.sliders(case, "The equations compared", view, presets=_presets(case))


def isobar_sliders(case: Case, name: str) -> Any:
    """The isobar that the polynomials are fitted to. PR stands in for a model that cannot give it."""
    name = "PR" if attempt(lambda: with_own_kij(case, name, case.gas)).failure else name
    units, grid = case.units, np.linspace(*case.conditions.T_range, 60)

    def view(gas: Mixture, T: float, P: float) -> views.View:
        temperatures = np.append(grid, T)  # the last is the slider's own
        table = isobar_table(with_own_kij(case, name, gas), P, temperatures)
        x, y = units.from_si("T", temperatures), units.from_si("density", table["density_kg_m3"].to_numpy())
        series: views.Series = {
            name: Trace(x[:-1], y[:-1], model=name),
            "your point": Trace(x[-1:], y[-1:], "your point"),
        }
        axes = Axes(units.heading("T"), units.heading("density"), (x[0], x[-2]), (0, views.limits(y)[1]))
        own = table.iloc[-1]
        sign = OUTSIDE if own["outside_range"] else ""
        readout = {word: units.text(key, own[COLUMNS[word]]) + sign for word, key in ALONG.items()}
        why = f"The curve breaks where {name} has no answer." if np.isnan(y).any() else ""
        series |= _bands(x[:-1], y[:-1], table[:-1])
        if np.isnan(y[-1]):
            readout, sign = {name: "no answer"}, ""
        return views.View(series, axes, readout, why, sign)

    return views.sliders(case, "The isobar", view, case.conditions.T_range, presets=_presets(case))


def _presets(case: Case) -> dict[str, Mixture]:
    return TABLE1 if set(case.gas.names) <= set(TABLES[1].index) else {}
