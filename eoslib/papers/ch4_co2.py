"""Manuel et al., "Use the thermodynamic state equations to analyze the non-ideality of gas mixtures" (2023)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ..arrays import Array
from ..equilibrium.flash import flash
from ..files.measurements import read_measurements
from ..ideal_gas import R
from ..mixture import Mixture
from ..models import model
from ..models.alpha import ALPHAS
from ..models.base import Model
from ..models.cubic import REDLICH_KWONG
from ..paths import DATA
from .record import Scorecard, printed, yes

T_PAPER, P_PAPER = 296.15, 15e5
GAS, HWANG_GAS = Mixture({"CH4": 0.32, "CO2": 0.68}), Mixture({"CH4": 0.90174, "CO2": 0.09826})
ENERGIES = {"S": "entropy", "U": "internal_energy", "H": "enthalpy", "G": "gibbs", "A": "helmholtz"}
PRINTED_DEVIATIONS = {
    225: {"SRK": "2.27", "vdW": "11.59", "virial": "10.68"},
    350: {"SRK": "1.78", "vdW": "3.69", "virial": "1.74"},
}
HWANG_TABLE = DATA / "measurements" / "hwang1997.csv"


def equations(gas: Mixture = GAS) -> dict[str, Model]:
    """The paper's three equations with its misprints corrected: no kij, and the virial series in pressure."""
    return {
        "vdW": model("vdW", gas, kij=0),
        "SRK": model("SRK", gas, kij=0, alpha="Graboski-Daubert"),
        "virial": model("virial", gas, form="pressure"),
    }


def calculate(gas: Mixture = GAS, T: float = T_PAPER, P: float = P_PAPER) -> pd.DataFrame:
    """The paper's calculator, a column for each equation. The energies are residuals at equal T and P."""
    columns = {}
    for name, equation in equations(gas).items():
        state = equation.state(T, P, errors="mask")
        energies = {
            f"{symbol} (J/mol{' K' * (symbol == 'S')})": getattr(state, f"residual_{word}")
            for symbol, word in ENERGIES.items()
        }
        columns[name] = {"V (cm³/mol)": 1e6 * state.molar_volume, "Z": state.Z, **energies}
    return pd.DataFrame(
        {
            name: {key: float(np.ma.filled(value, np.nan)) for key, value in column.items()}
            for name, column in columns.items()
        }
    )


def return_to_one(equation: Model, T: float = T_PAPER) -> float:
    """The pressure (bar) at which Z rises through 1 again."""
    return brentq(lambda bar: equation.state(T, bar * 1e5).Z - 1, 100, 1000, xtol=1e-6)


def srk_with(methane: float) -> Model:
    return equations(Mixture({"CH4": methane, "CO2": 1 - methane}))["SRK"]


@dataclass
class Validation:
    """The densities that Figure 6 or 7 is judged against, and each equation's mean deviation in %."""

    label: str
    P: Array
    density: Array
    deviations: dict[str, float]
    stand_in: bool


def validation(T: float, hwang_table: str = "") -> Validation:
    """Against Hwang et al.'s densities if the reader has supplied them; otherwise against a stand-in."""
    P, label = np.linspace(2e6, 35e6, 12), "stand-in: GERG-2008, calculated"
    density, temperatures = model("GERG-2008", HWANG_GAS).state(T, P).density, np.full(P.size, T)
    if hwang_table or HWANG_TABLE.exists():
        data = read_measurements(hwang_table or HWANG_TABLE)
        if (near := np.abs(data.T - T) < 1).any():
            P, temperatures, label = data.P[near], data.T[near], "measured: Hwang et al. (1997)"
            density = (
                data.density[near]
                if data.density is not None
                else P * HWANG_GAS.molar_mass / (np.asarray(data.Z)[near] * R * temperatures)
            )
    deviations = {
        name: 100 * np.abs(m.state(temperatures, P).density / density - 1).mean()
        for name, m in equations(HWANG_GAS).items()
    }
    return Validation(label, P, density, deviations, label.startswith("stand-in"))


