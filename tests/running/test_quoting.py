"""The user's text stays text."""

import csv
import io
import os
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from eoslib.running.quoting import command_line, csv_text

NAMES = ["a;=2+2;", "a\t=2+2\t", "a,=2+2,", "=2+2", " @SUM(1)", 'a;"=2+2";', "a; +2", "a\n=2+2\n", ";;-2;=2"]
TABLE = pd.DataFrame({"first": NAMES, "x;=1+1;": NAMES, "number": 1.5})


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_whatever_the_separator(separator):
    cells = [cell for row in csv.reader(io.StringIO(csv_text(TABLE)), delimiter=separator) for cell in row]
    assert len(cells) > len(NAMES) and not [cell for cell in cells if cell.strip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize("separator", ",;\t")
def test_libreoffice_finds_no_formula(separator, program, tmp_path):
    (tmp_path / "names.csv").write_text(csv_text(TABLE) + "=1+2\n", "utf-8")
    command = [program("soffice"), f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless"]
    options = f"--infilter=CSV:{ord(separator)},34,76,1", "--convert-to", "xlsx"
    subprocess.run([*command, *options, "names.csv"], cwd=tmp_path, check=True, timeout=600)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "names.xlsx").active for cell in row]
    assert [cell.value for cell in cells if cell.data_type == "f"] == ["=1+2"]  # the one that we planted


def test_ordinary_text_and_numbers_are_unchanged():
    table = pd.DataFrame({"C6+": ["well-1; C7+ = 2 %"], "T": [-5.0]})
    assert csv_text(table) == "C6+,T\nwell-1; C7+ = 2 %,-5\n"


@pytest.mark.skipif(os.name != "posix", reason="runs a POSIX shell")
def test_a_posix_shell_reads_a_printed_command_back():
    words = ["my course", "it's", "$HOME", "R&D", ".[dask]", "~", ""]
    printed = subprocess.check_output(command_line("printf", r"%s\n", *words), shell=True, encoding="utf-8")
    assert printed.splitlines() == words


def test_windows_gets_double_quotes_and_only_where_needed(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    printed = command_line("eoslib", "--course", r"C:\курс", "my course\\", "R&D", "it's", ".[dask]", 8000)
    assert printed == r"""eoslib --course C:\курс "my course\\" "R&D" "it's" ".[dask]" 8000"""
