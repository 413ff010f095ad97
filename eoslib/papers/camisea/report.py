"""The isothermal graphical method's results, in words, tables and charts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.flash import flash
from ...errors import attempt
from ...fluids.ideal_gas import R
from ...fluids.mixture import Mixture
from ...models import REFERENCE
from ...models.base import Model
from ...models.contract import Range
from ...models.virial import Ideal
from ...plots import Axes
from ...report.page import Footnote, Section
from ...report.wording import listed, percent
from .. import views
from ..case import OUTSIDE, Case
from ..phase_changes import phase_changes
from ..table import Table
from .worked import VOLUMES

# Each volume over the largest: the paper's nine, and more between them for smooth curves.
SHARES = np.union1d(VOLUMES, np.geomspace(0.13, 0.36, 10)) / VOLUMES.max()
TABULATED = np.isin(SHARES, VOLUMES / VOLUMES.max())
CUBICS = ["vdW", "RK", "PR", "SRK"]
SEARCHED = np.geomspace(10, 1e8, 281)  # Pa: where a second phase is looked for
NO_ROOM = (
    "At this pressure the ideal gas's volume is hardly more than the molecules' own, so there is no room for"
    " isotherms below it. Try a lower pressure."
)
Isotherms = Callable[[Mixture, float, float], Table]


class OneReading(Ideal):
    """P = ZRT/v, with the Z that a chart gives at one T and P. It is in range if that reading is."""

    def __init__(self, chart: Model, T: float, P: float) -> None:
        super().__init__(chart.mixture)
        self.Z = chart.state(T, P).Z
        self.R = self.Z * R
        self.off_chart = not chart.range.holds_at(T, P, self.Z)
        reason = "the chart runs from Tr = 0.3 to 4, and up to Pr = 10"
        self.range = Range(0, 0, 0, reason=reason) if self.off_chart else Range(0, np.inf, np.inf)


def tabulated(curves: Table) -> Table:
    """The rows at the paper's nine volumes, if there are any."""
    return curves if curves.values.empty else curves.rows(TABULATED)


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


def isotherms(case: Case, curves: Table) -> Section:
    section, units = case.section("The six isotherms"), case.units
    if curves.values.empty:
        section.text(NO_ROOM)
        return section
    section.text(f"Each equation's calculated {units.heading('P')} at {units.text('T', case.T)}.")
    case.show(section, "isotherms", tabulated(curves), "molar_volume")
    bottom, top = units.from_si("P", np.array([-0.03, 1.25]) * curves.values["ideal"].max())
    volumes = units.from_si("molar_volume", curves.states["molar_volume"])
    series = views.curves(curves, volumes, lambda P: units.from_si("P", P), units.from_si("P", 0.0))
    axes = Axes(units.heading("molar_volume"), units.heading("P"), ylim=(bottom, top))
    section.picture(views.picture(f"Isotherms at {units.text('T', case.T)}, calculated", series, axes))
    return section


def choice(case: Case, table: Table, by_rule: pd.Series, by_reference: pd.Series) -> Section:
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
    section.text("These are calculated mean distances in pressure. The paper's rule picks the first row.")
    section.show(saved.iloc[:, :3].set_axis(headings, axis=1).dropna(axis=1, how="all"), 3, [note])
    section.tables["choice"] = saved
    return section


def answer(case: Case, table: Table, by_rule: pd.Series, by_reference: pd.Series) -> Section:
    section = case.section("The answer", "answer")
    row: dict[str, Any] = {"rule_picks": "", "rule_picks_of_cubics": "", "reference_picks": ""}
    if table.values.empty:
        section.text(NO_ROOM, "The method gives no choice.")
    else:
        row |= _rule(section, table, by_rule, by_reference) | _reference(section, table, by_reference)
    case.add_phase(section)
    section.text(_split(case, table), "Where it splits.")
    case.add_reference(section)
    section.tables["answer"] = pd.DataFrame([row])
    return section


def _named(table: Table, name: str) -> str:
    words = "the chart's Z factor" if name == "Z factor" else name
    return f"{words}, which is outside its range here" if table.outside[name].any() else words


