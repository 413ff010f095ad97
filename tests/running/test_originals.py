"""Without --course, nothing that a user does to the notebooks of a clone changes what a command does."""

import os
import subprocess
import sys

import nbformat
import pandas as pd
import pytest

from eoslib.course import assignments
from eoslib.paths import NOTEBOOKS
from eoslib.running import originals


def test_the_record_is_of_todays_notebooks():
    paths = [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")]
    found = {path.relative_to(NOTEBOOKS).as_posix(): path for path in paths}
    changed = [name for name in originals.names() if not originals.is_original(name, NOTEBOOKS / name)]
    assert not changed and set(found) == set(originals.names()), "If that is deliberate, run: make refresh"


@pytest.fixture(scope="module")
def run(clone):
    """Runs Python in a clone whose every notebook has been worked in, spoilt or deleted."""
    for path in (clone / "notebooks").rglob("*.ipynb"):
        notebook = nbformat.read(path, 4)
        for cell in notebook.cells:
            cell.source = cell.source.replace("answer = None", "answer = 172.2").replace(">50<", ">55<")
            cell.source = cell.source.replace('model = "PR"', 'model = "SRK"').replace("...", "return 1")
            cell.source = cell.source.replace('T_range = ""', 'T_range = "100 to 120 K"')
        notebook.cells.insert(5, nbformat.v4.new_code_cell("raise ValueError('my working')"))
        nbformat.write(notebook, path)
    (clone / "notebooks/problems/02_camisea.ipynb").write_text("<<<<<<< a merge conflict", "utf-8")
    (clone / "notebooks/problems/01_primer-Copy1.ipynb").write_text("{}", "utf-8")
    (clone / "notebooks/03_ch4_co2.ipynb").unlink()

    def python(*arguments):
        env = os.environ | {"PYTHONPATH": str(clone)}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=clone, env=env, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(clone) in python("-c", "import eoslib; print(eoslib.__file__)")
    return python


def test_the_check_reads_a_problem_among_answers_and_spoilt_notebooks(run):
    code = (
        "from eoslib.course.problem_sets import *; print([check('bus_fuel', x).status for x in (188.4, 9)])"
    )
    assert run("-c", code).strip() == "['right', 'wrong']"


def test_a_report_depends_on_its_command_alone(run, clone):
    run("-m", "eoslib", "report", "methane", "-T300K", "-P10bar", "--paper", "low_temperature")
    polynomials = pd.read_csv(clone / "report" / "polynomials.csv")
    assert set(polynomials["fitted_to"]) == {"GERG-2008"} and polynomials["from_K"].min() == 270


def test_copies_and_assignments_have_none_of_the_edits(run, clone):
    run("-m", "eoslib", "init", "copy")
    copied = {path.relative_to(clone / "copy/notebooks").as_posix() for path in clone.glob("copy/**/*.ipynb")}
    assert copied == set(originals.names())
    assert all(originals.is_original(name, clone / "copy/notebooks" / name) for name in copied)
    run("-m", "eoslib", "assignments", "graded", "--seed", "1")
    secret = (clone / "graded/secret.txt").read_text("utf-8").strip()
    for path, notebook in assignments.course(secret, 1).items():
        assert nbformat.read(clone / "graded/source" / path, 4) == notebook
