"""Two designs side by side, and an existing design beside the staircase."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from sparewise.allocation.optimising import optimise, seconds_of
from sparewise.model.built import completed, ways_to_build
from sparewise.model.design import Design, StageDesign, downtime_aside, every_stage
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.display import displayed
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import format_amount, format_pfd, format_reliability, listed
from sparewise.support.lazy import pd
from sparewise.support.validation import Number, target_of, whole
from sparewise.support.watch import job
from sparewise.whatif.improving import price
from sparewise.whatif.repeating import half_of_what_is_left

_PERFECT = 1e-280  # a loss below which the solver lists no more units, so that all such designs are equally reliable


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. `to_frame()` lists the stages that are built differently.

    Attributes
    ----------
    before, after
        The two designs.
    reliability, usage
        The change in reliability, and in each resource that both count.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> change = sw.whatif.compare(sw.solve(system, budget=14), sw.solve(system, budget=20))
    >>> change.usage
    {'cost': 5.0}
    """

    before: Design
    after: Design

    @property
    def reliability(self) -> float:
        if self.before.reliability < 0.5:  # where the unreliabilities have lost the digits
            return self.after.reliability - self.before.reliability
        return self.before.unreliability - self.after.unreliability

    @property
    def usage(self) -> dict[str, float]:
        """The change in each resource that both count."""
        old, new = self.before.usage, self.after.usage
        return {name: float(Decimal(repr(new[name])) - Decimal(repr(old[name]))) for name in new if name in old}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.before.warnings, *self.after.warnings)))

    def to_frame(self) -> pd.DataFrame:
        """The stages that are built differently, with a blank where a design lacks the stage."""
        old, new = (
            {stage.name: _built(stage) for stage in every_stage(design)} for design in (self.before, self.after)
        )
        rows = [(name, old.get(name, ""), new.get(name, "")) for name in old | new if old.get(name) != new.get(name)]
        return pd.DataFrame(rows, columns=["stage", "before", "after"])

    def to_dict(self) -> dict[str, Any]:
        changes = {"reliability": self.reliability, "usage": self.usage, "warnings": list(self.warnings)}
        return {"before": self.before.to_dict(), "after": self.after.to_dict()} | changes

    def __str__(self) -> str:
        old, new = self.before.unreliability, self.after.unreliability
        usage = "".join(f"; {name} {'+' * (change >= 0)}{format_amount(change)}" for name, change in self.usage.items())
        if self.after.system.judged_by.adds:
            return f"PFDavg {format_pfd(old, new)} → {format_pfd(new, old)}{usage}"
        measure = self.after.system.measure.capitalize()
        alike = self.before.system.measure == self.after.system.measure
        down = downtime_aside(self.after.system, old, new, between=" → ") * alike
        return f"{measure} {format_reliability(old, new)} → {format_reliability(new, old)}{down}{usage}"

    def __repr__(self) -> str:
        return f"<Comparison: {self}>"

    def _repr_html_(self) -> str:
        return displayed(str(self), self.warnings, self.to_frame().to_html(index=False, max_rows=40))


@dataclass(frozen=True, eq=False)
class Assessment:
    """The result of `assess`.

    Attributes
    ----------
    design
        The existing design.
    same_resources, same_reliability
        Its `Comparison` with the best that its resources could buy, and with the cheapest that is as reliable.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> found = sw.whatif.assess(system, {"pump": 1, "valve": 5})
    >>> found.same_reliability.usage
    {'cost': -3.0}
    """

    design: Design
    same_resources: Comparison
    same_reliability: Comparison

    @property
    def warnings(self) -> tuple[str, ...]:
        is_proven = self.same_resources.after.proven_optimal and self.same_reliability.after.proven_optimal
        return self.design.warnings + ("A search reached its limit, so there may be better designs.",) * (not is_proven)

    def to_dict(self) -> dict[str, Any]:
        found = {name: getattr(self, name).to_dict() for name in ("design", "same_resources", "same_reliability")}
        return found | {"warnings": list(self.warnings)}

    def _repr_html_(self) -> str:
        rivals = {"For the same resources": self.same_resources, "At least as reliable": self.same_reliability}
        shown = (
            displayed(f"{title}: {rival}", (), rival.to_frame().to_html(index=False, max_rows=40))
            for title, rival in rivals.items()
        )
        return displayed(str(self.design), self.warnings, "".join(shown))


def compare(before: Design, after: Design) -> Comparison:
    """What changes from one design to another.

    Parameters
    ----------
    before, after
        Designs, which may belong to different tables.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> change = sw.whatif.compare(sw.solve(system, budget=14), sw.solve(system, budget=20))
    >>> change
    <Comparison: Reliability 0.950400 → 0.982080; cost +5>
    """
    return Comparison(before, after)


