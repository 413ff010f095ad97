"""The last step of a read: each sample gets a name of its own, and every unused number is listed."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import lru_cache
from pathlib import Path

from .amounts import Sum
from .analysis import Analysis
from .fields import Field, Table
from .headings import QUANTITY
from .labels import holds_value, is_unit, substance_of, texts_of
from .sheet import Sheet, letter, listed
from .words import words


def named(found: dict[Sheet, dict[Sum, Analysis]], path: str) -> list[Analysis]:
    """The analyses, each with its name and with its sheet's notes."""
    idle = [f"sheet {sheet.name}" for sheet, samples in found.items() if sheet.rows and not samples]
    found = {sheet: samples for sheet, samples in found.items() if samples}
    stem = "".join(filter(str.isprintable, Path(path).stem))
    analyses, repeats = dict[str, Analysis](), Counter[str]()
    for sheet, samples in found.items():
        notes = list(sheet.notes)
        if places := [*dict.fromkeys(_not_read(sheet, samples)), *idle]:
            notes.append(f"Not read as amounts: {listed(places)}.")
        prefix = sheet.name if len(found) > 1 else ""
        for name, analysis in zip(_names(samples), samples.values()):
            analysis.notes[:0] = notes
            if analysis.error:  # a hidden row may be its cause
                analysis.error = " ".join([analysis.error, *sheet.notes])
            analysis.name = name = f"{prefix} {name}".strip() or stem
            while analysis.name in analyses:
                repeats[name] += 1
                analysis.name = f"{name} ({repeats[name] + 1})"
            analyses[analysis.name] = analysis
    return list(analyses.values())


def _names(samples: Collection[Sum]) -> Iterator[str]:
    """A name for each sample. An unnamed one among several is called by its table's title, its heading or its place."""
    sizes, headings = Counter(s.table for s in samples), Counter(s.line.heading for s in samples)
    for s in samples:
        if s.line.name or len(samples) == 1:
            yield s.line.name
        elif sizes[s.table] == 1:
            yield s.table.title or s.line.place
        elif s.line.heading and headings[s.line.heading] == 1 and not s.table.by_rows:
            yield s.line.heading
        else:
            yield s.line.place


def _used(samples: Collection[Sum]) -> dict[int, set[int]]:
    """The columns that the samples have used in each row."""
    along = {
        table: {f.index for f in table.fields if _has_a_use(f, table)} for table in {s.table for s in samples}
    }
    used: dict[int, set[int]] = {}
    for s in samples:
        lines = [s.table.start + k for k in (s.line.index, *s.line.sources)]
        fields = along[s.table] - {f.index for f in s.repeats} if s.repeats else along[s.table]
        rows, columns = (lines, fields) if s.table.by_rows else (fields, lines)
        for r in rows:
            used.setdefault(r, set()).update(columns)
    return used


def _has_a_use(f: Field, table: Table) -> bool:
    if f.role == "datum":
        return any(f.lump == each.substance for each in table.components)
    return f.role not in ("", "unknown")


@lru_cache(maxsize=4096)
def _is_amount_in_words(text: str) -> bool:
    """Such as "~85", "ca. 85" and "H2S: 1500 ppm by tube"."""
    is_rough = re.match(r"([~≈>≥$]|ca\.|about|approx\.?) ?\d", text) is not None
    return is_rough or bool(QUANTITY.search(text)) and any(map(substance_of, words(text).split()))


def _not_read(sheet: Sheet, samples: Collection[Sum]) -> Iterator[str]:
    """Where the numbers lie that no sample has used, so that the user can be told of them."""
    used = _used(samples)
    above = [("", "")] * len(sheet.rows[0])  # the last two cells of words in each column
    for r, row in enumerate(sheet.rows):
        columns = used.get(r, ())
        for c, cell in enumerate(row):
            if cell == "" or c in columns:
                continue
            if not (holds_value(cell) or _is_amount_in_words(str(cell)[:500])):
                above[c] = above[c][1], str(cell)
            elif columns:
                heading = " ".join(above[c]).strip() if is_unit(above[c][1]) else above[c][1]
                yield f"column {letter(c)} ({heading:.80})".removesuffix(" ()")
            else:
                yield f"row {r + 1} ({texts_of(row)[0]:.80})"
                break
