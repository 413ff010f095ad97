"""The sliders and diagrams of lesson 1."""

import numpy as np

from .... import Mixture, bubble_pressure, flash, model
from ....models.base import Model
from ....plots import Axes, Trace, by_model
from ....plots.charts import Picture
from ....plots.sliders import Explorer, Frame, choice, slider
from ....plots.style import LIQUID, VAPOUR
from ..drawing import MARK, PALE, finished, out_of_range, phase_lines, say, small_frame, your_point

FIVE = ["methane", "nitrogen", "carbon dioxide", "ethane", "hydrogen"]


def compressibility() -> Explorer:
    bar = np.linspace(1, 600, 150)

    def view(fluid: str, T: float, P: float) -> Frame:
        pr = model("PR", Mixture({fluid: 1}))
        state = pr.state(T, P * 1e5)
        series = by_model({"ideal": (bar, bar * 0 + 1), "PR": (bar, pr.state(T, bar * 1e5, "single").Z)})
        readout = phase_lines(flash(pr, T, P * 1e5)) | {
            "Z": f"{state.Z:.4f}",
            "density (kg/m³)": f"{state.density:.2f}",
            "T/Tc": f"{T / pr.Tc.item():.2f}",
        }
        return Frame(series | your_point(P, state.Z), readout, out_of_range({"PR": pr}, T, P * 1e5))

    return Explorer(
        "Compressibility factor, calculated",
        Axes("P (bar)", "Z", (0, 600), (0, 2.4)),
        view,
        stops={"fluid": FIVE, "T": [150, 200, 250, 350, 450, 700], "P": [1, 50, 150, 200, 400, 600]},
        fluid=choice("fluid", "methane", FIVE),
        T=slider("T (K)", 300, 150, 700, 5),
        P=slider("P (bar)", 100, 1, 600, 1),
    )


def three_roots() -> Explorer:
    pr, v = model("PR", Mixture({"CO2": 1})), np.geomspace(36e-6, 760e-6, 300)

    def view(T: float, P: float) -> Frame:
        isotherm = pr.pressure(T, v) / 1e5
        k = np.flatnonzero(np.diff(isotherm > P))
        roots = v[k] + (v[k + 1] - v[k]) * (P - isotherm[k]) / (isotherm[k + 1] - isotherm[k])
        series = by_model({"PR": (1e6 * v, isotherm)}) | {"your pressure": ([0, 760], [P, P])}
        series["roots"] = Trace(1e6 * roots, np.full(roots.size, P), "pointer")
        readout = {"roots (cm³/mol)": ", ".join(f"{1e6 * root:.0f}" for root in roots)}
        for side, start, end in zip(("below", "above"), roots, roots[1:]) if roots.size == 3 else ():
            between = np.geomspace(start, end, 80)
            curve = pr.pressure(T, between)
            series[f"area {side}"] = Trace(1e6 * between, curve / 1e5, "area")
            readout[f"area {side} (J/mol)"] = f"{abs(np.trapezoid(curve - P * 1e5, between)):.0f}"
        return Frame(series, readout | phase_lines(flash(pr, T, P * 1e5)))

    return Explorer(
        "An isotherm of CO2, calculated",
        Axes("molar volume (cm³/mol)", "P (bar)", (0, 750), (-30, 110)),
        view,
        stops={
            "T": [270, 275, 285, 290, 295, 300, 305, 320],
            "P": [32, 38, 41.5, 45, 50, 53, 60, 67, 80, 100],
        },
        T=slider("T (K)", 280, 270, 320, 1),
        P=slider("P (bar)", 35, 32, 100, 0.5),
    )


