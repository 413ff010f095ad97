"""The one writer: each file appears whole or not at all, and the user's own work is never lost."""

import hashlib
import json
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import filterfalse
from pathlib import Path
from typing import Any

from ..errors import InputError

FORMAT = 1  # of a record
STAGING = ".writing-"  # the start of the name of a folder in which files wait


class Output:
    """A folder that a command writes in, with the record that tells our files from the user's.

    A file is ours while it has the SHA-256 that the record gives. Any other is the user's, and is never replaced
    or deleted. Call `check` before the work, and `write`, `add` or `offer` after it.

    Args:
        folder: it is made when the first file is written. It may start with ~.
        record_name: such as "site.json". Each command has its own, so that commands can share a folder.
        inputs: files that the command reads. They are left alone, even if we wrote them.

    A file's name is its path in the folder, with forward slashes, as in "runtime/worker.js".
    """

    def __init__(self, folder: str | Path, record_name: str, inputs: Iterable[str | Path] = ()) -> None:
        self.folder, self.record_name = Path(os.path.expanduser(folder)), record_name
        self.inputs = [path for path in inputs if os.path.isfile(path)]

    @property
    def record(self) -> dict[str, Any]:
        """Its "format", whatever `write` was told, and the digests of its "files". It is empty if there is none."""
        return _read_record(self.folder / self.record_name)

    def unedited(self) -> dict[str, str]:
        """The digest of each file that is as we wrote it, by name."""
        # A run that was killed while it moved its files has left their record among those that were waiting.
        records = [self.record, *map(_read_record, self.folder.glob(f"{STAGING}*/new/{self.record_name}"))]
        listed = (entry for record in records for entry in record.get("files", {}).items())
        return {name: recorded for name, recorded in listed if recorded in map(digest, self._contents(name))}

    def check(self, names: Iterable[str]) -> None:
        """Raise an InputError that names the files and the remedy, unless all of these may be written."""
        self._refuse(self._taken(names, self.unedited()))

    def write(self, files: Mapping[str, bytes], **about: Any) -> None:
        """Make these our only files: our others are deleted. If a name is the user's, raise and change nothing.

        `about` goes into the record, as in `write(files, runtime=versions)`.
        """
        unedited = self.unedited()
        self._store(dict.fromkeys(filterfalse(self._is_input, unedited)) | dict(files), unedited, about)

    def add(self, files: Mapping[str, bytes]) -> None:
        """Like `write`, but our other files stay."""
        self._store(files, self.unedited(), {})

    def offer(self, files: Mapping[str, bytes]) -> tuple[list[str], list[str]]:
        """Like `add`, but pass over the user's files and carry on.

        Returns the names that were written, and those that were passed over. The rest were up to date already.
        """
        unedited = self.unedited()
        kept = self._taken(self._changed(files), unedited)
        return self._store({name: files[name] for name in files if name not in kept}, unedited, {}), kept

    def remove(self) -> None:
        """Delete our files and their record."""
        publish(self.folder, dict.fromkeys([*filterfalse(self._is_input, self.unedited()), self.record_name]))

    def _store(self, files: Mapping[str, bytes | None], unedited: dict[str, str], about: dict) -> list[str]:
        """Write or delete these files, with the record. Returns the names of those that were not so already."""
        digests = {name: recorded for name, recorded in unedited.items() if name not in files}
        digests |= {name: digest(content) for name, content in files.items() if content is not None}
        record, changed = (
            {"format": FORMAT, **about, "files": dict(sorted(digests.items()))},
            self._changed(files),
        )
        if changed or record != self.record:
            self._refuse(self._taken(changed, unedited))  # the user may have saved a file since `check`
            publish(self.folder, changed | {self.record_name: f"{json.dumps(record, indent=1)}\n".encode()})
        return list(changed)

    def _contents(self, name: str) -> list[bytes]:
        """The file as it is, and as it was if git has changed its line endings, which is no edit."""
        path = self.folder / name
        if Path(name).anchor or ".." in Path(name).parts or path.is_symlink() or not path.is_file():
            return []  # we write no links, and nothing outside the folder
        content = path.read_bytes()
        return [content, content.replace(b"\r\n", b"\n")]

    def _changed(self, files: Mapping[str, bytes | None]) -> dict[str, bytes | None]:
        return {name: content for name, content in files.items() if content not in self._contents(name)}

    def _is_input(self, name: str) -> bool:
        return any(map((self.folder / name).samefile, self.inputs))

    def _taken(self, names: Iterable[str], unedited: dict[str, str]) -> list[str]:
        """Those that are there, and are the user's."""
        there = {name for name in names if os.path.lexists(self.folder / name)}
        return sorted(name for name in there if name not in unedited or self._is_input(name))

    def _refuse(self, taken: list[str]) -> None:
        check_writable(self.folder)
        if os.path.lexists(self.folder / self.record_name) and not self.record:
            taken.append(self.record_name)
        if taken:
            paths = ", ".join(str(self.folder / name) for name in taken[:5])
            more = f" and {len(taken) - 5} more" if len(taken) > 5 else ""
            raise InputError(
                f"This would overwrite what may be your own work, or an input: {paths}{more}. Move or delete"
                f" {'them' if taken[1:] else 'it'}, or choose another folder."
            )


def _read_record(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, KeyError, TypeError):  # there is none, or the file is not ours
        record = json.loads(path.read_bytes())
        if record["format"] == FORMAT and isinstance(record["files"], dict):
            return record
    return {}


def publish(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Change all the files or none, whoever wrote them. None deletes a file. Commands use `Output` instead."""
    # Not mkdtemp: on Windows its owner-only access would stay with the files.
    staging = folder / f"{STAGING}{uuid.uuid4().hex}"
    new, old, begun = staging / "new", staging / "old", []
    try:
        for name, content in files.items():
            for part in (new, old, folder):  # a name may hold a folder of its own
                (part / name).parent.mkdir(parents=True, exist_ok=True)
            if content is not None:
                (new / name).write_bytes(content)
            if (folder / name).exists():
                shutil.copy2(folder / name, old / name)
        for name in files:
            begun.append(name)
            _move(new / name, folder / name)
    except BaseException as error:  # an interrupt too
        for moved in begun:
            with suppress(OSError):  # the file that would not move is still as it was
                _move(old / moved, folder / moved)
        if isinstance(error, OSError):
            remedy = "Close it in any program that has it open" if begun else "See that there is room for it"
            cause = error.strerror or error
            raise OSError(f"Cannot write {folder / name} ({cause}). {remedy}, and run again.") from error
        raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    """Make the target what the source is, in one step: that file, or no file."""
    if source.exists():
        os.replace(source, target)
    else:
        target.unlink(missing_ok=True)


def check_writable(folder: Path) -> None:
    """Say so at once, and not after all the work, if the folder cannot be made or written in."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    try:
        (trial := nearest / f"{STAGING}{uuid.uuid4().hex}").mkdir()
        trial.rmdir()
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}); choose another folder.") from None


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def folder_name(name: str) -> str:
    """A name that is safe on every file system. The hash keeps similar names apart."""
    letters = re.sub(r"[\W_]+", "-", unicodedata.normalize("NFKC", name)).strip("-")[:40]
    return f"{letters or 'sample'}-{digest(name.encode(errors='replace'))[:8]}"
