import io
import os
import signal
import subprocess
import sys
import time
from html.parser import HTMLParser

import nbformat
import pandas as pd
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from eoslib.cli import commands
from eoslib.paths import DATA, NOTEBOOKS
from eoslib.running.writing import folder_name

STATE = "-T", "25 C", "-P", "30 atm"
QUICK = *STATE, "--grid", "6"
HOSTILE = "=<script>alert(1)</script> $x^$ {{7*7}} \"');print(1)# ../../up"


def run(*arguments, cwd, code=0):
    result = subprocess.run(
        [sys.executable, "-m", "eoslib", *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert result.returncode == code and "Traceback" not in result.stderr, result.stderr
    return result


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("name", ["PR", "GERG-2008", "Lee-Kesler"])
def test_state_matches_the_library_for_each_sample(name, tmp_path):
    (tmp_path / "many.csv").write_text("sample,C1,C3\nlean,98,2\nbad,50,2\nwet,60,40\n@odd,90,10\n", "utf-8")
    result = run(
        "state", "many.csv", "-T", "270K", "-P", "29barg", "--model", name, "--csv", cwd=tmp_path, code=1
    )
    table = pd.read_csv(io.StringIO(result.stdout), index_col="sample")
    assert table.index.tolist() == ["lean", "bad", "wet", "'@odd"] and "bad: row 3" in result.stderr
    for sample, x in (("lean", 0.98), ("'@odd", 0.9)):
        expected = eoslib.model(name, eoslib.Mixture({"C1": x, "C3": 1 - x})).state(270, 3001325)
        assert table.loc[sample, ["density_kg_m3", "enthalpy_J_mol"]].tolist() == approx(
            [expected.density, expected.enthalpy]
        )
    assert table.loc["wet", "phase"] == "two-phase" and pd.isna(table.loc["wet", "Z"]) == (
        name == "Lee-Kesler"
    )
    assert "101.325 kPa" in table.loc["lean", "notes"]


def test_state_of_a_typed_gas_states_its_assumptions(tmp_path):
    text = run("state", "C1=90,C2=9,C6+=1", "-T", "-10C", "-P", "725psig", cwd=tmp_path).stdout
    assert "two-phase" in text and "C6+ is taken as n-heptane" in text and "101.325 kPa" in text


def test_state_answers_in_the_units_of_the_files_own_point(tmp_path):
    (tmp_path / "gas.csv").write_text(
        "Stream,Units,feed\nTemperature,F,77\nPressure,psia,800\nC1,mol %,90\nC2,mol %,10\n", "utf-8"
    )
    text = run("state", "gas.csv", cwd=tmp_path).stdout
    assert "(°F)" in text and "(psia)" in text and " 77 " in text and " 800 " in text


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["state", "C1=100", "-T", "300", "-P", "1bar"], "ambiguous"),
        (["state", "missing.csv", *STATE], "Cannot open"),
        (["state", "C1=100", *STATE, "--model", "PRR"], "Nearest names: PR"),
        (["report", "C1=100", *STATE, "--grid", "5000"], "from 2 to 200"),
        (["report", "C1=100", *STATE, "--T-range", "50 C to 0 C"], "low to high"),
        (["report", "C1=100", *STATE, "--measured", "missing.csv"], "Cannot open"),
        (["report", DATA / "examples" / "samples.csv", *STATE, "--sample", "rick"], "Nearest names: rich"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(arguments, message, tmp_path):
    result = run(*arguments, cwd=tmp_path, code=1)
    assert message in result.stderr and len(result.stderr.splitlines()) == 1 and not list(tmp_path.iterdir())


def test_report(tmp_path):
    gas, out = DATA / "examples" / "gas.csv", tmp_path / "out"
    result = run(
        "report",
        gas,
        *QUICK,
        "--T-range",
        "0..60 C",
        "--P-range",
        "10 bar to 80 bar",
        "--out",
        out,
        cwd=tmp_path,
    )
    page, ranking = Page(out / "report.html"), pd.read_csv(out / "ranking.csv", index_col="model")
    T, P = [[273.15 + 12 * k] for k in range(6)], [1e6 + 14e5 * k for k in range(6)]
    expected = eoslib.compare(eoslib.read_composition(gas), T, P)
    assert ranking["density_error_pct"].to_dict() == approx(expected["density_error_pct"].to_dict())
    assert page.text.index("Use SRK-Peneloux.") < page.text.index("The composition") and result.stderr == ""
    assert (
        result.stdout.startswith("Use SRK-Peneloux. Its density") and "C6+ is taken as n-heptane" in page.text
    )
    assert pd.read_csv(out / "lump_sensitivity.csv")["dew point (K)"].diff().min() > 5
    assert len(page.links) == 4 and all(link.startswith("data:") for link in page.links)
    assert "script" not in page.tags and "import " not in page.text
    assert all(
        cell.execution_count
        for cell in nbformat.read(out / "report.ipynb", 4).cells
        if cell.cell_type == "code"
    )

    before = contents(out)  # a run that fails inside the notebook
    result = run(
        "report",
        gas,
        *QUICK,
        "--measured",
        DATA / "measurements" / "co2_ch4_density_liu2017.csv",
        "--out",
        out,
        cwd=tmp_path,
        code=1,
    )
    assert "No measurement is of this gas" in result.stderr and contents(out) == before


def test_report_against_measurements(tmp_path):
    run(
        "report",
        "CH4=90.02,CO2=9.98",
        *QUICK,
        "--measured",
        DATA / "measurements" / "co2_ch4_density_liu2017.csv",
        cwd=tmp_path,
    )
    ranking = pd.read_csv(tmp_path / "report" / "ranking_measured.csv")
    assert (ranking["model"][0], ranking["points"][0]) == ("GERG-2008", 50)
    assert "221 measurements of other compositions" in Page(tmp_path / "report" / "report.html").text
    run("report", "CH4=90.02,CO2=9.98", *QUICK, cwd=tmp_path)
    assert not (tmp_path / "report" / "ranking_measured.csv").exists()


@pytest.mark.parametrize(
    "gas, state, words",
    [
        ("C1=90,neopentane=10", STATE, "GERG-2008 does not cover neopentane"),
        ("C1=50,C5=50", STATE, "condenses at the operating point"),
        ("C1=100", ("-T", "120K", "-P", "30bar"), "is liquid"),
        ("H2=60,C1=39.5,H2O=0.5", STATE, "Water condenses at the operating point"),
    ],
)
def test_awkward_gases_still_get_a_report(gas, state, words, tmp_path):
    run("report", gas, *state, "--grid", "6", cwd=tmp_path)
    assert words in Page(tmp_path / "report" / "report.html").text


def test_batch_keeps_text_as_text_and_skips_what_is_done(tmp_path):
    def write(ethane):
        rows = [[HOSTILE, 90, 10], ["bad", 10, 10], ["B", 100 - ethane, ethane]]
        pd.DataFrame(rows, columns=["sample", "C1", "C2"]).to_csv(tmp_path / "many.csv", index=False)

    write(5)
    result = run("report", "many.csv", *QUICK, "--jobs", "2", cwd=tmp_path, code=1)
    summary = pd.read_csv(tmp_path / "report" / "summary.csv")
    assert summary["sample"].tolist() == [f"'{HOSTILE}", "bad", "B"] and "sum to 20" in summary["error"][1]
    assert "2 reports made" in result.stdout and summary["best_model"].notna().tolist() == [True, False, True]
    page = Page(tmp_path / "report" / summary["report"][0])
    assert HOSTILE in page.text and "script" not in page.tags
    assert {path.name for path in tmp_path.iterdir()} == {"many.csv", "report"}

    assert "0 reports made, 2 already" in run("report", "many.csv", *QUICK, cwd=tmp_path, code=1).stdout
    write(6)
    assert "1 reports made, 1 already" in run("report", "many.csv", *QUICK, cwd=tmp_path, code=1).stdout
    (tmp_path / "report" / summary["report"][2]).unlink()
    assert "1 reports made" in run("report", "many.csv", *QUICK, "--sample", "B", cwd=tmp_path).stdout


@pytest.mark.full
def test_each_row_of_a_batch_agrees_with_its_report_and_the_index_lists_faults_first(tmp_path):
    # The second lies between PR's dew point and GERG-2008's, and the third is too sour for GERG-2008 to judge.
    edge = eoslib.Mixture({"C1": 97, "nC5": 3})
    T = sum(eoslib.dew_temperature(eoslib.model(name, edge), 50e5).T for name in ("PR", "GERG-2008")) / 2
    rows = [
        "sample,C1,nC5,H2S,water",
        "<i>lean</i>,100,0,0,0",
        "edge,97,3,0,0",
        "sour,70,0,30,0",
        "wet,99.8,0,0,0.2",
    ]
    (tmp_path / "many.csv").write_text("\n".join(rows), "utf-8")
    command = "report", "many.csv", "-T", f"{1.8 * T - 459.67:.3f} F", "-P", "725.19 psia", "--grid", 4
    run(*command, "--summary-only", cwd=tmp_path)
    before = pd.read_csv(tmp_path / "report" / "summary.csv")
    run(*command, "-j2", cwd=tmp_path)
    summary = pd.read_csv(tmp_path / "report" / "summary.csv")
    assert summary["phase"].tolist() == before["phase"].tolist()
    assert summary["phases_by"].tolist() == ["GERG-2008", "GERG-2008", "PR", "GERG-2008"]
    assert summary["phase"][1] != eoslib.flash(eoslib.model("PR", edge), T, 50e5).phase
    for row in summary.itertuples():
        page = tmp_path / "report" / row.report
        is_split = row.phase == "two-phase" and not row.water_fraction
        assert f"psia it is {'two-phase' if is_split else 'a vapour'}" in Page(page).text
        assert ("Water condenses" in Page(page).text) == (row.water_fraction > 0)
        properties = pd.read_csv(page.with_name("properties.csv"), index_col="model")
        assert row.density_kg_m3 == approx(properties.loc[row.model, "density (kg/m³)"], rel=1e-6)
        assert row.model == "GERG-2008"

    (tmp_path / "many.csv").write_text("\n".join(rows).replace("70,0,30", "7,0,30"), "utf-8")
    for _ in range(2):
        run(*command, cwd=tmp_path, code=1)
    index = Page(tmp_path / "report" / "index.html")
    assert index.text.index("sour: row 4") < index.text.index("<i>lean</i>") and "i" not in index.tags
    assert index.links[2:] == summary["report"].drop(2).tolist()
    assert all(words in index.text for words in ("dew point (°F)", "density (lb/ft³)", "vapour + water"))
    assert not (tmp_path / "report" / summary["report"][2]).parent.exists()


def test_a_report_may_lie_in_a_folder_that_has_the_gass_name(tmp_path):
    results = [run("report", "air", *QUICK, "--out", "air", cwd=tmp_path).stdout for _ in range(2)]
    assert "Wrote" in results[0] and "Already up to date" in results[1]


@pytest.mark.parametrize("command", [("report", "air", *STATE), ("reproduce",)])
def test_a_folder_that_cannot_be_written_is_refused_before_any_work(command, tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # unlike a read-only folder, this stops root too
    monkeypatch.setattr("papermill.execute_notebook", lambda *given, **named: pytest.fail("it has started"))
    result = CliRunner().invoke(commands, [*command, "--out", str(tmp_path / "file" / "out")])
    assert isinstance(result.exception, eoslib.InputError) and "Cannot write in" in str(result.exception)


def test_state_prints_each_note_whole(tmp_path):
    (tmp_path / "gas.csv").write_text("component,mol %\nC1,90\nC2,10\n\nMol. Wt. of sample,17.4\n", "utf-8")
    assert "(Mol. Wt. of sample).\n" in run("state", "gas.csv", *STATE, cwd=tmp_path).stdout


def test_a_ranking_that_includes_a_liquid_says_so_and_sets_apart_what_cannot_be_used(tmp_path):
    window = "--T-range", "120..260 K", "--P-range", "1..8 bar"
    run("report", "C1=92,N2=8", "-T", "130K", "-P", "1.1bar", *window, cwd=tmp_path)
    text, ranking = Page(tmp_path / "report/report.html").text, pd.read_csv(tmp_path / "report/ranking.csv")
    assert "of which 22 are liquid" in text and "density of the gas alone, mean" in text
    pr = ranking.set_index("model").loc["PR"]
    assert (pr["density_worst_pct"], pr["own_phase_worst_pct"]) == approx((12.3, 0.8), abs=0.05)
    assert "SRK-Peneloux1 =" in text and "BWR (our fit)–" in text  # it has no place


@pytest.mark.full
def test_batch_on_a_dask_cluster(tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        run(
            "report",
            DATA / "examples" / "samples.csv",
            *QUICK,
            "--scheduler",
            cluster.scheduler_address,
            cwd=tmp_path,
        )
        assert cluster.scheduler.n_tasks == 3
    assert len(list(tmp_path.glob("report/*/report.html"))) == 3


@pytest.mark.full
@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_an_interrupted_run_leaves_earlier_output_whole(tmp_path):
    command = ["report", str(DATA / "examples" / "samples.csv"), *STATE, "--sample", "lean"]
    run(*command, "--grid", "5", cwd=tmp_path)
    before = contents(tmp_path)
    with subprocess.Popen(
        [sys.executable, "-m", "eoslib", *command, "--sample", "rich"], cwd=tmp_path, stderr=subprocess.PIPE
    ) as process:
        process.stderr.read(5)  # the progress bar has appeared
        time.sleep(0.2)  # an old tqdm complains if it is interrupted while it is being built
        process.send_signal(signal.SIGTERM)
        message = process.communicate(timeout=120)[1].decode(errors="replace")
    assert process.returncode == 130 and "Interrupted" in message and "Traceback" not in message
    assert contents(tmp_path) == before


def test_plain_papermill(tmp_path):
    def papermill(*arguments):
        command = [
            sys.executable,
            "-m",
            "papermill",
            str(NOTEBOOKS / "report.ipynb"),
            "run.ipynb",
            "--execution-timeout",
            "300",
        ]
        return subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, encoding="utf-8")

    (tmp_path / "gas.yaml").write_text(
        "gas: {C1: 90, CO2: 10}\nP: 5e6 Pa\nT_range: [250 K, 350 K]\n", "utf-8"
    )
    result = papermill("-f", "gas.yaml", "-p", "grid", "5", "-p", "out", "here")
    assert result.returncode == 0 and "unknown parameter" not in result.stderr
    assert "250.0 to 350.0 K" in Page(tmp_path / "here" / "report.html").text
    assert "Unknown parameter 'Trange'. Nearest names: T_range" in papermill("-p", "Trange", "1").stderr


def test_init_overwrites_nothing(tmp_path):
    run("init", "course", cwd=tmp_path)
    lesson, example = tmp_path / "course/notebooks/01_primer.ipynb", tmp_path / "course/data/examples/gas.csv"
    lesson.write_text("my answers", "utf-8")
    example.unlink()
    assert "Copied 1 files" in run("init", "course", cwd=tmp_path).stdout
    assert lesson.read_text("utf-8") == "my answers" and example.exists()


def test_folder_names_are_plain_and_distinct():
    names = [folder_name(name) for name in ("a/b", "a b", "A B", "..", "CON", "скважина 1", "x" * 999)]
    assert len({name.casefold() for name in names}) == 7
    assert all(name.replace("-", "").isalnum() and len(name) < 60 for name in names)


def test_pointing_into_a_file_of_measurements(tmp_path):
    rows = ["sample,T (K),P (bar),density A (kg/m3),Z", "x,300,50,1,0.9"]
    rows += [f"y,300,{P},1,{PropsSI('Z', 'T', 300, 'P', 1e5 * P, 'Methane')}" for P in (50, 100)]
    (tmp_path / "m.csv").write_text("\n".join(rows), "utf-8")
    run("report", "methane", *QUICK, "--measured", "m.csv", "--column", "Z", "--sample", "y", cwd=tmp_path)
    ranking = pd.read_csv(tmp_path / "report" / "ranking_measured.csv")
    assert (ranking["model"][0], ranking["points"][0]) == ("GERG-2008", 2)


def test_samples_that_fail_alike_share_one_message(tmp_path):
    rows = "sample,C1,C2", "a,90,10", "b,50,10", "c,40,10", "d,90,oops", "e,80,20", ",60,10"
    (tmp_path / "many.csv").write_text("\n".join(rows), "utf-8")
    first, second, _ = run("state", "many.csv", *STATE, cwd=tmp_path, code=1).stderr.splitlines()
    assert first.startswith("b: row 3: the amounts sum to 60,") and first.endswith(
        "Likewise 2 more: c, row 7."
    )
    assert second.startswith("d: row 5, column C: C2 is 'oops'") and "Likewise" not in second


def test_a_sample_that_is_called_by_its_row_is_named_once(tmp_path):
    (tmp_path / "many.csv").write_text("C1,C2\n90,10\n50,10\n80,20\n", "utf-8")
    assert run("state", "many.csv", *STATE, cwd=tmp_path, code=1).stderr.startswith("row 3: the amounts sum")
