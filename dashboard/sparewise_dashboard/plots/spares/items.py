"""The columns of a stock's list, for the tab and the report alike."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

import sparewise as sw
from sparewise.inner.tables import COUNTED
from sparewise.inner.words import format_amount, plural
from sparewise_dashboard.plots.spares.words import shown_usage


class Column(NamedTuple):
    """Plain text. `field` is the column of `Stock.to_frame`, and `kind` a class of the style sheet."""

    field: str
    title: str
    texts: list[str]
    total: str
    kind: str


def columns_of(stock: sw.Stock, items: pd.DataFrame, shown: pd.DataFrame) -> list[Column]:
    """`shown` are some of the `items`."""

    def column(field: str, title: str, text: Callable[[float], str] = format_amount, kind: str = "") -> Column:
        return Column(field, title, [*map(text, shown[field].tolist())], text(items[field].sum()), kind)

    held = bool(items["on_hand"].any()) and not stock.as_held
    columns = [
        Column("item", "item", shown["item"].tolist(), plural(len(items), "item"), "words"),
        column("on_hand", "on hand", kind="buy") if stock.as_held else column("buy", "buy", kind="buy"),
        *([column("on_hand", "on hand"), column("stock", "stock")] if held else []),
        *([column("at_depot", "at depot"), column("at_bases", "at bases")] if "at_depot" in items else []),
    ]
    for field, (name, total) in zip(items.columns[-len(stock.usage) :], stock.usage.items(), strict=True):
        if name != COUNTED and name in shown_usage(stock):
            columns.append(column(field, name)._replace(total=format_amount(total)))
    return [
        *columns,
        column("pipeline", "in pipeline", _rough),
        column("backorders", "backorders", _rough),
        column("share", "share of backorders", "{:.1%}".format, "wide"),
    ]


def _rough(units: float) -> str:
    return f"{units:.1e}" if 0 < units < 1e-3 else f"{units:,.3f}"
