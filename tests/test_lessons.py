import itertools
import re

import nbformat
import numpy as np
import pytest
from pytest import approx

import eoslib
from benchmarks.interactive import every_explorer
from eoslib.course import site
from eoslib.course.answers import KEYS
from eoslib.course.exercises import check
from eoslib.course.running import NotebookError, execute
from eoslib.paths import NOTEBOOKS
from eoslib.plots.sliders import Fractions

LESSONS = {path.stem: path for path in sorted(NOTEBOOKS.glob("0*.ipynb"))}
OTHER_PARAMETERS = {
    "02_camisea": {"composition": "C1=70,C2=10,C3=5,CO2=15", "T_K": "3.3e2", "P_bar": 120},
    "03_ch4_co2": {"composition": {"N2": 0.4, "C2": 0.6}, "T_K": 350, "P_bar": 40},
    "04_low_temperature": {"composition": "{'C1': 90, 'C2': 10}", "T_K": 220, "P_bar": 15},
}


def printed(cell):
    return "".join(
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in cell.get("outputs", [])
    )


@pytest.mark.parametrize("name", LESSONS)
def test_lesson_is_whole_and_shows_on_github(name):
    notebook = nbformat.read(LESSONS[name], 4)
    nbformat.validate(notebook)
    cells, text = notebook.cells, LESSONS[name].read_text("utf-8")
    assert LESSONS[name].stat().st_size < 1e6 and "widget-view" not in text and '"stderr"' not in text
    assert all(words in cells[0].source for words in ("You will learn", "You need", "Time:"))
    assert sum(printed(cell).startswith("Not tried") for cell in cells) >= 3
    sliders = [k for k, cell in enumerate(cells) if cell.source.startswith("explorers.")]
    assert sliders and all(
        "Predict" in cells[k - 1].source and "image/png" in cells[k].outputs[0].data for k in sliders
    )


@pytest.mark.parametrize("name", LESSONS)
def test_solutions_pass_and_wrong_answers_fail_with_other_parameters(name, tmp_path):
    notebook = nbformat.read(LESSONS[name], 4)
    before = {cell.id: printed(cell) for cell in notebook.cells}
    exercises = []
    for cell, after in itertools.pairwise(notebook.cells):
        if cell.source.startswith("answer = None"):
            solution, call = (
                re.search("```python\n(.*)```", after.source, re.DOTALL)[1],
                cell.source.splitlines()[-1],
            )
            cell.source = (
                f"{solution}\nprint([{call}.status for answer in (answer, 1.007 * answer, -7.3 * answer)])"
            )
            exercises.append(cell.id)
    nbformat.write(notebook, tmp_path / "solved.ipynb")
    executed = execute(tmp_path / "solved.ipynb", OTHER_PARAMETERS.get(name, {}), tmp_path)
    after = {cell.id: printed(cell) for cell in executed.cells}
    assert {after[id].strip() for id in exercises} == {"['right', 'close', 'wrong']"}
    assert [path.name for path in tmp_path.iterdir()] == ["solved.ipynb"]

    if name in OTHER_PARAMETERS:  # only the student's own section changes
        changed = [
            cell.source
            for cell in notebook.cells
            if cell.id not in exercises and after[cell.id] != before[cell.id]
        ]
        assert len(changed) == 1 and "my_gas" in changed[0]


@pytest.mark.parametrize(
    "parameters, message", [({"T_k": 300}, "Nearest names: T_K"), ({"P_bar": 5e6}, "Check its unit")]
)
def test_bad_parameters_stop_a_lesson(parameters, message, tmp_path):
    with pytest.raises(NotebookError, match=message):
        execute(LESSONS["02_camisea"], parameters, tmp_path)


@pytest.mark.parametrize("exercise", KEYS)
def test_each_usual_mistake_gets_its_own_hint(exercise):
    state = (
        (eoslib.Mixture({"C1": 0.5, "CO2": 0.5}), 310, 50e5) if KEYS[exercise].__code__.co_argcount else ()
    )
    for value, hint in KEYS[exercise](*state)[1]:
        assert hint in check(exercise, value, *state).message
    assert [check(exercise, odd, *state).status for odd in (None, "12", np.nan, [1, 2])] == [
        "untried",
        *["wrong"] * 3,
    ]


def corners(control):
    if isinstance(control, Fractions):
        return [{name: float(name == pure) for name in control.value} for pure in control.value]
    if hasattr(control, "options"):
        return [
            control.options[0],
            control.options[-1],
            *{"helium", "water", "hydrogen"} & set(control.options),
        ]
    return [control.min, control.max] if hasattr(control, "step") else [False]


@pytest.mark.parametrize("name", every_explorer())
def test_sliders_draw_something_at_every_corner(name):
    explorer = every_explorer()[name]()
    limits = explorer.figure.axes[0].axis()
    for values in itertools.product(*map(corners, explorer.controls.values())):
        frame = explorer.view(**dict(zip(explorer.controls, values)))  # a callback would hide an exception
        assert (
            frame.readout
            and "nan" not in "".join(frame.readout.values())
            and set(frame.series) <= set(explorer._lines)
        )

    picture, text = bytes(explorer.image.value), explorer.readout.value
    for control in explorer.controls.values():
        control.value = corners(control)[-1]
    assert bytes(explorer.image.value) != picture and explorer.figure.axes[0].axis() == limits
    explorer.reset()
    assert (bytes(explorer.image.value), explorer.readout.value) == (picture, text)


def test_a_slider_outside_a_range_says_so_on_the_plot():
    explorer = every_explorer()["cold_errors"]()
    assert not explorer._notice.get_visible()
    explorer.controls["T"].value = 150
    assert explorer._notice.get_visible() and "BWR" in explorer._notice.get_text()


def test_fractions_sum_to_one_and_change_once_a_move():
    fractions, changes = Fractions({"a": 6, "b": 3, "c": 1}), []
    fractions.observe(changes.append, "value")
    for name, value in (("a", 1), ("a", 0.2), ("c", 0), ("b", 1), ("c", 0.4)):
        fractions.sliders[name].value = value
        assert (
            sum(slider.value for slider in fractions.sliders.values()) == approx(1)
            and fractions.value[name] == value
        )
    assert len(changes) == 5


def test_site_needs_no_network(tmp_path):
    site.build(tmp_path)
    pages = {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()}
    assert set(pages) == {"index.html", *(f"{name}.html" for name in LESSONS)}
    for page in pages.values():
        assert all(
            link in pages or link.startswith(("data:", "#"))
            for link in re.findall('(?:src|href)="([^"]*)"', page)
        )
        assert "<script" not in page and "FORMULA" not in page and "\\frac" not in page
    assert all(part in pages["01_primer.html"] for part in ("<math", "<img", "<details>"))
