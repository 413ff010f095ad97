"""Barsuk's Redlich-Kwong equation, as Sokolov et al. give it (their Eqs. 11 to 15)."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..fluids.components import component, table
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array, dot, finite
from ..paths import read_constants
from ..properties.contract import Range
from .cubic import REDLICH_KWONG, Cubic


def _fitted() -> dict[str, list[float]]:
    return {row["name"]: [float(row[key]) for key in "ABC"] for row in read_constants("rkb_fit.csv")}


class RKB(Cubic):
    """P = RT/(v - b) - RT b d/(v (v + b)), with d_i = A + B (Tc/T - 1) + C (Tc/T - 1)².

    b and d mix linearly. The paper omits A, B and C: the defaults are this project's fit.
    `coefficients` maps components to other values of (A, B, C).
    """

    fitted = "A, B, C are our fit to pure-fluid reference equations"

    def __init__(
        self, mixture: Mixture, *, coefficients: Mapping[Any, Sequence[float]] | None = None
    ) -> None:
        super().__init__(mixture, REDLICH_KWONG)
        given = {
            key if key in mixture.names else component(key).name: v for key, v in (coefficients or {}).items()
        }
        rows, fitted = [], _fitted()
        for c, fraction in zip(mixture.components, mixture.fractions):
            row = given.get(c.name)
            if row is None:
                row = fitted[c.name] if c in table() else [] if fraction else [0, 0, 0]
            if np.shape(row) != (3,):
                raise InputError(
                    f"RKB needs A, B, C for {c.listed_as}", f"pass coefficients={{{c.name!r}: (A, B, C)}}"
                )
            rows.append(finite(row, "An RKB coefficient", "no unit", positive=False))
        self._A, self._B, self._C = np.array(rows).T[:, :, None]

    @cached_property
    def range(self) -> Range:
        return Range(
            0.5 * self.kay_constants(self.own_fractions)[0].item(), 450, 15e6, reason="the range of our fit"
        )

    def _ab(self, T: Array, x: Array) -> tuple[Array, Array]:
        cold = self.Tc / T - 1
        b = dot(x, 0.0867 * self.R * self.Tc / self.Pc)
        return b * dot(x, self._A + self._B * cold + self._C * cold**2), b
