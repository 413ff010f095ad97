"""The isothermal graphical method's results, in words, tables and charts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.flash import flash
from ...equilibrium.flash_result import Flash
from ...fluids.ideal_gas import R
from ...fluids.mixture import Mixture
from ...models import REFERENCE, model
from ...models.base import Model
from ...models.cubic import Cubic
from ...models.virial import Ideal
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...polynomials.phase_changes import along_isotherms
from ...properties.contract import Range
from ...report.page import Footnote, Section
from ...report.tabulation import Tabulation, at_volumes
from ...report.wording import listed, percent
from .. import views
from ..case import OUTSIDE, Case
from .worked import VOLUMES

# Each volume over the largest: the paper's nine, and more between them. Release 5f481bd's notebook uses them all.
SHARES = np.union1d(VOLUMES, np.geomspace(0.13, 0.36, 10)) / VOLUMES.max()
FEW = 4  # one-phase volumes: fewer than this say little of an equation
RULE_PICK, REFERENCE_PICK = "the rule's pick", "the reference's pick"
SEARCHED = np.geomspace(10, 1e8, 281)  # Pa: where a second phase is looked for
NO_ROOM = (
    "At this pressure the ideal gas's volume is hardly more than the molecules' own, so there is no room for"
    " isotherms below it. Try a lower pressure."
)
DEVIATION = "deviation in P from the ideal gas (%)"
MakeIsotherms = Callable[[Mixture, float, float], Tabulation]


class OneReading(Ideal):
    """P = ZRT/v, with the Z that a chart gives at one T and P. It is in range if that reading is."""

    name = "Z factor"

    def __init__(self, chart: Model, T: float, P: float) -> None:
        super().__init__(chart.mixture)
        self.Z = chart.state(T, P, "single").Z
        self.R = self.Z * R
        self.off_chart = not chart.range.holds_at(T, P, self.Z)
        reason = "the chart runs from Tr = 0.3 to 4, and up to Pr = 10"
        self.range = Range(0, 0, 0, reason=reason) if self.off_chart else Range(0, np.inf, np.inf)


def ideal_pressures(table: Tabulation) -> Array:
    return R * table.states["T"] / table.states["molar_volume"]


def candidates(table: Tabulation) -> list[str]:
    """The equations to choose among."""
    return [name for name, m in table.equations.items() if type(m) is not Ideal and name != REFERENCE]


def tabulated(curves: Tabulation) -> Tabulation:
    """The table itself, or only its rows at the paper's nine volumes if it was made with SHARES."""
    return (
        curves.rows(np.isin(SHARES, VOLUMES / VOLUMES.max())) if len(curves.values) == SHARES.size else curves
    )


def constants(case: Case, Tc: float, Pc: float, omega: float, reading: OneReading) -> Section:
    section, units = case.section("Kay's constants, and the chart"), case.units
    reduced = {"Tr": case.T / Tc, "Pr": case.P / Pc}
    shown = {
        f"Tc ({units.label('T')})": units.from_si("T", Tc),
        f"Pc ({units.label('P')})": units.from_si("P", Pc),
    }
    shown |= {"ω": omega, **reduced, "Z from the chart": reading.Z}
    note = Footnote(
        OUTSIDE, f"Off the chart: {reading.range.reason}.", reading.off_chart, ["Z from the chart"]
    )
    section.text(f"These are calculated for {case.state}.")
    section.show(pd.DataFrame([shown]), 5, [note])
    saved = {"Tc_K": Tc, "Pc_Pa": Pc, "omega": omega} | reduced
    section.tables["constants"] = pd.DataFrame([saved | {"Z": reading.Z, "outside_range": reading.off_chart}])
    return section


def isotherms(case: Case, curves: Tabulation) -> Section:
    section, units = case.section("The isotherms"), case.units
    if curves.values.empty:
        section.text(NO_ROOM)
        return section
    section.text(f"Each equation's calculated {units.heading('P')} at {units.text('T', case.T)}.")
    case.show(section, "isotherms", tabulated(curves), "molar_volume")
    given = curves.states["molar_volume"]
    # More volumes, so that the curves are smooth.
    curves = at_volumes(case.gas, curves.equations, case.T, np.geomspace(given.min(), given.max(), 25))
    bottom, top = units.from_si("P", np.array([-0.03, 1.25]) * ideal_pressures(curves).max())
    volumes = units.from_si("molar_volume", curves.states["molar_volume"])
    series = views.curves(curves, volumes, lambda P: units.from_si("P", P), units.from_si("P", 0.0))
    axes = Axes(units.heading("molar_volume"), units.heading("P"), ylim=(bottom, top))
    section.picture(
        views.picture(f"Isotherms of {case.fluid} at {units.text('T', case.T)}, calculated", series, axes)
    )
    return section


