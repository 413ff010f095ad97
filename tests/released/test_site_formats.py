"""What release 1c3b6b6's site stored still opens: a student's work in the browser, and a teacher's site.json.

Both are that release's own output. The files that site.json lists were cut down before it wrote them.
"""

import json
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

import eoslib
from benchmarks.site import run_editor
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.site import build, building, runtime
from tests.course.conftest import browser  # noqa: F401
from tests.course.sites import downloaded, pages, server, student  # noqa: F401

RELEASED = Path(__file__).with_name("1c3b6b6")
STORED = (RELEASED / "stored-work.json").read_text("utf-8")


def test_stored_work_opens_whole_and_goes_on(student):  # noqa: F811
    work, shown = json.loads(STORED), {"code": {}, "answers": {}, "passed": set()}
    student.goto("/licences.txt")
    student.evaluate("text => localStorage.setItem('eoslib-course', text)", STORED)
    for name in ("07_capstone", "problems/01_primer", "01_primer"):
        student.goto(f"/{name}.html")
        expect(student.locator(".exercise textarea, .answer textarea")).to_have_count(0)
        for root in student.locator(".exercise, .answer").all():
            exercise = root.get_attribute("id")
            if exercise in work["code"]:
                shown["code"][exercise] = "\n".join(root.locator(".cm-line").all_text_contents())
            if exercise in work["answers"]:
                shown["answers"][exercise] = root.locator("input").input_value()
            if root.locator(".tick").inner_text():
                shown["passed"].add(exercise)
        for essay in student.get_by_label("Your report").all():
            shown["code"]["capstone_report"] = essay.input_value()
    assert (shown["code"], shown["answers"]) == (work["code"], work["answers"])
    assert shown["passed"] == {name for name, passed in work["passed"].items() if passed}
    assert downloaded(student) == work["program"]

    assert run_editor(student, "mix_ab", PROBLEMS["mix_ab"].solution).startswith("✓")
    student.reload()
    assert downloaded(student) == f"{work['program']}\n\n{PROBLEMS['mix_ab'].solution}"


@pytest.fixture
def old_site(tmp_path, monkeypatch):
    monkeypatch.setattr("eoslib.course.folder.PATTERNS", ["formulas.ipynb"])
    monkeypatch.setattr(building.Course, "title", lambda self: "A course")
    monkeypatch.setattr(runtime, "fetch", lambda: dict.fromkeys(runtime.FETCHED, b"fetched"))
    return Path(shutil.copytree(RELEASED / "site", tmp_path / "site"))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_files_that_site_json_lists_are_replaced_and_no_others(old_site, monkeypatch):
    (old_site / "notes.txt").write_bytes(b"the teacher's")
    monkeypatch.setattr(runtime, "versions", lambda: "later ones")
    assert build(old_site) == ""
    assert b"cut down\n" not in contents(old_site).values()
    assert (old_site / "notes.txt").read_bytes() == b"the teacher's"
    assert json.loads((old_site / "site.json").read_bytes()).keys() == {"format", "runtime", "files"}


def test_a_page_that_differs_from_site_json_is_the_teachers(old_site):
    (old_site / "formulas.html").write_bytes(b"the teacher's")
    before = contents(old_site)
    with pytest.raises(eoslib.InputError, match="formulas.html"):
        build(old_site)
    assert contents(old_site) == before
