"""The calculator's results, in words, tables and charts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...errors import unknown
from ...fluids.components import Component, lookup
from ...fluids.mixture import Mixture
from ...models import REFERENCE
from ...models.quantities import QUANTITIES
from ...numerics.arrays import Array
from ...plots import Axes
from ...report.page import Footnote, Section
from ...report.wording import listed, percent
from .. import views
from ..case import NO_ANSWER, OUTSIDE, SPLIT, Case, two_phase
from ..table import AtPressures, Table
from .worked import ENERGIES

CALCULATED = "molar_volume", "Z", *(f"residual_{word}" for word in ENERGIES.values())
Crossing = Callable[[Array, Array], float]


def swept_component(case: Case) -> Component:
    """The one that the `sweep` parameter names, or else the first."""
    given = str(case.parameters["sweep"] or case.gas.names[0])
    name = given if given in case.gas.names else getattr(lookup(given), "name", given)
    if name not in case.gas.names:
        raise unknown("component to sweep", given, case.gas.names, "It must be one of the gas's.")
    return case.gas.components[case.gas.names.index(name)]


def measured_densities(case: Case) -> tuple[Array, Array, Array]:
    """T, P and the density of those measurements that are of this gas."""
    data: Any = case.measurements
    rows = data.rows_of(case.gas)
    return data.T[rows], data.P[rows], data.mass_density(case.gas.molar_mass)[rows]


def calculator(case: Case, here: AtPressures) -> Section:
    section, units = case.section("The calculator"), case.units
    tables = {quantity: here[quantity] for quantity in CALCULATED}
    shown = {units.heading(key): units.from_si(key, t.values.iloc[0].to_numpy()) for key, t in tables.items()}
    Z, names = tables["Z"], list(here.equations)
    section.text(
        f"These are calculated at {case.state}. A residual is the fluid's value less the ideal gas's."
    )
    outside = Z.outside.iloc[0]
    notes = [case.outside(name, Z.ranges[name], outside & (outside.index == name), shown) for name in names]
    section.show(
        pd.DataFrame({"equation": names} | shown), 4, [*notes, two_phase(Z.two_phase, shown)], NO_ANSWER
    )
    for name in ("vdW", "SRK"):
        largest = here.equations[name].state(case.T, case.P, "vapor").Z
        if largest > 1.000001 * Z.values[name].iloc[0]:
            section.text(
                f"The paper takes a cubic's largest root, which for {name} has Z = {largest:.4f}. The table has"
                " the liquid root, whose Gibbs energy is lower."
            )
    saved = {QUANTITIES[key].column: table.values.iloc[0].to_numpy() for key, table in tables.items()}
    flags = {"two_phase": Z.two_phase[0], "outside_range": outside.to_numpy()}
    section.tables["calculator"] = pd.DataFrame(
        {"equation": names, "T_K": case.T, "P_Pa": case.P} | saved | flags
    )
    return section


def _crossings(tables: Iterable[Table], crossing: Crossing) -> pd.DataFrame:
    """For each curve of each table: the pressure at which Z returns to 1, and what must be said of it."""
    rows = []
    for table in tables:
        P = table.states["P"]
        for name, Z in table.values.items():
            found = crossing(P, Z.to_numpy())
            k = np.searchsorted(P, np.nan_to_num(found))
            flags = np.isfinite(found) & np.array([table.outside[name].iloc[k], table.two_phase[k]])
            rows.append([name, found, *flags])
    return pd.DataFrame(rows, columns=["curve", "Z_returns_to_1_Pa", "outside_range", "two_phase"])


def _show_crossings(case: Case, section: Section, name: str, crossings: pd.DataFrame) -> None:
    heading = f"Z returns to 1 at ({case.units.label('P')})"
    pressures = case.units.from_si("P", crossings["Z_returns_to_1_Pa"])
    notes = [
        Footnote(OUTSIDE, "The equation is outside its range there.", crossings["outside_range"], [heading]),
        Footnote(SPLIT, "The fluid splits in two there.", crossings["two_phase"], [heading]),
    ]
    shown = pd.DataFrame({"calculated": crossings["curve"], heading: pressures})
    section.show(shown, 3, notes, "Z does not rise through 1 at these pressures.")
    section.tables[name] = crossings


def _z_axes(case: Case, Z: Any) -> Axes:
    limits = tuple(case.units.from_si("P", np.array(case.conditions.P_range)))
    return Axes(case.units.heading("P"), "Z", limits, (0, 1.25 * max(1, np.nanmax(Z))))


def _ideal(axes: Axes) -> views.Series:
    return {"ideal gas": (np.array(axes.xlim), np.ones(2))}


def against_pressure(case: Case, along: AtPressures, crossing: Crossing) -> Section:
    section, units = case.section("Z and V against pressure"), case.units
    Z, V, x = along["Z"], along["molar_volume"], units.from_si("P", along.P)
    axes, at = _z_axes(case, Z.values["SRK"]), f"at {units.text('T', case.T)}, calculated"
    section.picture(views.picture(f"Z {at}", views.curves(Z, x, np.array, "SRK") | _ideal(axes), axes))
    scale = partial(units.from_si, "molar_volume")
    smallest, largest = scale(V.values["SRK"]).agg(["min", "max"])
    top = min(1.5 * largest, 100 * smallest)  # a thin gas's volume would flatten the rest
    axes = replace(axes, ylabel=units.heading("molar_volume"), ylim=(smallest / 2, top), yscale="log")
    section.picture(views.picture(f"Molar volume {at}", views.curves(V, x, scale, "SRK"), axes))
    section.tables |= {"Z": Z.to_frame(), "volume": V.to_frame()}
    _show_crossings(case, section, "crossings", _crossings([Z], crossing))
    return section


def sweep(case: Case, tables: Mapping[str, Table], crossing: Crossing) -> Section:
    """Each table has one curve, under the label that is its key."""
    section = case.section("The effect of composition")
    if not tables:
        section.text("A pure fluid has no composition to sweep.")
        return section
    parts = [
        views.curves(table, case.units.from_si("P", table.states["P"]), np.array, label)
        for label, table in tables.items()
    ]
    series = {label: part[label] for label, part in zip(tables, parts)}
    series |= {
        band: views.joined(part[band] for part in parts) for band in (views.OUTSIDE_BAND, views.SPLIT_BAND)
    }
    axes = _z_axes(case, [table.values for table in tables.values()])
    title = f"Z at {case.units.text('T', case.T)}, calculated with SRK"
    section.picture(views.picture(title, series | _ideal(axes), axes))
    if len(case.gas.names) > 2:
        section.text("The other components keep their ratios.")
    _show_crossings(case, section, "sweep_crossings", _crossings(tables.values(), crossing))
    frames = [table.to_frame().rename(columns={f"{label}_Z": "SRK_Z"}) for label, table in tables.items()]
    section.tables["sweep"] = pd.concat(frames, keys=tables, names=["composition"]).reset_index(level=0)
    return section


def against_measurements(case: Case, densities: Table | None) -> Section:
    """`densities` has a column "measured", beside the equations'."""
    section = case.section("Against your measurements")
    if densities is None:
        section.text(
            "None were given. To test the equations, give a file of T, P and density or Z (--measured)."
        )
        return section
    used = densities.rows(~densities.two_phase)
    sizes = used.errors("measured").values.abs()
    saved = pd.DataFrame({"density_error_pct": sizes.mean(), "points": sizes.count()})
    saved = saved.assign(outside_range=used.outside.sum()).rename_axis("equation").reset_index()
    section.text(
        f"Each calculated density is set against the measured one, at the {len(sizes)} of your"
        f" {len(densities.values)} states where PR finds one phase."
    )
    headings = ["equation", "mean deviation (%)", "states with an answer", "states outside its range"]
    note = Footnote(OUTSIDE, "Some states are outside its range.", saved["outside_range"] > 0, headings[1:2])
    section.show(saved.set_axis(headings, axis=1), 3, [note])
    section.tables |= {"deviations": saved, "densities": densities.to_frame()}
    return section


