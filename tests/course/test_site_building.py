"""What `eoslib site` does to a folder, and the stand-ins that it gives the browser."""

import io
import math
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx
from scipy import integrate, optimize

import eoslib
from eoslib.cli import commands
from eoslib.course.site import build, building, runtime, stand_ins


@pytest.fixture
def offline(monkeypatch):
    """One quick page, and no npm."""
    monkeypatch.setattr("eoslib.course.folder.PATTERNS", ["formulas.ipynb"])
    monkeypatch.setattr(building.Course, "title", lambda self: "A course")
    monkeypatch.setenv("PATH", "")


def test_without_npm_the_site_is_built_and_says_what_it_lacks(offline, tmp_path):
    result = CliRunner().invoke(commands, ["site", str(tmp_path)])
    assert result.exit_code == 0 and "no Python" in result.stderr and "npm is not installed" in result.stderr
    assert '"runtime":{}' in (tmp_path / "formulas.html").read_text("utf-8")


def test_only_its_own_files_are_overwritten(offline, tmp_path):
    page, notes = tmp_path / "formulas.html", tmp_path / "notes.txt"
    notes.write_bytes(b"the teacher's")
    build(tmp_path)
    build(tmp_path)
    for path in (page, tmp_path / "site.json"):
        own = path.read_bytes()
        path.write_bytes(b"the teacher's")
        with pytest.raises(eoslib.InputError, match=f"your own work.*{path.name}"):
            build(tmp_path)
        assert path.read_bytes() == notes.read_bytes() == b"the teacher's"
        path.write_bytes(own)


def test_a_runtime_that_was_fetched_serves_again_without_a_network(offline, tmp_path, monkeypatch):
    with monkeypatch.context() as online:
        online.setattr(runtime, "fetch", lambda: dict.fromkeys(runtime.FETCHED, b"fetched"))
        assert build(tmp_path) == ""
    assert build(tmp_path) == "" and (tmp_path / runtime.FETCHED[0]).read_bytes() == b"fetched"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "lacks_pip, cause", [(True, "pip is not installed.*ensurepip"), (False, "disk is full")]
)
def test_if_a_new_runtime_cannot_be_fetched_the_site_stays_and_the_cause_is_given(
    lacks_pip, cause, offline, tmp_path, monkeypatch
):
    with monkeypatch.context() as earlier:
        earlier.setattr(runtime, "fetch", lambda: dict.fromkeys(runtime.FETCHED, b"fetched"))
        earlier.setattr(runtime, "NUMPY", "2.5.0")
        build(folder := tmp_path / "site")
    before = contents(folder)
    run, failing = subprocess.run, [sys.executable, "-c", "raise SystemExit('The disk is full.')"]
    monkeypatch.setattr(runtime.shutil, "which", lambda name: name)
    monkeypatch.setattr(subprocess, "run", lambda command, **options: run(failing, **options))
    if lacks_pip:
        monkeypatch.setitem(sys.modules, "pip", None)
    with pytest.raises(runtime.NotFetched, match=f"(?s)left as it was.*{cause}"):
        build(folder)
    assert contents(folder) == before


def test_the_archive_holds_what_the_pages_need_and_nothing_of_the_teachers(tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(runtime.our_part()["runtime/eoslib.zip"]))
    unneeded = (
        "assignments",
        "planted_slip",
        "answers.py",
        "figures",
        "/papers/",
        "/report/",
        "/plots/",
        "/cli/",
    )
    assert [name for name in archive.namelist() if any(word in name for word in unneeded)] == []
    archive.extractall(tmp_path)
    code = """import os, eoslib, eoslib.course.site.in_browser as page
assert eoslib.__file__.startswith(os.getcwd())
page.start()
gas = eoslib.Mixture("C1=90,C3=9.9,water=0.1")
for name in ("PR", "GERG-2008"):
    print(eoslib.flash(eoslib.model(name, gas), 280, 40e5), eoslib.model(name, gas).state(400, 40e5))
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


def test_what_is_worked_out_holds_nothing_else_from_the_process_that_built_it():
    code = "import distributed, eoslib.course.site.in_browser as b; b.RIGHT_RESULTS['a hidden call'] = 1\n"
    code += "stored = b.worked_out()\n"
    code += "assert b'ValueError' in stored and b'tblib' not in stored and b'a hidden call' not in stored"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_checker_imports_with_numpy_alone():
    code = "import sys, eoslib.course.site.in_browser\n"
    code += "assert not {'pandas', 'matplotlib', 'nbformat'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    "f, a, b",
    [
        (lambda x: x**3 - 2, 0, 5),
        (lambda x: math.exp(40 * x) - 3, 2, -1),
        (lambda x: math.copysign(1, x - 0.3), 0, 1),
        (lambda P: np.log(P / 8.36e5), 4e5, 12e5),
        (lambda x: x, 0, 1),
    ],
)
def test_the_stand_in_for_brentq_finds_scipys_root(f, a, b):
    assert stand_ins.optimize.brentq(f, a, b) == approx(optimize.brentq(f, a, b), rel=1e-12, abs=5e-12)


@pytest.mark.parametrize(
    "f, options", [(lambda x: 1 + x, {}), (lambda x: math.nan, {}), (lambda x: x**9 - 0.1, {"maxiter": 2})]
)
def test_the_stand_in_for_brentq_fails_as_scipys_does(f, options):
    errors = []
    for solver in (stand_ins.optimize, optimize):
        with pytest.raises((ValueError, RuntimeError)) as raised:
            solver.brentq(f, 0.0, 1.0, **options)
        errors.append(repr(raised.value))
    assert errors[0] == errors[1]


@pytest.mark.parametrize(
    "f, a, b",
    [
        (lambda v: 2437 / (v - 5.6e-5) - 1.2 / (v**2 + 1.1e-4 * v), 8e-5, 3e-3),
        (math.sin, 3, -20),
        (lambda x: 1 / (1 + x**2), 0, math.inf),
        (math.log, 0, 1),
    ],
)
def test_the_stand_in_for_quad_gives_scipys_integral(f, a, b):
    assert stand_ins.integrate.quad(f, a, b)[0] == approx(integrate.quad(f, a, b)[0], rel=1e-7)
