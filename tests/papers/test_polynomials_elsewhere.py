"""A report's polynomials, used without Python: in LibreOffice, in C, and by hand from the page."""

import html
import re
import subprocess
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy import constants as si

import eoslib
from benchmarks.interactive import run_method
from eoslib.paths import ROOT
from eoslib.polynomials.cubics import spreadsheet_csv
from eoslib.report.page import Section

LPG = {"C3": 60, "nC4": 40}
PR = eoslib.model("PR", eoslib.Mixture(LPG))
FIELD = {"T": "60 F", "P": "60 psig", "T_range": "-10..140 F", "P_range": "10..150 psig"}
ISOBARS = {
    "boiling": ({"propane": 1}, 5e5, (230, 330)),
    "LNG": ({"C1": 91, "C2": 5, "C3": 2, "nC4": 1, "N2": 1}, 5e5, (105, 300)),
    "critical": ({"CO2": 1}, 1.003 * PropsSI("pcrit", "CO2"), (280, 340)),
}


@pytest.fixture(scope="module")
def lpg(tmp_path_factory):
    run_method(
        "low_temperature", gas=LPG, **FIELD, model="PR", out=str(folder := tmp_path_factory.mktemp("lpg"))
    )
    return folder


def in_si(fahrenheit, psig):
    return si.convert_temperature(np.array(fahrenheit, float), "F", "K"), np.array(psig) * si.psi + si.atm


@pytest.mark.parametrize("language", ["en-US", "de-DE"])
def test_the_workbook_gives_the_models_values_in_the_users_units(language, lpg, tmp_path, spreadsheets):
    assert not [
        name for name in zipfile.ZipFile(lpg / "polynomials.xlsx").namelist() if "vba" in name.lower()
    ]
    random = np.random.default_rng(1)
    inside = [(-10, 10), (140, 150), (61.2, 60), *random.uniform((-10, 10), (140, 150), (30, 2)).tolist()]
    book = openpyxl.load_workbook(lpg / "polynomials.xlsx")
    for row, state in enumerate([*inside, (141, 60), (60, 9.9), ("warm", 60), (60, None)], 7):
        book["T and P"][f"A{row}"], book["T and P"][f"B{row}"] = state
        book["Isobar"][f"A{row}"] = state[0]
    book.save(tmp_path / "typed.xlsx")
    opened = spreadsheets(
        [tmp_path / "typed.xlsx", lpg / "polynomials.xlsx"], language, 5, ["T and P", "Isobar"]
    )
    untouched = opened["polynomials"]["T and P"].iloc[0]
    assert untouched["Z"] == approx(eoslib.flash(PR, *in_si(*untouched.iloc[:2])).Z, rel=1e-3)

    T, P = in_si(*np.transpose(inside))
    window, isobar = (sheet[: T.size] for sheet in opened["typed"].values())
    for sheet, f, error in (
        (window, eoslib.flash(PR, T, P), 1e-3),
        (isobar, eoslib.flash(PR, T, P[2]), 5e-3),
    ):
        assert sheet["phase"].str.replace("vapour", "vapor").tolist() == f.phase.tolist()
        assert len(set(f.phase)) == 3 and sheet["warning"].isna().all()
        assert sheet["density (lb/ft³)"].tolist() == approx(f.density * si.foot**3 / si.pound, rel=error)
        for key, unit, size in (("enthalpy", "Btu/lb", 2326), ("entropy", "Btu/lb·°R", 4186.8)):
            true = getattr(f, key) / PR.mixture.molar_mass / size
            assert sheet[f"{key} ({unit})"].tolist() == approx(true, abs=error * np.ptp(true))
    one = (window["phase"] != "two-phase").to_numpy()
    state = PR.state(T[one], P[one])
    assert window["speed of sound (ft/s)"][one].tolist() == approx(state.speed_of_sound / si.foot, rel=1e-3)
    assert window["cp (Btu/lb·°R)"][one].tolist() == approx(
        state.cp / PR.mixture.molar_mass / 4186.8, rel=1e-3
    )
    assert set(window["cp (Btu/lb·°R)"][~one]) == {"–"}
    refused = opened["typed"]["T and P"][T.size : T.size + 4]
    assert refused["warning"].tolist() == ["Outside the fitted window."] * 2 + ["Type two numbers."] * 2
    assert (
        refused["Z"].isna().all()
        and opened["typed"]["Isobar"]["warning"][T.size] == "Outside the fitted range."
    )


