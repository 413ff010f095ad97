"""Mechanical slips in the worked solutions, and ordinary inputs that show which of them matter.

The inputs here share nothing with the checker's own. To try every mutant on many seeds, which takes some minutes:

    python tests/course/mutants.py SEEDS [FUNCTION ...]
"""

import ast
import copy
import sys
from functools import cache

import numpy as np

import eoslib
from eoslib import R
from eoslib.course import program
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.checker.judging import run, same, trials

OPERATORS = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.Gt, ast.LtE],
    ast.Gt: [ast.Lt, ast.GtE],
    ast.LtE: [ast.GtE, ast.Lt],
    ast.GtE: [ast.LtE, ast.Gt],
}
WORDS = {
    "min": "max",
    "max": "min",
    "sum": "mean",
    "mean": "max",
    "real": "imag",
    "log": "log10",
    "exp": "exp2",
}
CUTS = 1, 2, 3, 5, 7, 10, 20, 50, 100, 200, 500


def changed(node, **fields):
    new = copy.copy(node)
    vars(new).update(fields)
    return new


def other_numbers(value):
    if isinstance(value, int):
        return [value + 1, value - 1, -value, 2 * value, 1.01 * value or 0.01]
    if 0 < value < 1e-3:  # a tolerance
        return [0, *(value * 10**power for power in (2, 4, 6, 8))]
    return [value + 1, -value, *(factor * value for factor in (0, 0.1, 0.99, 1.01, 1.1, 10))]


def slips(node, names):
    """What might be typed in place of one node."""
    match node:
        case ast.operator() | ast.boolop() | ast.cmpop():
            yield from (other() for other in OPERATORS.get(type(node), []))
        case ast.Constant(value=int() | float() as value):
            yield from (ast.Constant(other) for other in other_numbers(value))
        case ast.BinOp(left=left, right=right):
            yield from (left, right, changed(node, left=right, right=left))
        case ast.BoolOp(values=values):
            yield from values
        case ast.Compare(left=left, ops=[first, second], comparators=[middle, right]):
            yield from (ast.Compare(left, [first], [middle]), ast.Compare(middle, [second], [right]))
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Call(args=[only]):
            yield only
        case ast.Call(args=args):
            for k in range(len(args) - 1):
                yield changed(node, args=[*args[:k], args[k + 1], args[k], *args[k + 2 :]])
        case ast.Attribute(attr=word) if word in WORDS:
            yield changed(node, attr=WORDS[word])
        case ast.Name(id=word, ctx=ast.Load()):
            twins = [name for name in names if name != word and name[0].lower() == word[0].lower()]
            others = (
                [WORDS[word]]
                if word in WORDS
                else twins + list({"x": "yz", "y": "xz", "z": "xy"}.get(word, ""))
            )
            yield from (changed(node, id=other) for other in others if word in names or word in WORDS)
        case ast.Assign(value=value):
            yield changed(node, value=ast.UnaryOp(ast.USub(), value))
    if isinstance(node, ast.stmt):
        yield ast.Pass()


def rewritten(node, names):
    """Copies of a tree, each with one slip somewhere below its top."""
    for field, value in ast.iter_fields(node):
        for k, child in enumerate(value if isinstance(value, list) else [value]):
            if isinstance(child, ast.AST):
                for new in (*slips(child, names), *rewritten(child, names)):
                    yield changed(
                        node,
                        **{field: [*value[:k], new, *value[k + 1 :]] if isinstance(value, list) else new},
                    )


def cut_short(tree):
    """The loop with fewer steps, after which it either gives up or goes on with what it has."""
    for k, loop in enumerate(tree.body):
        if isinstance(loop, ast.For):
            success = [statement for statement in loop.body[-1].body if not isinstance(statement, ast.Break)]
            for steps in CUTS:
                for orelse in (loop.orelse, success):
                    short = changed(loop, iter=ast.parse(f"range({steps})", mode="eval").body, orelse=orelse)
                    yield changed(tree, body=[*tree.body[:k], short, *tree.body[k + 1 :]])


