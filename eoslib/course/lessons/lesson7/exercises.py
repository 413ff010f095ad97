"""Lesson 7, the capstone: a dew point, and the enthalpy balance of a valve."""

from typing import Any

import numpy as np
from numpy.random import Generator

from ...checker.inputs import constants, feed, near, pick
from ...checker.problem import LOG10, Cases, EndlessLoop, exercise


def _lost_drop(got: Any, wanted: Any, arguments: tuple) -> str:
    if isinstance(wanted, ValueError):
        return (
            "This gas has no dew point, so raise a ValueError. σ creeps to 1 as the K-values do, so test them at"
            " each step, and do not accept σ until abs(ln σ) is below 1e-9."
        )
    if not isinstance(got, ValueError | RuntimeError | EndlessLoop):
        return ""
    if arguments[1] > 100e5:
        return (
            "This dew point is easily lost. Start from Wilson's at 20 bar, divide the drop's fractions by σ,"
            " check each term of the step, and allow 1,000 steps."
        )
    return (
        "This gas has a dew point, but the loop lost it. Print T and σ at each step. σ above 1 means too cold,"
        " so T must then rise. Check too that K is the drop's φ over the gas's."
    )


@exercise(
    ("    for _", "    return T\n    for _", "That is Wilson's estimate. Now improve it."),
    ("abs(gap) < 1e-9", "True", "That is one step. Go on until abs(ln σ) is tiny; ln σ may be negative."),
    (
        "        a, b = pr_ab(T, Tc, Pc, omega)\n",
        "        a, b = (a, b) if _ else pr_ab(T, Tc, Pc, omega)\n",
        "T changes at each step, and a changes with it. Call pr_ab inside the loop.",
    ),
    ("abs(K - 1).max()", "abs(K - 1).min()", "One K may well be 1. The solution is trivial only if all are."),
    (
        "abs(K - 1).max() < 1e-3",
        "False",
        "That is the trivial solution, at which σ is 1 for any T. If every K is 1, raise a ValueError.",
    ),
    rtol=0,
    atol=0.02,
    diagnose=_lost_drop,
)
def dew_temperature(rng: Generator) -> Cases:
    def gas(bar: tuple[float, float], **amounts: float) -> tuple:
        y, _, *rest = feed(rng, (300, 300), bar, **amounts)
        return y, *rest

    def exactly(bar: tuple[float, float], **y: float) -> tuple:
        return np.array(list(y.values())), 1e5 * pick(rng, *bar), *constants(*y)

    return {
        "a rich gas": gas((35, 45), C1=85, C3=12, nC5=3),
        "a low pressure": gas((1, 2), C1=80, C3=20),
        "a zero fraction, and a trace that sets the dew point": gas((20, 30), C1=99, C2=0, nC10=0.03, N2=1),
        "a lean gas": gas((50, 54), C1=94, C2=4, C3=2),
        "one K of 1, which is not the trivial solution": exactly((6.737, 6.745), C1=0.9, C2=0.097, nC5=0.003),
        "above the envelope, where there is no dew point": gas((140, 160), C1=94, C2=4, C3=2),
        "near the top of the envelope, where the loop needs some 600 steps": exactly(
            (114, 114.2), C1=0.85, C3=0.12, nC5=0.03
        ),
    }


@exercise(
    (" + R * T * (Z - 1)", "", "That is U. The enthalpy also has RT(Z - 1)."),
    ("(T * da_dT - a)", "(a - T * da_dT)", "Check the sign of T da/dT - a."),
    ("(T * da_dT - a)", "-a", "The mixture's a changes with T, so da/dT is not zero."),
    ("/ 0.02", "/ 0.01", "The two temperatures of a central difference are two steps apart."),
    ("2**0.5 * b)", "2**0.5 * B)", "The denominator has the volume b, and not the number B."),
    ("stable_z(A, B)", "z_roots(A, B)[-1]", "You took the largest root. Take the stable one."),
    ("stable_z(A, B)", "z_roots(A, B)[0]", "You took the smallest root. Take the stable one."),
    LOG10,
    atol=0.2,
)
def enthalpy_departure(rng: Generator) -> Cases:
    return {
        "a gas": feed(rng, (290, 310), (80, 120), C1=85, C3=10, CO2=5),
        "a liquid with three roots": feed(rng, (245, 255), (7, 9), C1=3, C3=97),
        "a vapour with three roots": feed(rng, (245, 255), (1, 1.5), C1=3, C3=97),
        "a zero fraction": feed(rng, (250, 280), (40, 60), C1=90, nC5=0, N2=10),
        "a hot, dense gas, whose two terms nearly cancel": feed(rng, (440, 460), (250, 300), N2=90, CO2=10),
    }


@exercise(
    ("(z @ cp) * (T - 298.15) + ", "", "That is the residual part. Add the ideal gas's."),
    ("(T - 298.15)", "T", "Count the ideal gas's enthalpy from 298.15 K."),
    ("beta * vapor + (1 - beta) * liquid", "beta * liquid + (1 - beta) * vapor", "β is the vapour's share."),
    (
        "beta * vapor + (1 - beta) * liquid",
        "enthalpy_departure(z, T, P, Tc, Pc, omega, kij)",
        "That takes the stream as one phase. Flash it, and add up the liquid and the vapour.",
    ),
    (" + (1 - beta) * liquid", "", "The liquid has an enthalpy too."),
    atol=0.5,
)
def stream_enthalpy(rng: Generator) -> Cases:
    def stream(T: tuple[float, float], bar: tuple[float, float], C1: float, nC4: float) -> tuple:
        return *feed(rng, T, bar, C1=C1, nC4=nC4), *near(rng, [35, 95])

    return {
        "two phases": stream((250, 270), (40, 60), 85, 15),
        "a vapour, nearly ideal": stream((300, 305), (1, 2), 90, 10),
        "a liquid": stream((250, 270), (60, 80), 15, 85),
        "a warm, dense gas": stream((340, 360), (120, 150), 90, 10),
    }


@exercise(
    ("T_out, P_out,", "T_out, P,", "The outlet is at P_out. At P, the answer is just T."),
    ("T - 100", "T - 50", "A large drop cools the gas a long way. Search down to T - 100."),
    ("T + 10\n", "T\n", "A valve can warm a liquid. Search up to T + 10."),
    rtol=0,
    atol=0.02,
)
def valve_temperature(rng: Generator) -> Cases:
    def valve(
        T: tuple[float, float], bar: tuple[float, float], out: tuple[float, float], nC4: float
    ) -> tuple:
        z, kelvin, P, *fluids = feed(rng, T, bar, C1=100 - nC4, nC4=nC4)
        return z, kelvin, P, 1e5 * pick(rng, *out), *fluids, *near(rng, [35, 95])

    return {
        "a gas that stays dry": valve((340, 360), (50, 60), (20, 30), 3),
        "a gas that condenses": valve((300, 310), (150, 160), (40, 50), 10),
        "a small drop in pressure": valve((300, 310), (30, 31), (29, 29.5), 3),
        "a large drop, which cools it by some 80 K": valve((275, 280), (190, 200), (12, 15), 3),
        "a liquid, which the valve warms": valve((250, 260), (150, 160), (70, 80), 90),
        "a cold gas": valve((185, 195), (20, 25), (8, 10), 1),
    }
