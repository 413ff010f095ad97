"""Running the papers' notebooks for their figures, the figures' data, the scorecard, and an index of them all."""

from __future__ import annotations  # so that help() shows each type by its short name

import io
import os
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..errors import beyond_range, check_choice
from ..paths import ROOT
from ..running.parameters import text
from ..running.writing import Output

HERE = Path(__file__).parent
CATALOGUE = tomllib.loads((HERE / "catalogue.toml").read_text("utf-8"))
PAPERS = tuple(CATALOGUE)
RECORD = "figures.json"  # the one in figures/ is committed, so that a clone's figures count as ours
SCORECARD, INDEX = "scorecard.csv", "README.md"


def paper_figures(paper: str) -> dict[str, Any]:
    """Draw a paper's figures, and ours on it, for `save_figure` or for a notebook.

    Args:
        paper: "camisea", "ch4_co2" or "low_temperature".

    Returns:
        A dict of pictures, by the names that their files have after the paper's. `to_frame()` gives one's data.

    >>> list(paper_figures("camisea")["fig1_ideal"].to_frame())
    ['series', 'source', 'molar volume (L/mol)', 'P (atm)']
    """
    check_choice("paper", paper, PAPERS)
    with beyond_range():  # as the papers go
        return import_module(f".{paper}.figures", __package__).pictures()


def figure_folder(folder: str | Path, papers: tuple[str, ...], *others: str) -> Output:
    """A folder for these papers' figures and some other files. It raises at once if they would overwrite the user's."""
    shipped = Output(ROOT / "figures", RECORD).record.get("files", {})
    output = Output(text(folder, "figure_dir"), RECORD)
    output.check([*others, *(name for name in shipped if name.startswith(papers))])
    return output


def reproduction_files(paper: str, progress: bool = False, **parameters: str) -> dict[str, bytes]:
    from ..running.execution import execute

    # Off the main thread, nbclient leaves Ctrl-C to us.
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(1) as worker:
        notebook = f"papers/{paper}.ipynb"
        worker.submit(execute, notebook, {**parameters, "figure_dir": scratch}, Path.cwd(), progress).result()
        return {path.name: path.read_bytes() for path in sorted(Path(scratch).glob(f"{paper}_*"))}


def recalculated(papers: tuple[str, ...], earlier: bytes = b"") -> dict[str, bytes]:
    """These papers' files, with one scorecard. The other papers keep their rows of an `earlier` one."""
    files: dict[str, bytes] = {}
    for paper in papers:
        files |= reproduction_files(paper, progress=True)
    cards = {paper: files.pop(f"{paper}_{SCORECARD}") for paper in papers}
    rows = cards[papers[0]].splitlines()[:1]
    for paper in PAPERS:
        rows += [
            row for row in cards.get(paper, earlier).splitlines() if row.startswith(f"{paper},".encode())
        ]
    return files | {SCORECARD: b"\n".join([*rows, b""])}


def reproduce(out: Path, papers: tuple[str, ...] = PAPERS) -> Any:
    """Write these papers' files to `out`, beside those of the others. Returns the verdict on each finding."""
    import pandas as pd

    from .scoring import findings

    output = figure_folder(out, papers, SCORECARD, INDEX)
    files = {
        name: (output.folder / name).read_bytes() for name in output.unedited() if not name.startswith(papers)
    }
    files |= recalculated(papers, files.get(SCORECARD, b""))
    verdicts = findings(pd.read_csv(io.BytesIO(files[SCORECARD])))
    output.write(files | {INDEX: _index(output.folder, files, verdicts).encode()})
    return verdicts[verdicts["paper"].isin(papers)]


def _index(folder: Path, files: dict[str, bytes], verdicts: Any) -> str:
    """Its links lead to the course that holds the folder, or else to the package's own."""
    from jinja2 import Template

    folder = folder.resolve()
    course = folder.parent if (folder.parent / "notebooks" / "papers").is_dir() else ROOT
    same_drive = folder.anchor == course.anchor
    root = quote(Path(os.path.relpath(course, folder)).as_posix()) if same_drive else course.as_uri()
    page = Template((HERE / "index.md").read_text("utf-8"), trim_blocks=True, keep_trailing_newline=True)
    return page.render(papers=CATALOGUE, files=files, verdicts=verdicts.to_dict("records"), root=root)


def save_reproduction(paper: str, figure_dir: str, **parameters: str) -> None:
    """For a lesson's `figure_dir`: write the paper's figures and scorecard there, unless it is empty."""
    if figure_dir:
        output = figure_folder(figure_dir, (paper,), f"{paper}_{SCORECARD}")
        output.add(reproduction_files(paper, progress=False, **parameters))
