"""How much work does a real compressor need, and how hot does the gas leave it?

An isentropic efficiency compares the whole machine with one that keeps the entropy: work = (h_s - h_in)/η.
A polytropic efficiency does so for each small step: dh = v dP/η. As dh = T ds + v dP, and Pv = ZRT, that path has

    ds = (1/η - 1) Z R dln P.

Z depends only a little on s. So we integrate with a guess of Z, flash the whole path for a better one, and repeat.
"""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, beyond_range, check_errors
from ..numerics.arrays import Array, finite, restore, states
from ..properties.contract import OnePhase
from .flash import flash
from .flash_ph_ps import HOTTEST, flash_ph, flash_ps
from .flash_result import MASK, Flash
from .phase_kind import for_equilibrium
from .reasons import refuse

# Of the trapezoidal rule, equal in ln P. They give the work to about 0.001 %, or 0.006 % across a dew line.
STEPS = 64
SETTLED, MAX_PASSES = 1e-7, 50  # the relative change in Z that ends the passes along the path
SUPERHEAT = 1e-6  # relative, in T: it makes a vapour of a dew point that rounding has put on the wet side
NO_VALUE = 1e30  # no state has this enthalpy or entropy, so a flash masks it
WET = "there is liquid at the inlet"
NO_OUTLET = f"the gas would pass {HOTTEST} K on the way, or a state that the flash cannot solve"
REMEDIES = {
    WET: "warm the gas, lower its pressure, or compress only the vapour of a flash",
    NO_OUTLET: "try a lower outlet pressure, or a higher efficiency",
}


@dataclass(repr=False)
class Compression:
    """The `inlet` and `outlet` as flashes, and the `head` and `work` in J/mol. The head is the work times η."""

    inlet: Flash
    outlet: Flash
    head: Any
    work: Any
    _along: tuple[OnePhase, Array, Array]  # the model, and the path's P and s

    @cached_property
    def path(self) -> Flash:
        """The states from inlet to outlet, on the first axis.

        An isentropic efficiency fixes only the two ends. Between them, s is then taken as linear in ln P.
        """
        with beyond_range():
            return flash_ps(*self._along, errors="mask")

    def __repr__(self) -> str:
        T, head, work = (np.round(values, 2) for values in (self.outlet.T, self.head, self.work))
        return f"<compression: outlet T = {T} K, head = {head} J/mol, work = {work} J/mol>"


def compress(
    model: OnePhase,
    T: ArrayLike,
    P: ArrayLike,
    P_out: ArrayLike,
    *,
    polytropic_efficiency: ArrayLike | None = None,
    isentropic_efficiency: ArrayLike | None = None,
    errors: str = "raise",
) -> Compression:
    """Find the outlet, head and work of an uncooled compressor. Its inlet must hold no liquid.

    Args:
        model: from `eoslib.model`. It must be one that flashes, such as PR or GERG-2008.
        T, P, P_out: the inlet's temperature (K), and the absolute pressures (Pa) at the inlet and the outlet.
        polytropic_efficiency, isentropic_efficiency: give one of the two, above 0 and at most 1. Like T and the
            pressures, it is a number or an array that broadcasts.
        errors: "raise", or "mask" to get masked arrays in which the compressions that fail are masked.

    Returns:
        A Compression. Its `inlet` and `outlet` are flashes, and its `path` is a flash of the states between them.
        The shaft's `work` is in J/mol, as is the `head`, which is polytropic or isentropic like the efficiency.

    >>> import eoslib
    >>> gerg = eoslib.model("GERG-2008", eoslib.Mixture("methane"))
    >>> c = compress(gerg, 300, 30e5, 100e5, polytropic_efficiency=0.78)
    >>> round(c.outlet.T, 1), round(c.head), round(c.work)
    (422.3, 3462, 4438)
    """
    check_errors(errors)
    model = for_equilibrium(model, "a compression", ideal=True)
    efficiency = _one_efficiency(polytropic_efficiency, isentropic_efficiency)
    shape, (T, P, P_out, efficiency) = states(T, P, finite(P_out, "P_out", "Pa (absolute)"), efficiency)
    if (P_out <= P).any():
        first = np.argmax(P_out <= P)
        raise InputError(
            f"P_out must be above the inlet's P, and both are absolute, in Pa; got P_out = {P_out[first]:g}"
            f" and P = {P[first]:g}. For an expansion, use flash_ps or flash_ph."
        )

    with beyond_range():
        T = np.where(_is_wet(flash(model, T, P, errors="mask")), T * (1 + SUPERHEAT), T)
    inlet = flash(model, T.reshape(shape), P.reshape(shape), errors=errors)
    wet, pressures = _is_wet(inlet), np.geomspace(P, P_out, STEPS + 1)
    h_in, s_in = _flat(inlet.enthalpy), np.where(wet, np.nan, _flat(inlet.entropy))
    if polytropic_efficiency is None:
        h_out = h_in + (_at(model, P_out, s_in, "enthalpy") - h_in) / efficiency
        entropies = np.linspace(s_in, _at(model, P_out, h_out, "entropy", flash_ph), STEPS + 1)
    else:
        entropies = _polytropic_entropies(model, pressures, s_in, _flat(inlet.Z), efficiency)

    causes = {WET: wet, NO_OUTLET: np.isnan(entropies[-1])}
    refuse(f"{model.name} cannot compress the fluid", T, P, causes, errors == "mask", REMEDIES, MASK)
    pressures, entropies = (
        np.nan_to_num(values, nan=NO_VALUE).reshape(STEPS + 1, *shape) for values in (pressures, entropies)
    )
    outlet = flash_ps(model, pressures[-1], entropies[-1], errors=errors)
    work = _flat(outlet.enthalpy) - h_in
    failed = np.isnan(work) if errors == "mask" else None
    head = restore(efficiency * work, shape, failed)
    return Compression(inlet, outlet, head, restore(work, shape, failed), (model, pressures, entropies))


