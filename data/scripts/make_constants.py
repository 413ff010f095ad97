"""Write components.csv and shifts.csv from CoolProp, pyaga8 and thermo."""

import csv
from collections.abc import Iterable

import numpy as np
import pyaga8
from chemicals import Hfus
from CoolProp.CoolProp import QT_INPUTS, AbstractState, DmolarT_INPUTS, get_BibTeXKey
from thermo.interaction_parameters import IPDB

import eoslib
from eoslib.fluids.ideal_gas import heat_capacity_terms
from eoslib.paths import DATA

# our name: CoolProp's name, pyaga8's name, formula. Other names are in data/constants/names.csv.
FLUIDS = {
    "methane": ("Methane", "methane", "CH4"),
    "nitrogen": ("Nitrogen", "nitrogen", "N2"),
    "carbon dioxide": ("CarbonDioxide", "carbon_dioxide", "CO2"),
    "ethane": ("Ethane", "ethane", "C2H6"),
    "propane": ("Propane", "propane", "C3H8"),
    "isobutane": ("IsoButane", "isobutane", "C4H10"),
    "n-butane": ("n-Butane", "n_butane", "C4H10"),
    "isopentane": ("Isopentane", "isopentane", "C5H12"),
    "n-pentane": ("n-Pentane", "n_pentane", "C5H12"),
    "n-hexane": ("n-Hexane", "hexane", "C6H14"),
    "n-heptane": ("n-Heptane", "heptane", "C7H16"),
    "n-octane": ("n-Octane", "octane", "C8H18"),
    "n-nonane": ("n-Nonane", "nonane", "C9H20"),
    "n-decane": ("n-Decane", "decane", "C10H22"),
    "hydrogen": ("Hydrogen", "hydrogen", "H2"),
    "oxygen": ("Oxygen", "oxygen", "O2"),
    "carbon monoxide": ("CarbonMonoxide", "carbon_monoxide", "CO"),
    "water": ("Water", "water", "H2O"),
    "hydrogen sulfide": ("HydrogenSulfide", "hydrogen_sulfide", "H2S"),
    "helium": ("Helium", "helium", "He"),
    "argon": ("Argon", "argon", "Ar"),
    "neopentane": ("Neopentane", "", "C5H12"),
    "n-undecane": ("n-Undecane", "", "C11H24"),
    "n-dodecane": ("n-Dodecane", "", "C12H26"),
    "isohexane": ("Isohexane", "", "C6H14"),
    "ethylene": ("Ethylene", "", "C2H4"),
    "propylene": ("Propylene", "", "C3H6"),
    "1-butene": ("1-Butene", "", "C4H8"),
    "isobutene": ("IsoButene", "", "C4H8"),
    "cis-2-butene": ("cis-2-Butene", "", "C4H8"),
    "trans-2-butene": ("trans-2-Butene", "", "C4H8"),
    "cyclopentane": ("Cyclopentane", "", "C5H10"),
    "cyclohexane": ("CycloHexane", "", "C6H12"),
    "benzene": ("Benzene", "", "C6H6"),
    "toluene": ("Toluene", "", "C7H8"),
    "ethylbenzene": ("EthylBenzene", "", "C8H10"),
    "o-xylene": ("o-Xylene", "", "C8H10"),
    "m-xylene": ("m-Xylene", "", "C8H10"),
    "p-xylene": ("p-Xylene", "", "C8H10"),
    "carbonyl sulfide": ("CarbonylSulfide", "", "COS"),
    "sulfur dioxide": ("SulfurDioxide", "", "SO2"),
    "ammonia": ("Ammonia", "", "NH3"),
    "methanol": ("Methanol", "", "CH4O"),
    "neon": ("Neon", "", "Ne"),
}
# Volume shifts c/b for PR and SRK: Whitson and Brulé, Phase Behavior (SPE Monograph 20), Table 4.3.
SHIFTS = {
    "nitrogen": (-0.1927, -0.0079), "carbon dioxide": (-0.0817, 0.0833), "hydrogen sulfide": (-0.1288, 0.0466),
    "methane": (-0.1595, 0.0234), "ethane": (-0.1134, 0.0605), "propane": (-0.0863, 0.0825),
    "isobutane": (-0.0844, 0.0830), "n-butane": (-0.0675, 0.0975), "isopentane": (-0.0608, 0.1022),
    "n-pentane": (-0.0390, 0.1209), "n-hexane": (-0.0080, 0.1467), "n-heptane": (0.0033, 0.1554),
    "n-octane": (0.0314, 0.1794), "n-nonane": (0.0408, 0.1868), "n-decane": (0.0655, 0.2080),
}  # fmt: skip


