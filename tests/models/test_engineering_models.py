"""The equations that engineers choose among, on sour, wet, hydrogen-bearing and liquefied gases."""

import itertools

import numpy as np
import pytest
import thermo
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from eoslib import Mixture, model
from eoslib.fluids.components import table
from eoslib.fluids.kij import default_kij
from eoslib.paths import read_constants

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.PhaseWarning")
LNG = Mixture({"C1": 91, "C2": 6, "C3": 2, "N2": 1})
METHANE = Mixture({"C1": 1})


def test_the_shift_mends_the_density_of_lng():
    T, reference = [105, 115, 125], model("GERG-2008", LNG)
    errors = {
        name: model(name, LNG).state(T, 1e6).density / reference.state(T, 1e6).density - 1
        for name in ("PR", "PR-Peneloux", "SRK-Peneloux")
    }
    assert errors["PR"].min() > 0.1 and abs(errors["PR-Peneloux"]).mean() < 0.005
    assert abs(errors["SRK-Peneloux"]).max() < 0.02


@pytest.mark.parametrize("name", ["PR", "SRK"])
def test_a_shift_moves_no_phase_boundary(name, rich_gas):
    plain, shifted = model(name, rich_gas), model(f"{name}-Peneloux", rich_gas)
    assert approx(eoslib.flash(plain, 250, 5e6).x, rel=1e-8) == eoslib.flash(shifted, 250, 5e6).x
    assert approx(eoslib.dew_temperature(plain, 5e6).T, rel=1e-9) == eoslib.dew_temperature(shifted, 5e6).T


def test_the_shifts_closed_forms_follow_from_its_helmholtz_energy(rich_gas):
    m = model("PR-Peneloux", rich_gas)
    state = np.array([200.0, 300]), np.array([17e3, 3e3]), m.own_fractions.repeat(2, axis=1), True
    for ours, numerical in zip(
        m.residual_potentials(*state), eoslib.HelmholtzModel.residual_potentials(m, *state)
    ):
        assert ours == approx(numerical, rel=1e-4, abs=1e-5)


def test_the_shifted_pr_matches_thermo():
    c, m = eoslib.component("propane"), model("PR-Peneloux", Mixture({"C3": 1}))
    b = thermo.PR(c.Tc, c.Pc, c.omega, T=300, P=1e5).b
    theirs = thermo.PRTranslated(c.Tc, c.Pc, c.omega, c=-0.0863 * b, T=250, P=3e6)
    ours = m.state(250, 3e6)
    assert [ours.molar_volume, ours.residual_enthalpy] == approx([theirs.V_l, theirs.H_dep_l], rel=1e-7)


@pytest.mark.parametrize("name", ["PR-Peneloux", "SRK-Peneloux"])
def test_every_shift_gives_the_liquid_at_seven_tenths_of_tc(name):
    for c, row in table().items():
        T = max(0.7 * c.Tc, PropsSI("Ttriple", row["coolprop"]))
        P, density = PropsSI(["P", "D"], "T", T, "Q", 0, row["coolprop"])
        assert model(name, Mixture({c: 1})).state(T, P, "liquid").density == approx(density, rel=0.02), c.name


def test_a_shifted_plus_fraction_has_its_gravity():
    heavy = Mixture({eoslib.PlusFraction("C7+", 0.153, 0.81): 1})
    assert model("PR-Peneloux", heavy).state(288.7, 101325).density == approx(0.81 * 999, rel=0.005)


def test_bwrs_is_close_to_starlings_own_equation_for_methane():
    """His constants for methane alone, in psia, ft³/lbmol and °R, are a fit apart from the correlation."""
    T, rho, R = np.array([400.0, 540, 720]), 0.2, 10.7335
    second = 0.723251 * R * T - 7520.29 - 2.71092e8 / T**2 + 1.07737e10 / T**3 - 3.01122e10 / T**4
    attraction, u = 2574.89 + 47489.1 / T, 1.4864 * rho**2
    P = (
        rho * R * T
        + second * rho**2
        + (0.925404 * R * T - attraction) * rho**3
        + 0.468828 * attraction * rho**6
    )
    P += 4.37222e8 * rho**3 / T**2 * (1 + u) * np.exp(-u)
    assert model("BWRS", METHANE).pressure(T / 1.8, 1 / (16018.46 * rho)) == approx(6894.757 * P, rel=0.01)


