"""A step for nbgrader's feedback pages. Without it they show the hidden tests, which hold the answers."""

import re
from typing import Any

from nbconvert.preprocessors import Preprocessor
from traitlets import Bool

HIDDEN = re.compile("(?s)### BEGIN HIDDEN TESTS.*?### END HIDDEN TESTS")


class KeepTestsHidden(Preprocessor):
    """Cuts the hidden tests out. Of a failure it keeps only the hint, as a traceback quotes the test."""

    enabled = Bool(True)

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        if HIDDEN.search(cell.source):
            cell.source = HIDDEN.sub("", cell.source)
            for error in (output for output in cell.get("outputs", []) if output.output_type == "error"):
                error.traceback = [f"{error.ename}: {error.evalue}"]
        return cell, resources
