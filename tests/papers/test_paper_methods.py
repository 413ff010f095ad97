"""Each paper's method on other fluids than its own, against independent values."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from CoolProp import PQ_INPUTS, PT_INPUTS, AbstractState
from CoolProp.CoolProp import PropsSI
from pytest import approx
from test_commands import HOSTILE, Page, contents, run

import eoslib
from benchmarks.interactive import PAPER_SLIDERS, paper_explorer, run_method
from eoslib.papers.reproduction import PAPERS
from eoslib.paths import DATA, NOTEBOOKS
from eoslib.running.execution import execute

DISAGREE = "The equations disagree on the phase of"
LPG = {"C3": 60, "nC4": 40}
LNG = {"C1": 91, "C2": 5, "C3": 2, "nC4": 1, "N2": 1}
CONDENSATE = {
    "gas": "C1=80,C2=8,C3=5,C7+=7",
    "assume": {"C7+": "MW 140 SG 0.78"},
    "T": "380 K",
    "P": "60 bar",
}


class Results:
    def __init__(self, folder):
        self.folder, self.text = folder, " ".join(Page(folder / "report.html").text.split())

    def __getitem__(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")


@pytest.fixture
def papermill(tmp_path):
    """The method's cells, as papermill runs them."""

    def results(paper, **parameters):
        execute(f"papers/{paper}.ipynb", parameters | {"out": "out"}, tmp_path, without="not-in-report")
        return Results(tmp_path / "out")

    return results


@pytest.fixture
def method(tmp_path):
    """The same cells with no kernel, which is quicker."""

    def results(paper, **parameters):
        run_method(paper, **parameters, out=str(tmp_path / paper))
        return Results(tmp_path / paper)

    return results


def test_isotherms_of_air(papermill):
    found = papermill("camisea", gas="air", T="25 C", P="30 atm")
    shares = {"Nitrogen": 0.7812, "Oxygen": 0.2096, "Argon": 0.0092}
    kay = [sum(x * PropsSI(key, name) for name, x in shares.items()) for key in ("Tcrit", "pcrit")]
    constants, table = found["constants"].iloc[0], found["isotherms"]
    assert [constants["Tc_K"], constants["Pc_Pa"]] == approx(kay, rel=2e-3)
    assert constants["Z"] == approx(PropsSI("Z", "T", 298.15, "P", 30 * 101325, "Air"), abs=0.005)
    v = table["molar_volume_m3_mol"].to_numpy()
    assert [v.min() / v.max(), v.max()] == approx([0.12 / 0.82, 8.31446 * 298.15 / (30 * 101325)], rel=1e-5)
    true = PropsSI("P", "T", 298.15, "Dmolar", 1 / v, "Air")
    assert table["GERG-2008_P_Pa"].to_numpy() == approx(true, rel=2e-3)
    errors = {
        name: np.abs(table[f"{name}_P_Pa"] / true - 1).mean()
        for name in ("Z factor", "vdW", "RK", "PR", "SRK")
    }
    assert found["answer"]["reference_picks"][0] == min(errors, key=errors.get)
    assert "no change of phase up to 986.92 atm" in found.text and "Camisea" not in found.text


def test_isotherms_need_no_reference(papermill):
    found = papermill("camisea", gas="C1=80,ethylene=20", T="300 K", P="40 bar")
    table = found["isotherms"]
    true = PropsSI(
        "P", "T", 300, "Dmolar", 1 / table["molar_volume_m3_mol"].max(), "Methane[0.8]&Ethylene[0.2]"
    )
    assert table["PR_P_Pa"].min() == approx(true, rel=0.025) and "GERG-2008_P_Pa" not in table
    assert found["answer"]["rule_picks"].notna().all() and found["answer"]["reference_picks"].isna().all()
    assert "cannot say how far any equation is from the real fluid" in found.text


def test_the_charts_reading_follows_the_temperature():
    for T in (250, 400):
        explorer = paper_explorer("paper: isotherms", gas="C1=100", T=f"{T} K", P="30 bar")
        reading = float(explorer.frame.readout["Z factor (from the chart)"])
        assert reading == approx(PropsSI("Z", "T", T, "P", 30e5, "Methane"), abs=0.005)


