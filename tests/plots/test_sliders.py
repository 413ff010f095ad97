import io
import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from PIL import Image
from pytest import approx

from benchmarks.interactive import PAPER_SLIDERS, every_explorer, paper_explorer
from eoslib.papers.low_temperature.report import TABLE1
from eoslib.plots import Axes, Trace
from eoslib.plots.sliders import OFF_CHART, Explorer, Fractions, Frame, slider, switch


def corners(control):
    if isinstance(control, Fractions):
        return [{name: float(name == pure) for name in control.value} for pure in control.value]
    if hasattr(control, "options"):
        return [
            control.options[0],
            control.options[-1],
            *{"helium", "water", "hydrogen"} & set(control.options),
        ]
    return [control.min, control.max] if hasattr(control, "step") else [False]


@pytest.mark.parametrize("name", every_explorer())
def test_sliders_draw_something_at_every_corner(name):
    explorer = every_explorer()[name]()
    limits = explorer.figure.axes[0].axis()
    for values in itertools.product(*map(corners, explorer.controls.values())):
        frame = explorer.view(**dict(zip(explorer.controls, values)))  # a callback would hide an exception
        assert (
            frame.readout
            and "nan" not in "".join(frame.readout.values())
            and (name in PAPER_SLIDERS or set(frame.series) <= set(explorer._lines))
        )

    picture, text = bytes(explorer.image.value), explorer.readout.value
    for control in explorer.controls.values():
        control.value = corners(control)[-1]
    assert bytes(explorer.image.value) != picture
    assert explorer.frame.axes or explorer.figure.axes[0].axis() == limits
    explorer.reset()
    assert (bytes(explorer.image.value), explorer.readout.value) == (picture, text)


def test_a_slider_outside_a_range_says_so_on_the_plot():
    explorer = every_explorer()["cold_errors"]()
    assert not explorer._notice.get_visible()
    explorer.controls["T"].value = 150
    assert explorer._notice.get_visible() and "BWR" in explorer._notice.get_text()


def test_fractions_sum_to_one_and_change_once_a_move():
    fractions, changes = Fractions({"a": 6, "b": 3, "c": 1}), []
    fractions.observe(changes.append, "value")
    for name, value in (("a", 1), ("a", 0.2), ("c", 0), ("b", 1), ("c", 0.4)):
        fractions.sliders[name].value = value
        assert (
            sum(slider.value for slider in fractions.sliders.values()) == approx(1)
            and fractions.value[name] == value
        )
    assert len(changes) == 5


def test_a_point_off_the_chart_is_announced():
    axes = Axes("x", "y", (0, 1), (0, 1))
    explorer = Explorer(
        "", axes, lambda y: Frame({"here": Trace([0.5], [y], "your point")}), y=slider("y", 0.5, 0, 2, 0.1)
    )
    assert [explorer.evaluate(y=y).notices for y in (0.9, 1.1)] == [[], [OFF_CHART]]
    assert (
        OFF_CHART not in every_explorer()["compressibility"]().evaluate(fluid="ethane", T=150, P=600).notices
    )


def test_the_shaded_areas_are_equal_at_the_vapour_pressure():
    readout = every_explorer()["three_roots"]().evaluate(T=280, P=41.6).readout
    assert readout["area below (J/mol)"] == readout["area above (J/mol)"] == "129"


def test_no_reference_is_drawn_inside_a_loop():
    explorer = every_explorer()["camisea_isotherms"]()
    pentane = explorer.controls["y"].with_fraction("C5H12", 1)
    frame = explorer.evaluate(**explorer.values() | {"y": pentane})
    assert np.isnan(frame.series["GERG-2008"][1]).all() and "does not apply" in frame.notices[0]


def test_a_model_with_no_root_shows_no_energy():
    explorer = every_explorer()["calculator"]()
    readout = explorer.evaluate(**explorer.values() | {"T": 200.15, "P": 1000}).readout
    assert sum(row.endswith("no root") for row in readout.values()) == 7


@pytest.mark.parametrize("isotherm", ["293", "298", "303"])
def test_the_kij_readout_favours_the_fitted_value_and_the_data_fill_the_chart(isotherm):
    explorer = every_explorer()["kij_diagram"]()
    zero, fitted = (explorer.evaluate(kij=kij, isotherm=isotherm) for kij in (0, 0.12))
    errors = [float(frame.readout["mean error in bubble P (%)"]) for frame in (zero, fitted)]
    assert errors[1] < errors[0]
    assert np.ptp(fitted.series["measured liquid"][1]) > 0.5 * np.ptp(fitted.axes.ylim)


