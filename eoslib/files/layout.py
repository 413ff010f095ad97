"""Finding the lists of components on a sheet, and the lines of numbers that run along each.

A line is a row or a column, whichever way the components run, so one routine serves a sheet and its transpose.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .fields import Field, Line, Table
from .headings import heading_unit, name_in
from .labels import (
    Identify,
    Unit,
    has_chemical_ending,
    holds_value,
    is_nothing,
    is_unit,
    substances,
    texts_of,
    unit_of,
)
from .numbers import Cell, as_text
from .sheet import Sheet, check_count, letter
from .side_tables import side_columns

SCAN = 500  # cells of a line in which names are looked for


@dataclass
class Stretch:
    """A stretch of a list, with the unit that its titles state, and each line's headings."""

    fields: list[Field]
    unit: Unit
    headings: dict[int, list[str]]
    title: str = ""


@dataclass
class Listing:
    """A list of components, with its own part of the sheet. Its lines are counted from `start`."""

    by_rows: bool
    identify: Identify
    start: int = 0
    lines: list[Sequence[Cell]] = field(default_factory=list)
    named: dict[int, str] = field(default_factory=dict)  # the components, by their places
    naming: list[int] = field(default_factory=list)  # the line of names, and any of formulas beside it
    numeric: list[int] = field(default_factory=list)

    def names_in(self, line: Sequence[Cell], least: int) -> dict[int, str]:
        """The components that a line names, if they are enough for a list, or stand beside this one's."""
        found = {p: name for p, name in enumerate(substances(line[:SCAN], self.identify)) if name}
        is_beside = len(found) == 1 and found.keys() & self.named
        return found if len(set(found.values())) >= least or is_beside else {}

    def take_names(self, found: dict[int, str], line: Sequence[Cell]) -> None:
        """Take in a second line of names that comes before any numbers. It gives formulas, or names the samples."""
        shared = found.keys() & self.named
        agreeing = [p for p in shared if self.identify(f"{self.lines[self.naming[0]][p]} {line[p]}")]
        if 2 * len(agreeing) >= len(shared) and (shared or not self.by_rows):
            self.naming.append(len(self.lines))
            self.named |= found
        elif self.by_rows or len(set(found.values())) > len(set(self.named.values())):
            self.naming, self.named = [len(self.lines)], found

    def hand_over(self) -> "Listing":
        """Start the next list. It takes over the lines that follow the first blank one after this list's numbers."""
        last = self.numeric[-1] + 1
        blanks = (k for k in range(last, len(self.lines)) if not texts_of(self.lines[k]))
        end = next(blanks, last if self.by_rows else len(self.lines))
        self.lines, rest = self.lines[:end], self.lines[end:]
        return Listing(self.by_rows, self.identify, self.start + end, rest)

    def clear_side_tables(self) -> None:
        for k in set(side_columns(self.lines, self.named, self.naming, self.numeric[0])):
            self.lines[k] = [""] * len(self.lines[k])
            self.numeric = [j for j in self.numeric if j != k]

    @cached_property
    def fields(self) -> list[Field]:
        names = zip(*(substances(self.lines[k], self.identify) for k in self.naming))
        return [self._field(p, *both) for p, both in enumerate(zip(zip(*self.lines), names))]

    def _field(self, p: int, cells: Sequence[Cell], names: Sequence[str]) -> Field:
        texts = [as_text(cells[k]) for k in self.naming]
        # A second name must agree: C6H14 beside "2,2-dimethylbutane" is not n-hexane.
        said = {name or text: text for text, name in zip(texts, names) if name or has_chemical_ending(text)}
        label = " ".join(said.values()) or next(filter(None, texts), "")
        substance = (self.identify(label) or "") if len(said) > 1 else max(names)
        valued, first = any(holds_value(cells[k]) for k in self.numeric), as_text(cells[self.numeric[0]])
        if not valued and (first == label or is_unit(first)):  # a title or a heading, such as "Air"
            substance = ""
        return Field(p, label, _place(p, not self.by_rows), substance, list(cells), valued)

    @property
    def worded(self) -> list[int]:
        """The lines that have neither the names nor amounts."""
        return sorted(set(range(len(self.lines))) - {*self.naming, *self.numeric})

    def table(self, sections: list[Stretch], unit_lines: dict[int, tuple[int, ...]], stated: Unit) -> Table:
        """A table of the lines in `unit_lines`, which gives for each line the lines of units that apply to it.

        A cell takes the nearest unit: that of a line of units, of its label, of its heading, or of a title.
        """
        check_count(len(self.numeric), "samples")
        fields, lines = [f for section in sections for f in section.fields], []
        shared: dict[object, dict[Field, Unit]] = {}  # by lines that are in the same units
        for k, nearest in unit_lines.items():
            ruling = [stated]
            for section in sections:
                ruling.append(heading_unit(section.headings.get(k, [])) | section.unit | ruling[-1])
            if (key := (*ruling, nearest)) not in shared:
                shared[key] = {
                    f: self._own_unit(f, nearest) | unit
                    for s, unit in zip(sections, ruling[1:])
                    for f in s.fields
                }
            texts, place = sections[0].headings.get(k, []), _place(self.start + k, self.by_rows)
            lines.append(Line(k, shared[key], place, texts, name_in(texts), heading_unit(texts)))
        for f in fields:
            _move_unit_to_label(f, next(iter(unit_lines.values()), ()))
        return Table(fields, lines, self.by_rows, self.start, sections[0].title)

    def _own_unit(self, f: Field, unit_lines: Sequence[int]) -> Unit:
        unit = Unit()
        for text in texts_of(f.cells[k] for k in unit_lines if not is_nothing(f.cells[k])):
            unit |= heading_unit([text]) or Unit(None, "other")  # a unit that is not known is no fraction
        return unit | unit_of(" ".join(as_text(f.cells[k]) for k in self.naming))


def _move_unit_to_label(f: Field, unit_lines: Sequence[int]) -> None:
    """So that "T" over "°C" becomes "T (°C)"."""
    for text in texts_of(f.cells[k] for k in unit_lines)[:1]:
        if f.label and not (f.substance or unit_of(text) or text in f.label[1:]):
            f.label += f" ({text})"


def _place(index: int, is_row: bool) -> str:
    return f"row {index + 1}" if is_row else f"column {letter(index)}"


def find_lists(sheet: Sheet, by_rows: bool, identify: Identify, least: int) -> list[Listing]:
    """Find each list of components. A line with `least` names starts one, and lines of numbers join it."""
    lists = [Listing(by_rows, identify)]
    for line in sheet.rows if by_rows else zip(*sheet.rows):
        last = lists[-1]
        if any(holds_value(line[p]) for p in last.named):
            last.numeric.append(len(last.lines))
        elif found := last.names_in(line, least):
            if last.numeric:
                lists.append(last.hand_over())
            lists[-1].take_names(found, line)
        lists[-1].lines.append(line)
    for each in (each for each in lists if each.numeric and not by_rows):
        each.clear_side_tables()
    first = lists[0]
    if first.naming and not (first.numeric or by_rows):  # the amounts may stand to the left of their names
        first.numeric = [k for k in range(first.naming[0]) if any(map(holds_value, first.lines[k]))]
    return [each for each in lists if each.numeric and any(f.substance for f in each.fields)]
