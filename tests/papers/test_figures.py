"""Each figure has its data, its entry in the index, a check, and a form for a journal's column."""

import io
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.text import Text
from PIL import Image
from pytest import approx

import eoslib
from eoslib.cli import commands
from eoslib.papers import checking, reproduction
from eoslib.papers.reproduction import CATALOGUE, PAPERS
from eoslib.paths import DATA, PACKAGE, ROOT
from eoslib.plots import Axes, line_chart
from eoslib.plots.saving import for_print

FIGURES = ROOT / "figures"
SHIPPED = {path.name: path.read_bytes() for path in checking.SHIPPED.glob("*.csv")}
ENVELOPE = eoslib.envelope(eoslib.model("PR", eoslib.Mixture("C1=80,C3=20")))


@pytest.fixture(scope="module", params=PAPERS)
def drawn(request):
    return request.param, eoslib.paper_figures(request.param)


def test_the_shipped_data_are_the_points_that_matplotlib_draws(drawn):
    paper, pictures = drawn
    assert set(pictures) == set(CATALOGUE[paper]["figures"])
    for name, picture in pictures.items():
        lines = [line.get_xydata() for panel in picture.figure.axes for line in panel.lines]
        if not lines or name == "error_maps":
            continue
        data = pd.read_csv(FIGURES / f"{paper}_{name}.csv")
        saved = [rows.iloc[:, 2:].to_numpy() for _, rows in data.groupby("series", sort=False)]
        assert len(saved) == len(lines) and set(data["source"]) <= {
            "printed",
            "calculated",
            "fitted",
            "measured",
        }
        for points in saved:
            assert any(
                line.shape == points.shape and np.allclose(line, points, 1e-5, equal_nan=True)
                for line in lines
            )


def test_each_source_is_what_it_says():
    def rows(figure, source):
        data = pd.read_csv(FIGURES / f"{figure}.csv")
        return data[data["source"] == source]

    printed = pd.read_csv(DATA / "printed" / "camisea_isotherms.csv")
    assert rows("camisea_fig7_SRK", "printed")["P (atm)"].tolist() == approx(
        printed["SRK"].tolist(), rel=1e-6
    )
    assert set(rows("ch4_co2_liu", "measured")["series"]) == {"10 % CO2: measured", "40 % CO2: measured"}
    assert rows("ch4_co2_fig6_density_225K", "measured").empty  # GERG-2008 only stands in for them
    assert rows("low_temperature_fig4_density", "fitted")["series"].nunique() == 3
    cell = rows("low_temperature_error_maps", "calculated").query("series == 'PR'").iloc[-1]
    pr, gerg = (eoslib.model(m, eoslib.Mixture("C1")).state(300, 100e5).density for m in ("PR", "GERG-2008"))
    assert cell.iloc[2:].tolist() == approx([300, 100, 100 * abs(pr / gerg - 1)], abs=1e-4)


def test_the_boiling_figures_have_the_papers_polynomial_and_a_scale_that_suits_the_density():
    pictures = eoslib.paper_figures("low_temperature")
    for number, highest in ((3, 604.28), (4, 42.398), (5, 11.016)):
        picture = pictures[f"fig{number}_density"]
        labels = " ".join(picture.to_frame()["series"].unique())
        assert "Table 5's polynomial" in labels and "n-pentane" not in labels
        assert highest < picture.figure.axes[-1].get_ylim()[1] < 1.1 * highest


def test_the_index_gives_each_figure_its_verdicts():
    index, card = (FIGURES / "README.md").read_text("utf-8"), pd.read_csv(FIGURES / "scorecard.csv")
    names = [f"{paper}_{name}" for paper in PAPERS for name in CATALOGUE[paper]["figures"]]
    assert re.findall(r'src="(\w+).png"', index) == names
    assert sorted(names) == sorted(path.stem for path in FIGURES.glob("*.png"))
    assert [name for name in names if f"({name}.csv)" not in index] == ["ch4_co2_fig1_algorithm"]
    for paper in PAPERS:
        for start in (
            start for figure in CATALOGUE[paper]["figures"].values() for start in figure["findings"]
        ):
            assert card[card["paper"] == paper]["finding"].str.startswith(start).any(), start
    assert "**Reproduced with slip:** The PR and SRK" in index.split("### Figure 7. Soave")[1].split("###")[0]


