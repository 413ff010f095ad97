"""The commands for students and teachers."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import click

from ..running.quoting import command_line
from ..running.writing import Output
from . import options


def _say_what_was_copied(folder: Path, copied: list[str], kept: list[str]) -> None:
    click.echo(f"Copied {len(copied)} files to {folder}.")
    if kept:
        click.echo(f"These may hold your own work, so they are untouched: {', '.join(kept)}.")


@click.command()
@click.argument("folder", type=options.folder)
def init(folder: Path) -> None:
    """Copy the course into FOLDER. No file that you made or edited is overwritten."""
    from ..course.notebooks import copy_course

    _say_what_was_copied(folder, *copy_course(folder))
    click.echo(f"Open the course with: {command_line('eoslib', 'lab', '--course', folder)}")


@click.command(context_settings={"ignore_unknown_options": True})
@click.option(
    "--course",
    type=options.folder,
    help="The course's folder. Default: this one if it holds the course, else eoslib-course.",
)
@click.argument("jupyter_options", nargs=-1, type=click.UNPROCESSED)
def lab(course: Path | None, jupyter_options: tuple[str, ...]) -> None:
    """Open JupyterLab on the course, copying it out first if need be."""
    from ..course.notebooks import START, copy_course, has_course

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
        _say_what_was_copied(course, *copy_course(course))
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={course.resolve()}",
        f"--LabApp.default_url=/lab/tree/{START}",
        *jupyter_options,
    ]
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that JupyterLab alone handles Ctrl-C
    sys.exit(subprocess.call(command))


@click.command()
@click.argument("folder", type=options.folder)
@click.option(
    "--seed",
    "seeds",
    type=int,
    multiple=True,
    help="Write the variant of this number, with problems, a planted slip and the capstone."
    " Repeat it for several variants.",
)
def assignments(folder: Path, seeds: tuple[int, ...]) -> None:
    """Write an nbgrader course into FOLDER, with an assignment for each lesson.

    Its numbers are drawn from a random secret that is kept in FOLDER. No file that you made or edited is overwritten.
    """
    from ..course.assignments import STEPS, course_files

    output = Output(folder, "assignments.json")
    files = course_files(output.folder, seeds)
    _say_what_was_copied(folder, *output.offer(files))
    names = list(dict.fromkeys(name.split("/")[1] for name in files if name.startswith("source/")))
    click.echo(
        f"The assignments are {', '.join(names)}. Keep the folder private, as it holds their answers.\n"
        f"To make the students' copies, run this in it: nbgrader generate_assignment {min(names)}"
    )
    config = (output.folder / "nbgrader_config.py").read_text("utf-8", "replace")
    if missing := "\n".join(step for step in STEPS if step not in config):
        click.echo(f"To protect students' marks and your answers, add this to nbgrader_config.py:\n{missing}")
    if find_spec("nbgrader") is None:
        click.echo(f"nbgrader is not installed. Add it with: {command_line('pip', 'install', 'nbgrader')}")


@click.command()
@click.argument("folder", type=options.folder)
def site(folder: Path) -> None:
    """Build the course as web pages in FOLDER, where students can write and check code with nothing installed.

    It fetches Python for the browser, with npm and pip. It overwrites only the files that it wrote itself.
    """
    from ..course.site import build

    click.echo("Building the site. This takes a few minutes.")
    if trouble := build(folder):
        click.echo(f"The site has no Python, so it checks numbers but cannot run code: {trouble}", err=True)
    click.echo(f"Wrote {folder}. To try it, run this, and open http://localhost:8000:")
    click.echo(
        f"  {command_line('python', '-m', 'http.server', '--bind', 'localhost', '--directory', folder)}"
    )
