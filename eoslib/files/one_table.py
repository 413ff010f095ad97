"""Is an analysis the only table on its sheet? A second one is refused by its place."""

from collections.abc import Iterator
from itertools import chain, pairwise

from ..fluids.text.cells import holds_value, unit_of
from ..fluids.text.labels import is_lump
from ..fluids.text.words import mentions
from .grid import Identify
from .headings import is_corner, is_name
from .sheet import HEAD
from .table import Row, Table, is_word


def check_alone(table: Table, identify: Identify) -> None:
    new_headings = _headings_across(table) if table.turned else _headings_down(table)
    for row, k in chain(_stray_components(table, identify), new_headings):
        raise table.error(
            f"{row.cells[k]!r:.80} seems to belong to a second table. Make one table, with a row or a column for"
            " each sample, or give each table its own sheet. --sheet (sheet=) chooses one.",
            k,
            row,
        )


def _stray_components(table: Table, identify: Identify) -> Iterator[tuple[Row, int]]:
    """The cells outside the list that name a component, and have an amount after them."""
    numeric = set(table.numeric)
    for row, following in pairwise([*table.rows, table.rows[-1]]):
        is_heading = not row.meaning and (table.turned or row.index < table.known[0].index)
        for k, text in enumerate(row.cells):
            is_own = k in table.naming or is_heading and k in numeric or table.turned and text == row.label
            if text and not (is_own or holds_value(text)):
                after = [cell for cell in row.cells[k + 1 : k + 3] if holds_value(cell) or not unit_of(cell)][
                    :1
                ]
                after += following.cells[k : k + 1] if table.turned else []
                stray = identify(text) if any(map(holds_value, after)) else ""
                # A formula may stand between its name and its amount.
                if stray and not (k < table.numeric[0] and stray == row.meaning):
                    yield row, k


def _headings_across(table: Table) -> Iterator[tuple[Row, int]]:
    """Lines of words among the samples, unless they only repeat the headings."""
    for k in sorted(set(range(table.numeric[0], table.numeric[-1])) - set(table.numeric)):
        new = [row for row in table.known if is_word(row.cells[k]) and row.cells[k] != row.label]
        if len({row.cells[k] for row in new}) > 1:
            yield new[0], k


def _headings_down(table: Table) -> Iterator[tuple[Row, int]]:
    """New names over the columns, or a title before a repeat. A list may go on in another unit, without those."""
    known = [row for row in table.known if row.valued] or table.known
    pure = [row.meaning for row in known if not is_lump(row.meaning)]
    repeats = len(set(pure)) < len(pure)
    above = [row.cells for row in table.rows[:HEAD] if row.index < known[0].index]
    for row in (
        row for row in table.rows if not row.meaning and known[0].index < row.index < known[-1].index
    ):
        names = [k for k in table.numeric if is_word(row.cells[k]) or is_name(row.label) and row.cells[k]]
        if names and (is_corner(row.label) or repeats) and row.cells not in above:
            yield row, names[0]
        if not (row.valued or is_corner(row.label) or names) and (repeats or mentions("name", row.label)):
            yield row, table.naming[0]
