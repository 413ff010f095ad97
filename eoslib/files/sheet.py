"""A table of cells, from whatever kind of file, and the limits on its size."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError
from ..fluids.text.words import words

MAX_CELLS = 10_000_000
MAX_RECORDS = 100_000
MAX_SPAN = 101_000  # rows or columns: the most samples, and room for titles
HEAD = 200  # rows in which a header is looked for
COMMAS = "With decimal commas, separate cells by semicolons."
UNSEEN = re.compile("[\ufeff\u200b\u200e\u200f\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")


@dataclass(eq=False)
class Sheet:
    """Rows of trimmed cells, all of one length. Row k is line k + 1 of the file."""

    name: str
    rows: list[list[str]]
    workbook: bool = False
    notes: list[str] = field(default_factory=list)
    hidden: bool = False

    def __post_init__(self) -> None:
        self.pad()

    def pad(self) -> None:
        width = max(map(len, self.rows), default=0)
        for row in self.rows:
            row += [""] * (width - len(row))


def check_cells(count: int, path: str | Path) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{path} spans over {MAX_CELLS:,} cells, the limit; split it, or clear far-off cells."
        )


def check_span(count: int, path: str | Path) -> None:
    if count > MAX_SPAN:
        raise InputError(f"{path} has over {MAX_SPAN:,} rows or columns, the limit; split the file.")


def check_count(count: int, what: str) -> None:
    if count > MAX_RECORDS:
        raise InputError(f"the file has {count:,} {what}, over the limit of {MAX_RECORDS:,}; split it.")


def trim(cell: object) -> str:
    """A cell as text. A workbook's 1.234 gets a last zero, so that it cannot pass for a thousand."""
    if isinstance(cell, float):
        return re.sub(r"^-?[1-9]\d{0,2}\.\d{3}$", r"\g<0>0", f"{cell:.15g}")
    return " ".join(UNSEEN.sub("", str(cell)).split())


def texts_of(cells: Iterable[str]) -> list[str]:
    """The distinct cells, so that a merged title counts as one."""
    return list(dict.fromkeys(filter(None, cells)))


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def points_to(column: str, index: int, headings: Iterable[str]) -> bool:
    """Whether the user's `column`, a heading or a capital letter, is this one."""
    return words(column) in map(words, headings) or column == letter(index)


def listed(places: Sequence[str], most: int = 20) -> str:
    more = f", and {len(places) - most:,} more" if len(places) > most else ""
    return ", ".join(places[:most]) + more
