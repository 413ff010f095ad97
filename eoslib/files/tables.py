"""From a file's bytes to rows of cells. Encodings and separators are dealt with here alone."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from textwrap import dedent
from typing import Any

from ..errors import InputError, unknown
from .numbers import Cell, looks_numeric
from .sheet import HEAD, UNSEEN, Sheet, check_cells, check_span

MAX_BYTES = 50_000_000

Recognise = Callable[[str], object]  # truthy for a label that the caller knows
_CODE_PAGES = "cp1252", "cp1251", "koi8_r", "cp866", "cp850", "mac_roman", "mac_cyrillic"
_AMOUNT = re.compile(r"[-<]?[.,]?\d[^/]*$")
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_sheets(path: str | Path, recognise: Recognise, only: str | None = None) -> list[Sheet]:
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
    text, notes = _decode(data, recognise, path)
    if re.match(r"(?i)\W*<(\?xml|!doctype|html|table)", text[:100]):
        raise InputError(f"{path} is a web page or XML; open it in a spreadsheet and save it as xlsx or CSV.")
    return [Sheet("", _split(UNSEEN.sub("", text), recognise, path), notes=notes)]


def _choose(sheets: list[Sheet], only: str | None) -> list[Sheet]:
    if only:
        if chosen := [
            sheet for sheet in sheets if sheet.name.strip().casefold() == str(only).strip().casefold()
        ]:
            return chosen
        raise unknown("sheet", only, [sheet.name for sheet in sheets])
    hidden = [sheet.name for sheet in sheets if sheet.hidden]
    for sheet in sheets if hidden else []:
        sheet.notes.append(f"Hidden sheets were not read: {', '.join(hidden[:10])}.")
    return [sheet for sheet in sheets if not sheet.hidden]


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
        encoding = guess.encoding if guess else best[0]
        if "cp1251" in best and (guess is None or "mac" in encoding):
            encoding = "cp1251"
    return data.decode(encoding, "replace"), [f"The file is not UTF-8; it was read as {encoding}."]


def _join_words(line: list[str], recognise: Recognise) -> list[str]:
    """Cells from words, for text in which spaces both part the cells and stand inside them."""
    cells, has_numbers = line[:1], any(map(looks_numeric, line))
    for word in line[1:]:
        last, both = cells[-1], f"{cells[-1]} {word}"
        if word[0] in "(%±" or last[-1] in "<±" or word.lower() in ("percent", "fraction"):
            joins = True
        elif has_numbers:  # the words before the first amount are one label
            joins = len(cells) < 3 and not (_AMOUNT.match(last) or _AMOUNT.match(word))
        else:
            joins = bool(recognise(both)) and not (recognise(word) and recognise(last))
        cells[-1:] = [both] if joins else [last, word]
    return cells


def _line_up(rows: list[list[str]], recognise: Recognise) -> Iterator[list[str]]:
    """Make the rows of words fit the columns of the rows of amounts."""
    listed = [row for row in rows if any(map(looks_numeric, row)) and any(map(recognise, row[:2]))]
    width = max(map(len, listed), default=0)
    for row in rows:
        units = row[1 - width :]
        if not width or len(row) == width or any(map(recognise, row[:2])):
            yield row
        elif len(units) == width - 1 and all(re.search("(?i)%|percent|fraction", text) for text in units):
            yield [" ".join(row[: 1 - width]), *units]
        else:  # words that do not line up with the columns are a title
            yield row if len(row) < width and any(map(looks_numeric, row)) else [" ".join(row)]


def _rows(text: str, separator: str) -> Any:
    if separator == "  ":  # columns lined up with spaces; a row may begin with an empty one
        text = re.sub(r"(?m) +$", "", dedent(text.replace("\r\n", "\n")))
        text = re.sub(r"(?m)^ {1,7}(?! )", "", text)
        text, separator = re.sub(" {2,}", "\t", text), "\t"
    return csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=separator != "\t"
    )


def _separator(text: str, recognise: Recognise) -> str:
    """The right separator lays bare the most known labels, and some numbers."""
    corner = "\n".join(line[:10_000] for line in re.split(r"\r\n?|\n", text, maxsplit=HEAD)[:HEAD])

    @cache
    def score(separator: str) -> tuple[int, int]:
        try:
            cells = [cell.strip() for row in _rows(corner[:100_000], separator) for cell in row[:500]]
        except csv.Error:
            return 0, 0
        labels, numbers = sum(bool(recognise(cell)) for cell in set(cells)), sum(map(looks_numeric, cells))
        return labels * (2 if numbers else 1), 0 if labels else numbers

    best = max("\t;,|=:", key=score)
    if best in "=:" or score(best)[0] < 3:  # spaces also stand inside headings, so they are the last resort
        return max((best, "  ", " "), key=score)
    return best


def _split(text: str, recognise: Recognise, path: str | Path) -> list[list[Cell]]:
    separator = _separator(text, recognise)
    check_cells(text.count(separator.strip(" ") or "\n") + text.count("\n"), path)
    table: list[Any] = []
    reader, filled = _rows(text, separator), 0
    try:
        for row in reader:
            filled += bool(row)
            check_span(max(filled, len(row)), path)
            if reader.line_num - len(table) > 1 and sum(cell.count(separator) for cell in row) > len(row) + 2:
                raise csv.Error("a quotation mark is not closed")
            table.append([" ".join(cell.split()) for cell in row])
            table += [[] for _ in range(reader.line_num - len(table))]  # a quoted cell may span lines
    except csv.Error as error:
        cause = str(error).replace(
            "field larger than field limit", "a cell has more characters than the limit"
        )
        raise InputError(f"{path}, row {len(table) + 1}: {cause}. Mend that row.") from None
    check_cells(len(table) * max(map(len, table), default=0), path)
    if separator == " ":
        table = list(_line_up([_join_words(list(filter(None, row)), recognise) for row in table], recognise))
    return table
