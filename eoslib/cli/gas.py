"""The commands for a gas of one's own."""

import os
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

WIDTH = 100  # characters in a line of a printed answer
READING = "basis", "normalize", "assume", "sheet", "column"  # the options that say how to read the gas


class _Folder(click.Path):
    """A shell leaves the ~ alone in --out=~/x, or in quotes."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return super().convert(os.path.expanduser(value), param, ctx)


FOLDER = _Folder(file_okay=False, path_type=Path)


GAS_OPTIONS = [
    click.argument("gas", type=os.path.expanduser),
    click.option(
        "--basis",
        type=click.Choice(["mole", "mass"]),
        help="Whether the amounts are by mole or by mass. Default: as the file says.",
    ),
    click.option("--normalize", is_flag=True, help="Scale amounts whose sum is more than 2 % off."),
    click.option(
        "--assume",
        multiple=True,
        metavar="LABEL=NAME",
        help="What a label means, as in C6+=n-hexane, C6+=47/35/17, 'C7+=MW 153 SG 0.81', odorant=ignore.",
    ),
    click.option("--sheet", metavar="NAME", help="The one sheet of a workbook to read."),
    click.option("--column", metavar="HEADING", help="The heading or letter of the amounts' column."),
    click.option(
        "--kij",
        multiple=True,
        metavar="A/B=VALUE",
        help="Set a pair's interaction parameter in the cubic equations, as in C1/H2S=0.08. Repeatable.",
    ),
]


def gas_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(GAS_OPTIONS):
        command = option(command)
    return command


def _read(gas: str, basis: str | None, normalize: bool, assume: tuple[str, ...], **place: Any) -> list[Any]:
    from ..files.compositions import read_analyses, read_assumptions

    analyses = read_analyses(gas, basis, normalize, read_assumptions(assume), **place)
    if len(analyses) == 1:
        analyses[0].mixture()  # raises its reason, if it has one
    return analyses


def _settings(options: dict[str, Any], typed_gas: bool, measured: str) -> dict[str, Any]:
    """Take a report's settings out of the options, and leave those that say how to read the gas."""
    settings = {key: options.pop(key) for key in list(options) if key not in READING}
    for key in "TP":
        *others, settings[key] = settings[key]
        if others:
            click.echo(
                f"A report has one -{key}, so this is for the last; eoslib state takes several.", err=True
            )
    if measured and typed_gas:  # it has no sheet or column, so these can only be the measurements'
        for key in ("sheet", "column"):
            settings[f"measured_{key}"], options[key] = settings[f"measured_{key}"] or options[key], None
    # Sorted, as click lists them in the order typed, and that must not make a report out of date.
    return {
        key: settings[key] for key in sorted(settings) if key in ("T", "P") or settings[key] not in (None, "")
    }


def _fail_if_any_did(table: Any, analyses: list[Any]) -> None:
    from .state_table import failures

    failed = table[table["error"] != ""]
    if len(failed) == len(table) and failed["error"].nunique() == 1:
        raise click.ClickException(failed["error"].iloc[0])
    messages = failures(analyses, dict(zip(failed["sample"], failed["error"])))
    if len(failed) == len(table) and len(messages) == 1:
        raise click.ClickException(messages[0])
    if messages:
        click.echo("\n".join(messages), err=True)
        rows = "samples" if table["sample"].is_unique else "rows"
        rest = " The others are done." if len(failed) < len(table) else ""
        raise click.ClickException(
            f"{len(failed):,} of {len(table):,} {rows} failed, for the reasons above.{rest}"
        )


@click.command()
@gas_options
@click.option(
    "-T", "--temperature", "T", multiple=True, help="Such as 25C, or '0..50 C step 10'. Repeatable."
)
@click.option(
    "-P", "--pressure", "P", multiple=True, help="Such as 725psig, or '1..9 MPa in 5 points'. Repeatable."
)
@click.option(
    "--model",
    "name",
    default="",
    help="The equation of state, such as PR or SRK. Default: the most accurate for the gas, which is mostly GERG-2008.",
)
@click.option(
    "--units",
    type=click.Choice(["si", "field"], False),
    default="si",
    help="With field, results are in °F, psia, lb, ft and Btu.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, with every column.")
def state(
    gas: str,
    T: tuple[str],
    P: tuple[str],
    name: str,
    units: str,
    as_csv: bool,
    kij: tuple[str],
    **reading: Any,
) -> None:
    """Print a gas's phase and properties, in a row for each sample, temperature and pressure.

    GAS is a file, or typed as "C1=90,C2=7,CO2=3". Without -T or -P, the file's own columns give them.
    """
    from ..comparison.default_model import FALLBACK
    from ..models import model_name
    from ..report.states import DEPARTURE, WATER, state_table
    from ..report.user_units import FIELD_UNITS
    from ..running.quoting import csv_text
    from .differences import versus_reference
    from .state_table import cases_of, display_units, in_field_units, lines

    name = model_name(name) if name else FALLBACK if kij else ""  # only a cubic has kij
    analyses = _read(gas, **reading)
    cases = cases_of(analyses, T, P, kij)
    shown = FIELD_UNITS if units == "field" else display_units(analyses, T, P)
    table = state_table(cases, name)
    differences = versus_reference(cases, table, shown)
    table = table.drop(columns=DEPARTURE)
    table["versus_reference"] = ["; ".join(found.text for found in row) for row in differences]
    table[WATER] = table.pop(WATER)  # a new column goes at the end
    if as_csv:
        saved = table.assign(notes=table["notes"].map(" ".join))
        click.echo(csv_text(in_field_units(saved) if shown.field else saved), nl=False)
    elif (table["error"] == "").any():
        click.echo("\n".join(lines(table, shown, differences)))
    _fail_if_any_did(table, analyses)