def example_rows(path):
    """The example on each sheet that is typed in, as a program sees it that calculates nothing."""
    sheets = (sheet for sheet in openpyxl.load_workbook(path, data_only=True) if sheet.freeze_panes)
    return {s.title: [(top.value, cell.value) for top, cell in zip(s[6], s[7]) if top.value] for s in sheets}


def test_the_workbooks_formulas_are_stored_with_their_values(lpg):
    window, isobar = map(dict, example_rows(lpg / "polynomials.xlsx").values())
    for row, psig in ((window, window["P (psig)"]), (isobar, 60)):
        true = eoslib.flash(PR, *in_si(row["T (°F)"], psig))
        assert row["density (lb/ft³)"] == approx(true.density * si.foot**3 / si.pound, rel=5e-3)
        assert row["phase"] == true.phase.replace("vapor", "vapour")
        assert [heading for heading, value in row.items() if value is None] == ["warning"]


@pytest.mark.parametrize(
    "parameters",
    [
        {"gas": LPG, **FIELD},
        {"gas": LPG, "T": "22 C", "P": "5 bar", "T_range": "10..40 C", "P_range": "4..6 bar"},  # boiling
        {"gas": "C1=99.5,CO2=0.5", "T": "140 K", "P": "60 bar", "P_range": "50..70 bar"},  # with a caution
        {"gas": "N2", "T": "300 K", "P": "1 bar", "T_range": "300.001..300.009 K"},
    ],
)
def test_the_stored_values_are_those_that_a_spreadsheet_calculates(parameters, tmp_path, spreadsheets):
    run_method("low_temperature", **parameters, out=str(tmp_path))
    stored = example_rows(tmp_path / "polynomials.xlsx")
    openpyxl.load_workbook(tmp_path / "polynomials.xlsx").save(
        tmp_path / "bare.xlsx"
    )  # this drops the values
    assert len(stored) == 2
    for title, sheet in spreadsheets([tmp_path / "bare.xlsx"], "en-US", 5, list(stored))["bare"].items():
        calculated = [approx(v, rel=1e-7, abs=1e-7) if np.isreal(v) else v for v in sheet.iloc[0].dropna()]
        assert [value for _, value in stored[title] if value is not None] == calculated


def test_a_wet_gass_workbook_cautions_only_near_the_typed_state_and_says_what_it_describes(
    tmp_path, spreadsheets
):
    wet = {"gas": "C1=95,C2=4,water=1", "T": "95 F", "P": "300 psia", "T_range": "20..120 F"}
    gas = run_method("low_temperature", **wet, model="PR", name="Well 7", out=str(tmp_path))["case"].gas
    book = openpyxl.load_workbook(tmp_path / "polynomials.xlsx")
    for row, state in enumerate([(95, 300), (25, 300), (46, 580), (46, 80)], 7):
        book["T and P"][f"A{row}"], book["T and P"][f"B{row}"] = state
        book["Isobar"][f"A{row}"] = state[0]
    book.save(tmp_path / "typed.xlsx")
    window, isobar = spreadsheets([tmp_path / "typed.xlsx"], "en-US", 5, ["T and P", "Isobar"])[
        "typed"
    ].values()
    for warm, frozen, *_ in (sheet["warning"].fillna("") for sheet in (window, isobar)):
        assert not warm and "ice" in frozen and book["T and P"].column_dimensions["J"].width >= len(frozen)
    high, low = window["warning"].fillna("")[2:4]
    assert "hydrates" in high and "ice" not in high and not low
    fluid = {first: rest for first, *rest in book["Fluid"].values}
    assert fluid["fluid"][0].startswith("Well 7") and fluid["molar mass (g/mol)"][0] == approx(
        16.624, abs=1e-3
    )
    assert fluid["methane"] == approx([95, *eoslib.model("PR", gas).kij[0]])


