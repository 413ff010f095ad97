"""The capstone: a student can finish it, and its answers and its claims hold."""

import itertools
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import nbformat
import numpy as np
import pytest
import thermo
from pytest import approx
from scipy.optimize import brentq

import eoslib
from eoslib.course import program
from eoslib.course.checker import keys
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.exercises import check
from eoslib.course.lessons.lesson7 import plant as capstone
from eoslib.course.lessons.lesson7 import solutions
from eoslib.paths import NOTEBOOKS, ROOT
from eoslib.running.execution import execute

PATH = NOTEBOOKS / "07_capstone.ipynb"
BRIEF = {}
exec(next(c.source for c in nbformat.read(PATH, 4).cells if c.cell_type == "code"), {}, BRIEF)
KEYS = {name: key for name, key in vars(capstone).items() if name in keys.KEYS}
PLANT = capstone.brief(**BRIEF)


def printed(cell):
    return "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.get("outputs", []))


def outlet(P, plant=PLANT, cooling=1):
    """The separator's T, beta, x and y, by the worked solutions."""
    T = program.valve_temperature(plant.z, plant.T_in, plant.P_in, P, *plant.constants, plant.cp)
    T = plant.T_in + cooling * (T - plant.T_in)
    return T, *program.pt_flash(plant.z, T, P, *plant.constants)


def dew(moles, P=PLANT.P_pipe):
    return program.dew_temperature(moles / moles.sum(), P, *PLANT.constants)


@cache
def thermo_pr(*names):
    """The thermo package's Peng-Robinson, with our constants and its own heat capacities."""
    gas = eoslib.Mixture(dict.fromkeys(names, 1 / len(names)))
    Tc, Pc, omega, kij = (values.tolist() for values in capstone.constants_of(gas))
    constants, properties = thermo.ChemicalConstantsPackage.from_IDs(list(names))
    settings = {"Tcs": Tc, "Pcs": Pc, "omegas": omega, "kijs": kij}
    vapor, liquid = (
        phase(thermo.PRMIX, settings, HeatCapacityGases=properties.HeatCapacityGases)
        for phase in (thermo.CEOSGas, thermo.CEOSLiquid)
    )
    return thermo.FlashVL(constants, properties, gas=vapor, liquid=liquid)


def test_the_design_is_thermos():
    pr, z = thermo_pr(*PLANT.gas.names[:-1]), PLANT.z[:-1].tolist()
    inlet = pr.flash(T=PLANT.T_in, P=PLANT.P_in, zs=z).H()

    def plant(bar, carry_over=0, cooling=1):
        T = brentq(lambda T: pr.flash(T=T, P=1e5 * bar, zs=z).H() - inlet, 250, 290)
        split = pr.flash(T=PLANT.T_in + cooling * (T - PLANT.T_in), P=1e5 * bar, zs=z)
        liquid = (1 - split.VF) * np.array(split.liquid0.zs)
        moles = split.VF * np.array(split.gas.zs) + carry_over * liquid
        return pr.flash(P=PLANT.P_pipe, VF=1, zs=list(moles / moles.sum())).T, liquid @ pr.constants.MWs

    bar = capstone.separator_pressure(PLANT).right
    dry, kg = plant(bar)
    assert dry == approx(PLANT.T_spec, abs=0.15)  # the constant heat capacities cost about 0.1 K
    assert kg == approx(capstone.separator_liquid(PLANT).right, rel=0.005)
    assert plant(bar, 0.05)[0] - dry == approx(capstone.carry_over_rise(PLANT).right, rel=0.01)
    assert plant(capstone.safe_pressure(PLANT).right, 0.05, 0.9)[0] == approx(PLANT.T_spec, abs=0.15)


