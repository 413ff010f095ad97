"""The course as web pages that need no Python and no network: python -m eoslib.course.site FOLDER"""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

from ...running import originals
from ...running.execution import execute
from ...running.writing import publish
from .pages import address, page

PATTERNS = "[0-9]*.ipynb", "formulas.ipynb", "papers/*.ipynb", "problems/*.ipynb"


def _cells(name: str) -> list[Any]:
    """Run a notebook afresh, with its sliders and its answers worked out in advance."""
    notebook, path = nbformat.reads(originals.original(name), 4), Path(name)
    if all(cell.cell_type != "code" for cell in notebook.cells):
        return notebook.cells
    switch = "from eoslib.course.site.grid import tabulate_when_shown; tabulate_when_shown()"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(switch))
    with tempfile.TemporaryDirectory() as scratch:
        nbformat.write(notebook, Path(scratch, path.name))
        return execute(Path(scratch, path.name), {}, Path(scratch)).cells[1:]


def build(folder: Path) -> None:
    """The pages lie in the same folders as the notebooks, so that the links between them hold."""
    names = [name for pattern in PATTERNS for name in originals.names(pattern)]
    folders: dict[Path, dict[str, bytes]] = {}
    with ThreadPoolExecutor(2) as pool:
        for name, cells in zip(names, pool.map(_cells, names)):
            target = folder / address(name)
            folders.setdefault(target.parent, {})[target.name] = page(name, cells, names).encode()
    for part, pages in folders.items():
        publish(part, pages)
