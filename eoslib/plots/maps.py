"""Maps of each model's error over T and P."""

from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch

from ..arrays import Array
from .charts import Picture, new_figure

LEVELS = 0, 0.1, 0.3, 1, 3, 10, 30


def error_maps(
    title: str,
    T: Array,
    P: Array,
    errors: Mapping[str, Array],
    used: Array,
    mark: tuple[float, float] | None = None,
) -> Picture:
    """A panel for each model. `errors` (%) and `used` have a row for each T (K) and a column for each P (Pa)."""
    columns = 3 if len(errors) in (5, 6, 9) else min(4, len(errors))
    rows = -(-len(errors) // columns)
    figure = new_figure(title, 8.4, 1.1 + 2.1 * rows)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    colours = ListedColormap(
        colormaps["YlGnBu"](np.linspace(0.02, 1, len(LEVELS)))
    )  # darker is worse, in grey too
    norm = BoundaryNorm(LEVELS, colours.N, extend="max")
    for k, (panel, (name, error)) in enumerate(zip(panels, errors.items())):
        panel.patch.set(hatch="////", edgecolor="0.6")
        failed = used & np.isnan(error)
        mesh = panel.pcolormesh(
            T,
            P / 1e5,
            np.ma.masked_array(np.nan_to_num(np.abs(error), nan=100), ~used).T,
            cmap=colours,
            norm=norm,
        )
        rows_failed, columns_failed = np.nonzero(failed)
        panel.plot(T[rows_failed], P[columns_failed] / 1e5, ".", color="white", markersize=2)
        if mark:
            panel.plot(mark[0], mark[1] / 1e5, "o", color="white", markeredgecolor="black")
        panel.set_title(name, fontsize=10, parse_math=False)
        if k % columns == 0:
            panel.set_ylabel("P (bar)")
        if k + columns >= len(errors):
            panel.set_xlabel("T (K)")
            panel.tick_params(labelbottom=True)
    for panel in panels[len(errors) :]:
        panel.remove()
    figure.colorbar(
        mesh, ax=panels[: len(errors)], label="calculated density error (%)", format="%g", aspect=12 * rows
    )
    keys: list = [
        Patch(facecolor="white", edgecolor="0.6", hatch="////", label="left out: two-phase, or no reference"),
        Patch(facecolor=colours(colours.N - 1), edgecolor="white", hatch="..", label="the model has no root"),
    ]
    if mark:
        keys += panels[0].plot([], [], "o", color="white", markeredgecolor="black", label="operating point")
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    return Picture(figure, title)
