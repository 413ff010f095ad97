"""eoslib beside its peers, in one run: python -m benchmarks.speed"""

import multiprocessing
import os
import subprocess
import sys
import warnings
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import eoslib

from .interactive import lesson_model
from .peers import GASES, LIBRARIES, with_eoslib, with_thermopack
from .timing import race

GAS_STATES, LIQUID_STATES, FLASH_STATES = (
    ([320, 1e5], [450, 30e6]),
    ([110, 5e6], [170, 30e6]),
    ([150, 1e5], [320, 13e6]),
)
# model, its options, the work, how many states, from where, and the difference that counts as disagreement
WORK: list[tuple[str, dict, str, int, Any, float]] = [
    ("PR", {}, "Z", 100_000, GAS_STATES, 2e-3),
    ("PR", {}, "flash", 2000, FLASH_STATES, 0.02),
    ("PR", {"kij": 0}, "flash", 2000, FLASH_STATES, 0.02),
    ("PR", {}, "single flash", 50, FLASH_STATES, 0.02),
    ("PR", {}, "envelope", 1, FLASH_STATES, 0.5),
    ("GERG-2008", {}, "Z", 20_000, GAS_STATES, 1e-6),
    ("GERG-2008", {}, "flash", 300, FLASH_STATES, 1e-3),
    ("GERG-2008", {}, "envelope", 1, FLASH_STATES, 0.5),
]
SLOW, FEW = ("CoolProp", "thermo"), 100  # these are timed on the first few states only
MANY_FLASHES = """
import resource, sys, time, warnings, numpy, eoslib
warnings.simplefilter("ignore")
T, P = numpy.random.default_rng(0).uniform([150, 1e5], [320, 13e6], ({count}, 2)).T
start = time.perf_counter()
f = eoslib.flash(eoslib.model("PR", eoslib.Mixture({gas})), T, P, errors="mask")
f.vapor_fraction, f.x, f.y, f.density
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(f"{{T.size:9,}} flashes: {{(time.perf_counter() - start) / T.size * 1e6:.1f}} µs each, peak {{peak:.0f}} MB")
"""


def draw(limits: Any, count: int) -> Any:
    return np.random.default_rng(0).uniform(limits[0], limits[1], (count, 2)).T.copy()


def _survives(model: Any, work: str, T: Any, P: Any) -> Any:
    """Which states thermopack gets through. It ends its process on a failure, so a child tries them first."""
    context = multiprocessing.get_context("fork")
    reached, good = context.Value("i", 0), np.ones(T.size, bool)

    def run_on() -> None:
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        run = with_thermopack(model)[work]
        while (k := reached.value) < T.size:
            run(T[k : k + 1], P[k : k + 1])
            reached.value += 1

    while reached.value < T.size:
        child = context.Process(target=run_on)
        child.start()
        child.join()
        good[reached.value : reached.value + 1] = False
        reached.value += 1
    return good


def against_peers() -> None:
    for name, options, work, count, limits, tolerance in WORK:
        print(
            f"\n{name} {options or ''} {work}, {count:,} states\n{'':32}{'µs each':>12}{'× eoslib':>10}  failed  differ"
        )
        for label, gas in GASES.items():
            model, (T, P) = eoslib.model(name, gas, **options), draw(limits, count)
            libraries = {"eoslib": with_eoslib, **LIBRARIES[name]}
            states = {
                library: np.arange(min(count, FEW) if library in SLOW else count) for library in libraries
            }
            states["thermopack"] = np.arange(count)[:5000]
            if work != "Z":
                states["thermopack"] = np.flatnonzero(_survives(model, work, T, P))
            runs = {
                library: build(model).get(work)
                for library, build in libraries.items()
                if states[library].size
            }
            results = race(
                {key: partial(run, T[states[key]], P[states[key]]) for key, run in runs.items() if run},
                20,
                1.5,
            )
            our_time, ours = results["eoslib"]
            for library, (seconds, values) in results.items():
                k = states[library]
                failed = np.isnan(values).sum() + (count - k.size) * (library == "thermopack" and work != "Z")
                print(
                    f"{label:10}{library:22}{seconds / k.size * 1e6:12.3f}{seconds / k.size / (our_time / count):10.2f}"
                    f"{failed:8}{(np.abs(values - ours[k]) > tolerance).sum():8}"
                )


