"""Lesson 1: Peng-Robinson's constants, its roots and its mixing rule."""

from numpy.random import Generator

from ...checker.inputs import boiling, constants, cubic, phase, pick, pure, reduced
from ...checker.problem import Cases, exercise


@exercise(
    ("))) ** 2", ")))", "The whole bracket in alpha is squared."),
    (" * alpha", "", "That is a at the critical temperature. Multiply it by alpha."),
    ("np.sqrt(T / Tc)", "T / Tc", "Alpha has the square root of T/Tc."),
    ("(R * Tc) ** 2", "R * Tc**2", "R is squared as well as Tc."),
    ("(R * Tc) ** 2", "(R * T) ** 2", "In a, it is Tc that is squared. T enters only through alpha."),
    ("0.45724", "0.42748", "0.42748 is Redlich and Kwong's constant. Peng and Robinson's is 0.45724."),
    ("0.07780", "0.08664", "0.08664 is Redlich and Kwong's constant. Peng and Robinson's is 0.07780."),
    ("return a, b", "return b, a", "Return a first, then b."),
)
def pr_ab(rng: Generator) -> Cases:
    return {
        "CO2 below its critical temperature": pure(rng, 0.75, 0.93, "CO2"),
        "methane far above it": pure(rng, 2, 3, "methane"),
        "a negative acentric factor": pure(rng, 2, 9, "hydrogen"),
        "a heavy fluid, cold": pure(rng, 0.3, 0.4, "n-dodecane"),
        "a heavy fluid, hot enough to show a slip in any digit of m": pure(rng, 2.5, 2.7, "n-dodecane"),
        "arrays of two components": (pick(rng, 220, 320), *constants("C1", "C3")[:3]),
    }


@exercise(
    ("np.sort(real[real > B])", "np.sort(real[real > B])[::-1]", "Sort the roots, smallest first."),
    ("roots[abs(roots.imag) < 1e-10].real", "roots.real", "Drop the complex roots before you take .real."),
    ("real[real > B]", "real", "A root below B has a volume below b, so it is no fluid. Drop it."),
    ("real > B", "real > 0", "A root must exceed B, and not merely zero: v must exceed b."),
    ("A - 3 * B**2 - 2 * B", "A - 3 * B**2 + 2 * B", "Check the signs in the coefficient of Z."),
    ("B**3 + B**2 - A * B", "A * B - B**2 - B**3", "The last coefficient has the wrong sign."),
)
def z_roots(rng: Generator) -> Cases:
    return {
        "three roots": boiling(rng, (0.75, 0.88), (0.8, 1)),
        "one real root, a gas": reduced(rng, (1.1, 1.3), (0.5, 0.9)),
        "one real root, a liquid": reduced(rng, (0.7, 0.9), (2, 3)),
        "three real roots, two of them below B": cubic(pure(rng, 8, 10, "hydrogen"), pick(rng, 150e5, 250e5)),
        "a cold liquid, whose root is barely above B": boiling(rng, (0.35, 0.4), (20, 40)),
        "a thin gas, whose complex roots are tiny": reduced(rng, (0.98, 1.05), (0.001, 0.002)),
    }


@exercise(
    (" * (1 - kij)", "", "The factor (1 - kij) is missing from the pairs."),
    ("(1 - kij)", "(1 + kij)", "The factor is 1 - kij."),
    ("x @ a_ij @ x", "x @ a", "That is a weighted mean of a. Sum over every pair i, j instead."),
    ("x @ a_ij @ x", "x @ np.triu(a_ij) @ x", "Each unlike pair counts twice: as i, j and as j, i."),
    ("np.sqrt(np.outer(a, a))", "np.outer(a, a)", "A pair takes the square root of a_i a_j."),
)
def mix_ab(rng: Generator) -> Cases:
    phases = {
        "two components": phase(rng, (250, 350), (1, 1), C1=40, CO2=60),
        "three components": phase(rng, (200, 300), (1, 1), C1=60, C3=15, N2=25),
        "a zero fraction": phase(rng, (250, 350), (1, 1), C1=30, C2=0, nC5=20, CO2=50),
    }
    return {label: (x, a, b, kij) for label, (x, _, _, a, b, kij) in phases.items()}
