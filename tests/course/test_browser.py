"""The lessons and a report in a real browser. EOSLIB_SCREENSHOTS=FOLDER keeps a picture of each slider."""

import json
import os
import re
import secrets
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from benchmarks.interactive import every_explorer
from eoslib.paths import DATA, NOTEBOOKS

LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("0[1-6]*.ipynb"))]
WAIT = 90_000  # ms; a limit for a hung run, not a measure of speed
KERNEL_IS_DONE = """async () => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    for (const _ of [1, 2]) await kernel.requestExecute({code: "", silent: true}).done;
}"""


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


def save(page):
    with page.expect_response(
        lambda response: response.request.method == "PUT" and "contents" in response.url
    ):
        page.keyboard.press("Control+s")


@pytest.mark.parametrize("name, count", [("01_primer", 2), ("lecture", 5)])
def test_a_reopened_notebook_has_its_sliders_or_else_a_picture_and_a_hint(name, count, lab, browser):
    def shows(page, live):
        sliders = page.locator(".jp-OutputArea-output > .widget-hbox:visible")
        cells = page.locator(".jp-CodeCell", has_text="No sliders? Press ▶▶")
        expect(sliders).to_have_count(count * live)
        expect(cells.locator("img:visible")).to_have_count(count)
        expect(cells.locator("p:visible")).to_have_count(count * (not live))
        assert "widget" not in "".join(cells.all_inner_texts())
        if folder := os.environ.get("EOSLIB_SCREENSHOTS"):
            cells.first.scroll_into_view_if_needed()
            page.screenshot(path=f"{folder}/{name}_{'live' if live else 'still'}.png")

    page = open_in_lab(lab, browser, name)
    shows(page, live=False)  # as it is shipped
    restart_and_run_all(page)
    shows(page, live=True)
    page.evaluate(KERNEL_IS_DONE)
    save(page)
    page.close()

    page = open_in_lab(lab, browser, name)  # its kernel has kept running
    shows(page, live=True)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()

    page = open_in_lab(lab, browser, name)
    expect(page.get_by_text("Error displaying widget")).to_have_count(count)  # hidden, by our style
    shows(page, live=False)
    restart_and_run_all(page)
    shows(page, live=True)
    page.evaluate(KERNEL_IS_DONE)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    shows(page, live=False)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()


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
    save(page)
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


def test_each_of_the_lectures_figures_is_large_and_fits_a_projector(lab, browser):
    page = open_in_lab(lab, browser, "lecture")
    page.set_viewport_size({"width": 1920, "height": 1080})
    restart_and_run_all(page)
    panels = page.locator(".jp-OutputArea-output > .widget-hbox")
    expect(panels).to_have_count(5, timeout=WAIT)
    page.evaluate(KERNEL_IS_DONE)
    for panel in panels.all():
        assert panel.locator("img").bounding_box()["width"] > 900 and panel.bounding_box()["height"] < 800
        for words in (panel.locator("pre"), panel.locator("label").first):
            expect(words).to_have_css("font-size", "19px")
    exercise_controls(panels.nth(2))
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()
