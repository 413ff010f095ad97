"""Where is a sheet's table of amounts?

The row or column that names the most components is its list. The sheet is turned so that this list runs down, and
from then on a *row* is a component or some other label, and a *column* may be a sample. A long list of results is
cut into one such table for each sample. A second table is refused.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from ..errors import InputError
from ..fluids.text.amounts import Choices
from ..fluids.text.labels import holds_value, is_lump, is_nothing, is_unit, own_words, unit_of
from ..fluids.text.words import mentions
from .headings import has_chemical_ending, is_corner, is_metadata, is_name
from .sheet import HEAD, Sheet, check_count, letter, texts_of

SCAN = 500  # cells of a line in which names are looked for


@dataclass(eq=False)
class Row:
    index: int
    label: str
    substance: str
    cells: Sequence[str]
    valued: bool = False  # it has a number in a column of amounts


@dataclass(eq=False)
class Table:
    sheet: Sheet
    turned: bool  # in the file, each sample is a row
    where: str  # the sheet's name, if there are several
    rows: list[Row]
    naming: list[int]  # the columns of names and of formulas
    numeric: list[int]  # those with a number beside some component
    end: int  # the column at which something else begins
    name: str = ""  # of the one sample, if it was cut from a long list

    @cached_property
    def components(self) -> list[Row]:
        return [row for row in self.rows if row.substance]

    def row_place(self, row: Row) -> str:
        return f"column {letter(row.index)}" if self.turned else f"row {row.index + 1}"

    def column_place(self, k: int) -> str:
        return f"row {k + 1}" if self.turned else f"column {letter(k)}"

    def second_table(self, row: Row, k: int) -> InputError:
        place = ", ".join(sorted([self.row_place(row), self.column_place(k)], reverse=True))
        return InputError(
            f"{self.where}{place}: {row.cells[k]!r:.80} seems to belong to a second table. Make one table, with a"
            " row or a column for each sample, or give each table its own sheet."
            " --sheet (sheet=) chooses one."
        )


def _is_word(text: str) -> bool:
    """Whether a cell is neither an amount nor a unit."""
    return not (is_nothing(text) or holds_value(text)) and bool(own_words(text))


def _substances(labels: Sequence[str], choices: Choices) -> list[str]:
    """Each label's substance, or "". A tag that several share, as in AT1_C1.PV and AT2_C2.PV, is ignored."""
    texts = ["" if holds_value(label) else label for label in labels]
    found = [text and choices.identify(text) for text in texts]
    tagged: dict[str, dict[int, str]] = {}
    for k, text in enumerate(texts[:SCAN]):
        parts = [] if found[k] or len(text) > 100 else re.split(r"[_.:/]|(?<=\d) ", text)
        for first, last in combinations(range(1, min(len(parts), 8) + 1), 2):
            if (substance := choices.identify(" ".join(parts[first:last]))) and not is_metadata(parts[0]):
                tagged.setdefault(re.sub(r"\d+", "", f"{parts[:first]}{parts[last:]}"), {})[k] = substance
    best = max(tagged.values(), key=len, default={})
    is_common = len(best) > max(1, sum(map(bool, found)))
    return [best.get(k, substance) for k, substance in enumerate(found)] if is_common else found


def find_table(sheet: Sheet, choices: Choices, where: str) -> Table | None:
    """The table along the line that names the most components. Down comes before across, if it has numbers."""
    corner = [(r, row[:SCAN]) for r, row in enumerate(sheet.rows) if any(row)][:HEAD]
    lines: list[tuple[bool, int, Sequence[str]]] = [
        (False, k, line) for k, line in enumerate(zip(*(row for _, row in corner)))
    ]
    lines += [(True, r, row) for r, row in corner]
    counts = {(turned, at): len(set(_substances(line, choices)) - {""}) for turned, at, line in lines}
    most = max(counts.values(), default=0)
    best = [line for line, count in counts.items() if count == most > 0]
    tables = (_table(sheet, turned, at, choices, where) for turned, at in best[:4])
    return next((table for table in tables if table.numeric and table.components), None)


def _table(sheet: Sheet, turned: bool, at: int, choices: Choices, where: str) -> Table:
    grid: list[Sequence[str]] = list(zip(*sheet.rows) if turned else sheet.rows)
    names, width = _substances([cells[at] for cells in grid], choices), len(grid[0])
    rows = [Row(r, cells[at], names[r], cells) for r, cells in enumerate(grid) if any(cells)]
    listed, naming = [row for row in rows if row.substance], [at]
    for k in sorted({at - 1, at + 1} - {-1, width}):
        if 2 * sum(bool(choices.identify(row.cells[k])) for row in listed) > len(listed):
            naming.append(k)
            _take_second_names(rows, k, choices)
    numeric = [k for k in range(width) if any(holds_value(row.cells[k]) for row in listed)]
    # Amounts stand after their names, unless nothing does.
    numeric = [k for k in numeric if k > at] or ([] if turned else numeric)
    beyond = [] if turned or not numeric else sorted(set(range(numeric[0], width)) - {*numeric, *naming})
    end = next((k for k in beyond if _begins_a_side_table(rows, listed, k)), width)
    numeric = [k for k in numeric if k < end]
    for row in rows:
        row.valued = any(holds_value(row.cells[k]) for k in numeric)
        is_heading = any(row.cells[k] == row.label or is_unit(row.cells[k]) for k in numeric[:1])
        is_remark = not turned and unit_of(row.label) and len(texts_of(row.cells)) == 1
        if not row.valued and (is_heading or is_remark):
            row.substance = ""  # as in a title such as "Air", or a footnote such as "H2S is in ppm"
    return Table(sheet, turned, where, rows, naming, numeric, end)


