"""Files that are less than tidy come out right or are refused. In the short ones, "|" ends a line."""
# ruff: noqa: E501

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlwt
from pytest import approx

import eoslib
from eoslib import InputError
from eoslib.files.compositions import read_analyses, read_assumptions

FILES = Path(__file__).with_name("samples")
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))
REFUSED = {
    "calc_sheet_repeats.xlsx": "sheet=",
    "chinese.csv": "simple layout",
    "dutch.csv": "simple layout",
    "error_cell.xlsx": "row 4.*#DIV/0!",
    "formula_without_value.xlsx": "row 6.*recalculate",
    "h2s_mg.csv": "not a fraction",
    "m_T_in_title.csv": "column of temperature",
    "m_compress_1psi.csv": "1/psi",
    "m_stacked_units.csv": "row 5.*second table",
    "m_two_gases.csv": "2 samples.*--sample",
    "m_volume.csv": "column of density or Z",
    "posting.xls": "web page",
    "refprop.MIX": "simple layout",
    "stacked_order.csv": "row 4, column D.*second table",
}


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "gas.csv").write_text(text.replace("|", "\n"), "utf-8")
        return tmp_path / "gas.csv"

    return write


@pytest.fixture
def book(tmp_path):
    def book(change=lambda sheet: None, **sheets):
        workbook = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(sheet)
        workbook.save(tmp_path / "gas.xlsx")
        return tmp_path / "gas.xlsx"

    return book


def same(gas, expected, tolerance=1e-6):
    found = dict(zip(gas.names, gas.fractions))
    assert {name: found.get(eoslib.component(name).name, 0) for name in expected} == approx(
        expected, abs=tolerance
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_the_stored_files(name):
    case, path = EXPECTED[name], FILES / name
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name]):
            (eoslib.read_measurements if name.startswith("m_") else eoslib.read_composition)(path)
    elif "measurements" in case:
        for key, values in case["measurements"].items():
            assert getattr(eoslib.read_measurements(path), key) == approx(values, rel=2e-3)
    else:
        found = eoslib.read_samples(path, **case.get("options", {}))
        wanted = case.get("samples") or {next(iter(found)): case["gas"]}
        assert list(found) == list(wanted) and not found.rejected
        for sample, gas in wanted.items():
            same(found[sample], gas, 2e-4)


MOLE, MASS = "C1,90|C2,6|CO2,4", "C1,80.2|C2,10.0215|CO2,9.7785"


