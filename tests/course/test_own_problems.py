"""A problem lives in its notebook: the check and the assignments follow what a teacher writes there."""

import json
import re
from base64 import b64encode
from pathlib import Path

import nbformat
import numpy as np
import pytest
import teachers
from click.testing import CliRunner
from pytest import approx
from students import new_student  # noqa: F401
from teachers import ANSWER, BOTTLE, PISTON, SOLUTION, STATEMENT, cells_of, edit, replace, write_set
from test_assignments import as_written, left_empty, marks

from eoslib import InputError
from eoslib.cli import commands
from eoslib.course.assignments import problem_assignment
from eoslib.course.folder import read_course
from eoslib.course.problem_sets import all_problems, check
from eoslib.paths import ROOT
from eoslib.running.execution import execute

FIRST = Path("01_primer.ipynb")
LITRES = '<span data-draw="litres 10 50 0.5">20</span>'


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """The teacher's folder. The test runs where a problem set's kernel would."""
    monkeypatch.chdir(teachers.own_course(tmp_path / "mine") / "notebooks" / "problems")
    return tmp_path / "mine"


def statuses(name, *answers):
    return [check(name, answer).status for answer in answers]


def with_more_methane(path):
    replace(path, '4 6.5 0.1">6<', '4 6.5 0.1">7.5<')
    replace(path, "= 50, 6, 55", "= 50, 7.5, 55")


def test_the_check_follows_a_changed_number(mine, monkeypatch):
    assert statuses("cylinder_pressure", 172.2, 225.8) == ["right", "wrong"]
    with_more_methane(FIRST)
    assert statuses("cylinder_pressure", 172.2, 225.8, 225.8e5) == ["wrong", "right", "mistake"]
    monkeypatch.chdir(mine)  # as under papermill
    assert statuses("cylinder_pressure", 225.8) == ["right"]


def test_a_number_may_lose_its_range(mine):
    replace(FIRST, '<span data-draw="kg 4 6.5 0.1">6</span>', "7.5")
    replace(FIRST, "= 50, 6, 55", "= 50, 7.5, 55")
    assert statuses("cylinder_pressure", 225.8) == ["right"]


def test_the_manuals_example_is_checked_with_its_hint(mine):
    edit(FIRST, lambda cells: cells.extend(cells_of(*BOTTLE)))
    assert statuses("methane_bottle", teachers.bottle_kg(20, 200), None, 9) == ["right", "untried", "wrong"]
    assert "ideal gas's mass" in check("methane_bottle", 200e5 * 0.02 * 0.016043 / (8.314 * 293)).message


def test_a_problem_needs_no_range_or_hint_and_may_use_the_set_up(mine):
    replace(FIRST, "import check", "import check\nfrom math import tau\nBORE = 0.5")
    solution = "<details>\n\n```py\nanswer = tau * BORE**2 / 8\nprint(answer)\n```\n</details>"
    edit(
        FIRST,
        lambda cells: cells.extend(
            cells_of("The pipe's area?", "answer = None\ncheck('area', answer)", solution)
        ),
    )
    assert statuses("area", 0.19635) == ["right"]
    problem = read_course(mine).problems["problems/01_primer.ipynb"]["area"]
    assert problem.variant(np.random.default_rng(0), {})[1].right == approx(0.19635, rel=1e-4)


@pytest.mark.parametrize(
    "extra",
    [
        "raise ValueError('my working')",
        "# My notes\n\n```python\nanswer = 3\n```",
        "from my_eos import helper\nR = 1",
        'check("empty_tank", 3), check("cylinder_pressure", 4)',
        'answer = 3\ncheck("cylinder_pressure", answer)',
    ],
)
def test_a_students_answers_and_extra_cells_break_nothing(extra, mine):
    with_more_methane(FIRST)
    replace(FIRST, "answer = None", "x = 2\nanswer = 7")
    replace(FIRST, "import check", "import check\nfrom my_eos import helper\nR = 83.14\nopen('missing')")
    text = FIRST.read_text("utf-8")
    for place in range(len(json.loads(text)["cells"]) + 1):
        FIRST.write_text(text, "utf-8")
        edit(FIRST, lambda cells, place=place: cells.insert(place, *cells_of(extra)))
        assert statuses("cylinder_pressure", 225.8) + statuses("empty_tank", 541.3) == ["right"] * 2, place


def test_a_student_may_delete_the_solutions_but_not_also_change_the_numbers(mine):
    edit(FIRST, lambda cells: cells.pop(7))
    assert statuses("cylinder_pressure", 172.2) + statuses("bus_fuel", 188.4) == ["right"] * 2
    replace(FIRST, '0.1">6<', '0.1">7.5<')
    with pytest.raises(InputError, match="cell 7.*no worked solution"):
        check("cylinder_pressure", 172.2)