def _one_efficiency(polytropic: ArrayLike | None, isentropic: ArrayLike | None) -> Array:
    if polytropic is not None and isentropic is None:
        return checked_efficiency(polytropic, "polytropic_efficiency")
    if isentropic is not None and polytropic is None:
        return checked_efficiency(isentropic, "isentropic_efficiency")
    raise InputError("Give exactly one of polytropic_efficiency and isentropic_efficiency, such as 0.8.")


def checked_efficiency(value: ArrayLike, name: str) -> Array:
    """The efficiency as an array, or an InputError."""
    efficiency = finite(value, name, "the range 0 to 1", positive=False)
    if (bad := efficiency[(efficiency <= 0) | (efficiency > 1)]).size:
        hint = f" That looks like a percentage, so write {bad[0] / 100:g}." if 2 < bad[0] <= 100 else ""
        raise InputError(f"{name} must be above 0 and at most 1; got {bad[0]:g}.{hint}")
    return efficiency


def _polytropic_entropies(model: OnePhase, P: Array, s_in: Array, Z_in: Array, efficiency: Array) -> Array:
    """s at each pressure. A column is one compressor's path, and ends in NaN if that cannot be followed."""
    Z, step = np.broadcast_to(Z_in, P.shape), np.log(P[1] / P[0])
    for _ in range(MAX_PASSES):
        area = step * (np.cumsum(Z, axis=0) - (Z[0] + Z) / 2)  # under Z against ln P, by trapezoids
        entropies = s_in + (1 / efficiency - 1) * model.R * area
        Z, before = _at(model, P, entropies, "Z"), Z
        moving = (np.abs(Z / before - 1) > SETTLED).any(axis=0)
        if not moving.any():
            break
    return np.where(moving | np.isnan(Z).any(axis=0), np.nan, entropies)


def _at(model: OnePhase, P: Array, target: Array, name: str, solver: Any = flash_ps) -> Array:
    """A property at this pressure and entropy, or with `flash_ph` this enthalpy. NaN stands for no answer."""
    with beyond_range():
        found = solver(model, P, np.nan_to_num(target, nan=NO_VALUE), errors="mask")
    return getattr(found, name).filled(np.nan)


def _is_wet(inlet: Flash) -> Array:
    return _flat(inlet.liquid_fraction) + _flat(inlet.water_fraction) > 0


def _flat(values: Any) -> Array:
    return np.ravel(np.ma.filled(values, np.nan))
