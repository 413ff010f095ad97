"""Pure components: the built-in table, their many names, and the user's own."""

from __future__ import annotations  # so that help() shows each type by its short name

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache

import numpy as np

from ..errors import InputError, nearest
from ..numerics.arrays import Array, finite
from ..paths import read_constants
from .ideal_gas import R, einstein_terms, from_polynomial

_LOOKALIKES = str.maketrans("сноеі", "choei")  # a Russian keyboard's СН4 looks just like CH4
_AIR = {"nitrogen": 0.7812, "oxygen": 0.2096, "argon": 0.0092}  # dry, as in CoolProp's Air.mix
COMPONENTS = tuple(row["name"] for row in read_constants("components.csv"))


@dataclass(frozen=True)
class Component:
    """A pure substance of your own, to use as a key of a Mixture.

    Args:
        name: any text. With the name and about the molar mass of a built-in component, it gets that one's kij.
        Tc, Pc: the critical temperature (K) and pressure (Pa).
        omega: the acentric factor.
        molar_mass: in kg/mol.
        cp_ideal: the ideal gas's heat capacity (J/(mol K)), as a number or as a polynomial in T, lowest power first.
            Unless the substance is built in, its enthalpy and entropy need this.

    >>> Component("CO2", Tc=304.2, Pc=7.383e6, omega=0.224, molar_mass=0.04401).substance
    'carbon dioxide'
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
        if self.Pc < 5e4:  # above water's Pc in kPa, and below helium's in Pa
            raise InputError(f"Pc of {self.name} is {self.Pc:g}; give it in Pa (not bar, kPa or psi).")
        if self.molar_mass >= 2:  # hydrogen's, in g/mol
            raise InputError(
                f"molar_mass of {self.name} is {self.molar_mass:g}; give it in kg/mol (not g/mol)."
            )
        if self.cp_ideal is not None:
            polynomial = finite(self.cp_ideal, f"cp_ideal of {self.name}", "J/(mol K)", positive=False)
            object.__setattr__(self, "cp_ideal", tuple(polynomial.ravel().tolist()))

    @property
    def substance(self) -> str:
        """The name of the built-in component that this one is, or "" if it is none of them.

        The molar mass must roughly agree too, since "C1" may only mean someone's first component.
        """
        known = find(str(self.name))
        return known.name if known and abs(self.molar_mass / known.molar_mass - 1) < 0.1 else ""

    @property
    def listed_as(self) -> str:
        """Its name in a message, where all the cuts of a plus fraction go by that fraction's name."""
        return self.name

    def tabulated(self, column: str, default: float) -> float:
        """From data/constants/components.csv, or the default for a substance that is not there."""
        return float(table()[component(self.substance)][column]) if self.substance else default

    @property
    def is_hydrocarbon(self) -> bool:
        formula = table()[component(self.substance)]["formula"] if self.substance else ""
        return re.fullmatch(r"C\d*H\d+", formula) is not None


@dataclass(frozen=True)
class Blend:
    """Components in fixed proportions by mole, under one name."""

    name: str
    parts: tuple[tuple[Component, float], ...]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without case, accents, subscripts, spaces or hyphens, so that spellings compare equal."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    key = "".join(letter for letter in plain if letter.isalnum() or letter in "+=≡<>")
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
def spellings() -> dict[str, Component | Blend]:
    """What each name in data/constants/names.csv stands for."""
    pure = {c.name: c for c in table()}
    known: dict[str, Component | Blend] = {**pure}
    known["air"] = Blend("air", tuple((pure[name], x) for name, x in _AIR.items()))
    return {
        name: known[row["component"]]
        for row in read_constants("names.csv")
        for name in "|".join(row.values()).split("|")
        if name
    }


@cache
def _by_key() -> dict[str, Component | Blend]:
    keys = {name_key(name): c for name, c in spellings().items()}
    for name, c in spellings().items():
        if c.name.startswith("n-"):
            for prefix in ("n", "н", "normal"):
                keys.setdefault(name_key(prefix + name), c)
    return keys


def lookup(name: str) -> Component | Blend | None:
    return _by_key().get(name_key(name))


def find(name: str) -> Component | None:
    return found if isinstance(found := lookup(name), Component) else None


def component(name: str | Component) -> Component:
    """Look up a built-in component.

    Args:
        name: one of `eoslib.COMPONENTS`, a formula, or a chromatograph's label such as "iC4".

    Returns:
        A Component, which has `Tc` (K), `Pc` (Pa), `omega` and `molar_mass` (kg/mol).

    >>> component("iC4").name, component("CH₄").Tc
    ('isobutane', 190.564)
    """
    if isinstance(name, Component):
        return name
    if (found := find(str(name))) is not None:
        return found
    if lookup(str(name)):
        raise InputError(f"{name!r} is a mixture, not a component; use Mixture({{{name!r}: 1}}).")
    if str(name).endswith("+"):
        raise InputError(
            f"{name!r} is a lump, not a component. Make it an eoslib.PlusFraction, name what it stands for, "
            "such as n-heptane, or read it with read_composition, which states its assumption."
        )
    text = str(name)[:80]
    raise InputError(
        f"Unknown component {text!r}.{near_names(text)} For another substance, define an eoslib.Component."
    )


@lru_cache(maxsize=256)
def near_names(text: str) -> str:
    """A sentence to add to an error, if the text could be a misspelt name."""
    near = [name for name in spellings() if get_close_matches(text.casefold(), [name.casefold()], 1, 0.7)]
    ours = {getattr(find(name), "name", name) for name in near}  # in place of their names in other languages
    return f" {nearest(text, sorted(ours))}" if near else ""


def ideal_gas_properties(c: Component, T: Array, terms: Array | None = None) -> Array:
    """cp, h and s of one component as an ideal gas at T and P_ZERO. A mixture's share their `einstein_terms`."""
    if c.cp_ideal is not None:
        return from_polynomial(np.array(c.cp_ideal), T)
    if c not in table() and not c.substance:
        raise InputError(f"{c.name} has no ideal-gas heat capacity; give its Component a cp_ideal.")
    row = table().get(c) or table()[component(c.substance)]
    terms = einstein_terms(T) if terms is None else terms
    return R * (np.array(row["cp_fit"].split(), dtype=float) @ terms)
