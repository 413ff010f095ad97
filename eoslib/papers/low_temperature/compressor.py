"""The paper's motive: one compressor, worked out by each equation and by the polynomials."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.chart import chart
from ...equilibrium.compression import Compression, compress
from ...equilibrium.flash import flash
from ...equilibrium.flash_ph_ps import flash_ph, flash_ps
from ...errors import attempt, beyond_range, reading_parameters
from ...models import REFERENCE
from ...models.base import Model
from ...numerics.arrays import Array
from ...polynomials.window import Window
from ...report.page import Footnote
from ...report.tabulation import reference, short_labels
from ...report.user_units import aligned
from ..case import SPLIT, Case, Step, phase_text

Properties = Callable[[str, Any, float], Any]  # "enthalpy" or "entropy" per kilogram at T and P, or else NaN
# The outlet lies this share of the way to the window's warm side, so that every model's outlet is inside it.
ROOM = 0.9
POLYNOMIALS = "polynomials, fitted to "
DASH = "It has no answer: the inlet or the outlet lies outside the window, or the equation has no root there."
OWN_DASH = (
    "Polynomials have no answer outside their window, so widen the ranges of T and P to take in the compressor."
    " An equation has none if it finds liquid at the inlet, or no root."
)


@dataclass(frozen=True)
class Duty:
    """The inlet's T (K) and P (Pa), the outlet pressure, and the isentropic efficiency."""

    T: float
    P: float
    P_out: float
    efficiency: float
    T_range: tuple[float, float]  # where to look most closely for the outlet
    best: tuple[Model, Compression] | None = None  # if the user asked: the model to quote, and its answer


@reading_parameters()
def duty(case: Case) -> Duty:
    """What the parameters ask for, or else an example. If they ask for the impossible, this is the error."""
    asked = case.conditions.compressor
    ends = (case.T, case.P, asked.P_out) if asked.P_out else _example(case, asked.efficiency)
    if not asked.is_asked_for:
        return Duty(*ends, asked.efficiency, case.conditions.T_range)
    model = reference(case.gas).get(REFERENCE, case.judge)
    with beyond_range():
        found = compress(model, *ends, isentropic_efficiency=asked.efficiency)
    return Duty(*ends, asked.efficiency, (found.inlet.T, 1.1 * found.outlet.T), (model, found))


def _example(case: Case, efficiency: float) -> tuple[float, float, float]:
    """An inlet T and P, and an outlet P, such that the fluid stays inside the window.

    The inlet is the operating point if that is a gas. Otherwise it is the coldest gas at the lowest pressure.
    """
    (cold, warm), (low, high) = case.conditions.T_range, case.conditions.P_range
    inlets = [(T, low) for T in np.linspace(cold, warm, 11)[1:-1].tolist()]
    if cold <= case.T <= inlets[-1][0] and low <= case.P < 0.9 * high:
        inlets.insert(0, (case.T, case.P))
    phases = flash(case.judge, *np.transpose(inlets), errors="mask").phase.filled("")
    is_gas = np.isin(phases, ["vapor", "dense"])
    T, P = inlets[
        np.argmax(is_gas if is_gas.any() else phases != "")
    ]  # with no gas, the first that can exist
    inlet, outlets = flash(case.judge, T, P), np.geomspace(P, high, 25)[1:]
    head = (
        flash_ps(case.judge, outlets, inlet.entropy, errors="mask").enthalpy.filled(inlet.enthalpy)
        - inlet.enthalpy
    )
    T_out = flash_ph(case.judge, outlets, inlet.enthalpy + head / efficiency, errors="mask").T.filled(np.inf)
    P_out = outlets[T_out < T + ROOM * (warm - T)].max(initial=outlets[0])
    round_number = float(f"{case.units.from_si('P', P_out):.3g}")
    return T, P, high if P_out == high else min(case.units.to_si("P", round_number), high)


def properties(source: Model | Window) -> Properties:
    def value(name: str, T: Any, P: float) -> Any:
        if isinstance(source, Window):
            return source(name, np.atleast_1d(T), P, errors="mask").filled(np.nan).squeeze()
        result = _result(source, np.atleast_1d(T), P)
        return getattr(result, name).filled(np.nan).squeeze() / source.mixture.molar_mass

    return value


def _result(model: Model, T: Array, P: Any) -> Any:
    return (partial(flash, model) if model.can_flash else model.state)(T, P, errors="mask")


def sources(equations: Mapping[str, Model], window: Window | None) -> dict[str, Model | Window]:
    """The equations, and then the polynomials beside the model that they were fitted to."""
    if window is None:
        return dict(equations)
    return {**equations, window.model.label: window.model, f"{POLYNOMIALS}{window.model.label}": window}


