"""The eoslib command. Heavy modules are imported inside the commands that need them."""

import io
import os
import signal
import sys

import click

from .. import __version__
from ..errors import InputError, NoSolutionError
from .course import assignments, init, lab, mark, site
from .papers import reproduce
from .report import report
from .state import state


@click.group(
    commands=[assignments, init, lab, mark, report, reproduce, site, state],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="eoslib")
def commands() -> None:
    """Equations of state for gas mixtures: a course, three papers reproduced, and reports on your own gas."""


def main() -> None:
    """Run a command. Any failure ends in one message and a non-zero exit; EOSLIB_DEBUG=1 shows its traceback."""
    # jsonschema, which nbformat imports, spends seconds on this optional grammar. No notebook needs it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        sys.exit(commands(standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted. No file is half written; run the same command again to go on.", err=True)
        sys.exit(130)
    except Exception as error:
        if os.environ.get("EOSLIB_DEBUG"):
            raise
        expected = isinstance(error, InputError | NoSolutionError | OSError | RuntimeError)
        cause = error if expected else f"{type(error).__name__}: {error}. Set EOSLIB_DEBUG=1 for details."
        click.echo(f"Error: {cause}", err=True)
        sys.exit(1)
