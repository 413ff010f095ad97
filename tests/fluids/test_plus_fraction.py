import numpy as np
import pytest
from pytest import approx

import eoslib
from eoslib import InputError, Mixture, PlusFraction
from eoslib.fluids.components import ideal_gas_properties
from eoslib.fluids.kij import chueh_prausnitz
from eoslib.fluids.plus_fraction import PSI, cut

HEAVY = PlusFraction("C7+", molar_mass=0.153, specific_gravity=0.81)


@pytest.mark.parametrize(
    "heavy",
    [
        HEAVY,
        PlusFraction("C6+", 0.086, 0.664),
        PlusFraction("C7+", 0.096, 0.72),
        PlusFraction("C36+", 0.7, 1.02),
    ],
    ids=str,
)
def test_the_cuts_add_up_to_the_fraction(heavy):
    x, M, gravity, Tc = np.array([(x, c.molar_mass, c.specific_gravity, c.Tc) for c, x in heavy.parts]).T
    assert [x.sum(), x @ M, x @ M / (x @ (M / gravity))] == approx(
        [1, heavy.molar_mass, heavy.specific_gravity]
    )
    assert (np.diff(Tc) > 0).all()


def test_the_worked_example():
    """Whitson and Brulé's appendix C, as recalculated in mwburgoyne/Monograph-20-Examples.

    That has -5.9214 for Lee and Kesler's -5.92714, which lowers its first acentric factor by 0.003.
    """
    for M, gravity, Tc, Pc, omega, kij in [
        (135.843, 0.787874, 1135.07, 362.716, 0.3856, 0.04252),
        (500, 0.922537, 1670.47, 140.354, 1.1185, 0.09785),
    ]:
        c = cut("cut", M / 1000, gravity)
        assert [1.8 * c.Tc, c.Pc / PSI] == approx([Tc, Pc], rel=1e-3)
        assert [c.omega, chueh_prausnitz(M / 1000)] == approx([omega, kij], rel=0.01)


@pytest.mark.parametrize("name, gravity", [("n-decane", 0.734), ("n-dodecane", 0.753), ("toluene", 0.872)])
def test_a_cut_is_close_to_the_pure_substance(name, gravity):
    pure, T = eoslib.component(name), np.array([300.0, 500.0, 800.0])
    c = cut("cut", pure.molar_mass, gravity)
    assert [c.Tc, c.Pc, c.omega] == approx([pure.Tc, pure.Pc, pure.omega], rel=0.05)
    assert ideal_gas_properties(c, T)[0] == approx(ideal_gas_properties(pure, T)[0], rel=0.05)


def test_a_condensate_has_its_kij_and_enthalpy():
    gas = Mixture({"C1": 84, "CO2": 4, "N2": 2, "C3": 4, HEAVY: 6})
    pr = eoslib.model("PR", gas)
    assert not pr.missing_kij and (np.diff(pr.kij[0, 4:]) > 0).all()
    assert pr.kij[1:4, 4].tolist() == [0.115, 0.11, 0]
    assert eoslib.model("PR", gas, kij={("C1", "C7+ (5)"): 0.2}).kij[0, -1] == 0.2
    inlet = eoslib.flash(pr, 360, 200e5)
    outlet = eoslib.flash_ph(pr, 50e5, inlet.enthalpy)
    assert outlet.two_phase and 300 < outlet.T < 350


def test_by_mass():
    gas = Mixture({"C1": 16.04246, HEAVY: 153}, basis="mass", normalize=True)
    assert gas.fractions[0] == approx(0.5)


@pytest.mark.parametrize("name", eoslib.MODELS)
@pytest.mark.parametrize("other", [HEAVY, "ethylene", "toluene", "C12", "air"], ids=str)
def test_every_model_works_or_names_the_component(name, other):
    gas = Mixture({"C1": 99.9, other: 0.1})
    try:
        state = eoslib.model(name, gas).state(400, 1e6, "single")
    except InputError as error:
        assert gas.components[1].listed_as in str(error)
    else:
        assert approx(1, abs=0.01) == state.Z and state.enthalpy == approx(3800, rel=0.05)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (("C7+", 153, 0.81), "not g/mol"),
        (("C7+", 0.153, 810), "not kg/m³"),
        (("C7+", 0.153, 43), "°API"),
        (("C12+", 0.1, 0.8), "from 0.162"),
        (("heavies", 0.153, 0.81), "carbon number"),
        (("C7+", float("nan"), 0.81), "finite"),
        (("C7+", 0.7, 0.6), "no petroleum cut"),
    ],
)
def test_bad_plus_fractions(arguments, message):
    with pytest.raises(InputError, match=message):
        Mixture({PlusFraction(*arguments): 1})
