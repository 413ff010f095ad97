"""What gas is "C1=90,C2=7,CO2=3"? The text is cut into labels and amounts, and `amounts` adds those up."""

import re

from ...errors import InputError
from ..components import near_names
from .amounts import Choices, Data, Entry, Reading, Sum, add_datum, data_in_words, unknown_label
from .labels import lump_in, lump_property, substance_of, unit_of
from .numbers import decimal_mark


def has_amounts(text: str) -> bool:
    return "=" in text.rstrip("=") or bool(re.search(r": ?[\d.]+ ?(%|ppm|[,; ]|$)", text))


def pairs_in(text: str) -> list[tuple[str, str]]:
    """The labels and amounts. A name alone is the pure substance."""
    if not has_amounts(text):
        return [(text, "1")]
    # A comma ends an amount only before a label. The last "=" or ":" ends a label, as in "C2==5".
    sign = ":" if ":" in text else "="
    items = re.split(rf";|,(?=[^,;{sign}]*{sign})|(?<=[\d%])\s+(?=[^\s{sign}]+{sign})", text)
    matches = [
        re.fullmatch(rf"([^=:]+=?)\s*{sign}([^=:]+)", item.strip(" ,")) for item in items if item.strip()
    ]
    if not all(matches):
        raise InputError(f"Cannot read the composition {text!r:.200}; write it as 'C1=90,C2=7,CO2=3'.")
    return [(match[1].strip(), match[2].strip()) for match in matches if match]


def typed_sum(pairs: list[tuple[str, str]], choices: Choices) -> tuple[Sum, Data]:
    """The amounts added up, and what items such as "C7+ MW=153" say of the lumps."""
    items = [
        Entry(label, choices.identify(label), amount, unit_of(label), f"item {k}")
        for k, (label, amount) in enumerate(pairs, 1)
    ]
    entries, data = [e for e in items if e.substance and e.text], data_in_words([e.label for e in items])
    added = Sum(entries, choices, decimal_mark(e.text for e in entries))
    for e in (e for e in items if not e.substance):
        if not ((lump := lump_in(e.label)) and lump_property(e.label)):
            raise InputError(f"{e.place}: {unknown_label(e.label)}")
        add_datum(data, lump, e.label, added.number(e))
    added.add_up()
    return added, data


def read_typed(text: str, basis: str | None, normalize: bool) -> Reading:
    """From text alone, even if a file has that name."""
    if not (has_amounts(text) or substance_of(text)):
        raise InputError(
            f"Cannot read the mixture {text!r:.80}.{near_names(text[:80])} Write it as 'C1=90,C2=10', or use"
            " read_composition for a file."
        )
    added, data = typed_sum(pairs_in(text), Choices(basis, normalize, {}))
    return added.reading(data)
