"""What a report on a stock says, as plain text and numbers that either format can lay out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.question import counted_resource, default_resource
from sparewise.stock.stock import design_of, label_of, measure_of, shortfall_for, stock_list_of
from sparewise.support.display import condensed
from sparewise.support.formatting import plural
from sparewise.support.validation import Number, exact
from sparewise.support.watch import job_seconds_left, promptly
from sparewise_dashboard.answers.design import TIME_LIMIT
from sparewise_dashboard.answers.price import Along, name_of, weights_of
from sparewise_dashboard.answers.spares.curves import Curves
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.views.spares import words
from sparewise_dashboard.views.wording import amounts, noun


@dataclass(frozen=True, eq=False)
class StockReport:
    title: str
    stock: sw.Stock
    budget: Mapping[str, float]
    target: Number | None
    details: Details
    curves: Curves | None  #: None for a stock as held, or if the time ran out

    kind = "Stock of spares"

    @classmethod
    def of(
        cls,
        title: str,
        stock: sw.Stock,
        budget: Mapping[str, Number],
        target: Number | None,
        minimize: Along | None,
    ) -> "StockReport":
        """The report on what `spares` returned for these arguments. What the job has no time for is left out."""
        system = design_of(stock).system
        if stock.as_held:
            return cls(title, stock, {}, None, Details.bare(stock, counted_resource(system)), None)
        limits = {system.resource_named(name): float(exact(x, "budget")) for name, x in budget.items()}
        if minimize is None:
            minimize = next(iter(limits)) if target is None and "cost" not in limits else default_resource(system)
        weights = {system.resource_named(name): weight for name, weight in weights_of(minimize).items()}
        along: Along = next(iter(weights)) if list(weights.values()) == [1] else weights
        details, curves = Details.bare(stock, along), None
        with suppress(sw.LimitError):
            details = promptly(details.with_rule)
            details = promptly(partial(details.with_rival, min(max(job_seconds_left() / 2, 1e-3), TIME_LIMIT)))
        with suppress(sw.LimitError):
            curves = promptly(partial(Curves.around, stock, along, limits))
        return cls(title, stock, limits, target, details, curves)

    @property
    def system(self) -> sw.System:
        return design_of(self.stock).system

    @property
    def axis(self) -> str:
        return noun(name_of(self.details.along))

    @property
    def allowed(self) -> float | None:
        """The target as a shortfall."""
        return None if self.target is None else shortfall_for(stock_list_of(self.system), self.target)

    @property
    def measures(self) -> dict[str, str]:
        apart = [] if self.allowed is None else [self.allowed]
        return {**self.details.measures, self.stock.measure: measure_of(self.stock, *apart)}

    @property
    def question(self) -> str:
        measure, within = self.stock.measure, f"within {amounts(self.budget)}"
        if self.stock.as_held:
            held = f"the stock on hand of {plural(len(self.system.stages), 'item')}"
            return f"For {words.fleet_of(self.system)}, how well does {held} serve?"
        stock = f"For {words.fleet_of(self.system)}, which stock of {plural(len(self.system.stages), 'item')}"
        if self.target is None:
            return f"{stock} has the {STOCK_MEASURES[measure].best} {label_of(measure)}, {within}?"
        least = f"the {'fewest' if self.axis == 'units' else 'least'} {self.axis}"
        return f"{stock} has {words.goal_of(measure, self.target)} for {least}{f', {within}' * bool(self.budget)}?"

    @property
    def answer(self) -> str:
        stock, bought = self.stock, sum(self.stock.to_buy.values())
        if stock.as_held:
            return f"{words.holding_of(stock).capitalize()}, has {words.result_of(stock)}."
        return (
            f"Buy {plural(bought, 'spare') if bought else 'nothing'}. The stock then has {label_of(stock.measure)} "
            f"{self.measures[stock.measure]}, for {amounts(stock.usage)}."
        )

    @property
    def verdict(self) -> str:
        if self.stock.as_held:
            return "As held"
        return "Proven optimal" if self.stock.proven_optimal else "Not proven optimal"

    @property
    def proof(self) -> str:
        if self.stock.as_held:
            return "Nothing was optimised. A budget or a target finds what to buy."
        if not self.stock.proven_optimal:
            gap = self.stock.gap
            return "A better stock may exist" + ("." if gap is None else f", by at most {100 * gap:.3g}%.")
        if self.target is None:
            return "No stock within budget does better."
        return f"No stock that meets the question uses {'fewer' if self.axis == 'units' else 'less'} {self.axis}."

    @property
    def usage(self) -> dict[str, float]:
        return words.shown_usage(self.stock)

    @property
    def left_out(self) -> str:
        """A sentence on the parts that were not ready in time, if any."""
        parts = ["the common rule"] * (self.details.usual is None) + ["the staircase"] * (self.curves is None)
        if self.stock.as_held or not parts:
            return ""
        return f"This report leaves out {' and '.join(parts)}, which took too long. Allow more time."

    @property
    def rule(self) -> list[str]:
        if self.details.usual is None:
            return []
        what = "The common rule stocks each item until it covers its own pipeline with one chance, whatever it costs."
        return [what, words.matching_rule(self.details), words.usual_rule(self.details)]

    @property
    def staircase_note(self) -> str:
        curves, others = self.curves, amounts({n: x for n, x in self.budget.items() if n != self.details.along})
        if curves is None:
            return ""
        if curves.steps is None:
            note = "The steps are too many to work out here, so only the Lagrange hull is given."
        else:
            note = f"Each step is the best stock for its {self.axis}{f', within {others}' * bool(others)}."
        note += " Marginal analysis finds only the stocks on the hull."
        note += f" The hull and the common rule ignore the limit of {others}." * bool(others)
        shown = len(curves.best.price)
        return note + f" {shown:,} of {curves.total:,} stocks are shown." * (shown < curves.total)

    @property
    def notes(self) -> tuple[str, ...]:
        return f"Read {self.system.reading.summary}.", *condensed(self.stock.notes, most=200)

    @property
    def byline(self) -> str:
        return f"Sparewise {sw.__version__}, {date.today().isoformat()}"
