"""Numbers as the user reads them: T and P in the units that were typed, and the rest in metric or field units."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import partial
from typing import Any

import numpy as np

from ..files import sizes as si
from ..files.units import TypedUnit, to_si
from ..properties.contract import Range
from ..properties.quantities import QUANTITIES, heading

_LBMOL = si.pound / si.gram  # in mol
# In place of each SI unit: another, and its size.
METRIC = {
    "m³/mol": ("L/mol", 1e-3),
    "J/kg": ("kJ/kg", 1e3),
    "J/kg·K": ("kJ/kg·K", 1e3),
    "K/Pa": ("K/bar", 1e-5),
}
FIELD = {
    "m³/mol": ("ft³/lbmol", si.foot**3 / _LBMOL),
    "kg/m³": ("lb/ft³", si.pound / si.foot**3),
    "J/mol": ("Btu/lbmol", si.Btu / _LBMOL),
    "J/mol·K": ("Btu/lbmol·°R", si.Btu / _LBMOL / si.degree_Fahrenheit),
    "J/kg": ("Btu/lb", si.Btu / si.pound),
    "J/kg·K": ("Btu/lb·°R", si.Btu / si.pound / si.degree_Fahrenheit),
    "m/s": ("ft/s", si.foot),
    "K/Pa": ("°F/psi", si.degree_Fahrenheit / si.psi),
}


@dataclass(frozen=True)
class Units:
    """Converts and words values in the user's units. Each `quantity` argument is a key of QUANTITIES."""

    typed: dict[str, TypedUnit]  # for "T" and "P"
    field: bool

    def _unit(self, quantity: str) -> tuple[str, float]:
        unit = QUANTITIES[quantity].unit
        return (FIELD if self.field else METRIC).get(unit, (unit, 1))

    def label(self, quantity: str) -> str:
        return self.typed[quantity].label if quantity in self.typed else self._unit(quantity)[0]

    def heading(self, quantity: str) -> str:
        return heading(QUANTITIES[quantity].word, self.label(quantity))

    def from_si(self, quantity: str, values: Any) -> Any:
        if quantity in self.typed:
            return self.typed[quantity].from_si(values)
        return values / self._unit(quantity)[1]

    def to_si(self, quantity: str, values: Any) -> Any:
        if quantity in self.typed:
            return to_si(values, *self.typed[quantity])
        return values * self._unit(quantity)[1]

    def text(self, quantity: str, value: float, digits: int = 0) -> str:
        return f"{self.number(quantity, value, digits)} {self.label(quantity)}".strip()

    def number(self, quantity: str, value: float, digits: int = 0) -> str:
        typed = quantity in self.typed  # it may be exact, so it needs no trailing zeros
        shown, digits = round(self.from_si(quantity, value), 12) + 0.0, digits or (5 if typed else 4)
        number = np.format_float_positional(
            shown, digits, unique=False, fractional=False, trim="-" if typed else "k"
        )
        return number.removesuffix(".")

    def pressure(self, P: float) -> str:
        return self.text("P", P, 4)

    def temperature(self, T: float, decimals: int = 1) -> str:
        return f"{self.from_si('T', T):z.{decimals}f} {self.label('T')}"

    def extent(self, T_range: tuple[float, float], P_range: tuple[float, float]) -> str:
        """A window, as in "120 to 260 K and 1 to 8 bar". Its ends are rounded inwards, so that they lie in it."""

        def end(quantity: str, value: float, rounding: str) -> str:
            exact = f"{self.from_si(quantity, value):z.8f}"
            return f"{Context(5, rounding).create_decimal(exact).normalize():f}"

        return " and ".join(
            f"{end(quantity, low, ROUND_CEILING)} to {end(quantity, high, ROUND_FLOOR)} {self.label(quantity)}"
            for quantity, (low, high) in (("T", T_range), ("P", P_range))
        )

    def interval(self, kelvins: float) -> str:
        size = self.from_si("T", kelvins) - self.from_si("T", 0.0)
        return f"{size:.{2 if size < 1 else 1}f} {self.label('T')}"

    def column(self, key: str, values: Any) -> tuple[str, Any]:
        """The heading and the values of a saved column, whose key may end in its unit: K, Pa or pct."""
        words, _, unit = key.replace("_", " ").rpartition(" ")
        if words.endswith("line error"):  # a difference has no offset
            size = self.from_si("T", values) - self.from_si("T", 0.0)
            return heading(words.replace("error", "distance"), self.label("T")), size.round(2)
        if unit == "K":
            return heading(words, self.label("T")), self.from_si("T", values).round(1)
        if unit == "Pa":
            return heading(words, self.label("P")), self.from_si("P", values)
        return (heading(words, "%"), values.round(2)) if unit == "pct" else (key.replace("_", " "), values)

    def place(self, T: float, P: float) -> str:
        return f"{self.temperature(T)} and {self.pressure(P)}"

    def range_text(self, limits: Range, molar_mass: float) -> str:
        if not limits.P_max:
            return limits.reason
        text = partial(self.text, digits=3)
        words = f"{text('T', limits.T_min)} to {text('T', limits.T_max)}, up to {text('P', limits.P_max)}"
        if limits.molar_density_max < np.inf:
            words += f" and {text('density', limits.molar_density_max * molar_mass)}"
        return words


FIELD_UNITS = Units({"T": TypedUnit("°F"), "P": TypedUnit("psi")}, field=True)


def aligned(values: Any, digits: int, gap: str) -> list[str]:
    """Numbers with the same decimals: `digits` for the largest, and up to two more if a small one needs them."""
    values = np.asarray(values, float)
    powers = np.floor(np.log10(np.abs(values[np.isfinite(values) & (values != 0)])))
    least = digits - 1 - powers.max() if powers.size else 0
    decimals = int(max(0, np.clip(1 - powers.min(initial=np.inf), least, least + 2)))
    while decimals and np.array_equal(values.round(decimals - 1), values.round(9), equal_nan=True):
        decimals -= 1  # no column of zeros
    return [f"{value:z.{decimals}f}" if np.isfinite(value) else gap for value in values]
