"""The lessons and a report in a real browser. EOSLIB_SCREENSHOTS=FOLDER keeps a picture of each slider."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect, sync_playwright

from eoslib.paths import DATA, NOTEBOOKS

CHROMIUM = os.environ.get("EOSLIB_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("EOSLIB_REQUIRE_BROWSER"),
    reason="THE BROWSER TEST DID NOT RUN: install Chromium, or set EOSLIB_CHROMIUM to its path",
)
WAIT = 90_000  # ms; a limit for a hung run, not a measure of speed
KERNEL_IS_DONE = """async () => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    for (const _ of [1, 2]) await kernel.requestExecute({code: "", silent: true}).done;
}"""
expect.set_options(timeout=WAIT)


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM, "EOSLIB_REQUIRE_BROWSER is set, but Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-background-networking", "--disable-quic"]
        )


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """`eoslib lab` on loopback, with a fresh copy of the course and its own settings."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    for plugin, values in (
        ("notebook-extension/tracker", {"windowingMode": "none"}),  # every cell in the page at once
        ("apputils-extension/notification", {"fetchNews": "false", "checkForUpdates": False}),
    ):
        path = folder / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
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
    env |= {"JUPYTERLAB_SETTINGS_DIR": str(folder / "settings"), "JUPYTER_TOKEN": token}
    with open(folder / "log", "w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "eoslib", "lab", *options], cwd=folder, env=env, stdout=log, stderr=log
        )
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0 or server.poll() is not None:
                    break
            time.sleep(0.2)
        assert server.poll() is None, (folder / "log").read_text()
        yield (
            lambda name: (
                f"http://127.0.0.1:{port}/lab/workspaces/{name}/tree/notebooks/{name}.ipynb?token={token}"
            )
        )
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


@pytest.mark.parametrize("name", [path.stem for path in sorted(NOTEBOOKS.glob("0*.ipynb"))])
def test_lesson_runs_and_its_sliders_work(name, lab, browser):
    page = browser.new_page(viewport={"width": 1300, "height": 1300})
    page.set_default_timeout(WAIT)
    page.goto(lab(name))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
    panels = page.locator(".jp-OutputArea-output > .widget-vbox")
    expect(panels).to_have_count((NOTEBOOKS / f"{name}.ipynb").read_text("utf-8").count('"explorers.'))

    for k, panel in enumerate(panels.all()):
        panel.scroll_into_view_if_needed()
        expect(panel.locator("pre")).not_to_be_empty()
        if folder := os.environ.get("EOSLIB_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}_{k}.png")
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
        expect(panel.locator("pre")).to_contain_text("at 120 atm")
        assert page.evaluate("draws") < 10

    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror").count() == 0
    assert not any("$" in text for text in page.locator(".jp-RenderedMarkdown").all_inner_texts())
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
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
