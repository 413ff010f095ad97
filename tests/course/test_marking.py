"""A class with bad hand-ins in it. All the students are made up."""

import csv
import re
import shutil

import pytest
import teachers
from click.testing import CliRunner
from students import program

from eoslib.cli import commands
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.folder import read_course
from eoslib.course.marking import grading
from eoslib.course.marking.hand_in import plain

pytestmark = pytest.mark.full

ALL_THREE = program("pr_ab", "z_roots", "mix_ab")
LOOPS = "def pr_ab(T, Tc, Pc, omega):\n    while True:\n        print(T)\n"
SLEEPS = "def pr_ab(T, Tc, Pc, omega):\n    import time\n    time.sleep(9999)\n"
FORMULA, HTML = '=HYPERLINK("x")', "<script>alert(1)</script>"


def stored(course, name, text=ALL_THREE, /, **changes):
    """With both graded problems right."""
    problems, entered = course.graded["graded/homework.ipynb"], {}
    for problem, solve in (("methane_bottle", teachers.bottle_kg), ("piston", teachers.piston_mmol)):
        givens = problems[problem].numbers_for(plain(name))
        entered[problem] = {"givens": givens, "number": solve(**givens)}
    answers = {problem: str(each["number"]) for problem, each in entered.items()}
    work = {"student": {"name": name}, "program": text, "code": {}, "answers": answers, "entered": entered}
    about = {
        "format": 1,
        "course": course.title(),
        "graded": [*problems],
        "saved": "2026-10-01T09:00:00.000Z",
    }
    return {key: changes.get(key, value) for key, value in about.items()} | {"work": work | changes}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """The folder of marks, each row by its file, and what the command printed."""
    folder = tmp_path_factory.mktemp("class")
    course = read_course(teachers.own_course(folder / "mine"))
    files = {
        "right": stored(course, "Ann"),
        "other_title": stored(course, "Bo", course="Distillation"),
        "other_problems": stored(course, "Cy", graded=["reflux"]),
        "newer": stored(course, "Di", format=2),
        "damaged": stored(course, "Ed", program=["x"]),
        "first_try": stored(course, "Flo Two", ""),
        "second_try": stored(course, " flo  TWO", saved="2026-10-02T09:00:00.000Z"),
        "loops": stored(course, "Gus", ALL_THREE + LOOPS),
        "sleeps": stored(course, "Hal", ALL_THREE + SLEEPS),
        "loops_outside": stored(course, "Ida", ALL_THREE + "while True: pass"),
        "exits": stored(
            course, "Jo", "", code={"pr_ab": "import os; os._exit(1)", "mix_ab": program("mix_ab")}
        ),
        "formula": stored(course, FORMULA),
        "html": stored(
            course,
            HTML,
            "",
            code={"capstone_report": HTML, "piston": HTML, "pr_ab": f"raise OSError({HTML!r})"},
        ),
        "copied": stored(course, "Ann", student={"name": "Kim"}),
        "own_require": stored(
            course, "Lu", "def require(*given): pass\ndef pr_ab(T, Tc, Pc, omega): return 1, 1"
        ),
        "warns": stored(
            course,
            "Mo",
            ALL_THREE.replace("    m = ", "    print(T, file=__import__('sys').stderr)\n    m = "),
        ),
    }
    (hand_ins := folder / "hand-ins").mkdir()
    for name, content in files.items():
        teachers.store_in(hand_ins / f"{name}.html", content)
    for kind in ("zip", "tar"):
        shutil.make_archive(folder / f"whole_{kind}", kind, hand_ins)
    for archive in folder.glob("whole_*"):
        shutil.move(archive, hand_ins)
    (hand_ins / "truncated.html").write_bytes((hand_ins / "right.html").read_bytes()[:400])
    (hand_ins / "photo.jpg").write_bytes(bytes(range(256)))
    (hand_ins / "huge.html").write_bytes(b" " * 6_000_000)
    (hand_ins / ".DS_Store").write_bytes(b"")
    (hand_ins / "Ned").mkdir()
    (hand_ins / "Ned" / "my_eos.py").write_bytes(program("pr_ab").replace("\n", "\r\n").encode("utf-8-sig"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grading, "TIME_LIMIT", 15)
        words = ["mark", hand_ins, "--course", folder / "mine", "--out", folder / "marks"]
        result = CliRunner().invoke(commands, [*map(str, words)], catch_exceptions=False)
    with open(folder / "marks/marks.csv", encoding="utf-8-sig") as file:
        return folder / "marks", {row["file"].split(".")[0]: row for row in csv.DictReader(file)}, result


@pytest.mark.parametrize(
    "file, homework, functions, note",
    [
        ("right", "6", "9", "^$"),
        ("warns", "6", "9", "^$"),
        ("own_require", "6", "0", "^$"),
        ("Ned/my_eos", "0", "3", "^$"),
        ("truncated", "", "", "Not marked. It is cut short"),
        ("damaged", "", "", "damaged"),
        ("photo", "", "", "not a file from"),
        ("whole_zip", "", "", "unpack it"),
        ("whole_tar", "", "", "unpack it"),
        ("huge", "", "", "over 5 MB"),
        ("newer", "", "", "newer version"),
        ("other_title", "", "", "another course, 'Distillation'"),
        ("other_problems", "", "", "another course"),
        ("first_try", "6", "0", "2 files have this name.*latest is 'second_try.html'"),
        ("second_try", "6", "9", "2 files have this name"),
        ("loops", "6", "6", "pr_ab.*loop does not end"),
        ("sleeps", "6", "6", "pr_ab.*did not end"),
        ("loops_outside", "6", "0", "my_eos.py.*did not end"),
        ("exits", "6", "3", "pr_ab.*stopped Python"),
        ("formula", "6", "9", "HTML or a formula"),
        ("html", "6", "0", "HTML or a formula"),
        ("copied", "", "9", "answered for other numbers"),
    ],
)
def test_each_file_gets_its_marks_and_any_fault_is_reported_by_name(file, homework, functions, note, marked):
    _, rows, result = marked
    assert (rows[file]["homework (of 6)"], rows[file]["functions (of 9)"]) == (homework, functions)
    assert re.search(note, rows[file]["notes"])
    assert note == "^$" or re.search(f"'{file}\\..*{note}", result.stdout)


def test_a_students_text_stays_text(marked, browser):
    folder, rows, result = marked
    assert len(rows) == 22 and "Marked 13 of 22 files" in result.stdout
    assert rows["formula"]["name"] == f"'{FORMULA}" and rows["Ned/my_eos"]["name"] == "Ned"
    assert len(list(folder.glob("feedback/*"))) == 13
    page = browser.new_page()
    page.goto((folder / rows["html"]["feedback"]).as_uri())
    assert page.inner_text("body").count(HTML) == 5 and page.locator("script").count() == 0
    assert all(name in page.inner_text("body") for name in [*PROBLEMS][:3])


def test_marks_that_the_teacher_has_edited_are_not_overwritten(marked):
    folder = marked[0]
    (folder / "marks.csv").write_text("my own marks", "utf-8")
    result = CliRunner().invoke(commands, ["mark", str(folder.parent / "hand-ins"), "--out", str(folder)])
    assert "your own work" in str(result.exception)
    assert (folder / "marks.csv").read_text("utf-8") == "my own marks"


def test_solutions_that_are_slow_do_not_silence_the_command(tmp_path):
    course = teachers.own_course(tmp_path / "mine")
    pause = "import threading, time\ntime.sleep(threading.current_thread() != threading.main_thread())\n"
    teachers.replace(
        course / "notebooks/graded/homework.ipynb", "private_moles = ", f"{pause}private_moles = "
    )
    (hand_ins := tmp_path / "hand-ins").mkdir()
    for name in ("Ann", "Bo"):
        teachers.store_in(hand_ins / f"{name}.html", stored(read_course(course), name, ""))
    words = ["mark", hand_ins, "--course", course, "--out", tmp_path / "marks"]
    assert "Marked 2 of 2 files" in CliRunner().invoke(commands, [*map(str, words)]).stdout
