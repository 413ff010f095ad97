"""What a report was asked for. This is checked before any work starts, so it imports nothing heavy."""

from collections.abc import Mapping
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..equilibrium.compression import checked_efficiency
from ..errors import OPTION_PREFIX, InputError, unknown
from ..files.analysis import Analysis
from ..files.measurements import Measurements, read_measurements
from ..files.units import Flow, gauge_note, read_flow, read_pressure, read_range, read_temperature, typed_unit
from ..running.parameters import number
from .user_units import Units

GRID, MAX_GRID, MAX_REPORTS = 25, 200, 5000
ANSWER = "answer.txt"  # the file that holds the answer as plain text
NOTEBOOK = "report.ipynb"  # the command line saves the notebook that it ran
RECORD = "report.json"  # of what we wrote in a report's folder
MEASURED = "measured", "measured_sheet", "measured_column"
COMPRESSOR = "outlet_P", "efficiency", "flow"
EFFICIENCY = 0.8  # isentropic, unless another is given
# What each report takes, besides a gas, T and P. The first is not a paper's: it says which equation to trust.
OPTIONS = {
    "": ("T_range", "P_range", "grid", "kij", *MEASURED),
    "camisea": (),
    "ch4_co2": ("P_range", "sweep", "kij", *MEASURED),
    "low_temperature": ("T_range", "P_range", "kij", "model", "tolerance", *COMPRESSOR),
}
# The files that each may write besides the common ones, so that a clash with the user's own is found at once.
COMMON_FILES = f"report.html {ANSWER} answer.csv composition.csv inputs.csv"
OWN_FILES = {
    "": "density_errors.csv envelope.csv isotherms.csv lump_sensitivity.csv phase_behaviour.csv phases.csv"
    " properties.csv ranking.csv ranking_measured.csv",
    "camisea": "choice.csv constants.csv isotherms.csv",
    "ch4_co2": "calculator.csv crossings.csv densities.csv deviations.csv sweep.csv sweep_crossings.csv"
    " volume.csv Z.csv",
    "low_temperature": "compressor.csv densities.csv isobar.csv polynomials.csv polynomials.xlsx ranges.csv"
    " table2.csv table3.csv window.csv",
}


def file_names(paper: str) -> list[str]:
    return f"{COMMON_FILES} {OWN_FILES[paper]}".split()


@dataclass(frozen=True)
class Compressor:
    """What was given of a compressor: its outlet pressure (Pa), its isentropic efficiency and its flow."""

    P_out: float | None
    efficiency: float
    flow: Flow | None
    is_asked_for: bool

    @classmethod
    def of(cls, settings: Mapping[str, Any], P: float) -> "Compressor":
        given = {key: settings[key] for key in COMPRESSOR if settings.get(key) not in (None, "")}
        P_out = read_pressure(given["outlet_P"])[0] if "outlet_P" in given else None
        if P_out and P_out <= P * (1 + 1e-9):  # the same pressure in two units may differ by rounding
            raise InputError(
                f"The outlet pressure, {given['outlet_P']}, must be above the inlet's, which is the operating"
                f" pressure, {settings['P']}."
            )
        efficiency = number(given.get("efficiency", EFFICIENCY), "efficiency", -np.inf, np.inf)
        checked_efficiency(efficiency, "efficiency")
        return cls(P_out, efficiency, read_flow(given["flow"]) if "flow" in given else None, bool(given))


@dataclass(frozen=True)
class Conditions(Units):
    """The operating point and the window round it, in K and Pa, with the units in which they were typed."""

    T: float
    P: float
    T_range: tuple[float, float]
    P_range: tuple[float, float]
    grid: int
    window: str  # in words, and in its own units
    notes: tuple[str, ...]
    compressor: Compressor

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Conditions":
        T, P, T_range, P_range = (settings.get(key) for key in ("T", "P", "T_range", "P_range"))
        (kelvin, _), (pascal, gauge) = read_temperature(T), read_pressure(P)
        cold, warm, _ = read_range("temperature", T_range) if T_range else (0.9 * kelvin, 1.1 * kelvin, "")
        low, high, other = read_range("pressure", P_range) if P_range else (pascal / 4, 2 * pascal, "")
        units, own = _typed_units(T, P), _typed_units(T_range or T, P_range or P)
        first, second = f"{own.from_si('T', cold):z.1f}", own.number("P", low, 4)
        window = f"{first} to {own.temperature(warm)} and {second} to {own.pressure(high)}"
        compressor = Compressor.of(settings, pascal)
        outlet_is_gauge = compressor.P_out and typed_unit("pressure", settings["outlet_P"]).gauge
        notes = {gauge_note(units.typed["P"].name)} if gauge or other or outlet_is_gauge else set()
        if not (cold <= kelvin <= warm and low <= pascal <= high):
            notes.add("The operating point lies outside the window on which the models are compared.")
        grid = number(
            settings.get("grid", GRID), "grid (the points along each side of the window)", 2, MAX_GRID
        )
        point = kelvin, pascal, (cold, warm), (low, high)
        return cls(units.typed, units.field, *point, int(grid), window, tuple(sorted(notes)), compressor)

    @property
    def states(self) -> tuple[np.ndarray, ...]:
        """T and P on the window's grid. Each has a row for each temperature, and a column for each pressure."""
        sides = (np.linspace(*ends, self.grid) for ends in (self.T_range, self.P_range))
        return np.meshgrid(*sides, indexing="ij")


def _typed_units(T: Any, P: Any) -> Units:
    """The units of T and P as they were typed. If both are field units, other quantities get field units too."""
    typed = {"T": typed_unit("temperature", T), "P": typed_unit("pressure", P)}
    return Units(typed, field=typed["T"].name in ("°F", "°R") and typed["P"].name == "psi")


def measurements_for(path: str, sample: str, settings: Mapping[str, Any]) -> Measurements:
    place = {key: str(value) for key in ("sheet", "column") if (value := settings.get(f"measured_{key}"))}
    context = copy_context()
    context.run(OPTION_PREFIX.set, "measured-")
    return context.run(read_measurements, path, sample=sample, **place)


def check_options(paper: str, given: Mapping[str, Any]) -> None:
    """Refuse an option that this report would ignore."""
    for key, value in given.items():
        if value not in ("", ()) and key not in ("T", "P", *OPTIONS[paper]):
            users = [
                f"--paper {name}" if name else "the report without --paper"
                for name in OPTIONS
                if key in OPTIONS[name]
            ]
            raise InputError(
                f"--{key.replace('_', '-')} has no use here, so leave it out. It is for {', and for '.join(users)}."
            )


def check_report_count(analyses: list[Analysis], chosen: tuple[str, ...]) -> None:
    if (count := len(set(chosen)) or sum(not analysis.error for analysis in analyses)) > MAX_REPORTS:
        raise InputError(
            f"{count:,} reports are over the limit of {MAX_REPORTS:,}; use --sample or --summary-only."
        )


def choose(analyses: list[Analysis], name: str) -> Analysis:
    """The sample of that name; with no name, the only one."""
    by_name = {analysis.name: analysis for analysis in analyses}
    if not name and len(analyses) > 1:
        raise InputError(
            f"There are {len(analyses)} samples; choose one with the `sample` parameter, such as"
            f" {analyses[0].name!r}."
        )
    if name and name not in by_name:
        raise unknown("sample", name, by_name)
    return by_name[name] if name else analyses[0]
