"""With no model named, each number is by the most accurate one, and the output says which."""

import io

import pandas as pd
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from eoslib.cli import commands
from eoslib.comparison.reference import reference_model
from eoslib.paths import DATA

LNG = "HEOS::Methane[0.92]&Ethane[0.05]&Propane[0.02]&Nitrogen[0.01]"


def run(*words):
    return CliRunner().invoke(commands, list(map(str, words)), catch_exceptions=False)


def rows(*words):
    return pd.read_csv(io.StringIO(run("state", *words, "--csv").stdout))


@pytest.mark.parametrize(
    "gas, T, P, fluid, name, tolerance",
    [
        ("C1=92,C2=5,C3=2,N2=1", 110, 3e5, LNG, "GERG-2008", 1e-3),
        ("CO2", 308.15, 100e5, "CO2", "GERG-2008", 1e-3),
        ("H2", 288.15, 700e5, "Hydrogen", "GERG-2008", 1e-3),
        ("H2", 288.15, 900e5, "Hydrogen", "GERG-2008", 2e-3),
        ("CO2=98,H2=2", 330, 200e5, "HEOS::CO2[0.98]&Hydrogen[0.02]", "GERG-2008", 5e-3),
        ("C1=99.7,benzene=0.3", 400, 1e5, "PR::Methane[0.997]&Benzene[0.003]", "GERG-2008", 1e-3),
        ("propylene", 250, 20e5, "Propylene", "PR-Peneloux", 0.02),
    ],
)
def test_state_has_coolprops_density(gas, T, P, fluid, name, tolerance):
    point = gas, "-T", f"{T}K", "-P", f"{P}Pa"
    (row,) = rows(*point).itertuples()
    assert row.density_kg_m3 == approx(PropsSI("D", "T", T, "P", P, fluid), rel=tolerance)
    assert row.model == name and f"Calculated with {name}." in run("state", *point).stdout


def test_a_named_model_is_used_as_named():
    (row,) = rows("C1=92,C2=5,C3=2,N2=1", "-T110K", "-P3bar", "--model", "PR").itertuples()
    assert row.model == "PR" and row.density_kg_m3 > 1.1 * PropsSI("D", "T", 110, "P", 3e5, LNG)


def test_a_split_that_the_reference_is_weak_at_is_by_a_cubic_and_each_row_says_so():
    point = "C1=80,C3=8,nC7=7,water=5", "-T30C", "-T200C", "-P50bar"
    table, printed = rows(*point), run("state", *point).stdout
    assert table["model"].tolist() == ["PR-Peneloux", "GERG-2008"] and "three-phase" in printed
    assert table.loc[0, ["vapor_fraction", "water_fraction"]].tolist() == approx([0.840, 0.049], abs=1e-3)
    assert all(any(line.endswith(name) for line in printed.splitlines()) for name in table["model"])


def test_a_frozen_row_has_no_numbers_and_spares_the_others():
    table = rows("CO2", "-T-70C", "-T20C", "-P10bar")
    assert "frozen solid" in table["error"][0] and table["density_kg_m3"].isna().tolist() == [True, False]


def test_a_batchs_index_is_by_the_same_default(tmp_path):
    (tmp_path / "two.csv").write_text("sample,C1,C2,C3,N2\nLNG,92,5,2,1\nmethane,100,0,0,0\n", "utf-8")
    for paper in ([], ["--paper=ch4_co2"]):
        run(
            "report",
            tmp_path / "two.csv",
            "-T110K",
            "-P3bar",
            "--summary-only",
            "--out",
            tmp_path / "out",
            *paper,
        )
        densities = [PropsSI("D", "T", 110, "P", 3e5, fluid) for fluid in (LNG, "Methane")]
        assert pd.read_csv(tmp_path / "out" / "summary.csv")["density_kg_m3"].tolist() == approx(
            densities, rel=1e-3
        )
        assert "GERG-2008" in (tmp_path / "out" / "index.html").read_text("utf-8")


@pytest.mark.parametrize("paper", [[], ["--paper=ch4_co2"]])
def test_a_weakness_in_dew_points_does_not_excuse_another_gass_densities(paper, tmp_path):
    measured = "--measured", DATA / "examples" / "measured.csv"
    said = run("report", "C1=68,CO2=31.9,C6+=0.1", "-T30C", "-P60barg", *measured, "--out", tmp_path, *paper)
    assert "Your measurements cannot be of" in " ".join(said.stdout.split())


def test_where_no_candidate_is_good_the_answer_says_so_first(tmp_path):
    said = run("report", "CO2=96,N2=2,H2=0.75,Ar=0.5,CH4=0.75", "-T10C", "-P90bar", "--out", tmp_path).stdout
    assert said.startswith("No candidate is good here: use GERG-2008.")
    assert pd.read_csv(tmp_path / "answer.csv")["best_model"][0] == "GERG-2008"


def test_a_trace_keeps_its_own_mass_under_a_stand_in(tmp_path):
    """Toluene is a fifth of this hydrogen's mass. At 1 bar CoolProp's cubic is as good as exact."""
    path = tmp_path / "gases.csv"
    path.write_text("sample,H2,toluene\nlean,99.9,0.1\nrich,99.5,0.5", "utf-8")
    for row, x in zip(rows(path, "-T", "400K", "-P", "1bar").itertuples(), (0.001, 0.005)):
        fluid = f"PR::Hydrogen[{1 - x}]&Toluene[{x}]"
        density, sound = (PropsSI(key, "T", 400, "P", 1e5, fluid) for key in "DA")
        assert row.model == "GERG-2008" and row.density_kg_m3 == approx(density, rel=1e-3)
        assert row.speed_of_sound_m_s == approx(sound, rel=1e-2)
    covered = reference_model(eoslib.Mixture("H2=99.5,toluene=0.5"))[0]
    assert eoslib.fit_isobar(covered, 1e5, (390, 410))("density", 400) == approx(density, rel=1e-3)
