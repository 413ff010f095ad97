"""Every built-in fluid and 30 seeded mixtures through the three charts, checked: python -m benchmarks.charts

Then propane's P-h chart is timed beside fluprodia's. Exits non-zero on any fault.
"""

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

import eoslib
from eoslib.equilibrium.chart import FAMILIES
from eoslib.equilibrium.isolines import ENTHALPY, ENTROPY, PRESSURE, QUALITY, TEMPERATURE, VOLUME

from .timing import race

POOL = "C1", "C2", "C3", "iC4", "nC4", "nC5", "nC6", "N2", "CO2", "H2S", "ethylene", "propylene"
GAS = "C1=85,C2=7,C3=3,nC4=2,N2=1,CO2=2"
OFF_THE_LINE, JUMP = 2e-3, 0.3  # as shares of the value, and of the chart's size


def mixtures(count: int) -> Iterator[eoslib.Mixture]:
    random = np.random.default_rng(7)
    for _ in range(count):
        names = random.choice(POOL, random.integers(2, 7), replace=False)
        yield eoslib.Mixture(dict(zip(map(str, names), random.dirichlet(np.ones(names.size)))))


def faults(chart: Any) -> Iterator[str]:
    """Each line's points are set against the P-H flash, and the middle of each gap against the flash."""
    model, mass = chart.model, chart.model.mixture.molar_mass
    lines = [line for family in chart.lines.values() for line in family.values()]
    points = np.hstack(lines)
    points = points[:, np.isfinite(points[ENTHALPY] + points[TEMPERATURE])]
    sample = points[:, ::23]
    f = eoslib.flash_ph(model, sample[PRESSURE], mass * sample[ENTHALPY], errors="mask")
    misses = f.T / sample[TEMPERATURE] - 1, (f.entropy - mass * sample[ENTROPY]) / (10 * model.R)
    if max(np.abs(miss).max() for miss in misses) > OFF_THE_LINE:
        yield "a point is off its line"
    for line in lines:
        for k in np.flatnonzero(np.isnan(line[TEMPERATURE, 1:-1])) + 1:
            (P, T, h), (_, change, _) = (
                line[:3, [k - 1, k + 1]].mean(axis=1),
                np.diff(line[:3, [k - 1, k + 1]]),
            )
            if not np.isfinite(T):
                continue
            is_isotherm = abs(change) < 1e-6
            middle = (
                eoslib.flash(model, T, P, errors="mask")
                if is_isotherm
                else eoslib.flash_ph(model, P, mass * h, errors="mask")
            )
            if middle.reason or (middle.light_liquid_fraction and np.isfinite(line[QUALITY, k - 1])):
                continue  # there is no state, or there are two liquids, which have no quality
            if chart.T_range[0] < middle.T < chart.T_range[1]:
                yield "a gap"
    size = [[np.log(chart.P_range[1] / chart.P_range[0])], [np.ptp(points[ENTHALPY])]]
    for line in lines:
        steps = np.abs(np.diff([np.log(line[PRESSURE]), line[ENTHALPY]])) / size
        is_flat = np.abs(np.diff(np.log(line[TEMPERATURE]))) < 1e-3  # as where a pure fluid boils
        if (steps[:, ~is_flat] > JUMP).any():
            yield "a jump"
    for line in chart.lines.get(TEMPERATURE, {}).values() if len(model.mixture.names) == 1 else ():
        if (np.abs(np.diff(np.log(line[[PRESSURE, VOLUME]]))) > [[0.005], [0.7]]).all(axis=0).any():
            yield "an isotherm slopes as it boils"
    if len(model.mixture.names) == 1 and not (chart.critical.size and np.isfinite(chart.dome[0, 1:-1]).all()):
        yield "the dome is not closed"


def sweep() -> int:
    fluids = [*map(eoslib.Mixture, eoslib.COMPONENTS), *mixtures(30)]
    found: Counter[str] = Counter()
    for gas in fluids:
        model = eoslib.model("PR", gas)
        for kind in FAMILIES:
            own = Counter(faults(eoslib.chart(model, kind)))
            if own:
                print(gas, kind, dict(own), flush=True)
            found += own
    print(f"{3 * len(fluids)} charts; faults: {dict(found) or 'none'}")
    return found.total()


def speed() -> None:
    from fluprodia import FluidPropertyDiagram

    def ours(name: str, gas: str) -> Any:
        return lambda: eoslib.chart(eoslib.model(name, eoslib.Mixture(gas)), "P-h")

    chart = ours("PR", "propane")()

    def theirs() -> None:
        """With the same lines. It also calculates isobars and isenthalps, so those are cut to one each."""
        diagram = FluidPropertyDiagram("propane")
        T, s, v, Q = (np.array(list(family)) for family in chart.lines.values())
        diagram.set_isolines(T=T, s=s + 2900, vol=v, Q=np.r_[0, Q, 1], p=np.array([1e5]), h=np.array([6e5]))
        diagram.calc_isolines()

    runs = {"fluprodia": theirs, "PR": ours("PR", "propane"), "GERG-2008": ours("GERG-2008", "propane")}
    print(f"{sum(map(len, chart.lines.values()))} lines on a P-h chart:")
    for name, (seconds, _) in race(
        runs | {"PR, six components": ours("PR", GAS)}, rounds=7, budget=8
    ).items():
        print(f"  {name:20}{seconds:.3f} s")


if __name__ == "__main__":
    warnings.simplefilter("ignore", eoslib.RangeWarning)
    speed()
    sys.exit(sweep() > 0)
