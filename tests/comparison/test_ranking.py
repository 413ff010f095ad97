import numpy as np
import pandas as pd
import pytest
from pytest import approx

import eoslib
from eoslib import Mixture
from eoslib.paths import DATA


def test_ranking_is_the_mean_error_on_shared_points(rich_gas):
    T, P = np.array([330, 350, 250, 800]), np.array([5e6, 12e6, 4e6, 5e6])
    table = eoslib.compare(rich_gas, T, P)
    assert (table.attrs["points"], table.attrs["two_phase"], table.attrs["beyond_reference"]) == (2, 1, 1)
    assert set(table.index) == set(eoslib.MODELS) - {"GERG-2008"} and (table["points"] == 2).all()
    srk, gerg = (eoslib.model(name, rich_gas).state(T[:2], P[:2]) for name in ("SRK", "GERG-2008"))
    assert table.loc["SRK", "density_error_pct"] == approx(
        100 * np.abs(srk.density / gerg.density - 1).mean()
    )
    assert table.loc["SRK", "sound_error_pct"] == approx(
        100 * np.abs(srk.speed_of_sound / gerg.speed_of_sound - 1).mean()
    )
    assert table.loc["ideal", "enthalpy_error_pct"] == approx(100)
    assert "GERG-2008" in table.loc["BWR", "fitted"]


def test_a_model_that_fails_is_not_flattered():
    T = [*np.linspace(280, 380, 200), 120]  # BWR is the best on the gas, and has no liquid
    table = eoslib.compare(Mixture({"C1": 1}), T, 8e6, models=["BWR", "ideal"])
    assert table.index.tolist() == ["ideal", "BWR"]
    assert table.loc["BWR", ["failed", "density_worst_pct"]].tolist() == [1, 100]


def test_measurements_rank_gerg_too_and_z_is_density(pipeline_gas):
    state = eoslib.model("SRK", pipeline_gas).state(300, [2e6, 9e6])
    for given in ({"density": state.density}, {"Z": state.Z}):
        table = eoslib.compare(pipeline_gas, state.T, state.P, **given)
        assert (
            table.index[0] == "SRK"
            and table["density_error_pct"].iloc[0] < 1e-9
            and "GERG-2008" in table.index
        )


def test_differences_below_the_references_uncertainty_are_ties(pipeline_gas):
    table = eoslib.compare(pipeline_gas, 300, 1e5, models=["PR", "SRK"])
    assert (table.loc["PR", "tied_with"], table.loc["SRK", "tied_with"]) == ("SRK", "PR")
    assert eoslib.compare(pipeline_gas, 300, 9e6, models=["PR", "ideal"]).loc["PR", "tied_with"] == ""


def test_own_model_is_ranked(own_model, pipeline_gas):
    table = eoslib.compare(
        pipeline_gas, 300, 9e6, models=[own_model, eoslib.model("PR", pipeline_gas, kij=0)]
    )
    assert table.loc["HandWrittenPR", "density_error_pct"] == approx(table.loc["PR", "density_error_pct"])


def test_comparisons_that_cannot_be_made(rich_gas):
    with pytest.raises(eoslib.NoSolutionError, match="1 are not one phase"):
        eoslib.compare(rich_gas, 250, 4e6)
    with pytest.raises(eoslib.InputError, match="does not cover neopentane"):
        eoslib.compare(Mixture({"neopentane": 1}), 400, 1e5)
    with pytest.raises(eoslib.InputError, match="limit"):
        eoslib.compare(rich_gas, np.full((600, 1), 300), np.full(600, 1e6))
    assert "isopentane" in eoslib.compare(Mixture({"C1": 0.999, "neoC5": 0.001}), 300, 1e6).attrs["assumed"]


def test_fit_recovers_kij_within_its_uncertainty():
    rng, x, T = np.random.default_rng(3), np.linspace(0.1, 0.9, 12), np.linspace(310, 350, 12)
    models = [eoslib.model("SRK", Mixture({"CO2": a, "C1": 1 - a}), kij=0.11) for a in x]
    exact = np.array([model.state(t, 12e6).density for model, t in zip(models, T)])
    fits = [
        eoslib.fit_kij("SRK", ("CO2", "C1"), T, 12e6, x, density=exact * rng.normal(1, 0.003, 12))
        for _ in range(30)
    ]
    values = np.array([fit.kij for fit in fits])
    assert values.mean() == approx(0.11, abs=0.001)
    assert values.std() == approx(np.mean([fit.uncertainty for fit in fits]), rel=0.35)
    assert np.mean([fit.held_out_error_pct - fit.error_pct for fit in fits]) > 0


