"""A design drawn as a reliability block diagram, and as each stage's share of its unreliability."""

from html import escape
from itertools import cycle

import sparewise as sw
from sparewise.inner.designs import StageDesign
from sparewise.inner.words import format_reliability
from sparewise_dashboard.plots.theme import BLUE, GREEN, ORANGE, PINK, VIOLET

_MOST_BLOCKS = 8  # a taller stage is drawn with a gap, and its caption has the count
_MOST_STAGES = 60
_MOST_BARS = 12
_PITCH = 13
_TONES = (BLUE, ORANGE, PINK, VIOLET, GREEN)  # of the parts in a mixed stage


def stage_label(name: str) -> str:
    return f"stage {name}" if name.isdigit() else name


def block_diagram(design: sw.Design, first: int = 0, most: int = _MOST_STAGES) -> str:
    """Stages in series from left to right, the units of each in parallel: the needed ones solid, the spares pale."""
    stages = design.stages[first : first + most]
    height = _PITCH * min(max(_drawn(stage)[1] for stage in stages), _MOST_BLOCKS)
    figures = "".join(_figure(stage, height) for stage in stages)
    note = "Solid units must work; pale ones are spares."
    if any(stage.standby and stage.units > stage.k for stage in stages):
        note += " Dashed ones wait in cold standby, behind a switch."
    if any(stage.backup_each and stage.k > 1 for stage in stages):
        note += " Where a stage has positions, one is drawn: each needs a unit of its own."
    if len(design.stages) > len(stages):
        note += f" These are stages {first + 1:,} to {first + len(stages):,} of {len(design.stages):,}."
    return f'<div class="diagram{" short" if len(stages) <= 6 else ""}">{figures}</div><p class="note">{note}</p>'


def _drawn(stage: StageDesign) -> tuple[int, int]:
    """The units needed and installed, in the stage or in the fullest of its positions."""
    return (1, -(-stage.units // stage.k)) if stage.backup_each else (stage.k, stage.units)


def _count(stage: StageDesign) -> str:
    if not stage.backup_each or stage.k == 1:
        return f"{stage.k:,} of {stage.units:,}"
    each, fuller = divmod(stage.units, stage.k)
    return " + ".join(f"{n:,} × (1 of {units:,})" for n, units in ((fuller, each + 1), (stage.k - fuller, each)) if n)


def _figure(stage: StageDesign, height: int) -> str:
    k, installed = _drawn(stage)
    blocks = min(installed, _MOST_BLOCKS)
    needed = min(k, blocks - (k < installed))  # a stage with spares always shows one
    middle = height / 2
    levels = [middle + _PITCH * (i - (blocks - 1) / 2) for i in range(blocks)] or [middle]
    shapes = [_line(0, middle, 20, middle), _line(80, middle, 100, middle)]
    shapes += [_line(x, levels[0], x, levels[-1]) for x in (20, 80)]
    tones = dict(zip(stage.parts, cycle(_TONES)))
    unit_tones = [tones[part] for part, units in stage.parts.items() for _ in range(min(units, blocks))] or [BLUE]
    for i, y in enumerate(levels):
        if blocks < installed and i == blocks - 2:
            shapes.append(f'<text x="50%" y="{y + 1}" text-anchor="middle" fill="currentColor">…</text>')
            continue
        kind = "needed" if i < needed else "cold" if stage.standby else "spare"
        tone = unit_tones[-1 if i == len(levels) - 1 else i]
        shapes += [_line(20, y, 29, y - 4), _line(32, y, 80, y)] if kind == "cold" else [_line(20, y, 80, y)]
        shapes.append(
            f'<rect class="{kind}" style="--blue: {tone}" x="32%" y="{y - 4}" width="36%" height="8" rx="2"/>'
        )
    swatch = "<i></i>" * (len(tones) > 1)
    parts = "".join(
        f'<span class="parts" style="--blue: {tones[part]}">{swatch}{units:,} × {escape(part)}</span>'
        for part, units in stage.parts.items()
        if [*stage.parts] != [stage.name]
    )
    name = escape(stage_label(stage.name))
    count = _count(stage) + ", standby" * stage.standby
    return (
        f'<figure title="{name}: {format_reliability(stage.unreliability)}">'
        f'<svg height="{height}" aria-hidden="true">{"".join(shapes)}</svg>'
        f'<figcaption><b>{count}</b><br><span class="muted">{name}</span>{parts}</figcaption></figure>'
    )


def _line(x1: int, y1: float, x2: int, y2: float) -> str:
    return f'<line x1="{x1}%" y1="{y1}" x2="{x2}%" y2="{y2}"/>'


def share_bars(design: sw.Design) -> str:
    """The weakest stages first; a long tail is summed in a line below them."""
    title = f"<h2>Share of the un{design.system.measure}</h2>"
    if design.unreliability == 0:
        return f'{title}<p class="note">This design never fails.</p>'
    ranked = sorted(design.stages, key=lambda stage: -stage.share)
    shown, rest = ranked[:_MOST_BARS], ranked[_MOST_BARS:]
    rows = "".join(
        f'<span class="name" title="{escape(stage.name)}">{escape(stage_label(stage.name))}</span>'
        f'<div class="bar" style="width: {stage.share / shown[0].share:.1%}"></div>'
        f'<span class="share">{stage.share:.1%}</span>'
        for stage in shown
    )
    tail = f'<p class="note">The other {len(rest):,}: {sum(stage.share for stage in rest):.1%}.</p>' if rest else ""
    return f'{title}<div class="shares">{rows}</div>{tail}'