def choice(case: Case, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series) -> Section:
    section = case.section("Each equation's distance from the ideal gas, and from the real one")
    if table.values.empty:
        section.text("There are no isotherms to choose among.")
        return section
    columns = {"equation": by_rule.index, "from_ideal_pct": by_rule.to_numpy()}
    columns |= {"from_reference_pct": by_reference.reindex(by_rule.index).to_numpy()}
    saved = pd.DataFrame(columns | {"outside_range": table.outside[by_rule.index].any().to_numpy()})
    headings = ["equation", "from the ideal gas (%)", f"from {REFERENCE} (%)"]
    text = "The equation is outside its range at some of the volumes."
    note = Footnote(OUTSIDE, text, saved["outside_range"], headings[1:])
    section.text("These are calculated mean distances in pressure. The paper's rule favours the first row.")
    section.show(saved.iloc[:, :3].set_axis(headings, axis=1).dropna(axis=1, how="all"), 3, [note])
    section.tables["choice"] = saved
    volumes = case.units.from_si("molar_volume", table.states["molar_volume"])
    picks = _picks(case.flash, table, by_rule, by_reference)
    series, ylim = _deviations(table, volumes, picks)
    axes = Axes(case.units.heading("molar_volume"), DEVIATION, ylim=ylim)
    section.picture(
        views.picture(f"How far each isotherm of {case.fluid} is from ideal, calculated", series, axes)
    )
    sentences = [
        "The rule picks the curve that lies nearest to zero, and the reference the one nearest to its own."
    ]
    if not picks:
        sentences = [f"No curve is picked, as {_obstacle(case.flash, table)}."]
    if REFERENCE in table.values and table.values[REFERENCE].isna().any():
        sentences.append(f"{REFERENCE} has no curve where one phase cannot have that volume.")
    section.text(" ".join(sentences))
    return section


def _obstacle(f: Flash, table: Tabulation) -> str:
    """Why the method does not apply to the fluid of this flash, to follow the word "as"; or ""."""
    if table.values.empty:
        return "the pressure is too high"
    if table.two_phase.all():
        return f"the fluid has two phases at all {len(table.values)} volumes"
    if f.reason:
        return f.reason
    if f.two_phase:
        return f"the fluid has {'three' if f.phase == 'three-phase' else 'two'} phases"
    return "the fluid is a liquid" if f.phase == "liquid" else ""


def _picks(f: Flash, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series) -> dict[str, str]:
    """The equations that the rule and the reference choose. The reference passes over any that is out of range."""
    if _obstacle(f, table):
        return {}
    outside = table.outside[~table.two_phase].any()
    ranked = {
        RULE_PICK: by_rule.dropna(),
        REFERENCE_PICK: by_reference[~outside[by_reference.index]].dropna(),
    }
    return {who: errors.idxmin() for who, errors in ranked.items() if len(errors)}


def _deviations(
    table: Tabulation, x: Array, picks: dict[str, str]
) -> tuple[views.Series, tuple[float, float]]:
    """Each equation's deviation from the ideal gas, with the picks marked; and limits that show them."""
    percent = 100 * (table.values.div(ideal_pressures(table), axis=0) - 1)
    series = views.curves(replace(table, values=percent), x, np.array, 0.0)
    for who in (RULE_PICK, REFERENCE_PICK):
        series[who] = Trace(x, percent[picks[who]].to_numpy() if who in picks else np.nan * x, "choice")
    return series, views.limits(percent.clip(-150, 150))


def answer(case: Case, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series) -> Section:
    section, picks = case.section("The answer", "answer"), _picks(case.flash, table, by_rule, by_reference)
    row = dict.fromkeys(
        ("rule_picks", "rule_picks_of_cubics", "reference_picks", "reference_pick_error_pct"), ""
    )
    if table.values.empty:
        section.text(NO_ROOM, f"The method gives no choice for {case.subject}.")
    elif obstacle := _obstacle(case.flash, table):
        text = f"It compares the isotherms of a gas in one phase, but here {obstacle}. Try a higher T or a lower P."
        section.text(text, f"The method does not apply to {case.subject}.")
    elif picks:
        if case.flash.phase == "dense":
            text = "It is meant for a gas, and this fluid is as dense as a liquid. Ask for the ranking report too."
            section.text(text, f"The method hardly applies to {case.subject}.")
        row |= _rule(case, section, table, by_rule, by_reference)
        row |= _reference(section, table, by_reference, picks.get(REFERENCE_PICK, ""))
    case.add_phase(section)
    section.text(_split(case, table), "Where it splits.")
    case.add_reference(section)
    section.tables["answer"] = pd.DataFrame([row])
    return section


def _named(table: Tabulation, name: str) -> str:
    words = f"the chart's {name}" if isinstance(table.equations[name], OneReading) else name
    return f"{words}, which is outside its range here" if table.outside[name].any() else words


