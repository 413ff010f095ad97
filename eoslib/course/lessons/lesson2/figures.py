"""The sliders of lesson 2."""

import numpy as np

from .... import Mixture, flash, model
from ....papers import camisea
from ....plots import Axes, by_model
from ....plots.sliders import Explorer, Fractions, Frame, slider, switch
from ....report.tabulation import at_volumes
from ..drawing import PAPER_VALUES, band, phase_lines, your_point


def camisea_isotherms() -> Explorer:
    litres = np.union1d(camisea.VOLUMES, np.geomspace(0.13, 0.76, 19))
    tabulated = np.isin(litres, camisea.VOLUMES)

    def view(T: float, P: float, y: dict[str, float], summed: bool, others: bool) -> Frame:
        gas = Mixture(y)
        switches = {
            "constant Z": True,
            "summed omega": summed,
        }  # one reading of the chart is the method, and no slip
        slips = [slip for slip in camisea.SLIPS if switches.get(slip, others)]
        fractions = gas.fractions * camisea.COMPONENTS["y"].sum()  # the paper's sum, unless that slip is off
        real = at_volumes(gas, {"GERG-2008": model("GERG-2008", gas)}, T, litres * camisea.LITRE)
        reference, split = real.values["GERG-2008"].to_numpy() / camisea.ATM, real.two_phase
        here = flash(model("PR", gas), T, P * camisea.ATM)
        readout = {"your P (atm)": f"{P:g}"} | phase_lines(here) | {"Z, by PR": f"{here.Z:.4f}"}
        series = {"two-phase by PR": band(litres, reference, split)} | by_model(
            {"GERG-2008": (litres, reference)}
        )
        series |= your_point(here.molar_volume / camisea.LITRE, P)
        if np.isnan(reference).any():
            notice = (
                "This fluid cannot be one phase at all these volumes, so the paper's method does not apply."
            )
            return Frame(series, readout, [notice])
        try:
            curves = camisea.isotherms(slips, litres, T, fractions, camisea.read_chart(T, P, fractions))
        except ValueError:
            return Frame(series, readout, ["The paper's equations have no one-phase state at these volumes."])
        rule = camisea.distance(curves[tabulated].drop(columns="ideal"), curves["ideal"][tabulated])
        errors = camisea.distance(curves[tabulated], reference[tabulated]).sort_values()
        readout["the paper's rule picks"] = rule.idxmin()
        readout |= {f"{name}, error (%)": f"{error:.1f}" for name, error in errors.items()}
        notices = ["Mostly two-phase: one-phase isotherms mean little here."] if split.mean() > 0.7 else []
        return Frame(by_model({name: (litres, curves[name]) for name in curves}) | series, readout, notices)

    return Explorer(
        "Isotherms of Camisea gas, calculated",
        Axes("V (L/mol)", "P (atm)", (0.1, 0.9), (0, 260)),
        view,
        PAPER_VALUES,
        {
            "T": [270, 310, 350],
            "P": [60, 100, 150],
            "y": ("C5H12", [0, 0.06]),
            "summed": [False],
            "others": [False],
        },
        T=slider("T (K)", camisea.T_PAPER, 250, 400, 1),
        P=slider("P (atm)", camisea.P_PAPER, 25, 200, 1),
        y=Fractions(camisea.COMPONENTS["percent"].to_dict(), ["CH4", "C5H12", "CO2"]),
        summed=switch("slip: summed omega", True),
        others=switch("the four smaller departures", True),
    )
