"""Inputs that other libraries get wrong. Expected values are from thermo 0.6.1 and CoolProp 8.1."""

import warnings

import numpy as np
import pytest
from pytest import approx

import eoslib
from benchmarks.peers import thermo_flasher
from eoslib import Mixture


def pr(**amounts):
    return eoslib.model("PR", Mixture(amounts), kij=0)


def test_hydrogen_takes_no_negative_root():
    assert approx(1.0003, abs=1e-4) == pr(H2=1).state(300, 101325).Z


def test_helium_is_a_gas():
    f = eoslib.flash(pr(He=1), 298.15, 200 * 101325 / 760)
    assert (f.two_phase, f.phase, f.vapor_fraction) == (False, "vapor", 1)


def test_liquid_is_not_the_middle_root():
    f = eoslib.flash(pr(C1=0.05, C2=0.90, C3=0.05), 223.15, 2e6)
    assert (f.phase, f.vapor_fraction, f.Z) == ("liquid", 0, approx(0.0613, abs=1e-3))


def test_no_root_below_the_covolume(pipeline_gas):
    state = eoslib.model("PR", pipeline_gas, kij=0).state(390, 830e5, "liquid")
    assert state.molar_volume > pipeline_gas.fractions @ (
        0.0778 * eoslib.R * pipeline_gas.Tc / pipeline_gas.Pc
    )
    assert np.isfinite(state.entropy)


def test_near_critical_split_is_found():
    gas = {"N2": 3.43, "CO2": 0.34, "C1": 62.51, "C2": 15.65, "C3": 13.22, "iC4": 1.61, "nC4": 2.48}
    srk = eoslib.model("SRK", Mixture(gas | {"iC5": 0.35, "nC5": 0.29, "C6": 0.12}), kij=0)
    f = eoslib.flash(srk, [265.15, 273.15, 283.15, 303.15], 100e5)
    assert f.two_phase.tolist() == [False, True, True, False]
    assert f.vapor_fraction[1:3] == approx([0.333, 0.661], abs=0.01)
    assert f.Z[0] == approx(0.410, abs=1e-3)


@pytest.mark.parametrize("x, bar", [(0.0996, 40.06), (0.2044, 51.92), (0.2913, 60.36), (0.3109, 61.86)])
def test_bubble_pressure_is_not_the_trivial_one(x, bar):
    point = eoslib.bubble_pressure(pr(C1=x, C2=1 - x), 280)
    assert approx(bar * 1e5, rel=0.005) == point.P
    assert point.y[0] > x + 0.01


def test_critical_point():
    critical = eoslib.envelope(pr(C1=0.85, C2=0.15)).critical
    assert (approx(218.62, abs=0.05), approx(62.07e5, rel=0.001)) == (critical.T, critical.P)


def test_no_dew_point_above_the_cricondenbar():
    with pytest.raises(eoslib.NoSolutionError, match="above the cricondenbar"):
        eoslib.dew_temperature(pr(C1=0.85, C2=0.15), 100e5)


def test_zero_fractions_give_no_nan():
    f = eoslib.flash(pr(C1=1, C2=0, C3=0), 300, 101325)
    assert (f.Z, f.entropy) == (approx(0.9978, abs=1e-4), approx(pr(C1=1).state(300, 101325).entropy))


def test_wrong_sum_is_not_silent():
    with pytest.raises(eoslib.InputError, match="0.5"):
        Mixture({"C1": 0.45, "C2": 0.05})
    gas = Mixture({"C1": 0.45, "C2": 0.05}, normalize=True)
    assert approx(0.8791, abs=1e-3) == eoslib.model("PR", gas, kij=0).state(300, 5e6).Z


@pytest.mark.parametrize("heavy, dew_point", [("n-hexane", 247.7), ("n-heptane", 267.9), ("n-octane", 288.6)])
def test_plus_fraction_is_stated(heavy, dew_point, tmp_path):
    (tmp_path / "gas.csv").write_text("C1,C2,C3,C6+\n0.929,0.05,0.02,0.001\n", "utf-8")
    gas = eoslib.read_composition(tmp_path / "gas.csv", assume={"C6+": heavy})
    assert any("C6+" in note and heavy in note for note in gas.notes)
    assert approx(dew_point, abs=0.5) == eoslib.dew_temperature(eoslib.model("PR", gas, kij=0), 40e5).T


