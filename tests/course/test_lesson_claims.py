"""What the lessons say in words, and no cell prints, checked against the library.

Each test quotes its sentence with `says`, so that neither the sentence nor the number can change alone.
"""

from functools import cache

import nbformat
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import eoslib
from eoslib import Mixture, R, bubble_pressure, component, flash, flash_ph, flash_ps
from eoslib.course import program
from eoslib.course.exercises import KEYS, check
from eoslib.course.lessons.lesson1 import figures as lesson1
from eoslib.course.lessons.lesson2 import figures as lesson2
from eoslib.course.lessons.lesson5 import figures as lesson5
from eoslib.papers import camisea, ch4_co2, low_temperature
from eoslib.papers.record import printed
from eoslib.paths import DATA, NOTEBOOKS

GERG = "GERG-2008"
BINARY = {"methane": 0.8, "propane": 0.2}


@cache
def text(lesson):
    return "\n".join(cell.source for cell in nbformat.read(next(NOTEBOOKS.glob(f"0{lesson}_*")), 4).cells)


def says(lesson, *phrases):
    for phrase in phrases:
        assert phrase in text(lesson)


def model(name, fluid, **options):
    amounts = {fluid: 1} if isinstance(fluid, str) else fluid
    return eoslib.model(name, Mixture(amounts) if isinstance(amounts, dict) else amounts, **options)


def readout(explorer, **values):
    return explorer.evaluate(**explorer.values() | values).readout


def test_lesson_1_on_the_compressibility_factor():
    bar = brentq(lambda bar: model("PR", "C1").state(300, bar * 1e5).Z - 1, 100, 900)
    says(1, f"again at about {round(bar, -1):.0f} bar", "Hydrogen has no dip at room temperature")
    assert all(model(name, "H2").state(300, np.linspace(1e5, 6e7, 50)).Z.min() > 1 for name in ("PR", GERG))
    co2, methane, both = (model(GERG, f).state(300, 1e7).Z for f in ("CO2", "C1", {"C1": 0.5, "CO2": 0.5}))
    says(1, f"Z = {co2:.2f}, and pure methane has {methane:.2f}. Their mean is {(co2 + methane) / 2:.2f}")
    says(1, f"the mixture has {both:.2f}")


def test_lesson_1_on_corresponding_states():
    Pr = np.linspace(0.01, 8, 100)
    *small, octane = (
        model(GERG, name).state(1.2 * component(name).Tc, Pr * component(name).Pc).Z
        for name in ("argon", "methane", "nitrogen", "n-octane")
    )
    curve = np.mean(small, axis=0)
    says(1, "keep within 0.02 of one curve", f"as much as {(octane - curve).max():.2f} above them")
    assert abs(small - curve).max() < 0.02
    assert (octane > np.max(small, axis=0))[10:35].all() and (octane < np.min(small, axis=0))[55:].all()


def test_lesson_1_on_the_gibbs_energy_along_the_loop():
    """G with the surroundings' P, from PR's Helmholtz energy, has the slope P - P(v) at every volume."""
    co2, pr, T, P = component("CO2"), model("PR", "CO2"), 280, 35e5
    a, b = program.pr_ab(T, co2.Tc, co2.Pc, co2.omega)
    v = np.linspace(50e-6, 600e-6, 5501)
    G = R * T * (program.translated_helmholtz(T, 1 / v, a, b, 0) - np.log(v)) + P * v
    says(1, r"dG = [P - P(v)]\,dv", f"equal near {bubble_pressure(pr, T).P / 1e5:.1f} bar")
    assert np.gradient(G, v)[1:-1] == approx((P - pr.pressure(T, v))[1:-1], abs=1e4)
    assert np.sign(np.diff(G))[[0, 200, 2000, -1]].tolist() == [-1, 1, -1, 1]  # two minima round a maximum


