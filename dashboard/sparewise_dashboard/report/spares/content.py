"""What a report on a stock says, as plain text and numbers that either format can lay out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.question import counted_resource, default_resource
from sparewise.stock.stock import design_of, format_level, label_of, measure_of, shortfall_for, stock_list_of
from sparewise.support.formatting import format_amount, plural
from sparewise.support.validation import Number
from sparewise.support.watch import job_seconds_left, promptly
from sparewise_dashboard.answers.design import TIME_LIMIT
from sparewise_dashboard.answers.price import Along, name_of, weights_of
from sparewise_dashboard.answers.spares.curves import Curves
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.report.base import BaseReport, limits_of
from sparewise_dashboard.views.spares import words
from sparewise_dashboard.views.wording import amounts, noun


@dataclass(frozen=True, eq=False)
class StockReport(BaseReport):
    stock: sw.Stock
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
            return cls(title, system, {}, stock, None, Details.bare(stock, counted_resource(system)), None)
        limits = limits_of(system, budget)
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
        return cls(title, system, limits, stock, target, details, curves)

    @property
    def warnings(self) -> tuple[str, ...]:
        return *self.stock.warnings, *self.cautions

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
            return f"{stock} has the {stock_list_of(self.system).judged_by.best} {label_of(measure)}, {within}?"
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
        if self.stock.level is not None:
            return f"Each item is stocked on its own, to {format_level(self.stock.level)}. A better stock may exist."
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
        return self._with_reading(self.stock.notes)


def assumptions(system: sw.System) -> dict[str, str]:
    """By title: those on which a stock rests, and no others."""
    stores, table = stock_list_of(system), system.table
    running = "for its duty cycle" if "duty_cycle" in table else "all the time"
    found = {
        "Demand": f"Each installed unit of {plural(stores.fleet, 'system')} runs {running}, and fails at a constant "
        "rate. Demand is Poisson, and does not fall while systems are down. Spares do not fail in store.",
        "Need": "Every installed unit is needed, and nothing is cannibalised.",
    }
    if stores.resupplied.any():
        found["Resupply"] = (
            "Each failure orders one replacement. Repair times are independent, so only their means matter, and no "
            "shop has a queue. Figures are long-run averages."
        )
    if stores.bases is not None:
        found["Depot"] = (
            f"The fleet and the stock outside the depot are spread evenly over {plural(stores.bases, 'base')}, which "
            "lend each other nothing. The protection takes the bases to be independent; the other measures are exact."
        )
    elif system.mission_time is not None and not stores.resupplied.all():
        found["Mission"] = (
            f"An item with no turnaround is neither repaired nor resupplied for {format_amount(system.mission_time)} "
            "hours. Its fill rate is the share of all its demands in that time that are met; its other figures are "
            "those at the end."
        )
    if "failures" in table:
        level = system.reading.confidence
        bound = "best estimates" if level is None else f"upper bounds at {100 * level:.12g}% confidence"
        found["Field records"] = f"Rates from failures and hours are {bound}, unless a note says otherwise."
    found["Resources"] = "Amounts add up, with no discount or overhead." + (
        " Stock on hand is kept. It costs nothing more, but uses any other resource." * bool(stores.on_hand.any())
    )
    meanings = (f"{each.label.capitalize()}: {each.meaning}." for each in STOCK_MEASURES.values())
    found["Measures"] = " ".join([*meanings, "None counts the time to fit a spare."])
    return found
