"""The nbgrader courses: with a seed, without one, and as an earlier release wrote them."""

import copy
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from nbgrader.utils import compute_checksum
from students import new_student, program  # noqa: F401

from eoslib.cli import commands
from eoslib.course import assignments
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.problem_sets import all_problems
from eoslib.paths import NOTEBOOKS

SECRET, SEED, OTHER_SEED = "3f9c0a7be15d48c2a6e09b71d4c85f20", 2027, 5

RELEASED = Path(__file__).parents[1] / "released" / "fdfdbda" / "graded"
STUB = "raise NotImplementedError"
SOLUTION = re.compile("### BEGIN SOLUTION.*### END SOLUTION", re.DOTALL)
RELEASED_SLIPS = {  # of each function, as that release wrote it
    "pr_ab": ("0.45724", "0.42748"),
    "z_roots": ("real > B", "real > -9"),
    "mix_ab": ("1 - kij", "1 + kij"),
    "pseudo_critical": ("x @ omega", "omega.sum()"),
    "isotherm": ("- a /", "+ a /"),
    "mean_error": ("np.mean", "np.sum"),
    "rank_curves": ("errors[name])", "-errors[name])"),
    "newton_z": ("abs(step) < 1e-10", "True"),
    "srk_departures": ("(Z - 1)", "Z"),
    "identity_gaps": ("(U - T * S)", "U - T * S"),
    "ln_phi": ("Z - 1 - ", "-"),
    "stable_z": ("min(", "max("),
    "vapor_pressure": ("return P", "return P / 1e5"),
    "scaled_fit": ("polyfit(u", "polyfit(T"),
    "ln_phi_mixture": ("2 * (a_ij", "(a_ij"),
    "rachford_rice": ("return brentq", "return 1 - brentq"),
    "pt_flash": ("beta, x, y", "beta, y, x"),
    "vdw_helmholtz": ("-np.log", "np.log"),
    "translated_helmholtz": ("(c - b)", "-b"),
    "hard_sphere_helmholtz": ("rho / 4", "rho"),
}


@pytest.fixture(scope="module")
def seeded():
    return assignments.course(SECRET, SEED)


def marks(notebook, work):
    """The points that each test cell earns, when `work` rewrites each of the teacher's answer cells."""
    namespace, earned = {"__name__": "__main__"}, {}
    for cell in notebook.cells:
        about = cell.metadata.nbgrader
        if cell.cell_type == "code":
            try:
                exec(work(about.grade_id, cell.source) if about.solution else cell.source, namespace)
                points = about.get("points")
            except Exception:
                points = 0
            if about.grade:
                earned[about.grade_id] = points
    return earned


def as_written(name, source):
    return source


def left_empty(name, source):
    return SOLUTION.sub(STUB, source)


@pytest.mark.parametrize(
    "work, points",
    [
        (as_written, {"lesson": 1, "hidden": 2}),
        (lambda name, source: source.replace(*RELEASED_SLIPS[name]), {"lesson": 0, "hidden": 0}),
        (left_empty, {"lesson": 0, "hidden": 0}),
    ],
    ids=["right", "wrong", "empty"],
)
def test_a_course_that_the_release_wrote_still_grades(work, points):
    earned = {}
    for path in RELEASED.glob("source/*/*.ipynb"):
        earned |= marks(nbformat.read(path, 4), work)
    assert earned == {f"{name}-{test}": points[test] for name in RELEASED_SLIPS for test in points}


def test_the_same_seed_gives_the_same_course_and_another_gives_other_numbers(seeded):
    assert assignments.course(SECRET, SEED) == seeded
    other = {path.name: notebook for path, notebook in assignments.course(SECRET, OTHER_SEED).items()}
    for path, notebook in seeded.items():
        for cell, twin in zip(notebook.cells, other[path.name].cells, strict=True):
            drawn = cell.id.endswith(("-hidden", "-test")) or cell.id == "numbers"
            assert cell.id == twin.id and not (drawn and cell.source == twin.source)


def test_without_a_seed_there_are_the_six_assignments_of_the_release():
    def layout(notebook):
        return sorted((cell.id, dict(cell.metadata.nbgrader)) for cell in notebook.cells)

    released = {path.relative_to(RELEASED / "source"): path for path in RELEASED.glob("source/*/*")}
    assert {path: layout(notebook) for path, notebook in assignments.course(SECRET).items()} == {
        name: layout(nbformat.read(path, 4)) for name, path in released.items()
    }


