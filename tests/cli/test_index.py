"""A batch's index and summary.csv give each report's own results, and say which model they are from."""

import re
from html import unescape

import pandas as pd
import pytest
from pytest import approx
from test_commands import HOSTILE, Page, run

from eoslib.cli import index
from eoslib.paths import DATA

LONG = "The separator's outlet at the north field's seventeenth well, after its second workover"
SAMPLES = {"sample": ["lean", LONG, "wet"], "C1": [98, 70, 99.5], "CO2": [2, 30, 0], "H2O": [0, 0, 0.5]}
OPTIONS = {
    "": ["--grid", 4],
    "camisea": [],
    "ch4_co2": [],
    "low_temperature": ["--model", "srk", "--T-range", "5..20 C", "--P-range", "50..70 bar"],
}
# What release 1c3b6b6 wrote in answer.csv. In summary.csv they stood between STATE and ENDING.
RELEASED = {
    "": "best_model density_error_pct reference dew_point_K condenses_in_window best_for_phases water_dew_point_K"
    " phases_by saturation_pressure_Pa",
    "camisea": "rule_picks rule_picks_of_cubics reference_picks reference_pick_error_pct",
    "ch4_co2": "SRK_Z SRK_outside_range Z_returns_to_1_Pa",
    "low_temperature": "closest_equation polynomials worst_fit_error_pct pressure_error_pct",
}
STATE, ENDING = "sample model T_K P_Pa phase vapor_fraction Z density_kg_m3", "report notes error"


