"""A design's stages: each as a block, and as a share of the unreliability or a member of a cut set."""

from functools import lru_cache
from html import escape
from itertools import cycle

import sparewise as sw
from sparewise.model.design import StageDesign
from sparewise.model.whole import negations
from sparewise.support.display import format_interval
from sparewise.support.formatting import format_pfd, format_reliability, format_unreliability, listed
from sparewise_dashboard.views.diagram.trains import trains
from sparewise_dashboard.views.theme import BLUE, GREEN, ORANGE, PINK, VIOLET
from sparewise_dashboard.views.wording import shortened

_MOST_UNITS, _MOST_IN_A_BOX = 8, 6  # a taller stage is drawn with a gap, and its caption has the count
_PITCH = 13
_BOX_NAME = 20  # characters in the two lines of a box
_TONES = (BLUE, ORANGE, PINK, VIOLET, GREEN)  # of the parts in a mixed stage
_GAP = "gap"
SINGLE_POINT = '<i class="alarm" role="img" aria-label="single point of failure">!</i>'


def stage_label(name: str) -> str:
    return f"stage {name}" if name.isdigit() else name


def which(design: sw.Design) -> str:
    """For the heading of whatever describes it."""
    return "as built" if design.method == "as built" else "chosen design"


def link_height(stage: StageDesign) -> int:
    return (
        round(trains(stage).height) + 8 if stage.inside and stage.units else _PITCH * min(_drawn(stage)[1], _MOST_UNITS)
    )


def link(design: sw.Design, number: int, height: int) -> str:
    """A stage of a chain, with its own wires. The needed units are solid, and the spares pale."""
    stage = design.stages[number]
    if stage.inside and stage.units:
        shape = trains(stage)
        drawing = f'<svg class="trains" style="width: {shape.width:g}px" height="{height}" aria-hidden="true">'
        return _figure(design, number, f"{drawing}{shape.draw(0, height / 2)}</svg>", 'class="assembly" ')
    units, middle = _units(stage, _MOST_UNITS), height / 2
    levels = [middle + _PITCH * (i - (len(units) - 1) / 2) for i in range(len(units))] or [middle]
    shapes = [_line(0, middle, 20, middle), _line(80, middle, 100, middle)]
    shapes += [_line(x, levels[0], x, levels[-1]) for x in (20, 80)]
    for (kind, tone), y in zip(units, levels, strict=False):
        if kind == _GAP:
            shapes.append(f'<text x="50%" y="{y + 1}" text-anchor="middle" fill="currentColor">…</text>')
            continue
        shapes += [_line(20, y, 29, y - 4), _line(32, y, 80, y)] if kind == "cold" else [_line(20, y, 80, y)]
        shapes.append(
            f'<rect class="{kind}" style="--blue: {tone}" x="32%" y="{y - 4}" width="36%" height="8" rx="2"/>'
        )
    return _figure(design, number, f'<svg height="{height}" aria-hidden="true">{"".join(shapes)}</svg>')


def _figure(design: sw.Design, number: int, drawing: str, look: str = "") -> str:
    stage = design.stages[number]
    tones = _tones(stage)
    swatch = "<i></i>" * (len(tones) > 1)
    parts = "".join(
        f'<span class="parts" style="--blue: {tones[part]}">{swatch}{count:,} × {escape(part)}</span>'
        for part, count in stage.parts.items()
        if [*stage.parts] != [stage.name]
    )
    return (
        f"<figure {look}{_attributes(design, number)}>{drawing}"
        f"<figcaption><b>{units_of(stage)}{', standby' * stage.standby}</b>{_alarm(design, stage)}<br>"
        f"{escape(stage_label(stage.name))}{parts}{_shelf(stage)}{_importance(design, stage)}</figcaption></figure>"
    )


def _shelf(stage: StageDesign) -> str:
    if not stage.shelf:
        return ""
    boxes = "<i></i>" * min(stage.shelf, _MOST_IN_A_BOX)
    return f'<span class="shelf"><span>{boxes}</span>{stage.shelf:,} on the shelf</span>'


def box(design: sw.Design, number: int, place: str, is_shared: bool) -> str:
    """A stage of a network, with its `place` as a style."""
    stage = design.stages[number]
    units = "".join(f'<i class="{kind}" style="--blue: {tone}"></i>' for kind, tone in _units(stage, _MOST_IN_A_BOX))
    alarm, spares = _alarm(design, stage), f" + {stage.shelf:,}" if stage.shelf else ""
    kinds = "box" + " shared" * is_shared + " single" * bool(alarm) + " absent" * (not stage.units)
    return (
        f'<figure class="{kinds}" style="{place}" {_attributes(design, number)}><span class="units">{units}</span>'
        f"<figcaption>{_boxed_name(_short_names(design.system)[stage.name])}<b>{units_of(stage)}{spares}</b>"
        f"{_importance(design, stage)}{alarm}</figcaption></figure>"
    )


