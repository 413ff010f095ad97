"""The nbgrader courses: with a seed, without one, and as an earlier release wrote them."""

import copy
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from click.testing import CliRunner
from students import new_student, program  # noqa: F401

from eoslib.cli import commands
from eoslib.course import assignments
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.paths import NOTEBOOKS

SEED, OTHER_SEED = 74_021_598_330_655_218_947, 2027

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
    return assignments.course(SEED)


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
    assert assignments.course(SEED) == seeded
    other = {path.name: notebook for path, notebook in assignments.course(OTHER_SEED).items()}
    for path, notebook in seeded.items():
        for cell, twin in zip(notebook.cells, other[path.name].cells, strict=True):
            drawn = cell.id.endswith(("-hidden", "-test")) or cell.id == "numbers"
            assert cell.id == twin.id and not (drawn and cell.source == twin.source)


def test_without_a_seed_there_are_the_six_assignments_of_the_release():
    def layout(notebook):
        return sorted((cell.id, dict(cell.metadata.nbgrader)) for cell in notebook.cells)

    released = {path.relative_to(RELEASED / "source"): path for path in RELEASED.glob("source/*/*")}
    assert {path: layout(notebook) for path, notebook in assignments.course().items()} == {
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


def test_variants_share_a_folder_and_nothing_is_overwritten():
    def written(*options):
        result = CliRunner().invoke(commands, ["assignments", "graded", *options])
        assert result.exit_code == 0, result.output
        return result.output

    written()
    Path("graded/nbgrader_config.py").write_text("# the teacher's own", "utf-8")
    both = written("--seed", SEED, "--seed", OTHER_SEED)
    assert "add_missing_cells" in both and "short seed" in both and assignments.variant(SEED) in both
    again = written("--seed", SEED)
    assert "Wrote 0 files" in again and "short seed" not in again
    assert Path("graded/nbgrader_config.py").read_text("utf-8") == "# the teacher's own"
    assert len(list(Path("graded/source").iterdir())) == 6 + 2 * (len(list(NOTEBOOKS.glob("0[1-9]*"))) + 1)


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
    letters, other_letters = assignments.variant(SEED), assignments.variant(OTHER_SEED)
    for seed in (SEED, OTHER_SEED):
        assignments.write_course(Path(), seed)
    for folder in Path("source").glob(f"0[2-9]*_{other_letters}"):  # for speed: one of each kind will do
        shutil.rmtree(folder)
    shutil.copytree(RELEASED / "source" / "01_primer", "source/01_primer")
    released_config = (RELEASED / "nbgrader_config.txt").read_text("utf-8")
    assert Path("nbgrader_config.py").read_text("utf-8").startswith(released_config)
    nbgrader("generate_assignment", "*")

    handed_out = list(Path("release").glob("*/*"))
    assert len(handed_out) == len(list(Path("source").glob("*/*")))
    for path in handed_out:
        assert not re.search(f"{SEED}|HIDDEN|SOLUTION|<details|data-draw|<!--", path.read_text("utf-8"))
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


@pytest.mark.full
def test_a_deleted_or_split_cell_costs_no_marks_and_feedback_gives_the_hint():
    assignments.write_course(Path(), SEED)
    name = f"01_primer_{assignments.variant(SEED)}"
    nbgrader("generate_assignment", name)

    def deletes_a_test(cells):
        cells.remove(next(cell for cell in cells if cell.id in ("pr_ab-hidden", "bus_fuel-test")))

    def splits_a_cell(cells):
        k = next(k for k, cell in enumerate(cells) if cell.id in ("z_roots", "line_pack"))
        second, lines = copy.deepcopy(cells[k]), cells[k].source.splitlines()
        cells[k].source, second.source, second.id = "\n".join(lines[:3]), "\n".join(lines[3:]), "second-half"
        cells.insert(k + 1, second)

    def answers_in_pascal(cells):
        for cell in (cell for cell in cells if cell.id == "cylinder_pressure"):
            cell.source += "\nanswer *= 1e5"

    for edit in (deletes_a_test, splits_a_cell, answers_in_pascal):
        (folder := Path("submitted", edit.__name__, name)).mkdir(parents=True)
        for path in Path("release", name).iterdir():
            notebook, teachers = nbformat.read(path, 4), nbformat.read(Path("source", name, path.name), 4)
            for cell, solved in zip(notebook.cells, teachers.cells):
                cell.source = solved.source if cell.metadata.nbgrader.solution else cell.source
            edit(notebook.cells)
            nbformat.write(notebook, folder / path.name)
    assert "Student splits_a_cell has split or copied the cell z_roots" in nbgrader("autograde", name)
    nbgrader("export")
    scores = pd.read_csv("grades.csv").set_index("student_id")["score"].to_dict()
    assert scores == {"deletes_a_test": 21, "splits_a_cell": 21, "answers_in_pascal": 18}
    nbgrader("generate_feedback", name)
    feedback = Path("feedback", "answers_in_pascal", name, "01_primer_problems.html").read_text("utf-8")
    assert "✗ Not yet. That is in Pa." in feedback
