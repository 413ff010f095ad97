"""Write kij.csv: a value and its source for each pair, screened against E-PPR78 and GERG-2008."""

import json
from itertools import combinations, product
from pathlib import Path

import numpy as np
import thermo
from CoolProp.CoolProp import get_fluid_param_string
from make_constants import write
from thermo.group_contribution.ppr78 import EPPR78_INTERACTIONS_BY_STR, PPR78_kij

import eoslib
from eoslib.fluids.components import Component, table
from eoslib.fluids.text.labels import ALKANES
from eoslib.models.gerg_terms import is_fitted
from eoslib.properties.contract import LIQUID

WARMEST = 300.0  # K
# ChemSep's value is replaced if every judge is to one side of it: by this much in kij, and by this factor
# in the light component's solubility. One judge alone has to be surer than two.
FAR, FACTORS = 0.05, {1: 1.3, 2: 1.2}
PLAUSIBLE = -0.1, 0.6  # an estimate outside this rests on a poorly known group. Only helium's are higher.
NEGLIGIBLE = 0.02  # between two hydrocarbons, a smaller estimate is left out

# Each component in E-PPR78's groups. It has none for methanol or neon.
GROUPS: dict[str, dict[str, int]] = {
    **{
        name: {group: 1}
        for name, group in {
            "methane": "CH4", "ethane": "C2H6", "ethylene": "C2H4", "nitrogen": "N2", "carbon dioxide": "CO2",
            "hydrogen sulfide": "H2S", "hydrogen": "H2", "oxygen": "O2", "carbon monoxide": "CO", "argon": "Ar",
            "helium": "He", "water": "H2O", "carbonyl sulfide": "COS", "sulfur dioxide": "SO2", "ammonia": "NH3",
        }.items()
    },
    **{ALKANES[carbons].name: {"CH3": 2, "CH2": carbons - 2} for carbons in range(3, 13)},
    "isobutane": {"CH3": 3, "CH": 1},
    "isopentane": {"CH3": 3, "CH2": 1, "CH": 1},
    "isohexane": {"CH3": 3, "CH2": 2, "CH": 1},
    "neopentane": {"CH3": 4, "C": 1},
    "propylene": {"CH3": 1, "CH2CHalkenic": 2},
    "1-butene": {"CH3": 1, "CH2": 1, "CH2CHalkenic": 2},
    "isobutene": {"CH3": 2, "CH2CHalkenic": 1, "Calkenic": 1},
    **{f"{form}-2-butene": {"CH3": 2, "CH2CHalkenic": 2} for form in ("cis", "trans")},
    "cyclopentane": {"CH2cyclic": 5},
    "cyclohexane": {"CH2cyclic": 6},
    "benzene": {"CHaro": 6},
    "toluene": {"CH3": 1, "CHaro": 5, "Caro": 1},
    "ethylbenzene": {"CH3": 1, "CH2": 1, "CHaro": 5, "Caro": 1},
    **{f"{place}-xylene": {"CH3": 2, "CHaro": 4, "Caro": 2} for place in "omp"},
}  # fmt: skip

# These are for the water in a gas or an oil. They give far too little gas dissolved in water.
SOREIDE_WHITSON = {
    "methane": 0.4850, "ethane": 0.4920, "propane": 0.5525, "n-butane": 0.5091, "isobutane": 0.5091,
    "nitrogen": 0.4778, "carbon dioxide": 0.1896, "hydrogen sulfide": 0.19031 - 0.05965 * WARMEST / 373.1,
}  # fmt: skip
# Where no source has a pair, a molecule of like size and volatility stands in.
ALIKE = {
    "oxygen": ["argon", "nitrogen"], "argon": ["nitrogen"], "carbon monoxide": ["nitrogen"],
    "helium": ["hydrogen"], "isobutane": ["n-butane"], "isopentane": ["n-pentane"],
    "neopentane": ["n-pentane"], "isohexane": ["n-hexane"], "isobutene": ["1-butene"], "ethylene": ["ethane"],
    "cyclopentane": ["n-pentane"], "cyclohexane": ["n-hexane"], "hydrogen sulfide": ["carbon dioxide"],
    **{name: ["benzene"] for name in ("toluene", "ethylbenzene", "o-xylene", "m-xylene", "p-xylene")},
}  # fmt: skip


def chemsep() -> dict[frozenset[str], float]:
    by_cas = {get_fluid_param_string(row["coolprop"], "CAS"): c.name for c, row in table().items()}
    path = Path(thermo.__file__).parent / "Interaction Parameters" / "ChemSep" / "pr.json"
    entries = json.loads(path.read_text("utf-8"))["data"].items()
    pairs = {frozenset(by_cas.get(cas, "") for cas in key.split()): entry["kij"] for key, entry in entries}
    # This is -0.4, where its neighbours and E-PPR78 have about 0.1. GERG-2008 is as far out, so cannot judge it.
    del pairs[frozenset(("nitrogen", "n-octane"))]
    return pairs


