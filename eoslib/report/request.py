"""What a report was asked for. This is checked before any work starts, so it imports nothing heavy."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError, unknown
from ..files.analysis import Analysis
from ..files.measurements import Measurements, read_measurements
from ..files.units import TypedUnit, read_pressure, read_range, read_temperature, to_si, typed_unit
from ..running.parameters import number
from .wording import plain

GRID, MAX_GRID, MAX_REPORTS = 25, 200, 5000
ANSWER = "answer.txt"  # the file that holds the answer as plain text
ATMOSPHERE = 101325.0  # Pa
MEASURED = "measured", "measured_sheet", "measured_column"
# What each report takes, besides a gas, T and P. The first is not a paper's: it says which equation to trust.
OPTIONS = {
    "": ("T_range", "P_range", "grid", "kij", *MEASURED),
    "camisea": (),
    "ch4_co2": ("P_range", "sweep", *MEASURED),
    "low_temperature": ("T_range", "P_range", "kij", "model", "tolerance"),
}


@dataclass(frozen=True)
class Conditions:
    """The operating point and the window round it, in K and Pa."""

    T: float
    P: float
    T_range: tuple[float, float]
    P_range: tuple[float, float]
    grid: int
    notes: tuple[str, ...]
    units: tuple[TypedUnit, TypedUnit]  # those in which T and P were typed
    window_units: tuple[TypedUnit, TypedUnit]

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Conditions":
        ranges = settings.get("T_range"), settings.get("P_range")
        return cls.read(settings["T"], settings["P"], *ranges, settings.get("grid", GRID))

    @classmethod
    def read(cls, T: Any, P: Any, T_range: Any, P_range: Any, grid: Any) -> "Conditions":
        (kelvin, _), (pascal, gauge) = read_temperature(T), read_pressure(P)
        *temperatures, _ = read_range("temperature", T_range) if T_range else (0.9 * kelvin, 1.1 * kelvin, "")
        *pressures, other = read_range("pressure", P_range) if P_range else (pascal / 4, 2 * pascal, "")
        units = typed_unit("temperature", T), typed_unit("pressure", P)
        absolute = TypedUnit(units[1].name)
        atmosphere = f"{absolute.from_si(ATMOSPHERE):.6g} {absolute.label}"
        notes = {note.replace("101.325 kPa", atmosphere) for note in (gauge, other) if note}
        if not (temperatures[0] <= kelvin <= temperatures[1] and pressures[0] <= pascal <= pressures[1]):
            notes.add("The operating point lies outside the window on which the models are compared.")
        points = int(number(grid, "grid (the points along each side of the window)", 2, MAX_GRID))
        return cls(
            kelvin,
            pascal,
            (temperatures[0], temperatures[1]),
            (pressures[0], pressures[1]),
            points,
            tuple(sorted(notes)),
            units,
            (typed_unit("temperature", T_range or T), typed_unit("pressure", P_range or P)),
        )

    @property
    def field_units(self) -> bool:
        return self.units[0].name in ("°F", "°R") and self.units[1].name == "psi"

    def temperature(self, T: float, decimals: int = 1) -> str:
        return f"{self.units[0].from_si(T):z.{decimals}f} {self.units[0].label}"

    def interval(self, kelvins: float) -> str:
        size = kelvins * (self.units[0].from_si(1.0) - self.units[0].from_si(0.0))
        return f"{size:.{2 if size < 1 else 1}f} {self.units[0].label}"

    def pressure(self, P: float) -> str:
        value = np.format_float_positional(self.units[1].from_si(P), 4, fractional=False, trim="-")
        return f"{value} {self.units[1].label}"

    def reworded(self, message: str) -> str:
        """One of the library's messages, with its temperatures and pressures in the units that were typed."""

        def converted(match: re.Match) -> str:
            values = [float(value) for value in match.group(1, 2) if value]
            if match[3] == "K":
                return " to ".join(map(self.temperature, values))
            return " to ".join(self.pressure(to_si(value, match[3])) for value in values)

        number = r"(\d+(?:\.\d+)?(?:e[-+]\d+)?)"
        return re.sub(rf"(?:{number} to )?{number} (K|bar|MPa|Pa)\b", converted, plain(message))

    @property
    def window(self) -> str:
        typed = replace(self, units=self.window_units)
        ends = [*map(typed.temperature, self.T_range), *map(typed.pressure, self.P_range)]
        return f"{ends[0].split()[0]} to {ends[1]} and {ends[2].split()[0]} to {ends[3]}"


def measurements_for(path: str, sample: str, settings: Mapping[str, Any]) -> Measurements:
    place = {key: str(value) for key in ("sheet", "column") if (value := settings.get(f"measured_{key}"))}
    try:
        return read_measurements(path, sample=sample, **place)
    except InputError as error:
        raise InputError(re.sub("--(?=sheet|column)", "--measured-", str(error))) from None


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