def test_one_paper_alone_keeps_the_others_in_a_folder(tmp_path, monkeypatch):
    def files(paper, **_):
        own = {path.name: path.read_bytes() for path in FIGURES.glob(f"{paper}_*")}
        return own | {f"{paper}_scorecard.csv": SHIPPED["scorecard.csv"]}

    monkeypatch.setattr(reproduction, "reproduction_files", files)
    for done, paper in enumerate(reversed(PAPERS), 1):
        assert CliRunner().invoke(commands, ["reproduce", "--paper", paper, "--out", tmp_path]).exit_code == 0
        index = (tmp_path / "README.md").read_text("utf-8")
        assert index.count("\n## ") == done
        assert all((tmp_path / link).exists() for link in re.findall(r"\]\(([^)#]+)", index))
    assert (tmp_path / "scorecard.csv").read_bytes().splitlines() == SHIPPED["scorecard.csv"].splitlines()


def differing(**changed):
    files = SHIPPED | {f"{name}.csv": table.to_csv(index=False).encode() for name, table in changed.items()}
    return {name: text for name, text in checking.differences(files, PAPERS) if text}


def test_the_check_passes_rounding_and_nothing_more():
    assert differing() == {} and len(list(checking.differences(SHIPPED, PAPERS))) == len(SHIPPED)
    data = pd.read_csv(io.BytesIO(SHIPPED["camisea_fig6_PR.csv"]))
    card = pd.read_csv(io.BytesIO(SHIPPED["scorecard.csv"]), dtype=str, keep_default_na=False)

    def scaled(factor):
        return data.assign(**{"P (atm)": data["P (atm)"] * factor})

    assert differing(camisea_fig6_PR=scaled(1 + 1e-6)) == {}
    for wrong in (scaled(1 + 1e-5), scaled(np.nan), data[1:], data.assign(source="measured")):
        assert list(differing(camisea_fig6_PR=wrong)) == ["camisea_fig6_PR.csv"]
    assert differing(scorecard=card.replace({"computed": {"0.082057": "0.082058"}})) == {}
    assert (
        "'R (atm L/(mol K))'"
        in differing(scorecard=card.replace({"computed": {"0.082057": "0.08207"}}))["scorecard.csv"]
    )
    assert (
        "verdict"
        in differing(scorecard=card.replace({"verdict": {"stand-in": "reproduced"}}))["scorecard.csv"]
    )


@pytest.mark.full
def test_the_check_fails_when_a_constant_of_pr_is_changed_even_after_reproduce(tmp_path):
    for folder in (PACKAGE, DATA, FIGURES):
        shutil.copytree(folder, tmp_path / folder.name, ignore=shutil.ignore_patterns("__pycache__"))

    def run(*options):
        command = [sys.executable, "-m", "eoslib", "reproduce", "--paper", "camisea", *options]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")

    before = {path: path.read_bytes() for path in tmp_path.glob("figures/*")}
    good = run("--check")
    assert (
        good.returncode == 0 and "12 of 12 agree" in good.stdout and f"numpy {np.__version__}" in good.stdout
    )
    alpha = tmp_path / "eoslib" / "models" / "alpha.py"
    alpha.write_text(alpha.read_text("utf-8").replace("0.37464", "0.37474"), "utf-8")
    assert run("--check").returncode == 1 and before == {path: path.read_bytes() for path in before}
    assert run().returncode == 0
    bad = run("--check")
    assert (
        bad.returncode == 1
        and "DIFFERS  camisea_fig6_PR" in bad.stdout
        and "agrees   camisea_fig4_vdW" in bad.stdout
    )


