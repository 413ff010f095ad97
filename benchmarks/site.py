"""How long a student waits for a verdict on the site, and what is downloaded: python -m benchmarks.site FOLDER"""

import os
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from time import perf_counter
from typing import Any

from playwright.sync_api import sync_playwright

from eoslib.course.checker.catalog import PROBLEMS

CHROMIUM = os.environ.get("EOSLIB_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
ARGUMENTS = ["--disable-background-networking", "--disable-quic"]


@contextmanager
def served(folder: Path) -> Iterator[tuple[str, list[int]]]:
    """The address of a plain local server, and a list that gets the size of each file that it sends."""
    sizes: list[int] = []

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source: Any, outputfile: Any) -> None:
            sizes.append(os.fstat(source.fileno()).st_size)
            super().copyfile(source, outputfile)

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", sizes
        finally:
            server.shutdown()


@contextmanager
def chromium() -> Iterator[Any]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=ARGUMENTS)


def run_editor(page: Any, exercise: str, code: str) -> str:
    """Put the code in an exercise's editor, press its button, and return the verdict."""
    root = page.locator(f"#{exercise}")
    root.locator(".cm-content").fill(code)
    root.locator("button.main").first.click()
    root.get_by_role("button", name="Stop").wait_for(state="hidden", timeout=300_000)
    return root.locator(".verdict").text_content()


def main(folder: Path) -> None:
    with served(folder) as (address, sizes), sync_playwright() as playwright:
        # A new profile on disk, as a student has. A private window would fetch Python again for each page.
        browser = playwright.chromium.launch_persistent_context("", executable_path=CHROMIUM, args=ARGUMENTS)
        page = browser.new_page()
        for lesson in sorted(folder.glob("0*.html")):
            page.goto(f"{address}/{lesson.name}")
            times = []
            for name in page.locator(".exercise").evaluate_all("found => found.map(e => e.id)"):
                start = perf_counter()
                verdict = run_editor(page, name, PROBLEMS[name].solution)
                times.append(f"{name} {perf_counter() - start:.1f} s{'' if verdict[0] == '✓' else ' FAILED'}")
            print(f"{lesson.stem}, {sum(sizes) / 1e6:.1f} MB so far: {', '.join(times)}", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
