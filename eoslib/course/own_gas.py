"""A lesson's parameters: the student's own gas and state."""

from collections.abc import Mapping
from typing import Any

from ..equilibrium.flash import flash
from ..errors import InputError
from ..files.compositions import read_analyses
from ..fluids.mixture import Mixture
from ..models import model
from ..properties.one_phase import phase_word
from ..running.parameters import check_names, literal, number

__all__ = ["check_names", "describe", "gas_and_state"]


def gas_and_state(
    composition: str | Mapping[str, float], T_K: Any, P_bar: Any
) -> tuple[Mixture, float, float]:
    """A lesson's parameters as a Mixture, K and Pa. The composition is typed text, a dict or a file."""
    analyses = read_analyses(literal(composition))
    if len(analyses) > 1:
        raise InputError(f"composition holds {len(analyses)} samples; a lesson takes one.")
    gas = analyses[0].mixture()
    for note in gas.notes:
        print(note)
    return gas, number(T_K, "T_K", 60, 700), 1e5 * number(P_bar, "P_bar", 0.01, 1000)


def describe(gas: Mixture, T: float, P: float) -> None:
    """Print a gas, its state and its phase."""
    f = flash(model("PR", gas), T, P)
    liquid = f", {100 * (1 - f.vapor_fraction):.2f} mol % liquid" if f.two_phase else ""
    print(", ".join(f"{name} {100 * x:.4g} %" for name, x in zip(gas.names, gas.fractions)))
    print(f"At {T:g} K and {P / 1e5:g} bar, by PR: {phase_word(f.phase)}{liquid}. {f.caution}".strip())
