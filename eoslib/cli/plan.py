"""Which reports a file of samples needs, and where each goes.

A folder holds one run. Once this run has something to write, the earlier index and every report of other inputs
are deleted, so that none can pass for a current one, even if this run is cut short.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..files.analysis import Analysis
from ..files.compositions import is_file
from ..files.kij_text import read_kij
from ..models import model_name
from ..report.request import RECORD, Conditions, choose, measurements_for
from ..running.writing import Output, folder_name
from . import batch

INDEX, SUMMARY, INDEX_RECORD = "index.html", "summary.csv", "index.json"
LINK_BACK = f'<body><nav><a href="../{INDEX}">All samples</a></nav>'.encode()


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
        summary_only: bool = False,
    ) -> None:
        self.analyses, self.out, self.kij = analyses, out, read_kij(kij, analyses)
        self.conditions, self.paper = Conditions.of(settings), paper
        self.model = model_name(settings["model"]) if "model" in settings else ""
        self.inputs, self.source = [path for path in (source, measured) if is_file(path)], Path(source).name
        for analysis in analyses if is_file(source) else []:
            analysis.notes.insert(0, f"Read from {self.source}.")
        self.folders = {a.name: out / folder_name(a.name) if len(analyses) > 1 else out for a in analyses}
        self.errors = {self.folders[analysis.name]: analysis.error for analysis in analyses}
        self.jobs = self._jobs(settings, measured)
        self.finished = set(filter(self._is_finished, self.jobs))
        self.made, self.has_begun = 0, False

        self.index = Output(out, INDEX_RECORD, self.inputs)
        earlier = self.index.record
        # A lone report leaves the batch of another file alone. An index of its own file or folder is renewed.
        is_listed = earlier.get("source") == self.source or earlier.get("reports") == []
        self.has_index = len(analyses) > 1 or summary_only or is_listed
        listed = [folder for folder in out.glob("*") if folder.name in earlier.get("reports", [])]
        candidates = {out, *listed, *self.folders.values()} if self.has_index else set()
        self.stale = set(filter(self._is_stale, candidates))

    def due(self, chosen: Sequence[str]) -> set[Path]:
        """The folders of the chosen samples, or of all, whose reports are not up to date."""
        wanted = {self.folders[choose(self.analyses, name).name] for name in chosen} or set(self.jobs)
        return (wanted & self.jobs.keys()) - self.finished

    def make(self, due: set[Path], workers: int, scheduler: str | None) -> None:
        """Stop before any work if a file that would be replaced or deleted is the user's."""
        if self.has_index:
            self.index.check([INDEX, SUMMARY])
        for folder in sorted(due | self.stale):
            report = self._report(folder)
            report.check(self.jobs[folder].file_names() if folder in due else report.record["files"])
        jobs = {folder: job for folder, job in self.jobs.items() if folder in due}
        self.errors |= batch.run(jobs, workers, scheduler, self._store)
        # If every sample fails, the likely cause is a mistyped option, and that must not cost the earlier run.
        all_failed = not self.finished and (due or not self.jobs)
        if not (all_failed and self.stale):
            self._begin()

    def write_index(self, files: dict[str, bytes]) -> None:
        """Its record lists the reports' folders, so that a later run can find those of samples that are gone."""
        reports = [folder.name for folder in self.folders.values() if folder != self.out]
        self.index.write(files, source=self.source, reports=reports)

    def outcome(self) -> str:
        deleted = len(self.stale - self.finished)
        return (
            f"Wrote {self.out / INDEX} and {self.out / SUMMARY}: {len(self.analyses)} samples,"
            f" {self.made} reports made, {len(self.finished) - self.made} already up to date"
            + (f", {deleted} out of date and deleted." if deleted else ".")
        )

    def _jobs(self, settings: dict[str, Any], measured: str) -> dict[Path, batch.Job]:
        """One for each sample that could be read, by its folder. Each carries a copy of the measurements."""
        attachments = {}
        if measured:
            measurements_for(measured, next((a.name for a in self.analyses if not a.error), ""), settings)
            copy = "measured-input" + re.sub(r"[^\w.]", "", Path(measured).suffix[:8])
            settings, attachments = settings | {"measured": copy}, {copy: Path(measured).read_bytes()}
        return {
            self.folders[analysis.name]: batch.Job.of(analysis, settings, kij, attachments, self.paper)
            for analysis, kij in zip(self.analyses, self.kij)
            if not analysis.error
        }

    def _begin(self) -> None:
        """Delete what is out of date. This waits for a first result, so that a false start costs nothing."""
        if self.has_index and not self.has_begun:
            for folder in self.stale:
                self._report(folder).remove()
            for folder in self.stale - {self.out}:
                with suppress(OSError):  # the user has files of their own there
                    folder.rmdir()
            self.write_index({})
            self.has_begun = True

    def _store(self, folder: Path, files: dict[str, bytes]) -> None:
        self._begin()
        if folder != self.out:  # it is one of several, and the index lies beside its folder
            files["report.html"] = files["report.html"].replace(b"<body>", LINK_BACK, 1)
        self._report(folder).write(files, fingerprint=self.jobs[folder].fingerprint())
        self.finished.add(folder)
        self.made += 1

    def _report(self, folder: Path) -> Output:
        return Output(folder, RECORD, self.inputs)

    def _is_stale(self, folder: Path) -> bool:
        """Whether it holds a report of other inputs, or of a sample that is now faulty or gone."""
        record, job = self._report(folder).record, self.jobs.get(folder)
        return bool(record) and (job is None or record.get("fingerprint") != job.fingerprint())

    def _is_finished(self, folder: Path) -> bool:
        report = self._report(folder)
        return report.record.get("files") == report.unedited() and not self._is_stale(folder)
