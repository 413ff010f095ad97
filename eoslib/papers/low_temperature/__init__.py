"""Sokolov et al., "Real gas state equations comparative analysis for low-temperature calculations".

Its method, for any fluid, is in notebooks/papers/low_temperature.ipynb. `report`, `isobar_report`, `window_report` and
`compressor` tabulate and draw its steps. `worked` is the paper's own calculation, which `verdicts` scores and
`figures` draws.
"""

from .verdicts import scorecard as scorecard
from .worked import *  # noqa: F403
