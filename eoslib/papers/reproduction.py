"""Running a paper's notebook for its figures and scorecard."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from ..paths import ROOT
from ..running.parameters import text
from ..running.writing import Output

PAPERS = "camisea", "ch4_co2", "low_temperature"
RECORD = "figures.json"  # the one in figures/ is committed, so that a clone's figures count as ours


def figure_folder(folder: str | Path, paper: str = "") -> Output:
    """The folder for one paper's files, or for all. It raises at once if they would overwrite the user's."""
    shipped = Output(ROOT / "figures", RECORD).record.get("files", {})
    scorecard = f"{paper}_scorecard.csv" if paper else "scorecard.csv"
    output = Output(text(folder, "figure_dir"), RECORD)
    output.check([scorecard, *(name for name in shipped if name.startswith(paper))])
    return output


def reproduction_files(paper: str, progress: bool = False, **parameters: str) -> dict[str, bytes]:
    from ..running.execution import execute

    # Off the main thread, nbclient leaves Ctrl-C to us.
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(1) as worker:
        notebook = f"papers/{paper}.ipynb"
        worker.submit(execute, notebook, {**parameters, "figure_dir": scratch}, Path.cwd(), progress).result()
        return {path.name: path.read_bytes() for path in sorted(Path(scratch).glob(f"{paper}_*"))}


def reproduce(out: Path) -> Any:
    """Run the three papers' notebooks, write their figures and the scorecard to `out`, and return the scorecard."""
    import pandas as pd

    output = figure_folder(out)
    files: dict[str, bytes] = {}
    for paper in PAPERS:
        files |= reproduction_files(paper, progress=True)
    parts = [files.pop(f"{paper}_scorecard.csv").splitlines(keepends=True) for paper in PAPERS]
    files["scorecard.csv"] = b"".join([parts[0][0], *(line for part in parts for line in part[1:])])
    output.write(files)
    return pd.read_csv(output.folder / "scorecard.csv")


def save_reproduction(paper: str, figure_dir: str, **parameters: str) -> None:
    """For a lesson's `figure_dir`: write the paper's figures and scorecard there, unless it is empty."""
    if figure_dir:
        figure_folder(figure_dir, paper).add(reproduction_files(paper, progress=False, **parameters))
