"""The calculator's results, in words, tables and charts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...comparison.ranking import OTHER_PHASE, compare
from ...errors import attempt, reading_parameters, unknown
from ...fluids.components import Blend, Component
from ...fluids.mixture import Mixture
from ...fluids.text.labels import substance_of
from ...models import REFERENCE
from ...models.base import Model
from ...models.cubic import Cubic
from ...models.shift import unshifted
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...properties.quantities import QUANTITIES
from ...report.page import Footnote, Section
from ...report.tabulation import AtPressures, Tabulation
from ...report.wording import fluid_name, listed, percent
from .. import views
from ..case import NO_ANSWER, OUTSIDE, SPLIT, Case, reference_splits, two_phase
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


def swept_component(case: Case) -> Component:
    """For the notebook of release 5f481bd."""
    return swept_part(case).parts[0][0]


def featured(equations: Mapping[str, Model]) -> str:
    """The equation that the page dwells on: SRK, which the paper chose, or else the first."""
    return min(equations, key=lambda name: unshifted(equations[name].name) != "SRK")


@reading_parameters()
def measured_densities(case: Case) -> tuple[Array, Array, Array]:
    """T, P and the density of those measurements that are of this gas."""
    data: Any = case.measurements
    rows = data.rows_of(case.gas)
    return data.T[rows], data.P[rows], data.mass_density(case.gas.molar_mass)[rows]


def _phases(Z: Tabulation) -> Array:
    """The phase that each equation gives at the first state."""
    return np.where(Z.values.iloc[0].isna(), None, np.where(Z.liquid.iloc[0], "liquid", "vapour"))  # type: ignore[call-overload]


def calculator(case: Case, here: AtPressures) -> Section:
    section, units = case.section("The calculator"), case.units
    tables = {quantity: here[quantity] for quantity in CALCULATED}
    shown = {units.heading(key): units.from_si(key, t.values.iloc[0].to_numpy()) for key, t in tables.items()}
    Z, names = tables["Z"], list(here.equations)
    section.text(
        f"These are calculated for {case.subject}. A residual is the fluid's value less the ideal gas's."
    )
    outside = Z.outside.iloc[0]
    notes = [
        case.outside(name, here.equations[name].range, outside & (outside.index == name), shown)
        for name in names
    ]
    notes += [
        two_phase(Z.two_phase, shown),
        reference_splits(Z.reference_splits & (outside.index == REFERENCE), shown),
    ]
    phases = {"phase": _phases(Z)} if Z.liquid.any(axis=None) else {}
    section.show(pd.DataFrame({"equation": names} | phases | shown), 6 if phases else 4, notes, NO_ANSWER)
    for name in (name for name in names if isinstance(here.equations[name], Cubic)):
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


def _crossings(tables: Iterable[Tabulation], crossing: Crossing) -> pd.DataFrame:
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


def _show_crossings(
    case: Case, section: Section, name: str, crossings: pd.DataFrame, spelt: dict[str, str]
) -> None:
    """`spelt` has fuller names for the curves, where the page needs them."""
    heading = f"Z returns to 1 at ({case.units.label('P')})"
    pressures = case.units.from_si("P", crossings["Z_returns_to_1_Pa"])
    notes = [
        Footnote(OUTSIDE, "The equation is outside its range there.", crossings["outside_range"], [heading]),
        Footnote(SPLIT, "The fluid splits in two there.", crossings["two_phase"], [heading]),
    ]
    shown = pd.DataFrame({"calculated": crossings["curve"].replace(spelt), heading: pressures})
    section.show(shown, 3, notes, "Z does not rise through 1 at these pressures.")
    section.tables[name] = crossings


def _z_axes(case: Case, table: Tabulation, highest: float) -> Axes:
    """The scale of P is logarithmic if a liquid forms so early that a linear one would hide it."""
    P = case.units.from_si("P", table.states["P"])
    early = table.liquid[P - P.min() < np.ptp(P) / 10]
    scale = "log" if P.min() > 0 and early.any(axis=None) else "linear"
    return Axes(case.units.heading("P"), "Z", (P.min(), P.max()), (0, 1.25 * max(1, highest)), scale)


def _ideal(axes: Axes) -> views.Series:
    return {"ideal gas": Trace(np.array(axes.xlim), np.ones(2), model="ideal")}


def against_pressure(case: Case, along: AtPressures, crossing: Crossing) -> Section:
    section, units = case.section("Z and V against pressure"), case.units
    Z, V, x = along["Z"], along["molar_volume"], units.from_si("P", along.P)
    main, crossings = featured(along.equations), _crossings([Z], crossing)
    axes, of = (
        _z_axes(case, Z, Z.values[main].max()),
        f"of {case.fluid} at {units.text('T', case.T)}, calculated",
    )
    returns = units.from_si("P", crossings.set_index("curve").loc[[main], "Z_returns_to_1_Pa"].to_numpy())
    own = along.equations[main].state([case.T], case.P, "single", errors="mask").Z.filled(np.nan)
    marks: views.Series = {"your point": Trace(units.from_si("P", np.array([case.P])), own, "your point")}
    marks[f"{main}'s Z returns to 1"] = Trace(returns, 0 * returns + 1, "choice")
    section.picture(views.picture(f"Z {of}", views.curves(Z, x, np.array, main) | _ideal(axes) | marks, axes))
    scale = partial(units.from_si, "molar_volume")
    smallest, largest = scale(V.values[main]).agg(["min", "max"])
    top = min(1.5 * largest, 100 * smallest)  # a thin gas's volume would flatten the rest
    axes = replace(axes, ylabel=units.heading("molar_volume"), ylim=(smallest / 2, top), yscale="log")
    section.picture(views.picture(f"Molar volume {of}", views.curves(V, x, scale, main), axes))
    if hidden := [
        name for name, values in scale(V.values).items() if not values.between(smallest / 2, top).any()
    ]:
        section.text(f"The volume by {listed(hidden)} lies off this chart.")
    if ended := list(Z.values.columns[Z.values.isna().any()]):
        section.text(f"A curve stops where its equation has no root, as happens to {listed(ended)}.")
    section.tables |= {"Z": Z.to_frame(), "volume": V.to_frame()}
    _show_crossings(case, section, "crossings", crossings, {})
    return section


def sweep(case: Case, tables: Mapping[str, Tabulation], crossing: Crossing) -> Section:
    """The section on one component's share. Each table holds one curve, and its key is that curve's label."""
    section = case.section("The effect of composition")
    if not tables:
        section.text("A pure fluid has no composition to sweep.")
        return section
    series: views.Series = {}
    parts, names = [], {}
    for label, table in tables.items():
        parts.append(views.curves(table, case.units.from_si("P", table.states["P"]), np.array, label))
        gas = (equation := table.equations[label]).mixture
        whole = fluid_name(dict(zip(gas.names, gas.fractions)))
        names[label] = whole if len(case.gas.names) == 2 else label
        series[names[label]] = Trace(*parts[-1][label])
    series |= views.bands(
        *(views.joined(part[band] for part in parts) for band in (views.OUTSIDE_BAND, views.SPLIT_BAND))
    )
    axes = _z_axes(case, table, max(each.values.max(axis=None) for each in tables.values()))
    T = case.units.text("T", case.T)
    title = f"{case.fluid}: Z at {T} as the composition changes, calculated with {equation.name}"
    section.picture(views.picture(title, series | _ideal(axes), axes))
    if len(case.gas.names) > 2:
        section.text("The other components keep their ratios.")
    _show_crossings(case, section, "sweep_crossings", _crossings(tables.values(), crossing), names)
    frames = [
        table.to_frame().rename(columns={f"{label}_Z": f"{equation.name}_Z"})
        for label, table in tables.items()
    ]
    section.tables["sweep"] = pd.concat(frames, keys=tables, names=["composition"]).reset_index(level=0)
    return section


def against_measurements(case: Case, densities: Tabulation | None) -> Section:
    """`densities` has a column "measured", beside the equations'."""
    section = case.section("Against your measurements")
    if densities is None:
        section.text(
            "None were given. To test the equations, give a file of T, P and density or Z as “measured”."
        )
        return section
    used = densities.rows(~densities.two_phase)
    sizes = used.errors("measured").values.abs()
    saved = pd.DataFrame({"density_error_pct": sizes.mean(), "points": sizes.count()})
    saved = saved.assign(outside_range=used.outside.sum()).rename_axis("equation").reset_index()
    some = f"the {len(sizes)} of your {len(densities.values)} states where PR finds one phase"
    where = some if densities.two_phase.any() else "all your states"
    section.text(f"Each calculated density is set against the measured one, at {where}.")
    headings = ["equation", "mean deviation (%)", "states scored", "states outside its range"]
    note = Footnote(OUTSIDE, "Some states are outside its range.", saved["outside_range"] > 0, headings[1:2])
    section.show(saved.set_axis(headings, axis=1), 3, [note])
    if count := used.in_other_phase("measured").any(axis=1).sum():
        section.text(
            f"At {count} of those states an equation has the other phase. That gap is left out of its mean."
        )
    if sizes.count().any():
        x, errors = case.units.from_si("P", used.states["P"]), used.errors("measured").values
        series: views.Series = {
            name: Trace(x, errors[name].to_numpy(), "pointer", m.name) for name, m in used.equations.items()
        }
        if best := _measured_pick(case, densities):
            series["the pick"] = Trace(x, errors[best].to_numpy(), "choice")
        ylim = views.limits(errors.where(~used.outside | (sizes < 10)))
        axes = Axes(case.units.heading("P"), "calculated density, less the measured (%)", ylim=ylim)
        section.picture(
            views.picture(f"The equations against your measurements of {case.fluid}", series, axes)
        )
    section.tables |= {"deviations": saved, "densities": densities.to_frame()}
    return section


