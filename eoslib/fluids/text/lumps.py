"""What a lump such as C6+ stands for. That is kept as text, so that it can be typed, shown and stored."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ...errors import InputError, setting
from ..components import Blend, Component, component, find, lookup
from ..plus_fraction import GRAVITIES, HEAVIEST, WATER_DENSITY, PlusFraction, cut, soreide_gravity
from .labels import ALKANES, CUT, DATUM, SPLIT, is_lump, lump_in, lump_property

LIGHTEST = 70.0  # g/mol. Anything lighter is no lump and no cut.
IGNORE = "ignore"
Data = dict[tuple[str, str], float]  # by a lump's name, and "molar mass" or "gravity"


def as_blend(key: Any) -> Blend:
    """The components that one key of a Mixture stands for."""
    found = (lookup(key) or key) if isinstance(key, str) else key
    if isinstance(found, Blend | PlusFraction):
        return Blend(found.name, found.parts)
    pure = component(found)
    return Blend(pure.name, ((pure, 1.0),))


def _alkane_mass(carbons: int) -> float:
    return 14.02658 * carbons + 2.01588  # g/mol


@lru_cache(maxsize=1024)
def is_cut(substance: str) -> bool:
    """Whether it is one carbon number, too heavy for the table of components."""
    return re.fullmatch(r"C\d\d", substance) is not None


@lru_cache(maxsize=1024)
def carbon_number(substance: str) -> int:
    """Of a hydrocarbon, or the first in a lump. For anything else it is 0."""
    if is_lump(substance) or is_cut(substance):
        return int(substance.strip("C+"))
    known = find(substance)
    return round((1000 * known.molar_mass - 1) / 14) if known and known.is_hydrocarbon else 0


@lru_cache(maxsize=1024)
def covers(group: str, substance: str) -> bool:
    """Whether a lump, or a group such as "Butanes", may include this substance."""
    first, carbons = carbon_number(group), carbon_number(substance)
    if is_lump(group):
        return carbons >= first
    return substance == group or carbons == first > 0 and not is_lump(substance)


def described(molar_mass: float, gravity: float) -> str:
    """A plus fraction as text, from g/mol or kg/mol, and from a gravity or kg/m³. A missing one is estimated."""
    molar_mass *= 1000 if molar_mass < 2 else 1
    gravity = gravity or round(float(soreide_gravity(molar_mass)), 3)
    return f"MW {molar_mass:.6g} SG {gravity / WATER_DENSITY if gravity > 100 else gravity:.6g}"


def datum(lump: str, label: str, value: float) -> Data:
    """The value under a label such as "C7+ MW" or "API gravity". A zero says nothing."""
    in_our_terms = 141.5 / (131.5 + value) if "api" in label.lower() else value
    return {(lump, lump_property(label)): in_our_terms} if value else {}


def _numbers_in(text: str) -> tuple[float, float]:
    """The molar mass and the gravity in a text such as "MW 153 SG 0.81". One that is missing is 0."""
    values = {name[0].lower(): float(value.replace(",", ".")) for name, value in DATUM.findall(text)}
    return values.get("m", 0), values.get("s", 0)


def data_in_words(texts: Iterable[str]) -> Data:
    """What texts such as "C7+ (MW 165 SG 0.8)" say of their lumps."""
    data: Data = {}
    for text in filter(DATUM.search, texts):
        lump, (molar_mass, gravity) = lump_in(text) or "", _numbers_in(text)
        # Several values are several samples', and a light one is the whole gas's.
        if is_lump(lump) and len(DATUM.findall(text)) == 1 + bool(gravity) and molar_mass >= LIGHTEST:
            data |= {(lump, "molar mass"): molar_mass, (lump, "gravity"): gravity}
    return data


@lru_cache(maxsize=1024)
def settle(lump: str, label: str, assumed: str | None, molar_mass: float, gravity: float) -> tuple[str, str]:
    """What the user says that a lump is, or else the file, or else the default; and a note on it."""
    if text := assumed or "".join(SPLIT.findall(label)[:1]):
        return text, _note(lump, text) + "."
    # A chromatograph's table gives C6+ a nominal molar mass, which says no more than the default does.
    if molar_mass and (gravity or not 2 < molar_mass < _alkane_mass(carbon_number(lump) + 1) + 1):
        text = described(molar_mass, gravity)
        estimate = "" if gravity else " Its gravity is estimated from its molar mass."
        return text, f"{_note(lump, text)}.{estimate}"
    text, other = _default(lump), f" or '{lump}=MW 150 SG 0.8'" if molar_mass or gravity else ""
    how = setting(f"--assume {lump}=NAME{other}", f"assume = {{'{lump}': NAME}}")
    return text, f"{_note(lump, text)} (the default; change it with {how})."


def _default(lump: str) -> str:
    """The alkane that stands for a lump: the one with one more carbon, if GERG-2008 or our table goes so far."""
    first = carbon_number(lump)
    if first > max(ALKANES):
        return described(_alkane_mass(first + 1), 0)
    return ALKANES[min(first + 1, 10 if first <= 10 else max(ALKANES))].name


def _note(lump: str, text: str) -> str:
    names = ", ".join(c.name for c, _ in stands_for(lump, text).parts)
    if DATUM.search(text):
        return f"{lump} is split into pseudo-components, with {text}"
    return f"{lump} is taken as {names}" + (f" in the ratio {text}" if SPLIT.fullmatch(text) else "")


def own_cut(substance: str, molar_mass: float, gravity: float) -> str:
    """One carbon number with its own data, as "C7 MW 96 SG 0.737". That is the name of what it stands for."""
    text = f"C{carbon_number(substance)} {described(molar_mass, gravity)}"
    return stands_for(text, text).name


def is_own_cut(substance: str, label: str, molar_mass: float, gravity: float) -> bool:
    """Whether a label such as "C7" is a petroleum cut, because its data are not those of the pure alkane."""
    molar_mass, gravity = _numbers_in(described(molar_mass, gravity))
    is_as_heavy = abs(molar_mass - _alkane_mass(carbon_number(substance))) < 0.3
    is_alkane = is_as_heavy and gravity < soreide_gravity(molar_mass) - 0.03 and not is_cut(substance)
    return _could_be_a_cut(substance) and not (is_alkane or re.search(r"(?i)\b(n|н|normal)([ -]|c\d)", label))


def _could_be_a_cut(substance: str) -> bool:
    return is_cut(substance) or substance in [ALKANES[n].name for n in ALKANES if n >= 7]


def read_assumption(label: str, meaning: str | Component | PlusFraction) -> str:
    """The user's meaning for a label, checked and in its usual spelling."""
    if isinstance(meaning, PlusFraction):
        meaning = described(meaning.molar_mass, meaning.specific_gravity)
    if not (isinstance(meaning, str) and (DATUM.search(meaning) or SPLIT.fullmatch(meaning))):
        return IGNORE if meaning == IGNORE else as_blend(meaning).name
    molar_mass, gravity = _numbers_in(meaning)
    is_described = molar_mass and not DATUM.sub("", meaning).strip(" ,")
    if is_described and _could_be_a_cut(label):
        return own_cut(label, molar_mass, gravity)
    if not (is_lump(label) and (is_described or SPLIT.fullmatch(meaning))):
        raise InputError(
            f"Cannot take {label!r:.80} as {meaning!r:.80}. Name a component for it. Only a lump such as C7+, or a"
            " cut from C7 on, can be given a molar mass and gravity, as in 'C7+=MW 153 SG 0.81'."
        )
    text = described(molar_mass, gravity) if is_described else meaning
    stands_for(label, text)  # raises if no lump is like that
    return text


