"""Sokolov et al., "Real gas state equations comparative analysis for low-temperature calculations"."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..arrays import Array
from ..components import Component, component
from ..equilibrium.flash import flash
from ..equilibrium.saturation import bubble_temperature
from ..mixture import Mixture
from ..models import model
from ..models.base import Model
from ..paths import DATA
from .record import Scorecard, printed, yes

METHANE = Mixture({"methane": 1})
_T = np.linspace(100, 450, 36)
_METHANE_CP = tuple(np.polyfit(_T, model("ideal", METHANE).state(_T, 1.0).cp, 4)[::-1])  # for the compressor
PAPER_METHANE = Mixture(
    {Component("methane", 190.56, 4.599e6, component("methane").omega, 0.016043, _METHANE_CP): 1}
)
TABLES = {k: printed(f"low_temperature_table{k}") for k in range(1, 6)}
P_BOILING = 0.15e6
BOILING_REFERENCE = pd.read_csv(
    DATA / "calculated" / "boiling_mixture_coolprop.csv"
)  # Table 4's rows come first
ISOOCTANE = 544.0, 2.572e6  # Tc and Pc, from the chemicals package
SLIPS = {
    "RK": "a has Tc² for Tc^2.5",
    "PR": "b has RK's 0.08664, and a is one constant (inferred from Table 2, point 2)",
    "RKB": "d is held constant (inferred from Table 3, point 1)",
}


def pressures(equation: Model, table: pd.DataFrame) -> Array:
    """The equation's pressure (MPa) at a table's temperatures and densities."""
    return equation.pressure(table.index, equation.mixture.molar_mass / table["density_kg_m3"]) / 1e6


def _inferred(build: Callable[[float], Model], row: pd.DataFrame, column: str) -> float:
    """The constant with which a model gives one printed pressure. P is linear in it."""
    one, two = (pressures(build(value), row)[0] for value in (1.0, 2.0))
    return 1 + (row[column].iloc[0] - one) / (two - one)


def _pr_with(alpha: float) -> Model:
    return model("PR", PAPER_METHANE, omega_a=0.45724 * alpha, omega_b=0.08664, alpha="constant")


def _rkb_with(d: float) -> Model:
    return model("RKB", PAPER_METHANE, coefficients={"methane": (d, 0, 0)})


def inferred() -> dict[str, float]:
    """The constants that the paper does not print, each from a single printed pressure."""
    return {
        "PR alpha": _inferred(_pr_with, TABLES[2].iloc[[1]], "PR"),
        "RKB d in Table 3": _inferred(_rkb_with, TABLES[3].iloc[[0]], "RKB"),
        "RKB d at 270 K": _inferred(_rkb_with, TABLES[2].iloc[[1]], "RKB"),
        "RKB d at 350 K": _inferred(_rkb_with, TABLES[2].iloc[[3]], "RKB"),
    }


def with_slips() -> dict[str, Model]:
    """The models that give Table 3 as it is printed."""
    rk = model("RK", PAPER_METHANE, omega_a=0.42748 / PAPER_METHANE.Tc[0] ** 0.5, omega_b=0.08664)
    return {
        "RK": rk,
        "PR": _pr_with(inferred()["PR alpha"]),
        "RKB": _rkb_with(inferred()["RKB d in Table 3"]),
    }


def boiling_mixture(light: str = "neopentane", basis: str = "mass") -> Model:
    """PR for Table 4's fluid. The text says n-pentane; the numbers are neopentane's."""
    return model("PR", Mixture({light: 73.53, "n-octane": 26.47}, basis=basis))


def boiling_table(pr: Model, T: Array, P: float = P_BOILING) -> pd.DataFrame:
    """Table 4's columns by a flash, with enthalpy and entropy counted from the bubble point."""
    f, bubble, grams = flash(pr, T, P), bubble_temperature(pr, P).liquid, 1000 * pr.mixture.molar_mass
    columns = f.density, (f.enthalpy - bubble.enthalpy) / grams, (f.entropy - bubble.entropy) / grams, f.phase
    return pd.DataFrame(dict(zip(TABLES[4].columns[1:], columns)), index=pd.Index(T, name="T_K"))


def printed_from_bubble_point() -> pd.DataFrame:
    """Table 4, with enthalpy and entropy counted from its last liquid row."""
    table, energies = TABLES[4].drop(columns="P_MPa"), ["enthalpy_kJ_kg", "entropy_kJ_kgK"]
    table[energies] -= table[table["phase"] == "Liquid"][energies].iloc[-1]
    return table


