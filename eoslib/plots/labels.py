"""Labels that stand on their lines. They are placed each time the figure is drawn, so none collide at any size."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.transforms import Bbox

PLACES = np.linspace(0.02, 0.98, 49)  # as shares of the length of a line that is in view
# Where each family would like its labels, which is where the others' are not.
LIKES = {
    "isotherm": 0.08,
    "isobar": 0.92,
    "isentrope": 0.88,
    "isenthalp": 0.1,
    "isochore": 0.72,
    "quality": 0.2,
}


class LineLabels(Artist):
    """It draws nothing itself, but comes before its texts and moves them."""

    zorder = 0

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[tuple[Any, np.ndarray, float]] = []
        self.set_in_layout(False)

    def add(self, words: str, x: Any, y: Any, kind: str, colour: str) -> None:
        look = {"fontsize": 8, "color": colour, "ha": "center", "va": "center", "rotation_mode": "anchor"}
        blank = {
            "facecolor": "white",
            "linewidth": 0,
            "pad": 1,
        }
        frame: Any = self.axes
        text = frame.text(x[0], y[0], words, bbox=blank, in_layout=False, zorder=1.6, **look)
        self.labels.append((text, np.column_stack([x, y]), LIKES[kind]))

    def draw(self, renderer: Any) -> None:
        frame: Any = self.axes
        taken = [
            legend.get_window_extent(renderer)
            for legend in [frame.get_legend()]
            if legend and legend.get_visible()
        ]
        for text, line, liked in self.labels:
            text.set(rotation=0, visible=True, position=line[0])
            size = text.get_window_extent(renderer).size + renderer.points_to_pixels(2.5)
            for centre, angle in self._places(line, liked):
                cos, sin = np.abs([np.cos(angle), np.sin(angle)])
                half = np.array([[cos, sin], [sin, cos]]) @ size / 2
                box = Bbox([centre - half, centre + half])
                if frame.bbox.count_contains(box.corners()) == 4 and not box.count_overlaps(taken):
                    text.set(
                        position=frame.transData.inverted().transform(centre), rotation=np.degrees(angle)
                    )
                    taken.append(box)
                    break
            else:
                text.set_visible(False)  # it has no room

    def _places(self, line: np.ndarray, liked: float) -> Any:
        """Points on the line in pixels, each with the line's slope there. The one that it likes best is first."""
        frame: Any = self.axes
        pixels = frame.transData.transform(line)
        in_view = (pixels >= frame.bbox.min - 1).all(axis=1) & (pixels <= frame.bbox.max + 1).all(axis=1)
        steps = np.diff(pixels, axis=0)
        lengths = np.where(in_view[:-1] & in_view[1:], np.hypot(*steps.T), 0)
        if not lengths.any():
            return []
        along = lengths.sum() * PLACES[np.argsort(np.abs(PLACES - liked), kind="stable")]
        k = np.searchsorted(lengths.cumsum(), along)
        centres = pixels[k + 1] - steps[k] * ((lengths.cumsum()[k] - along) / lengths[k])[:, None]
        upright = (np.arctan2(steps[k, 1], steps[k, 0]) + np.radians(80)) % np.pi - np.radians(80)
        return zip(centres, upright)
