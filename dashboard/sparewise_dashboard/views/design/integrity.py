"""A safety function's answer in its engineer's words: PFDavg, SIL, trips, votes and test intervals."""

from collections.abc import Iterable
from html import escape

import sparewise as sw
from sparewise.model.columns import TRIPS
from sparewise.model.design import changed_stages, level_words
from sparewise.model.safety import goal_of
from sparewise.support.display import format_interval, format_period
from sparewise.support.formatting import format_pfd, plural
from sparewise_dashboard.answers.design import Question
from sparewise_dashboard.answers.safety import reduction_of
from sparewise_dashboard.views.diagram import SINGLE_POINT, stage_label
from sparewise_dashboard.views.wording import usage_of

SCOPE = "The figures cover random hardware failures in low-demand mode, and are no certificate."


def sentence(question: Question, design: sw.Design) -> str:
    """The headline of a design that answers the question."""
    if question.target is None:
        return f"The safest design within budget has {figures(design)}"
    goal = goal_of(question.target)
    return f"The cheapest design for {goal} has {figures(design, goal.pfd)}"


def figures(design: sw.Design, *apart_from: float) -> str:
    """The two levels always stand together, since a function has only the lower."""
    life, trips = design.system.mission_time, design.spurious_trips_per_year
    usage = {name: amount for name, amount in design.usage.items() if name != TRIPS}
    spent = f", for {usage_of(usage)}{f' over {format_period(life)}' if life else ''}" if usage else ""
    tripping = "" if trips is None else f", and {trips:.3g} spurious trips a year"
    return (
        f'PFDavg <b class="pfd">{format_pfd(design.loss, *apart_from)}</b>{spent}. <span class="levels">'
        f"<b>{level_words(design.sil)}</b> by PFD and <b>{level_words(design.sil_by_architecture)}</b> by fault "
        f"tolerance; risk reduction {reduction_of(design)}{tripping}.</span>"
    )


def levels_bought(better: sw.Design, design: sw.Design) -> str:
    """What the next step up has."""
    return (
        f"PFDavg <b>{format_pfd(better.loss, design.loss)}</b>, {level_words(better.sil)} by PFD and "
        f"{level_words(better.sil_by_architecture)} by fault tolerance"
    )


def ranking(design: sw.Design) -> str:
    """The subsystems as built, from the largest PFD."""
    stages = sorted(design.stages, key=lambda stage: -stage.share)
    rows = []
    for stage in stages:
        vote = stage.vote
        voting, every = (vote.voting, format_interval(vote.interval)) if vote and vote.interval else ("as given", "")
        rows.append(
            f"<tr><td>{escape(stage_label(stage.name))}</td>"
            f"<td>{SINGLE_POINT * (stage.name in design.single_points)} {voting}</td><td>{every}</td>"
            f'<td>{format_pfd(stage.unreliability)}</td><td class="wide">'
            f'<span class="bar" style="width: {0.7 * stage.share / stages[0].share:.1%}"></span>'
            f"{stage.share:.1%}</td></tr>"
        )
    return (
        '<div class="ranked" role="group" aria-label="Subsystems as built" tabindex="0"><table class="figures votes">'
        f"<tr><th>{plural(len(stages), 'subsystem')} as built, weakest first</th><th>vote</th><th>tested every</th>"
        f'<th>PFDavg</th><th class="wide">share of the PFD</th></tr>{"".join(rows)}</table></div>'
    )


def change_table(built: sw.Design, chosen: sw.Design) -> str:
    """Under a heading, and empty if nothing changes."""

    def row(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f'<{tag} class="words">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    rows = "".join(
        row(
            "td",
            [
                *(stage_label(now.name), now.description, then.description),
                f"{format_pfd(now.unreliability)} → {format_pfd(then.unreliability)}",
            ],
        )
        for now, then in changed_stages(built, chosen)
    )
    head = row("th", ["subsystem", "as built", "chosen", "PFDavg"])
    return rows and (
        '<h2>What to change</h2><div class="to-change" role="group" aria-label="What to change" tabindex="0">'
        f'<table class="figures" id="changes"><thead>{head}</thead><tbody>{rows}</tbody></table></div>'
    )
