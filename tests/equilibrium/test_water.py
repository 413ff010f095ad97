"""Free water is a phase of its own, and every call agrees on where it is."""

import numpy as np
import pytest
from chemicals.iapws import iapws11_Psub
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from benchmarks.water import by_thermo, differences
from eoslib import Mixture, NoSolutionError
from eoslib.paths import DATA

FLASHING = [name for name in eoslib.MODELS if eoslib.model(name, Mixture("C1")).can_flash]
CONDENSATE = "C1=80,C3=8,nC7=7,water=5"
RICH = "C1=34.68,C2=16.23,C3=26.71,iC4=3.99,nC4=12.89,iC5=1.33,nC5=1.26,nC6=0.43,N2=0.92,CO2=1.11,water=0.45"


def model(name, amounts, **options):
    return eoslib.model(name, Mixture(amounts, normalize=True), **options)


@pytest.mark.parametrize("gas, T, P", [(CONDENSATE, 303.15, 50e5), (RICH, 290, 61.366e5)])
def test_a_wet_gas_keeps_its_condensate(gas, T, P):
    f = eoslib.flash(pr := model("PR", gas), T, P)
    assert f.phase == "three-phase" and f.two_phase
    ours = f.vapor_fraction, f.liquid_fraction, f.water_fraction, f.density
    assert ours == approx(by_thermo(pr, T, P), rel=1e-4)


def test_seeded_wet_states_are_thermos():
    table = differences(200)
    assert (table["our phases"] == table["their phases"]).all() and (table["our phases"] == 3).sum() > 40
    assert table[["lighter", "denser", "water", "density"]].abs().max(axis=None) < 1e-4


@pytest.mark.parametrize("name, options", [*((name, {}) for name in FLASHING), ("PR", {"mixing": "Kay"})])
def test_every_model_that_flashes_gives_three_phases_that_add_up(name, options):
    m = model(name, CONDENSATE, **options)
    f = eoslib.flash(m, 303.15, 50e5)
    in_the_gas = 0.84 * PropsSI("P", "T", 303.15, "Q", 0, "Water") / 50e5  # by Raoult's law
    assert f.water_fraction == approx(0.05 - in_the_gas, abs=3e-4) and f.liquid_fraction > 0.02
    whole = f.vapor_fraction * f.y + f.liquid_fraction * f.x + [0, 0, 0, f.water_fraction]
    assert whole == approx(m.mixture.fractions, abs=1e-12)
    assert f.x * f.liquid.fugacity_coefficients == approx(f.y * f.vapor.fugacity_coefficients, rel=1e-6)


def test_a_students_own_model_has_free_water_too(own_model):
    f = eoslib.flash(own_model(Mixture(CONDENSATE)), 303.15, 50e5)
    assert (f.vapor_fraction, f.water_fraction) == (approx(0.84, abs=0.01), approx(0.049, abs=5e-4))


@pytest.mark.parametrize("name", ["PR", "GERG-2008", "RK"])
@pytest.mark.parametrize("gas, P", [(RICH, 61.366e5), (CONDENSATE, 10e5)])
def test_the_process_flashes_invert_the_flash(name, gas, P):
    m, T = model(name, gas), np.array([240, 272, 275, 290, 292.5, 293, 350, 420])
    f = eoslib.flash(m, T, P)
    assert approx(T, rel=1e-7) == eoslib.flash_ph(m, P, f.enthalpy).T
    assert eoslib.flash_ps(m, P, f.entropy).water_fraction == approx(f.water_fraction, abs=1e-7)


@pytest.mark.parametrize("name", ["PR", "GERG-2008", "RK"])
@pytest.mark.parametrize("T", [250, 300, 360])
def test_a_wet_flash_obeys_dh_equals_T_ds_and_dg_equals_v_dP(name, T):
    step = 1 + 1e-4 * np.array([-1, 1])
    m = model(name, CONDENSATE)
    warmer, denser = eoslib.flash(m, T * step, 30e5), eoslib.flash(m, T, 30e5 * step)
    assert np.diff(warmer.enthalpy) == approx(T * np.diff(warmer.entropy), rel=2e-3)
    dg = np.diff(denser.enthalpy - T * denser.entropy)
    assert dg == approx(denser.molar_volume.mean() * np.diff(denser.P), rel=2e-3)


def test_ice_melts_at_one_temperature_and_takes_its_heat_of_fusion():
    m = model("GERG-2008", "N2=50,water=50")
    ends = eoslib.flash(m, [273.149, 273.151], 1e5)
    assert np.diff(ends.enthalpy) / ends.water_fraction[0] == approx(6010, rel=0.02)
    half = eoslib.flash_ph(m, 1e5, ends.enthalpy.mean())
    assert (half.T, half.water_fraction) == (approx(273.15), approx(ends.water_fraction[0], rel=1e-4))


def test_hexane_and_water_boil_where_their_vapour_pressures_add_up():
    m = model("GERG-2008", "nC6=50,water=50")
    T = eoslib.bubble_temperature(m, 101325).T
    assert sum(PropsSI("P", "T", T, "Q", 0, name) for name in ("Hexane", "Water")) == approx(101325, rel=0.02)
    boiling = eoslib.flash_ph(m, 101325, eoslib.flash(m, [T - 0.01, T + 0.01], 101325).enthalpy.mean())
    assert boiling.phase == "three-phase" and approx(T) == boiling.T


@pytest.mark.parametrize("partner", ["C2", "iC4", "iC5", "nC7", "nC9"])
def test_gerg_mixes_no_hydrocarbon_with_water(partner):
    f = eoslib.flash(model("GERG-2008", {partner: 1, "water": 1}), 290, 100e5)
    assert f.water_fraction == approx(0.5, abs=1e-3) and f.liquid_fraction == approx(0.5, abs=1e-3)


