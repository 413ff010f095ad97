"""Line charts, from a dict of labelled series."""

import io
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

from .labels import LineLabels
from .style import Trace, styles, subscripted, typeset

Series = Mapping[str, tuple[Any, Any]]
DPI = 100
HEIGHTS = [1], [1, 2.5]  # of one panel, and of two
LONG_LEGEND = 6  # entries
SAMPLE = 9  # the letters' worth of room that a legend gives to the sample of a line


@dataclass(frozen=True)
class Axes:
    """A chart's frame. Put the units in the labels."""

    xlabel: str
    ylabel: str
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    xscale: str = "linear"
    yscale: str = "linear"
    # The label of a series that lies far off this scale, and so gets a panel above the others.
    apart: str = ""


@dataclass
class Frame:
    """What a chart shows at one setting of its sliders."""

    series: Series = field(default_factory=dict)
    readout: Mapping[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    axes: Axes | None = None  # in place of the explorer's own

    def text(self) -> str:
        width = max(map(len, self.readout), default=0)
        return subscripted("\n".join(f"{name:{width}}  {value}" for name, value in self.readout.items()))


class Picture:
    """A finished figure, which a notebook shows as a PNG. `shows` describes it for a screen reader.

    `series` are the labels and the columns of what it draws, and `headings` name those columns.
    """

    narrower: Callable[[], "Picture"] | None = None  # the same with fewer panels to a row, for a narrow page

    def __init__(
        self,
        figure: Figure,
        title: str,
        shows: str = "",
        series: Iterable[tuple[str, tuple]] = (),
        headings: Sequence[str] = (),
    ) -> None:
        self.figure, self.title, self.series, self.headings = figure, title, list(series), headings
        self.description = " ".join(f"{title.rstrip('.')}. {shows}".split())

    def to_frame(self) -> Any:
        """A row for each point that is drawn, with its `series` and the `source` of its values."""
        import pandas as pd

        parts = []
        for label, columns in self.series:
            about = {
                "series": label,
                "source": columns.source if isinstance(columns, Trace) else "calculated",
            }
            parts.append(pd.DataFrame(about | dict(zip(self.headings, map(np.ravel, columns)))))
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()

    @cached_property
    def png(self) -> bytes:
        self.figure.canvas.draw()
        buffer = io.BytesIO()
        # A palette keeps the notebooks small.
        pixels(self.figure).quantize(method=Image.Quantize.MAXCOVERAGE).save(buffer, "png")
        return buffer.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        return self.png, {"alt": self.description}

    def __repr__(self) -> str:
        return f"<figure: {self.title}>"


def pixels(figure: Any) -> Image.Image:
    return Image.frombuffer("RGBA", figure.canvas.get_width_height(), figure.canvas.buffer_rgba()).convert(
        "RGB"
    )


def new_figure(title: str, width: float = 7.4, height: float = 4.8, layout: Any = "constrained") -> Figure:
    figure = Figure((width, height), DPI, layout=layout)
    FigureCanvasAgg(figure)
    figure.suptitle("", fontsize=11, wrap=True).set(**typeset(title))
    return figure


def draw_series(frame: Any, series: Series, axes: Axes) -> dict[str, Any]:
    """Label matplotlib's axes, and draw on them. Returns the lines."""
    frame.xaxis.label.set(**typeset(axes.xlabel))
    frame.yaxis.label.set(**typeset(axes.ylabel))
    frame.grid(color="0.9")
    frame.set_axisbelow(True)
    lines, placer = {}, frame.add_artist(LineLabels())
    for label, style in styles(series).items():
        trace: Any = series[label]
        lines[label] = (frame.fill if style.get("fill") else frame.plot)(*trace, **style)[0]
        for words, x, y in getattr(trace, "labels", ()):
            placer.add(words, x, y, trace.kind, style["color"])
    return lines


def set_scales(frame: Any, axes: Axes) -> None:
    if axes.xscale != frame.get_xscale():  # setting it would turn names along the axis into numbers
        frame.set_xscale(axes.xscale)
    frame.set_yscale(axes.yscale)
    frame.set(xlim=axes.xlim, ylim=axes.ylim)
    for axis, limits in ((frame.xaxis, frame.get_xlim()), (frame.yaxis, frame.get_ylim())):
        if axis.get_scale() == "log":  # plain numbers, not powers of ten; side by side, fewer of them fit
            digits = (1,) if axis is frame.xaxis and limits[1] > 300 * limits[0] else (1, 2, 5)
            axis.set(
                major_locator=LogLocator(subs=digits),
                major_formatter="{x:g}",
                minor_formatter=NullFormatter(),
            )


def draw_chart(title: str, series: Series, axes: Axes, *size: float) -> tuple[Figure, dict[str, Any]]:
    figure = new_figure(title, *size)
    panels = figure.subplots(
        1 + bool(axes.apart), sharex=True, squeeze=False, height_ratios=HEIGHTS[bool(axes.apart)]
    )
    frame = panels[-1, 0]
    lines = draw_series(frame, {label: xy for label, xy in series.items() if label != axes.apart}, axes)
    if axes.apart:
        lines |= draw_series(panels[0, 0], {axes.apart: series[axes.apart]}, Axes("", "its own scale"))
    set_scales(frame, axes)
    # Below the axes, a legend can cover nothing. A long one is wrapped into two columns, to leave the chart its room.
    letters = int(14 * figure.get_figwidth())  # that fit across the figure
    room = letters // 2 - SAMPLE
    labels = [
        textwrap.fill(label, room, break_on_hyphens=False) if len(lines) > LONG_LEGEND else label
        for label in lines
    ]
    longest = max((len(part) for label in labels for part in label.splitlines()), default=0)
    columns = max(1, min(len(lines), 4, letters // (longest + SAMPLE)))
    legend = figure.legend(
        lines.values(),
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=9,
        handlelength=3.5,
    )
    for text in legend.get_texts():
        text.set(**typeset(text.get_text()))
    return figure, lines


def line_chart(title: str, series: Series, axes: Axes, *size: float) -> Picture:
    """Draw {label: (x, y)}. For anything but a plain line, give a `Trace` in place of the pair."""
    shows = f"A chart of {axes.ylabel} against {axes.xlabel}. It shows: {'; '.join(series)}."
    return Picture(
        draw_chart(title, series, axes, *size)[0], title, shows, series.items(), (axes.xlabel, axes.ylabel)
    )
