"""The command that makes reports on a gas, or on a file of samples."""

import os
import textwrap
from pathlib import Path
from typing import Any

import click

from .options import READING, folder, gas_options, read_gas

WIDTH = 100  # characters in a line of a printed answer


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
@click.option("--out", type=folder, default="report", show_default=True, help="The folder to write to.")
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
    "--outlet-P",
    "outlet_P",
    metavar="PRESSURE",
    help="With low_temperature: compress the gas from -T and -P to this pressure, as in 40bar."
    " Default: an example that stays inside the window.",
)
@click.option(
    "--efficiency",
    type=float,
    help="With low_temperature: the compressor's isentropic efficiency, from 0 to 1. Default: 0.8.",
)
@click.option(
    "--flow",
    metavar="RATE",
    help="With low_temperature: the compressor's flow, for its power: '12 kg/s', '40 t/h', '900 kmol/h'.",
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
    from ..report.request import check_options, check_report_count
    from .plan import Plan
    from .remarks import stop_if_any_failed

    settings = _settings(options, typed_gas=not is_file(gas), measured=measured)
    check_options(paper or "", settings | {"measured": measured, "kij": kij})
    analyses = read_gas(gas, **options)
    if measured and len(analyses) == len(chosen) == 1:
        analyses[0].name = chosen[0]  # it chooses among the gases that were measured
    if not summary_only:
        check_report_count(analyses, chosen)

    plan = Plan(gas, analyses, settings, measured, kij, out, paper or "", summary_only)
    try:
        plan.make(set() if summary_only else plan.due(chosen), jobs, scheduler)
    finally:
        if plan.has_begun:  # after an interrupt too, so that the index shows the reports that were made
            from .summary import write_summary

            write_summary(plan)
    if len(analyses) == 1 and out in plan.finished and not summary_only:
        return _print_answer(out, is_new=bool(plan.made))
    if plan.has_begun:
        click.echo(plan.outcome())
    asked = [analysis for analysis in analyses if analysis.name in chosen or not chosen]
    stop_if_any_failed(asked, [plan.errors[plan.folders[analysis.name]] for analysis in asked])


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


def _print_answer(out: Path, is_new: bool) -> None:
    from ..report.request import ANSWER

    for line in (out / ANSWER).read_text("utf-8").splitlines():
        is_paragraph = line[:1].strip()  # a table's rows are indented
        click.echo(textwrap.fill(line, WIDTH, break_on_hyphens=False) + "\n" if is_paragraph else line)
    click.echo(f"{'Wrote' if is_new else 'Already up to date:'} {out / 'report.html'}")
