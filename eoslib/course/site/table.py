"""A browser has no pandas, so this stands in for a lesson's table of numbers."""

from typing import Any

import numpy as np


class Table(np.recarray):
    """Its columns are arrays, as in `table.T_K` or `table["T_K"]`. A mask or a slice picks rows."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(
            f"this page has no pandas, and no `{name}`. A table here has groupby, head, itertuples, and the"
            f" columns {', '.join(self.dtype.names or ())}"
        )

    def groupby(self, column: str) -> list[tuple[float, Any]]:
        return [(value, self[self[column] == value]) for value in np.unique(self[column]).tolist()]

    def head(self, rows: int = 5) -> Any:
        return self[:rows]

    def itertuples(self, index: bool = False) -> Any:
        return iter(self)
