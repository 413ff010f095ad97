import os

import pytest
from playwright.sync_api import expect

from benchmarks.site import CHROMIUM, chromium

expect.set_options(timeout=90_000)  # ms; a limit for a hung run, not a measure of speed


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("EOSLIB_REQUIRE_PROGRAMS") else pytest.skip
        stop("THE BROWSER TEST DID NOT RUN: install Chromium, or set EOSLIB_CHROMIUM to its path")
    with chromium() as found:
        yield found
