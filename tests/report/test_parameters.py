"""A report's notebook run by itself, with parameters as papermill hands them over."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from eoslib import InputError
from eoslib.paths import DATA, NOTEBOOKS
from eoslib.report.document import Document

DEFAULTS = {"gas": "methane", "T": "300 K", "P": "50 bar", "sample": "", "basis": "", "name": ""}
DEFAULTS |= {"normalize": False, "assume": {}, "notes": None}


def document(**parameters):
    return Document(**DEFAULTS | parameters)


@pytest.fixture
def home(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    return shutil.copytree(DATA / "examples", tmp_path / "home")


@pytest.fixture
def wells(tmp_path):
    names = "1.1", "1.10", "2.50", "007", "8", "08", "9", "9.0", "1E3"
    (tmp_path / "wells.csv").write_text("sample,C1,C2\n" + "".join(f"{n},90,10\n" for n in names), "utf-8")
    return str(tmp_path / "wells.csv")


@pytest.mark.parametrize(
    "given, meant", [(2.5, "2.50"), (7, "007"), (9, "9"), (1e3, "1E3"), ("1.10", "1.10")]
)
def test_a_samples_name_that_became_a_number_is_found(given, meant, wells):
    assert document(gas=wells, sample=given).analysis.name == meant


@pytest.mark.parametrize("given, both", [(1.1, "1.1 or 1.10"), (8, "8 or 08")])
def test_a_number_that_could_be_two_samples_gets_a_question(given, both, wells):
    with pytest.raises(InputError, match=f"{both}.* -r "):
        document(gas=wells, sample=given)


@pytest.mark.parametrize("name", ["name", "sheet", "column", "measured_sheet"])
def test_text_that_may_have_lost_its_zeros_gets_a_question(name):
    with pytest.raises(InputError, match=f"`{name}` must be text.* -r "):
        document(**{name: 1.1})


@pytest.mark.parametrize(
    "given",
    [
        ("0 C", "50 C"),
        ["0 C", "50 C"],
        "('0 C', '50 C')",
        "(0 C, 50 C)",
        "(0,50) C",
        "[0,50] C",
        "(0, '50 C',)",
    ],
    ids=str,
)
def test_a_range_may_be_a_tuple_or_a_list(given):
    assert document(T_range=given).conditions.T_range == approx((273.15, 323.15))


@pytest.mark.parametrize("given", [(250, 350), "(250, 350)", "(250,350)"], ids=str)
def test_a_pair_without_a_unit_is_asked_for_one(given):
    with pytest.raises(InputError, match="has no unit"):
        document(T_range=given)


def test_a_tilde_is_the_home_folder(home):
    assert "ethane" in document(gas="~/gas.csv").gas.names
    assert document(gas="CH4=90.02,CO2=9.98", measured="~/measured.csv").measurements
    document().write("~/x", "a test")
    assert (home / "x" / "report.html").exists()


def papermill(notebook, *arguments, cwd):
    command = [sys.executable, "-m", "papermill", notebook, "run.ipynb", "--execution-timeout", "300"]
    return subprocess.run([*command, *arguments], cwd=cwd, capture_output=True, encoding="utf-8")


@pytest.mark.full
def test_plain_papermill_replaces_its_own_files_and_stops_at_an_edited_one(wells, tmp_path):
    def report(sample):
        given = (
            "-p",
            "gas",
            wells,
            "-p",
            "sample",
            sample,
            "-p",
            "T_range",
            "('0 C', '50 C')",
            "-p",
            "grid",
            "4",
        )
        return papermill(NOTEBOOKS / "report.ipynb", *given, cwd=tmp_path)

    for sample in ("007", "2.50"):
        assert report(sample).returncode == 0
        assert pd.read_csv(tmp_path / "report/inputs.csv", index_col=0)["value"]["sample"] == sample
    assert "1.1 or 1.10" in report("1.10").stderr
    (tmp_path / "report/composition.csv").write_bytes(b"mine")
    message = report("007").stderr
    assert "In [3]" in message and "composition.csv" in message  # the first cell after the parameters
    assert (tmp_path / "report/composition.csv").read_bytes() == b"mine"


@pytest.mark.full
def test_a_reports_own_notebook_can_be_run_where_it_lies(tmp_path):
    command = [
        sys.executable,
        "-m",
        "eoslib",
        "report",
        "air",
        "-T25C",
        "-P1bar",
        "--grid=4",
        "--out",
        tmp_path,
    ]
    subprocess.run(command, check=True, capture_output=True)
    assert papermill("report.ipynb", cwd=tmp_path).returncode == 0 and (tmp_path / "report.ipynb").exists()
    assert b"Wrote" in subprocess.check_output(command)
