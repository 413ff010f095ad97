"""The isothermal graphical method's tables and charts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...equilibrium.flash_result import Flash
from ...fluids.ideal_gas import R
from ...fluids.mixture import Mixture
from ...models import REFERENCE
from ...models.base import Model
from ...models.cubic import Cubic
from ...models.virial import Ideal
from ...numerics.arrays import Array
from ...plots import Axes, Trace
from ...plots.charts import Frame
from ...polynomials.phase_changes import along_isotherms
from ...properties.contract import Range
from ...report.page import Footnote
from ...report.tabulation import Tabulation, at_volumes, short_labels
from ...report.wording import listed, percent
from .. import views
from ..case import OUTSIDE, SPLIT, Case, Step, for_csv, in_full

ANSWER = dict.fromkeys(
    ("rule_picks", "rule_picks_of_cubics", "reference_picks", "reference_pick_error_pct"), ""
)
RULE_PICK, REFERENCE_PICK = "the rule's pick", "the reference's pick"
SEARCHED = np.geomspace(10, 1e8, 281)  # Pa: where a second phase is looked for
CHART = "the chart runs from Tr = 0.3 to 4, and up to Pr = 10"


class OneReading(Ideal):
    """P = ZRT/v, with the Z that a chart gives at one T and P. It is in range if that reading is."""

    name = "Z factor"
    label = "Z factor (from the chart)"

    def __init__(self, chart: Model, T: float, P: float) -> None:
        super().__init__(chart.mixture)
        self.Z = chart.state(T, P, "single").Z
        self.R = self.Z * R
        self.off_chart = not chart.range.holds_at(T, P, self.Z)
        self.range = Range(0, 0, 0, reason=CHART) if self.off_chart else Range(0, np.inf, np.inf)


def ideal_pressures(table: Tabulation) -> Array:
    return R * table.states["T"] / table.states["molar_volume"]


def candidates(table: Tabulation) -> list[str]:
    """The equations to choose among."""
    return [label for label, m in table.equations.items() if type(m) is not Ideal and label != REFERENCE]


def constants(case: Case, Tc: float, Pc: float, omega: float, reading: OneReading) -> Step:
    step = case.step("Kay's constants, and the chart")
    row = {"Tc_K": Tc, "Pc_Pa": Pc, "omega": omega, "Tr": case.T / Tc, "Pr": case.P / Pc, "Z": reading.Z}
    step.tables["constants"] = table = pd.DataFrame([row]).assign(outside_range=reading.off_chart)
    step.text(f"These are calculated for {case.state}.")
    step.show(
        case.for_page(table), 5, [Footnote(OUTSIDE, f"Off the chart: {CHART}.", reading.off_chart, ["Z"])]
    )
    return step


def isotherms(case: Case, table: Tabulation) -> Step:
    step, units, T = case.step("The isotherms"), case.units, case.units.text("T", case.T)
    if table.values.empty:
        step.text("There are none, as the ideal gas's volume is hardly more than the molecules' own.")
        return step
    step.text(f"Each equation's calculated {units.heading('P')} at {T}.")
    case.show_states(step, "isotherms", table, "molar_volume")
    given = table.states["molar_volume"]
    smooth = case.converted(
        at_volumes(case.gas, table.equations, case.T, np.geomspace(given.min(), given.max(), 25))
    )
    bottom, zero, top = units.from_si("P", np.array([-0.03, 0, 1.25]) * ideal_pressures(table).max())
    step.chart(
        f"Isotherms of {case.fluid} at {T}, calculated",
        views.curves(smooth, smooth.states["molar_volume"], zero),
        Axes(units.heading("molar_volume"), units.heading("P"), ylim=(bottom, top)),
    )
    return step


def _obstacle(f: Flash, table: Tabulation) -> str:
    """Why the method does not apply to the fluid of this flash, to follow the word "as"; or ""."""
    causes = {
        "the pressure is too high": table.values.empty,
        f"the fluid splits or freezes at all {len(table.values)} volumes": table.two_phase.all(),
        f.reason: f.reason,
        "the fluid is not one phase": f.two_phase,
        "the fluid is a liquid": f.phase == "liquid",
    }
    return next((cause for cause, holds in causes.items() if holds), "")


def _picks(f: Flash, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series) -> dict[str, str]:
    """The equations that the rule and the reference choose. The reference passes over any that is out of range."""
    outside = table.outside[~table.two_phase].any()
    ranked = {
        RULE_PICK: by_rule.dropna(),
        REFERENCE_PICK: by_reference[~outside[by_reference.index]].dropna(),
    }
    return {who: errors.idxmin() for who, errors in ranked.items() if len(errors) and not _obstacle(f, table)}


def _deviations(table: Tabulation, picks: dict[str, str], x: Array, xlabel: str) -> tuple[views.Series, Axes]:
    """Each equation's deviation from the ideal gas, with the picks marked."""
    deviations = 100 * (table.values.div(ideal_pressures(table), axis=0) - 1)
    series = views.curves(replace(table, values=deviations), x)
    series |= {who: Trace(x, deviations[label].to_numpy(), "choice") for who, label in picks.items()}
    return series, Axes(
        xlabel, "deviation in P from the ideal gas (%)", ylim=views.limits(deviations.clip(-150, 150))
    )


