"""Saying a thing once, however many rows it is true of: a note, a difference from the reference, or a failure."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import click

from ..files.analysis import Analysis
from ..fluids.text.amounts import LineError, Scaled


class Remark(NamedTuple):
    """Of those that are of one `kind`, only the one of the largest `size` is printed."""

    kind: str
    text: str
    size: float = 0.0


def _by_kind(names: Iterable[str], remarks: Iterable[list[Remark]]) -> Iterable[list[tuple[Remark, str]]]:
    """Each remark with the name of its row, in a list for each kind."""
    kinds = defaultdict(list)
    for name, own in zip(names, remarks):
        for remark in own:
            kinds[remark.kind].append((remark, name))
    return kinds.values()


def once(names: list[str], remarks: Iterable[list[Remark]]) -> Iterator[str]:
    """A line for each kind. It names the rows, unless it is true of them all."""
    for alike in _by_kind(names, remarks):
        largest, name = max(alike, key=lambda entry: entry[0].size)
        if largest.size and len(alike) > 1:
            yield f"{largest.text} [{name}; less on {len(alike) - 1} more]"
        elif len(alike) < len(names):
            more = f" and {len(alike) - 3:,} more" if len(alike) > 3 else ""
            yield f"{largest.text} [{', '.join(name for _, name in alike[:3])}{more}]"
        else:
            yield largest.text


def notes_once(names: list[str], notes: Iterable[list[str]]) -> Iterator[str]:
    """Each sample's amounts have a sum of their own, so several notes of that become one."""

    def remark(note: str) -> Remark:
        text = "The amounts were scaled to a whole." if isinstance(note, Scaled) and len(names) > 1 else note
        return Remark(text, text)

    return once(names, (list(map(remark, own)) for own in notes))


def stop_if_any_failed(rows: Sequence[Analysis], errors: Sequence[str]) -> None:
    """End the command with one message for each kind of failure. `rows` has the sample of each of `errors`."""
    failed = {row.name: [_failure(row, error)] for row, error in zip(rows, errors) if error}
    messages = []
    for (first, _), *others in _by_kind(failed, failed.values()):
        names = ", ".join(name for _, name in others[:3]) + (", ..." if len(others) > 3 else ".")
        messages.append(f"{first.text} Likewise {len(others):,} more: {names}" if others else first.text)
    if all(errors) and len(messages) == 1:
        raise click.ClickException(errors[0] if len(set(errors)) == 1 else messages[0])
    if messages:
        click.echo("\n".join(messages), err=True)
        kind = "samples" if len({row.name for row in rows}) == len(rows) else "rows"
        rest = "" if all(errors) else " The others are done."
        raise click.ClickException(
            f"{sum(map(bool, errors)):,} of {len(errors):,} {kind} failed, for the reasons above.{rest}"
        )


def _failure(sample: Analysis, error: str) -> Remark:
    """It opens with the sample's name. A sample that is called by its row may have that already."""
    fault = sample.fault if isinstance(sample.fault, LineError) else LineError()
    return Remark(fault.kind or error, error if fault.opening == sample.name else f"{sample.name}: {error}")