def against_itself() -> None:
    print(f"\n{'':10}{'GERG-2008 Z, liquid over gas':>30}{'flash, lesson 6 over PR':>26}")
    for label, gas in GASES.items():
        gerg, pr = eoslib.model("GERG-2008", gas), eoslib.model("PR", gas, kij=0)
        single = partial(gerg.state, phase="single")
        runners: dict[str, Any] = {
            "liquid": partial(single, *draw(LIQUID_STATES, 20_000)),
            "gas": partial(single, *draw(GAS_STATES, 20_000)),
            "own": partial(eoslib.flash, lesson_model()(gas), *draw(FLASH_STATES, 2000), errors="mask"),
            "PR": partial(eoslib.flash, pr, *draw(FLASH_STATES, 2000), errors="mask"),
        }
        liquid, gaseous, own, cubic = (seconds for seconds, _ in race(runners, 10).values())
        print(f"{label:10}{liquid / gaseous:30.1f}{own / cubic:26.1f}")


def with_and_without_a_phase() -> None:
    headings = "hot gas", "with phase", "cold gas", "one state", "with phase"
    print(f"\n{'state, µs each':24}" + "".join(f"{heading:>12}" for heading in headings))
    for name, (label, gas) in product(("PR", "GERG-2008"), GASES.items()):
        state = partial(eoslib.model(name, gas).state, errors="mask")
        hot, cold = draw(GAS_STATES, 20_000), draw(FLASH_STATES, 1000)
        calls = (*hot,), (*hot, "single"), (*cold,), (300, 5e6), (300, 5e6, "single")
        times = race({str(k): partial(state, *arguments) for k, arguments in enumerate(calls)}, 10).values()
        each = (1e6 * seconds / np.size(arguments[0]) for (seconds, _), arguments in zip(times, calls))
        print(f"{name:12}{label:12}" + "".join(f"{value:12.2f}" for value in each))


def wet_against_dry() -> None:
    """A gas with 1 % of water, over the same gas without it."""

    def valve(model: Any) -> None:
        eoslib.flash_ph(model, 1e6, eoslib.flash(model, 320, 15e6).enthalpy)

    print(f"\n{'wet over dry':24}{'1000 flashes':>14}{'one flash':>14}{'one valve':>14}")
    dry_gases = {label: dict(zip(gas.names, gas.fractions)) for label, gas in GASES.items()}
    dry_gases |= {"methane": {"C1": 1}, "flue gas": {"N2": 0.8, "CO2": 0.15, "O2": 0.05}}
    for name, (label, dry) in product(("PR", "GERG-2008"), dry_gases.items()):
        models = [eoslib.model(name, eoslib.Mixture(x)) for x in (dry | {"water": 0.01}, dry)]
        T, P = draw(FLASH_STATES, 1000)
        works = partial(eoslib.flash, T=T, P=P, errors="mask"), partial(eoslib.flash, T=280, P=5e6), valve
        times = (
            race({"wet": partial(work, models[0]), "dry": partial(work, models[1])}, 10) for work in works
        )
        print(f"{name:12}{label:12}" + "".join(f"{each['wet'][0] / each['dry'][0]:14.1f}" for each in times))


def python(code: str) -> None:
    subprocess.run([sys.executable, "-c", code], check=True)


def main() -> None:
    print("A fresh process for each line:", flush=True)
    for count in (100_000, 1_000_000):
        python(
            MANY_FLASHES.format(
                count=count, gas=dict(zip(GASES["rich"].names, GASES["rich"].fractions.tolist()))
            )
        )
    imports = race({name: partial(python, f"import {name}") for name in ("numpy", "eoslib")}, 15)
    ours, numpy = imports["eoslib"][0], imports["numpy"][0]
    print(f"import eoslib: {ours * 1e3:.0f} ms, {ours / numpy:.2f} × import numpy")
    with warnings.catch_warnings(action="ignore"):
        against_itself()
        with_and_without_a_phase()
        wet_against_dry()
        against_peers()


if __name__ == "__main__":
    main()
