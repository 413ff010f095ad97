"""Keeping the user's text as text, in a spreadsheet and in a command that we print."""

import re
import shlex
import sys
from typing import Any

# A spreadsheet that splits at semicolons or tabs pays no heed to the quotes round a field that commas part.
FORMULA_START = re.compile(r'(?:^|[;\t\r\n])(?=[\s"]*[=+@-])')


def command_line(*words: object) -> str:
    """A command for the user to paste into this system's shell. Give each argument by itself, unquoted."""
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    return " ".join(_for_windows(str(word)) for word in words)


def _for_windows(word: str) -> str:
    """cmd and PowerShell both take double quotes. subprocess.list2cmdline would leave "R&D" without any."""
    if re.fullmatch(r"[\w./\\:=-]+", word):
        return word
    return '"' + re.sub(r"\\+$", r"\g<0>\g<0>", word) + '"'  # a last backslash would escape the quote


def csv_text(table: Any) -> str:
    """A DataFrame as CSV. An apostrophe goes before any text that a spreadsheet could run as a formula."""

    def inert(cell: object) -> object:
        return FORMULA_START.sub(r"\g<0>'", cell) if isinstance(cell, str) else cell

    safe = table.map(inert).rename(columns=inert)
    return safe.to_csv(index=False, lineterminator="\n", float_format="%.8g")
