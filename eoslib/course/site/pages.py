"""A notebook that has been run, as one web page. It needs no other file until the student runs some code."""

import hashlib
import posixpath
import re
from base64 import b64encode
from collections.abc import Collection
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from .cells import as_html, exercise_in, for_script

HERE = Path(__file__).parent
MODULES = "dom", "store", "explorer", "numbers", "runtime", "python", "editors", "answers", "work", "page"
# They are joined into one script, as a page that is opened from a file may not import any.
SCRIPT = "'use strict';\n" + "".join(
    re.sub(r"(?m)^import .*\n|^export ", "", (HERE / "scripts" / f"{name}.js").read_text("utf-8"))
    for name in MODULES
)
TEMPLATE = Environment(loader=FileSystemLoader(HERE)).get_template("page.html")


def address(notebook: str) -> str:
    return notebook.replace("00_start.ipynb", "index.html").replace(".ipynb", ".html")


def _linked(text: str, name: str, notebooks: Collection[str]) -> str:
    """A link to a notebook leads to its page. One to a file that is not on the site becomes plain words."""

    def mend(link: re.Match[str]) -> str:
        file, place, words = link.groups()
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), file))
        return f'<a href="{address(file)}{place}">{words}</a>' if target in notebooks else words

    return re.sub(r'(?s)<a href="([^"#:]+)(#[^"]*|)">(.*?)</a>', mend, text)


def page(name: str, notebooks: dict[str, list[Any]], runtime: dict[str, Any]) -> str:
    """`notebooks` has each one's cells, by its path from the notebooks' folder. With no Python, `runtime` is empty."""
    cells, root = notebooks[name], "../" * name.count("/")
    parts = [_linked(as_html(*pair), name, notebooks) for pair in zip([cells[0], *cells], cells)]
    without_links = re.sub("</?a( .*?)?>", "", "".join(parts))
    exercises = {address(each): [*filter(None, map(exercise_in, own))] for each, own in notebooks.items()}
    return TEMPLATE.render(
        file=address(name),
        root=root,
        runtime=runtime,
        settings=for_script("settings", {"root": root, "runtime": runtime, "exercises": exercises}),
        title=cells[0].source.splitlines()[0].lstrip("# "),
        opening=parts[0],
        headings=re.findall(r'<h([12]) id="(.*?)">(.*?)</h\1>', without_links)[1:],  # the first is the title
        body="\n".join(filter(None, parts[1:])),
        font=b64encode((HERE / "maths.woff").read_bytes()).decode(),
        script=SCRIPT,
        script_hash=b64encode(hashlib.sha256(SCRIPT.encode()).digest()).decode(),
    )
