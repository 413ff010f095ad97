"""What a report says, and how the command line copes with faults round it."""

import errno
import html
import io
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import Future

import nbformat
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

import eoslib
from eoslib.cli import batch, commands, workers
from eoslib.files.compositions import read_analyses
from eoslib.paths import ROOT
from eoslib.report.page import Link, Section, document
from eoslib.report.sections import Report
from eoslib.report.user_units import aligned
from eoslib.running.writing import publish

DEFAULTS = dict.fromkeys(["T_range", "P_range", "measured", "sample", "basis", "name"], "")
DEFAULTS |= {"grid": 6, "normalize": False, "assume": {}, "notes": None}


def report(gas, T, P, **options):
    return Report(**DEFAULTS | {"gas": gas, "T": T, "P": P} | options)


def text(section):
    return re.sub("<[^>]*>", "", section._repr_html_())


def rows(section):
    """The cells of each table's rows, by the first of them."""
    cells = (
        re.findall("<td[^>]*>(.*?)</td>", row)
        for row in re.findall("(?s)<tr>.*?</tr>", section._repr_html_())
    )
    return {html.unescape(row[0]): row[1:] for row in cells if row}


def state(*arguments):
    return CliRunner().invoke(commands, ["state", *map(str, arguments)], catch_exceptions=False).stdout


def table(*arguments):
    return pd.read_csv(io.StringIO(state(*arguments, "--csv")), keep_default_na=False)


def test_a_wet_gas_has_two_dew_points_in_the_units_typed():
    made = report("C1=88,C2=6,C3=3,nC4=2.95,H2O=0.05", "40 F", "1000 psig")
    section = made.answer()
    words, row = text(section), section.tables["answer"].iloc[0]
    dry = eoslib.Mixture({"C1": 88, "C2": 6, "C3": 3, "nC4": 2.95})
    assert row["dew_point_K"] == approx(eoslib.dew_temperature(eoslib.model("GERG-2008", dry), 6996082).T)
    assert eoslib.water_content(eoslib.model("PR", dry), row["water_dew_point_K"], 6996082) == approx(
        5e-4, rel=2e-3
    )
    shown = rows(section)
    assert shown["water dew point at 1000 psig"] == [
        f"{1.8 * row['water_dew_point_K'] - 459.67:.1f} °F",
        "PR",
    ]
    assert shown["dew point at 1000 psig"] == [f"{1.8 * row['dew_point_K'] - 459.67:.1f} °F", "GERG-2008"]
    assert "Water condenses" in words and shown["hydrates are likely"][0] == "yes"
    assert shown["the free water is ice"][:2] == [
        "no",
        "-10.0 °F to 30.0 °F",
    ]  # the grid's points below 32 °F
    page = words + "".join(
        text(part()) for part in (made.composition, made.properties, made.ranking, made.envelope)
    )
    assert not re.search(r"\d (K|bar|[kM]?Pa|atm)\b", page) and "vapor" not in page


def test_phase_behaviour_is_ranked_on_solved_dew_points(rich_gas):
    made = report(dict(zip(rich_gas.names, rich_gas.fractions)), "320 K", "40 bar")
    ranking = made.envelope().tables["phase_behaviour"].set_index("model")
    for name in ("GERG-2008", "PR", "SRK", "BWRS"):
        solved = eoslib.dew_temperature(eoslib.model(name, rich_gas), 40e5).T
        assert ranking.loc[name, "dew_point_K"] == approx(solved, abs=0.2)
    assert ranking.index[0] == "GERG-2008" and ranking.index[-1] == "vdW"


def test_impossible_measurements_are_not_used(tmp_path):
    (tmp_path / "m.csv").write_text("T (K),P (bar),density (kg/m3)\n300,50,3.4\n300,80,5.9\n", "utf-8")
    section = report("methane", "300 K", "50 bar", measured=str(tmp_path / "m.csv")).answer()
    assert (
        "cannot be of this gas" in text(section) and section.tables["answer"]["reference"][0] == "GERG-2008"
    )