def test_a_name_stays_text_in_the_workbook(tmp_path):
    hostile = eoslib.Component('=HYPERLINK("x")', 190.6, 46e5, 0.011, 0.016, 35.0)
    fitted = eoslib.fit_window(eoslib.model("PR", eoslib.Mixture({hostile: 1})), (250, 300), (1e5, 5e5))
    fitted.to_workbook(tmp_path / "own.xlsx")
    title = openpyxl.load_workbook(tmp_path / "own.xlsx")["T and P"]["A1"]
    assert title.data_type == "s" and hostile.name in title.value


@pytest.mark.parametrize("language", ["en-US", "de-DE", "ru-RU"])
def test_the_isobars_csv_holds_in_a_spreadsheet_between_the_fitted_points(language, tmp_path, spreadsheets):
    shares = [*np.random.default_rng(0).random(4), 1e-3, 1 - 1e-3]
    models = {label: eoslib.model("PR", eoslib.Mixture(gas)) for label, (gas, _, _) in ISOBARS.items()}
    for label, (_, P, ends) in ISOBARS.items():
        table = eoslib.fit_isobar(models[label], P, ends).to_frame()
        for index, share in enumerate(shares):  # as a user would: type a temperature in column C
            T = table["from_K"] + share * (table["to_K"] - table["from_K"])
            (tmp_path / f"{label}-{index}.csv").write_bytes(spreadsheet_csv(table.assign(T_K=T)))
    (tmp_path / "point.csv").write_text("half\n=0.5*1\n", "utf-8")
    sheets = {name: found[name] for name, found in spreadsheets([*tmp_path.glob("*.csv")], language).items()}
    assert (sheets["point"]["half"].tolist() == [0.5]) == (
        language == "en-US"
    )  # so the language did take hold

    for label, (_, P, ends) in ISOBARS.items():
        opened, pr = pd.concat([sheets[f"{label}-{index}"] for index in range(len(shares))]), models[label]
        assert (opened["warning"] == 0).all() and opened["property"].nunique() == 3
        for column, rows in opened.groupby("property"):
            name = column.split("_")[0]
            true, extremes = (getattr(eoslib.flash(pr, T, P), name) for T in (rows["T_K"].to_numpy(), ends))
            written = rows["fitted_value"].to_numpy(float)
            if name == "density":
                assert written == approx(true, rel=0.005), label
            else:
                assert written * pr.mixture.molar_mass == approx(true, abs=0.005 * np.ptp(extremes)), label


def test_a_c_program_needs_only_the_table_and_the_manuals_formula(lpg, tmp_path, program):
    source, built = ROOT / "tests" / "polynomials" / "evaluate.c", tmp_path / "evaluate"
    subprocess.run([program("cc"), "-Wall", "-Werror", source, "-o", built, "-lm"], check=True)

    def by_c(name, T, P):
        typed = "".join(f"{kelvin} {pascal}\n" for kelvin, pascal in zip(T, P))
        found = subprocess.run([built, lpg / "window.csv", name], input=typed, capture_output=True, text=True)
        return np.array(found.stdout.replace("none", "nan").split(), float)

    T, P = in_si(*np.random.default_rng(2).uniform((-10, 10), (140, 150), (300, 2)).T)
    f, kilograms = eoslib.flash(PR, T, P), PR.mixture.molar_mass
    assert by_c("density", T, P) == approx(f.density, rel=1e-3)
    assert by_c("enthalpy_J_kg", T, P) * kilograms == approx(f.enthalpy, abs=1e-3 * np.ptp(f.enthalpy))
    one = ~f.two_phase
    assert by_c("cp_J_kgK", T[one], P[one]) * kilograms == approx(PR.state(T[one], P[one]).cp, rel=1e-3)
    assert np.isnan(by_c("cp_J_kgK", T[~one], P[~one])).tolist() == [True] * (~one).sum()
    assert np.isnan(by_c("Z", [240, 340, 300, 300], [5e5, 5e5, 1e5, 20e5])).tolist() == [True] * 4


