"""A paper's scorecard: a row for each printed result or claim, with a computed verdict."""

from collections.abc import Iterable
from decimal import Decimal

import pandas as pd

Row = list[str]
Rows = Iterable[Row]
Margin = tuple[float, str]  # its size, and the reason for it
COLUMNS = ["paper", "item", "printed", "computed", "tolerance", "verdict", "cause", "kind", "finding"]
VERDICTS = STAND_IN, REPRODUCED, WITH_SLIP, NOT_REPRODUCED = (
    "stand-in",
    "reproduced",
    "reproduced with slip",
    "not reproduced",
)
MISPRINTS = "Misprints, which may be our copy's"
ANCHOR = "our explanation was chosen to match this value, so the match is no evidence"
READING = r" \[[^]]*\]$"  # an item that ends in [brackets] is one reading of an ambiguous text


class Scorecard:
    def __init__(self, paper: str, *parts: Rows) -> None:
        self.paper = paper
        self.table = pd.DataFrame([[paper, *row] for part in parts for row in part], columns=COLUMNS)


def finding(name: str, *rows: Row) -> list[Row]:
    """Rows that bear on one finding."""
    return [[*row, name] for row in rows]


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


def _verdict(as_stated: bool, with_slip: bool, stand_in: bool) -> str:
    return STAND_IN if stand_in else REPRODUCED if as_stated else WITH_SLIP if with_slip else NOT_REPRODUCED


def number(
    item: str,
    printed: str,
    correct: float,
    *,
    slip: float | None = None,
    cause: str = "",
    allow: Margin = (0, ""),
    within: Margin = (0, ""),
    stand_in: bool = False,
    anchor: bool = False,
) -> Row:
    """Judge a printed number against the stated method's result, then against the result with a slip.

    The tolerance is half a unit of the last printed digit. `allow` adds a relative margin, and
    `within` an absolute one. An `anchor` is a value that we inferred something from.
    """
    value, (_, digits, exponent) = float(printed), Decimal(printed).as_tuple()
    tolerance = 0.5 * 10.0 ** int(exponent) + allow[0] * abs(value) + within[0]

    def matches(computed: float | None) -> bool:
        return computed is not None and abs(computed - value) <= tolerance * (1 + 1e-6)

    verdict = _verdict(matches(correct), matches(slip), stand_in or anchor)
    if slip is None:
        shown, causes = correct, [cause]
    elif verdict == REPRODUCED:
        shown, causes = correct, []
    else:
        shown, causes = slip, [cause, f"without the slip: {correct:.6g}"]
    causes += [ANCHOR if anchor else "", *(f"tolerance: {reason}" for _, reason in (allow, within) if reason)]
    computed = f"{shown:z.{min(max(len(digits) + 1, 4), 11)}g}"
    return [item, printed, computed, f"{tolerance:.2g}", verdict, "; ".join(filter(None, causes)), "result"]


def claim(
    item: str,
    printed: str,
    correct: str,
    *,
    slip: str | None = None,
    cause: str = "",
    stand_in: bool = False,
    anchor: bool = False,
    kind: str = "claim",
) -> Row:
    """Judge a statement: the computed one must read the same."""
    verdict = _verdict(correct == printed, slip == printed, stand_in or anchor)
    if slip == printed != correct:
        correct, cause = printed, f"{cause}; without the slip: {correct}"
    return [item, printed, correct, "exact", verdict, f"{cause}; {ANCHOR}" if anchor else cause, kind]


def misprint(item: str, printed: str, meant: str, cause: str) -> Row:
    """A misprint and our reading of it. The fault may lie in our machine-extracted copy."""
    cause += "; the fault may be our copy's, so it is not charged to the authors"
    return claim(item, printed, meant, cause=cause, stand_in=printed != meant, kind="misprint")


def yes(condition: object) -> str:
    return "yes" if condition else "no"
