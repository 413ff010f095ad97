"""Which rows of a table name its samples, and give their units? The row with the best names comes first."""

from ..errors import InputError
from ..fluids.text.cells import is_unit, own_words, unit_of
from ..fluids.text.words import means, mentions
from .headings import is_corner, is_metadata, is_name
from .sheet import points_to, texts_of
from .table import Row, Table

SOME = 1000  # columns that are enough to judge a row by


def headings_above(table: Table, first: int) -> list[Row]:
    """Where each column of the file is a sample: the headings above row `first`, without a title block's entries."""
    some = table.numeric[:SOME]
    above = [row for row in table.rows if row.index < first and not row.meaning]
    above = [row for row in above if any(row.cells[k] not in ("", row.label) for k in some)]
    heads = [row for row in above if _is_heading(row, some, is_nearest=row is above[-1])]
    if not any(row.label and is_corner(row.label) for row in heads):  # the corner may be any word
        heads += [row for row in above[-1:] if not (row in heads or row.valued or is_metadata(row.label))]
    for upper in heads[:-1]:  # an upper heading covers the blanks to its right, as a merged cell does
        upper.cells = cells = list(upper.cells)
        for k in range(max(table.naming) + 2, len(cells)):
            cells[k] = cells[k] or (cells[k - 1] if heads[-1].cells[k] else "")
    return sorted(
        heads, key=lambda row: (-len(texts_of(own_words(row.cells[k]) for k in some)), not is_name(row.label))
    )


def _is_heading(row: Row, numeric: list[int], is_nearest: bool) -> bool:
    """Whether a row above the list heads its columns. "Flow, 850" does not, nor does "Sample, A, Date, 1 May"."""
    if is_name(row.label):
        has_other_entries = any(means("time,metadata", text) for text in row.cells[:SOME])
        return is_nearest or not has_other_entries
    if not row.label:
        return is_nearest or not row.valued
    is_entry = (
        row.valued
        and is_unit(row.label)
        and not (unit_of(row.label).scale or mentions("component", row.label))
    )
    names_several = means("origin,time", row.label) and len(texts_of(row.cells[k] for k in numeric)) > 1
    return is_corner(row.label) and not is_entry or names_several


def names_across(table: Table, chosen: str | None) -> list[Row]:
    """Where each row of the file is a sample: the file's columns of words. The user may have `chosen` the names."""
    some = table.numeric[:SOME]
    others = [row for row in table.rows if not row.meaning and any(row.cells[k] for k in some)]

    def order(row: Row) -> tuple[bool, bool, int, bool]:
        distinct = len(texts_of(row.cells[k] for k in some))
        is_best = is_name(row.label) and 2 * distinct > len(some)
        is_known = row is others[0] or mentions("name,origin,time", row.label)
        return not is_best, not is_known, -distinct, not mentions("name,origin", row.label)

    named = [row for row in others if chosen and points_to(chosen, row.index, [row.label])]
    if chosen and not named:
        raise InputError(f"Each row is a sample, so --column gives their names; {chosen!r:.80} does not.")
    return named[:1] + sorted(filter(_could_name, others), key=order)


def _could_name(row: Row) -> bool:
    """Whether a column of the file has words, or has numbers that name the samples."""
    is_code = mentions("origin", row.label) and mentions("number", row.label) or is_name(row.label)
    leads = (
        row.index == 0 and (is_corner(row.label) or is_metadata(row.label)) and not unit_of(row.label).flow
    )
    return is_code or leads if row.valued else bool(row.label) or row.index == 0
