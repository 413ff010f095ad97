"""Each exercise's answer, and the answers that the usual mistakes lead to. All are computed."""

from collections.abc import Callable

import numpy as np

from .. import Mixture, R, bubble_pressure, component, dew_pressure, flash, flash_ph, flash_ps, model
from ..models.base import Model
from ..papers import camisea, ch4_co2, low_temperature

Key = tuple[float, list[tuple[float, str]]]
KEYS: dict[str, Callable[..., Key]] = {}
METHANE = low_temperature.METHANE
CELSIUS = "It looks as if a temperature is in °C. The equations need kelvin."
PASCAL = "That is in Pa. The question asks for bar."
IDEAL = "That is the ideal gas's answer."
VAPOR_ROOT = "That is the vapour root. Above the vapour pressure the liquid has the lower Gibbs energy."


def key(function: Callable[..., Key]) -> Callable[..., Key]:
    KEYS[function.__name__] = function
    return function


def _pure(name: str, fluid: str) -> Model:
    return model(name, Mixture({fluid: 1}))


@key
def ideal_density() -> Key:
    right = 100e5 * METHANE.molar_mass / (R * 298.15)
    return right, [
        (right * 298.15 / 25, CELSIUS),
        (right * 1000, "The molar mass must be in kg/mol, not g/mol."),
        (right / 1e5, "The pressure must be in Pa, not bar."),
    ]


@key
def cylinder_mass() -> Key:
    state = model("PR", METHANE).state(298.15, 200e5)
    right = 0.05 * state.density
    return right, [
        (right * state.Z, IDEAL),
        (right * state.Z**2, "Z multiplies the volume, so it divides the density."),
        (0.05 * model("PR", METHANE).state(25, 200e5).density, CELSIUS),
        (right * 1000, "The volume must be in m³, not litres."),
    ]


@key
def stable_root() -> Key:
    pr = _pure("PR", "CO2")
    vapor = pr.state(280, 45e5, "vapor")
    covolume_B = 0.0777961 * (45e5 / pr.Pc.item()) / (280 / pr.Tc.item())
    right = pr.state(280, 45e5)
    middle = 1 - covolume_B - vapor.Z - right.Z  # PR's three roots sum to 1 - B
    return right.density, [
        (vapor.density, VAPOR_ROOT),
        (
            right.density * right.Z / middle,
            "That is the middle root, which is no fluid: its pressure rises as it expands.",
        ),
    ]


@key
def mixture_omega() -> Key:
    gas = Mixture({"C1": 80, "C2": 15, "C3": 5})
    return gas.fractions @ gas.omega, [
        (
            gas.omega.sum(),
            "You summed the acentric factors, as the paper did. Weight each by its mole fraction.",
        ),
        (gas.omega.mean(), "That is the plain mean. Weight each factor by its mole fraction."),
        (100 * gas.fractions @ gas.omega, "Use fractions, not percentages."),
    ]


@key
def vdw_pressure() -> Key:
    (a, b), gas_constant = camisea.constants("vdW", camisea.SLIPS), camisea.R_PAPER
    repulsion, attraction = gas_constant * 323.15 / (0.25 - b), a / 0.25**2
    return repulsion - attraction, [
        (repulsion * 50 / 323.15 - attraction, CELSIUS),
        (repulsion + attraction, "Attraction lowers the pressure: subtract a/V²."),
        (gas_constant * 323.15 / 0.25, IDEAL),
    ]


@key
def ideal_volume_error(gas: Mixture, T: float, P: float) -> Key:
    Z = flash(model("PR", gas), T, P).Z
    return 100 * (1 / Z - 1), [
        (1 / Z - 1, "That is a fraction. The question asks for percent."),
        (100 * (1 - Z), "Divide by the real volume, not by the ideal one."),
    ]


@key
def co2_root() -> Key:
    srk = ch4_co2.srk_with(0)
    return srk.state(ch4_co2.T_PAPER, 63e5).Z, [(srk.state(ch4_co2.T_PAPER, 63e5, "vapor").Z, VAPOR_ROOT)]


@key
def gibbs_identity() -> Key:
    state = ch4_co2.equations()["SRK"].state(ch4_co2.T_PAPER, 100e5)
    H, S = state.residual_enthalpy, state.residual_entropy
    return state.residual_gibbs, [
        (H - 23 * S, CELSIUS),
        (H + ch4_co2.T_PAPER * S, "The sign: G = H - TS."),
        (H - state.residual_internal_energy, "That is H - U, which is what the paper's ΔG column equals."),
    ]