def assess(
    system: System,
    units: Mapping[str, int | Mapping[str, int]],
    *,
    minimize: str | Mapping[str, Number] | None = None,
    time_limit: float | None = 60,
) -> Assessment:
    """How far an existing design lies below the staircase.

    Parameters
    ----------
    system
        From `read_system`.
    units
        A count for each stage, or counts by part.
    minimize
        The resource that "cheapest" refers to, or weights for several. It is cost by default.
    time_limit
        Seconds for both searches.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> found = sw.whatif.assess(system, {"pump": 1, "valve": 5})
    >>> found.same_resources.after.units
    {'pump': 2, 'valve': 2}
    """
    question = Question.of(system, minimize=minimize)
    system = question.system
    system.require_units("Placing a design by its units")
    design = _existing(system, units)
    target = target_of(max(design.loss, _PERFECT))
    with job(seconds_of(time_limit)):
        with half_of_what_is_left():
            best = optimise(system, budget=design.usage, minimize=minimize, time_limit=time_limit)
        cheapest = optimise(system, target=target, minimize=minimize, time_limit=time_limit)
    # A search that ran out of time, or of digits, may have found nothing as good as the design itself.
    if best.loss > design.loss * (1 + 10 * limits.TIE):
        best = replace(design, proven_optimal=best.proven_optimal)
    if price(question, cheapest) > price(question, design):
        cheapest = replace(design, proven_optimal=cheapest.proven_optimal)
    return Assessment(design, Comparison(design, best), Comparison(design, cheapest))


def _existing(system: System, units: Mapping[str, int | Mapping[str, int]]) -> Design:
    given = {str(name): counts for name, counts in units.items()}
    names = [stage.name for stage in system.every_stage]
    if unknown := sorted(given.keys() - set(names)):
        raise InputError(f"There is no stage {listed(unknown)}. The stages are: {listed(names)}.")
    if missing := [name for name in names if name not in given]:
        raise InputError(f"The design gives no units for stage {listed(missing)}.")
    return Design(system, _given(system, given), proven_optimal=False, method="given", gap=None)


def _given(system: System, given: Mapping[str, int | Mapping[str, int]]) -> Options:
    counts = [_counts(system, stage, given[stage.name]) for stage in system.stages]
    mix = np.zeros((len(counts), max(len(stage.rows) for stage in system.stages) * system.mixing), np.int32)
    for number, (stage, own) in enumerate(zip(system.stages, counts, strict=True)):
        if len(own) > 1:
            mix[number, [stage.rows.index(row) for row in own]] = list(own.values())
    firsts = (next(iter(own), stage.rows[0]) for own, stage in zip(counts, system.stages, strict=True))
    totals, rows = np.array([sum(own.values()) for own in counts]), np.fromiter(firsts, np.int64)
    variant = np.array([system.parts[row].kind.built_variant for row in rows.tolist()])
    use = system.use_of(rows, totals, variant)
    for number in np.flatnonzero(mix.any(axis=1)).tolist():
        use[number] = np.array(list(counts[number].values()), np.int64) @ system.ticks[list(counts[number])]
    chosen = Options(np.arange(len(counts)), np.zeros(len(counts)), use, totals, rows, mix, variant)
    left_out = (stage for stage, total in zip(system.stages, totals, strict=True) if not total)
    given = {**given, **{name: units for stage in left_out for name, units in _fewest_inside(system, stage)}}
    return completed(system, chosen, lambda copy: _given(copy, given))


def _fewest_inside(system: System, stage: Stage) -> Iterator[tuple[str, Mapping[str, int]]]:
    """What stands for the inside of an assembly that is left out."""
    for inner in stage.inside:
        row, units = ways_to_build(system, inner._replace(listed_bounds=None))[0]
        yield inner.name, {system.parts[row].name: units}
        yield from _fewest_inside(system, inner)


def _counts(system: System, stage: Stage, given: int | Mapping[str, int]) -> dict[int, int]:
    """A stage's units by row, if the table allows them."""
    counts, where = {}, f"stage '{stage.name}'"
    for name, value in given.items() if isinstance(given, Mapping) else [(None, given)]:
        if count := whole(value, f"number of units in {where}", 0):
            rows = [row for row in stage.rows if name in (None, system.parts[row].name)]
            rows = [row for row in rows if system.parts[row].units in (None, count)]
            if len(rows) != 1:
                parts = listed([system.parts[row].name for row in stage.rows])
                fault = "several rows fit; name the part, or name them apart" if rows else f"no row fits {count} units"
                raise InputError(
                    f"In {where}, {fault}{f' of {name}' * (not rows and bool(name))}. Its parts are: {parts}."
                )
            counts[rows[0]] = count
    parts_used, total = [system.parts[row] for row in counts], sum(counts.values())
    if total > limits.UNITS:
        raise LimitError(f"The limit is {limits.UNITS:,} units in a stage; {where} has {total:,}.")
    if len(counts) > 1 and not (system.mixing and all(p.kind.can_mix and p.k == parts_used[0].k for p in parts_used)):
        raise InputError(f"The parts of {where} can be combined only with mixing on, if all are active with one k.")
    fewest = max([stage.min_units, *(part.k for part in parts_used if part.units is None)])
    if not fewest <= total <= (total if stage.max_units is None else stage.max_units):
        allowed = f"at least {fewest}" if total < fewest else f"at most {stage.max_units}"
        raise InputError(f"The design gives {where} {total} units, but the table asks for {allowed}.")
    return counts


def _built(stage: StageDesign) -> str:
    return stage.description + f", {stage.k} needed" * (stage.k > 1 and not stage.vote)
