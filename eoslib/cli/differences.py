"""How far each row of a table of states is from the reference, where that is worth saying."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np
import pandas as pd

from ..comparison.reference import density_uncertainty, faithful_reference, phase_judge
from ..errors import InputError
from ..fluids.mixture import Mixture
from ..models import REFERENCE
from ..properties.one_phase import is_split, phase_word, phases_agree
from ..report.states import COLUMNS, DEPARTURE, WORDS, OperatingPoint, mixtures_of, rows_of
from ..report.user_units import Units
from .remarks import Remark

NOTABLE = 0.01
# The columns that are compared, each with the least difference that counts. Z says the same as density.
# Enthalpy has an arbitrary zero, so its departure stands for it and for entropy; 25 J/mol is about 1 % of RT.
FLOORS = {
    "density_kg_m3": 0,
    DEPARTURE: 25,
    "cp_J_molK": 0,
    "speed_of_sound_m_s": 0,
    "vapor_fraction": 1e-3,
    "joule_thomson_K_Pa": 1e-8,
}
THROUGH_ZERO = "vapor_fraction", "joule_thomson_K_Pa"  # so a percentage would say little


def versus_reference(
    cases: Sequence[OperatingPoint], table: pd.DataFrame, units: Units
) -> list[list[Remark]]:
    """For each row of `state_table`, what differs from GERG-2008 by over 1 %, or why that is not known."""
    given = [None if name == REFERENCE else gas for name, gas in zip(table["model"], mixtures_of(cases))]
    covered = {}
    for mixture in filter(None, set(given)):
        with suppress(InputError):
            covered[mixture] = faithful_reference(mixture).mixture
    gases = [covered.get(gas) if gas else None for gas in given]
    references = rows_of([OperatingPoint(case.analysis, case.T, case.P) for case in cases], gases, REFERENCE)
    return [_differences(*row, units) for row in zip(table.to_dict("records"), references, gases)]


def _differences(row: dict, reference: dict, gas: Mixture | None, units: Units) -> list[Remark]:
    if row["error"] or row["model"] == REFERENCE:
        return []
    if why := _why_not_compared(row["phase"], reference, gas):
        return [Remark(why, why)]
    return [
        _difference(key, row[key], reference[key], units)
        for key, floor in FLOORS.items()
        if abs(row[key] - reference[key]) > max(NOTABLE * abs(reference[key]), floor)
    ]


def _why_not_compared(phase: str, reference: dict, gas: Mixture | None) -> str:
    if gas is None:
        return "not known, as it does not cover this gas"
    if reference["error"] or reference["outside_range"]:
        return "not known at this state"
    same_phase = phases_agree(phase, reference["phase"])
    if _is_weak(gas, in_phases=bool(not same_phase or is_split((phase, reference["phase"])).any())):
        return "not known, as the reference is weak for this gas; a report says why"
    return "" if same_phase else f"the reference finds {phase_word(reference['phase'])}"


@lru_cache
def _is_weak(gas: Mixture, in_phases: bool) -> bool:
    """Whether the reference is weak for this gas in its density, or else in its phases if those matter."""
    return density_uncertainty(gas) > 100 * NOTABLE or (in_phases and phase_judge(gas).name != REFERENCE)


def _difference(key: str, ours: float, theirs: float, units: Units) -> Remark:
    name = COLUMNS.get(key, "")
    word = "enthalpy departure" if key == DEPARTURE else WORDS[name]
    if key not in THROUGH_ZERO:
        return Remark(word, f"{word} {100 * (ours / theirs - 1):+.1f} %", abs(ours / theirs - 1))
    values = units.from_si(name, np.array([ours, theirs]))
    both = (np.format_float_positional(value, 4, fractional=False, trim="-") for value in values)
    return Remark(word, f"{word} {' against '.join(both)} {units.label(name)}".strip(), abs(ours - theirs))
