"""Tables with a column for each sample. One list may hold several, in blocks one under another."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..errors import InputError
from ..fluids.mixture import sums_to
from . import labels
from .fields import Field, Table
from .headings import carried, column_headings, heading_rows, stated_unit
from .labels import Unit, holds_value, is_name, is_unit, loose_number, texts_of, unit_of
from .layout import SCAN, Listing, Stretch
from .long_list import by_sample
from .numbers import as_text
from .sheet import COMMAS, HEAD, points_to
from .words import means, mentions


def tables_of_columns(lists: list[Listing], column: str | None, unit: Unit) -> Iterator[Table]:
    for listing in lists:
        unit_columns = [k for k in listing.worded if _holds_units(listing, k)]
        _check_in_line(listing)
        keys, samples = by_sample(listing)
        for name, fields in samples.items():
            stated = unit
            for block in _blocks(listing, fields):
                units = unit_columns + _own_unit_columns(listing, block)
                nearest = {k: _nearest(units, k) for k in _columns(listing, block, column)}
                table = listing.table(block, nearest, stated)
                for line in table.lines[::-1]:
                    line.name = f"{name} {line.name}".strip() if len(nearest) > 1 else name or line.name
                    line.sources = keys
                    stated = carried(line.units[table.components[0]])
                _mend(table)
                yield table


def _check_in_line(listing: Listing) -> None:
    """Refuse a sheet where some components are named in another column, since they would go unread."""
    for f, below in pairwise(listing.fields):
        for k in range(min(len(f.cells) - 1, SCAN) if not (f.substance or below.substance) else 0):
            if all(_has_name_and_amount(listing, g, k) for g in (f, below)):
                raise InputError(
                    f"{f.place} has {f.cells[k]} in another column than the other names; line them up."
                )


def _has_name_and_amount(listing: Listing, f: Field, k: int) -> bool:
    return any(map(holds_value, f.cells[k + 1 : k + 3])) and bool(listing.identify(as_text(f.cells[k])))


def _holds_units(listing: Listing, k: int) -> bool:
    texts = texts_of(f.cells[k] for f in listing.fields[:SCAN] if f.substance)
    return any(map(is_unit, texts)) or any(means("unit", as_text(cell)) for cell in listing.lines[k][:HEAD])


def _own_unit_columns(listing: Listing, block: list[Stretch]) -> list[int]:
    """The columns that hold units in this block, although they hold numbers in another."""
    first = next(f for f in block[0].fields if f.substance and f.valued)
    return [k for k in listing.numeric if not holds_value(first.cells[k]) and is_unit(str(first.cells[k]))]


def _nearest(unit_columns: list[int], k: int) -> tuple[int, ...]:
    return tuple(sorted(unit_columns, key=lambda j: (abs(j - k), j < k))[:3])


def _columns(listing: Listing, block: list[Stretch], chosen: str | None) -> list[int]:
    """The columns that hold this block's amounts, or the one that the user chose by its heading or letter."""
    listed = [f for stretch in block for f in stretch.fields if f.substance]
    columns = [k for k in listing.numeric if any(holds_value(f.cells[k]) for f in listed)]
    if not chosen:
        return columns
    by_heading = [k for k in columns if points_to(chosen, -1, block[0].headings.get(k, []))]
    return by_heading or [k for k in columns if points_to(chosen, listing.start + k, [])]


def _blocks(listing: Listing, fields: list[Field]) -> Iterator[list[Stretch]]:
    """Cut the list into blocks. A new block starts when a component is repeated, or a new sample is named."""
    *runs, (last, _) = _runs(fields)
    block = [_stretch(listing, *first) for first in runs[:1]]
    for gap, run in runs[1:]:
        end = _end_of_footer(gap)
        _add_footer(block, gap[:end])
        new = _stretch(listing, gap[end:], run)
        if _begins_a_block(new, block):
            yield block
            _keep_names(block[0], new, listing.numeric)
            block = []
        block.append(new)
    if block:
        _add_footer(block, last)
        yield block


def _keep_names(before: Stretch, new: Stretch, columns: list[int]) -> None:
    """Give a block with no sample names those of the block above. Units are not passed on in this way."""
    if len(columns) == 1:  # a second gas, under a title or a heading of its own
        has_names = bool(new.headings or new.title)
    else:
        own = (new.headings.get(k, []) for k in columns)
        has_names = bool(new.headings) and not all(len(texts) == 1 and is_unit(texts[0]) for texts in own)
    if not has_names:
        for k, texts in before.headings.items():
            new.headings[k] = [text for text in texts if not unit_of(text)] + new.headings.get(k, [])


