"""Write components.csv and kij.csv from CoolProp, pyaga8 and the ChemSep table in thermo."""

import csv
import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyaga8
import thermo
from CoolProp.CoolProp import AbstractState, DmolarT_INPUTS, get_BibTeXKey, get_fluid_param_string

from eoslib.ideal_gas import heat_capacity_terms
from eoslib.paths import DATA

# our name: CoolProp's name, pyaga8's name, other names
FLUIDS = {
    "methane": ("Methane", "methane", "C1|CH4|metano|метан"),
    "nitrogen": ("Nitrogen", "nitrogen", "N2|nitrógeno|nitrogênio|azoto|азот"),
    "carbon dioxide": (
        "CarbonDioxide",
        "carbon_dioxide",
        (
            "CO2|carbon anhydride|dióxido de carbono|anhídrido carbónico|gás carbônico"
            "|диоксид углерода|углекислый газ|двуокись углерода|углекислота"
        ),
    ),
    "ethane": ("Ethane", "ethane", "C2|C2H6|etano|этан"),
    "propane": ("Propane", "propane", "C3|C3H8|nC3|n-propane|propano|пропан"),
    "isobutane": (
        "IsoButane",
        "isobutane",
        "iC4|iC4H10|i-butane|2-methylpropane|isobutano|i-butano|изобутан|и-бутан|i-бутан",
    ),
    "n-butane": ("n-Butane", "n_butane", "nC4|C4|C4H10|butane|butano|бутан"),
    "isopentane": (
        "Isopentane",
        "isopentane",
        "iC5|iC5H12|i-pentane|2-methylbutane|isopentano|i-pentano|изопентан|и-пентан|i-пентан",
    ),
    "n-pentane": ("n-Pentane", "n_pentane", "nC5|C5|C5H12|pentane|pentano|пентан"),
    "n-hexane": ("n-Hexane", "hexane", "nC6|C6|C6H14|hexane|hexano|гексан"),
    "n-heptane": ("n-Heptane", "heptane", "nC7|C7|C7H16|heptane|heptano|гептан"),
    "n-octane": ("n-Octane", "octane", "nC8|C8|C8H18|octane|octano|октан"),
    "n-nonane": ("n-Nonane", "nonane", "nC9|C9|C9H20|nonane|nonano|нонан"),
    "n-decane": ("n-Decane", "decane", "nC10|C10|C10H22|decane|decano|декан"),
    "hydrogen": ("Hydrogen", "hydrogen", "H2|hidrógeno|hidrogênio|водород"),
    "oxygen": ("Oxygen", "oxygen", "O2|oxígeno|oxigênio|кислород"),
    "carbon monoxide": (
        "CarbonMonoxide",
        "carbon_monoxide",
        "CO|monóxido de carbono|оксид углерода|монооксид углерода|окись углерода|угарный газ",
    ),
    "water": ("Water", "water", "H2O|agua|вода|водяной пар"),
    "hydrogen sulfide": (
        "HydrogenSulfide",
        "hydrogen_sulfide",
        (
            "H2S|hydrogen sulphide|sulfuro de hidrógeno|ácido sulfhídrico|sulfeto de hidrogênio"
            "|gás sulfídrico|сероводород"
        ),
    ),
    "helium": ("Helium", "helium", "He|helio|гелий"),
    "argon": ("Argon", "argon", "Ar|argônio|аргон"),
    "neopentane": ("Neopentane", "", "neoC5|neoC5H12|2,2-dimethylpropane|neopentano|неопентан"),
}
# ChemSep has -0.4 here, where the neighbouring N2/alkane pairs are 0.10 to 0.15.
REJECTED_PAIR = {"nitrogen", "n-octane"}


def molar_mass(gerg_name: str) -> float:
    """GERG-2008's value, so that density differences between models are differences in Z alone."""
    composition, gerg = pyaga8.Composition(), pyaga8.Gerg2008()
    setattr(composition, gerg_name or "n_pentane", 1.0)  # neopentane is an isomer of n-pentane
    gerg.set_composition(composition)
    gerg.calc_molar_mass()
    return gerg.mm / 1000


def fit_heat_capacity(fluid: AbstractState) -> np.ndarray:
    T = np.geomspace(40, 1500, 200)
    cp = np.empty_like(T)
    for k, temperature in enumerate(T):
        fluid.update(DmolarT_INPUTS, 1e-40, temperature)
        cp[k] = fluid.cp0molar() / fluid.gas_constant()
    terms = heat_capacity_terms(T)[0].T / cp[:, None]
    coefficients = np.linalg.lstsq(terms, np.ones_like(T), rcond=1e-5)[0].round(6) + 0.0
    print(f"{fluid.name():16} worst cp error {100 * np.abs(terms @ coefficients - 1).max():.3f} %")
    return coefficients


def write(name: str, header: str, rows: Iterable[list]) -> None:
    with open(DATA / "constants" / name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def main() -> None:
    rows = []
    for name, (coolprop, gerg, aliases) in FLUIDS.items():
        fluid = AbstractState("HEOS", coolprop)
        constants = fluid.T_critical(), fluid.p_critical(), fluid.acentric_factor(), molar_mass(gerg)
        cp = " ".join(map(str, fit_heat_capacity(fluid)))
        source = get_BibTeXKey(coolprop, "EOS")
        rows.append([name, *(f"{value:.8g}" for value in constants), cp, gerg, coolprop, source, aliases])
    write(
        "components.csv", "name,Tc_K,Pc_Pa,omega,molar_mass_kg_mol,cp_fit,gerg,coolprop,source,aliases", rows
    )

    by_cas = {get_fluid_param_string(names[0], "CAS"): name for name, names in FLUIDS.items()}
    chemsep = Path(thermo.__file__).parent / "Interaction Parameters" / "ChemSep" / "pr.json"
    pairs = {}
    for key, entry in json.loads(chemsep.read_text())["data"].items():
        pair = {by_cas.get(cas, "") for cas in key.split()}
        if "" not in pair and pair != REJECTED_PAIR:
            pairs[tuple(sorted(pair))] = entry["kij"]
    write("kij.csv", "first,second,kij", ([*pair, kij] for pair, kij in sorted(pairs.items())))


if __name__ == "__main__":
    main()
