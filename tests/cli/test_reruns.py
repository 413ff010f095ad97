"""Writing into a folder that is in use: none of the user's work is lost, and no stale report stays."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import pytest
from click.testing import CliRunner
from test_commands import Page, contents, run

import eoslib
from eoslib.cli import commands
from eoslib.papers.record import Record
from eoslib.papers.reproduction import save_reproduction
from eoslib.paths import ROOT

SAMPLES = "sample,C1,C2\na,90,10\nb,95,5\nc,99,1\n"
QUICK = "-P", "30bar", "--paper", "camisea"
BATCH = "report", "many.csv", *QUICK


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    (folder / "many.csv").write_text(SAMPLES, "utf-8")
    run(*BATCH, "-T25C", cwd=folder)
    return folder


@pytest.fixture
def out(finished, tmp_path, monkeypatch):
    """The folder of a batch of three reports at 25 °C."""
    monkeypatch.chdir(shutil.copytree(finished, tmp_path, dirs_exist_ok=True))
    return tmp_path / "report"


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """The message of a command that must stop before any notebook runs, and change no file."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("papermill.execute_notebook", lambda *given, **named: pytest.fail("it has started"))

    def refused(*command):
        before, result = contents(tmp_path), CliRunner().invoke(commands, command)
        assert isinstance(result.exception, eoslib.InputError) and contents(tmp_path) == before
        return str(result.exception)

    return refused


def edit(path):
    path.parent.mkdir(exist_ok=True)
    path.touch()
    path.write_bytes(path.read_bytes() + b" ")


def reports(out):
    """The sample and the temperature of each report in the folder."""
    pages = [*out.glob("report.html"), *out.glob("*/report.html")]
    inputs = (pd.read_csv(page.with_name("inputs.csv"), index_col=0) for page in pages)
    return {table["value"]["name"]: table["value"]["T"] for table in inputs}


def linked(out):
    links = [link for link in Page(out / "index.html").links if not link.startswith("data:")]
    assert all((out / link).exists() for link in links)
    return [link.split("-")[0] for link in links]


@pytest.mark.parametrize(
    "command, name",
    [
        (("report", "air", "-T25C", "-P1bar"), "report/composition.csv"),
        (("report", "air", "-T25C", "-P1bar"), "report/report.ipynb"),
        (("report", "air", "-T25C", "-P1bar"), "report/report.json"),
        (("report", "air", "-T25C", "-P1bar", "--summary-only"), "report/index.html"),
        (("report", "air", "-T25C", "-P1bar", "--paper=low_temperature"), "report/polynomials.xlsx"),
        (("reproduce",), "figures/scorecard.csv"),
        (("reproduce",), "figures/ch4_co2_liu.svg"),
    ],
)
def test_the_users_own_file_stops_a_command_before_any_work(command, name, refusal, tmp_path):
    edit(tmp_path / name)
    assert os.path.normpath(name) in refusal(*command)


@pytest.mark.parametrize("name", ["b-*/report.ipynb", "c-*/answer.csv", "index.html", "summary.csv"])
@pytest.mark.parametrize("options", [("-T25C",), ("-T30C",), ("-T30C", "--summary-only")])
def test_an_edited_file_stops_a_rerun_before_any_work(name, options, out, refusal):
    edit(path := next(out.glob(name)))
    assert str(path.relative_to(out.parent)) in refusal(*BATCH, *options)


def test_an_edit_to_a_current_report_stops_no_other_sample(out):
    edit(next(out.glob("b-*/report.ipynb")))
    next(out.glob("a-*/report.html")).unlink()
    assert "1 reports made" in run(*BATCH, "-T25C", "--sample=a", cwd=out.parent).stdout
    assert next(out.glob("b-*/report.ipynb")).read_bytes().endswith(b" ") and len(reports(out)) == 3


@pytest.mark.parametrize("row", ["b,94,6\n", "b,9,5\n", ""], ids=["changed", "faulty", "gone"])
def test_a_samples_stale_report_is_deleted_but_not_the_users_files_beside_it(row, out):
    edit(notes := next(out.glob("b-*")) / "notes.txt")
    (out.parent / "many.csv").write_text(SAMPLES.replace("b,95,5\n", row), "utf-8")
    result = run(*BATCH, "-T25C", "--summary-only", cwd=out.parent, code=int(row == "b,9,5\n"))
    assert reports(out) == {"a": "25C", "c": "25C"} and linked(out) == ["a", "c"]
    assert list(notes.parent.iterdir()) == [notes] and "1 out of date and deleted" in result.stdout


