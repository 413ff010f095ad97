"""A unit rules only its own table, and a remark rules only what it speaks of."""

import openpyxl
import pytest
from pytest import approx

import eoslib
from eoslib.files.compositions import read_analyses

GAS = {"methane": 0.88, "ethane": 0.105, "carbon dioxide": 0.015}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file.csv").write_text(text.replace("|", "\n"), "utf-8")
        return tmp_path / "file.csv"

    return save


def fractions(path):
    gas = eoslib.read_composition(path)
    return dict(zip(gas.names, gas.fractions))


@pytest.mark.parametrize("heading", ["mol %", "amount"])
@pytest.mark.parametrize("gap", [",", ",,", ",,,"])
@pytest.mark.parametrize("on_the_left", [False, True])
@pytest.mark.parametrize(
    "side",
    [
        ["duty,900,kg/h", ",,", ",,"],
        [",,", ",,", "water limit,40,ppm"],
        ["capacity,900,Nm3/h", "suction,20,bar", "inlet,35,°C"],
        ["duty,kg/h,900", "amine,wt %,45", ",,"],
        ["duty,900 kg/h,", ",,", ",,"],
        ["leakage (kg/h),9,", "speed (rpm),3000,", ",,"],
    ],
)
def test_a_table_beside_the_list_keeps_its_units_to_itself(saved, side, on_the_left, gap, heading):
    rows = zip([f"component,{heading}", "methane,88", "ethane,10.5", "CO2,1.5"], [",,", *side])
    path = saved("|".join(gap.join(row[::-1] if on_the_left else row) for row in rows))
    assert fractions(path) == approx(GAS)
    assert "Not read as amounts" in eoslib.read_composition(path).notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "name,result,method,LOD,unit|methane,88,GC,0.1,mol %|ethane,10.5,GC,0.1,mol %|CO2,15000,IR,5,ppm",
        "name,mol %,,unit|methane,88,,|ethane,10.5,,|CO2,15000,,ppm",
        "unit,name,,value|%,methane,,88|%,ethane,,10.5|ppm,CO2,,15000",
        "name,,CAS,value,unit|methane,,74-82-8,88,%|ethane,,74-84-0,10.5,%|CO2,,124-38-9,15000,ppm",
    ],
)
def test_the_lists_own_column_of_units_still_rules(saved, text):
    assert fractions(saved(text)) == approx(GAS)


@pytest.mark.parametrize(
    "text",
    [
        "component,mol %,,,|methane,88,,1200,kg/h|ethane,10.5,,,|CO2,1.5,,,",
        "component,mol %,,,,|methane,88,,,,|ethane,10.5,,,,|CO2,1.5,,water limit,max 50,ppm",
        "component,mol %,,,,|methane,88,,,,|ethane,10.5,,,,|CO2,1.5,,water limit,<50,ppm",
        "component,mol %,,,,|methane,88,,duty,TBD,kg/h|ethane,10.5,,,,|CO2,1.5,,,,",
        "component,mol %,,,|methane,88,duty,1200,kg/h|ethane,10.5,purge,3,kg/h|CO2,1.5,fuel,40,kg/h",
        "methane,ethane,CO2,,duty,|88,10.5,1.5,,1200,kg/h",
    ],
)
def test_a_unit_further_along_the_row_does_not_overrule_amounts_that_sum(saved, text):
    assert fractions(saved(text)) == approx(GAS)


@pytest.mark.parametrize(
    "table",
    [
        "component,design|methane,0.88|ethane,0.105|CO2,0.015",
        "component,%|methane,88|ethane,10.5|CO2,1.5",
        "sample,methane,ethane,CO2|A,88,10.5,1.5",
    ],
)
def test_a_title_in_kg_per_hour_is_quoted_in_a_question(saved, table):
    path = saved(f"purge (kg/h)|sheet two|{table}")
    with pytest.raises(eoslib.InputError, match=r"'purge \(kg/h\)'.*--basis"):
        fractions(path)
    assert eoslib.read_composition(path, basis="mole").fractions == approx(list(GAS.values()))


