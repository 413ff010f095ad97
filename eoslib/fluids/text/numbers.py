"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable

from ...errors import InputError

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234: a thousand, or one and a bit?
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(\D|$))")


def is_plain(text: str) -> bool:
    """Digits with at most one point, as nearly all numbers are. This test is quicker than any pattern."""
    return len(text) < 100 and text.replace(".", "", 1).isdecimal()


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells show to be the decimal one, if they agree on it."""
    marks = set()
    for cell in cells:
        if _NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell):
            last = max(".,", key=cell.rfind)
            if cell.count(last) == 1:
                marks.add(last)
    return marks.pop() if len(marks) == 1 else None


def read_number(cell: str, mark: str | None = None, small: bool = False) -> float | None:
    """The number in a cell, or None. `mark` is the file's decimal mark; a `small` number is below 1000.

    >>> read_number("90,5"), read_number("1.234,5"), read_number("1,234", mark="."), read_number("x")
    (90.5, 1234.5, 1234.0, None)
    """
    if is_plain(cell) and (small or mark != ","):
        return float(cell)
    text = _SPACED_THOUSANDS.sub("", cell.strip().replace("−", "-"))
    if not _NUMBER.fullmatch(text):
        return None
    last = max(".,", key=text.rfind)
    if not small and _GROUPED.fullmatch(text):
        if mark is None and last == ",":
            raise InputError(
                f"{cell!r} could be a thousand or a decimal; write {text.replace(',', '')} or"
                f" {text.replace(',', '.')}."
            )
        last = mark or last
    elif text.count(last) > 1:
        last = "," if last == "." else "."
    whole, _, decimals = text.partition(last)
    is_grouped_well = not re.search("[.,]", whole) or re.fullmatch(r"[-+]?\d{1,3}([.,]\d{3})+", whole)
    if not is_grouped_well or re.search("[.,]", decimals):
        return None
    return float(re.sub("[.,]", "", whole) + ("." + decimals if decimals else ""))