def test_a_papers_sliders_start_from_the_parameters_and_have_the_gass_components():
    explorer = paper_explorer("paper: calculator", gas="argon=70,ethylene=30", T="100 F", P="600 psia")
    start = explorer.values()
    assert (start["T"], start["P"], start["y"]) == (100, 600, approx({"argon": 0.7, "ethylene": 0.3}))
    readout = explorer.evaluate(T=200, P=1500, y={"argon": 1, "ethylene": 0}).readout
    true = PropsSI("Z", "T", 366.483, "P", 103.421e5, "Argon")
    assert float(readout["virial in density"].split(",")[0]) == approx(true, abs=0.01)


def test_the_third_papers_sliders_offer_the_gases_of_its_table_1():
    explorer = paper_explorer("paper: Table 3")
    for label, gas in TABLE1.items():
        explorer.controls["preset"].value = label
        chosen = {name: x for name, x in explorer.values()["y"].items() if x}
        assert chosen == approx(dict(zip(gas.names, gas.fractions)))


@pytest.mark.parametrize("name", PAPER_SLIDERS)
def test_a_papers_slider_always_draws_a_curve_inside_its_axes_or_says_why_not(name):
    explorer = paper_explorer(name)
    component, shares = explorer.stops["y"]
    for T, P, share in itertools.product(explorer.stops["T"], explorer.stops["P"][::3], shares):
        frame = explorer.evaluate(T=T, P=P, y=explorer.controls["y"].with_fraction(component, share))
        low, high = frame.axes.ylim
        drawn = [((low < y) & (y < high)).sum() for _, y in frame.series.values()]
        assert max(drawn) > 2 or frame.notices
        assert all(sign in frame.readout for sign in "*†" if sign in str(frame.readout.values()))


def test_a_sliders_axis_names_what_it_is_set_against():
    explorer = paper_explorer("paper: Table 3", gas={"methane": 100, "ethylene": 0.1})
    assert "from GERG-2008" in explorer.figure.axes[0].get_ylabel()
    explorer.controls["y"].sliders["ethylene"].value = 0.05
    assert "from PR" in explorer.figure.axes[0].get_ylabel()


def test_a_legend_drops_the_labels_of_models_that_have_gone():
    explorer = paper_explorer("paper: calculator")
    explorer.controls["y"].sliders["methane"].value = 1
    assert "vdW" in explorer._lines and "vdW (kij = 0)" not in explorer._lines


def test_a_slider_ends_within_its_axis():
    explorer = paper_explorer("paper: calculator")
    assert explorer.controls["P"].max <= explorer.frame.axes.xlim[1]


def pixels_of(explorer):
    return np.array(Image.open(io.BytesIO(explorer.image.value)))


def test_a_projected_explorer_is_larger_and_stays_so_when_its_axes_change():
    explorer = every_explorer()["kij_diagram"]()
    height, width, _ = pixels_of(explorer).shape
    explorer.projected().controls["isotherm"].value = "303"
    assert pixels_of(explorer).shape[:2] == (1.5 * height, 1.5 * width)


def test_an_isolines_label_follows_its_line_and_is_not_crossed_out():
    def view(level, covered):
        x, y = np.array([0, 1]), np.array([level, level])
        family = Trace(x, y, "isotherm", labels=[(f"{level:.3f}", x, y)])
        return Frame({"T": family, "process": Trace(x, y - 0.2 + 0.2 * covered, "process")})

    def dark_pixels_in_label():
        box = explorer.figure.axes[0].texts[0].get_window_extent()
        inside = pixels_of(explorer)[::-1][int(box.y0) : int(box.y1), int(box.x0) : int(box.x1)]
        return (inside.max(axis=2) < 60).sum()

    axes = Axes("x", "y", (0, 1), (0, 1))
    explorer = Explorer("", axes, view, level=slider("", 0.5, 0, 1, 0.1), covered=switch("", True))
    explorer.controls["level"].value = 0.7
    label = explorer.figure.axes[0].texts[0]
    assert (label.get_text(), label.get_position()[1]) == ("0.700", approx(0.7))
    assert dark_pixels_in_label() < 10  # the black line alone would give a hundred