def test_lesson_2_on_the_two_phase_band():
    pr, volumes = model("PR", camisea.GAS), camisea.VOLUMES / 1000
    low, high = (
        flash(pr, 298, eoslib.dew_pressure(pr, 298, branch=branch).P).molar_volume
        for branch in ("retrograde", "normal")
    )
    says(2, "four of the paper's nine points", f"above about {eoslib.envelope(pr).cricondentherm.T:.0f} K")
    assert ((low < volumes) & (volumes < high)).sum() == 4
    lean = Mixture(camisea.COMPONENTS["percent"].drop("C5H12").to_dict(), normalize=True)
    says(5, "It falls by more than 30 K")
    assert eoslib.envelope(model("PR", lean)).cricondentherm.T < 304 - 30


def test_lesson_2_on_the_corrected_curves():
    worst = abs(camisea.isotherms(camisea.INPUTS)["SRK"] / camisea.reference() - 1).max()
    says(2, f"reaches {100 * worst:.0f} % at the smallest volume", "the rule picks the Z factor")
    shown = readout(lesson2.camisea_isotherms(), summed=False, others=False)
    errors = {name: float(shown[f"{name}, error (%)"]) for name in ("Z factor", "vdW", "RK", "PR", "SRK")}
    assert shown["the paper's rule picks"] == max(errors, key=errors.get) == "Z factor"
    assert readout(lesson2.camisea_isotherms())["the paper's rule picks"] == "SRK"


def test_lesson_3_on_the_curves():
    P, equations = np.linspace(1e5, 1e8, 300), ch4_co2.equations()
    true, srk, series = (
        m.state(296.15, P).Z for m in (model(GERG, ch4_co2.GAS), equations["SRK"], equations["virial"])
    )
    says(
        3,
        f"within about {100 * abs(srk / true - 1).max():.0f} % of the reference",
        "twice the right pressure",
    )
    assert P[series.argmin()] / P[true.argmin()] == approx(2, abs=0.15)
    assert not flash(model("PR", ch4_co2.GAS), 296.15, P[:60]).two_phase.any()
    says(3, f"about −{-round(equations['SRK'].state(296.15, 500e5).residual_enthalpy, -2):,.0f} J/mol")
    says(3, f"vapour pressure here is {bubble_pressure(ch4_co2.srk_with(0), 296.15).P / 1e5:.1f} bar")
    assert ch4_co2.srk_with(0.5).state(296.15, P).Z.min() > srk.min()


def test_lesson_3_on_what_the_two_slips_alone_give():
    """The true changes from the ideal gas's volume to the real one, times ten."""
    T, P, changes = 296.15, 15e5, []
    for name in ("vdW", "SRK"):
        equation = ch4_co2.equations()[name]
        ends = R * T / P, equation.state(T, P).molar_volume
        first, last = (equation.state(T, equation.pressure(T, v)) for v in ends)
        S, H = last.entropy - first.entropy, last.enthalpy - first.enthalpy
        work = quad(lambda v, equation=equation: equation.pressure(T, v), *ends)[0]
        changes += [S, T * S - work, H, H - T * S, -work]
    matches = np.isclose(10 * np.array(changes), printed("ch4_co2_table2").to_numpy().ravel(), rtol=0.02)
    says(3, "give only that one value of the ten")
    assert matches.tolist() == [True] + [False] * 9


def test_lesson_4_on_vapour_pressures():
    liquid, vapor = (
        model("PR", "C1").state(150, 12e5, p).fugacity_coefficients[0] for p in ("liquid", "vapor")
    )
    says(4, f"liquid root φ = {liquid:.2f}, and its vapour root φ = {vapor:.2f}")
    normal, iso, neo = (
        bubble_pressure(model("PR", name), 299.4).P / 1e5
        for name in ("n-pentane", "isopentane", "neopentane")
    )
    says(4, f"only {normal:.2f} bar", f"Isopentane has {iso:.2f} bar", f"Neopentane has {neo:.1f} bar")
    for light in ("n-pentane", "neopentane"):
        for basis in ("mole", "mass"):
            point = eoslib.bubble_temperature(low_temperature.boiling_mixture(light, basis), 1.5e5)
            says(4, f"{point.T:.1f} K")
    says(4, f"nearly {100 * (point.liquid.density / 604.28 - 1):.0f} % denser", "a fifth too low")
    barsuk = low_temperature.corrected()["RKB"]
    boils = brentq(
        lambda P: np.subtract(*(barsuk.state(150, P, p).residual_gibbs for p in ("liquid", "vapor"))),
        6e5,
        11e5,
    )
    assert boils / bubble_pressure(model(GERG, "C1"), 150).P == approx(0.8, abs=0.02)


