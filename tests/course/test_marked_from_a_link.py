"""The whole way: a teacher writes problems and builds the site, made-up students work on it, and they are marked."""

import itertools
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import pandas as pd
import pytest
import teachers
from visitors import InChromium, firefox, until

from benchmarks.site import served
from eoslib.course.checker.catalog import PROBLEMS

pytestmark = pytest.mark.full


def eoslib(*words):
    done = subprocess.run([sys.executable, "-m", "eoslib", *words], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = teachers.own_course(tmp_path_factory.mktemp("mine"))
    practice, lesson = folder / "notebooks/problems/01_primer.ipynb", folder / "notebooks/01_primer.ipynb"
    teachers.replace(practice, '4 6.5 0.1">6<', '4 6.5 0.1">7.5<')
    teachers.replace(practice, "= 50, 6, 55", "= 50, 7.5, 55")
    teachers.replace(practice, "answer = None", "answer = 225.8")  # the teacher has tried the course
    teachers.replace(lesson, "    ...", "    return 'the teacher tried this'")
    return folder


@pytest.fixture(scope="module")
def site(course, tmp_path_factory, program):
    program("npm")
    eoslib("site", folder := tmp_path_factory.mktemp("site"), "--course", course)
    return folder


@pytest.fixture(params=["chromium", "firefox"])
def new_device(request, site, browser, program, tmp_path):
    """Opens a browser with nothing stored, at a page of the site."""
    devices = itertools.count()

    @contextmanager
    def chromium():
        with browser.new_context() as context:
            yield InChromium(context.new_page())

    @contextmanager
    def opened():
        is_firefox = request.param == "firefox"
        with (
            firefox(program("firefox-esr"), tmp_path / str(next(devices)))
            if is_firefox
            else chromium() as device
        ):
            device.open = lambda page: device.goto(f"{address}/{page}.html")
            yield device

    with served(site) as (address, _):
        yield opened


def answer(device, exercise, text, button="Save"):
    device.type(f"#{exercise} input", text)
    device.press(button, f"#{exercise} form")
    return device.text(f"#{exercise} .reply")


def run(device, exercise, code, button="Check"):
    device.type(f"#{exercise} .cm-content", code)
    device.press(button, f"#{exercise}")
    until(lambda: not device.text(f"#{exercise} .verdict").endswith("…"))
    return device.text(f"#{exercise} .verdict")


def begin(device, name, student_id=""):
    """Returns the student's numbers for the bottle and for the piston, as they read them."""
    device.open("graded/homework")
    assert "How many mmol" not in device.text("main")
    device.type("#who [name=name]", name)
    device.type("#who [name=id]", student_id)
    found = re.search(r"(?s)of (\S+) L .* and\s+(\S+) bar.* at (\S+) K fills (\S+) cm", device.text("main"))
    numbers = [float(text) for text in found.groups()]
    return numbers[:2], numbers[2:]


def hand_in(device, folder):
    name, content = device.download("Download my work")
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(content)
    return folder / name


def test_three_students_get_the_marks_that_they_earned(course, new_device, tmp_path):
    hand_ins, drawn = tmp_path / "hand-ins", []
    with new_device() as right:
        bottle, piston = begin(right, "Zoë Right", "S 001")
        drawn.append(bottle + piston)
        assert answer(right, "methane_bottle", f"m = {1000 * teachers.bottle_kg(*bottle):.0f} g").startswith(
            "Saved"
        )
        right.open("01_primer")
        assert run(right, "pr_ab", PROBLEMS["pr_ab"].solution).startswith("✓")
        halfway = hand_in(right, tmp_path / "halfway")
    with new_device() as right:
        right.open("index")
        right.upload(halfway)
        until(lambda: right.text("#your-work .verdict") == "Your work is loaded.")
        assert "1 of 2 answered" in right.text("main") and "1 of 5 done" in right.text("main")
        right.open("problems/01_primer")
        assert answer(right, "cylinder_pressure", "172.2", "Check").startswith("✗")
        assert answer(right, "cylinder_pressure", "225.8", "Check") == "✓ Right."
        right.open("graded/homework")
        run(right, "piston", "answer = 200 * {1} / (R * {0})".format(*piston), "Run")
        assert right.text("#piston .reply").startswith("Saved") and "✓" not in right.text("main")
        hand_in(right, hand_ins)
        fetched = right.run(
            "performance.getEntriesByType('resource').map(entry => new URL(entry.name).hostname)"
        )
        assert set(fetched) == {"127.0.0.1"}

    with new_device() as partly:
        bottle, piston = begin(partly, "Pat Partly")
        drawn.append(bottle + piston)
        answer(partly, "methane_bottle", f"{teachers.bottle_kg(*bottle):.4f}".replace(".", ","))
        answer(partly, "piston", f"{teachers.piston_mmol(*piston) / 1000:.5f}")
        partly.open("01_primer")
        partly.type("#mix_ab .cm-content", PROBLEMS["mix_ab"].solution.replace("1 - kij", "1 + kij"))
        hand_in(partly, hand_ins)

    with new_device() as ticks:
        drawn.append(sum(begin(ticks, "Tim Ticks"), []))
        answer(ticks, "methane_bottle", f"{teachers.bottle_kg(*drawn[0][:2]):.4f}")  # Zoë's
        answer(ticks, "piston", "1")
        stored = teachers.stored_in(path := hand_in(ticks, hand_ins))
        stored["work"]["passed"] = dict.fromkeys(
            ["methane_bottle", "piston", "ideal_density", *PROBLEMS], True
        )
        teachers.store_in(path, stored)
        ticks.upload(path)
        until(lambda: ticks.text("#your-work .verdict") == "Your work is loaded.")
        assert "You have done 0 of 9" in ticks.text("#your-work")
    assert len({tuple(numbers) for numbers in drawn}) == 3

    done = eoslib("mark", hand_ins, "--course", course, "--out", tmp_path / "marks")
    assert "Marked 3 of 3 files" in done.stdout and "3/3" in done.stderr
    marks = pd.read_csv(tmp_path / "marks/marks.csv", index_col="name")
    assert marks[["homework (of 6)", "functions (of 9)"]].T.to_dict("list") == {
        "Zoë Right": [6, 3],
        "Pat Partly": [3, 0],
        "Tim Ticks": [0, 0],
    }
    assert marks["notes"].isna().all()
    feedback = (tmp_path / "marks" / marks["feedback"]["Pat Partly"]).read_text("utf-8")
    assert "That is in whole moles." in feedback and f"at {drawn[1][2]:g} K" in feedback
    assert "mix_ab: 0 of 3.</b> ✗ Not yet." in feedback and "private" not in feedback


def test_nothing_that_is_served_gives_a_graded_problem_away(site):
    contents = {path: path.read_bytes() for path in site.rglob("*") if path.is_file()}
    with zipfile.ZipFile(site / "runtime/eoslib.zip") as archive:
        contents |= {name: archive.read(name) for name in archive.namelist()}
    secrets = (
        b"private_moles",
        b"private hint",
        b"private remark",
        b"whole moles",
        b"ideal gas's mass",
        b"40.0907",
        b"the teacher tried",
    )
    assert [(name, word) for name, content in contents.items() for word in secrets if word in content] == []
    assert b'"verdicts"' not in contents[site / "graded/homework.html"]


def test_what_the_folder_leaves_out_is_not_on_the_site(site, browser):
    pages = {path.relative_to(site).as_posix() for path in site.rglob("*.html")}
    assert pages == {"index.html", "01_primer.html", "problems/01_primer.html", "graded/homework.html"}
    with browser.new_context() as context:
        (page := context.new_page()).goto((site / "index.html").as_uri())
        assert page.locator("td a").all_text_contents() == [
            "1. Why gases are not ideal",
            "set\xa01",
            "Homework",
        ]
        assert not re.search("Camisea|Each paper|the lecture", page.inner_text("main"))
        assert "Begin with lesson 1" in page.inner_text("main")
        for link in page.locator("a").evaluate_all("links => links.map(link => link.getAttribute('href'))"):
            assert link[0] == "#" or (site / link).exists(), link