def scorecard(hwang_table: str = "") -> Scorecard:
    card = Scorecard("ch4_co2")
    _score_equations(card)
    table = calculate()
    Z = table.loc["Z"]
    card.number(
        "mean Z of the three equations",
        "0.944",
        Z.mean(),
        allow=(5e-4, "0.05 %, as Tc, Pc and omega are not printed"),
    )
    card.number(
        "mean deviation from that mean (%)",
        "0.5",
        100 * (Z / Z.mean() - 1).abs().mean(),
        slip=100 * np.ptp(Z / Z.mean()),
        cause="it is the largest gap between two equations",
    )

    text, values = printed("ch4_co2_table2", as_text=True), printed("ch4_co2_table2")
    for name, (S, U, H, G, A) in values.iterrows():
        for symbol, number, computed in zip(ENERGIES, text.loc[name], table[name].iloc[2:]):
            card.number(
                f"Table 2: {name} Δ{symbol} (J/mol{' K' * (symbol == 'S')})",
                number,
                computed,
                cause=(
                    "computed as a residual at equal T and P; we found no definition that gives the printed"
                    " value"
                ),
            )
        for law, gap in (("A = U - TS", A - U + T_PAPER * S), ("G = H - TS", G - H + T_PAPER * S)):
            card.claim(
                f"Table 2: {name} obeys {law}",
                "yes",
                yes(abs(gap) < 0.005 * T_PAPER + 0.1),
                cause=f"the printed values miss it by {abs(gap):.0f} J/mol",
            )
    card.number(
        "Table 2: vdW and SRK differ by (%)",
        "7",
        100 * (values.loc["vdW"] / values.loc["SRK"] - 1).abs().mean(),
        cause="from the printed values",
        allow=(0.1, "10 %, as the paper says approximately"),
    )
    _score_curves(card)

    for T, row in PRINTED_DEVIATIONS.items():
        check = validation(T, hwang_table)
        cause = (
            "Hwang et al.'s measurements are missing; GERG-2008 at 12 pressures from 2 to 35 MPa stands in"
            * check.stand_in
        )
        for name, number in row.items():
            card.number(
                f"Figure {6 if T == 225 else 7}: {name} density deviation (%) at {T} K",
                number,
                check.deviations[name],
                cause=cause,
                stand_in=check.stand_in,
            )
        best = min(check.deviations, key=check.deviations.__getitem__)
        card.claim(
            f"Conclusion: the best equation at {T} K", "SRK", best, cause=cause, stand_in=check.stand_in
        )
        if T == 225:
            error, high = (
                np.abs(equations(HWANG_GAS)["vdW"].state(T, check.P).density / check.density - 1),
                check.P > 1e7,
            )
            better = high.any() and not high.all() and error[high].mean() < error[~high].mean()
            card.claim(
                "Figure 6: vdW deviates less above 100 bar",
                "yes",
                yes(better),
                cause=cause,
                stand_in=check.stand_in,
            )
    return card


def _score_equations(card: Scorecard) -> None:
    """The misprints. Every other row is computed with these corrected."""
    srk, Tr = equations()["SRK"], T_PAPER / GAS.Tc[0]
    card.claim(
        "Eq. 14 gives a real alpha for methane",
        "yes",
        yes(1 - Tr >= 0),
        cause="a misprint: the root belongs on Tr alone",
    )
    card.number(
        "Eq. 15: first constant",
        "0.048508",
        ALPHAS["Graboski-Daubert"].m0,
        cause="a misprint of Graboski and Daubert's constant",
    )
    card.number(
        "Eq. 16: constant",
        "0.008664",
        REDLICH_KWONG.critical_constants()[1],
        cause="a misprint: the critical conditions fix it",
    )
    pressure, density = (
        model("virial", GAS, form=form).state(T_PAPER, 1e5).Z for form in ("pressure", "density")
    )
    cause = "it puts the density series' C in a pressure series, without the -B² term"
    card.claim(
        "Eq. 17 is the virial series to second order",
        "yes",
        yes(abs(pressure - density) < 0.1 * (1 - density) ** 2),
        cause=cause,
    )
    B_printed = 0.083 - 0.422 / T_PAPER**1.6
    card.claim(
        "Eqs. 20-23 give Z below 1 at 15 bar", "yes", yes(B_printed < 0), cause="a misprint: T stands for Tr"
    )
    V = R * T_PAPER / P_PAPER
    card.claim(
        "Eq. 24 gives Z = 1 for an ideal gas",
        "yes",
        yes(np.isclose(P_PAPER / (V * R * T_PAPER), 1)),
        cause="a misprint of Z = PV/RT",
    )
    card.claim(
        "Table 1: the mixture is a gas at 206.15 K",
        "yes",
        yes(flash(srk, 206.15, P_PAPER).phase == "vapor"),
        cause="a misprint of 296.15 K",
    )


