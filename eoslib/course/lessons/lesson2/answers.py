"""The keys to lesson 2's numeric exercises."""

from .... import Mixture, flash, model
from ....models.alpha import ALPHAS
from ....papers import camisea
from ...checker.numeric import Key


def camisea_hunt() -> Key:
    """The ω that the printed PR column implies. Rounding Tr, or not, moves it by under 1 %."""
    summed = camisea.COMPONENTS["omega"].sum()
    a, critical = (
        camisea.constants("PR", camisea.SLIPS, T)[0] for T in (298, camisea.pseudo_critical(camisea.SLIPS)[0])
    )
    m = ALPHAS["Peng-Robinson"].m
    mistakes = [
        (camisea.pseudo_critical([])[2], "That is our ω. Which one would give their pressures?"),
        (a, "That is their a. Go on to alpha, then m, then ω."),
        (a / critical, "That is their alpha. Go on to m, then ω."),
        (m(summed), "That is their m. Which ω gives it?"),
    ]
    return Key(summed, mistakes, tolerance=0.015)


def ideal_volume_error(gas: Mixture, T: float, P: float) -> Key:
    Z = flash(model("PR", gas), T, P).Z
    mistakes = [
        (1 / Z - 1, "That is a fraction. The question asks for percent."),
        (100 * (1 - Z), "Divide by the real volume, not by the ideal one."),
    ]
    return Key(100 * (1 / Z - 1), mistakes)
