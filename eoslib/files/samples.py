"""The analyses in a file: each table's samples, with their names, their lumps' data and their own T and P.

Every other number, and every remark, is listed in a note as not read.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from ..errors import InputError
from ..fluids.text.amounts import Choices, Sum, sums_to
from ..fluids.text.cells import own_words, unit_of
from ..fluids.text.labels import is_lump
from . import headings
from .analysis import Analysis
from .columns import Column, Columns
from .grid import read_sheets
from .long_list import by_sample
from .lump_data import LumpData
from .one_table import check_alone
from .questions import Questions
from .remarks import about_gauge
from .sample_columns import choose_samples
from .sheet import MAX_RECORDS, Sheet, check_limit, listed, points_to, texts_of
from .table import Row, Table, check_commas, find_table
from .units import GAUGE_NOTE, read_heading, read_quantity


def read_file(path: str, choices: Choices, only: str | None, column: str | None) -> list[Analysis]:
    sheets, found = read_sheets(path, choices.identify, only), list[tuple[Sheet, Analysis]]()
    for sheet in sheets:
        if table := find_table(sheet, f"sheet {sheet.name}, " if len(sheets) > 1 else "", choices.identify):
            check_commas(table)
            for name, part in by_sample(table).items():
                found += [(sheet, analysis) for analysis in Samples(part, choices, column).analyses(name)]
    if not found:
        place = f" in column {column!r:.80}" if column else ""
        raise InputError(
            f"{path:.300} has no gas analysis{place} that can be read. The simple layout is a heading such as"
            " 'component,mol %', and under it a line such as 'methane,90.5' for each component. --sheet and"
            " --column (sheet=, column=) point to the amounts."
        )
    check_limit(len(found), MAX_RECORDS, "samples")
    return _named(found, sheets, path)


def _named(found: list[tuple[Sheet, Analysis]], sheets: list[Sheet], path: str) -> list[Analysis]:
    """Give each analysis its sheet's notes, and a name that no other has."""
    used, stem = dict(found), "".join(filter(str.isprintable, Path(path).stem))
    idle = [
        f"Sheet {each.name} has no analysis, and was not read."
        for each in sheets
        if each.rows and each not in used
    ]
    analyses, repeats = dict[str, Analysis](), Counter[str]()
    for sheet, analysis in found:
        analysis.notes[:0] = sheet.notes + idle[:5]
        # A note, such as that a row is hidden, may explain the error.
        analysis.error = analysis.error and " ".join([analysis.error, *sheet.notes])
        analysis.name = name = f"{sheet.name if len(used) > 1 else ''} {analysis.name}".strip() or stem
        while analysis.name in analyses:
            repeats[name] += 1
            analysis.name = f"{name} ({repeats[name] + 1})"
        analyses[analysis.name] = analysis
    return list(analyses.values())


