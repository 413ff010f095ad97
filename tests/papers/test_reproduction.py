import io
import runpy

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from PIL import Image
from pytest import approx

import eoslib
from eoslib.papers import camisea, ch4_co2, low_temperature
from eoslib.papers.record import printed
from eoslib.papers.reproduction import reproduce
from eoslib.papers.scoring import Scorecard, claim, finding, findings, misprint, number
from eoslib.paths import ROOT
from eoslib.plots.style import Trace, styles, typeset
from eoslib.polynomials.cubics import fit_sections

METHANE = eoslib.Mixture({"methane": 1})


def test_verdicts_are_computed():
    rows = finding(
        "",
        number("", "1.20", 1.204),
        number("", "1.20", 1.206),
        number("", "1.2", 1.24),
        number("", "1.20", 2, slip=1.2),
        number("", "1.20", 2, slip=1.3),
        number("", "1.20", 1.2, stand_in=True),
        claim("", "A", "B", slip="A"),
        claim("", "A", "B"),
    )
    card = Scorecard("paper", rows)
    right, slip, wrong = "reproduced", "reproduced with slip", "not reproduced"
    assert card.table["verdict"].tolist() == [right, wrong, right, slip, wrong, "stand-in", slip, wrong]


def test_camisea_needs_its_slips():
    np.testing.assert_allclose(camisea.isotherms(), camisea.ISOTHERMS, rtol=1e-4)
    for slip, name in (("summed omega", "PR"), ("PR's constant in SRK", "SRK"), ("R", "ideal")):
        without = camisea.isotherms(set(camisea.SLIPS) - {slip})
        assert (without[name] / camisea.ISOTHERMS[name] - 1).abs().max() > 1e-3


def test_camisea_without_slips_is_the_ordinary_model():
    pr = eoslib.model("PR", camisea.GAS, mixing="Kay").pressure(298, camisea.VOLUMES / 1000) / 101325
    assert camisea.isotherms([])["PR"].to_numpy() == approx(pr, rel=2e-3)


def test_low_temperature_slips_give_the_printed_pressures():
    table = low_temperature.TABLES[3]
    for name, model in low_temperature.with_slips().items():
        assert low_temperature.pressures(model, table) == approx(table[name].to_numpy(), rel=2e-5)


def test_a_point_that_a_constant_came_from_is_no_evidence():
    table = low_temperature.scorecard().table
    pressures = table[table["item"].str.contains(r"point \d+: (?:RK|PR|RKB) P")].set_index("item")
    anchors = pressures.index[pressures["verdict"] == "stand-in"].str.removesuffix(" P (MPa)")
    assert set(anchors) == {
        "Table 2, point 2: RK",
        *(f"Table 2, point {point}: {name}" for point in (2, 4) for name in ("PR", "RKB")),
        "Table 3, point 1: RKB",
    }


def test_barsuks_constants_are_round_and_predict_the_other_pressures():
    constants = low_temperature.barsuk_constants(rounded=False)
    assert constants == approx(np.round(constants, 2), abs=3e-4)
    table, models = low_temperature.TABLES[2], low_temperature.corrected()
    assert low_temperature.pressures(models["RKB"], table) == approx(table["RKB"].to_numpy(), rel=3e-5)
    table = low_temperature.TABLES[3]
    true = PropsSI("P", "T", table.index.to_numpy(), "D", table["density_kg_m3"].to_numpy(), "Methane") / 1e6
    errors = [np.abs(low_temperature.pressures(models[m], table) / true - 1).mean() for m in ("PR", "RKB")]
    assert errors[0] == approx(errors[1], rel=0.1)
    boiling = [eoslib.bubble_pressure(m, 150).P for m in (models["RKB"], eoslib.model("RKB", METHANE))]
    theirs, ours = np.array(boiling) / PropsSI("P", "T", 150, "Q", 0, "Methane") - 1
    assert theirs < -0.15 and abs(ours) < 0.05


