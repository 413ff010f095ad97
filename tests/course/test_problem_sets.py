"""The problem sets: their answers, their checks, and the student's own program."""

import itertools
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import independent_answers
import nbformat
import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from students import new_student, program  # noqa: F401

from eoslib.cli import commands
from eoslib.course import assignments
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.problem_sets import all_problems, check, find_my_eos, problems_of
from eoslib.course.problems.givens import GIVEN
from eoslib.paths import NOTEBOOKS
from eoslib.running.execution import execute

LESSONS = [path.stem for path in sorted(NOTEBOOKS.glob("0[1-6]*.ipynb"))]


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_set_is_whole_and_uses_only_what_has_been_taught(lesson):
    notebook, problems = nbformat.read(NOTEBOOKS / "problems" / f"{lesson}.ipynb", 4), problems_of(lesson)
    nbformat.validate(notebook)
    assert 3 <= len(problems) <= 4 and any("by hand" in problem.statement for problem in problems.values())
    assert str(notebook).count("'text/plain': 'Not tried") == len(problems)
    taught = "".join((NOTEBOOKS / f"{name}.ipynb").read_text("utf-8") for name in LESSONS if name <= lesson)
    for name in PROBLEMS:
        assert f"def {name}(" in taught or not re.search(rf"\b{name}[(,]", json.dumps(notebook))
    for name, problem in problems.items():
        key = problem.key(problem.givens)
        assert problem.code(problem.givens) in problem.solution  # the same numbers as in the statement
        shown = re.search(r" \*\*([\d,.]+) ", problem.solution.split("```")[2])[1]
        assert float(shown.replace(",", "")) == approx(key.right, rel=5e-4)
        assert check(name, None).solve() == key
        assert [check(name, factor * key.right).status for factor in (1, 7.3)] == ["right", "wrong"]
        assert all(hint in check(name, value).message for value, hint in key.mistakes)


@pytest.mark.parametrize("name", all_problems())
def test_every_seed_gives_a_problem_with_one_answer_which_an_independent_method_confirms(name):
    problem = all_problems()[name]
    draws = [problem.draw(np.random.default_rng(seed)) for seed in range(200)]
    assert len({str(givens) for givens in draws}) > 150
    ranges = [(float(low), float(high)) for _, low, high, *_ in GIVEN.findall(problem.statement)]
    corners = [dict(zip(problem.givens, corner)) for corner in itertools.product(*ranges)]
    confirmed = [problem.givens, *corners, *draws[:10]]
    sides = set()
    for givens in confirmed + draws[10:]:
        key = problem.key(givens)
        assert 0 < key.right < np.inf
        assert all(abs(value / key.right - 1) > 2 * key.tolerance for value, _ in key.mistakes)
        sides.add(tuple(value > key.right for value, _ in key.mistakes))
        if givens in confirmed:
            assert key.right == approx(getattr(independent_answers, name)(**givens), rel=key.tolerance / 2)
    assert len(sides) == 1  # or else, between two draws, a usual mistake would give the right answer


def test_a_student_solves_every_set_in_a_copy_of_the_course(tmp_path):
    assert CliRunner().invoke(commands, ["init", "."]).exit_code == 0
    Path("notebooks/my_eos.py").write_text(program(*PROBLEMS), "utf-8")
    folder = tmp_path / "notebooks" / "problems"
    cells = []
    for lesson in LESSONS:
        own = nbformat.read(folder / f"{lesson}.ipynb", 4).cells
        for cell, after in zip(own, own[1:]):
            if cell.source.startswith("answer = None"):
                cell.source = (
                    after.source.split("```")[1].removeprefix("python") + cell.source.partition("\n")[2]
                )
            if cell.cell_type == "code":
                cells.append(nbformat.v4.new_code_cell(cell.source))
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": assignments.KERNEL}), "all.ipynb"
    )
    outputs = str([cell.outputs for cell in execute(Path("all.ipynb"), {}, folder).cells])
    assert outputs.count("'text/plain': '✓ Right") == len(all_problems())
    assert outputs.count("Using your") == len(LESSONS) and "Using ours" not in outputs


def test_the_file_is_really_imported_and_ours_fills_its_gaps(tmp_path, monkeypatch, capsys):
    Path("problems").mkdir()
    monkeypatch.chdir("problems")
    file = tmp_path / "my_eos.py"
    find_my_eos("pr_ab")
    assert sys.modules["my_eos"].pr_ab is PROBLEMS["pr_ab"].ours and not file.exists()

    text = program("stable_z") + "\nMINE = 7\ndef pr_ab(T, Tc, Pc, omega):\n    return 1, 1\n"
    file.write_text(text, "utf-8")
    find_my_eos("stable_z", "pr_ab")
    from my_eos import MINE, pr_ab, stable_z

    assert MINE == 7 and pr_ab is PROBLEMS["pr_ab"].ours and file.read_text("utf-8") == text
    assert stable_z(0.5, 0.01) == PROBLEMS["stable_z"].ours(0.5, 0.01)
    assert "Using your stable_z." in capsys.readouterr().out

    file.write_text("def half(", "utf-8")
    find_my_eos("pr_ab", "z_roots")
    assert sys.modules["my_eos"].z_roots is PROBLEMS["z_roots"].ours
    assert "cannot be imported" in capsys.readouterr().out

    Path("my_eos.py").write_text(program("pr_ab"), "utf-8")  # one beside the notebook comes first
    find_my_eos("pr_ab")
    assert capsys.readouterr().out == "Using your pr_ab.\n"


def test_lab_completes_a_copy_and_keeps_what_is_in_it(monkeypatch):
    own = [Path("eoslib-course", "notebooks", f"{name}.ipynb") for name in LESSONS]
    for path in own:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("my answers", "utf-8")
    monkeypatch.setattr(os, "execv", lambda *command: None)
    monkeypatch.setattr(subprocess, "call", lambda command: 0)
    assert CliRunner().invoke(commands, ["lab"]).exit_code == 0
    assert len(list(Path("eoslib-course").glob("notebooks/problems/*.ipynb"))) == len(LESSONS)
    assert len(list(Path("eoslib-course").glob("notebooks/papers/*.ipynb"))) == 3
    assert all(path.read_text("utf-8") == "my answers" for path in own)
