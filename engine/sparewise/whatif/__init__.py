"""Questions about a design: how it compares, what to improve, and how far to trust it."""

from .comparing import Assessment, Comparison, assess, compare
from .improving import improvements
from .uncertain import Uncertainty, uncertainty

__all__ = ["Assessment", "Comparison", "Uncertainty", "assess", "compare", "improvements", "uncertainty"]
