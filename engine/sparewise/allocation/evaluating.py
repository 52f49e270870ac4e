"""`evaluate`: how reliable the system is as it stands, and which stages hold it back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sparewise.model import whole
from sparewise.model.built import as_built, ways_to_build
from sparewise.model.design import (
    Design,
    as_shown,
    chosen_of,
    integrity_words,
    outages_aside,
    sensitivity_of,
    subtotals_of,
    warned,
    with_availability,
)
from sparewise.model.lifetime import Lifetime
from sparewise.model.system import System
from sparewise.support.display import displayed, format_hours, format_use
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability
from sparewise.support.lazy import pd


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The result of `evaluate`. `to_frame()` ranks the stages, the weakest first.

    Attributes
    ----------
    reliability, unreliability, availability, importance, fussell_vesely, risk_achievement, design
        As for a `Design`. Lives with no mission time give none of these, but still a mean life and a ranking.
    pfd, risk_reduction, sil, sil_by_architecture, spurious_trips_per_year
        As for a `Design` of a safety function.
    mean_life
        In hours; None unless every stage has a life.
    units, parts, shelf, usage, measure, outages_per_year, mean_downtime, warnings
        As for a `Design`.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.evaluate(system).to_frame()["stage"].tolist()
    ['pump', 'valve']
    """

    _built: Design
    mean_life: float | None

    @property
    def system(self) -> System:
        return self._built.system

    @property
    def design(self) -> Design | None:
        return None if self.system.needs_mission_time else self._built

    @property
    def units(self) -> dict[str, int]:
        return self._built.units

    @property
    def parts(self) -> dict[str, dict[str, int]]:
        return self._built.parts

    @property
    def usage(self) -> dict[str, float]:
        return self._built.usage

    @property
    def measure(self) -> str:
        return self.system.measure

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._built.warnings

    @property
    def has_alternatives(self) -> bool:
        """Whether some stage could have been built from another row than the one that was taken."""
        return any(len(ways_to_build(self.system, stage)) > 1 for stage in self.system.every_stage)

    @property
    def reliability(self) -> float | None:
        return None if self.design is None else self.design.reliability

    @property
    def unreliability(self) -> float | None:
        return None if self.design is None else self.design.unreliability

    @property
    def availability(self) -> float | None:
        return self._built.availability

    @property
    def unavailability(self) -> float | None:
        return self._built.unavailability

    @property
    def downtime_per_year(self) -> float | None:
        return self._built.downtime_per_year

    @property
    def outages_per_year(self) -> float | None:
        return self._built.outages_per_year

    @property
    def mean_downtime(self) -> float | None:
        return self._built.mean_downtime

    @property
    def pfd(self) -> float | None:
        return self._built.pfd

    @property
    def risk_reduction(self) -> float | None:
        return self._built.risk_reduction

    @property
    def sil(self) -> int | None:
        return self._built.sil

    @property
    def sil_by_architecture(self) -> int | None:
        return self._built.sil_by_architecture

    @property
    def spurious_trips_per_year(self) -> float | None:
        return self._built.spurious_trips_per_year

    @property
    def shelf(self) -> dict[str, int] | None:
        return self._built.shelf

    @cached_property
    def importance(self) -> dict[str, float]:
        """Birnbaum's ∂R/∂r: what the system gains for each gain in a stage's reliability."""
        return {} if self.design is None else self.design.importance

    @property
    def fussell_vesely(self) -> dict[str, float]:
        return {} if self.design is None else self.design.fussell_vesely

    @property
    def risk_achievement(self) -> dict[str, float]:
        return {} if self.design is None else self.design.risk_achievement

    def to_frame(self) -> pd.DataFrame:
        """A row for each stage, the costliest in reliability first.

        `share` is the stage's part of the loss, and `unreliability_if_perfect` the system's were the stage never to
        fail. Without a mission time, `share` is its part of the `failure_rate`, averaged over the system's mean life.
        A fault tree also has the columns `fussell_vesely` and `risk_achievement`.
        """
        frame = self._built.to_frame().drop(columns=["availability", "unavailability"], errors="ignore")
        if self.system.assemblies:
            frame = frame[frame.pop("parent") == ""].reset_index(drop=True)
        outages = frame.pop("outage_share") if self._built.outage_shares is not None else None
        first = frame.columns.tolist().index("reliability")
        if self.design is None:
            span = self.mean_life if self.mean_life and self.mean_life < math.inf else 1.0
            losses = Lifetime(self.system, chosen_of(self._built)).losses(span)
            figures = {"failure_rate": losses / span, "share": whole.sensitivity(self.system, losses).shares}
        else:
            losses = chosen_of(self.design).loss
            found = sensitivity_of(self.design)
            figures = {
                "reliability": self.system.judged_by.chance(losses),
                "unreliability": self.system.judged_by.risk(losses),
                "share": found.shares,
                "importance": found.importance,
                "reliability_if_perfect": 1 - found.if_perfect,
                "unreliability_if_perfect": found.if_perfect,
            }
            if whole.faults_of(self.system) and self.fussell_vesely:
                figures["fussell_vesely"] = np.array([*self.fussell_vesely.values()])
                figures["risk_achievement"] = np.array([*self.risk_achievement.values()])
        usage = frame.iloc[:, first + 3 :].rename(columns={name: f"{name} used" for name in figures})
        frame = pd.concat([frame.iloc[:, :first], pd.DataFrame(figures), usage], axis=1)
        frame = frame.iloc[np.argsort(-figures["share"], kind="stable")]
        return (
            with_availability(self.system, frame)
            .assign(**{} if outages is None else {"outage_share": outages})
            .reset_index(drop=True)
        )

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise evaluate --json` prints. JSON has no infinity: what cannot fail has no mean life there."""
        keys, ranking = ("units", "parts", "reliability", "unreliability", "usage", "measure"), self.to_frame()
        found: dict[str, Any] = {"warnings": list(self.warnings)} if self.design is None else self.design.to_dict()
        found = {key: x for key, x in found.items() if key not in ("proven_optimal", "method", "bound", "gap")}
        found |= {key: getattr(self, key) for key in (*keys, "importance", "fussell_vesely", "risk_achievement")}
        found |= subtotals_of(self._built)
        found["mean_life"] = None if self.mean_life == math.inf else self.mean_life
        return found | {"shares": dict(zip(ranking["stage"].tolist(), ranking["share"].tolist(), strict=True))}

    def __str__(self) -> str:
        figures, mission = [], self.system.mission_time
        if self.pfd is not None:
            figures.append(integrity_words(self._built))
        elif self.unreliability is not None:
            over = f" over {format_amount(mission)} hours" if mission and not self.system.judged_by.is_long_run else ""
            over += outages_aside(self._built)
            figures.append(f"{self.measure} {format_reliability(self.unreliability)}{over}")
        if self.mean_life is not None:
            figures.append(f"mean life {format_hours(self.mean_life)}" if self.mean_life < math.inf else "cannot fail")
        usage = ", ".join(format_use(name, amount) for name, amount in self.usage.items())
        return f"As built: {', '.join(figures)}, for {usage}"

    def __repr__(self) -> str:
        return f"<Evaluation: {self}>"

    def _repr_html_(self) -> str:
        frame = self.to_frame()
        for name in {"reliability", "reliability_if_perfect"} & set(frame):
            frame[name] = frame[f"un{name}"].map(format_reliability)
        frame = as_shown(self.system, frame.drop(columns="unreliability_if_perfect", errors="ignore"))
        formats = {f"un{self.measure}": format_unreliability, "failure_rate": "{:.4g}".format, "share": "{:.1%}".format}
        formats["outage_share"] = formats["share"]
        return displayed(str(self), self.warnings, frame.to_html(index=False, max_rows=40, formatters=formats))


def evaluate(system: System) -> Evaluation:
    """The system as built: the fewest units that each stage allows, which are its quantity, `k` or `min_units`.

    A stage with alternatives is built from the first that is listed, with a warning.

    Parameters
    ----------
    system
        From `read_system`.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.evaluate(system)
    <Evaluation: As built: reliability 0.720000, for cost 7>
    """
    if not isinstance(system, System):
        raise InputError(f"Expected a system from read_system(), not a {type(system).__name__}.")
    design, mean_life = as_built(system), None
    try:
        mean_life = design.mean_life()
    except LimitError as error:
        design = warned(design, f"The mean life is left out. {error}")
    except InputError:  # not every table has lives
        pass
    if mean_life is None and system.needs_mission_time:
        system.require_mission_time()
    return Evaluation(design, mean_life)
