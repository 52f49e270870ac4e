"""The current problem in a sentence, and the table that compares the methods on it."""

from collections.abc import Mapping
from html import escape

import sparewise as sw
from sparewise.inner.designs import TIE
from sparewise.inner.words import format_reliability, listed
from sparewise_dashboard.answers.methods import Problem, Trial
from sparewise_dashboard.plots.theme import messages
from sparewise_dashboard.plots.wording import amounts, least_of, noun, usage_of
from sparewise_dashboard.state.methods import TITLES


def statement(problem: Problem | None) -> str:
    if problem is None:
        return messages(["The parts table has a mistake. Mend it on the Design tab, or choose an example."])
    count = len(problem.system.stages)
    design = f"design of {count:,} stage{'s' * (count != 1)}"
    within = usage_of(problem.budget)
    if problem.target is None:
        best = "most available" if problem.system.measure == "availability" else "most reliable"
        text = f"Find the {best} {design} within {within or 'no budget'}"
    else:
        text = f"Find the {design} that reaches <b>{escape(str(problem.target))}</b>"
        text += f" for {least_of(problem.resource)}{f', within {within}' if within else ''}"
    return f'<p class="problem">{text}.</p>'


def comparison(problem: Problem | None, trials: Mapping[str, Trial], chosen: str) -> str:
    if problem is None:
        return ""
    reference = trials.get("auto")
    if reference and reference.design is None:
        return messages([reference.refusal])
    best = reference.design if reference else None
    others = [trial.design.unreliability for trial in trials.values() if trial.design]
    rows = "".join(
        f'<tr data-method="{name}" class="{"current" * (name == chosen)}">'
        f"{_row(title, trials.get(name), best, others)}</tr>"
        for name, title in ({"auto": "Sparewise (auto)"} | TITLES).items()
    )
    columns = [("Method", "units"), (problem.system.measure.capitalize(), "use"), ("Gap", "proof"), ("Time", "work")]
    head = "".join(f"<th>{upper}<small>{lower}</small></th>" for upper, lower in columns)
    extra = f"un{problem.system.measure}" if problem.target is None else noun(problem.resource)
    rival = "auto's best design, which is not proven" if best and not best.proven_optimal else "the optimum"
    note = f"The gap is the extra {extra} over {rival}. Change the question on the Design tab."
    return f'<table class="figures comparison"><tr>{head}</tr>{rows}</table>{messages([note], "note")}'


def _row(title: str, trial: Trial | None, best: sw.Design | None, others: list[float]) -> str:
    if trial is None or trial.design is None or best is None:
        reason = escape(trial.refusal) if trial else "Solving…"
        return f'<td><b>{title}</b><small>&nbsp;</small></td><td colspan="3" class="reason muted">{reason}</td>'
    design = trial.design
    excess = trial.request.problem.excess(design, best)
    gap = "none" if abs(excess) <= 2 * TIE else f'<b class="behind">{100 * excess:+.3g}%</b>'
    cells = [
        (f"<b>{title}</b>", listed([str(units) for units in design.units.values()], 6)),
        (format_reliability(design.unreliability, *others), amounts(design.usage)),
        (gap, "✓ proven" if design.proven_optimal else "not proven"),
        (f"{max(trial.seconds * 1000, 1):,.0f} ms", design.work or "—"),
    ]
    return "".join(f"<td>{upper}<small>{escape(lower)}</small></td>" for upper, lower in cells)
