"""A dew or bubble point is where the flash changes phase, and where there is none the flash finds none."""

import CoolProp
import numpy as np
import pytest
from pytest import approx

import eoslib
from benchmarks.peers import coolprop_state
from eoslib import Mixture
from eoslib.equilibrium.flash import find_phases

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.RangeWarning")

KINDS = {
    "wet": {"C1": 90, "C2": 5, "C3": 2, "N2": 1, "water": 0.01},
    "sour": {"C1": 55, "C2": 4, "H2S": 25, "CO2": 8},
    "heavy": {"C1": 75, "C2": 8, "C3": 5, "nC5": 3, "C10": 3},
    "CO2-rich": {"CO2": 95, "N2": 2, "C1": 2, "water": 0.02},
}
SCANS = {"T": np.geomspace(170, 620, 240), "P": np.geomspace(1e3, 60e6, 240)}


def model(name, amounts):
    return eoslib.model(name, Mixture(amounts, normalize=True))


def random_fluid(name, kind, seed):
    rng = np.random.default_rng(seed)
    return model(name, {c: amount * rng.lognormal(0, 0.8) for c, amount in KINDS[kind].items()}), rng


def flash_along(m, sought, given, values):
    return eoslib.flash(m, *((values, given) if sought == "T" else (given, values)), errors="mask")


def check_dew_point(m, sought, given):
    """Coming from the vapour, nothing splits before the dew point, and something does just after it."""
    call, way = (eoslib.dew_temperature, -1) if sought == "T" else (eoslib.dew_pressure, 1)
    point, scan = getattr(call(m, [given], errors="mask"), sought)[0], SCANS[sought][::way]
    f = flash_along(m, sought, given, scan)
    split = f.two_phase.filled(False)
    if point is np.ma.masked:  # then the first new phase, if there is one, is a bubble
        first = split.argmax()
        is_bubble = (f.vapor_fraction + f.light_liquid_fraction)[first] < 0.9
        is_solid = "solid" in f.caution[first] + f.reason[first - 1]
        assert not split.any() or first == 0 or is_bubble or is_solid or f.light_liquid_fraction[first], (
            m,
            given,
        )
    else:
        assert not split[way * scan < way * point * (1 - way * 1e-3)].any(), (m, given)
        beside = flash_along(m, sought, given, point * (1 + way * np.array([-1e-5, 1e-5])))
        assert beside.two_phase.tolist() == [False, True], (m, given)


def check_bubble_point(m, sought, given):
    """Coming from the liquid, the vapour appears at the bubble point, and at no other place."""
    call, way = (eoslib.bubble_temperature, 1) if sought == "T" else (eoslib.bubble_pressure, -1)
    point, scan = getattr(call(m, [given], errors="mask"), sought)[0], SCANS[sought][::way]
    if point is np.ma.masked:
        f = flash_along(m, sought, given, scan)
        split, vapor = f.fluid_splits(), f.vapor_fraction.filled(0)
        whole = (f.reason == "") & ~split
        assert not (whole[:-1] & split[1:] & (vapor[1:] > 0) & (vapor[1:] < 0.1)).any(), (m, given)
    else:
        found = call(m, given)
        liquid, vapor = found.liquid.fugacity_coefficients, found.vapor.fugacity_coefficients
        assert found.x * liquid == approx(found.y * vapor, rel=1e-4, abs=1e-7), (m, given)
        width = 3e-3 if sought == "T" else 3e-2  # a liquid that would split boils a little off its own point
        beside = flash_along(m, sought, given, point * (1 + way * width * np.array([-1, -1e-3, 1e-3, 1])))
        # Beside two liquids the first bubble is a third phase, of which the flash can only warn.
        crowded = ["second liquid" in c or "three" in r for c, r in zip(beside.caution, beside.reason)]
        boils = (beside.vapor_fraction > 0).filled(False) | crowded
        if not boils.any():  # then the first new phase must be a lighter liquid, and the call must say so
            with pytest.warns(eoslib.PhaseWarning, match="two liquids"):
                call(m, given)
            boils = beside.light_liquid_fraction > 0
        assert boils.any() and (crowded[0] or not boils.all()), (m, given)


@pytest.mark.parametrize("name, seeds", [("PR", 5), ("GERG-2008", 1)])
@pytest.mark.parametrize("kind", KINDS)
def test_saturation_points_agree_with_the_flash(kind, name, seeds):
    for seed in range(seeds):
        m, rng = random_fluid(name, kind, seed)
        for check in (check_dew_point, check_bubble_point):
            check(m, "T", 1e5 * rng.uniform(1, 15) ** 2)
            check(m, "P", rng.uniform(185, 380))


