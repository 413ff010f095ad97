"""A table beside a list of components, such as "duty, 1200, kg/h". Its units and numbers are not the list's."""

from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from .labels import is_unit, loose_number, own_words, texts_of, unit_of
from .numbers import Cell, as_text
from .sheet import HEAD


def side_columns(
    columns: list[Sequence[Cell]], rows: Collection[int], naming: list[int], amounts: int
) -> Iterator[int]:
    """The columns of any such table. The list has these `rows`, columns of names, and first column of `amounts`."""
    total = sum(loose_number(columns[amounts][r]) for r in rows)
    yield from _stray_units(columns, rows, amounts, total)
    for start in (*range(naming[0]), *range(amounts + 1, min(len(columns), HEAD))):
        rest = range(start, min(len(columns), HEAD))
        own = list(takewhile(lambda k: k not in naming and texts_of(columns[k][:HEAD]), rest))
        gap = start - 1 if start > amounts else start + len(own)
        cells = [[columns[k][r] for k in own[:3]] for r in rows]
        units = [unit for row in cells for cell in row if (unit := unit_of(as_text(cell)))]
        is_apart, is_full = not texts_of(columns[gap]), all(row[0] for row in cells if row)
        if any(unit.scale for unit in units) and (total > 102 or is_full and not is_apart):
            continue  # these are the list's own ppm
        # With no blank column between, only its units tell it from the list's remarks.
        if _has_own_labels(cells) and (is_apart or 0 < len(units) < len(rows)):
            yield from own


def _stray_units(
    columns: list[Sequence[Cell]], rows: Collection[int], amounts: int, total: float
) -> Iterator[int]:
    """Where the amounts are headed % and come to 100, a flow or a ppm further along the row is not their unit."""
    above = max(min(rows) - 1, 0)
    if unit_of(as_text(columns[amounts][above])).scale == 0.01:
        for k in range(amounts + 2, min(len(columns), HEAD)):
            units = {r: unit_of(text) for r in rows if is_unit(text := as_text(columns[k][r]))}
            at_stake = sum(loose_number(columns[amounts][r]) for r in units if units[r].scale != 0.01)
            if abs(total - 100) < min(2, at_stake / 2) and not columns[k][above]:
                yield k


def _has_own_labels(rows: list[list[Cell]]) -> bool:
    """Whether each row that has a number has words of its own for it, in its first cell."""
    entries = [row for row in rows if any(map(loose_number, row[1:]))]
    labels = texts_of(row[0] for row in entries if not loose_number(row[0]))
    return len(labels) == len(entries) and any(map(own_words, labels))
