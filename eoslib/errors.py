"""The errors and warnings that eoslib raises."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Generic, NamedTuple, TypeVar

Answer = TypeVar("Answer")
OPTION_PREFIX = ContextVar("prefix of the options for the file that is being read", default="")
_IN_NOTEBOOK = ContextVar("in a notebook", default=False)


class Failure(ValueError):
    """The base of our errors. A `remedy` that only a programmer could follow is kept apart from the `cause`."""

    def __init__(self, cause: str = "", remedy: str = "") -> None:
        super().__init__(f"{cause}; {remedy}." if remedy else cause)
        self.cause, self.has_remedy = cause, bool(remedy)

    def for_reader(self, remedy: str = "") -> str:
        """The message, with this remedy or none in place of the programmer's."""
        return "; ".join(filter(None, [self.cause, remedy])) + "." if self.has_remedy else str(self)


class InputError(Failure):
    """The input cannot be used. The message gives the cause and the remedy."""


class NoSolutionError(Failure):
    """The input is valid, but the model has no answer for it."""


class ConvergenceError(NoSolutionError):
    """An answer may exist, but the solver did not reach it."""


class RangeWarning(UserWarning):
    """A model was used outside its stated range."""


class PhaseWarning(RangeWarning):
    """The numbers hold, but take care: a trace of another phase, ice or a hydrate is likely."""


def warn(warning: Warning) -> None:
    """Warn at the caller's own line, however deep in the library the cause was found."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("eoslib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def beyond_range() -> warnings.catch_warnings:
    """For a `with` block that takes a model outside its range on purpose, or that says so in its own way."""
    return warnings.catch_warnings(action="ignore", category=RangeWarning)


class Outcome(NamedTuple, Generic[Answer]):
    """What `attempt` returns: the answer, or else the failure that prevented it."""

    answer: Answer | None
    failure: Failure | None


def attempt(work: Callable[[], Answer]) -> Outcome[Answer]:
    """Do the work with no range warnings, for a caller that gives ranges and failures in its own words."""
    try:
        with beyond_range():
            return Outcome(work(), None)
    except Failure as failure:
        return Outcome(None, failure)


@contextmanager
def reading_parameters() -> Iterator[None]:
    """While a notebook's parameters are read, an error's remedy names a parameter, and it shows with no traceback."""
    token = _IN_NOTEBOOK.set(True)
    try:
        yield
    except Failure as error:
        lines = [f"{type(error).__name__}: {error}"]
        error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]
        raise
    finally:
        _IN_NOTEBOOK.reset(token)


def setting(as_option: str, as_parameter: str) -> str:
    """How to set something: at the command line, or in a notebook's parameters."""
    return as_parameter if _IN_NOTEBOOK.get() else as_option


def option(name: str) -> str:
    """The command's option for a file's sheet or column."""
    return f"--{OPTION_PREFIX.get()}{name}"


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that lists the known names nearest to this one."""
    from difflib import get_close_matches

    spelling = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name.casefold(), spelling, 3, 0.6)
    matches = matches or get_close_matches(name.casefold(), spelling, 3, 0)
    return f"Nearest names: {', '.join(spelling[match] for match in matches)}."


def unknown(kind: str, name: object, known: Iterable[str], remedy: str = "") -> InputError:
    """An error for a name that is not known, with the nearest names that are."""
    text = str(name)[:80]
    return InputError(f"Unknown {kind} {text!r}. {nearest(text, known)} {remedy}".strip())


def check_errors(errors: str) -> None:
    """Check the argument that says what to do with a state that has no answer."""
    check_choice("value for errors", errors, ("raise", "mask"))


def check_choice(kind: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise unknown(kind, value, choices)
