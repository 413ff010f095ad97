"""A student's browser, by the same few calls in Chromium and in Firefox, which Playwright cannot drive as installed."""

import socket
import time
from contextlib import contextmanager

from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

WAIT = 180  # seconds; a limit for a hung run, not a measure of speed


def until(is_so):
    for _ in range(10 * WAIT):
        if found := is_so():
            return found
        time.sleep(0.1)
    raise TimeoutError


class InChromium:
    def __init__(self, page):
        self.page = page

    def goto(self, address):
        self.page.goto(address)

    def type(self, selector, text):
        self.page.locator(selector).fill(text)

    def press(self, words, within="body"):
        self.page.locator(within).get_by_role("button", name=words, exact=True).click()

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def download(self, words):
        with self.page.expect_download() as event:
            self.press(words)
        return event.value.suggested_filename, event.value.path().read_bytes()

    def upload(self, path):
        self.page.locator("[type=file]").set_input_files(path)

    def run(self, script):
        return self.page.evaluate(script)


class InFirefox:
    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def _find(self, selector):
        return until(lambda: self.driver.find_elements("css selector", selector))[0]

    def goto(self, address):
        self.driver.navigate(address)

    def type(self, selector, text):
        box = self._find(selector)
        box.click()
        box.send_keys(Keys.CONTROL, "a")
        box.send_keys(Keys.DELETE)
        for number, line in enumerate(text.splitlines()):
            if number:  # the editor indents a new line by itself, so that is typed over
                box.send_keys(Keys.ENTER, "#", Keys.SHIFT, Keys.HOME, Keys.HOME)
            box.send_keys(line)

    def press(self, words, within="body"):
        self._find(within).find_element("xpath", f'.//button[. = "{words}"]').click()

    def text(self, selector):
        return self._find(selector).text

    def download(self, words):
        self.press(words)
        # Firefox first makes an empty file, and then moves the whole one into its place.
        path = until(
            lambda: next((each for each in self.downloads.glob("*.html") if each.stat().st_size), None)
        )
        content = path.read_bytes()
        path.unlink()
        return path.name, content

    def upload(self, path):
        self._find("[type=file]").send_keys(str(path))

    def run(self, script):
        return self.driver.execute_script(f"return {script}", sandbox=None)


@contextmanager
def firefox(program, folder):
    """With a new profile, as on another device."""
    (downloads := folder / "downloads").mkdir(parents=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    prefs = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    options = {"port": port, "prefs": prefs, "workspace": str(folder), "gecko_log": str(folder / "log")}
    driver = Marionette(bin=program, headless=True, **options)
    try:
        # The file picker is hidden behind a button.
        driver.start_session({"strictFileInteractability": False})
        yield InFirefox(driver, downloads)
    finally:
        driver.cleanup()