def _runs(fields: list[Field]) -> list[tuple[list[Field], list[Field]]]:
    """Each run of components with the rows above it, and last the rows under the last run."""
    runs: list[tuple[list[Field], list[Field]]] = []
    gap: list[Field] = []
    for f in fields:
        if not (f.substance and f.valued):
            gap.append(f)
            continue
        if runs and not any(map(_ends_a_run, gap)):
            runs[-1][1].extend([*gap, f])
        else:
            runs.append((gap, [f]))
        gap = []
    return [*runs, (gap, [])]


def _ends_a_run(f: Field) -> bool:
    is_heading = bool(f.label) and labels.is_corner(f.label)
    return not f.substance and (not f.valued or labels.is_total(f.label) or is_heading)


def _end_of_footer(gap: list[Field]) -> int:
    """How many of the rows between two runs belong to the upper one."""
    end = next((k for k, f in enumerate(gap) if not texts_of(f.cells)), 0)
    end = max(end, next(k for k, f in enumerate(gap) if _ends_a_run(f)))
    for k, f in enumerate(gap):
        if is_name(f.label) or means("component", f.label) or is_unit(f.label):
            return min(k, end)
        if f.valued and (labels.is_total(f.label) or labels.lump_property(f.label)):
            end = max(end, k + 1)
    return end


def _add_footer(block: list[Stretch], footer: list[Field]) -> None:
    block[-1].fields += footer
    block[0].unit |= stated_unit([], [f.cells for f in footer[:HEAD] if not f.valued])


def _stretch(listing: Listing, above: list[Field], run: list[Field]) -> Stretch:
    rows = heading_rows(above[-HEAD:], listing.numeric)
    titles = [f.cells for f in above[-HEAD:] if not (f.valued or f.substance or f in rows)]
    titles += [[f.label] for f in above[-1:] if _gives_the_unit(f, run, listing.numeric)]
    unit = stated_unit(titles + [[f.label] for f in rows[::-1]])
    title = next((t[0] for t in map(texts_of, titles[::-1]) if len(t) == 1 and not is_unit(t[0])), "")
    for f in rows:
        f.role, f.valued = "name", False
    return Stretch(above + run, unit, column_headings(rows, listing.naming[0], listing.numeric), title)


def _gives_the_unit(f: Field, run: list[Field], columns: list[int]) -> bool:
    """Whether a row such as "Mass flows, 1000" sets the unit of the components below. It must be their sum."""
    totals = {k: total for k in columns[:SCAN] if (total := loose_number(f.cells[k]))}
    is_sum = (sums_to(sum(loose_number(g.cells[k]) for g in run), total) for k, total in totals.items())
    return f.valued and is_unit(f.label) and (bool(unit_of(f.label).scale) or any(is_sum))


def _begins_a_block(new: Stretch, block: list[Stretch]) -> bool:
    seen = {f.substance for stretch in block for f in stretch.fields if not labels.is_group(f.label)}
    repeats = any(f.substance in seen for f in new.fields if f.substance and f.valued)
    if repeats or mentions("name", new.title):
        return True
    key, before = labels.sample_key, block[0].headings
    return any(key(texts) not in ("", key(before.get(k, []))) for k, texts in new.headings.items())


def _mend(table: Table) -> None:
    """Catch numbers that were cut at their commas, and fill a column of % from its column of ppm."""
    for left, right in pairwise(table.lines):
        j, k = left.index, right.index
        filled = [f for f in table.components if f.cells[k] != ""]
        if left.headings and not right.headings and k == j + 1:
            if all(re.fullmatch(r"\d+,\d+ ?%?", f"{f.cells[j]},{f.cells[k]}") for f in filled):
                raise InputError(
                    f"{filled[0].place} has a number under no heading, in {right.place}. {COMMAS}"
                )
        elif left.unit.scale and right.unit.scale and left.is_same_sample(right):
            for f in (f for f in filled if f.cells[j] == ""):
                f.cells[j], left.units = f.cells[k], left.units | {f: right.units[f]}
                left.sources = [*left.sources, k]
