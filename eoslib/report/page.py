"""A report's sections, as HTML and as plain text. page.html has the layout, and escapes all that goes into it."""

import base64
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from ..plots import Picture
from ..properties.display import escape
from .user_units import aligned


def _escaped(value: object) -> Markup:
    """Our escape, unlike Jinja's own, also keeps a notebook from reading a name as a formula."""
    return value if isinstance(value, Markup) else Markup(escape(value))


TEMPLATES = Environment(loader=PackageLoader(__package__, "."), autoescape=True, finalize=_escaped)
LAYOUT: Any = TEMPLATES.get_template("page.html").module


def document(title: str, body: str) -> str:
    """A whole page, which tells the browser to load nothing from any other host, and to run no script."""
    return str(LAYOUT.document(title, body))


@dataclass(frozen=True)
class Link:
    """A table's cell that leads to another page."""

    text: str
    address: str


class Footnote(NamedTuple):
    """Its sign follows each value that is in one of the flagged `rows`, and under one of these headings."""

    sign: str
    text: str
    rows: Any
    headings: Collection[str]


@dataclass
class Section:
    """A heading and what stands under it. `tables` are saved as CSV beside the page, and `files` as they are."""

    title: str
    kind: str = ""
    parts: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # the same parts as plain text
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)

    def _add(self, markup: str, plain: str) -> None:
        self.parts.append(str(markup))
        self.lines.append(plain)

    def text(self, text: str, lead: str = "") -> None:
        self._add(LAYOUT.paragraph(lead, text), f"{lead} {text}" if lead else text)

    def bullets(self, items: list[str]) -> None:
        items = [item for item in items if item]
        self._add(LAYOUT.bullets(items), "".join(f"{item}\n" for item in items))

    def picture(self, picture: Picture) -> None:
        self._add(LAYOUT.picture(picture.title, base64.b64encode(picture.png).decode()), "")

    def table(
        self, name: str, table: pd.DataFrame, digits: int = 4, saved: pd.DataFrame | None = None
    ) -> None:
        """Show a table. Its CSV file holds the same, or `saved` if that is given."""
        self.show(table, digits)
        self.tables[name] = table if saved is None else saved

    def show(
        self, table: pd.DataFrame, digits: int = 4, notes: Sequence[Footnote] = (), dash: str = ""
    ) -> None:
        """`dash` says why a value may be missing. Only the footnotes that apply are written."""
        columns = [values for _, values in table.items()]
        rows = list(zip(*(_cells(values, digits, notes) for values in columns)))
        is_text = [not pd.api.types.is_numeric_dtype(values) for values in columns]
        used = [note for note in notes if any(_marked(values, note).size for values in columns)]
        footnotes = list(dict.fromkeys(f"{note.sign} {note.text}" for note in used))
        if dash and table.isna().any(axis=None):
            footnotes.append(f"– {dash}")
        plain = "\n".join([_in_columns([table.columns, *rows]), *footnotes])
        markup = LAYOUT.table(zip(table.columns, is_text), (zip(row, is_text) for row in rows), footnotes)
        self._add(markup, plain)

    def html(self) -> str:
        return str(LAYOUT.section(self.title, self.kind, self.parts))

    _repr_html_ = html

    def __repr__(self) -> str:
        """Its words and numbers, which the command prints and nbval compares."""
        return "\n".join(self.lines)


def _marked(values: pd.Series, note: Footnote) -> np.ndarray:
    """The rows of a column that get this footnote's sign."""
    return np.flatnonzero(values.name in note.headings and values.notna().to_numpy() & np.asarray(note.rows))


def _cells(values: pd.Series, digits: int, notes: Sequence[Footnote]) -> list[Any]:
    """A column as texts and links."""
    cells = aligned(values, digits, "–") if values.dtype.kind == "f" else list(values.fillna("–"))
    for note in notes:
        for row in _marked(values, note):
            cells[row] += note.sign
    return [cell if isinstance(cell, Link) else str(cell) for cell in cells]


def _in_columns(rows: Sequence[Any]) -> str:
    texts = [[cell.text if isinstance(cell, Link) else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts)]
    return "".join(f"  {'  '.join(map(str.ljust, row, widths)).rstrip()}\n" for row in texts)
