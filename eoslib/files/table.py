"""Where is a sheet's one table?

The row or column with the most known labels is its list: of components, or of measured quantities. The sheet is
turned so that this list runs down. From then on a *row* has a label, and a *column* is a sample or a measurement.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..errors import InputError
from ..fluids.text.cells import holds_value, is_nothing, is_unit, own_words, unit_of
from .grid import Identify
from .headings import has_chemical_ending
from .sheet import HEAD, Sheet, letter, texts_of

SCAN = 500  # cells of a line in which labels are looked for


@dataclass(eq=False)
class Row:
    index: int
    label: str
    meaning: str  # the component or the quantity that the label names, if any
    cells: Sequence[str]
    valued: bool = False  # it has a number in a column of amounts


@dataclass(eq=False)
class Table:
    sheet: Sheet
    where: str  # how a message begins, such as with the sheet's name
    turned: bool  # in the file, the list runs across
    rows: list[Row]
    naming: list[int]  # the columns that the labels come from
    numeric: list[int]  # those with a number beside some known label
    end: int  # the column at which something else begins

    @cached_property
    def known(self) -> list[Row]:
        return [row for row in self.rows if row.meaning]

    def row_place(self, row: Row) -> str:
        return f"column {letter(row.index)}" if self.turned else f"row {row.index + 1}"

    def column_place(self, k: int) -> str:
        return f"row {k + 1}" if self.turned else f"column {letter(k)}"

    def error(self, message: object, k: int | None = None, row: Row | None = None) -> InputError:
        """An error that names its cell, its column, or else the line of labels."""
        row_first = sorted(
            [self.column_place(self.naming[0] if k is None else k), self.row_place(row) if row else ""],
            reverse=True,
        )
        return InputError(f"{self.where}{', '.join(texts_of(row_first))}: {message}")


def is_word(text: str) -> bool:
    """Whether a cell is neither an amount nor a unit."""
    return not (is_nothing(text) or holds_value(text)) and bool(own_words(text))


def find_table(
    sheet: Sheet, where: str, identify: Identify, is_value: Callable[[str], bool] = holds_value
) -> Table | None:
    """The table along the line that has the most known labels. Of two such lines, that with more numbers wins."""

    def meaning(cell: str) -> str:
        return identify(cell) if cell and not is_value(cell) else ""

    across = dict([(r, row[:SCAN]) for r, row in enumerate(sheet.rows) if any(row)][:HEAD])
    down = dict(enumerate(zip(*across.values())))
    counts = {
        (lines is across, at): len(texts_of(map(meaning, line)))
        for lines in (down, across)
        for at, line in lines.items()
    }
    most = max(counts.values(), default=0)
    best = [line for line, count in counts.items() if count == most > 0]
    tables = [_table(sheet, where, turned, at, meaning, is_value) for turned, at in best[:4]]
    return max((t for t in tables if t.numeric and t.known), key=lambda t: len(t.numeric), default=None)


def _table(
    sheet: Sheet, where: str, turned: bool, at: int, meaning: Identify, is_value: Callable[[str], bool]
) -> Table:
    grid: list[Sequence[str]] = list(zip(*sheet.rows) if turned else sheet.rows)
    rows = [Row(r, cells[at], meaning(cells[at]), cells) for r, cells in enumerate(grid) if any(cells)]
    known, naming, width = [row for row in rows if row.meaning], [at], len(grid[0])
    for k in sorted({at - 1, at + 1} - {-1, width}):
        beside = [row.cells[k] for row in known]
        if sum(map(bool, map(meaning, beside))) >= max(2, len(known) / 2) and not any(map(is_value, beside)):
            naming.append(k)
            _lengthen_labels([row for row in rows if not is_value(row.cells[k])], k, meaning)
    numeric = [k for k in range(width) if any(is_value(row.cells[k]) for row in known)]
    # Numbers stand after their labels, unless nothing does.
    numeric = [k for k in numeric if k > at] or ([] if turned else numeric)
    beyond = [] if turned or not numeric else sorted(set(range(numeric[0], width)) - {*numeric, *naming})
    end = next((k for k in beyond if _begins_a_side_table(rows, known, k)), width)
    numeric = [k for k in numeric if k < end]
    for row in rows:
        row.valued = any(is_value(row.cells[k]) for k in numeric)
        is_heading = any(row.cells[k] == row.label or is_unit(row.cells[k]) for k in numeric[:1])
        is_remark = not turned and unit_of(row.label) and len(texts_of(row.cells)) == 1
        if not row.valued and (is_heading or is_remark):
            row.meaning = ""  # as in a title such as "Air", or a footnote such as "H2S is in ppm"
    return Table(sheet, where, turned, rows, naming, numeric, end)


def _lengthen_labels(rows: list[Row], k: int, meaning: Identify) -> None:
    """Labels may go on in the next line: with a formula beside each name, or a unit under each heading."""
    for row in (row for row in rows if not is_nothing(row.cells[k])):
        parts = texts_of([row.label, row.cells[k]])
        meanings = texts_of(map(meaning, parts))
        # The two must agree: C6H14 beside "2,2-dimethylbutane" is not n-hexane.
        agree = len(meanings) == 1 and all(meaning(part) or not has_chemical_ending(part) for part in parts)
        row.label = " ".join(parts)
        row.meaning = meanings[0] if agree else meaning(row.label)


def _begins_a_side_table(rows: list[Row], known: list[Row], k: int) -> bool:
    """Whether a column has labels of its own, as in "duty, 1200, kg/h", and no heading or a gap before it."""
    is_headed = any(row.cells[k] for row in rows if row.index < known[0].index)
    is_apart = not is_headed or not any(row.cells[k - 1] for row in rows)
    return is_apart and any(is_word(row.cells[k]) for row in known)


def check_commas(table: Table) -> None:
    """Refuse a decimal comma, as in "90,5", that has pushed digits past the last heading."""
    lines = table.sheet.rows
    data = table.numeric if table.turned else [row.index for row in table.known if row.valued]
    headings = [lines[table.naming[0]]] if table.turned else lines[: min(data, default=0)]
    last = max((j for line in headings for j, cell in enumerate(line) if cell), default=0)
    is_at_risk = table.sheet.separator == "," and (table.turned or table.numeric[-1] == last + 1)
    for r in data if is_at_risk else []:
        if sum(cell.isdecimal() for cell in lines[r][last : last + 2]) == 2:
            raise InputError(
                f"{table.where}row {r + 1}: there are more cells than headings. With decimal commas, separate cells"
                " by semicolons."
            )
