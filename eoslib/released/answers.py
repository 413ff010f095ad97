"""The keys to numeric exercises that only the lessons of the first release ask."""

import numpy as np

from .. import Mixture, R, bubble_pressure, component, dew_pressure, flash, model
from ..course.checker.numeric import CELSIUS, IDEAL, PASCAL, VAPOR_ROOT, Key, pure_model
from ..papers import camisea, ch4_co2, low_temperature
from ..papers.low_temperature import METHANE


def cylinder_mass() -> Key:
    state = model("PR", METHANE).state(298.15, 200e5)
    right = 0.05 * state.density
    mistakes = [
        (right * state.Z, IDEAL),
        (right * state.Z**2, "Z multiplies the volume, so it divides the density."),
        (0.05 * model("PR", METHANE).state(25, 200e5, "single").density, CELSIUS),
        (right * 1000, "The volume must be in m³, not litres."),
    ]
    return Key(right, mistakes)


def mixture_omega() -> Key:
    gas = Mixture({"C1": 80, "C2": 15, "C3": 5})
    mistakes = [
        (
            gas.omega.sum(),
            "You summed the acentric factors, as the paper did. Weight each by its mole fraction.",
        ),
        (gas.omega.mean(), "That is the plain mean. Weight each factor by its mole fraction."),
        (100 * gas.fractions @ gas.omega, "Use fractions, not percentages."),
    ]
    return Key(
        gas.fractions @ gas.omega, mistakes, also=(gas.fractions @ camisea.COMPONENTS["omega"].iloc[:3],)
    )


def vdw_pressure() -> Key:
    (a, b), gas_constant = camisea.constants("vdW", camisea.SLIPS), camisea.R_PAPER
    repulsion, attraction = gas_constant * 323.15 / (0.25 - b), a / 0.25**2
    mistakes = [
        (repulsion * 50 / 323.15 - attraction, CELSIUS),
        (repulsion + attraction, "Attraction lowers the pressure: subtract a/V²."),
        (gas_constant * 323.15 / 0.25, IDEAL),
    ]
    return Key(repulsion - attraction, mistakes)


def co2_root() -> Key:
    srk = ch4_co2.srk_with(0)
    mistakes = [(srk.state(ch4_co2.T_PAPER, 63e5, "vapor").Z, VAPOR_ROOT)]
    return Key(srk.state(ch4_co2.T_PAPER, 63e5).Z, mistakes)


def gibbs_identity() -> Key:
    state = ch4_co2.equations()["SRK"].state(ch4_co2.T_PAPER, 100e5)
    H, S = state.residual_enthalpy, state.residual_entropy
    mistakes = [
        (H - 23 * S, CELSIUS),
        (H + ch4_co2.T_PAPER * S, "The sign: G = H - TS."),
        (H - state.residual_internal_energy, "That is H - U, which is what the paper's ΔG column equals."),
    ]
    return Key(state.residual_gibbs, mistakes)


def rk_pressure() -> Key:
    v = METHANE.molar_mass / 50
    mistakes = [
        (
            low_temperature.with_slips()["RK"].pressure(220, v) / 1e6,
            "Your a has Tc², as the paper's did. It needs Tc^2.5.",
        ),
        (R * 220 / v / 1e6, IDEAL),
        (model("RK", METHANE).pressure(220, v), "That is in Pa. The question asks for MPa."),
    ]
    return Key(model("RK", METHANE).pressure(220, v) / 1e6, mistakes)


def mole_fraction() -> Key:
    gas = low_temperature.boiling_mixture().mixture
    weighted = np.array([0.7353, 0.2647]) * gas.molar_masses
    mistakes = [
        (0.7353, "That is the mass fraction. Divide each mass by its molar mass first."),
        (weighted[0] / weighted.sum(), "Divide by the molar masses; do not multiply."),
    ]
    return Key(gas.fractions[0], mistakes, start=0.7353)


def liquid_dropout() -> Key:
    vapor = flash(model("PR", camisea.GAS), 273.15, 60e5).vapor_fraction
    mistakes = [
        (100 * vapor, "That is the vapour. The question asks for the liquid."),
        (1 - vapor, "That is a fraction. The question asks for percent."),
    ]
    return Key(100 * (1 - vapor), mistakes)


def own_vdw() -> Key:
    repulsion_only = 1 + METHANE.Tc[0] * 100e5 / (8 * METHANE.Pc[0] * 300)
    mistakes = [
        (repulsion_only, "The attraction term is missing: add -aρ/RT."),
        (model("PR", METHANE).state(300, 100e5).Z, "That is Peng-Robinson's Z."),
    ]
    return Key(model("vdW", METHANE).state(300, 100e5).Z, mistakes, start=1)


def translated_density() -> Key:
    pr, mass = pure_model("PR", "propane"), component("propane").molar_mass
    liquid, vapor = (pr.state(250, 3e5, phase).molar_volume for phase in ("liquid", "vapor"))
    mistakes = [
        (mass / liquid, "That is PR's own density, not translated."),
        (mass / (liquid - 4e-6), "The sign: v = v_PR - c, and c is negative."),
        (mass / (vapor + 4e-6), VAPOR_ROOT),
    ]
    return Key(mass / (liquid + 4e-6), mistakes)


def translated_bubble_point() -> Key:
    pr = model("PR", Mixture({"C1": 0.5, "C3": 0.5}), kij=0)
    right = bubble_pressure(pr, 220).P
    mistakes = [
        (right, PASCAL),
        (dew_pressure(pr, 220).P / 1e5, "That is the dew point."),
        (
            bubble_pressure(model("PR", pr.mixture), 220).P / 1e5,
            "That has the tabulated kij. TranslatedPR has none.",
        ),
    ]
    return Key(right / 1e5, mistakes)


ANSWERS = [
    cylinder_mass,
    mixture_omega,
    vdw_pressure,
    co2_root,
    gibbs_identity,
    rk_pressure,
    mole_fraction,
    liquid_dropout,
    own_vdw,
    translated_density,
    translated_bubble_point,
]
