"""Phase and properties for many samples and operating points at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ..comparison.default_model import (
    FALLBACK,
    changes_phase,
    fluid_phase,
    is_weak_in_splits,
    trusted_reference,
)
from ..comparison.reference import reference_model, weaknesses
from ..equilibrium.flash import find_phases
from ..equilibrium.flash_result import Flash, names_for_reader
from ..equilibrium.phase_kind import for_equilibrium
from ..errors import InputError, attempt, beyond_range
from ..files.analysis import Analysis
from ..fluids.kij import Kij, that_matter
from ..fluids.mixture import Mixture
from ..models import REFERENCE, with_kij
from ..models.base import Model
from ..numerics.arrays import Array
from ..properties.display import PROPERTIES
from ..properties.one_phase import label, phase_word
from ..properties.quantities import QUANTITIES, heading
from ..properties.state import State, joined
from .user_units import Units

DEPARTURE = "enthalpy_departure_J_mol"  # from the ideal gas at the same temperature
COLUMNS = {QUANTITIES[name].column: name for name in PROPERTIES}
# Short, for a wide table.
WORDS = {name: QUANTITIES[name].word for name in PROPERTIES} | {
    "vapor_fraction": "vapour",
    "water_fraction": "water",
    "speed_of_sound": "sound",
}
WATER = "water_fraction"
OF_ONE_PHASE = "cp", "speed_of_sound", "joule_thomson"


@dataclass(frozen=True)
class OperatingPoint:
    """A sample at an operating point, in K and Pa."""

    analysis: Analysis
    T: float
    P: float
    kij: Kij = None
    notes: tuple[str, ...] = ()


def state_table(cases: Sequence[OperatingPoint], name: str, stand_ins: bool = False) -> pd.DataFrame:
    """A row for each case, with a list of `notes`. One that cannot be used has its reason under `error`.

    With no `name`, each row is by the most accurate model that we have for it. With `stand_ins`, the reference
    takes them for any traces that it lacks, as it does in a report.
    """
    gases = mixtures_of(cases)
    if stand_ins and name == REFERENCE:
        gases = [gas and _with_stand_ins(gas) for gas in gases]
    rows = rows_of(cases, gases, name) if name else _best_rows(cases, gases)
    for row, case in zip(rows, cases):
        row |= {
            "sample": case.analysis.name,
            "T_K": case.T,
            "P_Pa": case.P,
            "notes": [] if case.analysis.error else [*case.analysis.notes, *row["notes"], *case.notes],
            "error": case.analysis.error or row["error"],
        }
    columns = ["sample", "model", "T_K", "P_Pa", "phase", *COLUMNS, "molar_mass_g_mol", "notes", "error"]
    return pd.DataFrame(rows, columns=[*columns, DEPARTURE, WATER])


def shown_columns(table: pd.DataFrame) -> dict[str, str]:
    """COLUMNS, with the free water beside the vapour if there is any."""
    first, *rest = COLUMNS.items()
    return dict([first, (WATER, WATER), *rest]) if (table[WATER] > 0).any() else COLUMNS


def readable(table: pd.DataFrame, units: Units) -> pd.DataFrame:
    """Its phase and properties, under headings that give their units."""
    phase = names_for_reader(*(table[key].to_numpy() for key in ("phase", "vapor_fraction", WATER)))
    shown = pd.DataFrame({"phase": phase}, table.index).map(phase_word)
    for key, name in shown_columns(table).items():
        if key in table:
            shown[heading(WORDS[name], units.label(name))] = units.from_si(name, table[key].astype(float))
    return shown


def mixtures_of(cases: Sequence[OperatingPoint]) -> list[Mixture | None]:
    built = {id(case.analysis): case.analysis for case in cases if not case.analysis.error}
    gases = {key: analysis.mixture() for key, analysis in built.items()}
    return [gases.get(id(case.analysis)) for case in cases]


def _with_stand_ins(gas: Mixture) -> Mixture:
    return attempt(lambda: reference_model(gas)[0].mixture).answer or gas


def _best_rows(cases: Sequence[OperatingPoint], gases: Sequence[Mixture | None]) -> list[dict]:
    """Each row by the reference where it is trusted and has an answer, and otherwise by the fallback."""
    references = {gas: trusted_reference(gas) for gas in filter(None, set(gases))}
    covered = {gas: reference.mixture for gas, reference in references.items() if reference}
    strong = {gas for gas in covered if not is_weak_in_splits(gas)}
    best = rows_of(cases, [gas and covered.get(gas) for gas in gases], REFERENCE)
    is_sure = [gas in strong and not row["error"] for gas, row in zip(gases, best)]
    others = rows_of(cases, [None if sure else gas for gas, sure in zip(gases, is_sure)], FALLBACK)
    for k, (gas, row, other) in enumerate(zip(gases, best, others)):
        if gas and gas in covered and (is_sure[k] or _agree_on_one_fluid(row, other)):
            row["notes"] += [reference_model(gas)[1]] if covered[gas] is not gas else []
        else:
            best[k] = other
    return best


def _agree_on_one_fluid(row: dict, other: dict) -> bool:
    return not (row["error"] or other["error"] or changes_phase(row["fluid_phase"], other["fluid_phase"]))


def rows_of(
    cases: Sequence[OperatingPoint], gases: Sequence[Mixture | None], name: str, units: Units | None = None
) -> list[dict]:
    """A row for each case by one model, and a blank one where there is no gas. `units` are those of a report."""
    rows: list[dict] = [{"model": name, "error": "", "notes": []} for _ in cases]
    remedy = "" if units else "choose another model with --model"
    # Gases that have the same components and kij are solved as one array.
    groups: dict[tuple, dict[int, Model]] = defaultdict(dict)
    models: dict[Mixture, Model] = {}
    for k, (case, gas) in enumerate(zip(cases, gases)):
        try:
            if gas:
                models[gas] = models.get(gas) or with_kij(name, gas, case.kij)
                groups[gas.components, str(case.kij)][k] = models[gas]
        except InputError as error:
            rows[k]["error"] = error.for_reader(remedy)
    for group in groups.values():
        T, P = np.array([(cases[k].T, cases[k].P) for k in group]).T
        z = np.array([own.mixture.fractions for own in group.values()]).T
        molar_mass = np.array([own.mixture.molar_mass for own in group.values()])
        with beyond_range(), np.errstate(all="ignore"):
            columns = _solve(group[min(group)], cases[min(group)].kij, T, P, z, molar_mass)
        for k, row in zip(group, pd.DataFrame(columns).to_dict("records")):
            rows[k] |= row | _remarks(row, group[k], cases[k], units)
    return rows


def _remarks(row: dict, equation: Model, case: OperatingPoint, units: Units | None) -> dict[str, object]:
    """What the solver flagged in a row, as its `notes` and `error`."""
    name, limits, notes, error = equation.name, equation.range, [], ""
    is_outside = np.isfinite(row["Z"]) and not limits.holds_at(case.T, case.P, row["Z"])
    if caution := row["caution"]:
        notes.append(f"{caution[0].upper()}{caution[1:]}.")
    if not equation.can_flash:
        ending = f"; {name} has no properties for this one" if row["unfit"] else ""
        notes.append(f"{name} cannot flash, so PR tests the phase{ending}.")
    if is_outside:
        notes.append(f"{name} is outside its range ({limits}).")
    if row["reason"]:
        error = f"{name if equation.can_flash else 'PR'} has no answer here: {row['reason']}."
    elif np.isnan(row["Z"]) and not row["unfit"]:
        extent = units.range_text(limits, equation.mixture.molar_mass) if units else limits
        error = f"{name} has no root here; its range is {extent}."
    return {"notes": notes + _about(equation), "error": error, "outside_range": is_outside}


@lru_cache(maxsize=1)  # a gas's rows follow each other
def _about(equation: Model) -> list[str]:
    """What holds for this model and gas at any state."""
    notes = [f"{equation.name}'s {equation.fitted}."] if equation.fitted else []
    if pairs := that_matter(equation.mixture, equation.missing_kij):
        remedy = "" if equation.name in ("BWRS", "Zagoruchenko") else "; set one with --kij"
        notes.append(f"{equation.name} has no kij for {', '.join(pairs)}, and takes zero{remedy}.")
    if equation.name == REFERENCE:
        notes += [f"{REFERENCE} {text}." for text in weaknesses(equation.mixture)]
    return notes


def _solve(equation: Model, kij: Kij, T: Array, P: Array, z: Array, molar_mass: Array) -> dict[str, Array]:
    """The columns for states that each have their own composition z. PR flashes for a model that cannot."""
    flashes, gas_only = equation.can_flash, not equation.has_liquid
    judge = equation if flashes else with_kij("PR", equation.mixture, kij)
    f = Flash(judge, T, P, z, find_phases(for_equilibrium(judge, "a flash"), T, P, z), T.shape, mask=True)
    phase, split, vapor = f.phase.filled(""), f.two_phase.filled(True), f.vapor_fraction.filled(np.nan)
    unfit = split | (gas_only & (phase == "liquid"))
    Z = np.where(unfit, np.nan, equation.z_factor(T, P, z))
    state = State(equation, T, P, z, Z, T.shape, mask=True)
    if not (flashes or gas_only):  # right beside saturation, the model's own root decides
        phase = np.where(np.isnan(Z), phase, label(equation, T, P, z, Z))
        vapor = np.where(split, vapor, phase != "liquid")
    properties = {
        key: getattr(f if flashes and name not in OF_ONE_PHASE else state, name).filled(np.nan)
        for key, name in list(COLUMNS.items())[1:]
    }
    # One equation serves all these gases, though a stand-in may carry another mass in each.
    heavier = molar_mass / (equation.mixture.molar_masses @ z)
    return properties | {
        "density_kg_m3": properties["density_kg_m3"] * heavier,
        "speed_of_sound_m_s": properties["speed_of_sound_m_s"] / np.sqrt(heavier),
        "phase": phase,
        "vapor_fraction": vapor,
        "molar_mass_g_mol": 1000 * molar_mass,
        DEPARTURE: properties["enthalpy_J_mol"] - equation.ideal_gas_terms(T, z)[1],
        WATER: f.water_fraction.filled(np.nan),
        "fluid_phase": fluid_phase(f),
        "caution": joined(f.missing_phases()),
        "unfit": unfit,
        "reason": f.reason,
    }
