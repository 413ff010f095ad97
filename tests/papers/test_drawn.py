"""What each paper's figures plot, against the notebooks' plain arithmetic, CoolProp or the printed tables."""

import re

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from benchmarks.interactive import run_method
from benchmarks.peers import thermo_flasher
from eoslib import model
from eoslib.papers import camisea, low_temperature
from eoslib.papers.camisea import figures as camisea_figures
from eoslib.papers.ch4_co2 import figures as ch4_co2_figures
from eoslib.papers.low_temperature import figures as low_temperature_figures
from eoslib.paths import DATA
from eoslib.report.page import Section

CAMISEA = "Methane[0.8282]&Ethane[0.0864]&Propane[0.0319]&Pentane[0.0302]&Butane[0.0138]&Nitrogen[0.0076]&CO2[0.0019]"


def plotted(picture):
    """Each line's x and y, by its words in the legend."""
    figure = picture.figure
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    return dict(zip(labels, (line.get_xydata().T for line in figure.axes[0].lines), strict=True))


def check(picture, labels, expected, rel=2e-3, abs=None):
    """`labels` has some words of every line's legend, and `expected` its x and y. A curve is read off at those x."""
    frame, lines = picture.figure.axes[0], plotted(picture).items()
    for (label, (x, y)), words, (at, wanted) in zip(lines, labels.split("; "), expected, strict=True):
        assert re.search(rf"\b{re.escape(words)}", label), (words, label)
        in_view = (x == x.clip(*frame.get_xlim())) & (y == y.clip(*frame.get_ylim()))
        assert in_view.mean() > 0.2, label
        if x.size == np.size(at):
            assert x == approx(np.asarray(at), 1e-4), label
        else:
            order = np.argsort(x)
            y = np.interp(at, x[order], y[order])
        assert y == approx(np.asarray(wanted), rel, abs), label


def test_camisea(proofs):
    own = proofs("camisea")
    (printed, slipped, right), v = own["three"], own["v"]
    pictures = camisea_figures.pictures()
    for number, name in zip((1, 3, 4, 5, 6, 7), printed):
        check(
            pictures[f"fig{number}_{name.replace(' ', '_')}"],
            f"{name}, calculated; {name}, printed",
            [(v, slipped[name]), (v, printed[name])],
        )
    check(pictures["fig8_comparison"], "; ".join(printed), [(v, slipped[name]) for name in printed])
    real = PropsSI("P", "T|gas", 298, "Dmolar", 1000 / v, f"HEOS::{CAMISEA}") / 101325
    check(
        pictures["fig8_corrected"],
        "; ".join([*printed, "GERG"]),
        [*((v, right[name]) for name in printed), (v, real)],
        4e-3,
    )
    curves = right["ideal"], printed["SRK"], right["SRK"], printed["PR"], right["PR"], printed["vdW"]
    check(
        pictures["errors"],
        "ideal; SRK, printed; SRK, corrected; PR, printed; PR, corrected; vdW",
        [(v, 100 * (P / real - 1)) for P in curves],
        abs=0.6,
    )

    Pr, Tc, Pc = (
        np.array([0.5, 2, 4, 6]),
        PropsSI("Tcrit", "Argon"),
        PropsSI("pcrit", "Argon"),
    )  # a simple fluid
    chart = [
        (Pr, PropsSI("Z", "T", Tr * Tc, "P", Pr * Pc, "Argon")) for Tr in (1.0, 1.1, 1.2, 1.37, 1.6, 2.0)
    ]
    check(pictures["fig2_chart"], "1.0; 1.1; 1.2; 1.37; 1.6; 2.0; printed", [*chart, ([0.67], [0.9])], 0.02)

    atm, peer = np.array([25, 40, 60, 80, 120]), thermo_flasher(model("PR", camisea.GAS))
    states = [peer.flash(T=298.0, P=101325.0 * P, zs=camisea.GAS.fractions.tolist()) for P in atm]
    litres, split = np.array([(1000 * state.V(), state.phase_count == 2) for state in states]).T
    check(
        pictures["two_phase"],
        "two-phase; PR; vdW",
        [(litres[1:4], atm[1:4]), (litres, atm), (v, printed["vdW"])],
    )
    band = plotted(pictures["two_phase"])["two-phase by PR"][1]
    assert np.isin(atm, band).tolist() == split.tolist()