def test_a_liquid_gets_no_bare_virial_volume(papermill):
    found = papermill("ch4_co2", gas="CO2=100", T="280 K", P="60 bar")
    table = found["calculator"].set_index("equation")
    true = 1 / PropsSI("Dmolar", "T", 280, "P", 60e5, "CO2")
    assert table.loc["GERG-2008", "molar_volume_m3_mol"] == approx(true, rel=2e-3)
    far_off = table[(table["molar_volume_m3_mol"] / true - 1).abs() > 1]
    assert "virial in pressure" in far_off.index and far_off["outside_range"].all()
    assert (
        "* Outside the range of virial in pressure" in found.text and "no composition to sweep" in found.text
    )


def test_the_calculator_on_another_pair_with_measurements(papermill, tmp_path):
    # Calculated values stand for a user's file: they test the plumbing, and are no measurement.
    mixture, P = "Nitrogen[0.7]&CO2[0.3]", np.array([20e5, 80e5, 200e5])
    density = PropsSI("D", "T", 310, "P", P, mixture)
    pd.DataFrame({"T (K)": 310, "P (Pa)": P, "density (kg/m3)": density}).to_csv(
        tmp_path / "own.csv", index=False
    )
    found = papermill("ch4_co2", gas="N2=70,CO2=30", T="310 K", P="80 bar", measured="own.csv", sweep="CO2")
    reference = found["calculator"].set_index("equation").loc["GERG-2008"]
    assert reference["Z"] == approx(PropsSI("Z", "T", 310, "P", 80e5, mixture), rel=1e-3)
    residual = PropsSI("Hmolar", "T", 310, "P", 80e5, mixture) - PropsSI("Hmolar", "T", 310, "P", 1, mixture)
    assert reference["residual_enthalpy_J_mol"] == approx(residual, rel=0.01)
    crossing = found["crossings"].set_index("curve").loc["GERG-2008", "Z_returns_to_1_Pa"]
    assert PropsSI("Z", "T", 310, "P", crossing, mixture) == approx(1, abs=2e-3)
    srk = eoslib.model("SRK", eoslib.Mixture({"N2": 70, "CO2": 30}), kij=0, alpha="Graboski-Daubert")
    error = 100 * np.abs(srk.state(310, P).density / density - 1).mean()
    assert found["deviations"].set_index("equation").loc["SRK", "density_error_pct"] == approx(error)
    nitrogen = found["sweep"].query("composition == '0 % carbon dioxide'")
    true = PropsSI("Z", "T", 310, "P", nitrogen["P_Pa"].to_numpy(), "Nitrogen")
    assert nitrogen["SRK_Z"].to_numpy() == approx(true, rel=0.04)


def test_the_other_components_keep_their_ratios():
    notebook = run_method("ch4_co2", gas="C1=80,C2=15,N2=5", sweep="ethane")
    swept = notebook["with_share"](notebook["case"].gas, notebook["swept"], 0.32)
    assert dict(zip(swept.names, swept.fractions)) == approx(
        {"ethane": 0.32, "methane": 0.64, "nitrogen": 0.04}
    )


def test_the_isobar_of_lpg(papermill):
    found = papermill("low_temperature", gas=LPG, T="290 K", P="5 bar", T_range="250..330 K", model="PR")
    table, kij = found["isobar"], eoslib.model("PR", eoslib.Mixture(LPG)).kij[0][1]
    peer = AbstractState("PR", "Propane&n-Butane")
    peer.set_mole_fractions([0.6, 0.4])
    peer.set_binary_interaction_double(0, 1, "kij", kij)
    ends = [(peer.update(PQ_INPUTS, 5e5, quality), peer.T())[1] for quality in (0, 1)]
    boiling = table[table["phase"] == "two-phase"]["T_K"]
    assert [boiling.min(), boiling.max()] == approx(ends, abs=0.03)
    peer.update(PT_INPUTS, 5e5, 330)
    assert table["density_kg_m3"].iloc[-1] == approx(peer.rhomass(), rel=1e-3)
    polynomials = found["polynomials"]
    for _, rows in polynomials.groupby("property"):
        assert all(np.abs(rows["to_K"] - T).min() < 0.03 for T in ends)
    assert polynomials["worst_error_pct"].max() <= 0.5 and "two-phase" in found.text


def test_a_plus_fraction_gets_the_equations_that_cover_it(papermill):
    found = papermill("low_temperature", **CONDENSATE)
    assert "none: RKB needs A, B, C for" in found.text
    assert "GERG-2008_P_Pa" not in found["table3"] and len(found["polynomials"]) >= 3
    row = found["table3"].iloc[5]
    assert row["T_K"] == 380 and row["two_phase"]


