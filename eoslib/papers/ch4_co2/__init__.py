"""Manuel et al., "Use the thermodynamic state equations to analyze the non-ideality of gas mixtures" (2023).

Its method, for any fluid, is in notebooks/papers/ch4_co2.ipynb, and `report` tabulates and draws it. `worked` is
the paper's own calculation, which `verdicts` scores and `figures` draws.
"""

from .verdicts import scorecard as scorecard
from .worked import *  # noqa: F403
