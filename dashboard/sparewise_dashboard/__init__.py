"""The Sparewise dashboard, its reports and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparewise_dashboard.report import write_report
    from sparewise_dashboard.report.handout import write_handout
    from sparewise_dashboard.shell.dashboard import Dashboard

__all__ = ["Dashboard", "write_handout", "write_report"]

_HOMES = {"Dashboard": "shell.dashboard", "write_handout": "report.handout", "write_report": "report"}


def __getattr__(name: str) -> Any:
    """Import a name's libraries only when it is asked for, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
