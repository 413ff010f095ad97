"""The polynomials as a workbook: type T and P, and read the properties. It has formulas only, and no macros."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ..models.base import Model
from ..numerics.arrays import Array
from ..properties.quantities import QUANTITIES, heading
from .isobar import FITTED, Isobar
from .patches import DEGREE, POWERS
from .pieces import COLUMNS, ONE_PHASE_ONLY, PROPERTIES, flash_table
from .regions import EDGE_DEGREE, horner

if TYPE_CHECKING:
    from .window import Window

ROWS = 40  # that are ready to be typed in
ZEROS = "Enthalpy and entropy are zero for each pure component as an ideal gas at 298.15 K and 101.325 kPa."
# A spreadsheet has no value for 0^0, so x and y are kept from being exactly zero.
Y = "2*LN({P}/{low})/LN({high}/{low})-1+1E-20"
EXAMPLE = 0.4  # of the way along each range. In the middle, two pieces often meet.
BEYOND = "Outside the model's own range. "
CELLS = 32, 16  # along T and P, in each of which the cautions are looked up


class Unit(NamedTuple):
    """A value in SI units is the one in this unit times its `size`, plus its `zero`."""

    label: str
    size: float = 1.0
    zero: float = 0.0

    def to_si(self, value: float) -> float:
        return value * self.size + self.zero

    def span(self, *values: float) -> str:
        return f"{' to '.join(f'{round((value - self.zero) / self.size, 9):z.10g}' for value in values)} {self.label}"


Units = Mapping[str, Unit]  # by their keys in QUANTITIES
METRIC = {key: Unit(QUANTITIES[key].unit) for key in ("T", *PROPERTIES.values())} | {
    "P": Unit("bar", 1e5),
    "enthalpy_per_kg": Unit("kJ/kg", 1e3),
    **dict.fromkeys(("entropy_per_kg", "cp_per_kg"), Unit("kJ/kg·K", 1e3)),
}


class Column(NamedTuple):
    """A formula, in which # stands for the row, and its value in the example's row.

    That value is stored, for the previews and protected views that calculate nothing.
    """

    formula: str
    example: Any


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


def _cautions(book: Any, name: str, model: Model, T: Array, P: Array) -> Array:
    """A sheet with a row between each two T, and a column between each two P: the cautions at that cell's corners.

    A piece is too large for this, as its ice or hydrates may lie far from the state that is typed.
    """
    corners = (
        flash_table(model, np.repeat(T, P.size), np.tile(P, T.size), [])["cautions"]
        .to_numpy()
        .reshape(T.size, -1)
    )
    cells = [
        ["; ".join(dict.fromkeys(corners[i : i + 2, j : j + 2].sum())) for j in range(max(1, P.size - 1))]
        for i in range(T.size - 1)
    ]
    columns = [f"from {pascal:.6g} Pa" for pascal in P[: len(cells[0])]]
    table = pd.DataFrame(
        [[text and f"Near this state, {text}." for text in row] for row in cells], columns=columns
    )
    names = {f"{name.lower()}_cautions": (columns[0], columns[-1])}
    _table(book, f"{name} cautions", table.assign(from_K=T[:-1])[["from_K", *columns]], names)
    return table.to_numpy()


def _cell(cell: str, value: float, edges: Array) -> Column:
    """Which of the even steps between the `edges` holds a value, counted from 1."""
    low, step, count = edges[0], edges[1] - edges[0], edges.size - 1
    formula = f"MEDIAN(1,1+INT(({cell}-{low:.16G})/{step:.16G}),{count})"
    return Column(formula, int(np.clip(1 + (value - low) // step, 1, count)))


def _window_sheets(book: Any, fluid: str, units: Units, window: Window) -> None:
    """Columns A and B are typed in, and K to O hold the working."""
    i, j, k = (_constants(powers) for powers in (*POWERS.T, range(EDGE_DEGREE + 1)))
    T, P = _in_si("A#", units, "T"), _in_si("B#", units, "P")
    typed = {"T": _example(units, "T", *window.T_range), "P": _example(units, "P", *window.P_range)}
    kelvin, pascal = (units[key].to_si(value) for key, value in typed.items())
    number, x, y = _place(window, kelvin, pascal)
    piece = window.pieces[number - 1]

    def value(name: str) -> str:
        row = f'MATCH("{COLUMNS[name]}",property,0)+M#-1'
        return f"SUMPRODUCT(INDEX(coefficients,{row},0)*O#^{i}*N#^{j})"

    results = {"phase": _phase("INDEX(phase,M#)", piece.phase)}
    for name, quantity in PROPERTIES.items():
        formula = "L#/(D#*INDEX(gas_constant,1)*K#)" if name == "density" else value(name)
        size, one_phase_only = units[quantity].size, name in ONE_PHASE_ONLY
        formula = (
            f'IF(RIGHT(C#,6)="-phase","–",{formula}/{size!r})' if one_phase_only else f"{formula}/{size!r}"
        )
        example = (
            "–" if one_phase_only and piece.phase.endswith("-phase") else window(name, kelvin, pascal) / size
        )
        results[_heading(units, quantity)] = Column(formula, example)
    inside_T, inside_P = _within(T, *window.T_range), _within(P, *window.P_range)
    outside = f"ABS(({T})/{inside_T}-1)+ABS(({P})/{inside_P}-1)>1E-9"
    stops = _stops("A#:B#", 2, outside, "window")
    beyond = Column("INDEX(outside_range,M#)", piece.outside_range)
    each_y, ones = Y.format(P="L#", low="P_from", high="P_to"), ";".join("1" * (EDGE_DEGREE + 1))
    cold, warm = (f"SUMPRODUCT(INDEX({edge},M#,0)*N#^{k})" for edge in ("cold_edge", "warm_edge"))
    first_piece = f"MATCH(1,(P_from<=L#)*(L#<=P_to)*(K#<=MMULT(warm_edge*({each_y})^{k},{{{ones}}})),0)"
    working = {
        "T (K)": Column(f'IF({stops}="",{inside_T},"")', kelvin),
        "P (Pa)": Column(inside_P, pascal),
        "piece": Column(first_piece, number),
        "y": Column(Y.format(P="L#", low="INDEX(P_from,M#)", high="INDEX(P_to,M#)"), y),
        "x": Column(f"2*(K#-{cold})/({warm}-{cold})-1+1E-20", x),
    }
    notes = [
        f"Polynomials fitted to {window.model.label} for {fluid}",
        f"They hold for {units['T'].span(*window.T_range)} and {units['P'].span(*window.P_range)}."
        f" Their density is within {100 * window.worst_errors['density']:.2g} % of the model's,"
        " which has an error of its own.",
    ]
    sheet, caution, longest = book.add_worksheet("T and P"), Column('""', ""), 0
    if any(piece.cautions for piece in window.pieces):
        grid = [np.linspace(*ends, count + 1) for ends, count in zip((window.T_range, window.P_range), CELLS)]
        cells, row, column = (
            _cautions(book, "Window", window.model, *grid),
            _cell("K#", kelvin, grid[0]),
            _cell("L#", pascal, grid[1]),
        )
        caution = Column(
            f"INDEX(window_cautions,{row.formula},{column.formula})",
            cells[row.example - 1, column.example - 1],
        )
        longest = max(map(len, cells.flat))
    _calculator(
        book, sheet, notes, units, typed, results, _warning("A#:B#", stops, beyond, caution), working, longest
    )
    names = {name: (name, name) for name in ("property", "phase", "outside_range")}
    names |= {"P_from": ("P_from_Pa",) * 2, "P_to": ("P_to_Pa",) * 2, "gas_constant": ("R_J_kgK",) * 2}
    names |= {"cold_edge": ("a0", f"a{EDGE_DEGREE}"), "warm_edge": ("b0", f"b{EDGE_DEGREE}")}
    _table(book, "Window coefficients", window.to_frame(), names | {"coefficients": ("c00", f"c{DEGREE}0")})


def _place(window: Window, T: float, P: float) -> tuple[int, float, float]:
    """The number of the piece that holds this state, and its x and y there."""
    for number, piece in enumerate(window.pieces, 1):
        region, y = piece.region, piece.region.y(np.array(P))
        if region.P_low <= P <= region.P_high and horner(region.warm, y) >= T:
            return number, float(region.x(np.array(T), y)), float(y)
    raise ValueError("The example lies outside the window.")


def _isobar_sheets(book: Any, fluid: str, units: Units, isobar: Isobar) -> None:
    """Column A is typed in, and G and H hold the working."""
    T, u = _in_si("A#", units, "T"), "(G#-T_from)/(T_to-T_from)"
    cubic = f"cubic_0+{u}*(cubic_1+{u}*(cubic_2+{u}*cubic_3))"
    low, high = isobar.breaks[0], isobar.breaks[-1]
    typed = {"T": _example(units, "T", low, high)}
    kelvin = units["T"].to_si(typed["T"])
    table = isobar.to_frame().drop(columns=["T_K", "fitted_value", "warning"])
    section = table[table["to_K"] > kelvin].iloc[0]
    results = {"phase": _phase("INDEX(section_phase,H#)", section["phase"])}
    for name in FITTED:
        value = f'SUMPRODUCT((section_property="{COLUMNS[name]}")*(T_from<=G#)*(G#<T_to)*({cubic}))'
        size = units[PROPERTIES[name]].size
        formula = f"{'1/' if name == 'density' else ''}{value}/{size!r}"
        results[_heading(units, PROPERTIES[name])] = Column(formula, isobar(name, kelvin) / size)
    inside = _within(T, low, high - 1e-9)
    stops = _stops("A#", 1, f"ABS({T}-{inside})>1E-6", "range")
    beyond = Column("INDEX(section_outside_range,H#)", section["outside_range"])
    working = {
        "T (K)": Column(f'IF({stops}="",{inside},"")', kelvin),
        "section": Column("MATCH(1,(T_from<=G#)*(G#<T_to),0)", section.name + 1),
    }
    notes = [
        f"Polynomials fitted to {isobar.model.label} for {fluid} at {units['P'].span(isobar.P)}",
        f"They hold from {units['T'].span(low, high)}.",
    ]
    sheet, caution, longest = book.add_worksheet("Isobar"), Column('""', ""), 0
    if table["caution"].any():
        grid = np.linspace(low, high, CELLS[0] + 1)
        cells, row = (
            _cautions(book, "Isobar", isobar.model, grid, np.array([isobar.P])),
            _cell("G#", kelvin, grid),
        )
        caution = Column(f"INDEX(isobar_cautions,{row.formula})", cells[row.example - 1, 0])
        longest = max(map(len, cells.flat))
    _calculator(
        book, sheet, notes, units, typed, results, _warning("A#", stops, beyond, caution), working, longest
    )
    names = {f"section_{name}": name for name in ("property", "phase", "outside_range")}
    names |= {"T_from": "from_K", "T_to": "to_K"} | {f"cubic_{power}": f"c{power}" for power in range(4)}
    _table(book, "Isobar coefficients", table, {name: (column, column) for name, column in names.items()})


def _example(units: Units, quantity: str, low: float, high: float) -> float:
    """A number to type, with few digits, but enough to lie in the range however narrow that is."""
    low, high = ((end - units[quantity].zero) / units[quantity].size for end in (low, high))
    return round(low + EXAMPLE * (high - low), 2 - int(np.floor(np.log10(high - low))))


def _phase(formula: str, example: str) -> Column:
    return Column(f'SUBSTITUTE({formula},"vapor","vapour")', example.replace("vapor", "vapour"))


def _constants(numbers: Any) -> str:
    return "{" + ",".join(map(str, numbers)) + "}"


def _in_si(cell: str, units: Units, quantity: str) -> str:
    return f"{cell}*{units[quantity].size:.13G}+{units[quantity].zero:.15G}"


def _heading(units: Units, quantity: str) -> str:
    return heading(QUANTITIES[quantity].word, units[quantity].label)


def _within(value: str, low: float, high: float) -> str:
    """A limit that is typed in another unit may miss the range in its last digit."""
    return f"MEDIAN({low:.16G},{value},{high:.16G})"


def _stops(cells: str, count: int, outside: str, limits: str) -> str:
    """What stops a row from being worked out, if anything."""
    request = f"Type {'two numbers' if count > 1 else 'a number'}."
    return f'IF(COUNT({cells})<{count},"{request}",IF({outside},"Outside the fitted {limits}.",""))'


def _warning(cells: str, stops: str, beyond: Column, caution: Column) -> Column:
    doubts = f'IF({beyond.formula},"{BEYOND}","")&{caution.formula}'
    example = (BEYOND if beyond.example else "") + caution.example
    return Column(f'IF(COUNTA({cells})=0,"",IF({stops}="",{doubts},{stops}))', example)


def _calculator(
    book: Any,
    sheet: Any,
    notes: Sequence[str],
    units: Units,
    typed: Mapping[str, float],
    results: Mapping[str, Column],
    warning: Column,
    working: Mapping[str, Column],
    longest_caution: int,
) -> None:
    """Columns for what is `typed`, with an example; for the results; for the warning; and in grey for the working."""
    bold, yellow, grey, red = (
        book.add_format(style)
        for style in (
            {"bold": True, "bottom": 1, "align": "right"},
            {"bg_color": "#FFF6CC", "border": 4},
            {"font_color": "#777777"},
            {"font_color": "#B00020", "indent": 1},
        )
    )
    notes = [*notes, ZEROS, "Type in the yellow cells. For more states, copy a whole row down."]
    sheet.write_column(0, 0, notes)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    top, shown = len(notes) + 1, book.add_format({"align": "right"})
    sheet.write_row(top, 0, [*(_heading(units, key) for key in typed), *results, "warning", *working], bold)
    first_working = len(typed) + len(results) + 1
    # The first column of the working is empty if the row is stopped, and all the others follow it.
    first, *others = working.values()
    after = f'IF({ascii_uppercase[first_working]}#="","",{{}})'.format
    columns = [(after(formula), shown, example) for formula, example in results.values()]
    columns += [(warning.formula, red, warning.example), (first.formula, grey, first.example)]
    columns += [(after(formula), grey, example) for formula, example in others]
    for row in range(top + 1, top + 1 + ROWS):
        sheet.write_row(row, 0, [None] * len(typed), yellow)
        for column, (formula, style, example) in enumerate(columns, len(typed)):
            stored = example if row == top + 1 else ""
            sheet.write_array_formula(
                row, column, row, column, formula.replace("#", str(row + 1)), style, stored
            )
    sheet.write_row(top + 1, 0, typed.values(), yellow)
    sheet.set_column(0, first_working + len(working), 19)
    sheet.set_column(first_working - 1, first_working - 1, len(BEYOND) + longest_caution)
    sheet.freeze_panes(top + 1, 0)


def _table(book: Any, title: str, table: pd.DataFrame, names: Mapping[str, tuple[str, ...]]) -> None:
    """`names` are for the formulas: each stands for the cells from one column to another."""
    from xlsxwriter.utility import xl_range_abs

    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
    for row, values in enumerate(table.astype(object).fillna("").to_numpy().tolist(), 1):
        sheet.write_row(row, 0, values)
    sheet.set_column(0, table.shape[1], 16)
    for name, ends in names.items():
        first, last = map(table.columns.get_loc, ends)
        book.define_name(name, f"='{title}'!{xl_range_abs(1, first, len(table), last)}")
