"""A paper's method as charts, and with sliders that start from the notebook's parameters."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..equilibrium.flash import flash
from ..fluids.mixture import Mixture
from ..models import model
from ..numerics.arrays import Array
from ..plots import Axes, Picture, Trace, line_chart
from ..report.tabulation import Tabulation
from .case import OUTSIDE, SPLIT, Case, phase_text, refusal_text

if TYPE_CHECKING:  # a report has no use for widgets, which are slow to import
    from ..plots.sliders import Explorer

Series = dict[str, tuple[Array, Array]]
OUTSIDE_BAND, SPLIT_BAND = "outside the equation's range", "two-phase"
MEANINGS = {OUTSIDE: "outside its range", SPLIT: "as if one phase"}
STEPS = 200  # of a slider, roughly
STOPS = {"T": 4, "P": 9}  # on the site. They are even in the logarithm, so that the dip in Z has several.


class View(NamedTuple):
    """What one setting of the sliders shows. `why` explains any curve that is missing or broken.

    `signs` are the footnote signs that the readout uses.
    """

    series: Series
    axes: Axes
    readout: dict[str, str]
    why: str = ""
    signs: str = ""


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


def picture(title: str, series: Series, axes: Axes) -> Picture:
    """A chart whose legend lists only what is drawn."""
    return line_chart(title, {label: xy for label, xy in series.items() if np.isfinite(xy[1]).any()}, axes)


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
    view: Callable[[Mixture, float, float], View],
    T_limits: tuple[float, float] | None = None,
    P_limits: tuple[float, float] | None = None,
    presets: Mapping[str, Mixture] | None = None,
) -> "Explorer":
    """Sliders for T, P and each component, which call `view` in K and Pa. `presets` are other gases to offer."""
    from ..plots.sliders import Explorer, Fractions, Frame, choice

    gases = {"your gas": case.gas, **(presets or {})}
    components = {c.name: c for gas in gases.values() for c in gas.components}
    amounts = {
        label: dict.fromkeys(components, 0.0) | dict(zip(gas.names, gas.fractions.tolist()))
        for label, gas in gases.items()
    }
    controls, stops = {}, {}
    controls["T"], stops["T"] = _slider(case, "T", case.T, *T_limits or (0.7 * case.T, 1.4 * case.T))
    controls["P"], stops["P"] = _slider(case, "P", case.P, *P_limits or (case.P / 10, 4 * case.P))
    stops_of_y: dict[str, Any] = {}
    if len(components) > 1:
        controls["y"] = Fractions(amounts["your gas"])
        stops_of_y["y"] = list(components)[1], [0, 0.25, 0.5, 0.75, 1]
    if presets:
        controls["preset"] = choice("start from", "your gas", list(gases))
        controls["preset"].observe(
            lambda change: setattr(controls["y"], "value", amounts[change.new]), "value"
        )

    def frame(T: float, P: float, y: Mapping[str, float] = amounts["your gas"], preset: str = "") -> Frame:
        gas = Mixture({components[name]: x for name, x in y.items() if x > 0})
        T, P = case.units.to_si("T", T), case.units.to_si("P", P)
        series, axes, readout, why, signs = view(gas, T, P)
        f = flash(model("PR", gas, kij=case.kij_for(gas)), T, P, errors="mask")
        readout |= {sign: meaning for sign, meaning in MEANINGS.items() if sign in signs}
        return Frame(
            series,
            {"phase, by PR": phase_text(f)} | readout,
            list(filter(None, [why, f.caution, refusal_text(f)])),
            axes,
        )

    title = f"{title}, calculated. The sliders start from {case.fluid}"
    axes = view(case.gas, case.T, case.P).axes
    return Explorer(title, axes, frame, "Reset to the parameters", stops | stops_of_y, **controls)
