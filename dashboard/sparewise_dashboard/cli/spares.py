"""`sparewise spares`."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.choosing import stock_in_time, stock_job
from sparewise.stock.lists import read_stock_list
from sparewise.stock.stock import (
    design_of,
    format_base_stock,
    format_level,
    label_columns,
    label_of,
    list_to_buy,
    measure_of,
    measures_of,
    stock_list_of,
)
from sparewise.support.atomic import write_atomically
from sparewise.support.display import condensed, format_use
from sparewise.support.formatting import format_amount
from sparewise.support.watch import hurried, portion, promptly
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

_FOR_WRITING = 0.2  # of the time limit


@dataclass(frozen=True)
class Fleet:
    """The options of `read_stock_list`."""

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
        return read_stock_list(file, **own, **self.layout.arguments)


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
    """Find how many spares to stock, and where. With no budget or target, evaluate the stock on hand."""
    with stock_job(time_limit):
        reports = None if output is None else _reports(output, file)
        system, kept = fleet.read(file), _FOR_WRITING if reports else 0
        question, rules = asked(system, budget, target, minimize), None
        with explained(system), working():
            with hurried(kept * time_limit if time_limit < math.inf else 0), portion(1 - kept):
                stock = stock_in_time(system, **question)
                if not stock.as_held:
                    with suppress(sw.LimitError):
                        rules = promptly(lambda: (stock.common_rule(), stock.common_rule(0.95)))
                report = reports and reports.report_on(stock, file.name)
            if output and reports:
                write_atomically(output, promptly(lambda: reports.written(report, output.suffix), "The report"))
    late = ["There was no time left to compare this stock with the common rule."] * (not rules and not stock.as_held)
    print_notes([f"Read {system.reading.summary}.", *condensed(stock.notes), *late])
    rule, usual = rules or (None, None)
    if as_json:
        print_json(described(stock, rule) | ({"output": str(output)} if output else {}), stock.warnings)
        return
    _print_stock(stock)
    measures = ", ".join(f"{label_of(measure)} {text}" for measure, text in measures_of(stock).items())
    if stock.as_held:
        print_text(
            f"\nAs held: {measures}.\nNothing was optimised. To find what to buy, give a --budget or a --target."
        )
    else:
        proof = (
            "Proven optimal." if stock.proven_optimal else f"Not proven optimal: the optimum is within {stock.gap:.3%}."
        )
        print_text(f"\n{measures.capitalize()}, for {_amounts(stock)}.\n{proof}")
    if rule is not None and rule.level:
        print_text(
            f"Stocking each item on its own to {format_level(rule.level)} gives as good {label_of(stock.measure)}, "
            f"for {_amounts(rule)}."
        )
    if usual is not None:
        print_text(f"To the usual 95%, it gives {measure_of(usual)} for {_amounts(usual)}.")
    if output:
        print_text(f"Wrote {output}.")
    print_warnings(stock.warnings)


def _reports(output: Path, source: Path) -> ModuleType:
    """The report's libraries are imported only now, so that a plain answer need not wait for them."""
    from sparewise_dashboard import report

    report.check_path(output, "--output", source)
    return report


def described(stock: sw.Stock, rule: sw.Stock | None) -> dict[str, Any]:
    same = rule and {"level": rule.level, "stock": rule.stock, "usage": rule.usage}
    return stock.to_dict() | {"common_rule": same}


def _amounts(stock: sw.Stock) -> str:
    return ", ".join(format_use(name, amount) for name, amount in stock.usage.items())


def _print_stock(stock: sw.Stock) -> None:
    frame, bases = list_to_buy(stock), stock_list_of(design_of(stock).system).bases
    words = ["item", *label_columns(frame)]
    counts = ["on_hand"] if stock.as_held else ["on_hand", "buy"] * bool(frame["on_hand"].any()) + ["stock"]
    counts += ["at_depot", "at_all_bases"] * bool(bases)
    columns = {name: frame[name] for name in words}
    columns |= {name.replace("_", " "): frame[name].map(format_amount) for name in counts}
    if bases:
        columns["at each base"] = frame["at_all_bases"].map(lambda units: format_base_stock(units, bases))
    columns["in pipeline"] = frame["pipeline"].map("{:,.3g}".format)
    columns["share of backorders"] = frame["share"].map("{:.1%}".format)
    if stock.as_held:
        columns |= {
            label_of(name): frame[name.replace("-", "_")].map("{:.4f}".format) for name in tuple(STOCK_MEASURES)[2:]
        }
    else:
        columns |= {name: frame[name].map(format_amount) for name in frame.columns[-len(stock.usage) :]}
    print_table(list(columns), list(zip(*columns.values(), strict=True)), text_columns=range(len(words)))
