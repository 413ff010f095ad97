"""A verdict on each number and claim that the paper prints."""

from collections.abc import Callable
from itertools import product

import numpy as np
import pandas as pd

from ...equilibrium.bubble_dew import bubble_temperature
from ...fluids.components import component
from ...models import model
from ..record import printed
from ..scoring import MISPRINTS, Row, Rows, Scorecard, claim, finding, misprint, number, yes
from .worked import (
    BOILING_REFERENCE,
    METHANE,
    P_BOILING,
    T_BUBBLE,
    TABLES,
    barsuk_constants,
    boiling_mixture,
    boiling_table,
    corrected,
    pressures,
    printed_polynomials,
    with_slips,
)

ISOOCTANE = 544.0, 2.572e6  # Tc and Pc, from the chemicals package
SLIPS = {
    "RK": "a has Tc² for Tc^2.5",
    "PR": "b has RK's 0.08664, and a is one constant",
    "RKB": "d keeps its first row's value",
}
TEXTS = {k: printed(f"low_temperature_table{k}", as_text=True) for k in (2, 3, 4)}
BOILING = "Table 4's boiling mixture"
INFERRED = "we infer neopentane + n-octane by mass, and two parameters of a reference equation"
# The table and the point of each pressure that an unknown was inferred from: one for each unknown.
ANCHORS = {"RK": [(2, 2)], "PR": [(2, 2), (2, 4)], "RKB": [(2, 2), (2, 4), (3, 1)]}


def scorecard() -> Scorecard:
    misprints = finding(
        MISPRINTS,
        misprint("Eq. 1: the sign of the last term", "plus", "minus", "Eq. 2, multiplied out, has a minus"),
        misprint(
            "Table 3: the first column's heading", "BWR", "REFPROP", "the caption and the values say so"
        ),
        misprint("Conclusions: the equation chosen", "RK", "PR", "the results and the last lines say PR"),
    )
    return Scorecard(
        "low_temperature", misprints, _ranges(), _cubics(), _references(), _ranking(), _table4(), _table5()
    )


def _ranges() -> Rows:
    def limits(Tc: float, Pc: float) -> dict[str, float]:
        return {"highest P (MPa)": 10 * Pc / 1e6, "lowest T (K)": 0.3 * Tc, "highest T (K)": 4 * Tc}

    methane, pentane, octane = (
        limits(c.Tc, c.Pc) for c in map(component, ("methane", "n-pentane", "n-octane"))
    )
    for name, texts, right, slipped in (
        ("methane", ("46", "57", "762"), methane, methane),
        ("n-pentane", ("34", "141", "1879"), pentane, pentane),
        ("isooctane", ("25", "171", "2274"), limits(*ISOOCTANE), octane),
    ):
        for text, what in zip(texts, right):
            yield from finding(
                "The ranges of Lee-Kesler",
                number(
                    f"Lee-Kesler range for {name}: {what}",
                    text,
                    right[what],
                    slip=slipped[what],
                    cause="the constants are n-octane's" if slipped is octane else "",
                    allow=(5e-4, "0.05 %, as the critical constants are not printed"),
                    anchor=(name, what) == ("isooctane", "highest T (K)"),
                ),
            )


def _cubics() -> Rows:
    right, slipped = corrected(), with_slips()
    for table, name in product((2, 3), right):
        correct, slip = (pressures(models[name], TABLES[table]) for models in (right, slipped))
        cause = SLIPS[name]
        if (table, name) == (2, "RKB"):
            slip = np.full(correct.size, None)
            constants = ", ".join(f"{value:.4f}" for value in barsuk_constants(rounded=False))
            cause = (
                f"A, B, C are not printed; three pressures give {constants}, which we round to two decimals"
            )
        for k, text in enumerate(TEXTS[table][name]):
            yield from finding(
                f"The {name} pressures of {f'Table {table}' if name == 'RKB' else 'Tables 2 and 3'}",
                number(
                    f"Table {table}, point {k + 1}: {name} P (MPa)",
                    text,
                    correct[k],
                    slip=slip[k],
                    cause=cause,
                    allow=(3e-5, "0.003 %, as R and the molar mass are not printed"),
                    anchor=(table, k + 1) in ANCHORS[name],
                ),
            )


def _references() -> Rows:
    densities = model("BWR", METHANE).state(TABLES[2].index, TABLES[2]["BWR"] * 1e6).density
    for k, text in enumerate(TEXTS[2]["density_kg_m3"]):
        yield from finding(
            "The BWR densities of Table 2",
            number(
                f"Table 2, point {k + 1}: BWR density (kg/m³)",
                text,
                densities[k],
                cause="a1 to a6 are not printed; our fit stands in",
                stand_in=True,
            ),
        )
    P = pressures(model("GERG-2008", METHANE), TABLES[3])
    for k, text in enumerate(TEXTS[3]["BWR"]):
        yield from finding(
            "The reference pressures of Table 3",
            number(
                f"Table 3, point {k + 1}: reference P (MPa)",
                text,
                P[k],
                cause="the column headed BWR is REFPROP's, as the caption says; computed with GERG-2008",
                allow=(3e-4, "0.03 %, as GERG-2008 has its own, shorter equation for methane"),
            ),
        )