def boiling_line(pure: Model) -> Picture:
    """A pure fluid's P-T chart."""
    Tc, Pc = pure.Tc.item(), pure.Pc.item() / 1e5
    frame = small_frame(
        f"The phases of {pure.mixture.names[0]}, calculated with {pure.name}",
        xlabel="T (K)",
        ylabel="P (bar)",
        xlim=(0.75 * Tc, 1.15 * Tc),
        ylim=(0, 1.5 * Pc),
    )
    T = Tc * np.linspace(0.75, 0.999, 40)
    bar = bubble_pressure(pure, T).P / 1e5
    frame.fill_between([Tc, 1.15 * Tc], Pc, 1.5 * Pc, color=PALE)
    frame.plot([*T, Tc], [*bar, Pc], "o-", color="black", markevery=[-1])
    say(frame, "liquid", (0.84 * Tc, Pc), color=LIQUID)
    say(frame, "vapour", (1.03 * Tc, 0.35 * Pc), color=VAPOUR)
    say(frame, "supercritical\nfluid", (1.075 * Tc, 1.27 * Pc))
    say(frame, "critical point", (Tc, Pc), (34, -11))
    say(frame, "vapour pressure", (T[15], bar[15]), (44, -10))
    return finished(
        frame,
        "Pressure against temperature. The vapour pressure curves upwards, with liquid above it and vapour"
        f" below, and ends at the critical point, {Tc:.0f} K and {Pc:.0f} bar.",
    )


def dome(pure: Model, T: float) -> Picture:
    """A pure fluid's P-v chart, with the isotherms at T, which is below Tc, and at Tc."""
    Tc, Pc = pure.Tc.item(), pure.Pc.item() / 1e5
    edge = bubble_pressure(pure, Tc * (1 - np.geomspace(0.25, 1e-4, 60)))
    left, right, bar = 1e6 * edge.liquid.molar_volume, 1e6 * edge.vapor.molar_volume, edge.P / 1e5
    frame = small_frame(
        f"The dome of {pure.mixture.names[0]}, calculated with {pure.name}",
        xlabel="molar volume (cm³/mol)",
        ylabel="P (bar)",
        xscale="log",
        xlim=(0.6 * left[0], right[0]),
        ylim=(0, 1.6 * Pc),
    )
    frame.fill_between([*left, *right[::-1]], [*bar, *bar[::-1]], color=PALE)
    frame.plot(left, bar, LIQUID, linewidth=2)
    frame.plot(right, bar, "--", color=VAPOUR, linewidth=2)

    tie, v = bubble_pressure(pure, T), np.geomspace(left[0], right[0], 300)
    ends = 1e6 * np.array([tie.liquid.molar_volume, tie.vapor.molar_volume])
    loop, critical = (pure.pressure(kelvin, v / 1e6) / 1e5 for kelvin in (T, Tc))
    frame.plot(v, loop, "k:", label=f"the equation's loop at {T:g} K")
    frame.plot(
        v, np.where((v > ends[0]) & (v < ends[1]), tie.P / 1e5, loop), "k", label=f"the fluid at {T:g} K"
    )
    frame.plot(v, critical, "--", color=MARK, label=f"the critical isotherm, {Tc:.0f} K")
    frame.plot([*ends, (left[-1] + right[-1]) / 2], [tie.P / 1e5, tie.P / 1e5, Pc], "ko")
    frame.xaxis.set(major_formatter="{x:g}", minor_formatter="")
    frame.set_xticks([tick for tick in (20, 50, 100, 200, 500, 1000) if left[0] < tick < right[0]])
    say(frame, "liquid", (0.77 * left[0], 0.8 * Pc), color=LIQUID)
    say(frame, "vapour", (0.65 * right[0], 0.7 * Pc), color=VAPOUR)
    say(frame, "liquid + vapour", (0.6 * ends[1], 0.36 * Pc))
    say(frame, "critical point", (left[-1], Pc), (16, 11))
    return finished(
        frame,
        "Pressure against molar volume. The boiling liquid's volumes and the vapour's form the two sides of"
        f" a dome, whose top is the critical point. At {T:g} K the fluid crosses it on a level line, from"
        f" {ends[0]:.0f} to {ends[1]:.0f} cm³/mol, where the equation has a loop.",
        legend="upper right",
    )
