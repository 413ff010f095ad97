"""A line that sums is a sample, whatever its heading, and no number vanishes. Here "|" ends a line."""
# ruff: noqa: E501

import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from pytest import approx

import eoslib
from eoslib import InputError
from eoslib.files.compositions import read_analyses, read_assumptions

GAS = "C1,90|C2,6|CO2,4"


@pytest.fixture
def write(tmp_path):
    def write(text, transposed=False):
        rows = [line.split(",") for line in text.split("|")]
        lines = map(",".join, zip(*rows) if transposed else rows)
        (tmp_path / "gas.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "gas.csv"

    return write


def methane(path, **options):
    """Each sample's mole fraction of methane, or its error."""
    return {a.name: a.error or a.mixture().fractions[a.mixture().names.index("methane")] for a in read_analyses(path, **options)}  # fmt: skip


NAMES = (
    "CO2|Air|Nitrogen|H2|Design|Peak day|Max flow|Min CO2|Off-spec|Spec gas|South area|Heating season|Critical"
    "|High pressure|Total Gas East|Mean Creek|Recovery|Low BTU|High MW|Winter average|Limit case|5-Jan-25|Max"
)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("name", NAMES.split("|"))
def test_a_sample_may_have_any_name(name, transposed, write):
    path = write(f"Stream,Feed,{name},Fuel|C1,90,70,80|C2,6,20,15|N2,4,10,5", transposed)
    assert methane(path) == approx({"Feed": 0.9, name: 0.7, "Fuel": 0.8})
    path = write(f"Stream,{name},Fuel|C1,70,80|C2,20,15|N2,10,5", transposed)
    assert methane(path) == approx({name: 0.7, "Fuel": 0.8})


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("name", ["CO2", "Max flow", "Off-spec", "Recovery gas", "North area"])
def test_flows_are_samples_and_constants_are_not(name, transposed, write):
    path = write(f"kmol/h,Feed,{name},MW,Tc (K)|C1,450,35,16,191|C2,30,10,30,305|N2,20,5,28,126", transposed)
    assert methane(path) == approx({"Feed": 0.9, name: 0.7})


@pytest.mark.parametrize(
    "text",
    [
        *(f"Component,{heading}|{GAS}" for heading in ("Guarantee", "Share (%)", "Mean", "Total", "Area %", "Spec", "Air", "2024", "Q1 2025", "Max (mol %)", "Molar mass basis not used (mol %)")),
        f"Carrier,Argon|Reference gas,Nitrogen|Column (m),30||Component,mol %|{GAS}",
        f"Component,mol %|{GAS}|Rel. density,0.62|Hi (MJ/m3),36.5|Cylinder,4471|Ws,50.1",
        f"Component,mol %|{GAS}|N2+CO2,4|C2+,6|C1/C2,15",
        f"Component,mol %|{GAS}|Total hydrocarbons,96|Total,100",
        f"Bottle,17|Component,mol %|{GAS}||Odour,2",
        "Component,mol %|C1,90|Wetness,6.25|C2,6|CO2,4",
        "Component,Typical,Min,Max|C1,90,87,96|C2,6,1.5,7|CO2,4,0.1,4.5",
        "Component,mol %,Area %|C1,90,84|C2,6,11|CO2,4,5",
        "Component,mol %,Cumulative %|C1,90,90|C2,6,96|CO2,4,100",
        "Component,mol %,% of heat|C1,90,30|C2,6,5|CO2,4,",
        "Component,x,M,x*M,Tc,x*Tc|C1,0.9,16.04,14.4,190.6,171.5|C2,0.06,30.07,1.8,305.3,18.3|CO2,0.04,44.01,1.76,304.1,12.2",
        "Component,Flow (kmol/h)|C1,450|C2,30|CO2,20|RH (%),45",
        "Day,C1,C2,CO2,RH (%),Quality code,Inerts,C2/C1,Valve|1/2/24,90,6,4,45,192,4,0.067,1",
        "Day,C1,C2,Stream no,CO2,WDP (C),Sum|1/2/24,90,6,3,4,-20,100",
        "Time,GC01.METHANE.VAL,GC01.ETHANE.VAL,GC01.CO2.VAL,GC01.HV.VAL|10:00,90,6,4,39.9",
        "Time,AI-2001 C1,AI-2002 C2,AI-2003 CO2,Wobbe|10:00,90,6,4,51",
        "Time,GC1/C1,GC1/C2,GC1/CO2|10:00,90,6,4",
        "mol %,Component|90,C1|6,C2|4,CO2",
        "Component,mol %,,Carrier,Helium|C1,90,,Runs,3|C2,6,,,|CO2,4,,,",
        "Component,mol %|Methane,90|Ethane,6|Carbon dioxide,4|Helium,not analysed",
    ],
)  # fmt: skip
def test_other_numbers_do_not_stop_the_read(text, write):
    assert eoslib.read_composition(write(text)).fractions == approx([0.9, 0.06, 0.04])


@pytest.mark.parametrize(
    "text, names",
    [
        ("Component (wt %),102,Actual|CV,38,41|C1,82.764,82.764|C2,17.236,17.236", ["102", "Actual"]),
        (",,|,wt %,C1,C2|,Design,82.764,17.236", ["Design"]),
        ("Component,Feed|Compressibility,0.997|C1,90|C2,10", ["Feed"]),
        ("Name,Feed|Mass flow (kg/h),1000|C1,0.9|C2,0.1", ["Feed"]),
        ("Component,Fraction|,wt %|C1,82.764|C2,17.236", ["gas"]),
        ("kmol/h,Feed,K value,U (k=2),Partial pressure (bar)|C1,450,2,0.6,54|C2,50,1.3,0.1,6", ["Feed"]),
        ("Component,South area (wt %),South area (mol %)|C1,82.8,90|C2,17.2,10", ["South area (mol %)"]),
        ("Component,Heavy (weight percent)|C1,82.764|C2,17.236", ["Heavy (weight percent)"]),
        ("Sample,C1,C2|A,0.9,0.1|MW,16.04,30.07", ["A"]),
        ("Component,Run 1|Valve,1|C1,89.46|C2,9.94", ["Run 1"]),
        ("Case,Choke,C1 (kmol/h),C2 (kmol/h)|A,32,450,50", ["A"]),
    ],
)  # fmt: skip
def test_the_rows_round_a_list_change_neither_its_unit_nor_its_names(text, names, write):
    assert methane(write(text)) == approx(dict.fromkeys(names, 0.9), abs=1e-5)


def test_a_flow_above_percentages_does_not_hide_a_bad_sum(write):
    assert "sum to 90" in methane(write("Stream,A,B|Flow (MMscfd),110,120|C1,90,80|C2,10,10"))["B"]


def test_a_block_whose_names_stand_in_another_column_is_not_lost(write):
    with pytest.raises(InputError, match="row 6, column B: .C1. seems to belong to a second table"):
        methane(write("Component,A|C1,90|C2,10||No,Component,B|1,C1,80|2,C2,20"))


def test_the_molar_masses_of_air_sum_to_100_but_are_no_sample(write):
    gas = eoslib.read_composition(write("Component,M (g/mol),Air|N2,28.01,78|O2,32,21|Ar,39.95,1"))
    assert gas.fractions == approx([0.78, 0.21, 0.01])


def test_a_long_list_under_a_carrier_gas(write):
    path = write("Carrier gas,Helium|Sample,Analyte,Result|A,C1,90|A,C2,10|B,C1,80|B,C2,20")
    assert methane(path) == approx({"A": 0.9, "B": 0.8})


def test_a_long_list_of_one_well_on_two_days(write):
    path = write("Well,Date,Analyte,Result|A,1 May,C1,90|A,1 May,C2,10|A,2 May,C1,80|A,2 May,C2,20")
    assert methane(path) == approx({"A 1 May": 0.9, "A 2 May": 0.8})


def test_samples_that_are_alike_share_no_fractions(write):
    lean, rich = eoslib.read_samples(write("id,C1,air|A,90,10|B,80,20"), basis="mass").values()
    for gas, amounts in ((lean, {"C1": 90, "air": 10}), (rich, {"C1": 80, "air": 20})):
        expected = eoslib.Mixture(amounts, basis="mass")
        assert gas.fractions == approx(expected.fractions) and gas.molar_mass == approx(expected.molar_mass)


def test_a_heading_with_no_basis_is_quoted(write):
    (note,) = eoslib.read_composition(write(f"Component,Guarantee|{GAS}")).notes
    assert "'Guarantee'" in note and "by mole" in note


@pytest.mark.parametrize(
    "text, places",
    [
        ("Bottle,17,|Component,mol %,RT|C1,90,1.2|C2,10,2.5|Wobbe,51,", "column C (RT), row 1 (Bottle), row 5 (Wobbe)"),
        ("id,T (C),P (bar),C1,C2,RH (%)|A,5,60,90,10,45|B,6,61,80,20,50|Mean,5.5,60.5,85,15,47", "row 4 (Mean), column F (RH (%))"),
        ("Component,mol %,wt %|C1,90,82.8|C2,10,17.2", "column C (wt %)"),
        ("Component,A,B|C1,90,~80|C2,10,~20|H2S: 1500 ppm by tube,,", "column C, 'H2S: 1500 ppm by tube'"),
        ("Component,mol %|C1,90|C2,10|C7+ MW,150", "row 4 (C7+ MW)"),
        ("Name,A|C1 (mol %),90|C2 (mol %),10|C1 (kg/h),828|C2 (kg/h),172", "row 4 (C1 (kg/h)), row 5 (C2 (kg/h))"),
        ("Sample ID:,W-17,,|,,,|Component,RT,Area %,Mol %|C1,1.2,82,90|C2,2.4,18,10", "column B (RT W-17), column C (Area % W-17)"),
    ],
)  # fmt: skip
def test_every_other_number_is_listed(text, places, write):
    assert f"Not read as amounts: {places}." in read_analyses(write(text))[0].notes


def test_a_column_of_ppm_that_was_read_is_not_listed(write):
    gas = eoslib.read_composition(write("Component,mol %,ppm|C1,90,|C2,9.9,|H2S,,1000"))
    assert gas.fractions == approx([0.9, 0.099, 0.001]) and "Not read" not in " ".join(gas.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Component,kmol/h|C1,17|C2,3|MDEA,500",
        "Stream,Unit,A|MDEA,kmol/h,500|C1,kmol/h,17|C2,kmol/h,3",
        "C1 (kg/h),C2 (kg/h),MDEA (kg/h)|17,3,500",
    ],
)
def test_an_unknown_flow_may_be_larger_than_all_the_others(text, write):
    with pytest.raises(InputError, match="unknown component 'MDEA"):
        eoslib.read_composition(write(text))