def test_fit_to_measured_bubble_points():
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")
    fit = eoslib.fit_kij("PR", ("CO2", "C1"), data.T_liq_K, 1e3 * data.p_liq_kPa, data.x_CO2_molfrac)
    assert fit.kij == approx(0.1, abs=0.04)  # ChemSep, from other data, has 0.0978
    assert fit.error_pct < 1 and fit.held_out_error_pct < fit.error_at_zero_pct and fit.points == 37


def test_fits_that_cannot_be_made():
    with pytest.raises(eoslib.InputError, match="not percentages"):
        eoslib.fit_kij("PR", ("CO2", "C1"), 280, 6e6, [80, 85, 90])
    with pytest.raises(eoslib.NoSolutionError, match="do not depend on kij"):
        eoslib.fit_kij("PR", ("CO2", "C1"), 320, [1e6, 2e6, 3e6], 1, density=[17, 36, 57])
    with pytest.raises(eoslib.ConvergenceError, match="check the units"):
        eoslib.fit_kij("PR", ("CO2", "C1"), 320, [4e6, 5e6, 6e6], 0.5, density=[0.05, 0.06, 0.07])


def window(T, P):
    return np.linspace(0.9 * T, 1.1 * T, 25)[:, None], np.linspace(P / 4, 2 * P, 25)


def test_a_boiling_fluid_is_scored_on_the_references_phase():
    table = eoslib.compare(Mixture({"CO2": 1}), *window(243.15, 15e5))
    errors = table.loc[["Lee-Kesler", "PR", "SRK"], "density_error_pct"]
    assert errors.tolist() == approx([0.68, 2.0, 5.1], rel=0.01)
    assert 0 < table.loc["PR", "wrong_phase"] < 10 < table.loc["vdW", "wrong_phase"]


def test_the_phases_are_the_references_own(rich_gas):
    pr, gerg = (eoslib.dew_temperature(eoslib.model(name, rich_gas), 6e6).T for name in ("PR", "GERG-2008"))
    assert gerg - pr > 1
    assert eoslib.compare(rich_gas, [(pr + gerg) / 2, 350], 6e6).attrs["two_phase"] == 1


def test_our_own_fit_and_a_model_out_of_range_are_never_recommended(pipeline_gas):
    table = eoslib.compare(pipeline_gas, *window(320, 5e6))
    assert table.index[0] == "BWR" and table.loc["BWR", "not_recommended"]
    assert table.loc[table.attrs["recommended"], ["fitted", "outside_range"]].tolist() == ["", 0]
    hot = eoslib.compare(Mixture({"H2": 1}), 300, [1e7, 2e7], models=["Lee-Kesler", "vdW"])
    assert (
        hot.loc["Lee-Kesler", "not_recommended"] == "outside its range" and hot.attrs["recommended"] == "vdW"
    )


@pytest.mark.parametrize("factor, implausible", [(1.001, False), (1.1, True), (0.0624, True)])
def test_measurements_that_cannot_be_of_the_gas(factor, implausible, pipeline_gas):
    P = np.array([2e6, 5e6, 9e6])
    density = factor * eoslib.model("GERG-2008", pipeline_gas).state(300, P).density
    about = eoslib.compare(pipeline_gas, 300, P, density=density).attrs
    assert about["implausible"] == implausible == (about["recommended"] == "")


@pytest.mark.parametrize(
    "amounts, words",
    [
        ({"CO2": 96, "O2": 4}, "carbon dioxide/oxygen"),
        ({"C1": 99.99, "H2O": 0.01}, "water"),
        ({"C1": 99.9, "C8": 0.1}, "heptane and heavier"),
        ({"C1": 90, "C2": 5, "CO2": 5}, ""),
    ],
)
def test_the_reference_owns_up_to_its_weaknesses(amounts, words):
    found = eoslib.compare(Mixture(amounts), 400, 1e6).attrs["weaknesses"]
    assert len(found) == bool(words) and words in "".join(found)


def test_a_stand_in_for_a_heavy_trace_does_not_judge_the_phases():
    about = eoslib.compare(Mixture({"C1": 99.9, "benzene": 0.1}), 283, 5e6).attrs
    assert about["phases_by"] == "PR" and "benzene as" in about["assumed"] and about["points"] == 1
