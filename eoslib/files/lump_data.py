"""What does a table say of the molar mass and the gravity of a lump or a cut?

They may stand in columns beside the amounts, in words such as "C7+ (MW 153)", or in rows such as "C7+ MW". Where a
file has several of those, the later one in this list holds.
"""

from ..errors import InputError
from ..fluids.text.amounts import Sum, number_in
from ..fluids.text.cells import loose_number
from ..fluids.text.labels import is_lump, lump_in, lump_property
from ..fluids.text.lumps import LIGHTEST, Data, data_in_words, datum
from .columns import Column, Columns
from .table import Row

# Outside these ranges, a column gives something else, such as each component's share of the gas's density.
PLAUSIBLE = {"molar mass": [(LIGHTEST, 1e3)], "gravity": [(0.6, 1.05), (600.0, 1050.0)]}


class LumpData:
    """That of one table: its columns of `properties`, what it says `in_words`, and its `rows` of data."""

    def __init__(self, columns: Columns, samples: set[Column]) -> None:
        table, self.mark = columns.table, columns.mark
        self.properties = [
            c for c in columns.all if c not in samples and lump_property(" ".join(c.headings))
        ][:50]
        lumps = [
            row.label if table.turned else " ".join(row.cells[:20])
            for row in table.known
            if is_lump(row.meaning)
        ]
        self.in_words = data_in_words(lumps + columns.remarks)
        self.rows: dict[Row, str] = {}  # with the lump that each speaks of
        title = None
        for row in table.rows:
            title = title if row.valued else lump_in(row.label)  # "Heptanes plus" may head its own data
            if (
                row.valued
                and not row.meaning
                and lump_property(row.label)
                and (lump := lump_in(row.label) or title)
            ):
                self.rows[row] = lump

    def of(self, sample: Column, s: Sum) -> Data:
        data: Data = {}
        # The nearest column to the sample's right comes last, so it holds.
        for column in sorted(self.properties, key=lambda c: (c.at > sample.at, -abs(c.at - sample.at))):
            kind = lump_property(" ".join(column.headings))
            for e in column.entries.values():
                if any(low <= loose_number(e.text) <= high for low, high in PLAUSIBLE[kind]):
                    data[e.substance, kind] = loose_number(e.text)
        data |= self.in_words
        for row in filter(sample.entries.get, self.rows):
            try:
                data |= datum(self.rows[row], row.label, number_in(sample.entries[row], self.mark))
            except InputError as error:
                s.fault = s.fault or s.error(error, sample.entries[row])
        return data
