"""The course as a student reads it: in one spelling, on a phone, and by a shorter route."""

import ast
import base64
import io
import re

import nbformat
import pytest
from matplotlib.text import Text
from PIL import Image

from benchmarks.interactive import every_explorer
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.site import grid
from eoslib.paths import NOTEBOOKS, PACKAGE
from eoslib.plots import Axes, line_chart
from eoslib.plots.saving import for_print
from eoslib.running import originals
from eoslib.running.execution import execute
from tests.course.sites import built

LESSONS = {int(path.name[:2]): path for path in sorted(NOTEBOOKS.glob("0[1-7]*.ipynb"))}
AMERICAN = re.compile(
    r"(?i)\b(vapors?|(colo|behavio|neighbo|favo)r(s|ed|ing|ite)?|center(s|ed)?|liters?|gray|catalog"
    r"|(model|label|cancel)(ed|ing)|\w{3,}[iy]z(e[sd]?|ing|ations?))\b"
)
PAPERS_TITLE = "to analyze the non-ideality"


def american(text):
    """The American spellings in a text, leaving aside its code and its markup."""
    code = r"(?s)```.*?```|`.*?`|scipy\.optimize|<(pre|code|style).*?</\1>|<[a-z][^>]*>"
    return [found[0] for found in AMERICAN.finditer(re.sub(code, " ", text).replace(PAPERS_TITLE, ""))]


def printed(cell):
    outputs = cell.get("outputs", [])
    return "".join(output.get("text") or output.data.get("text/plain", "") for output in outputs)


@pytest.mark.parametrize("name", originals.names())
def test_a_notebooks_prose_and_outputs_are_spelt_the_british_way(name):
    for cell in nbformat.read(NOTEBOOKS / name, 4).cells:
        texts = [cell.source] if cell.cell_type == "markdown" else re.findall("# .*", cell.source)
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            texts.append(output.get("text") or data.get("text/html") or data["text/plain"])
            texts.append(output.get("metadata", {}).get("image/png", {}).get("alt", ""))
        assert not american("\n".join(texts))


def test_the_checkers_messages_are_spelt_the_british_way():
    trees = [ast.parse(path.read_bytes()) for path in (PACKAGE / "course").rglob("*.py")]
    values = [node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    sentences = [text for text in values if isinstance(text, str) and re.search(r"\w+ \w+ \w+.*[.?]", text)]
    assert len(sentences) > 200 and not [text for text in sentences if american(text)]


@pytest.mark.parametrize("name", every_explorer())
def test_a_sliders_labels_and_readout_are_spelt_the_british_way(name):
    explorer = every_explorer()[name]()
    labels = [text.get_text() for text in explorer.figure.findobj(Text)]
    assert not american("\n".join([*labels, explorer.frame.text()]))


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_names_each_earlier_one_whose_functions_it_uses(number):
    def named(path, call):
        code = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code")
        return set(re.findall(r'"(\w+)"', " ".join(re.findall(rf"\b{call}\([^)]*\)", code)))) & set(PROBLEMS)

    used = named(LESSONS[number], "use")
    sources = {other for other, path in LESSONS.items() if used & named(path, "check")}
    needs = re.search(r"\*\*You need\*\*.*", nbformat.read(LESSONS[number], 4).cells[0].source)[0]
    assert used and sources - {number} <= set(map(int, re.findall(r"\[lesson (\d)\]", needs)))


@pytest.mark.parametrize("number", [2, 3, 4])
def test_nothing_needs_the_sections_that_a_lesson_says_may_be_skipped(number, tmp_path):
    notebook = nbformat.read(LESSONS[number], 4)
    sections = re.findall(r"\d", re.search(r"\*\*You may skip\*\*.*", notebook.cells[0].source)[0])
    kept, skipped, skipping = [], "", False
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (heading := re.search(r"(?m)^## (\w+)", cell.source)):
            skipping = heading[1] in sections
        if skipping:
            skipped += cell.source
        else:
            kept.append(cell)
    assert "find the cause" in skipped.lower()

    notebook.cells, saved = kept, [printed(cell) for cell in kept]
    nbformat.write(notebook, tmp_path / "short.ipynb")
    assert [printed(cell) for cell in execute(tmp_path / "short.ipynb", {}, tmp_path).cells] == saved
    others = [originals.original(name) for name in originals.names() if name != LESSONS[number].name]
    for function in re.findall(r'check\("(\w+)", \1\)', skipped):
        assert not any(f'\\"{function}\\"' in text for text in others)


def test_names_along_an_axis_stay_names():
    figure = line_chart("", {"energy": (["U", "H"], [1, 2])}, Axes("quantity", "J/mol")).figure
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["U", "H"]


def pictures_in(markup):
    found = re.findall(r"base64,([\w+/=]+)", markup)
    return [Image.open(io.BytesIO(base64.b64decode(text))) for text in found]


def test_a_charts_smallest_words_are_ten_pixels_high_on_a_phone():
    title = (
        "Z at 296.15 K as one share by mole changes, calculated with SRK (kij = 0, Graboski-Daubert alpha)"
    )
    picture = line_chart(title, {"a line": ([0, 1], [0, 1])}, Axes("x", "y"))
    column = for_print(picture, grid.PHONE_MM, title=True)
    points = min(text.get_fontsize() for text in column.findobj(Text))
    assert points / 72 / column.get_figwidth() * 332 >= 10  # 360 px, less the page's margins
    narrow, wide = pictures_in(grid.for_any_screen(picture))
    assert narrow.height / narrow.width == pytest.approx(column.get_figheight() / column.get_figwidth(), 0.01)
    assert wide.size == (740, 480)


def test_a_chart_that_cannot_be_made_narrow_is_shown_as_it_stands():
    picture = line_chart("$T_c$" + "m" * 50, {"a line": ([0, 1], [0, 1])}, Axes("x", "y"))
    picture.figure.texts[0].set_parse_math(True)
    assert [each.size for each in pictures_in(grid.for_any_screen(picture))] == [(740, 480)] * 2


def test_a_phone_gets_every_chart_in_its_narrow_layout_and_a_desktop_in_its_wide_one(browser, tmp_path):
    sizes = (
        "images => images.map(e => [e.width, Math.abs(e.naturalWidth - 420) < 2])"  # 80 mm, as it is shown
    )
    folder, page, count = built(tmp_path, ["0*", "papers/*"]), browser.new_page(), 0
    for path in folder.rglob("*.html"):
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")
        on_phone = page.locator("img").evaluate_all(sizes)
        assert all(narrow and width >= 324 for width, narrow in on_phone), path.name  # so 7 pt is 10 px
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        count += len(on_phone)

        page.set_viewport_size({"width": 1366, "height": 700})
        page.reload()
        assert not any(narrow for _, narrow in page.locator("img").evaluate_all(sizes))
    assert count > 50
    page.close()
