"""Lesson 5: fugacities in a mixture, the vapour fraction and the flash."""

from typing import Any

import numpy as np
from numpy.random import Generator

from .... import R
from ... import program
from ...checker.inputs import constants, feed, fractions, near, phase, pick
from ...checker.problem import LOG10, Cases, EndlessLoop, exercise


@exercise(
    ("(a_ij @ x)", "(np.sqrt(np.outer(a, a)) @ x)", "The sum over j needs the factor (1 - kij) too."),
    ("2 * (a_ij", "(a_ij", "The sum over j is doubled, as each pair counts twice in a."),
    ("size * (Z - 1)", "(Z - 1)", "Z - 1 is multiplied by b_i/b."),
    ("stable_z(A, B)", "z_roots(A, B)[-1]", "You took the largest root. Take the stable one."),
    ("stable_z(A, B)", "z_roots(A, B)[0]", "You took the smallest root. Take the stable one."),
    LOG10,
    (
        "    a_ij =",
        "    a, b = a_mix, b_mix\n    a_ij =",
        "The mixture's a and b have overwritten the components' arrays. Give them other names.",
    ),
    (
        "(pull - size)",
        "(size - pull)",
        "The bracket before L has the wrong sign: the pull comes first, less the size.",
    ),
    ("b / b_mix", "b_mix / b", "The size ratio is the component's b over the mixture's."),
    ("(a_ij @ x)", "(np.diag(a_ij) * x)", "Each component is pulled by all the others too. Sum over j."),
    ("a_mix * P / (R * T) ** 2", "a_mix * P / (R * T)", "RT is squared in A."),
    atol=1e-3,
)
def ln_phi_mixture(rng: Generator) -> Cases:
    return {
        "a gas": phase(rng, (290, 320), (70, 90), C1=50, CO2=50),
        "a liquid with three roots": phase(rng, (245, 255), (7, 9), C1=3, C3=97),
        "a vapour with three roots": phase(rng, (245, 255), (1, 1.5), C1=3, C3=97),
        "a zero fraction": phase(rng, (260, 300), (40, 60), C1=90, nC5=0, N2=10),
        "a cold liquid of unlike molecules": phase(rng, (190, 220), (100, 150), C1=30, CO2=20, nC7=50),
    }


@exercise(
    (
        "return brentq(F, 0, 1)",
        "return 1 - brentq(F, 0, 1)",
        "That is the liquid's share. Return the vapour's.",
    ),
    ("F(1) >= 0", "False", "F need not change sign between 0 and 1. Look at F(0) and F(1) first."),
    ("F(0) <= 0", "False", "If F(0) is not positive, the feed is all liquid. Test that first."),
    ("return 1.0", "return 0.0", "If F(1) is not negative, the feed is all vapour, so β is 1."),
    atol=1e-5,
)
def rachford_rice(rng: Generator) -> Cases:
    def split(low: float, high: float) -> tuple:
        x, y, beta = fractions(rng, 10, 30, 60), fractions(rng, 70, 22, 8), pick(rng, low, high)
        return x + beta * (y - x), y / x

    return {
        "two phases": split(0.2, 0.4),
        "all vapour": (fractions(rng, 80, 20), *near(rng, [25, 0.5])),
        "all liquid": (fractions(rng, 10, 90), *near(rng, [2, 0.2])),
        "every K above 1": (fractions(rng, 50, 50), *near(rng, [9, 1.5])),
        "every K below 1": (fractions(rng, 40, 60), *near(rng, [0.8, 0.01])),
        "a zero fraction, and a wide spread of K": (fractions(rng, 97, 0, 3), *near(rng, [300, 1, 1e-4])),
        "the first few bubbles": split(1e-4, 2e-4),
        "the last few drops": split(0.997, 0.998),
        "just short of boiling": split(-0.002, -0.001),
        "just past the last drop": split(1.002, 1.003),
    }


_UPSIDE_DOWN = "Is K upside down? It is y/x, which is the liquid's φ over the vapour's."


def _wrong_split(got: Any, wanted: tuple, arguments: tuple) -> str:
    z, contrast = arguments[0], abs(wanted[1] - wanted[2]).max()
    if isinstance(got, RuntimeError | EndlessLoop):
        if isinstance(got, RuntimeError) and 0 < contrast < 0.1:
            return "It gave up too soon. Near a critical point the loop is slow, so allow 5,000 steps."
        return f"The K-values never settle. {_UPSIDE_DOWN} Does each pass update what you test?"
    if isinstance(got, BaseException) or "nan" in repr(got):
        return ""
    beta, x, y = got
    if beta in (0, 1):
        return _wrong_single_phase(got, wanted, z)
    if abs(x - y).max() < 1e-4:
        return (
            "That is the trivial solution: x and y are the same, so there is one phase, and β means nothing."
        )
    if np.allclose(x + beta * (y - x), z):
        return (
            "The moles balance, but the fugacities in your x and y are not equal. Has the loop converged?"
            " Go on until every K has settled, however many steps that takes, and test the size of each change."
        )
    return "The moles do not balance: βy + (1 - β)x should be the feed z."


