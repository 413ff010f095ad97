"""`help()` is enough to make each public call, and a mixed-up call says what is wrong."""

import inspect
import pydoc
import re

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy import constants

import eoslib
from eoslib.files import sizes
from eoslib.models import _BUILDERS

GAS = eoslib.Mixture("C3=60,nC4=40")
PR = eoslib.model("PR", GAS)
PUBLIC = [getattr(eoslib, name) for name in eoslib.__all__]
CALLS = [each for each in PUBLIC if callable(each) and each.__module__ != "eoslib.errors"]


@pytest.mark.parametrize("call", [*CALLS, PR.state, PR.pressure], ids=lambda call: call.__name__)
def test_help_has_a_short_signature_every_argument_and_an_example(call):
    text, signature = inspect.getdoc(call), inspect.signature(call)
    assert "numpy" not in str(signature) and len(str(signature)) < 300 and ">>>" in text
    described = ", ".join(re.findall(r"(?m)^    ([\w, ]+): ", text)).split(", ")
    assert set(signature.parameters) <= set(described)
    assert inspect.isclass(call) or "Returns:" in text


def test_help_lists_each_model_with_its_options_and_whether_it_flashes():
    groups = re.findall(r"(?m)^ {8}(\w.*)\n((?: {12}.*\n)+)", pydoc.plaintext.document(eoslib.model))
    found = {name: options for names, options in groups for name in names.split(", ")}
    for name in eoslib.MODELS:
        options = found[name + "*" * eoslib.model(name, GAS).can_flash]
        assert all(option in options for option in list(inspect.signature(_BUILDERS[name]).parameters)[1:])


def test_a_mixture_takes_the_command_lines_text_and_never_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "air").write_text("component,mol %\nmethane,100", "utf-8")
    assert eoslib.Mixture("air").names == ("nitrogen", "oxygen", "argon")
    assert eoslib.Mixture("C1=16.043; CO2=44.01", basis="mass", normalize=True).fractions == approx(
        0.5, abs=1e-4
    )
    assert "n-heptane" in eoslib.Mixture("C1=99,C6+=1").notes[0]
    assert [eoslib.Mixture(name).names for name in eoslib.COMPONENTS] == [
        (name,) for name in eoslib.COMPONENTS
    ]
    for text, words in (
        ("gas.csv", "read_composition"),
        ("methan0", "methane"),
        ("C1=50,C2=10", "normalize=True"),
    ):
        with pytest.raises(eoslib.InputError, match=words):
            eoslib.Mixture(text)


@pytest.mark.parametrize(
    "call, words",
    [
        *((lambda name=name: eoslib.model(name, PR), "pass model.mixture") for name in eoslib.MODELS),
        (lambda: eoslib.compare(PR, 300, 1e5), "pass model.mixture"),
        (lambda: eoslib.compare(GAS, 300, 1e5, models=[GAS]), "a model's name"),
        (lambda: eoslib.model(GAS, "PR"), "a model's name"),
        (lambda: eoslib.fit_kij(PR, GAS.names, 300, 5e5, [0.1, 0.2, 0.3]), "a model's name"),
        (lambda: eoslib.Mixture(PR), "got <PR for"),
        *(
            (lambda f=f: f(GAS, 300, 1e5), "needs a model")
            for f in (eoslib.flash, eoslib.flash_ps, eoslib.water_content)
        ),
        *((lambda f=f: f(GAS, 300), "needs a model") for f in (eoslib.pxy, eoslib.dew_pressure)),
        (lambda: eoslib.envelope(GAS), "needs a model"),
    ],
)
def test_a_model_for_a_mixture_or_the_reverse_is_named(call, words):
    with pytest.raises(eoslib.InputError, match=words):
        call()


def test_a_saturation_point_shows_itself_and_gives_a_frame():
    gerg = eoslib.model("GERG-2008", eoslib.Mixture("propane"))
    frame = eoslib.bubble_pressure(gerg, [300, 400], errors="mask").to_frame()
    true = [PropsSI(key, "T", 300, "Q", Q, "Propane") for key, Q in (("P", 0), ("D", 0), ("D", 1))]
    assert frame.iloc[0].tolist() == approx([300, *true, 1, 1], rel=3e-3) and frame.iloc[1].isna().all()
    one = eoslib.dew_temperature(PR, 5e5)
    assert f"n-butane in the liquid (mol/mol)</td><td>{one.x[1]:.6g}" in one._repr_html_()
    assert eoslib.dew_pressure(PR, np.linspace(250, 330, 50))._repr_html_().count("<tr>") == 12
    assert "no test for a split" in PR.state(295, 5e5, "single")._repr_html_()
    assert "no test" not in one.vapor._repr_html_() + PR.state(350, 5e5)._repr_html_()


def test_the_sizes_of_units_are_scipys():
    ours = {name: size for name, size in vars(sizes).items() if isinstance(size, float)}
    assert ours == approx({name: getattr(constants, name) for name in ours}, rel=1e-14) and len(ours) == 12


def test_dew_and_bubble_lines_look_the_same_in_every_diagram():
    (dew, bubble, *_), (liquid, vapour) = (
        each.plot().lines for each in (eoslib.envelope(PR), eoslib.pxy(PR, 300))
    )
    assert dew.get_linestyle() == vapour.get_linestyle() != bubble.get_linestyle() == liquid.get_linestyle()
