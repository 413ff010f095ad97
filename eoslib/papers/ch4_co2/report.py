"""The calculator's tables and charts. `main` is always the label of the equation that the page dwells on."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.ranking import compare
from ...equilibrium.flash_result import Flash
from ...errors import attempt, reading_parameters, unknown
from ...fluids.components import Blend
from ...fluids.mixture import Mixture
from ...fluids.text.labels import substance_of
from ...models import REFERENCE
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...plots.charts import Frame
from ...properties.quantities import QUANTITIES
from ...report.page import Footnote
from ...report.tabulation import AtPressures, Tabulation, short_labels
from ...report.wording import percent
from .. import views
from ..case import NO_ANSWER, OUTSIDE, REFERENCE_SPLITS, SPLIT, TRULY_SPLITS, Case, Step, for_csv, in_full
from .worked import ENERGIES

CALCULATED = "molar_volume", "Z", *(f"residual_{word}" for word in ENERGIES.values())
IN_ANSWER = ["Z", "molar_volume_m3_mol", "outside_range"]  # for each equation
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
    step, Z = case.step("The calculator"), here["Z"]
    values = pd.DataFrame({QUANTITIES[key].column: here[key].values.iloc[0] for key in CALCULATED})
    table = values.rename_axis("equation").assign(two_phase=Z.two_phase[0], outside_range=Z.outside.iloc[0])
    state = pd.DataFrame({"T_K": case.T, "P_Pa": case.P}, table.index)
    step.tables["calculator"] = for_csv(state.join(table), here.equations)
    phases = Z.liquid.iloc[0].map({True: "liquid", False: "vapour"}).where(table["Z"].notna())
    if Z.liquid.any(axis=None):
        table.insert(0, "phase", phases)
    if len(Z.where_reference_holds().values):
        table[f"Z against {REFERENCE} (%)"] = (
            Z.errors(REFERENCE).values.assign(**{REFERENCE: 0}).iloc[0].round(2)
        )
    step.text(f"These are calculated for {case.state}. A residual is the fluid's value less the ideal gas's.")
    case.show_equations(
        step,
        table,
        here.equations,
        4,
        f"{NO_ANSWER} Or its phase is not the reference's, so it has no error.",
        [Footnote(REFERENCE_SPLITS, TRULY_SPLITS, Z.reference_splits & (table.index == REFERENCE), ())],
    )

    own, name, text = table.loc[main], short_labels(here.equations)[main], case.units.text
    step.columns = {f"{name}_Z": np.nan, f"{name}_outside_range": own["outside_range"] or np.isnan(own["Z"])}
    step.details = {"equations": in_full(here.equations)}
    for label, short in short_labels({} if case.flash.two_phase else here.equations).items():
        step.details |= table.loc[label, IN_ANSWER].add_prefix(f"{short}_").to_dict()
        step.details[f"{short}_two_phase"] = label == REFERENCE and Z.reference_splits[0]
    step.details.pop(f"{name}_outside_range", None)  # `columns` has it
    if case.flash.two_phase or np.isnan(own["Z"]):
        cause = "Its equations assume one phase" if case.flash.two_phase else f"{main} has no root here"
        step.obstacle = (
            f"The calculator does not apply to {case.fluid} at {case.state}.",
            f"{cause}. A flash with {case.judge.label} gives Z = {text('Z', case.flash.Z)} and"
            f" V = {text('molar_volume', case.flash.molar_volume)}.",
        )
        return step
    densities = here["density"].beside("the judge's", np.array([case.flash.density]))
    if Z.reference_splits[0] or (densities.in_other_phase(main) & ~densities.outside).any(axis=None):
        step.obstacle = (
            f"The equations disagree on the phase of {case.fluid} at {case.state}.",
            f"The values below hold only if it is all {phases[main]}.",
        )
    step.finds(
        f"For {case.fluid} at {case.state}, {main} gives Z = {text('Z', own['Z'])}"
        f"{', outside its range' if own['outside_range'] else ''}.",
        f"Its molar volume is {text('molar_volume', own['molar_volume_m3_mol'])}, and its residual enthalpy"
        f" {text('residual_enthalpy', own['residual_enthalpy_J_mol'])}.",
        **{f"{name}_Z": own["Z"]},
    )
    return step


def _crossings(
    case: Case, step: Step, name: str, tables: Mapping[str, Tabulation], crossing: Crossing
) -> pd.DataFrame:
    """Show and save the pressure at which Z returns to 1. `tables` gives the one that holds each labelled curve."""
    rows = []
    for label, table in tables.items():
        P = crossing(table.states["P"], table.values[label].to_numpy())
        found, k = np.isfinite(P), np.searchsorted(table.states["P"], np.nan_to_num(P))
        rows.append((P, found & table.outside[label].iloc[k], found & table.two_phase[k]))
    crossings = pd.DataFrame(
        rows, pd.Index(tables, name="curve"), ["Z_returns_to_1_Pa", "outside_range", "two_phase"]
    )
    equations = {label: table.equations[label] for label, table in tables.items()}
    case.show_equations(
        step, crossings, equations, 3, "The calculated Z does not rise through 1 at these pressures."
    )
    step.tables[name] = for_csv(crossings, equations)
    return crossings


def _z_axes(case: Case, table: Tabulation, highest: float) -> Axes:
    """The scale of P is logarithmic if a liquid forms so early that a linear one would hide it."""
    P = case.units.from_si("P", table.states["P"])
    scale = "log" if P.min() > 0 and table.liquid[P - P.min() < np.ptp(P) / 10].any(axis=None) else "linear"
    return Axes(case.units.heading("P"), "Z", (P.min(), P.max()), (0, 1.25 * max(1, highest)), scale)


def _z_curves(case: Case, Z: Tabulation, main: str, P: float, returns: float) -> views.Series:
    """Z against pressure, with `main`'s own point at P, and the pressure at which its Z `returns` to 1."""
    x, (yours, crossing) = (
        case.units.from_si("P", Z.states["P"]),
        case.units.from_si("P", np.array([P, returns])),
    )
    own = Z.equations[main].state(Z.states["T"][:1], P, "single", errors="mask").Z.filled(np.nan)
    return views.curves(Z, x, Z.values[main]) | {
        "ideal gas": Trace(x[[0, -1]], np.ones(2), model="ideal"),
        "your point": Trace(np.array([yours]), own, "your point"),
        "Z returns to 1": Trace(np.array([crossing]), np.array([0 * crossing + 1]), "choice"),
    }


