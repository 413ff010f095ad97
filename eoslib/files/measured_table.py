"""What does a sheet's table of measurements say?

Its heading is the first line that names two of T, P and density or Z, by word or by unit. The lines of numbers under
it are the measurements. A second table, or a column that may part two gases, is refused.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, option
from ..fluids.ideal_gas import R
from ..fluids.text.amounts import sums_to
from ..fluids.text.labels import holds_value, is_nothing, loose_number, split_amount, substance_of, unit_of
from ..fluids.text.numbers import decimal_mark
from ..fluids.text.words import means, mentions, pattern, without, words
from .headings import is_summary
from .remarks import about_gauge, stated_unit
from .sheet import COMMAS, HEAD, Sheet, listed, points_to, texts_of
from .units import GAUGE_NOTE, find_unit, read_heading, read_quantity, to_si

KINDS = "temperature", "pressure", "density"
DENSEST = 2e5  # mol/m³: several times liquid water's
REMEDY = "Use headings with known units, such as 'T (K)', 'P (bar)', and 'density (kg/m3)' or 'Z'."
Point = dict[str, float]  # one row in SI: T, P, density or Z, any components, and the uncertainty in %


class Column(NamedTuple):
    kind: str
    unit: str
    doubt: int  # 0 if its heading is plain, 1 if it has a known word and unit, 2 if only the unit is known
    at: int = 0

    @property
    def rank(self) -> tuple[int, bool, bool, bool]:
        """The surest column first; then density before Z, mass before moles, and absolute before gauge."""
        return (
            self.doubt,
            self.kind == "Z",
            "mol" in self.unit,
            (find_unit("pressure", self.unit) or ("", False))[1],
        )


def _unit_in(heading: str) -> tuple[str, str]:
    """The quantity that the unit at the end of a heading measures, and that unit."""
    parts = re.split(r"[ _,(\[/]+", heading[:100])
    for unit, kind in product([" ".join(parts[-n:]) for n in (4, 3, 2, 1)], KINDS):
        if find_unit(kind, unit) and (len(unit) > 1 or mentions(kind, heading) or heading[-2:-1] in "/_"):
            return kind, unit
    return "", ""


@lru_cache(maxsize=4096)
def column_of(heading: str, below: str = "") -> Column:
    """What a column holds, by its heading and by any unit below that."""
    if named := read_heading(heading):
        kind, unit = named[0], below if find_unit(named[0], below) or not named[1] else ""
        return Column(kind, unit or named[1], 3 if kind == "density" and not (unit or named[1]) else 0)
    if not heading or mentions("not measured", heading) or substance_of(heading):
        return Column("", "", 0)
    kind, unit = _unit_in(f"{heading} ({below})" if below else heading)
    if not kind and mentions("Z", heading) and "/" not in heading:
        return Column("Z", below, 1)
    if kind == "pressure" and mentions("gauge,gauge remark", heading) and find_unit(kind, f"{unit} gauge"):
        unit += " gauge"
    return Column(kind, unit, 1 if kind and mentions(kind, heading) else 2)


def _is_number(cell: str) -> bool:
    """Whether a cell holds a number, which may have a unit such as K or bar."""
    if holds_value(cell):
        return True
    unit = split_amount(cell)[1]
    return not unit.startswith("/") and any(find_unit(kind, unit) for kind in KINDS)


def _is_heading(row: Sequence[str]) -> bool:
    return not any(map(_is_number, row)) and len({column_of(text).kind for text in row} - {""}) > 1


def find_table(sheet: Sheet, path: str | Path, several: bool, chosen: str | None) -> "MeasuredTable | None":
    """The sheet's table, with a measurement in each row or else in each column."""
    for word in ("row", "column"):
        rows: Sequence[Sequence[str]] = sheet.rows if word == "row" else list(zip(*sheet.rows[:HEAD]))
        if (top := next((k for k, row in enumerate(rows) if _is_heading(row)), None)) is not None:
            where = f"{path}, sheet {sheet.name}, {word}" if several else f"{path}, {word}"
            if (table := MeasuredTable(sheet, rows, top, where, chosen)).rows:
                return table
    return None