@pytest.mark.parametrize(
    "text",
    [
        *(f"Component,Feed ({unit})|C1,82.76|C2,17.24" for unit in ("lbs/day", "kt/a", "MTPA", "tons/h", "g/100 g")),
        "Component,g/kg|C1,827.6|C2,172.4",
        "Component,mmol/mol|C1,900|C2,100",
        "Component,%|C1,82.76|C2,17.24||Results reported on a mass basis per ASTM D2163.",
        "C1 (mol %),gás carbônico (mol %)|90,10",
    ],
)  # fmt: skip
def test_less_usual_units(text, write):
    assert list(methane(write(text)).values()) == approx([0.9], abs=1e-4)


def test_names_hold_for_later_blocks_that_give_only_their_units(write):
    text = "Process Streams,Inlet,Sweet|Status,Solved,Solved|Mole Fraction,%,%|C1,90,80|C2,10,20|Molar Flow,kmol/h,kmol/h|C1,45,8|C2,5,2"
    assert methane(write(text)) == approx({"Inlet": 0.9, "Sweet": 0.8})


def test_a_list_that_does_not_sum_is_refused_with_its_sum(write):
    with pytest.raises(InputError, match="sum to 81"):
        eoslib.read_composition(write("Component,Design|C1,75|C2,6"))
    found = methane(write("Component,Design,Upset|C1,90,60|C2,10,6"))
    assert found["Design"] == approx(0.9) and "sum to 66" in found["Upset"]


