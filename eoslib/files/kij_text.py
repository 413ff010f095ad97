"""kij as people type them: "C1/H2S=0.08" for one pair, or one number for every pair."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from ..errors import InputError
from ..fluids.components import find
from ..fluids.kij import Kij, checked
from ..fluids.text.numbers import read_number
from .analysis import Analysis


def _items(given: Any) -> list[tuple[str, float]]:
    if isinstance(given, Mapping):
        given = [f"{pair if isinstance(pair, str) else '/'.join(pair)}={kij}" for pair, kij in given.items()]
    texts = (
        ";".join(map(str, given)) if isinstance(given, list | tuple) else "" if given is None else str(given)
    )
    items = []
    for text in filter(str.strip, texts.split(";")):
        pair, _, value = text.rpartition("=")
        if (number := read_number(value.strip())) is None:
            raise InputError(f"Cannot read the kij {text!r:.80}; write it as 'C1/H2S=0.08'.")
        items.append((pair.strip(), checked(number)))
    if len(items) > 1 and not all(pair for pair, _ in items):
        raise InputError("A kij with no pair applies to every pair, so give it alone or name its pair.")
    return items


def _members(label: str, analysis: Analysis, names: Sequence[str]) -> list[str]:
    """The gas's components that a label stands for. A lump may be several."""
    if (label := label.strip()).upper() in analysis.lumps:
        return [c.name for c, _ in analysis.blend(label.upper()).parts]
    known = find(label)
    return [name for name in names if name == label or known and name == known.name]


def _pairs(text: str, analysis: Analysis, names: Sequence[str]) -> list[tuple[str, str]]:
    """Names hold hyphens and commas too, so try each place where the text could be cut in two."""
    for cut in re.finditer("[/,:-]", text[:200]):
        sides = (_members(side, analysis, names) for side in (text[: cut.start()], text[cut.end() :]))
        if pairs := [(a, b) for a, b in product(*sides) if a != b]:
            return pairs
    return []


def read_kij(given: Any, analyses: Sequence[Analysis]) -> list[Kij]:
    """Each sample's kij. A pair applies to the samples that have both, and one at least must."""
    items = _items(given)
    if not items or not items[0][0]:
        return [items[0][1] if items else None] * len(analyses)
    gases = [(analysis, () if analysis.error else analysis.mixture().names) for analysis in analyses]
    for text, _ in items:
        if not any(_pairs(text, *gas) for gas in gases):
            raise InputError(
                f"The kij for {text!r:.80} is not for two of the gas's components; write it as 'C1/H2S=0.08'."
            )
    return [{pair: value for text, value in items for pair in _pairs(text, *gas)} for gas in gases]


def as_texts(kij: Kij) -> list[str]:
    if isinstance(kij, Mapping):
        return [f"{first}/{second}={value}" for (first, second), value in kij.items()]
    return [] if kij is None else [str(kij)]
