"""What gas is "C1=90,C2=7,CO2=3"? The text is cut into labels and amounts, and `amounts` adds those up."""

import re
from collections import defaultdict

from ...errors import InputError
from ..components import Blend, near_names
from . import lumps
from .amounts import Choices, Entry, Sum, number_in
from .cells import unit_of
from .labels import lump_in, lump_property, substance_of
from .numbers import decimal_mark
from .reading import Reading, gas_of, unknown_label


def has_amounts(text: str) -> bool:
    return "=" in text.rstrip("=") or bool(re.search(r": ?[\d.]+ ?(%|ppm|[,; ]|$)", text))


def pairs_in(text: str) -> list[tuple[str, str]]:
    """The labels and amounts. A name alone is the pure substance."""
    if not has_amounts(text):
        if substance_of(text):
            return [(text, "1")]
        raise InputError(
            f"{text!r:.300} is no component, and no gas such as 'C1=90,C2=10'.{near_names(text[:80])} If it is a"
            " file, check its path; in Python, read_composition reads one."
        )
    # A comma ends an amount only before a label. The last "=" or ":" ends a label, as in "C2==5".
    sign = ":" if ":" in text else "="
    items = re.split(rf";|,(?=[^,;{sign}]*{sign})|(?<=[\d%])\s+(?=[^\s{sign}]+{sign})", text)
    matches = [
        re.fullmatch(rf"([^=:]+=?)\s*{sign}([^=:]+)", item.strip(" ,")) for item in items if item.strip()
    ]
    if not all(matches):
        raise InputError(f"Cannot read the composition {text!r:.200}; write it as 'C1=90,C2=7,CO2=3'.")
    return [(match[1].strip(), match[2].strip()) for match in matches if match]


def typed_sum(pairs: list[tuple[str, str]], choices: Choices) -> tuple[Sum, lumps.Data]:
    """The amounts added up, and what items such as "C7+ MW=153" say of the lumps."""
    items = [
        Entry(label, choices.identify(label), amount, unit_of(label), f"item {k}")
        for k, (label, amount) in enumerate(pairs, 1)
    ]
    entries = [e for e in items if e.substance and e.text]
    mark, data = decimal_mark(e.text for e in entries), lumps.data_in_words(e.label for e in items)
    for e in (e for e in items if not e.substance):
        if not ((lump := lump_in(e.label)) and lump_property(e.label)):
            raise InputError(f"{e.place}: {unknown_label(e.label)}")
        data |= lumps.datum(lump, e.label, number_in(e, mark))
    added = Sum(entries, choices, mark)
    added.add_up(in_percent=added.bare > 1.5)
    return added, data


def read_typed(text: str, basis: str | None, normalize: bool) -> tuple[Reading, dict[Blend, float]]:
    """The gas, and its amounts by the components that each stands for. Even if a file has that name, it is text."""
    gas = gas_of(*typed_sum(pairs_in(text), Choices(basis, normalize, {})))
    blends = defaultdict[Blend, float](float)
    for label, amount in gas.amounts.items():
        blends[lumps.stands_for(label, gas.lumps.get(label, label))] += amount
    return gas, blends
