"""Piecewise cubics in T that survive being printed and pasted into a spreadsheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial

from ..errors import ConvergenceError
from ..numerics.arrays import Array
from .pieces import INSET, MAX_PIECES, cut_until_within, least_squares, nodes

DEGREE, DIGITS, DECIMALS = 3, 8, 7  # the digits of a coefficient, and the decimals of a section's ends
NARROWEST = 1e-5  # K: a section is not halved below this, as at a critical point no halving would help
MARGIN = 0.95  # of the tolerance: the error between the checked points may be a little larger
NODES = nodes(81)


@dataclass(frozen=True)
class CubicSection:
    """A polynomial in u = (T - low)/(high - low), lowest power first, with its coefficients already rounded.

    For a density it gives the reciprocal, which grows gently with the vapour fraction where density plunges.
    """

    low: float
    high: float
    coefficients: tuple[float, ...]
    reciprocal: bool = True
    worst_error: float = np.nan

    def __call__(self, T: Array) -> Array:
        value = polynomial.polyval((T - self.low) / (self.high - self.low), self.coefficients)
        return 1 / value if self.reciprocal else value

    def halves(self) -> list[tuple[float, float]]:
        width = self.high - self.low
        middle = round((self.low + self.high) / 2, 1 if width > 1 else DECIMALS)
        return [(self.low, middle), (middle, self.high)] if width >= NARROWEST else []

    def one_too_many(self) -> ConvergenceError:
        return ConvergenceError(
            f"{MAX_PIECES} pieces are not enough; allow a larger error, or fit a narrower range."
        )

    def formula(self, cell: str = "A1") -> str:
        """As a spreadsheet formula of the temperature in `cell`."""
        u = f"({cell}-{without_point(self.low)})/{without_point(round(self.high - self.low, DECIMALS))}"
        nested = f"+{u}*(".join(map(without_point, self.coefficients))
        return f"={'1/' if self.reciprocal else ''}({nested}{')' * len(self.coefficients)}"


def without_point(number: float) -> str:
    """A number that a spreadsheet reads in any language, as some take a decimal point for a thousands mark.

    >>> without_point(0.0028405758), without_point(-250.0)
    ('28405758E-10', '-250')
    """
    decimals = -int(Decimal(text := f"{number:.12G}").as_tuple().exponent)
    return f"{Decimal(text).scaleb(decimals):f}E{-decimals}" if decimals else text


def _fit(values: Callable[[Array], Array], low: float, high: float, scale: float | None) -> CubicSection:
    """Fitted at every other node, and checked at them all."""
    inset = min(INSET, (high - low) / 10)
    T = low + inset + NODES * (high - low - 2 * inset)
    terms, true = polynomial.polyvander((T[::2] - low) / (high - low), DEGREE), values(T)
    fitted = 1 / true[::2] if scale is None else true[::2]
    coefficients = least_squares(terms, fitted, fitted if scale is None else 1.0, DIGITS)
    section = CubicSection(low, high, coefficients, reciprocal=scale is None)
    errors = np.abs(section(T) - true) / (true if scale is None else scale)
    return replace(section, worst_error=float(errors.max()) / MARGIN)


def fit_sections(
    density: Callable[[Array], Array],
    breaks: Sequence[float],
    tolerance: float = 1e-3,
    scale: float | None = None,
) -> list[CubicSection]:
    """Fit between the breaks (put one at each phase change), halving a section until it is within tolerance.

    The error is a share of each density. To fit another property, give the `scale` that it is a share of.
    """
    spans = pairwise(round(float(T), DECIMALS) for T in breaks)
    return cut_until_within(tolerance, spans, lambda span: _fit(density, span[0], span[1], scale))


def spreadsheet_row(section: CubicSection, row: int, heading: str) -> dict[str, object]:
    """Columns A to E of that row. Saved as CSV, the formula under `heading` reads the T in column C.

    The warning is 1 if that T is outside the row. It calls no function, as their names differ between languages.
    """
    middle = (section.low + section.high) / 2
    return {
        "from_K": section.low,
        "to_K": section.high,
        "T_K": round(middle, 2 if section.high - section.low > 0.1 else DECIMALS),
        heading: section.formula(f"C{row}"),
        "warning": f"=(C{row}<A{row})+(C{row}>B{row})",
    }


def spreadsheet(sections: Mapping[CubicSection, str]) -> pd.DataFrame:
    """A row for each section of a density, with what it was fitted to."""
    return pd.DataFrame(
        spreadsheet_row(section, row, "fitted_density_kg_m3") | {"fitted_to": source}
        for row, (section, source) in enumerate(sections.items(), 2)
    )


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """Its formulas stay formulas, so the table must hold nothing that a user typed."""
    return table.to_csv(index=False, lineterminator="\n", float_format=without_point).encode()