@pytest.mark.parametrize(
    "fluid, T, P, tolerance",  # the correlation is at its worst for a dense gas
    [("Methane", 300, 1e7, 0.01), ("Propane", 280, 3e6, 0.015), ("Nitrogen", 200, 2e7, 0.04)],
)
def test_bwrs_is_near_the_reference_equations(fluid, T, P, tolerance):
    m = model("BWRS", Mixture({fluid: 1}))
    assert m.state(T, P).density == approx(PropsSI("D", "T", T, "P", P, fluid), rel=tolerance)
    T = 0.8 * m.mixture.Tc[0]
    assert approx(PropsSI("P", "T", T, "Q", 0, fluid), rel=0.03) == eoslib.bubble_pressure(m, T).P


def dranchuk_abou_kassem(Tr, Pr):
    """Their equation as they wrote it, for Z, by plain iteration."""
    Z = 1.0
    for _ in range(500):
        r = 0.27 * Pr / (Z * Tr)
        B, cold = (
            0.3265 - 1.07 / Tr - 0.5339 / Tr**3 + 0.01569 / Tr**4 - 0.05165 / Tr**5,
            -0.7361 / Tr + 0.1844 / Tr**2,
        )
        bell = 0.6134 * (1 + 0.721 * r**2) * r**2 / Tr**3 * np.exp(-0.721 * r**2)
        Z += 0.2 * (1 + B * r + (0.5475 + cold) * r**2 - 0.1056 * cold * r**5 + bell - Z)
    return Z


def test_the_chart_is_that_equation_with_the_sour_gas_correction():
    gas, T, P = Mixture({"C1": 75, "CO2": 10, "H2S": 15}), 340, 15e6
    Tc, Pc = gas.fractions @ gas.Tc, gas.fractions @ gas.Pc
    shift = (120 * (0.25**0.9 - 0.25**1.6) + 15 * (0.15**0.5 - 0.15**4)) / 1.8
    Z = dranchuk_abou_kassem(T / (Tc - shift), P * (Tc + 0.15 * 0.85 * shift) / (Pc * (Tc - shift)))
    assert approx(Z, rel=1e-8) == model("Standing-Katz", gas).state(T, P).Z
    assert approx(model("GERG-2008", gas).state(T, P).Z, rel=0.015) == Z


def test_the_chart_by_gravity_and_its_limits(pipeline_gas):
    sutton = model("Standing-Katz", pipeline_gas, mixing="Sutton").state(320, 1e7).Z
    assert sutton == approx(model("GERG-2008", pipeline_gas).state(320, 1e7).Z, rel=0.02)
    with pytest.warns(eoslib.RangeWarning, match="too little hydrocarbon"):
        model("Standing-Katz", Mixture({"H2": 1})).state(80, 1e6)


@pytest.mark.parametrize(
    "amounts, T, low, high",  # in bar, round GERG-2008's and CoolProp's values
    [
        ({"C1": 10, "H2S": 90}, 277.6, 56, 60),
        ({"CO2": 96, "H2": 4}, 273.15, 77, 94),
        ({"CO2": 96, "O2": 4}, 253.15, 36, 41),
    ],
)
def test_bubble_pressures_that_a_missing_or_wrong_kij_spoilt(amounts, T, low, high):
    assert low < eoslib.bubble_pressure(model("PR", Mixture(amounts)), T).P / 1e5 < high


