"""A site, a host for it, and a student who visits it."""

import os
from pathlib import Path

import pytest

from benchmarks.site import served
from eoslib.course import folder as course
from eoslib.course import site


def built(folder, patterns=course.PATTERNS):
    """A site of these notebooks. It is built here, unless EOSLIB_SITE names a folder that has the whole site."""
    if given := os.environ.get("EOSLIB_SITE"):
        return Path(given)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(course, "PATTERNS", patterns)
        site.build(folder)
    return folder


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Enough of the site to have each kind of exercise."""
    return built(tmp_path_factory.mktemp("site"), ["0[017]_*", "problems/01_*"])


@pytest.fixture(scope="module")
def server(pages, program):
    program("npm")
    assert (pages / "runtime").is_dir(), "The site was built without Python. Is there a network?"
    with served(pages) as (address, _):
        yield address


@pytest.fixture
def student(server, browser):
    """A page in a new browser profile. It fails the test if it meets an error, or asks any other host for anything."""
    context, trouble = browser.new_context(base_url=server), []
    context.on("request", lambda r: r.url.startswith((server, "data:", "blob:")) or trouble.append(r.url))
    context.on("weberror", lambda event: trouble.append(event.error))
    context.on("dialog", lambda dialog: dialog.accept())
    yield context.new_page()
    context.close()
    assert not trouble


def downloaded(page):
    with page.expect_download() as event:
        page.get_by_role("button", name="Download my_eos.py").click()
    return event.value.path().read_text("utf-8")


def answer(page, exercise, typed):
    box = page.locator(f"#{exercise}").get_by_label("Your answer")
    box.fill(typed)
    box.press("Enter")
    return page.locator(f"#{exercise} .reply").inner_text()


def start_afresh(page):
    with page.expect_event("load"):
        page.get_by_role("button", name="Start afresh").click()
