"""Binary interaction parameters for the cubics: a_ij = sqrt(a_i a_j) (1 - k_ij)."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from .arrays import Array, finite
from .components import component
from .errors import InputError
from .mixture import Mixture
from .paths import read_constants

Kij = float | Mapping[tuple[Any, Any], float] | None


@cache
def _table() -> dict[frozenset[str], float]:
    return {frozenset((row["first"], row["second"])): float(row["kij"]) for row in read_constants("kij.csv")}


def kij_matrix(mixture: Mixture, kij: Kij) -> tuple[Array, tuple[tuple[str, str], ...]]:
    """The symmetric matrix, and the pairs left at zero because no value is known.

    `kij` is None for the table, one number for every pair, or values that override the table's.
    """
    names = mixture.names
    values = dict(_table())
    if isinstance(kij, Mapping):
        values |= {pair_of(mixture, pair): _checked(value) for pair, value in kij.items()}
    elif kij is not None:
        values = dict.fromkeys(map(frozenset, combinations(names, 2)), _checked(kij))
    matrix = np.array([[values.get(frozenset((a, b)), 0.0) for a in names] for b in names])
    present = [name for name, x in zip(names, mixture.fractions) if x > 0]
    return matrix, tuple(pair for pair in combinations(present, 2) if frozenset(pair) not in values)


def pair_of(mixture: Mixture, pair: tuple[Any, Any]) -> frozenset[str]:
    if isinstance(pair, tuple | list) and len(pair) == 2:
        names = frozenset(name if name in mixture.names else component(name).name for name in pair)
        if len(names) == 2 and names <= set(mixture.names):
            return names
    raise InputError(f"kij needs a pair of two of the mixture's components {mixture.names}; got {pair!r}.")


def _checked(value: Any) -> float:
    number = finite(value, "kij", "the range -1 to 1", positive=False)
    if number.ndim or abs(number) >= 1:
        raise InputError(f"kij must be a number between -1 and 1, or a dict of pairs; got {value!r:.80}.")
    return float(number)
