"""A student's work on the site: one file holds it all, loading loses none of it, and each tick is true."""

# ruff: noqa: F811

import pytest
import students
import teachers
from playwright.sync_api import expect

from benchmarks.site import run_editor
from eoslib.course.checker.catalog import PROBLEMS
from tests.course.sites import answer, downloaded, pages, server, start_afresh, student  # noqa: F401

PR_AB, Z_ROOTS, MIX_AB = (PROBLEMS[name].solution for name in ("pr_ab", "z_roots", "mix_ab"))
REPORT = "\n".join(f"Line {k} of <b>my</b> report, </script> and α." for k in range(90))


def handed_in(page, path):
    with page.expect_download() as event:
        page.get_by_role("button", name="Download my work").click()
    event.value.save_as(path)
    return path


def load(page, path):
    page.locator("[type=file]").set_input_files(path)
    return page.locator("#your-work .verdict")


def ticks(page):
    return page.locator(".exercise:has(.tick:not(:empty)), .answer:has(.tick:not(:empty))").evaluate_all(
        "found => found.map(e => e.id)"
    )


def editor(page, name):
    return "\n".join(page.locator(f"#{name} .cm-line").all_text_contents())


def test_one_file_holds_all_the_work_and_can_be_read_printed_and_loaded(student, tmp_path):
    student.goto("/07_capstone.html")
    student.get_by_label("Your report").fill(REPORT)
    student.emulate_media(media="print")
    assert student.locator(".essay").inner_text().strip() == REPORT
    student.emulate_media(media="screen")
    student.goto("/01_primer.html")
    student.get_by_label("Your name").fill("<i>Ann</i> Ng")
    assert run_editor(student, "pr_ab", PR_AB).startswith("✓")
    student.locator("#z_roots .cm-content").fill("# half done")
    run_editor(student, "ideal_density", "answer = 60 + 4.71")
    answer(student, "stable_root", "3 kg/m3")
    program = downloaded(student)
    student.goto("/index.html")
    expect(student.locator("#your-work")).to_contain_text("Download it to keep it")
    path = handed_in(student, tmp_path / "work.html")
    expect(student.locator("#your-work")).to_contain_text("You have downloaded all of it.")

    reader = student.context.browser.new_page(java_script_enabled=False)
    reader.goto(path.as_uri())
    for part in (
        "<i>Ann</i> Ng",
        REPORT,
        PR_AB.strip(),
        "# half done",
        "answer = 60 + 4.71",
        "64.71",
        "3 kg/m3",
    ):
        assert part in reader.inner_text("body")
    assert teachers.stored_in(path)["format"] == 1 and reader.locator("b, i").count() == 0
    reader.close()

    start_afresh(student)
    expect(load(student, path)).to_have_text("Your work is loaded.")
    again = teachers.stored_in(handed_in(student, tmp_path / "again.html"))["work"]
    for group, content in teachers.stored_in(path)["work"].items():
        assert group in ("times", "passed") or again[group] == content
    student.goto("/01_primer.html")
    assert ticks(student) == ["ideal_density", "pr_ab"] and downloaded(student) == program


def test_loading_keeps_the_work_of_both_devices_and_asks_about_each_clash(student, tmp_path):
    student.goto("/01_primer.html")
    run_editor(student, "pr_ab", "K = 0.45724\n" + PR_AB.replace("0.45724", "K"))
    answer(student, "ideal_density", "1")
    student.locator("#mix_ab .cm-content").fill("# older")
    older = handed_in(student, tmp_path / "older.html")
    start_afresh(student)
    run_editor(student, "z_roots", "K = 1e-10\n" + Z_ROOTS.replace("1e-10", "K"))
    answer(student, "ideal_density", "64.71")
    student.locator("#mix_ab .cm-content").fill("# newer")

    status = load(student, older)
    expect(student.locator("dialog legend")).to_have_text(["mix_ab", "ideal_density"])
    student.get_by_role("button", name="Cancel").click()
    expect(status).to_have_text("Nothing was changed.")
    assert "pr_ab" not in downloaded(student)
    load(student, older)
    student.get_by_role("button", name="Keep what is chosen").click()
    expect(status).to_have_text("Your work is loaded. You keep this browser's z_roots.")
    assert ticks(student) == ["ideal_density", "pr_ab", "z_roots"] and editor(student, "mix_ab") == "# newer"
    exec(downloaded(student), merged := {})
    for name in ("pr_ab", "z_roots"):
        arguments = next(iter(PROBLEMS[name].cases.values()))
        assert merged[name](*arguments) == pytest.approx(PROBLEMS[name].ours(*arguments))

    load(student, older)
    student.locator("fieldset", has_text="ideal_density").get_by_label("The file's").check()
    student.get_by_role("button", name="Keep what is chosen").click()
    expect(student.locator("#ideal_density input")).to_have_value("1")
    assert ticks(student) == ["pr_ab", "z_roots"] and editor(student, "mix_ab") == "# newer"