def _cannot_be_of_this_gas(case: Case, densities: Tabulation) -> bool:
    """Whether the measurements are too far off to be of this gas, by the same test as in a ranking."""
    T, P, measured = densities.states["T"], densities.states["P"], densities.values["measured"].to_numpy()
    ranking = attempt(lambda: compare(case.gas, T, P, density=measured, kij=case.kij)).answer
    return ranking is not None and ranking.attrs["implausible"]


def _measured_errors(densities: Tabulation) -> pd.Series:
    return densities.rows(~densities.two_phase).closest("measured").drop(REFERENCE, errors="ignore")


def _measured_pick(case: Case, densities: Tabulation) -> str:
    return "" if _cannot_be_of_this_gas(case, densities) else "".join(_measured_errors(densities).index[:1])


def answer(
    case: Case, here: AtPressures, along: AtPressures, crossing: Crossing, densities: Tabulation | None
) -> Section:
    section, about_measurements = case.section("The answer", "answer"), {}
    if densities is not None and _cannot_be_of_this_gas(case, densities):
        text = "Check the composition, and the units of T, P and density. No equation is picked by them."
        section.text(text, f"Your measurements cannot be of {case.fluid} in these units.")
        densities = None
    row = _at_the_state(case, section, here) | _return_to_one(case, section, along["Z"], crossing)
    if densities is not None and (errors := _measured_errors(densities)).empty:
        cause = "No equation is in range, and has the measured phase, at all your one-phase states."
        section.text(cause, "Your measurements pick none.")
    elif densities is not None:
        section.text(
            f"It is {percent(errors.min())} off in density, the least of the method's equations that are in range.",
            f"Your measurements pick {errors.idxmin()}.",
        )
        about_measurements = {"measurements_pick": errors.idxmin(), "measured_error_pct": errors.min()}
    case.add_phase(section)
    case.add_reference(section)
    section.tables["answer"] = pd.DataFrame([row | about_measurements])
    return section


