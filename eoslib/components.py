"""Pure components: the built-in table, their many names, and the user's own."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np

from .arrays import Array, finite
from .errors import InputError, unknown
from .ideal_gas import from_einstein_terms, from_polynomial
from .paths import read_constants

_LOOKALIKES = str.maketrans("сноеі", "choei")  # a Russian keyboard's СН4 looks just like CH4


@dataclass(frozen=True)
class Component:
    """A pure substance: Tc in K, Pc in Pa, acentric factor, molar mass in kg/mol.

    `cp_ideal`, in J/(mol K), is a constant or the coefficients of a polynomial in T, lowest power
    first. Without it the component has residual properties but no total enthalpy or entropy.

    >>> ethylene = Component("ethylene", Tc=282.35, Pc=5.0418e6, omega=0.0866, molar_mass=0.028054)
    """

    name: str
    Tc: float
    Pc: float
    omega: float
    molar_mass: float
    cp_ideal: float | tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        for field, unit in (("Tc", "K"), ("Pc", "Pa"), ("molar_mass", "kg/mol")):
            finite(getattr(self, field), f"{field} of {self.name}", unit)
        finite(self.omega, f"omega of {self.name}", "no unit", positive=False)
        if self.Pc < 1e4 or self.molar_mass > 2:
            raise InputError(f"{self.name}: give Pc in Pa (not bar) and molar_mass in kg/mol (not g/mol).")
        if self.cp_ideal is not None:
            polynomial = finite(self.cp_ideal, f"cp_ideal of {self.name}", "J/(mol K)", positive=False)
            object.__setattr__(self, "cp_ideal", tuple(polynomial.ravel().tolist()))


def name_key(name: str) -> str:
    """A name without case, accents, subscripts, spaces or hyphens, so that spellings compare equal."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    key = "".join(letter for letter in plain if letter.isalnum() or letter == "+")
    if re.fullmatch(r"(изо|нео|и|н)?[a-zсноеі\d+]{2,9}", key):
        key = re.sub("^(изо|и)", "i", re.sub("^н(?=[сc])", "n", key.replace("нео", "neo")))
        key = key.translate(_LOOKALIKES)
    return re.sub("^iso(?=c)", "i", key)


@cache
def table() -> dict[Component, dict[str, str]]:
    """Each built-in component, with its row of data/constants/components.csv."""
    columns = "Tc_K", "Pc_Pa", "omega", "molar_mass_kg_mol"
    rows = read_constants("components.csv")
    numbers = np.array([[row[column] for column in columns] for row in rows], dtype=float)
    return {Component(row["name"], *values): row for row, values in zip(rows, numbers.tolist())}


@cache
def spellings() -> dict[str, Component]:
    return {name: c for c, row in table().items() for name in [c.name, *row["aliases"].split("|")]}


@cache
def _by_key() -> dict[str, Component]:
    keys = {name_key(name): c for name, c in spellings().items()}
    for name, c in spellings().items():
        if c.name.startswith("n-"):
            for prefix in ("n", "н", "normal"):
                keys.setdefault(name_key(prefix + name), c)
    return keys


def find(name: str) -> Component | None:
    return _by_key().get(name_key(name))


def component(name: "str | Component") -> Component:
    """Look up a built-in component by name, formula or chromatograph label.

    >>> component("iC4").name, component("CH₄").Tc
    ('isobutane', 190.564)
    """
    if isinstance(name, Component):
        return name
    if (found := find(str(name))) is not None:
        return found
    if str(name).endswith("+"):
        raise InputError(
            f"{name!r} is a lump, not a component. Name what it stands for, such as n-heptane, "
            "or read it with read_composition, which states its assumption."
        )
    raise unknown("component", name, spellings(), "For another substance, define an eoslib.Component.")


def ideal_gas_properties(c: Component, T: Array) -> Array:
    """cp, h and s of one component as an ideal gas at T and P_ZERO."""
    if c in table():
        return from_einstein_terms(np.array(table()[c]["cp_fit"].split(), dtype=float), T)
    if c.cp_ideal is None:
        raise InputError(f"{c.name} has no ideal-gas heat capacity; give its Component a cp_ideal.")
    return from_polynomial(np.array(c.cp_ideal), T)
