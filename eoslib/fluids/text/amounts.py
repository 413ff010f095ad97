"""What gas do some labelled amounts make?

Each amount becomes a fraction by its unit. A group such as "Total C4" is counted once, and a balance takes what is
left. The sum must then come to the whole. Every assumption on the way becomes a note.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...errors import InputError, setting
from ..components import Blend, name_key, near_names
from . import labels, lumps
from .labels import Unit, is_lump, is_nothing, split_amount, unit_of
from .numbers import is_plain, read_number
from .words import means

SUM_TOLERANCE = 0.02
IGNORE = "ignore"
Data = dict[str, dict[str, float]]  # each lump's "molar mass" and "gravity"


def sums_to(total: float, whole: float) -> bool:
    return abs(total / whole - 1) <= SUM_TOLERANCE + 1e-12


def explains(amount: float, gap: float) -> bool:
    """Whether this amount is about the size of the `gap` by which a sum is off."""
    return gap > 1e-9 and abs(gap - amount) < 0.2 * gap


class Choices:
    """The options that the user gave for reading the gas."""

    def __init__(self, basis: str | None, normalize: bool, assume: Mapping[str, str]) -> None:
        self.basis, self.normalize, self.assumed = basis, normalize, dict[str, str]()
        for label, meaning in assume.items():
            key = labels.substance_of(label) or name_key(label)
            self.assumed[key] = IGNORE if meaning == IGNORE else lumps.read_assumption(key, meaning)

    def identify(self, label: str) -> str:
        """The component, the lump or the user's own label that this is, or else ""."""
        is_assumed = self.assumed and name_key(label) in self.assumed
        return labels.substance_of(label) or (name_key(label) if is_assumed else "")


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


@dataclass
class Reading:
    """A gas as it was read: fractions by component or lump, and what was assumed."""

    name: str = ""
    amounts: dict[str, float] = field(default_factory=dict)
    basis: str = "mole"
    notes: list[str] = field(default_factory=list)
    lumps: dict[str, str] = field(default_factory=dict)  # what each lump stands for, as `assume` takes it

    def blends(self) -> dict[Blend, float]:
        """The amounts, by the components that each stands for."""
        found: dict[Blend, float] = {}
        for label, amount in self.amounts.items():
            blend = lumps.stands_for(label, self.lumps.get(label, label))
            found[blend] = found.get(blend, 0) + amount
        return found


def say_which() -> str:
    return "say which with " + setting("--basis (basis=)", "basis = 'mole' or 'mass'")


def _assume(label: str, meaning: str) -> str:
    return setting(f"--assume '{label}={meaning}'", f"assume = { ({label: meaning}) }")


def unknown_label(label: str) -> str:
    if not (label := label[:80]):
        return "this amount has no label; add one."
    near = "" if label.endswith("+") else near_names(label)  # no component is near a lump
    return (
        f"unknown component {label!r}.{near} Correct it, count it as a like component with"
        f" {_assume(label, 'NAME')}, or leave it out with {_assume(label, 'ignore')}. In Python,"
        " eoslib.Component defines a new one."
    )