def molar_mass(formula: str, fluid: AbstractState) -> float:
    """GERG-2008's value for it or an isomer, so that models' densities differ by Z alone. Else CoolProp's."""
    gerg_name = next((name for _, name, other in FLUIDS.values() if name and other == formula), "")
    if not gerg_name:
        return fluid.molar_mass()
    composition, gerg = pyaga8.Composition(), pyaga8.Gerg2008()
    setattr(composition, gerg_name, 1.0)
    gerg.set_composition(composition)
    gerg.calc_molar_mass()
    return gerg.mm / 1000


def fit_heat_capacity(fluid: AbstractState) -> np.ndarray:
    if fluid.name() == "n-Undecane":  # its own equation has powers of 1/T, which run away in the cold
        neighbours = (fit_heat_capacity(AbstractState("HEOS", name)) for name in ("n-Decane", "n-Dodecane"))
        return np.mean(list(neighbours), axis=0).round(6)
    T = np.geomspace(40, 1500, 200)
    cp = np.empty_like(T)
    for k, temperature in enumerate(T):
        fluid.update(DmolarT_INPUTS, 1e-40, temperature)
        cp[k] = fluid.cp0molar() / fluid.gas_constant()
    terms = heat_capacity_terms(T)[0].T / cp[:, None]
    coefficients = np.linalg.lstsq(terms, np.ones_like(T), rcond=1e-5)[0].round(6) + 0.0
    print(f"{fluid.name():16} worst cp error {100 * np.abs(terms @ coefficients - 1).max():.3f} %")
    return coefficients


def shifts(name: str) -> list:
    """The published shifts, or else those of Péneloux's rule: match the saturated liquid at Tr = 0.7."""
    if name in SHIFTS:
        return [name, *SHIFTS[name], "Whitson and Brulé"]
    pure, fluid, found = eoslib.component(name), AbstractState("HEOS", FLUIDS[name][0]), []
    fluid.update(QT_INPUTS, 0, max(0.7 * pure.Tc, fluid.Ttriple()))
    for cubic, omega_b in (("PR", 0.077796), ("SRK", 0.086640)):
        liquid = eoslib.model(cubic, eoslib.Mixture({pure: 1})).state(fluid.T(), fluid.p(), "liquid")
        found += [(liquid.molar_volume - 1 / fluid.rhomolar()) / (omega_b * eoslib.R * pure.Tc / pure.Pc)]
    return [name, *np.round(found, 4), "Péneloux's rule on CoolProp's liquid"]


def henry_constant(cas: str) -> str:
    """Fugacity over mole fraction in water at 25 °C, in Pa. Water itself has none."""
    pair = [cas, "7732-18-5"]
    return "inf" if cas == pair[1] else f"{np.exp(IPDB.get_ip_specific('Sander Const', pair, 'A')):.2g}"


def write(name: str, header: str, rows: Iterable[list]) -> None:
    with open(DATA / "constants" / name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def main() -> None:
    rows = []
    for name, (coolprop, gerg, formula) in FLUIDS.items():
        fluid = AbstractState("HEOS", coolprop)
        constants = (
            fluid.T_critical(),
            fluid.p_critical(),
            fluid.acentric_factor(),
            molar_mass(formula, fluid),
        )
        cp = " ".join(map(str, fit_heat_capacity(fluid)))
        source = get_BibTeXKey(coolprop, "EOS")
        rows.append([name, *(f"{value:.8g}" for value in constants), cp, gerg, coolprop, source, formula])
        rows[-1].append(f"{1 / fluid.rhomolar_critical():.6g}")
        rows[-1].append("0" if name == "helium" else f"{fluid.Ttriple():.6g}")  # helium's is its λ point
        cas = fluid.fluid_param_string("CAS")
        rows[-1] += [f"{Hfus(cas) or 0:.0f}", henry_constant(cas)]
    write(
        "components.csv",
        "name,Tc_K,Pc_Pa,omega,molar_mass_kg_mol,cp_fit,gerg,coolprop,source,formula,vc_m3_mol,triple_point_K,"
        "fusion_J_mol,henry_Pa",
        rows,
    )
    write("shifts.csv", "name,PR,SRK,source", map(shifts, FLUIDS))


if __name__ == "__main__":
    main()