def test_table3_of_methane_agrees_with_its_reference_equation(method):
    table = method("low_temperature", T="200 K", P="30 bar", model="GERG-2008", tolerance=0.1)["table3"]
    true = PropsSI(
        "P", "T", table["T_K"].to_numpy(), "D", PropsSI("D", "T", 200, "P", 30e5, "Methane"), "Methane"
    )
    assert table["GERG-2008_P_Pa"].to_numpy() == approx(true, rel=1e-3)
    assert table["outside_range"].str.contains("BWR").all()


def test_a_model_that_lacks_a_component_says_so(method):
    found = method("low_temperature", gas="C1=80,ethylene=20", T="250 K", P="20 bar", model="GERG-2008")
    assert "There are no polynomials" in found.text and "ethylene" in found.text
    assert found["table3"]["PR_P_Pa"].iloc[5] == approx(20e5)


@pytest.mark.parametrize(
    "paper, parameters, words",
    [
        ("camisea", {"gas": LPG, "T": "290 K", "P": "5 bar"}, "belongs to no real state"),
        ("camisea", {"gas": "CO2=100", "T": "280 K", "P": "60 bar"}, "a change of phase at 41."),
        ("camisea", {"gas": "nC8=100", "T": "300 K", "P": "300 bar"}, "the pressure is too high"),
        ("camisea", {"gas": "H2=100", "T": "300 K", "P": "30 bar"}, "Off the chart"),
        ("camisea", CONDENSATE, "cannot say how far"),
        (
            "ch4_co2",
            {"gas": LPG, "T": "290 K", "P": "5 bar"},
            "The calculator does not apply to 60 % propane",
        ),
        ("ch4_co2", CONDENSATE, "cannot say how far"),
        ("low_temperature", {"gas": "CO2=100", "T": "280 K", "P": "60 bar"}, "The phase changes at 295."),
        ("low_temperature", {"gas": "air", "T": "77 F", "P": "500 psia"}, "lb/ft³"),
    ],
)
def test_awkward_input_gets_what_the_method_can_give(paper, parameters, words, method):
    text = method(paper, **parameters).text
    assert words in text and not {"nan", "NaN", "inf"} & set(text.split())


@pytest.mark.parametrize(
    "paper, parameters, words",
    [
        ("camisea", {"T": 298}, "unit"),
        ("camisea", {"gas": "C1=50,C2=10"}, "sum"),
        ("camisea", {"gas": "C1=90,methan0l=10"}, "methan0l"),
        ("ch4_co2", {"sweep": "N2"}, "must be one of the gas's"),
        ("ch4_co2", {"measured": "absent.csv"}, "absent.csv"),
        ("low_temperature", {"model": "Lee-Kesler"}, "Lee-Kesler"),
        ("low_temperature", {"tolerance": 0}, "tolerance"),
        ("low_temperature", {"T_range": "300 K"}, "range"),
    ],
)
def test_a_bad_parameter_is_named(paper, parameters, words):
    with pytest.raises(eoslib.InputError, match=words):
        run_method(paper, **parameters)


def test_plain_papermill_refuses_a_misspelt_name(tmp_path):
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "papers" / "camisea.ipynb", "run.ipynb"]
    options = {"cwd": tmp_path, "capture_output": True, "encoding": "utf-8", "timeout": 300}
    result = subprocess.run([*command, "-p", "Gas", "air", "-p", "out", "air"], **options)
    assert result.returncode and "InputError" in result.stderr and not (tmp_path / "air").exists()


@pytest.mark.parametrize("paper", PAPERS)
def test_the_command_makes_an_offline_page_with_the_answer_first(paper, tmp_path):
    gas = DATA / "examples" / "gas.csv"
    run("report", gas, "-T", "77 F", "-P", "440 psia", "--paper", paper, cwd=tmp_path)
    page = Page(tmp_path / "report" / "report.html")
    html = (tmp_path / "report" / "report.html").read_text("utf-8")
    assert html.partition("<h2")[2].partition("</h2>")[0].endswith("The answer")
    assert not page.tags & {"script", "pre", "code"} and not any("//" in link[:8] for link in page.links)
    results = page.text.partition("The composition")[0]  # what follows quotes the parameters
    assert "77 °F and 440 psi" in results and " bar" not in results and "Part 2" not in page.text
    assert (tmp_path / "report" / "answer.csv").exists()


