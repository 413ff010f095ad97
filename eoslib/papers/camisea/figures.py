"""The paper's figures, and ours on its conclusion, each under the name that it is saved by."""

import numpy as np
import pandas as pd

from ...equilibrium.flash import flash
from ...fluids.components import Component
from ...fluids.mixture import Mixture
from ...models import model
from ...plots import Axes, Picture, Trace, by_model, line_chart
from .worked import ATM, GAS, ISOTHERMS, SLIPS, T_PAPER, VOLUMES, corrected, isotherms, reference

FINE = np.linspace(VOLUMES.min(), VOLUMES.max(), 100)
AXES = Axes("molar volume (L/mol)", "P (atm)", ylim=(0, 220))


def pictures() -> dict[str, Picture]:
    """Figure 8 has no printed points, which would pile up; the other figures have them."""
    slipped, right = isotherms(SLIPS, FINE), corrected(FINE)
    real = Trace(FINE, reference(FINE), model="GERG-2008")
    six = "The six isotherms of Camisea gas at 298 K, calculated"

    def isotherm(number: int, name: str, subject: str) -> Picture:
        series = {
            f"{name}, calculated": Trace(FINE, slipped[name], model=name),
            f"{name}, printed": Trace(VOLUMES, ISOTHERMS[name], "printed", name),
        }
        return line_chart(f"Figure {number}. Camisea gas at 298 K by {subject}", series, AXES)

    return {
        "fig1_ideal": isotherm(1, "ideal", "the ideal gas law"),
        "fig2_chart": _compressibility_chart(),
        "fig3_Z_factor": isotherm(3, "Z factor", "corresponding states, with Z = 0.9"),
        "fig4_vdW": isotherm(4, "vdW", "the van der Waals equation"),
        "fig5_RK": isotherm(5, "RK", "the Redlich-Kwong equation"),
        "fig6_PR": isotherm(6, "PR", "the Peng-Robinson equation, with the slips"),
        "fig7_SRK": isotherm(7, "SRK", "the Soave-Redlich-Kwong equation, with the slips"),
        "fig8_comparison": line_chart(f"Figure 8. {six} with the slips", _lines(slipped), AXES),
        "fig8_corrected": line_chart(
            f"Figure 8, corrected. {six} without the slips",
            _lines(right) | {"GERG-2008, as one phase": real},
            AXES,
        ),
        "errors": _errors(),
        "two_phase": _two_phase(),
    }


def _lines(table: pd.DataFrame) -> dict[str, Trace]:
    return by_model({name: (FINE, table[name]) for name in table})


def _compressibility_chart() -> Picture:
    simple = model(
        "Lee-Kesler", Mixture({Component("simple fluid", Tc=100, Pc=1e6, omega=0, molar_mass=0.02): 1})
    )
    Pr = np.linspace(0.01, 7, 200)
    series: dict[str, tuple] = {
        f"Tr = {Tr}": (Pr, simple.state(100 * Tr, 1e6 * Pr, "single").Z)
        for Tr in (1.0, 1.1, 1.2, 1.37, 1.6, 2.0)
    }
    series["the paper's printed reading"] = Trace([0.67], [0.9], "printed")
    title = "Figure 2. The generalised compressibility chart, calculated with Lee-Kesler"
    return line_chart(title, series, Axes("reduced pressure, Pr", "compressibility factor, Z"))


def _errors() -> Picture:
    def error(name: str, kind: str) -> Trace:
        P = ISOTHERMS[name] if kind == "printed" else corrected()[name]
        return Trace(VOLUMES, 100 * (P / reference() - 1), kind, name)

    series = {
        "ideal gas, calculated": error("ideal", "line"),
        "SRK, printed": error("SRK", "printed"),
        "SRK, corrected": error("SRK", "line"),
        "PR, printed": error("PR", "printed"),
        "PR, corrected": error("PR", "line"),
        "vdW, printed": error("vdW", "printed"),
    }
    title = "Camisea gas at 298 K: the closest to the ideal gas is the farthest from the real one"
    return line_chart(title, series, Axes("molar volume (L/mol)", "error in P against GERG-2008 (%)"))


def _two_phase() -> Picture:
    atm = np.linspace(20, 160, 281)
    f = flash(model("PR", GAS), T_PAPER, atm * ATM)
    litres = 1000 * f.molar_volume
    series = {
        "two-phase by PR": Trace(litres, np.where(f.two_phase, atm, np.nan), "two-phase"),
        "PR with a flash, calculated": Trace(litres, atm, model="PR"),
        "vdW, printed": Trace(VOLUMES, ISOTHERMS["vdW"], "printed", "vdW"),
    }
    title = "Part of the 298 K isotherm of Camisea gas is two-phase"
    return line_chart(title, series, Axes("molar volume (L/mol)", "P (atm)"))
