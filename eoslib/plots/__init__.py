"""Figures for the lessons and the report. None of them uses pyplot's global state."""

from .charts import Axes, Picture, line_chart
from .diagrams import envelope_series, landmark_texts
from .maps import error_maps
from .style import Trace, by_model, model_label

__all__ = [
    "Axes", "Picture", "Trace",
    "by_model", "envelope_series", "error_maps", "landmark_texts", "line_chart", "model_label",
]  # fmt: skip
