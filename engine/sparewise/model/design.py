"""A design: how each stage is built, what that uses and how reliable it is."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sparewise.model import safety, whole
from sparewise.model.doubts import of_a_design
from sparewise.model.kinds.chosen import chosen_parts, counts_of, every_chosen
from sparewise.model.kinds.voted import Voted
from sparewise.model.lifetime import Lifetime
from sparewise.model.options import Options
from sparewise.model.outages import outages_by_stage
from sparewise.model.part import Part
from sparewise.model.stage_design import StageDesign as StageDesign
from sparewise.model.stage_design import amounts_of, by_part, described, differing, without_a_spare
from sparewise.model.stage_design import needs_describing as needs_describing
from sparewise.model.structure.blocks import Sensitivity
from sparewise.model.system import System
from sparewise.support.arrays import Floats
from sparewise.support.display import displayed, format_downtime, format_outages, format_total, format_use
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import format_pfd, format_reliability, format_unreliability
from sparewise.support.lazy import pd
from sparewise.support.limits import SATURATED
from sparewise.support.validation import positive
from sparewise.support.validation import whole as whole_number

_OF_RELIABILITY = {
    f"{un}reliability{case}": f"{un}availability{case}" for un in ("", "un") for case in ("", "_if_perfect")
}
AS_BUILT = "as built"  #: the `method` of the design that the table itself describes


class Rival(NamedTuple):
    """The best design with "redundancy alone", with "spares alone", or after a "redesign"; None if there is none."""

    name: str
    design: Design | None
    remark: str


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The result of `solve`, or a step of a frontier. `to_frame()` has a row for each stage.

    Attributes
    ----------
    units, parts, usage
        The units of each stage, the same by part, and the use of each resource. An assembly has its copies, and a
        stage inside it the units in one copy.
    reliability, unreliability
        Of the system. An availability is also `availability`, with `downtime_per_year` in hours.
    outages_per_year, mean_downtime, outage_shares
        For an availability from rates and repair times: how often the system stops, for how many hours, and the share
        of those stops that each stage begins. Otherwise None.
    pfd, risk_reduction, sil, sil_by_architecture, spurious_trips_per_year, voting, test_interval
        For a safety function, and otherwise None. `sil` goes by the PFD alone, and the other by the fault tolerance;
        0 is below SIL 1. The trips need safe rates. The last two are by subsystem, in hours.
    shelf
        The spares on the shelf by stage, with those on hand. None unless the system was read with `shelf`.
    remarks
        Sentences on what a shelf saves, and on what a redesign would. They take further solves when first asked for.
    proven_optimal, bound, gap
        Without a proof, `bound` is the best that any design could reach (an unreliability under budgets, a weighted
        use for a target), and `gap` is the design's relative distance from it.
    importance, single_points
        Birnbaum's measure for each stage, and the stages in which one failure fails the system.
    fussell_vesely, risk_achievement
        For each stage, 1 − Q were it perfect / Q, and Q were it failed / Q, where Q is the system's unreliability.
    on_hull, multipliers
        For a step of a frontier: whether it is on the hull, and the loss shed for one more of each resource.
    method, work, steps
        A classic method states its work, and on request lists its steps.
    warnings
        Why this may not be the answer that was wanted.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> best = sw.solve(system, budget=20)
    >>> best.units, best.usage, best.proven_optimal
    ({'pump': 3, 'valve': 2}, {'cost': 19.0}, True)
    >>> round(best.to_dict()['reliability'], 6)
    0.98208
    """

    system: System
    _chosen: Options
    proven_optimal: bool = True
    method: str = "auto"
    bound: float | None = None
    gap: float | None = 0.0
    on_hull: bool | None = None
    multipliers: Mapping[str, float] | None = None
    work: str = ""
    steps: tuple[Any, ...] = ()
    total_cost: float | None = None  #: with the price of failure or downtime, where that was the question
    _warnings: tuple[str, ...] = ()
    _asked: Mapping[str, Any] | None = None  #: the arguments of `solve` that make its question
    _compare: Callable[[Design], tuple[Rival, ...]] | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why this may not be the answer that was wanted."""
        doubts = of_a_design(self.system, self._chosen, self.loss, self.method == AS_BUILT)
        return tuple(dict.fromkeys((*self.system.warnings, *self._warnings, *doubts)))

    @cached_property
    def loss(self) -> float:
        """−log of the reliability, which keeps its digits however near 0 or 1 that is."""
        return whole.system_loss(self.system, self._chosen.loss)

    @property
    def reliability(self) -> float:
        return float(self.system.judged_by.chance(self.loss))

    @property
    def unreliability(self) -> float:
        return float(self.system.judged_by.risk(self.loss))

    @property
    def availability(self) -> float | None:
        """`reliability` under its right name; None unless the measure is availability."""
        return self.reliability if self.system.judged_by.is_long_run else None

    @property
    def unavailability(self) -> float | None:
        return self.unreliability if self.system.judged_by.is_long_run else None

    @property
    def downtime_per_year(self) -> float | None:
        """In hours; None unless the measure is availability."""
        return downtime_per_year(self.unreliability) if self.system.judged_by.is_long_run else None

    @cached_property
    def _subsystems(self) -> dict[str, Voted]:
        kinds = safety.subsystems(self.system, self._chosen) if self.system.judged_by.adds else ()
        return dict(zip(self.system.stage_names, kinds, strict=False))

    @property
    def pfd(self) -> float | None:
        return self.loss if self._subsystems else None

    @property
    def risk_reduction(self) -> float | None:
        """1 / `pfd`; also None for a function that never fails."""
        return 1 / self.pfd if self.pfd else None

    @property
    def sil(self) -> int | None:
        return safety.level_of(self.loss) if self._subsystems else None

    @property
    def sil_by_architecture(self) -> int | None:
        return min((safety.level_by_tolerance(kind, kind.vote) for kind in self._subsystems.values()), default=None)

    @property
    def spurious_trips_per_year(self) -> float | None:
        trips = [kind.trips(kind.vote) for kind in self._subsystems.values() if kind.safe is not None]
        return math.fsum(trips) if trips else None

    @property
    def voting(self) -> dict[str, str] | None:
        return {name: kind.vote.voting for name, kind in self._subsystems.items()} or None

    @property
    def test_interval(self) -> dict[str, float | None] | None:
        return {name: kind.vote.interval for name, kind in self._subsystems.items()} or None

    def pfd_over_time(self, hours: float | None = None) -> pd.Series:
        """The chance that a safety function fails a demand, up to this time. A test's time stands twice.

        By default it covers two rounds of tests, or the whole life if they miss some failures.
        """
        if not self._subsystems:
            raise InputError("The PFD over time is for a safety function. Use reliability_over_time().")
        times, chances = safety.over_time([*self._subsystems.values()], hours and positive(hours, "time"))
        return pd.Series(chances, pd.Index(times, name="hours"), name="pfd")

    @cached_property
    def _outages(self) -> Floats | None:
        return outages_by_stage(self.system, self._chosen)

    @property
    def outages_per_year(self) -> float | None:
        return None if self._outages is None else 8760 * math.fsum(self._outages.tolist())

    @property
    def mean_downtime(self) -> float | None:
        """In hours; also None for a system that never stops."""
        outages = self.outages_per_year
        return downtime_per_year(self.unreliability) / outages if outages else None

    @property
    def outage_shares(self) -> dict[str, float] | None:
        if self._outages is None:
            return None
        shares = self._outages / (self._outages.sum() or 1)
        return dict(zip((stage.name for stage in self.system.stages), shares.tolist(), strict=True))

    @property
    def shelf(self) -> dict[str, int] | None:
        if not self.system.shelf:
            return None
        parts = chosen_parts(self._chosen, self.system.parts)
        return {stage.name: part.kind.shelf or 0 for stage, part in zip(self.system.stages, parts, strict=True)}

    @cached_property
    def _rivals(self) -> tuple[Rival, ...]:
        return self._compare(self) if self._compare else ()

    @property
    def remarks(self) -> tuple[str, ...]:
        return tuple(rival.remark for rival in self._rivals)

    @property
    def units(self) -> dict[str, int]:
        if self.system.assemblies:
            return {name: sum(parts.values()) for name, parts in self.parts.items()}
        return dict(zip(self.system.stage_names, self._chosen.units.tolist(), strict=True))

    @property
    def parts(self) -> dict[str, dict[str, int]]:
        found: dict[str, dict[str, int]] = {stage.name: {} for stage in self.system.every_stage}
        for system, chosen in every_chosen(self.system, self._chosen):
            found |= {stage.name: by_part(system, chosen, at) for at, stage in enumerate(system.stages)}
        return found

    @property
    def usage(self) -> dict[str, float]:
        return amounts_of(self.system, self._chosen.use.sum(axis=0))

    @cached_property
    def stages(self) -> tuple[StageDesign, ...]:
        return _described(self, range(len(self.system.stages)))

    @cached_property
    def _sensitivity(self) -> Sensitivity:
        return whole.sensitivity(self.system, self._chosen.loss)

    def _by_stage(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.system.stage_names, values.tolist(), strict=True))

    @cached_property
    def importance(self) -> dict[str, float]:
        """Birnbaum's ∂R/∂r: what the system gains for each gain in a stage's reliability."""
        return self._by_stage(self._sensitivity.importance)

    @cached_property
    def fussell_vesely(self) -> dict[str, float]:
        """The part of the unreliability that would go were a stage never to fail. Empty if the system cannot fail."""
        risk, own = self.unreliability, self.system.judged_by.risk(self._chosen.loss)
        return self._by_stage(np.minimum(self._sensitivity.importance * own / risk, 1)) if risk > SATURATED else {}

    @cached_property
    def risk_achievement(self) -> dict[str, float]:
        """The factor on the unreliability were a stage to have failed. Empty if the system cannot fail."""
        risk, failed = self.unreliability, (self._sensitivity.if_perfect + self._sensitivity.importance).clip(0, 1)
        return self._by_stage(failed / risk) if risk > SATURATED else {}

    @cached_property
    def single_points(self) -> tuple[str, ...]:
        """The stages in which the failure of one unit can fail the system."""
        chosen, names = self._chosen, self.system.stage_names
        bare = without_a_spare(self.system, chosen)
        return tuple(names[at] for at in np.flatnonzero(bare & whole.essential(self.system, chosen.units > 0)))

    def cut_sets(self, most: int = 100) -> pd.DataFrame:
        """The likeliest minimal sets of `stages` whose failure together fails the system, with their chances.

        In a tree with negations a set fails the system while no other stage has, and its chance is that of its own.
        """
        losses, names = self._chosen.loss, self.system.stage_names
        cuts = whole.cut_sets(self.system, losses, whole_number(most, "number of cut sets"))
        rows = [
            (tuple(names[at] for at in cut), len(cut), float(np.prod(-np.expm1(-losses[list(cut)])))) for cut in cuts
        ]
        return pd.DataFrame(rows, columns=["stages", "order", "probability"])

    @cached_property
    def _lifetime(self) -> Lifetime:
        return Lifetime(self.system, self._chosen)

    def mean_life(self) -> float:
        """The mean hours until the system fails. Needs a rate or a life for every stage."""
        return self._lifetime.mean

    def reliability_over_time(self, hours: Sequence[float] | None = None) -> pd.Series:
        """Reliability by time; by default from 0 until the system has almost surely failed."""
        if hours is None:
            end = self._lifetime.time_below(0.01)
            hours = np.linspace(0, end if end < math.inf else 2 * (self.system.mission_time or 1), 81).tolist()
        times = np.array([positive(time, "time", or_zero=True) for time in hours])
        return pd.Series(self._lifetime.reliability(times), pd.Index(times, name="hours"), name="reliability")

    def to_frame(self) -> pd.DataFrame:
        """A row for each stage. Where there are assemblies, `parent` names the one that holds a row."""
        fields, stages = ["name", "k", "units", "reliability", "unreliability", "share"], every_stage(self)
        frame = pd.DataFrame(stages)[fields].rename(columns={"name": "stage"})
        if needs_describing(stages):
            frame.insert(1, "built from", [stage.description for stage in stages])
        if self.system.assemblies:
            frame.insert(1, "parent", [self.system.parents.get(stage.name, "") for stage in stages])
        if self.system.shelf:
            frame.insert(frame.columns.tolist().index("units") + 1, "shelf", [x.shelf or 0 for x in stages])
        frame = with_availability(self.system, pd.concat([frame, pd.DataFrame([x.usage for x in stages])], axis=1))
        if self._subsystems:
            return frame.assign(**by_subsystem(self))
        if (shares := self.outage_shares) is None:
            return frame
        return frame.assign(outage_share=[shares.get(stage.name, math.nan) for stage in stages])

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise solve --json` prints."""
        found = totals_of(self) | {name: getattr(self, name) for name in ("proven_optimal", "method", "bound", "gap")}
        found |= {"measure": self.system.measure} | ({} if self.total_cost is None else {"total_cost": self.total_cost})
        found |= {"single_points": list(self.single_points), "importance": self.importance}
        found |= {"fussell_vesely": self.fussell_vesely, "risk_achievement": self.risk_achievement}
        found |= {} if self.outage_shares is None else {"outage_shares": self.outage_shares}
        found |= subtotals_of(self)
        if self._rivals:
            found["remarks"] = list(self.remarks)
            found["compared_with"] = {name: other and _as_a_rival(other) for name, other, _ in self._rivals}
        warnings = list(self.warnings)
        if self.system.network is not None:
            try:
                cuts = self.cut_sets().itertuples()
                found["cut_sets"] = [{"stages": list(row.stages), "probability": row.probability} for row in cuts]
            except LimitError as error:
                found["cut_sets"] = None
                warnings.append(f"The cut sets are left out. {error}")
        return found | {"warnings": warnings}

    def __str__(self) -> str:
        usage = ", ".join(format_use(name, amount) for name, amount in self.usage.items())
        proof = (
            "proven optimal" if self.proven_optimal else AS_BUILT if self.method == AS_BUILT else "not proven optimal"
        )
        figure = format_reliability(self.unreliability) + outages_aside(self)
        if self._subsystems:
            return f"{integrity_words(self)}, for {usage} ({proof})"
        total = "" if self.total_cost is None else f", total cost {format_total(self.total_cost)}"
        return f"{self.system.measure.capitalize()} {figure} for {usage}{total} ({proof})"

    def __repr__(self) -> str:
        return f"<Design: {self}>"

    def _repr_html_(self) -> str:
        frame = self.to_frame()
        frame["reliability"] = [format_reliability(stage.unreliability) for stage in every_stage(self)]
        frame["unreliability"] = frame["unreliability"].map(format_unreliability)
        shares: dict[str, Any] = dict.fromkeys(("share", "outage_share"), "{:.1%}".format)
        shares["pfd"] = format_pfd
        table = as_shown(self.system, frame).to_html(index=False, max_rows=40, formatters=shares, na_rep="")
        return displayed(" ".join([f"{self}{'.' * bool(self.remarks)}", *self.remarks]), self.warnings, table)