def _rule(section: Section, table: Table, by_rule: pd.Series, by_reference: pd.Series) -> dict[str, Any]:
    first, cubic = by_rule.idxmin(), by_rule[CUBICS].idxmin()
    text = f"Its isotherm lies closest to the ideal gas's, at {percent(by_rule[first])}."
    if first in by_reference:
        text += f" It is {percent(by_reference[first])} from {REFERENCE}, which stands for the real fluid."
    if cubic != first:
        text += f" Of the four cubics, the rule picks {_named(table, cubic)}."
    section.text(text, f"The paper's rule picks {_named(table, first)}.")
    return {"rule_picks": first, "rule_picks_of_cubics": cubic}


def _reference(section: Section, table: Table, errors: pd.Series) -> dict[str, Any]:
    judged = table.where_reference_holds()
    in_range = errors[~judged.outside[errors.index].any()]
    if in_range.empty:
        if REFERENCE in table.values:
            cause = "It needs a volume at which the fluid is one phase and the equations are in range. There is none."
            section.text(cause, "The reference picks none.")
        return {}
    best = in_range.idxmin()
    text = f"It is {percent(errors[best])} from {REFERENCE}"
    if len(judged.values) < len(table.values):
        text += (
            f", over the {len(judged.values)} volumes at which the fluid is one phase and the reference holds"
        )
    text += ". Go by this choice, since the rule never looks at the real fluid."
    if tied := [name for name, error in in_range.items() if name != best and error < errors[best] + 0.1]:
        text += f" The reference's own uncertainty, 0.1 %, cannot tell it from {listed(tied)}."
    section.text(text, f"The reference picks {_named(judged, best)}.")
    return {"reference_picks": best, "reference_pick_error_pct": errors[best]}


def _split(case: Case, table: Table) -> str:
    def flash_at(P: Any) -> Any:
        return flash(case.pr, case.T, P, errors="mask")

    changes = attempt(lambda: phase_changes(flash_at, SEARCHED))
    if isinstance(changes, str):
        return changes
    edges, text = np.array([SEARCHED[0], *changes, SEARCHED[-1]]), case.units.text
    ends = [text("P", P) for P in edges]
    split = flash_at(np.sqrt(edges[:-1] * edges[1:])).two_phase.filled(False)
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
        words += f" All six curves assume one phase, but at {count} of the {len(table.values)} volumes there are two."
    if case.flash.phase in ("liquid", "dense") and not table.values.empty:
        words += " The method is meant for a gas: its volumes are scaled to the ideal gas's, and not to this fluid's."
    return words


def sliders(case: Case, isotherms: Isotherms, choose: Callable[[Table], tuple[pd.Series, pd.Series]]) -> Any:
    """Both axes are scaled to the sliders' state, so that one frame serves every T and P."""

    def view(gas: Mixture, T: float, P: float) -> views.View:
        curves, ideal_volume = isotherms(gas, T, P), R * T / P
        series = views.curves(
            curves, curves.states["molar_volume"] / ideal_volume, lambda values: values / P, 0.0
        )
        readout = {"ideal V": case.units.text("molar_volume", ideal_volume)}
        if curves.values.empty:
            return series, readout | {"no isotherms": "P is too high"}
        table = tabulated(curves)
        by_rule, by_reference = choose(table)
        signs = {name: OUTSIDE if flags.any() else "" for name, flags in table.outside.items()}
        Z = table.values["Z factor"].iloc[0] / table.values["ideal"].iloc[0]
        readout["Z from the chart"] = f"{Z:.3f}{signs['Z factor']}"
        readout["the paper's rule picks"] = by_rule.idxmin() + signs[by_rule.idxmin()]
        readout |= {f"{name}, error (%)": f"{error:.2f}{signs[name]}" for name, error in by_reference.items()}
        return series, readout

    axes = Axes("V, over the ideal gas's at your T and P", "P, over your P", (0.1, 1.05), (-0.25, 8))
    return views.sliders(case, "The six isotherms, calculated", axes, view)
