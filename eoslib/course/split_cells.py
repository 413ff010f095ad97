"""A step for nbgrader's autograding. Without it, one student's split cell stops the grading of the whole class."""

from typing import Any

from nbconvert.preprocessors import Preprocessor
from traitlets import Bool


class MendSplitCells(Preprocessor):
    """Mends a graded cell that a student split or copied, which leaves two cells with one id.

    If the two are neighbours they are joined. Otherwise the last one is graded.
    """

    enabled = Bool(True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        cells: list[Any] = []
        by_id: dict[str, Any] = {}
        for cell in nb.cells:
            name = cell.metadata.get("nbgrader", {}).get("grade_id")
            if (twin := by_id.get(name)) is not None:
                student, notebook = (resources["nbgrader"][key] for key in ("student", "notebook"))
                self.log.warning(
                    f"Student {student} has split or copied the cell {name} of {notebook}; check it."
                )
                if twin is cells[-1] and twin.cell_type == cell.cell_type:
                    cell.source = f"{cells.pop().source}\n{cell.source}"
                del twin.metadata["nbgrader"]
            if name:
                by_id[name] = cell
            cells.append(cell)
        nb.cells = cells
        return nb, resources
