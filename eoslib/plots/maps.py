"""Maps of each model's error over T and P."""

import textwrap
from collections.abc import Collection, Mapping
from functools import partial
from itertools import product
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

# A line or some points: the label, T, P, the style, and the names of the panels that show it.
Mark = tuple[str, Any, Any, dict[str, Any], Collection[str]]
LEVELS = 0, 0.1, 0.3, 1, 3, 10, 30
FIT_LEVELS = 0, 0.0001, 0.001, 0.01, 0.1, 1, 3, 10
# By the number of columns: a panel's height in inches, and the most steps along T.
LAYOUTS = {1: (3.3, 8), 2: (3.3, 5), 3: (2.1, 4), 4: (2.1, 4), 5: (1.75, 4)}
NO_ROOT, GREY = -1, "0.6"  # a size below every level, and the colour that it gets
DOTS = "...."  # over that colour, which in grey is like one of the levels
SHADED = "calculated density error (%)"
EDGE: dict[str, Any] = {"color": "0.45", "linewidth": 0.6}
LEFT_OUT: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.6", "hatch": "////"}
WRONG_PHASE: dict[str, Any] = {"color": "#e7298a", "marker": ".", "markersize": 3, "linestyle": "none"}
HALO = [withStroke(linewidth=3, foreground="white")]  # so that a mark shows on every colour
BOILING: dict[str, Any] = {"color": "#d55e00", "linewidth": 1.4, "path_effects": HALO}
POINTER: dict[str, Any] = {"color": "black", "marker": "x", "linestyle": "none", "path_effects": HALO}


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
    sizes = {
        name: np.where(used, np.nan_to_num(np.abs(error), nan=NO_ROOT), np.nan)
        for name, error in errors.items()
    }
    T_cell, P_cell = np.meshgrid(T, P, indexing="ij")
    marks: list[Mark] = [
        ("the model has the wrong phase", T_cell[wrong], P_cell[wrong], WRONG_PHASE, [name])
        for name, wrong in (wrong_phase or {}).items()
        if wrong.any()
    ]
    for piece in envelope.pieces if envelope else ():
        marks.append(
            (f"boiling or dew line, by {judge}", envelope.T[piece], envelope.P[piece], BOILING, sizes)
        )
    draw = partial(
        _maps, title, T, P, sizes, marks, mark, units, LEVELS, "left out: two-phase, or no reference"
    )
    picture = draw()
    picture.narrower = partial(draw, narrow=True)
    return picture


def window_map(
    title: str,
    window: Any,
    T: Array,
    P: Array,
    errors: Mapping[str, Any],
    phases: Any,
    mark: tuple[float, float],
    units: tuple[TypedUnit, TypedUnit],
) -> Picture:
    """The regions and pieces of a fitted window, in a panel for each of `errors` (%).

    These and `phases` have an entry for each T (K) with each P (Pa). `mark` is the operating point.
    """
    sizes = {name: np.abs(np.reshape(error, (T.size, P.size))) for name, error in errors.items()}
    up = np.linspace(-1, 1, 30)
    marks: list[Mark] = []
    for piece in window.pieces:  # up its cold side, and down its warm one
        edge_T, edge_P = piece.region.states(np.repeat([-1, 1], up.size), np.append(up, -up))
        marks.append(("the edge of a piece", edge_T, edge_P, EDGE, list(sizes)[:1]))
    for region in (region for region in window.regions if len(region.warm) > 1):
        edge_T, edge_P = region.states(np.ones(up.size), up)
        marks.append(("boiling or dew line, fitted", edge_T, edge_P, BOILING, sizes))
    picture = _maps(title, T, P, sizes, marks, mark, units, FIT_LEVELS, "they differ on the phase")
    for phase, panel in product(sorted(set(phases)), picture.figure.axes[: len(sizes)]):
        # The cell nearest to the middle, as the middle of a curved region may lie outside it.
        cells = (np.argwhere(np.reshape(phases == phase, (T.size, P.size))) + 0.5) / (T.size, P.size)
        middle = cells[np.abs(cells - cells.mean(axis=0)).sum(axis=1).argmin()]
        panel.annotate(
            phase_word(phase), middle, xycoords="axes fraction", ha="center", fontsize=9, path_effects=HALO
        )
    return picture


