"""How far to trust a design when the failure data are uncertain.

Each row's hazard, −log p, is lognormal with the table's value as its median. The error factor is its 95th percentile
over that median. Rows vary independently, and all units of a row vary together.
"""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from types import EllipsisType
from typing import Any

import numpy as np

from sparewise.allocation.economy import best_design, stake_of, total_costs
from sparewise.allocation.evaluating import Evaluation
from sparewise.model.design import Design, chosen_of, downtime_aside
from sparewise.model.kinds.chosen import stage_losses
from sparewise.model.question import Question
from sparewise.model.system import System
from sparewise.model.whole import system_loss
from sparewise.support.arrays import Bools, Floats
from sparewise.support.display import displayed
from sparewise.support.errors import InfeasibleError, InputError, LimitError, OutOfTime
from sparewise.support.formatting import format_reliability
from sparewise.support.lazy import special
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, positive, unreliability_of, whole
from sparewise.support.watch import job
from sparewise.whatif.improving import price
from sparewise.whatif.repeating import each, half_of_what_is_left, time_limits

_MOST_SAMPLES = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Uncertainty:
    """The result of `uncertainty`.

    Attributes
    ----------
    design, unreliabilities, beaten
        The design; and for each sample, its unreliability and whether another design was better.
    interval
        The 5th and 95th percentiles of its reliability.
    chance_beaten, chance_of_target
        The shares of the samples in which it is beaten, and meets the target.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> doubt = sw.whatif.uncertainty(sw.evaluate(system), error_factor=2, samples=50)
    >>> doubt.chance_of(0.01), doubt.chance_beaten
    (1.0, 0.0)
    """

    design: Design
    unreliabilities: Floats
    beaten: Bools
    _target: Number | None
    _warnings: tuple[str, ...] = ()

    @property
    def interval(self) -> tuple[float, float]:
        """The 5th and 95th percentiles of the design's reliability."""
        worst, best = worst_and_best(self)
        return 1 - worst, 1 - best

    @property
    def chance_beaten(self) -> float:
        return float(self.beaten.mean())

    @property
    def chance_of_target(self) -> float | None:
        return None if self._target is None else self.chance_of(self._target)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.design.warnings, *self._warnings)

    def chance_of(self, reliability: Number) -> float:
        """The chance that the design is at least this reliable."""
        return float((self.unreliabilities <= unreliability_of(reliability, "target") * (1 + TIE)).mean())

    def to_dict(self) -> dict[str, Any]:
        found = {"design": self.design.to_dict(), "samples": len(self.beaten), "interval": list(self.interval)}
        chances = {"chance_beaten": self.chance_beaten, "chance_of_target": self.chance_of_target}
        return found | chances | {"warnings": list(self.warnings)}

    def __str__(self) -> str:
        worst, best = format_interval(self)
        met = self.chance_of_target
        target = "" if met is None else f" It meets the target in {format_chance(met)}."
        return (
            f"In 90% of {len(self.beaten):,} samples, {self.design.system.measure} lies from "
            f"{worst} to {best}{downtime_aside(self.design.system, *worst_and_best(self))}.{target} "
            f"Another design is better in {format_chance(self.chance_beaten)}."
        )

    def __repr__(self) -> str:
        return f"<Uncertainty: {self}>"

    def _repr_html_(self) -> str:
        return displayed(str(self), self.warnings)


def worst_and_best(found: Uncertainty) -> list[float]:
    """The interval's ends as unreliabilities, which keep every nine."""
    return np.quantile(found.unreliabilities, [0.95, 0.05]).tolist()


def format_interval(found: Uncertainty) -> list[str]:
    """The interval's ends as reliabilities, each down to the first digit that another sample would change."""
    texts = []
    for share, end in zip((0.95, 0.05), worst_and_best(found), strict=True):
        spread = math.sqrt(share * (1 - share) / len(found.unreliabilities))  # of the rank of a sample's percentile
        low, high = np.quantile(found.unreliabilities, np.clip([share - spread, share + spread], 0, 1))
        error = float(high - low) / 2
        if not error or not 1e-18 < end < 1:
            texts.append(format_reliability(end))
            continue
        place = Decimal(min(2 * error, end, 1 - end)).adjusted()  # which never rounds an end to 0 or 1
        texts.append(f"{1 - Decimal(end):.{-place}f}")
    return texts