def test_ch4_co2(proofs):
    own = proofs("ch4_co2")
    R, T0, bar, y = own["R"], own["T0"], np.array([15.0, 150, 300, 600]), own["y"]
    pictures = ch4_co2_figures.pictures()

    def volumes(y, T, bar):
        """By vdW, SRK, the two virial series and CoolProp."""
        found = [np.array([own["volume"](name, y, T, P) for P in bar]) for name in ("vdW", "SRK", "virial")]
        P = np.array([1.0, 2.0])  # B and C follow from the series in pressure
        series = [own["volume"]("virial", y, T, each) - R * T / each for each in P]
        C, B = np.polyfit(P / (R * T), series, 1)
        roots = [np.roots([each / (R * T), -1, -B, -C]) for each in bar]
        found.append(np.array([each[np.isreal(each)].real.max() for each in roots]))
        return [*found, 1e6 / PropsSI("Dmolar", "T", T, "P", 1e5 * bar, f"Methane[{y[0]}]&CO2[{y[1]}]")]

    four = "vdW; SRK; virial, in pressure; virial, in density"
    *equations, real = volumes(y, T0, bar)
    check(
        pictures["fig4_volume"],
        f"GERG; {four}; ideal",
        [(bar, V) for V in (real, *equations, R * T0 / bar)],
        0.01,
    )
    Z = [(bar, bar * V / (R * T0)) for V in (real, *equations)]
    check(pictures["fig3_Z"], f"GERG; {four}; ideal; printed", [*Z, (bar, 1 + 0 * bar), ([500], [1])], 0.01)
    family = [
        (bar, [P * own["volume"]("SRK", np.array([x, 1 - x]), T0, P) / (R * T0) for P in bar])
        for x in (1, 0.75, 0.5, 0.25, 0)
    ]
    check(
        pictures["fig5_composition"],
        "100 %; 75 %; 50 %; 25 %; 0 %; ideal; crossing, 100; crossing, 25; crossing, 0",
        [*family, (bar, 1 + 0 * bar), *(([P], [1]) for P in (300, 530, 580))],
        3e-3,
    )
    hwang, bar = np.array([0.90174, 0.09826]), np.array([20.0, 200, 340])
    for number, T in ((6, 225), (7, 350)):
        densities = [(bar, 1000 * hwang @ [16.043, 44.01] / V) for V in volumes(hwang, T, bar)]
        check(pictures[f"fig{number}_density_{T}K"], f"{four}; stand-in", densities, 5e-3)

    liu = pd.read_csv(DATA / "measurements" / "co2_ch4_density_liu2017.csv").query("T_K < 301")
    lines = iter(plotted(pictures["liu"]).values())
    for x in (0.0998, 0.3997):
        rows, (measured, no_kij, with_kij) = liu[liu["x_CO2_molfrac"] == x], (next(lines) for _ in range(3))
        V = 1000 * (16.043 * (1 - x) + 44.01 * x) / rows["rho_kg_m3"]
        assert measured == approx(
            np.array([rows["p_kPa"] / 100, rows["p_kPa"] / 100 * V / (R * rows["T_K"])]), 1e-4
        )
        assert no_kij[1][99] == approx(
            100 * own["volume"]("SRK", np.array([1 - x, x]), 300, 100) / (R * 300), 1e-3
        )
        assert 0.003 < with_kij[1][99] - no_kij[1][99] < 0.05  # a positive kij weakens the attraction
    cells = pictures["fig2_calculator"].figure.axes[0].tables[0].get_celld()
    shown = [[float(cells[row, column].get_text().get_text()) for column in (1, 2)] for row in range(2, 8)]
    assert np.array(shown) == approx(np.vstack([own["Z_by"][:2], own["three"][2]]), 3e-3, 0.01)


