"""Maps of each model's error over T and P."""

import textwrap
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, NullLocator

from ..files.units import BAR, KELVIN, TypedUnit
from ..numerics.arrays import Array
from ..properties.one_phase import phase_word
from .charts import Picture, new_figure
from .style import typeset

LEVELS = 0, 0.1, 0.3, 1, 3, 10, 30
FIT_LEVELS = 0, 0.0001, 0.001, 0.01, 0.1, 1, 3, 10
NO_ROOT = "0.6"
LEFT_OUT: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.6", "hatch": "////"}
WRONG_PHASE: dict[str, Any] = {"color": "#e7298a", "marker": ".", "markersize": 3, "linestyle": "none"}
HALO = [withStroke(linewidth=3, foreground="white")]  # so that a mark shows on every colour
BOILING: dict[str, Any] = {"color": "#d55e00", "linewidth": 1.4, "path_effects": HALO}
POINTER: dict[str, Any] = {"color": "black", "marker": "x", "linestyle": "none", "path_effects": HALO}


def _shading(levels: tuple[float, ...]) -> dict[str, Any]:
    """A colour for each band of error. Darker is worse."""
    colours = ListedColormap(colormaps["YlGnBu"](np.linspace(0.02, 1, len(levels))))
    return {"cmap": colours, "norm": BoundaryNorm(levels, colours.N, extend="max"), "rasterized": True}


def error_maps(
    title: str,
    T: Array,
    P: Array,
    errors: Mapping[str, Array],
    used: Array,
    mark: tuple[float, float] | None = None,
    envelope: Any = None,
    wrong_phase: Mapping[str, Array] | None = None,
    judge: str = "PR",
    units: tuple[TypedUnit, TypedUnit] = (KELVIN, BAR),
) -> Picture:
    """A panel for each model. `errors` (%) and `used` have a row for each T (K), a column for each P (Pa).

    `envelope` is that of the model named `judge`. For a pure fluid it is the boiling line.
    """
    figure, panels, bar = _layout(title, len(errors))
    on_x, on_y = (unit.from_si for unit in units)
    x, y = np.meshgrid(on_x(T), on_y(P), indexing="ij")
    shading, keys = _shading(LEVELS), {}
    for panel, (name, error) in zip(panels, errors.items()):
        size = np.ma.masked_array(np.nan_to_num(np.abs(error)), ~used)
        mesh = panel.pcolormesh(x, y, size, **shading)
        panel.set(xlim=mesh.get_coordinates()[[0, -1], 0, 0], ylim=mesh.get_coordinates()[0, [0, -1], 1])
        if not used.all():
            panel.patch.set(**LEFT_OUT)
            keys["left out: two-phase, or no reference"] = Patch(**LEFT_OUT)
        if (failed := used & np.isnan(error)).any():
            grey = np.ma.masked_array(size.data, ~failed)
            panel.pcolormesh(x, y, grey, cmap=ListedColormap([NO_ROOT]), rasterized=True)
            keys["the model has no root"] = Patch(facecolor=NO_ROOT)
        if wrong_phase and (k := wrong_phase[name]).any():
            (keys["the model has the wrong phase"],) = panel.plot(x[k], y[k], **WRONG_PHASE)
        for piece in envelope.pieces if envelope else ():
            (line,) = panel.plot(on_x(envelope.T[piece]), on_y(envelope.P[piece]), **BOILING)
            keys[f"boiling or dew line, by {judge}"] = line
        if mark:
            (keys["operating point"],) = panel.plot(on_x(mark[0]), on_y(mark[1]), **POINTER)
        panel.set_title("", fontsize=9, y=1).set(
            **typeset(textwrap.fill(name, 16, break_long_words=False) if len(errors) > 12 else name)
        )
        panel.set_xlabel(f"T ({units[0].label})" if len(panel.get_xticks()) else "")
        panel.set_ylabel(f"P ({units[1].label})" if len(panel.get_yticks()) else "")
    figure.colorbar(mesh, cax=bar, label="calculated density error (%)", format="%g")
    figure.legend(keys.values(), keys, loc="lower center", ncols=3, frameon=False, fontsize=9)
    return Picture(figure, title)


