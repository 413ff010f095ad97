"""How each series is drawn. A model looks the same in every figure, and so do printed and measured values.

Each model has its own dashes and marker as well as its colour, so that figures read in grey.
"""

import re
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..models.labels import OURS, short_label

DOT, DASH, DASH_DOT, LONG, DASH_DOT_DOT = (1, 1.5), (4, 2), (5, 1.5, 1, 1.5), (9, 2), (5, 1.5, 1, 1.5, 1, 1.5)
SOLID = ()
MODEL_STYLES: dict[str, tuple[str, tuple[float, ...], str]] = {
    "GERG-2008": ("#000000", SOLID, "*"),
    "ideal": ("#777777", DOT, "o"),
    "Z factor": ("#8c6d31", LONG, "X"),
    "PR-Peneloux": ("#003f6b", (6, 1.5), "d"),
    "SRK-Peneloux": ("#8a3d00", (2, 1, 6, 1), "H"),
    "BWRS": ("#e7298a", (10, 2, 1, 2), "8"),
    "Standing-Katz": ("#66a61e", (6, 2, 3, 2), "X"),
    "vdW": ("#e69f00", DASH_DOT, "s"),
    "RK": ("#009e73", DASH_DOT_DOT, "^"),
    "SRK": ("#d55e00", DASH, "v"),
    "PR": ("#0072b2", SOLID, "D"),
    "RKB": ("#cc79a7", (2, 1), "P"),
    "virial": ("#7b3294", (8, 2, 2, 2), "p"),
    "BWR": ("#a50f15", (3, 4), "h"),
    "Lee-Kesler": ("#56b4e9", (12, 3), "<"),
    "Zagoruchenko": ("#999933", (1, 1, 1, 1, 1, 4), ">"),
    "your equation": ("#ff5fa2", DASH, "o"),
}
# For the series that belong to no model, in turn.
_OTHERS = (
    ("#332288", SOLID, "o"),
    ("#44aa99", DASH, "s"),
    ("#882255", DOT, "^"),
    ("#b8960c", DASH_DOT, "D"),
    ("#117733", LONG, "v"),
    ("#aa4499", DASH_DOT_DOT, "<"),
    ("#555555", (2, 3), ">"),
)
# A model's second line, and so on, differs from its first in colour and width as well as in dashes.
_VARIANTS = ("#17becf", (1, 1), 2.6), ("#332288", (7, 2), 1.1), ("#117733", (3, 1, 1, 1), 2.2)
LIQUID, VAPOUR = "#0072b2", "#d55e00"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Trace(tuple):
    """A series' x and y, with the `model` whose colour it takes and the `kind` of mark that it gets.

    A "line" is calculated, and so are "slipped" (dotted), "bubble" and "dew". "printed" has hollow markers, and
    "measured" filled ones. "stand-in", "two-phase" and "outside" are broad bands, and "area" is shaded. "pointer"
    and "your point" are crossed strokes that mark a place, and "choice" has rings round the points of a curve.
    A chart has families of lines, such as "isotherm" and "quality", and on them a "process" and its "state" points.
    """

    kind: str
    model: str
    source: str  # "printed", "measured", "fitted" or "calculated"
    labels: Sequence[tuple[str, Any, Any]]  # of a family of lines: each one's words, x and y

    def __new__(
        cls, x: Any, y: Any, kind: str = "line", model: str = "", fitted: bool = False, labels: Sequence = ()
    ) -> "Trace":
        self = super().__new__(cls, (x, y))
        self.kind, self.model = kind, model if model in MODEL_STYLES else ""
        self.source = kind if kind in ("printed", "measured") else "fitted" if fitted else "calculated"
        self.labels = labels
        return self


def model_label(name: str) -> str:
    """A model's name for a legend or table, marked if this project supplied part of it."""
    return short_label(name, {}) if name in OURS else name


def subscripted(text: str) -> str:
    """CO2 as CO₂, and likewise the other formulas."""
    formula = r"\b(C\d*H\d+|CO2|N2|O2|H2[OS]?)\b"
    return re.sub(formula, lambda match: match[0].translate(_SUBSCRIPTS), text)


