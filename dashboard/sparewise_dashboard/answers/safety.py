"""What differs in the staircase of a safety function: which votes it may use, and the figures of each step."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import sparewise as sw
from sparewise.model.columns import TRIPS
from sparewise.model.design import format_reduction, level_words
from sparewise.model.safety import for_level, goal_of
from sparewise.support.formatting import format_pfd


def level_drawn(system: sw.System, target: float | str | None) -> int:
    """The SIL to whose fault tolerance the staircase keeps. A target that the answer refuses leaves it whole."""
    if system.judged_by.adds and target is not None:
        with suppress(sw.SparewiseError):
            if level := goal_of(target).level:
                for_level(system, level)
            return level
    return 0


def limits_trips(system: sw.System, budget: Mapping[str, Any] | None) -> bool:
    return system.judged_by.adds and TRIPS in (budget or {})


def on_offer(system: sw.System, level: int, with_trips: bool) -> sw.System:
    """The system whose staircase is drawn."""
    system = system.with_resources([TRIPS]) if with_trips else system
    return for_level(system, level) if level else system


def joined(level: int, pfd: str) -> str:
    """A target, from a level or 0, and a PFD or nothing."""
    return ", ".join(filter(None, [f"SIL{level}" * bool(level), pfd]))


def parted(target: object) -> tuple[int, str]:
    """The reverse. Text that is no target is returned as it was typed."""
    try:
        goal = goal_of(str(target))
    except sw.InputError:
        first, _, rest = str(target).partition(", ")
        level, own = parted(first) if rest else (0, "")
        return (level, rest) if level and not own else (0, str(target))
    if goal.level:
        return goal.level, "" if goal == goal_of(joined(goal.level, "")) else spelt(goal.pfd)
    return 0, spelt(goal.pfd)


def spelt(pfd: float, digits: int = 12) -> str:
    """As in '3e-3'."""
    first, power = f"{pfd:.{digits - 1}e}".split("e")
    return f"{float(first):.{digits}g}e{int(power)}"


def just_above(pfd: float, before: float) -> str:
    """A short target that this PFD meets, and the one before it does not."""
    steps = (10.0 ** (math.floor(math.log10(pfd)) - places) for places in range(1, 11)) if pfd else ()
    targets = [spelt(math.ceil(pfd / step) * step) for step in steps] or [spelt(before / 10)]
    return next((target for target in targets if float(target) < before), targets[-1])


def reduction_of(design: sw.Design) -> str:
    return format_reduction(design) or "unbounded"


def figures_of(designs: Sequence[sw.Design]) -> dict[str, list[str]]:
    """Plain text for each design, by the figure's name."""
    figures = {
        "PFDavg": [format_pfd(design.loss) for design in designs],
        "risk reduction": [*map(reduction_of, designs)],
        "by PFD": [level_words(design.sil) for design in designs],
        "by fault tolerance": [level_words(design.sil_by_architecture) for design in designs],
    }
    trips = [design.spurious_trips_per_year for design in designs]
    if any(each is not None for each in trips):
        figures["spurious trips a year"] = ["" if each is None else f"{each:.3g}" for each in trips]
    return figures
