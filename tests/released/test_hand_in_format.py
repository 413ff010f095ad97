"""A hand-in file of format 1 still loads whole and is marked. It is the site's own output, for a made-up student."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from eoslib.course.folder import read_course
from eoslib.course.marking.results import mark_class
from tests.course import teachers
from tests.course.conftest import browser  # noqa: F401
from tests.course.sites import pages, server, student  # noqa: F401

HANDED_IN = Path(__file__).with_name("hand-in-format-1.html")


def test_the_site_loads_it_whole(student):  # noqa: F811
    student.goto("/07_capstone.html")
    student.locator("[type=file]").set_input_files(HANDED_IN)
    expect(student.locator("#your-work .verdict")).to_have_text("Your work is loaded.")
    work = teachers.stored_in(HANDED_IN)["work"]
    expect(student.get_by_label("Your report")).to_have_value(work["code"]["capstone_report"])
    expect(student.locator("#your-work")).to_contain_text("You have done 3 of")
    with student.expect_download() as event:
        student.get_by_role("button", name="Download my work").click()
    again = teachers.stored_in(event.value.path())["work"]
    for group in ("student", "program", "code", "answers", "entered", "saved"):
        assert again[group] == work[group]


@pytest.mark.full
def test_it_is_marked_for_the_numbers_that_its_student_saw(tmp_path):
    (hand_ins := tmp_path / "hand-ins").mkdir()
    shutil.copy(HANDED_IN, hand_ins)
    (paper,) = mark_class(hand_ins, read_course(teachers.own_course(tmp_path / "mine")), tmp_path / "marks")
    earned = {name: mark.points for name, mark in paper.marks.items()}
    assert earned == {"methane_bottle": 0, "piston": 3, "pr_ab": 3, "z_roots": 0, "mix_ab": 0}
    assert (paper.work.name, paper.work.id, paper.notes) == ("Made-up Zoë", "S 001", [])