@pytest.mark.parametrize(
    "text",
    [
        *(f"Component,{unit}|{MASS}" for unit in ("% w", "w-%", "% (m/m)", "Massenanteil in %", "% massique", "Ma.-%", "Paino-%", "Vægtprocent", "质量分数", "Feed Paino-%")),
        *(f"Component,{unit}|{MOLE}" for unit in ("Stoffmengenanteil", "Молярная доля", "% molaire", "Vol.-%", "%v", "Well 7 (%)", "Feed")),
        f"Gas analysis of well 7 (wt %)|{MASS}",
        f"Basis,wt %||Component,Value|{MASS}",
        f"Component,%|{MASS}||All values are in weight percent",
        f"Downstream of the 50 wt% MDEA unit|Component,%|{MOLE}",
        f"Component,mol %|{MOLE}||Component,wt %|{MASS}",
        f"Component,wt %|{MASS}|Total,100|Component,mol %|{MOLE}",
        f"Component,mol %|{MOLE}|,100",
        f"Component,mol %|{MOLE}|Total,100|Total inerts,4|Methane number,80",
        "Component,mol %|Hydrocarbons|C1,90|C2,6||Non-hydrocarbons|CO2,4",
        "Component,mol %|C1,90|C2,6||Trace components,ppm|CO2,40000",
        "Component,mol %|C1,90|H2S (ppm),|C2,6|Mercaptans (ppm),|CO2,4",
        "Component,Result,LOD,Dim|C1,90,0.1,%|C2,6,0.1,%|CO2,40000,5,ppm",
        "Component,mol %,ppm mol|C1,90,|C2,6,|CO2,,40000",
        "Component,Flow (kmol/h)|C1,450|C2,30|CO2,20|Total,500",
        "Component,kg/hr|C1,8020|C2,1002.15|CO2,977.85",
        "Component,mol %|C1,bal.|C2,6|CO2,4",
        "Komponente;Anteil in Mol-%|Methan;Rest|Ethan;6,0|Kohlenstoffdioxid;4,0|Summe;100",
        "Constituant;Fraction molaire|Méthane;0,9|Éthane;0,06|Gaz carbonique;0,04",
        "C1,C2,CO2|balance,6 %,40000 ppm",
        "Component,mol %|C1,90.0 +/- 0.2|C2,6.00(3)|CO2,4.0 % ± 0.1",
        "Component,Result,±,LOD,Method|C1,90,0.2,0.01,GC|C2,6,0.1,0.01,GC|CO2,4,0.1,0.01,GC",
        "#,Name,Time,Area,Area %,Signal,ESTD mol%,Norm. mol%|1,C1,1,900,85,3,89.1,90|2,C2,2,90,10,2,5.94,6|3,CO2,3,9,5,1,3.96,4",
        "Component,mol %,,Well,7|C1,90,,Depth (m),2100|C2,6,,Choke,32|CO2,4,,Date,2024-01-01",
        "Site,North,,Component,mol %|Pressure (bar),60,,C1,90|Depth,2000,,C2,6|,,,CO2,4",
        "Carrier gas,Helium,|No,Component,mol %|1,C1,90|2,C2,6|3,CO2,4",
        "Sample,X-1,Date,2024-01-05|Component,Formula,mol %,wt %|Methane,CH4,90,80|Ethane,C2H6,6,10|Carbon dioxide,,4,10",
        "Component Name Mole Percent Weight Percent|Methane 90 80.2|Ethane 6 10|Carbon Dioxide 4 9.8",
        "Gas analysis 2024|Component Mol % Wt %|Methane 90 80.2|Ethane 6 10|Carbon Dioxide 4 9.8|Hydrogen Sulfide ND ND|Total 100 100",
        "Mol% Wt%|Methane 90 80.2|Ethane 6 10|Carbon Dioxide 4 9.8",
        "Component Name Wt%|Methane 80.2|Ethane 10.0215|Carbon Dioxide 9.7785",
        "No Component Formula Mol%|1 Methane CH4 90|2 Ethane C2H6 6|3 Carbon Dioxide CO2 4|4 Helium He < 0.01",
        "                 Mol%   Wt%|Methane          90     80.2|Ethane           6      10|Carbon dioxide   4      9.8",
        "Name,Feed|Temperature [C],25|Heat Flow [kJ/h],-8e7|Master Comp Mass Frac (Methane),0.802|Master Comp Mass Frac (Ethane),0.100215|Master Comp Mass Frac (CO2),0.097785",
        "Name,Feed|Comp Molar Flow (C1) [kgmole/h],9|Comp Molar Flow (C2) [kgmole/h],0.6|Comp Molar Flow (CO2) [kgmole/h],0.4|Comp Mole Frac (C1),0.9|Comp Mole Frac (C2),0.06|Comp Mole Frac (CO2),0.04",
        "Stream Name,Units,S1|Mass Fractions,,|C1,,0.802|C2,,0.100215|CO2,,0.097785|Mass Flows,kg/hr,1000|C1,kg/hr,802|C2,kg/hr,100.215|CO2,kg/hr,97.785",
        "Methane,Ethane,Carbon dioxide|CH4,C2H6,CO2|wt %,wt %,wt %|80.2,10.0215,9.7785",
        "Methane,Ethane,Carbon dioxide|CH4 wt%,C2H6 wt%,CO2 wt%|80.2,10.0215,9.7785",
        "MDEA concentration (wt%),45|Sample,C1,C2,CO2|A,90,6,4",
        "Sample,Analyte,Result|,,wt %|A,C1,80.2|A,C2,10.0215|A,CO2,9.7785",
        "Sample,Basis,C1,C2,CO2|A,mass,80.2,10.0215,9.7785",
    ],
)  # fmt: skip
def test_one_gas(text, write):
    same(eoslib.read_composition(write(text)), {"C1": 0.9, "C2": 0.06, "CO2": 0.04}, 3e-5)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("C1,97|iC4,0.4|nC4,0.6|Total C4,1.0|N2,2", {"C1": 0.97, "nC4": 0.006}),
        ("C1,97|Butanes,1.0|iC4,0.4|nC4,0.6|N2,2", {"C1": 0.97, "nC4": 0.006}),
        ("C1,98|Butanes,1|Butenes,1", {"nC4": 0.01, "1-butene": 0.01}),
        ("C1,99|C6,0.5|C7,0.3|C8,0.2|C6+,1.0", {"C1": 0.99, "C7": 0.003}),
        ("C1,C6,C7,C8,C6+|99,0.5,0.3,0.2,1.0", {"C1": 0.99, "C7": 0.003}),
        ("C1,99|C6+,1.0|benzene,0.1", {"C1": 0.99, "C7": 0.009, "benzene": 0.001}),
        ("C1,98.9|C6+,1.0|benzene,0.1", {"C1": 0.989, "C7": 0.01, "benzene": 0.001}),
        ("C1,98|benzene,0.1|C7,0.9|C10,0.4|C11,0.3|C12+,0.3|Total,100||C7+,2|C10+,1|C12+,0.3", {"C1": 0.98, "C12": 0.003}),
        ("C1,98|C12,1|C13,0.5|C14,0.3|C15+,0.2", {"C1": 0.98, "C12": 0.01}),
        ("C1 90|C2= 5|C3= 3|iC4= 2", {"ethylene": 0.05, "propylene": 0.03, "isobutene": 0.02}),
        ("Ethylene (C2=),50|Isobutane (C4H10),25|i-Butene (C4H8),25", {"C2=": 0.5, "iC4": 0.25, "iC4=": 0.25}),
        ("C1,99|Hexanes plus (60/30/10),1", {"C6": 0.006, "C7": 0.003, "C8": 0.001}),
        ("C1,50|Luft,50", {"O2": 0.1048}),
    ],
)  # fmt: skip
def test_groups_and_marks(text, expected, write):
    same(eoslib.read_composition(write(text)), expected)


