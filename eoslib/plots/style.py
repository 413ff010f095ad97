"""How a series is drawn follows from its label, so a model looks the same in every figure.

Each model has its own dashes and marker as well as its colour, so that figures read in grey.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

DOT, DASH, DASH_DOT, LONG, DASH_DOT_DOT = (1, 1.5), (4, 2), (5, 1.5, 1, 1.5), (9, 2), (5, 1.5, 1, 1.5, 1, 1.5)
SOLID = ()
MODEL_STYLES: dict[str, tuple[str, tuple[float, ...], str]] = {
    "GERG-2008": ("#000000", SOLID, "*"),
    "ideal": ("#777777", DOT, "o"),
    "Z factor": ("#8c6d31", LONG, "X"),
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
_OTHER_COLOURS = "#332288", "#44aa99", "#882255", "#bbaa44", "#117733", "#aa4499", "#555555"
_DASHES: tuple[tuple[float, ...], ...] = SOLID, DASH, DOT, DASH_DOT, LONG, DASH_DOT_DOT, (2, 3)
_VARIANT_DASHES = (6, 1, 1, 1, 1, 1, 1, 1), (1, 3), (14, 2, 3, 2)  # for a model's second line, and so on
_MARKERS = "os^Dv<>"
_MODEL = re.compile(rf"\b({'|'.join(MODEL_STYLES)})\b")


def model_label(name: str) -> str:
    """A model's name for a legend or table, marked if its coefficients are this project's fit."""
    return f"{name} (our fit)" if name in ("BWR", "RKB") else name


def styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Line properties by label. Words in the label choose the kind of mark:

    printed: hollow markers; measured: filled markers; stand-in or two-phase: a broad pale band;
    point, roots or steps: large markers; anything else is calculated, and is a line.
    """
    seen: Counter[str] = Counter()
    chosen: dict[str, Any] = {}
    for label in labels:
        match = _MODEL.search(label)
        kind = next((k for k in ("printed", "measured", "stand-in", "two-phase") if k in label), "")
        kind = kind or ("point" if re.search(r"\b(points?|roots|steps|cricond\w+)\b", label) else "line")
        family = f"{match[1] if match else ''} {kind}"
        repeat = seen[family]
        seen[family] += 1
        colour, dashes, marker = _OTHER_COLOURS[repeat % 7], _DASHES[repeat % 7], _MARKERS[repeat % 7]
        if match:
            colour, own_dashes, marker = MODEL_STYLES[match[1]]
            dashes = [own_dashes, *_VARIANT_DASHES][repeat % 4]
        markers = {"linestyle": "none", "marker": marker, "color": colour if match else "black", "zorder": 3}
        chosen[label] = {
            "line": (
                {"color": colour, "linestyle": (0, dashes) if dashes else "-", "linewidth": 1.6}
                | ({"linewidth": 2.6, "zorder": 1.8} if colour == "#000000" else {})
            ),  # the reference lies beneath
            "printed": markers | {"markerfacecolor": "white", "markersize": 6},
            "measured": markers | {"markersize": 4},
            "point": (
                markers | {"markersize": 7, "markeredgecolor": "white", "markeredgewidth": 0.7, "zorder": 4}
            ),
            "stand-in": {"color": "black", "alpha": 0.3, "linewidth": 6, "zorder": 1},
            "two-phase": {
                "color": "black",
                "alpha": 0.17,
                "linewidth": 11,
                "solid_capstyle": "butt",
                "zorder": 1,
            },
        }[kind]
    return chosen
