"""The Sparewise dashboard and command line."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparewise_dashboard.shell.dashboard import Dashboard

__all__ = ["Dashboard"]


def __getattr__(name: str) -> Any:
    """Import Panel only when the dashboard is asked for, so that the command line starts quickly."""
    if name == "Dashboard":
        from sparewise_dashboard.shell.dashboard import Dashboard

        return Dashboard
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
