"""The calculator's tables and charts. `main` is always the label of the equation that the page dwells on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.ranking import compare
from ...errors import attempt, reading_parameters, unknown
from ...fluids.components import Blend
from ...fluids.mixture import Mixture
from ...fluids.text.labels import substance_of
from ...models import REFERENCE
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...properties.quantities import QUANTITIES
from ...report.page import Footnote
from ...report.tabulation import AtPressures, Tabulation, short_labels
from ...report.wording import percent
from .. import views
from ..case import NO_ANSWER, OUTSIDE, SPLIT, Case, Step, reference_splits, splits
from .worked import ENERGIES

CALCULATED = "molar_volume", "Z", *(f"residual_{word}" for word in ENERGIES.values())
Crossing = Callable[[Array, Array], float]


@reading_parameters()
def swept_part(case: Case) -> Blend:
    """What the `sweep` parameter names, or else the first component. A lump such as C7+ may be several."""
    parts = {c.name: Blend(c.name, ((c, 1.0),)) for c in case.gas.components}
    parts |= {lump: replace(case.analysis.blend(lump), name=lump) for lump in case.analysis.lumps}
    given = str(case.parameters["sweep"] or case.gas.names[0])
    if (name := given if given in parts else substance_of(given)) not in parts:
        raise unknown("component to sweep", given, parts, "It must be one of the gas's.")
    return parts[name]


@reading_parameters()
def measured_densities(case: Case) -> tuple[Array, Array, Array]:
    """T, P and the density of those measurements that are of this gas."""
    data: Any = case.measurements
    rows = data.rows_of(case.gas)
    return data.T[rows], data.P[rows], data.mass_density(case.gas.molar_mass)[rows]


def calculator(case: Case, here: AtPressures, main: str) -> Step:
    step, units, Z = case.step("The calculator"), case.units, here["Z"]
    values = pd.DataFrame({quantity: here[quantity].values.iloc[0] for quantity in CALCULATED})
    outside, labels = Z.outside.iloc[0], values.index
    phases = Z.liquid.iloc[0].map({True: "liquid", False: "vapour"}).where(values["Z"].notna())
    numbers = {units.heading(key): units.from_si(key, column) for key, column in values.items()}
    if len(Z.where_reference_holds().values):
        numbers[f"Z against {REFERENCE} (%)"] = (
            Z.errors(REFERENCE).values.iloc[0].round(2).reindex(labels).mask(labels == REFERENCE, 0)
        )
    notes = [case.outside(m, outside & (labels == label), numbers) for label, m in here.equations.items()]
    notes += [
        splits(Z.two_phase, numbers),
        reference_splits(Z.reference_splits & (labels == REFERENCE), numbers),
    ]
    shown = pd.DataFrame(
        {"equation": labels} | ({"phase": phases} if Z.liquid.any(axis=None) else {}) | numbers, labels
    )
    step.text(f"These are calculated for {case.state}. A residual is the fluid's value less the ideal gas's.")
    step.show(
        shown.reset_index(drop=True),
        4,
        notes,
        f"{NO_ANSWER} Or its phase is not the reference's, so it has no error.",
    )
    short = short_labels(here.equations)
    step.tables["calculator"] = pd.DataFrame(
        {"equation": list(short.values()), "T_K": case.T, "P_Pa": case.P}
        | {QUANTITIES[key].column: column.to_numpy() for key, column in values.items()}
        | {"two_phase": Z.two_phase[0], "outside_range": outside.to_numpy()}
    )

    own, subject = values.loc[main], f"{case.fluid} at {case.state}"
    step.columns = {
        f"{short[main]}_Z": np.nan,
        f"{short[main]}_outside_range": outside[main] or np.isnan(own["Z"]),
    }
    if case.flash.two_phase or np.isnan(own["Z"]):
        cause = "Its equations assume one phase" if case.flash.two_phase else f"{main} has no root here"
        whole = f"Z = {units.text('Z', case.flash.Z)} and V = {units.text('molar_volume', case.flash.molar_volume)}"
        step.obstacle = (
            f"{cause}. A flash with {case.judge.label} gives {whole}.",
            f"The calculator does not apply to {subject}.",
        )
        return step
    densities = here["density"].beside("the judge's", np.array([case.flash.density]))
    if Z.reference_splits[0] or (densities.in_other_phase(main) & ~densities.outside).any(axis=None):
        step.obstacle = (
            f"The values below hold only if it is all {phases[main]}.",
            f"The equations disagree on the phase of {subject}.",
        )
    step.finds(
        f"For {subject}, {main} gives Z = {units.text('Z', own['Z'])}{', outside its range' if outside[main] else ''}.",
        f"Its molar volume is {units.text('molar_volume', own['molar_volume'])}, and its residual enthalpy"
        f" {units.text('residual_enthalpy', own['residual_enthalpy'])}.",
        **{f"{short[main]}_Z": own["Z"]},
    )
    return step


def _crossings(tables: list[Tabulation], crossing: Crossing) -> pd.DataFrame:
    """For each curve of each table: the pressure at which Z returns to 1, and what must be said of it."""
    rows = {}
    for table in tables:
        for label, Z in table.values.items():
            found = crossing(table.states["P"], Z.to_numpy())
            k = np.searchsorted(table.states["P"], np.nan_to_num(found))
            rows[label] = (
                found,
                *(np.isfinite(found) & np.array([table.outside[label].iloc[k], table.two_phase[k]])),
            )
    return pd.DataFrame(
        rows.values(), pd.Index(rows, name="curve"), ["Z_returns_to_1_Pa", "outside_range", "two_phase"]
    )


def _show_crossings(case: Case, step: Step, crossings: pd.DataFrame) -> None:
    heading, table = f"Z returns to 1 at ({case.units.label('P')})", crossings.reset_index()
    notes = [
        Footnote(OUTSIDE, "The equation is outside its range there.", table["outside_range"], [heading]),
        splits(table["two_phase"], [heading]),
    ]
    shown = pd.DataFrame(
        {"calculated": table["curve"], heading: case.units.from_si("P", table["Z_returns_to_1_Pa"])}
    )
    step.show(shown, 3, notes, "Z does not rise through 1 at these pressures.")


def _z_axes(case: Case, table: Tabulation, highest: float) -> Axes:
    """The scale of P is logarithmic if a liquid forms so early that a linear one would hide it."""
    P = case.units.from_si("P", table.states["P"])
    scale = "log" if P.min() > 0 and table.liquid[P - P.min() < np.ptp(P) / 10].any(axis=None) else "linear"
    return Axes(case.units.heading("P"), "Z", (P.min(), P.max()), (0, 1.25 * max(1, highest)), scale)


def _z_curves(case: Case, Z: Tabulation, main: str, P: float, returns: float) -> views.Series:
    """Z against pressure, with `main`'s own point at P, and the pressure at which its Z `returns` to 1."""
    on_x = partial(case.units.from_si, "P")
    own = Z.equations[main].state(Z.states["T"][:1], P, "single", errors="mask").Z.filled(np.nan)
    return views.curves(Z, on_x(Z.states["P"]), np.array, main) | {
        "ideal gas": Trace(on_x(Z.states["P"][[0, -1]]), np.ones(2), model="ideal"),
        "your point": Trace(on_x(np.array([P])), own, "your point"),
        "Z returns to 1": Trace(on_x(np.array([returns])), np.array([0 * returns + 1]), "choice"),
    }