@pytest.mark.parametrize(
    "text",
    [
        "Component,A,,B,|,wt %,mol %,wt %,mol %|C1,83,90,68,80|C2,17,10,32,20",
        ",mol %,,wt %,|Component,A,B,A,B|C1,90,80,83,68|C2,10,20,17,32",
        "Component,A,flag,B,flag|C1,90,ok,80,ok|C2,10,ok,20,ok",
        "Component,A,B,Average|C1,90,80,85|C2,10,20,15",
        "Sample,C1,C2|,mol %,mol %|A,90,10|,wt %,wt %|B,68.092,31.908",
        "Operator,Well,C1,C2|Total,A,90,10|Total,B,80,20|Mean,,85,15",
        "Date,Meter,C1,C2|2024-01-01,A,90,10|2024-01-01,B,80,20|Std dev,,7,7",
        "Sample ID,Date,Parameter,Value,Units|A,1/1/24,C1,90,mol%|B,1/1/24,C1,80,mol%|A,1/1/24,C2,10,mol%|B,1/1/24,C2,20,mol%|A,1/1/24,Gross BTU,1080,BTU/scf",
        "Lab No,Analyte,Result|A,BTU,1080|A,C1,90|A,C2,10|B,C1,80|B,C2,20",
        "Component,Result,Well|C1,90,A|C2,10,A|C1,80,B|C2,20,B",
        "Probe;Komponente;Mol-%|A;Methan;90|;Ethan;10|B;Methan;80|;Ethan;20",
    ],
)  # fmt: skip
def test_two_samples(text, write):
    found = eoslib.read_samples(write(text))
    assert [name.removeprefix("Sample ") for name in found] == ["A", "B"] and not found.rejected
    for gas, methane in zip(found.values(), (0.9, 0.8)):
        same(gas, {"C1": methane}, 2e-5)