def totals_of(design: Design) -> dict[str, Any]:
    names = ["units", "parts", "reliability", "unreliability", "usage"]
    names += ["availability", "unavailability", "downtime_per_year"] * design.system.judged_by.is_long_run
    names += ["outages_per_year", "mean_downtime"] * (design.outages_per_year is not None)
    return {name: getattr(design, name) for name in names + ["shelf"] * design.system.shelf} | integrity_of(design)


def integrity_of(design: Design) -> dict[str, Any]:
    """The figures of a safety function; none for any other system."""
    names = "pfd", "risk_reduction", "sil", "sil_by_architecture", "spurious_trips_per_year", "voting", "test_interval"
    return {name: getattr(design, name) for name in names if design.system.judged_by.adds}


def subsystems_of(design: Design) -> dict[str, Voted]:
    """Those of a safety function, each with its chosen vote."""
    return design._subsystems


def by_subsystem(design: Design) -> dict[str, list[Any]]:
    """The further columns of a safety function's table."""
    kinds = design._subsystems.values()
    return {
        "voting": [kind.vote.voting for kind in kinds],
        "test_interval": [kind.vote.interval for kind in kinds],
        "pfd": design._chosen.loss.tolist(),
        "spurious_trips_per_year": [None if kind.safe is None else kind.trips(kind.vote) for kind in kinds],
    }


