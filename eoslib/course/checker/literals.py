"""Writing a value as code, for a verdict, an assignment or the student's file."""

from typing import Any

import numpy as np


def literal(value: Any, digits: int = 6) -> str:
    """A value as a student would type it."""
    if isinstance(value, np.ndarray | np.generic):
        return f"np.array({literal(value.tolist(), digits)})" if value.ndim else literal(value.item(), digits)
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {literal(item, digits)}' for key, item in value.items())}}}"
    if isinstance(value, tuple | list):
        items = ", ".join(literal(item, digits) for item in value)
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' if len(value) == 1 else ''})"
    if isinstance(value, float):
        return repr(float(f"{value:.{digits}g}"))
    return f"{value:.{digits}g}" if isinstance(value, complex) else repr(value)
