"""The model that a report names, and how far it trusts the reference. Measured values are cited where they stand."""

import re

import CoolProp
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from test_report import report, rows, text

import eoslib
from benchmarks.peers import coolprop_state
from eoslib import Mixture
from eoslib.comparison.reference import density_uncertainty, known_errors, line_uncertainty, phase_judge
from eoslib.paths import DATA
from eoslib.report import pictures


def answer(*arguments, **options):
    section = report(*arguments, **options).answer()
    return text(section), section.tables["answer"].iloc[0]


def test_pr_decides_the_phases_where_the_reference_was_not_fitted():
    words, row = answer("CO2=84.96,CO=15.04", "253.15 K", "100 bar")
    assert row["saturation_pressure_Pa"] == approx(
        80.6e5, rel=0.01
    )  # measured: doi 10.1016/j.fluid.2018.05.006
    assert "all liquid" in words and "condenses" not in words and "prefer" not in words
    assert (row["phases_by"], row["best_model"]) == ("PR", "PR-Peneloux") and "carbon monoxide" in words


def test_an_equation_that_shares_the_references_error_is_not_recommended():
    made = report("C1=40.26,C3=59.74", "330 K", "44 bar")
    row, dew = made.answer().tables["answer"].iloc[0], made.study.phase_ranking["dew_point_K"]
    assert abs(dew["RK"] - dew["GERG-2008"]) < abs(dew["SRK"] - dew["GERG-2008"])
    assert (row["best_model"], row["best_for_phases"]) == ("SRK-Peneloux", "SRK")
    assert row["dew_point_K"] == approx(
        330.5, abs=0.5
    )  # measured: 329.11 K at 42.1 bar, and 331.38 K at 45.2


def test_no_ranking_on_less_than_the_references_own_error():
    words, row = answer("C1=49.26,He=50.74", "250 K", "196.9 bar")
    chosen = eoslib.model(row["best_model"], Mixture({"C1": 49.26, "He": 50.74}))
    assert chosen.state(250, 196.9e5).density == approx(88.7, rel=0.01)  # doi 10.1016/j.jct.2016.05.024
    assert "reference is weak" in words and "prefer" not in words


def test_one_model_is_named_with_its_errors_in_density_and_phases():
    made = report(str(DATA / "examples" / "gas.csv"), "25 C", "30 atm")
    words = text(made.answer())
    named = set(re.findall("|".join(sorted(eoslib.MODELS, key=len, reverse=True)), words))
    assert (
        named == {"SRK-Peneloux", "GERG-2008"}
        and "Its density differs" in words
        and "dew line, mean" in words
    )
    assert "depends on what C6+ is." in words and "not at the operating point" not in words
    assert re.search("dew lineSRK and PR", text(made.ranking()))


@pytest.mark.parametrize(
    "gas, T, P, rivals",
    [
        ("C1=92,C2=6,C3=1,N2=1", "115 K", "2 bar", ["PR", "SRK-Peneloux"]),
        ("methane", "300 K", "60 bar", ["PR", "SRK", "PR-Peneloux", "SRK-Peneloux"]),
    ],
)
def test_density_decides_where_the_phases_do_not(gas, T, P, rivals):
    made = report(gas, T, P)
    name, study = made.answer().tables["answer"]["best_model"][0], made.study
    peer, liquid = coolprop_state("HEOS", made.gas), study.flash.phase == "liquid"
    peer.specify_phase(CoolProp.iphase_liquid if liquid else CoolProp.iphase_supercritical_gas)
    peer.update(CoolProp.PT_INPUTS, study.conditions.P, study.conditions.T)
    errors = {
        each: abs(eoslib.model(each, made.gas).state(peer.T(), peer.p()).density / peer.rhomass() - 1)
        for each in (name, *rivals)
    }
    assert name not in rivals and min(errors, key=errors.get) == name


def test_a_liquid_near_its_bubble_point_boils_and_its_ranking_says_what_is_a_tie():
    made = report("C1=92,C2=6,C3=1,N2=1", "115 K", "2 bar")
    assert "boils in part of the window, but not at the operating point" in text(made.answer())
    assert "0.10 %, are tied" in text(made.ranking())


def test_a_narrow_window_on_the_dew_line_still_gets_a_cubic(rich_gas):
    dew = eoslib.dew_temperature(eoslib.model("GERG-2008", rich_gas), 40e5).T
    window = {"T_range": f"{dew - 3}..{dew + 1} K", "P_range": "39..41 bar"}
    row = answer(dict(zip(rich_gas.names, rich_gas.fractions)), f"{dew} K", "40 bar", **window)[1]
    assert row["best_model"].startswith("SRK")