def test_rows_under_unknown_headings_are_not_read_by_the_headings_before(write):
    with pytest.raises(InputError, match="row 4, column A: 'Etaani' seems to belong to a second table"):
        methane(write("C1,C2|90,10||Etaani,Metaani|10,90"))


def test_one_unknown_column_is_one_cause(write):
    found = methane(write("id,C1,Acetylen,C2|A,90,1,9|B,80,2,18|C,70,3,27"))
    (message,) = set(found.values())
    assert message.startswith("column C: unknown component 'Acetylen'")


def test_only_near_names_are_offered(write):
    assert "Nearest" not in methane(write("id,C1,RH (%),C2|A,50,40,10"))["A"]
    assert "Nearest names: propane" in methane(write("id,C1,Propanee,C2|A,50,40,10"))["A"]


@pytest.mark.parametrize("separator", ",;\t")
def test_too_many_columns(separator, tmp_path):
    rows = [["Component", *(f"S{k}" for k in range(101_500))], ["C1", *["100"] * 101_500]]
    (tmp_path / "wide.csv").write_text("\n".join(map(separator.join, rows)), "utf-8")
    with pytest.raises(InputError, match="rows or columns, over the limit of 101,000"):
        eoslib.read_samples(tmp_path / "wide.csv")


@pytest.mark.parametrize(
    "text, meaning",
    [
        ("C1,98.5|C7+ (MW 165 SG 0.8),1.5", "MW 165 SG 0.8"),
        ("C1,C7+ (M=165 SG=0.80)|98.5,1.5", "MW 165 SG 0.8"),
        ("Component,mol %,Remarks|C1,98.5,|C7+,1.5,MW 165; SG 0.80", "MW 165 SG 0.8"),
        ("C1,98.5|C7+*,1.5||* C7+ MW = 165 and SG = 0.80", "MW 165 SG 0.8"),
        ("C1,98.5|C7+,1.5||Gas MW 17.5 and SG 0.6 with C7+ as octane", "n-octane"),
    ],
)
def test_a_lumps_data_in_words(text, meaning, write):
    (analysis,) = read_analyses(write(text))
    assert analysis.amounts == approx({"methane": 0.985, "C7+": 0.015}) and analysis.lumps == {"C7+": meaning}


