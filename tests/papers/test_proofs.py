"""A notebook's plain arithmetic and the library's scorecard are two routes to each number. They must agree."""

import re

import numpy as np
import pytest
from pytest import approx

from benchmarks.interactive import run_method
from eoslib.papers import camisea, ch4_co2, low_temperature
from eoslib.papers.record import Record
from eoslib.papers.reproduction import PAPERS
from eoslib.papers.scoring import findings
from eoslib.running.originals import original


def scored(card, pattern):
    """The matching rows' values: as the scorecard computed them, and without any slip."""
    rows = card.table[card.table["item"].str.contains(pattern)]
    computed = rows["computed"].astype(float)
    without = rows["cause"].str.extract(r"without the slip: ([-\d.e]+)")[0].astype(float).fillna(computed)
    assert len(rows)
    return computed.to_numpy(), without.to_numpy()


def test_camisea(proofs):
    own, card = proofs("camisea"), camisea.scorecard()
    _, slipped, right = own["three"]
    for name in ("PR", "SRK"):
        assert np.array([slipped[name], right[name]]) == approx(
            np.array(scored(card, f"Table 11: {name} ")), 1e-5
        )
        for constant in "ab":
            ours = [own["a_and_b"](*slips).loc[name, constant] for slips in (own["slips"], ())]
            assert ours == approx(np.ravel(scored(card, f"^{name} {constant}")), 2e-4)
    for name in ("ideal", "Z factor", "vdW", "RK"):
        assert slipped[name].to_numpy() == approx(scored(card, f"Table 11: {name} ")[0], 3e-5)
    assert [slipped["SRK"][0.12], right["SRK"][0.12]] == approx([203.8925, 150.483], abs=5e-4)
    conclusion = card.table.set_index("item").loc["Conclusion: closest to the ideal gas"]
    picks = [own["gaps"](table).iloc[:, 0].idxmin() for table in (slipped, right)]
    assert picks == [conclusion["computed"], conclusion["cause"].rpartition(": ")[2]]


def test_what_the_notebook_says_of_part_1s_chart_is_so(proofs):
    own, part1 = proofs("camisea"), run_method("camisea")
    nine = part1["nine"]
    assert (~nine.two_phase).tolist() == own["one_phase"].tolist()
    assert approx(0.915, abs=1e-3) == nine.equations["Z factor (from the chart)"].Z
    assert 1000 * nine.states["molar_volume"] == approx(0.994 * own["v"], 5e-4)
    assert part1["choose"](nine)[1]["Z factor (from the chart)"] == approx(15.1, abs=0.05)
    assert own["error"][own["one_phase"]].mean() == approx(15.0, abs=0.05)


def test_ch4_co2(proofs):
    own, card = proofs("ch4_co2"), ch4_co2.scorecard()
    _, slipped, right = own["three"]
    for name in (
        "vdW",
        "SRK",
    ):  # the library's true residuals have its own constants, and not the rounded ones
        with_slips, without = scored(card, f"Table 2: {name} Δ")
        assert slipped[name].to_numpy() == approx(with_slips, 3e-4)
        assert right[name].to_numpy() == approx(without, 3e-3)
    assert (
        np.isclose(own["table2"](True, True), own["three"][0], rtol=0.007).sum() == 1
    )  # with no other forms
    assert own["Z_by"].mean() == approx(scored(card, "mean Z.*in pressure")[0].item(), abs=1e-4)
    crossings = [own["crossing"](x) for x in (0.32, 0.25, 0, 1)]
    assert crossings == approx(scored(card, "Z returns to 1")[0], 2e-3)
    deviations = [deviation for *_, deviation, _ in own["rows"]]
    assert deviations == approx(scored(card, r"deviation \(%\) at \d+ K(?:$|.*in pressure)")[0], abs=0.1)


def test_low_temperature(proofs):
    own, card = proofs("low_temperature"), low_temperature.scorecard()
    assert own["barsuk"] == approx(low_temperature.barsuk_constants(rounded=False), abs=1e-5)
    for number in (2, 3):
        slipped, right = (own["pressures"](own[f"table{number}"], *slips) for slips in (own["slips"], ()))
        for name in slipped:
            theirs = scored(card, rf"Table {number}, point \d+: {name} P")
            assert np.array([slipped[name], right[name]]) == approx(np.array(theirs), 3e-5)
    assert [float(row[3]) for row in own["rows"]] == approx(scored(card, "gives Table 4's density")[0], 1e-3)
    assert own["found"] == approx(
        np.ravel(scored(card, "Table 4: bubble point")), abs=1.5
    )  # Raoult's law is rough


@pytest.mark.parametrize("paper", PAPERS)
def test_each_slip_can_be_switched_off_and_the_table_follows(paper, proofs):
    def shown(names):
        return [*names["three"][1].to_numpy().ravel(), *names.get("found", [])[:1]]

    start = proofs(paper)
    for switch in start["switches"]:
        assert shown(proofs(paper, [switch])) != approx(shown(start), 1e-5), switch
    mended = proofs(paper, start["switches"])
    _, slipped, right = mended["three"]
    assert len(start["switches"]) >= 3 and slipped.equals(right)
    for names, count in ((start, len(start["slips"])), (mended, 0)):
        assert f", with {count} of " in names["side_by_side"](names["slips"], *names["three"]).columns[1]


def test_camiseas_verdicts_quote_a_column_of_its_table(proofs):
    corrected = proofs("camisea")["distances"]["from GERG-2008 (%), corrected"]
    causes = " ".join(camisea.scorecard().table["cause"])
    assert (
        f"vdW is off by {corrected['vdW']} %" in causes and f"{corrected['SRK']} % once corrected" in causes
    )


@pytest.mark.parametrize("paper", [camisea, ch4_co2, low_temperature])
def test_every_finding_has_its_verdict_in_the_notebook_with_its_rows(paper):
    card = paper.scorecard()
    calls = re.findall(r"record\.verdicts\(card, (.*?)\)", original(f"papers/{card.paper}.ipynb"))
    shown = Record(card.paper).verdicts(card, *re.findall(r'\\"(.*?)\\"', "".join(calls))).data
    assert shown.count("<details>") == len(findings(card.table))
    assert shown.count("<tr><td>") == len(card.table)
