"""The commands for students and teachers."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import click

from ..errors import InputError
from ..running.quoting import command_line
from ..running.writing import Output
from . import options

NO_NBGRADER = f"nbgrader is not installed. Add it with: {command_line('pip', 'install', 'nbgrader')}"
course_option = click.option(
    "--course",
    type=options.folder,
    help="Your own course: a folder from eoslib init, or a clone. Default: ours, as it was shipped.",
)


def _say_what_is_left_out(course: Path | None) -> None:
    from ..course.folder import left_out
    from ..course.notebooks import has_course

    if course is None and has_course(Path()):
        click.echo("This is the course as it was shipped. For this folder's notebooks, add --course .")
    if course and (strays := ", ".join(left_out(course))):
        click.echo(f"These are not part of the course: {strays}. A lesson's name starts with a digit.")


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
@course_option
def assignments(folder: Path, seeds: tuple[int, ...], course: Path | None) -> None:
    """Write an nbgrader course into FOLDER, with an assignment for each lesson.

    Its numbers are drawn from a random secret that is kept in FOLDER. No file that you made or edited is overwritten.
    """
    from ..course.assignments import STEPS, course_files
    from ..course.folder import read_course

    _say_what_is_left_out(course)
    output = Output(folder, "assignments.json")
    files = course_files(output.folder, seeds, read_course(course))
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
        click.echo(NO_NBGRADER)


@click.command()
@click.argument("folder", type=options.folder)
@course_option
def site(folder: Path, course: Path | None) -> None:
    """Build the course as web pages in FOLDER, where students can write and check code with nothing installed.

    It fetches Python for the browser, with npm and pip. It overwrites only the files that it wrote itself.
    """
    from ..course.site import build

    _say_what_is_left_out(course)
    click.echo("Building the site. This takes a few minutes.")
    if trouble := build(folder, course):
        click.echo(f"The site has no Python, so it checks numbers but cannot run code: {trouble}", err=True)
    click.echo(f"Wrote {folder}. To try it, run this, and open http://localhost:8000:")
    click.echo(
        f"  {command_line('python', '-m', 'http.server', '--bind', 'localhost', '--directory', folder)}"
    )


@click.command()
@click.argument("hand_ins", type=options.folder)
@course_option
@click.option(
    "--out", type=options.folder, default="marks", show_default=True, help="The folder to write in."
)
def mark(hand_ins: Path, course: Path | None, out: Path) -> None:
    """Mark the files in the folder HAND_INS, which students downloaded from the site.

    It writes marks.csv, and a page of feedback for each student. It runs the students' code, so use an account or
    a container that holds nothing else.
    """
    if find_spec("nbgrader") is None:
        raise InputError(NO_NBGRADER)
    from ..course.folder import read_course
    from ..course.marking.results import mark_class

    _say_what_is_left_out(course)
    papers = mark_class(hand_ins, read_course(course), out)
    for paper in papers:
        for note in paper.notes:
            click.echo(f"{paper.file!r}{f', from {paper.work.name!r}' if paper.work else ''}: {note}")
    marked = sum(paper.work is not None for paper in papers)
    click.echo(f"Marked {marked} of {len(papers)} files. Wrote {out / 'marks.csv'} and {out / 'feedback'}.")
