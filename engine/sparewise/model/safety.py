"""A safety function as a whole: its integrity level, what a level asks of it, and why one may be out of reach."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sparewise.model.kinds.chosen import chosen_parts
from sparewise.model.kinds.voted import Vote, Voted
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Floats, group_argmin
from sparewise.support.errors import InfeasibleError, InputError
from sparewise.support.formatting import format_pfd, listed, quoted
from sparewise.support.validation import Number, Reached, fraction

#: For SIL 1 to 4, the PFD to stay below, and the hardware fault tolerance n − k to have.
BOUNDS, TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-4), (0, 0, 1, 2)
_LEVEL = re.compile(r"(?i)\s*sil[\s_-]*(\d+)\s*(?:[,;\s]\s*(?:pfd\s*)?(\S.*))?")
_JUST_BELOW = 1 - 1e-9
_LINEAR = 0.1  # λ_DU × T, up to which the equations hold
_SAMPLES = 1200  # times of a curve


class Goal(NamedTuple):
    level: int  #: 0 if none is asked
    pfd: float

    def __str__(self) -> str:
        own = f"a PFD of {format_pfd(self.pfd)}"
        if not self.level:
            return own
        return f"SIL {self.level}" + f" with {own}" * (self.pfd < BOUNDS[self.level - 1] * _JUST_BELOW)


def names_a_level(target: object) -> bool:
    return isinstance(target, str) and bool(_LEVEL.fullmatch(target))


def goal_of(target: Number) -> Goal:
    """From 'SIL2', from a PFD, from both as in 'SIL2, 3e-3', or from a chance of working such as '99.9%'."""
    if isinstance(target, Reached):
        return Goal(0, target.loss)
    if not (isinstance(target, str) and (found := _LEVEL.fullmatch(target))):
        try:
            chance = fraction(target, "target")
        except InputError:
            raise InputError(f"The target is a level such as SIL2, or a PFD such as 3e-3; got {target}.") from None
        return Goal(0, float(min(chance, 1 - chance)))
    if not 1 <= (level := int(found[1])) <= len(BOUNDS):
        raise InputError(f"The levels are SIL 1 to SIL {len(BOUNDS)}; got '{target}'.")
    return Goal(level, min(BOUNDS[level - 1] * _JUST_BELOW, goal_of(found[2]).pfd if found[2] else 1))


def with_pfd(system: System, target: Number | None, pfd: Number) -> str:
    """One target for a PFD and the level, if any, that goes with it."""
    if isinstance(system, System) and not system.judged_by.adds:
        raise InputError("A PFD is for a safety function, whose table has lambda_du and test_interval, or a pfd.")
    if not 0 < fraction(pfd, "PFD") <= 0.5:
        raise InputError(f"The PFD must be above 0 and at most 0.5, as in 3e-3; got {pfd}.")
    if target is not None and not names_a_level(target):
        raise InputError("A PFD can join a level, such as SIL2, but no other target. Leave out one of them.")
    return str(pfd) if target is None else f"{target}, {pfd}"


def level_of(pfd: float) -> int:
    """By the PFD alone; 0 below SIL 1. A PFD on a bound has the lower level, whatever the rounding of its sum."""
    return sum(pfd < bound * _JUST_BELOW * (1 + 1e-11) for bound in BOUNDS)


def level_by_tolerance(kind: Voted, vote: Vote) -> int:
    if kind.min_hft is not None:
        return len(BOUNDS) * (vote.fault_tolerance >= kind.min_hft)
    return sum(vote.fault_tolerance >= needed for needed in TOLERANCES)


def subsystems(system: System, chosen: Options) -> list[Voted]:
    """Each with its chosen vote."""
    kinds: list[Any] = [part.kind for part in chosen_parts(chosen, system.parts)]
    return kinds


def _kinds(system: System) -> list[Voted]:
    kinds: list[Any] = [part.kind for part in system.parts]
    return kinds


def for_level(system: System, level: int) -> System:
    """The same system, offering only the votes that have the fault tolerance for a level."""
    kinds = [
        replace(kind, offered=tuple(at for at in kind.offered if level_by_tolerance(kind, kind.votes[at]) >= level))
        for kind in _kinds(system)
    ]
    short = []
    for stage in (stage for stage in system.stages if not any(kinds[row].offered for row in stage.rows)):
        kind = kinds[stage.rows[0]]
        most = max(vote.fault_tolerance for row in stage.rows for vote in kinds[row].votes)
        needed = TOLERANCES[level - 1] if kind.min_hft is None else kind.min_hft
        short.append(f"'{stage.name}' needs {needed} and has at most {most}")
    if short:
        raise InfeasibleError(
            f"No design reaches SIL {level}, for lack of fault tolerance, n − k: {listed(short, 5)}. Offer a vote with "
            "more units, or give a min_hft where a device's certificate allows less."
        )
    return replace(
        system, parts=tuple(part._replace(kind=kind) for part, kind in zip(system.parts, kinds, strict=True))
    )


def out_of_reach(system: System, options: Options, goal: Goal) -> InfeasibleError:
    """For a goal that the best of every subsystem misses."""
    best = options.take(group_argmin(options.loss, options.stage, options.starts))
    kinds, total, named = subsystems(system, best), math.fsum(best.loss.tolist()), []
    left = total
    for at in np.argsort(-best.loss, kind="stable").tolist():
        named.append(f"'{system.stages[at].name}' has at best {format_pfd(best.loss[at])}, {_cause(kinds[at])}")
        if (left := left - best.loss[at]) < goal.pfd:
            break
    return InfeasibleError(
        f"No design reaches {goal}: the lowest PFD within reach is {format_pfd(total)}. " + "; ".join(named[:5]) + "."
    )


def _cause(kind: Voted) -> str:
    if kind.given is not None:
        return "as the table gives it"
    vote, terms = kind.vote, kind.terms(kind.vote)
    causes = ["common cause"] * (terms.common_cause > terms.independent)
    causes += ["its test coverage"] * (sum(replace(kind, coverage=1).terms(vote)) < sum(terms) / 2)
    if not causes:
        return f"held up by its fault tolerance and its shortest test interval, as {vote.voting}"
    return f"held up by {' and '.join(causes)}, as {vote.voting} with its shortest test interval"


def doubts(system: System, chosen: Options | None = None) -> Iterator[str]:
    """Where a figure may be too good, or the equations do not hold. With none `chosen`, for any vote on offer."""
    used: Iterable[tuple[str, Voted, Vote]]
    if chosen is None:
        kinds = _kinds(system)
        rows = ((stage.name, kinds[row]) for stage in system.stages for row in stage.rows)
        used = [(name, kind, kind.votes[at]) for name, kind in rows for at in kind.offered]
    else:
        used = [(name, x, x.vote) for name, x in zip(system.stage_names, subsystems(system, chosen), strict=True)]
    if names := quoted(name for name, kind, vote in used if vote.k < vote.n and not kind.beta):
        yield (
            f"The redundant units of {names} have no common cause, so the PFD is likely to be far too low. Give a β in "
            "the column common_cause; 2% to 10% is usual."
        )
    if names := quoted(name for name, kind, vote in used if kind.exposure(vote) > _LINEAR):
        yield (
            f"For {names}, λDU × T is above {_LINEAR}, where the equations overstate the PFD and no longer hold well. "
            "Check the units of the rate and the interval, or test more often."
        )
    if chosen is not None and (
        names := quoted(name for name, x, vote in used if vote.fault_tolerance < (x.min_hft or 0))
    ):
        yield f"The vote of {names} has less fault tolerance than its min_hft, which only a target of a SIL enforces."


def over_time(kinds: list[Voted], span: float | None) -> tuple[Floats, Floats]:
    """The sawtooth: hours, and the chance of failing a demand then. A test's time stands twice, before it and after."""
    intervals = [kind.vote.interval for kind in kinds if kind.vote.interval]
    if span is None:  # what tests miss builds up over the whole life; otherwise two rounds show all
        lives = [kind.life for kind in kinds if kind.coverage < 1]
        span = max(lives, default=2 * max(intervals, default=4380))
    tests = [np.arange(1, min(span / each + 1e-9, _SAMPLES) // 1 + 1) * each for each in intervals]
    ends = np.unique(np.concatenate([[], *tests]))
    after = np.unique(np.append(np.linspace(0, span, _SAMPLES // 4), ends))
    chances = [sum(kind.at(times, flag) for kind in kinds) for times, flag in ((ends, True), (after, False))]
    order = np.argsort(hours := np.append(ends, after), kind="stable")
    return hours[order], np.minimum(np.concatenate(chances), 1)[order]