@pytest.mark.full
def test_many_samples_give_the_same_reports_on_a_cluster(tmp_path):
    from distributed import LocalCluster

    pd.DataFrame({"sample": ["lean", HOSTILE, "bad"], "C1": [98, 90, 50], "C3": [2, 10, 2]}).to_csv(
        tmp_path / "many.csv", index=False
    )
    command = "report", "many.csv", "-T", "300K", "-P", "30bar", "--paper", "camisea"
    run(*command, "--out", "here", cwd=tmp_path, code=1)
    local = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, dashboard_address=None, **local) as cluster:
        run(*command, "--out", "there", "--scheduler", cluster.scheduler_address, cwd=tmp_path, code=1)
    here, there = (contents(tmp_path / name) for name in ("here", "there"))
    assert all(there[path] == data for path, data in here.items() if path.suffix in (".csv", ".html"))
    summary = pd.read_csv(tmp_path / "here" / "summary.csv")
    assert summary["rule_picks"].notna().tolist() == [True, True, False]
    page = Page(tmp_path / "here" / summary["report"][1])
    assert "script" not in page.tags and HOSTILE in page.text
    assert "2 already up to date" in run(*command, "--out", "here", cwd=tmp_path, code=1).stdout


def test_an_option_that_the_method_would_ignore_is_refused(tmp_path):
    command = "report", "air", "-T", "300K", "-P", "30bar", "--paper", "camisea", "--tolerance", "1"
    assert "It is for --paper low_temperature" in run(*command, cwd=tmp_path, code=1).stderr


FAVOURITE = 'case.model("SRK", gas, kij=kij, other_kij=0, alpha="Graboski-Daubert")'
EQUATION = "case.model(model_name, gas, kij=kij)"


def test_the_cubics_follow_the_notebooks_kay(method):
    edits = {"gas.fractions @ gas.omega": "gas.omega.sum()"}  # the paper's own slip
    before, after = method("camisea")["isotherms"], (found := method("camisea", edits=edits))["isotherms"]
    assert after["vdW_P_Pa"].tolist() == approx(before["vdW_P_Pa"].tolist())
    assert after["PR_P_Pa"][0] / 101325 == approx(193.3, rel=0.015)  # near what the paper printed
    assert found["answer"]["rule_picks"][0] == "SRK" and "rule picks SRK" in found.text


@pytest.mark.parametrize(
    "sliders, edits, gone, there",
    [
        ("paper: isotherms", {'"RK", "PR", "SRK")': '"PR")'}, "SRK", "PR (Kay's rule)"),
        (
            "paper: isotherms",
            {'"Kay")': '"Kay", alpha="Soave")'},
            "PR (Kay's rule)",
            "PR (Kay's rule, Soave alpha)",
        ),
        (
            "paper: isotherms",
            {'eoslib.model("ideal", gas), read_chart(gas, T, P), ': ""},
            "Z factor",
            "RK (Kay's rule)",
        ),
        ("paper: calculator", {FAVOURITE: 'case.model("PR", gas, kij=0.1)'}, "SRK", "PR (kij = 0.1)"),
        ("paper: calculator", {'case.model("vdW"': 'case.model("RK"'}, "vdW", "RK (kij = 0)"),
        ("paper: Table 3", {'["BWR", "RK", "PR", "RKB"]': '["BWRS", "SRK"]'}, "RKB", "BWRS"),
        ("paper: isobar", {EQUATION: 'eoslib.model("SRK", gas)'}, "follow GERG", "SRK"),
    ],
)
def test_every_table_sentence_and_slider_follows_the_notebooks_models(sliders, edits, gone, there, method):
    text = method(PAPER_SLIDERS[sliders][0], edits=edits).text
    assert there in text and gone not in text and "none:" not in text
    frame = paper_explorer(sliders, edits=edits).frame
    assert there in frame.series and gone not in str([*frame.series, frame.readout])


def test_the_isobars_sliders_draw_the_model_that_was_fitted():
    edits = {EQUATION: 'eoslib.model("PR", gas, kij=0)'}
    T, density = paper_explorer(
        "paper: isobar", gas="C1=80,CO2=20", T="250 K", P="50 bar", edits=edits
    ).frame.series["PR (kij = 0)"]
    pr = eoslib.model("PR", eoslib.Mixture("C1=80,CO2=20"), kij=0)
    assert density == approx(eoslib.flash(pr, T, 50e5).density)


