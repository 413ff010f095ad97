"""What the calls for bubble and dew points return."""

from typing import Any

import numpy as np

from ..numerics.arrays import Array, restore
from ..properties import display
from ..properties.contract import OnePhase
from .flash_edges import Points
from .phase_state import Phase
from .reasons import CAUTIONS, ICE, warn_of_phases


class Saturation:
    """Saturation points: T, P, the compositions x and y, and the `liquid` and `vapor` states."""

    def __init__(self, model: OnePhase, points: Points, shape: tuple[int, ...], mask: bool) -> None:
        (T, P), (y, x) = np.exp(points.at), points.x.swapaxes(0, 1)
        self.T, self.P, self.x, self.y = (
            restore(v, shape, np.isnan(T) if mask else None) for v in (T, P, x, y)
        )
        water = points.of_water & np.array([~points.flagged[ICE], points.flagged[ICE]])
        self.vapor = Phase(model, T, P, y, points.Z[0], shape, mask, role="vapor")
        self.liquid = Phase(model, T, P, x, points.Z[1], shape, mask, role="liquid", water=water)
        self._model = model
        self._cautions = [
            f"Take care: {text}" for text, where in zip(CAUTIONS, points.flagged) if where.any()
        ]
        warn_of_phases(model, T, P, points.flagged)
        model.warn_of_limits(
            *(values[points.converged] for values in (T, P, np.where(points.dew, *points.Z)))
        )

    def to_frame(self) -> Any:
        """A DataFrame in SI units with a row for each point: T, P, both densities, and each x and y."""
        import pandas as pd

        return pd.DataFrame({column: values for (column, _), values in self._columns().items()})

    def _columns(self) -> dict[tuple[str, str], Array]:
        """By their names in a file and in a table. A point that is masked is NaN."""
        columns = {
            ("T_K", "T (K)"): self.T,
            ("P_Pa", "P (Pa)"): self.P,
            ("liquid_density_kg_m3", "liquid's density (kg/m³)"): self.liquid.density,
            ("vapor_density_kg_m3", "vapour's density (kg/m³)"): self.vapor.density,
        }
        for letter, phase, fractions in (("x", "liquid", self.x), ("y", "vapour", self.y)):
            for k, name in enumerate(self._model.mixture.names):
                columns[f"{letter}_{name}", f"{name} in the {phase} (mol/mol)"] = fractions[..., k]
        return {names: np.ravel(np.ma.filled(values, np.nan)) for names, values in columns.items()}

    def _repr_html_(self) -> str:
        count, caption = np.size(self.T), f"Saturation, calculated with {self._model.name}"
        columns = {
            heading: values[display.ends(count)].tolist() for (_, heading), values in self._columns().items()
        }
        return display.columns_table(". ".join([caption, *self._cautions]), columns, count)

    def __repr__(self) -> str:
        return f"<saturation: T = {np.round(self.T, 3)} K, P = {np.round(self.P, 3)} Pa>"
