"""A report's sections as HTML. Everything that passes through here is escaped."""

import base64
import html
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
import pandas as pd

from ..plots import Picture
from ..properties.display import escape
from .user_units import aligned

STYLE = Path(__file__).with_name("page.css").read_text("utf-8")


def document(title: str, body: str) -> str:
    """A whole page, which tells the browser to load nothing from any other host, and to run no script."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,"><title>{html.escape(title)}</title><style>{STYLE}</style></head>
<body>{body}</body></html>
"""


@dataclass(frozen=True)
class Link:
    """A table's cell that leads to another page."""

    text: str
    address: str


def _cell(value: Any) -> str:
    if isinstance(value, Link):
        return f'<a href="{html.escape(quote(value.address))}">{escape(value.text)}</a>'
    return escape(value)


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
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)

    def text(self, text: str, lead: str = "") -> None:
        self.parts.append(f"<p>{f'<strong>{escape(lead)}</strong> ' if lead else ''}{escape(text)}</p>")

    def bullets(self, items: list[str]) -> None:
        self.parts.append(f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items if item)}</ul>")

    def picture(self, picture: Picture) -> None:
        png = base64.b64encode(picture.png).decode()
        self.parts.append(f'<img alt="{html.escape(picture.title)}" src="data:image/png;base64,{png}">')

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
        columns, used = [], set()
        for heading, values in table.items():
            align = "" if pd.api.types.is_numeric_dtype(values) else ' class="text"'
            floats = pd.api.types.is_float_dtype(values)
            texts = aligned(values, digits, "–") if floats else list(values.fillna("–"))
            for k, note in enumerate(notes):
                for row in np.flatnonzero(
                    values.notna().to_numpy() & np.asarray(note.rows) & (heading in note.headings)
                ):
                    texts[row] += note.sign
                    used.add(k)
            cells = (f"<td{align}>{_cell(text)}</td>" for text in texts)
            columns.append([f"<th{align}>{escape(heading)}</th>", *cells])
        head, *rows = (f"<tr>{''.join(row)}</tr>" for row in zip(*columns))
        whole = f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
        self.parts.append(f'<div class="scrolls" tabindex="0">{whole}</div>')
        footnotes = [f"{notes[k].sign} {notes[k].text}" for k in sorted(used)]
        if dash and table.isna().any(axis=None):
            footnotes.append(f"– {dash}")
        self.parts += [f"<p><small>{escape(text)}</small></p>" for text in footnotes]

    def html(self) -> str:
        body = "\n".join(self.parts)
        return f'<section class="{self.kind}"><h2>{escape(self.title)}</h2>\n{body}</section>\n'

    def _repr_html_(self) -> str:
        return self.html()

    def __repr__(self) -> str:
        """Its words and numbers as plain text, which is what nbval compares."""
        return "\n".join(map(_plain, self.parts))


def _plain(part: str) -> str:
    """A paragraph on one line, a list with a line for each item, or a table in indented columns."""

    def words(markup: str) -> str:
        return html.unescape(re.sub("<[^>]*>", "", markup))

    if not (rows := re.findall("(?s)<tr>(.*?)</tr>", part)):
        return words(part.replace("</li>", "\n"))
    cells = [list(map(words, re.split("</t[dh]>", row)[:-1])) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "".join(f"  {'  '.join(map(str.ljust, row, widths)).rstrip()}\n" for row in cells)