@pytest.mark.parametrize(
    "text, message",
    [
        (f"Component,% m|{MASS}", "--basis"),
        (f"Składnik,Udział wagowy|{MASS}", "--basis"),
        (f"Component,%|{MASS}||The results were converted to mass % by the laboratory", "--basis"),
        ("C1,C2,H2S (ppmw)|90,10,4", "by mass and by mole"),
        ("Component,Value,Unit|C1,99,mol %|H2S,1,g/GJ", "row 3.*not a fraction"),
        ("Component,mol %|N2,about 1|C1,90|C2,9", "row 2.*'about 1'"),
        ("C1,99|C2≡,1", "unknown component 'C2≡'"),
        ("C1,99|C2-,1", "unknown component 'C2-'"),
        ("C1,99|>C5,1", "unknown component '>C5'"),
        ('C1,99|"iC4, nC4",1', "unknown component"),
        ('Name,Formula,%|Methane,CH4,98|Ethane,C2H6,1|"2,2-Dimethylbutane",C6H14,1', "row 4.*unknown component"),
        ("C1,90|C2,9|Total inerts,1", "row 3.*unknown component"),
        ("C1,90|NO,1|C2,9", "row 2.*unknown component"),
        ("C1,90|C2,9.5|Unknown peak,0.2", "row 3.*unknown component"),
        ("C1,C2,TBM,THT|90,9,0.5,0.5", "unknown component 'TBM'"),
        ("C1,90|,1|C2,9", "row 2.*no label"),
        ("C1,90|C2,9|N2,#N/A", "row 3.*#N/A"),
        ("C1,C2,N2|90,9,#WERT!", "row 2, column C.*#WERT!"),
        ("C1,balance|C2,balance|N2,5 %", "two components"),
        ("C1,balance|C2,0.5", "need a unit"),
        ("C1,90,,N2,1|C2,9,,,", "row 1, column D.*second table"),
        ("H2S (mol %),1||C1,C2|90,9", "row 3, column B"),
        (f"Component,w|{MASS}", "--basis"),
        ("C1,90|C2,10|Total,100||H2O,1.5", "row 5.*not in the file's total"),
        ("Component,kg/h|XYZ,1|C1,900|C2,100", "row 2.*unknown component"),
        ("C1,99|C6+ 47/35,1", "row 2.*sum to 100"),
        ("C1,99|C7+,1|C7+ MW,40|C7+ SG,0.8", "row 2.*molar mass"),
    ],
)  # fmt: skip
def test_refusals(text, message, write):
    with pytest.raises(InputError, match=message):
        eoslib.read_composition(write(text))


@pytest.mark.parametrize(
    "source, assume",
    [
        ("C1=94,C7+=6", ["C7+=MW 153 SG 0.81"]),
        ("C1=94,C7+=6", "heptanes plus=MW=153, SG=0.81"),
        ("C1=94,C7+=6", {"C7+": eoslib.PlusFraction("C7+", 0.153, 0.81)}),
        ("C1=94,C7+=6,C7+ MW=153,C7+ SG=0.81", None),
        ("C1,C7+,MW C7+,C7+ density (kg/m3),MW|94,6,153,809.19,24.3", None),
        ("Component,mol %,Molar mass,SG|C1,94,16.04,0.3|C7+,6,153,0.81", None),
        ("C1,94|Heptanes plus,6|Molecular weight of heptanes plus,153|Specific gravity of C7+ @ 60/60 F,0.81", None),
        ("C1,94|C7+,6|Total,100|Molecular weight,24.3||Properties of heptanes plus|Molecular weight,153|Specific gravity,0.81", None),
    ],
)  # fmt: skip
def test_a_plus_fraction_from_anywhere(source, assume, write):
    (analysis,) = read_analyses(write(source) if "|" in source else source, assume=read_assumptions(assume))
    expected = eoslib.Mixture({"C1": 94, eoslib.PlusFraction("C7+", 0.153, 0.81): 6})
    assert analysis.lumps == {"C7+": "MW 153 SG 0.81"}
    assert analysis.mixture().Tc == approx(expected.Tc) and analysis.mixture().fractions == approx(
        expected.fractions
    )


@pytest.mark.parametrize(
    "text",
    [
        "C1,94|C7+,6|C7+ MW,148",
        "C1,99|C6+ 47/35/17,1",
        "wt %|C1,90|air,5|C13,3|C20+,2",
        "C1,99|C6+,1.0|benzene,0.1",
    ],
)
def test_an_analysis_survives_as_json(text, write):
    (first,) = read_analyses(write(text))
    gas, assume = json.loads(json.dumps([first.amounts, first.lumps]))
    (second,) = read_analyses(gas, first.basis, True, read_assumptions(assume))
    assert second.mixture().components == first.mixture().components
    assert second.mixture().fractions == approx(first.mixture().fractions)


