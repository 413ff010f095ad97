"""A teacher's own course, made with the manual's example, and hand-in files as the site writes them."""

import json
import re
from pathlib import Path

import nbformat
from CoolProp.CoolProp import PropsSI
from nbformat.v4 import new_code_cell, new_markdown_cell

from eoslib.course.notebooks import copy_course
from eoslib.paths import ROOT

STATEMENT, ANSWER, SOLUTION = re.findall(
    r"(?s)````\w+\n(.*?)\n````", (ROOT / "docs" / "teaching.md").read_text("utf-8")
)
BOTTLE = [STATEMENT, ANSWER, SOLUTION]
PISTON = [
    '## A piston\n\nAn ideal gas at <span data-draw="kelvin 281 379 0.5">300</span> K fills'
    ' <span data-draw="cm3 200 900 1">500</span> cm³ at 2 bar. How many mmol is it?'
    "\n\n<details><summary>Hint</summary>A private hint.</details><!-- A private remark. -->",
    'answer = 40.0907  # mmol\ncheck("piston", answer)',
    "<details>\n\n```python\nprivate_moles = 2e5 * cm3 * 1e-6 / (R * kelvin)\nanswer = 1000 * private_moles\n```"
    '\n\n</details><!-- key = Key(answer, [(private_moles, "That is in whole moles.")]) -->',
]


def bottle_kg(litres, bar):
    """By another library's Peng-Robinson."""
    return litres / 1000 * PropsSI("D", "T", 293, "P", bar * 1e5, "PR::Methane")


def piston_mmol(kelvin, cm3):
    return 200 * cm3 / (8.314 * kelvin)


def cells_of(*sources):
    is_code = re.compile("(?m)^(answer =|check|print|raise|from|import)").search
    return [
        (new_code_cell if is_code(text) and "```" not in text else new_markdown_cell)(text)
        for text in sources
    ]


def edit(path, change):
    notebook = nbformat.read(path, 4)
    change(notebook.cells)
    nbformat.write(notebook, path)


def replace(path, old, new):
    def change(cells):
        assert any(old in cell.source for cell in cells), old
        for cell in cells:
            cell.source = cell.source.replace(old, new)

    edit(path, change)


def write_set(course, name, *sources):
    """As the manual says: a copy of one of our sets, with new problems."""
    notebook = nbformat.read(ROOT / "notebooks/problems/01_primer.ipynb", 4)
    notebook.cells[0].source = f"# {Path(name).name.title()}"
    notebook.cells[5:] = cells_of(*sources)
    (path := course / "notebooks" / f"{name}.ipynb").parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)
    return path


def own_course(folder):
    """Lesson 1 and its problems, and a graded set."""
    copy_course(folder)
    for path in list((folder / "notebooks").rglob("*.ipynb")):
        if not path.name.startswith(("00_", "01_")):
            path.unlink()
    write_set(folder, "graded/homework", *BOTTLE, *PISTON)
    return folder


OPENING = '<script type="application/json" id="eoslib-work">'


def stored_in(path):
    return json.loads(path.read_text("utf-8").partition(OPENING)[2].partition("</script>")[0])


def store_in(path, stored):
    text = json.dumps(stored).replace("<", "\\u003c")
    path.write_text(f"<!DOCTYPE html>{OPENING}{text}</script>", "utf-8")
