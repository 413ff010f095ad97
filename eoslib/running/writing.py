"""Writing results so that text stays text and a failure loses nothing."""

import hashlib
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError


def csv_text(table: Any) -> str:
    """A DataFrame as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return (
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
        )

    return table.map(inert).to_csv(index=False, lineterminator="\n", float_format="%.8g")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def folder_name(name: str) -> str:
    """A name that is safe on every file system. The hash keeps similar names apart."""
    letters = re.sub(r"[\W_]+", "-", unicodedata.normalize("NFKC", name)).strip("-")[:40]
    return f"{letters or 'sample'}-{digest(name.encode(errors='replace'))[:8]}"


def check_writable(folder: Path) -> None:
    """Say so at once, and not after all the work, if the folder cannot be made or written in."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    try:
        (trial := nearest / f".writing-{uuid.uuid4().hex}").mkdir()
        trial.rmdir()
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}); choose another folder.") from None


def add_missing(folder: Path, files: Mapping[Path, bytes]) -> tuple[int, int]:
    """Write the files that are not there yet. Returns how many were written, and how many were left alone."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder.")
    missing = [name for name in files if not os.path.lexists(folder / name)]
    if missing:
        check_writable(folder)
    for name in missing:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(files[name])
    return len(missing), len(files) - len(missing)


def publish(folder: Path, files: Mapping[str, bytes], inputs: Iterable[str | Path] = ()) -> None:
    """Write all the files or none: each is staged first, then they are all moved into place."""
    sources = [path for path in inputs if os.path.exists(path)]
    for name in files:
        target = folder / name
        if target.is_dir() or (target.exists() and any(target.samefile(path) for path in sources)):
            raise InputError(
                f"Writing {target} would replace an input or a folder; choose another output folder."
            )
    check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    # Not mkdtemp: on Windows its owner-only access would stay with the files.
    staging = folder / f".writing-{uuid.uuid4().hex}"
    new, old = staging / "new", staging / "old"
    try:
        for name, content in files.items():
            for part in (new, old, folder):  # a name may hold a folder of its own
                (part / name).parent.mkdir(parents=True, exist_ok=True)
            (new / name).write_bytes(content)
            if (folder / name).exists():
                shutil.copy2(folder / name, old / name)
        try:
            _move(new, old, folder, files)
        except KeyboardInterrupt:
            _move(new, old, folder, files)  # finish, so that old and new files are never left mixed
            raise
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move(new: Path, old: Path, folder: Path, names: Collection[str]) -> None:
    """Move the new files into the folder. If one cannot be moved, put the old ones back."""
    for name in names:
        try:
            if (new / name).exists():
                os.replace(new / name, folder / name)
        except OSError as error:
            for moved in (other for other in names if not (new / other).exists()):
                if (old / moved).exists():
                    os.replace(old / moved, folder / moved)
                else:
                    (folder / moved).unlink()
            raise OSError(
                f"Cannot replace {folder / name} ({error.strerror or error}). Close it in any program that has"
                " it open, and run again. The earlier files are as they were."
            ) from error
