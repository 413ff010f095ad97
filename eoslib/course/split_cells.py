"""A step for nbgrader's autograding. Without it, one split, deleted or pasted cell can cost a student every mark.

Each teacher's nbgrader_config.py names this module and its class, so neither may be renamed.
"""

from typing import Any

from nbconvert.preprocessors import Preprocessor
from nbformat.v4 import new_code_cell
from nbgrader.api import Gradebook
from traitlets import Bool


def _cells_that_were_set(about: dict[str, str]) -> dict[str, dict[str, Any]]:
    """nbgrader's metadata for each cell of the assignment, by its name and in its order."""
    with Gradebook(about["db_url"]) as gradebook:
        notebook = gradebook.find_notebook(about["notebook"], about["assignment"])
        points = {cell.name: cell.max_score for cell in (*notebook.grade_cells, *notebook.task_cells)}
        return {
            cell.name: {
                "schema_version": 3,
                "grade_id": cell.name,
                "grade": any(cell.name == other.name for other in notebook.grade_cells),
                "solution": any(cell.name == other.name for other in notebook.solution_cells),
                "task": any(cell.name == other.name for other in notebook.task_cells),
                "locked": cell.locked,
            }
            | ({"points": points[cell.name]} if cell.name in points else {})
            for cell in notebook.source_cells
        }


def _name(cell: Any) -> str:
    """Some editors drop a cell's metadata. We give each cell its name as its id too."""
    return cell.metadata.get("nbgrader", {}).get("grade_id") or cell.get("id", "")


def _joined(cells: list[Any]) -> list[Any]:
    """A split leaves two neighbours with one name."""
    joined = cells[:1]
    for cell in cells[1:]:
        if _name(cell) and (_name(cell), cell.cell_type) == (_name(joined[-1]), joined[-1].cell_type):
            joined[-1].source += f"\n{cell.source}"
        else:
            joined.append(cell)
    return joined


class MendSplitCells(Preprocessor):
    """Leaves one cell for each that the teacher set. All others, such as pasted ones, become plain cells.

    A missing cell comes back empty. nbgrader's next steps fill in the tests, as they do for any that was changed.
    """

    enabled = Bool(True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        about, handed_in = resources["nbgrader"], list(map(_name, nb.cells))
        were_set, nb.cells = _cells_that_were_set(about), _joined(nb.cells)
        names = list(map(_name, nb.cells))
        for cell in nb.cells:
            cell.metadata.pop("nbgrader", None)
        place = -1
        for name, metadata in were_set.items():
            if handed_in.count(name) != 1:
                self.log.warning(
                    f"Student {about['student']} has deleted, split or copied the cell {name} of"
                    f" {about['notebook']}; check it."
                )
            if name not in names:
                place += 1
                # A test goes after any cells of the student's own, which may hold the answer.
                while metadata["grade"] and place < len(names) and names[place] not in were_set:
                    place += 1
                names.insert(place, name)
                nb.cells.insert(place, new_code_cell())
            # Of several copies, take the last answer, and the first test that follows it.
            copies = [k for k, other in enumerate(names) if other == name]
            place = (
                copies[-1] if metadata["solution"] else next((k for k in copies if k >= place), copies[-1])
            )
            nb.cells[place].metadata["nbgrader"] = metadata
        return nb, resources
