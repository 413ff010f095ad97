"""The polynomials as a workbook: type T and P, and read the properties. It has formulas only, and no macros."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ..models.base import Model
from ..numerics.arrays import Array
from ..properties.quantities import QUANTITIES, heading
from .isobar import FITTED, Isobar
from .patches import DEGREE, POWERS
from .pieces import COLUMNS, ONE_PHASE_ONLY, PROPERTIES, Span, flash_table
from .regions import EDGE_DEGREE
from .sheets import Column, Typed, add_calculator, add_table

if TYPE_CHECKING:
    from .window import Window

ZEROS = "Enthalpy and entropy are zero for each pure component as an ideal gas at 298.15 K and 101.325 kPa."
# A spreadsheet has no value for 0^0, so x and y are kept from being exactly zero.
Y = "2*LN({P}/{low})/LN({high}/{low})-1+1E-20"
EXAMPLE = 0.4  # of the way along each range. In the middle, two pieces often meet.
BEYOND = "Outside the model's own range. "
T_CELLS, P_CELLS = 32, 16  # in each of which the cautions are looked up
# The names by which the formulas refer to the columns of each table of coefficients.
WINDOW_NAMES = {
    "property": "property",
    "phase": "phase",
    "outside_range": "outside_range",
    "P_from": "P_from_Pa",
    "P_to": "P_to_Pa",
    "gas_constant": "R_J_kgK",
    "cold_edge": f"a0:a{EDGE_DEGREE}",
    "warm_edge": f"b0:b{EDGE_DEGREE}",
    "coefficients": f"c00:c{DEGREE}0",
}
ISOBAR_NAMES = {
    "section_property": "property",
    "section_phase": "phase",
    "section_outside_range": "outside_range",
    "T_from": "from_K",
    "T_to": "to_K",
    **{f"cubic_{power}": f"c{power}" for power in range(4)},
}


class Unit(NamedTuple):
    """A value in SI units is the one in this unit times its `size`, plus its `zero`."""

    label: str
    size: float = 1.0
    zero: float = 0.0

    def from_si(self, value: float) -> float:
        return (value - self.zero) / self.size

    def span(self, *values: float) -> str:
        return f"{' to '.join(f'{round(self.from_si(value), 9):z.10g}' for value in values)} {self.label}"


Units = Mapping[str, Unit]  # by their keys in QUANTITIES
METRIC = {key: Unit(QUANTITIES[key].unit) for key in ("T", *PROPERTIES.values())} | {
    "P": Unit("bar", 1e5),
    "enthalpy_per_kg": Unit("kJ/kg", 1e3),
    **dict.fromkeys(("entropy_per_kg", "cp_per_kg"), Unit("kJ/kg·K", 1e3)),
}


def workbook(fluid: str, units: Units, window: Window | None, isobar: Isobar | None = None) -> bytes:
    """A sheet to type in for each of the two kinds that is given, and a sheet of its coefficients."""
    import xlsxwriter  # late, as the rest of the library works without it

    buffer = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same fit gives the same bytes
        if window:
            _window_sheets(book, fluid, units, window)
        if isobar:
            _isobar_sheets(book, fluid, units, isobar)
        if fitted := window or isobar:
            _fluid_sheet(book, fluid, fitted.model)
    return buffer.getvalue()


def _window_sheets(book: Any, fluid: str, units: Units, window: Window) -> None:
    """Columns A and B are typed in, and K to O hold the working: T, P, the piece, y and x."""
    sheet = book.add_worksheet("T and P")
    typed = _typed("A#", "T", units, window.T_range), _typed("B#", "P", units, window.P_range)
    T, P = (np.array([column.in_si.example]) for column in typed)
    piece = next(piece for piece, states in window.located(T, P) if states.size)
    i, j, k = ("{" + ",".join(map(str, powers)) + "}" for powers in (*POWERS.T, range(EDGE_DEGREE + 1)))

    each_y, ones = Y.format(P="L#", low="P_from", high="P_to"), ";".join("1" * (EDGE_DEGREE + 1))
    first_piece = f"MATCH(1,(P_from<=L#)*(L#<=P_to)*(K#<=MMULT(warm_edge*({each_y})^{k},{{{ones}}})),0)"
    cold, warm = (f"SUMPRODUCT(INDEX({edge},M#,0)*N#^{k})" for edge in ("cold_edge", "warm_edge"))
    working = [
        Column("piece", first_piece, window.pieces.index(piece) + 1),
        Column("y", Y.format(P="L#", low="INDEX(P_from,M#)", high="INDEX(P_to,M#)"), piece.region.y(P)[0]),
        Column("x", f"2*(K#-{cold})/({warm}-{cold})-1+1E-20", piece.region.x(T, piece.region.y(P))[0]),
    ]
    results = [_phase("INDEX(phase,M#)", piece.phase)]
    for name in PROPERTIES:
        fitted = f'SUMPRODUCT(INDEX(coefficients,MATCH("{COLUMNS[name]}",property,0)+M#-1,0)*O#^{i}*N#^{j})'
        formula = "L#/(D#*INDEX(gas_constant,1)*K#)" if name == "density" else fitted
        results.append(_result(name, units, formula, window(name, T, P, errors="mask").filled(np.nan)[0]))
    warning = _beyond("INDEX(outside_range,M#)", piece.outside_range)
    if any(piece.cautions for piece in window.pieces):
        table = _cautions(window.model, window.T_range, np.linspace(*window.P_range, P_CELLS + 1))
        warning = _with_cautions(book, "Window", table, typed, warning)
    notes = [
        f"Polynomials fitted to {window.model.label} for {fluid}",
        f"They hold for {units['T'].span(*window.T_range)} and {units['P'].span(*window.P_range)}."
        f" Their density is within {100 * window.worst_errors['density']:.2g} % of the model's,"
        " which has an error of its own.",
        ZEROS,
    ]
    add_calculator(book, sheet, notes, typed, results, warning, working)
    add_table(book, "Window coefficients", window.to_frame(), WINDOW_NAMES)


def _isobar_sheets(book: Any, fluid: str, units: Units, isobar: Isobar) -> None:
    """Column A is typed in, and G and H hold the working: T and the section."""
    sheet, low, high = book.add_worksheet("Isobar"), isobar.breaks[0], isobar.breaks[-1]
    typed = [_typed("A#", "T", units, (low, high - 1e-9))]  # a section stops short of its own high end
    T = typed[0].in_si.example
    table = isobar.to_frame().drop(columns=["T_K", "fitted_value", "warning"])
    section = table[table["to_K"] > T].iloc[0]

    u = "(G#-T_from)/(T_to-T_from)"
    cubic = f"cubic_0+{u}*(cubic_1+{u}*(cubic_2+{u}*cubic_3))"
    working = [Column("section", "MATCH(1,(T_from<=G#)*(G#<T_to),0)", section.name + 1)]
    results = [_phase("INDEX(section_phase,H#)", section["phase"])]
    for name in FITTED:
        fitted = f'SUMPRODUCT((section_property="{COLUMNS[name]}")*(T_from<=G#)*(G#<T_to)*({cubic}))'
        results.append(_result(name, units, f"1/{fitted}" if name == "density" else fitted, isobar(name, T)))
    warning = _beyond("INDEX(section_outside_range,H#)", section["outside_range"])
    if table["caution"].any():
        cautions = _cautions(isobar.model, (low, high), np.full(2, isobar.P))
        warning = _with_cautions(book, "Isobar", cautions, typed, warning)
    notes = [
        f"Polynomials fitted to {isobar.model.label} for {fluid} at {units['P'].span(isobar.P)}",
        f"They hold from {units['T'].span(low, high)}.",
        ZEROS,
    ]
    add_calculator(book, sheet, notes, typed, results, warning, working)
    add_table(book, "Isobar coefficients", table, ISOBAR_NAMES)


def _fluid_sheet(book: Any, fluid: str, model: Model) -> None:
    """What the polynomials describe: the amounts, the molar mass and any kij."""
    gas, sheet = model.mixture, book.add_worksheet("Fluid")
    has_kij = hasattr(model, "kij") and len(gas.names) > 1
    kij = getattr(model, "kij").tolist() if has_kij else [[]] * len(gas.names)  # noqa: B009
    rows = [
        ["fluid", fluid],
        ["model", model.label],
        ["molar mass (g/mol)", 1000 * gas.molar_mass],
        [],
        ["component", "mole %", *(f"kij with {name}" for name in gas.names if has_kij)],
        *([name, 100 * x, *own] for name, x, own in zip(gas.names, gas.fractions, kij)),
    ]
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    sheet.set_column(0, len(gas.names) + 1, 24)


def _typed(cell: str, quantity: str, units: Units, span: Span) -> Typed:
    """Its example has few digits, but enough to lie in the span however narrow that is."""
    unit, (low, high) = units[quantity], map(units[quantity].from_si, span)
    example = round(low + EXAMPLE * (high - low), 2 - int(np.floor(np.log10(high - low))))
    converted = f"{cell}*{unit.size:.13G}+{unit.zero:.15G}"
    # A limit that is typed in another unit may miss the span in its last digit.
    within = f"MEDIAN({span[0]:.16G},{converted},{span[1]:.16G})"
    in_si = Column(heading(quantity, QUANTITIES[quantity].unit), within, example * unit.size + unit.zero)
    return Typed(heading(quantity, unit.label), example, in_si, f"ABS(({converted})/{within}-1)")


def _phase(formula: str, example: str) -> Column:
    return Column("phase", f'SUBSTITUTE({formula},"vapor","vapour")', example.replace("vapor", "vapour"))


def _result(name: str, units: Units, formula: str, example: Any) -> Column:
    """A property in the user's unit, from its formula and its example in SI units."""
    unit, word = units[PROPERTIES[name]], QUANTITIES[PROPERTIES[name]].word
    formula = f"{formula}/{unit.size!r}"
    if name in ONE_PHASE_ONLY:
        formula = f'IF(RIGHT(C#,6)="-phase","–",{formula})'
    return Column(heading(word, unit.label), formula, "–" if np.isnan(example) else example / unit.size)


