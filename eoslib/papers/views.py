"""A paper's method as charts, and with sliders that start from the notebook's parameters."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..errors import attempt
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array
from ..plots import Axes, Picture, Trace, line_chart
from ..report.tabulation import Tabulation, judge_of_phases
from .case import OUTSIDE, SPLIT, Case, phase_text

if TYPE_CHECKING:  # a report has no use for widgets, which are slow to import
    from ..plots.sliders import Explorer

Series = dict[str, tuple[Array, Array]]
OUTSIDE_BAND, SPLIT_BAND = "outside the equation's range", "two-phase"
MEANINGS = {OUTSIDE: "outside its range", SPLIT: "as if one phase"}
STEPS = 200  # of a slider, roughly
STOPS = {"T": 4, "P": 9}  # on the site. They are even in the logarithm, so that the dip in Z has several.


class Point(NamedTuple):
    """One setting of the sliders, in K and Pa, with the flash that decides its phase."""

    gas: Mixture
    T: float
    P: float
    flash: Flash


class View(NamedTuple):
    """A chart, for the page or the sliders. Only the sliders show the `readout`, and `why` a curve is missing."""

    series: Series
    axes: Axes
    readout: Mapping[str, str] = {}
    why: str = ""

    def picture(self, title: str) -> Picture:
        """Its legend lists only what is drawn."""
        drawn = {label: xy for label, xy in self.series.items() if np.isfinite(xy[1]).any()}
        return line_chart(title, drawn, self.axes)


def band(x: Array, y: Array, flagged: Array) -> tuple[Array, Array]:
    """The flagged stretches of a curve, each reaching halfway to its neighbours so that one point shows too."""
    if not len(x):
        return x, y
    places, halves = np.arange(len(x)), np.arange(2 * len(x) - 1) / 2
    near = np.interp(halves, places, flagged) > 0
    return np.interp(halves, places, x), np.where(near, np.interp(halves, places, y), np.nan)


def joined(parts: Iterable[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Several curves as one series, with the pen lifted between them."""
    x, y = np.hstack([np.pad(part, ((0, 0), (0, 1)), constant_values=np.nan) for part in parts])
    return x, y


def bands(outside: tuple[Array, Array], two_phase: tuple[Array, Array]) -> Series:
    return {OUTSIDE_BAND: Trace(*outside, "outside"), SPLIT_BAND: Trace(*two_phase, "two-phase")}


def curves(table: Tabulation, x: Array, scale: Callable[[Array], Array], split_along: str | float) -> Series:
    """A curve for each equation, and the two bands. The two-phase one follows a curve, or lies at one height."""
    lines: Series = {
        name: Trace(x, scale(values.to_numpy()), model=table.equations[name].name)
        for name, values in table.values.items()
    }
    outside = joined(band(*lines[name], flags.to_numpy()) for name, flags in table.outside.items())
    height = lines[split_along][1] if isinstance(split_along, str) else np.full(len(x), split_along)
    return lines | bands(outside, band(x, height, table.two_phase))


def limits(values: Any, least: float = 0.0) -> tuple[float, float]:
    """Round limits that hold zero and these values. They seldom change as a slider moves, so the chart stays calm."""
    values = np.nan_to_num(np.append(values, 0))
    size = max(np.ptp(values), least, 1e-6)
    step = next(s for s in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(size / 4)) if 4 * s >= size)
    return step * np.floor(values.min() / step - 0.05), step * np.ceil(values.max() / step + 0.05)


def _slider(case: Case, quantity: str, value: float, low: float, high: float) -> tuple[Any, list[float]]:
    """A slider in the user's unit, and a few of its stops. Its steps are round, and one lies on the start."""
    from ..plots.sliders import slider

    low, high = min(low, value), max(high, value)
    between = np.geomspace(max(low, high / 50), high, STOPS[quantity])
    value, low, high, *between = case.units.from_si(quantity, np.array([value, low, high, *between])).tolist()
    value, step = float(f"{value:.6g}"), 10.0 ** np.floor(np.log10(2 * (high - low) / STEPS))
    below, above = (max(0, np.floor(reach / step + 1e-6)) for reach in (value - low, high - value))
    counts = np.clip((np.array([low, *between]) - value) / step, -below, above)
    stops = [round(value + step * round(count), 9) for count in counts]
    return slider(case.units.heading(quantity), value, stops[0], stops[-1], step), stops


def sliders(
    case: Case,
    title: str,
    view: Callable[[Point], View],
    T_limits: tuple[float, float] | None = None,
    P_limits: tuple[float, float] | None = None,
    presets: Mapping[str, Mixture] | None = None,
) -> "Explorer":
    """Sliders for T, P and each component, which redraw `view`. `presets` are other gases to offer."""
    from ..plots.sliders import Explorer, Fractions, Frame, choice

    gases = {"your gas": case.gas, **(presets or {})}
    components = {c.name: c for gas in gases.values() for c in gas.components}
    amounts = {
        label: dict.fromkeys(components, 0.0) | dict(zip(gas.names, gas.fractions.tolist()))
        for label, gas in gases.items()
    }
    controls: dict[str, Any] = {}
    stops: dict[str, Any] = {}
    controls["T"], stops["T"] = _slider(case, "T", case.T, *T_limits or (0.7 * case.T, 1.4 * case.T))
    controls["P"], stops["P"] = _slider(case, "P", case.P, *P_limits or (case.P / 10, 4 * case.P))
    if len(components) > 1:
        controls["y"], stops["y"] = (
            Fractions(amounts["your gas"]),
            (list(components)[1], [0, 0.25, 0.5, 0.75, 1]),
        )
    if presets:
        controls["preset"] = choice("start from", "your gas", list(gases))
        controls["preset"].observe(
            lambda change: setattr(controls["y"], "value", amounts[change.new]), "value"
        )

    def frame(T: float, P: float, y: Mapping[str, float] = amounts["your gas"], preset: str = "") -> Frame:
        gas = Mixture({components[name]: x for name, x in y.items() if x > 0})
        T, P = case.units.to_si("T", T), case.units.to_si("P", P)
        f = flash(judge := judge_of_phases(gas, case.kij), T, P, errors="mask")
        series, axes, readout, why = view(Point(gas, T, P, f))
        signs = {sign: meaning for sign, meaning in MEANINGS.items() if sign in "".join(readout.values())}
        notices = why, f.caution, f.reason and f"This state cannot be one phase: {f.reason}."
        return Frame(
            series,
            {f"phase, by {judge.label}": phase_text(f), **readout, **signs},
            [*filter(None, notices)],
            axes,
        )

    # If the model cannot describe the gas, the chart starts empty and says why.
    first = attempt(lambda: view(Point(case.gas, case.T, case.P, case.flash))).answer
    axes = first.axes if first else Axes("", "", (0, 1), (0, 1))
    title = f"{title}, calculated. The sliders start from {case.fluid}"
    return Explorer(title, axes, frame, "Reset to the parameters", stops, **controls)