def _ranking() -> Rows:
    table, models = TABLES[3], corrected()
    ours = pd.DataFrame({name: pressures(m, table) for name, m in models.items()}, table.index)
    wrong, right = (100 * (P[[*models]].div(table["BWR"], axis=0) - 1).abs().mean() for P in (table, ours))
    cause = "mean errors (%), printed then corrected: " + ", ".join(
        f"{name} {wrong[name]:.1f} then {right[name]:.2f}" for name in models
    )

    def tested(item: str, text: str, test: Callable[[pd.Series], str]) -> Row:
        return claim(item, text, test(right), slip=test(wrong), cause=cause)

    ranking, equal = "RK is the worst of the three, and PR the best", "PR and RKB deviate about equally"
    yield from finding(
        ranking, tested("Table 3: RK deviates more than PR and RKB", "yes", lambda e: yes(e.idxmax() == "RK"))
    )
    yield from finding(
        equal,
        tested(
            f"Table 3: {equal} (within a factor of 2)", "yes", lambda e: yes(0.5 < e["PR"] / e["RKB"] < 2)
        ),
    )
    ratio, slipped_ratio = (2 * e["RK"] / (e["PR"] + e["RKB"]) for e in (right, wrong))
    cold = TABLES[2].iloc[[1]]
    far, slip = (yes(abs(pressures(rk, cold)[0] / 10 - 1) > 0.2) for rk in (models["RK"], with_slips()["RK"]))
    yield from finding(
        ranking,
        tested("Conclusion: the most accurate equation", "PR", pd.Series.idxmin),
        number(
            "Table 3: RK's deviation over the others' mean",
            "3",
            ratio,
            slip=slipped_ratio,
            cause="the slips of Table 3",
        ),
        claim(
            "Table 2: RK is far off (over 20 %) when cold and dense", "yes", far, slip=slip, cause=SLIPS["RK"]
        ),
    )


def _table4() -> Rows:
    stated = boiling_mixture("n-pentane", "mole")
    boils = [bubble_temperature(pr, P_BOILING).T for pr in (stated, boiling_mixture())]
    yield from finding(
        BOILING,
        claim(
            "Table 4: by PR, the fluid boils within 2 K of the table's",
            "yes",
            yes(abs(boils[0] - 299.4) < 2),
            slip=yes(abs(boils[1] - 299.4) < 2),
            cause=f"with n-pentane it boils at {boils[0]:.1f} K, and with neopentane by mass at {boils[1]:.1f} K",
            anchor=True,
        ),
        number("Table 4: bubble point (K)", "299.4", boils[0], slip=T_BUBBLE, cause=INFERRED, anchor=True),
    )
    by_pr, bubble = (
        boiling_table(stated, TABLES[4].index.to_numpy()),
        int((TABLES[4]["phase"] != "Liquid").argmax()),
    )

    def value(k: int, column: str, what: str) -> Row:
        correct, slip, anchor, zero = by_pr[column].iloc[k], BOILING_REFERENCE[column][k], k == 0, 0
        if column != "density_kg_m3":  # counted from the bubble point, which its neighbour locates
            correct, zero = correct - by_pr[column].iloc[bubble], TABLES[4][column].iloc[bubble]
            anchor = k in (bubble - 1, bubble)
        size = "the change from the bubble point" if zero else "the value"
        return number(
            what,
            TEXTS[4][column].iloc[k],
            correct + zero,
            slip=slip + zero,
            cause=INFERRED,
            within=(0.005 * abs(slip), f"0.5 % of {size}, as the mixture's parameters are not printed"),
            anchor=anchor,
        )

    for k, (T, phase) in enumerate(TEXTS[4]["phase"].items()):
        item = f"Table 4, row {k + 1} ({T} K)"
        anchor = k >= bubble - 1  # these phases follow from the bubble point that we took from the table
        yield from finding(
            BOILING,
            value(k, "density_kg_m3", f"{item}: density (kg/m³)"),
            value(k, "enthalpy_kJ_kg", f"{item}: enthalpy (kJ/kg)"),
            value(k, "entropy_kJ_kgK", f"{item}: entropy (kJ/(kg K))"),
            claim(
                f"{item}: phase",
                phase,
                "Liquid" if by_pr["phase"].iloc[k] == "liquid" else "Wet steam",
                slip="Liquid" if BOILING_REFERENCE["T_K"][k] < T_BUBBLE else "Wet steam",
                cause=INFERRED if anchor else "",
                anchor=anchor,
                kind="result",
            ),
        )


def _table5() -> Rows:
    T, is_liquid = TABLES[4].index, TABLES[4]["phase"] == "Liquid"
    liquid, boiling = (
        "Table 5's polynomial for the liquid",
        "Table 5's three polynomials for boiling, with their digits as printed",
    )
    line = np.polyfit(T[is_liquid], TABLES[4]["density_kg_m3"][is_liquid], 1)
    allow = 5e-3, "0.5 %, as the points fitted are not stated"
    for what, text, value in zip(("slope", "intercept"), TABLES[5]["coefficients"].iloc[0].split(), line):
        yield from finding(
            liquid,
            number(f"Table 5, section 1: {what}", text, value, cause="refitted to Table 4", allow=allow),
        )
    for section, (low, high, coefficients) in enumerate(printed_polynomials(), 1):
        rounding = 0.5e-4 * 10 ** np.floor(np.log10(np.abs(coefficients)))
        about, remark = (
            (liquid, "") if section == 1 else (boiling, ", so the unrounded fit may well be sound")
        )
        for k in np.flatnonzero((T.to_numpy().clip(low, high) == T) & (is_liquid == (section == 1))):
            yield from finding(
                about,
                number(
                    f"Table 5, section {section}, gives Table 4's density at {TEXTS[4].index[k]} K",
                    TEXTS[4]["density_kg_m3"].iloc[k],
                    float(np.polyval(coefficients, T[k])),
                    cause=f"rounding to five digits can move it by {np.polyval(rounding, T[k]):.2g} kg/m³{remark}",
                    allow=(0.01, "1 %, for a fitted curve"),
                ),
            )
