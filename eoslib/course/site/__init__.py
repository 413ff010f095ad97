"""The course as web pages, on which a student can write code and have it checked.

- `pages` turns a notebook that has been run into a page, `cells` each cell into HTML, and `formulas` into MathML.
- `grid` works out the sliders in advance, `answer_boxes` the verdicts on numbers, and `set_up` their given names.
- `graded` makes the page of a graded set, which holds no answer.
- `runtime` fetches Python for the browser. There `in_browser` calls the course's own checker.
- `scripts` has the pages' JavaScript.
"""

from pathlib import Path


def build(folder: Path, course: Path | None = None) -> str:
    """Write the site, from a teacher's course or else from ours. Returns why it has no Python, or ""."""
    from . import building  # late, as the browser imports this package too, and has no nbformat

    return building.build(Path(folder), course)
