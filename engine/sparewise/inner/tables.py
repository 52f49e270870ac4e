"""Reading and writing tables, step by step, for an upload and a report."""

from sparewise.files.formats.table import (
    ALSO_COUNTED,
    CONFIDENCE,
    MEASURE,
    MISSION_TIME,
    MIXING,
    REPORT_SHEETS,
    STRUCTURE,
    WARNING,
    csv_bytes,
    sheet_names,
    structure_rows,
)
from sparewise.files.formats.workbook import storable
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE, RESOURCE, Column
from sparewise.files.meaning.header import read_table
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import DERIVED, find_name, meaning_of, simplified
from sparewise.files.parts.drafts import Draft, draft_of
from sparewise.files.parts.field import USUAL_CONFIDENCE
from sparewise.files.parts.own_units import header_in, in_own_units, in_standard_unit, labels_of, own_table
from sparewise.files.parts.tidy import tidy_columns
from sparewise.model.columns import COUNTED, MEANINGS, RESOURCES, UNIT_CHOICES, WORDS, template
from sparewise.support.limits import FILE_BYTES

__all__ = [
    "ALSO_COUNTED",
    "CONFIDENCE",
    "COUNTED",
    "DERIVED",
    "FILE_BYTES",
    "IGNORE",
    "MEANINGS",
    "MEASURE",
    "MISSION_TIME",
    "MIXING",
    "REPORT_SHEETS",
    "RESOURCE",
    "RESOURCES",
    "STRUCTURE",
    "UNIT_CHOICES",
    "USUAL_CONFIDENCE",
    "WARNING",
    "WORDS",
    "Cells",
    "Column",
    "Draft",
    "Table",
    "csv_bytes",
    "draft_of",
    "find_name",
    "header_in",
    "in_own_units",
    "in_standard_unit",
    "labels_of",
    "meaning_of",
    "own_table",
    "read_table",
    "sheet_names",
    "simplified",
    "storable",
    "structure_rows",
    "template",
    "tidy_columns",
]
