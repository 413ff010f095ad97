"""A verdict on each number and claim that the paper prints."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...models.alpha import ALPHAS
from ...models.cubic import REDLICH_KWONG
from ..record import printed
from ..scoring import MISPRINTS, Row, Rows, Scorecard, claim, finding, misprint, number, yes
from .worked import (
    GAS,
    HWANG_GAS,
    P_PAPER,
    PRINTED_DEVIATIONS,
    READINGS,
    T_PAPER,
    calculate,
    equations,
    return_to_one,
    srk_with,
    table2_with_slip,
    validation,
)

READ_OFF = 0.05, "5 %, as it is read from a graph"
UNSEEN = 0.02  # of a graph's height: about the size of a marker
TABLE2_SLIP = "the integrals run from the ideal-gas volume to the real one, and cm³·bar (0.1 J) is read as J"
TABLE2_FORMS = {  # W is the integral of the attraction term of P
    "S": "ΔS has no term in da/dT",
    "U": "ΔU is TΔS",
    "H": "ΔH is W - P(V - V0)",
    "G": "ΔG is ΔH - ΔU",
    "A": "ΔA is ΔU - W for vdW, and ΔU + W for SRK",
}


def scorecard(hwang_table: str = "") -> Scorecard:
    return Scorecard(
        "ch4_co2",
        _misprints(),
        _calculator(),
        _table2(),
        _figure3(),
        _figure4(),
        _figure5(),
        _densities(hwang_table),
    )


def _misprints() -> Rows:
    """Every other row is computed with these mended."""
    m0, omega_b = ALPHAS["Graboski-Daubert"].m0, REDLICH_KWONG.critical_constants()[1]
    return finding(
        MISPRINTS,
        misprint(
            "Eq. 14: the term in alpha",
            "m √(1 - Tr)",
            "m (1 - √Tr)",
            "as it stands, it has no real value for methane",
        ),
        misprint("Eq. 15: first constant", "0.048508", f"{m0:g}", "Graboski and Daubert's constant"),
        misprint("Eq. 16: constant", "0.008664", f"{omega_b:.5f}", "the critical conditions fix it"),
        misprint(
            "Eq. 17: the variable",
            "Pr/Tr",
            "Pr/(Z Tr)",
            "its C is the density series'; claims are scored both ways",
        ),
        misprint("Eqs. 20-23: the variable", "T", "Tr", "the correlations are in reduced temperature"),
        misprint("Eq. 24: Z", "P/(V R T)", "P V/(R T)", "an ideal gas must have Z = 1"),
        misprint("Table 1: T (K)", "206.15", f"{T_PAPER:g}", "the same cell also reads 296.15"),
    )


def _calculator() -> Rows:
    for form, reading in READINGS.items():
        Z = np.array([m.state(T_PAPER, P_PAPER, "single").Z for m in equations(GAS, form).values()])
        yield from finding(
            "The mean Z at 15 bar, with Eq. 17 in pressure",
            number(
                f"mean Z of the three equations {reading}",
                "0.944",
                Z.mean(),
                allow=(5e-4, "0.05 %, as Tc, Pc and omega are not printed"),
            ),
        )
        yield from finding(
            "The mean deviation of 0.5 % (the equations agree more closely)",
            number(
                f"mean deviation from that mean (%) {reading}",
                "0.5",
                100 * np.abs(Z / Z.mean() - 1).mean(),
                cause=f"the largest gap between two equations is {100 * np.ptp(Z / Z.mean()):.2f} %; that may be"
                " what is meant, but no other value tests the idea",
            ),
        )


def _table2() -> Rows:
    text, values = printed("ch4_co2_table2", as_text=True), printed("ch4_co2_table2")
    right, slipped = calculate().iloc[2:], table2_with_slip()
    for name, (k, symbol) in product(values.index, enumerate(TABLE2_FORMS)):
        yield from finding(
            "Table 2's energies, with forms that we chose to match van der Waals's row",
            number(
                f"Table 2: {name} Δ{symbol} ({'J/mol K' if symbol == 'S' else 'J/mol'})",
                text.loc[name].iloc[k],
                right[name].iloc[k],
                slip=slipped.loc[name, symbol],
                cause=f"{TABLE2_SLIP}; {TABLE2_FORMS[symbol]}",
                allow=(0.006, "0.6 %, as Tc, Pc and omega are not printed"),
                anchor=name == "vdW" or symbol == "A",
            ),
        )
    yield from finding(
        "Table 2's two rows differ by about 7 %",
        number(
            "Table 2: vdW and SRK differ by (%)",
            "7",
            100 * (values.loc["vdW"] / values.loc["SRK"] - 1).abs().mean(),
            cause="from the printed values",
            allow=(0.1, "10 %, as the paper says approximately"),
        ),
    )


def _figure3() -> Rows:
    about, srk = "Figure 3: Z of the mixture up to 1000 bar", equations()["SRK"]
    yield from finding(
        about, number("Figure 3: Z returns to 1 (bar), SRK", "500", return_to_one(srk), allow=READ_OFF)
    )
    for form, reading in READINGS.items():
        three = equations(GAS, form)
        first = min(three, key=lambda name: return_to_one(three[name]))
        ideal = all(abs(m.state(T_PAPER, 1, "single").Z - 1) < 1e-6 for m in three.values())
        yield from finding(
            about,
            claim(f"Figure 3: first to return to 1 {reading}", "vdW", first),
            claim(f"Conclusion: Z tends to 1 as P tends to 0 {reading}", "yes", yes(ideal)),
        )
    yield from finding(
        "The abstract, which swaps the two forces (the text has them right)",
        claim(
            "Abstract: the force that prevails at high pressure",
            "attraction",
            "repulsion" if srk.state(T_PAPER, 1000e5, "single").Z > 1 else "attraction",
            cause="the body of the paper has the two forces the right way round",
        ),
    )


def _figure4() -> Rows:
    """The paper's remarks are about what a graph shows, so each gap is measured against that graph's height."""

    def unseen(remark: str, gap: float, height: float) -> Row:
        cause = (
            f"the largest gap is {gap:.0f} cm³/mol, on curves that reach {height:.0f} at 15 bar;"
            f" we take a gap under {100 * UNSEEN:g} % of that to be too small to see"
        )
        return claim(f"Figure 4: {remark}", "yes", yes(gap < UNSEEN * height), cause=cause)

    about, bar = "Figure 4: the volumes up to 1000 bar, with Eq. 17 in density", np.arange(15, 1001)
    for form, reading in READINGS.items():
        V = np.array(
            [1e6 * m.state(T_PAPER, bar * 1e5, "single").molar_volume for m in equations(GAS, form).values()]
        )
        yield from finding(
            about,
            unseen(
                f"V changes little from 600 to 1000 bar {reading}",
                np.ptp(V[:, bar >= 600], axis=1).max(),
                V.max(),
            ),
            unseen(f"the three volumes agree {reading}", np.ptp(V, axis=0).max(), V.max()),
        )
    worst = bar[np.abs(1 / equations()["SRK"].state(T_PAPER, bar * 1e5, "single").Z - 1).argmax()]
    yield from finding(
        about,
        claim(
            "Figure 4: the ideal gas is worst between 100 and 400 bar",
            "yes",
            yes(100 <= worst <= 400),
            cause=f"against SRK it is worst at {worst:.0f} bar",
        ),
    )


def _figure5() -> Rows:
    def crossing(x: float, text: str) -> Row:
        return number(
            f"Figure 5: Z returns to 1 (bar), {100 * x:.0f} % CH4",
            text,
            return_to_one(srk_with(x)),
            allow=READ_OFF,
        )

    Z = {
        x: srk_with(x).state(T_PAPER, np.arange(1, 1001) * 1e5, "single").Z
        for x in (0, 0.25, 0.32, 0.5, 0.75, 1)
    }
    between = ((Z[0] < Z[0.25]) & (Z[0.25] < Z[1]))[530:].all()
    yield from finding(
        "Figure 5: the order of the curves, and two of the three crossings",
        crossing(0.25, "530"),
        crossing(0, "580"),
        claim("Figure 5: Z of CH4 is above that of CO2", "yes", yes((Z[1] > Z[0]).all())),
        claim("Figure 5: above 530 bar, 25 % CH4 lies between the pure gases", "yes", yes(between)),
    )
    yield from finding(
        "Figure 5: methane's crossing, and two remarks on the curves",
        crossing(1, "300"),
        claim(
            "Figure 5: 25 % CH4 is more attractive than either pure gas",
            "yes",
            yes(Z[0.25].min() < min(Z[0].min(), Z[1].min())),
            cause=f"least Z is {Z[0.25].min():.2f}, against {Z[0].min():.2f} for CO2",
        ),
        claim(
            "Figure 5: Z exceeds 1 above 400 bar for every composition",
            "yes",
            yes(all(z[400:].min() > 1 for z in Z.values())),
            cause=f"CO2 has Z = {Z[0][399]:.2f} at 400 bar",
        ),
    )


def _densities(hwang_table: str) -> Rows:
    about = "Figures 6 and 7: against Hwang et al.'s densities"
    missing = "Hwang et al.'s measurements are missing; GERG-2008 at 12 pressures from 2 to 35 MPa stands in"
    margin = 1, "one point, as the paper prints neither its constants nor the states that it used"
    for T, row in PRINTED_DEVIATIONS.items():
        data, item = (
            validation(T, hwang_table),
            f"Figure {6 if T == 225 else 7}: {{}} density deviation (%) at {T} K",
        )
        basis: dict[str, Any] = {"cause": missing if data.stand_in else "", "stand_in": data.stand_in}
        yield from finding(
            about,
            number(item.format("SRK"), row["SRK"], data.deviations["SRK"], within=margin, **basis),
            number(item.format("vdW"), row["vdW"], data.deviations["vdW"], within=margin, **basis),
        )
        for form, reading in READINGS.items():
            found = pd.Series(validation(T, hwang_table, form).deviations)
            yield from finding(
                about,
                number(
                    f"{item.format('virial')} {reading}",
                    row["virial"],
                    found["virial"],
                    within=margin,
                    **basis,
                ),
                claim(f"Conclusion: the best equation at {T} K {reading}", "SRK", found.idxmin(), **basis),
            )
        if T == 225:
            error = np.abs(equations(HWANG_GAS)["vdW"].state(T, data.P, "single").density / data.density - 1)
            high = data.P > 1e7
            better = high.any() and not high.all() and error[high].mean() < error[~high].mean()
            yield from finding(
                about, claim("Figure 6: vdW deviates less above 100 bar", "yes", yes(better), **basis)
            )
