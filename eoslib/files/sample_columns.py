"""Which columns of a table are samples?

A column is a sample if it sums to the whole, whatever its heading. One that does not is kept too, to be refused, if it
looks like a sample.
"""

from ..fluids.text.amounts import Sum
from ..fluids.text.cells import own_words
from ..fluids.text.words import means, mentions, pattern
from . import headings
from .columns import Column
from .table import Table


def choose_samples(table: Table, sums: dict[Column, Sum]) -> list[Column]:
    if table.turned and len(table.known) == 1 and len(sums) > 1:
        return []  # a lone column under a gas's name gives its purity, its recovery or the like
    summing = [c for c, s in sums.items() if s.sums]
    good = {c for c in summing if not _is_worked_out(c, sums[c])} or {c for c in summing if not sums[c].flow}
    has_units = any(c.unit for c in sums)
    kept = [
        c for c, s in sums.items() if c in good or not s.sums and _looks_like_a_sample(table, c, s, has_units)
    ]
    # If nothing is a sample, the first column is refused with its sum. A workbook may have a sheet of constants.
    rest = [c for c in sums if not any(map(headings.is_property, c.headings))]
    is_of_constants = table.where and len(rest) < len(sums)
    return kept or ([] if is_of_constants else [*rest, *sums][:1])


def _is_worked_out(column: Column, s: Sum) -> bool:
    """Whether a column with a right sum only follows from the others, as "Area %" and "Average" do."""
    texts, is_summary = column.headings, any(map(headings.is_summary, column.headings))
    if s.flow:  # any numbers would sum
        is_property = not column.unit.flow and any(map(headings.is_property, texts))
        return is_property or is_summary or not texts and len(s.amounts) < 2
    is_loose = is_summary and abs(s.total - 1) > 2e-3  # as minima and maxima are
    is_mean = any(headings.is_average(text) and pattern("average").match(own_words(text)) for text in texts)
    return is_loose or is_mean or any(map(headings.is_only_a_property, texts))


def _looks_like_a_sample(table: Table, column: Column, s: Sum, has_units: bool) -> bool:
    name, is_property = column.name, any(map(headings.is_property, column.headings))
    if any(map(headings.is_summary, column.headings)) or means("metadata", name):
        return False
    if table.turned:
        is_other = is_property or mentions("total", name)
        return not name.startswith("# ") and (0.75 < s.total < 1.25 or not is_other)
    is_other = is_property or column.unit.basis == "other" or means("number,time,temperature,pressure", name)
    is_named = column.unit.basis or mentions("name,origin", name) or len(name) == 1
    is_like = 0.5 < s.total < 1.5 or column.headings and (s.fault or s.choices.normalize)
    return bool(not is_other and (is_named or is_like) and (column.unit or not has_units))
