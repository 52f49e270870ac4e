"""A handout's part on a design or a stock: its words, and the data of its staircase and of every step's units."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

import sparewise as sw
from sparewise.files.parts.own_units import labels_of
from sparewise.model.columns import COUNTED
from sparewise.model.design import AS_BUILT, StageDesign, changed_stages, chosen_of, outages_aside
from sparewise.model.question import counted_resource, default_resource
from sparewise.model.safety import goal_of as safety_goal
from sparewise.stock.stock import format_measure, label_of, shortfall_at
from sparewise.support.display import condensed, format_total
from sparewise.support.formatting import format_amount, format_pfd, format_reliability, plural
from sparewise.support.watch import checkpoint, portion
from sparewise_dashboard.answers.price import Along, name_of, price_of, weights_of
from sparewise_dashboard.report import question_of
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.base import limits_of
from sparewise_dashboard.report.handout.steps import MOST_STEPS, Held, held
from sparewise_dashboard.report.spares import content as stocks
from sparewise_dashboard.views import safety_words as safety
from sparewise_dashboard.views.marks import Axis, Drawing, Points, draw
from sparewise_dashboard.views.marks_svg import key
from sparewise_dashboard.views.scales import padded
from sparewise_dashboard.views.spares.words import fleet_of, goal_of
from sparewise_dashboard.views.stage_rows import INSIDE, nested
from sparewise_dashboard.views.staircase_data import plain, still
from sparewise_dashboard.views.wording import amounts, noun, shortened

_LONG = 2000  # stages, beyond which a stage's row has only its units
_ROOM_FOR_NAMES = 300_000  # characters
_WITH_OUTAGES = 0.8  # of the usual steps, which then take as much room
_MOST_WARNINGS, _LONGEST_NOTE = 40, 2000

Row = tuple[Any, ...]  # the units, what they are in words, and the further cells


@dataclass(frozen=True, eq=False)
class Staircase:
    """It opens on a design from `solve`. A stock is given as its design."""

    title: str
    design: sw.Design
    along: Along | None = None  #: by default, what the design's question minimises or limits
    hint: str = ""
    cautions: tuple[str, ...] = ()

    def content(self, share: float = 1) -> dict[str, Any]:
        """What `page.html` shows. It holds this `share` of the usual steps."""
        design, system, asked = self.design, self.design.system, question_of(self.design)
        limits = {} if design.method == AS_BUILT else limits_of(system, asked["budget"])
        along = self._along(asked, limits)
        price, others = price_of(design.usage, along), {name: x for name, x in limits.items() if name != along}
        is_for_budget = isinstance(along, str) and along in limits and asked["target"] is None and not design.total_cost
        budget = limits[str(along)] if is_for_budget else price
        with portion(1 / 3):
            remarks = design.remarks
        share *= _WITH_OUTAGES if design.outages_per_year else 1
        found = held(design, along, others, budget, math.ceil(MOST_STEPS * share))
        drawing, designs = _drawing(found, along, design), [step.design for step in found.steps]
        warnings = _brief([*(system.warnings if design.method == AS_BUILT else design.warnings), *self.cautions])
        own_warnings = set(design.warnings) - set(system.warnings)
        data = {
            "still": _compact(still(drawing)),
            "found": [plain(mark) for mark in drawing.marks if mark.name == "reference_points"],
            "span": found.span,
            "whole": found.whole,
            "opening": max(budget, found.span[0]),
            "proven": (price, budget) if is_for_budget and design.proven_optimal else None,
            "step": system.counted[system.resources.index(along)].amount(1) if isinstance(along, str) else "any",
            "label": "Units in all" if along == COUNTED else f"Budget for {name_of(along)}",
            "noun": "design" if system.stores is None else "stock",
            "measure": _label(system),
            "among": f" and with the fault tolerance for SIL {level}" if (level := safety.level_kept(system)) else "",
            "along": name_of(along),
            "weighted": not isinstance(along, str),
            "usage": _usage(found),
            **_figures(designs),
            **_warnings(designs, design),
            **_units(designs, along),
        }
        return {
            "kind": "staircase",
            "heading": "Safety function"
            if system.judged_by.adds
            else "Stock of spares"
            if system.stores
            else "Redundancy",
            "title": self.title,
            "hint": f"{self.hint} {safety.SCOPE}".strip() if system.judged_by.adds else self.hint,
            "about": _about(system, others),
            "asked": " ".join([_asked(design, asked, limits, along), *_brief(remarks)]),
            "warnings": [text for text in warnings if text not in own_warnings],
            "key": key(mark for mark in drawing.marks if mark.name != "built"),
            "inside": INSIDE * bool(system.assemblies),
            "covers": _covers(found, along, others),
            "assumptions": assumptions(system) if system.stores is None else stocks.assumptions(system),
            "notes": _brief([f"Read {system.reading.summary}.", *condensed(system.notes)]),
            "data": data,
        }

    def _along(self, asked: Mapping[str, Any], limits: Mapping[str, float]) -> Along:
        system, along = self.design.system, self.along or asked["minimize"]
        if not along and self.design.method == AS_BUILT:
            along = counted_resource(system)
        elif not along:
            is_for_budget = limits and asked["target"] is None and not self.design.total_cost
            along = next(iter(limits)) if is_for_budget and "cost" not in limits else default_resource(system)
        weights = {system.resource_named(name): weight for name, weight in weights_of(along).items()}
        return next(iter(weights)) if [*weights.values()] == [1] else weights


def _brief(texts: Sequence[str]) -> list[str]:
    kept = [text if len(text) <= _LONGEST_NOTE else f"{text[:_LONGEST_NOTE]}…" for text in dict.fromkeys(texts)]
    more = len(kept) - _MOST_WARNINGS
    return kept[:_MOST_WARNINGS] + [f"There are {more:,} more, which a report lists."] * (more > 0)


def _shortfalls(system: sw.System, unreliabilities: Any) -> Any:
    return np.asarray(unreliabilities) if system.stores is None else shortfall_at(system.stores, unreliabilities)


def _label(system: sw.System) -> str:
    return "PFDavg" if system.judged_by.adds else label_of(system.measure)


def _amounts(system: sw.System, limits: Mapping[str, float]) -> str:
    return safety.limits_in_words(limits) if system.judged_by.adds else amounts(limits)


def _about(system: sw.System, others: Mapping[str, float]) -> str:
    if system.stores is not None:
        about = f"{plural(len(system.stages), 'item')}, for {fleet_of(system)}"
    elif system.judged_by.adds:
        life = system.mission_time
        about = plural(len(system.stages), "subsystem") + (f", over a life of {safety.period(life)}" if life else "")
    else:
        hours = system.mission_time
        about = plural(len(system.stages), "stage") + ("" if hours is None else f", over {format_amount(hours)} hours")
    return about + f", within {_amounts(system, others)}" * bool(others)


def _asked(design: sw.Design, asked: Mapping[str, Any], limits: Mapping[str, float], along: Along) -> str:
    """The question that the handout opens on, and its answer."""
    system, within = design.system, f" within {_amounts(design.system, limits)}" * bool(limits)
    shortfall = float(_shortfalls(system, design.unreliability))
    figure = f"{label_of(system.measure)} {_figure(system, shortfall)}{_aside(design)}, for {amounts(design.usage)}"
    if system.judged_by.adds:
        figure = safety.integrity(design)
    if design.method == AS_BUILT:
        return f"As {'built' if system.stores is None else 'held'}, it has {figure}."
    if design.total_cost is not None:
        name = "failure_cost" if "failure_cost" in asked else "downtime_cost"
        question = f"the least total cost{within}, at a {name.replace('_', ' ')} of {asked[name]}"
        figure += f", and a total cost of {format_total(design.total_cost)}"
    elif (target := asked["target"]) is not None:
        goal = f"{system.measure} {target}" if system.stores is None else goal_of(system.measure, target)
        goal = str(safety_goal(target)) if system.judged_by.adds else goal
        question = f"the {'fewest' if along == COUNTED else 'least'} {noun(name_of(along))} for {goal}{within}"
    else:
        question = f"the best {'design' if system.stores is None else 'stock'}{within}"
    method = "" if design.method in ("auto", "given") else f" by the {design.method} method"
    doubt = "" if design.proven_optimal else " That is not proven optimal."
    return f"The search for {question}{method} found {figure}.{doubt}"


def _covers(found: Held, along: Along, others: Mapping[str, float]) -> str:
    def between(ends: tuple[float, float]) -> str:
        return f"from {format_amount(ends[0])} to {format_amount(ends[1])}"

    count = len(found.steps)
    text = f"This handout covers budgets for {noun(name_of(along))} {between(found.span)}"
    text += f", within {_amounts(found.hull.system, others)}" * bool(others) + "."
    if found.whole == found.span:
        text += f" It holds every step of the staircase there, {count:,} in all."
    elif found.is_sample:
        text += (
            f" This structure has too many designs to find the best at every budget. The {count:,} that it holds are "
            "true designs, but better ones may lie between them and above the hull."
        )
    else:
        text += f" The staircase is thinned to {plural(count, 'step')}."
        text += f" None is missing {between(found.whole)}. Elsewhere" if found.whole else " Away from the start"
        text += " a figure is marked provisional: it is true of its design, but a better one may fit the same budget."
    return text + " The hull ignores the other limits." * bool(others)


def _drawing(found: Held, along: Along, design: sw.Design) -> Drawing:
    system, hull = design.system, found.hull
    steps = Points(
        np.array([step.price for step in found.steps]),
        _shortfalls(system, [step.design.unreliability for step in found.steps]),
    )

    def point(of: sw.Design) -> Points:
        return Points([price_of(of.usage, along)], _shortfalls(system, [of.unreliability]))

    built = design if design.method == AS_BUILT else None
    if built is None and system.stores is None:
        with suppress(sw.SparewiseError), portion(1 / 4):
            built = sw.evaluate(system).design
    positive = steps.shortfall[steps.shortfall > 0].tolist() or [1.0]
    room = max((max(positive) / min(positive)) ** 0.07, 1.05)
    low, high = min(positive) / room, max(positive) * room
    axis = Axis(noun(name_of(along)), system.measure, "nines", True, padded(*found.span, 0.05))
    axis = replace(axis, y_range=(high, low) if axis.by_nines else (low, high))
    is_a_step = design is built or any(step.design is design for step in found.steps)
    return draw(
        axis,
        of="design" if system.stores is None else "stock",
        stairs=steps,
        steps=steps,
        hull=Points(hull.price, _shortfalls(system, hull.unreliability)),
        built=point(built) if built else None,
        chosen=point(design),
        budget=found.span[0],
        references=[] if is_a_step else [("the answer that was found", None, point(design))],
        is_sample=found.is_sample,
        labels=None if system.stores is None else {"built": "as held"},
    )


def _compact(drawn: dict[str, Any]) -> dict[str, Any]:
    """The stairs take their points from the steps, and no height needs every digit."""
    for mark in drawn["marks"]:
        mark["y"] = [float(f"{height:.7g}") for height in mark["y"]]
        if mark["name"] == "stairs":
            mark["x"] = mark["y"] = []
    return drawn


def _usage(found: Held) -> list[tuple[str, list[float]]]:
    usages = [step.design.usage for step in found.steps]
    names = safety.priced(usages[0]) if found.hull.system.judged_by.adds else usages[0]
    return [(name, [usage[name] for usage in usages]) for name in names]


def _figure(system: sw.System, shortfall: float, *apart_from: float) -> str:
    if system.judged_by.adds:
        return format_pfd(shortfall, *apart_from)
    if system.stores is None:
        return format_reliability(shortfall, *apart_from)
    return format_measure(system.measure, shortfall, *apart_from)


def _aside(design: sw.Design) -> str:
    checkpoint()
    if design.system.judged_by.adds:
        return ", " + safety.achieved(design).partition(", ")[2]
    return outages_aside(design) if design.system.stores is None else ""


def _figures(designs: list[sw.Design]) -> dict[str, list[str]]:
    system = designs[0].system
    short = _shortfalls(system, [design.unreliability for design in designs]).tolist()
    figures = [_figure(system, each, *short[max(at - 1, 0) : at + 2]) for at, each in enumerate(short)]
    return {"figures": figures, "asides": [*map(_aside, designs)] if _aside(designs[0]) else []}


def _warnings(designs: list[sw.Design], asked: sw.Design) -> dict[str, Any]:
    """Those that go with single steps, and not with the table: each text once, and their numbers by step."""
    known, texts, by_step = set(asked.system.warnings), dict[str, int](), {}
    for at, design in enumerate(designs):
        if own := _brief([text for text in design.warnings if text not in known]):
            by_step[at] = [texts.setdefault(text, len(texts)) for text in own]
    return {"doubts": list(texts), "doubts_at": by_step}


def _units(designs: list[sw.Design], along: Along) -> dict[str, Any]:
    """Each different row once. For each step, the stages that it changes, each followed by the number of its row."""
    system, numbers = designs[0].system, dict[Row, int]()
    headers, changes = _stage_rows(designs, along) if system.stores is None else _item_rows(designs, along)
    kept = 2 if len(system.every_stage) > _LONG and system.stores is None else None
    flat = [[x for at, row in step for x in (at, numbers.setdefault(row[:kept], len(numbers)))] for step in changes]
    depths = _depths(designs[0])
    names = shortened([*depths], _ROOM_FOR_NAMES // len(depths))
    labels = [", ".join(filter(None, cells)) for cells in zip(*labels_of(system).values(), strict=True)]
    if labels and system.assemblies:
        own = {stage.name: labels[stage.rows[0]] for stage in system.every_stage}
        labels = [own[name] for name in depths]
    return {
        "headers": headers[:kept],
        "names": [names[name] for name in depths],
        "depths": [*depths.values()] * bool(system.assemblies),
        "labels": labels if sum(map(len, labels)) < _ROOM_FOR_NAMES else [],
        "rows": list(numbers),
        "changes": flat,
    }


def _depths(design: sw.Design) -> dict[str, int]:
    """Of every stage, in the order of the handout's table."""
    if not design.system.assemblies:
        return dict.fromkeys(design.system.stage_names, 0)
    return {stage.name: depth for depth, stage in nested(design.stages)}


