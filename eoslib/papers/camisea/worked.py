"""The isotherms as the paper works them, in its own atm and L/mol, with each slip as a switch."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ...errors import check_choice
from ...fluids.components import Component
from ...fluids.ideal_gas import R as R_TRUE
from ...fluids.mixture import Mixture
from ...models import model
from ...models.alpha import ALPHAS
from ...models.cubic import CUBICS
from ...numerics.arrays import Array
from ..record import printed

ATM, LITRE = 101325.0, 1e-3
R_PAPER, T_PAPER, P_PAPER, Z_CHART = 0.08215, 298.0, 30.0, 0.9
COMPONENTS, ISOTHERMS = printed("camisea_components"), printed("camisea_isotherms")
VOLUMES = ISOTHERMS.index.to_numpy()
GAS = Mixture(COMPONENTS["percent"].to_dict())
# Where the printed tables depart from usual practice. The paper states those in STATED, so they are no slips.
SLIPS = {
    "summed omega": "the acentric factors are summed, not mole-weighted",
    "PR's constant in SRK": "SRK's a has Peng-Robinson's 0.45724 for 0.42748",
    "constant Z": "the chart is read once, as the paper's method says",
    "rounding": "Tr is rounded to 1.37, and vdW's a and b and RK's b as printed",
    "R": "R is 0.08215 for 0.082057 atm L/(mol K)",
    "sum of 1.001": "the fractions sum to 1.001 and are not normalised",
}
INPUTS = "R", "sum of 1.001"
STATED = *INPUTS, "constant Z"
_OMEGAS = {
    "vdW": (27 / 64, 1 / 8),
    "RK": (0.42748, 0.08664),
    "PR": (0.45724, 0.0778),
    "SRK": (0.42748, 0.08664),
}


def pseudo_critical(slips: Collection[str], fractions: Array | None = None) -> tuple[float, float, float]:
    """Tc (K), Pc (atm) and omega by Kay's rule, from the paper's constants."""
    y = COMPONENTS["y"].to_numpy() if fractions is None else fractions
    y = y if "sum of 1.001" in slips else y / y.sum()
    weights = y > 0 if "summed omega" in slips else y
    return y @ COMPONENTS["Tc_K"], y @ COMPONENTS["Pc_atm"], weights @ COMPONENTS["omega"]


def gas_constant(slips: Collection[str]) -> float:
    return R_PAPER if "R" in slips else R_TRUE / (ATM * LITRE)


def constants(
    name: str, slips: Collection[str], T: float = T_PAPER, fractions: Array | None = None
) -> tuple[float, float]:
    """A cubic's a at T (atm L²/mol²) and b (L/mol)."""
    (Tc, Pc, omega), R = pseudo_critical(slips, fractions), gas_constant(slips)
    omega_a, omega_b = _OMEGAS[name]
    if name == "SRK" and "PR's constant in SRK" in slips:
        omega_a = _OMEGAS["PR"][0]
    rounding = "rounding" in slips
    Tr = round(T / Tc, 2) if rounding and name in ("PR", "SRK") else T / Tc
    a = omega_a * (R * Tc) ** 2 / Pc * ALPHAS[CUBICS[name][1]](np.array(Tr), np.array(omega))
    b = omega_b * R * Tc / Pc
    if rounding and name in ("vdW", "RK"):
        return (round(float(a), 5), round(b, 5)) if name == "vdW" else (float(a), round(b, 4))
    return float(a), b


def isotherms(
    slips: Collection[str] = tuple(SLIPS),
    volumes: Array = VOLUMES,
    T: float = T_PAPER,
    fractions: Array | None = None,
    Z: float = Z_CHART,
) -> pd.DataFrame:
    """The six isotherms, in atm, with the chosen SLIPS. All of them give the paper's tables."""
    for slip in slips:
        check_choice("slip", slip, SLIPS)
    (Tc, Pc, omega), R = pseudo_critical(slips, fractions), gas_constant(slips)
    table = {"ideal": R * T / volumes}
    if "constant Z" in slips:
        table["Z factor"] = Z * table["ideal"]
    else:
        chart = model("Lee-Kesler", pseudo_fluid(Tc, Pc, 0.0))
        table["Z factor"] = chart.pressure(T, volumes * LITRE * R_TRUE / (R * ATM * LITRE)) / ATM
    for name in _OMEGAS:
        a, b = constants(name, slips, T, fractions)
        options = {"omega_a": a * Pc / (R * Tc) ** 2, "omega_b": b * Pc / (R * Tc), "R": R * ATM * LITRE}
        cubic = model(name, pseudo_fluid(Tc, Pc, omega), alpha="constant", **options)
        table[name] = cubic.pressure(T, volumes * LITRE) / ATM
    return pd.DataFrame(table, index=pd.Index(volumes, name="V (L/mol)"))


def read_chart(T: float = T_PAPER, P: float = P_PAPER, fractions: Array | None = None) -> float:
    """Z from the generalised chart, at T (K) and P (atm)."""
    Tc, Pc, _ = pseudo_critical(INPUTS, fractions)
    return model("Lee-Kesler", pseudo_fluid(Tc, Pc, 0)).state(T, P * ATM, "single").Z


def corrected(volumes: Array = VOLUMES) -> pd.DataFrame:
    """The stated method, with the true R, fractions that sum to 1, and no slip."""
    return isotherms(["constant Z"], volumes)


def pseudo_fluid(Tc: float, Pc: float, omega: float) -> Mixture:
    return Mixture({Component("pseudo-component", Tc, Pc * ATM, omega, GAS.molar_mass): 1})


def distance(table: pd.DataFrame, target: Array) -> pd.Series:
    """Each column's mean absolute deviation from the target, in %."""
    return 100 * (table.div(np.asarray(target), axis=0) - 1).abs().mean()


def reference(volumes: Array = VOLUMES) -> Array:
    """One-phase GERG-2008, in atm."""
    return model("GERG-2008", GAS).pressure(T_PAPER, volumes * LITRE) / ATM