def test_soave_alpha_past_its_minimum():
    srk = eoslib.model("SRK", Mixture({"N2": 1}))
    assert srk.range.T_max == approx(1030, abs=5)
    with pytest.warns(eoslib.RangeWarning, match="alpha has passed its minimum"):
        srk.state(1100, 1e5)


@pytest.mark.parametrize("text, pascal", [("50 barg", 5101325), ("725 psig", 5100024)])
def test_gauge_pressures(text, pascal):
    from eoslib.files.units import read_pressure

    value, note = read_pressure(text)
    assert value == approx(pascal, abs=1) and "101.325 kPa" in note


def test_each_phase_has_a_state():
    model = eoslib.model("PR", Mixture({"C1": 40, "C10": 60}))
    f = eoslib.flash(model, 400, 5e6)
    assert f.liquid.density == approx(
        eoslib.model("PR", Mixture(dict(zip(("C1", "C10"), f.x)))).state(400, 5e6).density
    )
    for name in ("molar_volume", "enthalpy"):
        whole = f.vapor_fraction * getattr(f.vapor, name) + (1 - f.vapor_fraction) * getattr(f.liquid, name)
        assert whole == approx(getattr(f, name))
    assert eoslib.flash(model, 400, 30e6).vapor is None and eoslib.flash(model, 600, 1e5).liquid is None
    many = eoslib.flash(model, [400, 400, 600], [5e6, 30e6, 1e5])
    assert [many.vapor.cp.mask.tolist(), many.liquid.T.mask.tolist()] == [
        [False, True, False],
        [False, False, True],
    ]


@pytest.mark.parametrize("trace", [1e-12, 1e-9, 1e-7, 1e-6, 1e-4])
def test_a_trace_does_not_upset_a_valve(trace):
    co2 = eoslib.model("PR", Mixture({"CO2": 1, "N2": trace}))
    enthalpy = eoslib.flash(co2, 280, 100e5).enthalpy
    outlet = eoslib.flash_ph(co2, 35e5, enthalpy)
    assert (outlet.vapor_fraction, outlet.enthalpy) == (approx(0.030, abs=1e-3), approx(enthalpy, abs=0.01))

    propane = eoslib.model("PR", Mixture({"C3": 1, "C2": trace}))
    inlet, bar = eoslib.flash(propane, 308.15, 15e5), np.arange(2, 12)
    assert eoslib.flash_ph(propane, bar * 1e5, inlet.enthalpy).vapor_fraction[5] == approx(0.167, abs=1e-3)
    assert eoslib.flash_ps(propane, bar * 1e5, inlet.entropy).entropy == approx(inlet.entropy, abs=1e-5)


def test_helium_boils_out_of_cold_lng_at_high_pressure():
    gas = Mixture({"C1": 69.5, "N2": 8.5, "CO2": 1, "C2": 17, "C3": 3.5, "He": 0.5})
    pr = eoslib.model("PR", gas)
    theirs = thermo_flasher(pr).flash(T=123, P=40e5, zs=gas.fractions.tolist())
    with warnings.catch_warnings(action="ignore", category=eoslib.PhaseWarning):
        assert theirs.phase_count == 2 and eoslib.flash(pr, 123, 40e5).vapor_fraction == approx(
            min(theirs.betas), rel=1e-4
        )


def test_a_heavy_second_liquid_is_found_at_every_cold_temperature():
    amounts = {"C1": 92.288, "N2": 0.381, "CO2": 0.59, "C2": 3.521, "C3": 1.89, "iC4": 0.35, "nC4": 0.446}
    gas = eoslib.Mixture(amounts | {"iC5": 0.129, "nC5": 0.088, "C6": 0.317})
    assert eoslib.flash(eoslib.model("BWRS", gas), np.arange(108, 122, 0.5), 3e5).two_phase.all()


def test_bwrs_flashes_and_traces_a_cold_gas_with_a_trace_of_water():
    wet = eoslib.model("BWRS", eoslib.Mixture({"C1": 87, "N2": 5.5, "C2": 7.4, "C6": 0.1, "water": 0.005}))
    assert (eoslib.flash(wet, np.linspace(100, 110, 11), 1e6).density > 400).all()
    assert eoslib.envelope(wet).cricondentherm