class Samples:
    """The samples in one table. The user may have `chosen` a column."""

    def __init__(self, table: Table, choices: Choices, chosen: str | None) -> None:
        check_limit(len(table.numeric), MAX_RECORDS, "samples")
        check_alone(table, choices.identify)
        self.table, self.columns = table, Columns(table, chosen, choices.normalize)
        self.conditions = {
            kind: [row for row in table.rows if read_heading(row.label)[0] == kind]
            for kind in ("temperature", "pressure")
        }
        groups = self.columns.groups()
        if is_pointed := chosen and not table.turned:
            groups = [[c] for c in self.columns.all if points_to(str(chosen), c.at, c.headings)]
        self.sums = {group[0]: self._sum(group, choices) for group in groups}
        self._add_up()
        self.samples = list(self.sums) if is_pointed else choose_samples(table, self.sums)

    def _sum(self, group: list[Column], choices: Choices) -> Sum:
        """A column of ppm beside one of % may give the traces, so the best column in each unit is offered."""
        best = [next(alike) for _, alike in groupby(group, key=lambda column: column.unit.rank)]
        amounts = [e for column in best for e in column.entries.values() if e.substance]
        return Sum(
            amounts, choices, self.columns.mark, self.table.column_place(group[0].at), self.table.where
        )

    def _add_up(self) -> None:
        """One scale serves all of a file's rows, so that one with just "He 1.0" is not taken for pure helium."""
        sums = self.sums.values()
        whole = [s for s in sums if len(s.amounts) > 1 and (sums_to(s.bare, 1) or sums_to(s.bare, 100))]
        votes = Counter(s.bare > 1.5 for s in whole or sums if s.bare)
        for s in sums:
            s.add_up(votes[True] >= votes[False] if self.table.turned or len(s.amounts) < 2 else s.bare > 1.5)

    def analyses(self, known_name: str) -> Iterator[Analysis]:
        table, columns, is_alone = self.table, self.columns, len(self.samples) == 1
        taken = {*columns.heads, *self.conditions["temperature"], *self.conditions["pressure"]}
        others = [row for row in table.rows if row.valued and not row.meaning and row not in taken]
        lump_data = LumpData(columns, set(self.samples))
        questions = Questions(columns, [row for row in others if row not in lump_data.rows], is_alone)
        gauge, unread = about_gauge(columns.remarks), listed(list(self._not_read(others, lump_data)))
        for column in self.samples:
            s = self.sums[column]
            s.fault = s.fault or next(questions.about(s, column.entries), None)
            own = column.name or ("" if is_alone or not column.key else " ".join(column.headings))
            name = known_name if is_alone and known_name else " ".join(texts_of([known_name, own]))
            analysis = Analysis.of(name or ("" if is_alone else s.place), s, lump_data.of(column, s))
            if not (s.choices.basis or any(e.unit.basis for e in s.amounts)):
                heading = "" if table.turned else " ".join(column.headings)[:80]
                source = f"The heading {heading!r}" if heading else "The file"
                analysis.notes.insert(0, f"{source} gives no basis; the amounts are taken as by mole.")
            analysis.notes[:0] = [f"Not read as amounts: {unread}."] if unread else []
            analysis.T, analysis.P = (
                self._condition(kind, column, gauge, analysis) for kind in self.conditions
            )
            yield analysis

    def _condition(self, kind: str, column: Column, gauge: str, analysis: Analysis) -> float | None:
        """The sample's own temperature or pressure. One that cannot be read does not spoil the gas."""
        if not (rows := [row for row in self.conditions[kind] if row in column.entries]):
            return None
        row, k = rows[0], column.at
        beside = [row.cells[j] for j in self.columns.units_beside(k) if not unit_of(row.cells[j])]
        unit = next(filter(None, beside), read_heading(row.label)[1])
        try:
            if rows[1:]:
                raise InputError(f"{self.table.row_place(rows[1])} gives the {kind} too; keep one.")
            value, found = read_quantity(kind, row.cells[k], unit, row.label, self.columns.mark, gauge)
        except InputError as error:
            analysis.point_notes.append(str(self.table.error(error, k, row)))
            return None
        analysis.point_units[kind] = found
        analysis.point_notes += [GAUGE_NOTE] if found.gauge else []
        return value

    def _not_read(self, others: list[Row], lump_data: LumpData) -> Iterator[str]:
        """Where the numbers and the remarks lie that no sample has used."""
        table, sums = self.table, [self.sums[column] for column in self.samples]
        used = {s.place for s in sums} | {e.column for s in sums for e in s.amounts}
        read = {e.substance: e.place for s in sums[:1] for e in s.amounts}
        substances = {row.meaning for row in table.known}
        properties = lump_data.properties if any(map(is_lump, substances)) else []
        for column in self.columns.all:
            if (place := table.column_place(column.at)) not in used and column not in properties:
                yield f"{place} ({' '.join(column.headings):.80})".removesuffix(" ()")
        for k in [] if table.turned else self.columns.others:
            if any(re.match(r"[~≈<>]? ?\d", row.cells[k]) for row in table.known):
                yield table.column_place(k)
        repeats = [row for row in table.known if read.get(row.meaning) not in (None, table.row_place(row))]
        for row in repeats + others:
            if not (headings.is_total(row.label) or lump_data.rows.get(row) in substances):
                yield f"{table.row_place(row)} ({row.label:.80})".removesuffix(" ()")
        for remark in self.columns.remarks:
            if own_words(remark) and not headings.is_corner(remark):
                yield f"{remark!r:.80}"
