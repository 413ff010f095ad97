"""Fit the BWR and RKB coefficients that Sokolov et al. omit. Writes bwr_fit.csv and rkb_fit.csv."""

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PropsSI
from scipy.optimize import least_squares

import eoslib
from eoslib.fluids.components import table
from eoslib.models.cubic import REDLICH_KWONG
from eoslib.paths import DATA


def fit_bwr() -> pd.DataFrame:
    """Linear least squares on Eq. 2 against GERG-2008: Table 1's gases, one phase, 260-400 K, to 15 MPa."""
    gases = pd.read_csv(DATA / "printed" / "low_temperature_table1.csv", index_col=0)
    T, P = (grid.ravel() for grid in np.meshgrid(np.linspace(260, 400, 15), np.linspace(0.5e6, 15e6, 30)))
    terms, excess = [], []
    for name in gases:
        gas = eoslib.Mixture(gases[name].to_dict())
        one_phase = ~eoslib.flash(eoslib.model("PR", gas), T, P).two_phase
        Z = eoslib.model("GERG-2008", gas).state(T, P, "single").Z
        tau, p = T / (gas.fractions @ gas.Tc), P / (gas.fractions @ gas.Pc) / Z
        columns = [p / tau, -p / tau**2, -p / tau**4, p**2 / tau**2, -(p**2) / tau**3, p**2 / tau**5]
        terms.append((np.array(columns) / Z).T[one_phase])
        excess.append((1 - 1 / Z)[one_phase])
    values = np.linalg.lstsq(np.vstack(terms), np.concatenate(excess))[0]
    return pd.DataFrame({"name": [f"a{k}" for k in range(1, 7)], "value": values.round(6)})


def fit_rkb(fluid: eoslib.Component, coolprop: str) -> dict[str, object]:
    """A, B, C from vapour pressure below Tc and gas pressure above it, both from CoolProp."""
    b = 0.0867 * eoslib.R * fluid.Tc / fluid.Pc
    T_sat = np.linspace(max(PropsSI("Ttriple", coolprop), 0.5 * fluid.Tc), 0.95 * fluid.Tc, 20)
    P_sat = PropsSI("P", "T", T_sat, "Q", 0, coolprop)
    grid = np.linspace(1.05 * fluid.Tc, max(1.3 * fluid.Tc, 450), 10), np.geomspace(1e6, 15e6, 6)
    T, P = (values.ravel() for values in np.meshgrid(*grid))
    rho = PropsSI("Dmolar", "T", T, "P", P, coolprop)
    gas = rho < PropsSI("rhomolar_critical", coolprop)
    T, P, rho = T[gas], P[gas], rho[gas]

    def errors(coefficients: np.ndarray) -> np.ndarray:
        d_sat, d = (np.polyval(coefficients[::-1], fluid.Tc / t - 1) for t in (T_sat, T))
        B = b * P_sat / (eoslib.R * T_sat)
        with np.errstate(all="ignore"):
            Z = np.array([REDLICH_KWONG.root(B * d_sat, B, which) for which in (1, -1)])
        ln_phi = Z - 1 - np.log(Z - B) - d_sat * np.log1p(B / Z)
        vapor_pressure = (ln_phi[1] - ln_phi[0]) / np.maximum(Z[0] - Z[1], 0.1)  # the error in ln P
        gas_pressure = rho * eoslib.R * T * (1 / (1 - b * rho) - d * b * rho / (1 + b * rho)) / P - 1
        return np.concatenate([vapor_pressure, gas_pressure])

    srk = eoslib.model("SRK", eoslib.Mixture({fluid: 1}))._ab(T_sat, np.ones((1, 1)))  # type: ignore[attr-defined]
    fit = least_squares(errors, np.polyfit(fluid.Tc / T_sat - 1, srk[0] / srk[1], 2)[::-1])
    vapor_error, gas_error = (100 * np.abs(part).mean() for part in np.split(fit.fun, [T_sat.size]))
    quality = {
        "vapor_pressure_error_pct": round(vapor_error, 2),
        "gas_pressure_error_pct": round(gas_error, 2),
    }
    return {"name": fluid.name, **dict(zip("ABC", fit.x.round(4))), **quality}


if __name__ == "__main__":
    rkb = pd.DataFrame([fit_rkb(fluid, row["coolprop"]) for fluid, row in table().items()])
    for name, frame in (("bwr_fit.csv", fit_bwr()), ("rkb_fit.csv", rkb)):
        frame.to_csv(DATA / "constants" / name, index=False, lineterminator="\n")
        print(frame.to_string(index=False))
