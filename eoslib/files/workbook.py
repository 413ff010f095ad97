"""A workbook as its user sees it.

calamine reads the values of any kind of workbook quickly, but sees no errors, number formats or hidden
rows. Those come from the XML of an xlsx, and from xlrd for an xls.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ..errors import InputError
from ..fluids.text.labels import holds_value, is_unit, substance_of
from .sheet import Sheet, check_cells, check_span, letter, listed, texts_of, trim
from .units import find_unit

MAX_UNPACKED_BYTES = 500_000_000
NO_VALUE = "#FORMULA_WITH_NO_SAVED_VALUE"


@dataclass
class _Look:
    """What a sheet shows that its bare values do not: formats, merged cells and the like."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def read_workbook(data: bytes, path: str | Path) -> list[Sheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            _check_archive(archive, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        is_xlsx = archive and "xl/workbook.xml" in archive.namelist()
        looks = dict(_xls_looks(data) if not archive else _xlsx_looks(archive) if is_xlsx else ())
        sheets, cells = [], 0
        for about in book.sheets_metadata:
            values = book.get_sheet_by_name(about.name, load_merged_cells=bool(looks))
            cells += (values.total_height + 1) * (values.total_width + 1)
            check_cells(cells, path)
            check_span(values.height, path)
            rows = [[trim(cell) for cell in row] for row in values.to_python(skip_empty_area=False)]
            sheets.append(Sheet(about.name, rows, True, hidden=about.visible != SheetVisibleEnum.Visible))
            merged = values.merged_cell_ranges if looks else []  # of an ODS file, calamine cannot tell
            _dress(sheets[-1], looks.get(about.name, _Look()), merged, path)
            if not looks:
                sheets[-1].notes.append(
                    "Errors, formats and hidden rows cannot be seen in this workbook; xlsx is safer."
                )
    except InputError:
        raise
    except Exception as error:  # each library has its own errors for a damaged file
        raise InputError(
            f"{path} is not a workbook that can be read ({error}); save it again as xlsx or CSV."
        ) from None
    return sheets


def _dress(
    sheet: Sheet, look: _Look, merged: list[tuple[tuple[int, int], tuple[int, int]]], path: str | Path
) -> None:
    rows = sheet.rows
    for (r, c), text in look.texts.items():
        check_cells((r + 1) * (c + 1), path)
        rows += [[] for _ in range(r + 1 - len(rows))]
        rows[r] += [""] * (c + 1 - len(rows[r]))
        rows[r][c] = text
    check_cells(len(rows) * max(map(len, rows), default=0), path)
    sheet.pad()
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[0]):
            _spread(sheet, range(len(rows))[top : bottom + 1], range(len(rows[0]))[left : right + 1])
    if look.hidden_rows or look.hidden_columns:
        _hide(sheet, look)


def _spread(sheet: Sheet, down: range, across: range) -> None:
    """Copy a merged cell into the cells that it covers. An amount is copied across samples, but not components."""
    top, left = down[0], across[0]
    value, columns = sheet.rows[top][left], list(across)
    if re.fullmatch(r"[-\d.e]+( %)?", value):
        columns = [left]
        if _gives_a_component(sheet.rows[top], left):
            beside = [
                row for row in sheet.rows[max(top - 1, 0) : down[-1] + 2] if _gives_a_component(row, left)
            ]
            columns = [c for c in across if any(holds_value(row[c]) for row in beside)]
            if len(down) > 1:
                sheet.notes.append(
                    f"The merged amount in {letter(left)}{top + 1} is counted once, in its first row."
                )
            down = down[:1]
    for r, c in product(down, columns):
        sheet.rows[r][c] = value


def _gives_a_component(row: list[str], column: int) -> bool:
    """Whether the nearest words before this column name one."""
    texts = [cell for cell in row[:column] if cell and not holds_value(cell)]
    return bool(texts and substance_of(texts[-1]))


def _hide(sheet: Sheet, look: _Look) -> None:
    alone = [r for r in look.hidden_rows if r < len(sheet.rows) and not {r - 1, r + 1} & look.hidden_rows]
    # A row of units still rules the numbers that show.
    look.hidden_rows -= {r for r in alone if all(map(is_unit, texts_of(sheet.rows[r])))}
    places = {}
    for r, row in enumerate(sheet.rows):
        for c, cell in enumerate(row):
            if cell != "" and (r in look.hidden_rows or c in look.hidden_columns):
                row[c] = ""
                places[f"row {r + 1}" if r in look.hidden_rows else f"column {letter(c)}"] = True
    if places:
        sheet.notes.append(f"Hidden, and so not read: {listed(list(places))}.")