def against_pressure(case: Case, along: AtPressures, main: str, crossing: Crossing) -> Step:
    step, units, Z, V = case.step("Z and V against pressure"), case.units, along["Z"], along["molar_volume"]
    crossings, T = _crossings([Z], crossing), units.text("T", case.T)
    returns, outside, split = crossings.loc[main]
    axes, scale = _z_axes(case, Z, Z.values[main].max()), partial(units.from_si, "molar_volume")
    step.picture(
        views.View(_z_curves(case, Z, main, case.P, returns), axes).picture(
            f"Z of {case.fluid} at {T}, calculated"
        )
    )
    smallest, largest = scale(V.values[main]).agg(["min", "max"])
    top = min(1.5 * largest, 100 * smallest)  # a thin gas's volume would flatten the rest
    axes = replace(axes, ylabel=units.heading("molar_volume"), ylim=(smallest / 2, top), yscale="log")
    volumes = views.View(views.curves(V, units.from_si("P", along.P), scale, main), axes)
    step.picture(volumes.picture(f"Molar volume of {case.fluid} at {T}, calculated"))
    _show_crossings(case, step, crossings)
    saved = crossings.rename(short_labels(along.equations)).reset_index()
    step.tables |= {"Z": Z.to_frame(), "volume": V.to_frame(), "crossings": saved}
    text = f"Z does not rise through 1 from {units.text('P', along.P[0])} to {units.text('P', along.P[-1])}."
    if np.isfinite(returns):
        text = f"Attraction prevails below {units.text('P', returns, 3)}, where Z returns to 1, and repulsion above."
    if split or outside:
        text += f" There, however, {'the fluid splits or freezes' if split else 'the equation is outside its range'}."
    step.finds(f"By {main} at {T}:", text, Z_returns_to_1_Pa=returns)
    return step


def sweep(case: Case, tables: Mapping[str, Tabulation], main: str, crossing: Crossing) -> Step:
    """The step on one component's share. Each table holds one curve, and its key is that curve's label."""
    step = case.step("The effect of composition")
    if not tables:
        step.text("A pure fluid has no composition to sweep.")
        return step
    every = list(tables.values())
    x = case.units.from_si("P", every[0].states["P"])
    parts = {label: views.curves(table, x, np.array, label) for label, table in tables.items()}
    bands = (
        views.joined(part[band] for part in parts.values()) for band in (views.OUTSIDE_BAND, views.SPLIT_BAND)
    )
    series: views.Series = {label: Trace(*part[label]) for label, part in parts.items()}
    series |= views.bands(*bands) | {"ideal gas": Trace(x[[0, -1]], np.ones(2), model="ideal")}
    axes = _z_axes(case, every[-1], max(table.values.max(axis=None) for table in every))
    step.text("Each share is by mole, and the other components keep their ratios.")
    title = f"Z at {case.units.text('T', case.T)} as one share by mole changes, calculated with {main}"
    step.picture(views.View(series, axes).picture(title))
    _show_crossings(case, step, crossings := _crossings(every, crossing))
    curves = pd.concat([table.to_frame() for table in every], keys=tables, names=["composition"])
    step.tables |= {"sweep": curves.reset_index(level=0), "sweep_crossings": crossings.reset_index()}
    return step