def test_a_readers_own_table_replaces_the_stand_in(tmp_path):
    # Synthetic values, 2 % above SRK's: they test the plumbing and stand for no measurement.
    P = np.array([5e6, 20e6])
    density = 1.02 * ch4_co2.equations(ch4_co2.HWANG_GAS)["SRK"].state(350, P).density
    pd.DataFrame({"T (K)": 350, "P (Pa)": P, "density (kg/m3)": density}).to_csv(
        tmp_path / "table.csv", index=False
    )
    hot, cold = (ch4_co2.validation(T, str(tmp_path / "table.csv")) for T in (350, 225))
    assert hot.deviations["SRK"] == approx(100 * (1 - 1 / 1.02)) and not hot.stand_in and cold.stand_in
    rows = ch4_co2.scorecard(str(tmp_path / "table.csv")).table.query("item.str.contains('350 K')")
    verdicts = rows[rows["printed"] == "1.78"]["verdict"]  # the paper's figure for SRK; ours is 1.96
    assert verdicts.tolist() == ["reproduced"]


def test_table2_follows_from_its_slip():
    table = printed("ch4_co2_table2").to_numpy()
    assert ch4_co2.table2_with_slip().to_numpy() == approx(table, rel=0.007)
    rows = ch4_co2.scorecard().table.query("item.str.contains('Δ')")
    assert rows["verdict"].tolist() == ["stand-in"] * 5 + ["reproduced with slip"] * 4 + ["stand-in"]


def test_table4_is_predicted_from_two_of_its_values():
    script = runpy.run_path(str(ROOT / "data" / "scripts" / "make_boiling_reference.py"))
    calculated, table = script["calculate"](), low_temperature.TABLES[4].copy()
    energies = ["enthalpy_kJ_kg", "entropy_kJ_kgK"]  # ours are counted from the last liquid row
    table[energies] -= table[table["phase"] == "Liquid"][energies].iloc[-1]
    np.testing.assert_allclose(calculated, low_temperature.BOILING_REFERENCE, rtol=1e-4, atol=1e-4)
    for column, tolerance in (("density_kg_m3", 0), ("enthalpy_kJ_kg", 0.01), ("entropy_kJ_kgK", 3e-5)):
        np.testing.assert_allclose(calculated[column][:14], table[column], rtol=0.005, atol=tolerance)
    verdicts = low_temperature.scorecard().table.set_index("item")["verdict"]
    assert (
        verdicts["Table 4: bubble point (K)"]
        == verdicts["Table 4, row 1 (250 K): density (kg/m³)"]
        == "stand-in"
    )
    assert verdicts["Table 4, row 10 (300 K): density (kg/m³)"] == "reproduced with slip"


def test_a_finding_takes_its_worst_row_under_the_kindest_reading():
    card = Scorecard(
        "paper",
        finding("ambiguous", claim("x [one reading]", "yes", "no"), claim("x [another]", "yes", "yes")),
        finding(
            "mixed",
            claim("x", "yes", "yes"),
            claim("y", "yes", "no", slip="yes"),
            misprint("z", "1", "2", ""),
        ),
        finding("no evidence", misprint("z", "1", "2", "")),
    )
    assert findings(card.table)["verdict"].tolist() == ["reproduced", "reproduced with slip", "stand-in"]


def test_what_may_be_the_copys_fault_is_not_charged():
    table = pd.read_csv(ROOT / "figures" / "scorecard.csv")
    assert set(table["kind"]) == {"result", "claim", "misprint"} and table["finding"].notna().all()
    assert set(table.query("kind == 'misprint'")["verdict"]) == {"stand-in"}
    first, second = (
        [item.removesuffix(reading) for item in table["item"] if item.endswith(reading)]
        for reading in ch4_co2.READINGS.values()
    )
    assert first == second and len(first) == 10


