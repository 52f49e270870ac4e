"""Rows that hold a name and no figure, and head the rows below them."""

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.names import is_stated
from sparewise.model.columns import NAMES
from sparewise.support.formatting import quoted


def drop_headings(cells: Cells) -> None:
    """Such a row may also be a part whose figures are missing, so the layout must show that it is a heading."""
    if (stage := cells.at("stage")) is None or is_stated(cells.columns[stage]):
        return
    data = [cells.texts(at) for at, column in enumerate(cells.columns) if column.meaning not in (*NAMES, None, IGNORE)]
    own, others = cells.texts(stage), [cells.texts(at) for at in cells.having(*NAMES[1:], IGNORE)]
    bare = [row for row in range(len(cells) - 1) if data and not data[0][row] and not any(x[row] for x in data)]
    titles = {row: own[row] or next((x[row] for x in others if x[row]), "") for row in bare}
    titles = {row: title for row, title in titles.items() if title}
    if cells.has("failure_mode"):  # where an item may have a row to itself, above its modes
        titles = {row: title for row, title in titles.items() if own[row + 1] not in ("", title)}
    capitals_stand_out = any(name != name.upper() for name in own)
    unmarked = [
        title
        for row, title in titles.items()
        if own[row] and not title.endswith(":") and not (capitals_stand_out and title.isupper() and len(title) > 4)
    ]
    if not titles or (unmarked and (0 not in titles or len(titles) < 2)):
        return
    named = [title for row, title in titles.items() if own[row] and not title.endswith(":")]
    if named and (len(data) < 2 or 0 not in titles or any(row + 1 in titles and row for row in titles)):
        cells.guesses.append(
            f"Taken for headings, as they have no figures: {quoted(named)}. Fill in any that is a part."
        )
    groups, title = [], ""
    for row in range(len(cells)):
        groups.append(title := titles.get(row, title).rstrip(":"))
    cells.write(cells.add("group"), groups)
    cells.skip(dict.fromkeys(titles, "a heading"))
