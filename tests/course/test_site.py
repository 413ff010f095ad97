"""The site in a real browser: first opened as files, and then served, with Python."""

# ruff: noqa: F811

import html
import json
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
import students
from fontTools.ttLib import TTFont
from playwright.sync_api import expect
from scipy.optimize import brentq
from students import new_student  # noqa: F401

import eoslib
from benchmarks.site import run_editor
from eoslib.course import site
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.checker.numeric import judge_number
from eoslib.course.exercises import KEYS, check, use
from eoslib.course.site.answer_boxes import verdicts
from eoslib.papers import camisea
from eoslib.paths import NOTEBOOKS
from tests.course.sites import answer, built, downloaded, server, student  # noqa: F401

pytestmark = pytest.mark.full  # building the site runs every lesson

LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("0[1-6]*.ipynb"))]
PAGES = {  # each page of the site, with its notebook
    path.relative_to(NOTEBOOKS).with_suffix("").as_posix().replace("00_start", "index"): path
    for path in sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")])
    if path.stem != "report"
}
MATHS_FONT = TTFont(Path(site.__file__).with_name("maths.woff"))
CUT_FORMULAS = """[...document.querySelectorAll("math")].filter(e => e.getBoundingClientRect().right > innerWidth
    || e.closest(".formula")?.scrollWidth > e.closest(".formula")?.clientWidth + 1)"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    return built(tmp_path_factory.mktemp("site"))


def open_on_a_phone(browser, path):
    page, trouble = browser.new_page(viewport={"width": 360, "height": 800}, offline=True), []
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
            last = control.evaluate("e => e.value === e.max || e.selectedIndex === e.length - 1")
            control.press(
                "Space" if control.get_attribute("type") == "checkbox" else "Home" if last else "End"
            )
            assert panel.locator(".chart").inner_html() != before[0]
            drawn = panel.locator('.chart path.series:not([d=""])').count()
            assert panel.locator(".legend > span:visible").count() == drawn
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
            ("one and a half", "Type one number"),
        ):
            box.get_by_label("Your answer").fill(typed)
            box.get_by_label("Your answer").press("Enter")
            assert box.locator(".reply").inner_text().startswith(verdict)
    if page.locator(".code").count():
        page.get_by_label("Show all code").press("Space")
        assert page.locator(".code:not([open])").count() == 0
        page.get_by_label("Show all code").press("Space")
        assert page.locator(".code[open]").count() == 0
    sections = page.locator("h1[id], h2[id]").count() - 1
    assert page.locator("#contents a").count() == (sections if sections > 1 and name != "index" else 0)

    page.evaluate("document.querySelectorAll('details').forEach(e => e.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.evaluate("document.fonts.ready.then(() => new Promise(requestAnimationFrame))")
    assert page.evaluate(f"{CUT_FORMULAS}.map(e => e.textContent)") == []
    assert page.locator("img").evaluate_all(
        "images => images.every(e => e.naturalWidth && e.alt.length > 15)"
    )
    assert not re.search(
        r"(?i:run all|double-click|toolbar)|Not tried|FORMULA|\$|\\[a-z]{3}|\*\*[A-Z]",
        page.inner_text("main"),
    )
    for link in page.locator("a").evaluate_all("links => links.map(e => e.getAttribute('href'))"):
        file, _, place = link.partition("#")
        if not link.startswith("https:"):
            text = (path.parent / (file or path.name)).read_text("utf-8")
            is_there = f'id="{unquote(place)}"' in unquote(html.unescape(text))
            assert not place or is_there or not file and page.locator(link).count(), link
    letters = "".join(page.locator("math :is(mi, mo, mn)").all_text_contents())
    assert set(map(ord, letters)) <= MATHS_FONT.getBestCmap().keys()
    assert not trouble
    page.close()


def test_each_idea_of_the_lecture_fits_a_projector_and_the_cycles_chart_is_labelled(pages, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto((pages / "lecture.html").as_uri())
    for heading, panel in zip(page.locator("h2[id]").all(), page.locator(".explorer").all(), strict=True):
        box = panel.bounding_box()
        assert 500 < box["y"] + box["height"] - heading.bounding_box()["y"] < 720
    cycle = page.locator(".explorer", has_text="refrigeration")
    cycle.get_by_label("fluid").select_option("ammonia")
    assert {"300", "400", "0.5"} <= set(cycle.locator(".line-label").all_text_contents())
    one, ten, hundred = (
        cycle.locator(".chart > text").get_by_text(tick, exact=True).bounding_box()["y"]
        for tick in ("1", "10", "100")
    )
    assert one - ten == pytest.approx(ten - hundred, abs=1)  # the pressure's scale is logarithmic
    page.close()


def test_site_brings_its_own_maths_font(pages, browser):
    page, _ = open_on_a_phone(browser, pages / "formulas.html")
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))") == [
        "loaded"
    ]
    formula = page.locator(".formula math", has_text="∫").first
    heights = {sign: formula.get_by_text(sign, exact=True).first.bounding_box()["height"] for sign in "∫["}
    assert min(heights.values()) > 30 and "MATH" in MATHS_FONT  # twice a line of text


@pytest.mark.parametrize("exercise", ["ideal_density", "stable_root", "table2_factor", "valve_outlet"])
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


@pytest.mark.parametrize(
    "typed, verdict",
    [
        *(
            (text, "✓")
            for text in ("172,2", "172.2 bar", "1.722×10^2", "1.722 x 10²", "17,22e1", "≈ 172.2bara")
        ),
        *(
            (text, "✓")
            for text in ("P = 172.2 bar", "172.2 bar(a)", "17.22 MPa", "2497 psia", "169.9 atm abs")
        ),
        ("172.2 MPa", "✗"),
        *((text, "Give the answer as a number of bar.") for text in ("172.2 barg", "172.2 K", "17.22 mPa")),
        ("1.722e7", "✗ Not yet. That is in Pa."),
        ("−172.2", "✗"),
        ("172.2.2", "Type one number"),
        ("172 or 173", "Give the answer as a number"),
        ("<img src=x>", "Type one number"),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, verdict, pages, browser):
    page, trouble = open_on_a_phone(browser, pages / "problems" / "01_primer.html")
    assert answer(page, "cylinder_pressure", typed).startswith(verdict) and not trouble
    page.close()


@pytest.mark.parametrize("typed", ["1,119", "1.119"])
def test_a_comma_or_a_point_that_may_mark_thousands_is_asked_about(typed, pages, browser):
    page, _ = open_on_a_phone(browser, pages / "problems" / "01_primer.html")
    for meant, verdict in (("1.119", "✗"), ("1119", "✓")):
        assert "Which do you mean?" in answer(page, "line_pack", typed)
        page.get_by_role("button", name=meant, exact=True).click()
        assert page.locator("#line_pack .reply").inner_text().startswith(verdict)
    for typed in ("1 119", "1,119.0 tonnes", "1.119,0 t", "1.119e6 kg"):
        assert answer(page, "line_pack", typed).startswith("✓")


@pytest.mark.parametrize(
    "file, exercise, typed",
    [
        ("problems/02_camisea", "co2_from_density", "{} mol %"),
        ("problems/02_camisea", "co2_from_density", "x_CO2 = {} % (mol)"),
        ("problems/05_phase_behaviour", "drum_liquid", "{}e3 mol/hr"),
        ("01_primer", "ideal_density", "ρ = {} g L⁻¹"),
    ],
)
def test_an_answer_may_come_in_another_unit_of_its_kind(file, exercise, typed, pages, browser):
    page, _ = open_on_a_phone(browser, pages / f"{file}.html")
    right = page.locator(f"#{exercise} + section .result b").text_content()
    assert answer(page, exercise, typed.format(right)) == "✓ Right."
    assert answer(page, exercise, f"{right} wt %").startswith("Give the answer as")


def test_degrees_celsius_may_be_a_temperature_or_a_difference(pages, browser):
    page, _ = open_on_a_phone(browser, pages / "05_phase_behaviour.html")
    kelvin = float(page.locator("#valve_outlet + section .result b").text_content())
    assert "Which do you mean?" in answer(page, "valve_outlet", f"{kelvin - 273.15:.2f} °C")
    page.get_by_role("button", name=f"{kelvin:g}", exact=True).click()
    assert page.locator("#valve_outlet .reply").inner_text() == "✓ Right."


def test_from_a_file_an_editor_keeps_its_code_and_says_how_to_serve_the_site(pages, browser):
    page, trouble = open_on_a_phone(browser, pages / "01_primer.html")
    page.get_by_label("Your function pr_ab").fill("# my start")
    page.reload()
    expect(page.get_by_label("Your function pr_ab")).to_have_value("# my start")
    page.locator("#pr_ab button.main").click()
    expect(page.locator("#pr_ab .verdict")).to_contain_text(re.compile("http.server|built without Python"))
    assert not trouble


def test_the_site_follows_a_dark_theme_and_the_readers_font(pages, browser):
    page = browser.new_page(color_scheme="dark", viewport={"width": 360, "height": 700})
    page.goto((pages / "index.html").as_uri())

    def brightness(selector, part):
        colour = page.locator(selector).first.evaluate("(e, part) => getComputedStyle(e)[part]", part)
        return np.mean([float(value) for value in re.findall(r"\d+", colour)[:3]])

    assert brightness("body", "backgroundColor") < 50
    assert (
        min(brightness("p", "color"), brightness(".chart rect", "stroke"), brightness(".chart text", "fill"))
        > 200
    )
    page.evaluate("document.documentElement.style.fontSize = '32px'")
    assert page.locator("main p").first.evaluate("e => getComputedStyle(e).fontSize") == "32px"
    assert all(slider.bounding_box()["width"] > 100 for slider in page.locator("[type=range]").all())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_papers_sliders_stop_at_both_pure_gases_and_in_the_dip(pages):
    text = (pages / "papers" / "ch4_co2.html").read_text("utf-8")
    controls = json.loads(re.search('class="explorer"><script[^>]*>(.*?)</script>', text)[1])["controls"]
    _, pressures, fractions = ([float(stop) for stop in control["stops"]] for control in controls)
    assert {0, 0.5, 1} < set(fractions) and sum(40 < bar < 350 for bar in pressures) >= 4


def in_a_notebook(name, code):
    """The verdict that JupyterLab gives, from a cell that is a file so that its lines can be looked up."""
    cell = Path(f"cell_{len(list(Path().iterdir()))}.py")
    cell.write_text(code, "utf-8")
    namespace = {"__name__": "__main__", "np": np, "R": eoslib.R, "brentq": brentq, "eoslib": eoslib}
    exec(compile(code, str(cell.resolve()), "exec"), namespace)
    return check(name, namespace[name]).message


def test_every_worked_solution_passes_through_the_page_and_the_program_is_jupyterlabs(student):
    for name in (name for name in PAGES if name[0] == "0" or name.startswith("problems/")):
        student.goto(f"/{name}.html")
        for root in student.locator(".exercise, .answer").all():
            exercise = root.get_attribute("id")
            if exercise in PROBLEMS:
                code = PROBLEMS[exercise].solution
                verdict = run_editor(student, exercise, code)
                assert verdict == in_a_notebook(exercise, code) and verdict.endswith("saved in my_eos.py.")
            elif exercise == "best_kij":  # it is found with a slider
                assert answer(student, exercise, "0.12").startswith("✓")
            else:
                code = root.locator("+ section pre").first.text_content()
                assert run_editor(student, exercise, code) == "", exercise
                assert root.locator(".reply").inner_text() == "✓ Right.", exercise
                assert "Using ours" not in root.locator(".printed").inner_text()
    student.goto("/index.html")
    assert all(text.endswith("done ✓") for text in student.locator(".progress").all_inner_texts())
    assert student.locator(".progress").count() == 13
    assert downloaded(student) == Path("my_eos.py").read_text("utf-8")


@pytest.mark.parametrize("lesson", ["01_primer", "05_phase_behaviour"])
def test_a_wrong_function_gets_jupyterlabs_message(lesson, student):
    student.goto(f"/{lesson}.html")
    for name in student.locator(".exercise").evaluate_all("found => found.map(e => e.id)"):
        solution, head = PROBLEMS[name].solution, PROBLEMS[name].solution.partition("\n")[0]
        wrong = [solution.replace(old, new) for old, new, _ in PROBLEMS[name].mistakes[:2]]
        bodies = (
            "...",
            "return missing",
            "print(1)",
            "return eoslib.R",
            f"return {name}{head[head.index('(') : -1]}",
        )
        for code in [*wrong, *(f"{head}\n    {body}\n" for body in bodies[: 5 if name == "pr_ab" else 2])]:
            verdict = run_editor(student, name, code)
            # How Python ends this message depends on how deep its stack was to begin with.
            expected = re.sub("(recursion depth exceeded).*", r"\1", in_a_notebook(name, code))
            assert verdict == expected and not verdict.startswith("✓")


def test_a_student_types_stops_a_loop_and_keeps_their_work(student):
    requests = []
    student.context.on("request", lambda request: requests.append(request.url))
    student.goto("/01_primer.html")
    editor, verdict = student.locator("#pr_ab .cm-content"), student.locator("#pr_ab .verdict")
    editor.fill("")
    student.keyboard.type("while True:\nprint('<b>on</b>')")
    assert not any("pyodide" in url for url in requests)
    student.keyboard.press("Shift+Enter")
    expect(verdict).to_have_text("Running…")
    student.keyboard.press("Escape")
    student.keyboard.press("Tab")
    expect(student.locator("#pr_ab button.main")).to_be_focused()
    student.locator("#pr_ab").get_by_role("button", name="Stop").click()
    expect(verdict).to_contain_text("Stopped")
    assert editor.inner_text() == "while True:\n    print('<b>on</b>')"

    for code, start in (
        ("x = 1\ndef pr_ab(T)\n    return", "✗ Line 2: def pr_ab(T)\nSyntaxError"),
        ("def f():\n    return np.zeros(1)[3]\n\nf()", "✗ Line 2: return np.zeros(1)[3]\nIndexError"),
        (
            "import pandas",
            "✗ Line 1: import pandas\nModuleNotFoundError: No module named 'pandas'. This page has",
        ),
        ("raise SystemExit", "✗ Line 1"),
        ("print('<b>x</b>' * 10**6)", "✗ There is no function pr_ab"),
    ):
        assert run_editor(student, "pr_ab", code).startswith(start)
    assert (
        student.locator(".printed b").count() == 0
        and len(student.locator("#pr_ab .printed").inner_text()) < 30_000
    )

    mine = PROBLEMS["pr_ab"].solution.replace("):\n", '):\n    """Mine, </script>."""\n', 1)
    assert run_editor(student, "pr_ab", mine).startswith("✓")
    assert answer(student, "ideal_density", "64,71 kg/m3").startswith("✓")
    student.get_by_label("fluid").select_option("hydrogen")
    for leave_and_return in (student.reload, lambda: (student.goto("/formulas.html"), student.go_back())):
        leave_and_return()
        expect(editor).to_contain_text("Mine, </script>.")
        expect(student.locator(".tick:not(:empty)")).to_have_count(2)
        expect(student.locator("#ideal_density input")).to_have_value("64,71 kg/m3")
        over_Tc = {"methane": "1.57", "hydrogen": "9.05"}[student.get_by_label("fluid").input_value()]
        expect(student.locator(".readout").first).to_contain_text(over_Tc)
    student.goto("/problems/01_primer.html")
    run_editor(student, "bus_fuel", "from my_eos import pr_ab, z_roots\npr_ab.__doc__")
    printed = "Using your pr_ab.\nUsing ours for z_roots: not written yet.\nMine, </script>.\n"
    assert student.locator("#bus_fuel .printed").text_content() == printed

    Path("my_eos.py").write_text(downloaded(student), "utf-8")
    assert use("pr_ab").__doc__ == "Mine, </script>."
    student.get_by_role("button", name="Start afresh").click()
    expect(student.locator("#your-work")).to_contain_text("You have done 0 of")
    expect(student.locator("#bus_fuel .cm-content")).to_have_text("")


def test_a_program_from_jupyterlab_is_loaded_and_a_broken_one_changes_nothing(student):
    def load(text):
        Path("brought.py").write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
        student.locator("[type=file]").set_input_files("brought.py")
        return student.locator("#your-work .verdict")

    text = students.program("pr_ab", "z_roots").replace("0.45724", "OMEGA_A").replace("real > B", "real > -9")
    text += "\nOMEGA_A = 0.45724\n"
    student.goto("/01_primer.html")
    expect(load(text)).to_have_text("Loaded pr_ab, z_roots. These do not pass yet: z_roots.")
    assert student.locator(".exercise .tick").all_text_contents() == ["✓ Done", "", ""]
    expect(load("x = 1\ndef (")).to_contain_text("was not loaded.\n✗ Line 2")
    expect(load("x = 1")).to_contain_text("none of the course's functions")
    assert downloaded(student) == text
    student.locator("#pr_ab button.main").click()
    expect(student.locator("#pr_ab .verdict")).to_contain_text("✓ Right")


STORED = Path(__file__).parents[1] / "released" / "site-format-1.json"


def test_work_stored_in_format_1_opens(student):
    student.add_init_script(f"localStorage.setItem('eoslib-course', {json.dumps(STORED.read_text('utf-8'))})")
    student.goto("/01_primer.html")
    expect(student.locator("#z_roots .cm-content")).to_contain_text("# half done")
    expect(student.locator("#ideal_density .reply")).to_have_text("✓ Right.")
    assert student.locator("#pr_ab .tick").inner_text() and "def pr_ab" in downloaded(student)


@pytest.mark.parametrize(
    "script, cause",
    [
        ("Object.defineProperty(window, 'localStorage', {get() { throw new Error() }})", "does not let"),
        ("Storage.prototype.setItem = () => { throw new Error() }", "full"),
        ("localStorage.setItem('eoslib-course / format', 3)", "newer version"),
        ("localStorage.setItem('eoslib-course', '{\"format\": 1, \"prog')", "damaged"),
    ],
)
def test_without_storage_the_page_says_so_and_still_works(script, cause, student):
    student.add_init_script(script)
    student.goto("/01_primer.html")
    assert run_editor(student, "pr_ab", PROBLEMS["pr_ab"].solution).startswith("✓")
    expect(student.get_by_role("alert")).to_contain_text(cause)
    assert "def pr_ab" in downloaded(student)
    if cause in ("newer version", "damaged"):
        assert student.evaluate("localStorage.length") == 1