@pytest.mark.parametrize("ethane", [0, 0.1])
def test_lesson_4_on_the_cold_liquid(ethane):
    says(4, "has no root for the liquid. At 150 K, Lee-Kesler is the closest")
    gas = {"C1": 1 - ethane, "C2": ethane}
    true = model(GERG, gas).state(150, 100e5).density
    errors = {
        name: abs(model(name, gas).state([150], 100e5, errors="mask").density.filled(np.inf)[0] / true - 1)
        for name in ("RK", "PR", "RKB", "BWR", "Lee-Kesler", "Zagoruchenko")
    }
    assert min(errors, key=errors.get) == "Lee-Kesler" and errors["BWR"] == np.inf


def test_lesson_5_on_the_steps_to_the_fugacity_coefficient():
    def g(A, B):
        return program.ln_phi(program.stable_z(A, B), A, B)

    A, B, h = 0.25, 0.045, 1e-6
    Z = program.stable_z(A, B)
    q = g(A, B) - (Z - 1 - np.log(Z - B))
    says(5, r"A\,\partial g/\partial A = q", r"B\,\partial g/\partial B = Z - 1 - q")
    assert A * (g(A + h, B) - g(A - h, B)) / (2 * h) == approx(q)
    assert B * (g(A, B + h) - g(A, B - h)) / (2 * h) == approx(Z - 1 - q)


def test_lesson_5_on_valves():
    nitrogen = model("PR", "N2")
    inlet = nitrogen.state(300, 500e5)
    says(5, f"at 1 bar and {flash_ph(nitrogen, 1e5, inlet.enthalpy).T:.0f} K")
    assert inlet.joule_thomson < 0 and inlet.residual_enthalpy < 0
    for name in ("PR", GERG):
        hydrogen = model(name, "H2")
        says(5, f"at {brentq(lambda T, m=hydrogen: m.state(T, 1e5).joule_thomson, 80, 600):.0f} K")
        assert 300 < flash_ph(hydrogen, 1e5, hydrogen.state(300, 200e5).enthalpy).T < 310
    says(5, "outside its inversion curve all the way down")
    assert (model(GERG, "H2").state(300, np.linspace(1e5, 200e5, 20)).joule_thomson < 0).all()


def test_lesson_5_on_kij():
    says(5, "It raises the pressure")
    without, positive = (
        bubble_pressure(model("PR", {"C1": 0.05, "CO2": 0.95}, kij=k), 293).P for k in (0, 0.1)
    )
    assert positive > without
    data = pd.read_csv(DATA / "measurements" / "co2_ch4_vle_petropoulou2018.csv")
    fit = eoslib.fit_kij("PR", ("CO2", "CH4"), data.T_liq_K, 1e3 * data.p_liq_kPa, data.x_CO2_molfrac)
    says(5, f"The error is {fit.error_at_zero_pct:.1f} % with", f"and {fit.error_pct:.1f} % both for the fit")
    assert round(fit.held_out_error_pct, 1) == round(fit.error_pct, 1)
    tabulated = model("PR", {"C1": 0.5, "CO2": 0.5}).kij[0, 1]
    says(5, f"The library's table has {tabulated:.3f}")
    says(1, f"(0, {tabulated:.4f}):  # none, and the library's tabulated value")


def test_lesson_6_on_the_shift():
    T = np.linspace(100, 150, 6)
    by_pr, true = (model(name, "C1").state(T, 46e5).molar_volume for name in ("PR", GERG))
    shift = by_pr - true
    says(6, "is nearly constant", "about a tenth in a cold liquid, and under 1 % in that gas")
    assert shift == approx(shift.mean(), rel=0.1) and -shift / true == approx(0.1, abs=0.02)
    assert abs(shift).max() < 0.01 * 1000e-6


