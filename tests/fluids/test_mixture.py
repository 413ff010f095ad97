import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import eoslib
from eoslib import Component, InputError, Mixture
from eoslib.fluids.components import ideal_gas_properties, lookup, spellings, table


@pytest.mark.parametrize(
    "name, spellings",
    {
        "methane": ["C1", "CH4", "ch₄", " METHANE ", "Metano", "Метан", "СН4"],
        "isobutane": ["iC4", "i-C4", "iso-butane", "i-Butane", "ibutane", "изо-С4Н10", "Изобутан"],
        "n-butane": ["nC4", "n-butane", "butane", "n-C4H10", "н-бутан", "н-С4Н10", "n-Butano"],
        "carbon dioxide": ["CO₂", "co2", "Dioxido de carbono", "СО2"],
        "hydrogen sulfide": ["H2S", "Н2S", "Sulfuro de hidrógeno"],
        "helium": ["He", "Не", "Hélio"],
        "ethylene": ["C2=", "C₂H₄", "ethene", "Éthylène"],
        "isobutene": ["i-C4=", "isobutylene"],
        "nitrogen": ["Stickstoff", "azote"],
        "neopentane": ["neo-C5", "нео-С5Н12"],
    }.items(),
)
def test_usual_names(name, spellings):
    assert {eoslib.component(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize("fluid", table(), ids=lambda fluid: fluid.name)
def test_constants_and_heat_capacity_match_coolprop(fluid):
    name, T = table()[fluid]["coolprop"], np.array([300.0, 400.0, 500.0])
    expected = [PropsSI(key, name) for key in ("Tcrit", "pcrit", "acentric", "molar_mass")]
    assert [fluid.Tc, fluid.Pc, fluid.omega, fluid.molar_mass] == pytest.approx(expected, rel=3e-4)
    cp = PropsSI("Cp0molar", "T", T, "Dmolar", 1e-6, name)
    tolerance = 0.01 if fluid.name == "n-undecane" else 1e-3  # its cp is the mean of its neighbours'
    assert ideal_gas_properties(fluid, T)[0] == pytest.approx(cp, rel=tolerance)


def test_order_mass_basis_and_normalising():
    gas = Mixture({"CO2": 44.0095, "C1": 16.04246}, basis="mass", normalize=True)
    assert gas.names == ("carbon dioxide", "methane")
    assert gas.fractions == pytest.approx([0.5, 0.5])
    assert Mixture({"C1": 0.9, "C2": 0.12}).fractions.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    "amounts, message",
    [
        ({"C1": 1.1, "C2": -0.1}, "zero or positive"),
        ({"C1": 90, "C2": 7.9}, "sum to 97.9"),
        ({"C1": float("nan")}, "finite"),
        ({"C1": "much"}, "finite number"),
        ({"C1": 0}, "sum to 0"),
        ({"C1": 50, "CH4": 50}, "more than once"),
        ({"metane": 1}, "Nearest names: .*methane"),
        ({"C1": 99, "C6+": 1}, "lump"),
        ({}, "names with amounts"),
    ],
)
def test_bad_mixtures(amounts, message):
    with pytest.raises(InputError, match=message):
        Mixture(amounts)


def test_own_component():
    ethylene = Component("ethylene", 282.35, 5.0418e6, 0.0866, 0.028054, cp_ideal=(10.0, 0.11))
    state = eoslib.model("PR", Mixture({ethylene: 1})).state([300, 400], 1e6)
    assert pytest.approx(PropsSI("Z", "T", [300, 400], "P", 1e6, "Ethylene"), abs=0.01) == state.Z
    ideal = eoslib.model("ideal", Mixture({ethylene: 1})).state([300, 400], 1e5)
    assert np.diff(ideal.enthalpy) == pytest.approx(10 * 100 + 0.055 * (400**2 - 300**2))
    assert np.diff(ideal.entropy) == pytest.approx(10 * np.log(4 / 3) + 11)


def test_own_component_says_what_it_lacks():
    gas = Mixture({Component("mystery", 300, 5e6, 0.1, 0.03): 1})
    with pytest.raises(InputError, match="mystery has no ideal-gas heat capacity"):
        _ = eoslib.model("PR", gas).state(400, 1e5).enthalpy
    for name in ("GERG-2008", "RKB"):
        with pytest.raises(InputError, match=f"{name}.*mystery"):
            eoslib.model(name, gas)
    with pytest.raises(InputError, match="not g/mol"):
        Component("mystery", 300, 5e6, 0.1, 30)


def test_no_name_means_two_things():
    assert {name: lookup(name) for name in spellings()} == spellings()


def test_air():
    assert Mixture({"air": 1}).molar_mass == pytest.approx(PropsSI("molar_mass", "Air"), rel=5e-4)
    gas = Mixture({"O2": 50, "air": 50})
    assert gas.names == ("oxygen", "nitrogen", "argon") and gas.fractions[0] == pytest.approx(0.6048)
    assert Mixture({"C1": 16.042, "air": 28.958}, basis="mass", normalize=True).fractions[0] == pytest.approx(
        0.5, 1e-4
    )
    with pytest.raises(InputError, match="is a mixture"):
        eoslib.component("air")


def test_own_component_named_as_a_built_in_one():
    mine = Component("CO2", 304.2, 7.383e6, 0.224, 0.04401)
    own, built_in = (eoslib.model("PR", Mixture({"C1": 0.5, key: 0.5})) for key in (mine, "CO2"))
    assert own.kij[0, 1] == built_in.kij[0, 1] > 0 and not own.missing_kij
    assert own.state(400, 1e6).enthalpy == pytest.approx(built_in.state(400, 1e6).enthalpy, rel=1e-3)
    assert eoslib.model("PR", own.mixture, kij={("C1", "carbon dioxide"): 0.2}).kij[0, 1] == 0.2
    assert Component("H2O", 647.1, 22.064e6, 0.344, 0.018).substance == "water"
    assert Component("C1", 540, 2.7e6, 0.35, 0.1).substance == ""


@pytest.mark.parametrize("Pc, molar_mass, message", [(22064, 0.018, "in Pa"), (1.3e6, 2.0, "not g/mol")])
def test_own_component_in_the_wrong_unit(Pc, molar_mass, message):
    with pytest.raises(InputError, match=message):
        Component("mine", 300, Pc, 0.1, molar_mass)


def test_kij_table_and_overrides():
    gas = Mixture({"C1": 80, "CO2": 10, "N2": 5, "C8": 5})
    pr = eoslib.model("PR", gas)
    assert pr.kij[0, 1] == pr.kij[1, 0] > 0.05
    assert not pr.missing_kij and 0.05 < pr.kij[2, 3] < 0.15  # not ChemSep's -0.4
    assert eoslib.model("PR", Mixture({"C1": 99, "neon": 1})).missing_kij == (("methane", "neon"),)
    changed = eoslib.model("PR", gas, kij={("CO2", "methane"): 0.2})
    assert (changed.kij[0, 1], changed.kij[0, 2]) == (0.2, pr.kij[0, 2])
    assert not eoslib.model("PR", gas, kij=0).kij.any()
    with pytest.raises(InputError, match="two of the mixture's components"):
        eoslib.model("PR", gas, kij={("C1", "C2"): 0.1})


def test_the_numerical_layers_load_nothing_heavy():
    code = (
        "import sys, eoslib; pr = eoslib.model('PR', eoslib.Mixture({'C1': 0.9, 'C3': 0.1}));"
        "eoslib.flash(pr, 250, 3e6).enthalpy; eoslib.envelope(pr);"
        "print({'pandas', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "set()"


def test_a_typed_mixture_needs_no_reader_of_files():
    code = (
        "import sys, eoslib; gas = eoslib.Mixture('C1=balance;C6+=1%;H2S=25 ppm');"
        "print(gas.names, len(gas.notes), [name for name in sys.modules if name.startswith('eoslib.files')])"
    )
    found = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip()
    assert found == "('methane', 'n-heptane', 'hydrogen sulfide') 2 []"