def format_chance(chance: float) -> str:
    """A whole percentage, which is 0% or 100% only if that is exact."""
    return "under 1%" if 0 < chance < 0.01 else "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def uncertainty(
    system: System | Design | Evaluation,
    *,
    budget: Mapping[str, Number] | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    failure_cost: Number | None = None,
    downtime_cost: Number | None = None,
    error_factor: Number | None = None,
    samples: int = 200,
    seed: int = 0,
    time_limit: float | EllipsisType | None = ...,
    executor: Executor | None = None,
) -> Uncertainty:
    """Sample the failure data, and find for each sample how a design fares and whether another is better.

    Another design is better if, within the budgets, it is more reliable; for a target, if it meets the target for less,
    or where this design misses it; given a price on failure or downtime, if its total cost is less.

    Parameters
    ----------
    system
        A system, which is solved first; or a design or an evaluation, which is taken as it stands.
    budget, target, minimize, failure_cost, downtime_cost
        The question, as for `solve`. A design with no question has its own use as the budget.
    error_factor
        For the rows that have none in the table.
    samples, seed
        How many samples to draw, and the seed of their random numbers.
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
    >>> doubt = sw.whatif.uncertainty(sw.evaluate(system), error_factor=2, samples=50)
    >>> low, high = doubt.interval
    >>> low < 0.72 < high
    True
    """
    given = None
    if not isinstance(system, System):
        if not isinstance(system, Design | Evaluation):
            raise InputError(f"Expected a system, a design or an evaluation, not a {type(system).__name__}.")
        system.system.require_mission_time()
        given, system = system.design if isinstance(system, Evaluation) else system, system.system
        if given and (budget, target, failure_cost, downtime_cost) == (None,) * 4:
            budget = given.usage
    system.require_units("Sampling the failure data")
    factor = None if error_factor is None else positive(error_factor, "error factor")
    if factor is not None and not 1 <= factor <= 1000:
        raise InputError(f"The error factor must be from 1 to 1000; got {error_factor}.")
    if factor is None and all(part.error_factor is None for part in system.parts):
        raise InputError("Give an error factor, or a column error_factor in the table.")
    if (samples := whole(samples, "number of samples", 2)) > _MOST_SAMPLES:
        raise LimitError(f"The limit is {_MOST_SAMPLES:,} samples.")
    in_all, one = time_limits(time_limit)
    asked: dict[str, Any] = {"budget": budget, "target": target, "minimize": minimize, "time_limit": one}
    asked |= {"failure_cost": failure_cost, "downtime_cost": downtime_cost}
    with job(in_all):
        with half_of_what_is_left():
            design, question = given or best_design(system, **asked), Question.of(system, budget, target, minimize)
        spreads = np.log([part.error_factor or factor or 1 for part in system.parts]) / special.ndtri(0.95)
        work = partial(_sample, question, asked, design, spreads, whole(seed, "seed", 0))
        done = [found for found in each(work, range(samples), executor) if found is not None]
    cut_short = f"The time limit was reached after {len(done):,} of the {samples:,} samples. Allow more time."
    if len(done) < 2:
        raise OutOfTime(cut_short)
    losses, beaten = zip(*done, strict=True)
    warnings = [cut_short] * (len(done) < samples)
    if unsure := beaten.count(None):
        warnings.append(
            f"In {unsure:,} of {len(done):,} samples the search for a better design ended at a limit, so another "
            "design may be better more often than is stated."
        )
    return Uncertainty(design, -np.expm1(-np.array(losses)), np.array(beaten, bool), target, tuple(warnings))


def _sample(
    question: Question, asked: dict[str, Any], design: Design, spreads: Floats, seed: int, number: int
) -> tuple[float, bool | None]:
    """The design's loss, and whether it is beaten, if that is known.

    Each sample has its own random stream, so it does not matter where or when it is drawn.
    """
    system, factors = question.system, np.random.default_rng([seed, number]).lognormal(0, spreads).tolist()
    parts = tuple(part.with_hazard(part.hazard * factor) for part, factor in zip(system.parts, factors, strict=True))
    loss = system_loss(system, stage_losses(system, chosen_of(design), parts))
    try:
        rival = best_design(replace(system, parts=parts), **asked)
    except InfeasibleError:
        return loss, False
    except LimitError:
        return loss, None
    if rival.total_cost is not None:
        stake = stake_of(system, asked["failure_cost"], asked["downtime_cost"])
        own = total_costs(float(price(question, design)), -math.expm1(-loss), stake)
        beaten = bool(rival.total_cost < own * (1 - 1e3 * TIE))
    elif question.target is None:
        beaten = rival.loss < loss * (1 - 1e3 * TIE)
    else:
        beaten = loss > question.cap or price(question, rival) < price(question, design)
    return loss, beaten if beaten or rival.proven_optimal else None
