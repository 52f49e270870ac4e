"""Designs side by side, as markup."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape

import sparewise as sw
from sparewise.support.display import format_downtime, format_total
from sparewise.support.formatting import format_amount, format_neighbours, format_unreliability
from sparewise.whatif import Comparison
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import noun

_MOST_CHANGES = 40
_Column = tuple[Callable[[sw.Design], float | None], Callable[[float], str]]  #: a figure, if a design has it; its text
_FURTHER: dict[str, _Column] = {
    "down a year": (lambda design: design.downtime_per_year, format_downtime),
    "total cost": (lambda design: design.total_cost, format_total),
}


def signed(text: str) -> str:
    return text if text == "0" else text.replace("-", "−", 1) if text.startswith("-") else f"+{text}"


def gain(reliability: float) -> str:
    """A change in reliability, to three figures."""
    return signed(f"{reliability:.3g}" if not 1e-6 <= abs(reliability) < 1e-4 else f"{reliability:.8f}".rstrip("0"))


def tied(change: Comparison) -> bool:
    return abs(change.reliability) <= 1e-11 * min(change.before.unreliability, change.before.reliability)


def reliabilities(*designs: sw.Design) -> list[str]:
    """Told apart from each other. A hopeless design's digits are not in its unreliability."""
    texts = format_neighbours([design.unreliability for design in designs])
    return [f"{d.reliability:.4g}" if d.reliability < 1e-6 else text for d, text in zip(designs, texts, strict=True)]


def side_by_side(
    designs: Mapping[str, sw.Design], change: Comparison | None = None, questions: Sequence[str] = ()
) -> str:
    """A row for each design, with its question if these are given, and a last row for the change."""
    resources = list(dict.fromkeys(name for design in designs.values() for name in design.usage))
    measure = list(designs.values())[-1].system.measure
    further = _further_columns(list(designs.values()))
    rows = [["", measure, f"un{measure}", *map(noun, resources), *further]]
    for (label, design), text in zip(designs.items(), reliabilities(*designs.values()), strict=True):
        used = design.usage
        amounts = [format_amount(used[name]) if name in used else "" for name in resources]
        amounts += ["" if (x := value(design)) is None else words(x) for value, words in further.values()]
        rows.append([label, text, format_unreliability(design.unreliability), *amounts])
    if change is not None:
        old, new, more = change.before.unreliability, change.after.unreliability, change.usage
        risk = ["0", ""] if tied(change) else [gain(change.reliability), f"× {new / old:.4g}" if old else ""]
        amounts = [signed(format_amount(more[name])) if name in more else "" for name in resources]
        amounts += [_difference(value(change.before), value(change.after), words) for value, words in further.values()]
        rows.append(["Difference", *risk, *amounts])
    asked = ["question", *questions, ""] if questions else []
    lines = []
    for number, (label, *cells) in enumerate(rows):
        tag, kind = "td" if number else "th", ' class="difference"' * (number > len(designs))
        first = f'<{tag} class="asked">{escape(asked[number])}</{tag}>' if asked else ""
        rest = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        lines.append(f"<tr{kind}><{tag}>{escape(label)}</{tag}>{first}{rest}</tr>")
    return f'<div class="beside"><table class="figures">{"".join(lines)}</table></div>'


def _further_columns(designs: Sequence[sw.Design]) -> dict[str, _Column]:
    return {title: column for title, column in _FURTHER.items() if any(column[0](each) is not None for each in designs)}


def _difference(old: float | None, new: float | None, words: Callable[[float], str]) -> str:
    if old is None or new is None:
        return ""
    return "0" if math.isclose(old, new, rel_tol=1e-11) else "−+"[new > old] + words(abs(new - old))


def stage_changes(title: str, change: Comparison) -> str:
    rows = change.to_frame().to_numpy().tolist()
    return listing(title, [f"{stage_label(name)}: {old or 'none'} → {new or 'none'}" for name, old, new in rows])


def listing(title: str, changes: Sequence[str]) -> str:
    shown = [*changes[:_MOST_CHANGES], *[f"and {len(changes) - _MOST_CHANGES:,} more"] * (len(changes) > _MOST_CHANGES)]
    chips = " ".join(f'<span class="change">{escape(text)}</span>' for text in shown)
    return f'<p class="changes"><span class="muted">{title}</span> {chips}</p>' if changes else ""


def unproven(proven: Iterable[bool]) -> str:
    return messages([] if all(proven) else ["A search reached its time limit, so this is not proven."], "note")
