"""A batch's index.html: a plot and a table of its reports' own results, and then the compositions."""

import re
import warnings

import pandas as pd

from ..plots import Axes, Picture, Trace, line_chart
from ..properties.display import escape
from ..properties.quantities import heading
from ..report.page import Footnote, Link, Section, document
from ..report.request import Conditions
from ..report.states import readable
from .remarks import notes_once

# For each kind of report: a pattern for the columns of its answer.csv, their heading, and their quantity.
RESULTS = {
    "": [
        ("best_model", "model to use", ""),
        ("density_error_pct", "its density error", "error"),
        ("reference", "against", ""),
        ("dew_point_K", "dew point", "T"),
        ("condenses_in_window", "splits in the window", ""),
        ("phases_by", "dew point and splitting by", ""),
        ("water_dew_point_K", "water dew point by PR", "T"),
    ],
    "camisea": [
        ("rule_picks", "the rule's pick", ""),
        ("rule_pick_error_pct", "its error in P against GERG-2008", "error"),
        ("reference_picks", "the reference's pick", ""),
        ("reference_pick_error_pct", "that pick's error against GERG-2008", "error"),
        ("rule_picks_of_cubics", "the rule's pick of the cubics", ""),
        ("phase_by_PR", "phase by PR", ""),
    ],
    "ch4_co2": [
        ("(.+)_Z", r"Z by \1", "Z"),
        ("(.+)_molar_volume_m3_mol", r"V by \1", "molar_volume"),
        ("Z_returns_to_1_by_(.+)_Pa", r"Z returns to 1 by \1", "P"),
        ("measurements_pick", "your measurements' pick", ""),
        ("measured_error_pct", "its density error against them", "error"),
        ("phase_by_PR", "phase by PR", ""),
    ],
    "low_temperature": [
        ("compressor_power_kW", "compressor's power (kW)", ""),
        ("compressor_work_J_kg", "compressor's work", "enthalpy_per_kg"),
        ("compressor_outlet_T_K", "its outlet T", "T"),
        ("compressor_by", "compressor by", ""),
        ("polynomials_model", "polynomials' model", ""),
        ("model_density_kg_m3", "its density", "density"),
        ("polynomials", "polynomials in T", ""),
        ("worst_fit_error_pct", "their worst error of fit", "error"),
        ("closest_equation", "closest published equation", ""),
        ("(.+)_(pressure|density)_error_pct", r"\1: \2 error against GERG-2008", "error"),
        ("phase_by_PR", "phase by PR", ""),
    ],
}
# What is plotted: its name, its quantity, and the legend for each of its columns.
Plot = tuple[str, str, dict[str, str]]
DENSITY: Plot = ("density", "density", {"density_kg_m3": "{model}"})
PLOTS: dict[str, Plot] = {
    "": ("mean density error", "error", {"density_error_pct": "{best_model} against {reference}"}),
    "camisea": (
        "error in P against GERG-2008",
        "error",
        {
            "rule_pick_error_pct": "the rule's pick: {rule_picks}",
            "reference_pick_error_pct": "the reference's pick: {reference_picks}",
        },
    ),
    "ch4_co2": ("Z", "Z", {"SRK_Z": "SRK", "GERG-2008_Z": "GERG-2008"}),
    "low_temperature": ("density", "density", {"model_density_kg_m3": "{polynomials_model}"}),
}
# A column such as SRK_outside_range puts its sign on the columns that start with SRK_.
FLAGS = {
    "outside_range": ("*", "The equation is outside its range here."),
    "two_phase": ("†", "The fluid splits or freezes here, so this one-phase value belongs to no real state."),
}
DRY = "This is for the dry gas, as is an error against GERG-2008. The phase, Z and density include the water."
NAMED, LETTERS = 30, 21  # the most names on the plot's axis, and the most letters in each


def index_page(table: pd.DataFrame, shares: pd.DataFrame, paper: str, c: Conditions) -> str:
    """`table` has the columns of summary.csv, and `shares` each sample's mole %."""
    good, sections = table[table["error"] == ""], []
    if len(good) < len(table):
        sections.append(Section(f"{len(table) - len(good):,} could not be used", "fault"))
        sections[-1].bullets([f"{row.sample}: {row.error}" for row in table.itertuples() if row.error])
    if len(good):
        gases, notes = Section("Compositions (mole %)", "samples"), Section("What was assumed")
        gases.show(good[["sample"]].join(shares))
        notes.bullets([*notes_once(list(good["sample"]), list(good["notes"])), *c.notes])
        sections += [_results(good, paper, c), gases, notes]
    title = f"{len(table):,} sample{'s' * (len(table) > 1)} at {c.temperature(c.T)} and {c.pressure(c.P)}"
    title += f", by the method of {paper}" if paper else ""
    return document(title, f"<h1>{escape(title)}</h1>" + "".join(section.html() for section in sections))


