"""The answer in words."""

from html import escape

import sparewise as sw
from sparewise.inner.designs import StageDesign
from sparewise.inner.tables import COUNTED
from sparewise.inner.words import format_amount, format_reliability
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.plots import summary as words
from sparewise_dashboard.plots.design.built import as_built
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.scales import chance_in
from sparewise_dashboard.plots.upload_wording import without_flags
from sparewise_dashboard.plots.wording import change_of, usage_of

_MOST_CHANGES = 4


def summary(answer: Answer | None, stale: bool, built: AsBuilt | None = None, outdated: bool = False) -> str:
    """`stale` fades the answer to the question, and `outdated` also what is said of the table as built."""
    if built and built.leads:
        lines = [words.line(as_built(built), outdated, "sentence"), _warnings(built)]
        if answer and answer.question.system is built.system:
            lines.append(_best(answer, stale, second=True))
    else:
        lines = [_best(answer, stale) if answer else words.no_answer(stale)]
        if built:
            lines += [words.line(as_built(built), outdated, "built"), _warnings(built)]
    return words.summary(*lines)


def _best(answer: Answer, stale: bool, second: bool = False) -> str:
    design = answer.design
    verdict = ("✓ Proven optimal", "good") if design.proven_optimal else (f"Best found, gap {design.gap:.2g}", "warn")
    headline = words.headline(_sentence(answer), words.badge(*verdict), stale, second=second)
    return headline + words.line(_next_step(answer), stale)


def _warnings(built: AsBuilt) -> str:
    shown = "".join(f"<p><b>Warning.</b> {escape(without_flags(text))}</p>" for text in built.warnings)
    return shown and f'<div class="warnings" role="group" aria-label="Warnings" tabindex="0">{shown}</div>'


def _sentence(answer: Answer) -> str:
    question, design = answer.question, answer.design
    neighbours = [answer.next_step.unreliability] if answer.next_step else []
    if question.target is not None:
        neighbours.append(1 - chance_in(question.target))
    reached = f"{question.system.measure} <b>{format_reliability(design.unreliability, *neighbours)}</b>"
    if (hours := question.system.mission_time) is not None:
        reached += f" over {format_amount(hours)} hours"
    usage = usage_of(design.usage)
    if list(design.usage) == [COUNTED]:
        if question.target is None:
            return f"With {usage}, the best design has {reached}."
        return f"The smallest design for {escape(str(question.target))} has {usage} and {reached}."
    if question.target is None:
        return f"The best design within budget has {reached}, for {usage}."
    return f"The cheapest design for {escape(str(question.target))} has {reached}, for {usage}."


def _change(now: StageDesign, then: StageDesign) -> str:
    if len(now.parts) == 1 and (now.parts.keys(), now.standby) == (then.parts.keys(), then.standby):
        return f"{now.units} → {then.units}"
    return f"{now.description} → {then.description}"


def _next_step(answer: Answer) -> str:
    design, better, resource = answer.design, answer.next_step, answer.question.resource
    if better is None:
        why = "more units add nothing" if resource == COUNTED else f"more {escape(resource)} alone buys nothing"
        return f'<span class="muted">There is no next step up: {why}.</span>'
    extra = sw.whatif.compare(design, better).usage[resource]
    buys = "buys" if resource != COUNTED else "gives" if extra == 1 else "give"
    changes = [
        escape(f"{stage_label(now.name)}: {_change(now, then)}")
        for now, then in zip(design.stages, better.stages, strict=True)
        if (now.parts, now.standby) != (then.parts, then.standby)
    ]
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [f"{len(changes) - _MOST_CHANGES + 1} more stages"]
    return (
        f"Next step up: {change_of(resource, extra)} {buys} "
        f"<b>{format_reliability(better.unreliability, design.unreliability)}</b>"
        f'<span class="muted">{f" ({joined})" if (joined := ", ".join(changes)) else ""}.</span>'
    )
