"""From the caller's scalars and arrays to flat arrays, and back.

Inside the library a quantity has one entry for each state, shape (N,), and a composition has one
row for each component, shape (n, N). A composition that all the states share has shape (n, 1).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError

Numbers = Any  # a number, real or complex, or an array of them
Array = np.ndarray
BLOCK = 8192  # states worked on together: few enough for the processor's cache
LARGE_ARRAY = 30_000_000  # bytes


def finite(value: ArrayLike, name: str, unit: str, positive: bool = True) -> Array:
    """A private float copy of `value`, or an InputError that names its first bad entry."""
    wanted = f"{name} must be a {'positive, ' if positive else ''}finite number in {unit}"
    if hasattr(value, "magnitude") or np.ma.is_masked(value):
        raise InputError(f"{wanted}; pass plain numbers, without attached units or masked entries.")
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO":
            raise TypeError
        array = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{wanted}; got {value!r:.80}.") from None
    floor = 0 if positive else -np.inf
    if array.size and not (array.min() > floor and array.max() < np.inf):
        index = int(np.argmin((array > floor) & (array < np.inf)))
        place = f" at index {index}" if array.ndim else ""
        raise InputError(f"{wanted}; got {array.flat[index]:g}{place}.")
    return array


def flatten(*arrays: Array, limit: float = np.inf) -> tuple[tuple[int, ...], list[Array]]:
    """The shape that the arrays broadcast to, and each of them spread out flat."""
    try:
        spread = np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise InputError(f"Shapes {shapes} do not broadcast; for a grid, write T[:, None].") from None
    if (count := spread[0].size) > limit:  # so far they are views, which take no memory
        raise InputError(f"{count:,} states are more than the limit of {limit:,}; use a coarser grid.")
    return spread[0].shape, [array.ravel() for array in spread]


def states(
    T: ArrayLike, P: ArrayLike, *others: Array, limit: float = np.inf
) -> tuple[tuple[int, ...], list[Array]]:
    return flatten(finite(T, "T", "K"), finite(P, "P", "Pa (absolute)"), *others, limit=limit)


def restore(values: Array, shape: tuple[int, ...], failed: Array | None = None) -> Any:
    """Give flat values the caller's shape, components last. With `failed`, those states are masked."""
    if failed is not None:
        values = np.ma.masked_array(values, np.broadcast_to(failed, values.shape).copy())
    shaped = values.T.reshape(shape + values.shape[:-1])
    if shaped.ndim:
        return shaped.copy()  # the caller may write to it; results worked out later must not change
    return np.ma.masked if np.ma.is_masked(shaped) else shaped.item()


def take(array: Array, index: Any) -> Array:
    """Some of the states. A single column stands for all states, so it stays as it is."""
    if array.ndim == 2 and array.shape[1] == 1:
        return array
    return array[..., index] if isinstance(index, slice) else array.take(index, axis=-1)


@dataclass
class ByState:
    """A record whose fields are all arrays with the state on their last axis."""

    def only(self, k: Array | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[..., k] for field in fields(self)))

    def put(self, k: Array, other: Self) -> None:
        for field in fields(self):
            getattr(self, field.name)[..., k] = getattr(other, field.name)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts], axis=-1) for f in fields(cls)))


def dot(a: Array, b: Array) -> Array:
    """The sum over components of a_i b_i, for each state."""
    return np.einsum("i...,i...->...", a, b)


def in_blocks(function: Callable[..., Array], *arrays: Array, size: int = BLOCK) -> Array:
    """`function(*arrays)`, a block of states at a time: faster, and memory stays bounded."""
    count = arrays[0].shape[-1]
    with np.errstate(all="ignore"):  # a failure shows as NaN, which every caller checks for
        if count <= size:
            return function(*arrays)
        # Once it has freed an array this large, glibc keeps smaller ones for reuse. Otherwise it returns each
        # block's memory to the system, and getting that back takes a third of the time.
        np.empty(LARGE_ARRAY, np.uint8)
        blocks = (slice(start, start + size) for start in range(0, count, size))
        return np.concatenate([function(*(take(a, block) for a in arrays)) for block in blocks], axis=-1)


def name_states(T: Array, P: Array, which: Array) -> str:
    """Name the first of the flagged states, for a message."""
    first, count = int(np.argmax(which)), int(which.sum())
    place = f" (index {first}; {count} of {T.size} states)" if T.size > 1 else ""
    return f"T = {T[first]:.6g} K, P = {P[first]:.6g} Pa{place}"
