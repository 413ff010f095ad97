"""Timing that is fair on a noisy machine."""

from collections.abc import Callable
from time import perf_counter
from typing import Any


def race(
    runners: dict[str, Callable[[], Any]], rounds: int, budget: float = 3.0
) -> dict[str, tuple[float, Any]]:
    """Each runner's best time in seconds, and its result. They take turns, so that all meet the same noise.

    A runner drops out once it has used `budget` seconds.
    """
    best: dict[str, tuple[float, Any]] = {}
    spent = dict.fromkeys(runners, 0.0)
    for _ in range(rounds):
        for name, run in runners.items():
            if spent[name] < budget:
                start = perf_counter()
                result = run()
                elapsed = perf_counter() - start
                spent[name] += elapsed
                if name not in best or elapsed < best[name][0]:
                    best[name] = elapsed, result
    return best