class Sum:
    """One sample's amounts and their sum. `add_up` makes them fractions, and `reading` checks them."""

    def __init__(
        self, entries: Sequence[Entry], choices: Choices, mark: str | None, place: str = "", where: str = ""
    ) -> None:
        self.choices, self.mark, self.place, self.where = choices, mark, place, where
        self.notes: list[str] = []
        self.amounts: dict[Entry, float] = {}
        self.balance: Entry | None = None
        self.total, self.whole = 0.0, 1.0  # the sum as a fraction, and what the written sum should come to
        self.fault: InputError | None = None
        try:
            self._read(entries)
        except InputError as error:
            self.fault = error
        self.bare = sum(amount for e, amount in self.amounts.items() if not e.unit.scale)
        self.flow = next((e.unit.flow for e in self.amounts), "")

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

    def _read(self, entries: Sequence[Entry]) -> None:
        given: dict[tuple[str, bool], Entry] = {}
        amounts = {}
        for e in entries:
            if self.choices.assumed.get(e.substance) == IGNORE:
                self.notes.append(f"{e.label} ({e.text}) is left out, as asked.")
                continue
            amounts[e], key = self.number(e), (e.substance, labels.is_group(e.label))
            given[key] = self._better(given[key], e, amounts) if key in given else e
        self.amounts = {e: amounts[e] for e in given.values() if amounts[e] or e is self.balance}
        if zeros := [f"{e.label} {e.text}" for e in given.values() if not amounts[e] and is_nothing(e.text)]:
            self.notes.append(f"Counted as zero: {'; '.join(zeros)}.")

    def number(self, e: Entry) -> float:
        """An entry's number. A unit in its text overrules the one that it had. The balance is zero for now."""
        if is_plain(e.text) and self.mark != ",":
            return float(e.text)
        if means("balance", e.text):
            if self.balance and (self.balance.substance != e.substance or self.balance.unit == e.unit):
                raise self.error("two components are given as the balance; give one of them a number.", e)
            self.balance = self.balance or e
        if is_nothing(e.text) or means("balance", e.text):
            return 0
        digits, unit = split_amount(e.text) if labels.holds_value(e.text) else ("", "")
        e.unit = unit_of(unit) | e.unit
        try:
            number = read_number(digits, self.mark, small=(e.unit.scale or 1) > 1e-3 and not e.unit.flow)
        except InputError as error:
            raise self.error(error, e) from None
        if number is not None and 0 <= number < 1e300:
            return number
        remedy = (
            "mend it, recalculate and save"
            if labels.ERROR.fullmatch(e.text)
            else "give a number, zero or more"
        )
        raise self.error(f"{e.label} is {e.text[:80]!r}; {remedy}.", e)

    def _better(self, one: Entry, other: Entry, amounts: Mapping[Entry, float]) -> Entry:
        """Choose between a component's two amounts, if they are in different units. Any other repeat is an error."""
        is_restated = labels.is_group(one.label) and amounts[one] == amounts[other]
        if one.unit.rank == other.unit.rank and amounts[one] and amounts[other] and not is_restated:
            both = f"{one.place} and {other.place} are both {one.substance}"
            raise self.error(f"{both}. Keep one; give each sample its own row or column.")
        return min(one, other, key=lambda e: (e.unit.rank[:2], not amounts[e], e.unit.rank))

    def add_up(self, in_percent: bool | None = None) -> None:
        """Make the amounts fractions, and sum them. Unless `in_percent` is given, those with no unit show it."""
        if in_percent is None:
            in_percent = self.bare > 1.5
        whole = 100.0 if in_percent else 1.0
        scales = {e.unit.scale for e in self.amounts}
        if self.flow or scales == {None} and sums_to(self.bare, 1e6):
            whole = self.bare or 1
            self.notes.append(f"The amounts are taken as {self.flow or 'ppm'}, and were scaled to fractions.")
        self.whole = 100 if 0.01 in scales else whole if self.bare else 1
        self.amounts = {e: amount * (e.unit.scale or 1 / whole) for e, amount in self.amounts.items()}
        self.total = sum(self.amounts.values())
        groups = [e for e in self.amounts if labels.is_group(e.label) and self.amounts[e]]
        for group in sorted(groups, key=lambda e: lumps.breadth(e.substance)):
            self._count_once(group)
        if self.balance:
            self._fill(self.balance)

    def _count_once(self, group: Entry) -> None:
        """Avoid counting twice: reduce a group such as "Total C4" by its listed members, if the sum calls for that."""
        covered = [e for e in self.amounts if e is not group and lumps.covers(group.substance, e.substance)]
        amount, members = self.amounts[group], sum(self.amounts[e] for e in covered)
        excess, ratio = self.total - 1, members / amount
        # Flows, and amounts that are to be normalised, have no sum to go by.
        by_sum = not (self.flow or self.balance) and -0.02 < excess < 0.02 + 2 * amount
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
        if 0 < self.bare <= 1.5:
            self.fault = self.error("with a balance, the other amounts need a unit; add % to their heading.")
        elif self.flow or self.total >= 1:
            self.fault = self.error("the other amounts leave nothing for the balance.", balance)
        else:
            self.amounts[balance], self.total = 1 - self.total, 1
            self.notes.append(f"{balance.label} is the balance, {100 * self.amounts[balance]:.6g} %.")

    def reading(self, data: Data) -> Reading:
        """The gas, or an InputError that says why there is none."""
        if self.fault or not self.amounts:
            raise self.fault or self.error("there are no amounts.")
        found = Reading(basis=self._basis(), notes=self.notes)
        for e, amount in self.amounts.items():
            try:
                name = _meaning(e, self.choices.assumed.get(e.substance), data.get(e.substance, {}), found)
            except InputError as error:
                raise self.error(error, e) from None
            found.amounts[name] = found.amounts.get(name, 0) + amount
        if cuts := list(filter(lumps.is_cut, found.amounts)):
            self.notes.append(f"Taken as petroleum cuts with estimated constants: {', '.join(cuts)}.")
        self._check_sum()
        return found

    def _basis(self) -> str:
        """ "mole" or "mass", with a note of what that assumes."""
        units = {e.unit: e for e in reversed(self.amounts)}
        for unit, e in units.items():
            if unit.basis == "other" and len(units) == 1:
                raise self.error(
                    "the amounts are no fractions by mole or by mass; convert them to one of those."
                )
            if unit.basis == "other" or unit.flow != self.flow:
                remedy = (
                    f"convert it to percent or ppm, or leave it out with {_assume(e.label[:80], 'ignore')}"
                )
                raise self.error(
                    f"{e.label:.80} is not a fraction in the others' unit; {remedy}.", e, shared=True
                )
            if unit.basis == "unclear" and not self.choices.basis:
                raise self.error(
                    f"cannot tell from {unit.source!r:.200} whether it means by mass; {say_which()}."
                )
        stated = {unit.basis for unit in units}
        if "mass" in stated and not self.choices.basis:  # "H2S (ppmw)" alone does not make the others by mass
            main = max(self.amounts, key=lambda e: (e is not self.balance, self.amounts[e]))
            if stated - {"mass", None} or not main.unit.basis:
                raise self.error(f"amounts by mass and by mole are both given; {say_which()}.")
        basis = self.choices.basis or ("mass" if "mass" in stated else "mole")
        if basis == "mass":
            self.notes.append("The amounts are by mass, and were converted to mole fractions.")
        elif "volume" in stated:
            self.notes.append("Amounts by volume are taken as by mole, as for an ideal gas.")
        return basis

    def _check_sum(self) -> None:
        bare = {e: amount for e, amount in self.amounts.items() if not e.unit.scale and e is not self.balance}
        scales = {e.unit.scale for e in self.amounts} - {None}
        # Among both % and ppm, an amount with no unit is in % only if the sum needs it.
        if len(scales) > 1 and self.sums and 2 * (self.total - 1) > sum(bare.values()) > 0:
            names = " and ".join(e.label[:40] for e in list(bare)[:3])
            raise self.error(
                f"the others are in several units, so give the unit of {names} too, as % or ppm."
            )
        written = f"amounts sum to {self.total * self.whole:.6g}"
        if not (self.choices.normalize or self.sums):
            raise self.error(
                f"the {written}, not within 2 % of {self.whole:g}. "
                "Look for a missing component, whose amount may be 'balance', "
                f"or scale them with {setting('--normalize (normalize=True)', 'normalize = True')}.",
                kind="a wrong sum",
            )
        if abs(self.total - 1) > 1e-6:
            self.notes.append(Scaled(f"The {written} and were scaled to {self.whole:g}."))


