"""A mixture: components and their mole fractions."""

from __future__ import annotations  # so that help() shows each type by its short name

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, check_choice
from ..numerics.arrays import Array, finite
from .components import Component
from .text.amounts import sums_to
from .text.lumps import as_blend
from .text.typed import read_typed


class Mixture:
    """A fluid: its components, and how much there is of each.

    It has `names`, mole `fractions`, and the arrays `Tc` (K), `Pc` (Pa), `omega` and `molar_masses` (kg/mol).
    `notes` says what was assumed in reading it from text or from a file.

    Args:
        amounts: fractions or percentages, as text such as "C1=90,C2=10", or as a dict. A key is a name such as those
            in `eoslib.COMPONENTS`, "air", a `Component` or a `PlusFraction`.
        basis: "mole" or "mass", for the amounts.
        normalize: scale amounts whose sum is more than 2 % from 1 or 100. Without it, they are refused.

    >>> gas = Mixture({"methane": 90, "C2": 7, "CO2": 3})
    >>> gas.names, gas.fractions.tolist()
    (('methane', 'ethane', 'carbon dioxide'), [0.9, 0.07, 0.03])
    >>> Mixture("C1=90,C2=10")
    Mixture({'methane': 0.9, 'ethane': 0.1})
    """

    def __init__(
        self, amounts: Mapping[Any, float] | str, *, basis: str = "mole", normalize: bool = False
    ) -> None:
        check_choice("basis", basis, ("mole", "mass"))
        typed = None
        if isinstance(amounts, str):
            typed, amounts = read_typed(amounts, None if basis == "mole" else basis, normalize)
            basis, normalize = typed.basis, True
        if not hasattr(amounts, "items") or len(amounts) == 0:
            raise InputError(
                f"Give the mixture as names with amounts, such as {{'methane': 90, 'CO2': 10}}; got {amounts!r:.80}."
            )
        blends = [as_blend(key) for key, _ in amounts.items()]
        parts = [dict(blend.parts) for blend in blends]
        self.components: tuple[Component, ...] = tuple(dict.fromkeys(c for part in parts for c in part))
        self.names = tuple(c.name for c in self.components)
        self.substances = tuple(c.substance for c in self.components)  # a user's "CO2" is carbon dioxide
        _check_distinct([blend.name for blend in blends])
        _check_distinct(self.names)
        values = _amounts(amounts, normalize)
        self.notes: tuple[str, ...] = tuple(typed.notes) if typed else _scaling(values.sum())
        self.Tc, self.Pc, self.omega, self.molar_masses = (
            _frozen([getattr(c, field) for c in self.components])
            for field in ("Tc", "Pc", "omega", "molar_mass")
        )
        shares = np.array([[part.get(c, 0.0) for c in self.components] for part in parts])
        moles = (values / (shares @ self.molar_masses) if basis == "mass" else values) @ shares
        self.fractions = _frozen(moles / moles.sum())

    @property
    def molar_mass(self) -> float:
        """Of the whole mixture, in kg/mol."""
        return float(self.fractions @ self.molar_masses)

    @cached_property
    def melting(self) -> Array:
        """A column of triple points (K), and one of heats of fusion (J/mol). They are zero if not known."""
        columns = "triple_point_K", "fusion_J_mol"
        return _frozen([[[c.tabulated(column, 0)] for c in self.components] for column in columns])

    def __repr__(self) -> str:
        return f"Mixture({ {name: float(f'{x:.6g}') for name, x in zip(self.names, self.fractions)} })"


def check_mixture(given: object, user: str) -> None:
    if not isinstance(given, Mixture):
        remedy = "For a model's own, pass model.mixture" if hasattr(given, "mixture") else "Make one first"
        raise InputError(f"{user} needs an eoslib.Mixture, not {given!r:.60}. {remedy}.")


def _check_distinct(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is given more than once; add its amounts together.")


def _amounts(amounts: Mapping[Any, float], normalize: bool) -> Array:
    values = np.array([_amount(name, value) for name, value in amounts.items()])
    total = values.sum()
    if total == 0:
        raise InputError("The fractions sum to 0; at least one must be positive.")
    if not (normalize or sums_to(total, 1) or sums_to(total, 100)):
        raise InputError(
            f"The fractions sum to {total:.6g}, which is not within 2 % of 1 or of 100. "
            "Check for a missing component, or pass normalize=True to scale them."
        )
    return values


def _scaling(total: float) -> tuple[str, ...]:
    """The note that amounts were scaled, if they were."""
    whole = 1 if total < 10 else 100
    return (
        (f"The amounts sum to {total:.6g} and were scaled to {whole}.",)
        if abs(total / whole - 1) > 1e-6
        else ()
    )


def _amount(name: object, value: float) -> float:
    amount = finite(value, f"The amount of {name}", "fractions or percent", positive=False)
    if amount.ndim or amount < 0:
        raise InputError(f"The amount of {name} is {value}; give one number, zero or positive.")
    return float(amount)


def _frozen(values: Any) -> Array:
    array = np.array(values, dtype=float)
    array.flags.writeable = False  # models keep what they derived from these
    return array
