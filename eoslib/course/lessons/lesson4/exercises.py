"""Lesson 4: a pure fluid's fugacity, its stable root and its vapour pressure."""

import re
from typing import Any

import numpy as np
from numpy.random import Generator

from ... import program
from ...checker.inputs import boiling, near, pure, reduced
from ...checker.problem import LOG10, Cases, exercise


@exercise(
    (
        "return Z - 1 - np.log(Z - B) - A / (2 * 2**0.5 * B) * L",
        "return np.exp(Z - 1 - np.log(Z - B) - A / (8**0.5 * B) * L)",
        "That is φ. Return its logarithm.",
    ),
    ("A / (2 * 2**0.5 * B)", "A / 2 * 2**0.5 * B", "Put the whole of 2√2 B in brackets."),
    ("- A /", "+ A /", "The attraction term is subtracted."),
    ("Z - 1 - ", "-", "The term Z - 1 is missing."),
    LOG10,
    atol=1e-3,
)
def ln_phi(rng: Generator) -> Cases:
    def root(index: int, A: float, B: float) -> tuple:
        return program.z_roots(A, B)[index], A, B

    return {
        "a vapour": root(-1, *boiling(rng, (0.85, 0.95), (0.8, 1))),
        "a liquid": root(0, *boiling(rng, (0.6, 0.7), (3, 6))),
        "a liquid that is about to boil": root(0, *boiling(rng, (0.6, 0.7), (1, 1.1))),
        "a gas with Z above 1": root(0, *reduced(rng, (3, 4), (15, 25))),
    }


@exercise(
    ("ln_phi(Z, A, B)", "-Z", "The largest root can be metastable. Take the one with the least ln φ."),
    ("ln_phi(Z, A, B)", "Z", "The smallest root can be metastable. Take the one with the least ln φ."),
    ("min(", "max(", "The stable root has the least ln φ, not the greatest."),
    (
        "z_roots(A, B), key=lambda Z: ln_phi(Z, A, B)",
        "ln_phi(Z, A, B) for Z in z_roots(A, B)",
        "That is its ln φ. Return the root.",
    ),
)
def stable_z(rng: Generator) -> Cases:
    return {
        "three roots, below the vapour pressure": boiling(rng, (0.75, 0.85), (0.7, 0.9)),
        "three roots, above the vapour pressure": boiling(rng, (0.75, 0.85), (1.1, 1.2)),
        "one root": reduced(rng, (1.2, 2), (1, 3)),
        "just below the vapour pressure": boiling(rng, (0.75, 0.85), (0.99, 0.995)),
        "just above the vapour pressure": boiling(rng, (0.75, 0.85), (1.005, 1.01)),
    }


def _runaway(got: Any, wanted: float, arguments: tuple) -> str:
    """Outside the three roots the step is 0/0, and np.roots then refuses the nan."""
    if isinstance(got, np.linalg.LinAlgError | IndexError) or re.search("^nan$|vapour pair", str(got)):
        return (
            "The pressure has run away, to where there is one root and the step is 0/0. Check the step's sign:"
            " P must rise while the liquid's ln φ is the greater. Print P at each step, from Wilson's estimate on."
        )
    return ""


@exercise(
    ("    for _", "    return P\n    for _", "That is Wilson's estimate. Now improve it."),
    ("return P", "return np.log(P)", "That is ln P. Return the pressure."),
    ("return P", "return P / 1e5", "That is in bar. Return Pa."),
    ("P * np.exp(step)", "P + step", "The step is in ln P, so multiply P by its exponential."),
    rtol=2e-3,
    diagnose=_runaway,
    slight=("abs(step) <", "step <", "It stops at the first step that is negative. Test abs(step)."),
)
def vapor_pressure(rng: Generator) -> Cases:
    return {
        "CO2": pure(rng, 0.85, 0.93, "CO2"),
        "far below 1 bar, where Wilson's estimate is too high": pure(rng, 0.48, 0.53, "n-heptane"),
        "a negative acentric factor": pure(rng, 0.5, 0.6, "hydrogen"),
        "close to the critical point": pure(rng, 0.985, 0.992, "methane"),
        "a light fluid close to its critical point": pure(rng, 0.985, 0.992, "hydrogen"),
        "a heavy fluid close to its critical point": pure(rng, 0.985, 0.992, "n-decane"),
    }


@exercise(
    ("np.polyfit(u,", "np.polyfit(T,", "That fit is in raw T. Fit in u."),
    ("degree)\n", "degree)[::-1]\n", "Put the highest power first, as np.polyfit does."),
    (" / (T.max() - T.min())", "", "Divide by the range too, so that u ends at 1."),
    (
        "(T - T.min()) / (T.max() - T.min())",
        "(T - T[0]) / (T[-1] - T[0])",
        "T need not be in order: use min and max.",
    ),
)
def scaled_fit(rng: Generator) -> Cases:
    T = float(rng.integers(100, 350))
    return {
        "a parabola": (T + np.array([0, 1, 2, 4]), *near(rng, [60, 22, 12, 9]), 2),
        "a straight line": (T + np.array([0, 20, 49]), *near(rng, [650, 500, 300]), 1),
        "temperatures out of order": (T + np.array([20, 0, 30, 10]), *near(rng, [2, 30, 9, 3]), 3),
    }
