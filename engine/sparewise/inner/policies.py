"""The pieces of standby policies and of investment curves."""

from sparewise.investing.curves import CostCurve, read_curves
from sparewise.standby.policy import Interval
from sparewise.standby.simulation import Purchase
from sparewise.standby.times import TIME_UNITS, hours_in, time_in, with_unit

__all__ = ["TIME_UNITS", "CostCurve", "Interval", "Purchase", "hours_in", "read_curves", "time_in", "with_unit"]
