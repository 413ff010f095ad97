"""A long list has one result in each row, and a column that says which sample it is of. It is cut into samples."""

from collections.abc import Sequence
from dataclasses import replace

from ..fluids.text.cells import is_unit, unit_of
from ..fluids.text.words import mentions
from .headings import is_name
from .sheet import HEAD, MAX_RECORDS, check_limit, texts_of
from .table import SCAN, Row, Table


def by_sample(table: Table) -> dict[str, Table]:
    """A table for each sample in a long list, by its name. Any other table stays whole, with no name."""
    results = [row for row in table.known if row.valued]
    above = [row for row in table.rows[:HEAD] if results and row.index < results[0].index]
    titles = [row for row in above if row.label and not (row.valued or is_unit(row.label))]
    if table.turned or not titles or not (keys := _key_columns(table, titles[-1].cells, results)):
        return {"": table}
    # The best key names the samples, unless it leaves repeats, as when one well was sampled on several days.
    naming = keys if any(map(_has_repeats, _grouped(results, keys[:1]).values())) else keys[:1]
    body = [row for row in table.rows if row.index > titles[-1].index and row.cells != titles[-1].cells]
    samples = _grouped(body, naming)
    check_limit(len(samples), MAX_RECORDS, "samples")
    # Each sample keeps the titles, the units and the footnotes.
    head = [row for row in above if row.index <= titles[-1].index or not row.valued]
    foot = [row for row in body[-HEAD:] if row.index > table.known[-1].index and not row.valued]
    numeric = [k for k in table.numeric if k not in keys]
    return {
        name: replace(table, rows=list(dict.fromkeys(head + own + foot)), numeric=numeric)
        for name, own in samples.items()
        if numeric and any(row.meaning for row in own)
    }


def _has_repeats(results: list[Row]) -> bool:
    return len({row.meaning for row in results}) < len(results)


def _key_columns(table: Table, headings: Sequence[str], results: list[Row]) -> list[int]:
    """The columns that could name the samples, the best first. Their values repeat down the list; amounts do not."""
    keys, repeats = [], _has_repeats(results)
    for k, heading in enumerate(headings[:SCAN]):
        is_known = mentions("name,origin,time", heading)
        fits_before = k < min(table.naming) and (is_known or repeats)
        fits_after = k > max(table.naming) and (is_name(heading) or is_known and k not in table.numeric)
        values = texts_of(row.cells[k] for row in results) if fits_before or fits_after else []
        if heading and not unit_of(heading) and 0 < 2 * len(values) <= len(results):
            keys.append(k)
    return sorted(keys, key=lambda k: (not is_name(headings[k]), not mentions("number,origin", headings[k])))


def _grouped(rows: list[Row], keys: list[int]) -> dict[str, list[Row]]:
    """The rows by what the key columns say. A blank repeats the name above."""
    groups, name = dict[str, list[Row]](), ""
    for row in rows:
        name = row.valued and " ".join(texts_of(row.cells[k] for k in keys)) or name
        groups.setdefault(name, []).append(row)
    return groups