def test_the_pictures_draw_what_they_claim():
    pr = model("PR", BINARY)
    split = flash(pr, 250, 30e5)
    curve, feed, common = (
        line.get_xydata() for line in lesson5.gibbs_tangent(pr, 250, 30e5).figure.axes[0].lines[:3]
    )
    for line, touches in ((feed, [0.8]), (common, [split.x[0], split.y[0]])):
        assert np.interp(touches, curve[:, 0], curve[:, 1] - line[:, 1]) == approx(0, abs=1e-4)
    assert (curve - feed)[:, 1].min() < -0.1 and (curve - common)[:, 1].min() > -1e-7
    arms = (0.8 - split.x[0]) / (split.y[0] - split.x[0])
    assert f"lies {arms:.2f} of the way" in lesson5.lever_rule(pr, 250, 30e5).description
    assert f"β = {arms:.3f}" in lesson5.flash_drum(pr, 250, 30e5).description

    lines = lesson1.dome(model("PR", "CO2"), 280).figure.axes[0].lines
    (v, loop), (_, level) = (line.get_data() for line in lines[2:4])
    assert abs(np.trapezoid(loop - level, v)) < 0.01 * np.trapezoid(abs(loop - level), v)  # equal areas


@pytest.mark.parametrize("amounts, T, P", [({"C1": 96, "C2": 1, "N2": 3}, 190, 1e6), ({"N2": 1}, 150, 5e5)])
def test_only_pr_passes_in_the_compressor(amounts, T, P):
    for name in ("PR", "SRK", "RK", "vdW", GERG):
        equation = model(name, amounts)
        outlet = round(flash_ps(equation, 3 * P, flash(equation, T, P).entropy).T, 2)
        assert (check("compressor_outlet", outlet, Mixture(amounts), T, P).status == "right") == (
            name == "PR"
        )


def test_a_neighbouring_models_answer_fails_and_a_rounded_one_passes():
    srk = model("SRK", camisea.GAS)
    for exercise, wrong, rounded in (
        ("pentane_boils", bubble_pressure(model("SRK", "n-pentane"), 299.4).P / 1e5, 0.72),
        ("valve_outlet", flash_ph(srk, 50e5, flash(srk, 323.15, 150e5).enthalpy).T, 287.3),
    ):
        assert "SRK" in check(exercise, wrong).message and check(exercise, rounded).status == "right"
    state = Mixture({"C1": 96, "C2": 1, "N2": 3}), 310, 50e5
    right = KEYS["residual_enthalpy"](*state).right
    usual = model("SRK", state[0]).state(*state[1:]).residual_enthalpy
    assert [check("residual_enthalpy", H, *state).status for H in (round(right, 1), usual)] == [
        "right",
        "mistake",
    ]
    assert "departure function" in check("table2_factor", -4.81 / -1.19).message


def test_raoults_law_has_the_right_ends_and_too_wide_a_split():
    says(5, "has the right ends", "too little methane in the liquid, and too little propane in the vapour")
    pr = model("PR", BINARY)

    def raoult_k(T, P):
        gas = pr.mixture
        return gas.Pc / P * np.exp(5.373 * (1 + gas.omega) * (1 - gas.Tc / T))

    lines = lesson5.lever_rule(pr, 250, 30e5, raoult_k).figure.axes[0].lines
    (x, kelvin), (y, _) = (line.get_data() for line in lines[2:4])
    x_250, y_250, split = np.interp(250, kelvin, x), np.interp(250, kelvin, y), flash(pr, 250, 30e5)
    assert raoult_k(250, 30e5) @ [x_250, 1 - x_250] == approx(1, abs=1e-3)
    assert x_250 < split.x[0] - 0.05 and y_250 > split.y[0] + 0.03
    ends = np.interp([0, 1], x[::-1], kelvin[::-1])
    assert ends == approx(lines[0].get_ydata()[[0, -1]], abs=1)
