"""Flashes at given P and enthalpy (a valve) or P and entropy (an ideal compressor or expander)."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, finite, flatten
from ..errors import NoSolutionError, check_choice
from ..models.base import Model
from ..roots import bracketed_root
from .flash import find_phases
from .phases import for_equilibrium
from .result import Flash, total

OUT_OF_REACH, THREE_PHASES = 4, 5  # indices into result.REASONS


def flash_ph(model: Model, P: ArrayLike, enthalpy: ArrayLike, *, errors: str = "raise") -> Flash:
    """The stable phases at P (Pa) and a total enthalpy (J/mol); the result's `T` is the answer.

    >>> import eoslib
    >>> pr = eoslib.model("PR", eoslib.Mixture({"methane": 1}))
    >>> round(flash_ph(pr, 1e6, pr.state(300, 10e6).enthalpy).T)
    256
    """
    return _flash_at(model, P, finite(enthalpy, "enthalpy", "J/mol", positive=False), "enthalpy", errors)


def flash_ps(model: Model, P: ArrayLike, entropy: ArrayLike, *, errors: str = "raise") -> Flash:
    """The stable phases at P (Pa) and a total entropy (J/(mol K))."""
    return _flash_at(model, P, finite(entropy, "entropy", "J/(mol K)", positive=False), "entropy", errors)


def _flash_at(model: Model, P: ArrayLike, target: Array, name: str, errors: str) -> Flash:
    """Both properties rise with T at constant P, so bracket T and close in on it."""
    check_choice("value for errors", errors, ("raise", "mask"))
    model = for_equilibrium(model, "a flash", ideal=True)
    shape, (P, target) = flatten(finite(P, "P", "Pa (absolute)"), target)
    z, every = model._z, np.arange(P.size)

    def excess(T: Array, k: Array) -> Array:
        return total(model, T, P[k], find_phases(model, T, P[k], z), name) - target[k]

    with np.errstate(all="ignore"):
        ladder = np.geomspace(0.2 * model._kay(z)[0].item(), 2000, 16)
        values = excess(np.tile(ladder, P.size), every.repeat(ladder.size)).reshape(P.size, ladder.size)
        crossing = (values[:, :-1] <= 0) & (values[:, 1:] >= 0)
        rung = ladder.size - 2 - np.argmax(crossing[:, ::-1], axis=1)
        T = bracketed_root(
            excess, ladder[rung], ladder[rung + 1], values[every, rung], values[every, rung + 1]
        )
        lost = np.isnan(T)
        if errors == "raise" and (beyond := ~crossing.any(axis=1) & np.isfinite(values).all(axis=1)).any():
            first = np.argmax(beyond)
            raise NoSolutionError(
                f"{model.name} has no state with {name} {target[first]:.6g} at P = {P[first]:.6g} Pa between "
                f"{ladder[0]:.0f} and {ladder[-1]:.0f} K. Take the value from the same model, per mole."
            )
        T[lost] = ladder[-1]
        phases = find_phases(model, T, P, z)
        phases.failure[lost] = OUT_OF_REACH

        # A pure fluid boils at one T, where the property jumps: there the lever rule gives the split.
        scale = model.R * (T if name == "enthalpy" else 1)
        missed = np.abs(total(model, T, P, phases, name) - target) > 1e-6 * scale
        if (k := np.flatnonzero(missed)).size:
            above, below = (find_phases(model, T[k] * side, P[k], z) for side in (1 + 1e-12, 1 - 1e-12))
            hot, cold = (total(model, T[k], P[k], side, name) for side in (above, below))
            vapor = (target[k] - cold) / (hot - cold)
            phases.amount[:, k], phases.two_phase[k] = [vapor, 1 - vapor], True
            phases.x[..., k], phases.Z[:, k] = z[:, None], [above.Z[0], below.Z[1]]
            pure = z.max() > 1 - 1e-7
            phases.failure[
                k[~((vapor >= 0) & (vapor <= 1) & (pure | ~(above.two_phase | below.two_phase)))]
            ] = THREE_PHASES
    result = Flash(model, T, P, z, phases, shape, errors == "mask")
    result._T = np.where(phases.failure > 0, np.nan, T)
    return result
