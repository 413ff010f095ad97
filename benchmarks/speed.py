"""eoslib beside its peers, in one run: python -m benchmarks.speed"""

import subprocess
import sys
import warnings
from functools import partial

import numpy as np

import eoslib

from .peers import GAS, LIBRARIES
from .timing import race

# work: states, range of T, highest P, and the difference from eoslib that counts as disagreement
WORK = {
    "Z": (100_000, (320, 450), 30e6, 2e-3),
    "flash": (2000, (150, 320), 13e6, 0.02),
    "single flash": (100, (150, 320), 13e6, 0.02),
    "envelope": (1, (0, 0), 1e5, 0.5),
}
MANY_FLASHES = """
import resource, sys, time, warnings, numpy, eoslib
warnings.simplefilter("ignore")
T, P = numpy.random.default_rng(0).uniform([150, 1e5], [320, 13e6], ({count}, 2)).T
start = time.perf_counter()
f = eoslib.flash(eoslib.model("PR", eoslib.Mixture({gas})), T, P)
f.vapor_fraction, f.x, f.y, f.density
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(f"{{T.size:9,}} flashes: {{(time.perf_counter() - start) / T.size * 1e6:.1f}} µs each, peak {{peak:.0f}} MB")
"""


def against_peers() -> None:
    model = eoslib.model("PR", eoslib.Mixture(GAS))
    libraries = {name: build(model) for name, build in LIBRARIES.items()}
    for work, (count, (T_low, T_high), P_high, tolerance) in WORK.items():
        T, P = np.random.default_rng(0).uniform([T_low, 1e5], [T_high, P_high], (count, 2)).T.copy()
        results = race({name: partial(can[work], T, P) for name, can in libraries.items() if work in can}, 40)
        our_time, ours = results["eoslib"]
        print(
            f"\n{work}, {count:,} states\n{'':12}{'µs each':>12}{'× eoslib':>10}{'failed':>8}{'differ':>8} "
            " median difference"
        )
        for name, (seconds, values) in results.items():
            difference = np.abs(values - ours)
            print(
                f"{name:12}{seconds / count * 1e6:12.3f}{seconds / our_time:10.2f}{np.isnan(values).sum():8}"
                f"{(difference > tolerance).sum():8}  {np.nanmedian(difference):.1e}"
            )


def python(code: str) -> None:
    subprocess.run([sys.executable, "-c", code], check=True)


def main() -> None:
    print("A fresh process for each line:", flush=True)
    for count in (100_000, 1_000_000):
        python(MANY_FLASHES.format(count=count, gas=GAS))
    imports = race({name: partial(python, f"import {name}") for name in ("numpy", "eoslib")}, 15)
    ours, numpy = imports["eoslib"][0], imports["numpy"][0]
    print(f"import eoslib: {ours * 1e3:.0f} ms, {ours / numpy:.2f} × import numpy")
    with warnings.catch_warnings(action="ignore"):
        against_peers()


if __name__ == "__main__":
    main()
