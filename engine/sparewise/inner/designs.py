"""The model behind a result, and staircases to draw."""

from sparewise.allocation.economy import stake_of, telling_prices, total_costs
from sparewise.allocation.staircase.chart import Staircase, Steps
from sparewise.allocation.staircase.surroundings import Points, Surroundings, other_budgets, surroundings
from sparewise.model.built import as_built
from sparewise.model.design import StageDesign, changed_stages, units_by_row
from sparewise.model.part import Part
from sparewise.model.question import Question, counted_resource, default_resource
from sparewise.support.arrays import Floats, Ints
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch
from sparewise.whatif.advice import Change, advice, changes
from sparewise.whatif.uncertain import format_interval, worst_and_best

__all__ = [
    "TIE",
    "Change",
    "Floats",
    "Ints",
    "Part",
    "Points",
    "Question",
    "StageDesign",
    "Staircase",
    "Steps",
    "Surroundings",
    "Watch",
    "advice",
    "as_built",
    "changed_stages",
    "changes",
    "counted_resource",
    "default_resource",
    "format_interval",
    "other_budgets",
    "stake_of",
    "surroundings",
    "telling_prices",
    "total_costs",
    "units_by_row",
    "worst_and_best",
]