def typeset(text: str) -> dict[str, Any]:
    """Properties for a matplotlib Text, with real subscripts. A user's $ or \\ stays as it was typed."""
    if re.search(r"[$\\]", text):  # matplotlib's own wrapping would still parse it as a formula
        return {"text": textwrap.fill(text, 80), "parse_math": False, "wrap": False}
    symbols = r"\b([TP](?=[rc]\b)|k(?=ij\b))(\w+)"
    return {"text": re.sub(symbols, r"$\\mathregular{\1_{\2}}$", subscripted(text)), "parse_math": True}


def by_model(series: Mapping[str, tuple[Any, Any]]) -> dict[str, Any]:
    """Lines whose keys are the names of models, each in its model's style."""
    return {name: Trace(*xy, model=name) for name, xy in series.items()}


def styles(series: Mapping[str, tuple[Any, Any]]) -> dict[str, dict[str, Any]]:
    """matplotlib's line properties, by label. A plain pair of x and y is a line."""
    seen: Counter[tuple[str, str]] = Counter()
    chosen = {}
    for label, xy in series.items():
        kind, model = (xy.kind, xy.model) if isinstance(xy, Trace) else ("line", "")
        chosen[label] = _style(kind, model, seen[kind, model])
        seen[kind, model] += 1
    return chosen


def _style(kind: str, model: str, repeat: int) -> dict[str, Any]:
    """`repeat` counts the earlier series of the same kind and model."""
    (colour, dashes, marker), width = MODEL_STYLES.get(model, _OTHERS[repeat % 7]), 1.6
    if model and repeat:
        colour, dashes, width = _VARIANTS[(repeat - 1) % 3]
    line = {"color": colour, "linestyle": (0, dashes) if dashes else "-", "linewidth": width}
    band = {"color": "black", "solid_capstyle": "butt", "zorder": 1}
    marks = {"color": colour if model else "black", "linestyle": "none", "marker": marker, "zorder": 3}
    pointer = marks | {"marker": "x1+2"[repeat % 4], "markersize": 10, "markeredgewidth": 1.5, "zorder": 4}
    isoline = {"linewidth": 0.7, "zorder": 1.5}  # under its labels, which are under the dome
    kinds: dict[str, dict[str, Any]] = {
        # The reference is black, and lies beneath the others.
        "line": line | {"linewidth": 2.6, "zorder": 1.8} if colour == "#000000" else line,
        "slipped": line | {"linestyle": (0, DOT), "linewidth": 1.2},
        "bubble": line | {"color": LIQUID, "linestyle": "-"},
        "dew": line | {"color": VAPOUR, "linestyle": (0, DASH)},
        "stand-in": band | {"alpha": 0.3, "linewidth": 6},
        "two-phase": band | {"alpha": 0.17, "linewidth": 11},
        "outside": band | {"color": "#ff9800", "alpha": 0.18, "linewidth": 7},
        "area": {"color": ("#e69f00", "#56b4e9")[repeat % 2], "alpha": 0.45, "linewidth": 0, "fill": True},
        "printed": marks | {"markerfacecolor": "white", "markersize": 6},
        "measured": marks | {"markersize": 4.5},
        "choice": marks
        | {"marker": "os"[repeat % 2], "markerfacecolor": "none", "markersize": 9 + 4 * repeat},
        "pointer": pointer,
        "isotherm": isoline | {"color": "#b2182b"},
        "isobar": isoline | {"color": "#332288"},
        "isentrope": isoline | {"color": "#117733", "linestyle": (0, LONG)},
        "isenthalp": isoline | {"color": "#8c6d31", "linestyle": (0, LONG)},
        "isochore": isoline | {"color": "#7b3294", "linestyle": (0, DASH_DOT_DOT)},
        "quality": isoline | {"color": "0.35", "linestyle": (0, DOT)},
        "process": line | {"color": "black", "linewidth": 2.4, "zorder": 3},
        "state": marks | {"markersize": 6, "zorder": 4},
        "your point": pointer | {"color": "#c2185b"},
    }
    return kinds[kind]
