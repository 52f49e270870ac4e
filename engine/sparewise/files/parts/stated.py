"""What a file states apart from its rows: settings, parameters, and figures of the whole system."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from sparewise.files.formats.table import CONFIDENCE, MISSION_TIME, MIXING
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.harmless import CONDITIONS, is_harmless
from sparewise.files.meaning.rows import MISSION, result_named
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.values import period_of
from sparewise.files.meaning.vocabulary import Header, parse
from sparewise.model.built import as_built
from sparewise.model.columns import CHANCES, RATES, RESOURCES, factor
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.formatting import format_amount, format_figure, format_reliability, quoted
from sparewise.support.numbers import rounding, written
from sparewise.support.validation import Number, fraction, hours

_OF_EVERY_PART = ("duty_cycle", "mttr", "common_cause", "rate_factor", "crews", "switch_reliability")
_COMMENT_MARK = re.compile(r"^\s*(?:[#*!;>•]+|//+|[-%]+\s)\s*")
_BETWEEN = re.compile(r"(?i)=|:(?!\d\d)|(?<=mission time)\s+(?:is\s+|of\s+)?(?=\d)")
_NAMES_A_MISSION = re.compile(r"(?i)\bmission[ _](?:time|duration|length)\b.*\d")


class _Stated(NamedTuple):
    label: str
    text: str
    number: float
    unit: str
    in_title: bool

    def __str__(self) -> str:
        return f"{self.label} = {self.text}"


def settings(
    cells: Cells, mission_time: Number | None, mixing: bool, confidence: Number | None
) -> tuple[float | None, bool, float | None]:
    """The arguments, or else what a report states above its header."""
    if mission_time is None and (mission_time := cells.settings.get(MISSION_TIME)):
        cells.notes.append(f"The mission time is {mission_time} hours, as stated above the header.")
    if not mixing and (mixing := cells.settings.get(MIXING, "").casefold() == "yes"):
        cells.notes.append("Mixing is on, as stated above the header.")
    confidence = cells.settings.get(CONFIDENCE) if confidence is None else confidence
    level = None if confidence is None else float(fraction(confidence, "confidence"))
    if level in (0, 1):
        raise InputError(f"The confidence must be above 0 and below 1, such as 0.9; got {confidence}.")
    return None if mission_time is None else hours(mission_time, "mission time"), bool(mixing), level


def is_on(table: Table, setting: str, given: bool | None) -> bool:
    """The argument, or else what a report states above its header."""
    if given is not None:
        return bool(given)
    return any(row[0] == setting and [text.casefold() for text in row[1:2]] == ["yes"] for row in table.titles)


def own_mission(cells: Cells) -> float | None:
    """The hours of a row such as 'Mission time: 5 years'."""
    for stated in figures_apart(cells):
        if found := MISSION.match(stated.label):
            scale = factor("mtbf", stated.unit or stated.label[found.end() :].strip(" ,()[]"))
            if scale and stated.number > 0:
                return stated.number * float(scale)
    return None


def check_stated_figures(cells: Cells, system: System) -> None:
    """A figure of the whole system must be ours. Any other that may bear on the answer is named as unread."""
    unread, mission = [], own_mission(cells)
    for stated in figures_apart(cells):
        if result := result_named(stated.label):
            _compare(cells, system, stated, result)
        elif not (MISSION.match(stated.label) and mission) and _may_matter(stated):
            unread.append(str(stated))
    if not mission and MISSION_TIME not in cells.settings:
        titles = (" ".join(filter(None, row)) for row in cells.asides[: len(cells.asides) - cells.footers])
        unread += filter(_NAMES_A_MISSION.search, titles)
    if unread:
        cells.guesses.append(
            f"Not read, because it stands apart from the table: {quoted(unread)}. If it applies to the parts, give it "
            "a column; if not, delete it."
        )


def figures_apart(cells: Cells) -> Iterator[_Stated]:
    titles = len(cells.asides) - cells.footers
    for at, row in enumerate(cells.asides):
        split = (piece.strip() for cell in row for piece in _BETWEEN.split(_COMMENT_MARK.sub("", cell)))
        pieces = list(filter(None, split))
        for (label, text), after in zip(pairwise(pieces), [*pieces[2:], ""], strict=False):
            if not written(label) and len(label) < 60 and (cell := written(text)) and len(cell.unit.split()) < 5:
                number = cell.comma if cell.point is None or cells.table.separator == ";" else cell.point
                unit = cell.unit or after * bool(factor("mtbf", after) or factor("failure_rate", after) or after == "%")
                yield _Stated(label, text, float(number or cell.point or 0), unit, at < titles)


def _may_matter(stated: _Stated) -> bool:
    header = parse(stated.label)
    if stated.in_title:
        return header.meaning in _OF_EVERY_PART
    is_a_sum = (header.of or header.meaning) in (*RESOURCES, "quantity") or "total" in stated.label.casefold()
    return not is_a_sum and not is_harmless(stated.label, [stated.text], CONDITIONS)


def _compare(cells: Cells, system: System, stated: _Stated, result: Header) -> None:
    """A figure with no unit may be in the standard one, or in that of the parts' own."""
    kind, unit = result.meaning or "", stated.unit or result.unit
    try:
        readings = _chance(cells, system, stated, kind, unit) if kind in CHANCES else _life(cells, system, kind, unit)
    except InputError:  # the table has no such figure
        return
    slack = stated.number * max(rounding(stated.text), 0.01)
    if kind in ("reliability", "availability"):
        whole = 100 if stated.number > 1 else 1
        places = len(re.sub(r"^\D*\d*[.,]?|\D.*", "", stated.text))
        slack = max(0.55 * 10.0**-places, 0.01 * (whole - stated.number))
    if readings and all(abs(ours - stated.number) > slack for ours in readings):
        shown = format_figure(ours := readings[0])
        if kind in ("reliability", "availability") and stated.number <= 1:
            shown = format_reliability(1 - ours)
        elif kind in CHANCES:
            shown = format_amount(round(ours, 6))
        cells.guesses.append(
            f"The file states '{stated}', but its rows as they were read give {shown}. Check for a quantity, a factor "
            "or a redundancy that was missed."
        )