def temperature(heavy: Component) -> float:
    """Where the pair is judged: the less volatile one is a liquid there."""
    return round(min(0.9 * heavy.Tc, WARMEST))


def eppr78(light: Component, heavy: Component) -> float | None:
    if not {light.name, heavy.name} <= GROUPS.keys():
        return None
    first, second = GROUPS[light.name], GROUPS[heavy.name]
    for a, b in combinations(first | second, 2):
        if EPPR78_INTERACTIONS_BY_STR[a, b] == (0, 0) and (a in first) != (b in first):
            return None  # its table has a gap
    constants = (value for c in (light, heavy) for value in (c.Tc, c.Pc, c.omega))
    return PPR78_kij(temperature(heavy), first, second, *constants, version="extended")


def ln_henry(name: str, light: Component, heavy: Component, **options: float) -> float:
    """ln φ of a trace of the light component in the heavy one's liquid. In PR it is linear in kij."""
    model = eoslib.model(name, eoslib.Mixture({light: 1, heavy: 99}), **options)
    T, P, x = np.array([temperature(heavy)], float), np.array([heavy.Pc]), np.array([[1e-9], [1.0]])
    return model.phase_fugacity(T, P, x, np.array([LIQUID]))[1][0].item()  # type: ignore[attr-defined]


def judges(light: Component, heavy: Component) -> tuple[float | None, float | None, float]:
    """E-PPR78's kij, the kij that gives GERG-2008's solubility, and the change of ln φ for a unit of kij."""
    at_zero = ln_henry("PR", light, heavy, kij=0)
    slope = 2 * (ln_henry("PR", light, heavy, kij=0.5) - at_zero)
    gerg = (
        (ln_henry("GERG-2008", light, heavy) - at_zero) / slope if is_fitted(light.name, heavy.name) else None
    )
    return eppr78(light, heavy), gerg, slope


def with_water(other: Component) -> tuple[float, str] | None:
    if other.name in SOREIDE_WHITSON:
        return SOREIDE_WHITSON[other.name], "Søreide and Whitson"
    if other.is_hydrocarbon:
        return 0.5, "Whitson and Brulé"
    return (0.468, "pyResToolbox") if other.name == "hydrogen" else None


def choose(light: Component, heavy: Component, tabulated: float | None) -> list | None:
    """The pair's kij and source, then what ChemSep, E-PPR78 and GERG-2008 have for it."""
    estimate, gerg, slope = judges(light, heavy)
    evidence = [tabulated, estimate, gerg]
    if heavy.name == "water" and (published := with_water(light)):
        return [*published, *evidence]
    if light.name == "water" and heavy.is_hydrocarbon:
        return [0.5, "Whitson and Brulé", *evidence]
    if tabulated is not None:
        gaps = np.array([value - tabulated for value in (estimate, gerg) if value is not None])
        far = estimate is not None and abs(gaps).min() > max(FAR, np.log(FACTORS[gaps.size]) / slope)
        if not (far and abs(np.sign(gaps).sum()) == gaps.size):
            return [tabulated, "ChemSep", *evidence]
    if estimate is None or (heavy.name == "water" and light.name in ALIKE):
        return None
    plausible = estimate > PLAUSIBLE[0] and (estimate < PLAUSIBLE[1] or light.name == "helium")
    negligible = light.is_hydrocarbon and heavy.is_hydrocarbon and abs(estimate) < NEGLIGIBLE
    if not plausible or negligible:
        return None
    return [estimate, f"E-PPR78 at {temperature(heavy)} K", *evidence]


def main() -> None:
    tabulated, rows = chemsep(), {}
    pairs = list(combinations(sorted(table(), key=lambda c: c.Tc), 2))
    for light, heavy in pairs:
        pair = frozenset((light.name, heavy.name))
        if row := choose(light, heavy, tabulated.get(pair)):
            rows[pair] = row
    sourced = dict(rows)
    for a, b in ((a.name, b.name) for a, b in pairs if not (a.is_hydrocarbon and b.is_hydrocarbon)):
        for like in product([a, *ALIKE.get(a, [])], [b, *ALIKE.get(b, [])]):
            if row := sourced.get(frozenset(like)):
                rows.setdefault(frozenset((a, b)), [row[0], f"as {' with '.join(like)}", None, None, None])
    lines = sorted(
        [*sorted(pair), *(round(value, 4) + 0.0 if isinstance(value, float) else value for value in row)]
        for pair, row in rows.items()
    )
    write("kij.csv", "first,second,kij,source,chemsep,eppr78,gerg2008", lines)


if __name__ == "__main__":
    main()