def words_of(figure):
    """Each text that is drawn, with its box. matplotlib keeps some ticks' labels that it does not draw."""
    seen, draw = {}, Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text():
            seen[text] = text.get_window_extent(renderer).frozen()
        draw(text, renderer)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", noting)
        figure.canvas.draw()
    return seen


def assert_fits(shown, title=True):
    figure = for_print(shown, 85, title)
    words = words_of(figure)
    assert figure.get_figwidth() * 25.4 == approx(85) and min(text.get_fontsize() for text in words) >= 7
    for text, box in words.items():
        assert figure.bbox.padded(1).contains(*box.min) and figure.bbox.padded(1).contains(*box.max), text
        assert [other for other in words if box.padded(-1).overlaps(words[other])] == [text]
    return " ".join(" ".join(text.get_text() for text in words).split())


def test_at_85_mm_no_word_is_cut_off_small_or_on_another(drawn):
    for picture in drawn[1].values():
        assert picture.title.split()[-1] in assert_fits(picture)
        looks = [
            (line._unscaled_dash_pattern[1] and tuple(line._unscaled_dash_pattern[1]), line.get_linestyle())
            + (line.get_linewidth(), line.get_marker())
            for legend in picture.figure.legends
            for line in legend.get_lines()
        ]
        assert len(set(looks)) == len(looks)  # so they differ without their colours


def test_a_title_can_be_left_out_and_the_original_is_not_changed():
    chart = line_chart(
        "My $title^$ " + "long " * 30, {"a $b^$ " + "name " * 20: ([0, 1], [0, 1])}, Axes("x", "y")
    )
    before = [(text.get_text(), text.get_fontsize()) for text in words_of(chart.figure)]
    assert "My $title^$" in assert_fits(chart) and "title" not in assert_fits(chart, title=False)
    assert "Phase envelope" in assert_fits(ENVELOPE) and "Phase" not in assert_fits(ENVELOPE, title=False)
    assert [(text.get_text(), text.get_fontsize()) for text in words_of(chart.figure)] == before


def test_each_format_has_the_width_that_was_asked_for(tmp_path):
    for kind in ("pdf", "svg", "PNG"):
        eoslib.save_figure(ENVELOPE, tmp_path / "new" / f"a.{kind}", width_mm=85)
    pdf, svg = ((tmp_path / "new" / name).read_bytes() for name in ("a.pdf", "a.svg"))
    points = [
        float(re.search(*found)[1]) for found in ((rb"MediaBox \[ 0 0 (\S+)", pdf), (rb'width="(\S+)pt', svg))
    ]
    assert points == approx([85 / 25.4 * 72] * 2) and b"Type3" not in pdf
    assert Image.open(tmp_path / "new" / "a.PNG").width == approx(85 / 25.4 * 600, abs=1)


@pytest.mark.parametrize(
    "figure, name, width, words",
    [
        (ENVELOPE, "a.jpg", 85, ".pdf, .svg or .png"),
        (ENVELOPE, "a", 85, ".pdf, .svg or .png"),
        (ENVELOPE, "a.pdf", 0, "width_mm must be a positive"),
        (ENVELOPE, "a.pdf", "85 mm", "width_mm must be"),
        (ENVELOPE, "a.png", 85_000, "from 70 to 400"),
        ("camisea_errors", "a.pdf", 85, "is not a figure"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(figure, name, width, words, tmp_path):
    with pytest.raises(eoslib.InputError, match=words):
        eoslib.save_figure(figure, tmp_path / name, width)
    assert not list(tmp_path.iterdir())


def test_an_unknown_paper_is_refused_with_the_known_ones():
    with pytest.raises(eoslib.InputError, match="camisea"):
        eoslib.paper_figures("camisa")
    result = CliRunner().invoke(commands, ["reproduce", "--paper", "camisa"])
    assert result.exit_code == 2 and "low_temperature" in result.output
