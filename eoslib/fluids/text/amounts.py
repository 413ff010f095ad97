"""What do one sample's labelled amounts add up to?

Each amount becomes a fraction by its unit. A group such as "Total C4" is counted once, and a balance takes what is
left. Every assumption on the way becomes a note. A fault is kept and not raised, so that other samples can be read.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...errors import InputError
from ..components import name_key
from . import lumps
from .cells import Unit, holds_value, is_nothing, split_amount, unit_of
from .labels import is_group, is_lump, substance_of
from .numbers import is_plain, read_number
from .words import means

SUM_TOLERANCE = 0.02


def sums_to(total: float, whole: float) -> bool:
    return abs(total / whole - 1) <= SUM_TOLERANCE + 1e-12


def explains(amount: float, gap: float) -> bool:
    """Whether this amount is about the size of the `gap` by which a sum is off."""
    return gap > 1e-9 and abs(gap - amount) < 0.2 * gap


class Choices:
    """The options that the user gave for reading the gas."""

    def __init__(self, basis: str | None, normalize: bool, assume: Mapping[str, str]) -> None:
        self.basis, self.normalize = basis, normalize
        meanings = {substance_of(label) or name_key(label): meaning for label, meaning in assume.items()}
        self.assumed = {key: lumps.read_assumption(key, meaning) for key, meaning in meanings.items()}

    def identify(self, label: str) -> str:
        """The component, the lump or the user's own label that this is, or else ""."""
        return substance_of(label) or (name_key(label) if name_key(label) in self.assumed else "")


class LineError(InputError):
    """A fault in one sample. A table of many samples reports all those of one `kind` together."""

    kind = ""
    opening = ""  # the row or column that the message names first


class Scaled(str):
    """The note that a sample's amounts were scaled. It has its own class so that a table can merge many into one."""


@dataclass(eq=False, slots=True)
class Entry:
    """One amount as it is written."""

    label: str
    substance: str
    text: str
    unit: Unit
    place: str  # such as "item 2" or "row 3"
    column: str = ""  # the other half of a cell's place


def number_in(e: Entry, mark: str | None) -> float:
    """An entry's number. A unit in its text overrules the one that it had. The balance is zero for now."""
    if is_plain(e.text) and mark != ",":
        return float(e.text)
    if is_nothing(e.text) or means("balance", e.text):
        return 0
    digits, unit = split_amount(e.text) if holds_value(e.text) else ("", "")
    e.unit = unit_of(unit) | e.unit
    number = read_number(digits, mark, small=(e.unit.scale or 1) > 1e-3 and not e.unit.flow)
    if number is None or not 0 <= number < 1e300:
        remedy = "mend it, recalculate and save" if e.text.startswith("#") else "give a number, zero or more"
        raise InputError(f"{e.label} is {e.text[:80]!r}; {remedy}.")
    return number


