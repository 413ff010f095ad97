"""`compress` against CoolProp, the ideal gas, and its own definition."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.integrate import simpson, solve_ivp

import eoslib
from eoslib.equilibrium.compression import compress

pytestmark = pytest.mark.filterwarnings("ignore::eoslib.RangeWarning")
KINDS = "polytropic_efficiency", "isentropic_efficiency"


def model(name, gas):
    return eoslib.model(name, eoslib.Mixture(gas))


@pytest.mark.parametrize(
    "gas, duty, efficiency, expected",
    [  # dh = v dP/η, integrated on CoolProp
        ("methane", (300, 30e5, 100e5), 0.78, (422.3389, 3461.986, 4438.443)),
        ("CO2=70,C1=30", (313.15, 104e5, 236e5), 0.80, (380.3074, 1630.590, 2038.237)),
    ],
)
def test_a_polytropic_compression_has_coolprops_values(gas, duty, efficiency, expected):
    c = compress(model("GERG-2008", gas), *duty, polytropic_efficiency=efficiency)
    assert (c.outlet.T, c.head, c.work) == approx(expected, rel=2e-5)
    assert simpson(c.path.molar_volume, x=c.path.P) == approx(c.head, rel=2e-5)


def test_an_isentropic_efficiency_has_coolprops_values():
    h, s = (PropsSI(key, "T", 300, "P", 30e5, "Methane") for key in ("Hmolar", "Smolar"))
    head = PropsSI("Hmolar", "Smolar", s, "P", 100e5, "Methane") - h
    T = PropsSI("T", "Hmolar", h + head / 0.78, "P", 100e5, "Methane")
    c = compress(model("GERG-2008", "methane"), 300, 30e5, 100e5, isentropic_efficiency=0.78)
    assert (c.outlet.T, c.head, c.work) == approx((T, head, head / 0.78), rel=2e-4)
    assert c.path.T[[0, -1]].tolist() == approx([300, c.outlet.T])


def test_ideal_argon_follows_the_textbook():
    argon = model("ideal", "argon")
    T = [compress(argon, 300, 1e5, 8e5, **{kind: 0.7}).outlet.T for kind in KINDS]
    assert approx([300 * 8 ** (0.4 / 0.7), 300 * (1 + (8**0.4 - 1) / 0.7)], rel=1e-5) == T


@pytest.mark.parametrize(
    "gas, T, P, P_out, efficiency",
    [
        ("CO2", 306, 80e5, 600e5, 0.7),
        ("hydrogen", 100, 1e5, 200e5, 0.8),
        ("n-pentane", 330, 1.8e5, 20e5, 0.95),
    ],
    ids=["dense", "a large ratio", "into the dome"],
)
def test_a_hard_path_agrees_with_an_ode_solver(gas, T, P, P_out, efficiency):
    pr = model("PR", gas)
    c = compress(pr, T, P, P_out, polytropic_efficiency=efficiency)

    def slope(ln_P, work):
        state = eoslib.flash_ph(pr, np.exp(ln_P), c.inlet.enthalpy + work)
        return state.molar_volume * state.P / efficiency

    work = solve_ivp(slope, np.log([P, P_out]), [0], rtol=1e-7, atol=1e-4).y[0, -1]
    assert c.work == approx(work, rel=3e-5)


@pytest.mark.parametrize("name", ["PR", "GERG-2008"])
@pytest.mark.parametrize("gas", ["propane", "C3=60,nC4=40"])
def test_a_saturated_vapour_is_compressed_and_a_saturated_liquid_mixture_is_not(name, gas):
    m, T = model(name, gas), np.linspace(240, 320, 9)
    dew = eoslib.dew_pressure(m, T)
    c = compress(m, T, dew.P, 25e5, isentropic_efficiency=0.8)
    assert c.inlet.enthalpy == approx(dew.vapor.enthalpy, abs=0.1)
    with pytest.raises(eoslib.NoSolutionError, match="liquid at the inlet; warm"):
        compress(m, T - 0.01, dew.P, 25e5, isentropic_efficiency=0.8)


@pytest.mark.parametrize("kind", KINDS)
def test_arrays_broadcast_and_failures_are_masked(kind):
    pr, T = model("PR", "propane"), np.array([[50], [250], [320]])  # frozen, liquid and vapour
    c = compress(pr, T, 5e5, 15e5, **{kind: [0.001, 0.8, 1]}, errors="mask")
    expected = [[True] * 3, [True] * 3, [True, False, False]]
    assert c.work.mask.tolist() == c.outlet.T.mask.tolist() == c.path.T.mask[-1].tolist() == expected
    assert c.head[2, 1] == approx(compress(pr, 320, 5e5, 15e5, **{kind: 0.8}).head)
    assert c.outlet.entropy[2, 2] == approx(c.inlet.entropy[2, 2])
    one = compress(pr, 250, 5e5, 15e5, **{kind: 0.8}, errors="mask")
    assert one.work is np.ma.masked and "work = --" in repr(one)


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"polytropic_efficiency": None}, "exactly one"),
        ({"isentropic_efficiency": 0.8}, "exactly one"),
        ({"polytropic_efficiency": [0.8, 78]}, "percentage, so write 0.78"),
        ({"polytropic_efficiency": 1.1}, r"at most 1; got 1.1\.$"),
        ({"polytropic_efficiency": 0}, "above 0"),
        ({"polytropic_efficiency": np.nan}, "finite"),
        ({"polytropic_efficiency": 0.01}, "higher efficiency"),
        ({"P_out": 30e5}, "above the inlet"),
        ({"T": 150}, "liquid at the inlet"),
        ({"model": model("PR", "C1=99,water=1")}, "liquid at the inlet"),
        ({"model": model("BWR", "methane")}, "use a cubic"),
    ],
)
def test_what_cannot_be_compressed_is_refused(changes, words):
    duty = {
        "model": model("PR", "methane"),
        "T": 300,
        "P": 30e5,
        "P_out": 100e5,
        "polytropic_efficiency": 0.8,
    }
    with pytest.raises(eoslib.errors.Failure, match=words):
        compress(**duty | changes)
