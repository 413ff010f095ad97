"""Which cells does a file hold? chardet decodes text and the csv module splits it; `workbook` reads the rest."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from statistics import median_high

from ..errors import InputError, unknown
from ..fluids.text.cells import holds_value
from .sheet import HEAD, MAX_CELLS, MAX_SPAN, UNSEEN, Sheet, check_limit

MAX_BYTES = 50_000_000
ENCODINGS = (
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1252",
    "cp1251",
    "koi8-r",
    "cp866",
)
Identify = Callable[[str], str]  # what a label names, or "" if the caller does not know it

_RULE = re.compile(r"(?m)^(?=[ |:+]*[-=_]{3})[-=_ |:+]+(?=\r?$)")  # a line drawn under the headings
# Where a paste from a PDF has a cell's edge: at a wide gap, or on either side of a number...
_NUMBER = r"(?:[<-] ?)?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?: ?(?:%|ppm\w*))?(?: ?± ?[\d.,]+)?|(?i:n\.?d\.?)|-"
_PASTED_CELL = re.compile(rf"(?<!\S)({_NUMBER})(?!\S)")
# ...and, among the headings, after a unit.
_PASTED_HEADING = re.compile(r"(?i)(?:(?<=[%)\]])|(?<=percent)|(?<=fraction)) (?![(\[])")


def read_sheets(path: str | Path, identify: Identify, only: str | None = None) -> list[Sheet]:
    """A workbook's visible sheets, or `only` one; or a text file. The content tells which, not the name."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        sought = "" if Path(path).is_absolute() else f" It was sought in {Path.cwd()}."
        raise InputError(
            f"Cannot open {str(path)[:300]}: {getattr(error, 'strerror', error)}. Check the path.{sought}"
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB; split it into smaller files.")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .workbook import read_workbook

        return _choose(read_workbook(data, path), only)
    if only:
        raise InputError(f"{path} is a text file, so it has no sheet {only!r:.80}; name no sheet.")
    text = _decode(data, path)
    lines = islice(filter(str.strip, io.StringIO(text, newline=None)), HEAD)
    start = "\n".join(line[:2000].replace('"', "").rstrip("\n") for line in lines)[:30_000]
    separator = max("\t;,|=: ", key=lambda each: _fit(start, each, identify))
    return [Sheet("", _split(text, separator), separator=separator)]


def _choose(sheets: list[Sheet], only: str | None) -> list[Sheet]:
    if only:
        if chosen := [
            each for each in sheets if each.name.strip().casefold() == str(only).strip().casefold()
        ]:
            return chosen
        raise unknown("sheet", only, [sheet.name for sheet in sheets])
    hidden = [f"Sheet {sheet.name} is hidden, and was not read." for sheet in sheets if sheet.hidden]
    return [replace(sheet, notes=sheet.notes + hidden[:10]) for sheet in sheets if not sheet.hidden]


def _decode(data: bytes, path: str | Path) -> str:
    import chardet

    if not (encoding := chardet.detect(data, include_encodings=ENCODINGS)["encoding"]):
        raise InputError(f"{path} is not text that can be read; save it as CSV (UTF-8) or xlsx.")
    text = UNSEEN.sub("", data.decode(encoding, "replace"))
    if re.match(r"(?i)\W*<(\?xml|!doctype|html|table)", text[:100]):
        raise InputError(f"{path} is a web page or XML; open it in a spreadsheet and save it as xlsx or CSV.")
    return _RULE.sub("", text)


def _fit(start: str, separator: str, identify: Identify) -> tuple[int, int]:
    """The right separator lays bare known labels, and the most numbers. Spaces are the last resort."""
    cells = [cell for row in _split(start, separator) for cell in row]
    known = sum(bool(identify(cell)) for cell in set(cells) if not holds_value(cell))
    return known, (0 if separator in "=: " else sum(map(holds_value, cells)))


def _split(text: str, separator: str) -> list[list[str]]:
    check_limit(text.count(separator.strip(" ") or "\n") + text.count("\n"), MAX_CELLS, "cells")
    if separator == " ":
        return _split_paste(text.splitlines())
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    rows, filled = list[list[str]](), 0
    try:
        for row in reader:
            filled += bool(row)
            check_limit(filled, MAX_SPAN, "rows or columns")
            if reader.line_num - len(rows) > 1 and sum(cell.count(separator) for cell in row) > len(row) + 2:
                raise csv.Error("a quotation mark is not closed")
            rows.append([" ".join(cell.split()) for cell in row])
            rows += [[]] * (reader.line_num - len(rows))  # a quoted cell may span lines
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1}: {error}. Mend that row.") from None
    return rows


def _split_paste(lines: list[str]) -> list[list[str]]:
    """Cells that only spaces part, as in a paste from a PDF."""
    check_limit(sum(map(bool, lines)), MAX_SPAN, "rows or columns")
    pieces = (_PASTED_CELL.split(" ".join(line.split())) for line in lines)
    rows = [list(filter(None, map(str.strip, row))) for row in pieces]
    width = median_high([len(row) for row in rows if len(row) > 1] or [0])
    return [
        row if not row or holds_value(row[-1]) else _headings_in(line.strip(), width) or row
        for line, row in zip(lines, rows)
    ]


def _headings_in(line: str, width: int) -> list[str]:
    """A line of words as headings, if it splits to fit the columns. Any other is a title."""
    for cells in (re.split(r"\s{2,}", line), _PASTED_HEADING.split(line)):
        lacks_corner = len(cells) == width - 1 and (width > 2 or "%" in line)
        if len(cells) == width or lacks_corner:
            return [""] * lacks_corner + cells
    return line.split() if len(line.split()) == width else []
