"""Plots of the engine's results, as HoloViews objects: `*` lays one over another, and `+` sets them side by side."""

from sparewise_dashboard.plot._allocation import design, hull, pfd_over_time, reliability_over_time, stages, staircase
from sparewise_dashboard.plot._investing import investment_curves
from sparewise_dashboard.plot._spares import stock_items, stock_staircase
from sparewise_dashboard.plot._standby import cost_curves, standby_policy, switching_times

__all__ = [
    "cost_curves",
    "design",
    "hull",
    "investment_curves",
    "pfd_over_time",
    "reliability_over_time",
    "stages",
    "staircase",
    "standby_policy",
    "stock_items",
    "stock_staircase",
    "switching_times",
]