def answer(
    case: Case, here: AtPressures, along: AtPressures, crossing: Crossing, densities: Table | None
) -> Section:
    section = case.section("The answer", "answer")
    row = _at_the_state(case, section, here) | _return_to_one(case, section, along["Z"], crossing)
    if densities is not None:
        errors = densities.rows(~densities.two_phase).closest("measured").drop(REFERENCE, errors="ignore")
        if errors.empty:
            cause = "No equation of the paper's is in range at all your one-phase states, or there are none."
            section.text(cause, "Your measurements pick none.")
        else:
            section.text(
                f"It is {percent(errors.min())} off in density, the least of the paper's equations that are in range"
                " at all your states.",
                f"Your measurements pick {errors.idxmin()}.",
            )
            row |= {"measurements_pick": errors.idxmin(), "measured_error_pct": errors.min()}
    case.add_phase(section)
    case.add_reference(section)
    section.tables["answer"] = pd.DataFrame([row])
    return section


def _at_the_state(case: Case, section: Section, here: AtPressures) -> dict[str, Any]:
    text, Z = case.units.text, here["Z"]
    srk = {quantity: here[quantity].values["SRK"].iloc[0] for quantity in CALCULATED}
    if case.flash.two_phase:
        section.text(
            f"Its equations assume one phase. By PR's flash, the two together have Z = {text('Z', case.flash.Z)}"
            f" and V = {text('molar_volume', case.flash.molar_volume)}.",
            "The calculator does not apply at this state.",
        )
        return {"SRK_Z": np.nan}
    words = f"Its molar volume is {text('molar_volume', srk['molar_volume'])}, and its residual enthalpy"
    words += f" {text('residual_enthalpy', srk['residual_enthalpy'])}."
    if len((judged := Z.where_reference_holds()).values):
        errors = judged.closest(REFERENCE).items()
        if gaps := [f"{name} by {percent(error)}" for name, error in errors]:
            words += f" These differ from {REFERENCE} in Z and V: {listed(gaps)}."
    if doubtful := [name for name in Z.values if Z.outside[name].iloc[0] or np.isnan(Z.values[name].iloc[0])]:
        words += f" Do not use {listed(doubtful)}: this state is out of range."
    caveat = ", outside its range" if "SRK" in doubtful else ""
    section.text(words, f"SRK, the paper's choice, gives Z = {text('Z', srk['Z'])}{caveat}.")
    return {"SRK_Z": srk["Z"], "SRK_outside_range": "SRK" in doubtful}


