"""A student loses nothing to a second tab, or to a second site on the same host."""

# ruff: noqa: F811

import re
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.site import run_editor, served
from eoslib.course.checker.catalog import PROBLEMS
from tests.course.sites import answer, downloaded, pages, server, start_afresh, student  # noqa: F401

FORMAT_1 = (Path(__file__).parents[1] / "released" / "1c3b6b6" / "stored-work.json").read_text("utf-8")
# While `holding` is set, Python's reply waits in `held`, as if the check were slow. `release` lets it through.
SLOW_PYTHON = """window.Worker = class extends Worker {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", (event) => {
            if (!window.holding || !event.data.reply) return;
            event.stopImmediatePropagation();
            window.held = event.data;
        });
        window.release = (when = 0) => setTimeout(() => {
            const data = held;
            holding = held = null;
            while (Date.now() < when);
            this.dispatchEvent(new MessageEvent("message", { data }));
        });
    }
}"""


@pytest.fixture
def tabs(student):
    student.context.add_init_script(SLOW_PYTHON)
    both = student, student.context.new_page()
    for tab in both:
        tab.goto("/01_primer.html")
        expect(tab.locator("#pr_ab .cm-content")).to_be_visible()
    return both


def passes(tab, name):
    assert run_editor(tab, name, PROBLEMS[name].solution).startswith("✓")


def begin_check(tab, name):
    tab.evaluate("window.holding = true")
    tab.locator(f"#{name} .cm-content").fill(PROBLEMS[name].solution)
    tab.locator(f"#{name} button.main").click()
    while not tab.evaluate("Boolean(window.held)"):
        expect(tab.locator(f"#{name}").get_by_role("button", name="Stop")).to_be_visible()
        tab.wait_for_timeout(50)


def expect_saved(tab, *names):
    expect(tab.locator(".exercise:has(.tick:not(:empty))")).to_have_count(len(names))
    assert sorted(re.findall(r"(?m)^def (\w+)", downloaded(tab))) == sorted(names)


def test_a_function_that_passes_during_another_tabs_check_is_kept(tabs):
    slow, other = tabs
    begin_check(slow, "pr_ab")
    passes(other, "z_roots")
    slow.evaluate("release()")
    expect(slow.locator("#pr_ab .verdict")).to_contain_text("✓ Right")
    for tab in tabs:
        expect_saved(tab, "pr_ab", "z_roots")


def test_two_functions_that_pass_at_the_same_instant_are_both_kept(tabs):
    checks = list(zip(tabs, ["pr_ab", "z_roots"]))
    for tab, name in checks:
        begin_check(tab, name)
    instant = 1000 * (time.time() + 1)
    for tab in tabs:
        tab.evaluate("when => void release(when)", instant)
    for tab, name in checks:
        expect(tab.locator(f"#{name} .verdict")).to_contain_text("✓ Right")
    for tab in tabs:
        expect_saved(tab, "pr_ab", "z_roots")


def test_a_check_under_way_does_not_bring_the_program_back_after_a_fresh_start(tabs):
    slow, other = tabs
    passes(slow, "pr_ab")
    begin_check(slow, "z_roots")
    start_afresh(other)
    expect(slow.locator("#pr_ab .tick")).to_be_empty()
    slow.evaluate("release()")
    expect(other.locator("#z_roots .earlier")).to_be_visible()  # it passed, but its editor has been emptied
    assert re.findall(r"(?m)^def (\w+)", downloaded(other)) == ["z_roots"]


def test_quick_typing_beside_a_second_tab_drops_nothing(tabs):
    typist, idle = tabs
    idle.context.new_cdp_session(idle).send("Emulation.setCPUThrottlingRate", {"rate": 6})  # so that it lags
    typist.evaluate("addEventListener('storage', () => (window.echoed = true))")
    text = "# " + " ".join(f"word{k}" for k in range(80))
    typist.locator("#pr_ab .cm-content").fill("")
    typist.keyboard.type(text)
    for tab in (idle, typist):
        expect(tab.locator("#pr_ab .cm-content")).to_have_text(text)
    assert not typist.evaluate("window.echoed")


def test_two_tabs_that_store_at_once_keep_each_others_work(tabs):
    tabs[1].goto("/problems/01_primer.html")
    typing = """(box, when) => void setTimeout(() => {
        while (Date.now() < when);
        for (let k = 1; k <= 200; k++) box.dispatchEvent(new Event("input"), (box.value = k));
        box.dataset.done = true;
    })"""
    boxes = [tab.get_by_label("Your answer").first for tab in tabs]
    instant = 1000 * (time.time() + 1)
    for box in boxes:
        box.evaluate(typing, instant)
    for box in boxes:
        expect(box).to_have_attribute("data-done", "true")
    for box in boxes:
        box.page.reload()
        expect(box).to_have_value("200")


@pytest.fixture
def two_sites(pages, browser, tmp_path):
    """A page of each: one site is at the host's root, and the other in a folder of it."""
    for folder in (tmp_path, tmp_path / "second site"):
        (folder / "problems").mkdir(parents=True)
        for name in ("01_primer.html", "problems/01_primer.html"):
            (folder / name).write_bytes((pages / name).read_bytes())
    with served(tmp_path) as (address, _), browser.new_context(base_url=address) as context:
        context.on("dialog", lambda dialog: dialog.accept())
        both = context.new_page(), context.new_page()
        for page, folder in zip(both, ["", "/second site"]):
            page.goto(f"{folder}/01_primer.html")
        yield both


@pytest.mark.parametrize("order", [1, -1])
def test_each_site_on_a_host_has_its_own_work(two_sites, order):
    first, second = two_sites[::order]
    answer(first, "ideal_density", "64.71")
    answer(second, "ideal_density", "7")
    start_afresh(second)
    expect(second.locator("#ideal_density input")).to_have_value("")
    first.reload()
    expect(first.locator("#ideal_density input")).to_have_value("64.71")
    first.goto(first.url.replace("01_primer", "problems/01_primer"))
    expect(first.locator("#your-work")).to_contain_text("You have done 1 of")


def test_each_site_gets_the_work_that_they_shared_and_a_fresh_start_forgets_it_in_one(two_sites):
    first, second = two_sites
    addresses = first.url, second.url
    second.goto("about:blank")
    first.evaluate("text => localStorage.setItem('eoslib-course', text)", FORMAT_1)
    first.reload()
    expect_saved(first, "pr_ab", "z_roots")
    start_afresh(first)
    second.goto(addresses[1])
    expect_saved(second, "pr_ab", "z_roots")
    first.reload()
    expect(first.locator("#your-work")).to_contain_text("You have done 0 of")