def test_a_small_amount_with_no_unit_among_mixed_ones_is_asked_about_unless_the_sum_needs_it(saved):
    with pytest.raises(eoslib.InputError, match="unit of Methane"):
        fractions(saved("point,N2 %,O2 %,CO2 ppm,Methane|a,79,20.95,420,1.9"))
    assert fractions(saved("point,N2 %,O2 %,CO2 ppm,Methane|a,78,20.1,420,1.9"))["methane"] == approx(
        0.019, 1e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        "component,mol %|ethane,10.5|CO2,1.5|Balance gas,Methane",
        "component,mol %|ethane,10.5|CO2,1.5||Balance: CH4,",
        "component,amount|ethane,0.6|CO2,0.4|Balance gas,Methane",
        "cylinder,ethane %,CO2 %,balance gas|A,10.5,1.5,methane",
    ],
)
def test_a_balance_that_is_named_after_its_label_is_asked_about(saved, text):
    with pytest.raises(eoslib.InputError, match="with 'balance' as its amount"):
        fractions(saved(text))


@pytest.mark.parametrize(
    "remark, unit, pascal",
    [
        ("All pressures are gauge.", "bar", 5001325),
        ("Note: gauge pressures", "bar", 5001325),
        ("Pressures in barg", "bar", 5001325),
        ("All pressures are gauge.", "bara", 4900000),
        ("Note 1: all pressures are gauge.", "bar", 5001325),
        ("Pressures are given in bar gauge", "bar", 5001325),
        ("Cylinder filled to 2000 psig", "bar", 4900000),
    ],
)
@pytest.mark.parametrize("layout", ["{remark}|{table}", "{table}||{remark}"])
def test_a_remark_may_say_that_pressures_are_gauge(saved, layout, remark, unit, pascal):
    table = f"T (K),P ({unit}),density (kg/m3)|300,49,35|320,49,32"
    assert approx(pascal) == eoslib.read_measurements(saved(layout.format(remark=remark, table=table))).P
    table = f"sample,methane,ethane,P ({unit})|A,90,10,49"
    assert approx(pascal) == read_analyses(saved(layout.format(remark=remark, table=table)))[0].P


@pytest.mark.parametrize("number_format", ["0 [$ppm]", "0\\ [$ppm-409]", '[$-409]0 "ppm"'])
def test_a_number_format_shows_a_unit_as_it_shows_a_currency(tmp_path, number_format):
    book = openpyxl.Workbook()
    for row in (("component", "mol %"), ("methane", 88), ("ethane", 10.5), ("CO2", 15000)):
        book.active.append(row)
    book.active["B4"].number_format = number_format
    book.save(tmp_path / "gas.xlsx")
    assert fractions(tmp_path / "gas.xlsx") == approx(GAS)


def test_a_duty_beside_a_row_of_amounts_keeps_its_unit_too(tmp_path):
    book = openpyxl.Workbook()
    for row in (("sample", *GAS), ("A", 88, 10.5, 1.5, None, "duty", 900, "kg/h")):
        book.active.append(row)
    book.save(tmp_path / "gas.xlsx")
    assert fractions(tmp_path / "gas.xlsx") == approx(GAS)


@pytest.mark.parametrize(
    "remark",
    [
        "Pressures are absolute and not gauge",
        "Pressure was read on a Bourdon gauge",
        "Pressure gauge,Keller",
        "All pressures are gauge (atmosphere 1.013 bar).",
        "Pressures are gauge and not absolute.",
        "Absolute and not gauge pressures",
        "Pressure transducer: strain gauge",
        "Pressures from deadweight gauge",
        "Gauge pressures were converted by adding the barometer reading",
        "Pressures are relative to the atmosphere",
        "Drukken zijn overdruk",
    ],
)
@pytest.mark.parametrize("layout", ["{remark}|{table}", "{table}||{remark}"])
def test_any_other_remark_on_gauge_pressure_is_quoted_in_a_question(saved, layout, remark):
    def measured(unit):
        table = f"T (K),P ({unit}),density (kg/m3)|300,49,35|320,49,32"
        return eoslib.read_measurements(saved(layout.format(remark=remark, table=table))).P

    with pytest.raises(eoslib.InputError, match=f"{remark[:14]}.*may mean that the pressures are gauge"):
        measured("bar")
    assert approx(49e5) == measured("bar abs") and approx(5001325) == measured("bar gauge")
    (analysis,) = read_analyses(saved(layout.format(remark=remark, table="id,C1,C2,P (bar)|A,90,10,49")))
    assert analysis.P is None and "gauge" in analysis.point_notes[0]
