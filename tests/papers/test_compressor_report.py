"""The low-temperature report on the user's own compressor."""

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.constants import pound
from test_commands import Page, run

import eoslib
from benchmarks.interactive import run_method
from eoslib.files.units import read_flow

OLD_COLUMNS = "calculated_with outlet_T_K isentropic_head_J_kg inlet_T_K inlet_P_Pa outlet_P_Pa efficiency"
REPORT = "report", "-T", "300K", "-P", "20bar"


def by_coolprop(fluid, T, P, P_out, efficiency):
    """The outlet temperature, and the work per kilogram."""
    h, s = (PropsSI(key, "T", T, "P", P, fluid) for key in "HS")
    work = (PropsSI("H", "P", P_out, "S", s, fluid) - h) / efficiency
    return PropsSI("T", "P", P_out, "H", h + work, fluid), work


def compressor(**parameters):
    step = run_method("low_temperature", **parameters)["case"].sections["A compressor"]
    return step, step.tables["compressor"].set_index("calculated_with")


def test_each_equation_gives_a_power_and_an_outlet_temperature():
    duty = {"outlet_P": "99 barg", "efficiency": "0.78", "flow": "12 kg/s"}
    step, table = compressor(T="300 K", P="30 bar", T_range="280..430 K", P_range="20..110 bar", **duty)
    T, work = by_coolprop("Methane", 300, 30e5, 100.01325e5, 0.78)
    assert len(table) == 6 and list(step.tables["compressor"])[:7] == OLD_COLUMNS.split()
    for label, row in table.iterrows():
        tolerance = 5e-4 if "GERG-2008" in label else 0.02
        assert [row["outlet_T_K"], row["power_W"]] == approx([T, 12 * work], rel=tolerance), label
    assert "isentropic efficiency of 78 %" in repr(step) and "P-h chart of methane" in step.html()


def test_with_no_options_there_is_no_power_and_no_chart():
    step, table = compressor()
    assert table["power_W"].isna().all() and not step.findings and "<img" not in step.html()


def test_a_flow_alone_is_given_to_the_example_and_a_wet_gas_has_no_chart():
    step, table = compressor(gas="C1=99.95,water=0.05", T="40 C", P="10 bar", flow="3.6 kmol/h")
    assert table["mass_flow_kg_s"].to_numpy() == approx(0.016044, rel=1e-3) and table.notna().all(axis=None)
    assert "an example" in step.findings[0][1] and "There is no P-h chart. " in repr(step)


def test_an_equation_that_finds_liquid_at_the_inlet_gives_no_pumps_power():
    """The inlet is a vapour by the reference, but just past the dew point by PR."""
    propane = eoslib.Mixture("propane")
    ours, true = (eoslib.dew_pressure(eoslib.model(name, propane), 280).P for name in ("PR", "GERG-2008"))
    assert ours < true
    duty = {"P": f"{(ours + true) / 2} Pa", "outlet_P": "8 bar", "flow": "1 kg/s"}
    _, table = compressor(gas="propane", T="280 K", model="PR", **duty)
    assert table["power_W"][["PR", "polynomials, fitted to PR"]].isna().all()
    assert table["power_W"]["GERG-2008"] > 3000


def test_liquid_at_the_inlet_is_refused():
    with pytest.raises(eoslib.NoSolutionError, match="liquid at the inlet"):
        run_method("low_temperature", gas="propane", T="250 K", P="10 bar", outlet_P="20 bar")


@pytest.mark.parametrize(
    "text, kilograms",
    [
        ("1,5 kg/s", 1.5),
        ("86.4 t/d", 1),
        ("3600 LB/HR", pound),
        ("60 lb-mol/min", 20 * pound),
        ("50mol/s", 1),
    ],
)
def test_a_flow_is_by_mass_or_by_moles(text, kilograms):
    assert read_flow(text).by_mass(0.020) == approx(kilograms)


@pytest.mark.parametrize(
    "text", [12, "kg/s", "0 kg/s", "-1 kg/s", "1e999 kg/s", "5 kg", "5 ton/h", "9 Nm3/h"]
)
def test_any_other_flow_is_refused(text):
    with pytest.raises(eoslib.InputError, match="mass or moles"):
        read_flow(text)


@pytest.mark.parametrize(
    "options, words",
    [
        ("--paper low_temperature --efficiency 78", "percentage, so write 0.78"),
        ("--paper low_temperature --efficiency 0", "above 0"),
        ("--paper low_temperature --outlet-P 2MPa", "must be above the inlet's"),
        ("--paper low_temperature --flow 12", "mass or moles"),
        ("--paper camisea --outlet-P 40bar", "--outlet-P has no use here"),
        ("--flow 12kg/s", "It is for --paper low_temperature"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(options, words, tmp_path):
    assert words in run(*REPORT, "air", *options.split(), cwd=tmp_path, code=1).stderr
    assert not list(tmp_path.iterdir())


def test_a_batch_lists_each_power_and_each_sample_that_is_liquid(tmp_path):
    (tmp_path / "two.csv").write_text("sample,C1,C3\ngas,100,0\nLPG,0,100\n", "utf-8")
    options = "--paper", "low_temperature", "--outlet-P", "40bar", "--efficiency", "0.78", "--flow", "12 kg/s"
    run(*REPORT, "two.csv", *options, cwd=tmp_path, code=1)
    summary = pd.read_csv(tmp_path / "report" / "summary.csv")
    T, work = by_coolprop("Methane", 300, 20e5, 40e5, 0.78)
    found = summary.loc[0, ["compressor_outlet_T_K", "compressor_power_kW"]].tolist()
    assert found == approx([T, 12 * work / 1e3], rel=5e-4) and "liquid at the inlet" in summary["error"][1]
    assert "power (kW)" in Page(tmp_path / "report" / "index.html").text
