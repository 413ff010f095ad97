"""Which reports a file of samples needs, where each goes, and the table that sums them up."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..files.analysis import Analysis
from ..files.kij_text import as_texts, read_kij
from ..report.request import Conditions, choose, measurements_for
from ..running.writing import csv_text, folder_name, publish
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
        self.conditions = Conditions.of(settings)
        self.inputs = [path for path in (source, measured) if os.path.exists(path)]
        attachments = {}
        for analysis in analyses if os.path.exists(source) else []:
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
        self.failures = batch.run(due, workers, scheduler, self.inputs)
        self.finished |= due.keys() - self.failures.keys()
        return len(due) - len(self.failures)

    def write_summary(self) -> Any:
        """A row for every sample: its state by PR, and its report's answer if it has one."""
        import pandas as pd

        from ..report.states import Case, state_table

        T, P, folders = self.conditions.T, self.conditions.P, self.folders.values()
        table = state_table([Case(a, T, P, kij) for a, kij in zip(self.analyses, self.kij)], "PR")
        table["error"] = [
            error or self.failures.get(folder, "") for error, folder in zip(table["error"], folders)
        ]
        answers = pd.DataFrame([self._answer(folder) for folder in folders], index=table.index)
        summary = pd.concat([table.loc[:, :"density_kg_m3"], answers, table[["notes", "error"]]], axis=1)
        publish(self.out, {"summary.csv": csv_text(summary).encode("utf-8-sig")}, self.inputs)
        return summary

    def _answer(self, folder: Path) -> dict[str, Any]:
        if folder not in self.finished:
            return {}
        import pandas as pd

        link = (folder / "report.html").relative_to(self.out).as_posix()
        return pd.read_csv(folder / "answer.csv").iloc[0].to_dict() | {"report": link}