def test_a_rerun_of_one_sample_leaves_no_report_of_other_conditions(out):
    shutil.copytree(next(out.glob("a-*")), kept := out / "kept-20260101")
    run(*BATCH, "-T30C", "--sample=c", cwd=out.parent)
    assert reports(kept) == {"a": "25C"}
    shutil.rmtree(kept)
    assert reports(out) == {"c": "30C"} and linked(out) == ["c"] and len(list(out.glob("*-*"))) == 1


def test_a_batch_that_shrinks_to_one_sample_or_grows_from_one_leaves_nothing_stale(out):
    (out.parent / "many.csv").write_text("sample,C1,C2\na,90,10\n", "utf-8")
    run(*BATCH, "-T30C", cwd=out.parent)
    assert reports(out) == {"a": "30C"} and pd.read_csv(out / "summary.csv")["T_K"].tolist() == [303.15]
    (out.parent / "many.csv").write_text(SAMPLES, "utf-8")
    run(*BATCH, "-T25C", "--summary-only", cwd=out.parent)
    assert reports(out) == {}


@pytest.mark.parametrize(
    "options, cause",
    [(("--paper=low_temperature", "--model=PRR", "--sample=a"), "PRR"), (("--assume=C2=Foo",), "Foo")],
)
def test_a_mistyped_option_that_fails_every_sample_costs_no_report(options, cause, out):
    before = contents(out)
    assert cause in run(*BATCH, "-T25C", *options, cwd=out.parent, code=1).stderr and contents(out) == before


def test_a_report_on_another_gas_leaves_a_batch_alone(out):
    before = contents(out)
    run("report", "air", "-T30C", *QUICK, cwd=out.parent)
    assert before.items() < contents(out).items()


@pytest.mark.full
@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_a_rerun_that_is_cut_short_leaves_nothing_stale_and_can_go_on(ending, out):
    record = next(out.glob("a-*/report.json"))
    old = record.read_bytes()

    def is_remade():
        with suppress(FileNotFoundError):
            return record.read_bytes() != old

    with subprocess.Popen(
        [sys.executable, "-m", "eoslib", *BATCH, "-T30C"], stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and not is_remade():
            time.sleep(0.1)
        process.send_signal(getattr(signal, ending))
    assert set(reports(out).values()) <= {"30C"}
    assert ending == "SIGKILL" or "at 30.0 °C" in Page(out / "index.html").text
    assert not (out / "index.html").exists() or set(linked(out)) <= reports(out).keys()
    run(*BATCH, "-T30C", cwd=out.parent)
    assert reports(out) == dict.fromkeys("abc", "30C") and linked(out) == ["a", "b", "c"]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    shutil.copytree(ROOT / "data" / "examples", tmp_path / "home")
    options = "--out=~/x", "--measured=~/measured.csv", "--summary-only"
    run("report", "~/gas.csv", "-T25C", "-P30bar", *options, cwd=tmp_path)
    Record("paper", "~/y").table("table", pd.DataFrame({"a": [1]}))
    assert (tmp_path / "home/x/index.html").exists() and (tmp_path / "home/y/paper_table.csv").exists()


def test_a_notebooks_figure_dir_spares_an_edited_figure(tmp_path):
    for paper in ("camisea", "ch4_co2"):
        Record(paper, str(tmp_path)).write({"scorecard.csv": b"first"})
    Record("ch4_co2", str(tmp_path)).write({"scorecard.csv": b"second"})
    edit(tmp_path / "camisea_scorecard.csv")
    with pytest.raises(eoslib.InputError, match="camisea_scorecard"):
        Record("camisea", str(tmp_path)).write({"scorecard.csv": b"second"})
    with pytest.raises(eoslib.InputError, match="camisea_scorecard"):
        save_reproduction("camisea", str(tmp_path))
    assert [path.read_bytes() for path in sorted(tmp_path.glob("*.csv"))] == [b"first ", b"second"]


def test_reproduce_replaces_a_clones_figures_until_one_is_edited(tmp_path, monkeypatch, refusal):
    figures = shutil.copytree(ROOT / "figures", tmp_path / "figures")
    for path in (*figures.glob("*.svg"), *figures.glob("*.csv"), *figures.glob("*.json")):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))  # as git may check them out

    def files(paper, **_):
        return {
            f"{paper}_errors.svg": b"new",
            f"{paper}_scorecard.csv": (figures / "scorecard.csv").read_bytes(),
        }

    with monkeypatch.context() as patch:
        patch.setattr("eoslib.papers.reproduction.reproduction_files", files)
        eoslib.papers.reproduction.reproduce(figures)
    assert (figures / "camisea_errors.svg").read_bytes() == b"new"
    edit(figures / "camisea_errors.svg")
    assert "camisea_errors.svg" in refusal("reproduce")