def _maps(
    title: str,
    T: Array,
    P: Array,
    sizes: Mapping[str, Array],
    marks: list[Mark],
    point: tuple[float, float] | None,
    units: tuple[TypedUnit, TypedUnit],
    levels: tuple[float, ...],
    left_out: str,
    narrow: bool = False,
) -> Picture:
    """A panel for each of `sizes`, shaded by `levels`. Where it is NaN it is hatched, and `left_out` says why."""
    figure, panels, bar = _layout(title, sizes, units, narrow)
    on_x, on_y = (unit.from_si for unit in units)
    colours = ListedColormap(colormaps["YlGnBu"](np.linspace(0.02, 1, len(levels))))  # darker is worse
    shading = {
        "cmap": colours.with_extremes(under=GREY),
        "norm": BoundaryNorm(levels, colours.N, extend="max"),
    }
    keys: dict[str, Any] = {}
    x, y = np.meshgrid(on_x(T), on_y(P), indexing="ij")
    series: list[tuple[str, tuple]] = []
    for name, panel in panels.items():
        mesh = panel.pcolormesh(x, y, sizes[name], rasterized=True, **shading)
        # Further digits would differ between processors.
        series.append((name, (x, y, np.where(sizes[name] == NO_ROOT, np.inf, sizes[name].round(5)))))
        panel.set(xlim=mesh.get_coordinates()[[0, -1], 0, 0], ylim=mesh.get_coordinates()[0, [0, -1], 1])
        if np.isnan(sizes[name]).any():
            panel.patch.set(**LEFT_OUT)
            keys[left_out] = Patch(**LEFT_OUT)
        if (sizes[name] == NO_ROOT).any():
            panel.contourf(x, y, 1.0 * (sizes[name] == NO_ROOT), [0.5, 2], colors="none", hatches=[DOTS])
            keys["the model has no root"] = Patch(facecolor=GREY, hatch=DOTS)
    pointer: list[Mark] = [("operating point", *point, POINTER, panels)] if point else []
    for label, kelvin, pascal, style, names in marks + pointer:
        series.append((label, (on_x(kelvin), on_y(pascal))))
        for name in names:
            (keys[label],) = panels[name].plot(on_x(kelvin), on_y(pascal), **style)
    figure.colorbar(mesh, cax=bar, label=SHADED, format="%g")
    figure.legend(keys.values(), keys, loc="lower center", ncols=3, frameon=False, fontsize=9)
    headings = f"T ({units[0].label})", f"P ({units[1].label})", SHADED
    return Picture(figure, title, f"Maps over T and P, for: {'; '.join(panels)}.", series, headings)


def _layout(
    title: str, names: Collection[str], units: tuple[TypedUnit, TypedUnit], narrow: bool
) -> tuple[Any, dict[str, Any], Any]:
    """The figure, its panels and the colour bar's frame. Placing them by hand halves the time to draw."""
    count = len(names)
    columns = min(2 if narrow else 3 if count in (5, 6, 9) else 5 if count > 12 else 4, count)
    rows, (panel_height, steps) = -(-count // columns), LAYOUTS[5 if narrow and count > 2 else columns]
    above, below, height = 0.8, 1.0, 1.5 + panel_height * rows  # inches
    figure = new_figure(title, 8.4, height, layout=None)
    bottom, top = below / height, 1 - above / height
    margins = {"left": 0.08, "right": 0.9, "bottom": bottom, "top": top, "wspace": 0.11, "hspace": 0.28}
    grid = figure.add_gridspec(rows, columns + 1, width_ratios=[1] * columns + [0.025 * columns], **margins)
    panels = {name: figure.add_subplot(grid[divmod(k, columns)]) for k, name in enumerate(names)}
    for k, (name, panel) in enumerate(panels.items()):
        lowest, leftmost = k + columns >= count, k % columns == 0
        panel.xaxis.set(major_locator=MaxNLocator(steps, prune="both") if lowest else NullLocator())
        panel.yaxis.set(major_locator=MaxNLocator(steps + 1) if leftmost else NullLocator())
        panel.set(xlabel=f"T ({units[0].label})" * lowest, ylabel=f"P ({units[1].label})" * leftmost)
        words = textwrap.fill(name, 16, break_long_words=False) if columns == 5 else name
        panel.set_title("", fontsize=9, y=1).set(**typeset(words))
    return figure, panels, figure.add_subplot(grid[:, -1])