def test_the_errors_against_the_measurements_are_thermos():
    pr, (densities, splits) = thermo_pr("methane", "carbon dioxide"), capstone.measurements()
    states = zip(densities.x_CO2_molfrac, densities.T_K, 1e3 * densities.p_kPa)
    errors = [pr.flash(T=T, P=P, zs=[1 - x, x]).rho_mass() for x, T, P in states] / densities.rho_kg_m3 - 1
    assert 100 * abs(errors).mean() == approx(capstone.density_error().right, rel=0.005)
    assert errors.min() > 0 and (densities.U_rho_kg_m3 / densities.rho_kg_m3).max() < 0.01
    errors = []
    for row in splits.itertuples():
        z = (row.x_CO2_molfrac + row.y_CO2_molfrac) / 2
        split = pr.flash(T=row.T_liq_K, P=1e3 * row.p_liq_kPa, zs=[1 - z, z])
        x, y = sorted(phase.zs[0] for phase in split.phases)
        errors.append(y / x * (1 - row.x_CO2_molfrac) / (1 - row.y_CO2_molfrac) - 1)
    assert 100 * np.mean(np.abs(errors)) == approx(capstone.k_value_error().right, rel=0.005)


def test_the_worked_dew_point_is_the_librarys_on_every_input_that_has_one():
    problem = PROBLEMS["dew_temperature"]
    names = {eoslib.component(name).Tc: name for name in ("C1", "C2", "C3", "nC5", "nC10", "N2")}
    for label, (y, P, Tc, *constants) in problem.inputs(np.random.default_rng(3)).items():
        pr = eoslib.model("PR", eoslib.Mixture({names[T]: share for T, share in zip(Tc, y)}))
        if "no dew point" in label:
            assert eoslib.envelope(pr).cricondenbar.P < P
            with pytest.raises(ValueError):
                problem.ours(y, P, Tc, *constants)
        else:
            assert problem.ours(y, P, Tc, *constants) == approx(eoslib.dew_temperature(pr, P).T, abs=0.05)


def test_what_the_text_says_of_the_design(monkeypatch):
    drop = program.pt_flash(PLANT.z, dew(PLANT.z) - 0.01, PLANT.P_pipe, *PLANT.constants)[1]
    assert PLANT.gas.names[drop.argmax()] == "n-hexane"

    def unsplit(T, P):
        return PLANT.z @ PLANT.cp * T + program.enthalpy_departure(PLANT.z, T, P, *PLANT.constants)

    dry = brentq(lambda T: unsplit(T, 40e5) - unsplit(305, 150e5), 240, 300)
    T, _, _, y = outlet(40e5)
    assert T - dry == approx(11, abs=0.5) and dew(y) == approx(T, abs=1e-3)
    T, _, _, y = outlet(80e5)
    assert dew(y) - T == approx(5, abs=0.5)

    T, beta, x, y = outlet(50e5)  # the worked report
    assert round(T) == round(dew(y)) == 267 and dew(y) < T < dew(y, 46e5)
    assert 1000 * (1 - beta) * x @ PLANT.gas.molar_masses == approx(2.2, abs=0.05)
    assert capstone.separator_pressure(PLANT).right == approx(60.7, abs=0.05)
    assert 50 < capstone.safe_pressure(PLANT).right < 51
    assert dew(outlet(50e5, cooling=0.9)[3]) - dew(y) == approx(3.7, abs=0.05)
    assert dew(beta * y + 0.05 * (1 - beta) * x) - dew(y) == approx(2.9, abs=0.05)
    assert round(dew(outlet(50e5, replace(PLANT, T_in=307))[3]) - dew(y)) == 2
    heavier = eoslib.Mixture(dict(zip(PLANT.gas.names, [*0.998 * PLANT.z[:-1], 0.002])))
    _, beta, x, wetter = outlet(50e5, replace(PLANT, gas=heavier))
    assert round(dew(wetter) - dew(y)) == 2 and dew(beta * wetter + 0.05 * (1 - beta) * x) - dew(y) > 20

    before, right = dew(y), program.ln_phi_mixture  # every K 10 % too high
    monkeypatch.setattr(
        solutions, "ln_phi_mixture", lambda w, *rest: right(w, *rest) + np.log(1.1) * (w[0] < 0.6)
    )
    assert round(before - dew(y)) == 4