@key
def residual_enthalpy(gas: Mixture, T: float, P: float) -> Key:
    state = ch4_co2.equations(gas)["SRK"].state(T, P)
    return state.residual_enthalpy, [
        (state.enthalpy, "That is the total enthalpy. Take off the ideal gas's."),
        (-state.residual_enthalpy, "A residual is real minus ideal."),
        (
            model("SRK", gas).state(T, P).residual_enthalpy,
            "Use the paper's SRK: no kij, and Graboski and Daubert's alpha.",
        ),
    ]


@key
def rk_pressure() -> Key:
    v = METHANE.molar_mass / 50
    return model("RK", METHANE).pressure(220, v) / 1e6, [
        (
            low_temperature.with_slips()["RK"].pressure(220, v) / 1e6,
            "Your a has Tc², as the paper's did. It needs Tc^2.5.",
        ),
        (R * 220 / v / 1e6, IDEAL),
        (model("RK", METHANE).pressure(220, v), "That is in Pa. The question asks for MPa."),
    ]


@key
def mole_fraction() -> Key:
    gas = low_temperature.boiling_mixture().mixture
    weighted = np.array([0.7353, 0.2647]) * gas.molar_masses
    return gas.fractions[0], [
        (0.7353, "That is the mass fraction. Divide each mass by its molar mass first."),
        (weighted[0] / weighted.sum(), "Divide by the molar masses; do not multiply."),
    ]


@key
def compressor_outlet(gas: Mixture, T: float, P: float) -> Key:
    right, ideal = (
        flash_ps(m, 3 * P, flash(m, T, P).entropy).T for m in (model("PR", gas), model("ideal", gas))
    )
    return right, [(right - 273.15, "That is in °C. The question asks for kelvin."), (ideal, IDEAL)]


@key
def liquid_dropout() -> Key:
    vapor = flash(model("PR", camisea.GAS), 273.15, 60e5).vapor_fraction
    return 100 * (1 - vapor), [
        (100 * vapor, "That is the vapour. The question asks for the liquid."),
        (1 - vapor, "That is a fraction. The question asks for percent."),
    ]


@key
def upper_dew_point() -> Key:
    lower, upper = (dew_pressure(model("PR", camisea.GAS), 290, branch=b).P for b in ("normal", "retrograde"))
    return upper / 1e5, [
        (lower / 1e5, "That is the lower dew point. Ask for the retrograde branch."),
        (upper, PASCAL),
    ]


@key
def valve_outlet() -> Key:
    pr = model("PR", camisea.GAS)
    inlet = flash(pr, 323.15, 150e5)
    right = flash_ph(pr, 50e5, inlet.enthalpy).T
    return right, [
        (
            flash_ps(pr, 50e5, inlet.entropy).T,
            "That is at constant entropy: a turbine. A valve keeps the enthalpy.",
        ),
        (323.15, IDEAL),
        (right - 273.15, "That is in °C. The question asks for kelvin."),
    ]


@key
def own_vdw() -> Key:
    repulsion_only = 1 + METHANE.Tc[0] * 100e5 / (8 * METHANE.Pc[0] * 300)
    return model("vdW", METHANE).state(300, 100e5).Z, [
        (repulsion_only, "The attraction term is missing: add -aρ/RT."),
        (model("PR", METHANE).state(300, 100e5).Z, "That is Peng-Robinson's Z."),
    ]


@key
def translated_density() -> Key:
    pr, mass = _pure("PR", "propane"), component("propane").molar_mass
    liquid, vapor = (pr.state(250, 3e5, phase).molar_volume for phase in ("liquid", "vapor"))
    return mass / (liquid + 4e-6), [
        (mass / liquid, "That is PR's own density, not translated."),
        (mass / (liquid - 4e-6), "The sign: v = v_PR - c, and c is negative."),
        (mass / (vapor + 4e-6), VAPOR_ROOT),
    ]


@key
def translated_bubble_point() -> Key:
    pr = model("PR", Mixture({"C1": 0.5, "C3": 0.5}), kij=0)
    right = bubble_pressure(pr, 220).P
    return right / 1e5, [
        (right, PASCAL),
        (dew_pressure(pr, 220).P / 1e5, "That is the dew point."),
        (
            bubble_pressure(model("PR", pr.mixture), 220).P / 1e5,
            "That has the tabulated kij. TranslatedPR has none.",
        ),
    ]
