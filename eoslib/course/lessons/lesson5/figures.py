"""The sliders and diagrams of lesson 5."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import FancyBboxPatch

from .... import Mixture, envelope, flash, model, pxy, txy
from ....models.base import Model
from ....papers import camisea
from ....paths import DATA
from ....plots import Axes, Trace, envelope_series, landmark_texts
from ....plots.charts import Picture
from ....plots.sliders import Explorer, Fractions, Frame, choice, slider
from ....plots.style import LIQUID, VAPOUR
from ..drawing import MARK, PALE, arrow, finished, phase_lines, say, small_frame, your_point


def phase_envelope() -> Explorer:
    @lru_cache(maxsize=1)  # moving T or P leaves the envelope as it is
    def traced(amounts: tuple[tuple[str, float], ...]) -> tuple[Model, Any]:
        pr = model("PR", Mixture(dict(amounts)))
        return pr, envelope(pr)

    def view(T: float, P: float, y: dict[str, float]) -> Frame:
        pr, env = traced(tuple(y.items()))
        f = flash(pr, T, P * 1e5, errors="mask")
        density = {} if f.reason else {"density (kg/m³)": f"{f.density:.1f}"}
        readout = phase_lines(f) | density | landmark_texts(env)
        notices = [] if env.looks_whole else ["The envelope is open or incomplete."]
        return Frame(envelope_series(env) | your_point(T, P), readout, notices)

    return Explorer(
        "Phase envelope, calculated with PR",
        Axes("T (K)", "P (bar)", (100, 480), (0, 200)),
        view,
        "Reset to Camisea gas",
        {
            "T": [160, 200, 230, 250, 270, 285, 320],
            "P": [10, 60, 80, 100, 130],
            "y": ("C5H12", [0, 0.01, 0.06, 0.1]),
        },
        T=slider("T (K)", 298, 120, 450, 1),
        P=slider("P (bar)", 30, 1, 200, 1),
        y=Fractions(camisea.COMPONENTS["percent"].to_dict()),
    )


def kij_diagram() -> Explorer:
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")

    def view(kij: float, isotherm: str) -> Frame:
        rows = data[data["T_liq_K"].round() == float(isotherm)]
        diagram = pxy(model("PR", Mixture({"CH4": 0.5, "CO2": 0.5}), kij=kij), rows["T_liq_K"].mean())
        series = {
            "PR, liquid": Trace(diagram.x, diagram.P / 1e5, "bubble"),
            "PR, vapour": Trace(diagram.y, diagram.P / 1e5, "dew"),
            "measured liquid": Trace(1 - rows["x_CO2_molfrac"], rows["p_liq_kPa"] / 100, "measured"),
            "measured vapour": Trace(1 - rows["y_CO2_molfrac"], rows["p_vap_kPa"] / 100, "measured"),
        }
        x, bar = series["measured liquid"]
        error = 100 * np.abs(np.interp(x, diagram.x, diagram.P / 1e5) / bar - 1).mean()
        readout = {"measured points": f"{len(rows)}", "mean error in bubble P (%)": f"{error:.2f}"}
        # Each isotherm gets axes of its own, as the warmest spans a tenth of the coldest.
        margin, widest = 0.3 * np.ptp(bar), series["measured vapour"][0].max()
        axes = replace(frame, xlim=(0, 1.4 * widest), ylim=(bar.min() - margin / 3, bar.max() + margin))
        return Frame(series, readout, axes=axes)

    frame = Axes("CH4 (mol/mol)", "P (bar)")
    return Explorer(
        "CH4 + CO2: calculated, and measured by Petropoulou et al.",
        frame,
        view,
        stops={"kij": np.arange(-2, 11) / 50, "isotherm": ["298", "303"]},
        kij=slider("kij (no unit)", 0, -0.05, 0.25, 0.005),
        isotherm=choice("T (K)", "293", ["293", "298", "303"]),
    )


def gibbs_tangent(binary: Any, T: float, P: float) -> Picture:
    """G against composition by a cubic, for a feed of two components that splits."""
    names, split = binary.mixture.names, flash(binary, T, P)
    frame = small_frame(
        f"Gibbs energy at {T:g} K and {P / 1e5:g} bar, calculated with {binary.name}",
        xlabel=f"{names[0]} (mol/mol)",
        ylabel="G/RT, less that of the unmixed fluids",
        xmargin=0,
        ymargin=0.12,
    )

    def potentials(w: float) -> Any:
        """Each component's chemical potential over RT, in one phase with this much of the first."""
        phase = model(binary.name, Mixture(dict(zip(names, (w, 1 - w)))), kij=binary.kij[0, 1]).state(
            T, P, "single"
        )
        return np.log(np.array([w, 1 - w]) * phase.fugacity_coefficients)

    unmixed = np.array([potentials(1 - 1e-9)[0], potentials(1e-9)[1]])

    def tangent(touching: float, w: Any) -> Any:
        first, second = potentials(touching) - unmixed
        return w * first + (1 - w) * second

    w, z, x, y = np.linspace(0.002, 0.998, 125), binary.mixture.fractions[0], split.x[0], split.y[0]
    frame.plot(w, [tangent(each, each) for each in w], "k", label="one phase")
    frame.plot(w, tangent(z, w), "--", color=MARK, label="tangent at the feed")
    frame.plot(w, tangent(x, w), ":", color=LIQUID, label="common tangent")
    for label, at, shift in (("x", x, -11), ("z", z, 11), ("y", y, 11)):
        frame.plot(at, tangent(at, at), "ko")
        say(frame, label, (at, tangent(at, at)), (0, shift))
    arrow(frame, (x, tangent(z, x)), (x, tangent(x, x)))
    say(frame, "D < 0", (x, (tangent(z, x) + tangent(x, x)) / 2), (22, 0), MARK)
    return finished(
        frame,
        f"Gibbs energy against the fraction of {names[0]}. The curve has two hollows, and dips below its"
        f" tangent at the feed, {z:.2f}. One straight line touches it at both {x:.2f} and {y:.2f}.",
        legend="upper right",
    )