def test_sliders_on_a_model_that_lacks_a_component_say_so():
    explorer = paper_explorer("paper: isobar", gas="C1=80,ethylene=20", T="250 K", model="GERG-2008")
    assert not explorer.frame.series and "does not cover ethylene" in explorer.frame.notices[0]
    explorer.controls["y"].sliders["ethylene"].value = 0
    assert "GERG-2008" in explorer.frame.series


def test_two_models_of_one_name_are_told_apart(method):
    edits = {'"RKB"], kij=kij': '"RKB"], kij=0.2'}
    found = method("low_temperature", gas="C1=80,CO2=20", T="300 K", model="PR", edits=edits)
    assert "PR (kij = 0.2)" in found.text and "follow PR (tabulated kij)" in found.text
    assert {"PR (kij = 0.2)", "PR (tabulated kij)"} < set(found["compressor"]["calculated_with"])
    assert "PR_P_Pa" in found["table3"]
    with pytest.raises(eoslib.InputError, match="both labelled PR"):
        run_method("low_temperature", edits={'"BWR", "RK"': '"PR", "RK"'})


def test_the_answer_names_the_equation_that_replaces_srk(method):
    found = method("ch4_co2", edits={FAVOURITE: 'case.model("PR", gas, kij=0)'})
    assert "PR (kij = 0) gives Z" in found.text and "PR_Z" in found["answer"] and "PR_Z" in found["sweep"]


@pytest.mark.parametrize("kij", ['{"C1/CO2": 0.12}', '{("C1", "CO2"): 0.12}', "0.12"])
def test_a_kij_can_be_typed_in_the_methods_cell(kij, method):
    found = method("ch4_co2", edits={"def favourite(": f"kij = {kij}\ndef favourite("})
    assert found["answer"]["SRK_Z"][0] == approx(0.9442, abs=1e-4) and "SRK (kij = 0.12, Gra" in found.text


def test_a_page_links_to_the_files_that_it_wrote(method):
    folder = method("low_temperature").folder
    links = set(Page(folder / "report.html").links)
    assert all(
        name in links and (folder / name).exists()
        for name in ("polynomials.xlsx", "polynomials.csv", "window.csv")
    )


def test_the_calculator_takes_a_kij_and_keeps_zero_for_the_other_pairs(method):
    assert method("ch4_co2", kij={"C1/CO2": 0.12})["answer"]["SRK_Z"][0] == approx(0.9442, abs=1e-4)
    notebook = run_method("ch4_co2", gas="C1=50,CO2=30,N2=20", kij="C1/CO2=0.12")
    srk = notebook["favourite"](notebook["case"].gas)
    assert np.unique(srk.kij).tolist() == [0, 0.12] and "0.12 for carbon dioxide/methane, else 0" in srk.label


@pytest.mark.parametrize(
    "paper, parameters, first, absent",
    [
        ("camisea", {"gas": LPG, "T": "25 C"}, "The method does not apply to 60 % propane + 40", "pick "),
        ("camisea", {"gas": "air", "T": "25 C"}, "For air at 25 °C, the", "range of ideal"),
        ("ch4_co2", {"gas": "propane", "T": "20 C", "P": "8.4 bar"}, f"{DISAGREE} propane", "does not apply"),
        ("ch4_co2", {"gas": "propane", "T": "20 C", "P": "12 bar"}, f"{DISAGREE} propane", "does not apply"),
        (
            "ch4_co2",
            {"gas": "N2=50,H2S=50", "T": "25 C", "P": "50 bar"},
            f"{DISAGREE} 50 % nitrogen + 50 % hydrogen sulfide",
            "Z against GERG",
        ),
        (
            "ch4_co2",
            {"gas": "N2=70,CO2=30", "measured": str(DATA / "examples" / "measured.csv")},
            "Your measurements cannot be of",
            "measurements pick",
        ),
    ],
)
def test_the_answer_names_the_fluid_and_leads_with_what_stands_in_its_way(
    paper, parameters, first, absent, method
):
    text = method(paper, **parameters).text
    assert f"The answer {first}" in text and absent not in text and "gas:" not in text[:200]


