import warnings

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from benchmarks.peers import thermo_flasher
from benchmarks.sweep import FAULTS, generated_gases, sweep
from eoslib import Mixture
from eoslib.equilibrium import newton

CUBICS = [("vdW", {}), ("RK", {}), ("SRK", {}), ("PR", {}), ("RKB", {}), ("PR", {"mixing": "Kay"})]
BINARY = Mixture({"C1": 0.7, "C3": 0.3})


@pytest.mark.parametrize("name", ["PR", "SRK", "GERG-2008"])
def test_quick_sweep(name):
    counts = sweep(generated_gases(6, np.random.default_rng(7)), states=600, compared=8, name=name)
    assert {fault: counts[fault] for fault in FAULTS if counts[fault]} == {}
    assert counts["two-phase"] > 600 and counts["phase count as the peer's"] > 36


def test_split_matches_thermo(rich_gas):
    pr = eoslib.model("PR", rich_gas)
    ours, theirs = (
        eoslib.flash(pr, 230, 5e6),
        thermo_flasher(pr).flash(T=230.0, P=5e6, zs=list(rich_gas.fractions)),
    )
    assert [ours.vapor_fraction, ours.Z, *ours.x] == approx(
        [theirs.VF, theirs.Z(), *theirs.liquid0.zs], rel=1e-5
    )


@pytest.mark.parametrize("name, options", CUBICS)
def test_every_cubic_has_consistent_equilibria(name, options):
    model = eoslib.model(name, BINARY, **options)
    f = eoslib.flash(model, 220, 3e6)
    liquid, vapor = (
        eoslib.model(name, Mixture(dict(zip(BINARY.names, w))), **options).state(220, 3e6) for w in (f.x, f.y)
    )
    assert f.two_phase and f.x * liquid.fugacity_coefficients == approx(
        f.y * vapor.fugacity_coefficients, rel=1e-8
    )
    for quantity in ("molar_volume", "enthalpy", "entropy"):
        parts = getattr(vapor, quantity), getattr(liquid, quantity)
        assert getattr(f, quantity) == approx(np.dot([f.vapor_fraction, 1 - f.vapor_fraction], parts))
    assert 220 < eoslib.envelope(model).critical.T < 320
    for point in (eoslib.bubble_pressure(model, 220), eoslib.dew_pressure(model, 220)):
        assert eoslib.flash(model, 220, point.P * np.array([0.9999, 1.0001])).two_phase.sum() == 1
    assert approx(220) == eoslib.flash_ps(model, 3e6, f.entropy).T


def test_own_model_gets_every_equilibrium(own_model):
    def results(model):
        f, env = eoslib.flash(model, [180, 250, 275, 350], [5e6, 4e6, 9e6, 4e6]), eoslib.envelope(model)
        valve, dew = eoslib.flash_ph(model, 1e6, f.enthalpy[2]), eoslib.dew_temperature(model, 3e6)
        top = eoslib.pxy(model, 250).P.max()
        return [*f.vapor_fraction, *f.density, env.critical.T, env.cricondenbar.P, valve.T, dew.T, top]

    assert results(own_model(BINARY)) == approx(results(eoslib.model("PR", BINARY, kij=0)), rel=1e-5)


def test_own_model_gets_pure_saturation(own_model):
    propane, T = Mixture({"C3": 1}), [200, 300, 369.8]
    assert eoslib.envelope(own_model(propane)).complete
    expected = eoslib.bubble_pressure(eoslib.model("PR", propane), T).P
    assert approx(expected, rel=1e-7) == eoslib.bubble_pressure(own_model(propane), T).P


def test_a_shallow_minimum_beside_a_three_phase_region_is_found():
    lean = {"C1": 94.329, "N2": 0.062, "CO2": 2.103, "C2": 2.31, "C3": 0.671, "iC4": 0.103, "nC4": 0.115}
    pr = eoslib.model("PR", Mixture(lean | {"iC5": 0.048, "nC5": 0.037, "C6": 0.222}))
    splits = eoslib.flash(pr, 204.7825, np.linspace(58.2e5, 58.5e5, 300)).two_phase
    assert splits[0] and np.count_nonzero(np.diff(splits)) == 1  # one edge, and no holes


def test_converges_in_few_steps_beside_the_critical_point(rich_gas, monkeypatch):
    pr = eoslib.model("PR", rich_gas)
    critical = eoslib.envelope(pr).critical
    monkeypatch.setattr(newton, "MAX_ITERATIONS", 35)  # successive substitution needs thousands here
    f = eoslib.flash(pr, critical.T, critical.P * (1 - np.geomspace(1e-2, 1e-4, 5)))
    assert f.two_phase.all() and f.vapor_fraction[-1] == approx(0.5, abs=0.05)


