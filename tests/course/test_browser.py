"""The lessons and a report in a real browser. EOSLIB_SCREENSHOTS=FOLDER keeps a picture of each slider."""

import html
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from playwright.sync_api import expect, sync_playwright

import eoslib
from benchmarks.interactive import every_explorer
from eoslib.course import site
from eoslib.course.checker.numeric import judge_number
from eoslib.course.exercises import KEYS
from eoslib.course.site.grid import verdicts
from eoslib.papers import camisea
from eoslib.paths import DATA, NOTEBOOKS

CHROMIUM = os.environ.get("EOSLIB_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("EOSLIB_REQUIRE_PROGRAMS"),
    reason="THE BROWSER TEST DID NOT RUN: install Chromium, or set EOSLIB_CHROMIUM to its path",
)
LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("0[1-6]*.ipynb"))]
PAGES = {  # each page of the site, with its notebook
    path.relative_to(NOTEBOOKS).with_suffix("").as_posix().replace("00_start", "index"): path
    for path in sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")])
    if path.stem != "report"
}
MATHS_FONT = TTFont(Path(site.__file__).with_name("maths.woff"))
WAIT = 90_000  # ms; a limit for a hung run, not a measure of speed
KERNEL_IS_DONE = """async () => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    for (const _ of [1, 2]) await kernel.requestExecute({code: "", silent: true}).done;
}"""
expect.set_options(timeout=WAIT)


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM, "EOSLIB_REQUIRE_PROGRAMS is set, but Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking", "--disable-quic"]
        )


