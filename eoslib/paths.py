"""Where the course's data and notebooks are, in a checkout or in an installed package."""

import csv
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_course" if (_PACKAGE / "_course").is_dir() else _PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"


@cache
def read_constants(name: str) -> list[dict[str, str]]:
    with open(DATA / "constants" / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
