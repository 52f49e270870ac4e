"""Numbers and names as text, and the user's text as checked numbers."""

from sparewise.model.design import downtime_aside, downtime_per_year, needs_describing
from sparewise.model.question import default_resource
from sparewise.support.display import condensed, format_downtime, format_hours, format_period, format_total, format_use
from sparewise.support.formatting import (
    format_amount,
    format_neighbours,
    format_reliability,
    format_unreliability,
    listed,
    plural,
)
from sparewise.support.numbers import to_decimal
from sparewise.support.validation import Number, amount_in, exact, fraction, hours, positive, unreliability_of
from sparewise.whatif.uncertain import format_chance

__all__ = [
    "Number",
    "amount_in",
    "condensed",
    "default_resource",
    "downtime_aside",
    "downtime_per_year",
    "exact",
    "format_amount",
    "format_chance",
    "format_downtime",
    "format_hours",
    "format_neighbours",
    "format_period",
    "format_reliability",
    "format_total",
    "format_unreliability",
    "format_use",
    "fraction",
    "hours",
    "listed",
    "needs_describing",
    "plural",
    "positive",
    "to_decimal",
    "unreliability_of",
]
