"""A state that cannot exist is refused, with its cause. A trace that changes no number is not."""

import CoolProp
import numpy as np
import pytest
from chemicals import Hfus, solubility_eutectic
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from benchmarks.peers import coolprop_state
from eoslib import Mixture, NoSolutionError, PhaseWarning


def model(name, amounts):
    return eoslib.model(name, Mixture(amounts, normalize=True))


def test_a_state_inside_the_envelope_names_the_calls_to_use():
    lpg = model("GERG-2008", "C3=60,nC4=40")
    with pytest.raises(NoSolutionError, match=r"split.*flash.*phase="):
        lpg.state(295, 5.5e5)
    assert eoslib.flash(lpg, 295, 5.5e5).density == approx(42.85, abs=0.01)  # by CoolProp
    assert lpg.state(295, 5.5e5, "single").density == lpg.state(295, 5.5e5, "liquid").density > 500


@pytest.mark.parametrize("name", ["PR", "vdW", "BWRS", "GERG-2008"])
def test_a_mask_keeps_just_the_states_that_the_flash_finds_in_one_phase(name):
    m, T, P = model(name, "C1=70,C3=29.9,water=0.1"), np.linspace(240, 360, 7)[:, None], [5e5, 40e5, 150e5]
    state, f = m.state(T, P, errors="mask"), eoslib.flash(m, T, P)
    kept = ~state.density.mask
    is_frost = (f.water_fraction > 0) & (T < 273) & ~f.fluid_splits().reshape(kept.shape)
    assert (kept == (~f.two_phase | is_frost)).all() and 0 < kept.sum() < kept.size
    assert state.density[kept].data == approx(f.density[kept], rel=3e-3)
    assert all("split" in text for text in state.to_frame()["caution"][~kept.ravel()])


@pytest.mark.parametrize("name", ["PR", "SRK", "BWRS"])
@pytest.mark.parametrize(
    "amounts, frozen, fluid, P",
    [
        ("CO2", 203.15, 220, 10e5),
        ("CO2", 190, 200, 101325),  # dry ice sublimes at 194.7 K
        ("N2", 55, 70, 1e5),
        ("benzene=75,toluene=25", 200, 270, 1e5),
        ("C10=99,C6=1", 235, 250, 1e5),
        ("C1=80,CO2=20", 150, 230, 30e5),
        ("N2=98,benzene=2", 250, 330, 5e5),
    ],
)
def test_a_fluid_that_would_be_largely_solid_is_refused(name, amounts, frozen, fluid, P):
    m = model(name, amounts)
    for call in (m.state, lambda *state, **how: eoslib.flash(m, *state, **how)):
        with pytest.raises(NoSolutionError, match="frozen solid.*phase='single'"):
            call(frozen, P)
        assert call([frozen, fluid], P, errors="mask").density.mask.tolist() == [True, False]


def test_a_model_without_a_flash_refuses_a_solid_too():
    with pytest.raises(NoSolutionError, match="frozen solid"):
        model("Lee-Kesler", "CO2").state(203.15, 10e5)


def test_benzene_freezes_out_of_toluene_at_its_ideal_solubility():
    soluble = solubility_eutectic(240, 278.674, Hfus("71-43-2"))
    reasons = [
        eoslib.flash(model("PR", {"benzene": x, "toluene": 1 - x}), 240, 1e5, errors="mask").reason
        for x in (soluble - 0.02, soluble + 0.03)
    ]
    assert reasons[0] == "" and "solid" in reasons[1]


def test_a_valve_that_would_make_dry_ice_is_refused():
    co2 = model("PR", "CO2")
    inlet = co2.state(293.15, 60e5).enthalpy
    with pytest.raises(NoSolutionError, match="frozen solid"):
        eoslib.flash_ph(co2, 101325, inlet)
    outlets = eoslib.flash_ph(co2, [101325, 10e5], inlet, errors="mask").T
    assert outlets.mask[0] and outlets[1] == approx(PropsSI("T", "P", 10e5, "Q", 0, "CO2"), abs=0.3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: eoslib.dew_pressure(model("PR", "benzene"), 260),
        lambda: eoslib.bubble_temperature(model("GERG-2008", "CO2"), 101325),
        lambda: eoslib.dew_temperature(model("PR", "N2=98,CO2=2"), 101325),
    ],
)
def test_a_saturation_point_whose_liquid_is_solid_is_refused(call):
    with pytest.raises(NoSolutionError, match="frozen solid"):
        call()


def test_diagrams_stop_where_the_fluid_freezes():
    env = eoslib.envelope(model("PR", "CO2"))
    assert env.complete and 216.4 < env.T.min() < 222 and "freeze" in env.note
    loop = eoslib.pxy(model("PR", "C1=50,CO2=50"), 200)
    assert not loop.complete and loop.x.min() > 0.5


@pytest.mark.parametrize("CO2", [0.05, 0.5, 2])
def test_lng_with_a_little_co2_is_a_liquid_that_boils_smoothly(CO2):
    lng = model("GERG-2008", {"C1": 92, "C2": 5, "C3": 2, "N2": 1, "CO2": CO2})
    with pytest.warns(PhaseWarning, match="solid CO2"):
        state = lng.state(110, 3e5)
    (peer := coolprop_state("GERG2008", lng.mixture)).specify_phase(CoolProp.iphase_liquid)
    peer.update(CoolProp.PT_INPUTS, 3e5, 110)
    assert state.density == approx(peer.rhomass(), rel=1e-5)
    assert eoslib.flash(lng, 110, 3e5).phase == "liquid"
    boiling = eoslib.flash(lng, eoslib.bubble_temperature(lng, 3e5).T + np.linspace(0.01, 3, 30), 3e5)
    assert boiling.vapor_fraction[0] > 0 and np.diff(boiling.vapor_fraction).max() < 0.03


def test_there_is_no_dew_point_above_the_cricondenbar_of_an_open_envelope():
    sour = model("PR", "C1=90,H2S=10")
    with pytest.raises(NoSolutionError, match=r"above the cricondenbar, 77\.4"):
        eoslib.dew_temperature(sour, 100e5)
    assert eoslib.dew_temperature(sour, [70e5, 80e5, 300e5], errors="mask").T.mask.tolist() == [
        False,
        True,
        True,
    ]


def test_three_fluid_phases_are_refused_where_the_third_is_not_a_trace():
    # At these temperatures, thermo's three-phase flash has 0, 0.6, 24 and 0 % in the least of three phases.
    f = eoslib.flash(model("PR", "N2=60,C1=10,C2=30"), [115, 116.05, 116.3, 118], 18e5, errors="mask")
    assert ["three fluid phases" in reason for reason in f.reason] == [False, False, True, False]
    assert "second liquid" in f.caution[1]


def test_a_scaled_mixture_says_so():
    assert Mixture({"C1": 90, "C2": 8.5}).notes == ("The amounts sum to 98.5 and were scaled to 100.",)
    assert (
        Mixture("C1=90,C2=8.5").notes == Mixture({"C1": 90, "C2": 8.5}).notes and not Mixture({"C1": 1}).notes
    )
