"""What a table that is loaded takes over from the one before it."""

import hashlib
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import pandas as pd

import sparewise as sw
from sparewise.files.parts.drafts import Draft
from sparewise.support.formatting import plural
from sparewise_dashboard.state.inputs import as_text


class Loaded(NamedTuple):
    """An uploaded table, ready to take the place of the one on show."""

    inputs: dict[str, Any]
    system: sw.System | None  #: None if some cells have yet to be mended
    names: Collection[str]  #: of its stages
    resources: Collection[str]  #: all that a budget could name
    source: str = ""  #: a digest of the file

    def revises(self, names: Collection[str], source: str, is_own: bool) -> bool:
        """Whether this is the table on show, read another way or in a later revision.

        That is so if half of the stages are the same. Mere numbers show nothing of the kind beside an example's.
        """
        old, new = ({name for name in each if is_own or not name.isdigit()} for each in (names, self.names))
        return bool(is_own and source and source == self.source) or 2 * len(old & new) >= max(len(old), len(new), 1)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def same_cells(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one.shape == other.shape and as_text(one).equals(as_text(other))


def to_mend(draft: Draft) -> str:
    return f"{plural(len(draft.table), 'row')}, with {plural(draft.faults, 'cell')} to mend, marked in the table"


def question_for(question: Mapping[str, Any], resources: Collection[str]) -> dict[str, Any]:
    """The same question, less what it says of resources that the new table lacks."""
    kept = dict(question)
    for name in ("budget", "limits", "weights"):
        if amounts := question.get(name):
            kept[name] = {resource: x for resource, x in amounts.items() if resource in resources}
            kept[name] = kept[name] or (None if name == "budget" else {})
    return kept | ({} if question.get("resource") in resources else {"resource": None})
