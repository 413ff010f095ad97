"""A verdict on each number and claim that the paper prints."""

from collections.abc import Callable
from itertools import product

import numpy as np

from ...equilibrium.bubble_dew import bubble_temperature
from ...fluids.components import component
from ...models import model
from ..record import MISPRINTS, Scorecard, printed, yes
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
# The table and the point of each pressure that an unknown was inferred from: one for each unknown.
ANCHORS = {"RK": [(2, 2)], "PR": [(2, 2), (2, 4)], "RKB": [(2, 2), (2, 4), (3, 1)]}


def scorecard() -> Scorecard:
    card = Scorecard("low_temperature")
    card.finding = MISPRINTS
    card.misprint("Eq. 1: the sign of the last term", "plus", "minus", "Eq. 2, multiplied out, has a minus")
    card.misprint(
        "Table 3: the first column's heading", "BWR", "REFPROP", "the caption and the values say so"
    )
    card.misprint("Conclusions: the equation chosen", "RK", "PR", "the results and the last lines say PR")
    _score_ranges(card)
    _score_cubics(card)
    _score_references(card)
    _score_ranking(card)
    _score_table4(card)
    _score_table5(card)
    return card


def _score_ranges(card: Scorecard) -> None:
    def limits(Tc: float, Pc: float) -> dict[str, float]:
        return {"highest P (MPa)": 10 * Pc / 1e6, "lowest T (K)": 0.3 * Tc, "highest T (K)": 4 * Tc}

    card.finding = "The ranges of Lee-Kesler"
    item, allow = "Lee-Kesler range for {}: {}", (5e-4, "0.05 %, as the critical constants are not printed")
    for name, texts in (("methane", ("46", "57", "762")), ("n-pentane", ("34", "141", "1879"))):
        for text, (what, value) in zip(texts, limits(component(name).Tc, component(name).Pc).items()):
            card.number(item.format(name, what), text, value, allow=allow)
    octane = limits(component("n-octane").Tc, component("n-octane").Pc)
    for text, (what, value) in zip(("25", "171", "2274"), limits(*ISOOCTANE).items()):
        label, anchor = item.format("isooctane", what), what == "highest T (K)"
        cause = "the constants are n-octane's"
        card.number(label, text, value, slip=octane[what], cause=cause, allow=allow, anchor=anchor)


def _score_cubics(card: Scorecard) -> None:
    right, slipped = corrected(), with_slips()
    for number, name in product((2, 3), right):
        table, texts = TABLES[number], printed(f"low_temperature_table{number}", as_text=True)[name]
        card.finding = f"The {name} pressures of Tables 2 and 3"
        correct, slip, cause = pressures(right[name], table), pressures(slipped[name], table), SLIPS[name]
        if name == "RKB":
            card.finding = f"The RKB pressures of Table {number}"
        if (number, name) == (2, "RKB"):
            slip = np.full(len(table), None)
            cause = "A, B, C are not printed; three pressures give " + ", ".join(
                f"{value:.4f}" for value in barsuk_constants(rounded=False)
            )
            cause += ", which we round to two decimals"
        allow = 3e-5, "0.003 %, as R and the molar mass are not printed"
        for k, text in enumerate(texts):
            item, anchor = f"Table {number}, point {k + 1}: {name} P (MPa)", (number, k + 1) in ANCHORS[name]
            card.number(item, text, correct[k], slip=slip[k], cause=cause, allow=allow, anchor=anchor)


def _score_references(card: Scorecard) -> None:
    card.finding = "The BWR densities of Table 2"
    texts = printed("low_temperature_table2", as_text=True)["density_kg_m3"]
    densities = model("BWR", METHANE).state(TABLES[2].index, TABLES[2]["BWR"] * 1e6).density
    cause = "a1 to a6 are not printed; our fit stands in"
    for k, (text, density) in enumerate(zip(texts, densities), 1):
        card.number(f"Table 2, point {k}: BWR density (kg/m³)", text, density, cause=cause, stand_in=True)
    card.finding = "The reference pressures of Table 3"
    texts = printed("low_temperature_table3", as_text=True)["BWR"]
    cause = "the column headed BWR is REFPROP's, as the caption says; computed with GERG-2008"
    allow = 3e-4, "0.03 %, as GERG-2008 has its own, shorter equation for methane"
    for k, (text, P) in enumerate(zip(texts, pressures(model("GERG-2008", METHANE), TABLES[3])), 1):
        card.number(f"Table 3, point {k}: reference P (MPa)", text, P, cause=cause, allow=allow)


