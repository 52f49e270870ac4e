"""Text to a grid of cells, whichever way its table is written."""

import re
from collections.abc import Callable

from sparewise.files.formats import delimited, markdown
from sparewise.files.formats.grid import Grid, too_many_rows
from sparewise.support.errors import InputError

_MOST_LINES = 1_100_000  # a spreadsheet may save all its empty rows
_TAGGED = re.compile(r"\s*<(\?xml|!doctype|html|table|meta|head)[\s>]", re.IGNORECASE)


def grid(text: str, header_score: Callable[[list[str]], int]) -> Grid:
    """The cells of a Markdown table if the text holds one, and otherwise those of delimited text."""
    text = re.sub("\r\r\n|\r\n?", "\n", text)
    if text.count("\n") > _MOST_LINES:
        raise too_many_rows()
    if table := markdown.grid(text, header_score):
        return table
    if _TAGGED.match(text):  # as many a database exports under the name .xls
        raise InputError("The file is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV.")
    return delimited.grid(text, header_score)
