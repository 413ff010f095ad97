"""Which row of a table of measurements gives T, which P, and which the density or Z? A word or a unit tells."""

import re
from functools import lru_cache
from itertools import product

from ..errors import option
from ..fluids.text.cells import holds_value, split_amount
from ..fluids.text.labels import substance_of
from ..fluids.text.words import mentions
from .sheet import listed
from .table import Row, Table
from .units import KINDS, find_unit, read_heading

REMEDY = "Use headings with known units, such as 'T (K)', 'P (bar)', and 'density (kg/m3)' or 'Z'."


@lru_cache(maxsize=4096)
def unit_in(label: str) -> tuple[str, str]:
    """The quantity that the unit at the end of a label measures, and that unit."""
    parts = re.split(r"[ _,(\[/]+", label[:100])
    for unit, kind in product([" ".join(parts[-n:]) for n in (4, 3, 2, 1)], KINDS):
        if find_unit(kind, unit) and (
            len(unit) > 1 or mentions(kind, label) or label[-2:-1] in ("", "/", "_")
        ):
            is_gauge = mentions("gauge,gauge remark", label) and find_unit(kind, f"{unit} gauge")
            return kind, f"{unit} gauge" if is_gauge else unit
    return "", ""


@lru_cache(maxsize=4096)
def quantity_of(label: str) -> str:
    """ "temperature", "pressure", "density", "Z" or "". A calculated density is no measurement."""
    if mentions("not measured", label) or substance_of(label):
        return read_heading(label)[0]
    is_z = mentions("Z", label) and "/" not in label
    return read_heading(label)[0] or unit_in(label)[0] or ("Z" if is_z else "")


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, which may have a unit such as K or bar."""
    if holds_value(cell):
        return True
    unit = split_amount(cell)[1]
    return bool(unit) and not unit.startswith("/") and any(find_unit(kind, unit) for kind in KINDS)


def unit_of_row(row: Row) -> str:
    return read_heading(row.label)[1] or unit_in(row.label)[1]


def _rank(row: Row) -> tuple[bool, ...]:
    """A plain label first, then a known word; and density before Z, mass before moles, absolute before gauge."""
    unit, is_plain = unit_of_row(row), bool(read_heading(row.label)[0])
    doubts = (
        row.meaning == "density" and not unit,
        not is_plain,
        not (is_plain or mentions(row.meaning, row.label)),
    )
    is_gauge = getattr(find_unit("pressure", unit), "gauge", False)
    return *doubts, row.meaning == "Z", "mol" in unit, is_gauge


def surest(table: Table, kinds: list[str], notes: list[str]) -> Row:
    """The row that gives one of these quantities."""
    fitting = sorted((row for row in table.known if row.meaning in kinds), key=_rank)
    pointing = f" Or point to it with {option('column')} (column=)." if "Z" in kinds else ""
    if not fitting:
        labels = listed([f"{row.label!r:.40}" for row in table.rows if row.valued], 8)
        raise table.error(
            f"this is no table of measurements without a column of {' or '.join(kinds)}; it has {labels}."
            f" {REMEDY}{pointing}"
        )
    best, *others = fitting
    if others and _rank(others[0]) == _rank(best):
        raise table.error(f"there are two columns of {best.meaning}; keep one, and make one table.{pointing}")
    if others or not read_heading(best.label)[0]:
        notes.append(f"The {best.meaning} is read from the column headed {best.label!r:.80}.")
    return best
