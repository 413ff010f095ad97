import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import eoslib
from eoslib.course.running import reproduce
from eoslib.papers import camisea, ch4_co2, low_temperature
from eoslib.papers.polynomials import fit_sections
from eoslib.papers.record import Scorecard
from eoslib.paths import ROOT


def test_verdicts_are_computed():
    card = Scorecard("paper")
    card.number("", "1.20", 1.204)
    card.number("", "1.20", 1.206)
    card.number("", "1.2", 1.24)
    card.number("", "1.20", 2, slip=1.2)
    card.number("", "1.20", 2, slip=1.3)
    card.number("", "1.20", 1.2, stand_in=True)
    card.claim("", "A", "B", slip="A")
    card.claim("", "A", "B")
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
    anchors = table[table["cause"].str.contains("inferred from this point")]
    assert len(anchors) == 4 and set(anchors["verdict"]) == {"stand-in"}


def test_a_readers_own_table_replaces_the_stand_in(tmp_path):
    # Synthetic values, 2 % above SRK's: they test the plumbing and stand for no measurement.
    P = np.array([5e6, 20e6])
    density = 1.02 * ch4_co2.equations(ch4_co2.HWANG_GAS)["SRK"].state(350, P).density
    pd.DataFrame({"T (K)": 350, "P (Pa)": P, "density (kg/m3)": density}).to_csv(
        tmp_path / "table.csv", index=False
    )
    hot, cold = (ch4_co2.validation(T, str(tmp_path / "table.csv")) for T in (350, 225))
    assert hot.deviations["SRK"] == approx(100 * (1 - 1 / 1.02)) and not hot.stand_in and cold.stand_in


def test_printed_formulas_give_the_density():
    pr = low_temperature.boiling_mixture()
    breaks = [250, eoslib.bubble_temperature(pr, 1.5e5).T, 330]
    sections = fit_sections(lambda T: eoslib.flash(pr, T, 1.5e5).density, breaks)
    assert [s.low for s in sections[1:]] == [s.high for s in sections[:-1]]
    for section in sections:
        T = np.linspace(section.low, section.high, 57)
        pasted = eval(section.formula()[1:], {"A1": T})  # + - * / and brackets mean the same in a spreadsheet
        assert pasted == approx(eoslib.flash(pr, T, 1.5e5).density, rel=1.1e-3)
    with pytest.raises(eoslib.ConvergenceError, match="add a break"):
        fit_sections(lambda T: 2 + np.sin(50 * T), [250, 330])


def test_reproduce_is_repeatable_and_matches_what_is_committed(tmp_path):
    runs = []
    for name in ("first", "second"):
        reproduce(ROOT, tmp_path / name)
        runs.append({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()})
    assert runs[0] == runs[1] and set(runs[0]) == {path.name for path in (ROOT / "figures").iterdir()}
    for paper, figures in (("camisea", 8), ("ch4_co2", 7), ("low_temperature", 5)):
        assert sum(name.startswith(f"{paper}_fig") for name in runs[0]) == figures
    new, committed = (
        pd.read_csv(f, dtype=str)
        for f in (io.BytesIO(runs[0]["scorecard.csv"]), ROOT / "figures" / "scorecard.csv")
    )
    pd.testing.assert_frame_equal(new.drop(columns="computed"), committed.drop(columns="computed"))
    np.testing.assert_allclose(
        *(pd.to_numeric(table["computed"], errors="coerce") for table in (new, committed)), rtol=1e-6
    )
