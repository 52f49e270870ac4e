"""The methods in words: the problem, the table that compares them on it, and each one's source and idea."""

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


_ABOUT = {
    "kettelle": (
        "Kettelle, 1962",
        "A design is dominated if another is no dearer and no less reliable. Merge two groups of stages, keep only "
        "the undominated combinations, and repeat until one group is left. A matrix's headings give each group's "
        "(units), use and unreliability. An unshaded cell is out of range: too dear, or too unreliable.",
    ),
    "table": (
        "Bricker, 1997; Bien, equation 17",
        "f<sub>n</sub>(s) = max over x of r<sub>n</sub>(x) · f<sub>n−1</sub>(s − c<sub>n</sub>x) is the most "
        "reliability that s buys in the first n stages, where x units of stage n use c<sub>n</sub>x and have "
        "reliability r<sub>n</sub>(x). Each row is an s, and each cell is that product.",
    ),
    "lagrange": (
        "Everett, in Bien's equation 21",
        "At a price λ, each stage on its own maximises log r(n) − λ · (what its n units use). That is where a "
        "line of slope λ touches the hull, so λ is the log reliability that one more unit of budget is worth.",
    ),
    "sensitivity": (
        "Bien, equation 28",
        "Add the unit that gains most for what it uses, until the next one does not fit. A row has each stage's "
        "units n and its B, the gain in log r from one more unit divided by that unit's use. Bien ranks by the "
        "relative gain in r; the logarithm keeps every row on the hull.",
    ),
    "branch-and-bound": (
        "Ghare and Taylor, in Bien's equations 30 to 33",
        "Each added unit is an item in a knapsack. Allowing a fraction of a unit gives a bound; the search splits "
        "on that unit, and prunes a branch whose bound cannot beat the best design so far. n[s] is the units of "
        "stage s.",
    ),
    "concave": (
        "Mizukami, in Bien's equations 48 to 54",
        "Each stage's log reliability is concave in its units, so a broken line of h pieces can stand for it in an "
        "integer linear programme. With a piece for every unit, the answer is exact.",
    ),
}
_WORK = {  # the other methods take a step for each unit or node, which the player counts
    "kettelle": "over all the merges",
    "table": "one for each s and x of each stage",
    "lagrange": "each a choice of prices that it tried",
    "concave": "over all the stages",
}


def about(method: str, work: str) -> str:
    source, idea = _ABOUT[method]
    effort = f" Its work here: {escape(work)}, {_WORK[method]}." if work and method in _WORK else ""
    return f'<p class="about"><b>{source}.</b> {idea}{effort}</p>'