def test_a_kij_reaches_the_report_and_the_state():
    gas = "C1=70,H2S=29,C6+=1"
    mixture = read_analyses(gas)[0].mixture()
    Z = eoslib.model("PR-Peneloux", mixture, kij={("C1", "H2S"): 0.2, ("C1", "C7"): 0.1}).state(400, 1e7).Z
    assert table(gas, "-T", "400K", "-P", "100bar", "--kij", "C1/H2S=0.2", "--kij", "methane,C6+=0.1")["Z"][
        0
    ] == approx(Z)
    properties = (
        report(gas, "400K", "100bar", kij={"C1/H2S": 0.2, "C1/C6+": 0.1}).properties().tables["properties"]
    )
    assert properties.set_index("model").loc["PR-Peneloux", "Z"] == approx(Z)
    for wrong, message in (
        ("C1/CO2=0.1", "not for two"),
        ("C1/H2S=8", "between -1 and 1"),
        ("C1/H2S", "Cannot read"),
    ):
        with pytest.raises(eoslib.InputError, match=message):
            state(gas, "-T", "400K", "-P", "1bar", "--kij", wrong)


def test_state_says_how_far_it_is_from_the_reference():
    lng = state("C1=92,C2=6,C3=1,N2=1", "-T", "115K", "-P", "10bar", "--model=PR")
    assert re.search(r"density \+1[12]\.\d %", lng)
    assert re.search(
        r"Joule-Thomson \S+ against -0\.03", state("hydrogen", "-T", "293.15K", "-P", "80bar", "--model=PR")
    )
    assert "reference" not in state("air", "-T", "20C", "-P", "1atm", "--model", "GERG-2008")
    assert "density" not in table("air", "-T20C", "-P1atm", "--model=PR")["versus_reference"][0]
    assert "no kij for methane/neon" in state("C1=90,neon=10", "-T", "20C", "-P", "1atm")


@pytest.mark.parametrize("gas", ["C1=99.9,benzene=0.1", "C1=99.6,C20=0.4"])
def test_a_heavy_traces_stand_in_is_not_passed_off_as_the_reference(gas):
    """As n-octane, this benzene would condense; as n-decane, this C20 would weigh 3 % of the gas less."""
    assert "does not cover" in table(gas, "-T", "10C", "-P", "50bar", "--model=PR")["versus_reference"][0]
    assert "GERG-2008 does not cover" in text(report(gas, "10C", "50bar").properties())
    assert (
        "density +"
        in table("C1=99.9,neopentane=0.1", "-T", "10C", "-P", "50bar", "--model=PR")["versus_reference"][0]
    )


def test_state_judges_the_enthalpy_departure_in_a_line_for_all_rows():
    gas = eoslib.Mixture({"C1": 90, "C2": 10})
    ours, theirs = (
        eoslib.model(name, gas).state(298.15, 50e5).residual_enthalpy for name in ("PR", "GERG-2008")
    )
    low, high = table("C1=90,C2=10", "-T", "25C", "-P", "1bar", "-P", "50bar", "--model=PR")[
        "versus_reference"
    ]
    assert "enthalpy" not in low and f"enthalpy departure {100 * (ours / theirs - 1):+.1f} %" in high
    printed = state("C1=90,C2=10", "-T", "25C", "-P", "10..90 bar step 10", "--model=PR")
    assert printed.count("enthalpy departure") == 1 and "vapor" not in printed


def test_state_does_not_quote_a_weak_reference():
    assert "weak for this gas" in table("CO2=85,CO=15", "-T", "253K", "-P", "100bar")["versus_reference"][0]


