"""GERG-2008 as the judge of other models: what stands in for a component that it lacks, and where it is weak."""

from collections import defaultdict
from contextlib import suppress
from functools import cache
from itertools import combinations
from statistics import median
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..fluids.components import Component, component
from ..fluids.kij import Kij
from ..fluids.mixture import Mixture
from ..fluids.plus_fraction import Cut
from ..models import REFERENCE, model
from ..models.base import Model
from ..models.gerg_terms import fluids, is_fitted
from ..paths import read_constants

TRACE = 0.005  # the most that stand-ins may add up to, by mole
WEIGHTY_PAIR = 2e-3  # x_i x_j. A pair that is rarer than this hardly moves the density.
WET, HEAVY_ENDS = 1e-5, 1e-4  # mole fractions that are enough to govern a dew point
STEAM = 0.5  # a fluid with more water than this is not a wet gas, and is taken whole
USUAL_UNCERTAINTY = 0.1  # %, of its density for natural gas; see docs/models.md


class KnownError(NamedTuple):
    """A row of reference_errors.csv: how far three models are from the measurements on one pair."""

    pair: tuple[str, str]
    measured_on: str
    quantity: str
    unit: str
    mean: dict[str, float]  # by model
    worst: float  # the reference's
    weak_above: float  # x_i x_j
    stands_for: list[str]  # unmeasured fluids that are taken to behave as the pair's second does


class ComponentPair(NamedTuple):
    """Two components of a gas, with the product of their mole fractions."""

    names: tuple[str, str]
    weight: float
    known: KnownError | None

    @property
    def is_unfitted(self) -> bool:
        return set(self.names) <= set(fluids()) and not is_fitted(*self.names)

    @property
    def is_weak(self) -> bool:
        if self.known:
            return self.weight > self.known.weak_above
        return self.weight > WEIGHTY_PAIR and self.is_unfitted


@cache
def known_errors() -> tuple[KnownError, ...]:
    return tuple(
        KnownError(
            (row["first"], row["second"]),
            row["measured_on"],
            row["quantity"],
            row["unit"],
            {name: float(row[name]) for name in (REFERENCE, "PR", "SRK") if row[name]},
            float(row["worst"] or "nan"),
            float(row["weak_above"] or "inf"),
            row["stands_for"].split(";") if row["stands_for"] else [],
        )
        for row in read_constants("reference_errors.csv")
    )


def _stand_in(c: Component) -> Component:
    """The component itself if it is covered; else an isomer, or the fluid of its kind that is nearest in Tc."""
    if c.substance in fluids():
        return c
    alike = (other for other in map(component, fluids()) if other.is_hydrocarbon or not c.is_hydrocarbon)
    return min(
        (other for other in alike if other.name != "water"),
        key=lambda other: (other.molar_mass != c.molar_mass, abs(other.Tc - c.Tc)),
    )


def reference_model(gas: Mixture) -> tuple[Model, str]:
    """GERG-2008 for this gas, and what had to be assumed for it. InputError if it cannot describe the gas."""
    given = dict(zip(gas.components, gas.fractions))
    lacking = {c: _stand_in(c) for c, x in given.items() if x and c.substance not in fluids()}
    if not 0 < sum(given[c] for c in lacking) <= TRACE:
        return model(REFERENCE, gas), ""
    own, mass = {c.substance: c for c in given}, {c: x * c.molar_mass for c, x in given.items()}
    for c, other in lacking.items():
        kept = own.get(other.name, other)
        given[kept] = given.get(kept, 0) + given.pop(c)
        mass[kept] = mass.get(kept, 0) + mass.pop(c)
    # Each trace keeps its own mass, on which the density and the speed of sound depend.
    covered = Mixture(given)
    covered.molar_masses = np.array([mass[c] / x if x else c.molar_mass for c, x in given.items()])
    swaps = ", ".join(dict.fromkeys(f"{c.listed_as} as {other.name}" for c, other in lacking.items()))
    note = f"GERG-2008 does not cover every trace in this gas. For that model alone, we count {swaps}."
    return model(REFERENCE, covered), note


def faithful_reference(gas: Mixture) -> Model:
    """`reference_model` for phase boundaries. A heavy trace sets the dew point, so only an isomer may replace it."""
    heavy = (c for c, x in zip(gas.components, gas.fractions) if x and c.Tc > component("n-butane").Tc)
    if all(_stand_in(c).molar_mass == c.molar_mass for c in heavy):
        return reference_model(gas)[0]
    return model(REFERENCE, gas)