def test_an_undersaturated_gas_with_heptane_is_one_phase_with_gergs_own_density():
    m = model("GERG-2008", "C1=95,C2=4.65,nC7=0.1,water=0.25")
    assert PropsSI("P", "T", 303.15, "Q", 0, "Water") > 0.0025 * 12e5
    f = eoslib.flash(m, 303.15, 12e5)
    assert f.phase == "vapor" and f.density == approx(m.state(303.15, 12e5, "vapor").density, rel=1e-12)


def test_a_trace_of_heptane_does_not_change_gergs_water_content():
    plain, traced = (
        eoslib.water_content(model("GERG", gas), 303.15, 70e5) for gas in ("C1", "C1=100,nC7=0.02")
    )
    assert traced == approx(plain, rel=1e-3)
    example = eoslib.read_composition(DATA / "examples" / "gas.csv")
    by_pr, by_gerg = (
        eoslib.water_content(eoslib.model(name, example), 303.15, 70e5) for name in ("PR", "GERG")
    )
    assert by_pr == approx(8e-4, rel=0.05) and by_gerg == approx(8e-4, rel=0.2)


@pytest.mark.parametrize("name", FLASHING)
@pytest.mark.parametrize("T", [200, 233.15, 265])
def test_below_freezing_a_gas_is_saturated_over_ice(name, T):
    over_ice = iapws11_Psub(T) / 101325
    assert eoslib.water_content(model(name, "N2"), T, 101325) == approx(over_ice, rel=0.03)


@pytest.mark.parametrize("name", ["PR", "GERG-2008"])
@pytest.mark.parametrize("ppm, P", [(127, 101325), (1, 50e5), (2000, 50e5), (4e5, 5e5)])
def test_the_dew_points_and_the_water_content_are_where_the_flash_finds_water(name, ppm, P):
    wet = model(name, {"N2": 1e6 - ppm, "water": ppm})
    point = eoslib.dew_temperature(wet, P)
    assert point.x.tolist() == [0, 1] and point.liquid.density > 700
    assert eoslib.water_content(wet, point.T, P) == approx(ppm / 1e6, rel=1e-6)
    assert approx(P, rel=1e-5) == eoslib.dew_pressure(wet, point.T).P
    assert (eoslib.flash(wet, point.T + np.array([-1e-4, 1e-4]), P).water_fraction > 0).tolist() == [
        True,
        False,
    ]


def test_a_frost_point_says_that_it_is_one():
    with pytest.warns(eoslib.PhaseWarning, match="is ice"):
        point = eoslib.dew_temperature(
            model("GERG-2008", {"N2": 1, "water": iapws11_Psub(233.15) / 101325}), 101325
        )
    assert (point.T, point.liquid.density) == (approx(233.15, abs=0.2), approx(920, rel=0.01))


@pytest.mark.parametrize("gas", ["C1=99.9,water=0.1", "C1=80,C3=8,nC7=7,water=0.01"])
def test_a_wet_envelope_is_where_the_flash_changes_phase(gas):
    env = eoslib.envelope(m := model("PR", gas))
    sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])[:, :, None] * 1e-3 + 1
    splits = eoslib.flash(m, env.T * sides[:, 0], env.P * sides[:, 1]).two_phase
    assert env.T.size > 30 and splits.any(axis=0).all() and not splits.all(axis=0).any()


@pytest.mark.parametrize(
    "call",
    [
        lambda: eoslib.bubble_pressure(model("PR", "CO2=0.1,water=99.9"), 298.15),
        lambda: eoslib.bubble_pressure(model("PR", "C1=0.084,water=99.916"), 298.15),
        lambda: eoslib.bubble_temperature(model("GERG-2008", "N2=0.01,water=99.99"), 5e5),
        lambda: eoslib.flash(model("PR", "C1=0.05,water=99.95"), 298.15, 50e5),
        lambda: model("SRK", "CO2=0.1,water=99.9").state(298.15, 10e5),
        lambda: eoslib.flash(model("PR", "C1=80,water=15,methanol=5"), 290, 50e5),
        lambda: eoslib.pxy(model("PR", "CO2=50,water=50"), 323),
    ],
)
def test_gas_dissolved_in_water_is_not_given(call):
    with pytest.raises(NoSolutionError, match="dissolve"):
        call()


def test_free_water_is_never_the_liquid():
    f = eoslib.flash(model("PR", "C1=50,water=50"), 298.15, 50e5)
    assert f.liquid is None and f.liquid_fraction == 0 and f.water_fraction == approx(0.5, abs=1e-3)


def test_water_and_methanol_are_still_one_liquid():
    f = eoslib.flash(model("PR", "methanol=50,water=50"), 350, 101325)
    assert f.water_fraction == 0 and f.y[0] > 0.5 > f.x[0]
    assert eoslib.flash(model("PR", "water"), 273.15, 1e5).phase == "liquid"


@pytest.mark.parametrize("name", ["PR", "GERG-2008"])
def test_pure_water_has_its_vapour_pressure_down_to_its_melting_point(name):
    T, water = np.array([273.15, 280, 298.15, 350, 450]), model(name, "water")
    true = PropsSI("P", "T", T.clip(273.16), "Q", 0, "Water")
    assert approx(true, rel=0.006) == eoslib.bubble_pressure(water, T).P
    for cold in (200, 260):
        with pytest.raises(NoSolutionError, match="frozen solid"):
            eoslib.bubble_pressure(water, cold)