def test_the_remedy_for_an_unknown_label_works(write):
    path = write("Analyte,Result,Unit|Odorant,5,ppm|C1,100,%")
    with pytest.raises(InputError, match="--assume 'Odorant=ignore'"):
        eoslib.read_composition(path)
    assert eoslib.read_composition(path, assume={"Odorant": "ignore"}).names == ("methane",)


def test_a_nominal_molar_mass_keeps_the_default(write):
    (analysis,) = read_analyses(write("Component,mol %,MW|C1,99,16.04|C6+,1,93.19"))
    assert analysis.lumps == {"C6+": "n-heptane"}


def test_operating_points(write):
    points = [(a.name, a.T, a.P) for a in read_analyses(FILES / "operating_points.csv")]
    assert points == [("winter", approx(278.15), approx(70e5)), ("summer", approx(303.15), approx(50e5))]
    assert [(a.T, a.P) for a in read_analyses(FILES / "aspen_blocks.csv")][1] == approx((283.15, 58e5))
    good, bad = read_analyses(write("T,P,C1,C2|F,psig,%,%|32,0,90,10|hot,,90,10"))
    assert approx((273.15, 101325)) == (good.T, good.P) and "101.325 kPa" in good.point_notes[0]
    assert (bad.T, bad.P, bad.error) == (None, None, "") and "row 4, column A" in bad.point_notes[0]


def test_pointing(write, book):
    same(eoslib.read_composition(FILES / "calc_sheet_repeats.xlsx", sheet="gas"), {"C1": 0.9})
    same(eoslib.read_composition(FILES / "hidden_sheet.xlsx", sheet="old"), {"C1": 0.5})
    same(eoslib.read_composition(FILES / "zh_mass.csv", basis="mass"), {"C1": 0.64218}, 1e-5)
    for column in ("out", "C"):
        same(eoslib.read_composition(write("Component,in,out|C1,90,80|C2,10,20"), column=column), {"C1": 0.8})
    assert list(eoslib.read_samples(write("Sample,Tag,C1,C2|1,x,90,10"), column="tag")) == ["x"]
    assert (
        approx([0.8]) == eoslib.read_measurements(write("T (K),P (bar),Z,Z2|300,50,0.9,0.8"), column="Z2").Z
    )
    assert approx([0.83, 0.68]) == eoslib.read_measurements(FILES / "m_two_gases.csv", sample="sour").Z
    with pytest.raises(InputError, match="Unknown sheet 'Gaz'.*Gas"):
        eoslib.read_composition(FILES / "calc_sheet_repeats.xlsx", sheet="Gaz")
    with pytest.raises(InputError, match="in column 'F'"):
        eoslib.read_composition(write(MOLE), column="F")


def test_a_workbook_as_it_is_seen(book):
    def dress(sheet):
        sheet.merge_cells("A1:C1")
        sheet.merge_cells("B2:C2")
        sheet["B4"].number_format, sheet["C5"].number_format = '0.0"%"', "0%"

    rows = [["Gas analysis"], [None, "mol %"], ["Component", "A", "B"], ["C1", 90, 80], ["C2", 10, 0.2]]
    found = eoslib.read_samples(book(dress, gas=rows))
    assert {name: gas.fractions[1] for name, gas in found.items()} == approx({"A": 0.1, "B": 0.2})
    rows = [[None, "wt %"], ["Sample", "C1", "C2"], ["A", 68.092, 31.908]]
    same(eoslib.read_composition(book(lambda sheet: sheet.merge_cells("B1:C1"), gas=rows)), {"C1": 0.8}, 2e-5)
    with pytest.warns(UserWarning, match="row 3, column C.*#REF!"):
        assert list(
            eoslib.read_samples(book(gas=[["id", "C1", "N2"], ["A", 99, 1], ["B", 99, "#REF!"]]))
        ) == ["A"]
    same(eoslib.read_composition(book(gas=[["C1", 99], ["N2", 1], ["Total", "=SUM(B1:B2)"]])), {"N2": 0.01})
    with pytest.raises(InputError, match="row 3.*#NUM!"):
        eoslib.read_measurements(book(data=[["T (K)", "P (bar)", "Z"], [300, 50, 0.9], [300, 60, "#NUM!"]]))


