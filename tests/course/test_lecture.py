"""The lecture's notebook, and its refrigerator. The other sliders' corners are tried in tests/plots."""

import itertools

import nbformat
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from eoslib.course.lessons.lesson4 import figures
from eoslib.course.notebooks import copy_course
from eoslib.course.site.grid import tabulate


@pytest.fixture(scope="module")
def refrigerator():
    return figures.refrigeration()


def corners(explorer):
    low, high = explorer.controls["low"], explorer.controls["high"]
    return itertools.product((low.min, low.max), (high.min, high.max))


@pytest.mark.parametrize("fluid", figures.REFRIGERANTS)
def test_the_cop_is_coolprops_within_the_error_of_a_cubic(fluid, refrigerator):
    for low, high in [(2, 12), *corners(refrigerator)]:
        h1, s1 = (PropsSI(name, "P", low * 1e5, "Q", 1, fluid) for name in "HS")
        h2, h3 = PropsSI("H", "P", high * 1e5, "S", s1, fluid), PropsSI("H", "P", high * 1e5, "Q", 0, fluid)
        readout = refrigerator.view(fluid, low, high).readout
        # Where the COP is below 1, the cooling is a small difference, and so has a larger relative error.
        assert float(readout["COP"]) == approx((h1 - h3) / (h2 - h1), rel=0.03, abs=0.06)
        assert float(readout["COP"]) < float(readout["Carnot's COP"])


@pytest.mark.parametrize("fluid", figures.REFRIGERANTS)
def test_at_each_corner_the_cycle_is_closed_and_inside_axes_that_stay_still(fluid, refrigerator):
    axes = refrigerator.view(fluid, 2, 12).axes
    for low, high in corners(refrigerator):
        frame = refrigerator.view(fluid, low, high)
        h, P = frame.series["the cycle"]
        assert frame.axes == axes and (h[0], P[0]) in zip(h[1:], P[1:])
        assert axes.xlim[0] < h.min() < h.max() < axes.xlim[1]
        assert (P.min(), P.max()) == approx((low, high))
        assert h[0] - h.min() == approx(float(frame.readout["cooling (kJ/kg)"]), abs=0.51)


def test_each_fluids_chart_is_calculated_once(monkeypatch):
    charted, chart = [], figures.chart

    def counted(model, *args, **options):
        charted.extend(model.mixture.names)
        return chart(model, *args, **options)

    monkeypatch.setattr(figures, "chart", counted)
    explorer = figures.refrigeration()
    figure = explorer.figure
    explorer.controls["low"].value, explorer.controls["high"].value = 3, 15
    assert explorer.figure is figure  # nor are its axes drawn again
    explorer.controls["fluid"].value = "ammonia"
    explorer.reset()
    assert charted == ["propane", "ammonia"]


def test_the_site_has_each_fluids_own_labels_on_their_lines(refrigerator):
    table = tabulate(refrigerator)
    for frame in table["frames"][:: len(table["frames"]) // 3]:
        (_, up, labels), _, _, *columns = (table["pool"][k] for k in frame)
        k = [series["label"] for series in table["series"]].index("s (kJ/kg·K)")
        h, P = np.array(columns[2 * k : 2 * k + 2], dtype=float)
        own = [label for label in labels if label[1] == table["series"][k]["colour"]]
        assert up["log"] and len(own) > 4
        for _, _, x, y, _ in own:
            assert np.nanmin(np.hypot((h - x) / np.nanstd(h), np.log(P / y))) < 0.2


def test_init_copies_the_lecture_with_a_heading_and_a_still_picture_for_each_idea(tmp_path):
    copy_course(tmp_path)
    cells = nbformat.read(tmp_path / "notebooks" / "lecture.ipynb", 4).cells[2:]
    assert len(cells) == 10
    for words, figure in zip(cells[::2], cells[1::2]):
        assert words.source.startswith("## ") and len(words.source.split()) < 45
        assert ".projected(" in figure.source and "image/png" in figure.outputs[-1].data