def test_of_two_copies_the_running_one_counts_and_else_neither(mine):
    (copy := Path("01_primer-Copy1.ipynb")).write_bytes(FIRST.read_bytes())
    Path("broken.ipynb").write_text("<<<<<<<", "utf-8")
    with_more_methane(copy)
    assert statuses("bus_fuel", 188.4) == ["right"]
    with pytest.raises(InputError, match="Copy1.ipynb, cell 7 and 01_primer.ipynb, cell 7"):
        check("cylinder_pressure", 1)
    replace(copy, "answer = None", "answer = 225.8")
    assert execute(copy, {}, Path()).cells[6].outputs[0].data["text/plain"] == "✓ Right."


@pytest.mark.parametrize(
    "old, new, cell, cause",
    [
        ("10 50 0.5", "10 50", 6, "write each given number as"),
        ("10 50 0.5", "50 10 0.5", 6, "for litres"),
        ("10 50 0.5", "10 50 0", 6, "for litres"),
        (">20<", ">20 L<", 6, "with its unit outside"),
        (LITRES, f"$V = {LITRES}$", 6, "cannot show inside"),
        (LITRES, f"`V = {LITRES}`", 6, "cannot show inside"),
        ("* litres", "* 20", 8, "gives litres, but the solution never uses"),
        ("gas, P, RT =", "litres = 25\ngas, P, RT =", 8, "sets litres to 25, but the statement gives 20"),
        ("gas.Tc,", "gas.Tc,,", 8, "invalid syntax, in `a, b ="),
        ("gas.Tc", "fluid.Tc", 8, "`a, b = .*NameError.*Define that name"),
        ('"methane")', '"marsh air")', 8, "Unknown component"),
        ("[-1]", " * [1, 2]", 8, "must be one finite number"),
        ("answer = ideal /", "answer = np.nan *", 8, "must be one finite number"),
        ("answer = ideal", "result = ideal", 7, "no worked solution follows"),
        ("a, b = ", "while True: pass\na, b = ", 8, "EndlessLoop"),
        ("key = Key", "Key", 8, "must set `key"),
        (', "That is the ideal gas\'s mass."', "", 8, "list of pairs"),
        ("tolerance=0.005", "tolerance=5", 8, "share of the answer"),
        ("<details>", "", 7, "no worked solution follows"),
    ],
)
def test_a_faulty_problem_is_named_with_its_notebook_and_cell(old, new, cell, cause, mine, monkeypatch):
    monkeypatch.setattr("eoslib.course.problems.solving.MAX_LINES", 100_000)
    (mine / "notebooks/graded/homework.ipynb").unlink()
    replace(write_set(mine, "problems/week1", *BOTTLE, *PISTON), old, new)
    for use in (lambda: check("methane_bottle", None), lambda: read_course(mine)):
        with pytest.raises(InputError, match=f"week1.ipynb, cell {cell}, problem methane_bottle: .*{cause}"):
            use()


def renamed(name):
    return [STATEMENT, ANSWER.replace("methane_bottle", name), SOLUTION]


@pytest.mark.parametrize(
    "name, sources, cause",
    [
        ("problems/more", renamed("bus_fuel"), "more.ipynb, cell 7.*01_primer.ipynb uses this name too"),
        ("problems/more", renamed("pr_ab"), "cell 7.*the course uses this name"),
        ("problems/more", renamed("my bottle"), "cell 7.*letters, digits"),
        (
            "problems/more",
            [STATEMENT, "answer = None", SOLUTION],
            "more.ipynb, cell 8: this solves no problem",
        ),
        ("problems/more", [], "more.ipynb has no problem"),
        ("problems/more", ["![A bottle](bottle.png)"], "more.ipynb, cell 6: there is no picture"),
        ("problems/more", renamed("practice"), "homework.ipynb, cell 8.*more.ipynb would show students"),
        (
            "graded/homework",
            [*BOTTLE, PISTON[0], ANSWER, PISTON[2]],
            "cell 11.*cell 8 solves a problem of this name",
        ),
        ("graded/homework", [*BOTTLE, "So it holds 3.3 kg.", *PISTON], "cell 9: students would see this"),
        (
            "graded/homework",
            [STATEMENT.replace("10 50", "0 50"), ANSWER, SOLUTION],
            "cell 8.*litres = 0, bar = 100",
        ),
    ],
)
def test_a_course_with_a_fault_builds_nothing(name, sources, cause, mine):
    write_set(mine, name, *sources)
    for command in ("site", "assignments"):
        result = CliRunner().invoke(commands, [command, "built", "--course", str(mine)])
        with pytest.raises(InputError, match=cause):
            raise result.exception
    assert not Path("built").exists()


