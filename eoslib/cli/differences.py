"""How far each row of a table of states is from the reference, where that is worth saying."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..comparison.reference import density_uncertainty, faithful_reference, phase_judge
from ..errors import InputError
from ..fluids.mixture import Mixture
from ..models import REFERENCE
from ..properties.one_phase import is_split, phase_word, phases_agree
from ..report.states import COLUMNS, DEPARTURE, WORDS, OperatingPoint, mixtures_of, rows_of
from ..report.user_units import Units

NOTABLE = 0.01
# Z says the same as density. Enthalpy has an arbitrary zero, so its departure stands for it and for entropy.
RELATIVE = "density_kg_m3", DEPARTURE, "cp_J_molK", "speed_of_sound_m_s"
IN_ITS_UNIT = "vapor_fraction", "joule_thomson_K_Pa"  # these pass through zero
FLOORS = {DEPARTURE: 25.0, "joule_thomson_K_Pa": 1e-8, "vapor_fraction": 1e-3}  # 25 J/mol is about 1 % of RT


class Difference(NamedTuple):
    subject: str
    text: str
    size: float = 0.0


def versus_reference(
    cases: Sequence[OperatingPoint], table: pd.DataFrame, units: Units
) -> list[list[Difference]]:
    """For each row of `state_table`, what differs from GERG-2008 by over 1 %, or why that is not known."""
    given = [None if name == REFERENCE else gas for name, gas in zip(table["model"], mixtures_of(cases))]
    covered = {}
    for mixture in filter(None, set(given)):
        with suppress(InputError):
            covered[mixture] = faithful_reference(mixture).mixture
    gases = [covered.get(gas) if gas else None for gas in given]
    references = rows_of([OperatingPoint(case.analysis, case.T, case.P) for case in cases], gases, REFERENCE)
    doubts = {gas: _doubts(gas) for gas in covered.values()}
    found: list[list[Difference]] = []
    for gas, row, reference in zip(gases, table.to_dict("records"), references):
        if row["error"] or row["model"] == REFERENCE:
            found.append([])
        elif gas is None:
            found.append([_remark("not known, as it does not cover this gas")])
        elif reference["error"] or reference["outside_range"]:
            found.append([_remark("not known at this state")])
        else:
            found.append(_differences(row, reference, units, *doubts[gas]))
    return found


def _doubts(gas: Mixture) -> tuple[bool, bool]:
    """Whether the reference is weak for this gas in its phases, and in its density."""
    return phase_judge(gas).name != REFERENCE, density_uncertainty(gas) > 100 * NOTABLE


def _remark(text: str) -> Difference:
    return Difference(text, text)


def _differences(
    row: dict, reference: dict, units: Units, weak_phases: bool, weak_density: bool
) -> list[Difference]:
    phases = row["phase"], reference["phase"]
    same_phase = phases_agree(*phases)
    if weak_density or (weak_phases and (is_split(phases).any() or not same_phase)):
        return [_remark("not known, as the reference is weak for this gas; a report says why")]
    if not same_phase:
        return [_remark(f"the reference finds {phase_word(reference['phase'])}")]
    keys = (*RELATIVE, *IN_ITS_UNIT)
    return list(filter(None, (_difference(key, row[key], reference[key], units) for key in keys)))


def _difference(key: str, ours: float, theirs: float, units: Units) -> Difference | None:
    if not abs(ours - theirs) > max(NOTABLE * abs(theirs), FLOORS.get(key, 0)):
        return None
    name = COLUMNS.get(key, "")
    word = "enthalpy departure" if key == DEPARTURE else WORDS[name]
    if key in RELATIVE:
        return Difference(word, f"{word} {100 * (ours / theirs - 1):+.1f} %", abs(ours / theirs - 1))
    values, unit = units.from_si(name, np.array([ours, theirs])), units.label(name)
    both = (np.format_float_positional(value, 4, fractional=False, trim="-") for value in values)
    return Difference(word, f"{word} {' against '.join(both)} {unit}".strip(), abs(ours - theirs))