@pytest.mark.parametrize("exercise", KEYS)
def test_each_numeric_mistake_gets_its_own_hint(exercise):
    state = [PLANT][: KEYS[exercise].__code__.co_argcount]
    for value, hint in KEYS[exercise](*state).mistakes:
        assert hint in check(exercise, value, *state).message


@pytest.mark.parametrize(
    "change, message",
    [
        ({"dew_point_K": 320}, "no valve at all"),
        ({"dew_point_K": 240}, "can reach a dew point of only"),
        ({"composition": "H2=100"}, "needs a natural gas"),
        ({"pipeline_bar": 200}, "pipeline_bar must be"),
    ],
)
def test_a_brief_with_no_answer_is_refused(change, message):
    with pytest.raises(eoslib.InputError, match=message):
        capstone.brief(**BRIEF | change)


def test_the_notebook_is_whole():
    notebook = nbformat.read(PATH, 4)
    nbformat.validate(notebook)
    text = PATH.read_text("utf-8")
    assert not re.search('"stderr"|DIFFERS|Using your|✗ Not yet', text)
    numbers = [int(number) for number in re.findall(r"qquad \((\d+)\)", text)]
    assert numbers == list(range(1, len(numbers) + 1))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert pictures and all(len(picture.metadata["image/png"]["alt"]) > 80 for picture in pictures)


@pytest.mark.full
def test_a_student_finishes_it_on_another_brief_and_keeps_the_program(tmp_path):
    notebook, asked = nbformat.read(PATH, 4), []
    own = [name for name, problem in PROBLEMS.items() if problem.ours.__module__ == solutions.__name__]
    earlier = "\n".join(problem.solution for name, problem in PROBLEMS.items() if name not in own)
    imports = "import numpy as np\nfrom scipy.optimize import brentq\nR = 8.314\n"
    (tmp_path / "my_eos.py").write_text(imports + earlier, "utf-8")
    for cell, after in itertools.pairwise(notebook.cells):
        if call := re.search(r'(?m)^check\("(\w+)".*', cell.source):
            work = PROBLEMS[call[1]].solution if call[1] in PROBLEMS else after.source.split("```")[1][6:]
            cell.source = work + call[0]
            asked.append(call[1])
    assert asked == [*own, *KEYS]
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    other = {"composition": "C1=86,C2=6,C3=4,nC4=2,nC6=1,N2=1", "T_K": 310, "P_bar": 130, "pipeline_bar": 30}
    cells = execute(tmp_path / "lesson.ipynb", other | {"dew_point_K": 285}, tmp_path).cells
    output = "\n".join(map(printed, cells))
    assert output.count("✓ Right") == len(asked) and not re.search("Using ours|DIFFERS|Warning", output)

    Tc, Pc, omega, kij = (values.tolist() for values in PLANT.constants)
    alone = (
        "import sys; sys.modules['eoslib'] = None; from my_eos import *;"
        f"z, cp, *constants = map(np.array, {[PLANT.z.tolist(), PLANT.cp.tolist(), Tc, Pc, omega, kij]});"
        "T = valve_temperature(z, 305, 150e5, 60.74e5, *constants, cp);"
        "print(dew_temperature(pt_flash(z, T, 60.74e5, *constants)[2], 40e5, *constants))"
    )
    assert float(subprocess.check_output([sys.executable, "-c", alone], cwd=tmp_path)) == approx(
        273.15, abs=0.02
    )


def test_the_rubric_has_the_answers():
    listed = re.findall(r"\d+\.\d+", (ROOT / "notebooks" / "capstone_rubric.md").read_text("utf-8"))
    answers = [key(*[PLANT][: key.__code__.co_argcount]).right for key in KEYS.values()]
    assert list(map(float, listed)) == approx(answers, abs=0.005)
