"""The paper's figures, and ours on its conclusion, each under the name that it is saved by."""

import numpy as np

from ...equilibrium.flash import flash
from ...fluids.components import Component
from ...fluids.mixture import Mixture
from ...models import model
from ...plots import Axes, Picture, Trace, by_model, line_chart
from .worked import ATM, GAS, ISOTHERMS, SLIPS, T_PAPER, VOLUMES, corrected, isotherms, reference

FINE = np.linspace(VOLUMES.min(), VOLUMES.max(), 100)
AXES = Axes("molar volume (L/mol)", "P (atm)", ylim=(0, 220))
SUBJECTS = {
    1: "the ideal gas law",
    3: "corresponding states, with Z = 0.9",
    4: "the van der Waals equation",
    5: "the Redlich-Kwong equation",
    6: "the Peng-Robinson equation, with the slips",
    7: "the Soave-Redlich-Kwong equation, with the slips",
}


def as_printed() -> dict[str, Picture]:
    """Figures 1 to 7."""
    slipped, pictures = isotherms(SLIPS, FINE), {"fig2_chart": _compressibility_chart()}
    for (number, subject), name in zip(SUBJECTS.items(), ISOTHERMS):
        series = {
            f"{name}, calculated": Trace(FINE, slipped[name], model=name),
            f"{name}, printed": Trace(VOLUMES, ISOTHERMS[name], "printed", name),
        }
        title = f"Figure {number}. Camisea gas at 298 K by {subject}"
        pictures[f"fig{number}_{name.replace(' ', '_')}"] = line_chart(title, series, AXES)
    return dict(sorted(pictures.items()))


def _compressibility_chart() -> Picture:
    simple = model(
        "Lee-Kesler", Mixture({Component("simple fluid", Tc=100, Pc=1e6, omega=0, molar_mass=0.02): 1})
    )
    Pr = np.linspace(0.01, 7, 200)
    series = {
        f"Tr = {Tr}": (Pr, simple.state(100 * Tr, 1e6 * Pr, "single").Z)
        for Tr in (1.0, 1.1, 1.2, 1.37, 1.6, 2.0)
    }
    reading = {"the paper's printed reading": Trace([0.67], [0.9], "printed")}
    title = "Figure 2. The generalised compressibility chart, calculated with Lee-Kesler"
    return line_chart(title, {**series, **reading}, Axes("reduced pressure, Pr", "compressibility factor, Z"))


def side_by_side() -> dict[str, Picture]:
    """Figure 8, with and without the slips. Its printed points would pile up; the other figures have them."""
    real = {
        "GERG-2008, as one phase": Trace(
            FINE, model("GERG-2008", GAS).pressure(T_PAPER, FINE / 1000) / ATM, model="GERG-2008"
        )
    }
    slipped, right = (
        by_model({name: (FINE, t[name]) for name in ISOTHERMS})
        for t in (isotherms(SLIPS, FINE), corrected(FINE))
    )
    title = "The six isotherms of Camisea gas at 298 K, calculated"
    return {
        "fig8_comparison": line_chart(f"Figure 8. {title} with the slips", slipped, AXES),
        "fig8_corrected": line_chart(f"Figure 8, corrected. {title} without the slips", right | real, AXES),
    }


def against_the_real_gas() -> dict[str, Picture]:
    return {"errors": _errors(), "two_phase": _two_phase()}


def _errors() -> Picture:
    def error(name: str, kind: str) -> Trace:
        P = ISOTHERMS[name] if kind == "printed" else corrected()[name]
        return Trace(VOLUMES, 100 * (P / reference() - 1), kind, name)

    series = {"ideal gas, calculated": error("ideal", "line")}
    for name in ("SRK", "PR"):
        series |= {f"{name}, printed": error(name, "printed"), f"{name}, corrected": error(name, "line")}
    series["vdW, printed"] = error("vdW", "printed")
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
