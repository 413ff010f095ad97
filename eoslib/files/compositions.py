"""Gas analyses from files or typed text. docs/input-files.md gives the rules."""

import os
import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..components import component
from ..errors import InputError, check_choice
from ..mixture import Mixture
from .amounts import Analysis, Reader
from .layout import Table, find_table
from .tables import Sheet, read_sheets

MAX_SAMPLES = 100_000


class Samples(dict[str, Mixture]):
    """Mixtures by sample name, in the file's order. `rejected` has the reason for each sample left out."""

    rejected: dict[str, str]


def read_composition(
    path: str | Path,
    *,
    basis: str | None = None,
    normalize: bool = False,
    assume: Mapping[str, str] | None = None,
) -> Mixture:
    """The one gas in a CSV, TSV, xlsx or xls file. Its `notes` list what was assumed.

    `basis` ("mole" or "mass") overrides the file's. `assume` maps a label to the component that
    stands for it, or to "ignore": {"C6+": "n-hexane", "benzene": "n-hexane"}.
    """
    analyses = read_analyses(path, basis, normalize, assume)
    if len(analyses) > 1:
        raise InputError(f"{path} holds {len(analyses)} samples; use read_samples for it.")
    return analyses[0].mixture()


def read_samples(
    path: str | Path,
    *,
    basis: str | None = None,
    normalize: bool = False,
    assume: Mapping[str, str] | None = None,
) -> Samples:
    """Every gas in a file, by name. A sample that cannot be used is left out, with a warning."""
    analyses = read_analyses(path, basis, normalize, assume)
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
) -> list[Analysis]:
    """From a file, a dict, or text such as "C1=90,C2=7,CO2=3"."""
    if basis is not None:
        check_choice("basis", basis, ("mole", "mass"))
    typed = isinstance(source, Mapping) or (
        isinstance(source, str) and "=" in source and not os.path.exists(source)
    )
    reader = Reader(basis, normalize, assume or {}, typed)
    if typed:
        title, sheets = "gas", [_typed(source)]
        for label, _ in sheets[0].rows:
            if not reader.identify(str(label)):
                component(str(label))  # raises, with the nearest names
    else:
        title, sheets = (
            "".join(filter(str.isprintable, Path(str(source)).stem)),
            read_sheets(str(source), reader.identify),
        )
    tables = {
        sheet.name: table
        for sheet in sheets
        if (table := find_table(sheet, reader.identify)) and table.records
    }
    if not tables:
        raise InputError(
            f"{source!s:.300} has no gas analysis: give component names, such as methane or C1, with amounts"
            " beside or below."
        )
    if (count := sum(len(table.records) for table in tables.values())) > MAX_SAMPLES:
        raise InputError(
            f"{source} has {count:,} samples, over the limit of {MAX_SAMPLES:,}; split the file."
        )
    return _named(tables, reader, title)


def _named(tables: dict[str, Table], reader: Reader, title: str) -> list[Analysis]:
    """The tables' analyses, each with a name of its own."""
    analyses, taken, repeats = [], set(), Counter[str]()
    for sheet, table in tables.items():
        for record, analysis in zip(
            table.records, reader.read(table, f"sheet {sheet}, " if len(tables) > 1 else "")
        ):
            name = record.name or (record.place if len(table.records) > 1 else "")
            analysis.name = name = (f"{sheet} {name}".strip() if len(tables) > 1 else name) or title
            while analysis.name in taken:
                repeats[name] += 1
                analysis.name = f"{name} ({repeats[name] + 1})"
            taken.add(analysis.name)
            analyses.append(analysis)
    return analyses


def _typed(source: str | Path | Mapping[str, object]) -> Sheet:
    if isinstance(source, Mapping):
        return Sheet("", [[str(name), str(amount)] for name, amount in source.items()])
    pairs = [
        item.split("=")
        for item in re.split(r";|,(?=[^,;=]*=)|(?<=[\d%])\s+(?=[^\s=]+=)", str(source))
        if item.strip()
    ]
    if any(len(pair) != 2 or not pair[0].strip() or not pair[1].strip(" ,") for pair in pairs):
        raise InputError(f"Cannot read the composition {source!r:.200}; write it as 'C1=90,C2=7,CO2=3'.")
    return Sheet("", [[name.strip(), amount.strip(" ,")] for name, amount in pairs])


def read_assumptions(given: Mapping[str, str] | str | Sequence[str] | None) -> dict[str, str]:
    """From a dict, or from texts such as "C6+=n-hexane", separated by semicolons."""
    if isinstance(given, Mapping):
        return dict(given)
    items = [item for item in (given.split(";") if isinstance(given, str) else given or []) if item.strip()]
    for item in items:
        if "=" not in item:
            raise InputError(
                f"Cannot read the assumption {item!r}; write it as 'C6+=n-hexane' or 'benzene=ignore'."
            )
    return {label.strip(): name.strip() for label, _, name in (item.rpartition("=") for item in items)}
