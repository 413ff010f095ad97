"""Calculate Table 4 of Sokolov et al. with CoolProp, for neopentane + n-octane, 73.53/26.47 by mass."""

import CoolProp
import numpy as np
import pandas as pd
from CoolProp.CoolProp import apply_simple_mixing_rule, get_fluid_param_string
from scipy.optimize import brentq

from eoslib.paths import DATA

P = 0.15e6


def main() -> None:
    # CoolProp has no fitted parameters for this pair.
    first, second = (get_fluid_param_string(name, "CAS") for name in ("Neopentane", "n-Octane"))
    apply_simple_mixing_rule(first, second, "linear")
    state = CoolProp.AbstractState("HEOS", "Neopentane&n-Octane")
    state.set_mass_fractions([0.7353, 0.2647])

    def boil_to(vapor_fraction: float) -> float:
        state.update(CoolProp.PQ_INPUTS, P, vapor_fraction)
        return state.T()

    T_bubble, h_bubble, s_bubble = boil_to(0), state.hmass(), state.smass()
    rows = []
    printed = pd.read_csv(DATA / "printed" / "low_temperature_table4.csv").T_K
    for T in [*printed, *(T_bubble + np.geomspace(1e-4, 28, 40)).round(4)]:  # the extra rows draw the curve
        if T_bubble < T:
            boil_to(brentq(lambda q, T=T: boil_to(q) - T, 0, 0.95))
        else:
            state.specify_phase(CoolProp.iphase_liquid)
            state.update(CoolProp.PT_INPUTS, P, T)
            state.unspecify_phase()
        rows.append(
            [T, state.rhomass(), (state.hmass() - h_bubble) / 1e3, (state.smass() - s_bubble) / 1e3, T_bubble]
        )
    columns = ["T_K", "density_kg_m3", "enthalpy_kJ_kg", "entropy_kJ_kgK", "T_bubble_K"]
    path = DATA / "calculated" / "boiling_mixture_coolprop.csv"
    pd.DataFrame(rows, columns=columns).to_csv(path, index=False, float_format="%.7g", lineterminator="\n")


if __name__ == "__main__":
    main()