def slightly_wrong(name, source):
    if name in PROBLEMS:
        return PROBLEMS[name].solution.replace(*PROBLEMS[name].mistakes[0][:2])
    return (
        f"{source}\nslipped = 'R' if slipped == 'n' else 'n'"
        if name == "slip"
        else f"{source}\nanswer *= 1.02"
    )


@pytest.mark.parametrize("work", [as_written, slightly_wrong, left_empty])
@pytest.mark.parametrize("release", [None, "5f481bd"])
def test_every_test_of_a_seeded_course_tells_right_from_wrong(seeded, release, work):
    released = [nbformat.read(path, 4) for path in RELEASED.parents[1].glob(f"{release}/graded/source/*/*")]
    assert len(released) == (len(seeded) if release else 0)
    for notebook in released or seeded.values():
        earned = marks(notebook, work)
        assert earned and all(bool(points) == (work is as_written) for points in earned.values())


def test_the_slips_name_earns_points_without_its_value(seeded):
    notebook = next(notebook for path, notebook in seeded.items() if "slip" in path.name)
    assert marks(notebook, lambda name, source: f"{source}\nvalue = stated[slipped]") == {
        "name": 2,
        "value": 0,
    }


def written(folder, *seeds):
    """The output of `eoslib assignments`."""
    result = CliRunner().invoke(commands, ["assignments", folder, *(f"--seed={seed}" for seed in seeds)])
    assert result.exit_code == 0, result.output
    return result.output


def letters_in(output):
    return re.search(r"planted_slip_(\w+)", output)[1]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_variants_share_a_folder_and_the_teachers_edits_stay():
    assert "nbgrader_config" not in written("graded")
    Path("graded/nbgrader_config.py").write_text("# the teacher's own", "utf-8")
    both = written("graded", SEED, OTHER_SEED)
    assert all(step in both for step in assignments.STEPS)
    before, again = contents("graded"), written("graded", SEED)
    assert (
        "Copied 0 files" in again and letters_in(again) == letters_in(both) and contents("graded") == before
    )
    assert Path("graded/nbgrader_config.py").read_text("utf-8") == "# the teacher's own"
    assert len(list(Path("graded/source").iterdir())) == 6 + 2 * (len(list(NOTEBOOKS.glob("0[1-9]*"))) + 1)


def test_the_seed_without_the_folders_secret_gives_nothing_away():
    def hidden_tests(folder):
        notebooks = (nbformat.read(path, 4) for path in Path(folder).glob("source/*/*"))
        tests = (cell for notebook in notebooks for cell in notebook.cells if cell.id.endswith("-hidden"))
        return {cell.source for cell in tests}

    letters = letters_in(written("teachers", SEED))
    assert letters_in(written("students", SEED)) != letters
    assert len(hidden_tests("teachers")) == len(PROBLEMS)
    assert not hidden_tests("teachers") & hidden_tests("students")
    written("teachers")
    written("students")
    assert not hidden_tests("teachers") & hidden_tests("students")

    shutil.copy("teachers/secret.txt", "students")
    assert letters_in(written("students", SEED)) == letters
    Path("students/secret.txt").write_text("2027", "utf-8")
    refusal = CliRunner().invoke(commands, ["assignments", "students"]).exception
    assert "too short to be the course's secret" in str(refusal)


def test_a_variant_never_has_the_answer_that_the_problem_set_prints(monkeypatch):
    problem = all_problems()["cylinder_pressure"]
    nearly = {name: 1.0001 * value for name, value in problem.givens.items()}
    other = problem.draw(np.random.default_rng(0))
    draws = iter([problem.givens, nearly, other])
    monkeypatch.setattr(type(problem), "draw", lambda self, rng: next(draws))
    assert problem.variant(None, {})[0] == other


def old_course(release, folder):
    shutil.copytree(RELEASED.parents[1] / release / "graded", folder, dirs_exist_ok=True)
    Path(folder, "nbgrader_config.txt").rename(Path(folder, "nbgrader_config.py"))


@pytest.mark.parametrize("release", ["fdfdbda", "5f481bd", "1c3b6b6"])
def test_a_rerun_leaves_an_earlier_releases_course_as_it_is(release):
    old_course(release, "graded")
    before = contents("graded")
    output = written("graded", 2027) + written("graded")
    assert before.items() < contents("graded").items()
    assert letters_in(output) != "fsbrzp" and "KeepTestsHidden" in output


