"""The file that a student hands in. hand_in.js writes it: a page to read, with the same work in it as JSON."""

import json
import re
import unicodedata
import zipfile
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from ...errors import InputError

FORMAT = 1
LARGEST = 5_000_000  # bytes; the whole course's work has about 100,000
OPENING = '<script type="application/json" id="eoslib-work">'
ARCHIVE = "It is an archive. If it holds files from the site, unpack it into this folder, and mark again."


@dataclass
class HandIn:
    """The file's ticks are not here, as no mark may depend on them."""

    name: str
    program: str
    id: str = ""
    course: str = ""
    graded: list[str] | None = None  # the graded problems of the student's site; a my_eos.py has none
    saved: float = 0  # when it was downloaded, as a timestamp, if it says
    code: dict[str, str] = field(default_factory=dict)  # the drafts, the working and the report
    answers: dict[str, str] = field(default_factory=dict)  # as they were typed
    numbers: dict[str, float] = field(default_factory=dict)  # as the page read them
    givens: dict[str, Any] = field(default_factory=dict)  # that each graded answer was given for

    @property
    def student(self) -> str:
        """What the student's numbers are drawn from, as in student.js."""
        return plain(self.id) or plain(self.name)


def plain(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).lower().split())


def _text(value: Any) -> str:
    return str.encode(value, errors="replace").decode()  # a TypeError for all but text


def _from_json(stored: Any) -> HandIn:
    if stored["format"] > FORMAT:
        raise InputError("It is from a newer version of the site. Update eoslib, and mark again.")
    work = stored["work"]
    return HandIn(
        name=_text(work["student"].get("name", "")).strip()[:200],
        id=_text(work["student"].get("id", "")).strip()[:200],
        program=_text(work["program"]),
        course=_text(stored["course"]),
        graded=[*map(_text, stored["graded"])],
        saved=datetime.fromisoformat(stored["saved"]).timestamp(),
        code={_text(name): _text(text) for name, text in work["code"].items()},
        answers={name: _text(text) for name, text in work["answers"].items()},
        numbers={name: float(each["number"]) for name, each in work["entered"].items() if "number" in each},
        givens={name: each["givens"] for name, each in work["entered"].items()},
    )


def read_hand_in(path: Path, label: str) -> HandIn:
    """A file from the site, or a my_eos.py alone, which takes the label as its name. Any fault is an InputError."""
    if zipfile.is_zipfile(path):
        raise InputError(ARCHIVE)
    if path.stat().st_size > LARGEST:
        raise InputError(f"It is over {LARGEST / 1e6:g} MB, which is too large for work from the site.")
    text = path.read_text("utf-8-sig", "replace")
    if path.suffix.lower() == ".py":
        return HandIn(re.sub(r"(?i)[\W_]*(my_eos)?\.py$", "", label) or label, text)
    if OPENING not in text:
        raise InputError('It is not a file from "Download my work", or it is cut short. Ask for it again.')
    if text.count(OPENING) > 1:
        raise InputError(ARCHIVE)
    try:
        return _from_json(json.loads(text.partition(OPENING)[2].partition("</script>")[0]))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError):
        raise InputError("It is cut short or damaged. Ask for it again.") from None
