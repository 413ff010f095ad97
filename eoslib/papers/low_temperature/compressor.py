"""The paper's motive: one compressor, worked out by each equation and by the polynomials."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.flash import flash
from ...equilibrium.flash_ph_ps import flash_ph, flash_ps
from ...models import REFERENCE
from ...models.base import Model
from ...numerics.arrays import Array
from ...polynomials.window import Window
from ...report.page import Footnote
from ...report.tabulation import short_labels
from ..case import SPLIT, Case, Step

Properties = Callable[[str, Any, float], Any]  # "enthalpy" or "entropy" per kilogram at T and P, or else NaN
# The outlet lies this share of the way to the window's warm side, so that every model's outlet is inside it.
ROOM = 0.9
POLYNOMIALS = "polynomials, fitted to "


def duty(case: Case, efficiency: float) -> tuple[float, float, float]:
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
    case: Case,
    duty: tuple[float, float, float],
    efficiency: float,
    sources: Mapping[str, Model | Window],
    results: Mapping[str, tuple[float, float]],
) -> Step:
    """`results` holds each source's outlet temperature (K) and isentropic head (J/kg)."""
    step, units, (T, P, P_out) = case.step("A compressor"), case.units, duty
    table = pd.DataFrame(results, ["outlet_T_K", "isentropic_head_J_kg"]).T
    models = {label: source for label, source in sources.items() if isinstance(source, Model)}
    names = {
        start + label: start + name
        for label, name in short_labels(models).items()
        for start in ("", POLYNOMIALS)
    }
    duties = {"inlet_T_K": T, "inlet_P_Pa": P, "outlet_P_Pa": P_out, "efficiency": efficiency}
    step.tables["compressor"] = table.rename(names).reset_index(names="calculated_with").assign(**duties)

    head = table["isentropic_head_J_kg"]
    if np.isfinite(head.get(REFERENCE, np.nan)):
        table[f"head against {REFERENCE} (%)"] = (100 * (head / head[REFERENCE] - 1)).round(2) + 0.0
    outside, splitting = {}, []
    for label, model in models.items():
        ends = np.array([T, np.nan_to_num(results[label][0], nan=T)]), np.array([P, P_out])
        result = _result(model, *ends)
        outside[label] = model.range.excludes(*ends, result.Z.filled(np.nan)).any()
        if model.can_flash and result.two_phase.any():
            splitting.append(label)
    step.text(
        f"It takes the fluid from {units.text('T', T)} and {units.text('P', P)} to {units.text('P', P_out)}, at an"
        f" isentropic efficiency of {100 * efficiency:g} %.",
        "This is a pump, as there is no gas to compress."
        if flash(case.judge, T, P).phase == "liquid"
        else "",
    )
    case.show_equations(
        step,
        table.assign(outside_range=pd.Series(outside, dtype=float)).rename_axis("calculated with"),
        models,
        5,
        "It has no answer: the inlet or the outlet lies outside the window, or the equation has no root there.",
        [
            Footnote(
                SPLIT,
                "The equation finds two phases at the inlet or the outlet.",
                table.index.isin(splitting),
                (),
            )
        ],
    )
    return step