class MeasuredTable:
    """The lines of numbers under one line of headings, by their numbers in the file."""

    def __init__(
        self, sheet: Sheet, rows: Sequence[Sequence[str]], top: int, where: str, chosen: str | None
    ) -> None:
        self.sheet, self.where, self.line = sheet, where, top + 1
        self.headings, self.units = list(rows[top]), [""] * len(rows[top])
        at = [j for j, text in enumerate(self.headings) if column_of(text).kind]
        if top and any(find_unit("pressure", text) for text in self.headings):  # only the units are known
            self.headings, self.units = (
                [above or unit for above, unit in zip(rows[top - 1], rows[top])],
                self.headings,
            )
        self.rows: dict[int, list[str]] = {}
        outside = dict(enumerate(rows[:top], 1))
        for line, row in enumerate(rows[top + 1 :], top + 2):
            cells = [row[j] for j in at]
            is_title = not (_is_number(cells[0]) or is_nothing(cells[0]) or all(cells))  # as "Gas, 2" is
            if any(map(_is_number, cells)) and not is_title:
                if not any(is_summary(cell) for cell in row[:3] if not holds_value(cell)):
                    self.rows[line] = list(row)
            elif (
                not (self.rows or any(self.units)) and len({row[j] for j in at if not is_nothing(row[j])}) > 1
            ):
                self.units = list(row)
            elif any(row) and list(row) not in (self.headings, self.units):
                outside[line] = row
        self._check_alone(outside, at)
        self.remarks = [" ".join(texts_of(row)) for row in outside.values() if any(row)]
        self.known = self._known(chosen)
        self.components = {name: j for j, text in enumerate(self.headings) if (name := substance_of(text))}
        self.keys = [j for j, both in enumerate(pairwise([*self.headings, ""])) if _names_the_gas(*both)]

    def place(self, line: int | None = None) -> str:
        return f"{self.where} {line or self.line}"

    def error(self, message: object, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    def _check_alone(self, outside: dict[int, Sequence[str]], at: list[int]) -> None:
        """Words between the measurements may bring other units or another gas. "T = 300 K" does neither."""
        first, last = min(self.rows, default=0), max(self.rows, default=0)
        for line, row in outside.items():
            text = " ".join(
                texts_of(cell for j, cell in enumerate(row) if not is_nothing(cell) and j <= max(at))
            )
            is_isotherm = re.fullmatch(r"(?i)(isotherm|t|temp\w*)?[ :=]*-?[\d.,]+ ?°?[kcf]", text)
            if first < line < last and text and not (is_isotherm or is_summary(text) or text.startswith("#")):
                raise self.error(
                    f"{text!r:.80} may begin a second table, or another gas. Delete it, and make one table with a"
                    " column headed 'sample' if there are several gases; or give each table its own sheet.",
                    line,
                )

    def _known(self, chosen: str | None) -> list[Column]:
        """The known columns, surest first. `chosen` is the only density or Z, if it is given."""
        found = []
        for j, (heading, cell) in enumerate(zip(self.headings, next(iter(self.rows.values()), self.units))):
            below = self.units[j] or split_amount(cell)[1]
            kind, unit, doubt, _ = column_of(heading, below)
            if chosen and kind not in KINDS[:2]:
                unit = unit or _unit_in(heading)[1] or below
                kind = "density" if kind == "density" or find_unit("density", unit) else "Z"
                kind, doubt = kind if points_to(chosen, j, [heading]) else "", 0
            found.append(Column(kind, unit, doubt, j))
        return sorted((c for c in found if c.kind), key=lambda c: c.rank)

    def owners(self) -> dict[int, str]:
        """The sample of each row. A blank name repeats the one above; a sheet's name such as "300 K" is none."""
        name, owners = self.sheet.name, {}
        is_a_gas = substance_of(name) or mentions("sample,origin", name) and not mentions("series", name)
        name = name if is_a_gas and not mentions("temperature,pressure,density,Z", name) else ""
        titles = [
            text.partition(":")[2].strip() or text.partition(" ")[2]
            for text in self.remarks
            if means("name", text.split()[0])
        ]
        name = next(iter(titles), name)
        for line, row in self.rows.items():
            owners[line] = name = row[self.keys[0]] or name if self.keys else name
        return owners

    def gas_in(self, line: int) -> tuple[float, ...]:
        return tuple(loose_number(self.rows[line][j]) for j in self.components.values())

    def _columns(self, notes: list[str]) -> Iterator[Column]:
        """The columns of the temperature, of the pressure, and of the density or else of Z."""
        for needed in (["temperature"], ["pressure"], ["density", "Z"]):
            if not (fitting := [c for c in self.known if c.kind in needed]):
                lack = f"a column of {' or '.join(needed)}"
                other = f" Or point to it with {option('column')} (column=)." if len(needed) > 1 else ""
                raise self.error(f"this is no table of measurements without {lack}. {REMEDY}{other}")
            best, heading = fitting[0], self.headings[fitting[0].at]
            if any(c.rank == best.rank for c in fitting[1:]):
                remedy = (
                    f"point to it with {option('column')}"
                    if len(needed) > 1
                    else "put one table under the other"
                )
                raise self.error(f"there are two columns of {best.kind}; keep one, or {remedy}.")
            if best.kind == "Z" and not find_unit("Z", best.unit):
                raise self.error(f"{heading!r} is in {best.unit}, so it is not Z, which has no unit.")
            if best.doubt or len(fitting) > 1:
                notes.append(f"The {best.kind} is read from the column headed {heading!r:.80}.")
            yield best

    def _check_one_gas(self, width: int) -> None:
        """Refuse an unknown column whose values fall into groups, or which gives a fraction of something."""
        for j in set(range(width)) - {c.at for c in self.known} - {*self.keys, *self.components.values()}:
            heading, values = self.headings[j], {row[j] for row in self.rows.values()} - {""}
            is_harmless = mentions(
                "series,number,time,metadata,not measured,temperature,pressure,density,Z", heading
            )
            is_fraction = (
                re.fullmatch(r"[xyw] ?\d?", words(heading))
                or unit_of(heading).basis
                and unit_of(heading).scale
            )
            is_analysis = means("component", heading) or j and means("component", self.headings[j - 1])
            if (
                len(values) > 1
                and not (is_harmless or is_analysis or mentions("property", heading))
                and (is_fraction or heading and 2 * len(values) <= len(self.rows))
            ):
                raise self.error(
                    f"the column headed {heading!r:.80} may part different gases. Head it with its component, as in"
                    " 'x_CO2', or with 'sample'; or delete it if all the rows are of one gas."
                )

    def _scales(self) -> dict[str, float]:
        """What makes each column of composition a mole fraction. A column has one unit."""
        first, stated = next(iter(self.rows.values())), stated_unit(self.remarks)
        units = {
            name: unit_of(f"{self.headings[j]} {self.units[j]} {split_amount(first[j])[1]}") | stated
            for name, j in self.components.items()
        }
        largest = max(
            sum(x for x, unit in zip(self.gas_in(line), units.values()) if not unit.scale)
            for line in self.rows
        )
        for name, unit in units.items():
            heading = self.headings[self.components[name]]
            is_clear = (
                unit.scale
                or largest > 1.02
                or largest == 0
                or sums_to(largest, 1)
                or re.match(r"[xyz]\b", words(heading))
            )
            if unit.basis in ("mass", "unclear", "other") or not is_clear:
                raise self.error(
                    f"give the column headed {heading!r:.80} by mole, and head it with 'mol %' or 'mole fraction'."
                )
        return {name: unit.scale or (0.01 if largest > 1.02 else 1) for name, unit in units.items()}

    def _complete_rows(self, columns: list[Column], notes: list[str]) -> dict[int, list[str]]:
        for c in columns[:2]:
            if _fill_down(list(self.rows.values()), c.at):
                notes.append(f"A {c.kind} that is given once is taken to hold for the rows under it.")
        rows = {
            line: row for line, row in self.rows.items() if not any(is_nothing(row[c.at]) for c in columns)
        }
        if not rows:
            raise self.error("there is no complete measurement under these headings.")
        if blank := sorted(self.rows.keys() - rows):
            place = f"{self.where.split()[-1]} {blank[0]}"
            notes.append(f"{len(blank)} measurements with a blank cell were left out, from {place} on.")
        return rows

    def points(self, notes: list[str]) -> Iterator[tuple[int, Point]]:
        columns = list(self._columns(notes))
        rows, measured = self._complete_rows(columns, notes), columns[2].kind
        width = max(j for j, text in enumerate(self.headings) if text) + 1
        self._check_one_gas(width)
        mark = decimal_mark(cell for row in list(rows.values())[:1000] for cell in row)
        uncertainty, scales = self._uncertainty_column(measured), self._scales()
        gauge = about_gauge(self.remarks + self._comments())
        if self.remarks:
            notes.append(
                f"Not read as measurements: {listed([f'{text!r:.80}' for text in self.remarks], 5)}."
            )
        for line, row in rows.items():
            if not self.sheet.workbook and any(map(holds_value, row[width:])):
                raise self.error(f"more cells than headings. {COMMAS}", line)
            try:
                cells = [
                    read_quantity(c.kind, row[c.at], self.headings[c.at], mark, c.unit, gauge)
                    for c in columns
                ]
            except InputError as error:
                raise self.error(error, line) from None
            (T, _), (P, pressure_unit), (value, unit) = cells
            if pressure_unit.gauge and GAUGE_NOTE not in notes:
                notes.append(GAUGE_NOTE)
            if measured == "Z" and P / (value * R * T) > DENSEST:
                raise self.error("no fluid has so small a Z here; is this a compressibility in 1/psi?", line)
            point = {"T": T, "P": P} | {name: x * scales[name] for name, x in zip(scales, self.gas_in(line))}
            point |= {"Z": P / (value * R * T)} if unit.name.startswith("mol") else {measured: value}
            u = loose_number(row[uncertainty.at]) if uncertainty else 0
            if uncertainty and uncertainty.unit != "%":
                u = 100 * to_si(u, uncertainty.unit) / value
            yield line, point | {"uncertainty": u}

    def _comments(self) -> list[str]:
        """The words in the other columns, and any heading over an empty one."""
        others = set(range(len(self.headings))) - {c.at for c in self.known}
        texts = {
            j: texts_of(row[j] for row in self.rows.values()) or [self.headings[j]] for j in sorted(others)
        }
        return [text for column in texts.values() for text in column if text[:1].isalpha()]

    def _uncertainty_column(self, kind: str) -> Column | None:
        """A column such as 'U_rho_kg_m3', 'u(Z)' or 'uncertainty (%)'."""
        for j, heading in enumerate(self.headings):
            rest = without("uncertainty,percent", heading)
            of, unit = read_heading(rest) or (rest or kind, "")
            found = ("%", False) if "%" in heading else find_unit(kind, unit)
            if pattern("uncertainty").match(words(heading)) and of == kind and found:
                return Column(kind, found[0], 0, j)
        return None


def _names_the_gas(heading: str, following: str) -> bool:
    """Whether a heading stands over the gas's name. "Component" may instead head an analysis beside the table."""
    if means("component", heading) and column_of(following).kind:
        return True
    return mentions("sample", heading) and not without("sample,number", heading)


def _fill_down(rows: list[list[str]], j: int) -> bool:
    """Fill a column that gives each value once, at the head of its rows. A stray blank stays blank."""
    given = [row[j] for row in rows if row[j]]
    if len(rows) < 2 * len(given) or not given or not rows[0][j] or any(a == b for a, b in pairwise(given)):
        return False
    for above, row in pairwise(rows):
        row[j] = row[j] or above[j]
    return True
