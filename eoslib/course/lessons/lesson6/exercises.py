"""Lesson 6: residual Helmholtz energies."""

from numpy.random import Generator

from ...checker.inputs import near
from ...checker.problem import BRACKETS, LOG10, Cases, exercise

_ATTRACTION = [
    ("a * rho / (R * T)", "a * rho / R * T", BRACKETS),
    ("- a * rho", "+ a * rho", "Attraction lowers the energy, so its term is subtracted."),
    (" - a * rho / (R * T)", "", "The attraction term is missing."),
]


@exercise(*_ATTRACTION, LOG10, ("-np.log", "np.log", "The logarithm has a minus sign."), atol=1e-4)
def vdw_helmholtz(rng: Generator) -> Cases:
    T, rho, a, b = near(rng, 250, 6000, 0.23, 4.3e-5)
    return {
        "a gas": near(rng, 300, 2000, 0.23, 4.3e-5),
        "a liquid": near(rng, 120, 17000, 0.23, 4.3e-5),
        "a hot, dense gas": near(rng, 600, 15000, 0.1, 4.3e-5),
        "zero density": near(rng, 300, 0, 0.23, 4.3e-5),
        "arrays": near(rng, [200, 350], [9000, 500], [0.37, 0.3], [4.3e-5, 3.9e-5]),
        "complex numbers, which the library passes in": (T + 30j, rho + 900j, a, b),
    }


@exercise(
    ("    L =", "    c = -c\n    L =", "Check the sign of c: PR's volume is v + c."),
    ("(c - b) * rho", "-b * rho", "The shift c belongs in the first logarithm too."),
    ("b * R * T)", "b * R) * T", "T belongs in the denominator, inside the brackets."),
    LOG10,
    atol=1e-4,
)
def translated_helmholtz(rng: Generator) -> Cases:
    shifts = near(rng, -4e-6, -4e-6, 2e-6, 2e-6, 2e-6, -4e-6)
    states = vdw_helmholtz.inputs(rng)
    return {label: (*state, c) for (label, state), c in zip(states.items(), shifts, strict=True)}


@exercise(
    *_ATTRACTION,
    ("b * rho / 4", "b * rho", "The packing fraction is bρ/4."),
    (
        "(4 * eta - 3 * eta**2) / (1 - eta) ** 2",
        "(4 * eta - 2 * eta**2) / (1 - eta) ** 3",
        "That is Z - 1. Divide it by η, and integrate.",
    ),
    (
        "(4 * eta - 3 * eta**2)",
        "(3 - 2 * eta)",
        "The integral starts at zero density, where it must be zero.",
    ),
    atol=1e-4,
)
def hard_sphere_helmholtz(rng: Generator) -> Cases:
    return vdw_helmholtz.inputs(rng)
