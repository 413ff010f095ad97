"""What `eoslib state` works out and prints."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from ..errors import InputError
from ..files.analysis import Analysis
from ..files.kij_text import read_kij
from ..files.units import BAR, KELVIN, read_values, typed_unit
from ..fluids.text.amounts import LineError, Scaled
from ..models import REFERENCE
from ..report.states import COLUMNS, WORDS, OperatingPoint, readable, shown_columns
from ..report.user_units import FIELD_UNITS, Units, aligned
from .differences import Difference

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
        notes = gauge
        if not (T and P):
            notes += _from_the_file(analysis, T, P)
            analysis = _with_a_point(analysis, T, P)
        points = product(temperatures or [analysis.T or np.nan], pressures or [analysis.P or np.nan])
        cases += [OperatingPoint(analysis, *point, own_kij, notes) for point in points]
    return cases


def _typed(kind: str, texts: Sequence[str]) -> tuple[list[float], tuple[str, ...]]:
    """The values in SI, and what was assumed in reading them."""
    read = [read_values(kind, text) for text in texts]
    notes = {note for _, note in read if note}
    return [value for values, _ in read for value in values.tolist()], tuple(notes)


def _from_the_file(analysis: Analysis, T: Sequence[str], P: Sequence[str]) -> tuple[str, ...]:
    kinds = " and ".join(kind for kind, typed in (("temperature", T), ("pressure", P)) if not typed)
    return f"The file's own {kinds} {'is' if T or P else 'are'} used.", *analysis.point_notes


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


def in_field_units(table: Any) -> Any:
    """The whole table for a CSV file, with each column's unit in its name."""
    converted = {
        key: FIELD_UNITS.from_si(name, table[key])
        for key, name in ({"T_K": "T", "P_Pa": "P"} | COLUMNS).items()
    }
    return table.assign(**converted).rename(columns=FIELD_COLUMNS)


def lines(table: Any, units: Units, differences: list[list[Difference]]) -> Iterator[str]:
    """The table for a terminal, then its distance from the reference, then the notes."""
    T = [f"{value:z.6g}" for value in units.from_si("T", table["T_K"])]
    P = [f"{value:z.6g}" for value in units.from_si("P", table["P_Pa"])]
    shown = readable(table, units)
    cells = [["sample", "", *table["sample"]], _headed("T", "T", units, T), _headed("P", "P", units, P)]
    cells.append(["phase", "", *shown.pop("phase").fillna("-")])
    for name, (_, values) in zip(shown_columns(table).values(), shown.items()):
        cells.append(_headed(WORDS[name], name, units, aligned(values, DIGITS.get(name, 5), "-")))
    models = table.loc[table["error"] == "", "model"].unique()
    if len(models) > 1:
        cells.append(["model", "", *table["model"].mask(table["error"] != "", "-")])
    widths = [max(map(len, column)) for column in cells]
    yield f"Calculated with {' and '.join(models)}.{'' if units.typed['P'].gauge else ' Pressures are absolute.'}"
    for row in zip(*cells):
        yield "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()

    one_point = len(set(zip(T, P))) == 1 or table["sample"].is_unique
    names = [
        name if one_point else f"{name} at {t} {units.label('T')} and {p} {units.label('P')}"
        for name, t, p in zip(table["sample"], T, P)
    ]
    if any(differences):
        yield f"\nWhere that is over 1 % from the reference, {REFERENCE}:"
        yield from _largest(names, differences)
    yield from (f"Note: {note}" for note in notes_once(names, table["notes"]))


def _headed(word: str, quantity: str, units: Units, cells: list[str]) -> list[str]:
    """A column under two lines of heading, of which the second is its unit."""
    return [word, f"({unit})" if (unit := units.label(quantity)) else "", *cells]


def _largest(names: list[str], differences: list[list[Difference]]) -> Iterator[str]:
    """A line for each property, however many rows there are."""
    by_subject: dict[str, list[tuple[Difference, str]]] = {}
    for name, row in zip(names, differences):
        for difference in row:
            by_subject.setdefault(difference.subject, []).append((difference, name))
    for found in by_subject.values():
        worst, name = max(found, key=lambda entry: entry[0].size)
        if not worst.size:
            yield f"  {worst.text}{_which([name for _, name in found], len(names))}"
        elif len(found) > 1:
            yield f"  {worst.text} [{name}; less on {len(found) - 1} more]"
        else:
            yield f"  {worst.text}{_which([name], len(names))}"


def _which(some: list[str], total: int) -> str:
    """The rows that a remark applies to, unless that is all of them."""
    if len(some) == total:
        return ""
    more = f" and {len(some) - 3:,} more" if len(some) > 3 else ""
    return f" [{', '.join(some[:3])}{more}]"


def notes_once(names: list[str], notes: Sequence[list[str]]) -> Iterator[str]:
    """Each distinct note once, with the rows that it applies to."""
    rows: dict[str, list[str]] = {}
    for name, own in zip(names, notes):
        for note in own:
            scaled = len(names) > 1 and isinstance(note, Scaled)
            rows.setdefault("The amounts were scaled to a whole." if scaled else note, []).append(name)
    for note, some in rows.items():
        yield f"{note}{_which(some, len(names))}"


def failures(analyses: list[Analysis], errors: Mapping[str, str]) -> list[str]:
    """One message for each kind of failure. `errors` are by the sample's name."""
    kinds: dict[str, dict[str, str]] = {}
    for a in (analysis for analysis in analyses if analysis.name in errors):
        error = errors[a.name]
        kind, opening = (a.fault.kind, a.fault.opening) if isinstance(a.fault, LineError) else (error, "")
        kinds.setdefault(kind, {})[a.name] = error if opening == a.name else f"{a.name}: {error}"
    messages = []
    for alike in kinds.values():
        (_, message), *others = alike.items()
        if others:
            names = ", ".join(name for name, _ in others[:3])
            message += f" Likewise {len(others):,} more: {names}{', ...' if len(others) > 3 else '.'}"
        messages.append(message)
    return messages
