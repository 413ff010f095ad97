"""Is a sum of amounts a gas? It must have one basis and come to the whole, and each lump must stand for something."""

from dataclasses import dataclass, field

from ...errors import InputError, setting
from ..components import near_names
from . import lumps
from .amounts import Entry, Scaled, Sum
from .labels import is_group, is_lump


@dataclass
class Reading:
    """A gas as it was read: fractions by component or lump, and what was assumed."""

    amounts: dict[str, float] = field(default_factory=dict)
    basis: str = "mole"
    notes: list[str] = field(default_factory=list)
    lumps: dict[str, str] = field(default_factory=dict)  # what each lump stands for, as `assume` takes it


def _assume(label: str, meaning: str) -> str:
    return setting(f"--assume '{label:.80}={meaning}'", f"assume = { ({label[:80]: meaning}) }")


def unknown_label(label: str) -> str:
    if not label:
        return "this amount has no label; add one."
    near = "" if label.endswith("+") else near_names(label[:80])  # no component is near a lump
    return (
        f"unknown component {label[:80]!r}.{near} Correct it, count it as a like component with"
        f" {_assume(label, 'NAME')}, or leave it out with {_assume(label, 'ignore')}. In Python,"
        " eoslib.Component defines a new one."
    )


def gas_of(s: Sum, data: lumps.Data) -> Reading:
    """The gas, or an InputError that says why there is none."""
    if s.fault or not s.amounts:
        raise s.fault or s.error("there are no amounts.")
    gas = Reading(basis=_basis(s), notes=s.notes)
    for e, amount in s.amounts.items():
        try:
            name = _meaning(e, s.choices.assumed.get(e.substance), data, gas)
        except InputError as error:
            raise s.error(error, e) from None
        gas.amounts[name] = gas.amounts.get(name, 0) + amount
    if cuts := list(filter(lumps.is_cut, gas.amounts)):
        gas.notes.append(f"Taken as petroleum cuts with estimated constants: {', '.join(cuts)}.")
    _check_sum(s)
    return gas


def _basis(s: Sum) -> str:
    """ "mole" or "mass", with a note of what that assumes."""
    units = {e.unit: e for e in reversed(s.amounts)}
    stated = {unit.basis for unit in units}
    for unit, e in units.items():
        if unit.basis == "other" or unit.flow != s.flow:
            fault = f"{e.label:.80} is not a fraction by mole or by mass, or not in the others' unit"
            remedy = f"convert it to percent or ppm, or leave it out with {_assume(e.label, 'ignore')}"
            raise s.error(f"{fault}; {remedy}.", e, shared=True)
    if not s.choices.basis and stated & {"mass", "unclear"}:
        say_which = "say which with " + setting("--basis (basis=)", "basis = 'mole' or 'mass'")
        if doubts := [unit.source for unit in units if unit.basis == "unclear"]:
            raise s.error(f"cannot tell from {doubts[0]!r:.200} whether it means by mass; {say_which}.")
        main = max(s.amounts, key=lambda e: (e not in s.balances, s.amounts[e]))
        if stated - {"mass", None} or not main.unit.basis:  # "H2S (ppmw)" does not make the others by mass
            raise s.error(f"amounts by mass and by mole are both given; {say_which}.")
    basis = s.choices.basis or ("mass" if "mass" in stated else "mole")
    if basis == "mass":
        s.notes.append("The amounts are by mass, and were converted to mole fractions.")
    elif "volume" in stated:
        s.notes.append("Amounts by volume are taken as by mole, as for an ideal gas.")
    return basis


def _meaning(e: Entry, assumed: str | None, data: lumps.Data, gas: Reading) -> str:
    """What an entry stands for: as the user says, or else as its data say, or else by its label."""
    name = e.substance
    molar_mass, gravity = data.get((name, "molar mass"), 0), data.get((name, "gravity"), 0)
    if is_lump(name):
        gas.lumps[name], note = lumps.settle(name, e.label, assumed, molar_mass, gravity)
        gas.notes.append(note)
    elif assumed and assumed != name:
        name = assumed
        gas.notes.append(f"{e.label} is taken as {name}, as asked.")
    elif molar_mass and gravity and lumps.is_own_cut(name, e.label, molar_mass, gravity):
        name = lumps.own_cut(name, molar_mass, gravity)
        gas.notes.append(f"{e.label} is taken as a petroleum cut, {name}.")
    elif is_group(e.label):
        gas.notes.append(f"{e.label} is taken as {name}.")
    return name


def _check_sum(s: Sum) -> None:
    bare = {e: amount for e, amount in s.amounts.items() if not e.unit.scale and e not in s.balances}
    scales = {e.unit.scale for e in s.amounts} - {None}
    # Among both % and ppm, an amount with no unit is in % only if the sum needs it.
    if len(scales) > 1 and s.sums and 2 * (s.total - 1) > sum(bare.values()) > 0:
        names = " and ".join(e.label[:40] for e in list(bare)[:3])
        raise s.error(f"the others are in several units, so give the unit of {names} too, as % or ppm.")
    written = f"amounts sum to {s.total * s.whole:.6g}"
    if not (s.choices.normalize or s.sums):
        raise s.error(
            f"the {written}, not within 2 % of {s.whole:g}. "
            "Look for a missing component, whose amount may be 'balance', "
            f"or scale them with {setting('--normalize (normalize=True)', 'normalize = True')}.",
            kind="a wrong sum",
        )
    if abs(s.total - 1) > 1e-6:
        s.notes.append(Scaled(f"The {written} and were scaled to {s.whole:g}."))
