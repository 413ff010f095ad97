"""The command that prints a gas's phase and properties."""

from typing import Any

import click

from .options import gas_options, read_gas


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
    from ..report.states import state_table
    from ..report.user_units import FIELD_UNITS
    from .differences import versus_reference
    from .remarks import stop_if_any_failed
    from .state_rows import cases_of, csv_of, display_units, lines

    name = model_name(name) if name else FALLBACK if kij else ""  # only a cubic has kij
    analyses = read_gas(gas, **reading)
    cases = cases_of(analyses, T, P, kij)
    shown = FIELD_UNITS if units == "field" else display_units(analyses, T, P)
    table = state_table(cases, name)
    differences = versus_reference(cases, table, shown)
    if as_csv:
        click.echo(csv_of(table, shown, differences), nl=False)
    elif (table["error"] == "").any():
        click.echo("\n".join(lines(table, shown, differences)))
    stop_if_any_failed([case.analysis for case in cases], list(table["error"]))