@lru_cache(maxsize=1024)
def stands_for(label: str, text: str) -> Blend:
    """The components of a label that means `text`: a name, a split, or a molar mass and gravity."""
    if SPLIT.fullmatch(text):
        shares = dict(enumerate((float(s.replace(",", ".")) for s in text.split("/")), carbon_number(label)))
        total = sum(shares.values())
        if max(shares) > max(ALKANES) or not (97 <= total <= 103 or 0.97 <= total <= 1.03):
            raise InputError(
                f"The split {text} of {label} must sum to 100, and end at C{max(ALKANES)} or before."
            )
        return Blend(label, tuple((ALKANES[n], share / total) for n, share in shares.items() if share))
    if is_cut(text):
        molar_mass = _alkane_mass(carbon_number(text))
        return as_blend(cut(text, molar_mass / 1000, float(soreide_gravity(molar_mass))))
    molar_mass, gravity = _numbers_in(text)
    if own := CUT.fullmatch(text):
        if not (LIGHTEST <= molar_mass <= 1000 * HEAVIEST and GRAVITIES[0] <= gravity <= GRAVITIES[1]):
            raise InputError(f"No petroleum cut is like {text}. Check the molar mass and the gravity.")
        return Blend(text, ((cut(own[1], molar_mass / 1000, gravity), 1.0),))
    return as_blend(PlusFraction(label, molar_mass / 1000, gravity) if molar_mass else text)
