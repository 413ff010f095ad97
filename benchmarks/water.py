"""The wet flash beside thermo's three-phase flash, on seeded states: python -m benchmarks.water"""

import warnings
from typing import Any

import numpy as np
import pandas as pd
import thermo
from scipy.optimize import brentq

import eoslib
from eoslib.models.alpha import ALPHAS, stryjek_vera

TYPICAL = {"C1": 70, "C2": 8, "C3": 6, "nC4": 3, "nC7": 3, "N2": 2, "CO2": 2}
T_RANGE, P_RANGE, WATER = (
    (275, 420),
    (2e5, 150e5),
    (2e-4, 0.4),
)  # thermo has no ice, so all are above freezing


def by_thermo(pr: Any, T: float, P: float) -> tuple[float, ...]:
    """The fractions of vapour, liquid and water, and the density. Water is the mixture's last component."""
    gas, omegas = pr.mixture, pr.mixture.omega.tolist()
    # thermo has one alpha function for all, so its water gets the acentric factor that gives our alpha at this T.
    Tr = T / gas.Tc[-1]
    omegas[-1] = brentq(
        lambda omega: ALPHAS["Peng-Robinson"](Tr, omega) - stryjek_vera(Tr, gas.omega[-1]), 0, 1
    )
    constants = {"Tcs": gas.Tc.tolist(), "Pcs": gas.Pc.tolist(), "omegas": omegas}
    package = thermo.ChemicalConstantsPackage(
        MWs=(1000 * gas.molar_masses).tolist(), CASs=list(gas.names), **constants
    )
    eos = thermo.PRMIX, {**constants, "kijs": pr.kij.tolist()}
    correlations = thermo.PropertyCorrelationsPackage(package, skip_missing=True)
    flasher = thermo.FlashVLN(package, correlations, [thermo.CEOSLiquid(*eos)] * 2, thermo.CEOSGas(*eos))
    found = flasher.flash(T=T, P=P, zs=gas.fractions.tolist())
    water = sum(
        beta
        for beta, phase in zip(found.betas, found.phases)
        if phase.zs[-1] > 0.9 and phase.rho_mass() > 500
    )
    fluid = sorted(
        (phase.rho_mass(), beta) for beta, phase in zip(found.betas, found.phases) if beta != water
    )
    return fluid[0][1], sum(beta for _, beta in fluid[1:]), water, found.rho_mass()


def by_eoslib(pr: Any, T: float, P: float) -> tuple[float, ...]:
    f = eoslib.flash(pr, T, P)
    denser = f.liquid_fraction if f.vapor_fraction or f.light_liquid_fraction else 0
    return 1 - denser - f.water_fraction, denser, f.water_fraction, f.density


def differences(count: int, seed: int = 0) -> pd.DataFrame:
    """A row for each state: ours less thermo's, and how many phases each finds."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(count):
        dry = {name: share * rng.lognormal(0, 1) for name, share in TYPICAL.items()}
        P, water = (np.exp(rng.uniform(*np.log(ends))) for ends in (P_RANGE, WATER))
        gas = eoslib.Mixture(dry | {"water": sum(dry.values()) * water / (1 - water)}, normalize=True)
        state = eoslib.model("PR", gas), rng.uniform(*T_RANGE), P
        with warnings.catch_warnings(action="ignore"):
            ours, theirs = np.array(by_eoslib(*state)), np.array(by_thermo(*state))
        counts = np.count_nonzero(ours[:3]), np.count_nonzero(theirs[:3])
        rows.append([*(ours - theirs)[:3], ours[3] / theirs[3] - 1, *counts])
    return pd.DataFrame(rows, columns=["lighter", "denser", "water", "density", "our phases", "their phases"])


if __name__ == "__main__":
    table = differences(400)
    print(table.iloc[:, :4].abs().agg(["mean", "max"]).to_string(float_format="{:.1e}".format))
    print(pd.crosstab(table["our phases"], table["their phases"]))
