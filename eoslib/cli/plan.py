"""Which reports a file of samples needs, and where each goes."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..files.analysis import Analysis
from ..files.compositions import is_file
from ..files.kij_text import as_texts, read_kij
from ..report.request import Conditions, choose, measurements_for
from ..running.writing import check_writable, folder_name
from . import batch


class Plan:
    """Checks every input first, so that a bad one is refused before any report starts."""

    def __init__(
        self,
        source: str,
        analyses: list[Analysis],
        settings: dict[str, Any],
        measured: str,
        kij: Sequence[str],
        out: Path,
        paper: str = "",
    ) -> None:
        self.analyses, self.out, self.kij = analyses, out, read_kij(kij, analyses)
        self.conditions, self.paper = Conditions.of(settings), paper
        self.inputs = [path for path in (source, measured) if is_file(path)]
        attachments = {}
        for analysis in analyses if is_file(source) else []:
            analysis.notes.insert(0, f"Read from {Path(source).name}.")
        if measured:
            measurements_for(measured, next((a.name for a in analyses if not a.error), ""), settings)
            copy = "measured-input" + re.sub(r"[^\w.]", "", Path(measured).suffix[:8])
            settings, attachments = settings | {"measured": copy}, {copy: Path(measured).read_bytes()}
        self.folders = {a.name: out / folder_name(a.name) if len(analyses) > 1 else out for a in analyses}
        self.jobs = {}
        for analysis, own in zip(analyses, self.kij):
            if not analysis.error:
                given = settings | ({"kij": as_texts(own)} if kij else {})
                self.jobs[self.folders[analysis.name]] = batch.Job.of(analysis, given, attachments, paper)
        self.finished = {folder for folder, job in self.jobs.items() if batch.is_finished(job, folder)}
        self.failures: dict[Path, str] = {}

    def make(self, chosen: Sequence[str], workers: int, scheduler: str | None) -> int:
        """Make the reports that are not up to date, for the chosen samples or for all. Returns how many."""
        wanted = {self.folders[choose(self.analyses, name).name] for name in chosen} or set(self.jobs)
        due = {
            folder: job
            for folder, job in self.jobs.items()
            if folder in wanted and folder not in self.finished
        }
        if due:
            check_writable(self.out)
        self.failures = batch.run(due, workers, scheduler, self.inputs)
        self.finished |= due.keys() - self.failures.keys()
        return len(due) - len(self.failures)