@pytest.fixture(scope="module")
def lab(tmp_path_factory, clone):
    """What `make lab` runs in a clone, on loopback and with its own settings."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    for plugin, values in (
        ("notebook-extension/tracker", {"windowingMode": "none"}),  # every cell in the page at once
        ("apputils-extension/notification", {"fetchNews": "false", "checkForUpdates": False}),
    ):
        path = folder / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values), "utf-8")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--ServerApp.port_retries=0",
    ]
    options += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR")
    env = os.environ | {name: str(folder / name) for name in homes}
    env |= {
        "JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"),
        "JUPYTER_TOKEN": token,
        "PYTHONPATH": str(clone),
    }
    with open(folder / "log", "wb") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "eoslib", "lab", *options], cwd=clone, env=env, stdout=log, stderr=log
        )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0 or server.poll() is not None:
                    break
            time.sleep(0.2)
        assert server.poll() is None, (folder / "log").read_text("utf-8")
        yield lambda path: f"http://127.0.0.1:{port}/{path}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def press(handle, key, times):
    """Key presses in one burst, faster than any redraw."""
    handle.evaluate(
        "(e, [key, n]) => { for (; n; n--) e.dispatchEvent(new KeyboardEvent('keydown', {key})) }",
        [key, times],
    )


def exercise_controls(panel):
    image, numbers = panel.locator("img"), panel.locator("pre")
    start = numbers.text_content()

    def changes(act):
        picture, text = image.get_attribute("src"), numbers.text_content()
        act()
        expect(image).not_to_have_attribute("src", picture)  # set only when the bytes differ
        expect(numbers).not_to_have_text(text)
        panel.page.evaluate(KERNEL_IS_DONE)  # so that the reset cannot overtake the burst's last value
        panel.get_by_role("button", name="Reset").click()
        expect(numbers).to_have_text(start)

    kinds = {}
    for row in panel.locator(".widget-slider").all():
        label = row.locator("label").text_content()
        kinds.setdefault(label[label.index("(") :], row)  # one for each unit: T, P, composition, kij
    for unit, row in kinds.items():
        key = "ArrowLeft" if unit == "(mol/mol)" else "ArrowRight"
        changes(lambda row=row, key=key: press(row.locator(".noUi-handle"), key, 15))
    for menu in panel.locator("select").all()[:1]:
        changes(lambda menu=menu: menu.select_option(index=1))
    for box in panel.locator("input[type=checkbox]").all()[:1]:
        changes(box.click)
    return kinds


def open_in_lab(lab, browser, name):
    page = browser.new_page(viewport={"width": 1366, "height": 650})
    page.set_default_timeout(WAIT)
    page.goto(lab(f"lab/workspaces/{name.replace('/', '-')}/tree/notebooks/{name}.ipynb"))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    return page


def restart_and_run_all(page):
    page.locator(".jp-NotebookPanel-toolbar [data-command='notebook:restart-run-all']").click()
    page.locator(".jp-Dialog .jp-mod-accept").click()


def test_an_answer_that_is_saved_in_a_clone_is_checked_again_by_a_new_kernel(lab, browser, clone):
    page, saved = (
        open_in_lab(lab, browser, "problems/01_primer"),
        clone / "notebooks/problems/01_primer.ipynb",
    )
    page.locator(".jp-CodeCell .cm-content", has_text="cylinder_pressure").click()
    page.keyboard.press("Control+Home")
    page.keyboard.press("Shift+End")
    page.keyboard.type("answer = 172.2")
    page.keyboard.press("Escape")
    page.keyboard.press("a")  # a cell for working, between the statement and the answer
    with page.expect_response(
        lambda response: response.request.method == "PUT" and "contents" in response.url
    ):
        page.keyboard.press("Control+s")
    assert "answer = 172.2" in saved.read_text("utf-8")
    restart_and_run_all(page)
    expect(page.locator(".jp-OutputArea pre.right")).to_have_text("✓ Right.")
    expect(page.locator(".jp-OutputArea pre.untried")).to_have_count(3)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()


@pytest.mark.parametrize("name", LESSONS)
def test_lesson_runs_and_its_sliders_work(name, lab, browser):
    page = open_in_lab(lab, browser, name)
    restart_and_run_all(page)  # as the lesson says to
    panels = page.locator(".jp-OutputArea-output > .widget-hbox")
    text = (NOTEBOOKS / f"{name}.ipynb").read_text("utf-8")
    expect(panels).to_have_count(sum(f'"figures.{slider}(' in text for slider in every_explorer()))
    page.evaluate(KERNEL_IS_DONE)
    title = page.locator(".jp-RenderedMarkdown h1")
    expect(title).to_be_in_viewport()

    for k, panel in enumerate(panels.all()):
        panel.scroll_into_view_if_needed()
        expect(panel.locator("pre")).not_to_be_empty()
        if folder := os.environ.get("EOSLIB_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}_{k}.png")
        visible = page.locator(".jp-NotebookPanel .jp-WindowedPanel-outer").bounding_box()
        assert panel.bounding_box()["height"] <= visible["height"]  # on a laptop, all of it shows at once
        assert exercise_controls(panel)
        assert panel.locator("label").evaluate_all(
            "labels => labels.every(e => e.scrollWidth <= e.clientWidth)"
        )

    if name == "02_camisea":  # a fast drag ends on its last value, without drawing all those between
        panel = panels.first
        panel.locator("img").evaluate(
            "e => { window.draws = 0; new MutationObserver(() => draws++).observe(e, {attributeFilter:"
            " ['src']}) }"
        )
        press(panel.locator(".noUi-handle").nth(1), "ArrowRight", 90)
        expect(panel.locator("pre")).to_contain_text(re.compile(r"your P \(atm\) +120"))
        assert page.evaluate("draws") < 10

    page.get_by_role("link", name="Back to the top").click()  # for those who chose Run All Cells
    expect(title).to_be_in_viewport()
    choice = page.locator("details", has_text="✗ No.").first
    choice.locator("summary").click()
    expect(choice.locator("p")).to_be_visible()
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    assert not any("$" in text for text in page.locator(".jp-RenderedMarkdown").all_inner_texts())
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()


def test_a_reader_switches_a_slip_off_and_opens_the_scorecards_rows(lab, browser):
    page = open_in_lab(lab, browser, "papers/camisea")
    restart_and_run_all(page)
    expect(page.locator(".jp-OutputArea-output > .widget-hbox pre")).not_to_be_empty()
    page.evaluate(KERNEL_IS_DONE)
    verdict = page.locator(".jp-OutputArea details").first
    verdict.locator("summary").click()
    expect(verdict.locator("table")).to_be_visible()

    cell = page.locator(".jp-CodeCell", has_text=" = True").first
    before = cell.locator(".jp-OutputArea").inner_text()
    cell.locator(".cm-line", has_text=" = True").first.get_by_text("True").dblclick()
    page.keyboard.type("False")
    page.keyboard.press("Control+Enter")
    page.evaluate(KERNEL_IS_DONE)
    expect(cell.locator(".jp-OutputArea table")).to_be_visible()
    assert cell.locator(".jp-OutputArea").inner_text() != before
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()


def test_lab_opens_on_the_first_page(lab, browser):
    page = browser.new_page()
    page.goto(lab(""))
    expect(page.get_by_role("link", name="lesson 1", exact=True)).to_be_visible()
    page.close()


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    site.build(folder := tmp_path_factory.mktemp("site"))
    return folder


def open_on_a_phone(browser, path):
    page, trouble = browser.new_page(viewport={"width": 390, "height": 800}, offline=True), []
    page.on(
        "request", lambda request: request.url.startswith(("data:", path.as_uri())) or trouble.append(request)
    )
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)
    page.goto(path.as_uri())
    return page, trouble


@pytest.mark.parametrize("name", PAGES)
def test_site_works_on_a_phone_by_keyboard_with_no_network(name, pages, browser):
    path = pages / f"{name}.html"
    page, trouble = open_on_a_phone(browser, path)
    assert path.stat().st_size < 5e6
    for panel in page.locator(".explorer").all():
        for control in panel.locator("input, select").all():
            before = panel.locator(".chart").inner_html(), panel.locator(".readout").inner_text()
            last = control.evaluate("e => e.value === e.max")
            control.press(
                "Space" if control.get_attribute("type") == "checkbox" else "Home" if last else "End"
            )
            assert panel.locator(".chart").inner_html() != before[0]
            assert panel.locator(".readout").inner_text() != before[1]
            panel.get_by_role("button").press("Enter")
            assert (panel.locator(".chart").inner_html(), panel.locator(".readout").inner_text()) == before
    assert page.locator(".explorer").count() >= (name in LESSONS or name.startswith("papers/"))
    for choice in page.locator(".question details").all():
        assert not choice.locator("p").is_visible()
        choice.locator("summary").press("Enter")
        assert choice.locator("p").is_visible()

    assert page.locator(".answer").count() == PAGES[name].read_text("utf-8").count('"answer = None')
    for box, result in zip(page.locator(".answer").all(), page.locator(".result b").all(), strict=True):
        assert not result.is_visible()
        for typed, verdict in (
            (result.text_content(), "✓"),
            ("-7.7e77", "✗"),
            ("1,5 bar", "Type one number"),
        ):
            box.get_by_label("Your answer").fill(typed)
            box.get_by_label("Your answer").press("Enter")
            assert box.get_by_role("status").inner_text().startswith(verdict)
    if page.locator(".code").count():
        page.get_by_label("Show all code").press("Space")
        assert page.locator(".code:not([open])").count() == 0
        page.get_by_label("Show all code").press("Space")
        assert page.locator(".code[open]").count() == 0
    sections = page.locator("h1, h2").count() - 1
    assert page.locator("#contents a").count() == (sections if sections > 1 else 0)

    page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("img").evaluate_all(
        "images => images.every(e => e.naturalWidth && e.alt.length > 15)"
    )
    assert not re.search(r"Run All|Not tried|FORMULA|\$|\\[a-z]{3}|\*\*[A-Z]", page.inner_text("main"))
    for link in page.locator("a").evaluate_all("links => links.map(e => e.getAttribute('href'))"):
        file, _, place = link.partition("#")
        if not link.startswith("https:"):
            text = (path.parent / (file or path.name)).read_text("utf-8")
            assert not place or f'id="{unquote(place)}"' in unquote(html.unescape(text)), link
    letters = "".join(page.locator("math :is(mi, mo, mn)").all_text_contents())
    assert set(map(ord, letters)) <= MATHS_FONT.getBestCmap().keys()
    assert not trouble
    page.close()


def test_site_brings_its_own_maths_font(pages, browser):
    page, _ = open_on_a_phone(browser, pages / "formulas.html")
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))") == [
        "loaded"
    ]
    formula = page.locator(".formula math", has_text="∫").first
    heights = {sign: formula.get_by_text(sign, exact=True).first.bounding_box()["height"] for sign in "∫["}
    assert min(heights.values()) > 30 and "MATH" in MATHS_FONT  # twice a line of text


@pytest.mark.parametrize("exercise", ["ideal_density", "mixture_omega", "table2_factor", "valve_outlet"])
def test_an_answer_box_judges_as_the_notebook_does(exercise):
    key = KEYS[exercise]()
    table = verdicts(key)
    for centre in (key.right, *key.also, *(value for value, _ in key.mistakes)):
        for value in centre * np.random.default_rng(0).normal(1, [[0.002], [0.05], [2]], (3, 30)).ravel():
            shown = next(message for end, _, message in table if end is None or value < end)
            assert shown == judge_number(value, lambda: key).message


def test_site_shows_the_librarys_values(pages, browser):
    def choose(panel, label, value):
        control = panel.get_by_label(label)
        control.press("Home")
        for _ in range(20):
            if control.get_attribute("aria-valuetext") != value:
                control.press("ArrowRight")
        assert control.get_attribute("aria-valuetext") == value

    page, _ = open_on_a_phone(browser, pages / "03_ch4_co2.html")
    panel = page.locator(".explorer")
    for label, value in (("methane (mol/mol)", "0.75"), ("T (K)", "350.15"), ("P (bar)", "200")):
        choose(panel, label, value)
    gas = eoslib.Mixture({"CH4": 0.75, "CO2": 0.25})
    Z = eoslib.model("SRK", gas, kij=0, alpha="Graboski-Daubert").state(350.15, 200e5).Z
    assert f"{Z:.4f}" in panel.locator(".readout").inner_text()
    plot = panel.locator(".chart > svg")  # its axes span 1000 bar and Z = 2.2; the last mark is "your point"
    x, y = map(float, re.match(r"M([\d.]+),([\d.]+)", plot.locator("path").last.get_attribute("d")).groups())
    width, height = (float(plot.get_attribute(side)) for side in ("width", "height"))
    assert (1000 * x / width, 2.2 * (1 - y / height)) == pytest.approx((200, Z), rel=1e-4)

    page, _ = open_on_a_phone(browser, pages / "05_phase_behaviour.html")
    panel = page.locator(".explorer").first
    for label, value in (("C₅H₁₂", "0.06"), ("T (K)", "270"), ("P (bar)", "60")):
        choose(panel, label, value)
    others = camisea.COMPONENTS["percent"].drop("C5H12")
    f = eoslib.flash(
        eoslib.model("PR", eoslib.Mixture({**94 * others / others.sum(), "C5H12": 6})), 270, 60e5
    )
    assert f"{100 * (1 - f.vapor_fraction):.2f}" in panel.locator(".readout").inner_text()


def test_report_loads_nothing_and_fits_the_page(browser, tmp_path):
    command = ["report", DATA / "examples" / "gas.csv", "-T", "25 C", "-P", "30 atm", "--out", tmp_path]
    subprocess.run([sys.executable, "-m", "eoslib", *command], check=True)
    page, requests = browser.new_page(viewport={"width": 720, "height": 1000}), []  # as wide as A4 prints
    page.on("request", lambda request: requests.append(request.url))
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert page.locator("img").evaluate_all("images => images.filter(e => e.naturalWidth > 0).length") == 3
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 390, "height": 800})  # on a phone, a wide table scrolls in its own box
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
