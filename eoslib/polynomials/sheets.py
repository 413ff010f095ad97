"""The two kinds of sheet in the workbook: a calculator to type in, and a table that its formulas read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any, NamedTuple

import pandas as pd

ROWS = 40  # that are ready to be typed in
WIDTH = 19  # of a column, in characters
STYLES = {
    "title": {"bold": True},
    "heading": {"bold": True, "bottom": 1, "align": "right"},
    "typed": {"bg_color": "#FFF6CC", "border": 4},
    "result": {"align": "right"},
    "warning": {"font_color": "#B00020", "indent": 1},
    "working": {"font_color": "#777777"},
}


@dataclass(frozen=True)
class Column:
    """A formula, in which # stands for the row, and its value in the example's row.

    That value is stored, for the previews and protected views that calculate nothing.
    """

    heading: str
    formula: str
    example: Any
    width: int = WIDTH


class Typed(NamedTuple):
    """A column to type in, with its example. `in_si` converts it, and `miss` is how far it lies outside its range."""

    heading: str
    example: float
    in_si: Column
    miss: str


def add_calculator(
    book: Any,
    sheet: Any,
    notes: Sequence[str],
    typed: Sequence[Typed],
    results: Sequence[Column],
    warning: Column,
    working: Sequence[Column],
) -> None:
    """Its columns are those that are typed in, the results, the warning, and then the working.

    The working starts with the typed values in SI units. A row that cannot be worked out shows only the reason.
    """
    styles = {name: book.add_format(style) for name, style in STYLES.items()}
    cells, request, limits = (
        ("A#:B#", "two numbers", "window") if len(typed) > 1 else ("A#", "a number", "range")
    )
    outside = f'IF({"+".join(column.miss for column in typed)}>1E-9,"Outside the fitted {limits}.","")'
    reason = f'IF(COUNT({cells})<{len(typed)},"Type {request}.",{outside})'
    # Each formula goes inside a guard. T in K is empty if there is a reason to stop, and the rest follow it.
    follow = f'IF({ascii_uppercase[len(typed) + len(results) + 1]}#="","",{{}})'
    formulas = [
        *((column, follow, "result") for column in results),
        (warning, f'IF(COUNTA({cells})=0,"",IF({reason}="",{{}},{reason}))', "warning"),
        (typed[0].in_si, f'IF({reason}="",{{}},"")', "working"),
        *((column.in_si, follow, "working") for column in typed[1:]),
        *((column, follow, "working") for column in working),
    ]

    sheet.write_column(0, 0, [*notes, "Type in the yellow cells. For more states, copy a whole row down."])
    sheet.set_row(0, None, styles["title"])
    first = len(notes) + 3  # the example's row, counted from 0
    for place, entry in enumerate(typed):
        sheet.set_column(place, place, WIDTH)
        sheet.write(first - 1, place, entry.heading, styles["heading"])
        sheet.write_column(first, place, [entry.example] + [None] * (ROWS - 1), styles["typed"])
    for place, (column, guard, style) in enumerate(formulas, len(typed)):
        sheet.set_column(place, place, column.width)
        sheet.write(first - 1, place, column.heading, styles["heading"])
        for row in range(first, first + ROWS):
            formula = guard.format(column.formula).replace("#", str(row + 1))
            stored = column.example if row == first else ""
            sheet.write_array_formula(row, place, row, place, formula, styles[style], stored)
    sheet.freeze_panes(first, 0)


def add_table(book: Any, title: str, table: pd.DataFrame, names: Mapping[str, str]) -> None:
    """`names` are for the formulas. Each stands for a column, or for several, as in "c0:c3"."""
    from xlsxwriter.utility import xl_range_abs

    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, table.columns, book.add_format(STYLES["title"]))
    for row, values in enumerate(table.astype(object).fillna("").to_numpy().tolist(), 1):
        sheet.write_row(row, 0, values)
    sheet.set_column(0, table.shape[1], 16)
    for name, columns in names.items():
        places = table.columns.get_indexer(columns.split(":"))
        book.define_name(name, f"='{title}'!{xl_range_abs(1, places[0], len(table), places[-1])}")