def described(
    case: Case, duty: Duty, sources: Mapping[str, Model | Window], results: Mapping[str, tuple[float, float]]
) -> Step:
    """`results` holds each source's outlet temperature (K) and isentropic head (J/kg)."""
    step, units, asked = case.step("A compressor"), case.units, case.conditions.compressor
    table = pd.DataFrame(results, ["outlet_T_K", "isentropic_head_J_kg"]).T
    models = {label: source for label, source in sources.items() if isinstance(source, Model)}
    if duty.best:  # polynomials know nothing of liquid at the inlet, so they follow their model's refusal
        table.loc[table.index.isin(POLYNOMIALS + table.index[table["outlet_T_K"].isna()])] = np.nan
    flow = asked.flow.by_mass(case.gas.molar_mass) if asked.flow else np.nan
    head, work = table["isentropic_head_J_kg"], table["isentropic_head_J_kg"] / duty.efficiency
    names = {
        start + label: start + name
        for label, name in short_labels(models).items()
        for start in ("", POLYNOMIALS)
    }
    saved = table.assign(
        inlet_T_K=duty.T,
        inlet_P_Pa=duty.P,
        outlet_P_Pa=duty.P_out,
        efficiency=duty.efficiency,
        work_J_kg=work,
        mass_flow_kg_s=flow,
        power_W=flow * work,
    )
    step.tables["compressor"] = saved.rename(names).reset_index(names="calculated_with")

    task = (
        f"It takes the fluid from {units.text('T', duty.T)} and {units.text('P', duty.P)} to"
        f" {units.text('P', duty.P_out)}, at an isentropic efficiency of {100 * duty.efficiency:g} %."
    )
    is_pump = not duty.best and flash(case.judge, duty.T, duty.P).phase == "liquid"
    step.text(task, "This is a pump, as there is no gas to compress." if is_pump else "")
    if duty.best:
        table["work_J_kg"] = work
    if asked.flow:
        table["power (kW)"] = flow * work / 1e3
    if np.isfinite(head.get(REFERENCE, np.nan)):
        table[f"head against {REFERENCE} (%)"] = (100 * (head / head[REFERENCE] - 1)).round(2) + 0.0
    _show(case, step, duty, table, models)
    if duty.best:
        _answer(case, step, task, flow, *duty.best)
        _draw(step, *duty.best)
    return step


def _show(case: Case, step: Step, duty: Duty, table: pd.DataFrame, models: Mapping[str, Model]) -> None:
    """The table, with a mark on each equation that is out of its range or finds two phases."""
    outside, splitting = {}, []
    for label, model in models.items():
        T_out = np.nan_to_num(table["outlet_T_K"][label], nan=duty.T)
        ends = np.array([duty.T, T_out]), np.array([duty.P, duty.P_out])
        result = _result(model, *ends)
        outside[label] = model.range.excludes(*ends, result.Z.filled(np.nan)).any()
        if model.can_flash and result.two_phase.any():
            splitting.append(label)
    splits = "The equation finds two phases at the inlet or the outlet."
    case.show_equations(
        step,
        table.assign(outside_range=pd.Series(outside, dtype=float)).rename_axis("calculated with"),
        models,
        5,
        OWN_DASH if duty.best else DASH,
        [Footnote(SPLIT, splits, table.index.isin(splitting), ())],
    )


def _answer(case: Case, step: Step, task: str, flow: float, model: Model, found: Compression) -> None:
    work, units, outlet = found.work / case.gas.molar_mass, case.units, found.outlet
    needs = units.text("enthalpy_per_kg", work)
    if np.isfinite(flow):
        needs = f"{aligned([flow * work / 1e3], 4, '')[0]} kW for {case.parameters['flow']}"
    sentences = [task, f"This is by {model.label}, and leaves out the losses of bearings, gears and driver."]
    if not case.conditions.compressor.P_out:
        sentences.append(
            "No outlet pressure was given, so these states are an example from inside the window."
        )
    if outlet.two_phase:
        sentences.append(f"Take care: the outlet has {phase_text(outlet)}.")
    if not all(model.range.holds_at(end.T, end.P, end.Z) for end in (found.inlet, outlet)):
        sentences.append(f"Take care: it leaves the equation's range, {case.range_text(model)}.")
    step.finds(
        f"The compressor needs {needs}, and its outlet is at {units.temperature(outlet.T)}.",
        " ".join(sentences),
    )
    step.details = {
        "compressor_by": model.name,
        "compressor_outlet_T_K": outlet.T,
        "compressor_work_J_kg": work,
        "compressor_power_kW": flow * work / 1e3,
    }


def _draw(step: Step, model: Model, found: Compression) -> None:
    """The part of the P-h chart round the path."""
    T_range, P_range = (0.7 * found.inlet.T, 1.15 * found.outlet.T), (found.inlet.P / 3, 2 * found.outlet.P)
    drawn, failure = attempt(lambda: chart(model, "P-h", T_range=T_range, P_range=P_range))
    if drawn:
        step.picture(drawn.with_process(found.path, label="the compressor").picture())
    elif failure:
        step.text(str(failure), "There is no P-h chart.")
