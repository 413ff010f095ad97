"""What a paper printed, and what its reproduction leaves behind: the verdicts and the figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..paths import DATA
from ..plots import Picture
from ..polynomials.cubics import spreadsheet_csv
from ..properties import display
from .reproduction import figure_folder
from .scoring import COLUMNS, VERDICTS, Scorecard

READING = r" \[[^]]*\]$"  # an item that ends in [brackets] is one reading of an ambiguous text


def printed(name: str, as_text: bool = False) -> pd.DataFrame:
    """A table from data/printed, indexed by its first column. As text, it keeps the printed digits."""
    table = pd.read_csv(DATA / "printed" / f"{name}.csv", dtype=str if as_text else None)
    return table.set_index(table.columns[0])


def findings(scorecard: pd.DataFrame) -> pd.DataFrame:
    """One verdict for each finding: the worst of its rows that are evidence.

    An item that was scored under several readings counts under the kindest.
    """
    rows = scorecard.assign(
        grade=scorecard["verdict"].map(VERDICTS.index),
        item=scorecard["item"].str.replace(READING, "", regex=True),
    )
    items = rows.groupby(["paper", "finding", "item"], sort=False)["grade"].agg(["min", "size"])
    found = items.groupby(["paper", "finding"], sort=False).agg(verdict=("min", "max"), rows=("size", "sum"))
    return found.assign(verdict=[VERDICTS[grade] for grade in found["verdict"]]).reset_index()


class Record:
    """Shows a paper's figures and verdicts, and saves them if it has a folder."""

    def __init__(self, paper: str, folder: str = "") -> None:
        self.paper, self.folder = paper, folder

    def write(self, name: str, content: bytes) -> None:
        if self.folder:
            figure_folder(self.folder, self.paper).add({f"{self.paper}_{name}": content})

    def show(self, pictures: Mapping[str, Picture]) -> None:
        import IPython.display

        for name, picture in pictures.items():
            IPython.display.display(picture)
            for kind in ("png", "svg") if self.folder else ():
                self.write(f"{name}.{kind}", picture.export(kind))

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Keep a table for saving. One with a `warning` column has formulas, so its numbers must suit any language."""
        plain = table.to_csv(index=False, lineterminator="\n").encode()
        self.write(f"{name}.csv", spreadsheet_csv(table) if "warning" in table else plain)

    def verdicts(self, card: Scorecard, *chosen: str) -> Any:
        """The verdict on each finding that starts with one of these words, or on all. Each opens to show its rows."""
        from IPython.display import HTML

        self.table("scorecard", rows := card.table)
        parts = []
        for found in findings(rows).itertuples():
            if found.finding.startswith(chosen or ""):
                own = rows[rows["finding"] == found.finding][COLUMNS[1:7]]
                summary = f"<strong>{found.verdict.capitalize()}:</strong> {display.escape(found.finding)}"
                table = display.table("The scorecard's rows", own, own.to_numpy())
                parts.append(f"<details><summary>{summary}</summary>{table}</details>")
        return HTML("\n".join(parts))
