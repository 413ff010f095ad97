"""Other libraries, set up with eoslib's constants wherever they accept them."""

from collections.abc import Callable
from functools import partial
from itertools import permutations, product
from typing import Any

import numpy as np

import eoslib
from eoslib.fluids.components import table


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


def pyaga8_engine(gas: eoslib.Mixture) -> Any:
    import pyaga8

    composition, engine = pyaga8.Composition(), pyaga8.Gerg2008()
    for component, fraction in zip(gas.components, gas.fractions):
        setattr(composition, table()[component]["gerg"], fraction)
    engine.set_composition(composition)
    return engine


def coolprop_state(backend: str, gas: eoslib.Mixture) -> Any:
    import CoolProp

    state = CoolProp.AbstractState(backend, "&".join(table()[c]["coolprop"] for c in gas.components))
    state.set_mole_fractions(gas.fractions.tolist())
    return state


# The same six components in each, as vle-thermo has no nitrogen.
NAMES = "methane", "ethane", "propane", "n-butane", "n-pentane", "carbon dioxide"
GASES = {
    label: eoslib.Mixture(dict(zip(NAMES, percent)))
    for label, percent in {
        "lean": (94, 3, 1, 0.3, 0.2, 1.5),
        "rich": (80, 9, 5, 2.5, 1.5, 2),
        "CO2-rich": (45, 3, 1.2, 0.5, 0.3, 50),
    }.items()
}
# Each function below takes a PR or GERG-2008 model of such a gas, and returns the work that the library can do:
# name -> function(T, P). "Z" gives Z, and "flash" the vapour fraction: 1 for one phase, NaN for a failure.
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


def lighter_fraction(f: Any) -> Any:
    """What the peers call the vapour fraction, even of two liquids."""
    return f.vapor_fraction + f.light_liquid_fraction


def with_eoslib(model: Any) -> Work:
    def flash(T: Any, P: Any) -> Any:
        return _split(lighter_fraction(eoslib.flash(model, T, P, errors="mask")).filled(np.nan))

    single = _each(lambda T, P: _split(lighter_fraction(eoslib.flash(model, T, P))))
    return {
        "Z": lambda T, P: model.state(T, P, "single").Z,
        "flash": flash,
        "single flash": single,
        # A model remembers its boundary, so each timing takes a new one.
        "envelope": lambda T, P: np.array([eoslib.envelope(model.for_mixture(model.mixture)).T.max()]),
    }


def with_vle_thermo(model: Any, parallel: bool = True) -> Work:
    import vle

    z = model.mixture.fractions.tolist()
    system = vle.System(list(NAMES), eos="PR", kij=model.kij.tolist())

    def flash(T: Any, P: Any) -> Any:
        result = system.flash_pt_batch(T, P / 1000, z, parallel=parallel)
        return np.where(result.converged, _split(result.beta), np.nan)

    return {
        "Z": lambda T, P: system.z_factor_batch(T, P / 1000, z, "vapor", parallel=parallel),
        "flash": flash,
    }


def with_thermopack(model: Any) -> Work:
    from thermopack.cubic import cubic
    from thermopack.multiparameter import multiparam

    z, names = model.mixture.fractions.tolist(), "C1,C2,C3,NC4,NC5,CO2"
    eos = cubic(names, "PR") if model.name == "PR" else multiparam(names, "GERG2008")
    for i, j in permutations(range(len(z)), 2) if model.name == "PR" else ():
        eos.set_kij(i + 1, j + 1, model.kij[i, j])
    return {
        "Z": _each(lambda T, P: eos.zfac(T, P, z, eos.VAPPH)[0]),
        "flash": _each(lambda T, P: _split(eos.two_phase_tpflash(T, P, z).betaV)),
        "envelope": lambda T, P: np.array([eos.get_envelope_twophase(1e5, z)[0].max()]),
    }


def with_coolprop(model: Any) -> Work:
    import CoolProp

    one_phase, free = (coolprop_state(model.name.replace("-", ""), model.mixture) for _ in "ab")
    for state, (i, j) in product((one_phase, free), permutations(range(len(NAMES)), 2)):
        if model.name == "PR":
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


def with_pyaga8(model: Any) -> Work:
    engine = pyaga8_engine(model.mixture)

    def Z(T: Any, P: Any) -> Any:
        found = []
        for kelvin, kPa in zip(T.tolist(), (P / 1000).tolist()):
            engine.temperature, engine.pressure = kelvin, kPa
            engine.calc_density(0)
            found.append(engine.d)
        return P / (1000 * np.array(found) * model.R * T)

    return {"Z": Z}


LIBRARIES: dict[str, dict[str, Callable[[Any], Work]]] = {
    "PR": {
        "vle-thermo": with_vle_thermo,
        "vle-thermo, 1 thread": partial(with_vle_thermo, parallel=False),
        "thermopack": with_thermopack,
        "CoolProp": with_coolprop,
        "thermo": with_thermo,
    },
    "GERG-2008": {"pyaga8": with_pyaga8, "thermopack": with_thermopack, "CoolProp": with_coolprop},
}
