"""scipy has no wheel for the browser. There this folder takes its name, with the two calls that the course uses."""

from typing import Any

from . import integrate, optimize

__all__ = ["integrate", "optimize"]


def __getattr__(name: str) -> Any:
    raise AttributeError(f"This page has no scipy.{name}, only stand-ins for brentq and quad.")
