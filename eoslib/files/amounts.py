"""From a table's records to analyses: units, lumps, unknown labels and sums."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..components import component, name_key, spellings
from ..errors import InputError, nearest
from ..mixture import Mixture, sums_to
from .labels import ALKANES, Unit, is_metadata, is_total, looks_chemical, plain, substance_of, unit_of
from .layout import Field, Record, Table, as_text, starts_numeric
from .numbers import decimal_mark, read_number
from .tables import Cell

IGNORE = "ignore"
_NOTHING = re.compile(
    r"[-–—.?]*|n\.?[/ ]?[ad]\.?|#n/a|nan|null|none|nil|bdl|tr|traces?|trazas?|tracos?|следы|отс\.?|не"
    r" обн\w*\.?|not detected"
)


@dataclass
class Analysis:
    """One sample as it was read: fractions by component or lump, or the reason why it cannot be used."""

    name: str
    amounts: dict[str, float] = field(default_factory=dict)
    basis: str = "mole"
    notes: list[str] = field(default_factory=list)
    lumps: dict[str, str] = field(default_factory=dict)  # the component that stands for each lump
    error: str = ""

    def mixture(self, lumps: Mapping[str, str] | None = None) -> Mixture:
        if self.error:
            raise InputError(self.error)
        amounts: dict[str, float] = {}
        for label, amount in self.amounts.items():
            name = (lumps or self.lumps).get(label, label)
            amounts[name] = amounts.get(name, 0) + amount
        gas = Mixture(amounts, basis=self.basis, normalize=True)
        gas.notes = tuple(self.notes)
        return gas


class Reader:
    """Turns a table's records into analyses."""

    def __init__(self, basis: str | None, normalize: bool, assume: Mapping[str, str], typed: bool) -> None:
        self.basis, self.normalize, self.typed = basis, normalize, typed
        self.assumed = {
            substance_of(label) or name_key(label): IGNORE if name == IGNORE else component(name).name
            for label, name in assume.items()
        }

    def identify(self, label: str) -> str | None:
        known = substance_of(label)
        return known or (name_key(label) if self.assumed and name_key(label) in self.assumed else None)

    def read(self, table: Table, where: str) -> list[Analysis]:
        fields, notes = _one_of_each([f for f in table.fields if f.substance], where), list(table.notes)
        suspects, doubtful, totals, unread = _unknown_fields(table, fields)
        notes += [f"Not read as components: {', '.join(unread)}."] * bool(unread)
        mark = decimal_mark(r.cells[f.index] for r in table.records[:1000] for f in fields)

        analyses = []
        for record in table.records:
            analysis, cells = Analysis("", notes=list(notes)), _Cells(table, record, mark, where)
            try:
                for f in suspects:
                    if cells.amount(f)[0]:
                        raise cells.unknown(f)
                self._fill(analysis, cells, fields)
            except InputError as error:
                analysis.error = str(error)
            analyses.append((analysis, cells))

        # One scale serves the whole table, so that a row with just "He 1.0" is not taken for pure helium.
        votes = Counter(100 if cells.bare > 1.5 else 1 for a, cells in analyses if cells.bare and not a.error)
        whole = 100 if votes[100] >= votes[1] else 1
        for analysis, cells in analyses:
            if not analysis.error:
                try:
                    self._finish(analysis, cells, whole, doubtful, totals)
                except InputError as error:
                    analysis.error = str(error)
        return [analysis for analysis, _ in analyses]

    def _fill(self, analysis: Analysis, cells: "_Cells", fields: list[Field]) -> None:
        """Read the amounts into `cells.entries`, and the basis, lumps and notes into the analysis."""
        if cells.record.overflow:
            raise cells.error(
                "there are more cells than headings. With decimal commas, separate cells by semicolons."
            )
        bases, nothing = set(), []
        for f in fields:
            amount, unit = cells.amount(f)
            name = self.assumed.get(str(f.substance), str(f.substance))
            if not amount:
                if cells.record.cells[f.index] != "" and amount is None:
                    nothing.append(f"{f.label} {cells.record.cells[f.index]}")
                continue
            if name == IGNORE:
                analysis.notes.append(f"{f.label} ({amount:g}) is left out, as asked.")
                continue
            if str(f.substance).endswith("+") and str(f.substance)[1:-1].isdigit():
                lump = str(f.substance)
                analysis.lumps[lump] = self.assumed.get(lump, ALKANES[min(int(lump[1:-1]) + 1, 10)].name)
                analysis.notes.append(
                    f"{lump} is taken as {analysis.lumps[lump]}"
                    + (
                        "."
                        if lump in self.assumed
                        else f" (the default; change it with --assume {lump}=NAME)."
                    )
                )
                name = lump
            elif name != f.substance:
                analysis.notes.append(f"{f.label} is taken as {name}, as asked.")
            if unit.basis == "other":
                raise cells.error(f"{f.label} is not a fraction; convert it to percent or ppm.", f)
            bases.add(unit.basis)
            cells.entries.append((name, amount, unit.scale))
        if nothing:
            analysis.notes.append(f"Counted as zero: {'; '.join(nothing)}.")
        stated = bases - {None}
        if not self.basis and ("both" in stated or "mass" in stated and len(stated) > 1):
            raise cells.error("amounts by mass and by mole are both mentioned; say which with --basis.")
        analysis.basis = self.basis or ("mass" if "mass" in stated else "mole")
        if analysis.basis == "mass":
            analysis.notes.append("The amounts are by mass, and were converted to mole fractions.")
        elif "volume" in stated:
            analysis.notes.append("Amounts by volume are taken as by mole, as for an ideal gas.")
        elif not stated and not self.basis and not self.typed:
            analysis.notes.append("The file gives no basis; the amounts are taken as by mole.")

    def _finish(
        self,
        analysis: Analysis,
        cells: "_Cells",
        whole: float,
        doubtful: list[Field],
        totals: list[Field],
    ) -> None:
        """Scale the amounts to fractions, and check their sum."""
        if not cells.entries:
            raise cells.error("there are no amounts.")
        bare, scaled = cells.bare, sum(a * scale for _, a, scale in cells.entries if scale)
        percent = sum(a for _, a, scale in cells.entries if scale == 0.01)
        # A spreadsheet stores a cell shown as 90 % as 0.9.
        formatted = (
            cells.table.workbook
            and len(cells.entries) > 1
            and sums_to(scaled + 0.99 * percent, 1)
            and percent < 1.5
        )
        for name, amount, scale in cells.entries:
            fraction = amount * (1 if formatted and scale == 0.01 else scale or 1 / whole)
            analysis.amounts[name] = analysis.amounts.get(name, 0) + fraction
        total = sum(analysis.amounts.values())
        shown = 100 if percent and not formatted or bare and whole == 100 else 1
        if bare and not scaled and sums_to(bare, 1e6):
            analysis.amounts, total = {name: amount / total for name, amount in analysis.amounts.items()}, 1
            analysis.notes.append("The amounts sum to a million, so they are taken as ppm.")
        for f in doubtful:  # a heading that means nothing to us, over a number that completes the sum
            value = read_number(cells.record.cells[f.index], small=True)
            if value and abs(total + value / shown - 1) < 0.2 * abs(total - 1):
                raise cells.unknown(f)
        if not (self.normalize or sums_to(total, 1)):
            raise cells.error(
                f"the amounts sum to {total * shown:.6g}, not within 2 % of {shown}. "
                "Look for a missing component, or scale them with --normalize (normalize=True)."
            )
        if abs(total - 1) > 1e-6:
            analysis.notes.append(f"The amounts sum to {total * shown:.6g} and were scaled to {shown}.")
        for f in totals[:1]:
            stated = read_number(as_text(cells.record.cells[f.index]).rstrip("% "), small=True)
            if stated and min(abs(stated / scale / total - 1) for scale in (1, 100, 1e6)) > 5e-4:
                analysis.notes.append(
                    f"The file's own total, {stated:g}, is not the sum of the components read."
                )