def _take_second_names(rows: list[Row], k: int, choices: Choices) -> None:
    """A name and a formula must agree: C6H14 beside "2,2-dimethylbutane" is not n-hexane."""
    for row in (row for row in rows if row.cells[k] and not holds_value(row.cells[k])):
        text, other = row.cells[k], choices.identify(row.cells[k])
        if (row.substance or has_chemical_ending(row.label)) and (other or has_chemical_ending(text)):
            if other != row.substance or unit_of(text):
                row.label = f"{row.label} {text}"
                row.substance = other if other == row.substance else choices.identify(row.label)
        elif other or not row.label:
            row.label, row.substance = text, other


def _begins_a_side_table(rows: list[Row], listed: list[Row], k: int) -> bool:
    """Whether a column has labels of its own, as in "duty, 1200, kg/h", and no heading or a gap before it."""
    if not any(_is_word(row.cells[k]) for row in listed):
        return False
    is_headed = any(row.cells[k] for row in rows if row.index < listed[0].index)
    return not is_headed or not any(row.cells[k - 1] for row in rows)


def by_sample(table: Table) -> list[Table]:
    """The table itself, or one for each sample if a column says which sample each result is of."""
    listed = [row for row in table.components if row.valued]
    first = table.rows.index(listed[0])
    while first and table.rows[first - 1].valued:
        first -= 1
    head = table.rows[max(first - HEAD, 0) : first]
    top = next((row.cells for row in reversed(head) if row.label and not is_unit(row.label)), [])
    keys = [] if table.turned else _key_columns(table, top, listed)
    for count in range(1, min(len(keys), 3) + 1):  # as many keys as it takes to part the repeats
        samples, name = dict[str, list[Row]](), ""
        for row in (row for row in table.rows[first:] if row.cells != top):
            name = (
                row.valued and " ".join(texts_of(row.cells[k] for k in keys[:count])) or name
            )  # a blank repeats
            samples.setdefault(name, []).append(row)
        pairs = {(name, row.substance) for name, own in samples.items() for row in own if row.substance}
        if len(pairs) > len(samples) and (len(pairs) >= len(listed) or count == len(keys)):
            check_count(len(samples), "samples")
            numeric = [k for k in table.numeric if k not in keys]
            foot = [
                row for row in table.rows[-HEAD:] if row.index > table.components[-1].index and not row.valued
            ]
            parts = [
                replace(table, rows=list(dict.fromkeys(head + own + foot)), numeric=numeric, name=name)
                for name, own in samples.items()
            ]
            return [part for part in parts if part.components and numeric]
    return [table]


def _key_columns(table: Table, top: Sequence[str], listed: list[Row]) -> list[int]:
    """The columns that could name the samples, the best first. Their values repeat down the list; amounts do not."""
    keys, repeats = [], len({row.substance for row in listed}) < len(listed)
    for k, text in enumerate(top[:SCAN]):
        distinct, known = {row.cells[k] for row in listed} - {""}, mentions("name,origin,time", text)
        fits = (
            known or repeats if k < min(table.naming) else is_name(text) or known and k not in table.numeric
        )
        if (
            text
            and fits
            and k not in table.naming
            and 0 < 2 * len(distinct) <= len(listed)
            and not unit_of(text)
        ):
            keys.append(k)
    return sorted(keys, key=lambda k: (not is_name(top[k]), not mentions("number,origin", top[k])))


def check_alone(table: Table, choices: Choices) -> None:
    """Refuse a second table: a component with an amount outside the list, or new headings within the list."""
    listed, numeric = table.components, set(table.numeric)
    for row, following in zip(table.rows, [*table.rows[1:], table.rows[-1]]):
        is_heading = not row.substance and (table.turned or row.index < listed[0].index)
        for k, text in enumerate(row.cells):
            is_own = k in table.naming or is_heading and k in numeric or table.turned and text == row.label
            if not text or is_own or holds_value(text):
                continue
            after = [cell for cell in row.cells[k + 1 : k + 3] if holds_value(cell) or not unit_of(cell)][:1]
            after += following.cells[k : k + 1] if table.turned else []
            is_formula = k < table.numeric[0] and row.substance == choices.identify(text)
            if any(map(holds_value, after)) and choices.identify(text) and not is_formula:
                raise table.second_table(row, k)
    if found := _headings_across(table) if table.turned else _headings_down(table):
        raise table.second_table(*found)


def _headings_across(table: Table) -> tuple[Row, int] | None:
    """A line of words among the samples, unless it only repeats the headings."""
    for k in sorted(set(range(table.numeric[0], table.numeric[-1])) - set(table.numeric)):
        new = [row for row in table.components if _is_word(row.cells[k]) and row.cells[k] != row.label]
        if len({row.cells[k] for row in new}) > 1:
            return new[0], k
    return None


def _headings_down(table: Table) -> tuple[Row, int] | None:
    """New names over the columns, or a title before a repeat. A list may go on in another unit, without those."""
    listed = [row for row in table.components if row.valued] or table.components
    pure = [row.substance for row in listed if not is_lump(row.substance)]
    repeats, above = (
        len(set(pure)) < len(pure),
        [row.cells for row in table.rows[:HEAD] if row.index < listed[0].index],
    )
    for row in table.rows:
        if row.substance or not listed[0].index < row.index < listed[-1].index:
            continue
        names = [k for k in table.numeric if _is_word(row.cells[k]) or is_name(row.label) and row.cells[k]]
        if names and (is_corner(row.label) or repeats) and row.cells not in above:
            return row, names[0]
        if not (row.valued or is_corner(row.label) or names) and (repeats or mentions("name", row.label)):
            return row, table.naming[0]
    return None
