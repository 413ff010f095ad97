"""A notebook that has been run, as one web page that holds all that it needs."""

import base64
import html
import json
import posixpath
import re
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbconvert.filters import markdown2html_mistune
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from ...report.page import document
from ..checker.student_file import OURS
from .grid import ANSWER_MIME, MIME

HERE = Path(__file__).parent
START = "00_start.ipynb"
SCRIPT = "".join((HERE / name).read_text("utf-8") for name in ("explorer.js", "page.js"))
FONT = base64.b64encode((HERE / "maths.woff").read_bytes()).decode()
STYLE = (
    f'@font-face {{ font-family: maths; src: url("data:font/woff;base64,{FONT}") }}\n'
    + HtmlFormatter().get_style_defs(".highlight")
    + (HERE / "site.css").read_text("utf-8")
)
ON_THE_WEB = """<p>On these pages the sliders move in steps between values that were calculated in advance, the
questions answer when you choose, and a box checks each numeric answer. To have your own code checked, run the
notebooks in JupyterLab.</p>"""


def address(notebook: str) -> str:
    return notebook.replace(START, "index.html").replace(".ipynb", ".html")


def _wide(content: str, kind: str = "wide") -> str:
    """What may be wider than a phone scrolls by itself, by keyboard too."""
    return f'<div class="{kind}" tabindex="0">{content}</div>'


def _mathml(latex: str, display: str = "inline") -> str:
    """Spaced as TeX would: MathML sets no room round a logarithm, and too much round / and ∂."""
    formula = convert(re.sub(r"\\(ln|exp)\b", r"\\,\\\1\\,", latex), display=display)
    return re.sub("<mo>(?=&#x0002F;|&#x02202;)", '<mo lspace="0" rspace="0">', formula)


def _pieces(latex: str, joint: str) -> list[str]:
    """A formula, cut after each `joint` that is outside a group. A browser never wraps one by itself."""
    pieces = [""]
    for part in re.split(f"({joint})", latex):
        pieces[-1] += part
        opened = len(re.findall(r"[{(]|\\left\b|\\begin\b", pieces[-1]))
        closed = len(re.findall(r"[})]|\\right\b|\\end\b", pieces[-1]))
        if re.fullmatch(joint, part) and opened == closed:
            pieces.append("")
    return [piece for piece in pieces if piece.strip()]


def _displayed(latex: str) -> str:
    """On a phone it wraps at its wide spaces."""
    pieces = (re.sub(r"\\q?quad$", "", piece) for piece in _pieces(latex, r"\\q?quad\b"))
    return _wide("".join(_mathml(piece, "block") for piece in pieces), "wide formula")


def _inline(latex: str, punctuation: str) -> str:
    """A long one wraps at its signs, and no line starts with the punctuation after it."""
    *first, last = map(_mathml, _pieces(latex, " [=+] ") if len(latex) > 30 else [latex])
    return f'{"".join(first)}<span class="unbroken">{last}{punctuation}</span>'


def _markdown(source: str) -> str:
    """With its formulas as MathML, which browsers draw with no script."""
    formulas: list[str] = []

    def take(match: re.Match[str]) -> str:
        if not match["fence"]:  # code, in which a $ is no formula
            return match[0]
        latex, stop = match["latex"], match["stop"]
        formulas.append(_displayed(latex + stop) if match["fence"] == "$$" else _inline(latex, stop))
        return f"FORMULA{len(formulas) - 1}END"

    formula = r"(?P<fence>\$\$?)(?P<latex>.+?)(?P=fence)(?P<stop>[.,;:?]?)"
    source = re.sub(rf"(`+).+?\1|{formula}", take, source, flags=re.DOTALL)
    text = re.sub(r'<a class="anchor-link".*?</a>', "", markdown2html_mistune(source))
    text = re.sub("<table>.*?</table>", lambda match: _wide(match[0]), text, flags=re.DOTALL)
    outside_a_tag = r"FORMULA(\d+)END(?![^<]*>)"  # a heading's id repeats its words
    return re.sub(outside_a_tag, lambda match: formulas[int(match[1])], text)


def _for_script(kind: str, table: Any) -> str:
    data = json.dumps(table, separators=(",", ":")).replace("<", "\\u003c")
    fallback = "<noscript>This needs JavaScript.</noscript>"
    return f'<div class="{kind}"><script type="application/json">{data}</script>{fallback}</div>'


