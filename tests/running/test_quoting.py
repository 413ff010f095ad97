"""The user's text stays text."""

import os
import subprocess
import sys

import pytest

from eoslib.running.quoting import command_line


@pytest.mark.skipif(os.name != "posix", reason="runs a POSIX shell")
def test_a_posix_shell_reads_a_printed_command_back():
    words = ["my course", "it's", "$HOME", "R&D", ".[dask]", "~", ""]
    printed = subprocess.check_output(command_line("printf", r"%s\n", *words), shell=True, encoding="utf-8")
    assert printed.splitlines() == words


def test_windows_gets_double_quotes_and_only_where_needed(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    printed = command_line("eoslib", "--course", r"C:\курс", "my course\\", "R&D", "it's", ".[dask]", 8000)
    assert printed == r"""eoslib --course C:\курс "my course\\" "R&D" "it's" ".[dask]" 8000"""
