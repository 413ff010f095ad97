"""The polynomials as a workbook: type T and P, and read the properties. It has formulas only, and no macros."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from ..polynomials.isobar import FITTED, Isobar
from ..polynomials.patches import DEGREE, POWERS
from ..polynomials.pieces import COLUMNS, ONE_PHASE_ONLY, PROPERTIES
from ..polynomials.regions import EDGE_DEGREE, horner
from ..polynomials.window import Window
from .user_units import Units

ROWS = 40  # that are ready to be typed in
ZEROS = "Enthalpy and entropy are zero for each pure component as an ideal gas at 298.15 K and 101.325 kPa."
# A spreadsheet has no value for 0^0, so x and y are kept from being exactly zero.
Y = "2*LN({P}/{low})/LN({high}/{low})-1+1E-20"
EXAMPLE = 0.4  # of the way along each range. In the middle, two pieces often meet.
BEYOND = "Outside the model's own range. "


class Column(NamedTuple):
    """A formula, in which # stands for the row, and its value in the example's row.

    That value is stored, for the previews and protected views that calculate nothing.
    """

    formula: str
    example: Any


def workbook(fluid: str, units: Units, window: Window | None, isobar: Isobar | None = None) -> bytes:
    """A sheet to type in for each of the two kinds that is given, and a sheet of its coefficients."""
    buffer = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same fit gives the same bytes
        if window:
            _window_sheets(book, fluid, units, window)
        if isobar:
            _isobar_sheets(book, fluid, units, isobar)
    return buffer.getvalue()


def _window_sheets(book: Any, fluid: str, units: Units, window: Window) -> None:
    """Columns A and B are typed in, and K to O hold the working."""
    i, j, k = (_constants(powers) for powers in (*POWERS.T, range(EDGE_DEGREE + 1)))
    T, P = _in_si("A#", units, "T"), _in_si("B#", units, "P")
    typed = {"T": _example(units, "T", *window.T_range), "P": _example(units, "P", *window.P_range)}
    kelvin, pascal = (units.to_si(*item) for item in typed.items())
    number, x, y = _place(window, kelvin, pascal)
    piece = window.pieces[number - 1]

    def value(name: str) -> str:
        row = f'MATCH("{COLUMNS[name]}",property,0)+M#-1'
        return f"SUMPRODUCT(INDEX(coefficients,{row},0)*O#^{i}*N#^{j})"

    results = {"phase": _phase("INDEX(phase,M#)", piece.phase)}
    for name, quantity in PROPERTIES.items():
        formula = "L#/(D#*INDEX(gas_constant,1)*K#)" if name == "density" else value(name)
        size, one_phase_only = units.to_si(quantity, 1.0), name in ONE_PHASE_ONLY
        formula = (
            f'IF(RIGHT(C#,6)="-phase","–",{formula}/{size!r})' if one_phase_only else f"{formula}/{size!r}"
        )
        example = (
            "–" if one_phase_only and piece.phase.endswith("-phase") else window(name, kelvin, pascal) / size
        )
        results[units.heading(quantity)] = Column(formula, example)
    inside_T, inside_P = _within(T, *window.T_range), _within(P, *window.P_range)
    outside = f"ABS(({T})/{inside_T}-1)+ABS(({P})/{inside_P}-1)>1E-9"
    stops = _stops("A#:B#", 2, outside, "window")
    beyond = Column("INDEX(outside_range,M#)", piece.outside_range)
    warning = _warning("A#:B#", stops, beyond, Column("INDEX(caution,M#)", "; ".join(piece.cautions)))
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
        f"Polynomials fitted to {window.model.name} for {fluid}",
        f"They hold for {units.extent(window.T_range, window.P_range)}. Their density is within"
        f" {100 * window.worst_errors['density']:.2g} % of the model's, which has an error of its own.",
    ]
    _calculator(book, "T and P", notes, units, typed, results, warning, working)
    names = {name: (name, name) for name in ("property", "phase", "outside_range", "caution")}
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
    kelvin = units.to_si("T", typed["T"])
    table = isobar.to_frame().drop(columns=["T_K", "fitted_value", "warning"])
    section = table[table["to_K"] > kelvin].iloc[0]
    results = {"phase": _phase("INDEX(section_phase,H#)", section["phase"])}
    for name in FITTED:
        value = f'SUMPRODUCT((section_property="{COLUMNS[name]}")*(T_from<=G#)*(G#<T_to)*({cubic}))'
        size = units.to_si(PROPERTIES[name], 1.0)
        formula = f"{'1/' if name == 'density' else ''}{value}/{size!r}"
        results[units.heading(PROPERTIES[name])] = Column(formula, isobar(name, kelvin) / size)
    inside = _within(T, low, high - 1e-9)
    stops = _stops("A#", 1, f"ABS({T}-{inside})>1E-6", "range")
    doubts = (Column(f"INDEX(section_{name},H#)", section[name]) for name in ("outside_range", "caution"))
    warning = _warning("A#", stops, *doubts)
    working = {
        "T (K)": Column(f'IF({stops}="",{inside},"")', kelvin),
        "section": Column("MATCH(1,(T_from<=G#)*(G#<T_to),0)", section.name + 1),
    }
    notes = [
        f"Polynomials fitted to {isobar.model.name} for {fluid} at {units.text('P', isobar.P)}",
        f"They hold from {units.text('T', low)} to {units.text('T', high)}.",
    ]
    _calculator(book, "Isobar", notes, units, typed, results, warning, working)
    names = {f"section_{name}": name for name in ("property", "phase", "outside_range", "caution")}
    names |= {"T_from": "from_K", "T_to": "to_K"} | {f"cubic_{power}": f"c{power}" for power in range(4)}
    _table(book, "Isobar coefficients", table, {name: (column, column) for name, column in names.items()})


def _example(units: Units, quantity: str, low: float, high: float) -> float:
    """A number to type, with few digits, but enough to lie in the range however narrow that is."""
    low, high = units.from_si(quantity, low), units.from_si(quantity, high)
    return round(low + EXAMPLE * (high - low), 2 - int(np.floor(np.log10(high - low))))


def _phase(formula: str, example: str) -> Column:
    return Column(f'SUBSTITUTE({formula},"vapor","vapour")', example.replace("vapor", "vapour"))


def _constants(numbers: Any) -> str:
    return "{" + ",".join(map(str, numbers)) + "}"


def _in_si(cell: str, units: Units, quantity: str) -> str:
    zero = units.to_si(quantity, 0.0)
    return f"{cell}*{units.to_si(quantity, 1.0) - zero:.13G}+{zero:.15G}"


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
    title: str,
    notes: Sequence[str],
    units: Units,
    typed: Mapping[str, float],
    results: Mapping[str, Column],
    warning: Column,
    working: Mapping[str, Column],
) -> None:
    """Columns for what is `typed`, with an example; for the results; for the warning; and in grey for the working."""
    sheet = book.add_worksheet(title)
    heading, yellow, grey, red = (
        book.add_format(style)
        for style in (
            {"bold": True, "bottom": 1, "align": "right"},
            {"bg_color": "#FFF6CC", "border": 4},
            {"font_color": "#777777"},
            {"font_color": "#B00020", "align": "right"},
        )
    )
    notes = [*notes, ZEROS, "Type in the yellow cells. For more states, copy a whole row down."]
    sheet.write_column(0, 0, notes)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    top, shown = len(notes) + 1, book.add_format({"align": "right"})
    sheet.write_row(top, 0, [*map(units.heading, typed), *results, "warning", *working], heading)
    first_working = len(typed) + len(results) + 1
    # The first column of the working is empty if the row is stopped, and all the others follow it.
    first, *others = working.values()
    after = f'IF({xl_col_to_name(first_working)}#="","",{{}})'.format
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
    sheet.set_column(first_working - 1, first_working - 1, 30)
    sheet.freeze_panes(top + 1, 0)


def _table(book: Any, title: str, table: pd.DataFrame, names: Mapping[str, tuple[str, ...]]) -> None:
    """`names` are for the formulas: each stands for the cells from one column to another."""
    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
    for row, values in enumerate(table.astype(object).fillna("").to_numpy().tolist(), 1):
        sheet.write_row(row, 0, values)
    sheet.set_column(0, table.shape[1], 16)
    for name, ends in names.items():
        first, last = map(table.columns.get_loc, ends)
        book.define_name(name, f"='{title}'!{xl_range_abs(1, first, len(table), last)}")
