"""A page cannot calculate a chart. So an explorer's is worked out in advance at every stop of its controls,
and a still one is drawn twice: as it stands, and for a phone.
"""

import html
import json
import math
from base64 import b64encode
from itertools import product
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.colors import to_hex
from matplotlib.ticker import LogLocator, MaxNLocator

from ...errors import InputError
from ...plots import Axes
from ...plots.charts import Picture, Series, draw_chart
from ...plots.saving import SCREEN_DPI, for_print
from ...plots.sliders import SIZE, Explorer, Fractions, isolines
from ...plots.style import styles, subscripted
from ...report.page import Section

MIME = "application/vnd.eoslib.explorer+json"
PHONE_MM = 80  # across a phone of 360 px, a figure of this width has no text below 10 px


def _control(control: Any, stops: Any) -> tuple[dict[str, Any], list[Any]]:
    """How the page shows a control, and the value that each of its stops passes to the view."""
    shown = control.sliders[stops[0]] if isinstance(control, Fractions) else control
    if isinstance(control, Fractions):
        start = control.value[stops[0]]
        options = sorted({start, *stops[1]})
        values = [control.with_fraction(stops[0], fraction) for fraction in options]
    else:
        start = control.value
        values = options = sorted({start, *stops})
    kind = "checkbox" if isinstance(start, bool) else "select" if isinstance(start, str) else "range"
    texts = [f"{round(option, 3):g}" if kind == "range" else str(option) for option in options]
    return {"label": shown.description, "kind": kind, "stops": texts, "start": options.index(start)}, values


def _numbers(values: Any) -> list[float | None]:
    filled: Any = np.ma.asarray(values, dtype=float).filled(np.nan)
    return [float(f"{value:.5g}") if math.isfinite(value) else None for value in filled.tolist()]


def _axis(label: str, limits: Any, scale: str) -> dict[str, Any]:
    locator = LogLocator(subs=(1, 2, 5)) if scale == "log" else MaxNLocator(5, steps=[1, 2, 5, 10])
    inside = [tick for tick in _numbers(locator.tick_values(*limits)) if limits[0] <= tick <= limits[1]]
    return {"label": subscripted(label), "limits": _numbers(limits), "ticks": inside, "log": scale == "log"}


def _line_labels(series: Series, axes: Axes) -> list[list[Any]]:
    """The words, colour, x, y and angle of each isoline's label, as a notebook would place it."""
    if not isolines(series):
        return []
    figure, _ = draw_chart("", series, axes, *SIZE)
    figure.draw_without_rendering()
    return [
        [text.get_text(), to_hex(text.get_color()), *_numbers([*text.get_position(), text.get_rotation()])]
        for text in figure.axes[0].texts
        if text.get_visible()
    ]


def _style(style: dict[str, Any]) -> dict[str, Any]:
    width, dashes = style.get("linewidth", 1.5), style.get("linestyle")
    return {
        "colour": to_hex(style["color"]),
        "width": 1.2 * width,
        "dashes": " ".join(f"{1.2 * width * dash:.3g}" for dash in dashes[1])
        if isinstance(dashes, tuple)
        else "",
        "opacity": style.get("alpha", 1),
        "shape": style.get("marker") or ("area" if style.get("fill") else "line"),
    }


def tabulate(explorer: Explorer) -> dict[str, Any]:
    """A frame for each combination of stops, the last control varying fastest.

    A frame is a list of indices into `pool`, which holds each distinct value once: its axes with the isolines'
    labels, its readout, its notices, and then the x and y of each series.
    """
    controls = {name: _control(explorer.controls[name], stops) for name, stops in explorer.stops.items()}
    settings = product(*(values for _, values in controls.values()))
    shown = [explorer.evaluate(**explorer.values() | dict(zip(controls, values))) for values in settings]
    looks: dict[str, dict[str, Any]] = {}
    for frame in (explorer.frame, *shown):  # a series keeps the look that it has where it first appears
        looks |= {label: look for label, look in styles(frame.series).items() if label not in looks}
    labels = sorted(looks, key=lambda label: looks[label].get("zorder", 2))  # a band lies under its curve
    frames, pool = [], dict[str, int]()
    placed = {}  # each set of labels is placed once
    for frame in shown:
        axes = frame.axes or explorer.axes
        if (lines := isolines(frame.series)) not in placed:
            placed[lines] = _line_labels(frame.series, axes)
        across, up = _axis(axes.xlabel, axes.xlim, axes.xscale), _axis(axes.ylabel, axes.ylim, axes.yscale)
        parts: list[Any] = [[across, up, placed[lines]], frame.text(), " ".join(frame.notices)]
        parts += [_numbers(column) for label in labels for column in frame.series.get(label, ([], []))]
        frames.append([pool.setdefault(json.dumps(part), len(pool)) for part in parts])
    return {
        "title": subscripted(explorer.title),
        "controls": [shown for shown, _ in controls.values()],
        "series": [{"label": subscripted(label)} | _style(looks[label]) for label in labels],
        "pool": [json.loads(text) for text in pool],
        "frames": frames,
    }


def for_any_screen(picture: Picture) -> str:
    """The picture as HTML. A narrow screen gets the layout for a journal's column, whose words stay readable."""
    try:
        column = for_print(picture, PHONE_MM, title=True)
        column.set_dpi(SCREEN_DPI)
    except InputError:  # a figure that cannot be made so narrow must not stop the whole site
        column = picture.figure
    wide, narrow = (b64encode(each.png).decode() for each in (picture, Picture(column, picture.title)))
    return (
        f'<picture><source media="screen and (max-width: 47.5em)" srcset="data:image/png;base64,{narrow} 1.5x">'
        f'<img alt="{html.escape(picture.description)}" src="data:image/png;base64,{wide}"></picture>'
    )


def tabulate_when_shown() -> None:
    """In this kernel, have each explorer put its table in its cell's output, and each picture its HTML."""
    Explorer._ipython_display_ = lambda self: display({MIME: tabulate(self)}, raw=True)  # type: ignore[method-assign]
    Picture._repr_png_ = lambda self: (self.png, {"html": for_any_screen(self)})  # type: ignore[method-assign]
    Section.picture = lambda self, picture: self.parts.append(for_any_screen(picture))  # type: ignore[method-assign]
