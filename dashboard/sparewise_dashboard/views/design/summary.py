"""The answer in words."""

from collections.abc import Mapping
from html import escape

import sparewise as sw
from sparewise.allocation.economy import stake_of, total_costs
from sparewise.model.columns import COUNTED
from sparewise.model.design import StageDesign, changed_stages, downtime_aside
from sparewise.support.display import format_outages, format_period, format_total
from sparewise.support.formatting import format_amount, format_reliability, plural
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.design import WORTH_HAVING, Answer, Question
from sparewise_dashboard.answers.price import name_of, price_of, short_name
from sparewise_dashboard.answers.rivals import Rivals
from sparewise_dashboard.answers.total import expected_cost
from sparewise_dashboard.views import summary as words
from sparewise_dashboard.views.design import integrity
from sparewise_dashboard.views.design.built import as_built, single_points, what_is_lacking
from sparewise_dashboard.views.design.whatif import advice_line
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.safety_words import has_choices
from sparewise_dashboard.views.scales import chance_in
from sparewise_dashboard.views.wording import change_of, usage_of, without_flags

_MOST_CHANGES = 4  # in the sentence
_MOST_LISTED = 40
_SHORT_NAME = 16


def summary(
    answer: Answer | None,
    stale: bool,
    built: AsBuilt | None = None,
    outdated: bool = False,
    is_own: bool = False,
    rivals: Rivals | None = None,
) -> str:
    """`stale` fades the answer to the question, and `outdated` also what is said of the table as built."""
    if built is None:
        return words.summary(_best(answer, stale, None, rivals) if answer else words.no_answer(stale))
    current = answer if answer and answer.question.system is built.system else None
    if not built.leads(is_own):
        best = _best(answer, stale, built if current else None, rivals) if answer else words.no_answer(stale)
        return words.summary(best, words.line(as_built(built), outdated, "built"), _warnings(built, current, False))
    lines = [words.line(as_built(built), outdated, "built leading"), words.line(single_points(built), outdated, "weak")]
    lines.append(_warnings(built, current, True))
    if built.lacking:
        lines.append(words.line(what_is_lacking(built), outdated, "lacking"))
    elif current:
        lines.append(f'<div class="chosen-too">{_best(current, stale, built, rivals)}</div>')
    return words.summary(*lines)


def _gap(design: sw.Design) -> str:
    return "no useful bound" if design.gap is None or design.gap >= 0.99 else f"gap {design.gap:.2g}"


def _best(answer: Answer, stale: bool, built: AsBuilt | None, rivals: Rivals | None) -> str:
    design = answer.design
    verdict = ("✓ Proven optimal", "good") if design.proven_optimal else (f"Best found, {_gap(design)}", "warn")
    headline = words.headline(_headline(answer), words.badge(*verdict), stale)
    if built and built.design:
        headline += words.line(advice_line(built.design, design), stale, "advice")
    headline += _remarks(design, stale, rivals)
    changes, listed = _changes(answer), _needs_list(design.system)
    step = words.line(_next_step(answer, changes, listed), stale)
    return headline + step + words.faded(_listed_changes(changes) if listed else "", stale)


def _remarks(design: sw.Design, stale: bool, rivals: Rivals | None) -> str:
    """How often it stops, and what its rivals do. Those of the last answer keep their place until its own come."""
    said, system = [], design.system
    if outages := design.outages_per_year:
        said.append(f"Expect {format_outages(outages, design.mean_downtime or 0)}.")
    if rivals and rivals.design.system.reading is system.reading and rivals.remarks:
        said.append(
            f'<span class="{"stale" * (rivals.design is not design)}">{escape(" ".join(rivals.remarks))}</span>'
        )
    elif system.floors:
        said.append("No installed unit is removed.")
    return words.line(" ".join(said), stale, "next remarks") if said else ""


def _warnings(built: AsBuilt, answer: Answer | None, leads: bool) -> str:
    """Those of each design on show. A question may use what the table alone leaves unused."""
    own = built.warnings if leads or built.system.judged_by.adds else built.system.warnings
    chosen = answer.design.warnings if answer else built.system.warnings
    settled = {*built.system.warnings} - {*chosen}
    said = (text for text in dict.fromkeys((*own, *chosen)) if text not in settled)
    shown = "".join(f"<p><b>Warning.</b> {escape(without_flags(text))}</p>" for text in said)
    return shown and f'<div class="warnings" role="group" aria-label="Warnings" tabindex="0">{shown}</div>'


def _headline(answer: Answer) -> str:
    if answer.design.pfd is not None:
        return integrity.sentence(answer.asked, answer.design)
    better = [answer.next_step.unreliability] if answer.next_step else []
    return sentence(answer.asked, answer.design.unreliability, answer.design.usage, *better)


