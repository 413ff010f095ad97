"""Each kind of cell as HTML: text, code with its outputs, and the exercises, which the page's script fills in."""

import html
import json
import re
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .answer_boxes import ANSWER_MIME
from .formulas import markdown, with_wide_tables
from .grid import MIME


def for_script(kind: str, table: Any) -> str:
    data = json.dumps(table, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="{kind}"><script type="application/json">{data}</script></div>'


def exercise_in(cell: Any) -> str:
    """The name of the function or the number that this cell checks, or ""."""
    found = re.search(r'(?m)^check\("(\w+)"', cell.source) if cell.cell_type == "code" else None
    return found[1] if found else ""


def _answer_in(cell: Any) -> dict[str, Any] | None:
    """What `show_box` worked out, if this cell asks for a number."""
    return cell.outputs[-1].get("data", {}).get(ANSWER_MIME) if cell.get("outputs") else None


def _output(output: Any) -> str:
    data = output.get("data", {})
    if MIME in data:
        return for_script("explorer", data[MIME])
    if "image/png" in data:
        description = output.metadata.get("image/png", {}).get("alt", data["text/plain"])
        return (
            f'<img alt="{html.escape(description)}" src="data:image/png;base64,{data["image/png"].strip()}">'
        )
    if "text/html" in data:  # a table, or an exercise's folded solution without its "not tried yet"
        return with_wide_tables(
            re.sub('(?s)<pre class="untried".*?</pre>|<style.*?</style>', "", data["text/html"])
        )
    # The site's first page says, once for all, that its results come from our functions.
    text = re.sub(r"(?m)^Using ours .*\n", "", output.get("text") or data.get("text/plain", ""))
    return f"<pre>{html.escape(text.rstrip())}</pre>" if text.strip() else ""


def _code(cell: Any, tags: list[str]) -> str:
    """An editor, if the cell is an exercise. Other code is folded, unless it is a proof."""
    if name := exercise_in(cell):
        return for_script(
            "exercise", {"name": name, "stub": cell.source.partition("\ncheck(")[0].strip() + "\n"}
        )
    if re.match(r"(from .* import figures\s+)?figures\.", cell.source):  # it only makes a slider or a diagram
        return ""
    listing = highlight(cell.source, PythonLexer(), HtmlFormatter())
    return f'<details class="code"{" open" if "proof" in tags else ""}><summary>Code</summary>{listing}</details>'


def as_html(before: Any, cell: Any) -> str:
    tags = cell.metadata.get("tags", [])
    if "jupyter-only" in tags:
        return ""
    if answer := _answer_in(cell):
        unit = cell.source.splitlines()[0].partition("# ")[2]
        return for_script("answer", {"name": exercise_in(cell), "unit": unit} | answer)
    if cell.cell_type == "code":
        return _code(cell, tags) + "".join(map(_output, cell.outputs))
    if "essay" in tags:
        return for_script("essay", {"name": "capstone_report", "stub": cell.source.replace("*", "")})
    text = markdown(cell.source)
    if answer := _answer_in(before):  # this cell folds its solution, and nothing here has run that
        start, end, rest = text.rpartition("</details>")
        text = f'{start}<p class="result">The answer is <b>{answer["text"]}</b>.</p>{end}{rest}'
    return f'<section class="{"question" if "question" in tags else "text"}">{text}</section>'