def test_a_lessons_exercise_cannot_take_other_numbers(mine):
    lesson = mine / "notebooks" / FIRST
    replace(lesson, "answer = None", "answer = 5")
    assert "answer = 5" not in str(read_course(mine).notebooks[FIRST.name])
    solution = next(cell.source for cell in nbformat.read(lesson, 4).cells if "\nanswer = " in cell.source)
    replace(lesson, solution, solution.replace("\nanswer = ", "\nanswer = 1.25 * "))
    with pytest.raises(InputError, match=r"01_primer.ipynb, cell \d+.*set yours in a problem set"):
        read_course(mine)


def test_a_course_from_the_last_release_can_be_built_from():
    assert len(read_course(ROOT / "tests/released/1c3b6b6").all_functions) == 24


def test_a_picture_goes_wherever_its_statement_goes(mine):
    picture = (ROOT / "docs/chart.png").read_bytes()
    Path("a bottle.png").write_bytes(picture)
    replace(FIRST, "A cylinder of", "![One](a%20bottle.png) ![Two](attachment:pasted.png) A cylinder of")
    edit(
        FIRST,
        lambda cells: cells[5].update(attachments={"pasted.png": {"image/png": b64encode(picture).decode()}}),
    )
    statement = read_course(mine).problems["problems/01_primer.ipynb"]["cylinder_pressure"].statement
    assert statement.count(f"](data:image/png;base64,{b64encode(picture).decode()})") == 2


@pytest.mark.parametrize("seed", [[], ["--seed=1"]])
def test_assignments_have_the_folders_problems_and_nothing_that_it_leaves_out(seed, mine):
    replace(FIRST, "(R * T / (v - b) - a / v**2) / 1e5", "(R * T / (v - b) - a / v**2) / 1e3")
    replace(mine / "notebooks" / FIRST, "    ...", "    return 'tried'")
    (mine / "notebooks/Untitled.ipynb").write_text("{}", "utf-8")
    result = CliRunner().invoke(commands, ["assignments", "graded", "--course", str(mine), *seed])
    assert result.exit_code == 0 and "not part of the course: Untitled.ipynb" in result.output
    written = {path.stem: nbformat.read(path, 4) for path in Path("graded/source").glob("*/*")}
    assert written.keys() - {"planted_slip"} == {"01_primer", "01_primer_problems", "homework_graded"}
    assert "tried" not in str(written["01_primer"])
    for notebook in written.values():
        assert all(marks(notebook, as_written).values()) and not any(marks(notebook, left_empty).values())
    assert marks(written["homework_graded"], as_written) == {"methane_bottle-test": 3, "piston-test": 3}
    cells = {cell.id: cell.source for notebook in written.values() for cell in notebook.cells}
    assert "private" not in cells["piston-statement"]
    assert float(cells["cylinder_pressure-test"].partition("*(")[2].partition(",")[0]) > 5000  # in kPa


def test_a_number_that_a_later_part_repeats_keeps_its_value(mine):
    second_part = [
        f"## Part b\n\nHow many m³ are those $V$ = {LITRES} L, at $T$ = 293 K?",
        'answer = None  # m³\ncheck("bottle_volume", answer)',
        "<details>\n\n```python\nanswer = litres / 1000\n```\n\n</details>",
    ]
    write_set(mine, "graded/homework", *BOTTLE, *second_part)
    course, on_site, assigned = read_course(mine), set(), set()
    for text in "abcde":
        parts = course.graded["graded/homework.ipynb"].values()
        on_site.add(tuple(part.numbers_for(text)["litres"] for part in parts))
        assigned.add(
            tuple(re.findall(r"([\d.]+) L\b", str(problem_assignment(course, "graded/homework.ipynb", text))))
        )
    for pairs in (on_site, assigned):
        assert len(pairs) > 2 and all(first == second for first, second in pairs)


def test_students_whose_ids_follow_each_other_get_numbers_as_if_by_chance():
    problem = all_problems()["cylinder_pressure"]  # it has 16 × 26 × 31 variants
    drawn = np.array([[*problem.numbers_for(f"s{2026000 + k}").values()] for k in range(1000)])
    assert [len(set(column)) for column in drawn.T] == [16, 26, 31]
    assert len(np.unique(drawn, axis=0)) > 940  # 962 are expected
    assert abs(np.corrcoef(np.hstack([drawn[1:], drawn[:-1]]).T) - np.eye(6)).max() < 0.12
