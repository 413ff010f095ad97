"""Measured densities or compressibility factors, with the units in the headings."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..ideal_gas import R
from .labels import plain, substance_of
from .layout import as_text, starts_numeric
from .numbers import decimal_mark, read_number
from .tables import HEAD, Cell, Sheet, read_sheets
from .units import GAUGE_NOTE, find_unit, to_si

MAX_ROWS = 100_000
_HEADINGS = {
    "temperature": r"temperatur[ea]|temp|температура|t|т",
    "pressure": r"pressure|presion|pressao|press|pres|давление|p|р",
    "density": r"(?:mass |molar )?(?:density|densidade?|dens|rho|ρ|d)|massa especifica|плотность",
    "Z": (
        r"z factor|z|compressibility(?: factor)?(?: z)?|fa[c]?tor (?:z|de compres+ibilidade?)|коэффициент"
        r" сжимаемости"
    ),
}
_EXAMPLE = "such as 'T (K)', 'P (bar)', and 'density (kg/m3)' or 'Z'"


@dataclass(frozen=True, eq=False)
class Measurements:
    """T (K), P (Pa), and one of density (kg/m³) and Z; the other is None."""

    T: Array
    P: Array
    density: Array | None
    Z: Array | None
    uncertainty_pct: float | None  # the median of the file's uncertainty column, if it has one
    composition: dict[str, Array]  # any columns headed by a component, as they stand
    notes: tuple[str, ...]


def _heading(text: str) -> tuple[str, str] | None:
    """The quantity that a heading names, and the rest of it, which should be the unit."""
    words = re.sub(
        r"\b(measured|exp|experimental|meas|in|en|em)\b",
        " ",
        plain(text[:100].replace("º", "°")).replace("_", " "),
    )
    for kind, pattern in _HEADINGS.items():
        if match := re.fullmatch(rf"(?:{pattern})\b(.*)", " ".join(words.split())):
            unit = re.sub(r"[\W_]", "", match[1])
            if not unit or kind != "Z" and find_unit(kind, unit):
                return kind, unit
    return None


def read_measurements(path: str | Path) -> Measurements:
    """T, P and density or Z from a CSV, TSV, xlsx or xls file."""
    for sheet in read_sheets(path, _heading):
        for rows, place in ((sheet.rows, "row"), (_turned(sheet), "column")):
            for k, row in enumerate(rows[:HEAD]):
                found = [
                    (index, *named) for index, cell in enumerate(row) if (named := _heading(as_text(cell)))
                ]
                kinds = {kind for _, kind, _ in found}
                if {"temperature", "pressure"} <= kinds and kinds & {"density", "Z"}:
                    return _read(path, sheet, rows, k, found, place)
    raise InputError(f"{path} has no table of measurements. It needs headings with known units, {_EXAMPLE}.")


def _turned(sheet: Sheet) -> list[list[Cell]]:
    rows = sheet.rows[:20]
    return [[row[k] if k < len(row) else "" for row in rows] for k in range(max(map(len, rows), default=0))]


def _read(
    path: str | Path,
    sheet: Sheet,
    rows: list[list[Cell]],
    header: int,
    found: list[tuple[int, str, str]],
    place: str,
) -> Measurements:
    if len(rows) > MAX_ROWS + HEAD:
        raise InputError(f"{path} has over {MAX_ROWS:,} measurements, the limit; use fewer.")
    notes, width = list(sheet.notes), len(rows[header])
    body = {
        k + 1: row + [""] * (width - len(row))
        for k, row in enumerate(rows)
        if k > header and row != rows[header]
    }
    below = body.get(header + 2, [""] * width)
    if any(kind == "Z" for _, kind, _ in found) and any(
        kind == "density" and unit for _, kind, unit in found
    ):
        notes.append("The measurements give both density and Z; density is used.")
        found = [entry for entry in found if entry[1] != "Z"]
    columns = {}
    for index, kind, text in found:
        unit = ("", False) if kind == "Z" else find_unit(kind, text or as_text(below[index]))
        if kind in columns:
            raise InputError(f"{path}, {place} {header + 1}: there are two columns of {kind}; keep one.")
        if unit is None:
            raise InputError(
                f"{path}, {place} {header + 1}: {rows[header][index]!r} has no unit. Use headings {_EXAMPLE}."
            )
        columns[kind] = index, unit

    body = {
        line: row
        for line, row in body.items()
        if any(starts_numeric(row[index]) for index, _ in columns.values())
    }
    blank = [line for line, row in body.items() if any(row[index] == "" for index, _ in columns.values())]
    if blank:
        notes.append(
            f"{len(blank)} measurements with a blank cell were left out, from {place} {blank[0]} on."
        )
    for line in blank:
        del body[line]
    if not body:
        raise InputError(f"{path} has headings but no complete measurement under them.")
    for line, row in body.items():
        if not sheet.workbook and any(map(starts_numeric, row[width:])):
            raise InputError(
                f"{path}, {place} {line}: more cells than headings. With decimal commas, separate cells by"
                " semicolons."
            )
    mark = decimal_mark(cell for row in list(body.values())[:1000] for cell in row)

    values = {}
    for kind, (index, (name, gauge)) in columns.items():
        numbers = []
        for line, row in body.items():
            try:
                number = read_number(row[index], mark, small=kind == "Z")
            except InputError as error:
                raise InputError(f"{path}, {place} {line}: {error}") from None
            numbers.append(np.nan if number is None else number)
        values[kind] = to_si(np.array(numbers), name, gauge) if name else np.array(numbers)
        if (bad := ~(np.isfinite(values[kind]) & (values[kind] > 0))).any():
            line = list(body)[np.argmax(bad)]
            raise InputError(
                f"{path}, {place} {line}: {body[line][index]!r:.80} is not a possible {kind}; correct or"
                " remove it."
            )
        notes += [GAUGE_NOTE] * gauge
    T, P = values["temperature"], values["pressure"]
    uncertainty = _uncertainty(rows[header], list(body.values()), values, mark)
    if "density" in columns and columns["density"][1][0].startswith("mol"):
        values["Z"] = P / (values.pop("density") * R * T)
    composition = {
        substance: np.array([read_number(row[index], small=True) or 0.0 for row in body.values()])
        for index, cell in enumerate(rows[header])
        if (substance := substance_of(as_text(cell)))
    }
    return Measurements(T, P, values.get("density"), values.get("Z"), uncertainty, composition, tuple(notes))


def _uncertainty(
    headings: list[Cell], rows: list[list[Cell]], values: dict[str, Array], mark: str | None
) -> float | None:
    """In %, from a column such as 'U_rho_kg_m3', 'u(Z)' or 'uncertainty (%)'."""
    kind = "density" if "density" in values else "Z"
    for index, heading in enumerate(headings):
        match = re.fullmatch(
            r"(?:u|uncertainty|incertidumbre|incerteza|погрешность)(?![^\W_])(.*)", plain(as_text(heading))
        )
        if not match:
            continue
        named = _heading(re.sub(r"[()%]", " ", match[1]))
        if (named[0] if named else re.sub(r"[\W_]", "", match[1]) or kind) != kind:
            continue  # the uncertainty of something else
        numbers = np.array([read_number(row[index], mark, small=True) or np.nan for row in rows])
        unit = find_unit(kind, named[1]) if named and kind == "density" else None
        if "%" not in match[1]:
            if kind == "density" and unit is None:
                continue
            numbers = 100 * (to_si(numbers, *unit) if unit else numbers) / values[kind]
        if np.isfinite(numbers).any():
            return float(np.nanmedian(numbers))
    return None
