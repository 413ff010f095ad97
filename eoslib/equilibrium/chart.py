"""The lecture's charts: a fluid's dome and isolines on P-h, T-s or P-v axes, with processes on top."""

from __future__ import annotations  # so that help() shows each type by its short name

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError, NoSolutionError, beyond_range
from ..numerics.arrays import Array, finite
from ..properties.contract import OnePhase, TwoPhase
from .boundary.find_curves import P_MAX, P_START
from .flash_ph_ps import flash_ph, flash_ps
from .isolines import ENTHALPY, ENTROPY, PRESSURE, QUALITY, TEMPERATURE, VOLUME, Table, dome_of, path_of
from .phase_kind import for_equilibrium, wilson
from .water import is_wet

FAMILIES = {  # the lines that each chart has
    "P-h": (TEMPERATURE, ENTROPY, VOLUME, QUALITY),
    "T-s": (PRESSURE, ENTHALPY, QUALITY),
    "P-v": (TEMPERATURE, ENTROPY, QUALITY),
}
NAMES = "P", "T", "enthalpy", "entropy", "volume", "quality"
COLUMNS = "P_Pa", "T_K", "enthalpy_J_kg", "entropy_J_kgK", "volume_m3_kg", "quality"
QUALITIES = np.arange(1, 10) / 10
MOST_LINES = 13  # in a family
ROOM = 300.0  # K. A chart reaches down to where the fluid boils at this temperature,
LOWEST_P = 1e3  # but not below this many pascals.
HIGHER, WARMER = 2.5, 1.3  # its default limits, over the top of the dome
STEPS = 25  # between two states of a process


@dataclass(frozen=True, eq=False, repr=False)
class Chart:
    """It shows itself in a notebook. Each path has the rows that `isolines` describes."""

    model: TwoPhase
    kind: str
    T_range: tuple[float, float]
    P_range: tuple[float, float]
    dome: Array
    critical: Array
    lines: dict[int, dict[float, Array]]  # by the row that is constant, and then by its value
    # Each one's label, its path, and the states that it joins.
    processes: tuple[tuple[str, Array, Array], ...] = ()

    def with_process(self, *states: Any, label: str = "") -> Chart:
        """The same chart with a process on top. None of its lines is calculated again.

        Args:
            states: states or flashes of this fluid, in order; repeat the first to close a cycle. Two single ones are
                joined by the isobar or the isenthalp if they share one, and otherwise with s linear in ln P.
                Arrays, and the result of `compress`, are drawn point by point.
            label: for the legend.
        """
        paths = [self._path_of(getattr(state, "path", state)) for state in states]
        if not paths:
            raise InputError("A process needs at least one state or flash.")
        parts = paths[:1]
        for start, end in pairwise(paths):
            parts += [self._between(start[:, 0], end[:, 0]), end] if start.size == end.size == 6 else [end]
        ends = np.hstack([path[:, [0, -1]] for path in paths])
        label = str(label) or f"process {len(self.processes) + 1}".removesuffix(" 1")
        return replace(self, processes=(*self.processes, (label, np.hstack(parts), ends)))

    def _path_of(self, state: Any) -> Array:
        molar_mass = self.model.mixture.molar_mass
        if not hasattr(state, "entropy"):
            raise InputError(
                f"A process is made of states or flashes, as from eoslib.flash; got {state!r:.60}."
            )
        if not np.ma.allclose(state.density * state.molar_volume, molar_mass, rtol=1e-6):
            raise InputError("That state is of another fluid; take it from the model of this chart.")
        return path_of(state, molar_mass)

    def _between(self, start: Array, end: Array) -> Array:
        molar_mass, RT = self.model.mixture.molar_mass, self.model.R * start[TEMPERATURE]
        P = np.geomspace(start[PRESSURE], end[PRESSURE], STEPS)[1:-1]
        h, s = (molar_mass * np.linspace(start[row], end[row], STEPS)[1:-1] for row in (ENTHALPY, ENTROPY))
        with beyond_range():
            if np.isclose(P[0], P[-1]) or np.ptp(h) < 1e-5 * RT:
                return path_of(flash_ph(self.model, P, h, errors="mask"), molar_mass)
            return path_of(flash_ps(self.model, P, s, errors="mask"), molar_mass)

    def to_frame(self) -> Any:
        """A row for each point, in SI units per kilogram, with its `line` and the `value` that is constant on it.

        The quality is by mass, and is given only in and on the dome. A row of NaN is a break in a line.
        """
        import pandas as pd

        paths = [("dome", np.nan, self.dome[:, 1:-1]), ("critical point", np.nan, self.critical)]
        paths += [(NAMES[row], value, line) for row in self.lines for value, line in self.lines[row].items()]
        paths += [(label, np.nan, path) for label, path, _ in self.processes]
        parts = [
            pd.DataFrame({"line": name, "value": value, **dict(zip(COLUMNS, path))})
            for name, value, path in paths
        ]
        return pd.concat([part for part in parts if len(part)], ignore_index=True)

    def diagram(self) -> Any:
        """Its title, series and axes."""
        from ..plots.isolines import of_chart

        return of_chart(self)

    def plot(self, ax: Any = None) -> Any:
        """Draw it on these matplotlib axes, or on new ones, in K, bar and kJ. Returns the axes."""
        from ..plots.isolines import draw_chart_on

        return draw_chart_on(ax, self.diagram())

    def picture(self) -> Any:
        from ..plots.charts import line_chart

        return line_chart(*self.diagram()[:3], 8.4, 6.2)

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        return self.picture()._repr_png_()

    def __repr__(self) -> str:
        return f"<{self.model.name} {self.kind} chart of {' + '.join(self.model.mixture.names)}>"


