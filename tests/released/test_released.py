"""What users stored with a release still opens. Each folder here has a release's own output, cut down."""

import hashlib
import itertools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from eoslib.papers.reproduction import PAPERS
from eoslib.paths import ROOT
from eoslib.report.request import file_names
from eoslib.running.execution import execute

RELEASED = Path(__file__).parent
COPIES = sorted(RELEASED.glob("*/*.ipynb"))


@pytest.mark.full
@pytest.mark.parametrize("path", COPIES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_copied_notebook_runs_and_its_solutions_pass(path, tmp_path):
    notebook, exercises = nbformat.read(path, 4), []
    for cell, after in itertools.pairwise(notebook.cells):
        if cell.source.startswith("answer = None"):
            cell.source = (
                re.search("```python\n(.*)```", after.source, re.DOTALL)[1] + cell.source.splitlines()[-1]
            )
            exercises.append(cell.id)
    for cell in notebook.cells:  # the changelog's step for lesson 5
        cell.source = cell.source.replace("pr.state(T, P).fugacity", 'pr.state(T, P, "single").fugacity')
    nbformat.write(notebook, tmp_path / path.name)
    saves = "figure_dir" in path.read_text("utf-8")
    cells = execute(tmp_path / path.name, {"figure_dir": "figures"} if saves else {}, tmp_path).cells
    assert [cell.outputs[-1].data["text/plain"] for cell in cells if cell.id in exercises] == [
        "✓ Right."
    ] * len(exercises)
    assert path.stem != "report" or (tmp_path / "report" / "report.html").exists()
    assert "DIFFERS" not in str([cell.get("outputs") for cell in cells])
    assert len(list(tmp_path.glob("figures/*scorecard.csv"))) == saves


@pytest.mark.full
@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/answered/*")), ids=lambda path: path.stem)
def test_an_answered_problem_set_is_still_right(path, tmp_path):
    cells = [cell for cell in execute(path, {}, tmp_path).cells if cell.source.startswith("answer = ")]
    assert [cell.outputs[-1].data["text/plain"] for cell in cells] == ["✓ Right."] * 4


def columns(path):
    return pd.read_csv(path).columns.tolist()


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/scorecard.csv")), ids=lambda path: path.parent.name)
def test_the_scorecard_keeps_its_columns(path):
    assert columns(ROOT / "figures" / "scorecard.csv")[: len(columns(path))] == columns(path)


EXAMPLES = ROOT / "data" / "examples"
ROOM = "-T", "25 C", "-P", "30 atm"
MEASURED = "CH4=90.02,CO2=9.98", "-T303K", "-P100bar", "--measured", EXAMPLES / "measured.csv"
LEAN = EXAMPLES / "samples.csv", *ROOM, "--sample=lean"
REPORTS = {  # for each folder of 1c3b6b6/reports, a command that writes its tables
    "report": (EXAMPLES / "gas.csv", *ROOM),
    "measured": MEASURED,
    "wet": ("C1=80,C3=8,nC7=7,water=5", "-T30C", "-P50bar"),
    "camisea": (EXAMPLES / "gas.csv", *ROOM, "--paper=camisea"),
    "ch4_co2": (*MEASURED, "--paper=ch4_co2"),
    "low_temperature": (EXAMPLES / "gas.csv", *ROOM, "--paper=low_temperature"),
    "batch": (*LEAN, "--grid=4"),
    **{f"batch_{paper}": (*LEAN, f"--paper={paper}") for paper in PAPERS},
}


def report(*arguments):
    command = [sys.executable, "-m", "eoslib", "report", *arguments]
    subprocess.run(command, check=True, capture_output=True)


@pytest.mark.full
@pytest.mark.parametrize("kind", REPORTS)
def test_a_reports_tables_keep_their_columns_and_new_ones_go_at_the_end(kind, tmp_path):
    report(*REPORTS[kind], "--out", tmp_path)
    # Were a file missing from that list, a clash with the user's own would show only after the work.
    paper = kind.removeprefix("batch_") if kind.removeprefix("batch_") in PAPERS else ""
    written = {path.name for path in next(tmp_path.rglob("report.html")).parent.iterdir()}
    assert written <= {*file_names(paper), "report.ipynb", "report.json", "measured-input.csv"}
    for path in RELEASED.glob(f"*/reports/{kind}/*"):
        today = columns(tmp_path / path.name)
        assert today[: len(columns(path))] == columns(path), path
        if (older := RELEASED / "fdfdbda" / "report" / path.name).exists() and kind in ("report", "batch"):
            assert set(columns(older)) <= set(today), path.name


def test_a_released_reports_folder_is_ours_and_its_record_keeps_its_format(tmp_path):
    shutil.copytree(RELEASED / "1c3b6b6" / "folder", tmp_path, dirs_exist_ok=True)
    released = json.loads((tmp_path / "report.json").read_bytes())
    report("C1=90,C2=10", *ROOM, "--grid=4", "--out", tmp_path)
    record = json.loads((tmp_path / "report.json").read_bytes())
    assert list(record) == list(released) and record["format"] == 1 and len(record["fingerprint"]) == 64
    assert record["files"].keys() == released["files"].keys() - {"lump_sensitivity.csv"}
    assert record["files"] == {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest()
        for path in tmp_path.iterdir()
        if path.name != "report.json"
    }


def test_a_format_1_report_is_understood(tmp_path):
    files = {"stale.csv": b"ours", "edited.csv": b"ours"}
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    (tmp_path / "report.json").write_text(
        json.dumps({"format": 1, "fingerprint": "0" * 64, "files": digests}), "utf-8"
    )
    for name, content in (files | {"edited.csv": b"the user's"}).items():
        (tmp_path / name).write_bytes(content)
    report("C1=90,C2=10", *ROOM, "--grid=4", "--out", tmp_path)
    assert not (tmp_path / "stale.csv").exists() and (tmp_path / "edited.csv").read_bytes() == b"the user's"
    assert json.loads((tmp_path / "report.json").read_text("utf-8"))["format"] == 1
