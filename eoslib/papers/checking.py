"""Does this machine get the numbers that were shipped? It compares each figure's data, and the scorecard.

`reproduce` rewrites figures/, so the package keeps the shipped numbers apart, in shipped/.
"""

import io
import platform
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

from .. import __version__
from ..paths import ROOT
from .reproduction import CATALOGUE, SCORECARD

SHIPPED = Path(__file__).with_name("shipped")
RELATIVE, ABSOLUTE = 2e-6, 2e-5  # a little over the last of the seven digits that a figure's file has
TOLERANCES = (
    f"A figure's value agrees within {RELATIVE:g} of its size plus {ABSOLUTE:g}. A row of the scorecard agrees if it"
    " has the same verdict, and its value is within that row's tolerance."
)


def environment() -> str:
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "matplotlib"))
    return (
        f"eoslib {__version__} with Python {platform.python_version()}, {packages}, on {platform.platform()}"
    )


def differences(files: Mapping[str, bytes], papers: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """The name of each figure's data and of the scorecard, with how `files` differ from what was shipped, or ""."""
    figures = (f"{paper}_{name}.csv" for paper in papers for name in CATALOGUE[paper]["figures"])
    for name in (*figures, SCORECARD):
        if (SHIPPED / name).exists():  # a flow chart has no numbers
            new = _table(io.BytesIO(files[name]), papers)
            copies = filter(Path.exists, (SHIPPED / name, ROOT / "figures" / name))
            found = ((_difference(new, _table(path, papers)), path) for path in copies)
            yield name, next((f"{text} in {path}" for text, path in found if text), "")


def _table(source: Path | io.BytesIO, papers: tuple[str, ...]) -> pd.DataFrame:
    """As text. Of the scorecard, only these papers' rows, without the causes, whose words quote numbers."""
    table = pd.read_csv(source, dtype=str, keep_default_na=False)
    return table[table["paper"].isin(papers)].drop(columns="cause") if "verdict" in table else table


def _difference(new: pd.DataFrame, old: pd.DataFrame) -> str:
    """The first cell that disagrees, and how many do."""
    if new.shape != old.shape or list(new) != list(old):
        return f"it has {len(new)} rows of {list(new)}, against {len(old)} of {list(old)}"
    got, shipped = (table.apply(pd.to_numeric, errors="coerce").to_numpy(float) for table in (new, old))
    allowed = RELATIVE * np.abs(shipped) + ABSOLUTE
    if "verdict" in old:
        allowed = np.outer(pd.to_numeric(old["tolerance"], errors="coerce"), old.columns == "computed")
    with np.errstate(invalid="ignore"):  # words are NaN here, and are compared as text
        apart = (new.to_numpy() != old.to_numpy()) & ~(np.abs(got - shipped) <= allowed)
    if not apart.any():
        return ""
    row, column = np.argwhere(apart)[0]
    label = old["item" if "verdict" in old else "series"].iloc[row]
    return (
        f"{apart.sum()} of its values, first {old.columns[column]!r} of {label!r}, which is"
        f" {new.iloc[row, column]} here and {old.iloc[row, column]}"
    )
