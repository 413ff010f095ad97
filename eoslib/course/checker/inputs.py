"""Drawing the fluids and states that the exercises are tried on."""

from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ... import Mixture, R, component, model
from .. import program

FLUIDS = "methane", "nitrogen", "CO2", "ethane", "propane", "n-butane", "n-pentane"


def pick(rng: Generator, low: float, high: float) -> float:
    return float(f"{rng.uniform(low, high):.4g}")


def near(rng: Generator, *values: Any) -> tuple:
    """Each number, or each entry of a list, moved by up to 10 %."""
    return tuple(
        np.array(near(rng, *value))
        if isinstance(value, list)
        else pick(rng, *sorted([0.9 * value, 1.1 * value]))
        for value in values
    )


def pure(rng: Generator, low: float, high: float, name: str = "") -> tuple:
    """T, Tc, Pc and omega of the named fluid or of any, between two reduced temperatures."""
    fluid = component(name or FLUIDS[rng.integers(len(FLUIDS))])
    return pick(rng, low * fluid.Tc, high * fluid.Tc), fluid.Tc, fluid.Pc, fluid.omega


def cubic(fluid: tuple, P: float) -> tuple[float, float]:
    """PR's A and B of a `pure` fluid."""
    a, b = program.pr_ab(*fluid)
    RT = R * fluid[0]
    return a * P / RT**2, b * P / RT


def reduced(rng: Generator, Tr: tuple[float, float], Pr: tuple[float, float]) -> tuple[float, float]:
    """A and B in these ranges of reduced temperature and pressure."""
    fluid = pure(rng, *Tr)
    return cubic(fluid, pick(rng, *Pr) * fluid[2])


def boiling(rng: Generator, Tr: tuple[float, float], share: tuple[float, float]) -> tuple[float, float]:
    """A and B at a share of the vapour pressure."""
    fluid = pure(rng, *Tr)
    return cubic(fluid, pick(rng, *share) * program.vapor_pressure(*fluid))


def constants_of(gas: Mixture) -> tuple:
    """Tc, Pc, omega and Peng-Robinson's kij."""
    pr: Any = model("PR", gas)
    return gas.Tc, gas.Pc, gas.omega, pr.kij


@cache
def constants(*names: str) -> tuple:
    return constants_of(Mixture(dict.fromkeys(names, 1 / len(names))))


def fractions(rng: Generator, *amounts: float) -> Any:
    """Mole fractions near these amounts, which have four decimals and sum to 1."""
    (moved,) = near(rng, list(amounts))
    x = (moved / moved.sum()).round(4)
    x[x.argmax()] += 1 - x.sum()
    return x


def feed(rng: Generator, T: tuple[float, float], bar: tuple[float, float], **amounts: float) -> tuple:
    """z, T, P, Tc, Pc, omega and kij, in these ranges and near these amounts."""
    return fractions(rng, *amounts.values()), pick(rng, *T), 1e5 * pick(rng, *bar), *constants(*amounts)


def phase(rng: Generator, T: tuple[float, float], bar: tuple[float, float], **amounts: float) -> tuple:
    """As `feed`, with each component's a and b in place of its Tc, Pc and omega."""
    x, kelvin, P, Tc, Pc, omega, kij = feed(rng, T, bar, **amounts)
    return x, kelvin, P, *program.pr_ab(kelvin, Tc, Pc, omega), kij
