"""Figures for the lessons and the report. None of them uses pyplot's global state."""

from .charts import Axes, Picture, chart, envelope_series
from .maps import error_maps

__all__ = ["Axes", "Picture", "chart", "envelope_series", "error_maps"]
