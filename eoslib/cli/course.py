"""The commands for students and teachers."""

import os
import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import click

from .gas import FOLDER


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
def init(folder: Path) -> None:
    """Copy the course into FOLDER. No file is overwritten."""
    from ..course.notebooks import copy_course

    copied, kept = copy_course(folder)
    click.echo(
        f"Copied {copied} files to {folder}; {kept} were there already and are untouched. Open it with:"
        f" eoslib lab --course {folder}"
    )


@click.command(context_settings={"ignore_unknown_options": True})
@click.option(
    "--course",
    type=FOLDER,
    help="The course's folder. Default: this one if it holds the course, else eoslib-course.",
)
@click.argument("jupyter_options", nargs=-1, type=click.UNPROCESSED)
def lab(course: Path | None, jupyter_options: tuple[str, ...]) -> None:
    """Open JupyterLab on the course, copying it out first if need be."""
    from ..course.notebooks import copy_course, has_course

    if getattr(os, "geteuid", lambda: 1)() == 0 and not any(
        "allow" in o and "root" in o for o in jupyter_options
    ):
        click.echo(
            "You are root, and JupyterLab may refuse to start. If so, run it as another user, or run:"
            " make lab OPTIONS=--allow-root, or eoslib lab --allow-root",
            err=True,
        )
    course = course or Path("." if has_course(Path()) else "eoslib-course")
    if not has_course(course):
        copy_course(course)
    elif not (course / "notebooks" / "problems").exists() and os.access(course / "notebooks", os.W_OK):
        copied, _ = copy_course(course)
        click.echo(f"Added {copied} files that are newer than this copy of the course. Yours are untouched.")
    first = "00_start" if (course / "notebooks" / "00_start.ipynb").exists() else "01_primer"  # an older copy
    start = f"--LabApp.default_url=/lab/tree/notebooks/{first}.ipynb"
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={course.resolve()}",
        start,
        *jupyter_options,
    ]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that JupyterLab alone handles Ctrl-C
    sys.exit(subprocess.call(command))


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--seed",
    "seeds",
    type=int,
    multiple=True,
    help="Write a variant drawn from this secret number, with problems, a planted slip and the capstone."
    " Repeat it for several variants.",
)
def assignments(folder: Path, seeds: tuple[int, ...]) -> None:
    """Write an nbgrader course into FOLDER, with an assignment for each lesson. No file is overwritten."""
    from ..course.assignments import FORGIVING, variant, write_course

    for seed in seeds or [None]:
        written, kept = write_course(folder, seed)
        first = "01_primer"
        if seed is not None:
            first += f"_{variant(seed)}"
            names = sorted(path.name for path in folder.glob(f"source/*_{variant(seed)}"))
            click.echo(f"Seed {seed} gives these assignments: {', '.join(names)}.")
        click.echo(
            f"Wrote {written} files to {folder}; {kept} were there already and are untouched. They hold the solutions."
            f"\nTo make the students' copies, run this in that folder: nbgrader generate_assignment {first}"
        )
    if "MendSplitCells" not in (folder / "nbgrader_config.py").read_text("utf-8", "replace"):
        click.echo(
            f"So that a deleted or split cell costs no marks, add this to nbgrader_config.py:\n{FORGIVING}"
        )
    if any(abs(seed) < 10**15 for seed in seeds):
        click.echo("A student could find a short seed by trying each. For marks, use 20 random digits.")
    if find_spec("nbgrader") is None:
        click.echo("nbgrader is not installed. In this project's folder, run: pip install '.[grading]'")


@click.command()
@click.argument("folder", type=FOLDER)
def site(folder: Path) -> None:
    """Build the course as web pages in FOLDER, where students can write and check code with nothing installed.

    It fetches Python for the browser, with npm and pip. It overwrites only the files that it wrote itself.
    """
    from ..course.site import build

    click.echo("Building the site. This takes a few minutes.")
    if trouble := build(folder):
        click.echo(f"The site has no Python, so it checks numbers but cannot run code: {trouble}", err=True)
    click.echo(f"Wrote {folder}. To try it, run this, and open http://localhost:8000:")
    click.echo(f"  python -m http.server --bind localhost --directory {shlex.quote(str(folder))}")