def flash_drum(binary: Model, T: float, P: float) -> Picture:
    """The streams round a drum, for a feed that splits."""
    frame = small_frame(
        f"A flash drum, calculated with {binary.name}", xlim=(0, 10), ylim=(0, 7.5), aspect="equal"
    )
    split = flash(binary, T, P)
    beta, name = split.vapor_fraction, binary.mixture.names[0]
    frame.set_axis_off()
    drum = frame.add_patch(FancyBboxPatch((4, 2.3), 0.6, 2.9, "round, pad=0.8", fill=False, linewidth=2))
    frame.fill_between([3, 6], 1, 2.9, color=LIQUID, alpha=0.3).set_clip_path(drum)
    say(frame, f"T = {T:g} K\nP = {P / 1e5:g} bar", (4.3, 4.4))
    streams = {
        f"feed: 1 mol\nz = {binary.mixture.fractions[0]:.3f} {name}": ([0, 0, 3.2], [3.7] * 3, "black"),
        f"vapour: β = {beta:.3f} mol\ny = {split.y[0]:.3f} {name}": ([4.3, 4.3, 9.8], [6, 6.5, 6.5], VAPOUR),
        f"liquid: 1 − β = {1 - beta:.3f} mol\nx = {split.x[0]:.3f} {name}": (
            [4.3, 4.3, 9.8],
            [1.5, 1, 1],
            LIQUID,
        ),
    }
    for label, (across, up, color) in streams.items():
        frame.plot(across[:2], up[:2], color=color, linewidth=2)
        arrow(frame, (across[1], up[1]), (across[2], up[2]), color)
        say(frame, label, (across[2] - 1.7, up[2]), (0, 20), color)
    amounts = "; ".join(label.replace("\n", ", ") for label in streams)
    return finished(
        frame,
        f"The feed enters a drum at its side. Vapour leaves at the top, and liquid at the bottom. {amounts}.",
    )


def lever_rule(
    binary: Model, T: float, P: float, raoult_k: Callable[[Any, float], Any] | None = None
) -> Picture:
    """The T-x-y diagram of two components, with a feed's tie line, and the curves that `raoult_k(T, P)` gives."""
    frame = small_frame(
        f"T-x-y diagram at {P / 1e5:g} bar, calculated",
        xlabel=f"{binary.mixture.names[0]} (mol/mol)",
        ylabel="T (K)",
        xlim=(0, 1),
    )
    loop, split = txy(binary, P), flash(binary, T, P)
    z, x, y, beta = binary.mixture.fractions[0], split.x[0], split.y[0], split.vapor_fraction
    frame.fill([*loop.x, *loop.y[::-1]], [*loop.T, *loop.T[::-1]], color=PALE)
    frame.plot(loop.x, loop.T, LIQUID, label=f"liquid, by {binary.name}")
    frame.plot(loop.y, loop.T, "--", color=VAPOUR, label=f"vapour, by {binary.name}")
    if raoult_k:
        kelvin = np.linspace(loop.T.min() - 2, loop.T.max() + 2, 200)
        light, heavy = raoult_k(kelvin[:, None], P).T
        liquid = (1 - heavy) / (light - heavy)  # so that the vapour's fractions sum to 1
        frame.plot(liquid, kelvin, "k:", label="both, by Raoult's law")
        frame.plot(light * liquid, kelvin, "k:")
    for start, end, label, color in ((x, z, "β", VAPOUR), (z, y, "1 − β", LIQUID)):
        arrow(frame, (start, T), (end, T), color, "<|-|>")
        say(frame, label, ((start + end) / 2, T), (0, -13), color)
    frame.plot([x, z, y], [T] * 3, "ko", markersize=4)
    for label, at in (("x", x), ("z", z), ("y", y)):
        say(frame, label, (at, T), (3, 10))
    return finished(
        frame,
        "Temperature against composition. The bubble and dew points enclose the two-phase region. A level line"
        f" at {T:g} K joins the liquid, {x:.2f}, to the vapour, {y:.2f}. The feed, {z:.2f}, lies {beta:.2f}"
        " of the way along it, which is the vapour fraction.",
        legend="lower left",
    )
