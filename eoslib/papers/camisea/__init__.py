"""Cusi Palomino et al., "Isothermal graphical method for determining an equation of state in a gas mixture".

Its method, for any fluid, is in notebooks/papers/camisea.ipynb, and `report` tabulates and draws it. `worked` is
the paper's own calculation, which `verdicts` scores and `figures` draws.
"""

from .verdicts import scorecard as scorecard
from .worked import *  # noqa: F403
