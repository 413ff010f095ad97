"""Finding the tables of measurements on a sheet. A column is known by its heading's word, or by its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from .labels import holds_value, is_nothing, is_summary, split_amount, substance_of, texts_of
from .numbers import Cell, as_text
from .sheet import HEAD, Sheet, points_to
from .units import find_unit, read_heading, says_gauge
from .words import means, mentions, without, words

KINDS = "temperature", "pressure", "density"


class Column(NamedTuple):
    kind: str
    unit: str
    doubt: int  # 0 if its heading is plain, 1 if it has a known word and unit, 2 if only the unit is known
    at: int = 0

    @property
    def rank(self) -> tuple[int, bool, bool]:
        """A sort key: the most surely identified column first, then density before Z, and mass before moles."""
        return self.doubt, self.kind == "Z", "mol" in self.unit


@dataclass(eq=False)
class Block:
    """The rows under one line of headings, by their numbers in the file."""

    where: str  # the file and the sheet
    line_word: str  # "row", or "column" if each measurement runs down the page
    line: int
    headings: list[str]
    units: list[str]  # the line under the headings, if it has no numbers
    sample: str  # as a title or the sheet's name gives it
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    gauge: bool = False  # a remark on the sheet says that its pressures are gauge

    def place(self, line: int | None = None) -> str:
        return f"{self.where}{self.line_word} {line or self.line}"

    def error(self, message: object, line: int | None = None) -> InputError:
        return InputError(f"{self.place(line)}: {message}")

    @cached_property
    def components(self) -> dict[str, int]:
        return {name: j for j, text in enumerate(self.headings) if (name := substance_of(text))}

    def owners(self) -> dict[int, str]:
        """The sample of each row that is no average. A blank name repeats the one above."""
        keys = [j for j, both in enumerate(pairwise([*self.headings, ""])) if _names_the_gas(*both)]
        owners, name = {}, self.sample
        for line, row in self.rows.items():
            if not any(is_summary(as_text(cell)) for cell in row[:3] if not holds_value(cell)):
                if keys and row[keys[0]] != "":
                    name = as_text(row[keys[0]])
                owners[line] = name
        return owners

    def columns(self, chosen: str | None) -> list[Column]:
        """The known columns, surest first. `chosen` is the only density or Z, if it is given."""
        found = []
        for j, (heading, cell) in enumerate(zip(self.headings, next(iter(self.rows.values()), self.units))):
            below = self.units[j] or split_amount(as_text(cell))[1]
            kind, unit, doubt, _ = column_of(heading, below)
            if chosen and kind not in KINDS[:2]:
                unit = unit or _unit_in(heading)[1] or below
                kind = "density" if kind == "density" or find_unit("density", unit) else "Z"
                kind, doubt = kind if points_to(chosen, j, [heading]) else "", 0
            found.append(Column(kind, unit, doubt, j))
        return sorted((c for c in found if c.kind), key=lambda c: c.rank)


def _names_the_gas(heading: str, following: str) -> bool:
    """Whether a heading stands over the gas's name. "Component" may instead head an analysis beside the table."""
    if means("component", heading) and column_of(following).kind:
        return True
    return mentions("sample", heading) and not without("sample,number", heading)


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
    if not kind and mentions("Z", heading) and not re.search(r"/", heading):
        return Column("Z", below, 1)
    if kind == "pressure" and mentions("gauge", heading) and find_unit(kind, f"{unit} gauge"):
        unit += " gauge"
    return Column(kind, unit, 1 if kind and mentions(kind, heading) else 2)


def blocks_of_sheet(sheet: Sheet, path: str | Path, several: bool) -> list[Block]:
    """The tables of measurements on a sheet, with a measurement in each row or else in each column."""
    where = f"{path}, sheet {sheet.name}, " if several else f"{path}, "
    title = sheet.name if several and _sample_in(sheet.name) else ""
    found = _blocks(sheet.rows, where, "row", title)
    found = found or _blocks(list(zip(*sheet.rows[:HEAD])), where, "column", title)
    gauge = says_gauge(sheet.rows)
    return [replace(block, gauge=gauge) for block in found]


def _sample_in(title: str) -> str:
    """The sample that "Sample: lean", "Gas B" or "Nitrogen" names. "Gas density at 300 K" names none."""
    if substance := substance_of(title):
        return substance
    rest, ends = without("sample,number", title).split(), words(title).split()
    if len(rest) not in (1, 2) or not (means("sample", ends[0]) or means("sample", ends[-1])):
        return ""
    is_isotherm = rest[0][0].isdigit() and find_unit("temperature", rest[-1])
    if is_isotherm or mentions("temperature,pressure,density,Z", " ".join(rest)):
        return ""
    return title.partition(":")[2].strip() or " ".join(rest)


def _is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, which may have a unit such as K or bar."""
    if holds_value(cell):
        return True
    unit = split_amount(as_text(cell))[1]
    return not unit.startswith("/") and any(find_unit(kind, unit) for kind in KINDS)


def _blocks(rows: Sequence[Sequence[Cell]], where: str, word: str, sample: str) -> list[Block]:
    """A new block begins at each line of headings, at each line of units, and at each sample's title."""
    blocks, columns = list[Block](), list[int]()
    for line, row in enumerate(rows, 1):
        if any(_is_number(row[j]) for j in columns):
            blocks[-1].rows[line] = list(row)
            continue
        texts, last = list(map(as_text, row)), blocks[-1] if blocks else None
        units = [j for j, text in enumerate(texts) if _is_state_unit(text)]
        if named := _headed_columns(texts):
            blocks.append(Block(where, word, line, texts, [""] * len(row), sample))
            columns = named
        elif last and not last.rows and _could_be_units(texts, columns):
            last.units = texts
        elif last and set(units) & set(columns):
            blocks.append(Block(where, word, line, last.headings, texts, sample))
        elif len(units) > 1 and not any(map(_is_number, row)):  # only the units are known
            blocks.append(
                Block(where, word, line, _headings_over(texts, rows[max(line - 2, 0)]), texts, sample)
            )
            columns = units
        elif title := _sample_in(" ".join(texts_of(row))):
            sample = title
            if last:
                blocks.append(Block(where, word, last.line, last.headings, last.units, sample))
    return [block for block in blocks if block.rows]


def _headings_over(units: list[str], above: Sequence[Cell]) -> list[str]:
    return [as_text(heading) or unit for heading, unit in zip(above, units)]


def _is_state_unit(text: str) -> bool:
    return bool(find_unit("temperature", text) or find_unit("pressure", text))


def _headed_columns(texts: list[str]) -> list[int]:
    """The known columns, if this line is one of headings: it has no numbers, and names two quantities."""
    kinds = {
        j: column_of(text).kind
        for j, text in enumerate(texts)
        if column_of(text).kind and not _is_state_unit(text)
    }
    return list(kinds) if len(set(kinds.values())) > 1 and not any(map(_is_number, texts)) else []


def _could_be_units(texts: list[str], columns: list[int]) -> bool:
    return len({texts[j] for j in columns if not is_nothing(texts[j])}) > 1