def _score_ranking(card: Scorecard) -> None:
    table, models = TABLES[3], corrected()
    wrong = {name: 100 * np.abs(table[name] / table["BWR"] - 1).mean() for name in models}
    right = {name: 100 * np.abs(pressures(m, table) / table["BWR"] - 1).mean() for name, m in models.items()}
    cause = "mean errors (%), printed then corrected: " + ", ".join(
        f"{name} {wrong[name]:.1f} then {right[name]:.2f}" for name in models
    )

    def claim(item: str, text: str, test: Callable[[dict[str, float]], str]) -> None:
        card.claim(item, text, test(right), slip=test(wrong), cause=cause)

    card.finding = ranking = "RK is the worst of the three, and PR the best"
    claim("Table 3: RK deviates more than PR and RKB", "yes", lambda e: yes(e["RK"] > max(e["PR"], e["RKB"])))
    card.finding = "PR and RKB deviate about equally"
    claim(
        f"Table 3: {card.finding} (within a factor of 2)", "yes", lambda e: yes(0.5 < e["PR"] / e["RKB"] < 2)
    )
    card.finding = ranking
    claim("Conclusion: the most accurate equation", "PR", lambda e: min(e, key=e.__getitem__))
    ratio, slip = (2 * e["RK"] / (e["PR"] + e["RKB"]) for e in (right, wrong))
    item = "Table 3: RK's deviation over the others' mean"
    card.number(item, "3", ratio, slip=slip, cause="the slips of Table 3")
    cold = TABLES[2].iloc[[1]]
    far, slip = (yes(abs(pressures(rk, cold)[0] / 10 - 1) > 0.2) for rk in (models["RK"], with_slips()["RK"]))
    card.claim(
        "Table 2: RK is far off (over 20 %) when cold and dense", "yes", far, slip=slip, cause=SLIPS["RK"]
    )


def _score_table4(card: Scorecard) -> None:
    card.finding = "Table 4's boiling mixture"
    stated = boiling_mixture("n-pentane", "mole")
    boils = [bubble_temperature(pr, P_BOILING).T for pr in (stated, boiling_mixture())]
    card.claim(
        "Table 4: by PR, the fluid boils within 2 K of the table's",
        "yes",
        yes(abs(boils[0] - 299.4) < 2),
        slip=yes(abs(boils[1] - 299.4) < 2),
        cause=f"with n-pentane it boils at {boils[0]:.1f} K, and with neopentane by mass at {boils[1]:.1f} K",
        anchor=True,
    )
    cause = "we infer neopentane + n-octane by mass, and two parameters of a reference equation"
    card.number("Table 4: bubble point (K)", "299.4", boils[0], slip=T_BUBBLE, cause=cause, anchor=True)

    text, table = printed("low_temperature_table4", as_text=True), TABLES[4]
    bubble = int((table["phase"] != "Liquid").argmax())
    by_pr, reference = boiling_table(stated, table.index.to_numpy()), BOILING_REFERENCE[: len(table)]
    names = {
        "density_kg_m3": "density (kg/m³)",
        "enthalpy_kJ_kg": "enthalpy (kJ/kg)",
        "entropy_kJ_kgK": "entropy (kJ/(kg K))",
    }
    for k, T in enumerate(text.index):
        item = f"Table 4, row {k + 1} ({T} K)"
        for column, what in names.items():
            correct, slip, anchor, zero = by_pr[column].iloc[k], reference[column][k], k == 0, 0
            if column != "density_kg_m3":  # counted from the bubble point, which its neighbour locates
                correct, zero = correct - by_pr[column].iloc[bubble], table[column].iloc[bubble]
                anchor = k in (bubble - 1, bubble)
            size = "the change from the bubble point" if zero else "the value"
            card.number(
                f"{item}: {what}",
                text[column].iloc[k],
                correct + zero,
                slip=slip + zero,
                cause=cause,
                within=(0.005 * abs(slip), f"0.5 % of {size}, as the mixture's parameters are not printed"),
                anchor=anchor,
            )
        anchor = k >= bubble - 1  # these follow from the bubble point that we took from the table
        card.claim(
            f"{item}: phase",
            text["phase"].iloc[k],
            "Liquid" if by_pr["phase"].iloc[k] == "liquid" else "Wet steam",
            slip="Liquid" if reference["T_K"][k] < T_BUBBLE else "Wet steam",
            cause=cause if anchor else "",
            anchor=anchor,
            kind="result",
        )


def _score_table5(card: Scorecard) -> None:
    card.finding = "Table 5's polynomial for the liquid"
    text, table = printed("low_temperature_table4", as_text=True), TABLES[4]
    liquid = table[table["phase"] == "Liquid"]
    line = np.polyfit(liquid.index, liquid["density_kg_m3"], 1)
    allow = 5e-3, "0.5 %, as the points fitted are not stated"
    for what, number, value in zip(("slope", "intercept"), TABLES[5]["coefficients"].iloc[0].split(), line):
        card.number(f"Table 5, section 1: {what}", number, value, cause="refitted to Table 4", allow=allow)
    for section, (low, high, coefficients) in enumerate(printed_polynomials(), 1):
        rows = np.flatnonzero(
            (table.index >= low) & (table.index <= high) & ((table["phase"] == "Liquid") == (section == 1))
        )
        if section > 1:
            card.finding = "Table 5's three polynomials for boiling, with their digits as printed"
        for k in rows.tolist():
            value = float(np.polyval(coefficients, table.index[k]))
            powers = table.index[k] ** np.arange(len(coefficients))[::-1]
            rounding = 0.5e-4 * 10 ** np.floor(np.log10(np.abs(coefficients))) @ powers
            cause = f"rounding to five digits can move it by {rounding:.2g} kg/m³"
            if section > 1:
                cause += ", so the unrounded fit may well be sound"
            card.number(
                f"Table 5, section {section}, gives Table 4's density at {text.index[k]} K",
                text["density_kg_m3"].iloc[k],
                value,
                cause=cause,
                allow=(0.01, "1 %, for a fitted curve"),
            )
