"""The paper's own tables: methane's pressures with and without the slips, and the boiling mixture."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...equilibrium.bubble_dew import bubble_temperature
from ...equilibrium.flash import flash
from ...fluids.components import Component, component
from ...fluids.mixture import Mixture
from ...models import model
from ...models.base import Model
from ...numerics.arrays import Array
from ...paths import DATA
from ...polynomials.cubics import CubicSection, fit_sections
from ..record import printed

METHANE = Mixture({"methane": 1})
_T = np.linspace(100, 450, 36)
_METHANE_CP = tuple(np.polyfit(_T, model("ideal", METHANE).state(_T, 1.0).cp, 4)[::-1])  # for the compressor
PAPER_METHANE = Mixture(
    {Component("methane", 190.56, 4.599e6, component("methane").omega, 0.016043, _METHANE_CP): 1}
)
TABLES = {k: printed(f"low_temperature_table{k}") for k in range(1, 6)}
P_BOILING = 0.15e6
# A reference equation with two inferred parameters: see data/scripts. Table 4's rows come first.
BOILING_REFERENCE = pd.read_csv(DATA / "calculated" / "boiling_mixture_coolprop.csv")
T_BUBBLE = float(BOILING_REFERENCE["T_bubble_K"][0])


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


def barsuk_constants(rounded: bool = True) -> tuple[float, ...]:
    """A, B and C for methane, from the d that each of three pressures gives. That they are round is the evidence."""
    rows = pd.concat([TABLES[3].iloc[[0]], TABLES[2].iloc[[1, 3]]])
    d = [_inferred(_rkb_with, rows.iloc[[k]], "RKB") for k in range(3)]
    cold = PAPER_METHANE.Tc[0] / rows.index.to_numpy() - 1
    constants = np.linalg.solve(np.vander(cold, 3, increasing=True), d)
    return tuple((constants.round(2) if rounded else constants).tolist())


def corrected() -> dict[str, Model]:
    """The three cubics as the paper states them. RKB has the authors' constants, and not our fit."""
    return {
        "RK": model("RK", PAPER_METHANE),
        "PR": model("PR", PAPER_METHANE),
        "RKB": model("RKB", PAPER_METHANE, coefficients={"methane": barsuk_constants()}),
    }


def with_slips() -> dict[str, Model]:
    """The models that give Table 3 as it is printed."""
    return {
        "RK": model("RK", PAPER_METHANE, omega_a=0.42748 / PAPER_METHANE.Tc[0] ** 0.5, omega_b=0.08664),
        "PR": _pr_with(_inferred(_pr_with, TABLES[2].iloc[[1]], "PR")),
        "RKB": _rkb_with(_inferred(_rkb_with, TABLES[3].iloc[[0]], "RKB")),
    }


def boiling_mixture(light: str = "neopentane", basis: str = "mass") -> Model:
    """PR for Table 4's fluid. The text says n-pentane; we infer neopentane from the numbers."""
    return model("PR", Mixture({light: 73.53, "n-octane": 26.47}, basis=basis))


def boiling_table(pr: Model, T: Array, P: float = P_BOILING) -> pd.DataFrame:
    """Table 4's columns by a flash, with enthalpy and entropy counted from the bubble point."""
    f, bubble, grams = flash(pr, T, P), bubble_temperature(pr, P).liquid, 1000 * pr.mixture.molar_mass
    columns = f.density, (f.enthalpy - bubble.enthalpy) / grams, (f.entropy - bubble.entropy) / grams, f.phase
    return pd.DataFrame(dict(zip(TABLES[4].columns[1:], columns)), index=pd.Index(T, name="T_K"))


def boiling_density(T: Array) -> Array:
    """The reference equation's density of Table 4's fluid from 250 to 330 K, between its stored values."""
    from scipy.interpolate import CubicSpline

    known = BOILING_REFERENCE.sort_values("T_K").set_index("T_K")["density_kg_m3"]
    liquid, boiling = (
        CubicSpline(part.index, 1 / part) for part in (known.loc[:T_BUBBLE], known.loc[T_BUBBLE:])
    )
    return 1 / np.where(T <= T_BUBBLE, liquid(T), boiling(T))


def replacement_polynomials() -> dict[CubicSection, str]:
    """Our sections in place of Table 5's, each with what it was fitted to.

    Table 4 has enough liquid rows to fit, but too few where the density plunges.
    """
    rows = TABLES[4][TABLES[4]["phase"] == "Liquid"]["density_kg_m3"]
    liquid = fit_sections(np.polynomial.Polynomial.fit(rows.index, rows, 3), [250, T_BUBBLE], 1e-4)
    boiling = fit_sections(boiling_density, [T_BUBBLE, 330])
    return dict.fromkeys(liquid, "Table 4's printed densities") | dict.fromkeys(
        boiling, "calculated densities"
    )


def printed_polynomials() -> list[tuple[float, float, Array]]:
    """Table 5: each section's range of T and its coefficients, highest power first."""
    return [
        (low, row["T_max_K"], np.array(row["coefficients"].split(), float))
        for low, row in TABLES[5].iterrows()
    ]
