"""Phase and properties for many samples and operating points at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..comparison.default_model import FALLBACK, trust
from ..comparison.reference import reference_model, weaknesses
from ..equilibrium.flash import find_phases
from ..equilibrium.flash_result import Flash, names_for_reader
from ..equilibrium.phase_kind import for_equilibrium
from ..errors import InputError, beyond_range
from ..files.analysis import Analysis
from ..fluids.kij import Kij, that_matter
from ..fluids.mixture import Mixture
from ..models import REFERENCE, with_kij
from ..models.base import Model
from ..numerics.arrays import Array
from ..properties.display import PROPERTIES
from ..properties.one_phase import label, phase_word, phases_agree
from ..properties.quantities import QUANTITIES, heading
from ..properties.state import State, joined
from .user_units import Units

DEPARTURE = "enthalpy_departure_J_mol"  # from the ideal gas at the same temperature
COLUMNS = {QUANTITIES[name].column: name for name in PROPERTIES}
WORDS = {name: QUANTITIES[name].word for name in PROPERTIES}
WORDS |= {
    "vapor_fraction": "vapour",
    "water_fraction": "water",
    "speed_of_sound": "sound",
}  # short, for a wide table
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


def state_table(cases: Sequence[OperatingPoint], name: str) -> pd.DataFrame:
    """A row for each case, with a list of `notes`. One that cannot be used has its reason under `error`.

    With no `name`, each row is by the most accurate model that we have for it.
    """
    gases = mixtures_of(cases)
    rows = rows_of(cases, gases, name) if name else best_rows(cases, gases)
    for row, case in zip(rows, cases):
        notes = [] if case.analysis.error else [*case.analysis.notes, *row["notes"], *case.notes]
        error = case.analysis.error or row["error"]
        row |= {"notes": notes, "error": error}
    heads = pd.DataFrame(
        [(case.analysis.name, row["model"], case.T, case.P) for case, row in zip(cases, rows)],
        columns=["sample", "model", "T_K", "P_Pa"],
    )
    columns = ["phase", *COLUMNS, "molar_mass_g_mol", "notes", "error", DEPARTURE, WATER]
    return pd.concat([heads, pd.DataFrame(rows, columns=columns)], axis=1)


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


def best_rows(cases: Sequence[OperatingPoint], gases: Sequence[Mixture | None]) -> list[dict]:
    """Each row by the reference where it is trusted and has an answer, and otherwise by the fallback."""
    trusts = {gas: trust(gas) for gas in filter(None, set(gases))}
    covered = {gas: found.reference.mixture for gas, found in trusts.items() if found.reference}
    best = rows_of(cases, [gas and covered.get(gas) for gas in gases], REFERENCE)
    is_sure = [gas in covered and trusts[gas].in_splits and not row["error"] for gas, row in zip(gases, best)]
    others = rows_of(cases, [None if sure else gas for gas, sure in zip(gases, is_sure)], FALLBACK)
    for k, (gas, row, other) in enumerate(zip(gases, best, others)):
        if gas and gas in covered and (is_sure[k] or _agree_on_one_fluid(row, other)):
            # A trace that the reference lacks has a stand-in, of another mass.
            row["density_kg_m3"] *= gas.molar_mass / covered[gas].molar_mass
            row["molar_mass_g_mol"] = 1000 * gas.molar_mass
            row["notes"] += [reference_model(gas)[1]] if covered[gas] is not gas else []
        else:
            best[k] = other
    return best


def _agree_on_one_fluid(row: dict, other: dict) -> bool:
    if row["error"] or other["error"] or row["fluid_splits"] or other["fluid_splits"]:
        return False
    return bool(row[WATER] or other[WATER] or phases_agree(row["phase"], other["phase"]))


def rows_of(cases: Sequence[OperatingPoint], gases: Sequence[Mixture | None], name: str) -> list[dict]:
    groups = defaultdict(dict)  # type: ignore[var-annotated]
    for k, (case, gas) in enumerate(zip(cases, gases)):
        if gas:
            groups[gas.components, str(case.kij)][k] = gas
    rows: list[dict] = [{"model": name, "error": "", "notes": []} for _ in cases]
    for group in groups.values():
        T, P = np.array([(cases[k].T, cases[k].P) for k in group]).T
        for k, row in zip(group, states_of(list(group.values()), name, T, P, cases[min(group)].kij)):
            rows[k] |= row
    return rows


def states_of(
    gases: Sequence[Mixture], name: str, T: Array, P: Array, kij: Kij, units: Units | None = None
) -> list[dict]:
    """Rows for gases with the same components, solved as one array. With `units`, errors leave out their remedy."""
    z = np.array([gas.fractions for gas in gases]).T
    try:
        equation = with_kij(name, gases[0], kij)
        with beyond_range(), np.errstate(all="ignore"):
            columns = _solve(equation, with_kij("PR", gases[0], kij), T, P, z)
    except InputError as error:
        if len(set(gases)) == 1:
            text = error.for_reader("" if units else "choose another model with --model")
            return [{"error": text, "notes": []} for _ in gases]
        return [states_of([gas], name, T[[k]], P[[k]], kij, units)[0] for k, gas in enumerate(gases)]

    rows = pd.DataFrame(columns).to_dict("records")
    models = {gas: with_kij(name, gas, kij) for gas in set(gases)}
    general = {gas: _about(own) for gas, own in models.items()}
    for k, (row, gas) in enumerate(zip(rows, gases)):
        _explain(row, models[gas], T[k], P[k], general[gas], units)
    return rows


def _explain(row: dict, equation: Model, T: float, P: float, general: list[str], units: Units | None) -> None:
    """Turn what the solver flagged in a row into its `notes` and `error`."""
    caution, unfit, reason = (row.pop(key) for key in ("caution", "unfit", "reason"))
    name, limits, notes, error = equation.name, equation.range, [], ""
    if caution:
        notes.append(f"{caution[0].upper()}{caution[1:]}.")
    if not equation.can_flash:
        ending = f"; {name} has no properties for this one" if unfit else ""
        notes.append(f"{name} cannot flash, so PR tests the phase{ending}.")
    row["outside_range"] = np.isfinite(row["Z"]) and not limits.holds_at(T, P, row["Z"])
    if row["outside_range"]:
        notes.append(f"{name} is outside its range ({limits}).")
    if reason:
        error = f"{name if equation.can_flash else 'PR'} has no answer here: {reason}."
    elif np.isnan(row["Z"]) and not unfit:
        extent = units.range_text(limits, equation.mixture.molar_mass) if units else limits
        error = f"{name} has no root here; its range is {extent}."
    row |= {"notes": notes + general, "error": error}


def _about(equation: Model) -> list[str]:
    """What holds for this model and gas at any state."""
    notes = [f"{equation.name}'s {equation.fitted}."] if equation.fitted else []
    if pairs := that_matter(equation.mixture, equation.missing_kij):
        remedy = "" if equation.name in ("BWRS", "Zagoruchenko") else "; set one with --kij"
        notes.append(f"{equation.name} has no kij for {', '.join(pairs)}, and takes zero{remedy}.")
    if equation.name == REFERENCE:
        notes += [f"{REFERENCE} {text}." for text in weaknesses(equation.mixture)]
    return notes


def _solve(equation: Model, pr: Model, T: Array, P: Array, z: Array) -> dict[str, Array]:
    def flashed(model: Model) -> Flash:
        return Flash(
            model, T, P, z, find_phases(for_equilibrium(model, "a flash"), T, P, z), T.shape, mask=True
        )

    flashes, gas_only = equation.can_flash, not equation.has_liquid
    f = flashed(equation if flashes else pr)
    phase, split, vapor = f.phase.filled(""), f.two_phase.filled(True), f.vapor_fraction.filled(np.nan)
    unfit = split | (gas_only & (phase == "liquid"))
    Z = np.where(unfit, np.nan, equation.z_factor(T, P, z))
    state = State(equation, T, P, z, Z, T.shape, mask=True)
    if not (flashes or gas_only):  # right beside saturation, the model's own root decides
        phase = np.where(np.isnan(Z), phase, label(equation, T, P, z, Z))
        vapor = np.where(split, vapor, phase != "liquid")
    columns = {
        "phase": phase,
        "vapor_fraction": vapor,
        "molar_mass_g_mol": 1000 * pr.mixture.molar_masses @ z,
    }
    for key, name in list(COLUMNS.items())[1:]:
        columns[key] = getattr(f if flashes and name not in OF_ONE_PHASE else state, name).filled(np.nan)
    columns[DEPARTURE] = columns["enthalpy_J_mol"] - equation.ideal_gas_terms(T, z)[1]
    columns |= {WATER: f.water_fraction.filled(np.nan), "fluid_splits": f.fluid_splits()}
    return columns | {"caution": joined(f.missing_phases()), "unfit": unfit, "reason": f.reason}
