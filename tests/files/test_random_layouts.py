"""A random gas, written in a random layout, comes back the same. Only a file with a flaw is refused."""

import csv
import random

import openpyxl
import pytest
from pytest import approx

import eoslib
from eoslib.fluids.components import spellings, table

UNITS = {  # basis and whole; "Mooli" is a word that the readers do not know
    ("mole", 100): ["mol %", "Mol-%", "% molaire", "mole percent", "Mooli-%"],
    ("mole", 1): ["mole fraction", "mol/mol", "Stoffmengenanteil"],
    ("mole", 1e6): ["ppm mol"],
    ("mole", 731): ["kmol/h"],
    ("mass", 100): ["wt %", "Gew.-%", "%w", "% massique", "масс. %", "Paino-%"],
    ("mass", 1): ["mass fraction", "kg/kg"],
    ("mass", 5280): ["kg/h"],
}
TITLES = [["Riverbend Laboratory"], ["Client", "Acme"], ["Solvent", "MDEA"], ["Date", "2024-01-05"], []]
FOOTNOTES = [["Sampled after the contactor (45 wt% amine)"], ["* see the method"], []]


def random_block(rng, name):
    """One sample's gas, and its labels, amounts and unit as they are to be written."""
    chosen = [eoslib.component("C1"), *rng.sample(list(table())[1:], rng.randint(2, 7))]
    rng.shuffle(chosen)
    gas = eoslib.Mixture({c: 10 ** rng.uniform(-3, 0) for c in chosen}, normalize=True)
    (basis, whole), units = rng.choice(list(UNITS.items()))
    shares = gas.fractions * (gas.molar_masses / gas.molar_mass if basis == "mass" else 1)
    labels = [rng.choice([text for text, c in spellings().items() if c == each]) for each in chosen]
    amounts = [round(whole * share, 9) for share in shares.tolist()]
    flaw = rng.choices(["", "#DIV/0!", "unknown component"], [8, 1, 1])[0]
    if flaw == "#DIV/0!":  # nothing may hide an amount that cannot be read
        amounts[amounts.index(min(amounts))] = "#DIV/0!"
    elif flaw:
        labels[amounts.index(min(amounts))] = rng.choice(["acetylene", "XYZ", "C3≡"])
    return gas, flaw, (name, labels, amounts, rng.choice(units), whole)


def tall(rng, name, labels, amounts, unit, whole):
    rows = [
        ["Sample", name],
        *rng.choice([[["Component", unit]], [[f"Composition, {unit}"], ["Component", "Value"]]]),
    ]
    rows += map(list, zip(labels, amounts))
    return rows + [["Total", whole]] * rng.randint(0, 1)


def tall_with_constants(rng, name, labels, amounts, unit, whole):
    rows = [["", "", name], ["No", "Component", unit, "RT (min)"]]
    return rows + [[k, *pair, rng.uniform(0, 9)] for k, pair in enumerate(zip(labels, amounts))]


def long(rng, name, labels, amounts, unit, whole):
    return [["Sample", "Analyte", "Result", "Unit"], *([name, *pair, unit] for pair in zip(labels, amounts))]


def wide(rng, name, labels, amounts, unit, whole):
    headings = rng.choice(
        [
            [["Sample", *(f"{label} ({unit})" for label in labels), "BTU"]],
            [["Sample", *labels, "BTU"], ["", *[unit] * len(labels)]],
        ]
    )
    return [*headings, [name, *amounts, 1030]]


def save(rng, rows, folder):
    if rng.random() < 0.15:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "gas.xlsx")
        return folder / "gas.xlsx"
    separator, mark = rng.choice([",.", ";,", "\t.", "\t,"])
    with open(folder / "gas.csv", "w", newline="", encoding=rng.choice(["utf-8", "utf-16"])) as file:
        rows = [
            [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
            for row in rows
        ]
        csv.writer(file, delimiter=separator).writerows(rows)
    return folder / "gas.csv"


def amounts(gas):
    return dict(zip(gas.names, gas.fractions))


@pytest.mark.parametrize("layout", [tall, tall_with_constants, long, wide])
def test_one_table_is_read_unless_it_has_a_flaw(layout, tmp_path):
    for seed in range(100):
        rng = random.Random(seed)
        gas, flaw, block = random_block(rng, "Well 1")
        rows = (
            rng.sample(TITLES, rng.randint(0, 3))
            + layout(rng, *block)
            + rng.sample(FOOTNOTES, rng.randint(0, 2))
        )
        path = save(rng, rows, tmp_path)
        if flaw:
            with pytest.raises(eoslib.InputError, match=flaw):
                eoslib.read_composition(path)
        else:
            assert amounts(eoslib.read_composition(path)) == approx(amounts(gas), abs=1e-7), (seed, rows)


@pytest.mark.parametrize("layout", [tall, tall_with_constants, wide])
def test_a_second_table_is_refused(layout, tmp_path):
    for seed in range(50):
        rng = random.Random(seed)
        first, second = (layout(rng, *random_block(rng, name)[2]) for name in ("Well 1", "Well 2"))
        with pytest.raises(eoslib.InputError, match="second table"):
            eoslib.read_samples(save(rng, first + [[]] * rng.randint(0, 1) + second, tmp_path))
