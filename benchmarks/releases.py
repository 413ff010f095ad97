"""Today's public calls beside each release's own code, on a broad seeded set of inputs.

    python -m benchmarks.releases [FOLDER ...]

It needs the git history. It reads the tests' sample files, and those in any FOLDER. Each difference is listed
under its kind; docs/performance.md explains them.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import eoslib

ROOT = Path(__file__).resolve().parents[1]
RELEASES = "99b040d", "fdfdbda", "5f481bd"
SAME = 1e-5  # relative
KINDS: dict[str, dict[str, float]] = {
    "lean": {"C1": 92, "C2": 4, "C3": 1, "N2": 1.5, "CO2": 1},
    "rich": {"C1": 72, "C2": 9, "C3": 7, "nC4": 4, "nC5": 2, "C7": 1, "N2": 1},
    "sour": {"C1": 50, "H2S": 50},
    "acid": {"C1": 55, "C2": 4, "H2S": 25, "CO2": 12},
    "CO2": {"CO2": 90, "N2": 3, "C1": 3},
    "CO2 and propane": {"CO2": 50, "C3": 50},
    "LPG": {"C3": 60, "nC4": 40},
    "helium": {"C1": 80, "N2": 8, "He": 8},
    "hydrogen": {"C1": 75, "H2": 20, "C2": 3},
    "wet": {"C1": 92, "C2": 5, "C6": 0.2, "water": 0.1},
    "air": {"N2": 78, "O2": 21, "Ar": 1},
    "pure": {"C2": 1},
}
MODELS = "ideal vdW RK SRK PR RKB virial BWR Lee-Kesler Zagoruchenko PR-Peneloux BWRS Standing-Katz GERG-2008"
# With a kij of the caller's own, a change to the solvers shows apart from a change to the table.
DEFAULTS, OWN_KIJ = (("PR", {}), ("GERG-2008", {})), (("PR", {"kij": 0.06}), ("SRK", {"kij": 0}))  # type: ignore[var-annotated]
PROPERTIES = "Z", "density", "enthalpy", "entropy", "cp", "speed_of_sound", "residual_gibbs"
Calls = Iterator[tuple[str, str, Callable[[], Any]]]  # the function's name, its input in words, and the call


def _state(name: str, gas: Any, T: float, P: float) -> Any:
    state = eoslib.model(name, gas).state(T, P)
    return [getattr(state, key) for key in PROPERTIES]


def _flash(model: Any, T: float, P: float) -> Any:
    f = eoslib.flash(model, T, P)
    lighter = f.vapor_fraction + getattr(f, "light_liquid_fraction", 0)
    return [f.two_phase, lighter if f.two_phase else 1, f.density]


def _saturation(function: str, model: Any, given: float) -> Any:
    point = getattr(eoslib, function)(model, given)
    return [point.T, point.P]


def _ranking(gas: Any) -> Any:
    table = eoslib.compare(gas, [[300], [360]], [1e5, 5e5, 40e5], models=["SRK", "PR", "Lee-Kesler"])
    return table["density_error_pct"].sort_index().tolist()


def _read(path: Path) -> Any:
    if path.name.startswith("m_"):
        found: Any = eoslib.read_measurements(path)
        return [*found.T, *found.P, *(found.Z if found.density is None else found.density)]
    return [x for gas in eoslib.read_samples(path).values() for x in sorted(gas.fractions) if x]


def _equilibria(model: Any, T: list[float], P: list[float]) -> Calls:
    for t, p in zip(T, P):
        yield "flash", f"{t} K, {p} Pa", partial(_flash, model, t, p)
    for t, p in zip(T[:4], P):
        for side in ("bubble", "dew"):
            yield f"{side}_pressure", f"{t} K", partial(_saturation, f"{side}_pressure", model, t)
            yield f"{side}_temperature", f"{p} Pa", partial(_saturation, f"{side}_temperature", model, p)
    t, p = T[0], P[0]
    yield (
        "flash_ph",
        f"{t} K, {p} Pa",
        lambda: eoslib.flash_ph(model, p / 3, eoslib.flash(model, t, p).enthalpy).T,
    )
    yield (
        "flash_ps",
        f"{t} K, {p} Pa",
        lambda: eoslib.flash_ps(model, p / 3, eoslib.flash(model, t, p).entropy).T,
    )
    yield "envelope", "", lambda: vars(eoslib.envelope(model).cricondentherm)["T"]
    yield "water_content", f"{p} Pa", lambda: eoslib.water_content(model, 310, p)
    yield "fit_isobar", f"{p} Pa", lambda: eoslib.fit_isobar(model, p, (220, 320))("density", [230, 275, 310])
    yield "pxy", f"{t} K", lambda: round(eoslib.pxy(model, t).P.max(), -4)


def _calls(folders: list[str]) -> Calls:
    rng = np.random.default_rng(0)
    for kind, typical in KINDS.items():
        for spread in (0, 0.5):
            amounts = {name: round(x * rng.lognormal(0, spread), 3) for name, x in typical.items()}
            gas, fluid = eoslib.Mixture(amounts, normalize=True), f"{kind} {amounts}"
            T = (gas.Tc @ gas.fractions * rng.uniform(0.6, 1.4, 12)).round(1).tolist()
            P = np.exp(rng.uniform(np.log(1e5), np.log(2e7), 12)).round(-3).tolist()
            for name in MODELS.split():
                yield "state", f"{name}, {fluid}, {T[0]} K, {P[0]} Pa", partial(_state, name, gas, T[0], P[0])
            for name, options in OWN_KIJ if spread else DEFAULTS:
                for function, given, call in _equilibria(eoslib.model(name, gas, **options), T, P):
                    yield function, f"{name} {options}, {fluid}, {given}", call
            yield "compare", fluid, partial(_ranking, gas)
    for path in sorted(path for folder in folders for path in Path(folder).iterdir()):
        if path.suffix not in (".py", ".json"):
            yield "read", path.name, partial(_read, path)


def print_answers(folders: list[str]) -> None:
    """Each call's numbers, or its error, as JSON."""
    warnings.simplefilter("ignore")
    answers: dict[str, Any] = {}
    for function, given, call in _calls(folders):
        try:
            answers[f"{function}: {given}"] = np.ravel(call()).astype(float).tolist()
        except Exception as error:  # an old release may lack the call, or crash
            answers[f"{function}: {given}"] = f"{type(error).__name__}: {error}"[:200]
    print(json.dumps(answers))


