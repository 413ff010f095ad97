"""Lesson 3: Newton's method, departures and identities."""

import numpy as np
from numpy.random import Generator

from .... import R
from ...checker.inputs import near, pick
from ...checker.problem import BRACKETS, LOG10, Cases, exercise


def _steps_to_root(A: float, B: float) -> int:
    Z, steps, step = 1.0, 0, 1.0
    while abs(step) > 1e-3 and steps < 200:
        step = (Z**3 - Z**2 + (A - B - B**2) * Z - A * B) / (3 * Z**2 - 2 * Z + A - B - B**2)
        Z, steps = Z - step, steps + 1
    return steps


def _wandering(rng: Generator) -> tuple:
    """Just past the end of the vapour root, Newton's method wanders before it falls on the liquid."""
    states = ((pick(rng, 0.3, 0.33), pick(rng, 0.03, 0.035)) for _ in range(10_000))
    return *next(state for state in states if 52 < _steps_to_root(*state) < 60), 1.0


@exercise(
    ("abs(step) < 1e-10", "True", "That is one step. Repeat it until the step is tiny."),
    ("abs(step) < 1e-10", "_ == 4", "A few steps are not always enough. Go on until the step is tiny."),
    ("abs(step) <", "step <", "A step may be negative. Test abs(step)."),
    ("    for _", "    Z = 1.0\n    for _", "Start from the Z that you are given."),
    rtol=1e-5,
)
def newton_z(rng: Generator) -> Cases:
    A, B = pick(rng, 0.2, 0.24), pick(rng, 0.022, 0.026)
    return {
        "a thin gas": (*near(rng, 0.077, 0.018), 1.0),
        "three roots, from the gas side": (A, B, 1.0),
        "three roots, from the liquid side": (A, B, B),
        "close to the critical point, where it is slow": (0.42748 + pick(rng, 2e-6, 9e-6), 0.08664, 1.0),
        "only a liquid root, which takes some 60 steps from Z = 1": _wandering(rng),
        "Z above 1": (*near(rng, 0.9, 0.6), 1.0),
        "a liquid at a low pressure, whose Z is tiny": (*near(rng, 2e-4, 1e-5), 0.0),
    }


@exercise(
    (" + R * T * (Z - 1)", "", "That is U. The enthalpy also has RT(Z - 1)."),
    ("np.log(Z - B)", "np.log(1 - B / Z)", "That is S at equal volume. At equal pressure, add R ln Z."),
    ("(T * da_dT - a)", "(a - T * da_dT)", "Check the sign of T da/dT - a."),
    ("b * P / (R * T)", "b * P / R * T", BRACKETS),
    ("return H, S", "return S, H", "Return H first, then S."),
    LOG10,
)
def srk_departures(rng: Generator) -> Cases:
    def state(T: float, P: float, a: float, da_dT: float, b: float) -> tuple:
        T, P, a, da_dT, b = near(rng, T, P, a, da_dT, b)
        A, B = a * P / (R * T) ** 2, b * P / (R * T)
        roots = np.roots([1, -1, A - B - B**2, -A * B])
        return T, P, roots[roots.imag == 0].real.max(), a, da_dT, b

    return {
        "a thin gas": state(296, 15e5, 0.3, -0.00083, 3e-5),
        "a dense gas": state(296, 200e5, 0.3, -0.00083, 3e-5),
        "a liquid": state(230, 80e5, 0.46, -0.0013, 3e-5),
        "an a that does not change with T": state(300, 50e5, 0.3, 0, 3e-5),
    }


@exercise(
    ("A - (U - T * S), G - (H - T * S)", "A - U - T * S, G - H - T * S", "Keep U - TS in its brackets."),
    ("A - (U - T * S), G - (H - T * S)", "G - (H - T * S), A - (U - T * S)", "The gap in A comes first."),
    ("A - (U - T * S), G - (H - T * S)", "abs(A - U + T * S), abs(G - H + T * S)", "Keep the gaps' signs."),
    atol=1e-6,
)
def identity_gaps(rng: Generator) -> Cases:
    T, S, U, H = (float(round(value)) for value in near(rng, 250, -14, -1100, -1500))
    return {
        "a row that breaks both": near(rng, 300, -2, -500, -1200, -150, -220),
        "a row that obeys both": (T, S, U, H, H - T * S, U - T * S),
    }
