"""A curve in several pieces, which shows itself as a diagram. matplotlib is imported only when it is drawn."""

from itertools import accumulate
from typing import Any


def slices_of(sizes: list[int]) -> tuple[slice, ...]:
    stops = list(accumulate(sizes))
    return tuple(map(slice, [0, *stops], stops))


def numbered(pieces: tuple[slice, ...]) -> list[int]:
    """The piece that each point is on."""
    return [k for k, piece in enumerate(pieces) for _ in range(piece.start, piece.stop)]


class Drawn:
    def _diagram(self) -> Any:
        raise NotImplementedError

    def plot(self, ax: Any = None) -> Any:
        """Draw it, in K and bar, on these matplotlib axes or on new ones. Returns the axes."""
        from ..plots.diagrams import draw_on

        return draw_on(ax, self._diagram())

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        from ..plots.charts import line_chart

        title, series, axes, _ = self._diagram()
        return line_chart(title, series, axes)._repr_png_()
