"""On a host that is not set up for it, the site works, or names the file and the cause."""

# ruff: noqa: F811

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from eoslib.course.checker.catalog import PROBLEMS
from tests.course.sites import pages  # noqa: F401

INLINE = "default-src 'self'; img-src data:; font-src data:; style-src 'unsafe-inline'"
WORKING_POLICY = (
    f"{INLINE}; script-src 'self' 'unsafe-inline' 'wasm-unsafe-eval'"  # as docs/teaching.md has it
)


@pytest.fixture
def host(pages, program, browser):
    """A `page`, and its host's habits: the `types` that it knows, its `policy`, and `faults` by file name."""
    program("npm")
    host = SimpleNamespace(
        types={".html": "text/html", ".js": "application/javascript"}, policy="", faults={}
    )
    ended = threading.Event()

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            path = Path(self.translate_path(self.path))
            whole, fault = path.read_bytes(), host.faults.get(path.name)
            half = whole[: len(whole) // 2]
            sent = {None: whole, "garbled": half + bytes(len(whole) - len(half))}.get(fault, half)
            self.send_response(404 if fault == "missing" else 200)
            self.send_header("Content-Type", host.types.get(path.suffix, "application/octet-stream"))
            self.send_header("Content-Length", len(whole if fault in ("dropped", "stalled") else sent))
            self.send_header("Content-Security-Policy", host.policy)
            self.send_header("Cache-Control", "max-age=3600")
            self.end_headers()
            try:
                self.wfile.write(sent)
            except ConnectionError:  # the page has given up
                return
            if fault == "stalled":
                ended.wait()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=pages)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with browser.new_context(base_url=f"http://127.0.0.1:{server.server_port}") as context:
            host.page = context.new_page()
            yield host
        ended.set()
        server.shutdown()


def check(page):
    page.goto("/01_primer.html")
    page.get_by_label("Your function pr_ab").fill(PROBLEMS["pr_ab"].solution)
    page.locator("#pr_ab button.main").click()
    return page.locator("#pr_ab .verdict")


@pytest.mark.parametrize("policy", ["", WORKING_POLICY], ids=["no policy", "the manual's policy"])
def test_it_works_where_the_host_knows_only_html_and_js(host, policy):
    host.policy = policy
    expect(check(host.page)).to_contain_text("✓ Right")
    expect(host.page.locator(".not-whole")).to_have_count(0)


@pytest.mark.parametrize(
    "name, fault, cause",
    [
        ("pyodide.asm.wasm", "dropped", "was cut off"),
        ("pyodide.asm.wasm", "stalled", "stopped arriving"),
        ("pyodide.asm.wasm", "short", "is cut short"),
        ("pyodide.asm.wasm", "missing", "is not served: the host answers with status 404"),
        ("python_stdlib.zip", "short", "is cut short"),
        ("numpy.zip", "garbled", "is damaged"),
        ("worker.js", "short", "is cut short"),
    ],
)
def test_a_faulty_file_is_named_and_works_once_it_is_mended(host, name, fault, cause):
    host.faults[name] = fault
    verdict = check(host.page)
    expect(verdict).to_contain_text(f"runtime/{name} {cause}")
    host.faults.clear()
    host.page.locator("#pr_ab button.main").click()
    expect(verdict).to_contain_text("✓ Right")


def test_a_script_of_the_wrong_type_is_named(host):
    host.types[".js"] = "text/plain"
    expect(check(host.page)).to_contain_text(".js is served as text/plain")


def test_stop_ends_a_download(host):
    host.faults["numpy.zip"] = "stalled"
    verdict = check(host.page)
    expect(verdict).to_contain_text("% of")
    host.page.locator("#pr_ab").get_by_role("button", name="Stop").click()
    expect(verdict).to_contain_text("Stopped. Your code is kept")


@pytest.mark.parametrize(
    "policy, words",
    [
        (WORKING_POLICY.replace(" 'wasm-unsafe-eval'", ""), ["pyodide.asm.wasm", "'wasm-unsafe-eval'"]),
        (f"{WORKING_POLICY}; worker-src 'none'", ["runtime/worker.js", "'self' in worker-src"]),
        (f"{WORKING_POLICY}; connect-src 'none'", ["runtime/", "'self' in connect-src"]),
    ],
    ids=["wasm", "worker", "fetch"],
)
def test_a_policy_that_blocks_python_is_named(host, policy, words):
    host.policy = policy
    verdict = check(host.page)
    for part in ("Content-Security-Policy", *words):
        expect(verdict).to_contain_text(part)


@pytest.mark.parametrize(
    "policy, fault",
    [
        ("default-src 'self'", None),
        (INLINE, None),
        ("img-src 'self'", None),
        ("style-src 'self'", None),
        ("", "short"),
    ],
    ids=["all", "script", "pictures", "style", "cut short"],
)
def test_a_page_that_is_not_whole_says_so(host, policy, fault):
    host.policy, host.faults["07_capstone.html"] = policy, fault
    host.page.goto("/07_capstone.html")
    expect(host.page.get_by_text("Part of 07_capstone.html is missing or blocked")).to_be_visible()