def _unknown_fields(
    table: Table, known: list[Field]
) -> tuple[list[Field], list[Field], list[Field], list[str]]:
    """Sort the fields that hold numbers but name no known component.

    Returns those that must be components, those that might be, the totals, and the labels left unread.
    """
    numeric = [
        f
        for f in table.fields
        if not f.substance and any(starts_numeric(r.cells[f.index]) for r in table.records)
    ]
    end = known[-1].index
    if table.tall:  # a list of components runs on to the first gap or total
        end = min(
            [f.index for f in table.fields if f.index > end and (not f.label or is_total(f.label))],
            default=10**9,
        )
    among = range(known[0].index, end)
    totals = [f for f in numeric if is_total(f.label)]
    others = [f for f in numeric if not is_metadata(f.label) and (f.label or f.index in among)]
    suspects = [f for f in others if f.index in among or looks_chemical(f.label)]
    unread = [f.label for f in numeric if f.label and f not in totals]
    return suspects, [f for f in others if f not in suspects], totals, unread


def _one_of_each(fields: list[Field], where: str) -> list[Field]:
    """The fields by mole if all are also given by mass. Any other repeat is an error."""
    by_mole = [f for f in fields if f.unit.basis != "mass"]
    if {f.substance for f in by_mole} == {f.substance for f in fields}:
        fields = by_mole
    seen: dict[str | None, Field] = {}
    for f in fields:
        if (first := seen.setdefault(f.substance, f)) is not f:
            raise InputError(
                f"{where}{first.place} and {f.place} are both {f.substance}. Keep one; give each sample its"
                " own row or column."
            )
    return fields


