"""A table of cells, from whatever kind of file, and the limits on its size."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from ..fluids.text.words import words

MAX_CELLS = 10_000_000
MAX_RECORDS = 100_000
MAX_SPAN = 101_000  # rows or columns: the most samples, and room for titles
HEAD = 200  # rows in which a header is looked for
UNSEEN = re.compile("[\ufeff\u200b\u200e\u200f\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")


@dataclass(eq=False)
class Sheet:
    """Rows of trimmed cells, all of one length. Row k is line k + 1 of the file."""

    name: str
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    hidden: bool = False
    separator: str = ""  # of a text file's cells

    def __post_init__(self) -> None:
        width = max(map(len, self.rows), default=0)
        check_limit(max(width, sum(map(any, self.rows))), MAX_SPAN, "rows or columns")
        check_limit(width * len(self.rows), MAX_CELLS, "cells")
        self.rows = [row + [""] * (width - len(row)) for row in self.rows]


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"the file has at least {count:,} {what}, over the limit of {limit:,}; split it, or clear far-off cells."
        )


def texts_of(cells: Iterable[str]) -> list[str]:
    """The distinct cells, so that a merged title counts as one."""
    return list(dict.fromkeys(filter(None, cells)))


def letter(index: int) -> str:
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def points_to(column: str, index: int, headings: Iterable[str]) -> bool:
    """Whether the user's `column`, a heading or a capital letter, is this one."""
    return words(column) in map(words, headings) or column == letter(index)


def listed(places: Sequence[str], most: int = 20) -> str:
    return ", ".join(places[:most]) + (f", and {len(places) - most:,} more" if places[most:] else "")
