"""Thermodynamic identities and input handling, for every model."""

import warnings

import numpy as np
import pytest

import eoslib
from eoslib import InputError, Mixture

VARIANTS = [
    *((name, {}) for name in eoslib.MODELS),
    ("virial", {"form": "pressure"}),
    ("SRK", {"alpha": "Graboski-Daubert"}),
    ("PR", {"mixing": "Kay"}),
]
T, P = np.array([280.0, 330.0, 390.0]), np.array([4e6, 9e6, 1e6])


@pytest.fixture(params=VARIANTS, ids=lambda variant: "-".join([variant[0], *variant[1].values()]))
def build(request):
    name, options = request.param
    return lambda gas: eoslib.model(name, gas, **options)


def test_identities(build, pipeline_gas):
    model = build(pipeline_gas)
    s, RT, h = model.state(T, P), model.R * T, 1e-4

    def by_T(name):
        return (getattr(model.state(T * (1 + h), P), name) - getattr(model.state(T * (1 - h), P), name)) / (
            2 * h * T
        )

    def by_P(name):
        return (getattr(model.state(T, P * (1 + h)), name) - getattr(model.state(T, P * (1 - h)), name)) / (
            2 * h * P
        )

    def same(a, b, absolute=1e-12):
        np.testing.assert_allclose(a, b, rtol=2e-6, atol=absolute)

    dilute = model.state(T, 1e-2)
    same(dilute.Z, 1)
    same([dilute.residual_enthalpy, dilute.residual_entropy], 0, 1e-4)
    same(dilute.cp - dilute.cv, model.R)
    np.testing.assert_allclose(model.pressure(T, s.molar_volume), P, rtol=1e-9)

    same(by_T("residual_gibbs"), -s.residual_entropy)
    same(by_P("residual_gibbs"), s.molar_volume - RT / P)
    same(by_T("enthalpy"), s.cp)
    same(by_T("entropy"), s.cp / T)
    same(by_P("entropy"), -by_T("molar_volume"))
    same(-by_P("enthalpy") / s.cp, s.joule_thomson)
    same(s.cp + T * by_T("molar_volume") ** 2 / by_P("molar_volume"), s.cv)
    same(s.cp / s.cv / by_P("density"), s.speed_of_sound**2)
    same(s.residual_internal_energy - T * s.residual_entropy, s.residual_helmholtz)
    same(s.residual_enthalpy - s.residual_internal_energy, P * s.molar_volume - RT, 1e-9)
    same(np.log(s.fugacity_coefficients) @ pipeline_gas.fractions, s.residual_gibbs / RT, 1e-7)


def test_fugacity_is_the_partial_molar_gibbs_energy(build, pipeline_gas):
    def total_gibbs(extra):
        moles = pipeline_gas.fractions + extra * np.array([0, 0, 0, 0, 1])
        model = build(Mixture(dict(zip(pipeline_gas.names, moles))))
        return moles.sum() * model.state(T, P).residual_gibbs / (model.R * T)

    ln_phi = np.log(build(pipeline_gas).state(T, P).fugacity_coefficients[:, 4])
    assert ln_phi == pytest.approx((total_gibbs(1e-4) - total_gibbs(-1e-4)) / 2e-4, abs=1e-6)


def test_a_zero_fraction_changes_nothing(build):
    padded = build(Mixture({"C10": 0, "C1": 0.9, "neopentane": 0, "C2": 0.1, "N2": 0}))
    plain = build(Mixture({"C1": 0.9, "C2": 0.1}))
    for name in ("density", "enthalpy", "entropy", "speed_of_sound"):
        assert getattr(padded.state(T, 2 * P), name) == pytest.approx(
            getattr(plain.state(T, 2 * P), name), rel=1e-9
        )
    assert str(padded.range) == str(plain.range)


def test_shapes(build, pipeline_gas):
    model = build(pipeline_gas)
    grid, one = model.state(T[:, None], P[:2]), model.state(T[2], P[1])
    assert isinstance(one.Z, float) and isinstance(one.cp, float)
    assert grid.Z.shape == (3, 2) and grid.fugacity_coefficients.shape == (3, 2, 5)
    assert grid.entropy[2, 1] == pytest.approx(one.entropy)
    assert model.state([], []).enthalpy.shape == (0,)


def test_warns_at_every_call_outside_the_range(build, pipeline_gas):
    model = build(pipeline_gas)
    with warnings.catch_warnings(record=True, action="always") as caught:
        model.state(300, 1e5)
        assert not caught
        model.state([1600, 1700], 1e5)
        model.state(1800, 1e5)
    assert [w.category for w in caught] == [eoslib.RangeWarning] * 2
    assert str(model.range) in str(caught[0].message) and caught[0].filename == __file__


def test_extreme_states_give_an_answer_or_say_why_not(build, pipeline_gas):
    model = build(pipeline_gas)
    T, P = np.geomspace(5, 5000, 12)[:, None], np.geomspace(1e-3, 1e10, 12)
    state = model.state(T, P, errors="mask")
    assert (state.Z.compressed() > 0).all() and state.Z.count() > 60
    # A liquid's pressure is a small difference of large terms.
    gas = (state.Z > 0.3).filled(False) & ~model.range.excludes(T, P, state.Z.filled(1))
    pressure = model.pressure(state.T[gas].data, state.molar_volume[gas].data)
    assert pressure == pytest.approx(state.P[gas].data, rel=1e-6)
    if np.ma.is_masked(state.Z):
        with pytest.raises(eoslib.NoSolutionError, match=model.name):
            model.state(T, P)


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, [300, -1], "300", None, 1j, True])
def test_bad_states(bad, pipeline_gas):
    pr = eoslib.model("PR", pipeline_gas)
    for call in (pr.state, pr.pressure, lambda T, P: eoslib.flash(pr, T, P)):
        for arguments in ((bad, 1e5), (300, bad)):
            with pytest.raises(InputError, match="positive, finite"):
                call(*arguments)


@pytest.mark.parametrize("name", ["vdW", "RK", "SRK", "PR", "RKB", "Zagoruchenko"])
def test_volume_below_the_covolume(name, pipeline_gas):
    with pytest.raises(InputError, match="covolume"):
        eoslib.model(name, pipeline_gas).pressure(300, 2e-5)


def test_unknown_models_and_options(pipeline_gas):
    with pytest.raises(InputError, match="Nearest names: Lee-Kesler"):
        eoslib.model("Lee-Kessler", pipeline_gas)
    with pytest.raises(InputError, match="no option 'kij'"):
        eoslib.model("BWR", pipeline_gas, kij=0)
    with pytest.raises(InputError, match="vapor"):
        eoslib.model("PR", pipeline_gas).state(300, 1e5, phase="vapour")


def test_a_state_does_not_follow_later_changes_to_arrays(pipeline_gas):
    pr, temperatures = eoslib.model("PR", pipeline_gas), T.copy()
    state = pr.state(temperatures, P)
    temperatures += 50
    state.Z[:] = 0
    assert state.density == pytest.approx(pr.state(T, P).density)