def test_a_check_by_hand_succeeds_on_every_row_of_the_page(lpg):
    page = (lpg / "report.html").read_text("utf-8")
    tables = [
        [re.findall("<t[dh][^>]*>(.*?)</t", html.unescape(row)) for row in table.split("</tr>")[1:-1]]
        for table in re.findall("<table>.*?</table>", page.partition("<h2>The isobar")[2])
    ]
    isobar, *cubics = tables[:4]
    assert "-9.9999" not in page and "ideal gas at 298.15 K" in page and len(isobar) == 21
    for column, sections in enumerate(cubics, 1):
        printed = np.array([row[column] for row in isobar], float)
        for row, value in zip(isobar, printed):
            T = float(row[0])
            phase, *numbers = next(s for s in sections if float(s[1]) <= T <= float(s[2]))
            low, high, *coefficients, _ = map(float, numbers)
            found = np.polyval(coefficients[::-1], (T - low) / (high - low))
            assert phase == row[-1]
            if column == 1:
                assert 1 / found == approx(value, rel=0.002)
            else:
                assert found == approx(value, abs=0.002 * np.ptp(printed))


def test_the_compressor_agrees_with_a_reference_equation():
    state = {"T": "130 K", "P": "1.1 bar", "T_range": "120..260 K", "P_range": "1..8 bar"}
    notebook = run_method("low_temperature", **state, model="GERG-2008")
    duty = notebook["duty"]
    assert (duty.T, duty.P, duty.P_out) == (130, approx(1.1e5), 8e5)
    h, s = (PropsSI(key, "T", 130, "P", 1.1e5, "Methane") for key in "HS")
    head = PropsSI("H", "P", 8e5, "S", s, "Methane") - h
    true = PropsSI("T", "P", 8e5, "H", h + head / 0.8, "Methane"), head
    for label, found in notebook["results"].items():
        assert found == approx(true, rel=5e-4 if "GERG-2008" in label else 0.01), label
    assert len(notebook["results"]) == 6


def test_the_map_shows_the_models_error_and_the_boiling_line():
    drawn = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Section, "picture", lambda _, picture: drawn.append(picture))
        run_method("low_temperature", P="19 bar", T_range="140..200 K", model="PR")
    fit, model = drawn[-1].figure.axes[:2]
    # The cell of the coldest liquid, where PR is about 10 % too dense.
    corners = model.collections[0].get_coordinates()
    T, bar = ((corners[0, -1] + corners[1, -2]) / 2).tolist()
    pr, true = (PropsSI("D", "T", T, "P", 1e5 * bar, fluid) for fluid in ("PR::Methane", "Methane"))
    assert model.collections[0].get_array()[0, -1] == approx(100 * abs(pr / true - 1), abs=0.05)
    assert 0 < fit.collections[0].get_array().max() < 0.1
    T, bar = model.lines[0].get_data()
    assert T.tolist() == approx(PropsSI("T", "P", 1e5 * bar, "Q", 0, "PR::Methane"), abs=0.02)


def test_without_a_window_the_rest_of_the_report_appears_and_names_one_in_the_users_units(tmp_path):
    run_method("low_temperature", gas="CO2", T="100 F", P="800 psia", out=str(tmp_path))
    answer = (tmp_path / "answer.txt").read_text("utf-8")
    assert "There are no polynomials in T and P" in answer and "critical point" in answer
    T_range, P_range = re.search("This one can: (.*? °F) and (.*? psia)", answer).groups()
    assert openpyxl.load_workbook(tmp_path / "polynomials.xlsx").sheetnames == [
        "Isobar",
        "Isobar coefficients",
        "Fluid",
    ]
    assert pd.read_csv(tmp_path / "compressor.csv")["outlet_T_K"].notna().sum() >= 4
    assert run_method(
        "low_temperature", gas="CO2", T="100 F", P="800 psia", T_range=T_range, P_range=P_range
    )["window"]