@lru_cache(maxsize=1024)
def _format_unit(number_format: str) -> tuple[int, str]:
    """The factor and the unit that a format shows. A bare % scales the number, and a quoted one does not."""
    number_format = re.sub(r"\[\$([^\]-]*)[^\]]*\]", r'"\1"', number_format)  # [$ppm], as for a currency
    first = re.findall(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', number_format + ";")
    parts = first[: first.index(";")] if ";" in first else first
    text = "".join(part.strip('"\\') for part in parts if part[0] in '"\\% ').strip(" ()[]")
    if is_unit(text) or any(find_unit(kind, text) for kind in ("temperature", "pressure", "density")):
        return (100 if "%" in parts else 1), text
    return (100, "%") if "%" in parts else (1, "")


def _shown(value: float, number_format: str) -> str:
    """The cell's text, if its format gives it a unit."""
    factor, unit = _format_unit(number_format)
    return f"{factor * value:.12g} {unit}" if unit else ""


def _column_index(letters: str) -> int:
    return sum((ord(each) - 64) * 26**place for place, each in enumerate(reversed(letters))) - 1


def _xlsx_looks(archive: zipfile.ZipFile) -> Iterator[tuple[str, _Look]]:
    """The `_Look` of each sheet. Tags are matched in any namespace, since Strict Open XML has its own."""

    def find(name: str, tags: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(name)).findall(tags) if name in archive.namelist() else []

    codes = {"9": "0%", "10": "0%"}
    codes |= {e.attrib["numFmtId"]: e.attrib["formatCode"] for e in find("xl/styles.xml", "{*}numFmts/*")}
    formats = [codes.get(e.get("numFmtId", ""), "") for e in find("xl/styles.xml", "{*}cellXfs/*")]
    targets = {e.get("Id"): e.attrib["Target"] for e in find("xl/_rels/workbook.xml.rels", "*")}
    # A program that cannot calculate saves each formula as 0, and asks Excel to work it out on opening.
    stale = any(e.get("fullCalcOnLoad") in ("1", "true") for e in find("xl/workbook.xml", "{*}calcPr"))
    for about in find("xl/workbook.xml", "{*}sheets/*"):
        target = next(targets[value] for key, value in about.items() if key.endswith("}id"))
        xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
        is_bare = not re.search(rb"""[<:]f[ >/]|t=["']e["']|hidden=["'][1t]""", xml)
        if is_bare and not any(_format_unit(code)[1] for code in formats):
            xml = b"<sheet/>"  # parsing is slow, and would find nothing
        yield about.attrib["name"], _xml_look(xml, dict(enumerate(formats)), stale)


def _xml_look(xml: bytes, formats: dict[int, str], stale: bool) -> _Look:
    look, r = _Look(), -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "col" and hidden:
            look.hidden_columns.update(
                range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), 2**14))
            )
        elif tag == "row":
            r, c = int(element.get("r", r + 2)) - 1, -1
            if hidden:
                look.hidden_rows.add(r)
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                c = _column_index(letters) if letters else c + 1
                if text := _xml_text(cell, formats.get(int(cell.get("s", 0)), ""), stale):
                    look.texts[r, c] = text
            element.clear()
    return look


def _xml_text(cell: ElementTree.Element, number_format: str, stale: bool) -> str:
    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
    kind, value = cell.get("t", "n"), parts.get("v")
    if kind == "e":
        return value or "#ERROR"
    if "f" in parts and (kind == "n" and not value or stale and value in (None, "0")):
        return NO_VALUE
    return _shown(float(value), number_format) if kind == "n" and value else ""


def _xls_looks(data: bytes) -> Iterator[tuple[str, _Look]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    for sheet in book.sheets():
        look = _Look()
        look.hidden_rows = {r for r, row in sheet.rowinfo_map.items() if row.hidden}
        look.hidden_columns = {c for c, column in sheet.colinfo_map.items() if column.hidden}
        for r, row in enumerate(sheet.get_rows()):
            for c, cell in enumerate(row):
                style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    look.texts[r, c] = xlrd.error_text_from_code[cell.value]
                elif (
                    cell.ctype == xlrd.XL_CELL_NUMBER
                    and style
                    and (text := _shown(cell.value, style.format_str or ""))
                ):
                    look.texts[r, c] = text
        yield sheet.name, look


def _check_archive(archive: zipfile.ZipFile, path: str | Path) -> None:
    """A small xlsx can unpack to gigabytes, or have one far-off cell that makes the reader fill the rest."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path} unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, the limit; split it.")
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            cells = re.findall(rb'c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', archive.read(name))
            width = max((_column_index(letters.decode()) + 1 for letters in {c[0] for c in cells}), default=0)
            check_cells(width * max((int(c[1]) for c in cells), default=0), path)