def test_no_pair_that_matters_is_missing_and_each_has_a_source():
    partners = [c for c in table() if c.is_hydrocarbon or c.name == "carbon dioxide"]
    gases = map(eoslib.component, ("H2O", "H2S", "H2", "CO", "O2", "Ar", "N2"))
    missing = [(a.name, b.name) for a, b in itertools.product(gases, partners) if default_kij(a, b) is None]
    assert missing == []
    rows = read_constants("kij.csv")
    assert all(row["source"] for row in rows)
    assert all(-0.26 < float(r["kij"]) < 0.6 for r in rows if "helium" not in (r["first"], r["second"]))


@pytest.mark.parametrize("name, tolerance", [("PR", 0.001), ("SRK", 0.03)])
def test_the_vapour_pressure_of_water(name, tolerance):
    T = np.array([275, 300, 350, 450])
    ours = eoslib.bubble_pressure(model(name, Mixture({"H2O": 1})), T).P
    assert ours == approx(PropsSI("P", "T", T, "Q", 0, "Water"), rel=tolerance)


def test_steam_with_a_little_nitrogen():
    gas = Mixture({"H2O": 85, "N2": 15}, basis="mass")
    raoult = gas.fractions[1] / (1 - PropsSI("P", "T", 308, "Q", 0, "Water") / 6300)
    assert eoslib.flash(model("PR", gas), 308, 6300).vapor_fraction == approx(raoult, abs=0.01)
    # The reference's boundary wanders onto its wild loops here. No point on those may be taken.
    dew = PropsSI("T", "P", 6300 * gas.fractions[0], "Q", 1, "Water")
    assert approx(dew, abs=0.15) == eoslib.dew_temperature(model("GERG-2008", gas), 6300).T


@pytest.mark.parametrize("name", ["PR", "SRK-Peneloux", "GERG-2008"])
def test_water_content_is_where_a_flash_first_finds_water(name, pipeline_gas):
    T, P = 320, 8e6
    content = eoslib.water_content(model(name, pipeline_gas), T, P)
    for factor, splits in ((0.999, False), (1.001, True)):
        amounts = dict(zip(pipeline_gas.names, (1 - factor * content) * pipeline_gas.fractions))
        wet = model(name, Mixture(amounts | {"H2O": factor * content}))
        assert eoslib.flash(wet, T, P).two_phase == splits
        assert eoslib.water_content(wet, T, P) == approx(content, rel=1e-9)


def test_water_content_at_low_and_high_pressure():
    pr = model("PR", METHANE)
    assert eoslib.water_content(pr, 300, 1e5) == approx(
        PropsSI("P", "T", 300, "Q", 0, "Water") / 1e5, rel=0.01
    )
    with pytest.warns(eoslib.PhaseWarning, match="hydrates are likely"):
        assert 109e-6 < eoslib.water_content(pr, 278.15, 150e5) < 187e-6  # CPA's value, and CoolProp's
    wet = model("PR", Mixture({"C1": 0.9997, "H2O": 0.0003}))
    assert 113e-6 < eoslib.flash(wet, 278.15, 150e5).water_fraction < 191e-6


def test_water_content_keeps_the_models_options_and_refuses_clearly():
    assert eoslib.water_content(model("PR", METHANE, kij=0), 300, 1e7) > 1.5 * eoslib.water_content(
        model("PR", METHANE), 300, 1e7
    )
    with pytest.raises(eoslib.NoSolutionError, match="water boils"):
        eoslib.water_content(model("PR", METHANE), 400, 1e5)
    assert eoslib.water_content(model("PR", METHANE), [300, 400], 1e5, errors="mask").mask.tolist() == [0, 1]
    with pytest.raises(eoslib.InputError, match="pure water"):
        eoslib.water_content(model("PR", Mixture({"H2O": 1})), 300, 1e5)
    with pytest.raises(eoslib.InputError, match="methanol"):
        eoslib.water_content(model("PR", Mixture("C1=99,methanol=1")), 300, 1e6)


