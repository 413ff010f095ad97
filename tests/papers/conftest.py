import re

import nbformat
import numpy as np
import pandas as pd
import pytest

from eoslib.papers import camisea, ch4_co2, proof, record
from eoslib.paths import NOTEBOOKS
from eoslib.plots import Axes


@pytest.fixture(scope="session")
def proofs():
    """Runs a paper's proof cells alone, with some slips switched off. They can reach no model of ours."""
    yardsticks = {"real": camisea.reference(), "data": {T: ch4_co2.validation(T) for T in (225, 350)}}
    yardsticks["corrected"] = camisea.corrected()

    def run(paper, off=()):
        names = {"np": np, "pd": pd, "printed": record.printed, "Axes": Axes, "display": lambda shown: None}
        names |= {"side_by_side": proof.side_by_side, "drawn_together": proof.drawn_together, "switches": []}
        names |= yardsticks | {"labels": proof.labels}
        for cell in nbformat.read(NOTEBOOKS / "papers" / f"{paper}.ipynb", 4).cells:
            if "proof" in cell.metadata.get("tags", []):
                assert "import" not in cell.source
                names["switches"] += re.findall(r"(?m)^([A-Z0-9_]+) = True", cell.source)
                exec(re.sub(rf"(?m)^({'|'.join(off)}) = True", r"\1 = False", cell.source), names)
        return names

    return run
