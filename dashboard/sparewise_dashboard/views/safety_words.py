"""A safety function's figures as text, for the terminal and the reports."""

from collections.abc import Mapping
from typing import Any

import sparewise as sw
from sparewise.model.columns import TRIPS
from sparewise.model.design import StageDesign, integrity_words
from sparewise.model.kinds.voted import Vote, Voted
from sparewise.model.safety import level_by_tolerance
from sparewise.support.display import format_interval, format_use
from sparewise.support.formatting import format_amount

SCOPE = "This covers random hardware failures in low-demand mode only, and is no certificate."


def priced(usage: Mapping[str, Any]) -> list[str]:
    """The resources, apart from the trips, which are shown whether or not a budget names them."""
    return [name for name in usage if name != TRIPS]


def integrity(design: sw.Design) -> str:
    """All the figures of the whole function, as one clause."""
    life = design.system.mission_time
    uses = " and ".join(format_use(name, design.usage[name]) for name in priced(design.usage))
    return f"{achieved(design)}, for {uses}" + (f", over a life of {period(life)}" if life else "")


def achieved(design: sw.Design) -> str:
    trips = design.spurious_trips_per_year
    return integrity_words(design) + ("" if trips is None else f", with {format_trips(trips)} spurious trips a year")


def limits_in_words(budget: Mapping[str, float]) -> str:
    return " and ".join(
        f"{format_amount(x)} spurious trips a year" if name == TRIPS else format_use(name, x)
        for name, x in budget.items()
    )


def has_choices(system: sw.System) -> bool:
    """Whether any subsystem has several devices, votes or intervals."""
    return len(system.parts) > len(system.stages) or any(len(getattr(x.kind, "votes", ())) > 1 for x in system.parts)


def level_kept(system: sw.System) -> int:
    """The level whose fault tolerance every vote on offer has, if others were withheld for it; otherwise 0."""
    kinds = [part.kind for part in system.parts if isinstance(part.kind, Voted)]
    if all(len(kind.offered) == len(kind.votes) for kind in kinds):
        return 0
    return min(level_by_tolerance(kind, kind.votes[at]) for kind in kinds for at in kind.offered)


def period(hours: float) -> str:
    text = format_interval(hours)
    return text if text[0].isdigit() else f"1 {text}"


def interval_of(vote: Vote) -> str:
    return "" if vote.interval is None else period(vote.interval)


def device_of(stage: StageDesign) -> str:
    return ", ".join(name for name in stage.parts if name != stage.name)


def votes_of(design: sw.Design) -> list[str]:
    return [stage.description for stage in design.stages]


def format_level(level: int | None) -> str:
    return str(level or "none")


def format_trips(trips: float | None) -> str:
    return "" if trips is None else f"{trips:.3g}".replace("e-0", "e-")