class Sum:
    """One sample's amounts: as they are written at first, and as fractions after `add_up`."""

    def __init__(
        self, entries: Iterable[Entry], choices: Choices, mark: str | None, place: str = "", where: str = ""
    ) -> None:
        self.choices, self.place, self.where = choices, place, where
        self.notes: list[str] = []
        self.fault: InputError | None = None
        written = self._read(entries, mark)
        self.balances = [e for e in written if not written[e] and means("balance", e.text)]
        self.amounts = {e: amount for e, amount in written.items() if amount or e in self.balances}
        self.bare = sum(amount for e, amount in self.amounts.items() if not e.unit.scale)
        self.flow = next((e.unit.flow for e in self.amounts), "")
        if zeros := [f"{e.label} {e.text}" for e in written if not written[e] and is_nothing(e.text)]:
            self.notes.append(f"Counted as zero: {'; '.join(zeros)}.")

    @property
    def sums(self) -> bool:
        return sums_to(self.total, 1)

    def error(
        self, message: object, e: Entry | None = None, shared: bool = False, kind: str = ""
    ) -> LineError:
        """An error that names its place. A `shared` fault lies in a label, so all samples get the same message."""
        own = "" if shared else e and e.column or self.place
        row_first = sorted(filter(None, [own, e.place if e else ""]), reverse=True)
        place = (self.where + ", ".join(row_first)).removesuffix(", ")
        error = LineError(f"{place}: {message}" if place else str(message))
        error.kind, error.opening = kind or str(message), self.where or next(iter(row_first), "")
        return error

    def _read(self, entries: Iterable[Entry], mark: str | None) -> dict[Entry, float]:
        """One number for each component."""
        given: dict[tuple[str, bool], Entry] = {}
        numbers = {}
        for e in entries:
            if self.choices.assumed.get(e.substance) == lumps.IGNORE:
                self.notes.append(f"{e.label} ({e.text}) is left out, as asked.")
                continue
            key = e.substance, is_group(e.label)
            try:
                numbers[e] = number_in(e, mark)
                given[key] = _better(given[key], e, numbers) if key in given else e
            except InputError as error:
                self.fault = self.fault or self.error(error, e)
        return {e: numbers[e] for e in given.values()}

    def add_up(self, in_percent: bool) -> None:
        """Make the amounts fractions, and sum them. `in_percent` speaks of those that have no unit."""
        whole = 100.0 if in_percent else 1.0
        scales = {e.unit.scale for e in self.amounts}
        if self.flow or scales == {None} and sums_to(self.bare, 1e6):
            whole = self.bare or 1
            self.notes.append(f"The amounts are taken as {self.flow or 'ppm'}, and were scaled to fractions.")
        self.whole = 100 if 0.01 in scales else whole if self.bare else 1  # what the written sum should be
        self.amounts = {e: amount * (e.unit.scale or 1 / whole) for e, amount in self.amounts.items()}
        self.total: float = sum(self.amounts.values())
        for group in sorted((e for e in self.amounts if is_group(e.label) and self.amounts[e]), key=_breadth):
            self._count_once(group)
        if self.balances and not self.fault:
            self._fill(self.balances[-1])

    def _count_once(self, group: Entry) -> None:
        """Avoid counting twice: reduce a group such as "Total C4" by its listed members, if the sum calls for that."""
        covered = [e for e in self.amounts if e is not group and lumps.covers(group.substance, e.substance)]
        amount, members = self.amounts[group], sum(self.amounts[e] for e in covered)
        excess, ratio = self.total - 1, members / amount
        # Flows, and amounts that are to be normalised, have no sum to go by.
        by_sum = not (self.flow or self.balances) and -0.02 < excess < 0.02 + 2 * amount
        repeats = abs(ratio - 1) < 0.02 and (not by_sum or excess > amount / 2)
        if repeats or by_sum and ratio > 0.8 and explains(amount, excess):
            del self.amounts[group]
            self.total -= 0 if self.flow else amount
            self.notes.append(f"{group.label} sums up other lines, so it is not counted again.")
        elif by_sum and 0 < ratio < 1 and explains(members, excess):
            self.amounts[group] -= members
            self.total -= members
            self.notes.append(f"{group.label} includes other lines, which are taken out of it.")

    def _fill(self, balance: Entry) -> None:
        if len(self.balances) > 1:
            self.fault = self.error("two components are the balance; give one of them a number.", balance)
        elif 0 < self.bare <= 1.5:
            self.fault = self.error("with a balance, the other amounts need a unit; add % to their heading.")
        elif self.flow or self.total >= 1:
            self.fault = self.error("the other amounts leave nothing for the balance.", balance)
        else:
            self.amounts[balance], self.total = 1 - self.total, 1
            self.notes.append(f"{balance.label} is the balance, {100 * self.amounts[balance]:.6g} %.")


def _better(one: Entry, other: Entry, numbers: Mapping[Entry, float]) -> Entry:
    """Choose between a component's two amounts, if they are in different units. Any other repeat is an error."""
    is_restated = is_group(one.label) and numbers[one] == numbers[other]
    blank = [e for e in (one, other) if not (numbers[e] or means("balance", e.text))]
    if one.unit.rank == other.unit.rank and not (blank or is_restated):
        raise InputError(
            f"{one.place} and {other.place} are both {one.substance}. Keep one; give each sample its own row or"
            " column."
        )
    # The better basis holds; then the balance, or else a number; and then the larger unit.
    return min(one, other, key=lambda e: (e.unit.rank[:2], e in blank, numbers[e] > 0, e.unit.rank))


def _breadth(group: Entry) -> tuple[bool, int]:
    """A sort key that puts a narrow group before any wider group that includes it."""
    return is_lump(group.substance), -lumps.carbon_number(group.substance)