def _meaning(e: Entry, assumed: str | None, data: Mapping[str, float], found: Reading) -> str:
    """What an entry stands for: as the user says, or else as its data say, or else by its label."""
    name, molar_mass, gravity = e.substance, data.get("molar mass"), data.get("gravity")
    if is_lump(name):
        found.lumps[name], note = lumps.settle(name, e.label, assumed, molar_mass, gravity)
        found.notes.append(note)
    elif assumed and assumed != name:
        name = assumed
        found.notes.append(f"{e.label} is taken as {name}, as asked.")
    elif molar_mass and gravity and lumps.is_own_cut(name, e.label, molar_mass, gravity):
        name = lumps.own_cut(name, molar_mass, gravity)
        found.notes.append(f"{e.label} is taken as a petroleum cut, {name}.")
    elif labels.is_group(e.label):
        found.notes.append(f"{e.label} is taken as {name}.")
    return name


def data_in_words(texts: Sequence[str]) -> Data:
    """What texts such as "C7+ (MW 165 SG 0.8)" say of their lumps."""
    data: Data = {}
    for text in filter(labels.DATUM.search, texts):
        found = labels.DATUM.findall(text)
        own = {
            "gravity" if name.lower() == "sg" else "molar mass": labels.loose_number(x) for name, x in found
        }
        # Several values are several samples', and a light one is the whole gas's.
        if (
            is_lump(lump := labels.lump_in(text) or "")
            and len(own) == len(found)
            and own.get("molar mass", 0) >= lumps.LIGHTEST
        ):
            data[lump] = own
    return data


def add_datum(data: Data, lump: str, label: str, value: float) -> None:
    """Enter the value under a label such as "C7+ MW" or "API gravity"."""
    if value:
        value = 141.5 / (131.5 + value) if "api" in label.lower() else value
        data[lump] = data.get(lump, {}) | {labels.lump_property(label): value}