def test_our_polynomials_follow_table4_better_than_the_papers():
    sections, line = low_temperature.replacement_polynomials(), low_temperature.printed_polynomials()[0][2]
    for T, density in low_temperature.TABLES[4]["density_kg_m3"].items():
        ours = next(section for section in sections if section.high >= T)(T)
        assert abs(ours - density) <= min(0.01 * density, abs(np.polyval(line, T) - density))
    with pytest.raises(eoslib.ConvergenceError, match="200 pieces are not enough"):
        fit_sections(lambda T: 2 + np.sin(50 * T), [250, 330])


def test_the_polynomials_give_densities_in_a_spreadsheet(tmp_path, spreadsheets):
    table = pd.read_csv(ROOT / "figures" / "low_temperature_polynomials.csv", dtype=str)
    table.loc[[0, 1, 5], "T_K"] = "270", "300", "400"  # as a user would type them; the last is out of range
    table.to_csv(tmp_path / "typed.csv", index=False)
    opened = spreadsheets([tmp_path / "typed.csv"], "en-US")["typed"]["typed"]
    densities = opened["fitted_density_kg_m3"].to_numpy()
    assert densities[:2] == approx([633.5, 42.398], rel=0.002)
    assert densities[2:5] == approx(low_temperature.boiling_density(opened["T_K"][2:5]), rel=0.002)
    assert opened["warning"].tolist() == [0] * 5 + [1]


def test_lines_differ_in_colour_and_only_data_get_markers():
    models = dict.fromkeys(["SRK", "SRK, kij", "SRK, x", "SRK, y"], "SRK") | dict.fromkeys(
        ["virial", "virial, in density"], "virial"
    )
    series = {label: Trace([], [], model=name) for label, name in models.items()}
    chosen = styles(series | {"printed and measured two-phase points of PR": ([], [])})
    assert list(chosen.values())[-1] == styles({"any other words": ([], [])})["any other words"]
    assert len({(style["color"], style["linewidth"]) for style in list(chosen.values())[:4]}) == 4
    assert chosen["virial"]["color"] != chosen["virial, in density"]["color"]
    assert all("marker" not in style and "alpha" not in style for style in chosen.values())
    assert typeset("CO2 at Tr = 1")["text"] == r"CO₂ at $\mathregular{T_{r}}$ = 1"
    assert typeset("$x^$ Tr") == {"text": "$x^$ Tr", "parse_math": False, "wrap": False}


def differing_pixels(png, committed):
    new, old = (np.asarray(Image.open(source).convert("RGB"), int) for source in (io.BytesIO(png), committed))
    return (np.abs(new - old).max(axis=2) > 32).sum() if new.shape == old.shape else np.inf


@pytest.mark.full
def test_reproduce_is_repeatable_and_matches_what_is_committed(tmp_path):
    runs = []
    for name in ("first", "second"):
        reproduce(tmp_path / name)
        runs.append({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()})
    assert runs[0] == runs[1] and set(runs[0]) == {path.name for path in (ROOT / "figures").iterdir()}
    for paper, figures in (("camisea", 9), ("ch4_co2", 7), ("low_temperature", 5)):
        assert sum(name.startswith(f"{paper}_fig") and name.endswith(".png") for name in runs[0]) == figures
    assert all(name.replace(".png", ".svg") in runs[0] for name in runs[0])
    # One changed digit of a label is over 50 pixels. A few are allowed for another machine's rounding.
    pictures = {name: content for name, content in runs[0].items() if name.endswith(".png")}
    assert not [name for name, png in pictures.items() if differing_pixels(png, ROOT / "figures" / name) > 20]
    name = "low_temperature_polynomials.csv"
    assert runs[0][name].splitlines() == (ROOT / "figures" / name).read_bytes().splitlines()
    new, committed = (
        pd.read_csv(f, dtype=str)
        for f in (io.BytesIO(runs[0]["scorecard.csv"]), ROOT / "figures" / "scorecard.csv")
    )
    pd.testing.assert_frame_equal(new.drop(columns="computed"), committed.drop(columns="computed"))
    np.testing.assert_allclose(
        *(pd.to_numeric(table["computed"], errors="coerce") for table in (new, committed)), rtol=1e-6
    )
