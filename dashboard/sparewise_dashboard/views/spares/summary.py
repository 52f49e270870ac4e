"""The Spares tab's markup: the answer, the common rule beside it, and what to buy."""

from collections.abc import Mapping, Sequence
from html import escape
from importlib.resources import files

import pandas as pd

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import format_measure, label_of, measure_of, shortfall_for, stock_list_of
from sparewise.support.formatting import plural
from sparewise_dashboard.answers.design import Question
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.answers.spares.stock import StockAnswer
from sparewise_dashboard.views import summary as markup
from sparewise_dashboard.views.spares import words
from sparewise_dashboard.views.spares.words import Column, columns_of
from sparewise_dashboard.views.wording import amounts, shortened, usage_of, with_whole, without_flags

OWN_STYLES = files(__package__).joinpath("spares.css").read_text(encoding="utf-8")
_MOST_BARS = 3  # resources
_LONGEST_NAME = 72


def summary(
    answer: StockAnswer | None, stale: bool, measures: Mapping[str, str] | None, warnings: Sequence[str]
) -> str:
    """Without `measures`, those other than the stock's own are still to come."""
    said = "".join(f"<p><b>Warning.</b> {escape(without_flags(text))}</p>" for text in warnings)
    said = said and f'<div class="warnings" role="group" aria-label="Warnings" tabindex="0">{said}</div>'
    if answer is None:
        return markup.summary(markup.no_answer(stale), said)
    stock = answer.stock
    if stock.as_held:
        verdict = "As held", "plain"
    else:
        verdict = ("✓ Proven optimal", "good") if stock.proven_optimal else (f"Best found, gap {stock.gap:.2g}", "warn")
    figures = {**(measures or {}), stock.measure: _own_measure(answer)}
    tiles = "".join(
        f'<div class="{"asked" * (name == stock.measure)}" title="{STOCK_MEASURES[name].meaning.capitalize()}">'
        f"<dt>{label_of(name)}</dt><dd>{figures.get(name, '…')}</dd></div>"
        for name in STOCK_MEASURES
    )
    return markup.summary(
        markup.headline(_headline(answer), markup.badge(*verdict), stale),
        markup.faded(f'<dl class="measures">{tiles}</dl>', stale),
        said,
    )


def _own_measure(answer: StockAnswer) -> str:
    stores, target = stock_list_of(answer.design.system), answer.question.target
    return measure_of(answer.stock, *([] if target is None else [shortfall_for(stores, target)]))


def _headline(answer: StockAnswer) -> str:
    stock = answer.stock
    if stock.as_held:
        reached = f"{label_of(stock.measure)} <b>{_own_measure(answer)}</b>"
        return f"For {words.fleet_of(answer.design.system)}, {words.holding_of(stock)}, has {reached}."
    shortfall = stock_list_of(answer.design.system).shortfall_of(answer.design.loss)
    return sentence(answer.question, float(shortfall), stock.usage)


def sentence(question: Question, shortfall: float, usage: Mapping[str, float]) -> str:
    """The headline of a stock that answers the question. Its shortfall is 1 less the measure, or the backorders."""
    stores, target = stock_list_of(question.system), question.target
    if target is None:
        which = "best stock within budget"
        reached = f"{label_of(stores.measure)} <b>{format_measure(stores.measure, shortfall)}</b>"
    else:
        which = f"cheapest stock for {escape(words.goal_of(stores.measure, target))}"
        reached = f"<b>{format_measure(stores.measure, shortfall, shortfall_for(stores, target))}</b>"
    return f"For {words.fleet_of(question.system)}, the {which} has {reached}, for {usage_of(usage)}."


def common_rule(details: Details) -> str:
    """Bars for what the stock and the rule take for the same result, and the same in words."""
    if details.usual is None:
        return '<div class="common"><p>Choose a budget or a target to compare the best stock with that rule.</p></div>'
    bars = ""
    if (rule := details.matching) and rule.level:
        for resource in list(rule.usage)[:_MOST_BARS]:
            used = details.stock.usage[resource], rule.usage[resource]
            bars += "".join(
                f'<span class="name">{who}</span><span class="bar {kind}" style="width: {x / (max(used) or 1):.1%}">'
                f'</span><span class="share">{escape(amounts({resource: x}))}</span>'
                for who, kind, x in zip(("this stock", "the rule"), ("best", "rule"), used, strict=True)
            )
    lines = "".join(f"<p>{escape(text)}</p>" for text in (words.matching_rule(details), words.usual_rule(details)))
    return f'<div class="common"><div class="shares">{bars}</div>{lines}</div>'


def to_buy(stock: sw.Stock, items: pd.DataFrame, rows: slice | None = None, *, whole: bool = False) -> str:
    """Given `rows`, the items are ranked by their share of the backorders, and the totals are still of them all.

    Long names are shortened, unless they are wanted `whole`.
    """
    shown = items if rows is None else items.sort_values("share", ascending=False, kind="stable").iloc[rows]
    every, largest = columns_of(stock, items, shown), items["share"].max() or 1
    labels, columns = ([each for each in every if ("label" in each.kind) is wanted] for wanted in (True, False))
    texts = {each.field: _cells(each, items, whole) for each in every}
    heads = "".join(
        f'<th scope="col" class="{each.kind}">{escape(each.title)}'
        f"{_under([escape(label.title) for label in labels]) * (each.field == 'item')}</th>"
        for each in columns
    )
    lines = []
    for at, share in enumerate(shown["share"].tolist()):
        cells = {each.field: texts[each.field][at] for each in columns}
        cells["item"] += _under([texts[label.field][at] for label in labels])
        cells["share"] = f'<span class="bar" style="width: {0.6 * share / largest:.1%}"></span>{cells["share"]}'
        lines.append("<tr>" + "".join(f'<td class="{x.kind}">{cells[x.field]}</td>' for x in columns) + "</tr>")
    totals = "".join(f'<td class="{each.kind}">{escape(each.total)}</td>' for each in columns)
    return (
        f'<div class="stock" role="group" aria-label="The stock of {plural(len(items), "item")}" tabindex="0">'
        f'<table class="figures"><tr>{heads}</tr>{"".join(lines)}<tr class="sum">{totals}</tr></table></div>'
    )


def _cells(column: Column, items: pd.DataFrame, whole: bool) -> list[str]:
    if whole or "words" not in column.kind:
        return [*map(escape, column.texts)]
    short = shortened(items[column.field].tolist(), _LONGEST_NAME)
    return [with_whole(text, short[text]) for text in column.texts]


def _under(labels: Sequence[str]) -> str:
    """Part numbers and the like stand under the name, where they take no width from the figures."""
    return f"<small>{' · '.join(f'<span>{label}</span>' for label in labels if label)}</small>" * any(labels)
