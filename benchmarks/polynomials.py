"""How quickly a window is fitted, and then evaluated: python -m benchmarks.polynomials"""

import multiprocessing
import resource
import sys
import warnings
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

import eoslib

from .peers import coolprop_state, pyaga8_engine
from .timing import race

WINDOWS: dict[str, tuple[dict[Any, float], tuple[float, float], tuple[float, float]]] = {
    "pipeline gas": ({"C1": 90, "C2": 5, "C3": 1, "N2": 1.5, "CO2": 2.5}, (260, 400), (10e5, 120e5)),
    "methane": ({"C1": 100}, (100, 300), (1e5, 30e5)),
    "propane + butane": ({"C3": 60, "nC4": 40}, (230, 380), (2e5, 15e5)),
    "CO2": ({"CO2": 100}, (310, 400), (80e5, 200e5)),
    "boil-off gas": ({"C1": 92, "N2": 8}, (120, 260), (1e5, 8e5)),
}
STATES = 100_000


def fit(name: str) -> Any:
    amounts, T_range, P_range = WINDOWS[name]
    with warnings.catch_warnings(action="ignore"):
        return eoslib.fit_window(eoslib.model("GERG-2008", eoslib.Mixture(amounts)), T_range, P_range)


def _time_a_fit(name: str) -> None:
    start = perf_counter()
    fitted = fit(name)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    error = 100 * fitted.worst_errors["density"]
    print(
        f"{name:18}{perf_counter() - start:5.1f} s{peak:5.0f} MB{len(fitted.pieces):4} pieces{error:8.3f} %"
    )


def _by_pyaga8(engine: Any, molar_mass: float, T: Any, P: Any) -> Any:
    found = []
    for kelvin, kPa in zip(T.tolist(), (P / 1000).tolist()):
        engine.temperature, engine.pressure = kelvin, kPa
        engine.calc_density(0)
        found.append(engine.d)
    return 1000 * molar_mass * np.array(found)


def _by_coolprop(state: Any, T: Any, P: Any) -> Any:
    from CoolProp import PT_INPUTS

    found = []
    for kelvin, pascal in zip(T.tolist(), P.tolist()):
        state.update(PT_INPUTS, pascal, kelvin)
        found.append(state.rhomass())
    return np.array(found)


def _time_the_density(name: str) -> None:
    """Each error is against the equation that was fitted or tabulated."""
    fitted, (_, T_range, P_range) = fit(name), WINDOWS[name]
    gas, random = fitted.model.mixture, np.random.default_rng(0)
    T, P = random.uniform(*T_range, STATES), random.uniform(*P_range, STATES)
    runners: dict[str, Any] = {
        "polynomials": partial(fitted, "density", T, P),
        "pyaga8": partial(_by_pyaga8, pyaga8_engine(gas), gas.molar_mass, T, P),
    }
    if len(gas.names) == 1:
        runners["BICUBIC"] = partial(_by_coolprop, coolprop_state("BICUBIC&HEOS", gas), T, P)
    results = race(runners, 15)
    for label, (seconds, density) in results.items():
        true = _by_coolprop(coolprop_state("HEOS", gas), T, P) if label == "BICUBIC" else results["pyaga8"][1]
        error = "" if label == "pyaga8" else f", worst error {100 * np.abs(density / true - 1).max():.3f} %"
        ratio = seconds / results["polynomials"][0]
        print(
            f"{name:14}{label:13}{seconds / STATES * 1e6:6.3f} µs each, {ratio:5.1f} × the polynomials{error}"
        )


def main() -> None:
    print("Fitted to GERG-2008, each in a fresh process, with the worst error in density:", flush=True)
    for name in WINDOWS:
        process = multiprocessing.get_context("spawn").Process(target=_time_a_fit, args=(name,))
        process.start()
        process.join()
    print(f"\nThe density of {STATES:,} states:")
    for name in ("pipeline gas", "CO2"):
        _time_the_density(name)


if __name__ == "__main__":
    main()
