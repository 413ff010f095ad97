"""Marking a class: every file in a folder gets a row, and no file's fault stops the others."""

import os
from collections import defaultdict
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader
from tqdm import tqdm

from ...errors import InputError
from ...running.quoting import FORMULA_START, csv_text
from ...running.writing import Output, folder_name
from ..assignments import SECRET_FILE, secret_in
from ..folder import Course, for_students
from ..site.formulas import markdown
from .grading import Mark, grade
from .hand_in import HandIn, plain, read_hand_in

FEEDBACK = Environment(loader=PackageLoader(__package__, "."), autoescape=True).get_template("feedback.html")
MOST_KERNELS = 4  # at once


@dataclass
class Paper:
    """One file. It has no work if it could not be marked."""

    file: str
    work: HandIn | None = None
    marks: dict[str, Mark] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # for the teacher

    @property
    def page(self) -> str:
        return f"feedback/{folder_name(f'{self.work.name} {self.file}')}.html" if self.work else ""


def _check_course(work: HandIn, course: Course) -> None:
    ours = {name for problems in course.graded.values() for name in problems}
    if work.graded is not None and work.course != course.title():
        raise InputError(f"It is from another course, {work.course!r:.100}; this one is {course.title()!r}.")
    if work.graded is not None and (ours or work.graded) and ours.isdisjoint(work.graded):
        raise InputError(
            "It is from another course: its site and this course have no graded problem in common. Is --course right?"
        )


def _marked(path: Path, folder: Path, course: Course, secret: str) -> Paper:
    file = path.relative_to(folder).as_posix().encode(errors="replace").decode()
    try:
        _check_course(work := read_hand_in(path, file), course)
    except (InputError, OSError) as fault:
        return Paper(file, notes=[f"Not marked. {fault}"])
    marks = grade(work, course, secret)
    notes = [
        f"{name}: {mark.message.splitlines()[0]!r:.300}" for name, mark in marks.items() if mark.is_notable
    ]
    if not work.student:
        notes.append("It has no name or ID.")
    if any("<" in text or FORMULA_START.search(text) for text in (work.name, work.id)):
        notes.append("The name or ID looks like HTML or a formula. It is kept as text.")
    return Paper(file, work, marks, notes)


def _note_doubles(papers: list[Paper]) -> None:
    """Each file is marked, as only the teacher can tell a second try from a namesake."""
    by_student = defaultdict(list)
    for paper in papers:
        for key in {plain(paper.work.name), paper.work.student} - {""} if paper.work else ():
            by_student[key].append(paper)
    for doubles in (doubles for doubles in by_student.values() if len(doubles) > 1):
        latest = max(doubles, key=lambda paper: paper.work.saved if paper.work else 0)
        note = (
            f"{len(doubles)} files have this name or ID, and each has its row. The latest is {latest.file!r}."
        )
        for paper in doubles:
            paper.notes += [note] if note not in paper.notes else []


def total(marks: dict[str, Mark], names: Iterable[str]) -> tuple[float | None, float]:
    """The points and their maximum. There is no total while a part must be marked by hand."""
    points: list[Any] = [marks[name].points for name in names]
    return None if None in points else sum(points), sum(marks[name].out_of for name in names)


def _table(papers: list[Paper], course: Course) -> pd.DataFrame:
    groups = {Path(name).stem: [*problems] for name, problems in course.graded.items()}
    groups |= {"functions": course.all_functions} if course.all_functions else {}
    rows = []
    for paper in papers:
        row: dict[str, Any] = {
            "name": "",
            "id": "",
            "file": paper.file,
            "notes": " ".join(paper.notes),
            "feedback": paper.page,
        }
        if paper.work:
            row |= {"name": paper.work.name, "id": paper.work.id}
            singles = [(name, [name]) for names in groups.values() for name in names]
            for label, names in [*groups.items(), *singles]:
                points, out_of = total(paper.marks, names)
                row[f"{label} (of {out_of:g})"] = points
        rows.append(row)
    return pd.DataFrame(rows)


def _feedback(work: HandIn, marks: dict[str, Mark], course: Course) -> str:
    statements = {
        name: markdown(for_students(problem.text(problem.numbers_for(work.student))))
        for problems in course.graded.values()
        for name, problem in problems.items()
    }
    return FEEDBACK.render(work=work, marks=marks, course=course, statements=statements, total=total)


def mark_class(folder: Path, course: Course, out: Path) -> list[Paper]:
    """Write marks.csv and the pages of feedback in `out`. Folders inside `folder` are searched too."""
    output = Output(out, "marks.json")
    ours = {(out / name).resolve() for name in (*output.record.get("files", ()), output.record_name)}
    visible = (path for path in folder.rglob("*") if f"/{path.relative_to(folder).as_posix()}".find("/.") < 0)
    if not (paths := sorted(path for path in visible if path.is_file() and path.resolve() not in ours)):
        raise InputError(
            f"{folder} is no folder with files in it. Put the students' files in one, and name that."
        )
    # It draws the hidden inputs, and is kept so that a second run gives the same marks.
    secret = secret_in(out / SECRET_FILE)
    output.check(["marks.csv", SECRET_FILE])
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS)) as pool:
        marking = pool.map(lambda path: _marked(path, folder, course, secret), paths)
        papers = list(tqdm(marking, total=len(paths), unit="file"))
    _note_doubles(papers)
    pages = {paper.page: _feedback(paper.work, paper.marks, course) for paper in papers if paper.work}
    texts = pages | {"marks.csv": "\ufeff" + csv_text(_table(papers, course)), SECRET_FILE: f"{secret}\n"}
    output.write({name: text.encode(errors="replace") for name, text in texts.items()})
    return papers
