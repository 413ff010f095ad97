"""The command for readers of the papers."""

from pathlib import Path

import click

from . import options


@click.command()
@click.option(
    "--out", type=options.folder, default="figures", show_default=True, help="The folder to write to."
)
def reproduce(out: Path) -> None:
    """Run the three paper notebooks, and write every figure and the scorecard."""
    from ..papers import reproduction
    from ..papers.record import findings

    scorecard = reproduction.reproduce(out)
    for paper, rows in findings(scorecard).groupby("paper"):
        click.echo(f"{paper}:")
        for finding, verdict in zip(rows["finding"], rows["verdict"]):
            click.echo(f"  {verdict:22}{finding}")
    click.echo(f"Wrote the figures and {out / 'scorecard.csv'}")