def test_low_temperature(proofs):
    own = proofs("low_temperature")
    pictures = low_temperature_figures.pictures()
    printed, _, right = own["errors"]
    check(
        pictures["errors"],
        "; ".join(f"{name}, {kind}" for name in printed for kind in ("printed", "corrected")),
        [(table.index, table[name]) for name in printed for table in (printed, right)],
        abs=0.01,
    )

    panel = pictures["error_maps"].figure.axes[1]  # PR's, at 200 K and 46 bar
    state = "T", 200, "P", 46e5
    error = 100 * abs(PropsSI("D", *state, "PR::Methane") / PropsSI("D", *state, "Methane") - 1)
    assert panel.get_title() == "PR" and panel.collections[0].get_array()[40, 30] == approx(error, abs=0.05)
    for each, name in zip(pictures["error_maps"].figure.axes, low_temperature_figures.MAPPED):
        found = model(name, low_temperature.METHANE).state(280, [46e5, 91e5]).density
        errors = 100 * np.abs(found / PropsSI("D", "T", 280, "P", [46e5, 91e5], "Methane") - 1)
        assert each.get_title().split()[0] == name
        assert each.collections[0].get_array()[72, [30, 60]].tolist() == approx(errors, abs=0.03)
    T, bar = panel.lines[0].get_xydata()[:-1].T
    assert bar == approx(PropsSI("P", "T", T, "Q", 0, "PR::Methane") / 1e5, 5e-3)

    table4, peer = (
        own["table4"]["density_kg_m3"],
        thermo_flasher(low_temperature.boiling_mixture("n-pentane", "mole")),
    )
    sections = dict(zip((1, 3, 4, 5), low_temperature.printed_polynomials()))
    for number, T in {1: [260, 290], 2: [305, 320], 3: [299.4], 4: [300], 5: [310, 320]}.items():
        panels = pictures[f"fig{number}_density"].figure.axes[::-1]  # the paper's polynomial may have its own
        (x, y), *others = (line.get_xydata().T for panel in panels for line in panel.lines)
        assert set(zip(x, y)) <= set(table4.items()) and x.size and len(others) == (1 if number == 2 else 3)
        for curve in others[:2]:  # the inferred fluid, and our polynomials
            assert np.interp(T, *curve) == approx([np.mean(table4[t]) for t in T], 0.01)
        for x, y in others[2:]:
            assert y == approx(np.polyval(sections[number][2], x))
    *_, stated = plotted(pictures["n_pentane"]).values()
    T = [290.0, 300.0, 305.0, 320.0]
    liquid = [peer.flash(T=t, P=0.15e6, zs=[0.7353, 0.2647]).rho_mass() for t in T]
    assert np.interp(T, *stated) == approx(liquid, 1e-3)


@pytest.fixture
def charts(monkeypatch):
    """Each picture on a method's page."""

    def of(paper, **parameters):
        drawn = []
        monkeypatch.setattr(Section, "picture", lambda section, picture: drawn.append(picture))
        return run_method(paper, **parameters), drawn

    return of


def test_the_deviations_of_air_are_drawn_with_both_picks_marked(charts):
    notebook, (_, deviations) = charts("camisea", gas="air", T="25 C")
    lines = plotted(deviations)
    litres, percent = lines["GERG-2008"]
    assert percent == approx(100 * (PropsSI("Z", "T", 298.15, "Dmolar", 1000 / litres, "Air") - 1), abs=0.15)
    for mark, errors in zip(
        ("the rule's pick", "the reference's pick"), notebook["choose"](notebook["nine"])
    ):
        assert lines[mark] == approx(lines[errors.idxmin()])


def test_a_pure_fluids_fitted_density_drops_straight_down(charts):
    _, (_, isobar, _) = charts("low_temperature", model="GERG-2008")
    T, density = plotted(isobar)["polynomials, fitted"]
    k = np.argmax(-np.diff(density))
    assert T[k + 1] - T[k] < 1e-5
    assert density[k : k + 2] == approx(PropsSI("D", "P", 1.8901e6, "Q", [0, 1], "Methane"), 5e-3)
