"""A chart's lines are where CoolProp and the flash put them, and their labels can be read."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure
from pytest import approx

import eoslib
from benchmarks.charts import GAS, faults
from eoslib.plots.saving import for_print

PROPANE = eoslib.model("PR", eoslib.Mixture("propane"))


def line(chart, name, value):
    table = chart.to_frame()
    return table[(table["line"] == name) & np.isclose(table["value"], value)]


def test_propane_is_coolprops_per_kilogram():
    chart = eoslib.chart(eoslib.model("GERG-2008", eoslib.Mixture("propane")), "P-h")
    table = chart.to_frame().dropna(subset="T_K")
    table = table[(table["line"] != "dome") & ((table["T_K"] - 370).abs() > 15)][::7]
    state = "T", table["T_K"].to_numpy(), "D", 1 / table["volume_m3_kg"].to_numpy(), "Propane"
    for key, column, zero, size in (("H", "enthalpy_J_kg", 298.15, 3e3), ("S", "entropy_J_kgK", 298.15, 10)):
        ideal = PropsSI(key, "T", zero, "P", 1.01325, "Propane") - (key == "S") * 188.55 * np.log(1e5)
        assert table[column].to_numpy() == approx(PropsSI(key, *state) - ideal, abs=size)
    quality = line(chart, "quality", 0.3).query("T_K < 350")
    true = PropsSI("D", "P", quality["P_Pa"].to_numpy(), "Q", 0.3, "Propane")
    assert 1 / quality["volume_m3_kg"].to_numpy() == approx(true, rel=5e-3) and len(quality) > 15


def test_a_pure_fluid_boils_flat_and_its_dome_closes_at_the_critical_point():
    chart = eoslib.chart(PROPANE)
    boiling = line(chart, "T", 300).dropna(subset="quality")
    assert boiling["P_Pa"].to_numpy() == approx(eoslib.bubble_pressure(PROPANE, 300).P, rel=3e-4)
    assert (boiling["quality"].min(), boiling["quality"].max()) == (0, 1)
    propane = eoslib.component("propane")
    for top in (chart.critical[:2, 0], np.nanmax(chart.dome[:2], axis=1)):
        assert top == approx([propane.Pc, propane.Tc], rel=1e-4)
    assert all(path[:, -1] == approx(chart.critical[:, 0]) for path in chart.lines[5].values())


def test_a_mixture_glides_and_its_quality_is_by_mass():
    model = eoslib.model("PR", eoslib.Mixture("C3=80,nC5=20"), kij=0)
    chart = eoslib.chart(model, "T-s")
    glide = line(chart, "P", 10e5).dropna(subset="quality")["T_K"]
    ends = eoslib.bubble_temperature(model, 10e5).T, eoslib.dew_temperature(model, 10e5).T
    assert (glide.min(), glide.max()) == approx(ends, abs=0.02) and np.ptp(glide) > 20
    half = line(chart, "quality", 0.5).query("P_Pa == 10e5")["T_K"].item()
    f = eoslib.flash(model, half, 10e5)
    assert f.vapor_fraction * (f.y @ model.mixture.molar_masses) / model.mixture.molar_mass == approx(
        0.5, abs=2e-3
    )


@pytest.mark.parametrize(
    "gas, name, kind",
    [
        ("argon", "PR", "T-s"),
        ("CO2", "GERG-2008", "P-h"),
        ("water", "SRK", "P-v"),
        ("n-butane", "vdW", "P-h"),
        (GAS, "PR", "P-h"),
        ("nC5=61,C1=39", "PR", "T-s"),  # its liquid freezes inside the chart
        ({"C1": 80, "C3": 15, eoslib.PlusFraction("C7+", 0.15, 0.8): 5}, "PR", "P-h"),  # it has two liquids
        ("CO2=67,C2=33", "PR", "P-h"),  # nearly an azeotrope
    ],
)
def test_no_line_strays_jumps_or_has_a_gap(gas, name, kind):
    chart = eoslib.chart(eoslib.model(name, eoslib.Mixture(gas)), kind)
    assert list(faults(chart)) == [] and all(len(family) >= 3 for family in chart.lines.values())


def test_the_limits_can_be_chosen_and_the_values_are_round():
    chart = eoslib.chart(PROPANE, T_range=(250, 370), P_range=(2e5, 30e5))
    table = chart.to_frame().query("line not in ('dome', 'critical point')")
    assert table["T_K"].agg(["min", "max"]).tolist() == approx([250, 370])
    assert chart.diagram().axes.ylim == approx((2, 30)) and list(chart.lines[1]) == list(range(250, 371, 10))


def test_a_cycle_follows_its_isobars_and_calculates_no_line_again():
    chart, cold = eoslib.chart(PROPANE, "T-s"), eoslib.dew_temperature(PROPANE, 2e5).vapor
    hot, liquid = (
        eoslib.flash_ps(PROPANE, 14e5, cold.entropy + 5),
        eoslib.bubble_temperature(PROPANE, 14e5).liquid,
    )
    cycle = chart.with_process(
        cold, hot, liquid, eoslib.flash_ph(PROPANE, 2e5, liquid.enthalpy), cold, label="$a^"
    )
    path = cycle.to_frame().query("line == '$a^'")
    assert cycle.lines is chart.lines and chart.processes == () and path["T_K"].notna().all()
    assert np.isclose(path["T_K"], liquid.T).sum() > 15 and b"PNG" in cycle.picture().png


@pytest.mark.parametrize("kind", ["P-h", "T-s", "P-v"])
def test_labels_do_not_collide_at_any_size(kind):
    chart = eoslib.chart(PROPANE, kind)
    own = Figure((8, 6))
    chart.plot(own.add_subplot())
    for figure, least in ((chart.picture().figure, 0.85), (for_print(chart, 85, True), 0.5)):
        figure.canvas.draw()
        texts = figure.axes[0].texts
        boxes = [text.get_window_extent().padded(-0.5) for text in texts if text.get_visible()]
        assert len(boxes) >= least * len(texts) and all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert len(own.axes[0].texts) == sum(map(len, chart.lines.values()))


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: eoslib.chart(PROPANE, "h-s"), "P-h"),
        (lambda: eoslib.chart(PROPANE, T_range=(400, 300)), "the lower first"),
        (lambda: eoslib.chart(PROPANE, P_range=(0, 1e5)), "P_range must be a positive"),
        (lambda: eoslib.chart(PROPANE, T_range=(20, 60)), "warmer"),
        (lambda: eoslib.chart(PROPANE.mixture), "needs a model"),
        (lambda: eoslib.chart(eoslib.model("virial", PROPANE.mixture)), "use a cubic"),
        (lambda: eoslib.chart(eoslib.model("PR", eoslib.Mixture("C1=99,water=1"))), "leave the water out"),
        (lambda: eoslib.chart(PROPANE).with_process((300, 1e5)), "states or flashes"),
        (
            lambda: eoslib.chart(PROPANE).with_process(
                eoslib.model("PR", eoslib.Mixture("C1")).state(300, 1e5)
            ),
            "another",
        ),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises((eoslib.InputError, eoslib.NoSolutionError), match=words):
        call()
