"""The sliders and diagrams of lesson 3."""

import numpy as np

from .... import Mixture, flash, model
from ....fluids.components import table
from ....models.base import Model
from ....papers import ch4_co2
from ....plots import Axes, by_model
from ....plots.charts import Picture
from ....plots.sliders import Explorer, Frame, choice, slider
from ....report.tabulation import AtPressures
from ..drawing import (
    MARK,
    PAPER_VALUES,
    arrow,
    band,
    finished,
    number_text,
    out_of_range,
    phase_lines,
    say,
    small_frame,
    your_point,
)

FLUIDS = [c.name for c in table()]
# The rows of `ch4_co2.calculate`, as the readout names them, and the decimals of each.
ROWS = {"V (cm³/mol)": 1, "Z": 4, "Sᴿ (J/mol K)": 2} | {f"{energy}ᴿ (J/mol)": 1 for energy in "UHGA"}


def calculator() -> Explorer:
    bar = np.linspace(1, 1000, 200)

    def view(first: str, second: str, x: float, T: float, P: float) -> Frame:
        gas = Mixture({first: 1} if first == second else {first: x, second: 1 - x})
        equations, results = ch4_co2.equations(gas), ch4_co2.calculate(gas, T, P * 1e5)
        Z = AtPressures(gas, equations, T, bar * 1e5)["Z"]
        series = by_model({name: (bar, values) for name, values in Z.values.items()})
        series["two-phase by PR"] = band(bar, Z.values["SRK"], Z.two_phase)
        series |= your_point(P, results.loc["Z", "SRK"])
        readout = {name: f"{share:.3f} mol/mol" for name, share in zip(gas.names, gas.fractions)}
        readout |= phase_lines(flash(model("PR", gas), T, P * 1e5, errors="mask"))
        readout["as one phase"] = "".join(f"{name:>9}" for name in results)
        for (name, digits), row in zip(ROWS.items(), results.to_numpy(), strict=True):
            readout[name] = "".join(f"{number_text(value, digits):>9}" for value in row)
        return Frame(series, readout, out_of_range(equations, T, P * 1e5))

    first, share = choice("component 1", "methane", FLUIDS), slider("methane (mol/mol)", 0.32, 0, 1, 0.01)
    first.observe(lambda change: setattr(share, "description", f"{change.new} (mol/mol)"), "value")
    return Explorer(
        "The calculator: Z of two components, calculated",
        Axes("P (bar)", "Z", (0, 1000), (0, 2.2)),
        view,
        PAPER_VALUES,
        {"x": [0, 0.5, 0.75, 1], "T": [200.15, 250.15, 350.15, 500.15], "P": [50, 100, 200, 500, 1000]},
        first=first,
        second=choice("component 2", "carbon dioxide", FLUIDS),
        x=share,
        T=slider("T (K)", ch4_co2.T_PAPER, 200.15, 500.15, 1),
        P=slider("P (bar)", 15, 1, 1000, 1),
    )


def departure_path(real: Model, first: tuple[float, float], second: tuple[float, float]) -> Picture:
    """The change in enthalpy between two states, each a T and a P, by way of the ideal gas."""
    frame = small_frame(
        f"The departure path from state 1 to state 2, calculated with {real.name}",
        xlabel="P (bar)",
        ylabel="enthalpy (kJ/mol)",
        xmargin=0,
        ymargin=0.1,
    )
    P, corners = np.linspace(1, 1.4 * max(first[1], second[1]), 100), []
    for T, at in (first, second):
        H = real.state(T, P).enthalpy / 1e3  # the first, at 1 Pa, is the ideal gas's
        frame.plot(P / 1e5, H, "k", P / 1e5, np.full(P.size, H[0]), "k:", linewidth=1.2)
        corners += [np.array([at / 1e5, height]) for height in (np.interp(at, P, H), H[0])]
        say(frame, f"{T:.0f} K", (0, H[0]), (18, 8))
    one, one_ideal, two, two_ideal = corners
    legs = {
        r"$-H^R_1$": (one, one_ideal, (18, 0)),
        "the ideal gas's change": (one_ideal, two_ideal, (20, -26)),
        r"$+H^R_2$": (two_ideal, two, (18, 0)),
    }
    for label, (start, end, shift) in legs.items():
        arrow(frame, start, end)
        say(frame, label, (start + end) / 2, shift, MARK)
    for label, corner, shift in (("1", one, (-4, -12)), ("2", two, (9, 6))):
        frame.plot(*corner, "ko")
        say(frame, label, corner, shift)
    frame.legend(frame.lines[:2], ["real fluid", "ideal gas"], frameon=False, loc="lower left")
    return finished(
        frame,
        "Enthalpy against pressure, at two temperatures. The ideal gas's isotherms are level, and the real"
        " fluid's fall away below them. Three arrows lead from state 1 to the ideal gas, across to the ideal"
        " gas at the second temperature and pressure, and from there to state 2.",
    )