def chart(
    model: OnePhase,
    kind: str = "P-h",
    *,
    T_range: tuple[float, float] | None = None,
    P_range: tuple[float, float] | None = None,
) -> Chart:
    """Calculate a fluid's dome and its lines of constant T, P, h, s, v and quality, per kilogram.

    Args:
        model: from `eoslib.model`, or your own. It must be one that flashes, such as PR or GERG-2008.
        kind: "P-h", "T-s" or "P-v".
        T_range, P_range: the lowest and the highest temperature (K) and absolute pressure (Pa). The default is
            from the foot of the dome to well above it.

    Returns:
        A Chart, which shows itself in a notebook. It has `plot`, `to_frame`, and `with_process` to draw states on it.

    >>> import eoslib
    >>> table = chart(eoslib.model("PR", eoslib.Mixture("propane")), "P-h").to_frame()
    >>> round(float(table.query("line == 'critical point'")["T_K"].iloc[0]), 1)
    369.9
    """
    model = for_equilibrium(model, "a chart")
    if kind not in tuple(FAMILIES):
        raise InputError(f"There is no chart {kind!r:.40}; choose {', '.join(map(repr, FAMILIES))}.")
    given = _range(T_range, "T_range", "K"), _range(P_range, "P_range", "Pa (absolute)")
    if is_wet(model):
        raise NoSolutionError(
            "A chart has no line for where free water appears", "leave the water out of this gas"
        )
    foot = given[1][0] if given[1] else _lowest_pressure(model)
    dome, critical = dome_of(model, min(foot, P_START))
    if np.isnan(dome[PRESSURE]).all():
        raise NoSolutionError(
            f"{model.name} gives this fluid no stable dew or bubble point", "try another model"
        )
    usual = _usual_ranges(model, dome, critical, foot)
    limits = {TEMPERATURE: given[0] or usual[0], PRESSURE: given[1] or usual[1]}

    values = {row: _round_values(row, *limits[row]) for row in limits if row in FAMILIES[kind]}
    table = Table(model, dome, critical, limits, values)
    states = table.states[:, table.inside(table.states)]
    if not states.size:
        raise NoSolutionError(
            f"{model.name} has no fluid state within these limits", "choose a warmer T_range"
        )
    for row in (row for row in FAMILIES[kind] if row not in values):
        values[row] = (
            QUALITIES if row == QUALITY else _round_values(row, states[row].min(), states[row].max())
        )
    table.refine(values)

    P, T, _, _, v, _ = states
    model.warn_of_limits(T.clip(*limits[TEMPERATURE]), P, P * v * model.mixture.molar_mass / (model.R * T))
    return Chart(
        model, kind, limits[TEMPERATURE], limits[PRESSURE], dome, critical, _lines(table, kind, values)
    )


