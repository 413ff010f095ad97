"""What refuses a sample: units that do not go together, a sum that is off, or a label that could be a component."""

from collections.abc import Sequence

from ..errors import setting
from ..fluids.components import near_names
from ..fluids.mixture import sums_to
from . import labels
from .amounts import Sum, explains
from .fields import Field, Table
from .labels import holds_value, loose_number, split_amount, unit_of
from .numbers import as_text


class Scaled(str):
    """The note that a sample's amounts were scaled. It has its own class so that a table can merge many into one."""


def _say_which() -> str:
    return "say which with " + setting("--basis (basis=)", "basis = 'mole' or 'mass'")


def _assume(label: str, meaning: str) -> str:
    return setting(f"--assume '{label}={meaning}'", f"assume = { ({label: meaning}) }")


def basis_of(s: Sum) -> str:
    """ "mole" or "mass", with a note of what that assumes."""
    stated = _stated_bases(s)
    basis = s.choices.basis or ("mass" if "mass" in stated else "mole")
    if basis == "mass":
        s.notes.append("The amounts are by mass, and were converted to mole fractions.")
    elif "volume" in stated:
        s.notes.append("Amounts by volume are taken as by mole, as for an ideal gas.")
    elif stated == {None} and s.line.place and not s.choices.basis:
        source = (
            f"The heading {s.line.heading[:80]!r}" if s.line.heading and not s.table.by_rows else "The file"
        )
        s.notes.append(f"{source} gives no basis; the amounts are taken as by mole.")
    return basis


def _stated_bases(s: Sum) -> set[str | None]:
    units = {s.units[f]: f for f in reversed(s.amounts)}
    for unit, f in units.items():
        if unit.basis == "other" or unit.flow != s.unit.flow:
            if len(units) == 1:
                raise s.error(
                    "the amounts are no fractions by mole or by mass; convert them to one of those."
                )
            remedy = f"convert it to percent or ppm, or leave it out with {_assume(f.label[:80], 'ignore')}"
            raise s.error(f"{f.label:.80} is not a fraction in the others' unit; {remedy}.", f, shared=True)
        if unit.basis == "unclear" and not s.choices.basis:
            raise s.error(f"cannot tell from {unit.source!r:.80} whether it means by mass; {_say_which()}.")
    stated = {unit.basis for unit in units}
    if "mass" in stated and not s.choices.basis:  # "H2S (ppmw)" alone does not make the others by mass
        main = max(s.amounts, key=lambda f: (f is not s.balance, s.amounts[f]))
        if stated - {"mass", None} or not s.units[main].basis:
            raise s.error(f"amounts by mass and by mole are both given; {_say_which()}.")
    return stated


def check_bare_amounts(s: Sum) -> None:
    """Refuse a small amount with no unit in a list that has both % and ppm, unless the sum shows which it is."""
    bare = {f: amount for f, amount in s.amounts.items() if not s.units[f].scale and f is not s.balance}
    scales = {s.units[f].scale for f in s.amounts.keys() - bare.keys()} - {None}
    if bare and len(scales) > 1 and s.sums and 2 * (s.total - 1) > sum(bare.values()) > 0:
        names = " and ".join(f.label[:40] for f in list(bare)[:3])
        raise s.error(f"the others are in several units, so give the unit of {names} too, as % or ppm.")


def check_sum(s: Sum) -> None:
    stated, own = _own_total(s)
    is_confirmed = (
        stated and min(abs(stated / scale / s.total - 1) for scale in (1, 100, 1e6, s.whole)) < 5e-4
    )
    for f in s.table.roles["unknown"]:
        if _could_be_a_component(s, f, [1 - s.total, own - s.total], bool(is_confirmed)):
            raise s.error(unknown_label(f.label), f, shared=True)
    if not (s.choices.normalize or s.sums):
        raise s.error(
            f"the amounts sum to {s.total * s.whole:.6g}, not within 2 % of {s.whole:g}. "
            "Look for a missing component, whose amount may be 'balance', "
            f"or scale them with {setting('--normalize (normalize=True)', 'normalize = True')}.",
            kind="a wrong sum",
        )
    if abs(s.total - 1) > 1e-6:
        s.notes.append(Scaled(f"The amounts sum to {s.total * s.whole:.6g} and were scaled to {s.whole:g}."))
    if stated and not is_confirmed:
        s.notes.append(f"The file's own total, {stated:g}, is not the sum of the components read.")


def _own_total(s: Sum) -> tuple[float, float]:
    """The total that the file gives, if any, and that as a fraction. No component may lie outside it."""
    for total in s.table.roles["total"]:
        if stated := loose_number(total.cells[s.line.index]):
            own = next((stated / scale for scale in (1, 100, 1e6, s.whole) if sums_to(stated / scale, 1)), 1)
            first, excess = next(iter(s.amounts)), s.total - own
            for f, amount in s.amounts.items():
                is_under = first.index < total.index < f.index and s.units[f] == s.unit
                if is_under and excess > 5e-4 and explains(amount, excess):
                    remedy = "give its unit, or move it above the total"
                    raise s.error(f"{f.label} is not in the file's total; {remedy}.", f)
            return stated, own
    return 0, 1


def _could_be_a_component(s: Sum, f: Field, gaps: Sequence[float], is_confirmed: bool) -> bool:
    """Whether the sum needs an unknown label's amount, or it stands among the components and could be one."""
    cell = f.cells[s.line.index]
    unit = unit_of(split_amount(as_text(cell))[1]) | s.units[f]
    value = loose_number(cell) * (unit.scale or 1 / s.whole) if holds_value(cell) else 0
    if any(explains(value, gap) for gap in gaps):
        return True
    if value <= 0 or labels.is_derived(f.label) or labels.is_metadata(f.label):
        return False
    if labels.looks_chemical(f.label) or (unit.scale or 1) < 0.01:
        return f.adjoins or value < max(gaps) or not s.is_whole
    if s.is_whole or is_confirmed:
        return unit.basis != "other" and (value < max(gaps) or f.is_inside and s.total + value < 1.02)
    return unit.flow == s.unit.flow and _stands_in_the_list(s, f, value)  # "RH (%)" is no flow


def _stands_in_the_list(s: Sum, f: Field, value: float) -> bool:
    """Whether an unknown label lies among the components. This is asked when the sum cannot tell."""
    if f.is_inside or f.adjoins and value < 1 and not (s.table.by_rows and s.choices.normalize):
        return True
    return f.adjoins and bool(s.unit.flow) and value > 1.02 and _is_a_flow(f, s.table)  # and not their sum


def _is_a_flow(f: Field, table: Table) -> bool:
    """Whether it has a unit of flow of its own, or goes on with a column of flows."""
    texts = [f.label] if table.by_rows else labels.texts_of(f.cells)
    follows = not table.by_rows and f.index > table.components[0].index
    return follows or any(unit_of(text).flow for text in texts)


def unknown_label(label: str) -> str:
    if not label:
        return "this amount has no label; add one."
    label = label[:80]
    near = "" if label.endswith("+") else near_names(label)  # no component is near a lump
    return (
        f"unknown component {label!r}.{near} Correct it, count it as a like component with"
        f" {_assume(label, 'NAME')}, or leave it out with {_assume(label, 'ignore')}. In Python,"
        " eoslib.Component defines a new one."
    )