def test_a_failure_is_raised_or_masked(rich_gas, monkeypatch):
    pr = eoslib.model("PR", rich_gas)
    monkeypatch.setattr(newton, "TOLERANCE", 0)
    with pytest.raises(eoslib.ConvergenceError, match=r"T = 250 K.*index 1.*did not converge"):
        eoslib.flash(pr, [450, 250], 4e6)
    f = eoslib.flash(pr, [450, 250], 4e6, errors="mask")
    assert f.reason[0] == "" and "did not converge" in f.reason[1]
    for values in (f.vapor_fraction, f.two_phase, f.density, f.enthalpy, f.x[:, 0], f.phase):
        assert values.mask.tolist() == [False, True]


def test_shapes_blocks_and_zero_fractions():
    padded = eoslib.model("PR", Mixture({"C1": 0.7, "H2O": 0, "C10": 0, "C3": 0.3}))
    T, P = np.linspace(150, 320, 90)[:, None], np.linspace(1e5, 11e6, 100)
    f, plain = eoslib.flash(padded, T, P), eoslib.flash(eoslib.model("PR", BINARY), T, P)
    assert f.x.shape == (90, 100, 4) and not f.x[..., 1:3].any()
    np.testing.assert_allclose(f.vapor_fraction, plain.vapor_fraction, atol=1e-6)
    one = eoslib.flash(padded, T[60, 0], P[30])
    assert one.two_phase is True and one.entropy == approx(f.entropy[60, 30])
    assert eoslib.flash(padded, [], []).Z.shape == (0,)


def test_a_nearly_pure_fluid_splits_in_its_narrow_band():
    pr = eoslib.model("PR", Mixture({"CO2": 0.9995, "N2": 0.0005}))
    middle = (eoslib.bubble_pressure(pr, [230, 280, 300]).P + eoslib.dew_pressure(pr, [230, 280, 300]).P) / 2
    assert eoslib.flash(pr, [230, 280, 300], middle).two_phase.all()


@pytest.mark.parametrize("name", ["virial", "BWR", "Lee-Kesler", "Zagoruchenko"])
def test_a_model_without_a_flash_says_so(name):
    with pytest.raises(eoslib.InputError, match=f"{name} cannot give a flash"):
        eoslib.flash(eoslib.model(name, BINARY), 300, 1e6)


def test_the_ideal_gas_never_splits():
    assert eoslib.flash(eoslib.model("ideal", BINARY), 120, 5e7).phase == "vapor"


@pytest.mark.parametrize(
    "amounts, likely, unlikely, caution",
    [
        ({"C1": 0.99, "H2O": 0.01}, (275, 9e6), (320, 5e6), "hydrates are likely"),
        ({"CO2": 1}, (196, 101325), (201, 101325), "solid CO2"),  # dry ice sublimes at 194.7 K
        ({"N2": 0.6, "C2": 0.4}, (115, 8e6), (290, 8e6), "two liquids"),
    ],
)
def test_phases_beyond_the_model_are_announced(amounts, likely, unlikely, caution):
    pr = eoslib.model("PR", Mixture(amounts))
    with pytest.warns(eoslib.PhaseWarning, match=caution):
        assert caution in eoslib.flash(pr, *likely).caution
    with warnings.catch_warnings(action="error"):
        assert eoslib.flash(pr, *unlikely).caution == ""


@pytest.mark.parametrize("solve, name", [(eoslib.flash_ph, "enthalpy"), (eoslib.flash_ps, "entropy")])
def test_process_flashes_invert_the_flash(solve, name, rich_gas):
    pr, T, P = eoslib.model("PR", rich_gas), np.array([[130], [200], [236], [298], [600]]), [1e5, 4e6, 9.2e6]
    np.testing.assert_allclose(solve(pr, P, getattr(eoslib.flash(pr, T, P), name)).T / T, 1, rtol=1e-8)
    with pytest.raises(eoslib.NoSolutionError, match="no state with"):
        solve(pr, 1e5, 1e9)
    assert solve(pr, 1e5, [0, 1e9], errors="mask").T.mask.tolist() == [False, True]


def test_a_pure_liquid_boils_across_a_valve():
    pr = eoslib.model("PR", Mixture({"propane": 1}))
    outlet = eoslib.flash_ph(pr, 2e5, pr.state(300, 2e6).enthalpy)
    inlet = PropsSI("H", "T", 300, "P", 2e6, "Propane")
    assert approx(PropsSI("T", "H", inlet, "P", 2e5, "Propane"), abs=0.5) == outlet.T
    assert outlet.vapor_fraction == approx(PropsSI("Q", "H", inlet, "P", 2e5, "Propane"), abs=0.015)
    assert outlet.two_phase and outlet.enthalpy == approx(pr.state(300, 2e6).enthalpy)