def against_pressure(case: Case, along: AtPressures, main: str, crossing: Crossing) -> Step:
    step, units, Z = case.step("Z and V against pressure"), case.units, along["Z"]
    step.tables |= {"Z": Z.to_frame(), "volume": along["molar_volume"].to_frame()}
    crossings = _crossings(case, step, "crossings", dict.fromkeys(Z.values, Z), crossing)
    returns, outside, split = crossings.loc[main]
    for label, short in short_labels(Z.equations).items():
        own = crossings.loc[label].rename({"Z_returns_to_1_Pa": "Pa"})
        step.details |= own.add_prefix(f"Z_returns_to_1_by_{short}_").to_dict()
    T, axes = units.text("T", case.T), _z_axes(case, Z, Z.values[main].max())
    step.chart(f"Z of {case.fluid} at {T}, calculated", _z_curves(case, Z, main, case.P, returns), axes)
    V = case.converted(along["molar_volume"])
    smallest, largest = V.values[main].agg(["min", "max"])
    top = min(1.5 * largest, 100 * smallest)  # a thin gas's volume would flatten the rest
    step.chart(
        f"Molar volume of {case.fluid} at {T}, calculated",
        views.curves(V, V.states["P"], V.values[main]),
        replace(axes, ylabel=units.heading("molar_volume"), ylim=(smallest / 2, top), yscale="log"),
    )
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
    step.text("Each share is by mole, and the other components keep their ratios.")
    frames = {label: table.to_frame() for label, table in tables.items()}
    step.tables["sweep"] = pd.concat(frames, names=["composition"]).reset_index(level=0)
    _crossings(case, step, "sweep_crossings", tables, crossing)
    last = list(tables.values())[-1]
    x = case.units.from_si("P", last.states["P"])
    lines: views.Series = {label: (x, table.values[label].to_numpy()) for label, table in tables.items()}
    bands = views.bands(
        [(*lines[label], table.outside[label]) for label, table in tables.items()],
        [(*lines[label], table.two_phase) for label, table in tables.items()],
    )
    step.chart(
        f"Z at {case.units.text('T', case.T)} as one share by mole changes, calculated with {main}",
        lines | bands | {"ideal gas": Trace(x[[0, -1]], np.ones(2), model="ideal")},
        _z_axes(case, last, max(table.values.max(axis=None) for table in tables.values())),
    )
    return step