def _results(table: pd.DataFrame, paper: str, c: Conditions) -> Section:
    section = Section("Results", "samples")
    section.text("All values are calculated. Each name that is a link opens that sample's report.")
    links = table.reindex(columns=["report"])["report"]
    # A paper has equations of its own, so another model's state is shown only where there is no report.
    states = table[links.isna()] if paper else table
    points = [_points(table, PLOTS[paper], c), _points(states, DENSITY, c)]
    # The reports' own result is plotted, unless only the density is known for several samples.
    label, chosen = max(points, key=lambda found: min(found[1].index.nunique(), 2))
    if len(chosen):
        with warnings.catch_warnings(action="ignore"):  # the font may lack some letters of a name
            section.picture(_plot(table["sample"], label, chosen))

    names = [Link(name, to) if pd.notna(to) else name for name, to in zip(table["sample"], links)]
    own, footnotes = _own_columns(table, paper, c)
    state = (
        readable(states, c).assign(**{"phase, Z and density by": states["model"]}) if len(states) else None
    )
    shown = pd.concat([pd.Series(names, table.index, name="sample"), own, state], axis=1)
    dash = "There is none, or the sample has no up-to-date report."
    section.show(shown.dropna(axis=1, how="all"), 4, footnotes, dash)
    said = table.reindex(columns=["equations", "caution"])
    cautions = [f"{table['sample'][k]}: {text}" for k, text in said["caution"].dropna().items()]
    section.bullets([*said["equations"].dropna().unique(), *cautions])
    return section


def _own_columns(table: pd.DataFrame, paper: str, c: Conditions) -> tuple[pd.DataFrame, list[Footnote]]:
    """The reports' results in the user's units, and the footnotes that qualify them."""
    shown, headings = pd.DataFrame(index=table.index), {}
    for pattern, words, quantity in RESULTS[paper]:
        for match in filter(None, map(re.compile(pattern).fullmatch, table)):
            key = match[0]
            headings[key] = heading(match.expand(words), c.label(quantity) if quantity else "")
            shown[headings[key]] = c.from_si(quantity, table[key]) if quantity else table[key]
    footnotes = [
        Footnote(*note, table[flag].eq(True), [headings[key] for key in headings if key.startswith(start)])
        for ending, note in FLAGS.items()
        for flag in table.filter(regex=f"_{ending}$")
        for start in [flag.removesuffix(ending)]
    ]
    if "water_dew_point_K" in table:
        dry = [headings[key] for key in ("dew_point_K", "condenses_in_window")]
        footnotes.append(Footnote("‡", DRY, table["water_dew_point_K"].notna(), dry))
    return shown, footnotes


def _points(table: pd.DataFrame, plot: Plot, c: Conditions) -> tuple[str, pd.DataFrame]:
    """The axis's label, and each value that is known with its legend, under its row of the table."""
    words, quantity, legends = plot
    known = [
        (k, c.from_si(quantity, row[key]), legend.format_map(row))
        for key, legend in legends.items()
        for k, row in table.to_dict("index").items()
        if pd.notna(row.get(key))
    ]
    points = pd.DataFrame(known, columns=["row", "value", "legend"]).set_index("row")
    return heading(words, c.label(quantity)), points


def _plot(names: pd.Series, label: str, points: pd.DataFrame) -> Picture:
    """The samples run down the side, as in the table. It is narrow, so that a phone hardly shrinks it."""
    series = {
        legend: Trace(own["value"], names.index.get_indexer(own.index), "pointer")
        for legend, own in points.groupby("legend")
    }
    named = range(0, len(names), -(-len(names) // NAMED))
    margin = max(0.5, len(names) / 50)
    axes = Axes(label, "sample", ylim=(len(names) - 1 + margin, -margin))
    height = 1.5 + 0.2 * (len(named) + len(series))
    picture = line_chart("Each sample's calculated result", series, axes, 5, height)
    frame = picture.figure.axes[0]
    # The shapes repeat after four, so each series gets a colour too. Small marks keep a crowd readable.
    for lines in (frame.lines, picture.figure.legends[0].get_lines()):
        for k, line in enumerate(lines):
            line.set(color=f"C{k}", markersize=8 if len(names) <= NAMED else 4)
    frame.set_yticks(named, [_shortened(names.iloc[k]) for k in named], parse_math=False, fontsize=9)
    return picture


def _shortened(name: str) -> str:
    """Both ends stay, since either may tell it from the others."""
    name, half = " ".join(name.split()), LETTERS // 2
    return name if len(name) <= LETTERS else f"{name[:half]}…{name[-half:]}"
