"""`sparewise spares`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.inner.scenarios import write_atomically
from sparewise.inner.stocks import best_stock, format_level, label_of, measures_of, read_stores
from sparewise.inner.words import condensed, format_amount, format_use
from sparewise_dashboard.cli.arguments import (
    Budgets,
    Confidence,
    File,
    Json,
    Layout,
    Minimize,
    Repeats,
    TimeLimit,
    asked,
)
from sparewise_dashboard.cli.output import (
    explained,
    print_json,
    print_notes,
    print_table,
    print_text,
    print_warnings,
    working,
)

_KEYS = ("stock", "depot_stock", "to_buy", "usage", "availability", "backorders", "protection", "fill_rate")


@dataclass(frozen=True)
class Fleet:
    """The options of `read_stores`."""

    fleet: Annotated[str | None, typer.Option(metavar="N", help="The systems that share the stock. Default: 1.")] = None
    bases: Annotated[
        str | None, typer.Option(metavar="B", help="Share the fleet evenly between this many bases behind one depot.")
    ] = None
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="availability (the default), backorders, protection or fill-rate."),
    ] = None
    mission_time: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="How long an item with no turnaround must last, such as '90 days'."),
    ] = None
    repeats: Repeats = None
    confidence: Confidence = None
    layout: Layout = field(default_factory=Layout)

    def read(self, file: Path) -> sw.System:
        own = {name: value for name, value in vars(self).items() if name != "layout"}
        return read_stores(file, **own, **self.layout.arguments)


def spares(
    file: File,
    *,
    budget: Budgets = None,
    target: Annotated[
        str | None, typer.Option(metavar="X", help="Find the cheapest stock for this: such as 95%, or 0.5 backorders.")
    ] = None,
    minimize: Minimize = None,
    time_limit: TimeLimit = 60,
    fleet: Fleet,
    output: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Also write a report, to a file ending in .html or .xlsx.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Find how many spares to stock, and where, for a fleet or a mission."""
    write = None if output is None else _writer(output, file)
    system = fleet.read(file)
    if not budget and target is None:
        raise sw.InputError("Give a budget, a target or both, as in --budget 500000 or --target 95%.")
    question = asked(system, budget, target, minimize)
    with explained(system), working():
        stock = best_stock(system, **question, time_limit=time_limit)
        rule = stock.common_rule()
        if write:
            write(stock, **question)
    print_notes([f"Read {system.reading.summary}.", *condensed(stock.notes)])
    if as_json:
        print_json(described(stock, rule) | ({"output": str(output)} if output else {}), stock.warnings)
        return
    _print_stock(stock)
    proof = "Proven optimal." if stock.proven_optimal else f"Not proven optimal: the optimum is within {stock.gap:.3%}."
    measures = ", ".join(f"{label_of(measure)} {text}" for measure, text in measures_of(stock).items())
    print_text(f"\n{measures.capitalize()}, for {_amounts(stock)}.\n{proof}")
    if rule is not None and rule.level:
        print_text(
            f"Stocking each item on its own to {format_level(rule.level)} gives as good {label_of(stock.measure)}, "
            f"for {_amounts(rule)}."
        )
    usual = stock.common_rule(0.95)
    assert usual is not None
    print_text(f"To the usual 95%, it gives {measures_of(usual)[stock.measure]} for {_amounts(usual)}.")
    if output:
        print_text(f"Wrote {output}.")
    print_warnings(stock.warnings)


def _writer(output: Path, source: Path) -> Callable[..., None]:
    """The report's libraries are imported only now, so that a plain answer need not wait for them."""
    from sparewise_dashboard.cli.reporting import check_output
    from sparewise_dashboard.report.spares import StockReport, written

    def write(stock: sw.Stock, **question: Any) -> None:
        write_atomically(output, written(StockReport.of(source.name, stock, **question), output.suffix))

    check_output(output, source)
    return write


def described(stock: sw.Stock, rule: sw.Stock | None) -> dict[str, Any]:
    same = rule and {"level": rule.level, "stock": rule.stock, "usage": rule.usage}
    return {key: getattr(stock, key) for key in (*_KEYS, "measure", "proven_optimal", "gap")} | {"common_rule": same}


def _amounts(stock: sw.Stock) -> str:
    return ", ".join(format_use(name, amount) for name, amount in stock.usage.items())


def _print_stock(stock: sw.Stock) -> None:
    frame = stock.to_frame()
    counts = (
        ["on_hand", "buy"] * bool(frame["on_hand"].any()) + ["stock"] + ["at_depot", "at_bases"] * ("at_depot" in frame)
    )
    columns = {"item": frame["item"]} | {name.replace("_", " "): frame[name].map(format_amount) for name in counts}
    columns["in pipeline"] = frame["pipeline"].map("{:,.3g}".format)
    columns["share of backorders"] = frame["share"].map("{:.1%}".format)
    columns |= {name: frame[name].map(format_amount) for name in frame.columns[-len(stock.usage) :]}
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
