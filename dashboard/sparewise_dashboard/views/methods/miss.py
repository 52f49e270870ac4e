"""The optimum beside the best that the hull methods find, on the staircase."""

from functools import partial
from html import escape

import numpy as np

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.support.arrays import Floats
from sparewise.support.display import format_use
from sparewise.support.formatting import format_reliability
from sparewise.support.limits import TIE
from sparewise_dashboard.answers.methods import Posed
from sparewise_dashboard.answers.miss import HULL_METHODS
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.methods.comparison import percent
from sparewise_dashboard.views.methods.curves import in_two_widths, reliability_axes, thinned
from sparewise_dashboard.views.scales import chance_in
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import noun

_WORST = 1 - 1e-15


def overview(posed: Posed) -> str:
    problem, best, around = posed.problem, posed.trials["auto"].design, posed.around
    if best is None or around is None:
        return messages([posed.trials["auto"].refusal])
    found = {name: design for name in HULL_METHODS if (design := posed.trials[name].design)}
    short = {name: design for name, design in found.items() if problem.excess(design, best) > 2 * TIE}
    rival = min(short.values(), key=lambda design: problem.excess(design, best), default=None)
    names = " and ".join(TITLES[name] for name in (short or found) if not rival or short[name].loss == rival.loss)
    meanings = {"stairs": "the best within each budget"} if len(around.steps) else {}
    meanings |= {"vertex": "hull points"} if len(around.hull) else {}
    meanings |= {"missed": "steps under the hull"} if len(around.steps) else {}
    meanings |= {"budget": "budget" if problem.target is None else "target"}
    note = (
        "A hull method puts a price on each resource and buys whatever is worth its price, so it can land only on "
        "a hull point. The exact methods also reach the steps between. Reliability is on a log scale."
    )
    if not len(around.steps):
        note += " The steps are not drawn: they are too many to work out, or lie beyond the slider's range."
    elif not around.joined:
        note += " The other budgets are held fixed, so the hull is not a line in this plane."
    return (
        f'<p class="narration verdict">{_verdict(posed, best, rival, names)}</p>{key(meanings)}'
        f'{in_two_widths(partial(_plot, posed, best, rival, names), 455)}<p class="about">{note}</p>'
    )


def _verdict(posed: Posed, best: sw.Design, rival: sw.Design | None, names: str) -> str:
    problem = posed.problem
    optimum = "optimum" if best.proven_optimal else "best design found"
    if not names:
        return "Neither hull method finds a design here. The table of methods says why."
    one = " and " not in names
    if rival is None:
        hint = " Move the budget to a step between two hull points." * (posed.setting.source != "miss")
        return f"Here {names} <b>match{'es' * one} the {optimum}</b>.{hint}"
    resource, extra = problem.resource, percent(problem.excess(rival, best))
    used, needed = (escape(format_use(resource, design.usage[resource])) for design in (rival, best))
    text = f"{names} <b>miss{'es' * one} the {optimum}</b>"
    if problem.target is not None:
        return f"{text}: {used} where {needed} is enough, which is <b>{extra}</b> more."
    return f"{text}, and stop{'s' * one} at {used} with <b>{extra}</b> more un{problem.system.measure}."


def _plot(posed: Posed, best: sw.Design, rival: sw.Design | None, names: str, width: int, height: int) -> str:
    problem, around, resource = posed.problem, posed.around, posed.problem.resource
    assert around is not None
    steps, hull = _logged(around.steps), _logged(around.hull)
    marks = np.array([[design.usage[resource], -min(design.loss, 700)] for design in (best, rival or best)])
    x, y = np.vstack([steps, hull, marks]).T
    limit = float(problem.budget[resource]) if problem.target is None else None
    if limit is not None and limit <= x.max() + np.ptp(x):
        x = np.append(x, limit)
    axes, y_ticks = reliability_axes(x.astype(int) if resource == COUNTED else x, y, width, height)
    if limit is not None:
        axes.line([limit, limit], axes.y_span, "budget")
    else:
        axes.line(axes.x_span, [np.log(chance_in(problem.target) or 1)] * 2, "budget")
    axes.line(np.repeat(steps[:, 0], 2)[1:], np.repeat(steps[:, 1], 2)[:-1], "stairs")
    if around.joined:
        axes.line(hull[:, 0], hull[:, 1], "hull")
    under = steps[~np.isin(steps[:, 0], hull[:, 0])]
    axes.dots(thinned(under[:, 0]), thinned(under[:, 1]), "missed", 4.5 if len(under) < 60 else 2)
    axes.dots(hull[:, 0], hull[:, 1], "vertex", 6)
    (x_best, y_best), (x_rival, y_rival) = marks
    apart = (rival or best).unreliability, best.unreliability
    if rival:
        axes.line([x_rival, x_best, x_best], [y_rival, y_rival, y_best], "shortfall")
        axes.dots([x_rival], [y_rival], "stopped", 10)
        who = names if width > 500 else "Hull"
        axes.label(
            x_rival, y_rival, f"{who}: {format_reliability(rival.unreliability, *apart)}", above=y_rival > y_best
        )
    axes.dots([x_best], [y_best], "chosen", 9)
    title = "Optimum" if best.proven_optimal else "Best found"
    axes.label(x_best, y_best, f"{title}: {format_reliability(best.unreliability, *apart)}", above=y_best >= y_rival)
    return axes.svg(noun(resource), problem.system.measure, y_ticks)


def _logged(points: Floats) -> Floats:
    """With log reliability for unreliability, so that the hull's edges are straight."""
    return np.column_stack([points[:, 0], np.log1p(-np.minimum(points[:, 1], _WORST))])
