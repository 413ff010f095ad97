"""Lesson 2: Kay's rule, an isotherm, and ranking curves."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ...checker.inputs import constants, fractions, near
from ...checker.problem import Cases, exercise


@exercise(
    ("x @ omega", "omega.sum()", "The acentric factors are weighted by mole fraction too."),
    ("x @ Tc, x @ Pc, x @ omega", "Tc.mean(), Pc.mean(), omega.mean()", "Weight each by its mole fraction."),
    ("x @ Tc, x @ Pc, x @ omega", "x * Tc, x * Pc, x * omega", "Now add up the products."),
    ("x @ Tc, x @ Pc", "x @ Pc, x @ Tc", "Return Tc first, then Pc."),
)
def pseudo_critical(rng: Generator) -> Cases:
    return {
        "three components": (fractions(rng, 80, 15, 5), *constants("C1", "C2", "C3")[:3]),
        "a zero fraction, and a negative omega": (
            fractions(rng, 45, 10, 0, 45),
            *constants("C1", "H2", "nC4", "CO2")[:3],
        ),
        "a pure fluid": (np.ones(1), *(np.array([value]) for value in near(rng, 126, 34e5, 0.037))),
    }


@exercise(
    ("- a /", "+ a /", "Attraction lowers the pressure, so its term is subtracted."),
    ("RT / (v - b)", "RT / v - b", "Put v - b in brackets."),
    (
        "((v + d1 * b) * (v + d2 * b))",
        "(v + d1 * b) * (v + d2 * b)",
        "Put the whole denominator in brackets.",
    ),
    ("RT / (v", "R * RT / (v", "RT is already the product of R and T."),
)
def isotherm(rng: Generator) -> Cases:
    return {
        "van der Waals, in atm and L/mol": (*near(rng, [0.12, 0.3, 0.82], 24.5, 2.3, 0.045), 0, 0),
        "Redlich-Kwong": (*near(rng, [0.12, 0.3, 0.82], 24.5, 2.3, 0.034), 1, 0),
        "Peng-Robinson, in SI units": (
            *near(rng, [4e-5, 1e-4, 5e-4], 2800, 0.25, 2.7e-5),
            1 + 2**0.5,
            1 - 2**0.5,
        ),
    }


@exercise(
    (
        "abs(values / reference - 1)",
        "values / reference - 1",
        "Errors of opposite sign cancel. Take abs first.",
    ),
    ("100 * ", "", "That is a fraction. Return a percentage."),
    ("values / reference", "reference / values", "Divide by the reference, not by the values."),
    ("np.mean", "np.sum", "Take the mean, not the sum."),
    ("abs(values / reference - 1)", "abs(values - reference) / reference", "Take abs of the whole ratio."),
    atol=1e-9,
)
def mean_error(rng: Generator) -> Cases:
    (same,) = near(rng, [3, 4])
    return {
        "errors of both signs": near(rng, [140, 35, 20], [100, 50, 20]),
        "no error": (same, same.copy()),
        "a negative reference": near(rng, [-70, 14], [-100, 10]),
    }


@exercise(
    ("errors[name])", "-errors[name])", "The best curve, with the least error, comes first."),
    (", key=lambda name: errors[name]", "", "That is alphabetical order. Sort by the error."),
    ("sorted(errors, key=lambda name: errors[name])", "sorted(errors.values())", "Return the names."),
    (
        "mean_error(values, reference)",
        "mean_error(reference, values)",
        "mean_error takes the values first, and then the reference.",
    ),
)
def rank_curves(rng: Generator) -> Cases:
    def curves(**ratios: Any) -> tuple:
        (reference,) = near(rng, [10, 200])
        return {name: reference * ratio for name, ratio in ratios.items()}, reference

    return {
        "three curves": curves(a=[1.2, 1.1], b=[1.01, 1], c=[0.9, 0.95]),
        "errors that cancel": curves(wild=[1.5, 0.5], close=[1.02, 1.02]),
        "a small error in a large value": curves(p=[1.3, 1], q=[1, 1.1]),
        "one bad point, against two middling ones": curves(even=[1.2, 1.2], spiky=[1.3, 1]),
        "one curve too high, and one too low": curves(high=[1.35, 1.35], low=[0.7, 0.7]),
    }
