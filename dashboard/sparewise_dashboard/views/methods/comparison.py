"""The current problem in a sentence, and the table that compares the methods on it."""

import math
from collections.abc import Mapping
from html import escape

import sparewise as sw
from sparewise.support.formatting import format_reliability
from sparewise.support.limits import TIE
from sparewise_dashboard.answers.methods import Problem, Trial
from sparewise_dashboard.answers.miss import HULL_METHODS
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import amounts, least_of, noun, usage_of

_MOST_LISTED = 8


def statement(problem: Problem | None) -> str:
    if problem is None:
        return ""
    count = len(problem.system.stages)
    design = f"design of {count:,} stage{'s' * (count != 1)}"
    within = usage_of(problem.budget)
    if problem.target is None:
        best = problem.system.judged_by.best
        text = f"Find the {best} {design} within {within or 'no budget'}"
    else:
        text = f"Find the {design} that reaches <b>{escape(str(problem.target))}</b>"
        text += f" for {least_of(problem.resource)}{f', within {within}' if within else ''}"
    return f'<p class="problem">{text}.</p>'


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.3g}'):,g}%" if math.isfinite(share) else "infinitely"


def comparison(problem: Problem | None, trials: Mapping[str, Trial], chosen: str, cancelled: bool = False) -> str:
    if problem is None or (best := trials["auto"].design) is None:
        return ""
    others = [trial.design.unreliability for trial in trials.values() if trial.design]
    waiting = "Cancelled." if cancelled else "Solving…"
    rows = "".join(
        f'<tr data-method="{name}" class="{"current" * (name == chosen)}"><td><b>{title}</b>'
        f"<small>{'hull points only' if name in HULL_METHODS else 'exact'}</small></td>"
        f"{_cells(trials.get(name), best, others, waiting)}</tr>"
        for name, title in ({"auto": "Sparewise"} | TITLES).items()
    )
    columns = ["Method", "Units by stage" if len(best.units) <= _MOST_LISTED else "Design"]
    head = "".join(f"<th>{name}</th>" for name in (*columns, problem.system.measure.capitalize(), "Gap"))
    extra = f"un{problem.system.measure}" if problem.target is None else noun(problem.resource)
    rival = "the optimum" if best.proven_optimal else "Sparewise's best design, which is not proven"
    note = f"Gap: the extra {extra} over {rival}. Proven: the method itself shows that no design is better."
    return f'<table class="figures comparison"><tr>{head}</tr>{rows}</table>{messages([note], "note")}'


def _cells(trial: Trial | None, best: sw.Design, others: list[float], waiting: str) -> str:
    if trial is None or trial.design is None:
        return f'<td colspan="3" class="reason muted">{escape(trial.refusal) if trial else waiting}</td>'
    design = trial.design
    excess = trial.request.problem.excess(design, best)
    size = percent(excess) if math.isfinite(excess) else "∞"
    gap = "none" if abs(excess) <= 2 * TIE else f'<b class="behind">{"+" * (excess > 0)}{size}</b>'
    unproven = "not proven" if trial.request.method in HULL_METHODS else "stopped early"
    cells = [
        (_units(design, best), amounts(design.usage)),
        (format_reliability(design.unreliability, *others), ""),
        (gap, "✓ proven" if design.proven_optimal else unproven),
    ]
    return "".join(f"<td>{upper}<small>{escape(lower)}</small></td>" for upper, lower in cells)


def _units(design: sw.Design, best: sw.Design) -> str:
    """Each stage's units, marked where they are not the optimum's; for a long system, how many stages differ."""
    differs = {name: design.parts[name] != parts for name, parts in best.parts.items()}
    if len(differs) > _MOST_LISTED:
        count = sum(differs.values())
        return f"{count:,} stage{'s differ' if count > 1 else ' differs'}" if count else "the best"
    return ", ".join(f'<b class="behind">{n}</b>' if differs[name] else str(n) for name, n in design.units.items())
