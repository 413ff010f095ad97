"""What the lessons' sliders and diagrams share. A slider's view is a plain function from its values to a Frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...equilibrium.flash_result import Flash
from ...models.base import Model
from ...numerics.arrays import Array
from ...plots import Trace
from ...plots.charts import Picture, new_figure
from ...properties.one_phase import phase_word

PAPER_VALUES = "Reset to the paper's values"
MARK, PALE = "#882255", "#e8e8e8"


def phase_lines(f: Flash) -> dict[str, str]:
    """The readout's lines on the phase."""
    if f.reason:
        return {"phase, by PR": f"none, as {f.reason}"}
    liquid = f"{100 * (1 - f.vapor_fraction):.2f}" if f.two_phase else ""
    lines = {"phase, by PR": phase_word(f.phase), "liquid (mol %)": liquid, "caution": f.caution}
    return {name: text for name, text in lines.items() if text}


def out_of_range(models: Mapping[str, Model], T: float, P: float) -> list[str]:
    Z = {name: m.state([T], P, "single", errors="mask").Z.filled(np.nan).item() for name, m in models.items()}
    names = [name for name, m in models.items() if not m.range.holds_at(T, P, Z[name])]
    return [f"Outside its range at this T and P: {', '.join(names)}"] if names else []


def number_text(value: Any, digits: int, unit: str = "") -> str:
    return "no root" if np.ma.is_masked(value) or np.isnan(value) else f"{value:.{digits}f}{unit}"


def band(x: Array, y: Array, two_phase: Array) -> Trace:
    return Trace(x, np.where(two_phase, y, np.nan), "two-phase")


def your_point(x: float, y: float) -> dict[str, Any]:
    return {"your point": Trace([x], [y], "your point")}


def small_frame(title: str, size: tuple[float, float] = (5.6, 4.2), **axes: Any) -> Any:
    """Matplotlib's axes, with these settings, for a diagram that is drawn by hand."""
    return new_figure(title, *size).add_subplot(label=title, **axes)


def finished(frame: Any, shows: str, legend: str = "") -> Picture:
    """A `small_frame` as a picture. `shows` is for a screen reader, and `legend` is the corner for one."""
    if legend:
        frame.legend(frameon=False, loc=legend)
    return Picture(frame.figure, frame.get_label(), shows)


def say(frame: Any, text: str, at: Any, shift: tuple[float, float] = (0, 0), color: str = "black") -> None:
    """Centre a label `shift` points away from a place."""
    frame.annotate(text, at, shift, textcoords="offset points", ha="center", va="center", color=color)


def arrow(frame: Any, start: Any, end: Any, color: str = MARK, style: str = "-|>", width: float = 2) -> None:
    look = {"arrowstyle": style, "color": color, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    frame.annotate("", end, start, arrowprops=look)