@click.command()
@gas_options
@click.option(
    "-T",
    "--temperature",
    "T",
    required=True,
    multiple=True,
    help="The operating temperature, with its unit: 300K, '25 C', 77F.",
)
@click.option(
    "-P",
    "--pressure",
    "P",
    required=True,
    multiple=True,
    help="The operating pressure, with its unit: 50bar, '30 atm', 725psig.",
)
@click.option("--out", type=FOLDER, default="report", show_default=True, help="The folder to write to.")
@click.option(
    "--paper",
    type=click.Choice(["camisea", "ch4_co2", "low_temperature"]),
    help="Run this paper's method on the gas, in place of the ranking.",
)
@click.option("--sweep", metavar="NAME", help="With ch4_co2: the component to vary. Default: the first.")
@click.option(
    "--model", metavar="NAME", help="With low_temperature: the model to fit. Default: the most accurate."
)
@click.option(
    "--tolerance",
    type=float,
    help="With low_temperature: the largest error allowed in the polynomials, in %."
    " Default: 0.5 along the isobar, and 0.1 over the window.",
)
@click.option(
    "--T-range", "T_range", default="", help="The temperatures to study, as '0 C to 50 C'. Default: T ± 10 %."
)
@click.option(
    "--P-range",
    "P_range",
    default="",
    help="The pressures to study, as '1..100 bar'. Default: P/4 to 2P, or 1 to 1000 bar for --paper ch4_co2.",
)
@click.option(
    "--grid", type=int, help="How many temperatures, and how many pressures, to study. Default: 25."
)
@click.option(
    "--measured",
    default="",
    type=os.path.expanduser,
    metavar="FILE",
    help="Rank the equations against this file's measured T, P and density or Z.",
)
@click.option("--measured-sheet", metavar="NAME", help="The one sheet of that file to read.")
@click.option("--measured-column", metavar="HEADING", help="The heading or letter of its density or Z.")
@click.option(
    "--sample", "chosen", multiple=True, metavar="NAME", help="Report on this sample only. Repeatable."
)
@click.option("--summary-only", is_flag=True, help="Write index.html and summary.csv, but no reports.")
@click.option(
    "--jobs", "-j", type=click.IntRange(1, 256), default=1, help="How many reports to make at the same time."
)
@click.option("--scheduler", metavar="ADDRESS", help="Make the reports on this Dask cluster.")
def report(
    gas: str,
    out: Path,
    paper: str | None,
    measured: str,
    chosen: tuple[str, ...],
    summary_only: bool,
    jobs: int,
    scheduler: str | None,
    kij: tuple[str, ...],
    **options: Any,
) -> None:
    """Report which equation of state to trust for a gas. GAS is a file, or typed as "C1=90,C2=7,CO2=3"."""
    from ..files.compositions import is_file
    from ..report.request import ANSWER, check_options, check_report_count

    settings = _settings(options, typed_gas=not is_file(gas), measured=measured)
    check_options(paper or "", settings | {"measured": measured, "kij": kij})
    analyses = _read(gas, **options)
    if measured and len(analyses) == len(chosen) == 1:
        analyses[0].name = chosen[0]  # it chooses among the gases that were measured
    if not summary_only:
        check_report_count(analyses, chosen)

    from .plan import INDEX, SUMMARY, Plan

    plan = Plan(gas, analyses, settings, measured, kij, out, paper or "", summary_only)
    due = set() if summary_only else plan.due(chosen)
    plan.check(due)
    try:
        plan.make(due, jobs, scheduler)
    finally:
        if plan.has_begun:  # after an interrupt too, so that the index shows the reports that were made
            from .summary import write_summary

            table = write_summary(plan)
    if len(analyses) == 1 and not summary_only:
        if plan.failures:
            raise click.ClickException(plan.failures[out])
        for line in (out / ANSWER).read_text("utf-8").splitlines():
            is_paragraph = line[:1].strip()  # a table's rows are indented
            click.echo(textwrap.fill(line, WIDTH, break_on_hyphens=False) + "\n" if is_paragraph else line)
        click.echo(f"{'Wrote' if plan.made else 'Already up to date:'} {out / 'report.html'}")
        return
    if not plan.has_begun:  # every sample failed, so the earlier run stays
        import pandas as pd

        errors = [(analysis.name, plan.error(analysis)) for analysis in analyses if plan.error(analysis)]
        _fail_if_any_did(pd.DataFrame(errors, columns=["sample", "error"]), analyses)
    counts = (
        f"{len(table)} samples, {plan.made} reports made, {len(plan.finished) - plan.made} already up to date"
    )
    if deleted := len(plan.stale - plan.finished):
        counts += f", {deleted} out of date and deleted"
    click.echo(f"Wrote {out / INDEX} and {out / SUMMARY}: {counts}.")
    _fail_if_any_did(table[table["sample"].isin(chosen)] if chosen else table, analyses)
