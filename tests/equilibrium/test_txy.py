"""T-x-y diagrams, against other programs' values and against the flash."""

import numpy as np
import pytest
from pytest import approx

import eoslib
from eoslib.equilibrium.txy import txy

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.RangeWarning")


def binary(name, first, second, share=0.5, **options):
    return eoslib.model(name, eoslib.Mixture({first: share, second: 1 - share}), **options)


def test_both_ends_may_be_critical():
    """The values are from thermo."""
    loop = txy(binary("PR", "C1", "C3", kij=0), 60e5)
    assert loop.complete and len(loop.pieces) == 1
    assert loop.x[[0, -1]] == approx(loop.y[[0, -1]], abs=1e-5)
    middle = np.flatnonzero((loop.T > 230) & (loop.T < 345))[::-1]
    for fractions, expected in ((loop.x, [0.489796, 0.246166]), (loop.y, [0.914601, 0.480547])):
        assert np.interp([250, 330], loop.T[middle], fractions[middle]) == approx(expected, abs=1e-4)


def test_an_azeotrope_is_one_of_the_points():
    """The values are from CoolProp."""
    loop = txy(binary("GERG-2008", "CO2", "C2"), 20e5)
    k = loop.T.argmin()
    assert loop.complete and loop.T[k] == approx(248.12334, abs=1e-3)
    assert [loop.x[k], loop.y[k]] == approx([0.666137] * 2, abs=1e-4)


@pytest.mark.parametrize(
    "first, second, bar, complete",
    [
        ("C3", "nC5", 10, True),
        ("nC5", "C3", 10, True),
        ("C1", "C3", 20, True),
        ("C1", "C3", 44, True),
        ("C3", "C1", 100, True),
        ("CO2", "C2", 60, True),
        ("methanol", "water", 1, True),
        ("C1", "nC10", 30, False),
        ("N2", "C2", 30, False),
        ("H2", "C1", 100, False),
    ],
)
def test_the_flash_finds_the_same_liquid_and_vapour(first, second, bar, complete):
    loop = txy(binary("PR", first, second), bar * 1e5)
    assert loop.complete == complete
    assert all(loop.x[piece][0] <= loop.x[piece][-1] for piece in loop.pieces)
    for k in np.flatnonzero(np.abs(loop.x - loop.y) > 0.005)[3::20]:
        split = eoslib.flash(binary("PR", first, second, (loop.x[k] + loop.y[k]) / 2), loop.T[k], loop.P)
        assert [split.x[0], split.y[0]] == approx([loop.x[k], loop.y[k]], abs=1e-6)
        assert split.vapor_fraction == approx(0.5, abs=1e-3)


def test_a_curve_stops_in_the_cold_and_does_not_turn_back_on_itself():
    loop = txy(binary("PR", "C3", "H2"), 2.01723e5)
    assert [loop.T[piece].max() > 100 for piece in loop.pieces].count(True) == 1


def test_a_pure_component_boils_at_one_temperature():
    loop = txy(binary("PR", "nC5", "argon"), 26.8358e5)
    boiling = eoslib.bubble_temperature(eoslib.model("PR", eoslib.Mixture("argon")), loop.P).T
    assert loop.T[loop.x < 1e-9] == approx([boiling])


def test_it_runs_between_the_boiling_points_and_shows_itself():
    loop = txy(binary("PR", "C3", "nC5"), 10e5)
    boiling = [eoslib.bubble_temperature(eoslib.model("PR", eoslib.Mixture(n)), 10e5).T for n in loop.names]
    assert loop.T[[-1, 0]] == approx(boiling) and loop.x[[0, -1]] == approx([0, 1])
    assert list(loop.to_frame()) == ["T_K", "P_Pa", "x", "y", "piece"]
    assert loop._repr_png_()[0].startswith(b"\x89PNG") and "at 10 bar" in repr(loop)


@pytest.mark.parametrize(
    "gas, P, words",
    [
        ("C1=50,C3=50", 120e5, "choose a lower pressure"),
        ("C1=50,water=50", 1e5, "water_content"),
        ("C1=50,C3=50", [1e5, 2e5], "one pressure"),
        ("air", 1e5, "two components"),
    ],
)
def test_a_refusal_says_why(gas, P, words):
    with pytest.raises(eoslib.errors.Failure, match=words):
        txy(eoslib.model("PR", eoslib.Mixture(gas)), P)
