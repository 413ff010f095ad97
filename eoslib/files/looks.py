"""What does a sheet show that its bare values do not? The XML of an xlsx tells, and xlrd tells for an xls."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree import ElementTree

from ..fluids.text.cells import is_unit
from .sheet import MAX_CELLS, check_limit
from .units import KINDS, find_unit

MAX_UNPACKED_BYTES = 500_000_000


@dataclass
class Look:
    # By row and column, in place of the value.
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


@lru_cache(maxsize=1024)
def _format_unit(number_format: str) -> tuple[int, str]:
    """The factor and the unit that a format shows. A bare % scales the number, and a quoted one does not."""
    number_format = re.sub(r"\[\$([^\]-]*)[^\]]*\]", r'"\1"', number_format)  # [$ppm], as for a currency
    # The format of positive numbers ends at a semicolon.
    parts = re.findall(r'"[^"]*"|\[[^\]]*\]|[\\_*].|;.*|.', number_format)
    text = "".join(part.strip('"\\') for part in parts if part[0] in '"\\% ').strip(" ()[]")
    if is_unit(text) or any(find_unit(kind, text) for kind in KINDS):
        return (100 if "%" in parts else 1), text
    return (100, "%") if "%" in parts else (1, "")


def _with_unit(value: float, number_format: str) -> str:
    """The cell's text, if its format gives it a unit."""
    factor, unit = _format_unit(number_format)
    return f"{factor * value:.12g} {unit}" if unit else ""


def _column_index(letters: str) -> int:
    return sum((ord(each) - 64) * 26**place for place, each in enumerate(reversed(letters))) - 1


def xlsx_looks(data: bytes) -> Iterator[tuple[str, Look]]:
    """Each sheet's name and look. Tags are matched in any namespace, since Strict Open XML has its own."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_limit(
        sum(each.file_size for each in archive.infolist()), MAX_UNPACKED_BYTES, "bytes once it unpacks"
    )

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
        _check_far_cells(xml)
        # Parsing is slow, so it is done only if it could find something.
        shows_more = re.search(rb"""[<:]f[ >/]|hidden=["'][1t]""", xml) or any(
            _format_unit(f)[1] for f in formats
        )
        yield about.attrib["name"], _xml_look(xml, dict(enumerate(formats)), stale) if shows_more else Look()


def _check_far_cells(xml: bytes) -> None:
    """One far-off cell in a small file would make calamine fill in all the rest."""
    cells = re.findall(rb'c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', xml)
    width = max((_column_index(letters.decode()) + 1 for letters in {c[0] for c in cells}), default=0)
    check_limit(width * max((int(c[1]) for c in cells), default=0), MAX_CELLS, "cells")


def _xml_look(xml: bytes, formats: dict[int, str], stale: bool) -> Look:
    look, r = Look(), -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "col" and hidden:
            look.hidden_columns.update(
                range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), 2**14))
            )
        elif tag == "row":
            r, c = int(element.get("r", r + 2)) - 1, -1
            look.hidden_rows.update([r] if hidden else [])
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                c = _column_index(letters) if letters else c + 1
                if text := _xml_text(cell, formats.get(int(cell.get("s", 0)), ""), stale):
                    look.texts[r, c] = text
            element.clear()
    return look


def _xml_text(cell: ElementTree.Element, number_format: str, stale: bool) -> str:
    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
    is_number, value = cell.get("t", "n") == "n", parts.get("v")
    if "f" in parts and (is_number and not value or stale and value in (None, "0")):
        return "#FORMULA_WITH_NO_SAVED_VALUE"
    return _with_unit(float(value), number_format) if is_number and value else ""


def xls_looks(data: bytes) -> Iterator[tuple[str, Look]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = [
        getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list
    ]
    for sheet in book.sheets():
        texts = {
            (r, c): _with_unit(cell.value, formats[cell.xf_index])
            for r, row in enumerate(sheet.get_rows())
            for c, cell in enumerate(row)
            if cell.ctype == xlrd.XL_CELL_NUMBER and _format_unit(formats[cell.xf_index])[1]
        }
        hidden_rows = {r for r, row in sheet.rowinfo_map.items() if row.hidden}
        hidden_columns = {c for c, column in sheet.colinfo_map.items() if column.hidden}
        yield sheet.name, Look(texts, hidden_rows, hidden_columns)