@pytest.mark.parametrize("ppm, bar, T", [(300, 40, 278), (400, 70, 288)])
def test_the_water_dew_point_of_a_pipeline_gas_is_coolprops(ppm, bar, T):
    gas = model("GERG-2008", {"C1": 1e6 - ppm, "water": ppm})
    ours = eoslib.dew_temperature(gas, 1e5 * bar).T
    fugacities = []
    for mixture, phase in ((gas.mixture, CoolProp.iphase_gas), (Mixture("water"), CoolProp.iphase_liquid)):
        (state := coolprop_state("GERG2008", mixture)).specify_phase(phase)
        state.update(CoolProp.PT_INPUTS, 1e5 * bar, ours)
        fugacities.append(state.fugacity(len(mixture.names) - 1))
    assert approx(T, abs=2) == ours and fugacities[0] == approx(fugacities[1], rel=1e-4)


def test_dense_co2_has_its_water_dew_point_where_it_is_saturated():
    wet = model("PR", {"CO2": 999, "water": 1})
    assert eoslib.water_content(wet, eoslib.dew_temperature(wet, 150e5).T, 150e5) == approx(1e-3, rel=1e-6)


def test_a_liquid_that_would_split_still_has_a_bubble_point():
    with pytest.warns(eoslib.PhaseWarning, match="solid CO2"):
        point = eoslib.bubble_temperature(model("GERG-2008", {"C1": 99, "CO2": 1}), 101325)
    assert approx(111.78, abs=0.01) == point.T  # by CoolProp
    with pytest.warns(eoslib.PhaseWarning, match="second liquid"):
        point = eoslib.bubble_pressure(model("PR", {"C2": 66.34, "H2S": 33.66}), 182.33)
    assert approx(91e3, rel=0.05) == point.P  # measured


def test_a_dense_wet_gas_that_only_changes_its_name_has_no_bubble_point():
    wet = model("PR", {"C1": 82.2039, "C2": 13.6006, "C3": 3.4255, "N2": 0.7489, "water": 0.021})
    with pytest.raises(eoslib.NoSolutionError):  # the dry gas's cricondenbar is just below this
        eoslib.bubble_temperature(wet, 72.96e5)


def test_two_liquids_have_no_vapour():
    f = eoslib.flash(model("PR", {"N2": 60, "C2": 40}), 115, 80e5)
    assert f.two_phase and f.vapor is None and f.vapor_fraction == 0
    assert f.light_liquid_fraction + f.liquid_fraction == approx(1) and f.y[0] > 0.9 > 0.4 > f.x[0]


def test_an_open_envelope_has_the_cricondenbar_of_its_dew_line():
    m = model("PR", {"C1": 70, "C2": 9, "C3": 5, "nC4": 4, eoslib.PlusFraction("C7+", 0.16, 0.8): 12})
    env = eoslib.envelope(m)
    T = env.cricondenbar.T * np.linspace(0.9, 1.1, 41)
    splits = eoslib.flash(m, T, env.cricondenbar.P * np.array([[0.999], [1.001]])).two_phase
    assert not env.complete and splits.any(axis=1).tolist() == [True, False]


@pytest.mark.parametrize("name", ["PR", "GERG-2008"])
@pytest.mark.parametrize(
    "dry, ppm, T, P",
    [({"CO2": 1}, 500, 300, 150e5), ({"C1": 1}, 100, 260, 150e5), ({"C3": 1}, 300, 300, 20e5)],
)
def test_a_trace_of_water_hardly_moves_a_valve(name, dry, ppm, T, P):
    def outlet(amounts):
        m = model(name, amounts)
        return eoslib.flash_ph(m, P / 15, eoslib.flash(m, T, P).enthalpy)

    wet = outlet(dry | {"water": ppm / 1e6})
    assert approx(outlet(dry).T, abs=0.5) == wet.T and "ice" in wet.caution


def test_rounding_loses_no_point_that_only_the_flash_finds(monkeypatch):
    """A water dew point is on no traced curve."""
    rng = np.random.default_rng(0)

    def rounded_differently(m, T, P, z):  # real rounding does this rarely, and not alike on every processor
        return find_phases(m, T * (1 + rng.uniform(-3e-12, 3e-12, T.size)), P, z)

    monkeypatch.setattr("eoslib.equilibrium.flash_edges.find_phases", rounded_differently)
    wet, P = model("PR", {"C1": 99.9, "water": 0.1}), np.linspace(20e5, 200e5, 100)
    assert eoslib.water_content(wet, eoslib.dew_temperature(wet, P).T, P) == approx(1e-3, rel=1e-6)
