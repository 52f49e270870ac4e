"""The pieces of standby policies and of investment curves."""

from sparewise.investing.curves import CostCurve, read_curves
from sparewise.standby.policy import Interval
from sparewise.standby.simulation import Purchase

__all__ = ["CostCurve", "Interval", "Purchase", "read_curves"]