def sentence(question: Question, unreliability: float, usage: Mapping[str, float], *apart_from: float) -> str:
    """The headline of a design that answers the question."""
    if question.target is not None:
        apart_from += (1 - chance_in(question.target),)
    reached = f"{question.system.measure} <b>{format_reliability(unreliability, *apart_from)}</b>"
    if (hours := question.system.mission_time) is not None:
        reached += f" over {format_amount(hours)} hours"
    reached += downtime_aside(question.system, unreliability)
    used = usage_of(usage)
    if question.prices:
        return f"{_least_total(question, unreliability, usage)} That design has {reached}."
    if list(usage) == [COUNTED]:
        if question.target is None:
            return f"With {used}, the best design has {reached}."
        return f"The smallest design for {escape(str(question.target))} has {used} and {reached}."
    if question.target is None:
        return f"The best design within budget has {reached}, for {used}."
    if question.weights:
        used += f": {escape(name_of(question.weights))} = <b>{format_amount(price_of(usage, question.along))}</b>"
    return f"The cheapest design for {escape(str(question.target))} has {reached}, for {used}."


def _least_total(question: Question, unreliability: float, usage: Mapping[str, float]) -> str:
    system, price, spent = question.system, price_of(usage, question.along), usage_of(usage)
    if question.weights:
        spent = f"<b>{format_amount(price)}</b> of {escape(name_of(question.weights))}"
    elif len(usage) > 1:
        spent = usage_of({question.resource: usage[question.resource]})
    stake = stake_of(system, **question.prices)
    total, expected = (float(total_costs(paid, unreliability, stake)) for paid in (price, 0.0))
    risk = f"downtime in {format_period(system.period)}" if system.period else "failure"
    return (
        f"The least total cost{' within budget' * bool(question.budget)} is <b>{format_total(total)}</b>: {spent}, "
        f"and <b>{format_total(expected, total)}</b> expected for {risk}."
    )


def _change(now: StageDesign, then: StageDesign) -> tuple[str, str]:
    if not now.vote and len(now.parts) == 1 and (now.parts.keys(), now.standby) == (then.parts.keys(), then.standby):
        if now.shelf != then.shelf:
            return f"{now.units} + {now.shelf}", f"{then.units} + {then.shelf}"
        return str(now.units), str(then.units)
    return now.description, then.description


def _changes(answer: Answer) -> list[tuple[str, str, str]]:
    """The stage, from and to, of each change in the next step."""
    pairs = changed_stages(answer.design, answer.next_step) if answer.next_step else ()
    return [(stage_label(now.name), *_change(now, then)) for now, then in pairs]


def _needs_list(system: sw.System) -> bool:
    """It depends only on the table, so that the plot below keeps its place under a moving slider."""
    if system.judged_by.adds:
        return has_choices(system)
    return any(len(stage.rows) > 1 or len(stage.name) > _SHORT_NAME for stage in system.every_stage)


def _listed_changes(changes: list[tuple[str, str, str]]) -> str:
    rows = "".join(
        f'<tr><th scope="row">{escape(stage)}</th><td>{escape(old)}</td><td>→</td><td><b>{escape(new)}</b></td></tr>'
        for stage, old, new in changes[:_MOST_LISTED]
    )
    if len(changes) > _MOST_LISTED:
        rows += f'<tr><td colspan="4">and {len(changes) - _MOST_LISTED:,} more</td></tr>'
    table = f"<table>{rows}</table>"
    return f'<div class="steps" role="group" aria-label="What the next step changes" tabindex="0">{table}</div>'


def _next_step(answer: Answer, changes: list[tuple[str, str, str]], listed: bool) -> str:
    design, better, along = answer.design, answer.next_step, answer.question.along
    resource = short_name(along)
    if design.pfd is not None and not has_choices(design.system):
        return '<span class="muted">There is no choice: list votes, as in “1oo1; 1oo2”, or turn on Redesign.</span>'
    if better is None:
        why = "more units" if resource == COUNTED else f"more {escape(resource)} alone"
        return (
            f'<span class="muted">There is no next step up: {why} would not cut the risk by {WORTH_HAVING:.0%}.</span>'
        )
    extra = price_of(sw.whatif.compare(design, better).usage, along)
    buys = "buys" if resource != COUNTED else "gives" if extra == 1 else "give"
    if listed:
        how = f", by changing {plural(len(changes), 'stage' if design.pfd is None else 'subsystem')}:"
    else:
        named = [escape(f"{stage}: {old} → {new}") for stage, old, new in changes]
        if len(named) > _MOST_CHANGES:
            named[_MOST_CHANGES - 1 :] = [f"{len(named) - _MOST_CHANGES + 1} more stages"]
        how = f" ({', '.join(named)})." if named else "."
    if answer.prices:
        stake = stake_of(design.system, **answer.prices)
        saved = format_total(float(f"{expected_cost(design, stake) - expected_cost(better, stake):.3g}"))
        return f'Next step up: {change_of(resource, extra)} would save <b>{saved}</b><span class="muted">{how}</span>'
    bought = f"<b>{format_reliability(better.unreliability, design.unreliability)}</b>"
    bought = bought if design.pfd is None else integrity.levels_bought(better, design)
    return f'Next step up: {change_of(resource, extra)} {buys} {bought}<span class="muted">{how}</span>'