def test_an_old_workbook_as_it_is_seen(tmp_path):
    old = xlwt.Workbook()
    sheet = old.add_sheet("gas")
    for r, row in enumerate([["id", "C1", "N2"], ["A", 99.5], ["B", 99.5]]):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.write(1, 2, 0.005, xlwt.easyxf(num_format_str="0.00%"))
    sheet.row(2).set_cell_error(2, "#DIV/0!")
    old.save(tmp_path / "gas.xls")
    good, bad = read_analyses(tmp_path / "gas.xls")
    assert good.amounts["nitrogen"] == approx(0.005) and "#DIV/0!" in bad.error


@pytest.mark.parametrize(
    "text",
    [
        "T (K),P (MPa),Z|300,5,0.9|300,10,0.8|Mean,7.5,0.85|350,5,0.95|350,10,0.93",
        "Run,T (K),P (MPa),Z|1,300,5,0.9|2,,10,0.8|3,350,5,0.95|4,,10,0.93|Std. dev.,25,2.5,0.1|Max,350,10,0.95",
        "Sample,T (K),P (MPa),Gas deviation factor (Z)|A,300,5,0.9|A,300,10,0.8|A,350,5,0.95|A,350,10,0.93",
        "Température (K);Pression (bar abs);Facteur de compressibilité|300;50;0,9|300;100;0,8|350;50;0,95|350;100;0,93",
        "Temperatur T [K];Druck p [MPa];Realgasfaktor|300;5;0,9|300;10;0,8|350;5;0,95|350;10;0,93|Mittelwert;7,5;0,9",
        "T (K) P (MPa) Z|300 5 0.9|300 10 0.8|350 5 0.95|350 10 0.93",
        "T (K),P (MPa),Z|300,5,0.90 ± 0.01|300,10,0.80 ± 0.01|350,5,0.95|350,10,0.93",
    ],
)  # fmt: skip
def test_measurements(text, write):
    data = eoslib.read_measurements(write(text))
    np.testing.assert_allclose(
        [data.T, data.P, data.Z], [[300, 300, 350, 350], [5e6, 1e7] * 2, [0.9, 0.8, 0.95, 0.93]]
    )


@pytest.mark.parametrize(
    "text, message",
    [
        ("Sample: lean|T (K),P (MPa),Z|300,5,0.9||Sample: sour|T (K),P (MPa),Z|310,5,0.8", "row 5.*second table"),
        ("Gas,T (K),P (MPa),Z|A,300,5,0.9|,300,6,0.9|B,310,5,0.8", "2 samples"),
        ("T (K),P (MPa),Z|300,5,0.9||T (K),P (MPa),Z|300,5,0.8", "row 5.*two gases"),
        ("T (K),P (MPa),Z|300,5,0.9||P (MPa),Z|6,0.8", "row 4.*second table"),
        ("T (K),P (MPa),Z|300,5,0.9||T (K),P (furlong),Z|300,6,0.8", "row 4.*second table"),
        ("T (K),P (MPa),Z|300,5,0.9||T (K),P (MPa),rho (kg/m3)|300,6,40", "row 4.*second table"),
        ("T (F),P (psia),Compressibility|200,3000,0.00031", "row 2.*1/psi"),
    ],
)  # fmt: skip
def test_measurements_that_are_refused(text, message, write):
    with pytest.raises(InputError, match=message):
        eoslib.read_measurements(write(text))


def test_sheets_of_different_gases_are_not_pooled(book):
    heading = ["T (K)", "P (MPa)", "Z"]
    path = book(lean=[heading, [300, 5, 0.92]], sour=[heading, [300, 5, 0.83]])
    with pytest.raises(InputError, match="2 samples .lean, sour.*--sample"):
        eoslib.read_measurements(path)
    assert approx([0.83]) == eoslib.read_measurements(path, sheet="sour").Z
