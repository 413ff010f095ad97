"""A table, whichever way round it is: *fields* along a list of components, and *lines* of numbers for them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from . import labels, lumps
from .labels import Unit, loose_number
from .numbers import Cell, decimal_mark, is_plain
from .units import read_heading
from .words import mentions, pattern, words

Data = dict[str, dict[str, float]]  # each substance's molar mass and gravity


@dataclass(eq=False)
class Field:
    """One place along a list: a component, a heading, or something else such as a date."""

    index: int
    label: str
    place: str
    substance: str
    cells: list[Cell]  # what each line holds there
    valued: bool = True  # some line has a number there
    role: str = ""  # what becomes of its numbers, if anything
    lump: str = ""  # the lump or cut that its label speaks of
    adjoins: bool = False  # no gap or total parts it from the components
    is_inside: bool = False  # and it has components on both sides


@dataclass(eq=False)
class Line:
    """A row or column of numbers, with what its headings say. It may be a sample."""

    index: int
    units: dict[Field, Unit]
    place: str = ""
    headings: Sequence[str] = ()
    name: str = ""
    unit: Unit = Unit()  # as its own headings state it
    error: str = ""
    sources: Sequence[int] = ()  # other lines that give its name, or some of its amounts

    @property
    def heading(self) -> str:
        return " ".join(self.headings)

    @property
    def merit(self) -> tuple[object, ...]:
        """A sort key for the columns that give one sample in different units. The column that sorts first is read."""
        is_raw = not mentions("normalised", self.heading) or re.search(r"\b(un|non) ", words(self.heading))
        return self.unit.rank, -(self.unit.scale or 0), bool(is_raw)

    def is_same_sample(self, other: "Line") -> bool:
        """Whether two columns' headings differ in unit alone. A dry gas is not the wet one."""
        if self.merit == other.merit or labels.sample_key(self.headings) != labels.sample_key(other.headings):
            return False
        states = [set(pattern("state").findall(words(line.heading))) for line in (self, other)]
        return states[0] == states[1] or not all(states)


@dataclass(eq=False)
class Table:
    fields: list[Field]
    lines: list[Line]
    by_rows: bool = False  # each line is a row
    start: int = 0  # the sheet's row or column that the lines are counted from
    title: str = ""
    where: str = ""  # the sheet, if there are several
    workbook: bool = False
    gauge: bool = False  # a remark on the sheet says that its pressures are gauge

    def __post_init__(self) -> None:
        self.components = [f for f in self.fields if f.substance]
        self.mark = decimal_mark(f.cells[line.index] for line in self.lines[:1000] for f in self.components)
        self._mark_neighbours()
        self.roles: dict[str, list[Field]] = defaultdict(list)
        lump = None
        for f in self.fields:
            if not f.valued:  # "Heptanes plus" may head its own data
                lump = labels.lump_in(f.label)
            f.lump = labels.lump_in(f.label) or lump or ""
            f.role = f.role or _role(f)
            self.roles[f.role].append(f)
        self.data = _data_in_words(self.fields)
        self.groups = sorted(self.roles["group"], key=lambda f: lumps.breadth(f.substance))

    def _mark_neighbours(self) -> None:
        for fields in (self.fields, self.fields[::-1]):
            adjoins = False
            for f in fields:
                if f.substance:
                    adjoins = True
                elif not f.valued or labels.is_total(f.label):
                    adjoins = False
                f.adjoins |= adjoins
        for f in self.fields:
            f.is_inside = f.adjoins and self.components[0].index < f.index < self.components[-1].index


def _data_in_words(fields: list[Field]) -> Data:
    """The molar mass and gravity of a lump that are given in words, as in "C7+ (MW 165)", a remark or a footnote."""
    data: Data = {}
    for f in (f for f in fields if labels.is_lump(f.lump)):
        texts = (cell for cell in (f.label, *f.cells) if isinstance(cell, str) and not is_plain(cell))
        found = {datum for text in texts for datum in labels.DATUM.findall(text)}
        own = {"gravity" if name.lower() == "sg" else "molar mass": loose_number(x) for name, x in found}
        # Several values are several samples', and a light one is the whole gas's.
        if len(own) == len(found) and own.get("molar mass", 0) >= lumps.LIGHTEST:
            data[f.lump] = data.get(f.lump, {}) | own
    return data


def _role(f: Field) -> str:
    """What a label names, or "" if nothing.

    The roles are component, group, balance, total, datum (a property of a lump), temperature, pressure and unknown.
    """
    heading = read_heading(f.label)
    if f.substance:
        return "group" if labels.is_group(f.label) else "component"
    if mentions("balance", f.label) and not f.valued:
        return "balance"
    if not (f.valued or heading):
        return ""
    if labels.is_total(f.label):
        return "total"
    if f.lump and labels.lump_property(f.label):
        return "datum"
    if heading and heading[0] in ("temperature", "pressure"):
        return heading[0]
    is_metadata = not f.label or labels.is_metadata(f.label) and not labels.is_derived(f.label)
    return "" if labels.is_property(f.label) or is_metadata and not f.is_inside else "unknown"
