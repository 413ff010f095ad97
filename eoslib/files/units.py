"""Temperatures, pressures and densities with their units, as people type them."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fluids.text.labels import split_amount
from ..fluids.text.numbers import read_number
from ..fluids.text.words import pattern, without
from ..numerics.arrays import Array, finite
from . import sizes as si
from .remarks import says_gauge

MAX_VALUES = 10_000

# Each unit's size in SI, and its spellings.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "temperature": {
        "K": (1, "k kelvin к"),
        "°C": (1, "c celsius с"),
        "°F": (si.degree_Fahrenheit, "f fahrenheit"),
        "°R": (si.degree_Fahrenheit, "r rankine"),
    },
    "pressure": {
        "Pa": (1, "pa па"),
        "hPa": (1e2, "hpa"),
        "kPa": (1e3, "kpa кпа"),
        "MPa": (1e6, "mpa мпа"),
        "mbar": (1e2, "mbar"),
        "bar": (si.bar, "bar бар"),
        "atm": (si.atm, "atm атм"),
        "psi": (si.psi, "psi"),
        "torr": (si.torr, "torr mmhg"),
        "kgf/cm²": (1e4 * si.kgf, "kgfcm2 kgcm2 кгссм2"),
    },
    "density": {
        "kg/m³": (1, "kgm3 gl кгм3"),
        "g/cm³": (1e3, "gcm3 gml gcc kgl kgdm3 гсм3"),
        "lb/ft³": (si.pound / si.foot**3, "lbft3 lbmft3"),
        "mol/m³": (1, "molm3 мольм3"),
        "mol/l": (1e3, "moll moldm3 kmolm3 мольл"),
    },
    "Z": {"": (1, " 1 z dimensionless")},
}
_SIZES = {name: size for units in _UNITS.values() for name, (size, _) in units.items()}
_ZEROS = {"°C": si.zero_Celsius, "°F": si.zero_Celsius - 32 * si.degree_Fahrenheit}
_ABSOLUTE = "a", "abs", "absolute", "absolut", "absolu", "абс"
_GAUGE = "g", "gauge", "gage", "изб", "man", "ü", "u"
# Where a heading such as "PressureMPa", "TempK" or "Zexp" wants a space.
_RUN_ON = re.compile(
    r"(?i)^(temperature|temp(?!er|ér)|pressure|density|rho|(?:press?|dens)(?-i:(?=[A-Z][a-z]))|[tpz](?=exp|meas|obs|factor))"
)
_EXAMPLES = {
    "temperature": "K, °C, °F or °R, as in '25 C'",
    "pressure": "Pa, kPa, MPa, bar, atm, psi, barg or psig, as in '30 bar'",
}


@lru_cache(maxsize=1024)
def find_unit(kind: str, text: str) -> tuple[str, bool] | None:
    """Our name for the unit, and whether it is a gauge pressure."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    key = re.sub(r"^(degrees?|deg|o(?=[cf]$))", "", re.sub(r"[\W_]", "", plain))
    for name, (_, spellings) in _UNITS[kind].items():
        for suffix in (key.removeprefix(each) for each in spellings.split(" ") if key.startswith(each)):
            if not suffix or kind == "pressure" and suffix in _ABSOLUTE + _GAUGE:
                return name, suffix in _GAUGE
    return None


@lru_cache(maxsize=4096)
def read_heading(text: str) -> tuple[str, str] | None:
    """The quantity that a heading names, and the rest of it, which is its unit or nothing."""
    name = without("qualifier", re.sub(r"[º°/]", " ", _RUN_ON.sub(r"\g<0> ", text[:100])))
    for kind in ("temperature", "pressure", "density", "Z"):
        if match := pattern(kind).match(name):
            rest = name[match.end() :].strip()
            for unit in (rest, pattern(kind).sub("", rest, count=1).strip()):  # "Pressure, p (bar)"
                if not unit or kind != "Z" and find_unit(kind, unit):
                    return kind, unit
    return None


def to_si(values: Any, unit: str, gauge: bool = False) -> Any:
    return values * _SIZES[unit] + _ZEROS.get(unit, 0.0) + (si.atm if gauge else 0)


class TypedUnit(NamedTuple):
    """The unit in which the user gave a temperature, a pressure or a density."""

    name: str
    gauge: bool = False

    @property
    def label(self) -> str:
        if self.gauge:
            return self.name + ("g" if self.name in ("bar", "psi") else " (gauge)")
        return "psia" if self.name == "psi" else self.name

    def from_si(self, values: Any) -> Any:
        return (values - to_si(0.0, self.name, self.gauge)) / _SIZES[self.name]


def gauge_note(unit: str = "kPa") -> str:
    atmosphere = f"{TypedUnit(unit).from_si(si.atm):.6g} {TypedUnit(unit).label}"
    return f"Gauge pressure is made absolute by adding an assumed atmosphere of {atmosphere}."


GAUGE_NOTE = gauge_note()
KELVIN, BAR = TypedUnit("K"), TypedUnit("bar")


def read_quantity(
    kind: str, cell: str, heading: str, mark: str | None, unit: str = "", gauge: str = ""
) -> tuple[float, TypedUnit]:
    """A cell's value in SI, and its unit. The cell's own unit comes first.

    `gauge` is any remark about gauge pressure. It matters only if the unit is open, as bar is and bara is not.
    """
    digits, own = split_amount(cell)
    unit = own or unit or (read_heading(heading) or ("", ""))[1]
    found = find_unit(kind, unit)
    if gauge and (as_gauge := find_unit(kind, f"{unit} gauge")):
        if not says_gauge(gauge):
            raise InputError(
                f"{gauge!r:.200} may mean that the pressures are gauge; say which in the heading {heading!r:.80},"
                " as in 'P (bar gauge)' or 'P (bar abs)'."
            )
        found = as_gauge
    if found is None and not own:
        raise InputError(f"{heading!r:.80} has no unit that is known; add one, as in 'T (K)' or 'P (bar)'.")
    number = read_number(digits, mark, small=kind == "Z")
    if found is None or number is None or not 0 < (value := to_si(number, *found)) < float("inf"):
        raise InputError(f"{cell!r:.80} is not a possible {kind}; correct or remove it.")
    return value, TypedUnit(*found)


