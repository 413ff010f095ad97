"""Adding up one line of numbers."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..errors import InputError
from ..fluids.components import name_key
from ..fluids.mixture import sums_to
from . import labels, lumps
from .fields import Field, Line, Table
from .labels import Unit, is_nothing, split_amount, unit_of
from .numbers import as_text, is_plain, read_number
from .words import means, without

IGNORE = "ignore"


class Choices:
    """The options that the user gave for reading the file."""

    def __init__(self, basis: str | None, normalize: bool, assume: Mapping[str, str]) -> None:
        self.basis, self.normalize, self.assumed = basis, normalize, dict[str, str]()
        for label, meaning in assume.items():
            key = labels.substance_of(label) or name_key(label)
            self.assumed[key] = IGNORE if meaning == IGNORE else lumps.read_assumption(key, meaning)

    def identify(self, label: str) -> str | None:
        known = labels.substance_of(label)
        return known or (name_key(label) if self.assumed and name_key(label) in self.assumed else None)


def _is_whole(total: float) -> bool:
    return sums_to(total, 1) or sums_to(total, 100)


def add_up(table: Table, choices: Choices) -> list["Sum"]:
    sums = [Sum(table, line, choices) for line in table.lines]
    # One scale serves all the rows, so that one with just "He 1.0" is not taken for pure helium.
    whole = [s for s in sums if len(s.amounts) > 1 and _is_whole(s.bare)]
    votes = Counter(s.bare > 1.5 for s in whole or sums if s.bare)
    for s in sums:
        in_percent = votes[True] >= votes[False] if table.by_rows or len(s.amounts) < 2 else s.bare > 1.5
        s.attempt(s.scale, 100 if in_percent else 1)
    return sums


class LineError(InputError):
    """A fault in one line of a file. A table of many samples reports all those of one `kind` together."""

    kind = ""
    opening = ""  # the row or column that the message names first


class Sum:
    """One row's or column's amounts, and their sum. If it has a `fault`, the other lines can still be read."""

    def __init__(self, table: Table, line: Line, choices: Choices) -> None:
        self.table, self.line, self.choices, self.units = table, line, choices, line.units
        self.notes: list[str] = []
        self.amounts: dict[Field, float] = {}  # of the components that it has
        self.repeats: set[Field] = set()  # components that it gives again, in a unit that is not read
        self.balance: Field | None = None
        self.total, self.whole = 0.0, 1.0  # the sum as a fraction, and what the file's own should come to
        self.fault: InputError | None = None
        self.attempt(self._read)
        self.bare = sum(amount for f, amount in self.amounts.items() if not self.units[f].scale)
        self.unit = self.units[next(iter(self.amounts))] if self.amounts else Unit()
        if self.unit.has_basis and self.unit.source and (self.unit.scale or _is_whole(self.bare)):
            # A far-off remark, such as "seal leakage (kg/h)", does not speak of amounts that are fractions.
            self.units = {f: Unit(unit.scale) if unit.source else unit for f, unit in self.units.items()}
            self.unit = Unit(self.unit.scale)

    @property
    def sums(self) -> bool:
        return sums_to(self.total, 1)

    @property
    def is_whole(self) -> bool:
        """Whether the right sum is evidence of a gas. Flows, or a line with a balance, would sum in any case."""
        return self.sums and not (self.unit.flow or self.balance)

    def attempt(self, step: Callable[..., None], *arguments: object) -> None:
        try:
            step(*arguments)
        except InputError as error:
            self.fault = self.fault or error

    def error(
        self, message: object, f: Field | None = None, shared: bool = False, kind: str = ""
    ) -> LineError:
        """The error for this line. A `shared` fault lies in a label, so all the table's lines get one message."""
        own = "" if shared and len(self.table.lines) > 1 else self.line.place
        row_first = sorted(filter(None, [own, f.place if f else ""]), reverse=True)
        place = self.table.where + ", ".join(row_first)
        error = LineError(f"{place}: {message}" if place else str(message))
        error.kind, error.opening = kind or str(message), self.table.where or next(iter(row_first), "")
        return error

    def _read(self) -> None:
        given: dict[tuple[str, str], Field] = {}
        amounts, zeros = {}, []
        for f in self.table.components:
            if (cell := f.cells[self.line.index]) == "":
                continue
            if self.choices.assumed.get(f.substance) == IGNORE:
                self.notes.append(f"{f.label} ({as_text(cell)}) is left out, as asked.")
                continue
            amounts[f] = self.number(f)
            if not amounts[f] and is_nothing(cell):
                zeros.append(f"{f.label} {cell}")
            key = f.substance, f.role
            given[key] = self._better(given[key], f, amounts) if key in given else f
        self.amounts = {f: amounts[f] for f in given.values() if amounts[f] or f is self.balance}
        self.repeats = amounts.keys() - given.values()
        if zeros:
            self.notes.append(f"Counted as zero: {'; '.join(zeros)}.")

    def number(self, f: Field) -> float:
        """A field's number. A blank, a value below detection and the balance are zero."""
        cell = f.cells[self.line.index]
        if isinstance(cell, str):
            if is_plain(cell) and self.table.mark != ",":
                return float(cell)
            if is_nothing(cell) or self._is_the_balance(f, cell):
                return 0
            cell = self._without_unit(f, cell)
        try:
            is_small = (self.units[f].scale or 1) > 1e-3 and not self.units[f].flow
            number = read_number(cell, self.table.mark, is_small)
        except InputError as error:
            raise self.error(error, f) from None
        if number is not None and 0 <= number < 1e300:
            return number
        text = as_text(cell)[:80]
        remedy = (
            "mend it, recalculate and save" if labels.ERROR.fullmatch(text) else "give a number, zero or more"
        )
        raise self.error(f"{f.label} is {text!r}; {remedy}.", f)

    def _is_the_balance(self, f: Field, text: str) -> bool:
        if means("balance", text):
            if self.balance:
                raise self.error("two components are given as the balance; give one of them a number.", f)
            self.balance = f
        return f is self.balance

    def _without_unit(self, f: Field, text: str) -> str:
        """The cell's number with its unit taken off. A unit in the cell overrules those of the headings."""
        digits, unit = split_amount(text) if labels.holds_value(text) else ("", "")
        if unit:
            self.units = self.units | {f: unit_of(unit) | self.units[f]}
        return digits or text

    def _better(self, one: Field, other: Field, amounts: Mapping[Field, float]) -> Field:
        """Choose between a component's two amounts, if they are in different units. Any other repeat is an error."""
        units, restated = self.units, one.role == "group" and amounts[one] == amounts[other]
        if units[one].rank == units[other].rank and amounts[one] and amounts[other] and not restated:
            both = f"{one.place} and {other.place} are both {one.substance}"
            raise self.error(f"{both}. Keep one; give each sample its own row or column.")
        return min(
            one, other, key=lambda f: (units[f].basis in ("mass", "other"), not amounts[f], units[f].rank)
        )

    def scale(self, whole: float) -> None:
        """Make the amounts fractions, and add them up. Those without a unit are parts of `whole`."""
        if not self.amounts:
            raise self.error("there are no amounts.")
        scales = {self.units[f].scale for f in self.amounts}
        if self.unit.flow or scales == {None} and sums_to(self.bare, 1e6):
            whole = self.bare or 1
            self.notes.append(
                f"The amounts are taken as {self.unit.flow or 'ppm'}, and were scaled to fractions."
            )
        if 0.01 in scales:
            self.whole = 100
        elif self.bare:
            self.whole = whole
        self.amounts = {f: amount * (self.units[f].scale or 1 / whole) for f, amount in self.amounts.items()}
        if self.table.workbook:
            self._mend_percentages()
        self.total = sum(self.amounts.values())
        for group in self.table.groups:
            if self.amounts.get(group):
                self._count_once(group)
        if self.total < 1 and not (self.sums or self.balance):
            self._find_named_balance()
        if self.balance:
            self._fill(self.balance)

    def _find_named_balance(self) -> None:
        """An entry such as "Balance gas, Methane" has the component where the amount would be."""
        for f in self.table.roles["balance"]:
            names = filter(
                None,
                (
                    labels.substance_of(without("balance", as_text(c)))
                    for c in (f.cells[self.line.index], f.label)
                ),
            )
            if (name := next(names, "")) and name not in (g.substance for g in self.amounts):
                self.balance = replace(f, label=name, substance=name)
                self.units = self.units | {self.balance: self.unit}

    def _mend_percentages(self) -> None:
        """A workbook may hold 0.9 under a heading in %, for a cell that is meant to show as 90 %."""
        if len(self.amounts) < 2 or self.balance or self.bare:
            return
        mended = {f: 100 * amount for f, amount in self.amounts.items() if self.units[f].scale == 0.01}
        if sums_to(sum((self.amounts | mended).values()), 1) and sum(mended.values()) < 1.5:
            self.amounts, self.whole = self.amounts | mended, 1

    def _count_once(self, group: Field) -> None:
        """Avoid counting twice: reduce a group such as "Total C4" by its listed members, if the sum calls for that."""
        covered = [f for f in self.amounts if f is not group and lumps.covers(group.substance, f.substance)]
        amount, members = self.amounts[group], sum(self.amounts[f] for f in covered)
        excess, ratio = self.total - 1, members / amount
        # Flows, and amounts that are to be normalised, have no sum to go by.
        by_sum = not (self.unit.flow or self.balance) and -0.02 < excess < 0.02 + 2 * amount
        repeats = abs(ratio - 1) < 0.02 and (not by_sum or excess > amount / 2)
        if repeats or by_sum and ratio > 0.8 and explains(amount, excess):
            del self.amounts[group]
            self.total -= 0 if self.unit.flow else amount
            self.notes.append(f"{group.label} sums up other lines, so it is not counted again.")
        elif by_sum and 0 < ratio < 1 and explains(members, excess):
            self.amounts[group] -= members
            self.total -= members
            self.notes.append(f"{group.label} includes other lines, which are taken out of it.")

    def _fill(self, balance: Field) -> None:
        if 0 < self.bare <= 1.5:
            raise self.error("with a balance, the other amounts need a unit; add % to their heading.")
        if self.unit.flow or self.total >= 1:
            raise self.error("the other amounts leave nothing for the balance.", balance)
        self.amounts[balance], self.total = 1 - self.total, 1
        self.notes.append(f"{balance.label} is the balance, {100 * self.amounts[balance]:.6g} %.")


def explains(amount: float, gap: float) -> bool:
    """Whether this amount is about the size of the `gap` by which a sum is off."""
    return gap > 1e-9 and abs(gap - amount) < 0.2 * gap
