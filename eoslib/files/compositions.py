"""Gas analyses from files or typed text. docs/input-files.md gives the rules."""

from __future__ import annotations  # so that help() shows each type by its short name

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import InputError, check_choice
from ..fluids.mixture import Mixture
from ..fluids.text.amounts import Choices
from ..fluids.text.typed import has_amounts, pairs_in, typed_sum
from .analysis import Analysis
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
        pairs = [(str(name), str(amount)) for name, amount in source.items()]
    elif isinstance(source, str) and _is_typed(source):
        pairs = pairs_in(source)
    else:
        return read_file(str(source), choices, sheet, column)
    return [Analysis.of("gas", *typed_sum(pairs, choices))]


def _is_typed(text: str) -> bool:
    """Whether the text is a gas, and not the path of a file, which may be missing."""
    return not is_file(text) and (has_amounts(text) or not re.search(r"[./\\]", text))


def is_file(source: str) -> bool:
    """Whether the text names a file. A folder does not count, since a report on "air" may lie in one called air."""
    return os.path.exists(source) and not os.path.isdir(source)


def read_assumptions(given: Mapping[str, str] | str | Sequence[str] | None) -> dict[str, str]:
    """From a dict, or from texts such as "C6+=n-hexane", separated by semicolons."""
    if isinstance(given, Mapping):
        return dict(given)
    assumed = {}
    for item in filter(str.strip, given.split(";") if isinstance(given, str) else given or []):
        # A label may end in "=", as C4= does; and a meaning may hold one, as in "C7+=MW=153".
        if not (match := re.fullmatch(r"(.+?)=\s*([^=\s].*)", item)):
            raise InputError(
                f"Cannot read the assumption {item!r:.200}; write it as 'C6+=n-hexane', 'C7+=MW 153 SG 0.81' or"
                " 'odorant=ignore'."
            )
        assumed[match[1].strip()] = match[2].strip()
    return assumed