def _boxed_name(short: str) -> str:
    """A long name takes two lines. Wide letters cut the end of the first and the start of the second."""
    if len(short := stage_label(short)) <= _BOX_NAME // 2 + 2:
        return f'<span class="name">{escape(short)}</span>'
    breaks = [at + 1 for at, letter in enumerate(short) if letter in " …-_" and len(short) - 14 <= at <= 12]
    cut = min(breaks, key=lambda at: (short[at - 1] != "…", abs(at - len(short) / 2)), default=len(short) // 2)
    first, second = escape(short[:cut]), escape(short[cut:])
    return f'<span class="name long"><span>{first}</span><span dir="rtl"><bdi>{second}</bdi></span></span>'


@lru_cache(maxsize=4)
def _short_names(system: sw.System) -> dict[str, str]:
    return shortened(system.stage_names, _BOX_NAME)


def _attributes(design: sw.Design, number: int) -> str:
    stage = design.stages[number]
    chance = f"; {design.system.measure} {format_reliability(stage.unreliability)}" if stage.units else ""
    if stage.vote:
        said = f"{stage_label(stage.name)}: {stage.description}; PFDavg {format_pfd(stage.unreliability)}"
        return f'data-stage="{number}" title="{escape(said)}"'
    built = f"{units_of(stage)} ({stage.description})" if stage.description != str(stage.units) else units_of(stage)
    said = f"{stage_label(stage.name)}: {built if stage.units else stage.description}{chance}"
    if (structure := design.system.structure) and structure.feeders and structure.feeders[number]:
        said += f"; fed by {listed([design.stages[feeder].name for feeder in structure.feeders[number]])}"
    return f'data-stage="{number}" title="{escape(said)}"'


def _alarm(design: sw.Design, stage: StageDesign) -> str:
    return SINGLE_POINT * (stage.name in design.single_points)


def _importance(design: sw.Design, stage: StageDesign) -> str:
    if stage.vote:  # in a sum, every subsystem's is 1
        tests = stage.vote.interval and f"every {format_interval(stage.vote.interval)}"
        figures = filter(None, [tests, f"PFD {format_pfd(stage.unreliability)}"])
        return "".join(f'<span class="importance">{text}</span>' for text in figures)
    value = design.importance[stage.name]
    text = f"{value:.3f}" if value >= 0.01 else f"{value:.1e}".replace("e-0", "e-") if value else "0"
    return f'<span class="importance">imp. {"&gt;0.999" if text == "1.000" and value < 1 else text}</span>'


def _drawn(stage: StageDesign) -> tuple[int, int]:
    """The units needed and installed, in the stage or in the fullest of its positions."""
    return (1, -(-stage.units // stage.k)) if stage.backup_each else (stage.k, stage.units)


def _tones(stage: StageDesign) -> dict[str, str]:
    return dict(zip(stage.parts, cycle(_TONES)))


def _units(stage: StageDesign, most: int) -> list[tuple[str, str]]:
    """The kind and the colour of each unit that is drawn."""
    k, installed = _drawn(stage)
    drawn, tones = min(installed, most), _tones(stage)
    needed = min(k, drawn - (k < installed))  # a stage with spares always shows one
    colours = [tones[part] for part, units in stage.parts.items() for _ in range(min(units, drawn))] or [BLUE]
    kinds = ["needed" if i < needed else "cold" if stage.standby else "spare" for i in range(drawn)]
    if drawn < installed:
        kinds[-2] = _GAP
    return [(kind, colours[-1 if i == drawn - 1 else i]) for i, kind in enumerate(kinds)]


def units_of(stage: StageDesign) -> str:
    if stage.vote:
        return stage.vote.voting if stage.vote.interval else "as given"
    if not stage.units:
        return "left out"
    if not stage.backup_each or stage.k == 1:
        return f"{stage.k:,} of {stage.units:,}"
    each, fuller = divmod(stage.units, stage.k)
    return " + ".join(f"{n:,} × (1 of {units:,})" for n, units in ((fuller, each + 1), (stage.k - fuller, each)) if n)


def _line(x1: int, y1: float, x2: int, y2: float) -> str:
    return f'<line x1="{x1}%" y1="{y1}" x2="{x2}%" y2="{y2}"/>'


_MOST_BARS = 12
_MOST_CUTS = 8
_MOST_NAMED = 12  # stages of one cut set


def share_bars(design: sw.Design) -> str:
    """Of the risk, and of the outages where those are known."""
    risk = f"un{design.system.measure}" if design.pfd is None else "PFD"
    title = f"<h2>Share of the {risk}, {which(design)}</h2>"
    if design.unreliability == 0:
        return f'{title}<p class="note">This design never fails.</p>'
    bars = title + _bars(design, {stage.name: stage.share for stage in design.stages})
    if design.outages_per_year and design.outage_shares:
        bars += f'<h2 class="second">Share of the outages</h2>{_bars(design, design.outage_shares)}'
    return bars


def _bars(design: sw.Design, shares: dict[str, float]) -> str:
    """The largest first; a long tail is summed in a line below them."""
    ranked = sorted(shares, key=lambda name: -shares[name])
    shown, rest = ranked[:_MOST_BARS], ranked[_MOST_BARS:]
    rows = "".join(
        f'<span class="name whole">{escape(stage_label(name))}{SINGLE_POINT * (name in design.single_points)}</span>'
        f'<div class="bar" style="width: {shares[name] / shares[shown[0]]:.1%}"></div>'
        f'<span class="share">{shares[name]:.1%}</span>'
        for name in shown
    )
    tail = f'<p class="note">The other {len(rest):,}: {sum(map(shares.__getitem__, rest)):.1%}.</p>' if rest else ""
    return f'<div class="shares">{rows}</div>{tail}'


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
    alone = " while no other event has occurred" * bool(negations(design.system))
    extent = "There are more, none of them likelier." if len(cuts) > most else "There is no other."
    return (
        f'{title}<table class="figures cuts"><tr><th>stages down together</th><th>chance</th></tr>{rows}</table>'
        f'<p class="note">Each set brings the system down{alone}, and no part of it does. {extent}</p>'
    )


def _named(stages: tuple[str, ...]) -> str:
    names = " ".join(f"<span>{escape(stage_label(name))}</span>" for name in stages[:_MOST_NAMED])
    return names + f" and {len(stages) - _MOST_NAMED:,} more" * (len(stages) > _MOST_NAMED)
