"""Designs side by side, and the chosen design as changes to the system as built, as markup."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape

import sparewise as sw
from sparewise.files.parts.own_units import labels_of
from sparewise.model.columns import TRIPS
from sparewise.support.display import format_downtime, format_total
from sparewise.support.formatting import format_amount, format_neighbours, format_pfd, format_unreliability
from sparewise.whatif import Comparison
from sparewise.whatif.advice import advice, changes
from sparewise_dashboard.answers.safety import figures_of
from sparewise_dashboard.views.design import integrity
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import noun

_MOST_CHANGES = 40
_Column = tuple[Callable[[sw.Design], float | None], Callable[[float], str]]  #: a figure, if a design has it; its text
_FURTHER: dict[str, _Column] = {
    "down a year": (lambda design: design.downtime_per_year, format_downtime),
    "outages a year": (lambda design: design.outages_per_year, "{:.3g}".format),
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
    pfds = [design.pfd for design in designs if design.pfd is not None]
    texts = [text if d.pfd is None else format_pfd(d.pfd, *pfds) for d, text in zip(designs, texts, strict=True)]
    return [
        f"{d.reliability:.4g}" if d.pfd is None and d.reliability < 1e-6 else text
        for d, text in zip(designs, texts, strict=True)
    ]


def side_by_side(
    designs: Mapping[str, sw.Design], change: Comparison | None = None, questions: Sequence[str] = ()
) -> str:
    """A row for each design, with its question if these are given, and a last row for the change."""
    is_safety = all(design.pfd is not None for design in designs.values())
    rows = (_safety_rows if is_safety else _rows)(designs, change)
    asked = ["question", *questions, ""] if questions else []
    lines = []
    for number, (label, *cells) in enumerate(rows):
        tag, kind = "td" if number else "th", ' class="difference"' * (number > len(designs))
        first = f'<{tag} class="asked">{escape(asked[number])}</{tag}>' if asked else ""
        rest = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
        lines.append(f"<tr{kind}><{tag}>{escape(label)}</{tag}>{first}{rest}</tr>")
    return f'<div class="beside"><table class="figures">{"".join(lines)}</table></div>'


def _safety_rows(designs: Mapping[str, sw.Design], change: Comparison | None) -> list[list[str]]:
    columns = figures_of([*designs.values()])
    del columns["risk reduction"]
    count, last = len(columns), []
    for name in dict.fromkeys(name for design in designs.values() for name in design.usage if name != TRIPS):
        columns[noun(name)] = [format_amount(x.usage[name]) if name in x.usage else "" for x in designs.values()]
        last.append(signed(format_amount(change.usage[name])) if change and name in change.usage else "")
    rows = [["", *columns], *map(list, zip(designs, *columns.values(), strict=True))]
    if change is not None:
        old, new = change.before.loss, change.after.loss
        rows.append(["Difference", f"× {new / old:.4g}" if old else "", *[""] * (count - 1), *last])
    return rows


def _rows(designs: Mapping[str, sw.Design], change: Comparison | None) -> list[list[str]]:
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
    return rows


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


_MOST_NAMED = 5
_ONE_LINE = 90  # characters, so that the plot below keeps its place under a moving slider
_MOST_ROWS = 100


def advice_line(built: sw.Design, chosen: sw.Design) -> str:
    for most in range(_MOST_NAMED, 0, -1):
        if len(text := advice(built, chosen, most)) <= _ONE_LINE:
            break
    return (
        f"To get there from as built, <b>{escape(text)}</b>."
        if text
        else "That is the system as built: change nothing."
    )


def change_columns(built: sw.Design, chosen: sw.Design) -> tuple[dict[str, list[str]], dict[str, list[int]]]:
    """The words that name each part that changes, and its counts; both by header."""
    found = changes(built, chosen)
    names = {"stage": [stage_label(each.stage) + ", on the shelf" * each.on_shelf for each in found]}
    if any(each.name != each.stage for each in found):
        names["part"] = [each.name * (each.name != each.stage) for each in found]
    for header, cells in labels_of(chosen.system).items():
        names.setdefault(header, [cells[each.row] for each in found])
    counts = {"as built": [each.before for each in found], "chosen": [each.after for each in found]}
    return names, counts | {"add": [each.added for each in found]}


def change_table(built: sw.Design, chosen: sw.Design, most: int | None = _MOST_ROWS) -> str:
    """Under a heading, and empty if nothing changes."""
    if chosen.pfd is not None:
        return integrity.change_table(built, chosen)
    names, counts = change_columns(built, chosen)
    if not (total := len(counts["add"])):
        return ""
    head = "".join(f'<th class="words">{escape(header)}</th>' for header in names)
    head += "".join(f"<th>{header}</th>" for header in counts)
    rows = []
    for at in range(min(total, most or total)):
        had, has, added = (f"{column[at]:,}" for column in counts.values())
        said = "".join(f'<td class="words">{escape(column[at])}</td>' for column in names.values())
        rows.append(f"<tr>{said}<td>{had}</td><td>{has}</td><td><b>{signed(added)}</b></td></tr>")
    rest = f'<p class="note">A report lists the other {total - len(rows):,} too.</p>' * (total > len(rows))
    return (
        '<h2>What to change</h2><div class="to-change" role="group" aria-label="What to change" tabindex="0">'
        f'<table class="figures" id="changes"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>'
        f"</div>{rest}"
    )
