"""The table as it stands: how reliable it is, and which stages hold it back."""

import math
from dataclasses import dataclass
from html import escape

import sparewise as sw
from sparewise.inner.tables import COUNTED
from sparewise.inner.words import format_amount, format_reliability, plural
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.wording import amount_of, life_of, usage_of

_MOST_ROWS = 100
_HOPELESS = 1e-6  # a reliability whose digits are no longer in its unreliability


@dataclass(frozen=True, eq=False)
class AsBuilt:
    """Worked out once for each table. With no `design`, the `sentence` says why."""

    system: sw.System
    design: sw.Design | None
    sentence: str  #: markup
    ranking: str  #: markup
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, system: sw.System) -> "AsBuilt":
        try:
            found = sw.evaluate(system)
        except sw.SparewiseError as error:
            return cls(system, None, f"No figure as built. {escape(str(error))}", "", system.warnings)
        warnings = found.warnings if _has_no_resource(system) else system.warnings
        return cls(system, found.design, _sentence(found), _ranking(found), warnings)

    @property
    def leads(self) -> bool:
        """Whether this is the first answer, as it is for a list with nothing to budget but its units."""
        return self.design is not None and _has_no_resource(self.system)


def _has_no_resource(system: sw.System) -> bool:
    return system.resources == (COUNTED,)


def _chance(reliability: float, unreliability: float) -> str:
    return f"{reliability:.3g}" if reliability < _HOPELESS else format_reliability(unreliability)


def _sentence(found: sw.Evaluation) -> str:
    system = found.system
    figures = f"{system.measure} <b>{_chance(found.reliability or 0, found.unreliability or 0)}</b>"
    if system.mission_time is not None:
        figures += f" over {format_amount(system.mission_time)} hours"
    if found.mean_life is not None and math.isfinite(found.mean_life):
        figures += f", mean life {life_of(found.mean_life)}"
    if _has_no_resource(system):
        return f"As built: {figures}."
    chose = any(sum(system.parts[row].units is None for row in stage.rows) > 1 for stage in system.stages)
    return f"As built{' from each first alternative' * chose}: {figures}, for {usage_of(found.usage)}."


def _ranking(found: sw.Evaluation) -> str:
    frame, measure = found.to_frame(), found.system.measure
    frame = frame.loc[:, ~frame.columns.duplicated()]  # a resource may have any name
    if not (largest := frame["share"].max()) > 0:
        return ""
    installed = amount_of(COUNTED, sum(found.units.values()))
    rows = "".join(
        f'<tr><td title="{escape(row["stage"])}">{escape(stage_label(row["stage"]))}</td><td>{row["units"]:,}</td>'
        f"<td>{_chance(row['reliability'], row['unreliability'])}</td>"
        f'<td class="wide"><span class="bar" style="width: {0.7 * row["share"] / largest:.1%}"></span>'
        f"{row['share']:.1%}</td><td>{row['importance']:#.4g}</td></tr>"
        for row in frame.head(_MOST_ROWS).to_dict("records")
    )
    if len(rest := frame["share"][_MOST_ROWS:]):
        rows += f'<tr><td class="muted" colspan="5">The other {len(rest):,}: {rest.sum():.1%} of the loss.</td></tr>'
    return (
        '<div class="ranked" role="group" aria-label="Stages as built" tabindex="0"><table class="figures">'
        f"<tr><th>{plural(len(frame), 'stage')} and {installed} as built, weakest first</th><th>units</th>"
        f'<th>{measure}</th><th class="wide">share of the loss</th>'
        '<th title="Birnbaum: what the system gains for each gain in the stage">importance</th>'
        f"</tr>{rows}</table></div>"
    )
