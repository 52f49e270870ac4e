"""What an optimum gains over a narrower question, or gives up against a wider one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sparewise.allocation.economy import best_design
from sparewise.model.built import ways_to_build
from sparewise.model.design import Design, Rival, chosen_of
from sparewise.model.kinds.shelved import Shelved
from sparewise.model.question import Question
from sparewise.model.system import System
from sparewise.support.display import format_downtime, format_total
from sparewise.support.errors import InfeasibleError, LimitError
from sparewise.support.formatting import format_amount, format_reliability, quoted
from sparewise.support.limits import TIE

_SECONDS = 5  # the most for each further search


def rivals_of(design: Design, asked: dict[str, Any], time_limit: float | None = None) -> tuple[Rival, ...]:
    """The arguments are those of `solve` that found the design."""
    asked = asked | {"time_limit": min(float(time_limit or _SECONDS), _SECONDS)}
    return (*_with_one_means(design, asked), *_with_no_floor(design, asked))


def with_one_means(system: System) -> dict[str, System]:
    """A system with a shelf, if it bought no spares, and if it installed no more units."""
    if not system.shelf:
        return {}
    bare = tuple(
        part._replace(kind=replace(part.kind, most=part.kind.least)) if isinstance(part.kind, Shelved) else part
        for part in system.parts
    )
    built = tuple(
        stage._replace(min_units=(units := ways_to_build(system, stage)[0][1]), max_units=units)
        for stage in system.every_stage
    )
    return {"redundancy alone": replace(system, parts=bare), "spares alone": system.with_stages(built)}


def _with_one_means(design: Design, asked: dict[str, Any]) -> Iterator[Rival]:
    for name, narrower in with_one_means(design.system).items():
        try:
            other = best_design(narrower, **asked)
        except InfeasibleError:
            goal = "keep to the budget" if asked["target"] is None else "reach the target"
            yield Rival(name, None, f"{name.capitalize()} cannot {goal}{' within budget' * _has_both(asked)}.")
        except LimitError as error:
            yield Rival(name, None, f"The comparison with {name} is left out. {error}")
        else:
            gain = _gain(design, other, asked)
            said = f"{_figure(other, asked)}: this design saves {gain}" if gain else "no worse than this design"
            yield Rival(name, other, f"{name.capitalize()} {'gives' if gain else 'is'} {said}{_unproven(other)}.")


def _with_no_floor(design: Design, asked: dict[str, Any]) -> Iterator[Rival]:
    system = design.system
    if not (floors := system.floors):
        return
    try:
        other = best_design(system.redesigned(), **asked)
    except LimitError:
        yield Rival("redesign", None, "No installed unit is removed. A redesign may do better.")
        return
    if gain := _gain(other, design, asked):
        fewer = quoted(name for name, units in floors.items() if other.units[name] < units)
        said = f"A redesign with fewer of {fewer} gives {_figure(other, asked)}, which saves {gain}"
        yield Rival("redesign", other, f"No installed unit is removed. {said}{_unproven(other)}.")


def _has_both(asked: dict[str, Any]) -> bool:
    return asked["target"] is not None and bool(asked["budget"])


def _unproven(design: Design) -> str:
    return "" if design.proven_optimal else ", as far as was found in the time"


def _spent(design: Design, asked: dict[str, Any]) -> tuple[str, float]:
    """What a target minimises, and how much of it the design uses."""
    question = Question.of(design.system, minimize=asked["minimize"])
    priced = [at for at, weight in enumerate(question.weights) if weight]
    ticks = chosen_of(design).use.sum(axis=0).tolist()
    amount = float(sum(weight * each for weight, each in zip(question.weights, ticks, strict=True)))
    is_plain = len(priced) == 1 and amount == design.usage[name := question.system.resources[priced[0]]]
    return name if is_plain else "a weighted sum of", amount


def _figure(design: Design, asked: dict[str, Any]) -> str:
    if design.total_cost is not None:
        return f"a total cost of {format_total(design.total_cost)}"
    if asked["target"] is None:
        return f"{design.system.measure} {format_reliability(design.unreliability)}"
    name, amount = _spent(design, asked)
    return f"the target for {name} {format_amount(amount)}"


def _gain(better: Design, worse: Design, asked: dict[str, Any]) -> str:
    """In words; empty if there is none."""
    if better.total_cost is not None and worse.total_cost is not None:
        saved = worse.total_cost - better.total_cost
        return format_total(saved, worse.total_cost) * (saved > 1e3 * TIE * worse.total_cost)
    if asked["target"] is not None:
        saved = float(f"{_spent(worse, asked)[1] - _spent(better, asked)[1]:.12g}")
        return format_amount(saved) * (saved > 0)
    if (share := 1 - better.unreliability / (worse.unreliability or 1)) <= 1e3 * TIE or not worse.unreliability:
        return ""
    if better.downtime_per_year is not None and worse.downtime_per_year is not None:
        return f"{format_downtime(worse.downtime_per_year - better.downtime_per_year)} of downtime a year"
    return f"{100 * share:.3g}% of the risk"
