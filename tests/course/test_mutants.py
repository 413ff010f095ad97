"""A sample of the slips in mutants.py. Run that file to try them all."""

import numpy as np
import pytest
from mutants import compiled, escapes, mutants, ordinary, passes

from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.checker.problem import Problem

# A mutant of these costs many flashes, so fewer are tried.
SLOW = {"pt_flash": 4, "dew_temperature": 6, "stream_enthalpy": 6, "valve_temperature": 3}


@pytest.mark.parametrize("name", PROBLEMS)
def test_no_wrong_mutant_passes_the_lesson_or_the_hidden_inputs(name):
    sources = np.random.default_rng(0).permutation(mutants(name))[: SLOW.get(name, 30)]
    count = 10 if name in SLOW else 100
    assert len(ordinary(name, count)) >= count / 2
    assert list(escapes(name, sources, [1], count)) == []


@pytest.mark.parametrize(
    "name, old, new",
    [
        ("pt_flash", "5.373", "5.43"),
        ("pt_flash", "5.373", "5.31"),
        ("pt_flash", "(1 + omega)", "1"),
        ("pt_flash", "abs(K / old_K - 1).max() < 1e-8", "_ == 6"),
        ("pt_flash", "abs(K / old_K - 1)", "(K / old_K - 1)"),
        ("pt_flash", "0 < beta < 1", "0 < beta"),
        ("pt_flash", "0 < beta < 1", "0.01 < beta < 1"),
        ("dew_temperature", "abs(K - 1).max()", "abs(K - 1).min()"),
        ("valve_temperature", "T - 100", "T - 200"),
    ],
)
def test_slips_that_show_only_on_rare_inputs_fail_on_seeded_inputs(name, old, new):
    function = compiled(name, PROBLEMS[name].solution.replace(old, new))
    for seed in range(2):
        assert not passes(name, function, PROBLEMS[name].draw(np.random.default_rng(seed)).values())


def test_a_weak_checker_is_found_out(monkeypatch):
    only_a_gas = Problem("stable_z", lambda rng: {"one root": (0.1, 0.05)}, [])
    monkeypatch.setitem(PROBLEMS, "stable_z", only_a_gas)
    assert any("max(" in escape for escape in escapes("stable_z", mutants("stable_z"), [], 100))
