"""The one writer: whole files, and none of the user's lost."""

import json
import os
import subprocess
import sys

import pytest

from eoslib import InputError
from eoslib.paths import ROOT
from eoslib.running.writing import Output

OLD, NEW = (dict.fromkeys(["a.txt", "deep/b.txt", "z.txt"], content) for content in (b"old\n", b"new\n"))


@pytest.fixture
def output(tmp_path):
    output = Output(tmp_path / "out", "record.json")
    output.write(OLD)
    return output


def files(output):
    found = (path for path in output.folder.rglob("*") if path.is_file() and path.name != "record.json")
    return {path.relative_to(output.folder).as_posix(): path.read_bytes() for path in found}


def in_another_process(output, code):
    start = f"import os; from eoslib.running.writing import Output; o = Output({str(output.folder)!r}, 'record.json')"
    return subprocess.run([sys.executable, "-c", f"{start}\n{code}"], capture_output=True, encoding="utf-8")


def test_our_files_are_replaced_or_deleted_and_the_users_stay(output):
    for name in ("z.txt", "mine.txt"):
        (output.folder / name).write_bytes(b"mine")
    output.write({"a.txt": b"new"}, runtime="7")
    assert files(output) == {"a.txt": b"new", "z.txt": b"mine", "mine.txt": b"mine"}
    output.add({"c.txt": b""})
    assert list(output.record["files"]) == ["a.txt", "c.txt"]
    output.remove()
    assert files(output) == {"z.txt": b"mine", "mine.txt": b"mine"} and not output.record


@pytest.mark.parametrize("name", ["z.txt", "mine.txt", "record.json"])
@pytest.mark.parametrize("content", [b"mine", b"", b"[1]", b'{"format": 2, "files": {}}'])
def test_a_file_of_the_users_stops_everything_and_is_named(name, content, output):
    (output.folder / name).write_bytes(content)
    before, wanted = files(output), NEW | {"mine.txt": b"new"}
    for attempt in (output.check, output.write, output.add):
        with pytest.raises(InputError, match=f"{name}.*another folder"):
            attempt(wanted)
    assert files(output) == before and (output.folder / name).read_bytes() == content


def test_an_offer_passes_over_the_users_files(output):
    (output.folder / "z.txt").write_bytes(b"mine")
    assert output.offer({"a.txt": b"new", "deep/b.txt": b"old\n", "z.txt": b"new"}) == (["a.txt"], ["z.txt"])
    assert files(output) == {"a.txt": b"new", "deep/b.txt": b"old\n", "z.txt": b"mine"}
    assert output.offer(NEW) == (["a.txt", "deep/b.txt"], ["z.txt"])


def test_a_file_that_equals_ours_is_taken_into_the_record(output):
    (output.folder / "record.json").unlink()
    assert output.offer(OLD) == ([], [])
    output.write(NEW)
    assert files(output) == NEW


def test_gits_line_endings_are_no_edit(output):
    (output.folder / "a.txt").write_bytes(b"old\r\n")
    output.write(OLD)
    assert files(output)["a.txt"] == b"old\r\n"
    output.write(NEW)
    assert files(output) == NEW


def test_an_input_is_neither_replaced_nor_deleted(output):
    reading = Output(output.folder, "record.json", [output.folder / "deep" / ".." / "a.txt", "C1=100"])
    with pytest.raises(InputError, match=r"a\.txt"):
        reading.write(NEW)
    reading.write({})
    assert files(output) == {"a.txt": b"old\n"}


@pytest.mark.skipif(os.name != "posix", reason="makes links")
def test_a_link_or_a_folder_is_the_users(output):
    for name, target in (("a.txt", "deep/b.txt"), ("z.txt", "nowhere")):
        (output.folder / name).unlink()
        (output.folder / name).symlink_to(target)
    assert output.offer({"a.txt": b"", "z.txt": b"", "deep": b""}) == ([], ["a.txt", "deep", "z.txt"])


def test_a_record_cannot_reach_outside_its_folder(output, tmp_path):
    (outside := tmp_path / "outside.txt").write_bytes(b"old\n")
    listed = dict.fromkeys(["../outside.txt", str(outside)], output.record["files"]["a.txt"])
    (output.folder / "record.json").write_text(json.dumps({"format": 1, "files": listed}), "utf-8")
    output.write({})
    assert outside.exists()


@pytest.mark.parametrize("step", range(4))
def test_an_interrupt_at_any_step_leaves_the_earlier_files(step, output, monkeypatch):
    done = []

    def replace(source, target, real=os.replace):
        real(source, target)
        done.append(target)
        if len(done) == step + 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        output.write({"a.txt": b"new", "deep/b.txt": b"new", "added.txt": b"new"})
    assert files(output) == OLD and output.unedited().keys() == OLD.keys()


def test_files_that_a_killed_run_moved_are_still_ours(output):
    in_another_process(
        output, f"move = os.replace; os.replace = lambda *paths: (move(*paths), os._exit(9)); o.write({NEW})"
    )
    assert [files(output)[name] for name in OLD] == [b"new\n", b"old\n", b"old\n"]
    output.write(dict.fromkeys(OLD, b"newer"))
    assert [files(output)[name] for name in OLD] == [b"newer"] * 3


@pytest.mark.skipif(os.name != "posix", reason="sets a POSIX limit")
def test_a_file_that_does_not_fit_leaves_no_part_of_itself(output):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    result = in_another_process(output, f"{limit}; o.offer({{'a.txt': b'new', 'big.txt': bytes(9999)}})")
    assert "big.txt (File too large)" in result.stderr and files(output) == OLD


def test_a_clones_figures_are_ours():
    """If this fails, delete figures/ and run `make reproduce`."""
    figures = Output(ROOT / "figures", "figures.json")
    assert figures.unedited().keys() == figures.record["files"].keys()
    assert {path.name for path in figures.folder.iterdir()} == {*figures.unedited(), "figures.json"}
