"""Temperatures, pressures and densities with their units, as people type them."""

import re
import unicodedata
from functools import cache
from typing import Any

from ..arrays import finite
from ..errors import InputError
from .numbers import read_number

ATMOSPHERE = 101325.0
GAUGE_NOTE = "Gauge pressure is made absolute by adding an assumed atmosphere of 101.325 kPa."

# pint's name for each spelling. pint alone would read C as coulomb and F as farad.
_SPELLINGS = {
    "temperature": {
        "kelvin": "k kelvin к",
        "degC": "c celsius с",
        "degF": "f fahrenheit",
        "degR": "r rankine",
    },
    "pressure": {
        "Pa": "pa па",
        "hPa": "hpa",
        "kPa": "kpa кпа",
        "MPa": "mpa мпа",
        "mbar": "mbar",
        "bar": "bar бар",
        "atm": "atm атм",
        "psi": "psi",
        "torr": "torr mmhg",
        "kgf/cm**2": "kgfcm2 kgcm2 кгссм2",
    },
    "density": {
        "kg/m**3": "kgm3 gl кгм3",
        "g/cm**3": "gcm3 gml gcc kgl kgdm3 гсм3",
        "lb/ft**3": "lbft3 lbmft3",
        "mol/m**3": "molm3 мольм3",
        "mol/l": "moll moldm3 kmolm3 мольл",
    },
}
_EXAMPLES = {
    "temperature": "K, °C, °F or °R, as in '25 C'",
    "pressure": "Pa, kPa, MPa, bar, atm, psi, barg or psig, as in '30 bar'",
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def find_unit(kind: str, text: str) -> tuple[str, bool] | None:
    """pint's name for the unit, and whether it is a gauge pressure."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    key = re.sub(r"^(degrees?|deg|o(?=[cf]$))", "", re.sub(r"[\W_]", "", plain))
    for name, spellings in _SPELLINGS[kind].items():
        for spelling in spellings.split():
            suffix = key.removeprefix(spelling) if key.startswith(spelling) else None
            gauge = suffix in ("g", "gauge", "изб", "man")
            if suffix == "" or kind == "pressure" and (gauge or suffix in ("a", "abs", "абс")):
                return name, gauge
    return None


def to_si(values: Any, unit: str, gauge: bool = False) -> Any:
    return _registry().Quantity(values, unit).to_base_units().magnitude + (ATMOSPHERE if gauge else 0)


def _read(kind: str, text: object) -> tuple[float, str]:
    typed = str(text).strip().replace("−", "-")
    match = re.fullmatch(r"([-+]?[\d.,][\d., ]*(?:[eE][-+]?\d+)?)\s*(.*)", typed[:100])
    if match and not match[2]:
        raise InputError(f"The {kind} {typed!r} has no unit, so it is ambiguous. Add {_EXAMPLES[kind]}.")
    unit = find_unit(kind, match[2]) if match else None
    number = read_number(match[1]) if match and unit else None
    if unit is None or number is None:
        raise InputError(f"Cannot read the {kind} {typed[:100]!r}. Give a number and {_EXAMPLES[kind]}.")
    value = finite(
        to_si(number, *unit), f"The {kind} {typed!r}", "K" if kind == "temperature" else "Pa (absolute)"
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


def read_range(kind: str, text: object) -> tuple[float, float, str]:
    """'250 K to 350 K', '0..50 C', '1:100 bar', '1-100 bar' or a pair: both ends, and what was assumed."""
    if isinstance(text, list | tuple):
        ends = [str(end) for end in text]
    else:
        typed = re.sub(r"""['"]""", "", str(text)).strip("[] ")[:200]
        ends = re.split(r"\s*(?:\bto\b|\.\.+|[:;–]|,\s|(?<=[^\d\s]),)\s*", typed)
        if len(ends) == 1:
            ends = re.split(r"(?<=[^\seE])\s*-\s*(?=[-\d.])", typed, maxsplit=1)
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
