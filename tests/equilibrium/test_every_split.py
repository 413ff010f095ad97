"""The flash finds every split, a boundary that it shows is returned, and the components' order changes nothing."""

import numpy as np
import pytest
from pytest import approx

import eoslib
from benchmarks.binaries import misses
from benchmarks.peers import thermo_flasher, thermo_gibbs
from eoslib import Mixture

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.RangeWarning")

UNLIKE = [
    ("methane", "helium"),
    ("helium", "n-hexane"),
    ("methanol", "water"),
    ("CO2", "ethane"),
    ("N2", "helium"),
]
POLAR = [("n-heptane", "methanol"), ("isobutane", "sulfur dioxide"), ("propane", "ammonia")]


def model(name, **amounts):
    return eoslib.model(name, Mixture(amounts))


@pytest.mark.parametrize(
    "name, pairs", [("PR", UNLIKE + POLAR), ("SRK", UNLIKE[:2]), ("GERG-2008", UNLIKE[:2])]
)
def test_no_composition_of_a_binary_lies_below_the_flashs_plane(name, pairs):
    missed, splits = misses(name, pairs, feeds=8 if name == "PR" else 3)
    assert missed == [] and splits > 30 * len(pairs)


def test_methane_condenses_out_of_helium():
    assert eoslib.flash(model("PR", C1=85, He=15), 180.15, 50e5).vapor_fraction == approx(0.77, abs=0.005)
    for name in ("PR", "SRK", "GERG-2008"):
        gas = model(name, C1=85, He=15)
        below_dew = eoslib.dew_temperature(gas, 50e5).T - np.linspace(0.01, 10, 40)
        assert eoslib.flash(gas, below_dew, 50e5).two_phase.all()


@pytest.mark.parametrize("third", ["N2", "C2", "C3", "H2"])
def test_a_ternary_with_helium_has_no_more_gibbs_energy_than_thermos(third):
    rng, splits = np.random.default_rng(len(third)), 0
    for z in rng.dirichlet([6, 2, 1], 3):
        pr = eoslib.model("PR", Mixture(dict(zip(("C1", "He", third), z))))
        peer = thermo_flasher(pr)
        for T, P in rng.uniform([150, 20e5], [200, 120e5], (8, 2)):
            ours, theirs = eoslib.flash(pr, T, P), peer.flash(T=T, P=P, zs=z.tolist())
            lighter = ours.vapor_fraction + ours.light_liquid_fraction
            gibbs = thermo_gibbs(peer, T, P, [lighter, 1 - lighter], [ours.y, ours.x])
            assert gibbs < thermo_gibbs(peer, T, P, theirs.betas, [p.zs for p in theirs.phases]) + 1e-9
            splits += theirs.phase_count == 2
    assert splits > 5


def test_a_bubble_as_dense_as_a_liquid_is_returned_with_a_caution():
    sour = model("PR", C1=50, H2S=50)
    with pytest.warns(eoslib.PhaseWarning, match="two liquids"):
        P = eoslib.bubble_pressure(sour, 275).P
    assert approx(147.79e5, abs=1e3) == P  # as release fdfdbda gave it
    assert eoslib.flash(sour, 275, P * np.array([0.9999, 1.0001])).two_phase.tolist() == [True, False]


@pytest.mark.parametrize(
    "amounts, P",
    [({"N2": 60, "C2": 40}, 15e5), ({"C6": 94, "water": 6}, 1.3e5), ({"nC5": 14, "water": 86}, 1e6)],
)
def test_two_liquids_boil_where_the_flash_first_shows_a_vapour(amounts, P):
    pr = model("PR", **amounts)
    T = eoslib.bubble_temperature(pr, P).T
    assert (eoslib.flash(pr, [T - 0.01, T + 0.01], P).vapor_fraction > 0).tolist() == [False, True]


@pytest.mark.parametrize(
    "name, pair, T",
    [("GERG-2008", ("C6", "He"), 280.8), ("PR", ("nC10", "C1"), 291), ("PR", ("C2", "C1"), 180)],
)
def test_a_diagram_is_the_same_in_either_order(name, pair, T):
    one, other = (eoslib.pxy(model(name, **dict.fromkeys(order, 0.5)), T) for order in (pair, pair[::-1]))
    assert one.P.size > 20 and one.complete == other.complete
    assert np.array([one.P, one.x, one.y]) == approx(
        np.array([other.P, 1 - other.x, 1 - other.y]), 1e-4, 1e-6
    )