def printed_polynomials() -> list[tuple[float, float, Array]]:
    """Table 5: each section's range of T and its coefficients, highest power first."""
    return [
        (low, row["T_max_K"], np.array(row["coefficients"].split(), float))
        for low, row in TABLES[5].iterrows()
    ]


def scorecard() -> Scorecard:
    card = Scorecard("low_temperature")
    for name, total in TABLES[1].sum().items():
        card.number(f"Table 1: {name} sums to (%)", "100.00", total)
    bwr, tau, pi = model("BWR", METHANE), 1.5, 2.0
    (a1, a2, a3, a4, a5, a6), Z = bwr.coefficients, bwr.state(tau * METHANE.Tc[0], pi * METHANE.Pc[0]).Z  # type: ignore[attr-defined]
    eq1 = (
        Z**3
        - Z**2
        - Z * (a1 / tau - a2 / tau**2 - a3 / tau**4) * pi
        + (a4 / tau**2 - a5 / tau**3 + a6 / tau**5) * pi**2
    )
    card.claim(
        "Eq. 2's root solves Eq. 1",
        "yes",
        yes(abs(eq1) < 1e-9),
        cause="Eq. 1's last sign is a misprint; we use Eq. 2",
    )
    limits = {
        "methane": ("46", "57", "762"),
        "n-pentane": ("34", "141", "1879"),
        "isooctane": ("25", "171", "2274"),
    }
    for name, texts in limits.items():
        fluid, slipped = component("n-octane" if name == "isooctane" else name), name == "isooctane"
        right, used = (
            np.array([10 * Pc / 1e6, 0.3 * Tc, 4 * Tc])
            for Tc, Pc in (ISOOCTANE if slipped else (fluid.Tc, fluid.Pc), (fluid.Tc, fluid.Pc))
        )
        for k, what in enumerate(("highest P (MPa)", "lowest T (K)", "highest T (K)")):
            allow = (5e-4, "0.05 %, as the critical constants are not printed")
            card.number(
                f"Lee-Kesler range for {name}: {what}",
                texts[k],
                right[k],
                slip=used[k] if slipped else None,
                cause="the constants are n-octane's" * slipped,
                allow=allow,
            )
    _score_methane(card)
    _score_boiling(card)
    return card


def _score_methane(card: Scorecard) -> None:
    slipped, constants, allow = (
        with_slips(),
        inferred(),
        (2e-5, "0.002 %, as R and the molar mass are not printed"),
    )
    anchors = {(2, "PR", 1), (3, "RKB", 0), (2, "RKB", 1), (2, "RKB", 3)}
    for number in (2, 3):
        table, text = TABLES[number], printed(f"low_temperature_table{number}", as_text=True)
        for name in slipped:
            correct, slip, cause = (
                pressures(model(name, METHANE if name == "RKB" else PAPER_METHANE), table),
                pressures(slipped[name], table),
                SLIPS[name],
            )
            for k, T in enumerate(table.index):
                item, anchor = f"Table {number}, point {k + 1}: {name} P (MPa)", (number, name, k) in anchors
                note = "; a constant was inferred from this point, so the match is no evidence" * anchor
                if (number, name) == (2, "RKB"):
                    value = pressures(_rkb_with(constants[f"RKB d at {T} K"]), table)[k]
                    cause = (
                        f"A, B, C are not printed; d is inferred from the 10 MPa point at {T} K; our fit"
                        f" gives {correct[k]:.5g}"
                    )
                    card.number(
                        item, text[name].iloc[k], value, cause=cause + note, allow=allow, stand_in=anchor
                    )
                else:
                    card.number(
                        item,
                        text[name].iloc[k],
                        correct[k],
                        slip=slip[k],
                        cause=cause + note,
                        allow=allow,
                        stand_in=anchor,
                    )
    table, text = TABLES[2], printed("low_temperature_table2", as_text=True)
    for k, density in enumerate(model("BWR", METHANE).state(table.index, table["BWR"] * 1e6).density):
        card.number(
            f"Table 2, point {k + 1}: BWR density (kg/m³)",
            text["density_kg_m3"].iloc[k],
            density,
            cause="a1 to a6 are not printed; our fit stands in",
            stand_in=True,
        )
    table, text = TABLES[3], printed("low_temperature_table3", as_text=True)
    reference = pressures(model("GERG-2008", METHANE), table)
    for k, value in enumerate(reference):
        cause = "the column headed BWR is REFPROP's, as the caption says; computed with GERG-2008"
        card.number(
            f"Table 3, point {k + 1}: reference P (MPa)",
            text["BWR"].iloc[k],
            value,
            cause=cause,
            allow=(3e-4, "0.03 %, as GERG-2008 has its own, shorter equation for methane"),
        )

    wrong = {name: 100 * np.abs(table[name] / table["BWR"] - 1).mean() for name in slipped}
    right = {
        name: 100 * np.abs(pressures(model(name, METHANE), table) / table["BWR"] - 1).mean()
        for name in slipped
    }
    cause = "mean errors (%), printed then corrected: " + ", ".join(
        f"{name} {wrong[name]:.1f} then {right[name]:.2f}" for name in slipped
    )
    for item, text, test in (
        ("Table 3: RK deviates more than PR and RKB", "yes", lambda e: yes(e["RK"] > max(e["PR"], e["RKB"]))),
        (
            "Table 3: PR and RKB deviate about equally (within a factor of 2)",
            "yes",
            lambda e: yes(0.5 < e["PR"] / e["RKB"] < 2),
        ),
        ("Conclusion: the most accurate equation (written RK, meant PR)", "PR", lambda e: min(e, key=e.get)),
    ):
        card.claim(item, text, test(right), slip=test(wrong), cause=cause)
    ratios = (2 * e["RK"] / (e["PR"] + e["RKB"]) for e in (right, wrong))
    card.number(
        "Table 3: RK's deviation over the others' mean",
        "3",
        next(ratios),
        slip=next(ratios),
        cause="the slips of Table 3",
    )
    cold = TABLES[2].iloc[[1]]
    far = [yes(abs(pressures(rk, cold)[0] / 10 - 1) > 0.2) for rk in (model("RK", METHANE), slipped["RK"])]
    card.claim(
        "Table 2: RK is far off (over 20 %) when cold and dense",
        "yes",
        far[0],
        slip=far[1],
        cause=SLIPS["RK"],
    )


