"""The course as a whole: copying it out, and refreshing its saved outputs."""

import tempfile
from pathlib import Path

import nbformat

from ..paths import DATA, NOTEBOOKS, ROOT
from ..running import originals
from ..running.execution import execute
from ..running.writing import Output

START = "notebooks/00_start.ipynb"


def has_course(folder: Path) -> bool:
    return (folder / START).exists()


def copy_course(folder: Path) -> tuple[list[str], list[str]]:
    """Copy the notebooks and data into a folder. Returns the files that were copied, and the user's that stay."""
    files = {
        path.relative_to(ROOT).as_posix(): path.read_bytes()
        for path in (*NOTEBOOKS.glob("*.md"), *DATA.rglob("*"))
        if path.is_file() and not any(part.startswith((".", "__")) for part in path.relative_to(ROOT).parts)
    }
    for name in originals.names():
        path = NOTEBOOKS / name  # it has the saved outputs, but may also have someone's answers
        untouched = originals.is_original(name, path)
        files[f"notebooks/{name}"] = path.read_bytes() if untouched else originals.original(name).encode()
    return Output(folder, "course.json").offer(files)


def refresh(notebooks: list[Path]) -> None:
    """Record every notebook as the original, and save these with new outputs, for nbval to compare with."""
    record_originals()  # a lesson may run a paper's original
    for notebook in notebooks:
        with tempfile.TemporaryDirectory() as scratch:  # away from any my_eos.py
            nbformat.write(execute(notebook, {}, Path(scratch), progress=True), notebook)
    record_originals()  # saving tidies the metadata


def record_originals() -> None:
    for path in (*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("p*/*.ipynb")):
        copy = originals.SHIPPED / f"{path.relative_to(NOTEBOOKS)}{originals.SUFFIX}"
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(originals.without_outputs(path).encode())


if __name__ == "__main__":
    import sys

    refresh([Path(path).resolve() for path in sys.argv[1:]])
