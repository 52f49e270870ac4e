"""Which part is worth making better."""

from __future__ import annotations

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from fractions import Fraction
from functools import partial
from types import EllipsisType
from typing import Any

from sparewise.allocation.economy import best_design
from sparewise.model.design import Design, chosen_of
from sparewise.model.part import Part
from sparewise.model.question import Question
from sparewise.model.system import System
from sparewise.support.lazy import pd
from sparewise.support.validation import Number
from sparewise.support.watch import job
from sparewise.whatif.repeating import each, half_of_what_is_left, time_limits


def improvements(
    system: System,
    *,
    budget: Mapping[str, Number] | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    failure_cost: Number | None = None,
    downtime_cost: Number | None = None,
    time_limit: float | EllipsisType | None = ...,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Rank the parts by what halving each one's failure probability would bring, after solving again.

    Under budgets the ranking is by `reliability_gained`; otherwise it is by what is `saved` of the objective or of the
    total cost. The table's `attrs["warnings"]` are the system's.

    Parameters
    ----------
    system
        From `read_system`.
    budget, target, minimize, failure_cost, downtime_cost
        The question, as for `solve`.
    time_limit
        Seconds for all the solves together; what is not reached is named in a warning. By default each solve has a
        minute.
    executor
        A `concurrent.futures` executor, to share out the solves.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.whatif.improvements(system, budget={"cost": 20})["stage"].tolist()
    ['pump', 'valve']
    """
    from sparewise.support.warned import WarnedFrame

    Question.of(system).system.require_units("A ranking of improvements")
    whole, one = time_limits(time_limit)
    asked: dict[str, Any] = {"budget": budget, "target": target, "minimize": minimize, "time_limit": one}
    asked |= {"failure_cost": failure_cost, "downtime_cost": downtime_cost}
    with job(whole):
        with half_of_what_is_left():
            best, question = best_design(system, **asked), Question.of(system, budget, target, minimize)
        rows = [(stage.name, row) for stage in best.system.every_stage if not stage.inside for row in stage.rows]
        results = each(partial(_halved, question, asked), [row for _, row in rows], executor)
    spent, sound = _objective(question, best), best.proven_optimal
    lines = [
        (name, _label(best.system.parts[row]), spent - cost, best.unreliability - risk, sound and proven)
        for (name, row), result in zip(rows, results, strict=True)
        for cost, risk, proven in [result or (math.nan, math.nan, False)]
    ]
    table = pd.DataFrame(lines, columns=["stage", "part", "saved", "reliability_gained", "proven_optimal"])
    table["saved"] = table["saved"].astype(float)
    if target is None and best.total_cost is None:
        table = table.drop(columns="saved")
    order = [name for name in ("saved", "reliability_gained") if name in table]
    ranked = WarnedFrame(table.sort_values(order, ascending=False, kind="stable", ignore_index=True))
    ranked.attrs["warnings"] = best.warnings
    if missed := results.count(None):
        ranked.attrs["warnings"] += (
            f"The time limit was reached before {missed:,} of the {len(rows):,} parts were tried. They have no "
            "figures, and one of them may be the best to improve. Allow more time.",
        )
    return ranked


def price(question: Question, design: Design) -> Fraction:
    """A design's weighted use, as an exact fraction."""
    used = zip(question.weights, chosen_of(design).use.sum(axis=0).tolist(), strict=True)
    return sum((weight * ticks for weight, ticks in used), Fraction())


def _objective(question: Question, design: Design) -> Fraction:
    return price(question, design) if design.total_cost is None else Fraction(design.total_cost)


def _label(part: Part) -> str:
    """The rows of a tabulated stage share a name."""
    return part.name if part.units is None else f"{part.units} × {part.name}"


def _halved(question: Question, asked: dict[str, Any], row: int) -> tuple[Fraction, float, bool]:
    parts = list(question.system.parts)
    parts[row] = parts[row].with_hazard(-math.log1p(-parts[row].q / 2))
    design = best_design(replace(question.system, parts=tuple(parts)), **asked)
    return _objective(question, design), design.unreliability, design.proven_optimal
