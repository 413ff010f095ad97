"""Figures for the lessons and the report. None of them uses pyplot's global state."""

from .charts import Axes, Picture, chart
from .diagrams import envelope_series, landmark_texts
from .maps import error_maps
from .style import Trace, model_label

__all__ = [
    "Axes",
    "Picture",
    "Trace",
    "chart",
    "envelope_series",
    "error_maps",
    "landmark_texts",
    "model_label",
]
