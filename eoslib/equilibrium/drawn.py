"""A curve in several pieces, which shows itself as a diagram. matplotlib is imported only when it is drawn."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap
from typing import Any

from ..numerics.arrays import Array


def slices_of(parts: list[Array]) -> tuple[slice, ...]:
    """Where each of these arrays lies, once their columns are joined."""
    return tuple(starmap(slice, pairwise(accumulate((part.shape[1] for part in parts), initial=0))))


@dataclass(frozen=True, eq=False, repr=False)
class Drawn(ABC):
    T: Any
    P: Any
    pieces: tuple[slice, ...]
    complete: bool
    model_name: str

    @abstractmethod
    def _columns(self) -> dict[str, Any]:
        """What a table has besides T and P."""

    @abstractmethod
    def _diagram(self) -> Any:
        """Its title, series and axes."""

    def to_frame(self) -> Any:
        """A row for each point. The curve is broken between one `piece` and the next."""
        import pandas as pd

        numbers = [k for k, piece in enumerate(self.pieces) for _ in range(piece.start, piece.stop)]
        return pd.DataFrame({"T_K": self.T, "P_Pa": self.P, **self._columns(), "piece": numbers})

    def plot(self, ax: Any = None) -> Any:
        """Draw it, in K and bar, on these matplotlib axes or on new ones. Returns the axes."""
        from ..plots.diagrams import draw_on

        return draw_on(ax, self._diagram())

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        from ..plots.charts import line_chart

        title, series, axes, _ = self._diagram()
        return line_chart(title, series, axes)._repr_png_()