def typed_unit(kind: str, text: object) -> TypedUnit:
    """The unit of a value or a range; of a range in two units, the upper end's.

    >>> unit = typed_unit("pressure", "10..50 barg step 10")
    >>> unit.label, round(unit.from_si(2101325.0), 9)
    ('barg', 20.0)
    """
    return TypedUnit(*_parse(kind, _ends(_spacing(text)[0])[-1])[1])


def _parse(kind: str, text: object) -> tuple[float, tuple[str, bool]]:
    typed = str(text).strip().replace("−", "-")
    match = re.fullmatch(r"([-+]?[\d.,][\d., ]*(?:[eE][-+]?\d+)?)\s*(.*)", typed[:100])
    if match and not match[2]:
        raise InputError(f"The {kind} {typed!r} has no unit, so it is ambiguous. Add {_EXAMPLES[kind]}.")
    unit = find_unit(kind, match[2]) if match else None
    number = read_number(match[1]) if match and unit else None
    if unit is None or number is None:
        raise InputError(f"Cannot read the {kind} {typed[:100]!r}. Give a number and {_EXAMPLES[kind]}.")
    return number, unit


def _read(kind: str, text: object) -> tuple[float, str]:
    number, unit = _parse(kind, text)
    value = finite(
        to_si(number, *unit),
        f"The {kind} {str(text).strip()!r}",
        "K" if kind == "temperature" else "Pa (absolute)",
    )
    return float(value), GAUGE_NOTE if unit[1] else ""


def read_temperature(text: object) -> tuple[float, str]:
    """The value in K, and what was assumed.

    >>> read_temperature("25 °C")
    (298.15, '')
    """
    return _read("temperature", text)


def read_pressure(text: object) -> tuple[float, str]:
    """The absolute value in Pa, and what was assumed."""
    return _read("pressure", text)


def _ends(text: object) -> list[str]:
    if isinstance(text, list | tuple):
        return [str(end) for end in text]
    typed = re.sub(r"""['"]""", "", str(text)).strip("[](), ")[:200]
    ends = re.split(r"\s*(?:\bto\b|\.\.+|[:;–]|,\s|(?<=[^\d\s]),)\s*", typed)
    if len(ends) == 1 and str(text).lstrip().startswith(("(", "[")):  # so its comma is no decimal mark
        return typed.split(",")
    return ends if len(ends) > 1 else re.split(r"(?<=[^\seE])\s*-\s*(?=[-\d.])", typed, maxsplit=1)


def read_range(kind: str, text: object) -> tuple[float, float, str]:
    """'250 K to 350 K', '0..50 C', '1:100 bar', '1-100 bar' or a pair: both ends, and what was assumed."""
    ends = _ends(text)
    if len(ends) != 2:
        raise InputError(
            f"Cannot read the {kind} range {text!r:.100}. Give two ends, as in '0 C to 50 C' or '1..100 bar'."
        )
    if re.fullmatch(r"[-+−\d.,eE ]+", ends[0]):  # one unit serves both ends
        ends[0] += " " + re.sub(r"^[-+−\d.,\s]+([eE][-+]?\d+)?", "", ends[1])
    (low, note), (high, other) = (_read(kind, end) for end in ends)
    if low >= high:
        raise InputError(f"The {kind} range {text!r:.100} must go from low to high.")
    return low, high, note or other


def _spacing(text: object) -> tuple[object, str, str]:
    """A range apart from its step and its count, of which it has at most one."""
    ending = r"(.+?)[ ,]+(?:(?:step|by) ?(.+)|(?:in )?(\d+) ?points|in (\d+))"
    match = re.fullmatch(ending, text.strip()[:200]) if isinstance(text, str) else None
    return (match[1], match[2] or "", match[3] or match[4] or "") if match else (text, "", "")


def read_values(kind: str, text: object) -> tuple[Array, str]:
    """One value, or a range with a step or a count: the values in K or Pa, and what was assumed.

    >>> read_values("temperature", "0 to 20 C step 10")[0], read_values("pressure", "1..2 MPa in 3 points")[0]
    (array([273.15, 283.15, 293.15]), array([1000000., 1500000., 2000000.]))
    """
    span, step, count = _spacing(text)
    if not (step or count) and len(_ends(span)) == 1:
        value, note = _read(kind, span)
        return np.array([value]), note
    low, high, note = read_range(kind, span)
    if step:
        bare = read_number(step)
        number, (unit, _) = (
            _parse(kind, step) if bare is None else (bare, (typed_unit(kind, span).name, False))
        )
        size = number * _SIZES[unit]
        if 0 < size <= (high - low) * (1 + 1e-9) and high - low < size * MAX_VALUES:
            return low + size * np.arange(int((high - low) / size + 1e-9) + 1), note
    elif count and 2 <= int(count) <= MAX_VALUES:
        return np.linspace(low, high, int(count)), note
    raise InputError(
        f"The {kind} range {text!r:.100} needs a step or a count that gives 2 to {MAX_VALUES:,} values, as in"
        " '0..50 C step 10' or '1..100 bar in 5 points'."
    )
