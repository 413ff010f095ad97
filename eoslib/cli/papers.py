"""The command for readers of the papers."""

from pathlib import Path

import click

from ..errors import InputError
from ..papers import reproduction
from ..papers.reproduction import INDEX, PAPERS
from . import options


@click.command()
@click.option("--paper", type=click.Choice(PAPERS), help="Do this paper alone.")
@click.option(
    "--check", is_flag=True, help="Write nothing, and compare the numbers with those that were shipped."
)
@click.option("--out", type=options.folder, help="The folder to write to.  [default: figures]")
def reproduce(paper: str | None, check: bool, out: Path | None) -> None:
    """Run the papers' notebooks, and write every figure with its data and its verdict."""
    papers = (paper,) if paper else PAPERS
    if check and out:
        raise InputError("--check writes nothing, so leave out --out.")
    if check:
        return _check(papers)
    out = out or Path("figures")
    for name, rows in reproduction.reproduce(out, papers).groupby("paper"):
        click.echo(f"{name}:")
        for finding, verdict in zip(rows["finding"], rows["verdict"]):
            click.echo(f"  {verdict:22}{finding}")
    click.echo(f"Wrote the figures, their data and the scorecard. {out / INDEX} shows them all.")


def _check(papers: tuple[str, ...]) -> None:
    from ..papers import checking

    found = dict(checking.differences(reproduction.recalculated(papers), papers))
    for name, difference in found.items():
        click.echo(f"DIFFERS  {name}: {difference}" if difference else f"agrees   {name}")
    agreeing = list(found.values()).count("")
    click.echo(f"{checking.TOLERANCES}\nRun by {checking.environment()}.\n{agreeing} of {len(found)} agree.")
    raise SystemExit(0 if agreeing == len(found) else 1)
