"""Whether a table is a verification sheet, and what its headers mean if it is.

The same header can mean something else in a parts list: there λDU is one class of a part's rate, and a PFD beside
rates is a chance of failure. So these meanings are given only to a table that has what a safety function needs.
"""

import re
from collections.abc import Mapping

from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import parse, simplified
from sparewise.model.columns import FIELDS, OF_SAFETY, SOURCES, factor

_MEANING_OF = {
    simplified(name).replace("λ", "lambda"): meaning
    for meaning in OF_SAFETY
    for name in f"{meaning},{FIELDS[meaning].also}".split(",")
    if name
} | dict.fromkeys(("beta", "β", "betau", "βu", "betadu", "βdu", "βfactor", "ccfbeta", "ccfβ"), "common_cause")
_BRACKET = re.compile(r"[(\[](.*?)[)\]]")
_STATED = re.compile(r"\s*#?\s*([^:=]+?)\s*(?:[:=]|$)")


def safety_meaning(header: str) -> tuple[str, str] | None:
    """The meaning and the unit. A bracket that only repeats the name, as in 'Test interval (TI)', is no unit."""
    units = [aside.strip() for aside in _BRACKET.findall(header)]
    rest = _BRACKET.sub(" ", header).strip()
    for cut in reversed([gap.start() for gap in re.finditer(r"[\s_,/%]", rest)] + [len(rest)]):
        core, tail = rest[:cut], rest[cut:].replace("_", " ").strip(" ,")
        if "%" not in core and (meaning := _named(core)) and (not tail or factor(meaning, tail)):
            return meaning, " ".join(filter(None, [tail, *(each for each in units if _named(each) != meaning)]))
    return None


def _named(text: str) -> str | None:
    return _MEANING_OF.get(simplified(text).replace("λ", "lambda"))


def safety_columns(table: Table, given: Mapping[str, str] | None) -> dict[str, str] | None:
    """The mapping of columns by which to read a verification sheet, with the user's own; None for any other table."""
    given = dict(given or {})
    mapped = {simplified(header) for header in given}
    free = [header for header in table.headers if header not in given and simplified(header) not in mapped]
    found = {header: own for header in free if (own := safety_meaning(header))}
    meanings = {own[0] for own in (*found.values(), *map(safety_meaning, given.values())) if own}
    titles = {own[0] for row in table.titles if (own := safety_meaning(_label(row[0])))}
    rest = [*(header for header in free if header not in found), *(x for x in given.values() if not safety_meaning(x))]
    has_other_data = any((header.of or header.meaning) in SOURCES for header in map(parse, rest))
    is_tested = "test_interval" in meanings | titles and not meanings.isdisjoint(("lambda_du", "lambda_d"))
    if not is_tested and ("pfd" not in meanings or has_other_data):
        return None
    return {header: f"{meaning} ({unit})" if unit else meaning for header, (meaning, unit) in found.items()} | given


def _label(text: str) -> str:
    found = _STATED.match(text)
    return found[1] if found else ""
