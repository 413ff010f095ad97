"""Making reports through papermill: one or many, here or on a Dask cluster."""

import json
import shutil
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..errors import InputError
from ..files.analysis import Analysis
from ..files.kij_text import as_texts
from ..fluids.kij import Kij
from ..paths import DATA, PACKAGE
from ..report.request import NOTEBOOK, RECORD, file_names
from ..running import originals
from ..running.execution import NotebookError, execute
from ..running.writing import digest
from .workers import finishing, workers

MADE_BY = ""  # no file has this name
OTHER_VERSION = "A Dask worker has another version of eoslib. Install this one on every worker."


@cache
def _program() -> str:
    """A digest of all that makes a report, so that an upgrade or a changed constant remakes it."""
    kinds = ".py", ".css", ".html"
    code = [path for path in PACKAGE.rglob("*") if path.suffix in kinds and DATA not in path.parents]
    sources = [*originals.SHIPPED.rglob(f"*{originals.SUFFIX}"), *code, *DATA.glob("constants/**/*.csv")]
    # A checkout and a wheel, on any system, give the same digest.
    return digest("".join(sorted(digest(path.read_bytes().replace(b"\r", b"")) for path in sources)).encode())


@dataclass
class Job:
    """One report's whole input, so that a worker needs no access to the user's files."""

    parameters: dict[str, Any]
    attachments: dict[str, bytes]
    paper: str = ""  # whose method to run, in place of the usual report

    @classmethod
    def of(
        cls,
        analysis: Analysis,
        settings: Mapping[str, Any],
        kij: Kij,
        attachments: dict[str, bytes],
        paper: str,
    ) -> "Job":
        parameters = {
            "gas": analysis.amounts,
            "basis": analysis.basis,
            "assume": analysis.lumps,
            "normalize": True,
            "name": analysis.name,
            "notes": list(map(str, analysis.notes)),
            **settings,
            **({} if kij is None else {"kij": as_texts(kij)}),
            "out": ".",
        }
        return cls(parameters, attachments, paper)

    def file_names(self) -> list[str]:
        return [*file_names(self.paper), NOTEBOOK, *self.attachments]

    def fingerprint(self) -> str:
        parts = [self.paper, self.parameters, _program(), *map(digest, self.attachments.values())]
        return digest(json.dumps(parts).encode())


def make_report(job: Job) -> dict[str, bytes]:
    """The report's files by name, and under MADE_BY the digest of the program that made them."""
    scratch = Path(tempfile.mkdtemp())
    try:
        for name, content in job.attachments.items():
            (scratch / name).write_bytes(content)
        template = f"papers/{job.paper}.ipynb" if job.paper else "report.ipynb"
        notebook = execute(template, job.parameters, scratch, without="not-in-report")
        files = {path.name: path.read_bytes() for path in sorted(scratch.iterdir()) if path.is_file()}
    finally:
        shutil.rmtree(scratch, ignore_errors=True)  # on Windows, the kernel may still hold it
    files.pop(RECORD, None)  # the report's own folder gets another
    import nbformat  # it is slow to import, and `execute` has done so while it waited

    return files | {NOTEBOOK: nbformat.writes(notebook).encode(), MADE_BY: _program().encode()}


def run(
    jobs: Mapping[Path, Job],
    count: int,
    scheduler: str | None,
    store: Callable[[Path, dict[str, bytes]], None],
) -> dict[Path, str]:
    """Make each report, and `store` its files in its folder. Returns the reason for each that failed."""
    failures: dict[Path, str] = {}
    if not jobs:
        return failures
    with (
        workers(count, scheduler) as (pool, alive),
        tqdm(total=len(jobs), unit="report", disable=len(jobs) == 1) as bar,
    ):
        running = {pool.submit(make_report, job): folder for folder, job in jobs.items()}
        for future in finishing(list(running), alive):
            folder = running.pop(future)
            try:
                files = future.result()
                if files.pop(MADE_BY, b"").decode() != _program():
                    raise InputError(OTHER_VERSION)
                store(folder, files)
            except Exception as error:  # whatever stops one sample must not stop the others
                ours = isinstance(error, NotebookError | InputError | OSError)
                failures[folder] = str(error) if ours else f"{type(error).__name__}: {error}"
            bar.update()
    lost = "The Dask cluster has no workers left. Start some and run the same command again."
    return failures | dict.fromkeys(running.values(), lost)
