"""Where the course's data and notebooks are, in a checkout or in an installed package."""

import csv
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_course" if (PACKAGE / "_course").is_dir() else PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"


@cache
def read_constants(name: str) -> list[dict[str, str]]:
    with open(DATA / "constants" / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
