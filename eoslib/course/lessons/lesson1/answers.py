"""The keys to lesson 1's numeric exercises."""

from .... import Mixture, R, model
from ....papers.low_temperature import METHANE
from ...checker.numeric import Key


def ideal_density() -> Key:
    right = 100e5 * METHANE.molar_mass / (R * 298.15)
    mistakes = [
        (right * 298.15 / 25, "It looks as if a temperature is in °C. The equations need kelvin."),
        (right * 1000, "The molar mass must be in kg/mol, not g/mol."),
        (right / 1e5, "The pressure must be in Pa, not bar."),
    ]
    return Key(right, mistakes)


def stable_root() -> Key:
    pr = model("PR", Mixture({"CO2": 1}))
    vapor = pr.state(280, 45e5, "vapor")
    covolume_B = 0.0777961 * (45e5 / pr.Pc.item()) / (280 / pr.Tc.item())
    right = pr.state(280, 45e5)
    middle = 1 - covolume_B - vapor.Z - right.Z  # PR's three roots sum to 1 - B
    mistakes = [
        (
            vapor.density,
            "That is the vapour root. Above the vapour pressure the liquid has the lower Gibbs energy.",
        ),
        (
            right.density * right.Z / middle,
            "That is the middle root, which is no fluid: its pressure rises as it expands.",
        ),
    ]
    return Key(right.density, mistakes)
