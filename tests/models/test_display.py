"""Results in a notebook: tables with units, diagrams, and DataFrames."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import eoslib
from eoslib import Mixture

ODD = eoslib.Component("<b>$x$\\", 400, 4e6, 0.2, 0.05)  # it has no heat capacity either


def rows(result):
    return [
        re.findall("<t[dh]>(.*?)</t[dh]>", row) for row in re.findall("<tr>.*?</tr>", result._repr_html_())
    ]


def test_a_state_shows_its_values_with_their_units(pipeline_gas):
    state = eoslib.model("PR", pipeline_gas).state(300, 5e6)
    shown = dict(rows(state))
    assert float(shown["density (kg/m³)"]) == approx(state.density, rel=1e-5)
    assert (shown["P (Pa)"], shown["phase"]) == ("5,000,000", "vapour") and "caution" not in shown
    assert dict(rows(eoslib.model("ideal", pipeline_gas).state(300, 5e7)))["caution"].startswith("outside")


def test_a_flash_shows_its_phases_and_cautions():
    f = eoslib.flash(eoslib.model("PR", Mixture({"N2": 60, "C2": 40})), 115, 80e5)
    shown = rows(f)
    assert ["phase", "two liquids"] in shown and ["caution", f.caution] in shown
    assert shown[-3] == ["component", "feed", "lighter liquid", "liquid"]
    assert [float(text) for text in shown[-1][1:]] == approx([0.4, f.y[1], f.x[1]], rel=1e-5)


def test_a_wet_flash_shows_its_free_water():
    f = eoslib.flash(eoslib.model("PR", Mixture({"C3": 99, "water": 1})), 298, 30e5)
    shown = dict(row[:2] for row in rows(f))
    assert shown["phase"] == "liquid + water" and float(shown["free water"]) == approx(
        f.water_fraction, rel=1e-5
    )


def test_only_the_ends_of_a_long_table_are_worked_out(pipeline_gas):
    state = eoslib.model("PR", pipeline_gas).state(np.linspace(300, 400, 10**6), 5e6, "single")
    assert [row[0] for row in rows(state)[1::5]] == ["300", "…", "400"]
    assert "1,000,000 states" in state._repr_html_() and "enthalpy" not in vars(state)


def test_a_frame_has_a_row_for_each_state_of_a_grid(rich_gas):
    T, P = np.array([[250], [400]]), [1e6, 5e6, 2e7]
    for result in (
        eoslib.model("PR", rich_gas).state(T, P, "single"),
        eoslib.flash(eoslib.model("PR", rich_gas), T, P),
    ):
        frame = result.to_frame()
        assert frame["enthalpy_J_mol"].tolist() == approx(result.enthalpy.ravel())
    assert frame["y_methane"].tolist() == approx(result.y[..., 0].ravel())
    assert frame["phase"].tolist() == result.phase.ravel().tolist()


def test_a_state_with_no_answer_says_so(pipeline_gas):
    frame = eoslib.model("virial", pipeline_gas).state([300, 100], [1e6, 1e6], errors="mask").to_frame()
    assert np.isnan(frame["Z"]).tolist() == [False, True] and frame["caution"].tolist() == ["", "no answer"]


def test_a_name_stays_text():
    pr = eoslib.model("PR", Mixture({ODD: 50, "C1": 50}))
    text = eoslib.flash(pr, 280, 30e5)._repr_html_()
    assert "<b>" not in text and "$x$" not in text and "&lt;b&gt;" in text and "enthalpy" not in text
    label = eoslib.pxy(pr, 280).plot(Figure().add_subplot()).xaxis.label
    assert label.get_text().startswith(ODD.name) and not label.get_parse_math()


@pytest.mark.parametrize("draw, across", [(eoslib.envelope, "T_K"), (lambda m: eoslib.pxy(m, 250), "x")])
def test_a_diagram_draws_its_own_points(draw, across):
    result, ax = draw(eoslib.model("PR", Mixture({"C1": 70, "C3": 30}))), Figure().add_subplot()
    assert result.plot(ax) is ax and ax.get_legend() and result._repr_png_()[0].startswith(b"\x89PNG")
    drawn = {tuple(point) for line in ax.lines for point in line.get_xydata()}
    frame = result.to_frame()
    assert set(zip(frame[across], frame["P_Pa"] / 1e5)) <= drawn and "array" not in repr(result)


def test_a_name_that_is_no_formula_can_be_drawn():
    broken = eoslib.Component("cut_$1_$2", 400, 4e6, 0.2, 0.05)
    loop, figure = eoslib.pxy(eoslib.model("PR", Mixture({broken: 50, "C1": 50})), 300), Figure()
    assert "cut_$1_$2" in loop._repr_png_()[1]["alt"]
    assert loop.plot(figure.add_subplot()).get_title().startswith("cut_$1_$2")
    figure.draw_without_rendering()


def test_diagrams_on_one_axes_can_be_told_apart(rich_gas):
    ax = Figure().add_subplot(title="mine")
    for name in ("PR", "SRK"):
        eoslib.envelope(eoslib.model(name, rich_gas)).plot(ax)
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    assert colours["dew line (PR)"] == colours["bubble line (PR)"] != colours["dew line (SRK)"]
    assert ax.get_title() == "mine"


def test_no_caution_is_hidden():
    wet = eoslib.model("PR", Mixture({"C1": 99.9, "water": 0.1}))
    assert "1 of them with a caution" in eoslib.flash(wet, [330] * 6 + [275] + [330] * 6, 8e6)._repr_html_()
    assert "hydrates are likely" in eoslib.envelope(wet)._repr_png_()[1]["alt"]


def test_a_phase_of_an_equilibrium_keeps_its_name():
    pr = eoslib.model("PR", Mixture({"C1": 85, "C2": 8, "C3": 4, "nC5": 3}))
    assert dict(rows(eoslib.bubble_pressure(pr, 228).vapor))["phase"] == "vapour"  # as dense as a liquid
    cautions = eoslib.flash(pr, [250, 350], 4e6).liquid.to_frame()["caution"]
    assert cautions.tolist() == ["", "no such phase at this state"]
