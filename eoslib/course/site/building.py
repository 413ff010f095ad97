"""Building the site in a folder, without touching anything there that it did not write."""

import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from copy import deepcopy
from itertools import repeat
from pathlib import Path
from typing import Any

import nbformat

from ...errors import InputError
from ...running.execution import execute
from ...running.writing import Output
from ..folder import Course, read_course
from . import runtime
from .answer_boxes import add_boxes
from .graded import graded_cells
from .pages import address, page

NOT_DATA = shutil.ignore_patterns(".*", "*.ipynb", "my_eos.py", "graded")


def _cells(name: str, course: Course) -> list[Any]:
    """Run a notebook afresh, with its sliders and its answers worked out in advance."""
    notebook = deepcopy(course.notebooks[name])
    if name in course.graded:
        return graded_cells(course, name)
    if all(cell.cell_type != "code" for cell in notebook.cells):
        return notebook.cells
    add_boxes(notebook.cells)
    switch = "from eoslib.course.site.grid import tabulate_when_shown; tabulate_when_shown()"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(switch))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "notebooks", name)
        if course.folder:  # a teacher's notebook may read a file of theirs
            shutil.copytree(course.folder, Path(scratch, "notebooks"), ignore=NOT_DATA)
            with suppress(FileNotFoundError):
                shutil.copytree(course.folder.parent / "data", Path(scratch, "data"))
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)
        return execute(path, {}, path.parent).cells[1:]


def _fetched(output: Output) -> dict[str, bytes]:
    """Others' part of the runtime. That of the last build serves again, if it has the same versions."""
    if output.record.get("runtime") == runtime.versions() and output.unedited().keys() >= {*runtime.FETCHED}:
        return {name: (output.folder / name).read_bytes() for name in runtime.FETCHED}
    return runtime.fetch()


def build(folder: Path, source: Path | None = None) -> str:
    """Returns why the site has no Python, or "". The pages lie as the notebooks do, so that their links hold."""
    course = read_course(source)
    if course.folder and course.folder.resolve().is_relative_to(folder.resolve()):
        raise InputError(
            f"{folder} holds the course, and its solutions would be served. Choose a new folder."
        )
    names = list(course.notebooks)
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
        notebooks = dict(zip(names, pool.map(_cells, names, repeat(course))))
    manifest = runtime.manifest(files)
    pages = {address(name): page(name, notebooks, manifest, course.title()).encode() for name in names}
    output.write(files | pages | licences, runtime=runtime.versions())
    return trouble