def _stage_rows(designs: list[sw.Design], along: Along) -> tuple[list[str], Iterator[list[tuple[int, Row]]]]:
    system = designs[0].system
    places = {name: at for at, name in enumerate(_depths(designs[0]))}
    used = [name for name in weights_of(along) if name != COUNTED][:2]

    def row(stage: StageDesign) -> tuple[int, Row]:
        said = (
            stage if len(system.every_stage) > _LONG else stage._replace(shelf=None)
        ).description  # or it has a column
        words = "" if said == str(stage.units) else said
        words += f"{', ' * bool(words)}{stage.k:,} needed" * (stage.k > 1 and stage.units > 0 and not stage.vote)
        figure = _figure(system, stage.unreliability) if stage.units else ""
        shelf = ["" if stage.shelf is None else format_amount(stage.shelf)] * system.shelf
        cells = *shelf, figure, *(format_amount(stage.usage[name]) for name in used)
        return places[stage.name], (stage.units, words, *cells)

    def changes() -> Iterator[list[tuple[int, Row]]]:
        yield [*map(row, designs[0].stages)]
        for pair in pairwise(designs):
            checkpoint()
            yield [row(then) for _, then in changed_stages(*pair)]

    def changes_with_subtotals() -> Iterator[list[tuple[int, Row]]]:
        """A row's amounts change with the copies around it, and with the units inside it."""
        before: set[tuple[int, Row]] = set()
        for design in designs:
            checkpoint()
            rows = [row(stage) for _, stage in nested(replace(design).stages)]  # a copy, which keeps no stages
            yield [each for each in rows if each not in before]
            before = set(rows)

    found = changes_with_subtotals() if system.assemblies else changes()
    first = "subsystem" if system.judged_by.adds else "stage"
    return [first, "units", *["shelf"] * system.shelf, _label(system), *used], found


def _item_rows(designs: list[sw.Design], along: Along) -> tuple[list[str], Iterator[list[tuple[int, Row]]]]:
    system, stores = designs[0].system, designs[0].system.stores
    assert stores is not None
    used = [system.resources.index(name) for name in weights_of(along) if name != COUNTED][:2]
    used *= len(system.stages) <= _LONG
    has_stock, has_depot = bool(stores.on_hand.any()), stores.bases is not None

    def changes() -> Iterator[list[tuple[int, Row]]]:
        before = np.full(len(system.stages), -1)
        for design in designs:
            checkpoint()
            chosen, rows = chosen_of(design), []
            at_depot = [*sw.Stock(design).depot_stock.values()] if has_depot else []
            for at in np.flatnonzero(chosen.units != before).tolist():
                units = int(chosen.units[at])
                cells: list[float] = [units - int(stores.on_hand[at])] * has_stock
                cells += at_depot[at : at + 1]
                cells += [system.counted[column].amount(chosen.use[at, column]) for column in used]
                rows.append((at, (units, "", *map(format_amount, cells))))
            before = chosen.units
            yield rows

    own = ["buy"] * has_stock + ["at depot"] * has_depot
    return ["item", "stock", *own, *(system.resources[column] for column in used)], changes()
