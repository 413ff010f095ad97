"""Each kind of cell as HTML: text, code with its outputs, and the exercises, which the page's script fills in."""

import html
import json
import re
from itertools import pairwise
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ..folder import exercise_in
from .answer_boxes import ANSWER_MIME
from .formulas import markdown, with_wide_tables
from .grid import MIME

ESSAY = "capstone_report"


def for_script(kind: str, table: Any) -> str:
    data = json.dumps(table, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="{kind}"><script type="application/json">{data}</script></div>'


def _answer_in(cell: Any) -> dict[str, Any] | None:
    """What `show_box` worked out, if this cell asks for a number."""
    return cell.outputs[-1].get("data", {}).get(ANSWER_MIME) if cell.get("outputs") else None


def about(cell: Any) -> dict[str, Any]:
    """What every page must know of this cell's exercise to show its tick, by its name; or nothing."""
    if graded := cell.metadata.get("graded"):
        return {graded["name"]: {"kind": "graded"} | graded}
    if answer := _answer_in(cell):
        stretches = pairwise([(None, "", ""), *answer["verdicts"]])
        right = [(low, high) for (low, _, _), (high, status, _) in stretches if status == "right"]
        return {exercise_in(cell): {"kind": "number", "unit": _unit(cell), "right": right}}
    if "essay" in cell.metadata.get("tags", []):
        return {ESSAY: {"kind": "essay"}}
    return {exercise_in(cell): {"kind": "function"}} if exercise_in(cell) else {}


def _unit(cell: Any) -> str:
    return cell.source.splitlines()[0].partition("# ")[2]


def _output(output: Any) -> str:
    data = output.get("data", {})
    if MIME in data:
        return for_script("explorer", data[MIME])
    if picture := output.get("metadata", {}).get("image/png", {}).get("html"):  # from `for_any_screen`
        return picture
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
        return for_script("answer", {"name": exercise_in(cell)} | answer)
    if graded := cell.metadata.get("graded"):
        statement = markdown(cell.source)
        return f'<div class="graded">{statement}{for_script("answer", graded)}</div>'
    if cell.cell_type == "code":
        return _code(cell, tags) + "".join(map(_output, cell.outputs))
    if "essay" in tags:
        return for_script("essay", {"name": ESSAY, "stub": cell.source.replace("*", "")})
    text = markdown(cell.source)
    if answer := _answer_in(before):  # this cell folds its solution, and nothing here has run that
        start, end, rest = text.rpartition("</details>")
        text = f'{start}<p class="result">The answer is <b>{answer["text"]}</b>.</p>{end}{rest}'
    return f'<section class="{"question" if "question" in tags else "text"}">{text}</section>'
