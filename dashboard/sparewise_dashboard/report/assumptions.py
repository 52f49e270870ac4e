"""The assumptions on which a table's answer rests, and no others."""

from collections.abc import Iterator
from textwrap import shorten

import sparewise as sw
from sparewise.files.parts.field import USUAL_CONFIDENCE
from sparewise.model.columns import COUNTED
from sparewise.model.part import Part
from sparewise.model.whole import faults_of
from sparewise.support.formatting import format_amount, listed, plural
from sparewise_dashboard.answers.built import waits_for_crews
from sparewise_dashboard.report.safety.assumptions import of_a_function

_LONGEST = 1500  # characters of a structure


def assumptions(system: sw.System) -> dict[str, str]:
    """By title. They cover every row of the table, because the claim of optimality does."""
    if system.judged_by.adds:
        return of_a_function(system)
    shared = any(part.common_cause for part in system.parts)
    found = _of_the_structure(system)
    found["Independence"] = f"Units and stages fail independently{', apart from the common causes below' * shared}."
    found |= _of_the_time(system)
    stages: dict[tuple[str, str], dict[str, None]] = {}
    for stage in system.every_stage:
        for part in (system.parts[row] for row in stage.rows):
            for assumption in (*_of_the_life(part), *part.kind.assumptions(part)):
                stages.setdefault(assumption, {})[stage.name] = None
    found |= {title: text + _where(list(names), system) for (title, text), names in stages.items()}
    if names := [s.name for s in system.every_stage if sum(not system.parts[row].units for row in s.rows) > 1]:
        title, text = "Alternatives", "A stage is built from one of its alternative parts, never from a mixture."
        if system.mixing:
            title, text = "Mixing", "An active stage may combine alternative parts that share a k."
        found[title] = text + _where(names, system)
    if locked := [f"{s.name} at {s.min_units:,}" for s in system.every_stage if s.min_units == s.max_units]:
        found["Fixed counts"] = f"These stages were not free to change: {listed(locked)}."
    if system.redesign:
        found["Redesign"] = (
            "A stage may have fewer units than are installed, down to k. One that is removed is refunded in full."
        )
    elif floors := system.floors:
        text = "No design has fewer units than the table lists, even where fewer would do."
        found["Installed units"] = text + _where([*floors], system)
    return found | _of_the_list(system)


def _of_the_life(part: Part) -> Iterator[tuple[str, str]]:
    if part.life and part.life.shape == 1:
        yield "Constant failure rate", "Lives are exponential: a unit does not wear out."
    elif part.life:
        yield "Ageing", "Lives follow the Weibull or gamma law given, and every unit starts new."


def _of_the_structure(system: sw.System) -> dict[str, str]:
    if tree := faults_of(system):
        found = {
            "Fault tree": f"The system has failed while the top event, '{tree.gates[-1].name}', holds. The tree has "
            f"{plural(len(tree.gates), 'gate')}, and its chance is exact: no cut set is dropped. Each basic event is a "
            "stage. With more units, it occurs only when too few of them work."
        }
        negated = f"Through {listed(tree.negations)}, a failure may prevent the top event, so more units may do harm."
        return found | ({"Negations": negated} if tree.negations else {})
    if system.structure is None or system.network is None:
        return {"Series": "The system works only while every stage works."}
    switching = "Branches run together, and one takes over from another at once and without fail."
    if system.structure.text is None:
        return {
            "Network": "A stage delivers while it works and any stage that feeds it delivers; one with no feeder is a "
            f"source. The system works while any stage that feeds nothing delivers. {switching}"
        }
    return {
        "Structure": f"The system works while this does: {shorten(system.structure.text, _LONGEST, placeholder=' …')}. "
        f"A stage that it does not name is needed too, and one named twice is the same hardware. {switching}"
    }


def _of_the_time(system: sw.System) -> dict[str, str]:
    if system.judged_by.is_long_run:
        waits = waits_for_crews(*system.parts)
        text = "as soon as a crew is free, with no wait for a part." if waits else "with no wait for a crew or a part."
        if system.shelf:
            text = f"as soon as {'a crew is free and ' * waits}a spare is at hand."
            if not all(part.kind.shelf is not None for part in system.parts if part.q):
                text += " A row with no turnaround never waits for one."
        return {
            "Availability": "Figures are the long-run share of time that the system is up. A failed unit is "
            f"{'replaced' if system.shelf else 'repaired'} {text}"
        }
    if system.mission_time is None:
        return {"Mission": "Every reliability refers to one and the same mission, during which nothing is repaired."}
    text = f"The mission lasts {format_amount(system.mission_time)} hours"
    if any(part.kind.is_repaired for part in system.parts):
        text += (
            ", and starts with every unit up. Figures are the chance of no outage in it. A failed unit is repaired "
            "meanwhile if its row has an MTTR."
        )
    else:
        text += ", and nothing is repaired."
    if any(part.q and not part.life for part in system.parts):
        text += " A row that gives a probability is taken to give it for this time."
    return {"Mission": text}


def _of_the_list(system: sw.System) -> dict[str, str]:
    """What was assumed in reading a bill of materials, a failure mode sheet or field records."""
    table, found = system.table, {}

    def stages_with(column: str, usual: tuple[str, ...] = ("",)) -> list[str]:
        cells = table[column].tolist() if column in table else [""] * len(table)
        return [stage.name for stage in system.every_stage if any(cells[row] not in usual for row in stage.rows)]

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
        else f"{_of_the_amounts(system)} They add up, with no discount or overhead."
    )
    if system.is_period_priced:
        found["Pricing"] = "Failure or downtime counts at its expected cost. Nothing is discounted."
    found["Data"] = "The figures of the table are taken as exact."
    return found


def _of_the_amounts(system: sw.System) -> str:
    text = f"Each {'installed ' * system.shelf}unit uses the amounts in its row"
    waiting = [each.name for each in system.counted if each.waiting is not None]
    if waiting and any(part.kind.waits for part in system.parts):
        text += f", but a waiting unit uses its standby {listed(waiting)}, where the row gives that"
    if system.assemblies:
        text += ". A copy of an assembly uses those in its own row, and those of all that it holds"
    if system.shelf:
        names = [each.name for each in system.counted if each.shelved is not None]
        uses = f"only {listed(names)}: the amount given for a spare, or else a unit's" if names else "nothing"
        text += f". A spare on the shelf uses {uses}. One that is on hand uses nothing more"
    return f"{text}."


def _where(names: list[str], system: sw.System) -> str:
    return "" if len(names) == len(system.every_stage) else f" Applies to: {listed(names)}."
