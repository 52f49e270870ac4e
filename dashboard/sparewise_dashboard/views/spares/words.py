"""Plain text on a stock and the columns of its list, for the tab and the report alike."""

import re
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import (
    design_of,
    format_base_stock,
    format_level,
    label_columns,
    label_of,
    measure_of,
    stock_list_of,
)
from sparewise.support.formatting import format_amount, plural
from sparewise_dashboard.answers.price import price_of
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.views.wording import amounts, beside_table


def fleet_of(system: sw.System) -> str:
    """Such as '24 systems at 3 bases', or '1 system over 120 days'."""
    stores, hours = stock_list_of(system), system.mission_time
    if stores.bases is not None:
        return f"{plural(stores.fleet, 'system')} at {plural(stores.bases, 'base')}"
    if hours is None:
        return plural(stores.fleet, "system")
    return f"{plural(stores.fleet, 'system')} over {time_of(hours)}"


def time_of(hours: float) -> str:
    """It reads back to the same hours."""
    return f"{hours / 24:.15g} days" if hours % 24 == 0 and hours > 24 else f"{hours:.15g} hours"


def goal_of(measure: str, target: object) -> str:
    return f"backorders up to {target}" if STOCK_MEASURES[measure].falls else f"{label_of(measure)} {target}"


def result_of(stock: sw.Stock) -> str:
    return f"{label_of(stock.measure)} {measure_of(stock)}"


def holding_of(stock: sw.Stock) -> str:
    return f"the stock as held, of {plural(sum(stock.stock.values()), 'spare')}"


def shown_usage(stock: sw.Stock) -> dict[str, float]:
    """A stock as held buys nothing, so it has no cost to show; and its count is the stock itself."""
    return {name: x for name, x in stock.usage.items() if not (stock.as_held and name in ("cost", COUNTED))}


def against(stock: sw.Stock, other: sw.Stock) -> str:
    """What a stock uses, as in 'weight 288 (3.7% less), volume 1.27 (5.8% more)'."""

    def excess(own: float, theirs: float) -> str:
        if own == theirs or not theirs:
            return " (the same)" * (own == theirs)
        size = 100 * abs(own / theirs - 1)
        figure = f"{size:,.0f}" if size >= 10 else f"{size:.2g}" if size >= 0.01 else "under 0.01"
        return f" ({figure}% {'more' if own > theirs else 'less'})"

    return ", ".join(amounts({name: x}) + excess(x, other.usage[name]) for name, x in stock.usage.items())


def matching_rule(details: Details) -> str:
    rule = details.matching
    if rule is None:
        return f"At no level does that rule reach {result_of(details.stock)}."
    if not rule.level:
        return "At any level that rule does as well, since this is the least stock."
    cost = against(rule, details.stock)
    return f"To do as well, that rule must take each item to {format_level(rule.level)}, for {cost}."


def usual_rule(details: Details) -> str:
    usual, rival = details.usual, details.rival
    assert usual is not None
    own = f"At the usual {format_level(usual.level or 0)} it gives {result_of(usual)}, for {amounts(usual.usage)}."
    if rival is None:
        return own
    if price_of(rival.usage, details.along) < price_of(usual.usage, details.along):
        return f"{own} Another stock does as well for {against(rival, usual)}."
    return own + " No stock does as well for less." * rival.proven_optimal


def for_the_tab(message: str) -> str:
    """The fleet is set in boxes, and not with options."""
    return beside_table(re.sub(r",? as with --(bases|fleet|mission-time)", "", message))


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
