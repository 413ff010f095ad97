"""What `eoslib state` works out and prints."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from ..errors import InputError
from ..files.analysis import Analysis
from ..files.kij_text import read_kij
from ..files.units import BAR, KELVIN, read_values, typed_unit
from ..models import REFERENCE
from ..report.states import COLUMNS, DEPARTURE, WATER, WORDS, OperatingPoint, readable, shown_columns
from ..report.user_units import Units, aligned
from ..running.quoting import csv_text
from .remarks import Remark, notes_once, once

MAX_ROWS = 100_000
FIELD_COLUMNS = {
    "T_K": "T_F",
    "P_Pa": "P_psia",
    "density_kg_m3": "density_lb_ft3",
    "enthalpy_J_mol": "enthalpy_Btu_lbmol",
    "entropy_J_molK": "entropy_Btu_lbmolR",
    "cp_J_molK": "cp_Btu_lbmolR",
    "speed_of_sound_m_s": "speed_of_sound_ft_s",
    "joule_thomson_K_Pa": "joule_thomson_F_psi",
}
DIGITS = {"vapor_fraction": 4, "water_fraction": 4, "Z": 4, "joule_thomson": 3}  # the rest have five


def cases_of(
    analyses: list[Analysis], T: Sequence[str], P: Sequence[str], kij: Sequence[str]
) -> list[OperatingPoint]:
    """Each sample at every T with every P. Where none was typed, a sample has its own, from the file."""
    (temperatures, _), (pressures, gauge) = _typed("temperature", T), _typed("pressure", P)
    if (count := len(analyses) * max(len(temperatures), 1) * max(len(pressures), 1)) > MAX_ROWS:
        raise InputError(f"{count:,} rows are over the limit of {MAX_ROWS:,}; take fewer points or samples.")
    cases = []
    for analysis, own_kij in zip(analyses, read_kij(kij, analyses)):
        notes = gauge if T and P else (*gauge, _from_the_file(T, P), *analysis.point_notes)
        points = product(temperatures or [analysis.T or np.nan], pressures or [analysis.P or np.nan])
        sample = _with_a_point(analysis, T, P)
        cases += [OperatingPoint(sample, *point, own_kij, notes) for point in points]
    return cases


def _typed(kind: str, texts: Sequence[str]) -> tuple[list[float], tuple[str, ...]]:
    """The values in SI, and what was assumed in reading them."""
    read = [read_values(kind, text) for text in texts]
    notes = {note for _, note in read if note}
    return [value for values, _ in read for value in values.tolist()], tuple(notes)


def _from_the_file(T: Sequence[str], P: Sequence[str]) -> str:
    kinds = " and ".join(kind for kind, typed in (("temperature", T), ("pressure", P)) if not typed)
    return f"The file's own {kinds} {'is' if T or P else 'are'} used."


def _with_a_point(analysis: Analysis, T: Sequence[str], P: Sequence[str]) -> Analysis:
    """The analysis, with an error if it has no temperature or pressure and none was typed."""
    for kind, option, known in (("temperature", "-T", T or analysis.T), ("pressure", "-P", P or analysis.P)):
        if not (known or analysis.error):
            reason = (
                f"There is no {kind}; give one with {option}, or in a column such as 'T (C)' or 'P (bar)'."
            )
            return replace(analysis, error=" ".join([*analysis.point_notes, reason]))
    return analysis


def display_units(analyses: list[Analysis], T: Sequence[str], P: Sequence[str]) -> Units:
    """Those that were typed, or else those of the file's own columns."""
    own = {kind: unit for analysis in reversed(analyses) for kind, unit in analysis.point_units.items()}
    typed = {
        "T": typed_unit("temperature", T[0]) if T else own.get("temperature", KELVIN),
        "P": typed_unit("pressure", P[0]) if P else own.get("pressure", BAR),
    }
    return Units(typed, field=False)


def csv_of(table: Any, units: Units, differences: list[list[Remark]]) -> str:
    """Every column, with its unit in its name. The free water is the newest column, and so the last."""
    saved = table.drop(columns=[DEPARTURE, WATER]).assign(
        notes=table["notes"].map(" ".join),
        versus_reference=["; ".join(found.text for found in row) for row in differences],
        **{WATER: table[WATER]},
    )
    if units.field:
        for key, quantity in ({"T_K": "T", "P_Pa": "P"} | COLUMNS).items():
            saved[key] = units.from_si(quantity, saved[key])
    return csv_text(saved.rename(columns=FIELD_COLUMNS if units.field else {}))


def lines(table: Any, units: Units, differences: list[list[Remark]]) -> Iterator[str]:
    """The table for a terminal, then its distance from the reference, then the notes."""
    T = [f"{value:z.6g}" for value in units.from_si("T", table["T_K"])]
    P = [f"{value:z.6g}" for value in units.from_si("P", table["P_Pa"])]
    shown, models = readable(table, units), table["model"].where(table["error"] == "")
    columns = [
        ["sample", "", *table["sample"]],
        _headed("T", "T", units, T),
        _headed("P", "P", units, P),
        ["phase", "", *shown.pop("phase").fillna("-")],
    ]
    for name, (_, values) in zip(shown_columns(table).values(), shown.items()):
        columns.append(_headed(WORDS[name], name, units, aligned(values, DIGITS.get(name, 5), "-")))
    if models.nunique() > 1:
        columns.append(["model", "", *models.fillna("-")])
    absolute = "" if units.typed["P"].gauge else " Pressures are absolute."
    yield f"Calculated with {' and '.join(models.dropna().unique())}.{absolute}"
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns):
        yield "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()

    names = list(table["sample"])
    if not table["sample"].is_unique:
        names = [
            f"{name} at {t} {units.label('T')} and {p} {units.label('P')}" for name, t, p in zip(names, T, P)
        ]
    if any(differences):
        yield f"\nWhere that is over 1 % from the reference, {REFERENCE}:"
        yield from (f"  {line}" for line in once(names, differences))
    yield from (f"Note: {note}" for note in notes_once(names, table["notes"]))


def _headed(word: str, quantity: str, units: Units, cells: list[str]) -> list[str]:
    """A column under two lines of heading, of which the second is its unit."""
    return [word, f"({unit})" if (unit := units.label(quantity)) else "", *cells]
