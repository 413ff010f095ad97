"""Other libraries, set up with eoslib's constants wherever they accept them."""

from collections.abc import Callable
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

import eoslib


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


# Each function below takes a PR model of GAS, and returns the work that the library can do:
# name -> function(T, P). "Z" gives Z, and "flash" the vapour fraction: 1 for one phase, NaN for a failure.
GAS = {
    "methane": 82.9,
    "ethane": 8.65,
    "propane": 3.19,
    "n-pentane": 3.02,
    "n-butane": 1.38,
    "carbon dioxide": 0.2,
}
Work = dict[str, Callable[..., Any]]


def _each(function: Callable[[float, float], float]) -> Callable[[Any, Any], Any]:
    def attempt(T: float, P: float) -> float:
        try:
            return function(T, P)
        except Exception:  # each library has its own kinds; all count as failures
            return np.nan

    return lambda T, P: np.array([attempt(t, p) for t, p in zip(T.tolist(), P.tolist())])


def _split(beta: Any) -> Any:
    return np.where((beta <= 0) | (beta >= 1), 1, beta)


def with_eoslib(model: Any) -> Work:
    def flash(T: Any, P: Any) -> Any:
        return _split(eoslib.flash(model, T, P, errors="mask").vapor_fraction.filled(np.nan))

    single = _each(lambda T, P: _split(eoslib.flash(model, T, P).vapor_fraction))
    return {
        "Z": lambda T, P: model.state(T, P).Z,
        "flash": flash,
        "single flash": single,
        "envelope": lambda T, P: np.array([eoslib.envelope(model).T.max()]),
    }


def with_vle_thermo(model: Any, parallel: bool = True) -> Work:
    import vle

    z = model.mixture.fractions.tolist()
    system = vle.System(list(GAS), eos="PR", kij=model.kij.tolist())

    def flash(T: Any, P: Any) -> Any:
        result = system.flash_pt_batch(T, P / 1000, z, parallel=parallel)
        return np.where(result.converged, _split(result.beta), np.nan)

    return {
        "Z": lambda T, P: system.z_factor_batch(T, P / 1000, z, "vapor", parallel=parallel),
        "flash": flash,
    }


def with_thermopack(model: Any) -> Work:
    from thermopack.cubic import cubic

    z, eos = model.mixture.fractions.tolist(), cubic("C1,C2,C3,NC5,NC4,CO2", "PR")
    for i, j in permutations(range(len(z)), 2):
        eos.set_kij(i + 1, j + 1, model.kij[i, j])
    return {
        "Z": _each(lambda T, P: eos.zfac(T, P, z, eos.VAPPH)[0]),
        "flash": _each(lambda T, P: _split(eos.two_phase_tpflash(T, P, z).betaV)),
        "envelope": lambda T, P: np.array([eos.get_envelope_twophase(1e5, z)[0].max()]),
    }


def with_coolprop(model: Any) -> Work:
    import CoolProp

    one_phase, free = (
        CoolProp.AbstractState("PR", "Methane&Ethane&Propane&n-Pentane&n-Butane&CO2") for _ in "ab"
    )
    for state in (one_phase, free):
        state.set_mole_fractions(model.mixture.fractions.tolist())
        for i, j in permutations(range(len(GAS)), 2):
            state.set_binary_interaction_double(i, j, "kij", model.kij[i, j])
    one_phase.specify_phase(CoolProp.iphase_gas)

    def at(state: Any, T: float, P: float) -> Any:
        state.update(CoolProp.PT_INPUTS, P, T)
        return state

    flash = _each(lambda T, P: _split(at(free, T, P).Q()))
    return {
        "Z": _each(lambda T, P: at(one_phase, T, P).compressibility_factor()),
        "flash": flash,
        "single flash": flash,
    }


def with_thermo(model: Any) -> Work:
    z, flasher = model.mixture.fractions.tolist(), thermo_flasher(model)

    def vapor_fraction(T: float, P: float) -> float:
        result = flasher.flash(T=T, P=P, zs=z)
        return min(zip(result.phases, result.betas), key=lambda pair: pair[0].MW())[1]

    flash = _each(vapor_fraction)
    return {"Z": _each(lambda T, P: flasher.gas.to_TP_zs(T, P, z).Z()), "flash": flash, "single flash": flash}


LIBRARIES: dict[str, Callable[[Any], Work]] = {
    "eoslib": with_eoslib,
    "vle-thermo": with_vle_thermo,
    " on 1 thread": partial(with_vle_thermo, parallel=False),
    "thermopack": with_thermopack,
    "CoolProp": with_coolprop,
    "thermo": with_thermo,
}