def _life(cells: Cells, system: System, kind: str, unit: str) -> list[float]:
    """The mean life, or its inverse. Files often give that of a chain of all the units, redundant or not."""
    built = as_built(system)
    lives = [built.mean_life()]
    units_of, rate = built.units, 0.0
    for stage in system.every_stage:
        count, name = units_of[stage.name], stage.name
        while name in system.parents:
            count *= units_of[name := system.parents[name]]
        rate += count / life.mean if (life := system.parts[stage.rows[0]].life) else 0
    lives = [each for each in (*lives, rate and 1 / rate) if 0 < each < math.inf]
    if kind == "mtbf":
        scales = [factor(kind, each) for each in ([unit] if unit else ["", *_units(cells, "mtbf")])]
        return [mean / float(scale) for scale in scales if scale for mean in lives]
    units = [unit] if unit or kind != "failure_rate" else [*_units(cells, *RATES), ""]
    return [1 / mean / float(scale * RATES[kind]) for each in units if (scale := factor(kind, each)) for mean in lives]


def _units(cells: Cells, *meanings: str) -> list[str]:
    return [column.unit or column.kind for column in cells.opened if column.meaning in meanings]


def _chance(cells: Cells, system: System, stated: _Stated, kind: str, unit: str) -> list[float]:
    if kind != "failure_probability" and kind.removeprefix("un") != system.measure:
        return []
    built = as_built(system)
    if any(part.life for part in system.parts):  # for the file's own time, which need not be the one asked for
        if not (time := float(period_of(unit) or 0) or own_mission(cells)):
            return []
        works = float(built.reliability_over_time([time]).iloc[0])
    else:
        works = built.reliability
    chance = works if kind in ("reliability", "availability") else 1 - works
    return [chance * (100 if stated.number > 1 or unit == "%" else 1)]
