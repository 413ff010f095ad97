"""From a file's bytes to rows of cells. Encodings, separators and workbooks are dealt with here alone."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from .numbers import looks_numeric

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 10_000_000
MAX_SPAN = 101_000  # rows or columns: the most samples, and room for titles
HEAD = 200  # rows in which a header is looked for

Cell = str | float
Recognise = Callable[[str], object]  # truthy for a label that the caller knows
_CODE_PAGES = "cp1252", "cp1251", "koi8_r", "cp866", "cp850", "mac_roman", "mac_cyrillic"
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass
class Sheet:
    """Rows of trimmed cells. Row k is line k + 1 of the file."""

    name: str
    rows: list[list[Cell]]
    workbook: bool = False
    notes: list[str] = field(default_factory=list)


def read_sheets(path: str | Path, recognise: Recognise) -> list[Sheet]:
    """A workbook's sheets, or a text file as one. The kind is told from the content, not the name."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot open {str(path)[:300]}: {getattr(error, 'strerror', error)}. Check the path."
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB; split it into smaller files.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, path)
    text, notes = _decode(data, recognise, path)
    return [Sheet("", _split(text, recognise, path), notes=notes)]


def _check_cells(count: int, path: str | Path) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{path} spans over {MAX_CELLS:,} cells, the limit; split it, or clear far-off cells."
        )


def _check_span(count: int, path: str | Path) -> None:
    if count > MAX_SPAN:
        raise InputError(f"{path} has over {MAX_SPAN:,} rows or columns, the limit; split the file.")


def _trim(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return " ".join(
        re.sub("[\ufeff\u200b\u200e\u200f\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]", "", str(cell)).split()
    )


def _workbook(data: bytes, path: str | Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)), path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets, cells = [], 0
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            cells += (sheet.total_height + 1) * (sheet.total_width + 1)
            _check_cells(cells, path)
            _check_span(sheet.height, path)
            rows = [[_trim(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
            sheets.append(Sheet(name, rows, workbook=True))
    except (CalamineError, zipfile.BadZipFile, OSError, EOFError, RuntimeError) as error:
        raise InputError(
            f"{path} is not a workbook that can be read ({error}); save it again as xlsx or CSV."
        ) from None
    return sheets


def _check_archive(archive: zipfile.ZipFile, path: str | Path) -> None:
    """A small xlsx can unpack to gigabytes, or have one far-off cell that makes the reader fill the rest."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path} unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB, the limit; split it.")
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            width = height = 0
            for match in re.finditer(rb'c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', archive.read(name)):
                column = sum((letter - 64) * 26**place for place, letter in enumerate(match[1][::-1]))
                width, height = max(width, column), max(height, int(match[2]))
                _check_cells(width * height, path)


def _decode(data: bytes, recognise: Recognise, path: str | Path) -> tuple[str, list[str]]:
    encoding = next((name for mark, name in _BOMS.items() if data.startswith(mark)), "utf-8")
    head = data[:4000]
    if encoding == "utf-8" and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding), []
    except UnicodeDecodeError:
        if encoding != "utf-8" or 0 in head:
            raise InputError(
                f"{path} is not text that can be read; save it as CSV (UTF-8) or xlsx."
            ) from None
    from charset_normalizer import from_bytes

    # Statistics alone cannot tell code pages apart on a short file; the labels that they spell can.
    def known_labels(page: str) -> int:
        cells = set(re.split(r'[,;\t|"\r\n]', data[:20_000].decode(page, "replace")))
        return sum(bool(recognise(cell.strip())) for cell in cells if not cell.isascii())

    scores = {page: known_labels(page) for page in _CODE_PAGES}
    best = [page for page in _CODE_PAGES if scores[page] == max(scores.values())]
    if not re.search(rb"[\xc0-\xff]{3}", data) and "cp1252" in best:  # no word is all non-ASCII
        encoding = "cp1252"
    else:
        guess = from_bytes(data[:200_000], cp_isolation=best).best()
        encoding = (
            "cp1251"
            if "cp1251" in best and (guess is None or "mac" in guess.encoding)
            else guess.encoding
            if guess
            else best[0]
        )
    return data.decode(encoding, "replace"), [f"The file is not UTF-8; it was read as {encoding}."]


def _split(text: str, recognise: Recognise, path: str | Path) -> list[list[Cell]]:
    text = text.lstrip("\ufeff")

    def rows(source: str, separator: str) -> Any:
        if separator == "  ":  # columns lined up with spaces
            source, separator = re.sub(r"(?m)^ +| +$", "", source.replace("\r\n", "\n")), "\t"
            source = re.sub(" {2,}", "\t", source)
        return csv.reader(
            io.StringIO(source, newline=None),
            delimiter=separator,
            skipinitialspace=separator != "\t",
        )

    def score(separator: str) -> tuple[int, int]:
        """The right separator lays bare the most known labels, and some numbers."""
        try:
            cells = [
                str(_trim(cell))
                for row in islice(rows(text[:100_000], separator), HEAD)
                for cell in row[:500]
            ]
        except csv.Error:
            return 0, 0
        labels, numbers = sum(bool(recognise(cell)) for cell in set(cells)), sum(map(looks_numeric, cells))
        return labels * (2 if numbers else 1), 0 if labels else numbers

    separator = max("\t;,|=:", key=score)
    if score(separator)[0] < 3:  # spaces also stand inside headings, so they are the last resort
        separator = max((separator, "  ", " "), key=score)
    _check_cells(text.count(separator.strip(" ") or "\n") + text.count("\n"), path)
    table: list[list[Cell]] = []
    reader, filled = rows(text, separator), 0
    try:
        for row in reader:
            filled += bool(row)
            _check_span(max(filled, len(row)), path)
            if reader.line_num - len(table) > 1 and sum(cell.count(separator) for cell in row) > len(row) + 2:
                raise csv.Error("a quotation mark is not closed")
            table.append([_trim(cell) for cell in row])
            table += [[] for _ in range(reader.line_num - len(table))]  # a quoted cell may span lines
    except csv.Error as error:
        raise InputError(f"{path}, row {len(table) + 1}: {error}. Mend that row.") from None
    _check_cells(len(table) * max(map(len, table), default=0), path)
    return table
