"""A notebook that has been run, as one web page. It needs no other file until the student runs some code."""

import base64
import hashlib
import html
import json
import posixpath
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .formulas import markdown, wide
from .grid import ANSWER_MIME, MIME

HERE = Path(__file__).parent
START = "00_start.ipynb"
MODULES = "dom", "store", "explorer", "numbers", "runtime", "python", "editors", "answers", "work", "page"
# They are joined into one script, as a page that is opened from a file may not import any.
SCRIPT = "'use strict';\n" + "".join(
    re.sub(r"(?m)^import .*\n|^export ", "", (HERE / "scripts" / f"{name}.js").read_text("utf-8"))
    for name in MODULES
)
# A page tells the browser to ask no other host for anything, and to run no other script.
POLICY = (
    "default-src 'none'; connect-src 'self'; img-src data:; font-src data:; style-src 'unsafe-inline';"
    f" script-src 'self' 'sha256-{base64.b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode()}'"
)
FONT = base64.b64encode((HERE / "maths.woff").read_bytes()).decode()
STYLE = "\n".join(
    [
        f'@font-face {{ font-family: maths; src: url("data:font/woff;base64,{FONT}") }}',
        (HERE / "site.css").read_text("utf-8"),
    ]
)
ON_THE_WEB = """<section><h2 id="on-this-site">How this site works</h2>
<p>Write each function in its editor, and press <b>Check</b>. Python runs inside your browser, so there is nothing to
install, and your code is sent nowhere. Each function that passes is saved in your program, <code>my_eos.py</code>,
which later exercises use. Until then they use ours, so you are never stuck.</p>
<p>You have numpy and the course's library. There is no scipy in a browser, so <code>brentq</code> and <code>quad</code>
are our small stand-ins for it. The lessons' own results and sliders were calculated in advance, with our functions.
To run and change the lessons' own code too, get a copy of the course from your teacher, and follow its README.</p>
</section>"""


def address(notebook: str) -> str:
    return notebook.replace(START, "index.html").replace(".ipynb", ".html")


def _for_script(kind: str, table: Any) -> str:
    data = json.dumps(table, separators=(",", ":")).replace("<", "\\u003c")
    return f'<div class="{kind}"><script type="application/json">{data}</script></div>'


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
        return re.sub("<table.*?</table>", lambda table: wide(table[0]), text, flags=re.DOTALL)
    text = (output.get("text") or data.get("text/plain", "")).removesuffix("\n")
    return f"<pre>{html.escape(text)}</pre>" if text.strip() else ""


def _code(cell: Any) -> str:
    """A code cell as HTML, folded unless it is a proof. A cell that only makes a slider or a diagram is left out."""
    if re.match(r"(from .* import figures\s+)?figures\.", cell.source):
        return ""
    unfolded = " open" if "proof" in cell.metadata.get("tags", []) else ""
    listing = highlight(cell.source, PythonLexer(), HtmlFormatter())
    return f'<details class="code"{unfolded}><summary>Code</summary>{listing}</details>'


def _exercise(cell: Any) -> str:
    """The name of the function or the number that this cell checks, or ""."""
    found = re.search(r'(?m)^check\("(\w+)"', cell.source) if cell.cell_type == "code" else None
    return found[1] if found else ""


def _answer(cell: Any) -> dict[str, Any] | None:
    """What `grid.verdicts` made, if this cell asks for a number."""
    outputs = cell.get("outputs", [])
    return outputs[-1].get("data", {}).get(ANSWER_MIME) if outputs else None


def _body(cells: list[Any]) -> list[str]:
    parts = []
    for before, cell in pairwise([cells[0], *cells]):
        tags, name = cell.metadata.get("tags", []), _exercise(cell)
        if "jupyter-only" in tags:
            continue
        if answer := _answer(cell):
            unit, set_up = cell.source.splitlines()[0].partition("# ")[2], cell.outputs[0].text.strip()
            box = {"name": name, "unit": unit, "setUp": set_up, "verdicts": answer["verdicts"]}
            parts.append(_for_script("answer", box))
        elif name:
            editor = {"name": name, "stub": cell.source.partition("\ncheck(")[0].strip() + "\n"}
            parts.append(_for_script("exercise", editor) + "".join(map(_output, cell.outputs)))
        elif cell.cell_type == "code":
            parts.append(_code(cell) + "".join(map(_output, cell.outputs)))
        elif "essay" in tags:
            parts.append(
                _for_script("essay", {"name": "capstone_report", "stub": cell.source.replace("*", "")})
            )
        else:
            text = markdown(cell.source)
            if answer := _answer(before):  # this cell folds its solution, and nothing here has run that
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


@dataclass(frozen=True)
class Site:
    """`notebooks` has each one's cells, by its path from the notebooks' folder. With no Python, `runtime` is empty."""

    notebooks: dict[str, list[Any]]
    runtime: dict[str, Any]

    def page(self, name: str) -> str:
        cells, up = self.notebooks[name], "../" * name.count("/")
        title = cells[0].source.splitlines()[0].lstrip("# ")
        opening, *others = _body(cells)
        body = "\n".join(others)
        exercises = {
            address(each): [*filter(None, map(_exercise, own))] for each, own in self.notebooks.items()
        }
        settings = _for_script("settings", {"root": up, "runtime": self.runtime, "exercises": exercises})
        menu = f'<a href="{up}{START}">All lessons</a> <a href="{up}formulas.ipynb">Formulas and symbols</a>'
        main = opening + (body + ON_THE_WEB if name == START else _contents(opening + body) + body)
        footer = f'<a href="{up}licences.txt">Licences</a>'
        if self.runtime:
            footer += f' <a href="{up}runtime/licences.txt">Licences of Python and the editor</a>'
        text = f'<nav class="menu" aria-label="The course">{menu}</nav>{settings}\n<main>{main}</main>'
        text = f'{self._linked(text, name)}<footer class="menu">{footer}</footer>'
        parts = {"policy": POLICY, "style": STYLE, "script": SCRIPT, "body": text, "file": address(name)}
        return (HERE / "page.html").read_text("utf-8").format(title=html.escape(title), **parts)

    def _linked(self, text: str, name: str) -> str:
        """A link to a notebook leads to its page. One to a file that is not on the site becomes plain words."""

        def mend(link: re.Match[str]) -> str:
            target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link["file"]))
            if target not in self.notebooks:
                return link["words"]
            return f'<a href="{address(link["file"])}{link["place"]}">{link["words"]}</a>'

        return re.sub(
            r'<a href="(?P<file>[^"#:]+)(?P<place>(#[^"]*)?)">(?P<words>.*?)</a>', mend, text, flags=re.DOTALL
        )
