"""The diagrams that an envelope, a P-x-y result and a T-x-y result draw of themselves, in K and bar."""

from typing import Any, NamedTuple

import numpy as np

from .charts import Axes, Series, draw_series
from .style import Trace, typeset

OUR_TITLE = "diagram title"


def landmarks(env: Any) -> dict[str, Any]:
    return {
        "critical point": env.critical,
        "cricondentherm": env.cricondentherm,
        "cricondenbar": env.cricondenbar,
    }


def landmark_texts(env: Any) -> dict[str, str]:
    return {
        name: f"{point.T:.1f} K, {point.P / 1e5:.1f} bar" if point else "none found"
        for name, point in landmarks(env).items()
    }


def pen_lifted(values: Any, pieces: tuple[slice, ...]) -> Any:
    return np.insert(values.astype(float), [piece.stop for piece in pieces[:-1]], np.nan)


def envelope_series(env: Any) -> dict[str, tuple[Any, Any]]:
    T, P, dew = (pen_lifted(values, env.pieces) for values in (env.T, env.P / 1e5, env.dew))
    bubble = (dew == 0) | (np.append(dew[1:], np.nan) == 0)  # one more point closes the gap at the critical
    series: dict[str, tuple[Any, Any]] = {
        "dew line": Trace(T, np.where(dew == 1, P, np.nan), "dew"),
        "bubble line": Trace(T, np.where(bubble, P, np.nan), "bubble"),
    }
    for label, point in landmarks(env).items():
        series[label] = Trace([point.T] if point else [], [point.P / 1e5] if point else [], "pointer")
    return series


class Diagram(NamedTuple):
    title: str
    series: Series
    axes: Axes
    source: str  # what tells it from another on the same axes


def of_envelope(env: Any) -> Diagram:
    title = f"Phase envelope, calculated with {env.model_name}"
    title += "" if env.looks_whole else "; open or incomplete"
    if env.missing_phases:
        title += f". Along part of it, {'; '.join(env.missing_phases)}"
    series = {
        label if np.isfinite(trace[1]).any() else f"{label}: none found": trace
        for label, trace in envelope_series(env).items()
    }
    return Diagram(title, series, Axes("T (K)", "P (bar)"), env.model_name)


def of_pxy(loop: Any) -> Diagram:
    return _of_binary(loop, f"{loop.T:g} K", loop.P / 1e5, "P (bar)")


def of_txy(loop: Any) -> Diagram:
    return _of_binary(loop, f"{loop.P / 1e5:g} bar", loop.T, "T (K)")


def _of_binary(loop: Any, held: str, heights: Any, label: str) -> Diagram:
    title = f"{' + '.join(loop.names)} at {held}, calculated with {loop.model_name}"
    title += "" if loop.complete else "; incomplete"
    x, y, heights = (pen_lifted(values, loop.pieces) for values in (loop.x, loop.y, heights))
    series = {"liquid, x": Trace(x, heights, "bubble"), "vapour, y": Trace(y, heights, "dew")}
    return Diagram(title, series, Axes(f"{loop.names[0]} (mol/mol)", label), f"{loop.model_name}, {held}")


def draw_on(frame: Any, diagram: Diagram) -> Any:
    """Onto the user's own matplotlib axes, or onto new ones from pyplot. Each diagram there has one colour."""
    if frame is None:
        from matplotlib import pyplot

        frame = pyplot.figure().add_subplot()
    colours = {str(line.get_color()) for line in frame.lines}
    source = diagram.source.replace("$", r"\$")  # a model's name is no formula
    labels = [line.get_label() for line in frame.lines]
    for label, line in draw_series(frame, diagram.series, diagram.axes).items():
        line.set_color(f"C{len(colours)}")
        if np.isfinite(line.get_ydata()).any() and label not in labels:  # a landmark is explained once
            line.set_label(label if line.get_linestyle() == "None" else f"{label} ({source})")
    if not (colours or frame.get_title()):
        frame.title.set(wrap=True, fontsize=11, gid=OUR_TITLE)
        frame.title.set(**typeset(diagram.title))
    elif frame.title.get_gid() == OUR_TITLE:  # it spoke of the first diagram alone
        frame.title.set_text("Calculated")
    frame.legend(fontsize=9)
    return frame
