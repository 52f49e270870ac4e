"""The assumptions on which a table's answer rests, and no others."""

from collections.abc import Callable

import sparewise as sw
from sparewise.inner.designs import Part
from sparewise.inner.tables import COUNTED, USUAL_CONFIDENCE
from sparewise.inner.words import format_amount, listed

_BY_PART: list[tuple[str, Callable[[Part], object], str]] = [
    (
        "Constant failure rate",
        lambda part: part.life and part.life.shape == 1,
        "Lives are exponential: a unit does not wear out.",
    ),
    (
        "Ageing",
        lambda part: part.life and part.life.shape != 1,
        "Lives follow the Weibull or gamma law given, and every unit starts new.",
    ),
    (
        "Active redundancy",
        lambda part: part.is_active,
        "All units run, and the stage works while k of them do. A failure does not load the others.",
    ),
    (
        "Shared spares",
        lambda part: part.k > 1 and part.units is None and not part.backup_each,
        "Any extra unit can take the place of any failed one. Where each position needs its own, set backup to each.",
    ),
    (
        "Spares by position",
        lambda part: part.backup_each,
        "The units are spread evenly over the k positions, and each position works only while one of its own does.",
    ),
    (
        "Cold standby",
        lambda part: part.standby,
        "k units run. Spares do not age or fail while they wait, and take over at once.",
    ),
    (
        "Standby without a life",
        lambda part: part.standby and not part.life,
        "The reliability given for one unit is taken to come from a constant failure rate.",
    ),
    ("Perfect switch", lambda part: part.standby and not part.switch_failure, "A switch-over never fails."),
    (
        "Imperfect switch",
        lambda part: part.switch_failure and not part.switch_once,
        "Each switch-over can fail, independently, and its failure ends the stage.",
    ),
    (
        "Switch tested once",
        lambda part: part.switch_failure and part.switch_once,
        "The switch works for every switch-over or for none.",
    ),
    (
        "Common cause",
        lambda part: part.common_cause,
        "A share β of the hazard strikes all of a part's units at once, and no spare helps against it.",
    ),
    (
        "Tabulated stages",
        lambda part: part.units,
        "A row gives the figures of the whole stage with that many units, and no other count is considered.",
    ),
]


def assumptions(system: sw.System) -> dict[str, str]:
    """By title. They cover every row of the table, because the claim of optimality does."""
    shared = any(part.common_cause for part in system.parts)
    found = {
        "Series": "The system works only while every stage works.",
        "Independence": f"Units and stages fail independently{', apart from the common causes below' * shared}.",
    }
    if system.measure == "availability":
        found["Availability"] = (
            "Figures are the long-run share of time that the system is up. Every failed unit is repaired "
            "independently, with no wait for a crew or a part."
        )
    elif system.mission_time is None:
        found["Mission"] = "Every reliability refers to one and the same mission, during which nothing is repaired."
    else:
        found["Mission"] = f"The mission lasts {format_amount(system.mission_time)} hours, and nothing is repaired."
        if any(part.q and not part.life for part in system.parts):
            found["Mission"] += " A row that gives a probability is taken to give it for this time."
    for title, applies, text in _BY_PART:
        if names := [stage.name for stage in system.stages if any(applies(system.parts[row]) for row in stage.rows)]:
            found[title] = text + _where(names, system)
    if names := [s.name for s in system.stages if sum(not system.parts[row].units for row in s.rows) > 1]:
        title, text = "Alternatives", "A stage is built from one of its alternative parts, never from a mixture."
        if system.mixing:
            title, text = "Mixing", "An active stage may combine alternative parts that share a k."
        found[title] = text + _where(names, system)
    if locked := [f"{s.name} at {s.min_units:,}" for s in system.stages if s.min_units == s.max_units]:
        found["Fixed counts"] = f"These stages were not free to change: {listed(locked)}."
    return found | _of_the_list(system)


def _of_the_list(system: sw.System) -> dict[str, str]:
    """What was assumed in reading a bill of materials, a failure mode sheet or field records."""
    table, found = system.table, {}

    def stages_with(column: str, usual: tuple[str, ...] = ("",)) -> list[str]:
        cells = table[column].tolist() if column in table else [""] * len(table)
        return [stage.name for stage in system.stages if any(cells[row] not in usual for row in stage.rows)]

    if names := stages_with("quantity", ("", "1")):
        text = "A quantity counts the units installed. All of them are needed, unless k says fewer."
        found["Quantities"] = text + _where(names, system)
    if system.reading.repeats == "add" or "failure mode" in system.reading.summary:
        found["Failure modes"] = "The rates of an item's rows add up: any one of its failure modes fails the item."
    if names := stages_with("duty_cycle", ("", "1")):
        text = "A unit runs for that share of the time, and neither ages nor fails while it is off."
        found["Duty cycles"] = text + _where(names, system)
    if names := stages_with("failures"):
        level = system.reading.confidence
        text = (
            f"A rate is the upper bound at {100 * level:g}% confidence (χ², 2f + 2 degrees) for its record."
            if level is not None
            else "A rate is the failures over the operating hours; with no failure, it is the upper bound at "
            f"{USUAL_CONFIDENCE:.0%} confidence."
        )
        found["Field data"] = f"{text} The future is taken to be like the record.{_where(names, system)}"
    found["Resources"] = (
        "The table names no cost, so every unit counts as one, whatever it is."
        if system.resources == (COUNTED,) and COUNTED not in table
        else "Each unit uses the amounts in its row. They add up, with no discount or overhead."
    )
    found["Data"] = "The figures of the table are taken as exact."
    return found


def _where(names: list[str], system: sw.System) -> str:
    return "" if len(names) == len(system.stages) else f" Applies to: {listed(names)}."