def _disagreement(case: Case, Z: Tabulation) -> str:
    """Which equations give which phase, if those that are in range do not all give the same."""
    usable = (Z.values.notna() & ~Z.outside).iloc[0]
    liquid = Z.liquid.iloc[0][usable].to_dict() | {"PR": case.flash.phase == "liquid"}
    sizes = np.append(Z.values.iloc[0][usable], case.flash.Z)
    if len(set(liquid.values())) == 1 or sizes.max() < OTHER_PHASE * sizes.min():
        return ""
    vapors, liquids = (listed([name for name in liquid if liquid[name] == kind]) for kind in (False, True))
    return f"It is a vapour by {vapors}, and a liquid by {liquids}."


def _at_the_state(case: Case, section: Section, here: AtPressures) -> dict[str, Any]:
    text, Z, main = case.units.text, here["Z"], featured(here.equations)
    own = {quantity: here[quantity].values[main].iloc[0] for quantity in CALCULATED}
    doubtful = [name for name in Z.values if Z.outside[name].iloc[0] or np.isnan(Z.values[name].iloc[0])]
    row = {f"{main}_Z": np.nan, f"{main}_outside_range": main in doubtful}
    if case.flash.two_phase or np.isnan(own["Z"]):
        cause = "Its equations assume one phase" if case.flash.two_phase else f"{main} has no root here"
        section.text(
            f"{cause}. By PR's flash, the whole has Z = {text('Z', case.flash.Z)}"
            f" and V = {text('molar_volume', case.flash.molar_volume)}.",
            f"The calculator does not apply to {case.subject}.",
        )
        return row
    if disagreement := _disagreement(case, Z):
        words = f"{disagreement} A gap between two phases is no error, so none is given across it."
        section.text(words, f"The equations disagree on the phase of {case.subject}.")
    elif Z.reference_splits[0]:
        words = f"{REFERENCE} finds two phases, and PR one. The values below hold only if there is one."
        section.text(words, f"The equations disagree on the phase of {case.subject}.")
    words = f"Its molar volume is {text('molar_volume', own['molar_volume'])}, and its residual enthalpy"
    words += f" {text('residual_enthalpy', own['residual_enthalpy'])}."
    if len((judged := Z.where_reference_holds()).values):
        errors = judged.closest(REFERENCE).items()
        if gaps := [f"{name} by {percent(error)}" for name, error in errors]:
            words += f" In Z, the equations differ from {REFERENCE}: {listed(gaps)}."
    if doubtful:
        words += f" Do not use {listed(doubtful)}: this state is out of range."
    who = f"{main}, the paper's choice," if here.equations[main].name == "SRK" else main
    caveats = f", as a {_phases(Z)[list(Z.values).index(main)]}" * bool(
        disagreement
    ) + ", outside its range" * (main in doubtful)
    section.text(words, f"For {case.subject}, {who} gives Z = {text('Z', own['Z'])}{caveats}.")
    return row | {f"{main}_Z": own["Z"]}


