import numpy as np
import pytest
import thermo
from pytest import approx

import eoslib
from benchmarks.peers import thermo_flasher
from eoslib import Mixture, NoSolutionError


@pytest.fixture
def pr(rich_gas):
    return eoslib.model("PR", rich_gas)


def test_saturation_points_match_thermo(pr):
    flasher, z = thermo_flasher(pr), list(pr.mixture.fractions)
    for at_T, at_P, T, vapor in (
        (eoslib.bubble_pressure, eoslib.bubble_temperature, 170.0, 0),
        (eoslib.dew_pressure, eoslib.dew_temperature, 260.0, 1),
    ):
        theirs, ours = flasher.flash(T=T, VF=vapor, zs=z), at_T(pr, T)
        assert [ours.P, *ours.x, *ours.y] == approx(
            [theirs.P, *theirs.liquid0.zs, *theirs.gas.zs], rel=1e-5, abs=1e-9
        )
        assert approx(T, rel=1e-9) == at_P(pr, ours.P).T


@pytest.mark.parametrize("name", ["methane", "CO2", "n-decane", "water", "hydrogen"])
def test_pure_saturation_from_the_triple_point_to_the_critical_point(name):
    fluid = eoslib.component(name)
    model = eoslib.model(
        "PR", Mixture({name: 1}), alpha="Peng-Robinson"
    )  # thermo has no special one for water
    T = np.maximum(fluid.Tc * np.array([0.35, 0.6, 0.9, 0.999, 0.99999]), model.mixture.melting[0].item())
    eos = thermo.PR(fluid.Tc, fluid.Pc, fluid.omega, T=300, P=1e5)
    bubble = eoslib.bubble_pressure(model, T)
    assert approx([eos.Psat(t, polish=True) for t in T], rel=1e-6) == bubble.P
    assert approx(bubble.P, rel=1e-6) == eoslib.dew_pressure(model, T).P
    assert (bubble.liquid.density > bubble.vapor.density).all()
    critical = eoslib.envelope(model).critical
    assert approx([fluid.Tc, fluid.Pc], rel=1e-5) == [critical.T, critical.P]
    with pytest.raises(NoSolutionError, match="above the critical point"):
        eoslib.bubble_pressure(model, 1.001 * fluid.Tc)


def test_both_retrograde_branches_bound_the_two_phase_region(pr):
    nudge = np.array([0.9999, 1.0001])
    low, high = (eoslib.dew_pressure(pr, 298, branch=branch).P for branch in ("normal", "retrograde"))
    assert eoslib.flash(pr, 298, [*low * nudge, *high * nudge]).two_phase.tolist() == [
        False,
        True,
        True,
        False,
    ]
    warm, cold = (eoslib.dew_temperature(pr, 105e5, branch=branch).T for branch in ("normal", "retrograde"))
    assert eoslib.flash(pr, [*cold * nudge, *warm * nudge], 105e5).two_phase.tolist() == [
        False,
        True,
        True,
        False,
    ]


def test_every_temperature_up_to_the_critical_point_has_a_bubble_point(pr):
    critical = eoslib.envelope(pr).critical
    points = eoslib.bubble_pressure(pr, critical.T - np.geomspace(100, 1e-3, 60))
    assert (np.diff(points.P) > 0).all() and points.P[-1] == approx(critical.P, rel=1e-4)
    assert (points.y[:, 0] > points.x[:, 0]).all()
    ratio = points.x * points.liquid.fugacity_coefficients / (points.y * points.vapor.fugacity_coefficients)
    np.testing.assert_allclose(ratio, 1, atol=1e-7)


@pytest.mark.parametrize(
    "call, reason",
    [
        (lambda m: eoslib.dew_pressure(m, 320), "above the cricondentherm"),
        (lambda m: eoslib.bubble_pressure(m, 280), "only dew points"),
        (lambda m: eoslib.bubble_temperature(m, 200e5), "above the cricondenbar"),
        (lambda m: eoslib.dew_pressure(m, 200, branch="retrograde"), "a single one"),
        (lambda m: eoslib.dew_temperature(m, 1e-9), "no stable one was found"),
    ],
)
def test_no_solution_says_why(call, reason, pr):
    with pytest.raises(NoSolutionError, match=reason):
        call(pr)