@dataclass
class _Cells:
    """One record's cells, and errors that say where they are."""

    table: Table
    record: Record
    mark: str | None
    where: str
    entries: list[tuple[str, float, float | None]] = field(default_factory=list)  # name, amount, scale

    @property
    def bare(self) -> float:
        """The sum of the amounts that have no unit of their own."""
        return sum(amount for _, amount, scale in self.entries if not scale)

    def error(self, message: str, f: Field | None = None) -> InputError:
        places = sorted([self.record.place, *([f.place] if f else [])], reverse=True)
        return InputError(f"{self.where}{', '.join(places)}: {message}")

    def unknown(self, f: Field) -> InputError:
        label = f.label[:80]
        hint = "" if label.endswith("+") else f" {nearest(label, spellings())}"  # no component is near a lump
        remedy = f"Correct it, or say what it stands for: --assume '{label}=n-hexane' or '{label}=ignore'."
        return self.error(f"unknown component {label!r}.{hint} {remedy}", f)

    def amount(self, f: Field) -> tuple[float | None, Unit]:
        """The number, or None for a blank or a value below detection, and its unit."""
        cell: Cell = self.record.cells[f.index]
        unit = f.unit | self.record.unit
        if isinstance(cell, str):
            if not cell or cell[0] in "<≤" or not cell[0].isdigit() and _NOTHING.fullmatch(plain(cell)):
                return None, unit
            if suffix := re.search(r"(?i)\s*((mol|wt)? ?%|pp[mb]\w?)$", cell):
                cell, unit = cell[: suffix.start()], unit_of(suffix[1]) | unit
        try:
            number = read_number(
                cell.rstrip("*") if isinstance(cell, str) else cell, self.mark, (unit.scale or 1) > 1e-3
            )
        except InputError as error:
            raise self.error(str(error), f) from None
        if number is None or not 0 <= number < float("inf"):
            raise self.error(f"{f.label} is {as_text(cell)[:80]!r}; give a number, zero or more.", f)
        return number, unit
