"""Which columns of a file's tables are samples?

A column is a sample if it sums to the whole, whatever its heading. One that does not is refused if it looks like a
sample. Every other number, and every remark, is listed in a note as not read.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..fluids.text.amounts import Choices, Data, Entry, Sum, add_datum, data_in_words, sums_to
from ..fluids.text.labels import (
    is_lump,
    loose_number,
    lump_in,
    lump_property,
    own_words,
    unit_of,
)
from ..fluids.text.lumps import LIGHTEST
from ..fluids.text.numbers import decimal_mark
from ..fluids.text.words import means, mentions, pattern
from . import headings
from .analysis import Analysis
from .columns import SOME, Column, Columns
from .grid import read_sheets
from .questions import Given, Questions
from .remarks import about_gauge
from .sheet import check_count, listed, points_to, texts_of
from .table import Row, Table, by_sample, check_alone, find_table
from .units import GAUGE_NOTE, read_heading, read_quantity

SIMPLE_LAYOUT = (
    "The simple layout is a heading such as 'component,mol %', and under it a line such as 'methane,90.5'"
    " for each component. --sheet and --column (sheet=, column=) point to the amounts."
)
# Outside these ranges, a column gives something else, such as each component's share of the gas's density.
PLAUSIBLE = {"molar mass": [(LIGHTEST, 1e3)], "gravity": [(0.6, 1.05), (600.0, 1050.0)]}


def read_file(path: str, choices: Choices, only: str | None, column: str | None) -> list[Analysis]:
    sheets, found = read_sheets(path, choices.identify, only), {}
    for sheet in sheets:
        table = find_table(sheet, choices, f"sheet {sheet.name}, " if len(sheets) > 1 else "")
        parts = by_sample(table) if table else []
        if own := [analysis for part in parts for analysis in Samples(part, choices, column).analyses()]:
            found[sheet] = own
    if not found:
        place = f" in column {column!r:.80}" if column else ""
        raise InputError(f"{path:.300} has no gas analysis{place} that can be read. {SIMPLE_LAYOUT}")
    check_count(sum(map(len, found.values())), "samples")
    idle = [
        f"Sheet {each.name} has no analysis, and was not read."
        for each in sheets
        if each.rows and each not in found
    ]
    stem = "".join(filter(str.isprintable, Path(path).stem))
    analyses, repeats = dict[str, Analysis](), Counter[str]()
    for sheet, own in found.items():
        for analysis in own:
            analysis.notes[:0] = sheet.notes + idle[:5]
            analysis.error = analysis.error and " ".join(
                [analysis.error, *sheet.notes]
            )  # such as of a hidden row
            analysis.name = name = f"{sheet.name if len(found) > 1 else ''} {analysis.name}".strip() or stem
            while analysis.name in analyses:
                repeats[name] += 1
                analysis.name = f"{name} ({repeats[name] + 1})"
            analyses[analysis.name] = analysis
    return list(analyses.values())


@dataclass(eq=False)
class Candidate:
    """A column that may be a sample."""

    column: Column
    added: Sum
    entries: dict[Row, Entry]  # of every row, component or not


class Samples:
    """The samples in one table."""

    def __init__(self, table: Table, choices: Choices, chosen: str | None) -> None:
        check_count(len(table.numeric), "samples")
        check_alone(table, choices)
        self.table, self.choices, self.columns = table, choices, Columns(table, chosen, choices.normalize)
        self.mark = decimal_mark(row.cells[k] for k in table.numeric[:SOME] for row in table.components)
        self.groups = groups = self.columns.groups()
        if is_pointed := chosen and not table.turned:
            groups = [[c] for group in groups for c in group if points_to(chosen or "", c.at, c.headings)]
        self.candidates = list(map(self._candidate, groups))
        self._add_up()
        self.samples = self.candidates if is_pointed else self._choose()

    def _candidate(self, group: list[Column]) -> Candidate:
        """A column of ppm beside one of % may give the traces, so each unit's entries are offered to the sum."""
        by_unit = {column.unit.rank: column for column in reversed(group)}
        each = [self.columns.entries(column) for column in group if by_unit[column.unit.rank] is column]
        amounts = [e for own in each for row, e in own.items() if row.substance]
        place = self.table.column_place(group[0].at)
        return Candidate(group[0], Sum(amounts, self.choices, self.mark, place, self.table.where), each[0])

    def _add_up(self) -> None:
        """One scale serves all of a file's rows, so that one with just "He 1.0" is not taken for pure helium."""
        sums = [c.added for c in self.candidates]
        whole = [s for s in sums if len(s.amounts) > 1 and (sums_to(s.bare, 1) or sums_to(s.bare, 100))]
        votes = Counter(s.bare > 1.5 for s in whole or sums if s.bare)
        for s in sums:
            s.add_up(votes[True] >= votes[False] if self.table.turned or len(s.amounts) < 2 else None)

    def _choose(self) -> list[Candidate]:
        if self.table.turned and len(self.table.components) == 1 and self.candidates[1:]:
            return []  # a lone column under a gas's name gives its purity, its recovery or the like
        summing = [c for c in self.candidates if c.added.sums]
        good = {c for c in summing if not _is_worked_out(c)} or {c for c in summing if not c.added.flow}
        has_units = any(c.column.unit for c in self.candidates)
        kept = [c for c in self.candidates if c in good or self._has_a_wrong_sum(c, has_units)]
        # If nothing is a sample, the first column is refused with its sum. A workbook may have a sheet of constants.
        rest = [c for c in self.candidates if not any(map(headings.is_property, c.column.headings))]
        return kept or ([] if self.table.where and rest != self.candidates else (rest or self.candidates)[:1])

    def _has_a_wrong_sum(self, c: Candidate, has_units: bool) -> bool:
        """Whether a column that does not sum looks like a sample, so that it must be refused and not passed over."""
        column, s = c.column, c.added
        is_near, is_property = 0.5 < s.total < 1.5, any(map(headings.is_property, column.headings))
        if s.sums or any(map(headings.is_summary, column.headings)) or means("metadata", column.name):
            return False
        if self.table.turned:
            is_other = is_property or mentions("total", column.name)
            return not column.name.startswith("# ") and (0.75 < s.total < 1.25 or not is_other)
        if (
            is_property
            or column.unit.basis == "other"
            or means("number,time,temperature,pressure", column.name)
        ):
            return False
        is_named = column.unit.basis or mentions("name,origin", column.name) or len(column.name) == 1
        is_like = is_near or column.headings and (s.fault or self.choices.normalize)
        return bool(is_named or is_like) and (bool(column.unit) or not has_units)

    def analyses(self) -> list[Analysis]:
        table, columns, found = self.table, self.columns, []
        roles, is_alone = dict(_roles(table, columns.heads)), len(self.samples) == 1
        questions, gauge = Questions(table, columns, is_alone), about_gauge(columns.remarks)
        lumps = [row for row in table.components if is_lump(row.substance)]
        texts = [row.label if table.turned else " ".join(row.cells[:20]) for row in lumps]
        in_words, samples = data_in_words(texts + columns.remarks), set(self.samples)
        properties = [
            c for c in self.candidates if c not in samples and any(map(lump_property, c.column.headings))
        ]
        places = list(self._not_read(roles, properties if lumps else []))
        for c in self.samples:
            given: Given = {}
            for row in filter(c.entries.__contains__, roles):
                given.setdefault(roles[row], []).append((row, c.entries[row]))
            c.added.fault = next(questions.about(c.added, c.column, c.entries, given), None)
            own = c.column.name or ("" if is_alone or not c.column.key else " ".join(c.column.headings))
            name = " ".join(texts_of([table.name, "" if table.name and is_alone else own]))
            data = _lump_data(c, properties[:50], in_words, given)
            analysis = Analysis.of(name or ("" if is_alone else c.added.place), c.added, data)
            if not (self.choices.basis or any(e.unit.basis for e in c.added.amounts)):
                heading = "" if table.turned else " ".join(c.column.headings)[:80]
                source = f"The heading {heading!r}" if heading else "The file"
                analysis.notes.insert(0, f"{source} gives no basis; the amounts are taken as by mole.")
            analysis.notes[:0] = [f"Not read as amounts: {listed(places)}."] if places else []
            analysis.T = self._condition("temperature", c, given, gauge, analysis)
            analysis.P = self._condition("pressure", c, given, gauge, analysis)
            found.append(analysis)
        return found

    def _condition(
        self, kind: str, c: Candidate, given: Given, gauge: str, analysis: Analysis
    ) -> float | None:
        """The sample's own temperature or pressure. One that cannot be read does not spoil the gas."""
        if kind not in given:
            return None
        (row, e), *others = given[kind]
        beside = [row.cells[j] for j in self.columns.units_beside(c.column.at) if not unit_of(row.cells[j])]
        try:
            if others:
                raise InputError(f"{others[0][1].place} gives the {kind} too; keep one.")
            value, unit = read_quantity(
                kind, e.text, e.label, self.mark, next(filter(None, beside), ""), gauge
            )
        except InputError as error:
            analysis.point_notes.append(str(c.added.error(error, e)))
            return None
        analysis.point_units[kind] = unit
        analysis.point_notes += [GAUGE_NOTE] if unit.gauge else []
        return value

    def _not_read(self, roles: dict[Row, str], properties: list[Candidate]) -> Iterator[str]:
        """Where the numbers and the remarks lie that no sample has used."""
        table, substances = self.table, {row.substance for row in self.table.components}
        used = {c.added.place for c in self.samples + properties} | {
            e.column for c in self.samples for e in c.added.amounts
        }
        for column in (column for group in self.groups for column in group):
            if (place := table.column_place(column.at)) not in used:
                yield f"{place} ({' '.join(column.headings):.80})".removesuffix(" ()")
        for k in [] if table.turned else self.columns.others:
            if any(re.match(r"[~≈<>]? ?\d", row.cells[k]) for row in table.components):
                yield table.column_place(k)
        for c in self.samples[:1]:  # components that are given again, in a unit that is not read
            read = {e.substance: e.place for e in c.added.amounts}
            for e in c.entries.values():
                if read.get(e.substance, e.place) != e.place and e not in c.added.amounts:
                    yield f"{e.place} ({e.label:.80})"
        for row, role in roles.items():
            if role not in ("temperature", "pressure", "total", *substances):
                yield f"{table.row_place(row)} ({row.label:.80})".removesuffix(" ()")
        for remark in self.columns.remarks:
            if own_words(remark) and not headings.is_corner(remark):
                yield f"{remark!r:.80}"


