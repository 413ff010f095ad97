"""`chart`, as copied lessons call it: the words of a label choose how its series is drawn."""

import re
from typing import Any

from ..plots.charts import Axes, Picture, Series, line_chart
from ..plots.style import MODEL_STYLES, Trace

KINDS = {
    "outside": "^outside",
    "printed": "printed",
    "measured": "measured",
    "stand-in": "^stand-in",
    "two-phase": "two-phase",
    "area": "^area",
    "your point": "^your point$",
    "pointer": r"\b(points?|roots|steps|cricond\w+)\b",
}


def chart(title: str, series: Series, axes: Axes, *size: float) -> Picture:
    def guessed(label: str, x: Any, y: Any) -> Trace:
        kind = next((kind for kind, pattern in KINDS.items() if re.search(pattern, label)), "line")
        return Trace(x, y, kind, "".join(re.findall(rf"\b({'|'.join(MODEL_STYLES)})\b", label)[:1]))

    return line_chart(title, {label: guessed(label, *xy) for label, xy in series.items()}, axes, *size)
