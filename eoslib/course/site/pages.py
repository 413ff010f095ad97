"""A notebook that has been run, as one web page. It needs no other file until the student runs some code."""

import hashlib
import posixpath
import re
from base64 import b64encode
from collections.abc import Collection
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from ..folder import START, title_of
from .cells import about, as_html, for_script

HERE = Path(__file__).parent
MODULES = (
    *("dom", "store", "explorer", "units", "numbers", "student", "graded", "ticks", "runtime", "python"),
    *("editors", "answers", "hand_in", "loading", "work", "page"),
)
# They are joined into one script, as a page that is opened from a file may not import any.
SCRIPT = "'use strict';\n" + "".join(
    re.sub(r"(?m)^import .*\n|^export ", "", (HERE / "scripts" / f"{name}.js").read_text("utf-8"))
    for name in MODULES
)
# A section that is a list; a row; a cell; an item; a paragraph.
ENTRIES = ("<(h2)(?:(?!<h2).)*?</ul>", *(f"<({tag})>.*?</{tag}>" for tag in ("tr", "td", "li", "p")))
TEMPLATE = Environment(loader=FileSystemLoader(HERE)).get_template("page.html")


def address(notebook: str) -> str:
    return notebook.replace(START, "index.html").replace(".ipynb", ".html")


def _linked(text: str, name: str, notebooks: Collection[str]) -> str:
    """A link to a notebook leads to its page. One to a file that is not on the site becomes plain words."""

    def mend(link: re.Match[str]) -> str:
        file, place, words = link.groups()
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), file))
        return f'<a href="{address(file)}{place}">{words}</a>' if target in notebooks else words

    def listed(entry: re.Match[str]) -> str:
        """The first page lists the course. An entry goes if all that it links to is left out."""
        targets = re.findall(r'href="([^"#:]+\.ipynb)', entry[0])
        is_gone = targets and not any(target in notebooks for target in targets)
        return entry[0] if not is_gone else "<td></td>" if entry[1] == "td" else ""

    for entry in ENTRIES if name == START else ():
        text = re.sub(entry, listed, text, flags=re.DOTALL)
    return re.sub(r'(?s)<a href="([^"#:]+)(#[^"]*|)">(.*?)</a>', mend, text)


def _described(cells: list[Any]) -> dict[str, Any]:
    return {"title": title_of(cells), "exercises": {k: v for cell in cells for k, v in about(cell).items()}}


def page(name: str, notebooks: dict[str, list[Any]], runtime: dict[str, Any], course: str) -> str:
    """`notebooks` has each one's cells, by its path from the notebooks' folder. With no Python, `runtime` is empty."""
    cells, root = notebooks[name], "../" * name.count("/")
    parts = [_linked(as_html(*pair), name, notebooks) for pair in zip([cells[0], *cells], cells)]
    without_links = re.sub("</?a( .*?)?>", "", "".join(parts))
    pages = {address(each): _described(own) for each, own in notebooks.items()}
    unlisted = [each for each in pages if f'href="{each}"' not in "".join(parts) and each != address(START)]
    return TEMPLATE.render(
        file=address(name),
        root=root,
        runtime=runtime,
        settings=for_script("settings", {"root": root, "runtime": runtime, "course": course, "pages": pages}),
        title=title_of(cells),
        pages=pages,
        unlisted=unlisted,
        opening=parts[0],
        headings=re.findall(r'<h([12]) id="(.*?)">(.*?)</h\1>', without_links)[1:],  # the first is the title
        body="\n".join(filter(None, parts[1:])),
        font=b64encode((HERE / "maths.woff").read_bytes()).decode(),
        script=SCRIPT,
        script_hash=b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode(),
    )
