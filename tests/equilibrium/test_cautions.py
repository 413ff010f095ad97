"""The library says what it cannot vouch for, and says nothing of an ordinary gas."""

import warnings

import numpy as np
import pytest

import eoslib
from eoslib import Mixture, PhaseWarning, RangeWarning


def model(name, options=None, **amounts):
    return eoslib.model(name, Mixture(amounts, normalize=True), **options or {})


@pytest.mark.parametrize("name", ["PR", "SRK", "BWRS"])
@pytest.mark.parametrize(
    "amounts, frozen, liquid",
    [({"N2": 1}, 55, 70), ({"benzene": 1}, 273.15, 285), ({"C10": 99, "C6": 1}, 235, 250)],
)
def test_a_liquid_below_its_triple_point_is_called_frozen(name, amounts, frozen, liquid):
    m = model(name, **amounts)
    for call in (m.state, lambda T, P: eoslib.flash(m, T, P)):
        with pytest.warns(PhaseWarning, match="frozen"):
            cautions = call([frozen, liquid], 1e5).to_frame()["caution"]
        assert ["frozen" in text for text in cautions] == [True, False]


def test_a_thin_vapour_is_not_frozen_but_its_first_drop_is():
    benzene = model("PR", benzene=1)
    assert eoslib.flash(benzene, 260, 100).caution == ""
    with pytest.warns(PhaseWarning, match="frozen"):
        eoslib.dew_pressure(benzene, 260)


@pytest.mark.parametrize(
    "call",
    [
        lambda m: eoslib.bubble_pressure(m, 300),
        lambda m: eoslib.flash(m, 300, 8e5),
        lambda m: eoslib.pxy(m, 300),
        lambda m: m.state(300, 1e5),
    ],
)
def test_a_polar_pair_without_a_kij_is_named(call):
    with pytest.warns(RangeWarning, match="no kij for ammonia/n-butane"):
        call(model("PR", ammonia=30, nC4=70))
    with warnings.catch_warnings(record=True, action="always") as said:
        call(model("PR", {"kij": 0.2}, ammonia=30, nC4=70))
    assert not any("kij" in str(each.message) for each in said)


def test_results_carry_the_missing_kij_too():
    m = model("SRK", methanol=20, C1=80)
    assert "methanol/methane" in eoslib.flash(m, 300, 8e5).caution
    assert "methanol/methane" in eoslib.envelope(m).note


@pytest.mark.parametrize("heavy", ["C6", "C7", "C8", "C9"])
def test_gergs_mixed_liquid_hides_neither_free_water_nor_hydrates(heavy):
    caution = eoslib.flash(model("GERG-2008", C1=99.7, water=0.2, **{heavy: 0.1}), 278, 64e5).caution
    assert "free water is likely" in caution and "hydrates are likely" in caution
    assert ("the liquid is wrong" in caution) == (heavy in ("C7", "C9"))


def test_gerg_names_just_the_liquids_that_it_mixes_with_water():
    mixes = {
        name
        for name in ("propane", "isobutane", "n-butane", "isopentane", *(f"C{n}" for n in range(5, 11)))
        if not eoslib.flash(model("GERG-2008", water=1, **{name: 1}), 300, 100e5).two_phase
    }
    assert {eoslib.component(name).name for name in mixes} == set(
        model("GERG", C1=1).wrongly_mixes_with_water
    )


@pytest.mark.parametrize("name", ["PR", "SRK-Peneloux", "GERG-2008"])
def test_an_ordinary_gas_and_lng_get_no_caution(name):
    gas = model(name, C1=88, C2=5, C3=2, nC4=0.5, C7=0.05, C10=0.002, N2=2, CO2=1.5, H2S=1, He=0.05)
    lng = model(name, C1=92, C2=5, C3=2, N2=1)
    with warnings.catch_warnings(action="error"):
        for m, T in ((gas, np.linspace(225, 400, 12)), (lng, np.linspace(100, 180, 12))):
            assert set(eoslib.flash(m, T[:, None], [1e5, 30e5, 90e5]).caution.ravel()) == {""}
            m.state(T, 30e5)


def test_a_huge_comparison_is_refused_before_it_takes_memory():
    with pytest.raises(eoslib.InputError, match="900,000,000 states are more than the limit"):
        eoslib.compare(
            Mixture({"C1": 1}), np.linspace(250, 350, 30_000)[:, None], np.linspace(1e5, 1e7, 30_000)
        )


@pytest.mark.parametrize("T, P", [(237.8, 4.09e5), (261.2, 35.45e5)])
def test_a_liquid_that_is_mostly_water_keeps_its_cautions_when_the_model_mixes_it_wrongly(T, P):
    amounts = {"C1": 90, "C2": 4.5, "C3": 1.2, "iC4": 0.2, "nC4": 0.3, "iC5": 0.1, "nC5": 0.08, "C6": 0.07}
    gas = eoslib.Mixture(amounts | {"N2": 2, "CO2": 1.5, "He": 0.04, "water": 0.01})
    caution = eoslib.flash(eoslib.model("GERG-2008", gas), T, P).caution
    assert "free water is likely" in caution and "ice is likely" in caution


def test_an_envelope_that_ends_just_above_1_bar_is_not_called_open():
    gases = {"C1": 90, "C2": 7, "CO2": 3}, {"C1": 95, "H2": 5}
    short, rising = (eoslib.envelope(eoslib.model("PR", eoslib.Mixture(gas))) for gas in gases)
    assert (
        short.note.startswith("The envelope stops short of atmospheric")
        and "open" not in short.plot().get_title()
    )
    assert "open" in rising.note and "open" in rising.plot().get_title()
