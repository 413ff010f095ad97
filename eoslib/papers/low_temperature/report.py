"""The comparison of four equations, in tables and a chart."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.flash_result import Flash
from ...errors import InputError
from ...fluids.mixture import Mixture
from ...models import REFERENCE, model_name
from ...models.base import Model
from ...plots import Axes, Trace, model_label
from ...plots.charts import Frame
from ...properties.quantities import QUANTITIES
from ...report.page import Footnote
from ...report.tabulation import Tabulation, labelled, short_labels
from ...report.wording import percent
from .. import views
from ..case import Case, Step, in_full
from .worked import TABLES

ANSWER = {
    "closest_equation": "",
    "polynomials": 0,
    "worst_fit_error_pct": np.nan,
    "pressure_error_pct": np.nan,
}
FEW = 3  # states that the reference can judge: with fewer, the densities along the isobar decide
TABLE1 = {f"Table 1: {name}": Mixture(gas[gas > 0].to_dict()) for name, gas in TABLES[1].items()}


def available(case: Case, gas: Mixture, names: Iterable[str], kij: Any) -> dict[str, Model]:
    """Those of the equations that have constants for this gas, by label. The cubics take the `kij`."""
    case.model("PR", gas, kij)  # so that a faulty kij is refused, and not taken for a lack of constants
    found, lacking = [], {}
    for name in map(model_name, names):
        try:
            found.append(case.model(name, gas, kij))
        except InputError as error:
            lacking[model_label(name)] = f"none: {error.cause}"
    case.lacking = lacking if gas is case.gas else case.lacking
    return labelled(*found)


def ranges(case: Case, equations: dict[str, Model]) -> Step:
    step, short = case.step("The equations, and their ranges for this fluid"), short_labels(equations)
    texts = {label: case.range_text(m) for label, m in equations.items()} | case.lacking
    saved = pd.DataFrame(
        [(short[label], m.range.T_min, m.range.T_max, m.range.P_max) for label, m in equations.items()],
        columns=["equation", "T_min_K", "T_max_K", "P_max_Pa"],
    )
    step.table("ranges", pd.DataFrame(texts.items(), columns=["equation", "range"]), saved=saved)
    return step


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
    with_liquid = [label for label, m in table.equations.items() if m.has_liquid]
    judged = judged.rows(~judged.in_other_phase(REFERENCE)[with_liquid].any(axis=1).to_numpy())
    errors = judged.closest(REFERENCE)
    return judged, errors, next((label for label in errors.index if not table.equations[label].fitted), "")


def _deviations(
    table: Tabulation, judged: Tabulation, best: str, x: Callable[[Any], Any], xlabel: str
) -> tuple[views.Series, Axes]:
    """Each equation's deviation from the reference, or else from PR, with the closest marked."""
    against = min(table.values, key=lambda label: (label != REFERENCE, table.equations[label].name != "PR"))
    errors = table.errors(against)
    errors.values.loc[table.two_phase] = np.nan
    series = views.curves(errors, x(table.states["T"]))
    if best:
        marked = judged.errors(against).values[best].to_numpy()
        series["the closest published equation"] = Trace(x(judged.states["T"]), marked, "choice")
    shown = errors.values.where(~errors.outside) if (~errors.outside).any(axis=None) else errors.values
    ylabel = f"deviation in {QUANTITIES[table.quantity].word} from {against} (%)"
    return series, Axes(xlabel, ylabel, ylim=views.limits(shown.clip(-100, 100)))


def comparison(case: Case, corners: Tabulation, isochore: Tabulation, densities: Tabulation) -> Step:
    step, units = case.step("The equations compared"), case.units
    source = f"{REFERENCE}, or where the fluid splits from " if REFERENCE in corners.values else ""
    step.text(
        "A small error in a liquid's density is a huge one in its pressure, which may even come out negative."
    )
    for name, table, lead, where in (
        ("table2", corners, "At the window's corners.", f"over {case.conditions.window}"),
        ("table3", isochore, "At one density.", f"at the density that the fluid has at {case.state}"),
    ):
        step.text(
            f"Each equation's calculated {units.heading('P')}, {where}."
            f" The density is from {source}{case.judge.label}.",
            lead,
        )
        density = {"density": case.gas.molar_mass / table.states["molar_volume"]}
        case.show_states(step, name, replace(table, states=table.states | density), "T", "density")
    step.text(
        f"Each equation's calculated {units.heading('density')} at {units.text('P', case.P)}.",
        "At one pressure.",
    )
    case.show_states(step, "densities", densities, "T")

    table = _deciding(case.flash.phase, isochore, densities)
    quantity, kept = (
        ("pressure", "one density") if table is isochore else ("density", units.text("P", case.P))
    )
    judged, means, best = _ranked(table)
    if not table.two_phase.all() and len(table.equations) > 1:
        chart = _deviations(table, judged, best, partial(units.from_si, "T"), units.heading("T"))
        step.chart(f"The equations for {case.fluid} at {kept}, calculated", *chart)
    if not best:
        cause = "no published equation is in range" if len(judged.values) else table.why_not_judged()
        step.finds(
            "No equation can be ranked.", f"At these temperatures {cause or 'they disagree on the phase'}."
        )
        return step
    shown = means.reindex(table.values.columns.drop(REFERENCE)).sort_values().rename_axis("equation")
    errors = shown.rename(short_labels(table.equations)).add_suffix(f"_{quantity}_error_pct")
    step.details = errors.to_dict() | {"equations": in_full(table.equations)}
    heading, ours = (
        f"mean error in {quantity} (%)",
        [bool(table.equations[label].fitted) for label in shown.index],
    )
    note = Footnote(
        "§", "We fitted it to reference equations, so its agreement is no evidence for it.", ours, [heading]
    )
    step.show(
        shown.reset_index(name=heading),
        3,
        [note],
        "It is out of range, or has no answer, at some temperatures.",
    )
    step.finds(
        f"The closest published equation is {best}.",
        f"For {case.fluid} at {kept}, its mean error in {quantity} is {percent(means[best])}, over the"
        f" {len(judged.values)} of {len(table.values)} temperatures that can be judged.",
        **{"closest_equation": short_labels(table.equations)[best], f"{quantity}_error_pct": means[best]},
    )
    return step


def sliders(case: Case, compared: Callable[..., tuple[Tabulation, Tabulation]]) -> Any:
    """The temperatures move with the slider's, so the chart has them as shares of it."""
    shares = np.array(case.conditions.T_range) / case.T

    def view(gas: Mixture, T: float, P: float, f: Flash) -> Frame:
        table = _deciding(f.phase, *compared(gas, T, P, shares * T))
        judged, means, best = _ranked(table)
        series, axes = _deviations(table, judged, best, lambda kelvin: kelvin / T, "T, over your T")
        readout = {
            f"{short_labels(table.equations)[label]}, mean (%)": f"{error:.2f}"
            for label, error in means.items()
        }
        why = table.why_not_judged() and f"There is no error to give where {table.why_not_judged()}."
        return Frame(
            series, readout or {"errors": "none can be given"}, [why], replace(axes, xlim=tuple(shares))
        )

    return views.sliders(case, "The equations compared", view, presets=presets(case))


def presets(case: Case) -> dict[str, Mixture]:
    return TABLE1 if set(case.gas.names) <= set(TABLES[1].index) else {}
