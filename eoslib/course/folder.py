"""A course's notebooks: ours as they were shipped, or those in a teacher's folder, without the teacher's answers."""

import mimetypes
import re
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from nbformat.v4 import new_markdown_cell

from ..errors import InputError
from ..running import originals
from .checker.catalog import PROBLEMS
from .problems.finding import CHECK, SET_UP, problems_in
from .problems.problem import SetProblem
from .problems.vetting import vet

START = "00_start.ipynb"
GRADED = "graded/"
PATTERNS = (
    "[0-9]*.ipynb",
    "formulas.ipynb",
    "lecture.ipynb",
    "papers/*.ipynb",
    "problems/*.ipynb",
    "graded/*.ipynb",
)
HIDDEN = re.compile(r"(?si)\s*<details(?:(?!<details).)*?(</details>|\Z)|\s*<!--.*?(-->|\Z)")
PICTURE = re.compile(r"""(!\[[^\]]*\]\(|<img [^>]*src=["'])(?!data:)([^)"']+)""")


@dataclass
class Course:
    """A notebook's name is its path from the notebooks' folder, such as "problems/01_primer.ipynb"."""

    notebooks: dict[str, Any]
    problems: dict[str, dict[str, SetProblem]]  # of each problem set, by their names
    folder: Path | None  # that of the teacher's notebooks

    @property
    def graded(self) -> dict[str, dict[str, SetProblem]]:
        return {name: problems for name, problems in self.problems.items() if name.startswith(GRADED)}

    @property
    def all_functions(self) -> list[str]:
        return list({name: None for lesson in self.notebooks for name in self.functions(lesson)})

    def title(self, name: str = START) -> str:
        return title_of(self.notebooks[name].cells)

    def introduction(self, problem_set: str) -> list[str]:
        """The text before the cell that imports `check`. It starts with the title."""
        cells = self.notebooks[problem_set].cells
        opening = cells[: next((k for k, cell in enumerate(cells) if SET_UP.search(cell.source)), 0)]
        texts = [
            cell for cell in opening if cell.cell_type == "markdown" and not _has_tag(cell, "jupyter-only")
        ]
        return [cell.source for cell in texts] or [f"# {self.title(problem_set)}"]

    def functions(self, lesson: str) -> dict[str, tuple[str, str]]:
        """The statement and the stub of each function that a lesson sets. It tags both as "exercise"."""
        tagged = [cell for cell in self.notebooks[lesson].cells if _has_tag(cell, "exercise")]
        pairs = {exercise_in(stub): (statement.source, stub.source) for statement, stub in pairwise(tagged)}
        return {name: pair for name, pair in pairs.items() if name in PROBLEMS}


def title_of(cells: list[Any]) -> str:
    return cells[0].source.splitlines()[0].lstrip("# ").strip()


def _has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def exercise_in(cell: Any) -> str:
    """The name of the function or the number that this cell checks, or ""."""
    call = CHECK.search(cell.source) if cell.cell_type == "code" else None
    return call["name"] if call else ""


def for_students(text: str) -> str:
    """Markdown for graded work, which has no folded hints and no hidden comments."""
    while HIDDEN.search(text):  # from the inside out, as one fold may hold another
        text = HIDDEN.sub("", text)
    return text


def _with_pictures(cell: Any, folder: Path) -> str:
    """A Markdown cell's text, with its pictures inside it, so that they go wherever it goes."""

    def inline(picture: re.Match[str]) -> str:
        name = unquote(picture[2].strip())
        for kind, content in cell.get("attachments", {}).get(name.removeprefix("attachment:"), {}).items():
            return f"{picture[1]}data:{kind};base64,{''.join(content.split())}"
        content = b64encode((folder / name).read_bytes()).decode()
        return f"{picture[1]}data:{mimetypes.guess_type(name)[0]};base64,{content}"

    return PICTURE.sub(inline, cell.source)


def _read(path: Path) -> Any:
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), 4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a whole notebook. Mend it, or move it out of the course.") from None
    for number, cell in enumerate(notebook.cells, 1):
        try:
            cell.source = _with_pictures(cell, path.parent) if cell.cell_type == "markdown" else cell.source
        except OSError as error:
            raise InputError(
                f"{path}, cell {number}: there is no picture {error.filename}. Paste it into the cell, or save it"
                " beside the notebook."
            ) from None
    return notebook


def _unanswered_set(cells: list[Any], problems: dict[str, SetProblem]) -> list[Any]:
    """Each answer cell is emptied. Other checks are trials, and so is all between an answer and its solution."""
    kept = {number: cell for number, cell in enumerate(cells, 1) if not exercise_in(cell)}
    for name, problem in problems.items():
        kept = {
            number: cell
            for number, cell in kept.items()
            if not problem.answer_cell < number < problem.solution_cell
        }
        kept[problem.answer_cell] = nbformat.v4.new_code_cell(
            f'answer = None  # {problem.unit}\ncheck("{name}", answer)'
        )
    return [kept[number] for number in sorted(kept)]


def _unanswered_lesson(cells: list[Any], ours: dict[str, Any]) -> list[Any]:
    """An exercise that has been answered gets our empty cell again."""
    for cell in cells:
        if exercise_in(cell) in ours and not re.search(r"^answer = None|\n    \.\.\.", cell.source):
            cell.source = ours[exercise_in(cell)]
    return cells


def _sets(notebooks: dict[str, Any], folder: Path) -> dict[str, dict[str, SetProblem]]:
    names = [name for name in notebooks if name.startswith(("problems/", GRADED))]
    return {name: problems_in(str(folder / name), notebooks[name].cells) for name in names}


def _notebooks_of(folder: Path) -> Path:
    return folder / "notebooks" if (folder / "notebooks").is_dir() else folder


def _paths(folder: Path, patterns: Iterable[str]) -> list[Path]:
    return [path for pattern in patterns for path in sorted(folder.glob(pattern)) if path.name[0] != "."]


def left_out(folder: Path) -> list[str]:
    """The notebooks that lie in the folder, but not where a course's do."""
    folder = _notebooks_of(folder)
    strays = {*_paths(folder, ["*.ipynb", "[!.]*/*.ipynb"])} - {*_paths(folder, [*PATTERNS, "report.ipynb"])}
    return sorted(path.relative_to(folder).as_posix() for path in strays)


def read_course(folder: Path | None = None) -> Course:
    """The course in a folder from `eoslib init`, or in a clone; with no folder, ours. A fault is an InputError."""
    names = [name for pattern in PATTERNS for name in originals.names(pattern)]
    ours = {name: nbformat.reads(originals.original(name), 4) for name in names}
    if folder is None:
        return Course(ours, _sets(ours, Path()), None)
    folder = _notebooks_of(folder)
    if not (paths := _paths(folder, PATTERNS)):
        raise InputError(f"{folder} has no course. Name a folder that eoslib init wrote, or a clone.")
    notebooks = {START: ours[START]} | {path.relative_to(folder).as_posix(): _read(path) for path in paths}
    problems = _sets(notebooks, folder)
    vet(notebooks, problems, ours, folder)
    empty = {
        exercise_in(cell): cell.source
        for lesson in ours.values()
        for cell in lesson.cells
        if exercise_in(cell)
    }
    for name, notebook in notebooks.items():
        cells = notebook.cells
        cells[:] = (
            _unanswered_set(cells, problems[name]) if name in problems else _unanswered_lesson(cells, empty)
        )
        if not (cells and cells[0].cell_type == "markdown" and cells[0].source.startswith("# ")):
            cells.insert(0, new_markdown_cell(f"# {Path(name).stem}"))
    return Course(notebooks, problems, folder)
