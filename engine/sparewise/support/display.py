"""How a result is shown. In a notebook: the answer, its warnings, then its table."""

from collections.abc import Iterable
from html import escape

import pandas as pd

_WARNING = "border-left: 4px solid #e69f00; background: #e69f0022; padding: 4px 10px; margin: 4px 0"


def format_hours(hours: float) -> str:
    """A life, with its years beside it once it is that long."""
    text = f"{hours:,.0f} hours" if 1e4 <= hours < 1e12 else f"{hours:,.5g} hours"
    years = hours / 8760
    return text if years < 2 else f"{text} ({years:,.{0 if years >= 100 else 1}f} years)" if hours < 1e12 else text


def displayed(answer: str, warnings: Iterable[str], table: str = "") -> str:
    return f"<p>{escape(answer)}</p>{_boxes(warnings)}{table}"


class WarnedFrame(pd.DataFrame):
    """A result that is a plain table, and shows its `attrs["warnings"]` above itself."""

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()  # type: ignore[misc]
        return table and _boxes(self.attrs.get("warnings", ())) + table


def _boxes(warnings: Iterable[str]) -> str:
    return "".join(f'<p role="alert" style="{_WARNING}"><b>Warning:</b> {escape(text)}</p>' for text in warnings)
