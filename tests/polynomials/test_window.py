"""Polynomials in T and P, against the model that they follow and against independent libraries."""

import ast
import re
from functools import cache

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import eoslib
from benchmarks.polynomials import WINDOWS, fit
from eoslib.polynomials import pieces

fit = cache(fit)
BINARY = eoslib.model("PR", eoslib.Mixture({"C1": 85, "C2": 15}))


def scattered(fitted, count):
    """States all over the window, and as many again shared among its pieces, however small they are."""
    random = np.random.default_rng(0)
    T, P = random.uniform(*fitted.T_range, count), random.uniform(*fitted.P_range, count)
    shape = 2, count // len(fitted.pieces)
    return np.hstack(
        [(T, P), *(p.region.states(*np.cos(np.pi * random.random(shape))) for p in fitted.pieces)]
    )


@pytest.mark.parametrize("name", WINDOWS)
def test_each_property_is_within_its_stated_error_and_that_within_the_tolerance(name):
    fitted = fit(name)
    T, P = scattered(fitted, 700)
    f, kilograms, stated = (
        eoslib.flash(fitted.model, T, P),
        fitted.model.mixture.molar_mass,
        fitted.worst_errors,
    )
    assert max(stated.values()) <= 1e-3
    assert ((fitted.phase(T, P) == "two-phase") == f.two_phase).all()
    for key in ("Z", "density"):
        assert fitted(key, T, P) == approx(getattr(f, key), rel=stated[key])
    corners = eoslib.flash(fitted.model, *np.meshgrid(fitted.T_range, fitted.P_range))
    for key in ("enthalpy", "entropy"):
        change = np.ptp(getattr(corners, key))
        assert fitted(key, T, P) * kilograms == approx(getattr(f, key), abs=stated[key] * change)
    T, P = T[~f.two_phase], P[~f.two_phase]
    state = fitted.model.state(T, P)
    assert fitted("cp", T, P) * kilograms == approx(state.cp, rel=stated["cp"])
    assert fitted("speed_of_sound", T, P) == approx(state.speed_of_sound, rel=stated["speed_of_sound"])


@pytest.mark.parametrize("name", ["boil-off gas", "propane + butane"])
def test_the_density_holds_right_through_the_boiling_range(name):
    fitted, P = fit(name), np.array([4.7e5, 6.1e5, 7.9e5])
    bubble, dew = (point(fitted.model, P).T for point in (eoslib.bubble_temperature, eoslib.dew_temperature))
    shares = np.array([-1e-5, 1e-6, 1e-4, 0.01, 0.3, 0.8, 0.99, 0.9999, 1 + 1e-5])[:, None]
    T = bubble + shares * (dew - bubble)
    assert fitted("density", T, P) == approx(eoslib.flash(fitted.model, T, P).density, rel=1e-3)
    assert fitted.phase(T, P)[:, 0].tolist() == ["liquid", *["two-phase"] * 7, "vapor"]


def test_a_pure_fluid_jumps_at_its_boiling_line_and_agrees_with_its_reference_equation():
    fitted, P = fit("methane"), np.geomspace(1e5, 30e5, 9)
    boils = eoslib.bubble_temperature(fitted.model, P).T
    for quality, step in ((0, -1e-5), (1, 1e-5)):
        assert fitted("density", boils + step, P) == approx(
            PropsSI("D", "P", P, "Q", quality, "Methane"), 2e-3
        )
    for name, key in (("cp", "C"), ("speed_of_sound", "A")):
        assert fitted(name, 250, P) == approx(PropsSI(key, "T", 250, "P", P, "Methane"), 2e-3)


def test_the_polynomials_obey_dh_equals_T_ds_plus_v_dP():
    fitted, T, P = fit("propane + butane"), np.array([260, 295, 340]), 5e5
    dh, ds = (
        fitted(key, T + 0.01, P + 500) - fitted(key, T - 0.01, P - 500) for key in ("enthalpy", "entropy")
    )
    assert dh == approx(T * ds + 1000 / fitted("density", T, P), rel=2e-3)


def test_a_state_outside_is_refused_or_masked_but_the_edges_are_inside():
    fitted = fit("propane + butane")
    with pytest.raises(eoslib.InputError, match="hold for 230 to 380 K .* not at T = 380.01 K"):
        fitted("density", 380.01, 5e5)
    T, P = [229.99, 230 - 1e-13, 380, 300, 300], [5e5, 2e5, 15e5, 1.999e5, 15.001e5]
    for found in (fitted("Z", T, P, errors="mask"), fitted.phase(T, P, errors="mask")):
        assert found.mask.tolist() == [True, False, False, True, True]
    with pytest.raises(eoslib.NoSolutionError, match="two phases .* no cp"):
        fitted("cp", 295, 5e5)
    assert fitted("cp", [295, 340], 5e5, errors="mask").mask.tolist() == [True, False]
    assert isinstance(fitted("Z", 300, 5e5), float) and fitted(
        "Z", [[250], [260]], [3e5, 4e5, 5e5]
    ).shape == (2, 3)
    assert fitted("Z", [300], 5e5).shape == (1,) and fitted("Z", [], []).shape == (0,)


