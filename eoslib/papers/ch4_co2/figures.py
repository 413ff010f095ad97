"""The paper's figures, and ours on Liu et al.'s measurements, each under the name that it is saved by."""

import numpy as np
import pandas as pd

from ...fluids.ideal_gas import R
from ...fluids.mixture import Mixture
from ...models import model
from ...models.base import Model
from ...paths import DATA
from ...plots import Axes, Picture, Trace, line_chart
from .diagrams import algorithm_figure, calculator_figure
from .worked import GAS, HWANG_GAS, T_PAPER, calculate, equations, srk_with, validation

BAR = np.linspace(1, 1000, 1000)
IDEAL_Z = {"ideal gas": Trace([0, 1000], [1, 1], model="ideal")}


def pictures(hwang_table: str = "") -> dict[str, Picture]:
    return {
        "fig1_algorithm": algorithm_figure(),
        "fig2_calculator": calculator_figure(calculate()),
        **_against_pressure(),
        "fig5_composition": _composition(),
        **against_densities(hwang_table),
    }


def _both_readings(gas: Mixture) -> dict[str, Model]:
    found = equations(gas)
    found["virial, in pressure"] = found.pop("virial")
    return found | {"virial, in density": equations(gas, "density")["virial"]}


def _against_pressure() -> dict[str, Picture]:
    models = {"GERG-2008": model("GERG-2008", GAS)} | _both_readings(GAS)
    states = {name: equation.state(T_PAPER, BAR * 1e5, "single") for name, equation in models.items()}
    Z = {name: Trace(BAR, state.Z, model=models[name].name) for name, state in states.items()}
    V = {
        name: Trace(BAR, 1e6 * state.molar_volume, model=models[name].name) for name, state in states.items()
    }
    subject = "32 % CH4 + 68 % CO2 at 296.15 K, calculated"
    return {
        "fig3_Z": line_chart(
            f"Figure 3. Compressibility factor of {subject}",
            Z | IDEAL_Z | {"the paper's printed crossing": Trace([500], [1], "printed")},
            Axes("P (bar)", "Z", ylim=(0, 2.2)),
        ),
        "fig4_volume": line_chart(
            f"Figure 4. Molar volume of {subject}",
            V | {"ideal gas": Trace(BAR, 10 * R * T_PAPER / BAR, model="ideal")},
            Axes("P (bar)", "molar volume (cm³/mol)", ylim=(20, 3000), yscale="log"),
        ),
    }


def _composition() -> Picture:
    lines = {
        f"{x} % CH4": (BAR, srk_with(x / 100).state(T_PAPER, BAR * 1e5, "single").Z)
        for x in (100, 75, 50, 25, 0)
    }
    crossings = {
        f"printed crossing, {x} % CH4": Trace([bar], [1], "printed")
        for x, bar in ((100, 300), (25, 530), (0, 580))
    }
    title = "Figure 5. Compressibility factor of CH4 + CO2 at 296.15 K, calculated with SRK"
    return line_chart(title, {**lines, "ideal gas": ([0, 1000], [1, 1]), **crossings}, Axes("P (bar)", "Z"))


def against_densities(hwang_table: str) -> dict[str, Picture]:
    """Figures 6 and 7, and ours."""
    return {
        "fig6_density_225K": _density(6, 225, hwang_table),
        "fig7_density_350K": _density(7, 350, hwang_table),
        "liu": _liu(),
    }


def _density(number: int, T: float, hwang_table: str) -> Picture:
    def line(equation: Model, kind: str = "line") -> Trace:
        return Trace(P / 1e5, equation.state(T, P, "single").density, kind, equation.name)

    P, data = np.linspace(1e6, 35e6, 200), validation(T, hwang_table)
    series = {name: line(equation) for name, equation in _both_readings(HWANG_GAS).items()}
    series[data.label] = (
        line(model("GERG-2008", HWANG_GAS), "stand-in")
        if data.stand_in
        else Trace(data.P / 1e5, data.density, "measured")
    )
    title = f"Figure {number}. Density of CH4 + 9.826 % CO2 at {T} K, calculated"
    return line_chart(title, series, Axes("P (bar)", "density (kg/m³)"))


def _liu() -> Picture:
    liu = pd.read_csv(DATA / "measurements" / "co2_ch4_density_liu2017.csv")
    series, bar = {}, np.arange(1, 181)
    for x in (0.0998, 0.3997):
        rows = liu[(liu["x_CO2_molfrac"] == x) & (liu["T_K"] < 301)]
        gas, share = Mixture({"CH4": 1 - x, "CO2": x}), f"{100 * x:.0f} % CO2"
        Z = 1e3 * rows["p_kPa"] * gas.molar_mass / (rows["rho_kg_m3"] * R * rows["T_K"])
        series[f"{share}: measured"] = Trace(rows["p_kPa"] / 100, Z, "measured")
        for label, kij in (("kij = 0", 0), ("tabulated kij", None)):
            srk = model("SRK", gas, alpha="Graboski-Daubert", kij=kij)
            series[f"{share}: SRK, {label}"] = Trace(bar, srk.state(300, bar * 1e5, "single").Z, model="SRK")
    title = "CH4 + CO2 at 300 K: calculated, and from the densities that Liu et al. measured"
    return line_chart(title, series, Axes("P (bar)", "compressibility factor, Z"))