def _start(package: Path, folders: list[str]) -> subprocess.Popen:
    """Run this file's calls in a process that imports eoslib from that folder."""
    code = f"import runpy; runpy.run_path({__file__!r})['print_answers']({folders})"
    env = os.environ | {"PYTHONPATH": str(package), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([sys.executable, "-c", code], cwd=package, env=env, stdout=subprocess.PIPE)


def differences(then: dict[str, Any], now: dict[str, Any]) -> dict[str, list[str]]:
    """By kind. A call that the release refused is not listed, as no program can have relied on its result."""
    found = defaultdict(list)
    for label, old in then.items():
        if isinstance(old, str):
            continue
        if isinstance(new := now[label], str):
            found["now refused"].append(f"{label}: was {np.round(old, 4)[:4]}; {new}")
        elif len(old) != len(new) or not np.allclose(old, new, SAME, 1e-9):
            change = f"{np.round(old, 4)[:4]} is now {np.round(new, 4)[:4]}"
            found[f"changed: {label.partition(':')[0]}"].append(f"{label}: {change}")
    return found


def main() -> None:
    np.set_printoptions(suppress=True)
    folders = [str(Path(folder).resolve()) for folder in (str(ROOT / "tests/files/samples"), *sys.argv[1:])]
    with tempfile.TemporaryDirectory() as scratch:
        for release in RELEASES:
            archive = subprocess.run(["git", "archive", release], cwd=ROOT, check=True, capture_output=True)
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
                files.extractall(Path(scratch, release))
        runs = [_start(package, folders) for package in (ROOT, *(Path(scratch, r) for r in RELEASES))]
        today, *released = (json.loads(run.communicate()[0]) for run in runs)
    for release, answers in zip(RELEASES, released):
        found = differences(answers, today)
        answered, changed = sum(isinstance(a, list) for a in answers.values()), sum(map(len, found.values()))
        print(
            f"{release} answers {answered:,} of {len(answers):,} calls, and {changed} of those differ today."
        )
        for kind, lines in found.items():
            print(f"  {kind} ({len(lines)})", *lines, sep="\n    ")


if __name__ == "__main__":
    main()
