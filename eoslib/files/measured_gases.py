"""Which gas is each measurement of? Names or amounts may tell, and any other row that may part two gases is refused."""

import re

from ..fluids.text.amounts import sums_to
from ..fluids.text.cells import loose_number, split_amount, unit_of
from ..fluids.text.labels import substance_of
from ..fluids.text.words import means, mentions, without, words
from .remarks import stated_unit
from .table import Row, Table


def owners_of(table: Table, columns: list[int], remarks: list[str]) -> dict[int, str]:
    """The sample of each measurement: by a row of names, or else by a title, or else by the sheet's name."""
    names = [row for row in table.rows if _names_the_gas(row, table)]
    name, owners = _name_of(table.sheet.name, remarks), {}
    for k in columns:
        owners[k] = name = names and names[0].cells[k] or name  # a blank repeats the name before
    # An analysis beside the table has a row of components, and then one of amounts.
    analysis = {row.index + n for row in table.rows if means("component", row.label) for n in (0, 1)}
    for row in table.rows:
        if not (row.meaning or row in names or row.index in analysis) and _may_part_gases(row, owners):
            raise table.error(
                f"the column headed {row.label!r:.80} may part different gases. Head it with its component, as in"
                " 'x_CO2', or with 'sample'; or delete it if all the rows are of one gas."
            )
    return owners


def _name_of(sheet: str, remarks: list[str]) -> str:
    """From a title such as "Sample: lean", or a sheet's name such as "Methane". One such as "300 K" names no gas."""
    titles = (
        text.partition(":")[2].strip() or text.partition(" ")[2]
        for text in remarks
        if means("name", text.split()[0])
    )
    is_a_gas = substance_of(sheet) or mentions("sample,origin", sheet) and not mentions("series", sheet)
    return next(titles, sheet if is_a_gas and not mentions("temperature,pressure,density,Z", sheet) else "")


def _names_the_gas(row: Row, table: Table) -> bool:
    """ "Component" does so just before a quantity. Elsewhere it may head an analysis beside the table."""
    leads = means("component", row.label) and any(each.index == row.index + 1 for each in table.known)
    return leads or mentions("sample", row.label) and not without("sample,number", row.label)


def _may_part_gases(row: Row, owners: dict[int, str]) -> bool:
    """Whether an unknown row's values fall into groups within a sample, or give a fraction of something."""
    harmless = "series,number,time,metadata,not measured,property,temperature,pressure,density,Z"
    groups, unit = {(name, row.cells[k]) for k, name in owners.items() if row.cells[k]}, unit_of(row.label)
    is_fraction = re.fullmatch(r"[xyw] ?\d?", words(row.label)) or unit.basis and unit.scale
    varies, repeats = len(groups) > len(dict(groups)), row.label and 2 * len(groups) <= len(owners)
    return (
        varies
        and bool(is_fraction or repeats)
        and not (mentions(harmless, row.label) or substance_of(row.label))
    )


def scales_of(table: Table, columns: list[int], remarks: list[str]) -> dict[str, tuple[Row, float]]:
    """Each component's row, and what makes it a mole fraction. A row has one unit."""
    rows = [row for row in table.rows if substance_of(row.label) and any(row.cells[k] for k in columns)]
    stated, scales = stated_unit(remarks), {}
    units = {row: unit_of(f"{row.label} {split_amount(row.cells[columns[0]])[1]}") | stated for row in rows}
    largest = max(sum(loose_number(row.cells[k]) for row in rows if not units[row].scale) for k in columns)
    for row, unit in units.items():
        is_clear = (
            largest > 1.02 or largest == 0 or sums_to(largest, 1) or re.match(r"[xyz]\b", words(row.label))
        )
        if unit.basis in ("mass", "unclear", "other") or not (unit.scale or is_clear):
            raise table.error(
                f"give the column headed {row.label!r:.80} by mole, and head it with 'mol %' or 'mole fraction'."
            )
        scales[str(substance_of(row.label))] = row, unit.scale or (0.01 if largest > 1.02 else 1)
    return scales