def _lines(table: Table, kind: str, values: dict[int, Array]) -> dict[int, dict[float, Array]]:
    """A mixture's isotherm may curve across the dome between two isobars, so the lines of quality give it points."""
    qualities = table.qualities(QUALITIES)
    across = [*qualities.values()] if table.model.own_fractions.max() < 1 else []
    ends = table.lines(TEMPERATURE, np.array(table.limits[TEMPERATURE]), across)
    found = {QUALITY: qualities, PRESSURE: table.isobars(values.get(PRESSURE, np.empty(0)))}
    for row in values.keys() - found.keys():
        curves = [*across, *(ends.values() if row != TEMPERATURE else ())]
        found[row] = table.lines(row, values[row], curves)
    return {row: found[row] for row in FAMILIES[kind]}


def _range(given: Any, name: str, unit: str) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = finite(given, name, unit)
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(f"{name} must be two numbers in {unit}, the lower first; got {given!r:.80}.")
    return float(ends[0]), float(ends[1])


def _lowest_pressure(model: TwoPhase) -> float:
    z = model.own_fractions
    boils = (z * np.exp(wilson(model, np.array([ROOM]), np.ones(1)))).sum()
    lowest = np.clip(boils, LOWEST_P, min(model.kay_constants(z)[1].item() / 80, P_START))
    return float(_round_values(PRESSURE, lowest / 3, lowest).max())


def _usual_ranges(model: TwoPhase, dome: Array, critical: Array, foot: float) -> tuple[Any, Any]:
    """Of T and of P. An open dome rises for ever, so its top is taken as a few times the mean critical pressure."""
    P, T = dome[:2, np.isfinite(dome[PRESSURE])]
    top = P.max() if P.max() < P_MAX / HIGHER else 4 * model.kay_constants(model.own_fractions)[1].item()
    high = min(HIGHER * max([top, *critical[PRESSURE]]), model.range.P_max, P_MAX)
    low = 1.002 * P.min() if P.min() > 1.01 * foot else foot  # CO2 has no liquid below its triple point
    warm = max(WARMER * T.max(), 1.2 * ROOM * (T.max() > 100))
    warm = _round_values(TEMPERATURE, T.min(), 1.1 * warm).max()
    if 1.05 * T.max() < model.range.T_max:
        warm = min(warm, model.range.T_max)
    cold = T[high >= P].min()
    if not (dome[QUALITY] == 0).any():  # a condensate's dew line may be all that there is, and that is hot
        cold = min(cold, 0.9 * ROOM)
    return (float(cold), float(warm)), (float(low), float(high))


def _round_values(row: int, low: float, high: float) -> Array:
    """As many as fit. They are evenly spaced, and for P and v evenly on a logarithmic scale."""
    if row in (PRESSURE, VOLUME):
        decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
        choices = [np.outer(decades, digits).ravel() for digits in ((1, 2, 5), (1, 3), (1,))]
    else:
        steps = 10 ** np.floor(np.log10((high - low) / MOST_LINES)) * np.array([1, 2, 2.5, 5, 10])
        choices = [step * np.arange(np.ceil(low / step), high / step + 1) for step in steps]
    inside = [values[(low <= values) & (values <= high)] for values in choices]
    return next((values for values in inside if values.size <= MOST_LINES), inside[-1])