CUTS = {"C7": (96, 0.737), "C8": (107, 0.749), "C9": (121, 0.768)}


@pytest.mark.parametrize(
    "source, assume",
    [
        ("Component,mol %,MW,SG|C1,90,16.04,0.3|C6,1,86.2,0.664|C7,3,96,0.737|C8,2,107,0.749|C9,1,121,0.768|C10+,3,200,0.83", ""),
        ("Component,mol %,Density (kg/m3),Molar mass|C1,90,,|C6,1,,|Heptanes,3,736.263,96|Octanes,2,748.251,107|Nonanes,1,767.232,121|Decanes plus,3,829.17,200", ""),
        ("Sample,C1,C6,C7,C8,C9,C10+|A,90,1,3,2,1,3|MW,16,86,96,107,121,200|SG,,,0.737,0.749,0.768,0.83", ""),
        ("C1,C6,C7,C8,C9,C10+,C7 MW,C7 SG,C8 MW,C8 SG,MW C9,SG C9,C10+ MW|90,1,3,2,1,3,96,0.737,107,0.749,121,0.768,200", ""),
        ("C1=90,C6=1,C7=3,C8=2,C9=1,C10+=3", "C7=MW 96 SG 0.737;C8=MW 107 SG 0.749;C9=MW 121 SG 0.768;C10+=MW 200 SG 0.83"),
    ],
)  # fmt: skip
def test_each_cut_uses_its_own_data(source, assume, write):
    (analysis,) = read_analyses(write(source) if "|" in source else source, assume=read_assumptions(assume))
    gas = analysis.mixture()
    assert gas.names[:6] == ("methane", "n-hexane", *CUTS, "C10+ (1)")
    found = [(1000 * c.molar_mass, c.specific_gravity) for c in gas.components[2:5]]
    np.testing.assert_allclose(found, list(CUTS.values()))
    assert gas.substances[2:5] == ("", "", "")  # so no model takes them for the alkanes
    (again,) = read_analyses(analysis.amounts, assume=analysis.lumps)  # as a report's worker gets it
    assert again.mixture().components == gas.components


