"""A sample as it was read, with what was assumed in reading it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..fluids.components import Blend
from ..fluids.mixture import Mixture
from ..numerics.arrays import Array
from . import checks, lumps
from .amounts import Sum
from .fields import Data, Field
from .labels import is_lump, lump_property
from .units import GAUGE_NOTE, TypedUnit, read_quantity


@dataclass
class Analysis:
    """One sample as it was read: fractions by component or lump, or the reason why it cannot be used."""

    name: str
    amounts: dict[str, float] = field(default_factory=dict)
    basis: str = "mole"
    notes: list[str] = field(default_factory=list)
    lumps: dict[str, str] = field(default_factory=dict)  # what each lump stands for, as `assume` takes it
    error: str = ""
    T: float | None = None  # the file's own operating point, in K and Pa
    P: float | None = None
    point_notes: list[str] = field(default_factory=list)  # what was assumed for those, or why one is missing
    point_units: dict[str, TypedUnit] = field(default_factory=dict)  # those that the file gives them in
    fault: InputError | None = field(default=None, repr=False, compare=False)  # what `error` came from

    def blend(self, label: str, meanings: Mapping[str, str] | None = None) -> Blend:
        """The components that one key of `amounts` stands for."""
        return lumps.stands_for(label, (meanings or self.lumps).get(label, label))

    def mixture(self, lumps: Mapping[str, str] | None = None) -> Mixture:
        if self.error:
            raise InputError(self.error)
        meanings = lumps or self.lumps
        model, shares = _recipe(tuple((label, meanings.get(label, label)) for label in self.amounts))
        amounts = np.array(list(self.amounts.values()))
        if self.basis == "mass":
            amounts = amounts / (shares @ model.molar_masses)
        moles, gas = amounts @ shares, copy(model)
        gas.fractions, gas.notes = moles / moles.sum(), tuple(self.notes)
        gas.fractions.flags.writeable = False
        return gas


@lru_cache(maxsize=1024)
def _recipe(meanings: tuple[tuple[str, str], ...]) -> tuple[Mixture, Array]:
    """The components that these labels stand for, as a mixture to copy, and each component's share of each label."""
    blends = [lumps.stands_for(label, text) for label, text in meanings]
    model = Mixture(dict.fromkeys(blends, 1), normalize=True)
    return model, np.array([[dict(blend.parts).get(c, 0.0) for c in model.components] for blend in blends])


def analyse(s: Sum, data: Data) -> Analysis:
    """Turn one line's amounts into an Analysis. `data` has the lumps' molar masses and gravities from other lines."""
    analysis = Analysis("", notes=s.notes, fault=s.error(s.line.error) if s.line.error else s.fault)
    analysis.T, analysis.P = (_condition(s, kind, analysis) for kind in ("temperature", "pressure"))
    if not analysis.fault:
        try:
            analysis.basis = checks.basis_of(s)
            _name_amounts(s, data, analysis)
            checks.check_bare_amounts(s)
            checks.check_sum(s)
        except InputError as error:
            analysis.fault = error
    analysis.error = str(analysis.fault or "")
    return analysis


def _name_amounts(s: Sum, data: Data, analysis: Analysis) -> None:
    data = data | s.table.data
    for f in s.table.roles["datum"]:  # a field such as "C7+ MW" comes before other lines
        if value := s.number(f):
            value = 141.5 / (131.5 + value) if "api" in f.label.lower() else value
            data = data | {f.lump: data.get(f.lump, {}) | {lump_property(f.label): value}}
    for f, amount in s.amounts.items():
        name = f.substance
        if f.role == "group" or name in s.choices.assumed or name in data:
            try:
                name = _meaning(f, s.choices.assumed.get(name), data.get(name, {}), analysis)
            except InputError as error:
                raise s.error(error, f) from None
        analysis.amounts[name] = analysis.amounts.get(name, 0) + amount
    if cuts := list(filter(lumps.is_cut, analysis.amounts)):
        analysis.notes.append(f"Taken as petroleum cuts with estimated constants: {', '.join(cuts)}.")


def _meaning(f: Field, assumed: str | None, data: Mapping[str, float], analysis: Analysis) -> str:
    """What a field stands for: as the user says, or else as the file's data say, or else by its label."""
    name, molar_mass, gravity = f.substance, data.get("molar mass"), data.get("gravity")
    if is_lump(name):
        analysis.lumps[name], note = lumps.settle(name, f.label, assumed, molar_mass, gravity)
        analysis.notes.append(note)
    elif assumed and assumed != name:
        name = assumed
        analysis.notes.append(f"{f.label} is taken as {name}, as asked.")
    elif molar_mass and gravity and lumps.is_own_cut(name, f.label, molar_mass, gravity):
        name = lumps.own_cut(name, molar_mass, gravity)
        analysis.notes.append(f"{f.label} is taken as a petroleum cut, {name}.")
    elif f.role == "group":
        analysis.notes.append(f"{f.label} is taken as {name}.")
    return name


def _condition(s: Sum, kind: str, analysis: Analysis) -> float | None:
    """The sample's own temperature or pressure. One that cannot be read does not spoil the gas."""
    given = [f for f in s.table.roles[kind] if f.cells[s.line.index] != ""]
    if not given:
        return None
    try:
        if len(given) > 1:
            raise InputError(f"{given[1].place} gives the {kind} too; keep one.")
        value, unit = read_quantity(
            kind, given[0].cells[s.line.index], given[0].label, s.table.mark, gauge=s.table.gauge
        )
    except InputError as error:
        analysis.point_notes.append(str(s.error(error, given[0])))
        return None
    analysis.point_units[kind] = unit
    if unit.gauge:
        analysis.point_notes.append(GAUGE_NOTE)
    return value