def tables(path):
    """Each table of a page, as texts, under its first column."""
    found = []
    for table in re.findall("<table>(.*?)</table>", path.read_text("utf-8")):
        rows = [re.findall("<t[hd][^>]*>(.*?)</t[hd]>", row) for row in table.split("</tr>")[:-1]]
        headings, *cells = [[unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows]
        found.append(pd.DataFrame(cells, columns=headings).set_index(headings[0]))
    return found


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """A kind of report's folder, its index's results, and the report of each sample."""
    home = tmp_path_factory.mktemp("batches")
    pd.DataFrame(SAMPLES).to_csv(home / "many.csv", index=False)

    def made(paper):
        out, options = home / f"out_{paper}", OPTIONS[paper] + ["--paper", paper] * bool(paper)
        if not out.exists():
            run("report", "many.csv", "-T10C", "-P60bar", "-j2", "--out", out, *options, cwd=home)
        links = [out / link for link in Page(out / "index.html").links if not link.startswith("data:")]
        return out, tables(out / "index.html")[0], dict(zip(SAMPLES["sample"], links, strict=True))

    return made


@pytest.mark.full
@pytest.mark.parametrize("paper", OPTIONS)
def test_the_releases_columns_come_first_and_each_page_leads_to_the_other(paper, batch):
    out, _, reports = batch(paper)
    summary, released = pd.read_csv(out / "summary.csv"), f"{STATE} {RELEASED[paper]} {ENDING}".split()
    assert list(summary)[: len(released)] == released
    assert summary["carbon dioxide_mole_pct"].tolist() == approx([2, 30, 0])
    assert tables(out / "index.html")[1]["methane"].tolist() == ["98.0", "70.0", "99.5"]
    assert not re.search("True|False|nan", Page(out / "index.html").text)
    assert (out / "index.html").read_text("utf-8").count("<img") == 1
    for page in reports.values():
        assert ",".join(pd.read_csv(page.with_name("answer.csv"))).startswith(
            RELEASED[paper].replace(" ", ",")
        )
        assert "../index.html" in Page(page).links


@pytest.mark.full
def test_the_plain_index_agrees_with_its_reports(batch):
    _, shown, reports = batch("")
    for name, page in reports.items():
        row = shown.loc[name]
        ranking = pd.read_csv(page.with_name("ranking.csv"), index_col=0)["density_error_pct"]
        own = pd.read_csv(page.with_name("properties.csv"), index_col=0).loc[row["phase, Z and density by"]]
        assert f"Use {row['model to use']}." in Page(page).text and row["against"] == "GERG-2008"
        assert float(row["its density error (%)"]) == approx(ranking[row["model to use"]], abs=0.005)
        assert float(row["density (kg/m³)"]) == approx(own["density (kg/m³)"], abs=0.005)
    assert shown["phase"].tolist() == ["vapour", "vapour", "vapour + water"]
    assert shown.loc["wet", "splits in the window"] == "no‡"


@pytest.mark.full
def test_camiseas_index_agrees_with_its_reports(batch):
    _, shown, reports = batch("camisea")
    for name in ("lean", LONG):
        rule, its_error, reference, least, *_ = shown.loc[name]
        errors = pd.read_csv(reports[name].with_name("choice.csv"), index_col=0)["from_reference_pct"]
        assert [float(its_error), float(least)] == approx([errors[rule], errors[reference]], abs=0.005)
        assert f"rule picks {rule}" in Page(reports[name]).text
        assert f"reference picks {reference}" in Page(reports[name]).text
    assert "Z" not in shown and shown.loc["wet", "the rule's pick"] == "–"


@pytest.mark.full
def test_the_calculators_index_agrees_with_its_reports(batch):
    out, shown, reports = batch("ch4_co2")
    for name in ("lean", LONG):
        calculator, crossings, *_ = tables(reports[name])
        for label, values in calculator.iterrows():
            own = shown.loc[name].filter(like=f" by {label.partition(' (')[0]}")
            reported = [values["Z"], values["V (L/mol)"], crossings.loc[label].iloc[0]]
            for cell, expected in zip(own, reported, strict=True):
                assert cell.endswith("*") == expected.endswith("*")
                assert float(cell.strip("*†")) == approx(float(expected.strip("*†")), rel=2e-3)
    assert shown.columns[0] == "Z by SRK" and list(shown.filter(like="PR")) == ["phase by PR"]
    assert shown.loc["wet", "Z by SRK"] == "–"
    assert all(words in Page(out / "index.html").text for words in ("does not apply", "SRK (kij = 0, Gra"))


@pytest.mark.full
def test_the_low_temperature_index_agrees_with_its_reports_and_with_the_chosen_model(batch):
    out, shown, reports = batch("low_temperature")
    summary = pd.read_csv(out / "summary.csv", index_col="sample")
    assert set(summary["model"]) == {"SRK"}
    assert summary["density_kg_m3"].tolist() == approx(summary["model_density_kg_m3"].tolist())
    for name in ("lean", LONG):
        row, text = shown.loc[name], Page(reports[name]).text
        model, density = row.iloc[:2]
        assert model == "SRK (tabulated kij)" and f"{model} gives {density} kg/m³" in text
        assert f"{row['polynomials in T']} polynomials follow {model}" in text
        (errors,) = [table for table in tables(reports[name]) if "mean error in pressure (%)" in table]
        expected = float(errors.loc["RK (tabulated kij)"].iloc[0])
        assert float(row["RK: pressure error against GERG-2008 (%)"]) == approx(expected, abs=0.01)


@pytest.mark.full
def test_each_error_says_what_it_is_against(tmp_path):
    (tmp_path / "two.csv").write_text("sample,C1,CO2\nmeasured,90.02,9.98\nother,50,50\n", "utf-8")
    measured = "--measured", DATA / "examples" / "measured.csv"
    run("report", "two.csv", "-T303K", "-P60bar", "--grid", 4, "-j2", *measured, cwd=tmp_path)
    shown = tables(tmp_path / "report" / "index.html")[0]
    assert list(shown)[1:3] == ["its density error (%)", "against"]
    assert shown["against"].tolist() == ["measurements", "GERG-2008"]


def test_a_lone_report_has_no_link_back(tmp_path):
    run("report", "air", "-T25C", "-P30bar", "--paper", "camisea", cwd=tmp_path)
    assert all(link.startswith("data:") for link in Page(tmp_path / "report" / "report.html").links)


def test_without_reports_the_index_has_densities_and_shares_by_mole(tmp_path):
    rows = {"sample": [HOSTILE, "井 7", "bad"], "C1 (mass %)": [50, 100, 5], "CO2 (mass %)": [50, 0, 5]}
    pd.DataFrame(rows).to_csv(tmp_path / "many.csv", index=False)
    command = "report", "many.csv", "-T300K", "-P1bar", "--summary-only", "--paper", "ch4_co2"
    assert "Warning" not in run(*command, cwd=tmp_path, code=1).stderr
    shares = pd.read_csv(tmp_path / "report" / "summary.csv")["methane_mole_pct"]
    assert shares.tolist() == approx([73.285, 100, float("nan")], abs=2e-3, nan_ok=True)
    page, shown = Page(tmp_path / "report" / "index.html"), tables(tmp_path / "report" / "index.html")[0]
    assert "img" in page.tags and "script" not in page.tags and list(shown.index) == [HOSTILE, "井 7"]
    assert shown.loc["井 7", "phase, Z and density by"] == "GERG-2008"
    assert float(shown.loc["井 7", "density (kg/m³)"]) == approx(0.6443, abs=1e-3)


def test_the_reference_as_the_chosen_model_takes_a_trace_as_its_report_does(tmp_path):
    command = (
        "report",
        "C1=99.95,toluene=0.05",
        "-T300K",
        "-P1bar",
        "--summary-only",
        "--paper=low_temperature",
    )
    run(*command, "--model=GERG-2008", cwd=tmp_path)
    row = pd.read_csv(tmp_path / "report" / "summary.csv").iloc[0]
    assert row["model"] == "GERG-2008" and row["density_kg_m3"] == approx(0.6458, abs=2e-4)


@pytest.mark.parametrize(("count", "named"), [(2, 2), (30, 30), (2000, 30)])
def test_the_plot_has_every_sample_and_room_for_its_names(count, named):
    names = pd.Series([f"$x^$ {LONG} {k}" for k in range(count)], range(5, count + 5))
    points = pd.DataFrame({"value": range(count), "legend": "PR"}, names.index)
    picture = index._plot(names, "Z", points)
    frame = picture.figure.axes[0]
    assert picture.png and frame.lines[0].get_xydata().tolist() == [[k, k] for k in range(count)]
    boxes = [label.get_window_extent() for label in frame.get_yticklabels()]
    assert len(boxes) == named and frame.get_yticklabels()[0].get_text() == "$x^$ The s…workover 0"
    assert all(upper.y0 > lower.y1 and lower.x0 > 0 for upper, lower in zip(boxes, boxes[1:]))
