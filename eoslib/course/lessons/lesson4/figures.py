"""The sliders of lesson 4."""

import numpy as np

from .... import Mixture, flash, model
from ....plots import Axes, Trace, model_label
from ....plots.sliders import Explorer, Fractions, Frame, slider
from ....report.tabulation import AtPressures
from ..drawing import PAPER_VALUES, band, number_text, phase_lines, your_point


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
