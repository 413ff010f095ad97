"""GERG-2008 against pyaga8, NIST's example, CoolProp and measurements."""

from itertools import combinations

import CoolProp
import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from benchmarks.peers import coolprop_state, pyaga8_engine
from eoslib import Mixture
from eoslib.models.gerg_terms import PARTS, Terms, fluids
from eoslib.paths import DATA


def assert_as_pyaga8(gas, T, P):
    pytest.importorskip("pyaga8", reason="it has no wheel for this platform")
    state, engine = eoslib.model("GERG-2008", gas).state(T, P, "single"), pyaga8_engine(gas)
    engine.temperature, engine.d = T, 1e-3 / state.molar_volume
    engine.calc_properties()
    ours = [state.Z, state.enthalpy, state.entropy, state.cp, state.speed_of_sound]
    assert ours == approx([engine.z, engine.h, engine.s, engine.cp, engine.w], rel=1e-9), gas


def test_all_210_pairs_match_pyaga8():
    pairs = list(combinations(fluids(), 2))
    assert len(pairs) == 210
    for first, second in pairs:
        for T, P in ((650, 20e6), (350, 1e4), (320, 60e6)):
            assert_as_pyaga8(Mixture({first: 0.6, second: 0.4}), T, P)


def test_gerg_matches_the_example_in_nists_aga8_code():
    names = "C1 N2 CO2 C2 C3 iC4 nC4 iC5 nC5 C6 C7 C8 C9 C10 H2 O2 CO H2O H2S He Ar".split()  # noqa: SIM905
    percent = [77.824, 2, 6, 8, 3, 0.15, 0.3, 0.05, 0.165, 0.215, 0.088, 0.024, 0.015, 0.009, 0.4, 0.5, 0.2]
    gas = Mixture(dict(zip(names, [*percent, 0.01, 0.25, 0.7, 0.1])))
    s = eoslib.model("GERG-2008", gas).state(400, 50e6)
    assert_as_pyaga8(gas, 400, 50e6)
    ours = [s.Z, 1e-3 / s.molar_volume, s.enthalpy, s.entropy, s.cv, s.speed_of_sound, 1e3 * s.joule_thomson]
    theirs = [
        1.1746906664,
        12.798286261,
        1160.2801605,
        -38.575903924,
        39.029482182,
        714.42488406,
        7.15562958e-5,
    ]
    assert ours == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize(
    "name, fluid", [("C1", "Methane"), ("CO2", "CO2"), ("C3", "Propane"), ("H2O", "Water")]
)
def test_gerg_takes_the_stable_root_on_both_sides_of_saturation(name, fluid):
    T = np.linspace(
        max(PropsSI("Ttriple", fluid), 0.5 * PropsSI("Tcrit", fluid)) + 1, 0.99 * PropsSI("Tcrit", fluid), 8
    )
    for factor in (0.01, 0.97, 1.03, 4):
        P = factor * PropsSI("P", "T", T, "Q", 0, fluid)
        density = eoslib.model("GERG-2008", Mixture({name: 1})).state(T, P).density
        assert density == pytest.approx(PropsSI("D", "T", T, "P", P, fluid), rel=0.02)


def test_gerg_matches_measured_densities():
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_density_liu2017.csv").query("x_CO2_molfrac == 0.0998")
    gerg = eoslib.model("GERG-2008", Mixture({"CO2": 0.0998, "C1": 0.9002}))
    assert np.abs(gerg.state(data.T_K, 1e3 * data.p_kPa).density / data.rho_kg_m3 - 1).mean() < 0.003


