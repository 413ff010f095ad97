"""The keys to lesson 4's numeric exercises."""

import numpy as np

from .... import Mixture, R, bubble_pressure, component, flash, flash_ps, model
from ....papers import low_temperature
from ...checker.numeric import IDEAL, PASCAL, SRK, Key, excluding


def table2_hunt() -> Key:
    row, Tc, Pc = low_temperature.TABLES[2].iloc[1], 190.56, 4.599e6
    v, b = 0.016043 / row["density_kg_m3"], 0.08664 * R * Tc / Pc
    a = (R * 270 / (v - b) - 1e6 * row["RK"]) * 270**0.5 * v * (v + b)
    right = np.log(a * Pc / (0.42748 * R**2)) / np.log(Tc)
    mistakes = [
        (2.5, "That is the right exponent. Which one gives the printed pressure?"),
        (Tc ** (2.5 - right), "That is the ratio of the two values of a. Which power of Tc is it?"),
        (
            0.42748 * Tc ** (right - 2.5),
            "That would work, but it is no likely slip. What else could give that ratio?",
        ),
    ]
    return Key(right, mistakes, tolerance=0.01)


def pentane_boils() -> Key:
    right, srk = (
        bubble_pressure(model(name, Mixture({"n-pentane": 1})), 299.4).P / 1e5 for name in ("PR", "SRK")
    )
    pentane = component("n-pentane")
    wilson = pentane.Pc / 1e5 * np.exp(5.373 * (1 + pentane.omega) * (1 - pentane.Tc / 299.4))
    mistakes = [
        (1e5 * right, PASCAL),
        (right / 10, "That is in MPa. The question asks for bar."),
        (srk, SRK),
        (wilson, "That is Wilson's estimate, which is only the first guess."),
    ]
    return Key(right, mistakes, tolerance=0.007)  # two digits will do


def compressor_outlet(gas: Mixture, T: float, P: float) -> Key:
    models = [model(name, gas) for name in ("PR", "SRK", "ideal")]
    right, srk, ideal = (flash_ps(m, 3 * P, flash(m, T, P).entropy).T for m in models)
    mistakes = [(right - 273.15, "That is in °C. The question asks for kelvin."), (srk, SRK), (ideal, IDEAL)]
    return Key(right, mistakes, start=T, tolerance=excluding(right, srk, 0.01))
