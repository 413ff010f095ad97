"""Temperatures, pressures, densities and flows with their units, as people type them."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..fluids.text.cells import split_amount
from ..fluids.text.numbers import read_number
from ..fluids.text.words import pattern, without
from ..numerics.arrays import Array
from . import sizes as si
from .remarks import says_gauge

MAX_VALUES = 10_000
KINDS = "temperature", "pressure", "density"

# Each unit's size in SI, and its spellings.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "temperature": {
        "K": (1, "k|kelvin|к"),
        "°C": (1, "c|celsius|с"),
        "°F": (si.degree_Fahrenheit, "f|fahrenheit"),
        "°R": (si.degree_Fahrenheit, "r|rankine"),
    },
    "pressure": {
        "Pa": (1, "pa|па"),
        "hPa": (1e2, "hpa"),
        "kPa": (1e3, "kpa|кпа"),
        "MPa": (1e6, "mpa|мпа"),
        "mbar": (1e2, "mbar"),
        "bar": (si.bar, "bar|бар"),
        "atm": (si.atm, "atm|атм"),
        "psi": (si.psi, "psi"),
        "torr": (si.torr, "torr|mmhg"),
        "kgf/cm²": (1e4 * si.kgf, "kgfcm2|kgcm2|кгссм2"),
    },
    "density": {
        "kg/m³": (1, "kgm3|gl|кгм3"),
        "g/cm³": (1e3, "gcm3|gml|gcc|kgl|kgdm3|гсм3"),
        "lb/ft³": (si.pound / si.foot**3, "lbft3|lbmft3"),
        "mol/m³": (1, "molm3|мольм3"),
        "mol/l": (1e3, "moll|moldm3|kmolm3|мольл"),
    },
    "Z": {"": (1, "|1|z|dimensionless")},
}
_SIZES = {name: size for units in _UNITS.values() for name, (size, _) in units.items()}
_ZEROS = {"°C": si.zero_Celsius, "°F": si.zero_Celsius - 32 * si.degree_Fahrenheit}
_OF_PRESSURE = "(?:a|abs|absolute|absolut|absolu|абс|(?P<gauge>g|gauge|gage|изб|man|ü|u))?"
# Where a heading such as "PressureMPa", "TempK" or "Zexp" wants a space.
_RUN_ON = re.compile(
    r"(?i)^(temperature|temp(?!er|ér)|pressure|density|rho|(?:press?|dens)(?-i:(?=[A-Z][a-z]))|[tpz](?=exp|meas|obs|factor))"
)
_EXAMPLES = {
    "temperature": "K, °C, °F or °R, as in '25 C'",
    "pressure": "Pa, kPa, MPa, bar, atm, psi, barg or psig, as in '30 bar'",
    "density": "kg/m³, g/cm³, lb/ft³ or mol/L, as in '35 kg/m3'",
    "Z": "no unit, as in '0.92'",
}
# A flow is one of these amounts, in kg or in mol, over one of these times, in s.
_MASSES = {
    "kg": 1,
    "g": si.gram,
    "t": 1e3,
    "tonne": 1e3,
    "lb": si.pound,
    "lbm": si.pound,
    "klb": 1e3 * si.pound,
}
_MOLES = {"mol": 1, "kmol": 1e3, "kgmol": 1e3, "lbmol": si.pound / si.gram}
_TIMES = {"s": 1, "sec": 1, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}


@lru_cache(maxsize=1024)
def find_unit(kind: str, text: str) -> "TypedUnit | None":
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    key = re.sub(r"^(degrees?|deg|o(?=[cf]$))", "", re.sub(r"[\W_]", "", plain))
    for name, (_, spellings) in _UNITS[kind].items():
        if match := re.fullmatch(f"(?:{spellings}){_OF_PRESSURE if kind == 'pressure' else ''}", key):
            return TypedUnit(name, gauge=match.lastgroup == "gauge")
    return None


@lru_cache(maxsize=4096)
def read_heading(text: str) -> tuple[str, str]:
    """The quantity that a heading names, and the rest of it, which is its unit or nothing. Both may be ""."""
    name = without("qualifier", re.sub(r"[º°/]", " ", _RUN_ON.sub(r"\g<0> ", text[:100])))
    for kind in _UNITS:
        if match := pattern(kind).match(name):
            rest = name[match.end() :].strip()
            for unit in (rest, pattern(kind).sub("", rest, count=1).strip()):  # "Pressure, p (bar)"
                if not unit or kind != "Z" and find_unit(kind, unit):
                    return kind, unit
    return "", ""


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
    kind: str, text: str, unit: str = "", heading: str = "", mark: str | None = None, gauge: str = ""
) -> tuple[float, TypedUnit]:
    """A typed value or a cell in SI, and its unit. Its own unit comes before the `unit` of its `heading`.

    `gauge` is any remark about gauge pressure. It matters only if the unit is open, as bar is and bara is not.
    """
    digits, own = split_amount(text.strip())
    found, examples = find_unit(kind, own or unit), _EXAMPLES[kind]
    if gauge and (as_gauge := find_unit(kind, f"{own or unit} gauge")):
        if not says_gauge(gauge):
            raise InputError(
                f"{gauge!r:.200} may mean that the pressures are gauge; say which in the heading {heading!r:.80},"
                " as in 'P (bar gauge)' or 'P (bar abs)'."
            )
        found = as_gauge
    if digits and not (found or own):
        raise InputError(
            f"The {kind} {heading or text!r:.80} has no unit, so it is ambiguous. Add {examples}."
        )
    if not found or (number := read_number(digits, mark, small=kind == "Z")) is None:
        raise InputError(f"Cannot read the {kind} {text[:100]!r}. Give a number and {examples}.")
    if not 0 < (value := to_si(number, *found)) < float("inf"):
        raise InputError(
            f"{text!r:.80} is not a possible {kind}; in SI units it must be positive and finite."
        )
    return value, found


def typed_unit(kind: str, text: object) -> TypedUnit:
    """The unit of a value or a range; of a range in two units, the upper end's.

    >>> unit = typed_unit("pressure", "10..50 barg step 10")
    >>> unit.label, round(unit.from_si(2101325.0), 9)
    ('barg', 20.0)
    """
    return read_quantity(kind, _ends(_spacing(text)[0])[-1])[1]


def _read(kind: str, text: object, unit: str = "") -> tuple[float, str]:
    value, found = read_quantity(kind, str(text), unit)
    return value, GAUGE_NOTE if found.gauge else ""


def read_temperature(text: object) -> tuple[float, str]:
    """The value in K, and what was assumed.

    >>> read_temperature("25 °C")
    (298.15, '')
    """
    return _read("temperature", text)


def read_pressure(text: object) -> tuple[float, str]:
    """The absolute value in Pa, and what was assumed."""
    return _read("pressure", text)


class Flow(NamedTuple):
    """A rate in kg/s, or in mol/s if it is molar."""

    rate: float
    is_molar: bool

    def by_mass(self, molar_mass: float) -> float:
        return self.rate * molar_mass if self.is_molar else self.rate


def read_flow(text: object) -> Flow:
    """A flow by mass or by moles. One by volume is refused, as standard conditions differ from place to place.

    >>> read_flow("7.2 t/h"), read_flow("36 kmol/h")
    (Flow(rate=2.0, is_molar=False), Flow(rate=10.0, is_molar=True))
    """
    digits, unit = split_amount(str(text).strip())
    amount, _, time = re.sub(r"[\s-]", "", unit.casefold()).replace("mole", "mol").partition("/")
    size, number = (_MASSES | _MOLES).get(amount), read_number(digits)
    if not (size and number and time in _TIMES and 0 < number < float("inf")):
        raise InputError(
            f"Cannot use the flow {text!r:.80}. Give a positive number and a unit of mass or moles, as in '12 kg/s':"
            " kg, g, t, lb, mol, kmol or lbmol, over s, min, h or d."
        )
    return Flow(number * size / _TIMES[time], amount in _MOLES)


def _ends(text: object) -> list[str]:
    if isinstance(text, list | tuple):
        return [str(end).strip() for end in text]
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
    # One unit will do for both ends.
    (low, note), (high, other) = (_read(kind, end, split_amount(ends[1])[1]) for end in ends)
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
    digits, own = split_amount(step)
    if step and (unit := find_unit(kind, own or typed_unit(kind, span).name)):
        size = (read_number(digits) or 0) * _SIZES[unit.name]
        if 0 < size <= (high - low) * (1 + 1e-9) and high - low < size * MAX_VALUES:
            return low + size * np.arange(int((high - low) / size + 1e-9) + 1), note
    elif count and 2 <= int(count) <= MAX_VALUES:
        return np.linspace(low, high, int(count)), note
    raise InputError(
        f"The {kind} range {text!r:.100} needs a step or a count that gives 2 to {MAX_VALUES:,} values, as in"
        " '0..50 C step 10' or '1..100 bar in 5 points'."
    )
