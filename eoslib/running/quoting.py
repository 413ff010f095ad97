"""Keeping the user's text as text, in a spreadsheet and in a command that we print."""

import re
import shlex
import sys
from typing import Any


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
    """A DataFrame as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return (
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
        )

    return table.map(inert).to_csv(index=False, lineterminator="\n", float_format="%.8g")