@pytest.mark.parametrize("row", ["n-Heptane,3,96,0.737", "C7,3,100.2,0.688", "C7,3,,0.737"])
def test_a_pure_alkane_stays_itself(row, write):
    gas = eoslib.read_composition(write(f"Component,mol %,MW,SG|C1,97,16.04,0.3|{row}"))
    assert gas.names == ("methane", "n-heptane")


@pytest.mark.parametrize(
    "text",
    [
        "Cell temperature (K),Cell pressure (MPa),Gas density (kg/m3)|300,5,35|320,10,68",
        "Bath (K),Sensor A (MPa),Result (kg/m3)|300,5,35|320,10,68",
        "T/K,p/MPa,ρ/kg·m-3|300,5,35|320,10,68",
        "T90 (K),p abs [MPa],rho_exp (kg m^-3),rho_calc (kg m^-3)|300,5,35,35.1|320,10,68,68.2",
        "tempC,presBar,densKgM3|26.85,50,35|46.85,100,68",
        "S1.Temperature [K],S1.Pressure [kPa],S1.Mass Density [kg/m3]|300,5000,35|320,10000,68",
        "Temperatuur (K),Druk (bar),Dichtheid (kg/m3)|300,50,35|320,100,68",
        "Temperature (K),Pressure (MPa),Density (liquid; kg/m3),Viscosity (uPa s)|300,5,35,12|320,10,68,14",
        "Temperature,Pressure,Density|26.85 °C,50 bar,0.035 g/cm3|320 K,10 MPa,68 kg/m3",
        "T (K),P (MPa),rho (kg/m3)|300,5,35|305,5,-|310,5,n.d.|315,5,not measured|320,10,68",
        "K,MPa,kg/m3|300,5,35|320,10,68",
        "T (K),P (MPa),rho (kg/m3),Ambient (C),Barometer (hPa)|300,5,35,21,1013|320,10,68,22,1011",
        "T (K),P (MPa),Density (mol/l),Density (kg/m3)|300,5,2.18,35|320,10,4.24,68",
    ],
)  # fmt: skip
def test_measurements_are_found_by_word_or_by_unit(text, write):
    data = eoslib.read_measurements(write(text))
    np.testing.assert_allclose([data.T, data.P, data.density], [[300, 320], [5e6, 1e7], [35, 68]])


@pytest.mark.parametrize("heading", ["Z_meas", "Z (exp.)", "Z [-]", "Real gas factor", "Gas compressibility factor", "ZFactor", "z-factor"])  # fmt: skip
def test_headings_of_z(heading, write):
    assert (
        approx([0.9]) == eoslib.read_measurements(write(f"T (K),P (MPa),{heading},Z calc|300,5,0.9,0.91")).Z
    )


def test_an_analysis_beside_measurements_names_no_samples(write):
    text = "Component,mol %,,T (K),P (MPa),Z|C1,90,,300,5,0.9|C2,10,,300,6,0.88"
    assert len(eoslib.read_measurements(write(text)).Z) == 2