def _output(output: Any) -> str:
    data = output.get("data", {})
    if MIME in data:
        return _for_script("explorer", data[MIME])
    if "image/png" in data:
        description = output.metadata.get("image/png", {}).get("alt", data["text/plain"])
        return (
            f'<img alt="{html.escape(description)}" src="data:image/png;base64,{data["image/png"].strip()}">'
        )
    if "text/html" in data:  # a table, or an exercise's folded solution without its "not tried yet"
        text = re.sub(
            '<pre class="untried".*?</pre>|<style.*?</style>', "", data["text/html"], flags=re.DOTALL
        )
        return _wide(text) if "<table" in text else text
    lines = (output.get("text") or data.get("text/plain", "")).splitlines()
    text = "\n".join(line for line in lines if not line.startswith(OURS))
    return f"<pre>{html.escape(text)}</pre>" if text.strip() else ""


def _code(cell: Any) -> str:
    """Folded, unless it is an exercise. The call that makes a slider or a diagram is not worth showing."""
    if cell.source.startswith("figures."):
        return ""
    unfolded = " open" if "exercise" in cell.metadata.get("tags", []) else ""
    listing = highlight(cell.source, PythonLexer(), HtmlFormatter())
    return f'<details class="code"{unfolded}><summary>Code</summary>{listing}</details>'


def _answer(cell: Any) -> dict[str, Any] | None:
    """What `grid.verdicts` made, if this cell asks for a number."""
    outputs = cell.get("outputs", [])
    return outputs[-1].get("data", {}).get(ANSWER_MIME) if outputs else None


def _body(cells: list[Any]) -> list[str]:
    parts = []
    for before, cell in pairwise([cells[0], *cells]):
        tags = cell.metadata.get("tags", [])
        if "jupyter-only" in tags:
            continue
        if answer := _answer(cell):
            parts.append(_for_script("answer", answer["verdicts"]))
        elif cell.cell_type == "code":
            parts.append(_code(cell) + "".join(map(_output, cell.outputs)))
        else:
            text = _markdown(cell.source)
            if answer := _answer(before):  # this cell folds its solution, and nothing here can run that
                start, end, rest = text.rpartition("</details>")
                text = f'{start}<p class="result">The answer is <b>{answer["text"]}</b>.</p>{end}{rest}'
            parts.append(f'<section class="{"question" if "question" in tags else "text"}">{text}</section>')
    return parts


def _contents(body: str) -> str:
    _, *headings = re.findall(r'<h([12]) id="(.*?)">(.*?)</h\1>', body)  # the first is the title
    if len(headings) < 2:
        return ""
    items = "".join(
        f'<li class="level{level}"><a href="#{name}">{re.sub("</?a( .*?)?>", "", text)}</a></li>'
        for level, name, text in headings
    )
    return (
        f'<nav id="contents" aria-label="Contents"><b>Contents</b><ul>{items}</ul></nav>'
        '<a class="to-contents" href="#contents">↑ Contents</a>'
    )


def _linked(text: str, name: str, published: Collection[str]) -> str:
    """A link to a notebook leads to its page. One to a file that is not on the site becomes plain words."""

    def mend(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link["file"]))
        if target not in published:
            return link["words"]
        return f'<a href="{address(link["file"])}{link["place"]}">{link["words"]}</a>'

    return re.sub(
        r'<a href="(?P<file>[^"#:]+)(?P<place>(#[^"]*)?)">(?P<words>.*?)</a>', mend, text, flags=re.DOTALL
    )


def page(name: str, cells: list[Any], published: Collection[str]) -> str:
    """`name` is the notebook's path from the notebooks' folder, and `published` has all those on the site."""
    title = cells[0].source.splitlines()[0].lstrip("# ")
    opening, *others = _body(cells)
    body, up = "\n".join(others), "../" * name.count("/")
    menu = f'<a href="{up}{START}">All lessons</a> <a href="{up}formulas.ipynb">Formulas and symbols</a>'
    text = f"""<nav class="menu" aria-label="The course">{menu}</nav>
<main>{opening}{_contents(opening + body)}{body}{ON_THE_WEB if name == START else ""}</main>"""
    return document(title, _linked(text, name, published), STYLE, SCRIPT)