def _return_to_one(case: Case, section: Section, Z: Table, crossing: Crossing) -> dict[str, Any]:
    found = _crossings([Z], crossing).set_index("curve").loc["SRK"]
    P, (low, high) = found["Z_returns_to_1_Pa"], (case.units.text("P", P) for P in case.conditions.P_range)
    if np.isfinite(P):
        words = f"Attraction prevails below {case.units.text('P', P, 3)}, where Z returns to 1"
        words += ", and repulsion above."
        doubtful = found["outside_range"] or found["two_phase"]
    else:
        force = "Attraction" if Z.values["SRK"].iloc[-1] < 1 else "Repulsion"
        words = f"{force} prevails at {high}, and Z does not rise through 1 between {low} and there."
        doubtful = Z.outside["SRK"].iloc[-1] or Z.two_phase[-1]
    if doubtful:
        words += " There, however, SRK is outside its range or the fluid splits."
    section.text(words, f"By SRK at {case.units.text('T', case.T)}:")
    return {"Z_returns_to_1_Pa": P}


def sliders(case: Case, calculate: Callable[..., AtPressures], pressures: Array, crossing: Crossing) -> Any:
    units, grid = case.units, np.union1d(pressures[::3], pressures[-1])

    def view(gas: Mixture, T: float, P: float) -> views.View:
        along = calculate(gas, T, np.append(grid, P))  # the last is the slider's own
        Z, H = along["Z"], along["residual_enthalpy"]
        curve = Z.rows(slice(-1))
        series = views.curves(curve, units.from_si("P", grid), np.array, "SRK")
        series["your point"] = units.from_si("P", np.array([P])), Z.values["SRK"].to_numpy()[-1:]
        readout = {"": f"Z, {units.heading('residual_enthalpy')}"}
        for name in Z.values:
            z, h = Z.values[name].iloc[-1], units.from_si("residual_enthalpy", H.values[name].iloc[-1])
            signs = (OUTSIDE if Z.outside[name].iloc[-1] else "") + (SPLIT if Z.two_phase[-1] else "")
            readout[name] = "no root" if np.isnan(z) else f"{z:.4f}, {h:z.0f}{signs}"
        found = crossing(grid, curve.values["SRK"].to_numpy())
        readout["SRK's Z is 1 at"] = units.text("P", found, 3) if np.isfinite(found) else "none of these P"
        return series, readout

    axes = _z_axes(case, 1.15 * calculate(case.gas, case.T, grid)["Z"].values["SRK"])
    return views.sliders(case, "Z against pressure, calculated", axes, view, P_limits=case.conditions.P_range)