def _beyond(is_outside: str, example: bool) -> Column:
    return Column("warning", f'IF({is_outside},"{BEYOND}","")', BEYOND if example else "", len(BEYOND))


def _cautions(model: Model, T_range: Span, P: Array) -> pd.DataFrame:
    """A row for each cell of a grid, with its upper limits and the cautions at its corners.

    A piece is too large for this, as its ice or hydrates may lie far from the state that is typed.
    """
    T, rows = np.linspace(*T_range, T_CELLS + 1), []
    flashed = flash_table(model, np.repeat(T, P.size), np.tile(P, T.size), [])
    corners = flashed["cautions"].to_numpy().reshape(T.size, P.size)
    for i, j in np.ndindex(T.size - 1, P.size - 1):
        text = "; ".join(dict.fromkeys(corners[i : i + 2, j : j + 2].sum()))
        rows.append((T[i + 1], P[j + 1], text and f"Near this state, {text}."))
    return pd.DataFrame(rows, columns=["to_K", "to_Pa", "caution"])


def _with_cautions(
    book: Any, name: str, table: pd.DataFrame, typed: Sequence[Typed], warning: Column
) -> Column:
    """Add their sheet, and return the warning with the caution of the first cell that holds the typed state."""
    add_table(book, f"{name} cautions", table, {f"{name}_{column}": column for column in table})
    holds, cells = "1", table
    for column, limit in zip(typed, ("to_K", "to_Pa")):
        holds += f"*({column.in_si.formula}<={name}_{limit})"
        cells = cells[column.in_si.example <= cells[limit]]
    return replace(
        warning,
        formula=f"{warning.formula}&INDEX({name}_caution,MATCH(1,{holds},0))",
        example=warning.example + cells["caution"].iloc[0],
        width=warning.width + max(map(len, table["caution"])),
    )
