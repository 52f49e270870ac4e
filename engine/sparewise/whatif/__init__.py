"""Questions about a design: how it compares, what to improve, and how far to trust it."""

from sparewise.whatif.comparing import Assessment, Comparison, assess, compare
from sparewise.whatif.improving import improvements
from sparewise.whatif.uncertain import Uncertainty, uncertainty

__all__ = ["Assessment", "Comparison", "Uncertainty", "assess", "compare", "improvements", "uncertainty"]