@pytest.mark.parametrize(
    "model, T_range, P_range, cause",
    [
        (BINARY, (180, 260), (20e5, 80e5), "critical point"),
        (BINARY, (217, 220), (61e5, 63e5), "critical point"),
        (eoslib.model("PR", eoslib.Mixture({"C1": 90, "nC4": 10})), (260, 320), (50e5, 150e5), "retrograde"),
        (eoslib.model("GERG-2008", eoslib.Mixture({"CO2": 1})), (280, 340), (50e5, 100e5), "critical point"),
    ],
)
def test_a_window_that_cannot_be_fitted_says_why_and_names_one_that_can(model, T_range, P_range, cause):
    with pytest.raises(eoslib.NoSolutionError, match=cause) as raised:
        eoslib.fit_window(model, T_range, P_range)
    named = map(ast.literal_eval, re.findall(r"_range=(\(.*?\))", str(raised.value)))
    assert eoslib.fit_window(model, *named).worst_errors["density"] < 1e-3


def test_a_dew_line_that_enters_and_leaves_by_one_side_is_followed(rich_gas):
    pr = eoslib.model("PR", rich_gas)
    fitted, P = eoslib.fit_window(pr, (300, 340), (10e5, 120e5)), np.linspace(10e5, 120e5, 200)
    f = eoslib.flash(pr, 300.5, P)
    assert np.diff(f.two_phase).sum() == 2 and fitted("density", 300.5, P) == approx(f.density, rel=1e-3)


def test_the_number_of_pieces_is_bounded(monkeypatch):
    monkeypatch.setattr(pieces, "MAX_PIECES", 5)
    with pytest.raises(eoslib.NoSolutionError, match="runs out of"):
        fit.__wrapped__("CO2")


def test_a_model_of_ones_own_and_the_ideal_gas_can_be_fitted(own_model, pipeline_gas):
    window = (260, 320), (10e5, 60e5)
    pr = eoslib.model("PR", pipeline_gas, kij=0)
    assert eoslib.fit_window(own_model(pipeline_gas), *window)("Z", 277, 33e5) == approx(
        pr.state(277, 33e5).Z, 1e-3
    )
    assert eoslib.fit_window(eoslib.model("ideal", pipeline_gas), *window)("Z", 277, 33e5) == approx(1)


@pytest.mark.parametrize(
    "change, words",
    [
        ({"T_range": (300, 250)}, "lower and then a higher"),
        ({"T_range": (300, 300)}, "lower and then a higher"),
        ({"T_range": 300}, "lower and then a higher"),
        ({"T_range": (-20, 40)}, "positive"),
        ({"T_range": (250, 1e9)}, "must lie from 1 to 2000 K"),
        ({"P_range": (1e5, np.nan)}, "finite"),
        ({"P_range": ()}, "lower and then a higher"),
        ({"P_range": (1e-20, 1e5)}, "must lie"),
        ({"tolerance": 0.5}, "For 0.5 %, give 0.005"),
        ({"model": BINARY.mixture}, "needs a model"),
        ({"model": eoslib.model("Lee-Kesler", BINARY.mixture)}, "only one-phase states"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(eoslib.InputError, match=words):
        eoslib.fit_window(**{"model": BINARY, "T_range": (250, 300), "P_range": (1e5, 8e5)} | change)


def test_a_pure_fluids_isobar_has_sections_that_meet_at_its_boiling_point():
    fitted = eoslib.fit_isobar(eoslib.model("GERG-2008", eoslib.Mixture({"C3": 1})), 5e5, (230, 330), 1e-3)
    assert fitted.breaks[1:-1] == approx([PropsSI("T", "P", 5e5, "Q", 0, "Propane")], abs=0.1)
    T = np.array([240, 274.5, 275.2, 320])
    assert fitted("density", T) == approx(PropsSI("D", "T", T, "P", 5e5, "Propane"), rel=3e-3)
    for name, key in (("enthalpy", "H"), ("entropy", "S")):
        true = PropsSI(key, "T", T, "P", 5e5, "Propane")
        assert np.diff(fitted(name, T)) == approx(np.diff(true), abs=3e-3 * np.ptp(true))
    with pytest.raises(eoslib.InputError, match="fit a wider range"):
        fitted("density", 331)
