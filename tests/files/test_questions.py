"""What could change the answer is asked about, by its place and with its remedy. Here "|" ends a line."""

import pytest
from pytest import approx

import eoslib
from eoslib import InputError

GAS = "C1,90|C2,6|CO2,4"
LPG = "propane,60|n-butane,40"


@pytest.fixture
def typed(tmp_path):
    def typed(lines):
        (tmp_path / "table.csv").write_text(lines.replace("|", "\n"), "utf-8")
        return tmp_path / "table.csv"

    return typed


@pytest.mark.parametrize(
    "text, place",
    [
        (
            "Sample A|Component,mol %|C1,90|C2,10||Sample B|Component,mol %|N2,1|C1,80|C2,19",
            "row 6, column A",
        ),
        ("Sample A|C1,90|C2,10|Total,100|Sample B|C1,80|C2,20", "row 5, column A"),
        ("Component,A|C1,90|C2,10|Component,B|C2,20|C1,80", "row 4, column B"),
        ("Sample,A|Component,mol %|C1,90|C2,10||Sample,B|Component,wt %|C1,68|C2,32", "row 6, column B"),
        ("Component,A,,Component,B|C1,90,,C1,80|C2,10,,C2,20", "row 2, column D"),
        ("Sample,C1 (wt%),C2 (wt%)|A,82.764,17.236||Sample,C2,C1|B,20,80", "row 4, column B"),
        (
            "Component,Unit,A|C1,wt %,82.76|C2,wt %,17.24||Component,B (mol %),|C1,80,|C2,20,",
            "row 5, column B",
        ),
        (f"Component,mol %|{GAS}||Component,MW|C1,16.04|C2,30.07|CO2,44.01", "row 6, column B"),
        ("Component,mol %,|C1,94,|C7+,6,||Fraction,MW,Density|C7+,153,0.81", "row 5, column B"),
    ],
)
def test_a_second_table_of_amounts(text, place, typed):
    with pytest.raises(InputError, match=f"{place}.*second table. Make one table"):
        eoslib.read_samples(typed(text))


@pytest.mark.parametrize(
    "text, question",
    [
        (f"Solvent,MDEA wt%|Component,%|{GAS}", "'Solvent, MDEA wt%'.*--basis"),
        (f"Component,%|{GAS}|* glycol strength is in wt%", "glycol strength.*--basis"),
        ("Well data,wt %,,|Sample,C1,C2,CO2|A,80.2,10,9.8", "'Well data, wt %'.*--basis"),
        ("Component,%,,Units: wt%|C1,83,,|C2,17,,", "Units: wt%.*--basis"),
        ("Sample,C1,C2,Notes|A,83,17,the lab gave this one by weight", "row 2.*this one by weight.*--basis"),
        ("Stream,A|Mass flow (kg/h),|Temperature (C),20|C1,0.9|C2,0.1", "Mass flow.*--basis"),
        (f"Component,mol %|{GAS}|H2S,1.5||H2S is in ppm", "row 5, column B: 'H2S is in ppm'"),
        (
            f"Component,mol %|{GAS}|Traces (ppmv)|H2S,1.5",
            "Traces .ppmv.' may give the unit of H2S",
        ),
        ("Name,Feed|Mass flow (kg/h),1000|C1,827.64|C2,172.36", "sum to 1000"),
        ("Component,mol %|C1,0.9|C2,0.1", "sum to 1,.*--normalize"),
        (",wt %,,mol %,|Sample,C1,C2,C1,C2|A,83,17,90,10", "column B and column D are both methane"),
        ("Sample Methane Ethane Carbon Dioxide|A 90 6 4", "simple layout"),
        ("run,T (C),CH4|1,25,0.99|2,30,0.985", "simple layout"),
    ],
)
def test_what_the_table_leaves_open(text, question, typed):
    with pytest.raises(InputError, match=question):
        eoslib.read_composition(typed(text))


def test_a_remark_does_not_overrule_a_heading_but_is_listed(typed):
    gas = eoslib.read_composition(typed(f"Component,mol %|{GAS}||The glycol is dosed by weight"))
    assert gas.fractions == approx([0.9, 0.06, 0.04]) and "dosed by weight" in gas.notes[0]


@pytest.mark.parametrize("top", ["Component,vol %", "Cargo 12 in % by volume|Component,Result"])
def test_volume_is_mole_for_a_gas_and_a_question_for_an_lpg(top, typed):
    assert eoslib.read_composition(typed(f"{top}|{GAS}")).fractions == approx([0.9, 0.06, 0.04])
    with pytest.raises(InputError, match="liquid volume.*--basis mole"):
        eoslib.read_composition(typed(f"{top}|{LPG}"))
    assert eoslib.read_composition(typed(f"{top}|{LPG}"), basis="mole").fractions == approx([0.6, 0.4])


@pytest.mark.parametrize(
    "heading, amounts", [("x_H2", (0, 0.02, 0.05)), ("H2 (%)", (0, 2, 5)), ("H2", (0, 2, 5))]
)
def test_a_column_of_composition_has_one_unit(heading, amounts, typed):
    rows = "|".join(f"{x},{300 + k},5,0.9" for k, x in enumerate(amounts))
    data = eoslib.read_measurements(typed(f"{heading},T (K),P (MPa),Z|{rows}"))
    assert list(data.rows_of(eoslib.Mixture("methane"))) == [True, False, False]
    assert list(data.rows_of(eoslib.Mixture("C1=95,H2=5"))) == [False, False, True]


@pytest.mark.parametrize(
    "text, question",
    [
        ("x1,T (K),P (MPa),Z|0.9,300,5,0.92|0.8,305,5,0.9", "'x1' may part different gases"),
        ("Blends are by weight|CO2 (%),T (K),P (MPa),Z|5,300,5,0.92", "'CO2 .%.' by mole"),
        ("T (K),P (MPa),Z|300,5,0.92|Gas,2,|300,6,0.8", "row 3: 'Gas 2'.*another gas"),
        ("CO2,T (K),P (MPa),Z|0.5,300,5,0.92", "'CO2' by mole"),
        ("sample,CO2 (%),T (K),P (MPa),Z|lean,2,300,5,0.92|rich,2,305,5,0.9", "2 samples"),
        ("T (K),P (MPa),Z|Methane|300,5,0.92|Nitrogen|300,6,0.99", "row 4: 'Nitrogen'.*another gas"),
        ("Gas A|T (K),P (MPa),Z|300,5,0.92||Gas B|T (K),P (MPa),Z|300,6,0.8", "row 5: 'Gas B'.*another gas"),
        ("T (K),P (MPa),Z|300,5,0.9||P (bar),Z,T (C)|50,0.95,76.85", "row 4.*second table"),
        ("T,P,Z|K,MPa,-|300,5,0.9|K,bar,-|350,50,0.95", "row 4.*second table"),
    ],
)
def test_measurements_that_may_be_of_two_gases_or_in_two_units(text, question, typed):
    with pytest.raises(InputError, match=question):
        eoslib.read_measurements(typed(text))


def test_a_typed_gas_is_told_to_choose_its_measurements(typed):
    path = typed("Component,T (K),P (MPa),Z|methane,300,5,0.92|nitrogen,300,6,0.99")
    with pytest.raises(InputError, match="2 samples .methane, nitrogen.; choose one with --sample") as caught:
        eoslib.read_measurements(path, sample="gas")  # the name that a typed gas goes by
    assert "'gas'" not in str(caught.value)
    assert list(eoslib.read_measurements(path, sample="CH4").Z) == [0.92]
