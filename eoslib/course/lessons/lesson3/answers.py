"""The keys to lesson 3's numeric exercises."""

import numpy as np

from .... import Mixture, R, model
from ....papers import ch4_co2
from ....papers.record import printed
from ...checker.numeric import Key, excluding


def table2_factor() -> Key:
    b = 1e6 * R * ch4_co2.GAS.fractions @ (ch4_co2.GAS.Tc / ch4_co2.GAS.Pc) / 8
    V, V0 = 1e6 * ch4_co2.equations()["vdW"].state(296.15, 15e5).molar_volume, 1e6 * R * 296.15 / 15e5
    S = printed("ch4_co2_table2").iloc[0, 0]
    right = S / (R * np.log((V - b) / (V0 - b)))
    departures = [ch4_co2.equations()[name].state(296.15, 15e5).residual_entropy for name in ("vdW", "SRK")]
    hint = (
        "That is against a departure function, which the paper did not calculate. Use the real fluid's change"
        " from the ideal gas's volume to its own."
    )
    mistakes = [(1 / right, "That is ours over theirs. Turn it over.")]
    mistakes += [(S / departure, hint) for departure in departures]
    return Key(right, mistakes, tolerance=0.03)


def residual_enthalpy(gas: Mixture, T: float, P: float) -> Key:
    state = ch4_co2.equations(gas)["SRK"].state(T, P, "single")
    usual = model("SRK", gas).state(T, P, "single").residual_enthalpy
    mistakes = [
        (state.enthalpy, "That is the total enthalpy. Take off the ideal gas's."),
        (state.residual_internal_energy, "That is U. The enthalpy is the third of the five."),
        (-state.residual_enthalpy, "A residual is real minus ideal."),
        (usual, "Use the paper's SRK: no kij, and Graboski and Daubert's alpha."),
    ]
    return Key(
        state.residual_enthalpy,
        mistakes,
        tolerance=excluding(state.residual_enthalpy, usual, 5e-4 * abs(state.residual_enthalpy)),
    )
