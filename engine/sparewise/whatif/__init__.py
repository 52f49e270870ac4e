"""Questions about a design: how it compares, what to improve, and how far to trust it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sparewise.whatif.comparing import Assessment, Comparison, assess, compare
    from sparewise.whatif.improving import improvements
    from sparewise.whatif.uncertain import Uncertainty, uncertainty
else:
    from sparewise.support.lazy import exported

    __getattr__, __dir__ = exported(
        __name__,
        {
            "Assessment": "comparing",
            "Comparison": "comparing",
            "Uncertainty": "uncertain",
            "assess": "comparing",
            "compare": "comparing",
            "improvements": "improving",
            "uncertainty": "uncertain",
        },
    )
    del exported

__all__ = ["Assessment", "Comparison", "Uncertainty", "assess", "compare", "improvements", "uncertainty"]
