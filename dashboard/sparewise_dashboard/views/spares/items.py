"""The columns of a stock's list, for the tab and the report alike."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.stock.stock import design_of, format_base_stock, label_columns, stock_list_of
from sparewise.support.formatting import format_amount, plural
from sparewise_dashboard.views.spares.words import shown_usage


class Column(NamedTuple):
    """Plain text. `field` is the column of `list_to_buy`, and `kind` a class of the style sheet."""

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
        *(Column(header, header, shown[header].tolist(), "", "words label") for header in label_columns(items)),
        column("on_hand", "on hand", kind="buy") if stock.as_held else column("buy", "buy", kind="buy"),
        *([column("on_hand", "on hand"), column("stock", "stock")] if held else []),
    ]
    if bases := stock_list_of(design_of(stock).system).bases:
        each = [format_base_stock(units, bases) for units in shown["at_all_bases"].tolist()]
        columns += [column("at_depot", "at depot"), column("at_all_bases", "at all bases")]
        columns.append(Column("at_each_base", "at each base", each, "", "spread"))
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