def _score_boiling(card: Scorecard) -> None:
    as_stated, as_found = (
        bubble_temperature(boiling_mixture(light), P_BOILING).T for light in ("n-pentane", "neopentane")
    )
    allow = 0.005, "0.5 %, as the table comes from a reference equation and this from PR"
    card.number(
        "Table 4: bubble point (K)",
        "299.4",
        as_stated,
        slip=as_found,
        cause="the fluid is neopentane + n-octane, by mass",
        allow=allow,
    )

    text, table = printed("low_temperature_table4", as_text=True), TABLES[4]
    reference, bubble = BOILING_REFERENCE, table[table["phase"] == "Liquid"].iloc[-1]
    cause = (
        "the paper's mixture parameters are missing; CoolProp's linear rule for neopentane + n-octane"
        " stands in"
    )
    for k, T in enumerate(text.index):
        item = f"Table 4, row {k + 1} ({T} K)"
        card.number(
            f"{item}: density (kg/m³)",
            text["density_kg_m3"].iloc[k],
            reference["density_kg_m3"][k],
            cause=cause,
            stand_in=True,
        )
        for column, what in (
            ("enthalpy_kJ_kg", "enthalpy (kJ/kg)"),
            ("entropy_kJ_kgK", "entropy (kJ/(kg K))"),
        ):
            zero = "; the zero is inferred from the printed bubble point, so row 8 is no evidence"
            card.number(
                f"{item}: {what}",
                text[column].iloc[k],
                reference[column][k] + bubble[column],
                cause=cause + zero,
                stand_in=True,
            )
        phase = "Wet steam" if float(T) > reference["T_bubble_K"][k] else "Liquid"
        card.claim(f"{item}: phase", text["phase"].iloc[k], phase, cause=cause, stand_in=True)

    liquid = table[table["phase"] == "Liquid"]
    line = np.polyfit(liquid.index, liquid["density_kg_m3"], 1)
    for k, (what, number) in enumerate(
        zip(("slope", "intercept"), TABLES[5]["coefficients"].iloc[0].split())
    ):
        card.number(
            f"Table 5, section 1: {what}",
            number,
            line[k],
            cause="refitted to Table 4",
            allow=(5e-3, "0.5 %, as the points fitted are not stated"),
        )
    for section, (low, high, coefficients) in enumerate(printed_polynomials(), 1):
        rows = np.flatnonzero(
            (table.index >= low) & (table.index <= high) & ((table["phase"] == "Liquid") == (section == 1))
        )
        for k in rows.tolist():
            value = float(np.polyval(coefficients, table.index[k]))
            cause = "five digits cannot carry a polynomial in raw T" * (section > 1)
            card.number(
                f"Table 5, section {section}, gives Table 4's density at {text.index[k]} K",
                text["density_kg_m3"].iloc[k],
                value,
                cause=cause,
                allow=(0.01, "1 %, for a fitted curve"),
            )
