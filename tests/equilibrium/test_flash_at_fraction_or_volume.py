"""Flashes at a vapour fraction or a volume, against other programs' values and by round trips through `flash`."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from eoslib.equilibrium.flash_pq_tq import flash_pq, flash_tq
from eoslib.equilibrium.flash_tv import flash_tv

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.RangeWarning")
SHARES = np.array([0, 0.01, 0.5, 0.9, 1])
CONDENSATE = "C1=70,nC4=30"


def model(gas, name="PR", **options):
    return eoslib.model(name, eoslib.Mixture(gas), **options)


def test_the_values_of_thermo_and_coolprop():
    pr = model("C3=80,nC5=20", kij=0)
    half = flash_pq(pr, 10e5, 0.5)
    assert [half.T, half.x[0], half.y[0]] == approx([318.3232, 0.664786, 0.935214], rel=2e-6)
    assert approx(10e5, rel=1e-5) == flash_tq(pr, 318.3232, 0.5).P
    vessel = flash_tv(pr, 320, 0.001)
    assert [vessel.P, vessel.vapor_fraction] == approx([1_064_783, 0.458890], rel=3e-6)
    assert approx(316.65485, abs=1e-4) == flash_pq(model("C3=80,nC5=20", "GERG-2008"), 10e5, 0.5).T


def test_a_pure_fluid_follows_the_lever_rule():
    gerg = model("propane", "GERG-2008")
    found = flash_tq(gerg, 300, SHARES)
    assert found.density == approx(PropsSI("D", "T", 300, "Q", SHARES, "Propane"), rel=3e-3)
    assert found.enthalpy == approx(SHARES * found.vapor.enthalpy + (1 - SHARES) * found.liquid.enthalpy)
    assert set(found.to_frame()["phase"]) == {"two-phase"}


@pytest.mark.parametrize(
    "gas",
    [
        "propane",
        {"C3": 1 - 1e-6, "nC5": 1e-6},
        {"C3": 1 - 1e-10, "C1": 1e-10},
        "CO2=66.6,C2=33.4",
        "C3=80,nC5=20",
        "C3=95,water=5",
    ],
    ids=str,
)
def test_the_three_calls_agree_from_bubble_point_to_dew_point(gas):
    pr = model(gas)
    found = flash_pq(pr, 20e5, SHARES)
    assert found.vapor_fraction == approx(SHARES, abs=1e-6)
    assert found.T[[0, -1]] == approx(
        [eoslib.bubble_temperature(pr, 20e5).T, eoslib.dew_temperature(pr, 20e5).T]
    )
    feed = found.vapor_fraction * found.y[:, 0] + found.liquid_fraction * found.x[:, 0]
    assert feed == approx(pr.mixture.fractions[0], abs=1e-8)
    for again in flash_tq(pr, found.T, SHARES), flash_tv(pr, found.T, found.molar_volume):
        assert approx(20e5, rel=1e-5) == again.P and again.vapor_fraction == approx(SHARES, abs=1e-5)


@pytest.mark.parametrize("gas", [CONDENSATE, "C1=85,C2=6,C3=4,nC5=2,N2=2,nC7=1", "C1=80,nC4=18,water=2"])
def test_round_trips_from_seeded_states(gas):
    pr, random = model(gas), np.random.default_rng(0)
    T, P = random.uniform(220, 350, 30), random.uniform(1e5, 135e5, 30)
    start = eoslib.flash(pr, T, P)
    assert approx(P, rel=1e-8) == flash_tv(pr, T, start.molar_volume).P
    split = (start.vapor_fraction > 0) & (start.liquid_fraction > 0)
    assert split.sum() > 10
    for call, held, name, expected in ((flash_pq, P, "T", T), (flash_tq, T, "P", P)):
        both = [
            getattr(call(pr, held[split], start.vapor_fraction[split], branch=branch, errors="mask"), name)
            for branch in ("normal", "retrograde")
        ]
        assert np.abs(np.ma.stack(both).filled(0) / expected[split] - 1).min(axis=0).max() < 1e-6


def test_both_answers_are_found_beside_the_most_liquid_that_drops_out():
    pr, P = model(CONDENSATE), np.linspace(90e5, 122e5, 400)
    shares = eoslib.flash(pr, 340, P).vapor_fraction
    low, high = (flash_tq(pr, 340, shares.min() + 1e-6, branch=b).P for b in ("normal", "retrograde"))
    assert low < P[shares.argmin()] < high < 1.01 * low
    assert flash_tq(pr, 340, 1, branch="retrograde").P == eoslib.dew_pressure(pr, 340, branch="retrograde").P


def test_a_share_that_peaks_just_below_the_critical_point():
    pr = model("H2=20,C3=80")
    share = eoslib.flash(pr, 356.8, 87.45e5).vapor_fraction
    assert any(approx(356.8) == flash_pq(pr, 87.45e5, share, branch=b).T for b in ("normal", "retrograde"))


@pytest.mark.parametrize(
    "call, gas, arguments, words",
    [
        (flash_tq, CONDENSATE, (340, 0.5), "runs only from 0.8055"),
        (flash_tq, CONDENSATE, (340, 0), "only dew points"),
        (flash_tq, CONDENSATE, (400, 0.5), "above the cricondentherm"),
        (flash_pq, CONDENSATE, (200e5, 0.5), "above the cricondenbar"),
        (flash_pq, CONDENSATE, (1e5, 0.5), "frozen"),
        (flash_pq, "propane", (50e5, 0.5), "above the critical point"),
        (flash_pq, "CO2", (1e5, 0.5), "frozen"),
        (flash_pq, "C3=99.9,water=0.1", (100e5, 1), "from 0 to 0"),
        (flash_tv, "propane", (300, 1e-6), "Check the unit"),
    ],
)
def test_a_missing_state_is_explained_or_masked(call, gas, arguments, words):
    with pytest.raises(eoslib.NoSolutionError, match=words):
        call(model(gas), *arguments)
    masked = call(model(gas), [arguments[0]], arguments[1], errors="mask")
    assert (masked.P if call is not flash_pq else masked.T).mask.all() and masked.reason[0]
    assert masked.to_frame()["Z"].isna().all()


def test_a_bad_fraction_or_a_second_answer_that_is_not_there():
    with pytest.raises(eoslib.InputError, match="from 0 to 1"):
        flash_pq(model("propane"), 5e5, 50)
    with pytest.raises(eoslib.NoSolutionError, match="single one"):
        flash_pq(model(CONDENSATE), 20e5, 0.5, branch="retrograde")
