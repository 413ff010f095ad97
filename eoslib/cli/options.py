"""The options that several commands share."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

READING = "basis", "normalize", "assume", "sheet", "column"  # the options that say how to read the gas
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


def folder(text: str) -> Path:
    """A shell leaves the ~ alone in --out=~/x, or in quotes."""
    return Path(os.path.expanduser(text))


def read_gas(
    gas: str, basis: str | None, normalize: bool, assume: tuple[str, ...], **place: Any
) -> list[Any]:
    from ..files.compositions import read_analyses, read_assumptions

    analyses = read_analyses(gas, basis, normalize, read_assumptions(assume), **place)
    if len(analyses) == 1:
        analyses[0].mixture()  # raises its reason, if it has one
    return analyses
