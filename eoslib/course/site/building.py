"""Building the site in a folder, without touching anything there that it did not write."""

import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

from ...errors import InputError
from ...running import originals
from ...running.execution import execute
from ...running.writing import check_writable, digest, publish
from . import runtime
from .pages import Site, address
from .set_up import with_set_up

PATTERNS = "[0-9]*.ipynb", "formulas.ipynb", "papers/*.ipynb", "problems/*.ipynb"
RECORD = "site.json"  # of the files that were written, each with its SHA-256
RELEASED_MARK = b'<nav class="menu" aria-label="The course">'  # on the pages of releases that kept no record


def _cells(name: str) -> list[Any]:
    """Run a notebook afresh, with its sliders and its answers worked out in advance."""
    notebook, path = nbformat.reads(originals.original(name), 4), Path(name)
    if all(cell.cell_type != "code" for cell in notebook.cells):
        return notebook.cells
    switch = "from eoslib.course.site.grid import tabulate_when_shown; tabulate_when_shown()"
    notebook.cells = [nbformat.v4.new_code_cell(switch), *with_set_up(notebook.cells)]
    with tempfile.TemporaryDirectory() as scratch:
        nbformat.write(notebook, Path(scratch, path.name))
        return execute(Path(scratch, path.name), {}, Path(scratch)).cells[1:]


def _earlier_build(folder: Path, pages: list[str]) -> tuple[dict[str, bytes], str]:
    """The files there that are as we wrote them, and the versions of their runtime."""
    found = {name: (folder / name).read_bytes() for name in [*pages, RECORD] if (folder / name).is_file()}
    try:
        record = json.loads(found[RECORD])
        own = {
            name: recorded
            for name, recorded in record["files"].items()
            if ".." not in name and name[0] != "/"
        }
        there = {name: (folder / name).read_bytes() for name in own if (folder / name).is_file()}
        ours = {name: content for name, content in there.items() if digest(content) == own[name]}
        return ours | {RECORD: found[RECORD]}, record["runtime"]
    except (KeyError, ValueError, TypeError, AttributeError):  # there is no record, or it is someone else's
        return {name: content for name, content in found.items() if RELEASED_MARK in content}, ""


def _check_free(folder: Path, names: list[str], ours: dict[str, bytes]) -> None:
    if taken := [name for name in names if (folder / name).exists() and name not in ours]:
        raise InputError(
            f"{folder / taken[0]} is not as eoslib wrote it, so nothing was changed. Move it away, or choose"
            " another folder."
        )


def build(folder: Path) -> str:
    """Returns why the site has no Python, or "". The pages lie as the notebooks do, so that their links hold."""
    names = [name for pattern in PATTERNS for name in originals.names(pattern)]
    pages = list(map(address, names))
    check_writable(folder)
    ours, versions = _earlier_build(folder, pages)
    _check_free(folder, [*pages, RECORD, *runtime.FETCHED], ours)

    files, trouble = {name: ours[name] for name in runtime.FETCHED if name in ours}, ""
    if versions != runtime.versions() or len(files) < len(runtime.FETCHED):
        try:
            files = runtime.fetch()
        except runtime.NotFetched as error:
            files, trouble = {}, str(error)
    files |= runtime.our_part() if files else {}
    with ThreadPoolExecutor(2) as pool:
        site = Site(dict(zip(names, pool.map(_cells, names))), python_bytes=runtime.download_size(files))
    files |= {address(name): site.page(name).encode() for name in names}
    files |= runtime.licences()
    record = {
        "format": 1,
        "runtime": runtime.versions(),
        "files": {name: digest(files[name]) for name in files},
    }
    _check_free(folder, list(files), ours)
    publish(folder, files | {RECORD: json.dumps(record, indent=1).encode()})
    for name in ours.keys() - {*files, RECORD}:
        (folder / name).unlink()
    return trouble
