import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from pytest import approx

import eoslib
from eoslib import InputError
from eoslib.files import compositions, grid, looks, samples
from eoslib.files.units import read_pressure, read_range, read_temperature, read_values, typed_unit

EXPECTED = {"methane": 0.905, "ethane": 0.065, "carbon dioxide": 0.03}
RUSSIAN = "Компонент;Молярная доля, %\nМетан;90,5\nЭтан;6,5\nДиоксид углерода;3\nИтого;100\n"
SPANISH = "Componente;Fracción molar\nMetano;0,905\nEtano;0,065\nDióxido de carbono;0,03\n"


@pytest.fixture
def write(tmp_path):
    def write(content, name="gas.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def amounts(gas):
    return dict(zip(gas.names, gas.fractions))


SAME_GAS = {
    "rows": "component,mol %\nmethane,90.5\nethane,6.5\nCO2,3\n",
    "no heading": "C1,0.905\nC2,0.065\nCO2,0.03",
    "columns": "CH4,C2H6,CO2\n90.5,6.5,3\n",
    "tabs and subscripts": "CH₄\t90.5 %\r\nC₂H₆\t6.5 %\r\nCO₂\t3 %\r\n",
    "spaces after commas": "sample, C1 (mol %), C2 (mol %), CO2 (mol %), He (mol %)\nA, 90.5, 6.5, 3, < 0.01\n",
    "decimal commas": "C1;C2;CO2\n90,5;6,5;3\n",
    "quoted decimal commas": 'C1,C2,CO2\n"90,5","6,5","3,0"\n',
    "spaces": "Methane          90.5\nEthane            6.5\nCarbon dioxide    3.0\n",
    "full-width digits": "component,mol %\nC1,９０．５\nC2,６．５ ％\nCO2,３\nHe,＜０．０１\n",
    "ppm": "component,ppm\nC1,905000\nC2,65000\nCO2,30000\n",
    "ppm with thousands": 'component,ppm\nC1,"905,000.0"\nC2,"65,000"\nCO2,"30,000"\n',
    "a unit for each row": "component,value,unit\nC1,90.5,mol %\nC2,6.5,mol %\nCO2,30000,ppm\n",
    "a unit for each column": "C1 (mol %),C2 (mol %),CO2 (ppm)\n90.5,6.5,30000\n",
    "a row of units": "C1,C2,CO2\n%,%,ppm\n90.5,6.5,30000\n",
    "by mass": "component,wt %\nC1,81.5964\nC2,10.9846\nCO2,7.4202\n",
    "by mass, in the title": "Composition by weight\nC1,81.5964\nC2,10.9846\nCO2,7.4202\n",
    "mole beside mass": "component,mass %,mol %\nC1,81.6,90.5\nC2,11,6.5\nCO2,7.4,3\n",
    "laboratory sheet": (
        "Mass spectrometer analysis\nDate,2024-01-05\nPressure (bar),50\n\nNo,Component,Formula,Mol"
        " %,MW\n1,Methane,CH4,90.5,16.04\n2,Ethane,C2H6,6.5,30.07\n3,Propane,C3H8,< 0.01,44.1\n4,Carbon"
        " dioxide,CO2,3,44.01\n5,Helium,He,n.d.,4\n,Total,,100,\n\nMolar mass,,,17.79\n* see the method,"
        " part 2\n"
    ),
    "two names": "Methane (C1),Ethane (C2),CO2*\n90.5,6.5,3\n",
    "tags and metadata": "time,GC1_methane,GC1_ethane,GC1_co2,BTU,Total\n2024-01-05,90.5,6.5,3,1030,100\n",
    "Portuguese": "Amostra;Metano;Etano;Gás carbônico;Nitrogênio\nA;90,5;6,5;3;\n",
    "UTF-8 with a mark": RUSSIAN.encode("utf-8-sig"),
    "UTF-16": RUSSIAN.encode("utf-16"),
    "UTF-16 with no mark": SPANISH.encode("utf-16-be"),
    **{page: RUSSIAN.encode(page) for page in ("cp1251", "koi8_r", "cp866")},
    "cp1252": SPANISH.encode("cp1252"),
}


@pytest.mark.parametrize("form", SAME_GAS)
def test_every_form_gives_the_same_gas(form, write):
    assert amounts(eoslib.read_composition(write(SAME_GAS[form]))) == approx(EXPECTED, abs=2e-5)


def test_workbooks(write, tmp_path):
    rows = [
        ["Analysis"],
        [],
        ["component", "mol %"],
        ["C1", 90.5],
        ["C2", 6.5],
        ["CO2", 3],
    ]
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet, old_sheet = new.create_sheet("results"), old.add_sheet("results")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.cell(r + 2, c + 2, value)
            old_sheet.write(r, c, value)
    new.save(tmp_path / "gas.xlsx")
    old.save(tmp_path / "gas.xls")
    for name in ("gas.xlsx", "gas.xls"):
        assert amounts(eoslib.read_composition(tmp_path / name)) == approx(EXPECTED)


@pytest.mark.parametrize(
    "content, message",
    [
        ("C1,90\nacetylene,1\nC2,9\n", "row 2.*unknown component 'acetylene'"),
        ("C1,C2,styrene\n90,9.99,0.01\n", "row 2, column C.*unknown component 'styrene'"),
        ("C1,90\nC2,9\nPropanne,1\n", "row 3.*Nearest names: .*propane"),
        ("C1,C2,XYZ\n90,9,1\n", "unknown component 'XYZ'"),
        ("C1,90\nC2,9.99\nXYZ,0.01\n", "unknown component 'XYZ'"),
        ("C1,C2,3-methyl pentane\n90,9,1\n", "unknown component"),
        ("C1,C2,O2+Ar\n90,9,1\n", "unknown component"),
        ("C1,90\nC2,lots\n", "row 2.*'lots'"),
        ("C1,90\nC2,1⁰\n", "row 2.*'1⁰'"),
        ("C1,101\nC2,-1\n", "row 2.*zero or more"),
        ("C1,80\nC2,5\n", "sum to 85"),
        ("C1,50\nC2,10\nmethane,40\n", "row 1 and row 3 are both methane"),
        ("component,%\nC1,90,5\nC2,9,5\n", "row 2.*decimal commas"),
        ("C1,C2\n90,5,9,5\n", "row 2.*decimal commas"),
        ("C1 (mol %),C2 (wt %)\n90,10\n", "by mass and by mole"),
        ("C1 (%),H2S (mg/m3)\n100,4\n", "not a fraction"),
        ('C1 (%),He (ppm)\n100,"1,234"\n', "thousand or a decimal"),
        ("He (mol %)\n1.0\n", "sum to 1,"),
        (SPANISH.encode("cp850"), "row 4.*unknown component"),
        (SPANISH.encode("mac_roman"), "row 4.*unknown component"),
        ("", "no gas analysis"),
        (b"PK\x03\x04 broken", "not a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\xff", "not text"),
    ],
)
def test_what_cannot_be_read_is_named(content, message, write):
    with pytest.raises(InputError, match=message):
        eoslib.read_composition(write(content))


def test_assumptions_are_stated(write):
    path = write("C1,C7,Hexanes plus,benzene,Odorant\n97,1,1,0.5,0.5\n")
    gas = eoslib.read_composition(path, assume={"benzene": "C6", "odorant": "ignore"})
    assert amounts(gas) == approx({"methane": 97 / 99.5, "n-heptane": 2 / 99.5, "n-hexane": 0.5 / 99.5})
    for words in (
        "C6+ is taken as n-heptane",
        "benzene is taken as n-hexane",
        "Odorant (0.5) is left out",
        "sum to 99.5",
    ):
        assert any(words in note for note in gas.notes)


def test_bad_samples_do_not_stop_the_others(write):
    path = write(
        "id,C1,C2,He\nA,90,10,\nB,,,1.0\nA,95,5,\nC,,,\nD,80,20,\nAverage,88,12,\nSource: our laboratory\n"
    )
    with pytest.warns(UserWarning, match="2 of 5"):
        samples = eoslib.read_samples(path)
    assert list(samples) == ["A", "A (2)", "D"]
    assert "row 3" in samples.rejected["B"] and "no amounts" in samples.rejected["C"]
    with pytest.raises(InputError, match="read_samples"):
        eoslib.read_composition(path)


def test_samples_in_columns(write):
    samples = eoslib.read_samples(write("Component,101,Well 7\nC1,90,80\nC2,10,20\n"))
    assert {name: gas.fractions[0] for name, gas in samples.items()} == approx({"101": 0.9, "Well 7": 0.8})


def test_typed_compositions():
    for text in ("C1=90.5,C2=6.5,CO2=3", "C1=90,5; C2=6,5; CO2=3", "methane = 0.905, C2=0.065 CO2=0.03"):
        assert amounts(compositions.read_analyses(text)[0].mixture()) == approx(EXPECTED)
    for text in ("C1=99,depth=1", "C1=99,C2", "Cx=100", "C1=99.99,Total=0.01"):
        with pytest.raises(InputError):
            compositions.read_analyses(text)[0].mixture()


@pytest.mark.parametrize(
    "text, expected",
    [
        ("methane", {"methane": 1}),
        ("air", {"nitrogen": 0.7812, "oxygen": 0.2096, "argon": 0.0092}),
        ("N2=50,air=50", {"nitrogen": 0.8906, "oxygen": 0.1048, "argon": 0.0046}),
        ("C1:90,C2:10", {"methane": 0.9, "ethane": 0.1}),
        ("C1=90,C2==10", {"methane": 0.9, "ethylene": 0.1}),
        ("C1=balance,H2S=25 ppm", {"methane": 0.999975, "hydrogen sulfide": 25e-6}),
        ("C1=99,C6+ 50/50/0=1", {"methane": 0.99, "n-hexane": 0.005, "n-heptane": 0.005}),
    ],
)
def test_short_ways_to_type_a_gas(text, expected):
    assert amounts(compositions.read_analyses(text)[0].mixture()) == approx(expected)


@pytest.mark.parametrize("text", ["metane", "C1=99,acetylene=1"])
def test_an_unknown_label_gets_the_nearest_names(text):
    with pytest.raises(InputError, match="Nearest names") as caught:
        compositions.read_analyses(text)
    assert "n-hexane'" not in str(caught.value)


def test_one_over_the_limit(write):
    with pytest.raises(InputError, match="100,001 samples, over the limit"):
        eoslib.read_samples(write("C1,C2\n" + "90,10\n" * 100_001))
    with pytest.raises(InputError, match="100,001 measurements, over the limit"):
        eoslib.read_measurements(write("T (K),P (bar),Z\n" + "300,50,0.9\n" * 100_001))


@pytest.mark.parametrize(
    "kind, text, label, typed",
    [
        ("temperature", "-5C", "°C", [-5]),
        ("temperature", "-10..10 C step 10", "°C", [-10, 0, 10]),
        ("temperature", "32 F to 50 F step 5 K", "°F", [32, 41, 50]),
        ("temperature", "250K:300K in 3", "K", [250, 275, 300]),
        ("pressure", "0.1..0.3 MPa by 0.1", "MPa", [0.1, 0.2, 0.3]),
        ("pressure", "0-25 psig step 10 psig", "psig", [0, 10, 20]),
        ("pressure", "1 to 100 bar, 2 points", "bar", [1, 100]),
    ],
)
def test_values_and_the_way_back(kind, text, label, typed):
    unit = typed_unit(kind, text)
    assert (unit.label, unit.from_si(read_values(kind, text)[0]).tolist()) == (label, approx(typed, abs=1e-9))


@pytest.mark.parametrize(
    "text", ["1..9 bar", "1..9 bar step 0", "1..9 bar step 1e-9", "1..9 bar step 20", "1..9 bar in 1"]
)
def test_a_range_needs_a_sensible_spacing(text):
    with pytest.raises(InputError, match="a step or a count"):
        read_values("pressure", text)


def test_limits(write, monkeypatch, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "C1", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="cells, over the limit"):
        eoslib.read_samples(tmp_path / "far.xlsx")
    for content in ("C1,C2\n" + "90,10\n" * 200_000, "C1" + ",100" * 200_000):
        with pytest.raises(InputError, match="rows or columns, over the limit"):
            eoslib.read_samples(write(content))
    monkeypatch.setattr(samples, "MAX_RECORDS", 2)
    with pytest.raises(InputError, match="3 samples, over the limit"):
        eoslib.read_samples(write("C1,C2\n" + "90,10\n" * 3))
    monkeypatch.setattr(looks, "MAX_UNPACKED_BYTES", 1000)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/big.xml", "0" * 2000)
    with pytest.raises(InputError, match="unpacks"):
        eoslib.read_samples(write(buffer.getvalue()))
    monkeypatch.setattr(grid, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        eoslib.read_samples(write("C1,C2\n90,10\n"))


@pytest.mark.parametrize(
    "text", ["298.15K", "25 C", "25°C", "25,0 ºC", "77 °F", "77degF", "536.67 R", "25 °С"]
)
def test_temperatures(text):
    assert read_temperature(text)[0] == approx(298.15)


@pytest.mark.parametrize(
    "text",
    [
        "2 atm",
        "2.0265bar",
        "2.0265 bar absolute",
        "202.65 kPa",
        "0,20265 МПа",
        "2.0265e5 Pa",
        "29.3919 psia",
        "1.01325 bar(g)",
    ],
)
def test_pressures(text):
    assert read_pressure(text)[0] == approx(202650, rel=1e-6)


@pytest.mark.parametrize(
    "read, text, message",
    [
        (read_temperature, "300", "ambiguous"),
        (read_temperature, "-300 C", "positive"),
        (read_temperature, "50 bar", "Cannot read"),
        (read_pressure, 5e6, "ambiguous"),
        (read_pressure, "1,000 psi", "thousand or a decimal"),
        (read_pressure, "1e999 bar", "finite"),
    ],
)
def test_bad_quantities(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "-20 C to 50 C",
        "-20..50 C",
        "253.15K:50C",
        "-20-50 C",
        "-20C,50C",
        ["-20 C", "50 C"],
        "['-20 C', '50 C']",
    ],
)
def test_ranges(text):
    assert read_range("temperature", text)[:2] == approx((253.15, 323.15))


@pytest.mark.parametrize(
    "content",
    [
        "T_K,p_MPa,rho_kg_m3,U_rho_kg_m3\n300,5,40.5,0.1\n310,6,47.5,0.1\n",
        (
            "Run 4\n\nTemperatura (°C);Presión (barg);Densidad"
            " (g/cm³)\n26,85;48,98675;0,0405\n36,85;58,98675;0,0475\n* note\n"
        ),
        "Т, К;Р, МПа;Плотность, кг/м3\n300;5;40,5\n310;6;47,5\n".encode("cp1251"),
        "T\tP\tdensity\nK\tkPa\tkg/m3\n300\t5000\t40.5\n305\t\t44\n310\t6000\t47.5\n",
        "T (K),300,310\nP (bar),50,60\ndensity (kg/m3),40.5,47.5\n",
        "T,K,300,310\nP,bar,50,60\ndensity,kg/m3,40.5,47.5\n",
        "Temperature,25,C\nT (K),P (bar),density (kg/m³)\n３００,５０,４０．５\n310,60,47.5\n",
    ],
)
def test_measurement_forms(content, write):
    data = eoslib.read_measurements(write(content))
    np.testing.assert_allclose([data.T, data.P, data.density], [[300, 310], [5e6, 6e6], [40.5, 47.5]])


def test_measured_z_and_molar_density(write):
    assert approx([0.9]) == eoslib.read_measurements(write("T (K),P (bar),Z\n300,50,0.9\n")).Z
    assert (
        approx([0.9], rel=1e-4)
        == eoslib.read_measurements(write("T (K),P (bar),density (mol/L)\n300,50,2.2273\n")).Z
    )


@pytest.mark.parametrize(
    "content, message",
    [
        ("T,P (bar),Z\n300,50,0.9\n", "'T' has no unit"),
        ("T (K),P (bar),Z\n300,50,0.9\n310,high,0.9\n", "row 3.*'high'"),
        ("T (K),P (bar),Z\n-5,50,0.9\n", "row 2.*not a possible temperature"),
        ("T (K),P (bar),Z\n300,50,0,9\n", "row 2.*decimal commas"),
        ("T,K,300,K,350\nP,MPa,5,bar,50\nZ,-,0.9,-,0.95\n", "column D.*second table"),
        ("T (K),P (bar)\n300,50\n", "no table of measurements"),
    ],
)
def test_bad_measurements(content, message, write):
    with pytest.raises(InputError, match=message):
        eoslib.read_measurements(write(content))


@pytest.mark.parametrize(
    "heading, cell, percent",
    [
        ("U_rho_kg_m3", 0.2, 0.5),
        ("uncertainty (%)", 0.3, 0.3),
        ("u(T) (K)", 0.01, None),
        ("U_p (%)", 1, None),
        ("unit", 7, None),
    ],
)
def test_measured_uncertainty(heading, cell, percent, write):
    data = eoslib.read_measurements(write(f"T (K),P (bar),rho (kg/m3),{heading}\n300,50,40,{cell}\n"))
    assert data.uncertainty_pct == approx(percent)