def _wrong_single_phase(got: tuple, wanted: tuple, z: Any) -> str:
    beta, x, y = got
    if 0 < wanted[0] < 1:
        return (
            f"This feed splits. Check each term of Wilson's K, and your test for two phases. {_UPSIDE_DOWN}"
        )
    if not np.allclose([x, y], z, atol=1e-4):
        return (
            "A β of 0 or 1 means one phase, and the other is only a trial drop or bubble. Return z for both."
        )
    return "There is one phase, but it has the wrong name. The loop's β cannot tell: it is a liquid if Z < 3.95 B."


@exercise(
    ("abs(K / old_K - 1).max() < 1e-8", "True", "Those are Wilson's K. Go on until K stops changing."),
    ("abs(K / old_K - 1)", "(K / old_K - 1)", "A K-value may fall. Test the size of each change, with abs."),
    ("return beta, x, y", "return beta, y, x", "Return the liquid x before the vapour y."),
    ("0 < beta < 1 and abs(x - y).max() > 1e-4", "True", "With one phase, x and y are both the feed z."),
    ("0.0 if stable_z(A, B) < 3.95 * B else 1.0", "1.0", "One phase may be a liquid, with β = 0."),
    (
        "0.0 if stable_z(A, B) < 3.95 * B else 1.0",
        "float(round(beta))",
        "With one phase, the loop's β of 0 or 1 does not say which. Decide from Z and B.",
    ),
    (
        "< 3.95 * B",
        "> 3.95 * B",
        "The test is the wrong way round. A liquid is the denser, with Z below 3.95 B.",
    ),
    ("return beta, x, y", "return 1 - beta, x, y", "That is the liquid's share. Return the vapour's."),
    atol=2e-4,
    diagnose=_wrong_split,
)
def pt_flash(rng: Generator) -> Cases:
    def with_volume(low: float, high: float) -> tuple:
        """One phase, too warm to split, whose v/b is in this range."""
        z, T, _, Tc, Pc, omega, kij = feed(rng, (320, 340), (1, 1), C1=70, CO2=10, C3=20)
        a, b = program.mix_ab(z, *program.pr_ab(T, Tc, Pc, omega), kij)
        v: Any = pick(rng, low, high) * b
        return z, T, program.isotherm(v, R * T, a, b, 1 + 2**0.5, 1 - 2**0.5), Tc, Pc, omega, kij

    wide = feed(rng, (240, 260), (25, 35), C1=60, C3=40)
    # Two butanes split over so narrow a range that a first guess which is 3 % out loses the split.
    T, butanes = pick(rng, 288, 292), constants("iC4", "nC4")
    boiling = [program.vapor_pressure(T, *fluid) for fluid in zip(*butanes[:3])]
    narrow = np.array([0.5, 0.5]), T, np.sqrt(np.prod(boiling)), *butanes

    def on_tie_line(split: tuple, low: float, high: float) -> tuple:
        """Another feed on the line through the two phases, with a vapour fraction in this range."""
        z, *state = split
        _, x, y = program.pt_flash(z, *state)
        return x + pick(rng, low, high) * (y - x), *state

    critical = (
        np.array([0.7, 0.3]),
        rng.uniform(280.8, 281.1),
        1e5 * rng.uniform(99.8, 99.9),
        *constants("C1", "C3"),
    )
    return {
        "two phases": feed(rng, (240, 255), (25, 40), C1=80, C3=20),
        "one phase, a vapour": feed(rng, (250, 270), (3, 5), C1=80, C3=20),
        "one phase, a liquid": feed(rng, (190, 210), (30, 40), C1=20, C3=80),
        "a zero fraction": feed(rng, (270, 290), (50, 70), C1=90, CO2=0, nC5=10),
        "one phase, just dense enough to be called a liquid": with_volume(3.93, 3.94),
        "one phase, not quite dense enough to be called a liquid": with_volume(3.96, 3.97),
        "one phase at a low pressure": feed(rng, (285, 290), (1.15, 1.25), nC4=50, nC6=50),
        "every K of Wilson's too high": feed(rng, (295, 300), (0.05, 0.055), nC6=50, nC8=50),
        "the first few bubbles": on_tie_line(wide, 0.001, 0.002),
        "the last few drops": on_tie_line(wide, 0.997, 0.998),
        "just short of boiling, with a trial bubble": on_tie_line(wide, -0.003, -0.002),
        "just past the last drop, with a trial drop": on_tie_line(wide, 1.002, 1.003),
        "a narrow boiling range, mostly liquid": on_tie_line(narrow, 0.35, 0.4),
        "a narrow boiling range, mostly vapour": on_tie_line(narrow, 0.6, 0.65),
        # The trivial solution leaves β to rounding, which shows a flash that trusts it in one state of four.
        **{
            f"one phase, where x and y drift together, state {k}": feed(
                rng, (220, 250), (110, 140), C1=50, CO2=50
            )
            for k in range(1, 31)
        },
        "close to the critical point, where the loop needs some 800 steps": critical,
    }