def _is_worked_out(c: Candidate) -> bool:
    """Whether a column with a right sum only follows from the others, as "Area %" and "Average" do."""
    texts, s = c.column.headings, c.added
    if s.flow:  # any numbers would sum
        is_property = not c.column.unit.flow and any(map(headings.is_property, texts))
        return is_property or any(map(headings.is_summary, texts)) or not texts and len(s.amounts) < 2
    is_loose = any(map(headings.is_summary, texts)) and abs(s.total - 1) > 2e-3  # as minima and maxima are
    is_mean = any(headings.is_average(text) and pattern("average").match(own_words(text)) for text in texts)
    return is_loose or is_mean or any(map(headings.is_only_a_property, texts))


def _roles(table: Table, heads: list[Row]) -> Iterator[tuple[Row, str]]:
    """What each row that is no component gives: T, P, a total, data of the lump named, or "unknown"."""
    lump = None
    for row in table.rows:
        lump = lump if row.valued else lump_in(row.label)  # "Heptanes plus" may head its own data
        quantity = (read_heading(row.label) or ("", ""))[0]
        if quantity in ("temperature", "pressure"):
            yield row, quantity
        elif row.substance or not row.valued or row in heads:
            continue
        elif headings.is_total(row.label):
            yield row, "total"
        else:
            yield row, lump_property(row.label) and (lump_in(row.label) or lump) or "unknown"


def _lump_data(c: Candidate, properties: list[Candidate], in_words: Data, given: Given) -> Data:
    """The lumps' molar masses and gravities: from columns of them, from words, and from rows such as "C7+ MW"."""
    data: Data = {}
    at = c.column.at
    for other in sorted(
        properties, key=lambda o: (o.column.at > at, -abs(o.column.at - at))
    ):  # the next is best
        kind = next(filter(None, map(lump_property, other.column.headings)))
        for e in other.entries.values():
            if any(low <= loose_number(e.text) <= high for low, high in PLAUSIBLE[kind]):
                add_datum(data, e.substance, kind, loose_number(e.text))
    data |= in_words
    for lump in given.keys() - {"temperature", "pressure", "total", "unknown"}:
        for _, e in given[lump]:
            try:
                add_datum(data, lump, e.label, c.added.number(e))
            except InputError as error:
                c.added.fault = c.added.fault or error
    return data
