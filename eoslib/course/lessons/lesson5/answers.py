"""The keys to lesson 5's numeric exercises."""

import pandas as pd

from .... import dew_pressure, flash, flash_ph, flash_ps, model
from ....comparison.fitting import fit_kij
from ....papers import camisea
from ....paths import DATA
from ...checker.numeric import IDEAL, PASCAL, SRK, Key, excluding


def upper_dew_point() -> Key:
    lower, upper = (dew_pressure(model("PR", camisea.GAS), 290, branch=b).P for b in ("normal", "retrograde"))
    mistakes = [
        (
            lower / 1e5,
            "That is the lower dew point. Coming from above, the gas meets the upper, retrograde one first.",
        ),
        (upper, PASCAL),
        (150, "A dense gas gets β = 0 from your flash. Look for a β strictly between 0 and 1."),
    ]
    return Key(upper / 1e5, mistakes)


def valve_outlet() -> Key:
    pr = model("PR", camisea.GAS)
    inlet = flash(pr, 323.15, 150e5)
    right, srk, no_kij = (
        flash_ph(m, 50e5, flash(m, 323.15, 150e5).enthalpy).T
        for m in (pr, model("SRK", camisea.GAS), model("PR", camisea.GAS, kij=0))
    )
    mistakes = [
        (
            flash_ps(pr, 50e5, inlet.entropy).T,
            "That is at constant entropy: a turbine. A valve keeps the enthalpy.",
        ),
        (323.15, IDEAL),
        (srk, SRK),
        (no_kij, "That is PR with no kij. Use the tabulated ones."),
        (right - 273.15, "That is in °C. The question asks for kelvin."),
    ]
    return Key(right, mistakes, start=323.15, tolerance=excluding(right, no_kij, 0.05))


def best_kij() -> Key:
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")
    fit = fit_kij("PR", ("CO2", "CH4"), data.T_liq_K, 1e3 * data.p_liq_kPa, data.x_CO2_molfrac, folds=2)
    advice = "The error can go lower. Try the slider on both sides of that value."
    return Key(fit.kij, [], tolerance=0.15, advice=advice)  # by eye, and each isotherm has its own best value