def against_measurements(case: Case, densities: Tabulation | None) -> Step:
    """`densities` has a column "measured", beside the equations'."""
    step = case.step("Against your measurements")
    if densities is None:
        step.text(
            "None were given. To test the equations, give a file of T, P and density or Z as “measured”."
        )
        return step
    used, short = densities.rows(~densities.two_phase), short_labels(densities.equations)
    errors = used.errors("measured").values
    saved = pd.DataFrame({"density_error_pct": errors.abs().mean(), "points": errors.count()})
    saved = saved.assign(outside_range=used.outside.sum()).rename_axis("equation").reset_index()
    step.text(
        f"Each calculated density is set against the measured one. Of your {len(densities.values)} states,"
        " an equation is scored on those that have one phase, and where it gives the same phase."
    )
    headings = ["equation", "mean deviation (%)", "states scored", "states outside its range"]
    note = Footnote(OUTSIDE, "Some states are outside its range.", saved["outside_range"] > 0, headings[1:2])
    step.show(saved.set_axis(headings, axis=1), 3, [note])
    step.tables |= {"deviations": saved.replace({"equation": short}), "densities": densities.to_frame()}

    x = case.units.from_si("P", used.states["P"])
    series: views.Series = {
        label: Trace(x, errors[label].to_numpy(), "pointer", m.name) for label, m in used.equations.items()
    }
    if _cannot_be_of_this_gas(case, densities):
        remedy = "Check the composition, and the units of T, P and density. No equation is picked by them."
        step.obstacle = remedy, f"Your measurements cannot be of {case.fluid} in these units."
    elif (means := used.closest("measured").drop(REFERENCE, errors="ignore")).empty:
        step.finds(
            "Your measurements pick none.",
            "No equation is in range, and has the measured phase, at all your one-phase states.",
        )
    else:
        series["the pick"] = Trace(x, errors[best := means.idxmin()].to_numpy(), "choice")
        text = f"Its density is {percent(means[best])} off on average, the least of the method's equations in range."
        step.finds(
            f"Your measurements pick {best}.",
            text,
            measurements_pick=short[best],
            measured_error_pct=means[best],
        )
    if errors.count().any():
        ylim = views.limits(errors.where(~used.outside | (errors.abs() < 10)))
        axes = Axes(case.units.heading("P"), "calculated density, less the measured (%)", ylim=ylim)
        step.picture(
            views.View(series, axes).picture(f"The equations against your measurements of {case.fluid}")
        )
    return step


def _cannot_be_of_this_gas(case: Case, densities: Tabulation) -> bool:
    """Whether the measurements are too far off to be of this gas, by the same test as in a ranking."""
    T, P, measured = densities.states["T"], densities.states["P"], densities.values["measured"].to_numpy()
    ranking = attempt(lambda: compare(case.gas, T, P, density=measured, kij=case.kij)).answer
    return ranking is not None and ranking.attrs["implausible"]


def sliders(
    case: Case,
    calculate: Callable[..., AtPressures],
    favourite: Callable[[Mixture], Model],
    pressures: Array,
    crossing: Crossing,
) -> Any:
    units, grid = case.units, np.union1d(pressures[::3], pressures[-1])

    def view(at: views.Point) -> views.View:
        along = calculate(at.gas, at.T, np.append(grid, at.P))  # the last is the slider's own
        Z, H, main = along["Z"], along["residual_enthalpy"], favourite(at.gas).label
        returns = crossing(grid, Z.values[main].to_numpy()[:-1])
        readout = {"": f"Z, {units.heading('residual_enthalpy')}"}
        for label, name in short_labels(along.equations).items():
            z, h = Z.values[label].iloc[-1], units.from_si("residual_enthalpy", H.values[label].iloc[-1])
            signs = OUTSIDE * bool(Z.outside[label].iloc[-1]) + SPLIT * bool(Z.two_phase[-1])
            readout[name] = "no root" if np.isnan(z) else f"{z:.4f}, {h:z.0f}{signs}"
        readout[f"{Z.equations[main].name}'s Z is 1 at"] = (
            units.text("P", returns, 3) if np.isfinite(returns) else "none of these P"
        )
        why = (
            "The equations disagree on the phase here."
            if (Z.in_other_phase(main) & ~Z.outside).iloc[-1].any()
            else ""
        )
        low, high = units.from_si("P", grid[[0, -1]])
        axes = Axes(units.heading("P"), "Z", (low, high), (0, views.limits(Z.values[main], least=1)[1]))
        return views.View(_z_curves(case, Z.rows(slice(-1)), main, at.P, returns), axes, readout, why)

    return views.sliders(case, "Z against pressure", view, P_limits=(grid[0], grid[-1]))
