"""Gas analyses from files or typed text. docs/input-files.md gives the rules."""

from __future__ import annotations  # so that help() shows each type by its short name

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, check_choice
from ..fluids.components import near_names
from ..fluids.mixture import Mixture
from .amounts import Choices, add_up
from .analysis import Analysis, analyse
from .checks import unknown_label
from .fields import Field, Line, Table
from .labels import lump_in, lump_property, substance_of, unit_of
from .samples import read_file


class Samples(dict[str, Mixture]):
    """Mixtures by sample name, in the file's order. `rejected` has the reason for each sample left out."""

    rejected: dict[str, str]


def read_composition(
    path: str | Path,
    *,
    basis: str | None = None,
    normalize: bool = False,
    assume: Mapping[str, str] | None = None,
    sheet: str | None = None,
    column: str | None = None,
) -> Mixture:
    """Read the one gas analysis in a file.

    Args:
        path: of a CSV, TSV, xlsx or xls file.
        basis: "mole" or "mass", to overrule the file.
        normalize: scale amounts whose sum is more than 2 % off.
        assume: what a label stands for, as in {"C6+": "n-hexane", "C7+": "MW 153 SG 0.81", "odorant": "ignore"}.
        sheet, column: the one sheet to read, and the heading or the letter of the amounts.

    Returns:
        A Mixture, whose `notes` say what was assumed.

    >>> from eoslib.paths import DATA
    >>> read_composition(DATA / "examples" / "gas.csv").names[0]
    'methane'
    """
    analyses = read_analyses(path, basis, normalize, assume, sheet=sheet, column=column)
    if len(analyses) > 1:
        raise InputError(
            f"{path} holds {len(analyses)} samples; use read_samples, or point to one with sheet= or column=."
        )
    return analyses[0].mixture()


def read_samples(
    path: str | Path,
    *,
    basis: str | None = None,
    normalize: bool = False,
    assume: Mapping[str, str] | None = None,
    sheet: str | None = None,
    column: str | None = None,
) -> Samples:
    """Read every gas analysis in a file. One that cannot be used is left out, with a warning.

    Args:
        path: of a CSV, TSV, xlsx or xls file.
        basis: "mole" or "mass", to overrule the file.
        normalize: scale amounts whose sum is more than 2 % off.
        assume: what a label stands for, as in {"C6+": "n-hexane", "C7+": "MW 153 SG 0.81", "odorant": "ignore"}.
        sheet, column: the one sheet to read, and the heading or the letter of the amounts.

    Returns:
        A dict of Mixtures by sample name. Its `rejected` has the reason for each sample that was left out.

    >>> from eoslib.paths import DATA
    >>> "lean" in read_samples(DATA / "examples" / "samples.csv")
    True
    """
    analyses = read_analyses(path, basis, normalize, assume, sheet=sheet, column=column)
    samples = Samples({a.name: a.mixture() for a in analyses if not a.error})
    samples.rejected = {a.name: a.error for a in analyses if a.error}
    if samples.rejected:
        first = next(iter(samples.rejected.values()))
        if not samples:
            raise InputError(first)
        warnings.warn(
            f"{len(samples.rejected)} of {len(analyses)} samples were left out; see .rejected. The first:"
            f" {first}",
            stacklevel=2,
        )
    return samples


def read_analyses(
    source: str | Path | Mapping[str, object],
    basis: str | None = None,
    normalize: bool = False,
    assume: Mapping[str, str] | None = None,
    *,
    sheet: str | None = None,
    column: str | None = None,
) -> list[Analysis]:
    """From a file, a dict, or text such as "C1=90,C2=7,CO2=3" or "methane"."""
    if basis is not None:
        check_choice("basis", basis, ("mole", "mass"))
    choices = Choices(basis, normalize, assume or {})
    if isinstance(source, Mapping):
        return [_read_pairs([(str(name), str(amount)) for name, amount in source.items()], choices)]
    if (
        not isinstance(source, str)
        or is_file(source)
        or not _has_amounts(source)
        and re.search(r"[./\\]", source)
    ):
        return read_file(str(source), choices, sheet, column)
    return [_read_pairs(_pairs_in(source), choices)]


def read_typed(text: str, basis: str | None, normalize: bool) -> Mixture:
    """From text alone, even if a file has that name."""
    if not (_has_amounts(text) or substance_of(text)):
        raise InputError(
            f"Cannot read the mixture {text!r:.80}.{near_names(text[:80])} Write it as 'C1=90,C2=10', or use"
            " read_composition for a file."
        )
    return _read_pairs(_pairs_in(text), Choices(basis, normalize, {})).mixture()


def is_file(source: str) -> bool:
    """Whether the text names a file. A folder does not count, since a report on "air" may lie in one called air."""
    return os.path.exists(source) and not os.path.isdir(source)


def _has_amounts(text: str) -> bool:
    return "=" in text.rstrip("=") or bool(re.search(r": ?[\d.]+ ?(%|ppm|[,; ]|$)", text))


def _pairs_in(source: str) -> list[tuple[str, str]]:
    """The labels and amounts of a gas that is typed out."""
    if not _has_amounts(source):
        if substance_of(source):
            return [(source, "1")]
        raise InputError(
            f"Cannot open {source[:300]}: it is no file, and no component.{near_names(source[:80])}"
        )
    # A comma ends an amount only before a label. The last "=" or ":" ends a label, as in "C2==5".
    sign = ":" if ":" in source else "="
    items = re.split(rf";|,(?=[^,;{sign}]*{sign})|(?<=[\d%])\s+(?=[^\s{sign}]+{sign})", source)
    matches = [
        re.fullmatch(rf"([^=:]+=?)\s*{sign}([^=:]+)", item.strip(" ,")) for item in items if item.strip()
    ]
    if not all(matches):
        raise InputError(f"Cannot read the composition {source!r:.200}; write it as 'C1=90,C2=7,CO2=3'.")
    return [(match[1].strip(), match[2].strip()) for match in matches if match]


def _read_pairs(pairs: list[tuple[str, str]], choices: Choices) -> Analysis:
    fields = []
    for k, (label, amount) in enumerate(pairs):
        fields.append(Field(k, label, f"item {k + 1}", choices.identify(label) or "", [amount]))
        if not (fields[k].substance or lump_in(label) and lump_property(label)):
            raise InputError(f"item {k + 1}: {unknown_label(label)}")
    (sample,) = add_up(Table(fields, [Line(0, {f: unit_of(f.label) for f in fields})]), choices)
    return replace(analyse(sample, {}), name="gas")


def read_assumptions(given: Mapping[str, str] | str | Sequence[str] | None) -> dict[str, str]:
    """From a dict, or from texts such as "C6+=n-hexane", separated by semicolons."""
    if isinstance(given, Mapping):
        return dict(given)
    assumed = {}
    for item in filter(str.strip, given.split(";") if isinstance(given, str) else given or []):
        # A label may hold "=", as C4= does; and so may a lump's meaning, as in "C7+=MW=153".
        match = re.fullmatch(r"(?i)([^=]+)=(\s*(?:mw?|sg)\b.+)", item) or re.fullmatch(
            r"(.+?=*)=([^=]+=?)", item
        )
        if not match:
            raise InputError(
                f"Cannot read the assumption {item!r:.200}; write it as 'C6+=n-hexane', 'C7+=MW 153 SG 0.81' or"
                " 'odorant=ignore'."
            )
        assumed[match[1].strip()] = match[2].strip()
    return assumed