def test_an_older_my_eos_drops_no_later_function(student, tmp_path):
    student.goto("/01_primer.html")
    for name, code in (("pr_ab", PR_AB.replace("    m = ", "    # mine\n    m = ")), ("mix_ab", MIX_AB)):
        run_editor(student, name, code)
    (path := tmp_path / "my_eos.py").write_text(
        students.program("pr_ab", "z_roots") + "\nNOTE = 7\n", "utf-8"
    )
    status = load(student, path)
    expect(student.locator("dialog legend")).to_have_text(["pr_ab"])
    student.get_by_role("button", name="Keep what is chosen").click()
    expect(status).to_have_text("Loaded z_roots. You keep this browser's pr_ab, mix_ab.")
    assert ticks(student) == ["pr_ab", "z_roots", "mix_ab"]
    assert all(part in downloaded(student) for part in ("# mine", Z_ROOTS, MIX_AB, "NOTE = 7"))


def test_a_file_that_is_damaged_or_newer_changes_nothing(student, tmp_path):
    student.goto("/01_primer.html")
    answer(student, "ideal_density", "64.71")
    stored = teachers.stored_in(path := handed_in(student, tmp_path / "work.html"))
    whole = path.read_bytes()
    answer(student, "ideal_density", "7")
    for content, cause in (
        (whole[:-200], "cut short or damaged"),
        (whole[:200], "or it is cut short"),
        (stored | {"format": 2}, "newer version"),
        (stored | {"work": stored["work"] | {"code": {"pr_ab": 7}}}, "cut short or damaged"),
    ):
        path.write_bytes(content) if isinstance(content, bytes) else teachers.store_in(path, content)
        expect(load(student, path)).to_contain_text(cause)
    expect(student.locator("#ideal_density input")).to_have_value("7")


def test_a_tick_is_true_of_the_text_beside_it_and_of_what_is_saved(student):
    student.goto("/01_primer.html")
    with_default = "OMEGA_A = 0.45724\n" + PR_AB.replace("0.45724", "Oa").replace(
        "omega):", "omega, Oa=OMEGA_A):"
    )
    assert run_editor(student, "pr_ab", with_default).endswith("It is saved in my_eos.py.")
    answer(student, "ideal_density", "64.71")
    assert ticks(student) == ["ideal_density", "pr_ab"] and "OMEGA_A = 0.45724" in downloaded(student)

    student.locator("#ideal_density input").fill("7")
    student.locator("#pr_ab .cm-content").fill(with_default.replace("0.45724", "0.4"))
    unsavable = "class Limit:\n    imag = 1e-10\n" + Z_ROOTS.replace("1e-10", "Limit.imag")
    assert "not saved" in run_editor(student, "z_roots", unsavable)
    for _ in range(2):
        assert ticks(student) == [] and "✓" not in student.inner_text("#pr_ab") + student.inner_text(
            "#ideal_density"
        )
        expect(student.locator(".earlier:visible")).to_have_count(1)
        student.reload()
    student.get_by_role("button", name="Show that version").click()
    assert ticks(student) == ["pr_ab"]
    expect(student.locator("#pr_ab .cm-content")).to_contain_text("0.45724")


def test_a_loop_that_is_stopped_shows_what_it_printed(student):
    student.goto("/01_primer.html")
    student.locator("#ideal_density .cm-content").fill("print('step', 1)\nwhile True: pass")
    student.locator("#ideal_density button.main").first.click()
    expect(student.locator("#ideal_density .printed")).to_have_text("step 1")
    student.locator("#ideal_density").get_by_role("button", name="Stop").click()
    expect(student.locator("#ideal_density .verdict")).to_contain_text("Stopped")
    expect(student.locator("#ideal_density .printed")).to_have_text("step 1")


def test_the_capstones_table_groups_as_the_lessons_code_does(student):
    student.goto("/07_capstone.html")
    code = 'groups = densities.groupby("x_CO2_molfrac")\n'
    code += (
        "print(sum(len(rows.T_K) for _, rows in groups) == len(densities), len(groups) > 1)\ndensities.pivot"
    )
    assert "no pandas, and no `pivot`" in run_editor(student, "density_error", code)
    expect(student.locator("#density_error .printed")).to_contain_text("True True")


def test_nothing_floats_over_the_text_on_a_phone(student):
    student.set_viewport_size({"width": 360, "height": 700})
    student.goto("/01_primer.html")
    positions = student.locator("body :not(.editor *)").evaluate_all(
        "all => all.map(e => getComputedStyle(e).position)"
    )
    assert "fixed" not in positions and student.locator(".to-contents:visible").count() > 3