@pytest.mark.parametrize(
    "amounts, bar, T",  # the first is Ward et al.'s measurement, and NeqSim's hydrate model calculated the rest
    [
        ({"H2S": 1}, 19.6, 301.5),
        ({"C1": 90, "H2S": 10}, 60, 303),
        ({"C1": 99, "H2S": 1}, 60, 295),
        ({"C1": 1}, 150, 289),
        ({"C1": 85, "iC4": 15}, 5, 277),
        ({"C3": 1}, 5, 278),
        ({"N2": 1}, 400, 282),
        ({"N2": 95, "C3": 5}, 60, 285),
        ({"CO2": 80, "N2": 20}, 400, 292),
        ({"CO2": 1}, 150, 284),
    ],
)
def test_the_hydrate_caution_is_on_the_safe_side(amounts, bar, T):
    wet = model("PR", Mixture(amounts | {"water": 0.1 * sum(amounts.values())}, normalize=True))
    at, warmer = eoslib.flash(wet, [T, T + 20], 1e5 * bar).caution
    assert "hydrates" in at and "hydrates" not in warmer


@pytest.mark.parametrize("gas, T", [("CO2", 298), ("H2", 275)])
def test_hydrates_need_a_gas_that_forms_them(gas, T):
    cautions = eoslib.flash(model("PR", Mixture({gas: 99, "water": 1})), T, [6e6, 2e7]).caution
    assert cautions.tolist() == ["", ""]


def test_starlings_kij_go_on_to_undecane():
    gas = Mixture(dict.fromkeys(["C1", "N2", "H2S", "iC5", "C9", "C11", "C12"], 1), normalize=True)
    kij = model("BWRS", gas).kij
    assert kij[:2, 4:].tolist() == [[0.081, 0.101, 0.101], [0.264, 0.322, 0.322]] and kij[2, 3] == 0.028


@pytest.mark.parametrize(
    "name, options, amounts, T, P",
    [
        ("BWRS", {}, {"C1": 40, "C10": 60}, 350, 2e7),
        ("BWRS", {}, {"C1": 60, eoslib.PlusFraction("C7+", 0.2, 0.84): 40}, 380, 3e7),
        ("BWRS", {}, {"C1": 5, "H2S": 95}, 200, 4e6),
        ("BWRS", {}, {"C12": 1}, 290, 1e5),
        ("Lee-Kesler", {}, {"CO2": 95.05, "H2S": 4.95}, 272.55, 31.96e5),  # a vapour, taken for a liquid
        ("Lee-Kesler", {}, {"CO2": 50, "C2": 50}, 240, 15e5),
        ("Standing-Katz", {"mixing": "Sutton"}, {"nC5": 1}, 500, 1e7),
    ],
)
def test_a_model_warns_where_it_is_known_to_be_far_off(name, options, amounts, T, P):
    with pytest.warns(eoslib.RangeWarning, match="outside its range"):
        model(name, Mixture(amounts), **options).state(T, P, "single")


@pytest.mark.parametrize("fluid", ["Propane", "n-Heptane", "n-Octane", "n-Decane", "n-Dodecane"])
def test_bwrs_has_a_fair_vapour_pressure_throughout_its_range(fluid):
    m = model("BWRS", Mixture({fluid: 1}))
    T = m.range.T_min
    assert approx(PropsSI("P", "T", T, "Q", 0, fluid), rel=0.2) == eoslib.bubble_pressure(m, T).P


def test_lee_kesler_has_the_right_phase_wherever_it_is_silent():
    T, P = (grid.ravel() for grid in np.meshgrid(np.linspace(220, 295, 16), np.geomspace(3e5, 9e6, 120)))
    for amounts in ({"CO2": 95, "H2S": 5}, {"CO2": 70, "H2S": 30}, {"CO2": 50, "C2": 50}):
        ours, true = (
            model("Lee-Kesler", Mixture(amounts)),
            eoslib.flash(model("GERG-2008", Mixture(amounts)), T, P),
        )
        Z = ours.state(T, P).Z
        silent = ~ours.range.excludes(T, P, Z) & ~true.two_phase
        assert silent.mean() > 0.6 and np.abs(np.log(Z / true.Z))[silent].max() < np.log(2)
