"""The notebooks as they were shipped.

In a clone, the files in notebooks/ are the user's to edit. So answer keys, reports, assignments and the site never
read them: they read originals.json, a record of their cells that `make refresh` keeps up to date.
"""

import json
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import Any

RECORD = Path(__file__).with_suffix(".json")


@cache
def _record() -> dict[str, Any]:
    return json.loads(RECORD.read_bytes())


def names(pattern: str = "*") -> list[str]:
    """Of the notebooks that match, each as its path under notebooks/, such as "papers/camisea.ipynb"."""
    return [name for name in _record() if fnmatch(name, pattern)]


def original(name: str) -> str:
    """The text of that notebook's file, without outputs."""
    return json.dumps(_record()[name], indent=1, ensure_ascii=False)


def without_outputs(text: str) -> dict[str, Any]:
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
    return notebook


def is_original(name: str, path: Path) -> bool:
    """Whether this file is that notebook, with nothing changed but its outputs."""
    try:
        return without_outputs(path.read_text("utf-8")) == _record()[name]
    except (OSError, ValueError, KeyError):  # it is missing, or damaged
        return False
