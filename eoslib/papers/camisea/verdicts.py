"""A verdict on each number and claim that the paper prints."""

import pandas as pd

from ...models.alpha import ALPHAS
from ...models.cubic import CUBICS
from ..record import MISPRINTS, Scorecard, printed, yes
from .worked import (
    COMPONENTS,
    INPUTS,
    ISOTHERMS,
    P_PAPER,
    R_PAPER,
    SLIPS,
    STATED,
    T_PAPER,
    constants,
    corrected,
    distance,
    gas_constant,
    isotherms,
    pseudo_critical,
    read_chart,
    reference,
)

PLAIN, ACENTRIC = "The ideal, Z-factor, van der Waals and RK isotherms", "The PR and SRK isotherms"


def scorecard() -> Scorecard:
    card = Scorecard("camisea")
    _score_inputs(card)
    _score_constants(card)
    _score_isotherms(card)
    _score_conclusions(card)
    return card


def _score_isotherms(card: Scorecard) -> None:
    stated, slipped = isotherms(STATED), isotherms()
    stated[["vdW", "RK"]] = slipped[["vdW", "RK"]]  # carrying a printed, rounded constant is no slip
    causes = {
        "Z factor": "Z = 0.9 as read from the chart",
        "vdW": "a and b rounded as printed",
        "RK": "b rounded to 0.0344",
        "PR": f"{SLIPS['summed omega']}, and Tr is rounded to 1.37",
        "SRK": f"{SLIPS['summed omega']}, Tr is rounded to 1.37, and " + SLIPS["PR's constant in SRK"],
    }
    margins = {
        "RK": (1e-4, "0.01 %, as a is not printed"),
        **dict.fromkeys(("PR", "SRK"), (2e-5, "0.002 %, as a has five printed digits")),
    }
    titles = dict(
        zip(ISOTHERMS, ["Table 2", "Table 4 (captioned 3)", "Table 5", "Table 6", "Table 8", "Table 10"])
    )
    for source, title in (("camisea_isotherms", ""), ("camisea_table11", "Table 11")):
        for name, column in printed(source, as_text=True).items():
            card.finding = ACENTRIC if name in ("PR", "SRK") else PLAIN
            cause, allow = causes.get(name, ""), margins.get(name)
            for k, (volume, text) in enumerate(column.items()):
                slip = slipped[name].iloc[k] if name in ("PR", "SRK") else None
                item = f"{title or titles[name]}: {name} P (atm) at {volume} L/mol"
                card.number(item, text, stated[name].iloc[k], slip=slip, cause=cause, allow=allow)


def _score_conclusions(card: Scorecard) -> None:
    def by_rule(table: pd.DataFrame) -> list[str]:
        return distance(table.drop(columns="ideal"), table["ideal"]).sort_values().index.tolist()

    right, wrong = by_rule(isotherms(STATED)), by_rule(isotherms())
    card.finding = "SRK, then PR, lie closest to the ideal gas"
    places = ("closest to", "SRK", 0), ("second closest to", "PR", 1), ("farthest from", "vdW", -1)
    for item, text, k in places:
        cause = "" if right[k] == text else "the slips of Tables 8 and 10"
        card.claim(f"Conclusion: {item} the ideal gas", text, right[k], slip=wrong[k], cause=cause)
    errors = distance(corrected(), reference())
    cause = (
        f"against GERG-2008 the printed SRK is off by {distance(ISOTHERMS, reference())['SRK']:.1f} %, and by"
        f" {errors['SRK']:.1f} % once corrected"
    )
    card.finding = "SRK describes the gas best, and van der Waals does not apply"
    card.claim("Conclusion: the equation that describes the gas best", "SRK", errors.idxmin(), cause=cause)
    cause = (
        f"vdW is off by {errors['vdW']:.1f} % against GERG-2008; we take over 5 % to mean that it does not"
        " apply"
    )
    card.claim("Conclusion: van der Waals does not apply", "yes", yes(errors["vdW"] > 5), cause=cause)


