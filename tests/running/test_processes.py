"""The processes that a report starts: its kernel, and the one that works beside it."""

import os
from functools import partial

import nbformat
import psutil
import pytest

import eoslib
from eoslib.equilibrium.envelope import envelopes_of
from eoslib.running import elsewhere
from eoslib.running.elsewhere import start_elsewhere
from eoslib.running.execution import NotebookError, execute


def test_work_is_done_in_another_process():
    assert start_elsewhere(os.getpid)() != os.getpid()


@pytest.mark.parametrize("worker", ["raise SystemExit(1)", "print('a banner from sitecustomize')"])
def test_work_is_done_here_if_the_other_process_fails(worker, monkeypatch):
    monkeypatch.setattr(elsewhere, "WORKER", worker)
    assert start_elsewhere(os.getpid)() == os.getpid()


def test_work_is_done_here_if_no_process_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "no-python"))
    assert start_elsewhere(os.getpid)() == os.getpid()


def test_an_error_in_the_work_reaches_the_caller():
    with pytest.raises(eoslib.InputError, match="Unknown component"):
        start_elsewhere(partial(eoslib.component, "phlogiston"))()


def test_envelopes_come_back_as_they_are_traced_here(rich_gas):
    models = [eoslib.model(name, rich_gas) for name in ("PR", "BWRS", "GERG-2008", "ideal")]
    found = start_elsewhere(partial(envelopes_of, models))()
    assert found.pop("ideal") is None
    for model, sent in zip(models, found.values()):
        assert pytest.approx(eoslib.envelope(model).T, rel=1e-9) == sent.T


@pytest.mark.parametrize("ending", ["", "1 / 0", "os._exit(1)"])
def test_no_kernel_outlives_its_notebook(ending, tmp_path):
    source = f"import os, pathlib; pathlib.Path('pid').write_bytes(b'%d' % os.getpid())\n{ending}"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python", "language": "python"}
    nbformat.write(notebook, tmp_path / "short.ipynb")
    if ending:
        with pytest.raises(NotebookError, match=r"short\.ipynb"):
            execute(tmp_path / "short.ipynb", {}, tmp_path)
    else:
        execute(tmp_path / "short.ipynb", {}, tmp_path)
    assert not psutil.pid_exists(int((tmp_path / "pid").read_bytes()))
