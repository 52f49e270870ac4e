"""Plain text on a stock, for the tab and the report alike."""

import re

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import format_level, label_of, measure_of, stock_list_of
from sparewise.support.formatting import plural
from sparewise_dashboard.answers.price import price_of
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.views.upload_wording import beside_table
from sparewise_dashboard.views.wording import amounts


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
