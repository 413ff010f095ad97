"""Building the site in a folder, without touching anything there that it did not write."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

from ...running import originals
from ...running.execution import execute
from ...running.writing import Output
from . import runtime
from .answer_boxes import add_boxes
from .pages import address, page

PATTERNS = "[0-9]*.ipynb", "formulas.ipynb", "lecture.ipynb", "papers/*.ipynb", "problems/*.ipynb"


def _cells(name: str) -> list[Any]:
    """Run a notebook afresh, with its sliders and its answers worked out in advance."""
    notebook, path = nbformat.reads(originals.original(name), 4), Path(name)
    if all(cell.cell_type != "code" for cell in notebook.cells):
        return notebook.cells
    add_boxes(notebook.cells)
    switch = "from eoslib.course.site.grid import tabulate_when_shown; tabulate_when_shown()"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(switch))
    with tempfile.TemporaryDirectory() as scratch:
        nbformat.write(notebook, Path(scratch, path.name))
        return execute(Path(scratch, path.name), {}, Path(scratch)).cells[1:]


def _fetched(output: Output) -> dict[str, bytes]:
    """Others' part of the runtime. That of the last build serves again, if it has the same versions."""
    if output.record.get("runtime") == runtime.versions() and output.unedited().keys() >= {*runtime.FETCHED}:
        return {name: (output.folder / name).read_bytes() for name in runtime.FETCHED}
    return runtime.fetch()


def build(folder: Path) -> str:
    """Returns why the site has no Python, or "". The pages lie as the notebooks do, so that their links hold."""
    names = [name for pattern in PATTERNS for name in originals.names(pattern)]
    output, licences = Output(folder, "site.json"), runtime.licences()
    output.check([*map(address, names), *licences, *runtime.FETCHED])
    try:
        files, trouble = _fetched(output) | runtime.our_part(), ""
    except runtime.NotFetched as error:
        if any(name.startswith("runtime/") for name in output.unedited()):
            raise runtime.NotFetched(
                f"{folder} is left as it was, with its Python, as a new one cannot be fetched: {error}"
            ) from None
        files, trouble = {}, str(error)
    with ThreadPoolExecutor(2) as pool:
        notebooks = dict(zip(names, pool.map(_cells, names)))
    manifest = runtime.manifest(files)
    pages = {address(name): page(name, notebooks, manifest).encode() for name in names}
    output.write(files | pages | licences, runtime=runtime.versions())
    return trouble
