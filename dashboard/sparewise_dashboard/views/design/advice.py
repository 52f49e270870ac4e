"""The chosen design as changes to the system as built."""

from html import escape

import sparewise as sw
from sparewise.files.parts.own_units import labels_of
from sparewise.whatif.advice import advice, changes
from sparewise_dashboard.views.design.whatif import signed
from sparewise_dashboard.views.diagram import stage_label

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
    names = {"stage": [stage_label(each.stage) for each in found]}
    if any(each.name != each.stage for each in found):
        names["part"] = [each.name * (each.name != each.stage) for each in found]
    for header, cells in labels_of(chosen.system).items():
        names.setdefault(header, [cells[each.row] for each in found])
    counts = {"as built": [each.before for each in found], "chosen": [each.after for each in found]}
    return names, counts | {"add": [each.added for each in found]}


def change_table(built: sw.Design, chosen: sw.Design, most: int | None = _MOST_ROWS) -> str:
    """Under a heading, and empty if nothing changes."""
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
