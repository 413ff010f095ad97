"""Showing the arithmetic of a notebook's Part 2. Nothing is calculated here.

Both functions take three tables of one shape: as printed, with the slips that are switched on, and with none.
"""

import pandas as pd

from ..plots import Axes, Picture, Trace, line_chart

KINDS = {"printed": "printed", "with the slips": "slipped", "without": "line"}


def side_by_side(*tables: pd.DataFrame, digits: int = 4) -> pd.DataFrame:
    columns = {
        f"{name}, {kind}": table[name].to_numpy() for name in tables[0] for kind, table in zip(KINDS, tables)
    }
    return pd.DataFrame(columns, tables[0].index).round(digits)


def drawn_together(title: str, axes: Axes, *tables: pd.DataFrame) -> Picture:
    series = {
        f"{name}, {label}": Trace(tables[0].index, table[name].to_numpy(), kind, str(name))
        for name in tables[0]
        for (label, kind), table in zip(KINDS.items(), tables)
    }
    return line_chart(title, series, axes)
