"""Making reports through papermill: one or many, here or on a Dask cluster, skipping those already made."""

import html
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..errors import InputError
from ..files.analysis import Analysis
from ..paths import DATA, PACKAGE
from ..report.request import ANSWER
from ..running.execution import NotebookError, execute, kernel_folder
from ..running.originals import RECORD
from ..running.writing import digest, publish
from .workers import finishing, workers

MANIFEST, MANIFEST_FORMAT = "report.json", 1
MADE_BY = ""  # no file has this name


@cache
def _program() -> str:
    """A digest of all that makes a report, so that an upgrade or a changed constant remakes it."""
    code = [
        path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".css") and DATA not in path.parents
    ]
    sources = [RECORD, *code, *DATA.glob("constants/**/*.csv")]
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
        cls, analysis: Analysis, settings: Mapping[str, Any], attachments: dict[str, bytes], paper: str = ""
    ) -> "Job":
        sample = {
            "gas": analysis.amounts,
            "basis": analysis.basis,
            "assume": analysis.lumps,
            "normalize": True,
        }
        return cls(
            {
                **sample,
                "name": analysis.name,
                "notes": list(map(str, analysis.notes)),
                **settings,
                "out": ".",
            },
            attachments,
            paper,
        )

    def fingerprint(self) -> str:
        parts = [self.paper, self.parameters, _program(), *map(digest, self.attachments.values())]
        return digest(json.dumps(parts).encode())


def make_report(job: Job) -> dict[str, bytes]:
    """The report's files by name, and under MADE_BY the digest of the program that made them."""
    with kernel_folder() as scratch:
        for name, content in job.attachments.items():
            (scratch / name).write_bytes(content)
        template = f"papers/{job.paper}.ipynb" if job.paper else "report.ipynb"
        notebook = execute(template, job.parameters, scratch, without="not-in-report")
        files = {path.name: path.read_bytes() for path in sorted(scratch.iterdir()) if path.is_file()}
    import nbformat  # it is slow to import, and `execute` has done so while it waited

    return files | {"report.ipynb": nbformat.writes(notebook).encode(), MADE_BY: _program().encode()}


def _unchanged_files(folder: Path) -> tuple[str, dict[str, bool]]:
    """The fingerprint of the report in a folder, and for each of its files whether it is as we wrote it."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        present = {path.name: path for path in folder.iterdir() if path.is_file()}
        return manifest["fingerprint"], {
            name: name in present and digest(present[name].read_bytes()) == recorded
            for name, recorded in manifest["files"].items()
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return "", {}


def is_finished(job: Job, folder: Path) -> bool:
    fingerprint, files = _unchanged_files(folder)
    return bool(files) and all(files.values()) and fingerprint == job.fingerprint()


def mark_out_of_date(folder: Path, reason: str) -> None:
    """Put a warning at the top of the report that an earlier run left here, unless the user has changed it."""
    ours, warning = _unchanged_files(folder)[1], f"This report is out of date. Its sample now fails: {reason}"
    files = {name: (folder / name).read_text("utf-8") for name in ("report.html", ANSWER) if ours.get(name)}
    banner = f'<p class="fault" role="alert"><strong>{html.escape(warning)}</strong></p>'
    marked = {
        name: f"{warning}\n{text}" if name == ANSWER else text.replace("<body>", f"<body>{banner}", 1)
        for name, text in files.items()
    }
    if marked:
        with suppress(OSError, InputError):  # the index says so too
            publish(folder, {name: text.encode() for name, text in marked.items()})


def _store(job: Job, folder: Path, files: dict[str, bytes], inputs: Sequence[str]) -> None:
    if files.pop(MADE_BY, b"").decode() != _program():
        raise InputError("A Dask worker has another version of eoslib. Install this one on every worker.")
    stale = [name for name, ours in _unchanged_files(folder)[1].items() if ours and name not in files]
    manifest = {
        "format": MANIFEST_FORMAT,
        "fingerprint": job.fingerprint(),
        "files": {name: digest(content) for name, content in files.items()},
    }
    publish(folder, files | {MANIFEST: json.dumps(manifest, indent=1).encode()}, inputs)
    for name in stale:  # tables of an earlier run that this one does not have
        if not any(Path(path).exists() and (folder / name).samefile(path) for path in inputs):
            with suppress(OSError):  # it may be open
                (folder / name).unlink()


def run(
    jobs: Mapping[Path, Job], count: int, scheduler: str | None, inputs: Sequence[str]
) -> dict[Path, str]:
    """Make each report in its folder. Returns the reason for each that failed."""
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
                _store(jobs[folder], folder, future.result(), inputs)
            except Exception as error:  # whatever stops one sample must not stop the others
                ours = isinstance(error, NotebookError | InputError | OSError)
                failures[folder] = str(error) if ours else f"{type(error).__name__}: {error}"
            bar.update()
    lost = "The Dask cluster has no workers left. Start some and run the same command again."
    return failures | dict.fromkeys(running.values(), lost)