@pytest.mark.parametrize("lump, assume", [("C6+", {}), ("C7+", {"C7+": "MW 140 SG 0.78"})])
def test_a_lump_can_be_swept(lump, assume, method):
    found = method("ch4_co2", gas=f"C1=95,{lump}=5", assume=assume, sweep=lump, T="500 K")
    Z = found["sweep"].query("P_Pa == 1e5").set_index("composition")["SRK_Z"]
    assert Z[f"100 % {lump}"] < 0.99 < Z[f"0 % {lump}"]


@pytest.mark.parametrize(
    "parameters",
    [
        {"gas": "decane", "T": "300 K", "P": "1 bar"},
        {"gas": LPG, "T": "290 K", "P": "5 bar", "T_range": "250..330 K"},
    ],
)
def test_a_liquid_or_a_boiling_fluid_is_ranked_on_its_densities(parameters, method):
    found = method("low_temperature", **parameters)
    assert found["answer"]["closest_equation"][0] == "PR" and "Table 3" not in found.text
    assert 1 < found["answer"]["density_error_pct"][0] < 10


def test_a_wet_isobar_is_fitted_through_the_melting_of_its_ice(method):
    found = method("low_temperature", gas="C1=99,water=1", T="270 K", P="3 bar")
    assert "The phase changes at 273.15 K" in found.text and found["answer"]["worst_fit_error_pct"][0] < 0.5


@pytest.mark.parametrize(
    "gas, T, name",
    [
        ("C1=92,C2=5,C3=2,N2=1", "110 K", "GERG-2008"),
        ("ethylene", "250 K", "PR-Peneloux"),
        ("C1=80,C3=20", "200 K", "PR-Peneloux"),
    ],
)
def test_the_polynomials_follow_the_most_accurate_model_unless_one_is_named(method, gas, T, name):
    assert set(method("low_temperature", gas=gas, T=T, P="3 bar")["polynomials"]["fitted_to"]) == {name}


@pytest.mark.parametrize(
    "parameters, remedy",
    [
        ({"gas": "C1=90,methan0l=10"}, "assume = {'methan0l': 'ignore'}"),
        ({"gas": "C1=50,C2=10"}, "normalize = True"),
        ({"gas": "none.csv"}, os.getcwd()),
        ({"T": "25 Z"}, "'25 C'"),
    ],
)
def test_a_wrong_parameter_gives_one_line_with_a_notebooks_remedy(parameters, remedy):
    with pytest.raises(eoslib.InputError) as raised:
        run_method("camisea", **parameters)
    (shown,) = raised.value._render_traceback_()
    assert remedy in shown and "--" not in shown


def test_a_file_option_still_works_with_plain_papermill(tmp_path):
    command = [sys.executable, "-m", "papermill", NOTEBOOKS / "papers" / "camisea.ipynb", "run.ipynb"]
    given = {"gas": DATA / "examples" / "samples.csv", "sample": "lean", "name": "Well 7", "out": "out"}
    subprocess.run(
        command + [word for pair in given.items() for word in ("-p", *pair)], cwd=tmp_path, check=True
    )
    assert Results(tmp_path / "out").text.startswith("Well 7, ")


@pytest.mark.parametrize("T", ["120 K", "121 K"])
def test_a_gas_that_condenses_in_the_range_is_ranked_on_its_liquid_too(T, method):
    answer = method("low_temperature", T=T, P="2 bar", T_range="100..140 K")["answer"]
    assert answer["closest_equation"][0] == "RK" and answer["pressure_error_pct"].isna().all()


@pytest.mark.parametrize(
    "paper, parameters, edits, words",
    [
        (
            "low_temperature",
            {"gas": "H2", "T": "25 K", "P": "5 bar", "model": "PR"},
            {},
            "so it is unchecked",
        ),
        (
            "camisea",
            {"gas": "CO2", "T": "310 K", "P": "100 bar"},
            {},
            "The answer The method hardly applies to carbon dioxide",
        ),
        ("camisea", CONDENSATE, {}, "7 % C7+"),
        ("camisea", {}, {"shares = np.array(": "shares = np.linspace(0.2, 1, 5) #"}, "rule picks"),
        (
            "ch4_co2",
            {},
            {"low, high = case.conditions.P_range": "low, high = 1e5, 3e7"},
            "does not rise through 1 from 1 bar to 300 bar",
        ),
        ("ch4_co2", {"gas": "N2=50,H2S=50", "basis": "mass"}, {}, "Each share is by mole"),
    ],
)
def test_the_words_follow_the_fluid_and_the_edits(paper, parameters, edits, words, method):
    assert words in method(paper, edits=edits, **parameters).text
