"""Other libraries, set up with eoslib's constants wherever they accept them."""

from typing import Any

import numpy as np


def thermo_flasher(model: Any) -> Any:
    """thermo's two-phase flash for a PR or SRK model, with the same constants and kij."""
    import thermo

    gas = model.mixture
    constants = {"Tcs": gas.Tc.tolist(), "Pcs": gas.Pc.tolist(), "omegas": gas.omega.tolist()}
    package = thermo.ChemicalConstantsPackage(
        MWs=(1000 * gas.molar_masses).tolist(), CASs=list(gas.names), **constants
    )
    eos = {"PR": thermo.PRMIX, "SRK": thermo.SRKMIX}[model.name], {**constants, "kijs": model.kij.tolist()}
    correlations = thermo.PropertyCorrelationsPackage(package, skip_missing=True)
    return thermo.FlashVL(package, correlations, gas=thermo.CEOSGas(*eos), liquid=thermo.CEOSLiquid(*eos))


def thermo_gibbs(flasher: Any, T: float, P: float, amounts: Any, compositions: Any) -> float:
    """G/RT of some phases, from thermo's fugacities alone, up to terms that every split shares."""
    total = 0.0
    for amount, x in zip(amounts, compositions):
        roots = (phase.to(T=T, P=P, zs=list(x)).lnphis() for phase in (flasher.gas, flasher.liquid))
        total += amount * min(np.dot(x, np.log(np.maximum(x, 1e-300)) + ln_phi) for ln_phi in roots)
    return total
