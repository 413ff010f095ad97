"""The paper's figures, and ours on its ranking, each under the name that it is saved by."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...comparison.ranking import assess
from ...equilibrium.bubble_dew import bubble_pressure
from ...equilibrium.flash import flash
from ...models import model
from ...numerics.arrays import Array
from ...plots import Axes, Picture, Trace, error_maps, line_chart, model_label
from .worked import (
    METHANE,
    P_BOILING,
    T_BUBBLE,
    TABLES,
    boiling_density,
    boiling_mixture,
    corrected,
    pressures,
    printed_polynomials,
    replacement_polynomials,
)

MAPPED = "RK", "PR", "RKB", "BWR", "Lee-Kesler", "Zagoruchenko"
TITLE = "Figure {}. Density of the mixture of Table 4 at 0.15 MPa, {}"
PRINTED = "Table 5's polynomial, with its printed digits"


def pictures() -> dict[str, Picture]:
    ours, (liquid, first, second, third) = replacement_polynomials(), printed_polynomials()
    boiling = T_BUBBLE + np.append(-0.4, np.geomspace(1e-4, 330 - T_BUBBLE, 300))

    def section(number: int, subject: str, low: float, high: float, coefficients: Array) -> Picture:
        T = np.linspace(low, high, 401)
        fitted = {
            "our polynomials, fitted": Trace(
                T, [next(s for s in ours if s.high >= t)(t) for t in T], fitted=True
            ),
            PRINTED: Trace(T, np.polyval(coefficients, T), "slipped", fitted=True),
        }
        is_far_off = fitted[PRINTED][1].min() > 10 * boiling_density(T).max()
        return _density(TITLE.format(number, subject), T, fitted, apart=PRINTED if is_far_off else "")

    return {
        "fig1_density": section(1, "as a liquid", *liquid),
        "fig2_density": _density(TITLE.format(2, "as it boils"), boiling, {}, yscale="log"),
        "fig3_density": section(3, "as it starts to boil", *first),
        "fig4_density": section(4, "in its second boiling section", *second),
        "fig5_density": section(5, "in its third boiling section", *third),
        "n_pentane": _n_pentane(np.union1d(np.linspace(280, 330, 501), boiling)),
        "errors": _errors(),
        "error_maps": _error_maps(),
    }


def _density(title: str, T: Array, others: Mapping[str, Trace], **axes: Any) -> Picture:
    """Table 4's points and our curve through them. That is a broad band, so that no polynomial hides it."""
    rows = TABLES[4].loc[T[0] - 1e-3 : T[-1] + 1e-3]
    series = {
        "Table 4, printed": Trace(rows.index, rows["density_kg_m3"], "printed"),
        "neopentane, with 2 fitted parameters": Trace(T, boiling_density(T), "stand-in", fitted=True),
    }
    return line_chart(title, {**series, **others}, Axes("T (K)", "density (kg/m³)", **axes))


def _n_pentane(T: Array) -> Picture:
    stated = flash(boiling_mixture("n-pentane", "mole"), T, P_BOILING).density
    title = "At 0.15 MPa, Table 4 boils as a mixture with neopentane would, and not with n-pentane"
    return _density(
        title, T, {"n-pentane as stated, calculated with PR": Trace(T, stated, model="PR")}, yscale="log"
    )


def _errors() -> Picture:
    table, series = TABLES[3], {}
    refprop = table["BWR"]  # so our copy heads it; the caption says REFPROP
    for name, equation in corrected().items():
        series[f"{name}, printed"] = Trace(table.index, 100 * (table[name] / refprop - 1), "printed", name)
        series[f"{name}, corrected"] = Trace(
            table.index, 100 * (pressures(equation, table) / refprop - 1), model=name
        )
    title = (
        "Methane at 25 kg/m³: the paper's Table 3 as printed, and as corrected\n"
        "(RKB has the constants that we recover from the paper)"
    )
    return line_chart(title, series, Axes("T (K)", "error in P against REFPROP (%)"))


def _error_maps() -> Picture:
    T, P = np.linspace(100, 300, 81), np.linspace(1e5, 100e5, 67)
    comparison = assess(METHANE, T[:, None], P, models=MAPPED)
    errors = {model_label(name): comparison.density_errors[name] for name in MAPPED}
    # A traced envelope's points depend on the processor's rounding, and the saved figure must not.
    boiling = np.linspace(100, 190.5, 60)
    line = SimpleNamespace(
        T=boiling, P=bubble_pressure(model("PR", METHANE), boiling).P.round(-2), pieces=[slice(None)]
    )
    title = (
        "Methane: each equation's density error against GERG-2008\n"
        "(For a pure fluid, our stand-in for Zagoruchenko is exactly SRK)"
    )
    return error_maps(title, T, P, errors, comparison.used, envelope=line)