def _rule(
    case: Case, section: Section, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series
) -> dict[str, Any]:
    ranked = by_rule.dropna().sort_values().index
    first, cubics = ranked[0], [name for name in ranked if isinstance(table.equations[name], Cubic)]
    text = f"Its isotherm lies closest to the ideal gas's, at {percent(by_rule[first])}."
    if first in by_reference.dropna():
        text += f" It is {percent(by_reference[first])} from {REFERENCE}, which stands for the real fluid."
    if cubics and cubics[0] != first:
        text += f" Of the cubics, the rule picks {_named(table, cubics[0])}."
    section.text(text, f"For {case.subject}, the paper's rule picks {_named(table, first)}.")
    return {"rule_picks": first, "rule_picks_of_cubics": "".join(cubics[:1])}


def _reference(section: Section, table: Tabulation, errors: pd.Series, best: str) -> dict[str, Any]:
    count = len((judged := table.where_reference_holds()).values)
    if not best:
        if REFERENCE in table.values:
            cause = "no equation is in range" if count else f"at each volume {table.why_not_judged()}"
            section.text(f"That is because {cause}.", "The reference picks none.")
        return {}
    text = f"It is {percent(errors[best])} from {REFERENCE}"
    if count < len(table.values):
        text += f", at {count} of the {len(table.values)} volumes; at the rest {table.why_not_judged()}"
    if count < FEW:
        text += ". That is little to go by, so ask for the ranking report too."
    else:
        text += ". This is the better guide, since the rule never looks at the real fluid."
    if tied := [name for name, error in errors.items() if name != best and 0 <= error - errors[best] < 0.1]:
        text += f" The reference's own uncertainty, 0.1 %, cannot tell it from {listed(tied)}."
    section.text(text, f"The reference picks {_named(judged, best)}.")
    return {"reference_picks": best, "reference_pick_error_pct": errors[best]}


def _split(case: Case, table: Tabulation) -> str:
    (changes,) = along_isotherms(case.pr, [case.T], SEARCHED)
    edges, text = np.array([SEARCHED[0], *changes, SEARCHED[-1]]), case.units.text
    ends = [text("P", P) for P in edges]
    split = flash(case.pr, case.T, np.sqrt(edges[:-1] * edges[1:]), errors="mask").two_phase.filled(False)
    # Where one phase only replaces another, the two stretches are one.
    starts, stops = (np.flatnonzero(np.diff(split, prepend=0, append=0) == step) for step in (1, -1))
    if starts.size:
        stretches = [
            f"from {'' if a else 'below '}{ends[a]} to {'beyond ' if b == len(split) else ''}{ends[b]}"
            for a, b in zip(starts, stops)
        ]
        found = f"two phases {listed(stretches)}"
    elif changes:
        found = f"that the fluid boils at {ends[1]}"
    else:
        found = f"one phase at every pressure up to {ends[-1]}"
    words = f"At {text('T', case.T)}, PR finds {found}."
    if count := table.two_phase.sum():
        words += f" The curves all assume one phase, but at {count} of the {len(table.values)} volumes there are two."
    return words


def sliders(
    case: Case, isotherms: MakeIsotherms, choose: Callable[[Tabulation], tuple[pd.Series, pd.Series]]
) -> Any:
    """The volumes are scaled to the sliders' state, so that one axis serves every T and P."""

    def view(gas: Mixture, T: float, P: float) -> views.View:
        table, f, ideal_volume = (
            tabulated(isotherms(gas, T, P)),
            flash(model("PR", gas), T, P, errors="mask"),
            R * T / P,
        )
        by_rule, by_reference = choose(table)
        picks = _picks(f, table, by_rule, by_reference)
        series, ylim = _deviations(table, table.states["molar_volume"] / ideal_volume, picks)
        signs = {name: OUTSIDE * bool(flags.any()) for name, flags in table.outside.items()}
        readout = {"ideal V": case.units.text("molar_volume", ideal_volume)}
        charted = {name: each.Z for name, each in table.equations.items() if isinstance(each, OneReading)}
        for name, Z in charted.items():
            readout["Z from the chart"] = f"{Z:.3f}{signs[name]}"
        readout |= {who: name + signs[name] for who, name in picks.items()}
        errors = dict(by_reference.dropna()) if picks else {}
        readout |= {f"{name}, error (%)": f"{error:.2f}{signs[name]}" for name, error in errors.items()}
        why = f"There are no errors, as {table.why_not_judged()}." if by_reference.empty else ""
        if obstacle := _obstacle(f, table):
            why = f"The method does not apply, as {obstacle}."
        axes = Axes("V, over the ideal gas's at your T and P", DEVIATION, (0.1, 1.05), ylim)
        shown = *charted, *picks.values(), *errors
        return views.View(series, axes, readout, why, "".join(signs[name] for name in shown))

    return views.sliders(case, "How far each isotherm is from ideal", view)
