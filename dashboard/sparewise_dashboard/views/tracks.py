"""What the browser looks up while a slider moves: for each stretch of the slider, a step and its headline.

A track has a row for each stretch, by rising position. `at` is where the stretch starts, `x` and `y` place the step,
and `said` is its sentence. A slider that is not literal also has the `value` that it stands for, and a target has its
`level` on the plot; such a track ends at `until`. Only between the positions `sure` are the rows known to be the
optima.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from sparewise.allocation.chart import Steps
from sparewise.allocation.economy import stake_of, total_costs
from sparewise.allocation.exact.merge import steps_of
from sparewise.model.safety import goal_of
from sparewise.support.arrays import Floats, Ints
from sparewise.support.limits import TIE
from sparewise_dashboard.answers.design import Answer, Chart, Question
from sparewise_dashboard.answers.safety import joined, parted, spelt
from sparewise_dashboard.views.design import integrity
from sparewise_dashboard.views.scales import chance_in, number_in
from sparewise_dashboard.views.staircase import Axes

Track = dict[str, Any]
#: The headline for a question, from the shortfall and the usage of its answer.
Sentence = Callable[[Question, float, Mapping[str, float]], str]

_LEAST_TARGET = 1e-13  # of a shortfall: a target's slider ends at twelve nines


class _Known(NamedTuple):
    """Designs by rising price."""

    price: Floats
    unreliability: Floats
    usage: Mapping[str, Floats]

    @classmethod
    def among(cls, *parts: tuple[Steps, Any]) -> "_Known":
        def column(of: Callable[[Steps], Floats]) -> Floats:
            return np.concatenate([of(steps)[rows] for steps, rows in parts])

        usage = {name: column(lambda steps, name=name: steps.usage[name]) for name in parts[0][0].usage}  # type: ignore[misc]
        return cls(column(lambda steps: steps.price), column(lambda steps: steps.unreliability), usage)

    def track(self, axes: Axes, at: Floats, rows: Ints, asked: list[Question], say: Sentence) -> Track:
        shortfalls = axes.shortfall(self.unreliability[rows])
        usages = (dict(zip(self.usage, each, strict=True)) for each in zip(*self._used(rows), strict=True))
        return {
            "at": at.tolist(),
            "x": self.price[rows].tolist(),
            "y": axes.axis.height(shortfalls).tolist(),
            "said": list(map(say, asked, shortfalls.tolist(), usages)),
        }

    def _used(self, rows: Ints) -> Iterator[list[float]]:
        return (amounts[rows].tolist() for amounts in self.usage.values())


def main_track(chart: Chart, question: Question, axes: Axes, say: Sentence) -> dict[str, Track]:
    """That of the slider which runs along the staircase, by its name. The question's own value plays no part."""
    steps, hull = chart.steps, chart.hull
    if not steps.on_line.any():
        return {}
    if chart.system.judged_by.adds:
        return _of_safety(chart, question, axes)
    low, high = steps.price[steps.on_line][[0, -1]].tolist()
    beyond = chart.window is not None and not chart.other_budgets  # a zoom has left out the steps there
    known = _Known.among(
        (hull, beyond & (hull.price < low)), (steps, steps.on_line), (hull, beyond & (hull.price > high))
    )
    whole = steps.exact and not steps.thinned and not chart.staircase.is_sample and len(steps.usage) == 1
    held = whole & (known.price >= low) & (known.price <= high)
    if question.prices:
        return {"price": _by_price(known, held, chart, question, axes, say)}
    if question.target is not None:
        return {"target": _by_target(known, held, question, axes, say)}
    track = known.track(axes, known.price, np.arange(len(held)), [question] * len(held), say)
    return {f"budget {chart.resource}": track | {"sure": [low, high] * whole, "upright": True}}


def side_tracks(chart: Chart, answer: Answer, axes: Axes, say: Sentence) -> dict[str, Track]:
    """Those of the budgets for the other resources, among the designs that are drawn."""
    question, steps, tracks = answer.question, chart.steps, {}
    if question.target is not None or question.prices or not steps.exact or chart.system.judged_by.adds:
        return {}
    known = _Known(steps.price, steps.unreliability, steps.usage)
    for name in steps.usage.keys() - {chart.resource}:
        fits = np.ones(len(steps), bool)
        for other in answer.budget.keys() - {name}:
            fits &= steps.usage[other] <= (number_in(answer.budget[other]) or 0)
        rows = np.flatnonzero(fits)
        rows = rows[steps_of(steps.usage[name][rows], steps.unreliability[rows])] if len(rows) else rows
        tracks[f"budget {name}"] = known.track(axes, steps.usage[name][rows], rows, [question] * len(rows), say)
    return tracks


def answered(question: Question | None) -> dict[str, float | None]:
    """The value of each slider that an answer, or a refusal, is for."""
    if question is None:
        return {}
    values = {f"budget {name}": number_in(amount) for name, amount in (question.budget or {}).items()}
    if (target := question.target) is not None:
        own = parted(target)[1] if question.system.judged_by.adds else target
        values["target"] = number_in(own) or chance_in(own)
    for price in question.prices.values():
        values["price"] = number_in(price)
    return values


