"""A paper's method as charts, and with sliders that start from the notebook's parameters."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..equilibrium.flash import flash
from ..equilibrium.flash_result import Flash
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array
from ..plots import Axes, Trace
from ..plots.charts import Frame
from ..report.tabulation import Tabulation, judge_of_phases
from .case import OUTSIDE, SPLIT, Case, phase_text

if TYPE_CHECKING:  # a report has no use for widgets, which are slow to import
    from ..plots.sliders import Explorer

Series = dict[str, tuple[Any, Any]]
Flagged = Iterable[tuple[Any, Any, Any]]  # curves, each as its x, its y, and which of its points are meant
MEANINGS = {OUTSIDE: "outside its range", SPLIT: "as if one phase"}
STEPS = 200  # of a slider, roughly
STOPS = {"T": 4, "P": 9}  # on the site. They are even in the logarithm, so that the dip in Z has several.


def _band(curves: Flagged, kind: str) -> Trace:
    """The flagged stretches, each reaching halfway to its neighbours so that one point shows too."""
    pen_up = np.full((3, 1), np.nan)
    points = np.hstack([pen_up, *(np.hstack([curve, pen_up]) for curve in curves)])
    doubled = np.repeat(points, 2, axis=1)
    x, y, flagged = (doubled[:, :-1] + doubled[:, 1:]) / 2  # each point, and each midpoint
    return Trace(x, np.where(flagged > 0, y, np.nan), kind)


def bands(outside: Flagged, two_phase: Flagged) -> Series:
    return {
        "outside the equation's range": _band(outside, "outside"),
        "two-phase": _band(two_phase, "two-phase"),
    }


def curves(table: Tabulation, x: Array, split_at: Any = 0.0) -> Series:
    """A curve for each equation, and the two bands. The two-phase one lies at the height `split_at`."""
    lines: Series = {
        label: Trace(x, y.to_numpy(), model=table.equations[label].name) for label, y in table.values.items()
    }
    outside = [(*lines[label], flags.to_numpy()) for label, flags in table.outside.items()]
    return lines | bands(outside, [(x, np.full(len(x), split_at), table.two_phase)])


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
    view: Callable[[Mixture, float, float, Flash], Frame],
    T_limits: tuple[float, float] | None = None,
    P_limits: tuple[float, float] | None = None,
    presets: Mapping[str, Mixture] | None = None,
) -> "Explorer":
    """Sliders for T, P and each component, which redraw `view(gas, T, P, its flash)`, in K and Pa.

    `presets` are other gases to offer.
    """
    from ..plots.sliders import Explorer, Fractions, choice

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
        shown = view(gas, T, P, f)
        signs = {
            sign: meaning for sign, meaning in MEANINGS.items() if sign in "".join(shown.readout.values())
        }
        readout = {f"phase, by {judge.label}": phase_text(f), **shown.readout, **signs}
        notices = *shown.notices, f.caution, f.reason and f"This state cannot be one phase: {f.reason}."
        return Frame(shown.series, readout, [*filter(None, notices)], shown.axes)

    blank = Axes("", "", (0, 1), (0, 1))  # for a gas that the model cannot describe
    title = f"{title}, calculated. The sliders start from {case.fluid}"
    return Explorer(title, blank, frame, "Reset to the parameters", stops, **controls)