def test_a_condensates_saturation_pressure_comes_first():
    made = report("C1=78,C2=8,C3=5,nC4=4,C7+=5", "200 F", "6000 psig", assume={"C7+": "MW 140 SG 0.78"})
    section = made.answer()
    P = section.tables["answer"]["saturation_pressure_Pa"][0]
    assert f"upper dew pressure at 200.0 °F{(P - 101325) / 6894.757:.0f} psigPR" in text(section)
    assert next(iter(rows(section))).startswith("upper dew pressure")
    split = eoslib.flash(made.study.pr, 366.4833, [0.995 * P, 1.005 * P]).two_phase
    assert split.tolist() == [True, False]
    page = "".join(text(part()) for part in (made.answer, made.properties, made.ranking, made.maps))
    assert "does not cover C7+." in page and not re.search(r"C7\+ \(|coefficients=|leave it out", page)


def test_above_the_cricondenbar_the_report_gives_that_and_no_dew_point():
    made = report("C1=90,C2=6,C3=3,nC5=1", "20 C", "150 bar")
    env = eoslib.envelope(eoslib.model("GERG-2008", made.gas))
    shown = rows(made.answer())
    assert float(shown["cricondenbar"][0].split()[0]) < 150 and "dew point at 150 bar" not in shown
    assert shown["cricondentherm"][0] == f"{env.cricondentherm.T - 273.15:.1f} °C"


def test_an_open_branch_of_bwrs_does_not_set_the_figures_scale():
    study = report(str(DATA / "examples" / "gas.csv"), "25 C", "30 atm").study
    assert study.envelopes["BWRS"].P.max() > 200e5 > 120e5 > pictures._frame(study)[1][1]


def test_two_liquids_are_not_called_a_vapour_and_a_liquid():
    words = answer("water=70,nC6=30", "25 C", "10 bar")[0]
    assert "has free water" in words and "condenses" not in words
    assert "separates into two liquids" in answer("N2=60,C2=40", "115 K", "80 bar")[0]


def test_a_cold_second_liquid_is_not_given_as_a_dew_point():
    words, row = answer("C1=90,C2=5,H2S=5", "60 F", "1000 psig")
    assert np.isnan(row["dew_point_K"]) and "dew point at" not in words


def test_water_itself_is_not_free_water():
    words, row = answer("water", "25 C", "1 bar")
    assert "free water" not in words and row["saturation_pressure_Pa"] == approx(
        3170, rel=0.01
    )  # steam tables


@pytest.mark.parametrize(
    "amounts, judge",
    [
        ({"C1": 90, "C2": 5, "C3": 2, "CO2": 2.9, "He": 0.1}, "GERG-2008"),
        ({"CO2": 99.8, "H2": 0.2}, "PR"),
        ({"C1": 70, "nC5": 30}, "PR"),
        ({"C2": 50, "argon": 50}, "PR"),  # never fitted, and not in the table
        ({"C1": 99.9, "water": 0.1}, "PR"),
    ],
)
def test_a_weak_pair_counts_once_there_is_enough_of_it(amounts, judge):
    assert phase_judge(Mixture(amounts)).name == judge


def test_the_references_own_error_follows_the_gas():
    errors = [density_uncertainty(Mixture({"C1": 100 - x, "He": x})) for x in (0.1, 5, 50)]
    assert errors[0] == 0.1 < errors[1] < errors[2] == approx(6.9)
    assert line_uncertainty(Mixture({"CO2": 1})) == 0 < line_uncertainty(Mixture({"CO2": 50, "C1": 50})) < 1


def test_a_pair_is_marked_weak_where_the_cubics_are_much_nearer_to_measurements():
    for row in known_errors():
        far = row.mean.get("GERG-2008", np.inf) > 1.5 * max(row.mean["PR"], row.mean["SRK"])
        assert np.isfinite(row.weak_above) == far, row


def test_the_tables_row_for_the_measurements_that_we_carry():
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")
    row = next(
        r for r in known_errors() if (r.measured_on, r.quantity) == ("methane/carbon dioxide", "bubble point")
    )
    errors = [
        eoslib.bubble_temperature(eoslib.model("SRK", Mixture({"CO2": x, "C1": 1 - x})), 1e3 * P).T - T
        for T, P, x in zip(data.T_liq_K, data.p_liq_kPa, data.x_CO2_molfrac)
    ]
    assert np.abs(errors).mean() == approx(row.mean["SRK"], abs=0.005)


@pytest.mark.parametrize(
    "gas, T, P, caution",
    [
        ("C1=80,SO2=10,NH3=10", "280 K", "20 bar", "no kij for sulfur dioxide/ammonia"),
        ("helium", "20 K", "5 bar", "No state is left to rank on"),
    ],
)
def test_a_model_that_cannot_be_ranked_comes_with_the_reason(gas, T, P, caution):
    words, _ = answer(gas, T, P)
    assert caution in words and "check it against measurements" in words
