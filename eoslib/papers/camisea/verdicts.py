"""A verdict on each number and claim that the paper prints."""

import pandas as pd

from ...models.alpha import ALPHAS
from ...models.cubic import CUBICS
from ..record import printed
from ..scoring import MISPRINTS, Rows, Scorecard, claim, finding, misprint, number, yes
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
# Each isotherm's own table, its finding, the cause of any departure, and the margin that it is allowed.
COLUMNS = {
    "ideal": ("Table 2", PLAIN, "", (0, "")),
    "Z factor": ("Table 4 (captioned 3)", PLAIN, "Z = 0.9 as read from the chart", (0, "")),
    "vdW": ("Table 5", PLAIN, "a and b rounded as printed", (0, "")),
    "RK": ("Table 6", PLAIN, "b rounded to 0.0344", (1e-4, "0.01 %, as a is not printed")),
    "PR": (
        "Table 8",
        ACENTRIC,
        f"{SLIPS['summed omega']}, and Tr is rounded to 1.37",
        (2e-5, "0.002 %, as a has five printed digits"),
    ),
    "SRK": (
        "Table 10",
        ACENTRIC,
        f"{SLIPS['summed omega']}, Tr is rounded to 1.37, and " + SLIPS["PR's constant in SRK"],
        (2e-5, "0.002 %, as a has five printed digits"),
    ),
}


def scorecard() -> Scorecard:
    return Scorecard("camisea", _inputs(), _constants(), _isotherms(), _conclusions())


def _inputs() -> Rows:
    (Tc, Pc, _), text = pseudo_critical(INPUTS), printed("camisea_components", as_text=True)
    exact, kay = "the sum of the printed entries", "Kay's rule, and the reading of the chart"
    yield from finding(
        "R and the totals of the composition (each about 0.1 % off)",
        number(
            "R (atm L/(mol K))",
            "0.08215",
            gas_constant([]),
            cause="the true value; the other rows use the paper's",
        ),
        claim("Table 1: total (%)", "100", f"{COMPONENTS['percent'].sum():.6g}", cause=exact, kind="result"),
        claim("Table 3: total of y", "1", f"{COMPONENTS['y'].sum():.6g}", cause=exact, kind="result"),
    )
    for name, row in COMPONENTS.iterrows():
        yield from finding(
            kay,
            number(f"Table 3: y Pc (atm) of {name}", text.loc[name, "y_Pc_atm"], row["y"] * row["Pc_atm"]),
            number(f"Table 3: y Tc (K) of {name}", text.loc[name, "y_Tc_K"], row["y"] * row["Tc_K"]),
        )
    yield from finding(
        kay,
        number("Table 3: pseudo-critical P (atm)", "45.0356691", Pc),
        number("Table 3: pseudo-critical T (K)", "217.778741", Tc),
        number("RT (atm L/mol)", "24.4807", R_PAPER * T_PAPER),
        number("ideal V at 30 atm (L/mol)", "0.82", R_PAPER * T_PAPER / P_PAPER),
        number("Pr", "0.67", P_PAPER / Pc),
        number("Tr", "1.37", T_PAPER / Tc),
        number("Tr, in the PR and SRK working", "1.3684", T_PAPER / Tc),
        number("Z from the chart", "0.9", read_chart()),
    )
    a, b = constants("RK", INPUTS)
    repeated = "the text repeats the van der Waals working, but Table 6 has RK's own constants"
    yield from finding(
        MISPRINTS,
        misprint(
            "T (K), in the SRK working", "270", f"{1.3684 * Tc:.0f}", "the Tr beside it comes from 298 K"
        ),
        misprint("RK a", "2.99829", f"{a * T_PAPER**0.5:.5g}", repeated),  # the paper's a leaves out 1/√T
        misprint("RK b (L/mol)", "0.04966", f"{b:.3g}", repeated),
    )


def _constants() -> Rows:
    omega, summed, cause = pseudo_critical(INPUTS)[2], pseudo_critical(SLIPS)[2], SLIPS["summed omega"]
    pr, srk = (ALPHAS[CUBICS[name][1]].m for name in ("PR", "SRK"))
    yield from finding(
        ACENTRIC,
        number("acentric factor of the mixture", "0.978", omega, slip=summed, cause=cause),
        number(
            "PR f(omega)",
            "1.6247",
            pr(omega),
            slip=pr(summed),
            cause=cause,
            allow=(4e-5, "0.004 %, as the paper has 1.5422 for 1.54226"),
        ),
        number("SRK f(omega)", "1.8510", srk(omega), slip=srk(summed), cause=cause),
    )
    allow = 2e-6, "0.0002 %, as Tc and Pc are rounded in the working"
    for name, about, printed_a, printed_b, cause in (
        ("vdW", PLAIN, "2.99829", "0.04966", ""),
        ("PR", ACENTRIC, "1.6988", "0.0309", "the slips of Table 8"),
        ("SRK", ACENTRIC, "1.5224", "0.0344", "the slips of Table 10"),
    ):
        (a, b), (slipped_a, slipped_b) = constants(name, INPUTS), constants(name, SLIPS)
        yield from finding(
            about,
            # SRK's working shows 0.42748; its a reveals 0.45724.
            number(f"{name} a", printed_a, a, slip=slipped_a, cause=cause, allow=allow, anchor=name == "SRK"),
            number(f"{name} b (L/mol)", printed_b, b, slip=slipped_b, cause=cause),
        )


def _isotherms() -> Rows:
    stated, slipped = isotherms(STATED), isotherms()
    stated[["vdW", "RK"]] = slipped[["vdW", "RK"]]  # carrying a printed, rounded constant is no slip
    for source, title in (("camisea_isotherms", ""), ("camisea_table11", "Table 11")):
        for name, column in printed(source, as_text=True).items():
            own_title, about, cause, allow = COLUMNS[name]
            for k, (volume, text) in enumerate(column.items()):
                slip = slipped[name].iloc[k] if about == ACENTRIC else None
                item = f"{title or own_title}: {name} P (atm) at {volume} L/mol"
                yield from finding(
                    about, number(item, text, stated[name].iloc[k], slip=slip, cause=cause, allow=allow)
                )


def _conclusions() -> Rows:
    def by_rule(table: pd.DataFrame) -> list[str]:
        return distance(table.drop(columns="ideal"), table["ideal"]).sort_values().index.tolist()

    right, wrong = by_rule(isotherms(STATED)), by_rule(isotherms())
    for place, text, k in (
        ("closest to", "SRK", 0),
        ("second closest to", "PR", 1),
        ("farthest from", "vdW", -1),
    ):
        cause = "" if right[k] == text else "the slips of Tables 8 and 10"
        yield from finding(
            "SRK, then PR, lie closest to the ideal gas",
            claim(f"Conclusion: {place} the ideal gas", text, right[k], slip=wrong[k], cause=cause),
        )
    errors = distance(corrected(), reference())
    yield from finding(
        "SRK describes the gas best, and van der Waals does not apply",
        claim(
            "Conclusion: the equation that describes the gas best",
            "SRK",
            errors.idxmin(),
            cause=f"against GERG-2008 the printed SRK is off by {distance(ISOTHERMS, reference())['SRK']:.1f} %,"
            f" and by {errors['SRK']:.1f} % once corrected",
        ),
        claim(
            "Conclusion: van der Waals does not apply",
            "yes",
            yes(errors["vdW"] > 5),
            cause=f"vdW is off by {errors['vdW']:.1f} % against GERG-2008; we take over 5 % to mean that it does"
            " not apply",
        ),
    )
