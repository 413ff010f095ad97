"""Equations of state for gas mixtures, in SI units: K, Pa, kg/m³, and J/mol.

Make a `Mixture` of names from `COMPONENTS`, and build a `model` of it with a name from `MODELS`. The model's `state`
gives the properties of one phase, and `flash` those of a fluid that may have several.
`R` is the gas constant in J/(mol K).

>>> import eoslib
>>> pr = eoslib.model("PR", eoslib.Mixture("C1=90,C2=7,CO2=3"))
>>> round(pr.state(300, 50e5).Z, 2), eoslib.flash(pr, 200, 40e5).phase
(0.88, 'two-phase')
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .equilibrium.bubble_dew import bubble_pressure, bubble_temperature, dew_pressure, dew_temperature
from .equilibrium.chart import chart
from .equilibrium.compression import compress
from .equilibrium.envelope import envelope
from .equilibrium.flash import flash
from .equilibrium.flash_ph_ps import flash_ph, flash_ps
from .equilibrium.flash_pq_tq import flash_pq, flash_tq
from .equilibrium.flash_tv import flash_tv
from .equilibrium.pxy import pxy
from .equilibrium.txy import txy
from .equilibrium.water_content import water_content
from .errors import ConvergenceError, InputError, NoSolutionError, PhaseWarning, RangeWarning
from .fluids.components import COMPONENTS, Component, component
from .fluids.ideal_gas import R
from .fluids.mixture import Mixture
from .fluids.plus_fraction import PlusFraction
from .models import MODELS, model
from .models.helmholtz import HelmholtzModel

if TYPE_CHECKING:
    from .comparison.fitting import fit_kij
    from .comparison.ranking import compare
    from .files.compositions import read_composition, read_samples
    from .files.measurements import read_measurements
    from .papers.reproduction import paper_figures
    from .plots.saving import save_figure
    from .polynomials.isobar import fit_isobar
    from .polynomials.window import fit_window

__version__ = "2.0.0"
__all__ = [
    "COMPONENTS", "MODELS", "R", "Component", "HelmholtzModel", "Mixture", "PlusFraction",
    "ConvergenceError", "InputError", "NoSolutionError", "PhaseWarning", "RangeWarning",
    "component", "model", "flash", "flash_ph", "flash_ps", "flash_pq", "flash_tq", "flash_tv", "compress",
    "envelope", "pxy", "txy", "chart",
    "bubble_pressure", "bubble_temperature", "dew_pressure", "dew_temperature", "water_content",
    "compare", "fit_isobar", "fit_window", "fit_kij", "read_composition", "read_measurements", "read_samples",
    "paper_figures", "save_figure",
]  # fmt: skip

# These need pandas, scipy, matplotlib or the file readers, so they load on first use.
_LATE = {
    "compare": ".comparison",
    "fit_isobar": ".polynomials.isobar",
    "fit_window": ".polynomials.window",
    "fit_kij": ".comparison.fitting",
    "paper_figures": ".papers.reproduction",
    "save_figure": ".plots.saving",
    "read_composition": ".files.compositions",
    "read_samples": ".files.compositions",
    "read_measurements": ".files.measurements",
}


def __getattr__(name: str) -> Any:
    if name in _LATE:
        return getattr(import_module(_LATE[name], __name__), name)
    raise AttributeError(f"module 'eoslib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
