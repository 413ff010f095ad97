"""The checker, and the student's saved program."""

import linecache
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import eoslib
from eoslib.course import program
from eoslib.course.checker import catalog, keys, student_file
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.exercises import KEYS, agree, check, require, use
from eoslib.course.lessons.lesson7 import plant

CELLS = count()
RELEASED = Path(__file__).parents[1] / "released" / "fdfdbda"
MISTAKES = [(problem.name, *mistake) for problem in PROBLEMS.values() for mistake in problem.mistakes]


@pytest.fixture(autouse=True)
def new_student(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(student_file, "attempts", {})


def typed(name, source, R=8.314):
    """The function as a notebook would hold it, with the R that lesson 1 quotes."""
    source = f"import numpy as np\nfrom scipy.optimize import brentq\nR = {R}\n{source}\n"
    cell, namespace = f"<cell {next(CELLS)}>", {"__name__": "__main__"}
    linecache.cache[cell] = len(source), None, source.splitlines(keepends=True), cell
    exec(compile(source, cell, "exec"), namespace)
    return namespace[name]


def hidden(name):
    return PROBLEMS[name].draw(np.random.default_rng([2, *name.encode()])).values()


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_solution_passes_and_the_stub_is_untried(name):
    problem = PROBLEMS[name]
    assert check(name, typed(name, problem.solution)).status == "right"
    require(name, typed(name, problem.solution), *hidden(name))
    assert not {repr(inputs) for inputs in hidden(name)} & {repr(inputs) for inputs in problem.cases.values()}
    for body in ('"""Words."""\n    ...', "pass", "raise NotImplementedError"):
        assert check(name, typed(name, f"{problem.solution.splitlines()[0]}\n    {body}")).status == "untried"


@pytest.mark.parametrize(
    "name, old, new, hint", MISTAKES, ids=[f"{row[0]}-{k}" for k, row in enumerate(MISTAKES)]
)
def test_each_usual_mistake_gets_its_own_hint_and_fails_the_hidden_inputs(name, old, new, hint):
    function = typed(name, PROBLEMS[name].solution.replace(old, new))
    feedback = check(name, function)
    assert feedback.status == "mistake" and all(
        text in feedback.message for text in (hint, "yours:", "right:")
    )
    others = {other for *_, other in PROBLEMS[name].mistakes} - {hint}
    assert not [other for other in others if other in feedback.message and other not in hint]
    with pytest.raises(AssertionError):
        require(name, function, *hidden(name))


@pytest.mark.parametrize(
    "body, advice",
    [
        ("print(A)", "returned nothing"),
        ("return A ^ 2", "^ in place of **"),
        ("return Aa", "NameError: name 'Aa' is not defined\n          in the line: return Aa"),
        ("while True:\n        A += 1", "does not end"),
        (
            "return list(np.sort(np.roots([1, B - 1, A - 3 * B**2 - 2 * B, B**3 + B**2 - A * B])))",
            "numpy array",
        ),
        ("return np.array([1j])", "complex"),
        ("return np.sqrt(np.array([-A]))", "nan comes from"),
        ("return '<b>'", "returned a str"),
        ("return np.array([1.0, 2, 3])", "term by term"),
        ("return np.ones(3) * T\nT = 300", "reads T from outside itself"),
        ("from eoslib.course import program\n    return program.z_roots(A, B)", "relies on eoslib"),
        ("return ours(A, B)\nfrom eoslib.course.program import z_roots as ours", "relies on eoslib"),
    ],
)
def test_trouble_becomes_advice(body, advice):
    feedback = check("z_roots", typed("z_roots", f"def z_roots(A, B):\n    {body}"))
    assert feedback.status != "right" and advice in feedback.message and "<b>" not in feedback._repr_html_()


# Written as students write, and not as edits of the worked solutions.
OTHER_STYLES = {
    "z_roots": """
def z_roots(A, B):
    cubic = np.polynomial.Polynomial([B**3 + B**2 - A * B, A - 3 * B**2 - 2 * B, B - 1, 1])
    return np.array(sorted(Z.real for Z in cubic.roots() if np.isreal(Z) and Z.real > B))""",
    "mix_ab": """
def mix_ab(x, a, b, kij):
    total = 0
    for i in range(len(x)):
        for j in range(len(x)):
            total += x[i] * x[j] * (a[i] * a[j]) ** 0.5 * (1 - kij[i][j])
    return [total, sum(x * b)]""",
    "rank_curves": """
def rank_curves(curves, reference):
    pairs = [(mean_error(curves[name], reference), name) for name in curves]
    return [name for error, name in sorted(pairs)]""",
    "newton_z": """
def newton_z(A, B, Z):
    cubic, old = np.poly1d([1, -1, A - B - B * B, -A * B]), np.inf
    while abs(Z - old) > 1e-10:
        old, Z = Z, Z - cubic(Z) / cubic.deriv()(Z)
    return Z""",
    "stable_z": """
def stable_z(A, B):
    roots = z_roots(A, B)
    return roots[np.argmin(ln_phi(roots, A, B))]""",
    "vapor_pressure": """
import math
def vapor_pressure(T, Tc, Pc, omega):
    a, b = pr_ab(T, Tc, Pc, omega)
    ln_P, change = math.log(Pc) + 5.373 * (1 + omega) * (1 - Tc / T), 1
    while abs(change) > 1e-7:
        A, B = a * math.exp(ln_P) / R**2 / T**2, b * math.exp(ln_P) / R / T
        Z = z_roots(A, B)
        change = (ln_phi(min(Z), A, B) - ln_phi(max(Z), A, B)) / (max(Z) - min(Z))
        ln_P += change
    return math.exp(ln_P)""",
    "ln_phi_mixture": """
def ln_phi_mixture(x, T, P, a, b, kij):
    am, bm = mix_ab(x, a, b, kij)
    A, B = am * P / (R * T) ** 2, bm * P / (R * T)
    Z, result = stable_z(A, B), np.zeros(len(x))
    q = -A / (np.sqrt(8) * B) * np.log((Z + 2.41421 * B) / (Z - 0.41421 * B))
    for i in range(len(x)):
        p = 2 * sum(x * np.sqrt(a[i] * a) * (1 - kij[i])) / am
        result[i] = b[i] / bm * (Z - 1) - np.log(Z - B) + q * (p - b[i] / bm)
    return result""",
    "pt_flash": """
def pt_flash(z, T, P, Tc, Pc, omega, kij):
    a, b = pr_ab(T, Tc, Pc, omega)
    ln_K, change = np.log(Pc / P) + 5.373 * (1 + omega) * (1 - Tc / T), 1
    while change > 1e-8:
        V = rachford_rice(z, np.exp(ln_K))
        x = z / (1 - V + V * np.exp(ln_K))
        y = x * np.exp(ln_K)
        liquid, vapour = (ln_phi_mixture(w / sum(w), T, P, a, b, kij) for w in (x, y))
        new = liquid - vapour
        change, ln_K = np.linalg.norm(new - ln_K), new
    if V == 0 or V == 1 or max(abs(ln_K)) < 1e-3:
        am, bm = mix_ab(z, a, b, kij)
        Z = stable_z(am * P / (R * T) ** 2, bm * P / (R * T))
        return int(Z * R * T / P / bm > 3.95), z.copy(), z.copy()
    return V, x, y""",
    "dew_temperature": """
def dew_temperature(y, P, Tc, Pc, omega, kij):
    theta = 5.373 * (1 + omega) * Tc
    T = brentq(lambda T: sum(y * min(P, 2e6) / Pc * np.exp(theta / T - theta / Tc)) - 1, 100, 1000)
    drop = y / Pc * np.exp(theta / T - theta / Tc)
    for step in range(1000):
        a, b = pr_ab(T, Tc, Pc, omega)
        ln_K = ln_phi_mixture(drop / sum(drop), T, P, a, b, kij) - ln_phi_mixture(y, T, P, a, b, kij)
        drop = y * np.exp(-ln_K)
        if np.allclose(ln_K, 0, atol=1e-3):
            break
        if abs(sum(drop) - 1) < 1e-8:
            return T
        T += T**2 * np.log(sum(drop)) * sum(drop) / (drop @ theta)
    raise ValueError("none")""",
    "enthalpy_departure": """
def enthalpy_departure(x, T, P, Tc, Pc, omega, kij):
    def g(T):
        a, b = mix_ab(x, *pr_ab(T, Tc, Pc, omega), kij)
        A, B = a * P / (R * T) ** 2, b * P / (R * T)
        return ln_phi(stable_z(A, B), A, B)
    return -R * T**2 * (g(T + 0.001) - g(T - 0.001)) / 0.002""",
    "valve_temperature": """
def valve_temperature(z, T, P, P_out, Tc, Pc, omega, kij, cp):
    H, cold, warm = stream_enthalpy(z, T, P, Tc, Pc, omega, kij, cp), T - 100, T + 10
    while warm - cold > 0.01:
        T = (cold + warm) / 2
        cold, warm = (cold, T) if stream_enthalpy(z, T, P_out, Tc, Pc, omega, kij, cp) > H else (T, warm)
    return T""",
}


@pytest.mark.parametrize("name", OTHER_STYLES)
def test_right_work_in_another_style_passes(name):
    require(name, typed(name, OTHER_STYLES[name]), *PROBLEMS[name].draw(np.random.default_rng(7)).values())


@pytest.mark.parametrize(
    "name, old, new, advice",
    [
        ("pt_flash", " or max(abs(ln_K)) < 1e-3", "", "trivial solution"),
        ("pt_flash", "V == 0 or V == 1 or ", "", "Return z for both"),
        ("pt_flash", "int(Z * R * T / P / bm > 3.95)", "round(V)", "does not say which"),
        (
            "pt_flash",
            "    if V == 0",
            "    if V in (0, 1):\n        return V, z, z\n    if V == 0",
            "does not say which",
        ),
        ("pt_flash", "liquid - vapour", "vapour - liquid", "upside down"),
        ("pt_flash", "> 3.95", "< 3.95", "wrong way round"),
        ("pt_flash", "while change > 1e-8", "for step in range(7)", "converged"),
        ("pt_flash", "> 1e-8", "> 1e-3", "converged"),
        ("ln_phi_mixture", "    A, B =", "    a, b = am + 0 * a, bm + 0 * b\n    A, B =", "overwrit"),
        (
            "ln_phi_mixture",
            "am, bm = mix_ab(x, a, b, kij)",
            "am, bm = a, b = mix_ab(x, a, b, kij)",
            "overwrit",
        ),
        (
            "stable_z",
            "np.argmin(ln_phi(roots, A, B))",
            "[np.argmin(ln_phi(roots, A, B))]",
            "one number, not an array",
        ),
        ("vapor_pressure", "import math", "import math\nR = 83.14", "Your R is 83.14"),
        ("vapor_pressure", "    a, b =", "    R = 83.14\n    a, b =", "Your R is 83.14"),
        ("vapor_pressure", "ln_P += change", "ln_P -= change", "step's sign"),
        ("vapor_pressure", "abs(change)", "change", "abs(step)"),
        ("rank_curves", "curves[name], reference", "reference, curves[name]", "values first"),
        (
            "mix_ab",
            "sum(x * b)]",
            "sum(x * b) + 0 * gas.molar_mass]\nimport eoslib\ngas = eoslib.Mixture({'C1': 1})",
            "through gas",
        ),
    ],
)
def test_a_usual_mistake_is_named_in_any_style(name, old, new, advice):
    feedback = check(name, typed(name, OTHER_STYLES[name].replace(old, new)))
    assert feedback.status != "right" and advice in feedback.message


@pytest.mark.parametrize(
    "name, old, new, advice",
    [
        ("pt_flash", " and abs(x - y).max() > 1e-4", "", "trivial solution"),
        ("pt_flash", "abs(K / old_K - 1).max() < 1e-8", "_ == 6", "converged"),
        ("pt_flash", "range(5000)", "range(100)", "gave up too soon"),
        ("pt_flash", "Pc / P *", "P / Pc *", "Wilson's K"),
        ("vapor_pressure", "np.exp(step)", "np.exp(-step)", "step's sign"),
        ("vapor_pressure", "abs(step)", "step", "abs(step)"),
        ("dew_temperature", "min(P, 20e5)", "P", "at 20 bar"),
        ("dew_temperature", "1e-9", "1e-4", "raise a ValueError"),
        ("dew_temperature", "1 / T - gap", "1 / T + gap", "T must then rise"),
        ("dew_temperature", "K = np.exp(ln", "K = 1 / np.exp(ln", "the drop's φ over the gas's"),
    ],
)
def test_a_fault_in_a_loop_is_named_and_earns_no_marks(name, old, new, advice):
    function = typed(name, PROBLEMS[name].solution.replace(old, new))
    assert advice in check(name, function).message
    with pytest.raises(AssertionError):
        require(name, function)


def test_no_two_exercises_share_a_name():
    names = [name for each in keys._MODULES for name in vars(each) if name in KEYS]
    names += [
        p.name for each in catalog._MODULES for p in vars(each).values() if isinstance(p, catalog.Problem)
    ]
    assert len(set(names)) == len(names)


def test_the_first_failing_input_is_shown():
    source = PROBLEMS["z_roots"].solution.replace("real > B", "real > -9")
    assert (
        "Input 4 of 6 (three real roots, two of them below B)"
        in check("z_roots", typed("z_roots", source)).message
    )
    assert "first line" in check("z_roots", lambda A: A).message and "with def" in check("z_roots", 3).message
    changing = "def mix_ab(x, a, b, kij):\n    x *= 2\n    return 1, 1"
    assert "changes an array" in check("mix_ab", typed("mix_ab", changing)).message


def test_another_right_method_passes_and_is_kept_with_its_helpers(capsys):
    source = """
import math
LIMITS = np.array([0.0, 1.0])
def balance(beta, z, K):
    return math.fsum(z * (K - 1) / (1 + beta * (K - 1)))
def rachford_rice(z, K):
    low, high = LIMITS
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if balance(middle, z, K) > 0 else (low, middle)
    return middle"""
    student_file.FILE.write_text("# my own note\n", "utf-8")
    for _ in range(2):
        assert "It is saved" in check("rachford_rice", typed("rachford_rice", source)).message
    text = student_file.FILE.read_text("utf-8")
    assert text.startswith("# my own note") and text.count("def rachford_rice") == 1
    student_file.attempts.clear()  # a later lesson
    assert "balance" in use("rachford_rice").__code__.co_names
    assert capsys.readouterr().out == "Using your rachford_rice.\n"


def test_helpers_of_the_same_name_do_not_clash():
    gaps = "def f(x):\n    return -x\n"
    gaps += "def identity_gaps(T, S, U, H, G, A):\n    return A + f(U - T * S), G + f(H - T * S)"
    error = "def f(x):\n    return abs(x)\n"
    error += "def mean_error(values, reference):\n    return 100 * f(values / reference - 1).mean()"
    live = typed("identity_gaps", gaps)
    check("identity_gaps", live), check("mean_error", typed("mean_error", error))
    live.__globals__["f"] = None  # as a later cell might
    for _ in ("this lesson", "a later one"):
        first, second = use("identity_gaps", "mean_error")
        assert first(1, 1, 5, 7, 2, 3) == (-1, -4) and second(np.array([1.0]), np.array([2.0])) == 50
        assert first is not program.identity_gaps and second is not program.mean_error
        student_file.attempts.clear()


def test_ours_stands_in_and_says_so(capsys):
    check("z_roots", typed("z_roots", "def z_roots(A, B):\n    return A"))
    check("stable_z", typed("stable_z", PROBLEMS["stable_z"].solution))
    assert use("stable_z")(0.5, 0.01) == program.stable_z(0.5, 0.01)
    lines = "Using your stable_z.", "z_roots: not right yet.", "ln_phi: not written yet."
    assert all(line in output for output in [capsys.readouterr().out] for line in lines)


def test_a_broken_file_is_left_as_it_is():
    student_file.FILE.write_text("def half(", "utf-8")
    feedback = check("mix_ab", typed("mix_ab", PROBLEMS["mix_ab"].solution))
    assert feedback.status == "right" and "could not be saved" in feedback.message
    assert student_file.FILE.read_text("utf-8") == "def half(" and use("pr_ab") is program.pr_ab


def test_the_worked_flash_is_the_librarys(rich_gas):
    pr, rng = eoslib.model("PR", rich_gas), np.random.default_rng(1)
    for T, P in zip(rng.uniform(150, 330, 40), rng.uniform(2e5, 130e5, 40)):
        beta, x, y = program.pt_flash(
            rich_gas.fractions, T, P, rich_gas.Tc, rich_gas.Pc, rich_gas.omega, pr.kij
        )
        f = eoslib.flash(pr, T, P)
        assert np.array([x, y]) == approx(np.array([f.x, f.y]), abs=1e-3)
        assert beta == approx(f.vapor_fraction, abs=2e-3) or f.phase == "dense"


@pytest.mark.parametrize("exercise", [name for name, key in KEYS.items() if key.__module__ != plant.__name__])
def test_each_numeric_mistake_gets_its_own_hint(exercise):
    state = (
        (eoslib.Mixture({"C1": 0.5, "CO2": 0.5}), 310, 50e5) if KEYS[exercise].__code__.co_argcount else ()
    )
    for value, hint in KEYS[exercise](*state).mistakes:
        assert hint in check(exercise, value, *state).message
    assert [check(exercise, odd, *state).status for odd in (None, "12", np.nan, [1, 2])] == [
        "untried",
        *["wrong"] * 3,
    ]


def test_numbers_are_judged_on_the_change():
    assert [check("valve_outlet", T).status for T in (287.3, 288.5, 300)] == ["right", "close", "wrong"]


def test_agree_can_disagree(capsys):
    agree("Z", 0.9, 0.91)
    assert "DIFFERS" in capsys.readouterr().out


def test_a_program_saved_by_release_fdfdbda_passes_and_is_used(capsys):
    saved = (RELEASED / "my_eos.py.txt").read_bytes()
    student_file.FILE.write_bytes(saved)
    handed_out = eval(
        (RELEASED / "hidden_inputs.txt").read_text("utf-8"), {"np": np}
    )  # as its assignments have them
    functions = use(*handed_out)
    assert len(functions) == 20 and capsys.readouterr().out == f"Using your {', '.join(handed_out)}.\n"
    for (name, inputs), function in zip(handed_out.items(), functions):
        assert function.__code__.co_filename == "my_eos.py"
        require(name, function, *inputs)
    last = list(PROBLEMS)[-1]
    assert "It is saved" in check(last, typed(last, PROBLEMS[last].solution, eoslib.R)).message
    assert student_file.FILE.read_bytes().startswith(saved)


@pytest.mark.parametrize(
    "before, parameters",
    [
        ("OMEGA_A = 0.45724", "Oa=OMEGA_A"),
        ("HALF = 0.22862", "*, Oa: float = 2 * HALF"),
        ("OMEGA_A = 0.45724\ndef constant(value=OMEGA_A):\n    return value", "Oa=constant()"),
    ],
)
@pytest.mark.parametrize("saved_before", ["", PROBLEMS["pr_ab"].solution])
def test_a_default_value_is_saved_with_its_function(before, parameters, saved_before, tmp_path):
    student_file.FILE.write_text(saved_before, "utf-8")
    code = PROBLEMS["pr_ab"].solution.replace("0.45724", "Oa").replace("omega):", f"omega, {parameters}):")
    (cell := tmp_path / "cell.py").write_text(f"{before}\n{code}", "utf-8")
    exec(compile(cell.read_text("utf-8"), cell, "exec"), namespace := {"np": np, "R": 8.314})
    assert check("pr_ab", namespace["pr_ab"]).is_saved
    assert "Oa" in student_file.read() and student_file.passing(student_file.read(), "pr_ab")


def test_a_gas_constant_in_other_units_spoils_no_saved_function(tmp_path):
    student_file.FILE.write_text(f"import numpy as np\nR = 8.314\n{PROBLEMS['pr_ab'].solution}", "utf-8")
    (cell := tmp_path / "cell.py").write_text(
        PROBLEMS["z_roots"].solution.replace("1e-10", "1e-12 * R"), "utf-8"
    )
    exec(compile(cell.read_text("utf-8"), cell, "exec"), namespace := {"np": np, "R": 83.14})
    assert check("z_roots", namespace["z_roots"]).is_saved
    assert all(student_file.passing(student_file.read(), name) for name in ("pr_ab", "z_roots"))
