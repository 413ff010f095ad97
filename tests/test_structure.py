"""Imports run one way, and no package reaches into another's private names."""

import ast
import graphlib
import importlib.util
import re
import subprocess
import sys

from eoslib.paths import PACKAGE
from eoslib.properties import contract

MANUAL = (PACKAGE.parent / "docs" / "extending.md").read_text("utf-8").split("\n## ")[1]
ORDER = ["errors", "paths", *re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\| (`.*?) \|", MANUAL)))]
TREES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def part(module):
    return module.split(".")[1]


def nodes(tree, kind):
    return [node for node in ast.walk(tree) if isinstance(node, kind)]


def imports(name, statements):
    for node in statements:
        if isinstance(node, ast.ImportFrom):
            target = importlib.util.resolve_name(
                "." * node.level + (node.module or ""), name.rpartition(".")[0]
            )
            if target.startswith("eoslib.") and node.module:
                yield target


def when_run(tree):
    """Every node but those that only a type checker reads."""
    unread = [node for node in nodes(tree, ast.If) if ast.unparse(node.test) == "TYPE_CHECKING"]
    return set(ast.walk(tree)) - {inner for node in unread for inner in ast.walk(node)}


def test_imports_run_one_way_in_the_order_that_the_manual_states():
    """Imports inside functions count too. The one exception is that an envelope draws itself."""
    assert {path.stem for path in PACKAGE.iterdir() if path.name[0] != "_"} == set(ORDER)
    modules = {
        name.removesuffix(".__init__"): set(imports(name, when_run(tree))) for name, tree in TREES.items()
    }
    assert list(graphlib.TopologicalSorter(modules).static_order())  # raises on a circle
    pairs = {
        (name, target) for name in modules.keys() - {"eoslib", "eoslib.__main__"} for target in modules[name]
    }
    backwards = {(part(a), part(b)) for a, b in pairs if ORDER.index(part(b)) > ORDER.index(part(a))}
    assert backwards == {("equilibrium", "plots")}


def test_no_text_is_read_or_written_in_the_systems_own_encoding():
    for folder in ("eoslib", "tests", "benchmarks", "data"):
        for path in (PACKAGE.parent / folder).rglob("*.py"):
            for call in nodes(ast.parse(path.read_bytes()), ast.Call):
                if re.fullmatch(r"open|.*\.(read|write)_text", ast.unparse(call.func)):
                    assert re.search(r"utf|encoding|'[rw]b'", ast.unparse(call)), (path, call.lineno)


def test_private_names_stay_in_their_package():
    for name, tree in TREES.items():
        imported = [alias.name for node in nodes(tree, ast.ImportFrom) for alias in node.names]
        assert not [word for word in imported if word[0] == "_" != word[-1]], name
        ours = {
            node.name if isinstance(node, ast.FunctionDef) else node.attr
            for other, source in TREES.items()
            if part(other) == part(name)
            for node in nodes(source, ast.FunctionDef | ast.Attribute)
            if isinstance(node, ast.FunctionDef) or isinstance(node.ctx, ast.Store)
        }
        for node in nodes(tree, ast.Attribute):
            if node.attr[0] == "_" != node.attr[-1] and ast.unparse(node.value) not in ("self", "sys"):
                assert node.attr in ours, f"{name}: {ast.unparse(node)}"


def test_the_solvers_use_only_the_contract():
    offered = {*dir(contract.TwoPhase), *contract.OnePhase.__annotations__}
    for name, tree in TREES.items():
        if part(name) == "equilibrium":
            used = {
                node.attr for node in nodes(tree, ast.Attribute) if ast.unparse(node.value).endswith("model")
            }
            assert used <= offered, name


def test_the_numerical_core_needs_only_numpy():
    code = (
        "import sys, eoslib; eoslib.flash(eoslib.model('GERG-2008', eoslib.Mixture({'C1': 9, 'C3': 91})), 280, 1e6);"
        "assert not {'pandas', 'matplotlib', 'scipy', 'pyaga8'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