def _return_to_one(case: Case, section: Section, Z: Tabulation, crossing: Crossing) -> dict[str, Any]:
    main = featured(Z.equations)
    found = _crossings([Z], crossing).set_index("curve").loc[main]
    P, (low, high) = found["Z_returns_to_1_Pa"], (case.units.text("P", P) for P in Z.states["P"][[0, -1]])
    if np.isfinite(P):
        words = f"Attraction prevails below {case.units.text('P', P, 3)}, where Z returns to 1"
        words += ", and repulsion above."
        outside, split = found["outside_range"], found["two_phase"]
    else:
        force = "Attraction" if Z.values[main].iloc[-1] < 1 else "Repulsion"
        words = f"{force} prevails at {high}, and Z does not rise through 1 between {low} and there."
        outside, split = Z.outside[main].iloc[-1], Z.two_phase[-1]
    if split or outside:
        words += f" There, however, {'the fluid splits' if split else f'{main} is outside its range'}."
    section.text(words, f"By {main} at {case.units.text('T', case.T)}:")
    return {"Z_returns_to_1_Pa": P}


def sliders(case: Case, calculate: Callable[..., AtPressures], pressures: Array, crossing: Crossing) -> Any:
    units, grid = case.units, np.union1d(pressures[::3], pressures[-1])

    def view(gas: Mixture, T: float, P: float) -> views.View:
        along = calculate(gas, T, np.append(grid, P))  # the last is the slider's own
        Z, H, main = along["Z"], along["residual_enthalpy"], featured(along.equations)
        curve = Z.rows(slice(-1))
        series = views.curves(curve, units.from_si("P", grid), np.array, main)
        series["your point"] = Trace(
            units.from_si("P", np.array([P])), Z.values[main].to_numpy()[-1:], "your point"
        )
        readout, signs = {"": f"Z, {units.heading('residual_enthalpy')}"}, ""
        for name in Z.values:
            z, h = Z.values[name].iloc[-1], units.from_si("residual_enthalpy", H.values[name].iloc[-1])
            own = OUTSIDE * bool(Z.outside[name].iloc[-1]) + SPLIT * bool(Z.two_phase[-1])
            readout[name] = "no root" if np.isnan(z) else f"{z:.4f}, {h:z.0f}{own}"
            signs += "" if np.isnan(z) else own
        found = crossing(grid, curve.values[main].to_numpy())
        readout[f"{main}'s Z is 1 at"] = (
            units.text("P", found, 3) if np.isfinite(found) else "none of these P"
        )
        split = (Z.in_other_phase(main) & ~Z.outside).iloc[-1].any()
        axes = replace(
            _z_axes(case, curve, 1), ylim=(0, views.limits(Z.values[main], least=1)[1]), xscale="linear"
        )
        return views.View(
            series, axes, readout, "The equations disagree on the phase here." * bool(split), signs
        )

    return views.sliders(case, "Z against pressure", view, P_limits=(grid[0], grid[-1]))