def _score_inputs(card: Scorecard) -> None:
    (Tc, Pc, _), text = pseudo_critical(INPUTS), printed("camisea_components", as_text=True)
    card.finding = "R and the totals of the composition (each about 0.1 % off)"
    cause = "the true value; the other rows use the paper's"
    card.number("R (atm L/(mol K))", "0.08215", gas_constant([]), cause=cause)
    exact = "the sum of the printed entries"
    card.claim("Table 1: total (%)", "100", f"{COMPONENTS['percent'].sum():.6g}", cause=exact, kind="result")
    card.claim("Table 3: total of y", "1", f"{COMPONENTS['y'].sum():.6g}", cause=exact, kind="result")
    card.finding = "Kay's rule, and the reading of the chart"
    for name, row in COMPONENTS.iterrows():
        card.number(f"Table 3: y Pc (atm) of {name}", text.loc[name, "y_Pc_atm"], row["y"] * row["Pc_atm"])
        card.number(f"Table 3: y Tc (K) of {name}", text.loc[name, "y_Tc_K"], row["y"] * row["Tc_K"])
    for item, value, computed in (
        ("Table 3: pseudo-critical P (atm)", "45.0356691", Pc),
        ("Table 3: pseudo-critical T (K)", "217.778741", Tc),
        ("RT (atm L/mol)", "24.4807", R_PAPER * T_PAPER),
        ("ideal V at 30 atm (L/mol)", "0.82", R_PAPER * T_PAPER / P_PAPER),
        ("Pr", "0.67", P_PAPER / Pc),
        ("Tr", "1.37", T_PAPER / Tc),
        ("Tr, in the PR and SRK working", "1.3684", T_PAPER / Tc),
        ("Z from the chart", "0.9", read_chart()),
    ):
        card.number(item, value, computed)
    card.finding = MISPRINTS
    card.misprint(
        "T (K), in the SRK working", "270", f"{1.3684 * Tc:.0f}", "the Tr beside it comes from 298 K"
    )
    a, b = constants("RK", INPUTS)
    repeated = "the text repeats the van der Waals working, but Table 6 has RK's own constants"
    card.misprint("RK a", "2.99829", f"{a * T_PAPER**0.5:.5g}", repeated)  # the paper's a leaves out 1/√T
    card.misprint("RK b (L/mol)", "0.04966", f"{b:.3g}", repeated)


def _score_constants(card: Scorecard) -> None:
    omega, summed = pseudo_critical(INPUTS)[2], pseudo_critical(SLIPS)[2]
    card.finding, cause = ACENTRIC, SLIPS["summed omega"]
    card.number("acentric factor of the mixture", "0.978", omega, slip=summed, cause=cause)
    for name, text in (("PR", "1.6247"), ("SRK", "1.8510")):
        m = ALPHAS[CUBICS[name][1]].m
        allow = (4e-5, "0.004 %, as the paper has 1.5422 for 1.54226") if name == "PR" else None
        card.number(f"{name} f(omega)", text, m(omega), slip=m(summed), cause=cause, allow=allow)
    allow = 2e-6, "0.0002 %, as Tc and Pc are rounded in the working"
    for name, printed_a, printed_b, cause in (
        ("vdW", "2.99829", "0.04966", ""),
        ("PR", "1.6988", "0.0309", "the slips of Table 8"),
        ("SRK", "1.5224", "0.0344", "the slips of Table 10"),
    ):
        card.finding = PLAIN if name == "vdW" else ACENTRIC
        (a, b), (slipped_a, slipped_b) = constants(name, INPUTS), constants(name, SLIPS)
        anchor = name == "SRK"  # the working shows 0.42748; this value reveals 0.45724
        card.number(f"{name} a", printed_a, a, slip=slipped_a, cause=cause, allow=allow, anchor=anchor)
        card.number(f"{name} b (L/mol)", printed_b, b, slip=slipped_b, cause=cause)
