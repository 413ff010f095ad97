"""What a reproduction leaves behind: a scorecard with computed verdicts, and figures."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from ..paths import DATA
from ..plots import Picture
from ..polynomials.cubics import spreadsheet_csv
from ..properties import display
from .reproduction import figure_folder

COLUMNS = ["paper", "item", "printed", "computed", "tolerance", "verdict", "cause", "kind", "finding"]
REPRODUCED = "reproduced"
WITH_SLIP = "reproduced with slip"
STAND_IN = "stand-in"
NOT_REPRODUCED = "not reproduced"
MISPRINTS = "Misprints, which may be our copy's"
ANCHOR = "our explanation was chosen to match this value, so the match is no evidence"
READING = r" \[[^]]*\]$"  # an item that ends in [brackets] is one reading of an ambiguous text


def printed(name: str, as_text: bool = False) -> pd.DataFrame:
    """A table from data/printed, indexed by its first column. As text, it keeps the printed digits."""
    table = pd.read_csv(DATA / "printed" / f"{name}.csv", dtype=str if as_text else None)
    return table.set_index(table.columns[0])


def _verdict(as_stated: bool, with_slip: bool, stand_in: bool) -> str:
    return STAND_IN if stand_in else REPRODUCED if as_stated else WITH_SLIP if with_slip else NOT_REPRODUCED


class Scorecard:
    """One row for each printed result or claim of a paper. A row belongs to the current `finding`."""

    def __init__(self, paper: str) -> None:
        self.paper, self.finding = paper, ""
        self.rows: list[list[str]] = []

    def number(
        self,
        item: str,
        printed: str,
        correct: float,
        *,
        slip: float | None = None,
        cause: str = "",
        allow: tuple[float, str] | None = None,
        within: tuple[float, str] | None = None,
        stand_in: bool = False,
        anchor: bool = False,
        kind: str = "result",
    ) -> None:
        """Judge a printed number against the stated method's result, then against the result with a slip.

        The tolerance is half a unit of the last printed digit. `allow` adds a relative margin, and
        `within` an absolute one, each with its reason. An `anchor` is a value that we inferred something from.
        """
        value, last_digit = float(printed), Decimal(printed).as_tuple()
        tolerance = 0.5 * 10.0 ** int(last_digit.exponent)
        tolerance += (allow[0] * abs(value) if allow else 0) + (within[0] if within else 0)
        digits = min(max(len(last_digit.digits) + 1, 4), 11)

        def matches(computed: float | None) -> bool:
            return computed is not None and abs(computed - value) <= tolerance * (1 + 1e-6)

        stand_in = stand_in or anchor
        if slip is None:
            shown, causes = correct, [cause]
        elif matches(correct) and not stand_in:
            shown, causes = correct, []
        else:
            shown, causes = slip, [cause, f"without the slip: {correct:.6g}"]
        if anchor:
            causes.append(ANCHOR)
        causes += [f"tolerance: {margin[1]}" for margin in (allow, within) if margin]
        verdict = _verdict(matches(correct), matches(slip), stand_in)
        computed = f"{shown + 0.0:.{digits}g}"
        self._add(item, printed, computed, f"{tolerance:.2g}", verdict, "; ".join(filter(None, causes)), kind)

    def claim(
        self,
        item: str,
        printed: str,
        correct: str,
        *,
        slip: str | None = None,
        cause: str = "",
        stand_in: bool = False,
        anchor: bool = False,
        kind: str = "claim",
    ) -> None:
        """Judge a statement: the computed one must read the same."""
        verdict = _verdict(correct == printed, slip == printed, stand_in or anchor)
        if slip == printed != correct:
            correct, cause = printed, f"{cause}; without the slip: {correct}"
        if anchor:
            cause += f"; {ANCHOR}"
        self._add(item, printed, correct, "exact", verdict, cause, kind)

    def misprint(self, item: str, printed: str, meant: str, cause: str) -> None:
        """Record a misprint and our reading of it. The fault may lie in our machine-extracted copy."""
        cause += "; the fault may be our copy's, so it is not charged to the authors"
        self.claim(item, printed, meant, cause=cause, stand_in=printed != meant, kind="misprint")

    def _add(self, *cells: str) -> None:
        self.rows.append([self.paper, *cells, self.finding])

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=COLUMNS)


def findings(scorecard: pd.DataFrame) -> pd.DataFrame:
    """One verdict for each finding: the worst of its rows that are evidence.

    An item that was scored under several readings counts under the kindest.
    """
    order = [STAND_IN, REPRODUCED, WITH_SLIP, NOT_REPRODUCED]
    rows = scorecard.assign(
        grade=scorecard["verdict"].map(order.index),
        item=scorecard["item"].str.replace(READING, "", regex=True),
    )
    items = rows.groupby(["paper", "finding", "item"], sort=False)["grade"].agg(["min", "size"])
    found = items.groupby(["paper", "finding"], sort=False).agg(verdict=("min", "max"), rows=("size", "sum"))
    return found.assign(verdict=[order[grade] for grade in found["verdict"]]).reset_index()


def yes(condition: object) -> str:
    return "yes" if condition else "no"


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
