"""How a result shows in a notebook: the answer, its warnings, then its table."""

from collections.abc import Iterable
from html import escape

_WARNING = "border-left: 4px solid #e69f00; background: #e69f0022; padding: 4px 10px; margin: 4px 0"


def displayed(answer: str, warnings: Iterable[str], table: str = "") -> str:
    boxes = "".join(f'<p role="alert" style="{_WARNING}"><b>Warning:</b> {escape(text)}</p>' for text in warnings)
    return f"<p>{escape(answer)}</p>{boxes}{table}"
