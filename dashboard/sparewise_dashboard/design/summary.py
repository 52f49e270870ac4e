"""The answer in words."""

from collections.abc import Mapping
from html import escape

import sparewise as sw
from sparewise.model.design import StageDesign
from sparewise.support.formatting import format_amount, format_reliability
from sparewise_dashboard.design.diagram import stage_label
from sparewise_dashboard.design.questions import Answer

_MOST_CHANGES = 4


def summary(answer: Answer | None, stale: bool) -> str:
    if answer is None:
        return f'<p class="answer sentence muted">{"No answer yet." if stale else "Solving…"}</p>'
    fade = " stale" if stale else ""
    return (
        f'<div class="answer" aria-live="polite"><div class="headline">'
        f'<p class="sentence{fade}">{_sentence(answer)}</p>{_badge(answer.design, stale)}</div>'
        f'<p class="next{fade}">{_next_step(answer)}</p></div>'
    )


def amounts(usage: Mapping[str, float]) -> str:
    """Plain text, such as 'cost 44.6, weight 17'."""
    return ", ".join(f"{name} {format_amount(amount)}" for name, amount in usage.items())


def _sentence(answer: Answer) -> str:
    question, design = answer.question, answer.design
    neighbours = [answer.next_step.unreliability] if answer.next_step else []
    if question.target is not None:
        neighbours.append(1 - float(question.target))
    reached = f"{question.system.measure} <b>{format_reliability(design.unreliability, *neighbours)}</b>"
    if (hours := question.system.mission_time) is not None:
        reached += f" over {format_amount(hours)} hours"
    usage = " and ".join(f"{escape(name)} <b>{format_amount(x)}</b>" for name, x in design.usage.items())
    if question.target is None:
        return f"The best design within budget has {reached}, for {usage}."
    return f"The cheapest design for {escape(str(question.target))} has {reached}, for {usage}."


def _badge(design: sw.Design, stale: bool) -> str:
    if stale:
        return '<span class="badge warn">Out of date</span>'
    if design.proven_optimal:
        return '<span class="badge good">✓ Proven optimal</span>'
    return f'<span class="badge warn">Best found, gap {design.gap:.2g}</span>'


def _change(now: StageDesign, then: StageDesign) -> str:
    if len(now.parts) == 1 and (now.parts.keys(), now.standby) == (then.parts.keys(), then.standby):
        return f"{now.units} → {then.units}"
    return f"{now.description} → {then.description}"


def _next_step(answer: Answer) -> str:
    design, better, resource = answer.design, answer.next_step, answer.question.resource
    if better is None:
        return f'<span class="muted">There is no next step up: more {escape(resource)} alone buys nothing.</span>'
    extra = format_amount(sw.whatif.compare(design, better).usage[resource])
    changes = [
        escape(f"{stage_label(now.name)}: {_change(now, then)}")
        for now, then in zip(design.stages, better.stages, strict=True)
        if (now.parts, now.standby) != (then.parts, then.standby)
    ]
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [f"{len(changes) - _MOST_CHANGES + 1} more stages"]
    return (
        f"Next step up: <b>{extra}</b> more {escape(resource)} buys "
        f"<b>{format_reliability(better.unreliability, design.unreliability)}</b>"
        f'<span class="muted">{f" ({joined})" if (joined := ", ".join(changes)) else ""}.</span>'
    )