def nbgrader(*command):
    here = Path.cwd()
    env = os.environ | {name: str(here / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    env["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), env["PATH"]])  # it runs alembic by name
    result = subprocess.run(
        [sys.executable, "-m", "nbgrader", *command],
        env=env,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=900,
    )
    assert result.returncode == 0, result.stderr
    return result.stderr


@pytest.mark.full
def test_nbgrader_hands_out_nothing_private_and_grades_right_wrong_and_empty_work():
    Path("secret.txt").write_text(SECRET, "utf-8")
    letters, other_letters = (letters_in(written(".", seed)) for seed in (SEED, OTHER_SEED))
    for folder in Path("source").glob(f"0[2-9]*_{other_letters}"):  # for speed: one of each kind will do
        shutil.rmtree(folder)
    shutil.copytree(RELEASED / "source" / "01_primer", "source/01_primer")
    released_config = (RELEASED / "nbgrader_config.txt").read_text("utf-8")
    assert Path("nbgrader_config.py").read_text("utf-8").startswith(released_config)
    nbgrader("generate_assignment", "*")

    handed_out = list(Path("release").glob("*/*"))
    assert len(handed_out) == len(list(Path("source").glob("*/*")))
    for path in handed_out:
        assert not re.search(f"{SECRET}|HIDDEN|SOLUTION|<details|data-draw|<!--", path.read_text("utf-8"))
        for cell in nbformat.read(path, 4).cells:  # a checksum of a hidden test would confirm a guess at it
            assert cell.metadata.nbgrader.checksum == compute_checksum(cell)
    # Two variants' copies differ in the questions' numbers alone, so nothing else can hold a seed or an answer.
    twins = [path for path in handed_out if path.parent.name.endswith(other_letters)]
    assert len(twins) == 3
    for twin in twins:
        ours, theirs = nbformat.read(str(twin).replace(other_letters, letters), 4), nbformat.read(twin, 4)
        assert ours.metadata == theirs.metadata
        for cell, other in zip(ours.cells, theirs.cells, strict=True):
            if cell.id.endswith("statement") or cell.id == "numbers":
                assert re.sub(r"[\d.]+", "", cell.source) == re.sub(r"[\d.]+", "", other.source)
            else:
                assert cell == other and not cell.get("outputs")

    full = {"01_primer": 9, f"01_primer_{letters}": 21, f"planted_slip_{letters}": 5}
    for student, work in {"right": as_written, "wrong": slightly_wrong, "empty": None}.items():
        for path in (path for name in full for path in Path("release", name).iterdir()):
            notebook, teachers = nbformat.read(path, 4), nbformat.read(Path("source", *path.parts[1:]), 4)
            for cell, solved in zip(notebook.cells, teachers.cells):
                if work and cell.metadata.nbgrader.solution:
                    cell.source = work(cell.id, solved.source)
            folder = Path("submitted", student, path.parent.name)
            folder.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, folder / path.name)
    Path("submitted/right", f"01_primer_{letters}", "my_eos.py").write_text(
        program("pr_ab", "z_roots", "mix_ab"), "utf-8"
    )
    nbgrader("autograde", "*")
    nbgrader("export")
    grades = pd.read_csv("grades.csv").query("score > 0").set_index(["student_id", "assignment"])
    assert grades["score"].to_dict() == {("right", name): points for name, points in full.items()}
    assert len(list(Path("autograded").glob("*/*"))) == 3 * len(full)  # so each zero was earned
    graded = Path("autograded/right", f"01_primer_{letters}", "01_primer_problems.ipynb")
    assert "Using your pr_ab, z_roots, mix_ab." in graded.read_text("utf-8")


def graded(name, edits):
    """The scores of students who solve an assignment, and then each make one of these edits; and nbgrader's log."""
    for student, edit in edits.items():
        (folder := Path("submitted", student, name)).mkdir(parents=True)
        for path in Path("release", name).iterdir():
            notebook, teachers = nbformat.read(path, 4), nbformat.read(Path("source", name, path.name), 4)
            for cell, solved in zip(notebook.cells, teachers.cells):
                cell.source = solved.source if cell.metadata.nbgrader.solution else cell.source
            edit(notebook.cells)
            nbformat.write(notebook, folder / path.name)
    log = nbgrader("autograde", name)
    nbgrader("export")
    grades = pd.read_csv("grades.csv").query("assignment == @name")
    return grades.set_index("student_id")["score"].to_dict(), log


def deletes(pattern):
    def edit(cells):
        cells[:] = [cell for cell in cells if not re.fullmatch(pattern, cell.id)]

    return edit


def pastes(path, pattern, place):
    def edit(cells):
        found = [cell for cell in nbformat.read(path, 4).cells if re.fullmatch(pattern, cell.id)]
        assert found
        cells[place:place] = [nbformat.from_dict(cell | {"id": f"pasted-{cell.id}"}) for cell in found]

    return edit


@pytest.mark.full
def test_a_deleted_exercise_or_a_pasted_cell_costs_no_other_marks():
    written(".")
    nbgrader("generate_assignment", "0[12]*")
    last, other = "rank_curves", "release/01_primer/01_primer.ipynb"
    edits = {
        "deletes_the_last": deletes(f"{last}.*"),
        "deletes_the_first": deletes("pseudo_critical.*"),
        "keeps_only_the_answers": deletes("introduction|.*-.*"),
        "pastes_an_exercise": pastes(other, "pr_ab.*", 4),
        "pastes_a_whole_assignment": pastes(other, ".*", 99),
        "loses_the_metadata": lambda cells: [cell.metadata.clear() for cell in cells],
    }
    scores, log = graded("02_camisea", edits)
    assert scores == dict.fromkeys(edits, 12) | {"deletes_the_last": 9, "deletes_the_first": 9}
    assert f"Student deletes_the_last has deleted, split or copied the cell {last} " in log


@pytest.mark.full
def test_a_course_that_release_1c3b6b6_seeded_grades_and_forgives_with_its_own_configuration():
    old_course("1c3b6b6", ".")
    nbgrader("generate_assignment", "*")
    edits = {
        "deletes": deletes("mix_ab.*"),
        "pastes": pastes("release/planted_slip_fsbrzp/planted_slip.ipynb", "slip|name", 99),
    }
    assert graded("01_primer_fsbrzp", edits)[0] == {"deletes": 18, "pastes": 21}
    assert graded("planted_slip_fsbrzp", {"deletes": deletes("value|numbers")})[0]["deletes"] == 5


@pytest.mark.full
def test_a_split_or_copied_cell_costs_no_marks_and_feedback_gives_the_hint_but_no_answer():
    Path("secret.txt").write_text(SECRET, "utf-8")
    name = f"01_primer_{letters_in(written('.', SEED))}"
    nbgrader("generate_assignment", name)
    problems = Path("release", name, "01_primer_problems.ipynb")

    def splits_a_cell(cells):
        k = next(k for k, cell in enumerate(cells) if cell.id in ("z_roots", "line_pack"))
        second, lines = copy.deepcopy(cells[k]), cells[k].source.splitlines()
        cells[k].source, second.source, second.id = "\n".join(lines[:3]), "\n".join(lines[3:]), "second-half"
        cells.insert(k + 1, second)

    def answers_in_a_new_cell(cells):
        for k in (k for k, cell in enumerate(cells) if cell.id == "line_pack"):
            cells[k : k + 2] = [nbformat.v4.new_code_cell(cells[k].source)]

    def answers_in_pascal(cells):
        for cell in (cell for cell in cells if cell.id == "cylinder_pressure"):
            cell.source += "\nanswer *= 1e5"

    edits = {edit.__name__: edit for edit in (splits_a_cell, answers_in_a_new_cell, answers_in_pascal)}
    edits["deletes_a_test"] = deletes("pr_ab-hidden|bus_fuel-test")
    edits["copies_a_test_to_the_end"] = pastes(problems, "cylinder_pressure-test", 99)
    scores, log = graded(name, edits)
    assert scores == dict.fromkeys(edits, 21) | {"answers_in_pascal": 18}
    assert "Student splits_a_cell has deleted, split or copied the cell z_roots" in log

    nbgrader("generate_feedback", name, "--student", "answers_in_pascal")
    feedback = Path("feedback", "answers_in_pascal", name, "01_primer_problems.html").read_text("utf-8")
    teachers = Path("source", name, problems.name).read_text("utf-8")
    answers = re.findall(r"require\(answer, \*\(([\d.]+)", teachers)
    assert "✗ Not yet. That is in Pa." in feedback
    assert len(answers) == 4 and [answer for answer in answers if answer in feedback] == []