def mutants(name):
    """The source of each."""
    tree = ast.parse(PROBLEMS[name].solution).body[0]
    names = sorted(PROBLEMS[name].ours.__code__.co_varnames + PROBLEMS[name].ours.__code__.co_cellvars)
    sources = dict.fromkeys(ast.unparse(new) for new in (*rewritten(tree, names), *cut_short(tree)))
    return [source for source in sources if source != ast.unparse(tree)]


def compiled(name, source):
    namespace = {"np": np, "R": R, "brentq": program.brentq, "__name__": "__main__"}
    namespace |= {other: problem.ours for other, problem in PROBLEMS.items()}
    exec(source, namespace)
    return namespace[name]


FLUIDS = ["H2", "N2", "C1", "C2", "CO2", "H2S", "C3", "iC4", "nC4", "nC5", "nC6", "nC8", "nC10"]


def between(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def fluid(rng, coldest=0.45, hottest=2.5):
    one = eoslib.component(str(rng.choice(FLUIDS)))
    return one.Tc * between(rng, coldest, hottest), one.Tc, one.Pc, one.omega


def cubic(rng):
    T, Tc, Pc, omega = fluid(rng)
    (a, b), P = program.pr_ab(T, Tc, Pc, omega), Pc * between(rng, 0.005, 10)
    return a * P / (R * T) ** 2, b * P / (R * T)


def mixture(rng):
    names = rng.choice(FLUIDS[1:-2], rng.integers(2, 6), replace=False)
    gas = eoslib.Mixture(dict(zip(map(str, names), rng.dirichlet(np.ones(len(names))))))
    state = rng.uniform(200, 450), between(rng, 1e5, 200e5)
    return gas.fractions, *state, gas.Tc, gas.Pc, gas.omega, eoslib.model("PR", gas).kij


def phase(rng):
    x, T, P, Tc, Pc, omega, kij = mixture(rng)
    return x, T, P, *program.pr_ab(T, Tc, Pc, omega), kij


def isotherm(rng):
    T, *constants = fluid(rng)
    a, b = program.pr_ab(T, *constants)
    d1, d2 = [(0, 0), (1, 0), (1 + 2**0.5, 1 - 2**0.5)][rng.integers(3)]
    return b * between(rng, 1.2, 100, 4), R * T, a, b, d1, d2


def curves(rng):
    reference = between(rng, 1, 100, 5) * rng.choice([1, 1, -1], 5)
    return {name: reference * between(rng, 0.6, 1.5, 5) for name in "abcd"}, reference


def srk_roots(A, B):
    roots = np.roots([1, -1, A - B - B**2, -A * B])
    return roots[(roots.imag == 0) & (roots.real > B)].real


def newton(rng):
    """From Z = 1, or from Z = B if there is a liquid root."""
    A, B = cubic(rng)
    return A, B, rng.choice([B, 1.0]) if srk_roots(A, B).min() < 1 / 3 else 1.0


def natural_gas(rng):
    amounts = np.array([85, 7, 3, 1.5, 0.7, 0.3, 1, 2]) * between(rng, 0.3, 2, 8)
    gas = eoslib.Mixture(
        dict(zip(["C1", "C2", "C3", "nC4", "nC5", "nC6", "N2", "CO2"], amounts)), normalize=True
    )
    state = rng.uniform(260, 340), between(rng, 5e5, 200e5)
    return gas.fractions, *state, gas.Tc, gas.Pc, gas.omega, eoslib.model("PR", gas).kij


def flash(rng):
    """Half are natural gases round the top of their envelope, where the loop is slowest."""
    z, _, _, *constants = natural_gas(rng)
    return (
        mixture(rng)
        if rng.random() < 0.5
        else (z, rng.uniform(200, 300), rng.uniform(40e5, 130e5), *constants)
    )


def valve(rng):
    z, T, P, *constants = natural_gas(rng) if rng.random() < 0.7 else mixture(rng)
    return z, T, P, P * rng.uniform(0.15, 1), *constants, rng.uniform(30, 60, len(z))


def departures(rng):
    (T, Tc, Pc, omega), P = fluid(rng), between(rng, 1e5, 300e5)
    (a, b), (warmer, _) = program.pr_ab(T, Tc, Pc, omega), program.pr_ab(T + 0.01, Tc, Pc, omega)
    return T, P, rng.choice(srk_roots(a * P / (R * T) ** 2, b * P / (R * T))), a, (warmer - a) / 0.01, b


def root(rng):
    A, B = cubic(rng)
    return rng.choice(program.z_roots(A, B)), A, B


def density(rng):
    T, *constants = fluid(rng)
    a, b = program.pr_ab(T, *constants)
    return T, rng.uniform(0, 0.8) / b, a, b


ORDINARY = {
    "pr_ab": fluid,
    "z_roots": cubic,
    "mix_ab": lambda rng: (lambda x, T, P, *rest: (x, *rest))(*phase(rng)),
    "pseudo_critical": lambda rng: (lambda x, T, P, *rest: (x, *rest[:3]))(*mixture(rng)),
    "isotherm": isotherm,
    "mean_error": lambda rng: (lambda values, reference: (values["a"], reference))(*curves(rng)),
    "rank_curves": curves,
    "newton_z": newton,
    "srk_departures": departures,
    "identity_gaps": lambda rng: (rng.uniform(100, 500), rng.normal(0, 10), *rng.normal(0, 2000, 4)),
    "ln_phi": root,
    "stable_z": cubic,
    "vapor_pressure": lambda rng: fluid(rng, 0.45, 0.98),
    "scaled_fit": lambda rng: (rng.uniform(100, 400, 8), between(rng, 1, 500, 8), int(rng.integers(1, 5))),
    "ln_phi_mixture": phase,
    "rachford_rice": lambda rng: (rng.dirichlet(np.ones(4)), between(rng, 0.01, 50, 4)),
    "pt_flash": flash,
    "vdw_helmholtz": density,
    "translated_helmholtz": lambda rng: (*(state := density(rng)), state[3] * rng.uniform(-0.15, 0.1)),
    "hard_sphere_helmholtz": density,
    "dew_temperature": lambda rng: (lambda y, T, *rest: (y, *rest))(*natural_gas(rng)),
    "enthalpy_departure": mixture,
    "stream_enthalpy": lambda rng: (*natural_gas(rng), rng.uniform(30, 120, 8)),
    "valve_temperature": valve,
}


@cache
def ordinary(name, count):
    """Inputs, with the worked solution's results. Those on which it gives up are left out."""
    rng = np.random.default_rng(16)
    inputs = [ORDINARY[name](rng) for _ in range(count)]
    results = [(arguments, run(PROBLEMS[name].ours, arguments)) for arguments in inputs]
    return [(arguments, result) for arguments, result in results if not isinstance(result, BaseException)]


def passes(name, function, inputs):
    problem = PROBLEMS[name]
    return all(
        same(trial.got, trial.wanted, problem) for trial in trials(problem, function, dict(enumerate(inputs)))
    )


def escapes(name, sources, seeds, count):
    """Each mutant that is wrong on an ordinary input, but passes one of the checker's sets when that stands alone."""
    problem = PROBLEMS[name]
    sets = {
        "lesson": problem.cases.values(),
        "hidden": problem.draw(np.random.default_rng([2, *name.encode()])).values(),
    }
    sets |= {f"seed {seed}": problem.draw(np.random.default_rng(seed)).values() for seed in seeds}
    original = ast.unparse(ast.parse(problem.solution)).splitlines()
    for source in sources:
        function = compiled(name, source)
        fooled = (label for label, inputs in sets.items() if passes(name, function, inputs))
        if first := next(fooled, None):
            wrong = (
                arguments
                for arguments, result in ordinary(name, count)
                if not same(run(function, copy.deepcopy(arguments)), result, problem)
            )
            if example := next(wrong, None):
                lines = source.splitlines()
                change = [line.strip() for line in lines + original if (line in lines) != (line in original)]
                yield f"{name}: {change} passes {[first, *fooled]}, but is wrong on {example}"


if __name__ == "__main__":
    for name in sys.argv[2:] or PROBLEMS:
        found = list(escapes(name, mutants(name), range(int(sys.argv[1])), 1000))
        print(*found, f"{name}: {len(found)} of {len(mutants(name))} mutants escape", sep="\n", flush=True)
