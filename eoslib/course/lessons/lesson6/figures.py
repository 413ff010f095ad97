"""The sliders of lesson 6."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .... import Mixture, flash, model
from ....models.base import Model
from ....plots import Axes, Trace
from ....plots.sliders import Explorer, Frame, slider
from ..drawing import band, number_text, phase_lines, your_point


def own_model(build: Callable[[Mixture], Model]) -> Explorer:
    bar = np.linspace(1, 150, 30)

    def view(T: float, P: float, x: float) -> Frame:
        gas, pressures = Mixture({"CH4": x, "C3H8": 1 - x}), np.append(bar, P) * 1e5
        own, pr = build(gas), model("PR", gas, kij=0)
        split = flash(pr, T, pressures).two_phase
        series: dict[str, Any] = {}
        readout = phase_lines(flash(pr, T, P * 1e5))
        for name, equation in (("GERG-2008", model("GERG-2008", gas)), ("PR", pr), ("your equation", own)):
            density = np.ma.masked_where(split, equation.state(T, pressures, "single", errors="mask").density)
            series[name] = Trace(bar, density[:-1], model=name)
            readout[f"{name} (kg/m³)"] = "two-phase" if split[-1] else number_text(density[-1], 1)
        series["two-phase by PR"] = band(bar, np.full(bar.size, 15), split[:-1])
        return Frame(series | your_point(P, density.filled(np.nan)[-1]), readout)

    return Explorer(
        "Density of methane + propane, calculated",
        Axes("P (bar)", "density (kg/m³)", (0, 150), (0, 720)),
        view,
        stops={"T": [130, 160, 200, 250, 350, 400], "P": [5, 20, 40, 150], "x": [0, 0.25, 0.75, 1]},
        T=slider("T (K)", 300, 130, 400, 2),
        P=slider("P (bar)", 120, 1, 150, 1),
        x=slider("CH₄ (mol/mol)", 0.5, 0, 1, 0.01),
    )
