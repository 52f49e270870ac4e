"""How a table was understood."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sparewise.support import limits
from sparewise.support.formatting import as_with_column, quoted


class Unread(NamedTuple):
    """A column that may bear on the answer, and that no step of reading used."""

    header: str
    hint: str = ""  #: a sentence on what it may mean for the answer


@dataclass(frozen=True, eq=False)
class Reading:
    """What a system remembers of its table. Every sequence has an entry for each part."""

    summary: str  #: such as "3 items, 7 failure modes added, rates per million hours"
    columns: tuple[tuple[str, list[str]], ...]  #: the standard headers, each with its cells in the standard units
    derived: tuple[tuple[str, list[str]], ...]  #: totals, which are shown only if they are counted as resources
    positions: tuple[int, ...]  #: of each part's first row in the table as given
    repeats: str | None  #: what rows that share a name were taken for
    confidence: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]  #: those that `columns` would raise again
    guesses: tuple[str, ...]  #: the warnings whose cause `columns` no longer show
    #: The entry of a list of headers that a user means by a name, whatever its case or synonym.
    find_name: Callable[[str, Iterable[str]], str | None]
    unread: tuple[Unread, ...] = ()  #: among `columns`; each draws a warning until it is named as a resource
    lacking: tuple[str, ...] = ()  #: the resources that are not counted, because some of their amounts are missing
    units: tuple[tuple[str, str], ...] = ()  #: the unit in which each of `columns` came, where it had one


def unread_warning(columns: Sequence[Unread], as_resource: bool = True) -> str | None:
    if not columns:
        return None
    names, one = quoted((column.header for column in columns), limits.COLUMNS), len(columns) == 1
    subject = f"Column {names} was" if one else f"Columns {names} were"
    hints = "".join(f"{hint} " for hint in dict.fromkeys(column.hint for column in columns) if hint)
    return (
        f"{subject} not read, so the answer takes no account of {'it' if one else 'them'}. {hints}"
        f"If {'it' if one else 'one'} matters, map it to its meaning{' or name it as a resource' * as_resource}; "
        f"if not, map it {as_with_column(columns[0].header, 'ignore')}."
    )
