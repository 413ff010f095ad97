"""A workbook as its user sees it.

calamine reads the values of any kind of workbook quickly, but sees no number formats, formulas or hidden rows.
`looks` finds those, and here they are put on the values.
"""

import io
import re
from itertools import product
from pathlib import Path

from python_calamine import CalamineWorkbook, CellError, SheetVisibleEnum

from ..errors import InputError
from ..fluids.text.cells import holds_value, is_unit
from ..fluids.text.labels import substance_of
from .looks import Look, xls_looks, xlsx_looks
from .sheet import MAX_CELLS, UNSEEN, Sheet, check_limit, letter, listed, texts_of


def read_workbook(data: bytes, path: str | Path) -> list[Sheet]:
    sheets, cells = [], 0
    try:
        looks = dict(xlsx_looks(data) if data.startswith(b"PK") else xls_looks(data))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            values = book.get_sheet_by_name(about.name, load_merged_cells=bool(looks))
            cells += (values.total_height + 1) * (values.total_width + 1)
            check_limit(cells, MAX_CELLS, "cells")
            rows = [list(map(_text, row)) for row in values.to_python(False, preserve_errors=True)]
            look = looks.get(about.name, Look())
            sheet = Sheet(about.name, _shown(rows, look), hidden=about.visible != SheetVisibleEnum.Visible)
            for (top, left), (bottom, right) in values.merged_cell_ranges if looks else []:
                _spread(sheet, range(top, bottom + 1), range(left, right + 1))
            if look.hidden_rows or look.hidden_columns:
                _hide(sheet, look)
            if not looks:  # as of an ODS file
                sheet.notes.append("Formats and hidden rows cannot be seen in this workbook; xlsx is safer.")
            sheets.append(sheet)
    except InputError:
        raise
    except Exception as error:  # each library has its own errors for a damaged file
        raise InputError(
            f"{path} is not a workbook that can be read ({error}); save it again as xlsx or CSV."
        ) from None
    return sheets


def _text(cell: object) -> str:
    """A workbook's 1.234 gets a last zero, so that it cannot pass for a thousand."""
    if isinstance(cell, float):
        return re.sub(r"^-?[1-9]\d{0,2}\.\d{3}$", r"\g<0>0", f"{cell:.15g}")
    return cell.value if isinstance(cell, CellError) else " ".join(UNSEEN.sub("", str(cell)).split())


def _shown(rows: list[list[str]], look: Look) -> list[list[str]]:
    for (r, c), text in look.texts.items():
        check_limit((r + 1) * (c + 1), MAX_CELLS, "cells")
        rows += [[] for _ in range(r + 1 - len(rows))]  # a formula with no value may lie past the last value
        rows[r] += [""] * (c + 1 - len(rows[r]))
        rows[r][c] = text
    return rows


def _spread(sheet: Sheet, down: range, across: range) -> None:
    """Copy a merged cell into the cells that it covers. An amount is copied across samples, but not components."""
    top, left = down[0], across[0]
    rows = sheet.rows[top : down.stop]
    columns = list(range(len(rows[0]))[left : across.stop]) if rows else []
    if columns and re.fullmatch(r"[-\d.e]+( %)?", rows[0][left]):
        if any(map(substance_of, rows[0][:left])):
            near = [
                row
                for row in sheet.rows[max(top - 1, 0) : down.stop + 1]
                if any(map(substance_of, row[:left]))
            ]
            rows, columns = rows[:1], [c for c in columns if any(holds_value(row[c]) for row in near)]
            note = f"The merged amount in {letter(left)}{top + 1} is counted once, in its first row."
            sheet.notes += [note] if len(down) > 1 else []
        else:
            columns = [left]
    for row, c in product(rows, columns):
        row[c] = rows[0][left]


def _hide(sheet: Sheet, look: Look) -> None:
    places = []
    for r, row in enumerate(sheet.rows):
        # One hidden row of units still rules the numbers that show.
        is_alone = not {r - 1, r + 1} & look.hidden_rows
        is_hidden = r in look.hidden_rows and not (is_alone and all(map(is_unit, texts_of(row))))
        for c in (c for c, cell in enumerate(row) if cell and (is_hidden or c in look.hidden_columns)):
            row[c] = ""
            places.append(f"row {r + 1}" if is_hidden else f"column {letter(c)}")
    if places:
        sheet.notes.append(f"Hidden, and so not read: {listed(texts_of(places))}.")
