"""Where a design is weak: each stage's share of its unreliability, and its minimal cut sets."""

from html import escape

import sparewise as sw
from sparewise.support.formatting import format_unreliability
from sparewise_dashboard.views.diagram.blocks import SINGLE_POINT, stage_label, which

_MOST_BARS = 12
_MOST_CUTS = 8
_MOST_NAMED = 12  # stages of one cut set


def share_bars(design: sw.Design) -> str:
    """The weakest stages first; a long tail is summed in a line below them."""
    title = f"<h2>Share of the un{design.system.measure}, {which(design)}</h2>"
    if design.unreliability == 0:
        return f'{title}<p class="note">This design never fails.</p>'
    ranked = sorted(design.stages, key=lambda stage: -stage.share)
    shown, rest = ranked[:_MOST_BARS], ranked[_MOST_BARS:]
    rows = "".join(
        f'<span class="name whole">{escape(stage_label(stage.name))}'
        f"{SINGLE_POINT * (stage.name in design.single_points)}</span>"
        f'<div class="bar" style="width: {stage.share / shown[0].share:.1%}"></div>'
        f'<span class="share">{stage.share:.1%}</span>'
        for stage in shown
    )
    tail = f'<p class="note">The other {len(rest):,}: {sum(stage.share for stage in rest):.1%}.</p>' if rest else ""
    return f'{title}<div class="shares">{rows}</div>{tail}'


def cut_set_table(design: sw.Design, most: int = _MOST_CUTS) -> str:
    """The likeliest minimal cut sets, under a heading. Empty in series, where each stage is one."""
    if design.system.network is None:
        return ""
    title = f"<h2>Likeliest minimal cut sets, {which(design)}</h2>"
    try:
        cuts = design.cut_sets(most + 1)
    except sw.LimitError:
        return f'{title}<p class="note">This structure has too many to rank.</p>'
    rows = "".join(
        f"<tr><td>{_named(stages)}</td><td>{format_unreliability(chance)}</td></tr>"
        for stages, chance in zip(cuts["stages"][:most], cuts["probability"], strict=False)
    )
    extent = "There are more, none of them likelier." if len(cuts) > most else "There is no other."
    return (
        f'{title}<table class="figures cuts"><tr><th>stages down together</th><th>chance</th></tr>{rows}</table>'
        f'<p class="note">Each set brings the system down, and no part of it does. {extent}</p>'
    )


def _named(stages: tuple[str, ...]) -> str:
    names = " ".join(f"<span>{escape(stage_label(name))}</span>" for name in stages[:_MOST_NAMED])
    return names + f" and {len(stages) - _MOST_NAMED:,} more" * (len(stages) > _MOST_NAMED)