def test_one_cause_gets_one_message(tmp_path):
    rows = "".join(f"{80 + k % 3},{15 - k % 3},5\n" for k in range(20))
    (tmp_path / "many.csv").write_text(f"C1,Foozle,C2\n{rows}", "utf-8")
    result = CliRunner().invoke(commands, ["state", str(tmp_path / "many.csv"), "-T", "1C", "-P", "1bar"])
    assert result.exit_code == 1 and len(result.stderr.splitlines()) == 1
    assert "column B" in result.stderr and "Foozle" in result.stderr


def test_a_report_does_not_depend_on_deleting_the_kernels_folder(tmp_path, monkeypatch):
    def held(path, **_):
        raise PermissionError(errno.EACCES, "in use by another process", path)

    monkeypatch.setattr(batch, "execute", lambda *_, **__: nbformat.v4.new_notebook())
    monkeypatch.setattr(os, "rmdir", held)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert batch.make_report(batch.Job({}, {"a.csv": b"1"}))["a.csv"] == b"1"
    assert list(tmp_path.iterdir())  # it was left behind


def test_state_gives_a_row_for_each_point():
    rows = table("methane", "-T", "10C", "-T", "20..40 C step 10", "-P", "1bar", "-P", "60 bar absolute")
    assert rows[["T_K", "P_Pa"]].values.tolist() == [
        [T, P] for T in (283.15, 293.15, 303.15, 313.15) for P in (1e5, 6e6)
    ]
    assert rows["Z"].tolist() == approx(
        eoslib.model("GERG-2008", eoslib.Mixture({"C1": 1})).state(rows["T_K"], rows["P_Pa"]).Z
    )
    points = ROOT / "tests" / "files" / "samples" / "operating_points.csv"
    assert table(points)[["T_K", "P_Pa"]].values.tolist() == [[278.15, 70e5], [303.15, 50e5]]
    printed = state(points)
    assert "own temperature and pressure are used" in printed and re.search(
        r"\(°C\).*\nwinter +5 +70 ", printed
    )
    assert table(points, "-P", "1MPa")["P_Pa"].tolist() == [1e6, 1e6]
    with pytest.raises(eoslib.InputError, match="over the limit"):
        state("methane", "-T", "1..2 C in 1000 points", "-P", "1..2 bar in 1000 points")


def test_state_in_field_units():
    si, field = (
        table("methane", "-T", "60F", "-P", "1000psia", "--units", units).iloc[0] for units in ("si", "field")
    )
    assert [field["T_F"], field["P_psia"]] == approx([60, 1000])
    assert si["density_kg_m3"] / field["density_lb_ft3"] == approx(16.01846)
    assert si["enthalpy_J_mol"] / field["enthalpy_Btu_lbmol"] == approx(2.326)
    assert si["cp_J_molK"] / field["cp_Btu_lbmolR"] == approx(4.1868)


def test_samples_with_different_plus_fractions_are_not_mixed_up(tmp_path):
    (tmp_path / "two.csv").write_text(
        "sample,C1,C7+,C7+ MW,C7+ SG\nlight,60,40,120,0.75\nheavy,60,40,250,0.87\n", "utf-8"
    )
    for row, (M, gravity) in zip(
        table(tmp_path / "two.csv", "-T", "350K", "-P", "500bar").iloc, [(0.12, 0.75), (0.25, 0.87)]
    ):
        gas = eoslib.Mixture({"C1": 60, eoslib.PlusFraction("C7+", M, gravity): 40})
        assert row["Z"] == approx(eoslib.flash(eoslib.model("PR-Peneloux", gas), 350, 5e7).Z)


def test_a_sample_that_the_model_lacks_spares_those_of_the_same_components(tmp_path):
    (tmp_path / "three.csv").write_text("sample,C1,benzene\na,100,0\nb,98,2\nc,100,0\n", "utf-8")
    found = table(tmp_path / "three.csv", "-T400K", "-P10bar", "--model=GERG-2008")
    assert ["does not cover benzene" in error for error in found["error"]] == [False, True, False]


