"""The flash against an oracle that needs no first guess, for every pair of built-in components but water.

    python -m benchmarks.binaries

A binary has one free mole fraction, so its tangent-plane distance can be scanned over every composition. The flash
has missed a split if any composition lies below the plane of its answer. Exits non-zero if it has.
"""

import sys
import warnings
from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np

import eoslib
from eoslib.fluids.components import table
from eoslib.models.gerg_terms import fluids

LN_RATIOS = np.concatenate([np.linspace(-25, -7, 19), np.linspace(-6.9, 6.9, 277), np.linspace(7, 25, 19)])
SCANNED = 1 / (1 + np.exp([-LN_RATIOS, LN_RATIOS]))  # from a trace of one component to a trace of the other
BELOW = -1e-7  # a distance that is more than the flash's own tolerance
FEEDS, STATES = {"PR": 6, "SRK": 2, "GERG-2008": 4}, 50  # for each pair, and for each feed


def least_distance(model: Any, T: Any, P: Any, x: Any) -> Any:
    """For each state, the lowest tangent-plane distance from the phase x."""
    with np.errstate(all="ignore"):
        plane = np.log(x) + model.phase_fugacity(T, P, x, np.zeros(T.size, int))[1]
        w = np.tile(SCANNED, T.size)
        T, P, plane = (values.repeat(LN_RATIOS.size, axis=-1) for values in (T, P, plane))
        distance = (w * (np.log(w) - plane)).sum(axis=0) + model.gibbs_departure(
            T, P, w, model.z_factor(T, P, w)
        )
    return np.nanmin(distance.reshape(-1, LN_RATIOS.size), axis=1)


def random_states(model: Any, count: int, rng: np.random.Generator) -> tuple[Any, Any]:
    """From 0.4 to 1.35 of the higher critical temperature and 0.1 to 1000 bar, crowding round the critical points."""
    low, high = np.sort(model.mixture.Tc)
    bands = np.array(
        [[0.4 * high, 1.35 * high], [0.85 * high, 1.1 * high], max(low, 0.4 * high) * np.array([0.6, 1.3])]
    )
    T = rng.uniform(*bands[rng.integers(3, size=count)].T)
    P = np.exp(rng.uniform(*np.log([[1e4, 1e8], [1e6, 3e7]])[rng.integers(2, size=count)].T))
    return np.maximum(T, model.mixture.melting[0].max()), P  # no colder than either freezes


def misses(name: str, pairs: Iterable[tuple[str, str]], feeds: int, seed: int = 0) -> tuple[list[str], int]:
    """Each state at which the flash fails or misses a split, and how many states it did split."""
    rng, found, splits = np.random.default_rng(seed), [], 0
    for pair in pairs:
        for share in 1 / (1 + np.exp(rng.uniform(-5, 5, feeds))):
            model = eoslib.model(name, eoslib.Mixture(dict(zip(pair, (share, 1 - share)))))
            T, P = random_states(model, STATES, rng)
            with warnings.catch_warnings(action="ignore"):
                f = eoslib.flash(model, T, P, errors="mask")
            missed = (f.reason != "") | (least_distance(model, T, P, f.y.filled(0.5).T) < BELOW)
            found += [f"{model} at {t} K and {p} Pa" for t, p in zip(T[missed], P[missed])]
            splits += int(f.two_phase.sum())
    return found, splits


def main() -> None:
    failed = False
    for name, feeds in FEEDS.items():
        names = fluids() if name == "GERG-2008" else [c.name for c in table()]
        pairs = list(combinations([name for name in names if name != "water"], 2))
        found, splits = misses(name, pairs, feeds)
        count = len(pairs) * feeds * STATES
        print(
            f"{name}: {len(pairs)} pairs, {count:,} states, {splits:,} split, {len(found)} missed",
            *found,
            sep="\n",
        )
        failed |= bool(found)
    sys.exit(failed)


if __name__ == "__main__":
    main()
