"""Which of a table's text columns names the stages, and which say where an item belongs."""

import re

from sparewise.files.meaning.columns import IGNORE, RESOURCE, Column
from sparewise.files.meaning.vocabulary import CHOICES, DERIVED, HOLDERS, simplified
from sparewise.model.columns import NAMES, RESOURCES, factor

_NUMERAL = re.compile(r"[\d.]+")


def is_a_list(columns: list[Column]) -> bool:
    """Whether the table records what is installed, where the papers' tables offer what might be."""
    meanings = {column.of if column.meaning == DERIVED else column.meaning for column in columns}
    if any(column.meaning == DERIVED and column.rank >= 0 for column in columns):  # only a list has totals by row
        return True
    return meanings.isdisjoint((*RESOURCES, RESOURCE)) or not meanings.isdisjoint(
        ("quantity", "level", "parent", "failure_mode", "voting")
    )


def is_stated(column: Column) -> bool:
    return column.stated or simplified(column.header) == "stage"


def choose_names(columns: list[Column], texts: list[list[str]]) -> None:
    """Leave at most one column with the meaning `stage`."""

    def having(*meanings: str) -> list[int]:
        return [at for at, column in enumerate(columns) if column.meaning in meanings and any(texts[at])]

    def become(at: int, meaning: str) -> None:
        columns[at] = columns[at]._replace(meaning=meaning, stated=False)

    def are_numerals(at: int) -> bool:
        return all(_NUMERAL.fullmatch(text) for text in texts[at] if text)

    for at in having("unit"):
        follows_names = not at or columns[at - 1].meaning in (None, *NAMES)
        only_holders = all(simplified(columns[each].header) in HOLDERS for each in having("stage", "part"))
        if (
            simplified(columns[at].header) == "unit"
            and follows_names
            and only_holders
            and _are_names(texts[at], not at)
        ):
            become(at, "stage")
    rivals = [at for at, column in enumerate(columns) if column.meaning == "stage"]
    stated = [at for at in rivals if columns[at].rank < 0] or [at for at in rivals if is_stated(columns[at])]
    if len(stated) > 1:
        problem = f"Columns '{columns[stated[0]].header}' and '{columns[stated[1]].header}' both give the stage. "
        columns[stated[1]] = columns[stated[1]]._replace(problem=problem + "Remove one.")
    if stated:
        for at in (at for at in rivals if at not in stated):
            holds = simplified(columns[at].header) in HOLDERS and is_a_list(columns)
            become(at, "group" if holds else IGNORE if having("part") or are_numerals(at) else "part")
        return
    a_list = is_a_list(columns)
    worded = [at for at in rivals if not are_numerals(at)]
    if not worded:
        spare = [*(having("part") if a_list else ()), *having("description"), *(having("reference") if a_list else ())]
        spare = [at for at in spare if simplified(columns[at].header) not in CHOICES and not are_numerals(at)]
        worded = spare[:1] if a_list or not rivals else []
    if not (candidates := worded or rivals):
        return
    winner = _finest(columns, texts, candidates, has_modes=bool(having("failure_mode")))
    become(winner, "stage")
    for at in (at for at in rivals if at != winner):
        holds = at in worded and (at < winner or simplified(columns[at].header) in HOLDERS - {"function"})
        repeats = any(len(set(texts[each])) < len(texts[each]) for each in (at, winner))
        become(at, "group" if holds and (repeats or a_list) else "number" if _is_outline(texts[at]) else IGNORE)


def _finest(columns: list[Column], texts: list[list[str]], candidates: list[int], has_modes: bool) -> int:
    """The column with the most names. A failure mode belongs to an item, whatever functions that has."""
    items = [at for at in candidates if simplified(columns[at].header) not in HOLDERS]
    if items and (has_modes or any(len(set(texts[at])) < len(texts[at]) for at in candidates)):
        candidates = items
    return max(candidates, key=lambda at: len(set(texts[at]) - {""}))


def _is_outline(cells: list[str]) -> bool:
    return all(_NUMERAL.fullmatch(text) for text in cells if text) and any("." in text for text in cells)


def _are_names(cells: list[str], is_first: bool) -> bool:
    """In the first column, a short name such as A or P1 is no unit either."""
    filled = {text for text in cells[:200] if text}
    if is_first and not all(factor("mtbf", text) for text in filled):
        return not any(factor("failure_rate", x) or factor("mtbf", x) for x in filled if len(x) > 2)
    units = (factor("failure_rate", x) or factor("mtbf", x) or factor("quantity", x) for x in filled)
    return len(filled) > 1 and not any(units) and max(map(len, filled)) > 3
