"""What a reproduction leaves behind: a scorecard with computed verdicts, and figures."""

from decimal import Decimal
from pathlib import Path

import pandas as pd

from ..paths import DATA
from ..plots import Picture

COLUMNS = ["paper", "item", "printed", "computed", "tolerance", "verdict", "cause"]
VERDICTS = REPRODUCED, WITH_SLIP, STAND_IN, NOT_REPRODUCED = (
    "reproduced",
    "reproduced with slip",
    "stand-in",
    "not reproduced",
)


def printed(name: str, as_text: bool = False) -> pd.DataFrame:
    """A table from data/printed, indexed by its first column. As text, it keeps the printed digits."""
    table = pd.read_csv(DATA / "printed" / f"{name}.csv", dtype=str if as_text else None)
    return table.set_index(table.columns[0])


class Scorecard:
    """One row for each printed result or claim of a paper."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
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
        stand_in: bool = False,
    ) -> None:
        """Judge a printed number against the stated method's result, then against the result with a slip.

        The tolerance is half a unit of the last printed digit. `allow` adds a relative margin, with its reason.
        """
        value, last_digit = float(printed), Decimal(printed).as_tuple()
        tolerance = 0.5 * 10.0 ** int(last_digit.exponent) + (allow[0] * abs(value) if allow else 0)
        digits = min(max(len(last_digit.digits) + 1, 4), 11)

        def matches(computed: float | None) -> bool:
            return computed is not None and abs(computed - value) <= tolerance * (1 + 1e-6)

        shown = correct if slip is None or (matches(correct) and not stand_in) else slip
        verdict = (
            STAND_IN
            if stand_in
            else REPRODUCED
            if matches(correct)
            else WITH_SLIP
            if matches(slip)
            else NOT_REPRODUCED
        )
        causes = [cause if slip is None or shown is slip else ""]
        causes += [f"without the slip: {correct:.6g}"] * (shown is slip)
        causes += [f"tolerance: {allow[1]}"] if allow else []
        computed = f"{shown + 0.0:.{digits}g}"
        self.rows.append(
            [
                self.paper,
                item,
                printed,
                computed,
                f"{tolerance:.2g}",
                verdict,
                "; ".join(filter(None, causes)),
            ]
        )

    def claim(
        self,
        item: str,
        printed: str,
        correct: str,
        *,
        slip: str | None = None,
        cause: str = "",
        stand_in: bool = False,
    ) -> None:
        """Judge a statement: the computed one must read the same."""
        verdict = (
            STAND_IN
            if stand_in
            else REPRODUCED
            if correct == printed
            else WITH_SLIP
            if slip == printed
            else NOT_REPRODUCED
        )
        if verdict == WITH_SLIP:
            correct, cause = printed, f"{cause}; without the slip: {correct}"
        self.rows.append([self.paper, item, printed, correct, "exact", verdict, cause])

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows, columns=COLUMNS)


def yes(condition: object) -> str:
    return "yes" if condition else "no"


class Record:
    """Writes a paper's figures and scorecard into `folder`, or nowhere if that is empty."""

    def __init__(self, paper: str, folder: str) -> None:
        self.paper, self.folder = paper, folder

    def write(self, name: str, content: bytes) -> None:
        if self.folder:
            Path(self.folder).mkdir(parents=True, exist_ok=True)
            Path(self.folder, f"{self.paper}_{name}").write_bytes(content)

    def figure(self, name: str, picture: Picture) -> Picture:
        self.write(f"{name}.png", picture.png)
        return picture

    def table(self, name: str, table: pd.DataFrame) -> None:
        self.write(f"{name}.csv", table.to_csv(index=False, lineterminator="\n").encode())

    def scorecard(self, card: Scorecard) -> pd.DataFrame:
        """Write it, and return the count of each verdict."""
        self.table("scorecard", card.table)
        return card.table["verdict"].value_counts().reindex(VERDICTS, fill_value=0).to_frame("rows")