def test_values_at_one_state_are_pooled_only_if_they_agree(write):
    assert len(eoslib.read_measurements(write("T (K),P (MPa),Z|300,5,0.90|300,5,0.91")).Z) == 2
    for rows in ("300,5,0.90|300,5,0.87", "298.149,5,0.9|298.152,5.001,0.87"):  # fmt: skip
        with pytest.raises(InputError, match="over 2 %"):
            eoslib.read_measurements(write(f"T (K),P (MPa),Z|{rows}"))


ROWS = [["Component", "A", "B"], ["C1", 90, 80], ["C2", 9, 19], ["N2", 1, 1]]


def workbook(folder, dress=lambda sheet: None, rows=ROWS, edits=()):
    """An xlsx file. Each of `edits` replaces some of its XML."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    dress(book.active)
    book.save(folder / "made.xlsx")
    with zipfile.ZipFile(folder / "made.xlsx") as made, zipfile.ZipFile(folder / "gas.xlsx", "w") as edited:
        for name in made.namelist():
            xml = made.read(name).decode()
            for old, new in edits:
                xml = xml.replace(old, new)
            edited.writestr(name, xml)
    return folder / "gas.xlsx"


def test_strict_open_xml(tmp_path):
    strict = [
        ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
        ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
    ]
    found = methane(workbook(tmp_path, rows=[*ROWS[:3], ["N2", 1, "#N/A"]], edits=strict))
    assert found["A"] == approx(0.9) and "row 4, column C" in found["B"]


def test_a_formula_that_was_saved_as_zero(tmp_path):
    rows, zero = [*ROWS[:3], ["N2", 1, "=100-C2-C3"]], [("<v />", "<v>0</v>"), ("<v></v>", "<v>0</v>"), ("<v/>", "<v>0</v>")]  # fmt: skip
    assert "recalculate" in methane(workbook(tmp_path, rows=rows, edits=zero))["B"]
    calculated = [*zero, ('fullCalcOnLoad="1"', "")]  # then the zero is the formula's true value
    assert methane(workbook(tmp_path, rows=rows, edits=calculated))["B"] == approx(80 / 99)


@pytest.mark.parametrize("shown", ['0" ppm"', r"0\ \p\p\m", '#,##0 "ppmv";-0', '[Blue]0.0" ppm"'])
def test_a_unit_in_a_number_format(shown, tmp_path):
    def dress(sheet):
        sheet["B4"].number_format = shown

    assert methane(workbook(tmp_path, dress))["A"] == approx(90 / 99.0001)


def test_hidden_rows_and_columns_are_left_out_with_a_note(tmp_path):
    def dress(sheet):
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["B"].hidden = True

    old = xlwt.Workbook()
    sheet = old.add_sheet("gas")
    for r, row in enumerate(ROWS):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.row(3).hidden = sheet.col(1).hidden = True
    old.save(tmp_path / "gas.xls")
    for path in (workbook(tmp_path, dress), tmp_path / "gas.xls"):
        gas = eoslib.read_composition(path)
        assert gas.fractions == approx([80 / 99, 19 / 99])
        assert "Hidden, and so not read: column B, row 4." in gas.notes


def test_a_merged_amount_holds_for_each_sample_but_for_one_component(tmp_path):
    rows = [*ROWS[:3], ["N2", 1], ["O2"]]
    samples = eoslib.read_samples(workbook(tmp_path, lambda sheet: sheet.merge_cells("B4:C5"), rows))
    assert samples["A"].fractions == approx([0.9, 0.09, 0.01]) and "counted once" in samples["A"].notes[0]
    assert samples["B"].fractions == approx([0.8, 0.19, 0.01])


@pytest.mark.parametrize("hidden", [True, False])
def test_a_basis_in_a_hidden_row_or_in_the_sheets_name(hidden, tmp_path):
    def dress(sheet):
        sheet.row_dimensions[2].hidden, sheet.title = hidden, "gas" if hidden else "Mass %"

    rows = [["Component", "Feed"], [None, "wt %" if hidden else None], ["C1", 82.76], ["C2", 17.24]]
    assert methane(workbook(tmp_path, dress, rows)) == approx({"Feed": 0.9}, abs=1e-4)
