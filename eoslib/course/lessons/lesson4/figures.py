"""The sliders of lesson 4, and the lecture's refrigerator, which puts its compressor to work."""

from functools import cache
from typing import Any

import numpy as np

from .... import Mixture, bubble_temperature, chart, flash, flash_ph, flash_ps, model
from ....models.base import Model
from ....plots import Axes, Trace, model_label
from ....plots.sliders import Explorer, Fractions, Frame, choice, slider
from ....report.tabulation import AtPressures
from ..drawing import PAPER_VALUES, band, number_text, phase_lines, your_point

REFRIGERANTS = ["propane", "isobutane", "ammonia"]
CLUTTER = "isochore", "pointer", "state"  # kinds of series that a lecture does without


def cold_errors() -> Explorer:
    names = "RK", "PR", "RKB", "BWR", "Lee-Kesler", "Zagoruchenko"

    def view(T: float, P: float, y: dict[str, float]) -> Frame:
        gas, bar = Mixture(y), np.append(np.linspace(1, 150, 30), P)  # the last is the slider's own
        equations = {model_label(name): model(name, gas) for name in (*names, "GERG-2008")}
        densities = AtPressures(gas, equations, T, bar * 1e5)["density"]
        reference, split = densities.values["GERG-2008"], densities.two_phase
        readout = phase_lines(flash(model("PR", gas), T, P * 1e5))
        readout["GERG-2008 (kg/m³)"] = "two-phase" if split[-1] else number_text(reference.iloc[-1], 2)
        series, outside = {}, []
        for name in names:
            label = model_label(name)
            error = np.where(split, np.nan, 100 * (densities.values[label] / reference - 1))
            series[label] = Trace(bar[:-1], error[:-1], model=name)
            readout[label] = "two-phase" if split[-1] else number_text(error[-1], 2, " % off")
            if densities.outside[label].iloc[-1]:
                outside.append(f"{name} (our range, not the paper's)" if name == "Zagoruchenko" else name)
        readout["for a pure fluid, that is"] = "exactly SRK"
        marks = {"two-phase by PR": band(bar[:-1], 0 * bar[:-1], split[:-1])} | your_point(P, 0)
        notices = [f"Outside its range at this T and P: {', '.join(outside)}"] if outside else []
        return Frame(series | marks, readout, notices)

    return Explorer(
        "Density error against GERG-2008, calculated",
        Axes("P (bar)", "density error (%)", (0, 150), (-20, 20)),
        view,
        PAPER_VALUES,
        {"T": [110, 150, 180, 200, 230, 330, 400], "P": [10, 30, 60, 150], "y": ("C2H6", [0.1, 0.3])},
        T=slider("T (K)", 270, 100, 400, 2),
        P=slider("P (bar)", 100, 1, 150, 1),
        y=Fractions({"CH4": 1, "C2H6": 0, "N2": 0}),
    )


def refrigeration() -> Explorer:
    """The ideal vapour-compression cycle: no superheat, no subcooling, and an isentropic compressor."""

    @cache  # moving a pressure leaves the chart as it is
    def charted(fluid: str) -> tuple[Model, Any]:
        pr = model("PR", Mixture({fluid: 1}))
        return pr, chart(pr, "P-h", P_range=(0.5e5, 150e5))

    def view(fluid: str, low: float, high: float) -> Frame:
        pr, background = charted(fluid)
        ends = np.array([low, high]) * 1e5
        boiling = bubble_temperature(pr, ends)
        compressor = flash_ps(pr, np.geomspace(low, high, 12) * 1e5, boiling.vapor.entropy[0])
        valve = flash_ph(pr, ends[::-1], boiling.liquid.enthalpy[1])
        cooling = compressor.enthalpy[0] - valve.enthalpy[-1]
        work = compressor.enthalpy[-1] - compressor.enthalpy[0]
        cold, warm = boiling.T
        readout = {
            "COP": f"{cooling / work:.2f}",
            "Carnot's COP": f"{cold / (warm - cold):.2f}",
            "boils at (K)": f"{cold:.1f}",
            "condenses at (K)": f"{warm:.1f}",
            "cooling (kJ/kg)": f"{cooling / pr.mixture.molar_mass / 1000:.0f}",
            "work (kJ/kg)": f"{work / pr.mixture.molar_mass / 1000:.0f}",
        }
        # The condenser and the evaporator are the straight lines that join these.
        cycle = background.with_process(compressor, valve, compressor, label="the cycle")
        _, series, axes, _ = cycle.diagram()
        uncluttered = {label: trace for label, trace in series.items() if trace.kind not in CLUTTER}
        return Frame(uncluttered, readout, axes=axes)

    return Explorer(
        "An ideal refrigeration cycle, calculated with PR",
        Axes("h (kJ/kg)", "P (bar)"),
        view,
        stops={"fluid": REFRIGERANTS, "low": [1, 4, 6], "high": [8, 16, 20]},
        fluid=choice("fluid", "propane", REFRIGERANTS),
        low=slider("evaporator (bar)", 2, 1, 6, 0.1),
        high=slider("condenser (bar)", 12, 8, 20, 0.5),
    )
