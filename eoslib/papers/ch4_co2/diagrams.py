"""The two figures of Manuel et al. that are no charts: the algorithm and the calculator."""

from itertools import pairwise
from typing import Any

import pandas as pd
from matplotlib.patches import FancyArrowPatch

from ...plots.charts import Picture, new_figure
from ...plots.style import typeset


def algorithm_figure() -> Picture:
    """Figure 1, redrawn from the paper's description of its method."""
    title = "Figure 1. The calculator's algorithm, redrawn from the paper's text"
    figure = new_figure(title, height=5)
    frame = figure.add_subplot(xlim=(0, 1), ylim=(0, 1))
    frame.set_axis_off()
    steps = {
        "input": (0.5, 0.96, "Choose two components, a mole fraction, T and P"),
        "data": (0.5, 0.82, "Look up Tc, Pc and ω"),
        "mix": (0.25, 0.62, "vdW, SRK: a and b for\neach component,\nand then mix them"),
        "kay": (0.75, 0.62, "Virial: B and C from Tr\nand ω (the paper states\nno mixing rule)"),
        "newton": (0.25, 0.38, "Newton-Raphson on\nthe cubic in V, taking\nthe largest root"),
        "series": (0.75, 0.38, "Z from the series"),
        "Z": (0.5, 0.18, "V and Z = PV/RT"),
        "out": (0.5, 0.04, "Changes in S, U, H, G and A, by Maxwell's relations"),
    }
    box = {"boxstyle": "round,pad=0.4", "facecolor": "0.95"}
    boxes = {
        key: frame.text(x, y, typeset(text)["text"], ha="center", va="center", bbox=box).get_bbox_patch()
        for key, (x, y, text) in steps.items()
    }
    look: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 14, "color": "black", "zorder": 4}
    for route in (["input", "data", "mix", "newton", "Z", "out"], ["data", "kay", "series", "Z"]):
        for a, b in pairwise(route):
            frame.add_patch(
                FancyArrowPatch(steps[a][:2], steps[b][:2], patchA=boxes[a], patchB=boxes[b], **look)
            )
    return Picture(figure, title)


def calculator_figure(table: pd.DataFrame) -> Picture:
    """Figure 2: a still of the calculator's output."""
    title = (
        "Figure 2. The calculator for 32 % CH4 + 68 % CO2 at 296.15 K and 15 bar\n"
        "(calculated; the energies are residuals at equal T and P)"
    )
    figure = new_figure(title, 6.0, 2.8)
    frame = figure.add_subplot()
    frame.set_axis_off()
    cells = [
        [label, *(f"{value:.4f}" if label == "Z" else f"{value:.2f}" for value in row)]
        for label, row in table.iterrows()
    ]
    drawn = frame.table(cells, colLabels=["", *table.columns], colColours=["0.9"] * 4, bbox=(0, 0, 1, 1))  # type: ignore[arg-type]
    drawn.auto_set_font_size(False)
    drawn.set_fontsize(8.5)
    series = [(str(name), (table.index, values)) for name, values in table.items()]
    return Picture(figure, title, series=series, headings=("quantity", "value"))
