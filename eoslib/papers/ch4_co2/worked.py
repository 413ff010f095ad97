"""The paper's own case: its equations, its Table 2 as we infer that it was worked, and its test on densities."""

import os
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...files.measurements import read_measurements
from ...fluids.components import Component
from ...fluids.ideal_gas import R
from ...fluids.mixture import Mixture
from ...models import model
from ...models.base import Model
from ...numerics.arrays import Array
from ...paths import DATA

T_PAPER, P_PAPER = 296.15, 15e5
GAS, HWANG_GAS = Mixture({"CH4": 0.32, "CO2": 0.68}), Mixture({"CH4": 0.90174, "CO2": 0.09826})
ENERGIES = {"S": "entropy", "U": "internal_energy", "H": "enthalpy", "G": "gibbs", "A": "helmholtz"}
PRINTED_DEVIATIONS = {
    225: {"SRK": "2.27", "vdW": "11.59", "virial": "10.68"},
    350: {"SRK": "1.78", "vdW": "3.69", "virial": "1.74"},
}
HWANG_TABLE = DATA / "measurements" / "hwang1997.csv"
# Our copy's Eq. 17 is a series in pressure with the C of the series in density. Either may be what was run.
READINGS = {"pressure": "[Eq. 17 in pressure, as in our copy]", "density": "[Eq. 17 in density]"}
# The paper prints no constants. Table 2 is worked with the usual rounded ones.
TEXTBOOK_GAS = Mixture(
    {
        Component("methane", 190.6, 45.99e5, 0.012, 0.016043): 0.32,
        Component("carbon dioxide", 304.2, 73.83e5, 0.224, 0.04401): 0.68,
    }
)


def equations(gas: Mixture = GAS, form: str = "pressure") -> dict[str, Model]:
    """The paper's three equations with the misprints mended, and no kij. `form` is one of READINGS.

    The paper states no mixing rule for the virial equation. Kay's is our choice.
    """
    return {
        "vdW": model("vdW", gas, kij=0),
        "SRK": model("SRK", gas, kij=0, alpha="Graboski-Daubert"),
        "virial": model("virial", gas, form=form),
    }


def calculate(gas: Mixture = GAS, T: float = T_PAPER, P: float = P_PAPER) -> pd.DataFrame:
    """The paper's calculator, a column for each equation. The energies are residuals at equal T and P."""
    energies = {f"{symbol} (J/mol{' K' if symbol == 'S' else ''})": word for symbol, word in ENERGIES.items()}
    columns = {}
    for name, equation in equations(gas).items():
        state = equation.state([T], P, "single", errors="mask")
        values = {"V (cm³/mol)": 1e6 * state.molar_volume, "Z": state.Z}
        values |= {label: getattr(state, f"residual_{word}") for label, word in energies.items()}
        columns[name] = {label: value.filled(np.nan).item() for label, value in values.items()}
    return pd.DataFrame(columns)


def table2_with_slip() -> pd.DataFrame:
    """Table 2 as we infer that it was worked. No constant is fitted, but the forms were chosen to match.

    Van der Waals's row defines them. They then predict SRK's row, but for the sign in its A.
    """
    gas, T, P, rows = TEXTBOOK_GAS, T_PAPER, P_PAPER, {}
    for name, sign in (("vdW", -1), ("SRK", 1)):
        equation = equations(gas)[name]
        b = (1 / 8 if name == "vdW" else 0.08664) * R * gas.fractions @ (gas.Tc / gas.Pc)
        V0, V = R * T / P, equation.state(T, P, "single").molar_volume
        path = np.linspace(V0, V, 201)
        S = R * np.log((V - b) / (V0 - b))
        attraction = np.trapezoid(equation.pressure(T, path), path) - T * S  # ∫P dV, less the repulsion's
        U, H = T * S, attraction - P * (V - V0)
        rows[name] = 10 * np.array([S, U, H, H - U, U + sign * attraction])
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(ENERGIES))


def return_to_one(equation: Model, T: float = T_PAPER) -> float:
    """The pressure (bar) at which Z rises through 1 again."""
    from scipy.optimize import brentq

    return brentq(lambda bar: equation.state(T, bar * 1e5, "single").Z - 1, 100, 1000, xtol=1e-6)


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


def validation(T: float, hwang_table: str = "", form: str = "pressure") -> Validation:
    """Against Hwang et al.'s densities if the reader has supplied them; otherwise against a stand-in."""
    P, stand_in = np.linspace(2e6, 35e6, 12), True
    density, temperatures = model("GERG-2008", HWANG_GAS).state(T, P, "single").density, np.full(P.size, T)
    if hwang_table or HWANG_TABLE.exists():
        data = read_measurements(os.path.expanduser(hwang_table) or HWANG_TABLE)
        if (near := np.abs(data.T - T) < 1).any():
            P, temperatures, stand_in = data.P[near], data.T[near], False
            density = data.mass_density(HWANG_GAS.molar_mass)[near]
    deviations = {
        name: 100 * np.abs(m.state(temperatures, P, "single").density / density - 1).mean()
        for name, m in equations(HWANG_GAS, form).items()
    }
    label = "stand-in: GERG-2008, calculated" if stand_in else "measured: Hwang et al. (1997)"
    return Validation(label, P, density, deviations, stand_in)