def _of_safety(chart: Chart, question: Question, axes: Axes) -> dict[str, Track]:
    """A safety function's headline tells more of a design than its PFD and its usage."""
    steps, line = chart.steps, np.flatnonzero(chart.steps.on_line)
    if question.prices or chart.level != parted(question.target)[0]:
        return {}
    if chart.other_budgets and not steps.exact:  # the hull's designs may break those limits
        return {}
    price, pfd = steps.price[line], steps.unreliability[line]
    whole = steps.exact and not steps.thinned and len(steps.usage) == 1

    def track(at: Floats, rows: Ints, asked: list[Question]) -> Track:
        said = map(integrity.sentence, asked, (chart.designs[row] for row in line[rows].tolist()))
        return {"at": at.tolist(), "x": price[rows].tolist(), "y": axes.height(pfd[rows]).tolist(), "said": [*said]}

    if question.target is None:
        ends = {"sure": price[[0, -1]].tolist() * whole, "upright": True}
        return {f"budget {chart.resource}": track(price, np.arange(len(line)), [question] * len(line)) | ends}
    values = _two_digits(max(pfd[-1], _LEAST_TARGET), min(max(pfd[0], _LEAST_TARGET) * 1.3, 0.5))[::-1]
    targets = [joined(chart.level, spelt(each)) for each in values.tolist()]
    levels = np.array([goal_of(each).pfd for each in targets])
    rows = np.searchsorted(-pfd, -levels * (1 + TIE))
    if not (count := int((rows < len(line)).sum())):
        return {}
    at, rows = -np.log10(_halfway_to_last(values))[:count], rows[:count]
    return {
        "target": track(at, rows, [replace(question, target=each) for each in targets[:count]])
        | {
            "value": [answered(replace(question, target=each))["target"] for each in targets[:count]],
            "level": levels[:count].tolist(),
            "sure": _range_of(at, whole & ((rows > 0) | (chart.window is None))),
            "until": -math.log10(values[count - 1] * 0.995),
        }
    }


def _by_target(known: _Known, held: Any, question: Question, axes: Axes, say: Sentence) -> Track:
    shortfalls = axes.shortfall(known.unreliability)
    levels = _two_digits(max(shortfalls[-1], _LEAST_TARGET), max(shortfalls[0], _LEAST_TARGET) * 1.3)[::-1]
    levels = levels if axes.axis.falls else levels[levels < 1]
    at = -np.log10(_halfway_to_last(levels))
    rows = np.searchsorted(-shortfalls, -levels * (1 + TIE))
    at, levels, rows = (each[rows < len(held)] for each in (at, levels, rows))
    until = -math.log10(levels[-1] * 0.995) if len(rows) else 0
    targets = [each if axes.axis.falls else f"{1 - Decimal(f'{each:.2g}'):f}" for each in levels.tolist()]
    track = known.track(axes, at, rows, [replace(question, target=each) for each in targets], say)
    sure = _range_of(at, held[rows] & held[np.maximum(rows - 1, 0)] & (rows > 0))
    return track | {
        "value": [*map(float, targets)],
        "level": axes.axis.height(levels).tolist(),
        "sure": sure,
        "until": until,
    }


def _by_price(known: _Known, held: Any, chart: Chart, question: Question, axes: Axes, say: Sentence) -> Track:
    (name,), (low, high) = question.prices, chart.telling_prices
    prices = _two_digits(low / 1.1, high * 1.1)
    stakes = prices * stake_of(chart.system, **{name: 1})
    most = number_in((question.budget or {}).get(chart.resource)) if isinstance(chart.along, str) else None
    within = slice(None if most is None else max(int(np.searchsorted(known.price, most, "right")), 1))
    rows = np.array(
        [total_costs(known.price[within], known.unreliability[within], stake).argmin() for stake in stakes], np.int64
    )
    at = np.log10(_halfway_to_last(prices))
    track = known.track(axes, at, rows, [replace(question, prices={name: each}) for each in prices.tolist()], say)
    inner = held[rows] & (rows > 0) & (rows < len(held) - 1) & (not chart.other_budgets)
    return track | {"value": prices.tolist(), "sure": _range_of(at, inner), "until": math.log10(high * 1.05)}


def _two_digits(low: float, high: float) -> Floats:
    """The numbers of two digits in this range, rising. A slider on a log scale stops at those."""
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)))
    every = np.array([float(f"{digits}e{power}") for power in powers for digits in range(10, 100)])
    return every[(low <= every) & (every <= high)]


def _halfway_to_last(values: Floats) -> Floats:
    return (values + np.append(values[:1], values[:-1])) / 2


def _range_of(at: Floats, rows: Any) -> list[float]:
    return at[rows][[0, -1]].tolist() if rows.any() else []
