"""Stocks of spares: reading once and asking often, and their measures as text."""

from sparewise.files.parts.stores import read_stores
from sparewise.model.stores import MEASURES, Stores
from sparewise.stocking.choosing import best_stock, stock_question
from sparewise.stocking.stock import design_of, format_level, format_measure, label_of, measures_of, stores_of

__all__ = [
    "MEASURES",
    "Stores",
    "best_stock",
    "design_of",
    "format_level",
    "format_measure",
    "label_of",
    "measures_of",
    "read_stores",
    "stock_question",
    "stores_of",
]