def against_measurements(case: Case, densities: Tabulation | None) -> Step:
    """`densities` has a column "measured", beside the equations'."""
    step = case.step("Against your measurements")
    if densities is None:
        step.text(
            "None were given. To test the equations, give a file of T, P and density or Z as “measured”."
        )
        return step
    used = densities.rows(~densities.two_phase)
    errors = used.errors("measured").values
    table = pd.DataFrame({"density_error_pct": errors.abs().mean(), "points": errors.count()})
    table = table.assign(outside_range=used.outside.sum()).rename_axis("equation")
    step.tables |= {"deviations": for_csv(table, used.equations), "densities": densities.to_frame()}
    step.text(
        f"Each calculated density is set against the measured one. Of your {len(densities.values)} points,"
        " an equation is scored on those that have one phase, and where it gives the same phase."
    )
    table["points outside its range"] = table["outside_range"]
    case.show_equations(step, table, used.equations, 3, "No point could be scored.")

    x = case.units.from_si("P", used.states["P"])
    series: views.Series = {
        label: Trace(x, errors[label].to_numpy(), "pointer", m.name) for label, m in used.equations.items()
    }
    if _cannot_be_of_this_gas(case, densities):
        step.obstacle = (
            f"Your measurements cannot be of {case.fluid} in these units.",
            "Check the composition, and the units of T, P and density. No equation is picked by them.",
        )
    elif (means := used.closest("measured").drop(REFERENCE, errors="ignore")).empty:
        step.finds(
            "Your measurements pick none.",
            "No equation is in range, and has the measured phase, at all your one-phase states.",
        )
    else:
        series["the pick"] = Trace(x, errors[best := means.idxmin()].to_numpy(), "choice")
        step.finds(
            f"Your measurements pick {best}.",
            f"Its density is {percent(means[best])} off on average, the least of the method's equations in range.",
            measurements_pick=short_labels(used.equations)[best],
            measured_error_pct=means[best],
        )
    if errors.count().any():
        ylim = views.limits(errors.where(~used.outside | (errors.abs() < 10)))
        axes = Axes(case.units.heading("P"), "calculated density, less the measured (%)", ylim=ylim)
        step.chart(f"The equations against your measurements of {case.fluid}", series, axes)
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

    def view(gas: Mixture, T: float, P: float, _: Flash) -> Frame:
        along = calculate(gas, T, np.append(grid, P))  # the last is the slider's own
        Z, H, main = along["Z"], along["residual_enthalpy"], favourite(gas).label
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
        return Frame(_z_curves(case, Z.rows(slice(-1)), main, P, returns), readout, [why], axes)

    return views.sliders(case, "Z against pressure", view, P_limits=(grid[0], grid[-1]))
