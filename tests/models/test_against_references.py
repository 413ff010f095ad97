"""The models against other libraries, published tables and measurements."""

import numpy as np
import pytest
import thermo
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import eoslib
from eoslib import Component, Mixture
from eoslib.numerics.roots import cubic_roots

METHANE = Mixture({"methane": 1})


@pytest.mark.parametrize(
    "name, options, theirs",
    [
        ("vdW", {}, thermo.VDWMIX),
        ("RK", {}, thermo.RKMIX),
        ("SRK", {}, thermo.SRKMIX),
        ("SRK", {"alpha": "Graboski-Daubert"}, thermo.APISRKMIX),
        ("PR", {}, thermo.PRMIX),
    ],
)
@given(
    T=st.floats(90, 1400), log_P=st.floats(0, 8), amounts=st.lists(st.floats(0.01, 1), min_size=4, max_size=4)
)
def test_cubics_match_thermo(name, options, theirs, T, log_P, amounts):
    gas, P = Mixture(dict(zip(["C1", "CO2", "N2", "nC5"], amounts)), normalize=True), 10**log_P
    model = eoslib.model(name, gas, **options)
    constants = {
        "Tcs": list(gas.Tc),
        "Pcs": list(gas.Pc),
        "omegas": list(gas.omega),
        "kijs": model.kij.tolist(),
    }
    eos = theirs(**constants, zs=list(gas.fractions), T=T, P=P)
    for phase, suffix in (("vapor", "g"), ("liquid", "l"), ("single", eos.more_stable_phase)):
        if hasattr(eos, f"Z_{suffix}"):
            s = model.state(T, P, phase)
            assert s.Z / getattr(eos, f"Z_{suffix}") == pytest.approx(1, rel=1e-8)
            assert s.residual_enthalpy == pytest.approx(getattr(eos, f"H_dep_{suffix}"), rel=1e-8, abs=1e-8)
            assert s.residual_entropy == pytest.approx(getattr(eos, f"S_dep_{suffix}"), rel=1e-8, abs=1e-8)
            if name != "vdW":  # thermo leaves kij out of its van der Waals fugacities
                assert np.log(s.fugacity_coefficients) == pytest.approx(
                    getattr(eos, f"lnphis_{suffix}"), abs=1e-7
                )


def test_kays_rule_is_one_pseudo_component(rich_gas):
    Tc, Pc, omega = (rich_gas.fractions @ values for values in (rich_gas.Tc, rich_gas.Pc, rich_gas.omega))
    ours = eoslib.model("PR", rich_gas, mixing="Kay").state(298, 3e6).Z
    assert ours == pytest.approx(thermo.PR(Tc, Pc, omega, T=298, P=3e6).Z_g, rel=1e-10)


@given(st.floats(-14, -1), st.floats(1.5, 50), st.floats(0.6, 2))
def test_small_roots_keep_their_digits(exponent, ratio, large):
    small = 10**exponent / ratio
    _, c2, c1, c0 = np.poly([small, small * ratio, large])[:, None]
    assert np.ravel(cubic_roots(c2, c1, c0)) == pytest.approx([large, small], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "Tr, Pr, Z0, Z1",  # spot values from the tables of Lee and Kesler (1975)
    [
        (0.7, 0.05, 0.9504, -0.0507),
        (0.9, 0.4, 0.7800, -0.1118),
        (0.3, 10.0, 2.8507, -0.7915),
        (0.8, 1.0, 0.1626, -0.0648),
        (1.1, 1.0, 0.6880, 0.0476),
        (1.2, 2.0, 0.5605, 0.1990),
        (1.5, 3.0, 0.7887, 0.2433),
        (2.0, 5.0, 0.9772, 0.2819),
        (4.0, 10.0, 1.1773, 0.2994),
    ],
)
def test_lee_kesler_tables(Tr, Pr, Z0, Z1):
    fluids = (Mixture({Component("fluid", 100, 1e6, omega, 0.02): 1}) for omega in (0, 0.1))
    simple, other = (eoslib.model("Lee-Kesler", fluid).state(100 * Tr, 1e6 * Pr).Z for fluid in fluids)
    assert [simple, (other - simple) / 0.1] == pytest.approx([Z0, Z1], abs=2e-4)


@pytest.mark.parametrize(
    "name, tolerance", [("BWR", 0.005), ("RKB", 0.02), ("virial", 0.04), ("Lee-Kesler", 0.01)]
)
def test_correlations_follow_methane(name, tolerance):
    T, P = (grid.ravel() for grid in np.meshgrid([265.0, 315.0, 385.0], [0.7e6, 4.2e6, 7.7e6]))
    density = eoslib.model(name, METHANE).state(T, P).density
    assert density == pytest.approx(PropsSI("D", "T", T, "P", P, "Methane"), rel=tolerance)


def test_bwr_solves_the_papers_equation_2():
    bwr, tau, pi = eoslib.model("BWR", METHANE), 1.5, 2.0
    Z, (a1, a2, a3, a4, a5, a6) = bwr.state(tau * METHANE.Tc[0], pi * METHANE.Pc[0]).Z, bwr.coefficients
    second, third = a1 / tau - a2 / tau**2 - a3 / tau**4, a4 / tau**2 - a5 / tau**3 + a6 / tau**5
    assert 1 + second * pi / Z + third * pi**2 / Z**2 == pytest.approx(Z, rel=1e-12)


def test_zagoruchenko_has_srks_pure_fluids_and_second_virial_coefficient():
    for gas, P in ((METHANE, 10e6), (Mixture({"C1": 0.6, "CO2": 0.4}), 100)):
        ours, srk = (eoslib.model(name, gas).state(300, P).Z - 1 for name in ("Zagoruchenko", "SRK"))
        assert ours == pytest.approx(srk, rel=1e-5)


def test_own_model_matches_the_built_in_one(own_model, rich_gas):
    T, P = [150, 150, 300], [1e5, 3e6, 9e6]
    for phase in ("single", "vapor", "liquid"):
        own, built_in = (
            own_model(rich_gas).state(T, P, phase),
            eoslib.model("PR", rich_gas, kij=0).state(T, P, phase),
        )
        for name in ("Z", "enthalpy", "cp", "fugacity_coefficients"):
            np.testing.assert_allclose(getattr(own, name), getattr(built_in, name), rtol=1e-6)


@pytest.mark.parametrize(
    "function, message",
    [
        (lambda T, rho, x: -1e-4 * np.abs(rho), "cannot be differentiated in rho"),
        (lambda T, rho, x: 1e-5 * rho * x, "one value for each state"),
        (lambda T, rho, x: np.log(rho), "vanish at zero density"),
        (lambda T, rho, x: -0.23 * rho / 8.314 * T, "brackets in a division"),
        (lambda T, rho, x: float(T) * rho, "whole arrays"),
    ],
)
def test_own_model_is_checked(function, message, pipeline_gas):
    class Faulty(eoslib.HelmholtzModel):
        residual_helmholtz = staticmethod(function)

    with pytest.raises(eoslib.InputError, match=message):
        Faulty(pipeline_gas).state(300, 1e5)
