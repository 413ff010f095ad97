"""Showing the arithmetic of a notebook's Part 2. Nothing is calculated here.

Both functions take the slips' switches, and three tables of one shape: as printed, as switched, and with no slip.
"""

from collections.abc import Sequence

import pandas as pd

from ..plots import Axes, Picture, Trace, line_chart


def labels(slips: Sequence[bool]) -> tuple[str, str, str]:
    return "printed", f"with {sum(slips)} of {len(slips)} slips", "without"


def side_by_side(slips: Sequence[bool], *tables: pd.DataFrame, digits: int = 4) -> pd.DataFrame:
    columns = {
        f"{name}, {label}": table[name].to_numpy()
        for name in tables[0]
        for label, table in zip(labels(slips), tables)
    }
    return pd.DataFrame(columns, tables[0].index).round(digits)


def drawn_together(title: str, axes: Axes, slips: Sequence[bool], *tables: pd.DataFrame) -> Picture:
    series = {
        f"{name}, {label}": Trace(tables[0].index, table[name].to_numpy(), kind, str(name))
        for name in tables[0]
        for label, kind, table in zip(labels(slips), ("printed", "slipped", "line"), tables)
    }
    return line_chart(title, series, axes)