def choice(case: Case, table: Tabulation, by_rule: pd.Series, by_reference: pd.Series) -> Step:
    step, units = case.step("Each equation's distance from the ideal gas, and from the real one"), case.units
    picks, subject = _picks(case.flash, table, by_rule, by_reference), f"{case.fluid} at {case.state}"
    if obstacle := _obstacle(case.flash, table):
        step.obstacle = (
            f"The method does not apply to {subject}.",
            f"It compares the isotherms of a gas in one phase, but here {obstacle}. Try a higher T or a lower P.",
        )
    elif case.flash.phase == "dense":
        step.obstacle = (
            f"The method hardly applies to {subject}.",
            "It is meant for a gas, and this fluid is as dense as a liquid. Ask for the ranking report too.",
        )
    if picks:
        _name_picks(case, step, table, picks, by_rule.dropna(), by_reference)
    changes = listed([units.text("P", P) for P in along_isotherms(case.judge, [case.T], SEARCHED)[0]])
    found = (
        f"a change of phase at {changes}"
        if changes
        else f"no change of phase up to {units.text('P', SEARCHED[-1])}"
    )
    step.finds("Where it splits.", f"At {units.text('T', case.T)}, {case.judge.label} finds {found}.")
    if table.values.empty:
        step.text("There are no isotherms to choose among.")
        return step

    means = pd.DataFrame(
        {"from_ideal_pct": by_rule, "from_reference_pct": by_reference},
        by_rule.index.rename("equation"),
        dtype=float,
    ).assign(outside_range=table.outside.any())
    step.tables["choice"] = for_csv(means, table.equations)
    step.text(
        "These are calculated mean distances in pressure. Those from the ideal gas count all the volumes above."
        f" Those from {REFERENCE} count only the ones that it can judge, and it is itself uncertain by about 0.1 %."
    )
    means[""] = [", and ".join(who for who in picks if picks[who] == label) for label in means.index]
    case.show_equations(
        step,
        means,
        table.equations,
        3,
        f"The equation has no answer at some of the volumes, or {REFERENCE} can judge none of them.",
        [
            Footnote(
                SPLIT,
                "It counts volumes at which the fluid is not one phase.",
                table.two_phase.any(),
                ["from the ideal gas (%)"],
            )
        ],
    )
    step.chart(
        f"How far each isotherm of {case.fluid} is from ideal, calculated",
        *_deviations(
            table, picks, case.converted(table).states["molar_volume"], units.heading("molar_volume")
        ),
    )
    return step


def _name_picks(
    case: Case,
    step: Step,
    table: Tabulation,
    picks: dict[str, str],
    by_rule: pd.Series,
    by_reference: pd.Series,
) -> None:
    def named(label: str) -> str:
        return f"{label}, which is outside its range here" if table.outside[label].any() else label

    short, judged = short_labels(table.equations), len(table.where_reference_holds().values)
    cubic = next(
        (label for label in by_rule.sort_values().index if isinstance(table.equations[label], Cubic)), ""
    )
    low, high = (case.units.text("P", P, 3) for P in np.sort(ideal_pressures(table))[[0, -1]])
    step.finds(
        f"For {case.fluid} at {case.units.text('T', case.T)}, the paper's rule picks {named(picks[RULE_PICK])}.",
        f"Its isotherm lies closest to the ideal gas's, which runs from {low} to {high}."
        + (f" Of the cubics, the rule picks {named(cubic)}." if cubic not in ("", picks[RULE_PICK]) else ""),
        rule_picks=short[picks[RULE_PICK]],
        rule_picks_of_cubics=short.get(cubic, ""),
    )
    step.details = {
        "rule_pick_error_pct": by_reference.get(picks[RULE_PICK], np.nan),
        "rule_pick_outside_range": table.outside[picks[RULE_PICK]].any(),
        "equations": in_full(table.equations),
    }
    if best := picks.get(REFERENCE_PICK):
        step.finds(
            f"The reference picks {best}.",
            f"Its mean distance from {REFERENCE} is {percent(by_reference[best])}, over the {judged} of"
            f" {len(table.values)} volumes that can be judged. This is the better guide, since the rule never looks at"
            " the real fluid.",
            reference_picks=short[best],
            reference_pick_error_pct=by_reference[best],
        )
    elif REFERENCE in table.values:
        cause = "no equation is in range" if judged else f"at each volume {table.why_not_judged()}"
        step.finds("The reference picks none.", f"That is because {cause}.")


def sliders(
    case: Case,
    isotherms: Callable[[Mixture, float, float], Tabulation],
    choose: Callable[[Tabulation], tuple[pd.Series, pd.Series]],
) -> Any:
    """The volumes are scaled to the sliders' state, so that one axis serves every T and P."""

    def view(gas: Mixture, T: float, P: float, f: Flash) -> Frame:
        table = isotherms(gas, T, P)
        by_rule, by_reference = choose(table)
        picks, short = _picks(f, table, by_rule, by_reference), short_labels(table.equations)
        signs = {label: OUTSIDE * bool(flags.any()) for label, flags in table.outside.items()}
        readout = {
            "ideal V": case.units.text("molar_volume", R * T / P),
            **{
                label: f"{m.Z:.3f}{signs[label]}"
                for label, m in table.equations.items()
                if isinstance(m, OneReading)
            },
            **{who: label + signs[label] for who, label in picks.items()},
            **{
                f"{short[label]}, mean error (%)": f"{error:.2f}{signs[label]}"
                for label, error in by_reference.dropna().items()
                if picks
            },
        }
        why = f"There are no errors, as {table.why_not_judged()}." if by_reference.empty else ""
        if obstacle := _obstacle(f, table):
            why = f"The method does not apply, as {obstacle}."
        shares = table.states["molar_volume"] * P / (R * T)
        series, axes = _deviations(table, picks, shares, "V, over the ideal gas's at your T and P")
        return Frame(series, readout, [why], replace(axes, xlim=(0.1, 1.05)))

    return views.sliders(case, "How far each isotherm is from ideal", view)