def test_a_users_text_stays_text_in_every_part_of_a_page():
    typed, section = '<i x="$1$">&', Section("A title")
    section.text(typed, typed)
    section.bullets([typed])
    section.show(pd.DataFrame({typed: [typed, Link(typed, typed), None]}), dash=typed)
    page = document(typed, section.html())
    assert "<i " not in page and "$1$" not in section.html() and "<title>&lt;i x=&#34;$1$" in page
    assert html.unescape(text(section)).count(typed) == repr(section).count(typed) == 7


def test_a_column_of_numbers_shares_its_decimals():
    assert aligned([228.4, 1.25, float("nan")], 4, "-") == ["228.4", "1.2", "-"]
    assert aligned([86.9, 0.15], 6, "-") == ["86.90", "0.15"]


def lock(monkeypatch, locked):
    def replace(source, target, real=os.replace):
        if locked(target):
            raise PermissionError(errno.EACCES, "in use by another process")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


def test_a_locked_file_leaves_the_earlier_files_whole(tmp_path, monkeypatch):
    publish(tmp_path, {"a": b"old", "c": b"old", "d": b"old"})
    lock(monkeypatch, lambda target: target.name == "c")
    with pytest.raises(OSError, match="Close it"):
        publish(tmp_path, dict.fromkeys("abcd", b"new"))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == dict.fromkeys("acd", b"old")


@pytest.mark.skipif(os.name != "posix", reason="reads POSIX permissions")
def test_files_are_staged_with_the_folders_usual_access(tmp_path, monkeypatch):
    (tmp_path / "usual").mkdir()
    modes = set()
    monkeypatch.setattr(
        os, "replace", lambda source, _: modes.update(p.stat().st_mode for p in source.parents[:2])
    )
    publish(tmp_path, {"a": b""})
    assert modes == {(tmp_path / "usual").stat().st_mode}


def test_a_locked_file_or_another_version_stops_no_other_sample(tmp_path, monkeypatch):
    def make_report(job):
        program = "another" if job.parameters["name"] == "stale" else batch._program()
        return {"report.html": b"", batch.MADE_BY: program.encode()}

    monkeypatch.setattr(batch, "make_report", make_report)
    lock(monkeypatch, lambda target: target.parent.name == "locked")
    jobs = {tmp_path / name: batch.Job({"name": name}, {}) for name in ("locked", "stale", "fine")}
    failures = batch.run(jobs, 1, None, publish)
    assert "Close it" in failures[tmp_path / "locked"] and "another version" in failures[tmp_path / "stale"]
    assert [path.parent.name for path in tmp_path.glob("*/report.html")] == ["fine"]


def test_waiting_ends_when_the_last_worker_has_gone(monkeypatch):
    monkeypatch.setattr(workers, "LOST_WORKERS", 0.5)
    done, never = Future(), Future()
    done.set_result(1)
    assert list(workers.finishing([done, never], alive=lambda: False)) == [done]


@pytest.mark.skipif(os.name != "posix", reason="sets a POSIX limit")
def test_fewer_jobs_run_when_few_files_may_be_open():
    code = "import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (256, 256)); import eoslib.cli.workers as w;"
    assert 1 < int(subprocess.check_output([sys.executable, "-c", code + "print(w.affordable(12))"])) < 8


def test_too_many_reports_are_refused_before_any_is_planned(tmp_path, monkeypatch):
    (tmp_path / "many.csv").write_text(
        "sample,C1,C2\n" + "".join(f"s{k},90,10\n" for k in range(5001)), "utf-8"
    )
    monkeypatch.delattr(batch.Job, "of")
    with pytest.raises(eoslib.InputError, match="5,001 reports"):
        CliRunner().invoke(
            commands, ["report", str(tmp_path / "many.csv"), "-T", "1C", "-P", "1bar"], catch_exceptions=False
        )
