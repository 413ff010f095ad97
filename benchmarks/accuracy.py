"""The table of measured errors in docs/models.md: python -m benchmarks.accuracy"""

import warnings

import numpy as np
import pandas as pd

import eoslib
from eoslib.comparison.ranking import assess
from eoslib.papers.low_temperature import TABLES

GAS_GRID = np.linspace(260, 400, 15)[:, None], np.linspace(0.5e6, 15e6, 30)
CASES = {
    "methane": ({"C1": 1}, GAS_GRID),
    "natural gas": (TABLES[1]["gas 2"].to_dict(), GAS_GRID),
    "CH4 + 30 % CO2": ({"C1": 70, "CO2": 30}, GAS_GRID),
    "liquid methane": ({"C1": 1}, (np.linspace(100, 170, 8)[:, None], np.linspace(3e6, 15e6, 5))),
}


def table() -> str:
    """Mean and worst density error in % against GERG-2008, on the states inside each model's range."""
    cells: dict[str, dict[str, str]] = {}
    for case, (amounts, (T, P)) in CASES.items():
        gas = eoslib.Mixture(amounts)
        comparison = assess(gas, T, P)
        for name, errors in comparison.density_errors.items():
            model = eoslib.model(name, gas)
            with warnings.catch_warnings(action="ignore"):
                state = model.state(T, P, "single", errors="mask")
            inside = comparison.used & ~model.range.excludes(
                state.T.data, state.P.data, state.Z.filled(np.nan)
            )
            size = np.abs(errors[inside])
            cells.setdefault(name, {})[case] = f"{size.mean():.2f} / {size.max():.1f}" if size.size else "–"
    rows = pd.DataFrame(cells).T.reindex(eoslib.MODELS[:-1])
    lines = [
        ["model", *rows.columns],
        ["---"] * (len(CASES) + 1),
        *([name, *row] for name, row in rows.iterrows()),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


if __name__ == "__main__":
    print(table())