def level_words(level: int | None) -> str:
    return f"SIL {level}" if level else "no SIL"


def format_reduction(design: Design) -> str:
    """Rounded down, so that it never claims more than is reached. Empty for a function that never fails."""
    return f"{math.floor(design.risk_reduction * (1 + 1e-12)):,}" if design.risk_reduction else ""


def integrity_words(design: Design) -> str:
    """Such as 'PFDavg 6.15e-4, risk reduction 1,625, SIL 3 by PFD and SIL 2 by fault tolerance'."""
    by_pfd, by_tolerance = level_words(design.sil), level_words(design.sil_by_architecture)
    reduction = f", risk reduction {format_reduction(design)}" if design.risk_reduction else ""
    return f"PFDavg {format_pfd(design.loss)}{reduction}, {by_pfd} by PFD and {by_tolerance} by fault tolerance"


def _as_a_rival(design: Design) -> dict[str, Any]:
    total = {} if design.total_cost is None else {"total_cost": design.total_cost}
    return totals_of(design) | total | {"proven_optimal": design.proven_optimal}


def as_a_step(design: Design) -> dict[str, Any]:
    return totals_of(design) | {"on_hull": design.on_hull, "multipliers": design.multipliers}


def with_availability(system: System, frame: pd.DataFrame) -> pd.DataFrame:
    """An availability stands under its own name too, after the columns that every measure has."""
    names = [name for name in frame if name in _OF_RELIABILITY] if system.judged_by.is_long_run else []
    return frame.assign(**{_OF_RELIABILITY[name]: frame[name] for name in names})


