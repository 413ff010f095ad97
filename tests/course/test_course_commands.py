"""What the commands for students and teachers write and print."""

import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from students import new_student  # noqa: F401

from eoslib.cli import commands
from eoslib.course import site
from eoslib.running.writing import Output

LARGEST_FILE = 8 * 1024  # bytes, as after `ulimit -f 8`


@pytest.mark.parametrize("command", [["init", "out"], ["assignments", "out", "--seed=5"]], ids=lambda c: c[0])
def test_a_run_that_is_cut_short_leaves_no_part_of_a_file(command):
    resource = pytest.importorskip("resource")  # Windows has no such limit

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_FILE, LARGEST_FILE))

    cut = subprocess.run([sys.executable, "-Bm", "eoslib", *command], preexec_fn=limit, capture_output=True)
    assert cut.returncode == 1 and b"File too large" in cut.stderr
    assert [path for path in Path("out").rglob("*") if path.is_file()] == []
    assert "untouched" not in CliRunner().invoke(commands, command).output
    notebooks = list(Path("out").rglob("*.ipynb"))
    assert len(notebooks) >= 14 and all(nbformat.read(path, 4).cells for path in notebooks)


def test_init_renews_an_unedited_file_and_names_an_edited_one():
    unedited, edited = "notebooks/01_primer.ipynb", "notebooks/02_camisea.ipynb"
    Output("course", "course.json").add(dict.fromkeys([unedited, edited], b"an earlier release's"))
    Path("course", edited).write_bytes(b"my answers")
    assert f"untouched: {edited}." in CliRunner().invoke(commands, ["init", "course"]).output
    assert Path("course", edited).read_bytes() == b"my answers"
    assert nbformat.read(Path("course", unedited), 4).cells


@pytest.mark.parametrize("command", ["init", "site"])
def test_a_printed_command_is_quoted_for_its_system(command, monkeypatch):
    def printed(system):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", system)
            return CliRunner().invoke(commands, [command, folder]).output.splitlines()[-1]

    folder = "Ann's R&D course"
    monkeypatch.setattr(site, "build", lambda folder, course: "")
    assert shlex.split(printed("linux"))[-1] == folder
    assert printed("win32").endswith(f' "{folder}"')