def phase_judge(gas: Mixture, kij: Kij = None) -> Model:
    """The model that decides the phases: the reference, or PR where the reference is weak or lacks a component."""
    if not (weak_pairs(gas) or _is_wet(gas)):
        with suppress(InputError):
            return faithful_reference(gas)
    return model("PR", gas, kij=kij)


def _pairs(gas: Mixture) -> list[ComponentPair]:
    """Every pair of the gas, the weightiest first. All petroleum cuts count as one component."""
    amounts: dict[str, float] = defaultdict(float)
    for c, x in zip(gas.components, gas.fractions):
        amounts["petroleum cut" if isinstance(c, Cut) else c.substance or c.name] += x
    known = {
        frozenset((row.pair[0], second)): row
        for row in known_errors()
        for second in (row.pair[1], *row.stands_for)
    }
    pairs = (
        ComponentPair((a, b), amounts[a] * amounts[b], known.get(frozenset((a, b))))
        for a, b in combinations(amounts, 2)
    )
    return sorted(pairs, key=lambda pair: -pair.weight)


def weak_pairs(gas: Mixture) -> list[ComponentPair]:
    """The pairs that matter in this gas, and for which the reference was never fitted or is known to be far off."""
    return [pair for pair in _pairs(gas) if pair.is_weak]


def dried(gas: Mixture) -> Mixture:
    """A wet gas without its water."""
    if "water" not in gas.substances:
        return gas
    amounts = {c: x for c, x in zip(gas.components, gas.fractions) if c.substance != "water"}
    return Mixture(amounts, normalize=True) if sum(amounts.values()) > 1 - STEAM else gas


def _is_wet(gas: Mixture) -> bool:
    return WET < dict(zip(gas.substances, gas.fractions)).get("water", 0) < 1


def heavy_ends(gas: Mixture) -> float:
    """The mole fraction of hydrocarbons beyond hexane."""
    return gas.fractions[[c.is_hydrocarbon and c.Tc > component("n-hexane").Tc for c in gas.components]].sum()


def density_uncertainty(gas: Mixture) -> float:
    """The reference's own error in density, in %. An unfitted pair is taken to be as bad as the worst measured."""
    worst = max(row.worst for row in known_errors() if row.quantity == "density")
    weight = sum(
        pair.weight
        for pair in weak_pairs(gas)
        if pair.is_unfitted or (pair.known and pair.known.quantity == "density")
    )
    # A pair's terms go as x_i x_j, and the worst was measured at equal amounts, where that is 1/4.
    return max(USUAL_UNCERTAINTY, worst * 4 * weight)


def line_uncertainty(gas: Mixture) -> float:
    """The reference's own error in a dew or bubble temperature, in K: that of its worst pair in this gas."""
    known: dict[frozenset[str], float] = {}
    for row in known_errors():
        if row.unit == "K":
            known[frozenset(row.pair)] = max(row.mean[REFERENCE], known.get(frozenset(row.pair), 0))
    typical = median(known.values())  # for a pair that has not been measured
    pairs = (pair for pair in _pairs(gas) if pair.weight)
    return max((known.get(frozenset(pair.names), typical) for pair in pairs), default=0.0)


def weaknesses(gas: Mixture) -> list[str]:
    """Each reason to trust the reference less than usual for this gas, as a sentence without its subject."""
    pairs = weak_pairs(gas)
    unmeasured = ["/".join(pair.names) for pair in pairs if not pair.known]
    found = [f"was not fitted to data on {', '.join(unmeasured)}"] if unmeasured else []
    measured = {pair.known.pair: pair.known for pair in pairs if pair.known and REFERENCE in pair.known.mean}
    found += map(_miss, measured.values())
    if _is_wet(gas):
        found.append("is poor at how much water a gas holds")
    if heavy_ends(gas) > HEAVY_ENDS and gas.fractions.max() < 1:
        found.append("was fitted to few data on heptane and heavier, which govern the dew point")
    return found


def _miss(row: KnownError) -> str:
    size = f"{row.mean[REFERENCE]:g} % on average"
    if row.unit == "K":  # a ratio reads the same in any unit of temperature
        size = f"{row.mean[REFERENCE] / row.mean['SRK']:.0f} times as much as SRK does"
    if is_fitted(*row.pair):
        return f"misses the measured {row.quantity} of {row.measured_on} by {size}"
    return f"was not fitted to data on {row.measured_on}, and misses its measured {row.quantity} by {size}"