def test_closed_forms_are_the_derivatives_of_the_one_function(rich_gas):
    gerg, x = eoslib.model("GERG-2008", rich_gas), np.random.default_rng(0).dirichlet(np.ones(7), 3).T
    x[:, 0] = [0.5, 0, 0.1, 0.1, 0.1, 0.1, 0.1]
    state = np.array([200.0, 300, 400]), np.array([14000.0, 100, 5000]), x, True
    closed, numerical = (
        gerg.residual_potentials(*state),
        eoslib.HelmholtzModel.residual_potentials(gerg, *state),
    )
    for ours, theirs, tolerance in zip(closed, numerical, (1e-12, 1e-12, 1e-4)):
        np.testing.assert_allclose(ours, theirs, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize(
    "amounts", [{"CO2": 1}, {"C10": 1}, {"H2O": 1}, {"C1": 50, "C2": 50}, {"C1": 40, "C10": 60}]
)
def test_no_root_is_taken_on_a_wild_loop(amounts):
    """A fine scan finds where the isotherm first stops rising, and where it last starts to."""
    gas, rng = Mixture(amounts), np.random.default_rng(3)
    gerg, Tc, Pc = eoslib.model("GERG-2008", gas), gas.fractions @ gas.Tc, gas.fractions @ gas.Pc
    rho = np.linspace(1e-4, 4, 8000) * Pc / (0.3 * gerg.R * Tc)
    wild = 0
    for T in Tc * rng.uniform(0.45, 0.97, 12):
        falls = np.flatnonzero(np.diff(gerg.pressure(T, 1 / rho)) < 0)
        wild += np.diff(falls).max() > 1
        for phase in ("vapor", "liquid"):
            found = 1 / gerg.state(T, Pc * 10 ** rng.uniform(-3, 1, 100), phase).molar_volume
            assert ((found < rho[falls[0] + 1]) | (found > rho[falls[-1]])).all()
    assert wild > 5


def test_equilibria_match_coolprop(rich_gas):
    gerg, theirs = eoslib.model("GERG-2008", rich_gas), coolprop_state("GERG2008", rich_gas)
    f = eoslib.flash(gerg, 250, 5e6)
    theirs.update(CoolProp.PT_INPUTS, 5e6, 250)
    assert [f.vapor_fraction, *f.x, f.density] == approx(
        [theirs.Q(), *theirs.mole_fractions_liquid(), theirs.rhomass()], rel=1e-5
    )
    assert f.liquid.density == approx(theirs.saturated_liquid_keyed_output(CoolProp.iDmass), rel=1e-5)
    for point, quality in ((eoslib.bubble_temperature, 0), (eoslib.dew_temperature, 1)):
        theirs.update(CoolProp.PQ_INPUTS, 2e6, quality)
        assert approx(theirs.T(), abs=1e-3) == point(gerg, 2e6).T
    hottest = [eoslib.envelope(m).cricondentherm.T for m in (gerg, eoslib.model("PR", rich_gas))]
    assert hottest[0] - hottest[1] == approx(4, abs=1)

    binary = Mixture({"C1": 0.3, "C2": 0.7})
    diagram, theirs = eoslib.pxy(eoslib.model("GERG-2008", binary), 230), coolprop_state("GERG2008", binary)
    theirs.update(CoolProp.QT_INPUTS, 0, 230)
    assert np.interp(0.3, diagram.x, diagram.P) == approx(theirs.p(), rel=1e-3)


def test_a_compressor_and_a_valve():
    co2 = eoslib.model("GERG-2008", Mixture({"CO2": 1}))
    T, theirs = (
        eoslib.flash_ps(co2, 73.8e5, co2.state(312.2, 60e5).entropy).T,
        coolprop_state("GERG2008", co2.mixture),
    )
    entropies = [
        theirs.update(CoolProp.PT_INPUTS, *state) or theirs.smolar() for state in ((60e5, 312.2), (73.8e5, T))
    ]
    assert entropies[0] == approx(entropies[1], abs=1e-6) and approx(328.57, abs=0.02) == T
    outlet = eoslib.flash_ph(co2, 35e5, co2.state(280, 100e5).enthalpy)
    assert outlet.vapor_fraction == approx(
        PropsSI("Q", "P", 35e5, "H", PropsSI("H", "T", 280, "P", 1e7, "CO2"), "CO2"), abs=2e-3
    )


def test_an_absent_component_that_it_does_not_cover_changes_nothing():
    amounts = {"C1": 70, "C3": 30}
    plain, padded = (eoslib.model("GERG-2008", Mixture(amounts | more)) for more in ({}, {"neopentane": 0}))
    assert eoslib.flash(padded, 230, 3e6).vapor_fraction == approx(
        eoslib.flash(plain, 230, 3e6).vapor_fraction
    )
    with pytest.raises(eoslib.InputError, match="does not cover neopentane"):
        eoslib.pxy(eoslib.model("GERG-2008", Mixture({"C1": 1, "neopentane": 0})), 300)


@pytest.mark.filterwarnings("ignore::eoslib.PhaseWarning")
def test_a_feed_or_a_trial_phase_with_no_root_still_flashes():
    """Between the vapour's stretch of an isotherm and the liquid's there may be a gap in pressure."""
    T, P = np.meshgrid(np.linspace(222, 232, 21), np.linspace(40e5, 52e5, 13))
    rootless = 0
    for methane in (29, 45, 51, 55):
        gerg = eoslib.model("GERG-2008", Mixture({"C1": methane, "C2": 8, "C3": 3, "CO2": 89 - methane}))
        f, none = eoslib.flash(gerg, T, P), gerg.state(T, P, errors="mask").Z.mask
        assert f.two_phase[none].all()
        rootless += none.sum()
    assert rootless


def test_a_trial_that_runs_out_of_roots_is_no_failure_and_frozen_water_is_announced():
    gerg = eoslib.model("GERG-2008", Mixture({"CO2": 89.3, "C1": 9, "C2": 0.4, "C3": 0.4, "iC4": 0.9}))
    assert not eoslib.flash(
        gerg, np.linspace(233, 237, 21)[:, None], np.linspace(46e5, 49e5, 16)
    ).two_phase.any()
    with pytest.warns(eoslib.PhaseWarning, match="is ice"):
        eoslib.flash(eoslib.model("GERG-2008", Mixture({"C1": 1, "H2O": 1e-5})), 160, 5e6, errors="mask")


@pytest.mark.filterwarnings("ignore::eoslib.PhaseWarning")
def test_a_trace_of_water_that_would_freeze_hardly_moves_the_other_phases():
    amounts = {"C1": 95, "C2": 3, "C3": 0.5, "N2": 1.5}
    T, P = np.linspace(105, 225, 25)[:, None], np.geomspace(2e5, 1e7, 12)
    dry, wet = (
        eoslib.flash(eoslib.model("GERG-2008", Mixture(amounts | {"H2O": x})), T, P) for x in (0, 0.002)
    )
    assert wet.density == approx(dry.density, rel=0.01) and "is ice" in wet.caution[0, 0]


@pytest.mark.parametrize("seed", range(12))
def test_many_states_at_once_get_the_roots_that_a_few_do(seed):
    """A large array takes two short cuts: single precision for its first steps, and products for the powers of τ."""
    random = np.random.default_rng(seed)
    names = random.choice(list(fluids()), random.integers(1, 7), replace=False)
    model = eoslib.model("GERG-2008", Mixture(dict(zip(names, random.dirichlet(np.full(names.size, 0.5))))))
    T = model.kay_constants(model.own_fractions)[0] * random.uniform(0.8, 3, 1500)
    P = 10 ** random.uniform(3, 7.8, T.size)
    few = [model.state(t, p, "single").Z for t, p in zip(np.split(T, 30), np.split(P, 30))]
    assert approx(np.concatenate(few), rel=1e-11) == model.state(T, P, "single").Z


def test_every_exponent_of_tau_is_a_whole_number_of_fortieths():
    exponents = Terms(tuple(fluids())).exponents
    assert exponents * PARTS == approx(np.rint(exponents * PARTS), abs=1e-12)
    assert exponents.min() >= -1


def test_many_compositions_at_once_get_the_roots_that_a_few_do(rich_gas):
    model, random = eoslib.model("GERG-2008", rich_gas), np.random.default_rng(0)
    x = random.dirichlet(np.ones(len(rich_gas.names)), 1500).T
    T, P = random.uniform([200, 1e5], [600, 30e6], (1500, 2)).T
    few = [model.z_factor(T[k], P[k], x[:, k]) for k in np.split(np.arange(1500), 30)]
    assert approx(np.concatenate(few), rel=1e-11) == model.z_factor(T, P, x)