def test_saturation_on_arrays_can_mask(pr):
    points = eoslib.dew_temperature(pr, [[1e6, 200e5]], errors="mask")
    assert points.T.mask.tolist() == [[False, True]] and points.x.shape == (1, 2, 7)


def test_landmarks_are_the_extremes_that_the_flash_finds(pr):
    env = eoslib.envelope(pr)
    assert env.complete and env.P[[0, -1]] == approx(1e5, rel=1e-2) and env.dew[0] and not env.dew[-1]
    hottest, highest, around = env.cricondentherm, env.cricondenbar, np.linspace(0.9, 1.1, 41)
    for factor, splits in ((0.9999, True), (1.0001, False)):
        assert eoslib.flash(pr, hottest.T * factor, hottest.P * around).two_phase.any() == splits
        assert eoslib.flash(pr, highest.T * around, highest.P * factor).two_phase.any() == splits


@pytest.mark.parametrize(
    "amounts", [{"C1": 0.5, "H2": 0.5}, {"C1": 0.95, "He": 0.05}, {"N2": 0.7, "C4": 0.3}]
)
def test_an_open_envelope_is_marked(amounts):
    env = eoslib.envelope(eoslib.model("PR", Mixture(amounts)))
    assert not env.complete and "open" in env.note and env.cricondenbar is None


def test_a_trace_of_heavy_oil_leaves_no_metastable_loop():
    model = eoslib.model("PR", Mixture({"C1": 0.9899, "C2": 0.01, "C7": 0.0001}))
    env = eoslib.envelope(model)
    sides = 1 + 1e-4 * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])[:, :, None]
    splits = eoslib.flash(model, env.T * sides[0], env.P * sides[1]).two_phase
    assert env.complete and not splits.all(axis=0).any() and splits.any(axis=0).all()


def test_a_wet_gas_meets_its_water_dew_point_first():
    model = eoslib.model("PR", Mixture({"C1": 0.96, "C3": 0.039, "H2O": 0.001}))
    assert eoslib.dew_temperature(model, 40e5).x.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    "pair, T, ends_pure", [(("C1", "C2"), 170, True), (("C1", "C2"), 280, False), (("CO2", "C2"), 250, True)]
)
def test_pxy_agrees_with_bubble_points(pair, T, ends_pure):
    diagram = eoslib.pxy(eoslib.model("PR", Mixture(dict.fromkeys(pair, 0.5))), T)
    assert diagram.complete and diagram.y[-1] == approx(diagram.x[-1], abs=1e-4)
    assert (np.ptp(diagram.x) == approx(1)) == ends_pure
    for k in (3, len(diagram.x) // 2):
        point = eoslib.bubble_pressure(
            eoslib.model("PR", Mixture(dict(zip(pair, [diagram.x[k], 1 - diagram.x[k]])))), T
        )
        assert [point.P, point.y[0]] == approx([diagram.P[k], diagram.y[k]], rel=1e-6)


@pytest.mark.parametrize("name", ["PR", "GERG-2008"])
@pytest.mark.parametrize("pair, T", [(("C1", "nC10"), 320), (("nC7", "C1"), 220)])
def test_pxy_of_a_gas_in_a_liquid_that_hardly_boils(name, pair, T):
    diagram = eoslib.pxy(eoslib.model(name, Mixture(dict.fromkeys(pair, 0.5))), T)
    k = np.argmax(diagram.P > 40e5)
    feed = (diagram.x[k] + diagram.y[k]) / 2
    split = eoslib.flash(eoslib.model(name, Mixture(dict(zip(pair, (feed, 1 - feed))))), T, diagram.P[k])
    assert diagram.P.max() > 100e5 and diagram.complete
    assert (diagram.x[k], diagram.y[k]) == approx((split.x[0], split.y[0]), rel=1e-4)


def test_pxy_refuses_what_it_cannot_draw(pr):
    with pytest.raises(eoslib.InputError, match="two components"):
        eoslib.pxy(pr, 200)
    with pytest.raises(NoSolutionError, match="Neither component boils"):
        eoslib.pxy(eoslib.model("PR", Mixture({"C1": 0.5, "C2": 0.5})), 320)
