"""Binary interaction parameters for the cubics and BWRS: a_ij = sqrt(a_i a_j) (1 - k_ij)."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array, finite
from ..paths import read_constants
from .components import Component, component
from .mixture import Mixture
from .plus_fraction import Cut

Kij = float | Mapping[tuple[Any, Any], float] | None

POLAR = "water", "ammonia", "methanol", "sulfur dioxide", "hydrogen sulfide"
SCARCE = 1e-4  # in x_i x_j
WATER_PARTNER = 0.01  # even a trace of water can drop out, so only its partner's fraction counts

# With a petroleum cut: Whitson and Brulé's values for heptane in PR (Phase Behavior, SPE Monograph 20).
_WITH_CUTS = {"nitrogen": 0.11, "carbon dioxide": 0.115, "hydrogen sulfide": 0.05}


@cache
def _table() -> dict[frozenset[str], float]:
    return {frozenset((row["first"], row["second"])): float(row["kij"]) for row in read_constants("kij.csv")}


def chueh_prausnitz(molar_mass: float) -> float:
    """kij of methane with a cut, from their critical volumes: Whitson and Brulé's Eq. 5.79."""
    light, heavy = (0.4804 + 0.06011 * M + 1.076e-5 * M**2 for M in (16.04, 1000 * molar_mass))
    return 0.18 * (1 - (2 * (light * heavy) ** (1 / 6) / (light ** (1 / 3) + heavy ** (1 / 3))) ** 6)


def default_kij(first: Component, second: Component) -> float | None:
    """The pair's value, or None if none is known."""
    other, cut = (second, first) if isinstance(first, Cut) else (first, second)
    if not isinstance(cut, Cut):
        pair = frozenset((first.substance, second.substance))
        return 0.0 if len(pair) == 1 and first.substance else _table().get(pair)
    if other.substance == "methane":
        return chueh_prausnitz(cut.molar_mass)
    if other.is_hydrocarbon:
        return 0.0
    return _WITH_CUTS.get(other.substance, _table().get(frozenset((other.substance, "n-decane"))))


def kij_matrix(
    mixture: Mixture, kij: Kij, default: Callable[[Component, Component], float | None] = default_kij
) -> tuple[Array, tuple[tuple[str, str], ...]]:
    """The symmetric matrix, and the pairs left at zero because no value is known.

    `kij` is None for the table, one number for every pair, or values that override the table's.
    """
    names = mixture.names
    values = {
        frozenset((a.name, b.name)): value
        for a, b in combinations(mixture.components, 2)
        if (value := default(a, b)) is not None
    }
    if isinstance(kij, Mapping):
        values |= {pair_of(mixture, pair): checked(value) for pair, value in kij.items()}
    elif kij is not None:
        values = dict.fromkeys(map(frozenset, combinations(names, 2)), checked(kij))
    matrix = np.array([[values.get(frozenset((a, b)), 0.0) for a in names] for b in names])
    present = [name for name, x in zip(names, mixture.fractions) if x > 0]
    return matrix, tuple(pair for pair in combinations(present, 2) if frozenset(pair) not in values)


def among(kij: Kij, gas: Mixture) -> Kij:
    """Those of the pairs that are left, once some components have been taken out."""
    if not isinstance(kij, Mapping):
        return kij
    return {pair: value for pair, value in kij.items() if set(pair) <= set(gas.names)}


def that_matter(
    mixture: Mixture, missing: tuple[tuple[str, str], ...], polar_only: bool = False
) -> list[str]:
    """The missing pairs for which zero is a poor guess: unlike molecules, neither of them a mere trace."""
    given = {c.name: (c, x) for c, x in zip(mixture.components, mixture.fractions)}
    pairs = [
        f"{a.listed_as}/{b.listed_as}"
        for (a, x), (b, y) in ((given[first], given[second]) for first, second in missing)
        if not (a.is_hydrocarbon and b.is_hydrocarbon)
        and (a.substance in POLAR or b.substance in POLAR or not polar_only)
        and (x * y > SCARCE or ("water" in (a.substance, b.substance) and max(x, y) > WATER_PARTNER))
    ]
    return list(dict.fromkeys(pairs))


def pair_of(mixture: Mixture, pair: tuple[Any, Any]) -> frozenset[str]:
    if isinstance(pair, tuple | list) and len(pair) == 2:
        names = frozenset(_name_in(mixture, key) for key in pair)
        if len(names) == 2 and names <= set(mixture.names):
            return names
    raise InputError(f"kij needs a pair of two of the mixture's components {mixture.names}; got {pair!r}.")


def _name_in(mixture: Mixture, key: Any) -> str:
    """The mixture's own name for a component, which may be a user's "CO2" for carbon dioxide."""
    name = key if key in mixture.names else component(key).name
    same = (c.name for c in mixture.components if c.substance == name)
    return name if name in mixture.names else next(same, name)


def checked(value: Any) -> float:
    number = finite(value, "kij", "the range -1 to 1", positive=False)
    if number.ndim or abs(number) >= 1:
        raise InputError(f"kij must be a number between -1 and 1, or a dict of pairs; got {value!r:.80}.")
    return float(number)
