"""The manual's examples run, and its lists and tables agree with the code."""

import doctest
import os
import re
import shlex
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml

import eoslib
from benchmarks import accuracy
from eoslib.course.notebooks import copy_course
from eoslib.paths import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [
        ROOT / "README.md",
        ROOT / "data" / "README.md",
        ROOT / "figures" / "README.md",
        *sorted(ROOT.glob("docs/*.md")),
    ]
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", re.sub("(?s)````.*?````", "", PAGES[page]), re.DOTALL)


# The manual's commands run notebooks that other tests have run already.
EXAMPLES = [
    pytest.param(page, marks=[pytest.mark.full] if page != "README.md" and blocks(page, "console") else [])
    for page, text in PAGES.items()
    if re.search("```(py|console)", text)
]


@pytest.mark.parametrize("page", EXAMPLES)
def test_examples_run(page, tmp_path, monkeypatch):
    copy_course(tmp_path)
    monkeypatch.chdir(tmp_path)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page, page, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0
    for code in blocks(page, "python"):
        exec(code, {})
    for line in filter(None, map(str.strip, "".join(blocks(page, "console")).splitlines())):
        result = subprocess.run(
            [sys.executable, "-m", *shlex.split(line.removeprefix("$ "))],
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        assert result.returncode == 0 and "unknown parameter" not in result.stderr, result.stderr


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for link in re.findall(r"\]\(([^)#]+)", text):
            assert link.startswith("https://") or os.path.exists((ROOT / page).parent / link), (page, link)


def test_the_manual_lists_everything():
    assert [name for name in eoslib.__all__ if f"`{name}" not in PAGES["docs/library.md"]] == []


def test_the_manuals_table_of_errors_is_current():
    assert accuracy.table() in PAGES["docs/models.md"]


def test_the_environments_are_in_step():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = {entry.replace("_", "-") for entry in (*conda, *pip["pip"])}
    assert listed == {*project["dependencies"], "python=3.12", "nbval>=0.11", "pytest>=8.3", "pip", "-e ."}
    pinned = {
        line.split("==")[0].lower().replace("_", "-")
        for line in (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    }
    for requirement in sum(project["optional-dependencies"].values(), project["dependencies"]):
        assert requirement.split(">=")[0] in pinned
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == eoslib.__version__


def test_what_is_imported_is_declared_and_nothing_else():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    sources = "\n".join(path.read_text("utf-8") for path in (ROOT / "eoslib").rglob("*.py"))
    imported = set(re.findall(r"(?m)^ *(?:import (\w+)|from (\w+)[\w.]* import)", sources))
    modules = {first or second for first, second in imported} - sys.stdlib_module_names
    modules -= {"eoslib", "pyodide"}  # the site brings its own
    used = {packages_distributions()[name][0].lower().replace("_", "-") for name in modules}
    run_only, optional = {"ipykernel", "jupyterlab"}, {"distributed", "nbgrader"}
    assert {entry.split(">=")[0] for entry in project["dependencies"]} == (used | run_only) - optional


def test_no_link_is_dead_in_a_copy_of_the_course(tmp_path):
    copy_course(tmp_path)
    for path in (*tmp_path.rglob("*.md"), *tmp_path.rglob("*.ipynb")):
        for link in re.findall(r"\]\(([\w./]+\.\w+)[)#]", path.read_text("utf-8")):
            assert (path.parent / link).exists(), (path, link)