def _score_curves(card: Scorecard) -> None:
    read_off, bar = (0.05, "5 %, as it is read from a graph"), np.linspace(1, 1000, 1000)
    three = equations()
    card.number("Figure 3: Z returns to 1 (bar), SRK", "500", return_to_one(three["SRK"]), allow=read_off)
    card.claim(
        "Figure 3: first to return to 1", "vdW", min(three, key=lambda name: return_to_one(three[name]))
    )
    volumes = {name: m.state(T_PAPER, bar * 1e5).molar_volume for name, m in three.items()}
    shares = {name: abs(v[999] - v[599]) / v[599] for name, v in volumes.items()}
    cause = ", ".join(f"{name} {100 * share:.0f} %" for name, share in shares.items())
    card.claim(
        "Figure 4: V changes little from 600 to 1000 bar",
        "yes",
        yes(max(shares.values()) < 0.2),
        cause=f"{cause}; we take little as under 20 %",
    )
    spread = np.max(np.ptp(list(volumes.values()), axis=0) / volumes["SRK"])
    card.claim(
        "Figure 4: the three volumes agree",
        "yes",
        yes(spread < 0.2),
        cause=f"they part by up to {100 * spread:.0f} % of SRK's; we take agreement as under 20 %",
    )
    Z = {x: srk_with(x).state(T_PAPER, bar * 1e5).Z for x in (0, 0.25, 0.32, 0.5, 0.75, 1)}
    worst = bar[np.abs(1 / Z[0.32] - 1).argmax()]
    card.claim(
        "Figure 4: the ideal gas is worst between 100 and 400 bar",
        "yes",
        yes(100 <= worst <= 400),
        cause=f"against SRK it is worst at {worst:.0f} bar",
    )
    for x, text in ((1, "300"), (0.25, "530"), (0, "580")):
        card.number(
            f"Figure 5: Z returns to 1 (bar), {100 * x:.0f} % CH4",
            text,
            return_to_one(srk_with(x)),
            allow=read_off,
        )
    card.claim("Figure 5: Z of CH4 is above that of CO2", "yes", yes((Z[1] > Z[0]).all()))
    cause = f"least Z is {Z[0.25].min():.2f}, against {Z[0].min():.2f} for CO2"
    card.claim(
        "Figure 5: 25 % CH4 is more attractive than either pure gas",
        "yes",
        yes(Z[0.25].min() < min(Z[0].min(), Z[1].min())),
        cause=cause,
    )
    card.claim(
        "Figure 5: above 530 bar, 25 % CH4 lies between the pure gases",
        "yes",
        yes(((Z[0] < Z[0.25]) & (Z[0.25] < Z[1]))[530:].all()),
    )
    card.claim(
        "Figure 5: Z exceeds 1 above 400 bar for every composition",
        "yes",
        yes(all(z[400:].min() > 1 for z in Z.values())),
        cause=f"CO2 has Z = {Z[0][399]:.2f} at 400 bar",
    )
    attraction_first = Z[0.32][:100].max() < 1 < Z[0.32][-1]
    card.claim(
        "Abstract: the force that prevails at high pressure",
        "attraction",
        "repulsion" if attraction_first else "attraction",
        cause="the abstract reverses the paper's own results",
    )
    card.claim(
        "Conclusion: Z tends to 1 as P tends to 0",
        "yes",
        yes(all(abs(m.state(T_PAPER, 1).Z - 1) < 1e-6 for m in three.values())),
    )
