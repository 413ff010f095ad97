"""The library says what it cannot vouch for, and says nothing of an ordinary gas."""

import warnings

import numpy as np
import pytest

import eoslib
from eoslib import Mixture, RangeWarning


def model(name, options=None, **amounts):
    return eoslib.model(name, Mixture(amounts, normalize=True), **options or {})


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


@pytest.mark.parametrize("name", ["PR", "SRK-Peneloux", "GERG-2008"])
def test_an_ordinary_gas_and_lng_get_no_caution(name):
    gas = model(name, C1=88, C2=5, C3=2, nC4=0.5, C7=0.05, C10=0.002, N2=2, CO2=1.5, H2S=1, He=0.05)
    lng = model(name, C1=92, C2=5, C3=2, N2=1)
    with warnings.catch_warnings(action="error"):
        for m, T in ((gas, np.linspace(225, 400, 12)), (lng, np.linspace(100, 180, 12))):
            assert set(eoslib.flash(m, T[:, None], [1e5, 30e5, 90e5]).caution.ravel()) == {""}
            m.state(T, 30e5, "single")


def test_a_huge_comparison_is_refused_before_it_takes_memory():
    with pytest.raises(eoslib.InputError, match="900,000,000 states are more than the limit"):
        eoslib.compare(
            Mixture({"C1": 1}), np.linspace(250, 350, 30_000)[:, None], np.linspace(1e5, 1e7, 30_000)
        )


def test_an_envelope_that_ends_just_above_1_bar_is_not_called_open():
    gases = {"C1": 90, "C2": 7, "CO2": 3}, {"C1": 95, "H2": 5}
    short, rising = (eoslib.envelope(eoslib.model("PR", eoslib.Mixture(gas))) for gas in gases)
    assert (
        short.note.startswith("The envelope stops short of atmospheric")
        and "open" not in short.plot().get_title()
    )
    assert "open" in rising.note and "open" in rising.plot().get_title()
