"""How a state or a flash shows itself in a notebook: as a table with units. Nothing here needs pandas."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .one_phase import phase_word
from .quantities import QUANTITIES, heading

ENDS = 5  # states shown from each end of a long table
PROPERTIES = "vapor_fraction", "Z", "density", "enthalpy", "entropy", "cp", "speed_of_sound", "joule_thomson"
SHOWN = "T", "P", "phase", "vapor_fraction", "water_fraction", "Z", "molar_volume", *PROPERTIES[2:], "caution"


def escape(text: object) -> str:
    # A lone element round each $ and \ stops a notebook's MathJax from reading them as a formula.
    return html.escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return escape(value)
    if np.isnan(value):
        return "–"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"


def table(caption: str, headings: Iterable[str], rows: Iterable[Sequence[Any]]) -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in headings)
    body = "".join(f"<tr>{''.join(f'<td>{_cell(value)}</td>' for value in row)}</tr>" for row in rows)
    return f"<table><caption>{escape(caption)}</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def ends(count: int) -> Any:
    """Which of so many states are shown."""
    return np.r_[:ENDS, count - ENDS : count] if count > 2 * ENDS else slice(None)


def states_table(caption: str, columns: Mapping[str, Any], count: int) -> str:
    shown = {heading(*QUANTITIES[name][1:]): values.tolist() for name, values in columns.items()}
    shown["phase"] = list(map(phase_word, shown["phase"]))
    if not any(shown["caution"]):
        del shown["caution"]
    return columns_table(caption, shown, count)


def columns_table(caption: str, shown: Mapping[str, list[Any]], count: int) -> str:
    """One state runs down the page. Of `count` states, the columns hold only the `ends`."""
    if count == 1:
        return table(caption, ["quantity", "value"], [(name, *value) for name, value in shown.items()])
    rows: list[Sequence[Any]] = list(zip(*shown.values()))
    if count > len(rows):
        rows.insert(ENDS, ["…"] * len(shown))
    return table(caption, shown, rows)