def as_shown(system: System, frame: pd.DataFrame) -> pd.DataFrame:
    """For people, each figure once, under the measure's name."""
    if system.judged_by.adds:
        return frame.drop(
            columns=[*_OF_RELIABILITY, "units", "k", "importance", "voting", "test_interval"], errors="ignore"
        )
    if not system.judged_by.is_long_run:
        return frame
    return frame.drop(columns=list(_OF_RELIABILITY.values()), errors="ignore").rename(columns=_OF_RELIABILITY)


def every_stage(design: Design) -> tuple[StageDesign, ...]:
    """The stages and all those inside them, in the order of the table."""
    found = list(design.stages)
    for stage in found:
        found += stage.inside
    by_name = {stage.name: stage for stage in found}
    return tuple(by_name[stage.name] for stage in design.system.every_stage)


def subtotals_of(design: Design) -> dict[str, Any]:
    """The key `assemblies`, if there are any."""
    if not design.system.assemblies:
        return {}
    known, found = not design.system.needs_mission_time, {}
    for stage in (stage for stage in every_stage(design) if stage.inside):
        found[stage.name] = {"copies": stage.units, "k": stage.k, "parts": [inner.name for inner in stage.inside]}
        found[stage.name] |= {"usage": dict(stage.usage)}
        found[stage.name] |= {key: getattr(stage, key) if known else None for key in ("reliability", "unreliability")}
    return {"assemblies": found}


