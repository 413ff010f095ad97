"""How a P-h, T-s or P-v chart is drawn: in K, bar and kJ, with each family of lines as one series."""

from typing import Any

import numpy as np

from .charts import Axes, draw_series, set_scales
from .diagrams import Diagram
from .style import Trace, typeset

# For each row of a path: its symbol, its unit, that unit's size, and the kind of line on which it is constant.
ROWS = (
    ("P", "bar", 1e5, "isobar"),
    ("T", "K", 1, "isotherm"),
    ("h", "kJ/kg", 1e3, "isenthalp"),
    ("s", "kJ/kg·K", 1e3, "isentrope"),
    ("v", "m³/kg", 1, "isochore"),
    ("quality", "by mass", 1, "quality"),
)
SYMBOLS = [symbol for symbol, *_ in ROWS]
HEADINGS = [f"{symbol} ({unit})" for symbol, unit, *_ in ROWS]
LOGARITHMIC = "P", "v"
MOST_NAMES = 3  # of components, in a title


def of_chart(chart: Any) -> Diagram:
    up, across = map(SYMBOLS.index, chart.kind.split("-"))

    def xy(path: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return path[across] / ROWS[across][2], path[up] / ROWS[up][2]

    series: dict[str, Trace] = {}
    for row, lines in chart.lines.items():
        labels = [(_words(row, value), *xy(line)) for value, line in lines.items()]
        if labels:
            family = np.hstack(
                [np.pad(line, ((0, 0), (0, 1)), constant_values=np.nan) for line in lines.values()]
            )
            series[HEADINGS[row]] = Trace(*xy(family), ROWS[row][3], labels=labels)
    shown = [np.array(trace) for trace in series.values()]

    is_bubble, is_dew = chart.dome[-1] == 0, chart.dome[-1] == 1
    # One more point closes the gap at the critical point.
    is_bubble |= np.roll(is_bubble, -1) | np.roll(is_bubble, 1)
    series["bubble line"] = Trace(*xy(np.where(is_bubble, chart.dome, np.nan)), "bubble")
    series["dew line"] = Trace(*xy(np.where(is_dew, chart.dome, np.nan)), "dew")
    series["critical point"] = Trace(*xy(chart.critical), "pointer")
    series = {label: trace for label, trace in series.items() if np.isfinite(trace[0]).any()}
    for label, path, ends in chart.processes:
        series[label], series[f"{label}: its states"] = Trace(*xy(path), "process"), Trace(*xy(ends), "state")
        shown.append(np.array(xy(path)))

    names = chart.model.mixture.names
    fluid = " + ".join(names[:MOST_NAMES]) + f" + {len(names) - MOST_NAMES} more" * (len(names) > MOST_NAMES)
    scales = ["log" if SYMBOLS[row] in LOGARITHMIC else "linear" for row in (across, up)]
    xlim, ylim = ((np.nanmin(values), np.nanmax(values)) for values in np.hstack(shown))
    axes = Axes(HEADINGS[across], HEADINGS[up], xlim, ylim, scales[0], scales[1])
    return Diagram(f"{chart.kind} chart of {fluid}, calculated with {chart.model.name}", series, axes, "")


def _words(row: int, value: float) -> str:
    """h and s get their symbols, as a bare minus sign would pass for a dash of the line."""
    number = f"{round(value / ROWS[row][2], 9):zg}".replace("-", "−")
    return f"{SYMBOLS[row]} = {number}" if SYMBOLS[row] in ("h", "s") else number


def draw_chart_on(frame: Any, diagram: Diagram) -> Any:
    """Onto the user's own matplotlib axes, or onto new ones from pyplot."""
    if frame is None:
        from matplotlib import pyplot

        frame = pyplot.figure(figsize=(8.4, 6), layout="constrained").add_subplot()
    lines = draw_series(frame, diagram.series, diagram.axes)
    set_scales(frame, diagram.axes)
    if not frame.get_title():
        frame.title.set(fontsize=11, **typeset(diagram.title))
    for text in frame.legend(lines.values(), lines, loc="upper left", fontsize=8).get_texts():
        text.set(**typeset(text.get_text()))
    return frame
