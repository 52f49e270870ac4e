"""Stocks of spares: reading once and asking often, and their measures as text."""

from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.stores import Stores
from sparewise.stocking.choosing import as_good_as, best_stock, stock_in_time, stock_job, stock_question
from sparewise.stocking.lists import STATED, read_stores, spares_columns, stated
from sparewise.stocking.rule import rule_steps
from sparewise.stocking.stock import (
    design_of,
    format_base_stock,
    format_level,
    format_measure,
    held_stock,
    label_columns,
    label_of,
    list_to_buy,
    measure_of,
    measures_of,
    says_what_is_held,
    shortfall_at,
    shortfall_for,
    stores_of,
)

__all__ = [
    "STATED",
    "STOCK_MEASURES",
    "Stores",
    "as_good_as",
    "best_stock",
    "design_of",
    "format_base_stock",
    "format_level",
    "format_measure",
    "held_stock",
    "label_columns",
    "label_of",
    "list_to_buy",
    "measure_of",
    "measures_of",
    "read_stores",
    "rule_steps",
    "says_what_is_held",
    "shortfall_at",
    "shortfall_for",
    "spares_columns",
    "stated",
    "stock_in_time",
    "stock_job",
    "stock_question",
    "stores_of",
]
