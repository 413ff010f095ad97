"""The notebooks as they were shipped.

In a clone, the files in notebooks/ are the user's to edit. So answer keys, reports, assignments and the site never
read them: they read the copies in shipped/, which have no outputs, and which `make refresh` keeps up to date.
"""

import json
from pathlib import Path

SHIPPED = Path(__file__).with_name("shipped")
SUFFIX = ".json"  # so that no tool takes a copy for a notebook to edit or to run


def names(pattern: str = "**/*") -> list[str]:
    """Of the notebooks that match, each as its path under notebooks/, such as "papers/camisea.ipynb"."""
    copies = sorted(SHIPPED.glob(pattern + SUFFIX))
    return [path.relative_to(SHIPPED).as_posix().removesuffix(SUFFIX) for path in copies]


def original(name: str) -> str:
    """The text of that notebook's file, without outputs."""
    return (SHIPPED / f"{name}{SUFFIX}").read_text("utf-8")


def without_outputs(path: Path) -> str:
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def is_original(name: str, path: Path) -> bool:
    """Whether this file is that notebook, with nothing changed but its outputs."""
    try:
        return without_outputs(path) == original(name)
    except (OSError, ValueError, KeyError):  # it is missing, or damaged
        return False
