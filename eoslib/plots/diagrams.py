"""The diagrams that an envelope and a P-x-y result draw of themselves, in K and bar."""

from typing import Any

import numpy as np

from .charts import Axes, Series, draw_series
from .style import typeset

Diagram = tuple[str, Series, Axes]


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
        "dew line": (T, np.where(dew == 1, P, np.nan)),
        "bubble line": (T, np.where(bubble, P, np.nan)),
    }
    for label, point in landmarks(env).items():
        series[label] = ([point.T], [point.P / 1e5]) if point else ([], [])
    return series


def of_envelope(env: Any) -> Diagram:
    title = f"Phase envelope, calculated with {env.model_name}"
    if not env.complete:
        title += "; open or incomplete"
    drawn = {label: (T, P) for label, (T, P) in envelope_series(env).items() if np.isfinite(P).any()}
    return title, drawn, Axes("T (K)", "P (bar)")


def of_pxy(loop: Any) -> Diagram:
    title = f"{' + '.join(loop.names)} at {loop.T:g} K, calculated with {loop.model_name}"
    x, y, bar = (pen_lifted(values, loop.pieces) for values in (loop.x, loop.y, loop.P / 1e5))
    series = {"liquid, x": (x, bar), "vapour, y": (y, bar)}
    axes = Axes(f"{loop.names[0]} (mol/mol)", "P (bar)")
    return title if loop.complete else f"{title}; incomplete", series, axes


def draw_on(frame: Any, diagram: Diagram) -> Any:
    """Onto the user's own matplotlib axes, or onto new ones from pyplot."""
    if frame is None:
        from matplotlib import pyplot

        frame = pyplot.figure().add_subplot()
    title, series, axes = diagram
    for label, line in draw_series(frame, series, axes).items():
        line.set_label(label)
    frame.title.set(**typeset(title), wrap=True)
    frame.legend()
    return frame
