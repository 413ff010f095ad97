"""What a paper printed, and what its reproduction leaves behind: the verdicts and the figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..paths import DATA
from ..plots import Picture
from ..plots.saving import as_file
from ..polynomials.cubics import spreadsheet_csv
from ..properties import display
from .reproduction import figure_folder
from .scoring import COLUMNS, Scorecard, findings


def printed(name: str, as_text: bool = False) -> pd.DataFrame:
    """A table from data/printed, indexed by its first column. As text, it keeps the printed digits."""
    table = pd.read_csv(DATA / "printed" / f"{name}.csv", dtype=str if as_text else None)
    return table.set_index(table.columns[0])


class Record:
    """Shows a paper's figures and verdicts, and saves them if it has a folder."""

    def __init__(self, paper: str, folder: str = "") -> None:
        self.paper, self.folder = paper, folder

    def write(self, files: Mapping[str, bytes]) -> None:
        if self.folder:
            figure_folder(self.folder, (self.paper,)).add(
                {f"{self.paper}_{name}": files[name] for name in files}
            )

    def show(self, pictures: Mapping[str, Picture]) -> None:
        """Show each. With a folder, also save it as PNG and SVG, and all that it draws as CSV."""
        import IPython.display

        IPython.display.display(*pictures.values())
        files: dict[str, bytes] = {}
        for name, picture in pictures.items() if self.folder else ():
            files |= {
                f"{name}.{kind}": as_file(picture.figure, kind, title=picture.title)
                for kind in ("png", "svg")
            }
            if picture.series:
                data = picture.to_frame().to_csv(index=False, lineterminator="\n", float_format="%.7g")
                files[f"{name}.csv"] = data.encode("utf-8-sig")  # so that Excel reads m³
        self.write(files)

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Keep a table for saving. One with a `warning` column has formulas, so its numbers must suit any language."""
        plain = table.to_csv(index=False, lineterminator="\n").encode()
        self.write({f"{name}.csv": spreadsheet_csv(table) if "warning" in table else plain})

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