def _layout(title: str, count: int) -> tuple[Any, list[Any], Any]:
    """The figure, its panels and the colour bar's frame. Placing them by hand halves the time to draw."""
    columns = 3 if count in (5, 6, 9) else 5 if count > 12 else min(4, count)
    rows = -(-count // columns)
    above, below, height = 0.8, 1.0, 1.5 + (2.1 if columns < 5 else 1.75) * rows  # inches
    figure = new_figure(title, 8.4, height, layout=None)
    bottom, top = below / height, 1 - above / height
    grid = figure.add_gridspec(
        rows, columns, left=0.08, right=0.89, bottom=bottom, top=top, wspace=0.1, hspace=0.28
    )
    panels = [figure.add_subplot(grid[k]) for k in range(count)]
    for k, panel in enumerate(panels):
        panel.xaxis.set_major_locator(MaxNLocator(4, prune="both") if k + columns >= count else NullLocator())
        panel.yaxis.set_major_locator(NullLocator() if k % columns else MaxNLocator(5))
    return figure, panels, figure.add_axes((0.905, bottom, 0.018, top - bottom))


def window_map(
    title: str,
    window: Any,
    T: Array,
    P: Array,
    errors: Mapping[str, Array],
    phases: Any,
    mark: tuple[float, float],
    units: Any,
) -> Picture:
    """The regions and pieces of a fitted window, in a panel for each of `errors` (%).

    These and `phases` have an entry for each T (K) with each P (Pa). `mark` is the operating point.
    """
    figure, keys = new_figure(title, 8.4, 4.8), {}
    on_x, on_y = partial(units.from_si, "T"), partial(units.from_si, "P")
    x, y = np.meshgrid(on_x(T), on_y(P), indexing="ij")
    shading = _shading(FIT_LEVELS)
    panels = figure.subplots(1, len(errors), sharey=True, squeeze=False)[0]

    def draw(panel: Any, region: Any, sides: tuple[int, ...], style: dict[str, Any]) -> Any:
        along = np.linspace(-1, 1, 30)
        edge_T, edge_P = region.states(np.repeat(sides, 30), np.append(along, -along)[: 30 * len(sides)])
        return panel.plot(on_x(edge_T), on_y(edge_P), **style)[0]

    for piece in window.pieces:
        keys["the edge of a piece"] = draw(
            panels[0], piece.region, (-1, 1), {"color": "0.45", "linewidth": 0.6}
        )
    for panel, (name, error) in zip(panels, errors.items()):
        mesh = panel.pcolormesh(x, y, np.abs(error).reshape(x.shape), **shading)
        if np.isnan(error).any():
            panel.patch.set(**LEFT_OUT)
            keys["they differ on the phase"] = Patch(**LEFT_OUT)
        for region in (region for region in window.regions if len(region.warm) > 1):
            keys["boiling or dew line, fitted"] = draw(panel, region, (1,), BOILING)
        for phase in set(phases):
            inside = np.c_[x.flat, y.flat][phases == phase]
            # The state nearest to the middle, as the middle of a curved region may lie outside it.
            place = inside[
                np.abs((inside - inside.mean(axis=0)) / [np.ptp(x), np.ptp(y)]).sum(axis=1).argmin()
            ]
            panel.annotate(phase_word(phase), place, ha="center", fontsize=9, path_effects=HALO)
        (keys["operating point"],) = panel.plot(on_x(mark[0]), on_y(mark[1]), **POINTER)
        panel.set(
            xlim=on_x(np.array(window.T_range)),
            ylim=on_y(np.array(window.P_range)),
            xlabel=units.heading("T"),
        )
        panel.set_title(name, fontsize=10)
    panels[0].set_ylabel(units.heading("P"))
    figure.colorbar(
        mesh, ax=panels, label="calculated difference in density (%)", format="%g", ticks=FIT_LEVELS
    )
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return Picture(figure, title, f"A map over T and P of the error in density: {', and '.join(errors)}.")