def _described(design: Design, stages: Iterable[int]) -> tuple[StageDesign, ...]:
    return described(design.system, design._chosen, stages, design._sensitivity.shares)


def changed_stages(before: Design, after: Design) -> list[tuple[StageDesign, StageDesign]]:
    """The stages that two designs of one system build differently, without describing the others.

    An assembly is among them only if its own copies differ, and is followed by the stages inside it that do.
    """
    old, new = before._chosen, after._chosen
    suspects = (old.units != new.units) | (old.part != new.part) | old.mix.any(axis=1) | new.mix.any(axis=1)
    suspects |= old.variant != new.variant
    suspects[list(after.system.assemblies)] = True
    stages = np.flatnonzero(suspects).tolist()
    return list(differing(_described(before, stages), _described(after, stages)))


def downtime_per_year(unavailability: float) -> float:
    return unavailability * 8760


def downtime_aside(system: System, *unavailabilities: float, between: str = " to ") -> str:
    """What follows the figure in a sentence, such as ' (down 53 minutes a year)', or the chance of a tree's top."""
    if not system.judged_by.is_long_run:
        chances = between.join(map(format_unreliability, unavailabilities))
        return f" (top event {chances})" * (whole.faults_of(system) is not None)
    return f" (down {between.join(format_downtime(downtime_per_year(each)) for each in unavailabilities)} a year)"


def outages_aside(design: Design) -> str:
    """The same for one design, with how often it stops where that is known."""
    aside = downtime_aside(design.system, design.unreliability)
    if not (outages := design.outages_per_year):
        return aside
    return f"{aside[:-1]}; {format_outages(outages, design.mean_downtime or 0.0)})"


def chosen_of(design: Design) -> Options:
    """The option of each stage. It is the engine's own business, so no member of a design gives it."""
    return design._chosen


def sensitivity_of(design: Design) -> Sensitivity:
    """It takes a pass over the whole diagram, so a design keeps it."""
    return design._sensitivity


def compared_with(design: Design) -> tuple[Rival, ...]:
    """The designs behind its `remarks`."""
    return design._rivals


def units_by_row(design: Design) -> dict[int, int]:
    """The units of each part that is used, by its position in `System.parts`."""
    return {
        row: units
        for system, chosen in every_chosen(design.system, design._chosen)
        for stage in range(len(system.stages))
        for row, units in counts_of(system, chosen, stage).items()
    }


def parts_in_use(design: Design) -> list[Part]:
    """Every part and assembly that has a unit, inner ones too, in the order of the table."""
    return [design.system.parts[row] for row in sorted(units_by_row(design))]


def warned(design: Design, *warnings: str) -> Design:
    return replace(design, _warnings=(*design._warnings, *warnings)) if warnings else design
